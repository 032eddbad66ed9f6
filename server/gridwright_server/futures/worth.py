"""What a plan for several futures is worth against the baseline's plan, and what foresight would be worth."""

from collections.abc import Callable
from typing import Any

from gridwright._for_server import warning
from gridwright.dataset import Dataset
from gridwright.events import Iteration
from gridwright.options import SolveOptions
from gridwright.result import Status
from gridwright_server.futures.means import objective_usd
from gridwright_server.run import Run

Fields = dict[str, Any]


def with_worth(
    run: Run, dataset: Dataset, options: SolveOptions, fields: Fields, plan: Callable[[Dataset, SolveOptions], Fields]
) -> Fields:
    """Solve the baseline, dispatch its plan in each future, and plan for each future alone."""
    free = options.replace(value_hedge=False, omit_hourly=True, hourly_by_plant=False, start_plan=fields["plan"])
    solved: dict[tuple[bytes, bool], Fields] = {}
    missing = []

    def solve(label: str, given: Dataset, chosen: SolveOptions) -> Fields:
        """Empty unless the solve ran to its end with a plan."""
        key = given.model_copy(update={"name": ""}).to_bytes(), chosen is free
        if key not in solved:
            run.report(Iteration(stage="valuing the hedge", number=len(solved) + 1, seconds=sum(run.seconds.values())))
            found = plan(given, chosen)
            solved[key] = {name: found.get(name) for name in ("status", "npv_usd", "plan")}
        if (status := solved[key]["status"]) in (Status.OPTIMAL, Status.FEASIBLE):
            return solved[key]
        missing.append(f"{label} {'cannot meet every rule' if status is Status.INFEASIBLE else 'was stopped'}")
        return {}

    baseline = dataset.model_copy(update={"futures": (), "risk_aversion": None})
    baseline_plan = solve("the baseline", baseline, free).get("plan")
    fixed = free.replace(fixed_plan=baseline_plan, start_plan=None)
    futures = []
    for future, hedged in zip(dataset.futures, fields["futures"], strict=True):
        unhedged = solve(f"the baseline's plan in {future.name}", future.dataset, fixed) if baseline_plan else {}
        foreseen = solve(f"the plan for {future.name} alone", future.dataset, free)
        costs_usd = {
            "baseline_plan_usd": unhedged.get("npv_usd"),
            # Foresight could choose this plan too, and a solve may stop short of it by its gap.
            "foresight_usd": min(foreseen["npv_usd"], hedged.result.npv_usd) if foreseen else None,
        }
        futures.append(hedged.model_copy(update=costs_usd))
    if missing:
        run.warn(warning("hedge_not_valued", *missing))

    def gain_usd(field: str, sign: int) -> float | None:
        costs_usd = [getattr(future, field) for future in futures]
        return None if None in costs_usd else sign * (objective_usd(dataset, costs_usd) - hedge.objective_usd) + 0.0

    hedge = fields["hedge"]
    worth_usd = gain_usd("baseline_plan_usd", 1)
    if worth_usd is not None and hedge.bound_usd is not None and hedge.objective_usd + worth_usd >= hedge.bound_usd:
        worth_usd = max(worth_usd, 0.0)  # Within the gap, the two plans cannot be told apart.
    worth = {"worth_usd": worth_usd, "foresight_worth_usd": gain_usd("foresight_usd", -1)}
    return fields | {"futures": tuple(futures), "hedge": hedge.replace(baseline_plan=baseline_plan, **worth)}
