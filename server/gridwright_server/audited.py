"""From a solution to the fields of a result, none of which is given out unless the audit passes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gridwright._for_server import available_cores, warning
from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.rows import CandidateRow
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.model.build import keeps_integers
from gridwright_server.results.audit import audit
from gridwright_server.results.economics import economics_of_futures
from gridwright_server.results.physical import physical_plan, physical_warnings
from gridwright_server.results.tables import result_fields
from gridwright_server.run import Run

EXACT_PRICES_GAP = 1e-5

Case = tuple[str, float, CompiledModel, Solution]  # A future's name, or none, and its weight in the objective.


class AuditError(RuntimeError):
    """The solver's plan breaks the dataset's rules, or does not cost what the solver says."""


def audited_fields(
    run: Run, cases: Sequence[Case], options: SolveOptions
) -> tuple[list[dict[str, Any]], list[CandidateRow]]:
    """For each case, the fields of a `Result` that describe its plan, vouch for it and warn of it.

    The verdicts on candidates hold only for all cases together.
    """
    tabled = []
    for future, weight, problem, found in cases:
        dataset = problem.system.dataset
        with run.phase("results"):
            solution, values = physical_plan(problem, found, options.threads or available_cores())
            fields = result_fields(problem.system, problem.stocks, values, options)
        with run.phase("audit"):
            checked = audit(dataset, values, fields["costs_usd"], keeps_integers(dataset, options), options.fixed_plan)
        if checked.max_violation > checked.tolerance:
            where = f"{checked.worst}, in the future {future}" if future else checked.worst
            raise AuditError(f"the plan fails its audit by {checked.max_violation:.2g} ({where}), so it is withheld")
        with run.phase("results"):
            warnings = [*_plan_warnings(dataset, solution, fields), *physical_warnings(problem.system, values)]
        tabled.append((weight, problem, solution, values, fields | {"audit": checked, "warnings": warnings}))
    with run.phase("results"):
        return economics_of_futures(tabled)


def check_cost(problem: CompiledModel, solution: Solution, cost_usd: float, fields: dict[str, Any]) -> None:
    """The audit vouches for the tables, which come to `cost_usd`. This ties them to what was minimised."""
    assert solution.investment is not None and solution.years is not None
    tolerance_usd = fields["audit"].tolerance * max(sum(map(abs, fields["costs_usd"].values())), 1)
    objective_usd = problem.cost_usd(solution.investment, solution.years)
    # Short of the optimum a solver may pay for a shortfall that is not there, which the tables do not.
    lowest_usd = objective_usd if solution.duals is not None and solution.dual_gap <= 1e-6 else solution.bound_usd
    if solution.bound_usd > cost_usd + tolerance_usd / 10:
        raise AuditError(f"the solver's bound, {solution.bound_usd:,.2f} USD, is above the cost of its own plan")
    if not lowest_usd - 2 * tolerance_usd <= cost_usd <= objective_usd + tolerance_usd:
        raise AuditError(
            f"the plan costs {cost_usd:,.2f} USD and the model says {objective_usd:,.2f}, so it is withheld"
        )


def _plan_warnings(dataset: Dataset, solution: Solution, fields: dict[str, Any]) -> Iterator[Problem]:
    if solution.duals is None:
        yield warning("no_prices", "the solve stopped before they were known")
    elif solution.dual_gap > EXACT_PRICES_GAP:
        cause = (
            f"they come from a gap of {solution.dual_gap:.1e}"
            if np.isfinite(solution.dual_gap)
            else "they leave out investment"
        )
        yield warning("approximate_prices", cause)
    built = [f"{row.from_zone} - {row.to_zone}" for row in fields["lines"] if row.capex_usd > 0]
    if built and not dataset.investment.annuity_per_line:
        yield warning("line_annuity", *dict.fromkeys(built))
    short = [row for row in fields["zones"] if row.unserved_mwh > 0.01 * row.demand_mwh > 0]
    if short:
        yield warning(
            "unserved_energy",
            *(f"{row.unserved_mwh / row.demand_mwh:.0%} in {row.zone} in {row.year}" for row in short),
        )
