"""Holds a plan against its ceilings, and solves again within higher ones if they may have held it back.

The least cost of a linear problem is convex in the ceilings. So those that do not bind, or whose raising brings no
gain, cut off no optimum. With integers that is no proof, which is why even the first are far above all demand.
"""

import math
from collections.abc import Callable
from typing import Any

from gridwright.dataset import Dataset
from gridwright.result import Status
from gridwright_server.model.ceilings import FIRST_MULTIPLE, Ceilings, ceilings_for

Fields = dict[str, Any]  # Of a `Result`.

_WIDENING = 100
_SAME = 1e-7
_STOPPED = (Status.TIME_LIMIT, Status.CANCELLED, Status.NO_PLAN)


def solve_within_ceilings(dataset: Dataset, integer: bool, attempt: Callable[[Ceilings], Fields]) -> Fields:
    multiple = FIRST_MULTIPLE
    ceilings = ceilings_for(dataset, integer, multiple)
    fields = attempt(ceilings)
    while ceilings.limit_investment and ("plan" not in fields or ceilings.may_hold_back(fields["plan"])):
        if fields["status"] in _STOPPED:
            return _unproven(fields, fields["status"])
        multiple *= _WIDENING
        ceilings = ceilings_for(dataset, integer, multiple)
        wider = attempt(ceilings)
        if _is_better(wider, fields):
            fields = wider
        elif wider["status"] not in _STOPPED:
            return fields
        elif "plan" in fields:
            return _unproven(fields, Status.FEASIBLE if wider["status"] is Status.NO_PLAN else wider["status"])
        else:
            return _unproven(wider, wider["status"])
    return fields


def _is_better(wider: Fields, fields: Fields) -> bool:
    """Whether the higher ceilings disprove what was found within the lower."""
    if "plan" in wider and "plan" in fields:
        cost_usd, bound_usd = _cost_and_bound_usd(fields)
        least_usd = cost_usd if bound_usd is None else bound_usd
        return _cost_and_bound_usd(wider)[0] < least_usd - _SAME * abs(least_usd)
    if wider["status"] is fields["status"] is Status.INFEASIBLE:
        after, before = (sum(abs(c.required - c.possible) for c in each["conflicts"]) for each in (wider, fields))
        return not math.isclose(after, before, rel_tol=_SAME)
    return "plan" in wider


def _cost_and_bound_usd(fields: Fields) -> tuple[float, float | None]:
    """Of what was minimised."""
    hedge = fields.get("hedge")
    return (hedge.objective_usd, hedge.bound_usd) if hedge else (fields["npv_usd"], fields["bound_usd"])


def _unproven(fields: Fields, status: Status) -> Fields:
    """A bound found within ceilings that may hold the plan back is no bound on the study."""
    hedge = {"hedge": fields["hedge"].replace(bound_usd=None)} if "hedge" in fields else {}
    return fields | hedge | {"status": status, "bound_usd": None, "gap": None}
