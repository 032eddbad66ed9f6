"""One solve from start to end, in this process: check, build, solve, audit."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gridwright._for_server import available_cores, check_dataset, warning
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.events import Building, Event
from gridwright.options import SolveOptions
from gridwright.result import Result, Status
from gridwright_server.audited import EXACT_PRICES_GAP, AuditError, audited_fields, check_cost
from gridwright_server.futures.building import build_joined
from gridwright_server.futures.outcomes import fields_by_future
from gridwright_server.futures.worth import with_worth
from gridwright_server.matrix.building import build_problem
from gridwright_server.matrix.compiled import Solution
from gridwright_server.methods.choice import default_gap, solve_problem
from gridwright_server.model.build import keeps_integers
from gridwright_server.model.ceilings import Ceilings
from gridwright_server.model.system import System
from gridwright_server.model.widening import solve_within_ceilings
from gridwright_server.run import Run
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, relative_gap

__all__ = ["AuditError", "solve"]

_ROUNDING = 1e-9


def solve(
    dataset: Dataset,
    options: SolveOptions | None = None,
    emit: Callable[[Event], None] = lambda event: None,
    cancel: threading.Event | None = None,
    saved: bytes | None = None,
    save: Callable[[bytes], None] | None = None,
) -> Result:
    """Setting `cancel` ends the solve early, with the best plan so far. `emit` may be called from any thread.

    A long solve gives `save` its progress now and then. Given the last of that as `saved`, it goes on from there.
    """
    options = options or SolveOptions()
    run = Run(emit)
    control = Control(
        gap=0,
        threads=options.threads or available_cores(),
        time_limit_seconds=options.time_limit_seconds or np.inf,
        cancel=cancel or threading.Event(),
        on_iteration=run.report,
        saved=saved,
        save=save,
    )
    with run.phase("check"):
        check = check_dataset(dataset, options)
        if check.errors:
            raise InputError(check.errors)
        run.warn(*check.warnings)
    fields = _plan(run, dataset, options, control)
    run.warn(*fields.pop("warnings", ()))
    if options.value_hedge and "hedge" in fields:
        aside = replace(control.quiet(), saved=None, save=None)
        with run.phase("hedge"):
            fields = with_worth(run, dataset, options, fields, partial(_plan, Run(), control=aside))
    return run.result(dataset, **fields)


def _plan(run: Run, dataset: Dataset, options: SolveOptions, control: Control) -> dict[str, Any]:
    """The fields of the result, but for those that `run` keeps. Its `warnings` are only those about the plan."""
    attempt = partial(_attempt, run, dataset, options, control)
    if options.fixed_plan:
        return attempt(Ceilings())
    return solve_within_ceilings(dataset, keeps_integers(dataset, options), attempt)


def _attempt(run: Run, dataset: Dataset, options: SolveOptions, control: Control, ceilings: Ceilings) -> dict[str, Any]:
    with run.phase("build"):
        run.emit(Event(building=Building()))
        if dataset.futures:
            joined = build_joined(dataset, ceilings, options, control)
            problem = joined.problem if joined else None
        else:
            joined, problem = None, build_problem(System(dataset, ceilings), options, control)
    if problem is None:
        return {"status": Status.NO_PLAN, "solver": options.solver, "method": options.method}
    run.emit(Event(model_size=problem.size))
    control = replace(control, gap=default_gap(problem) if options.gap is None else options.gap)
    with run.phase("solve"):
        answer = solve_problem(problem, options, control)
    solution, how = answer.solution, {"solver": answer.solver, "method": answer.method}
    if answer.solver is not options.solver:
        run.warn(warning("no_integers", "this problem has none"))
    if problem.stocks.overruled:
        run.warn(warning("plan_breaks_rules", *dict.fromkeys(problem.stocks.overruled)))
    if solution.years is None:
        status = Status.INFEASIBLE if answer.conflicts else Status.NO_PLAN
        bound_usd = solution.bound_usd if np.isfinite(solution.bound_usd) and problem.risk is None else None
        return how | {"status": status, "bound_usd": bound_usd, "conflicts": answer.conflicts}
    if solution.ending is Ending.STOPPED and solution.dual_gap > EXACT_PRICES_GAP:
        solution = replace(solution, duals=None)

    def judge(cost_usd: float, fields: dict[str, Any]) -> dict[str, Any]:
        check_cost(problem, solution, cost_usd, fields)
        return how | _standing(solution, cost_usd, control)

    if joined:
        return fields_by_future(run, dataset, joined, solution, options, judge)
    (fields,), candidates = audited_fields(run, [("", 1.0, problem, solution)], options)
    return fields | judge(fields["npv_usd"], fields) | {"candidates": candidates}


def _standing(solution: Solution, cost_usd: float, control: Control) -> dict[str, Any]:
    """How good a plan of that cost is proven to be."""
    bound_usd = min(solution.bound_usd, cost_usd) if np.isfinite(solution.bound_usd) else None
    gap = None if bound_usd is None else relative_gap(cost_usd, bound_usd)
    if gap is not None and gap <= control.gap + _ROUNDING:
        status = Status.OPTIMAL
    elif solution.ending is Ending.STOPPED:
        status = Status.CANCELLED if control.cancel.is_set() else Status.TIME_LIMIT
    else:
        status = Status.FEASIBLE
    return {"status": status, "bound_usd": bound_usd, "gap": gap}
