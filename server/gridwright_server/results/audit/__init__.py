"""Checks a plan against its dataset, plant by plant.

Nothing here may import the model or the solvers. It derives demand, discounting and every limit again from the
dataset, on purpose, so that a mistake has to be made twice to get through.
"""

from collections.abc import Mapping

from gridwright.dataset import Dataset
from gridwright.options import Plan
from gridwright.result import Audit
from gridwright_server.results.audit.costs import check_costs
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.grid import check_grid
from gridwright_server.results.audit.investment import check_fixed_plan, check_investment
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.audit.plants import check_plants
from gridwright_server.results.audit.rules import check_rules
from gridwright_server.results.values import PlanValues

TOLERANCE = 1e-6


def audit(
    dataset: Dataset, plan: PlanValues, costs_usd: Mapping[str, float], integer: bool, fixed_plan: Plan | None = None
) -> Audit:
    years = [Facts(dataset, plan, y, integer and fixed_plan is None) for y in range(len(dataset.years))]
    peak_mw = max(facts.peak_mw for facts in years)
    ledger = Ledger(_small_mw(peak_mw))
    if fixed_plan is None:
        check_investment(dataset, plan, years, integer, ledger)
    else:
        check_fixed_plan(dataset, plan, fixed_plan, ledger)
    for facts in years:
        ledger.year = facts.year
        check_plants(facts, integer, ledger)
        check_grid(facts, ledger)
    ledger.year = None
    penalties_usd = check_rules(years, fixed_plan is not None, ledger)
    check_costs(years, penalties_usd, costs_usd, ledger)
    return Audit(max_violation=ledger.largest, worst=ledger.worst, tolerance=TOLERANCE, checks=ledger.checks)


def _small_mw(peak_mw: float) -> float:
    """What an amount near 0 is judged against: 1 MW, unless the study is tiny or larger than any power pool."""
    return peak_mw / 5000 if peak_mw > 250_000 else min(peak_mw / 10, 1) or 1
