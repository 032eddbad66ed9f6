"""Penalties that dwarf every real cost, such as 1e10 USD for a MWh of lost load.

A solver cannot tell real costs apart beside them. So they are lowered to where they still come first. If the plan
then pays none, it is the optimum. If it must pay some, a second solve with only the rest of the penalties proves
that no plan pays less, and the two bounds add up.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, relative_gap

_REAL_COSTS = ("vPwrOut", "vCap", "vBuild", "vCapStor", "vBuildStor", "vYearlyImportExternal")
# As multiples of the dearest real cost: from where a penalty is lowered, and to where at first.
_DWARFING, _TEMPERED = 1e3, 1e2
_RAISE = 1e2


def solve_with_tempered_penalties(
    problem: CompiledModel, solve: Callable[[CompiledModel, Control], Solution], control: Control
) -> Solution:
    largest: dict[str, float] = {}
    for block in problem.blocks:
        for name, columns in block.columns.items():
            largest[name] = max(largest.get(name, 0), block.program.cost[columns].max(initial=0))
    real_usd = max(largest.get(name, 0) for name in _REAL_COSTS)
    dwarfing = {name: usd for name, usd in largest.items() if usd > _DWARFING * real_usd > 0 and "Line" not in name}
    most_usd = _TEMPERED * real_usd
    while not problem.risk and most_usd < max(dwarfing.values(), default=0):
        shares = {name: min(most_usd / usd, 1) for name, usd in dwarfing.items()}
        excess = [_excess(block, shares) for block in problem.blocks]
        costs = [block.program.cost - each for block, each in zip(problem.blocks, excess, strict=True)]
        found = solve(_with_costs(problem, costs, keep_offsets=True), control.bounds_only())
        if found.investment is None or found.years is None:
            return found
        # What a solver leaves where it means 0 would be dear at the full penalty.
        investment, *years = (np.where(np.abs(x) < 1e-7, 0.0, x) for x in (found.investment, *found.years))
        found, cost_usd = replace(found, investment=investment, years=years), problem.cost_usd(investment, years)
        rest = _with_costs(problem, excess, keep_offsets=False)
        if rest.cost_usd(investment, years) == 0:
            return found
        least = solve(rest, control.quiet())
        found = _added(found, least)
        if control.stopped() or relative_gap(cost_usd, found.bound_usd) <= max(control.gap, 1e-9):
            return replace(found, ending=Ending.STOPPED) if control.stopped() else found
        most_usd *= _RAISE
    return solve(problem, control)


def _excess(block: Block, shares: dict[str, float]) -> Floats:
    excess = np.zeros(len(block.program.cost))
    for name in block.columns.keys() & shares.keys():
        excess[block.columns[name]] = (1 - shares[name]) * np.maximum(block.program.cost[block.columns[name]], 0)
    return excess


def _with_costs(problem: CompiledModel, costs: list[Floats], keep_offsets: bool) -> CompiledModel:
    investment, *years = (
        replace(block, program=replace(block.program, cost=cost, offset=block.program.offset * keep_offsets))
        for block, cost in zip(problem.blocks, costs, strict=True)
    )
    return replace(problem, investment=investment, years=years)


def _added(found: Solution, least: Solution) -> Solution:
    """The plan of the first, with the sum of their bounds and of their duals."""
    found = replace(found, bound_usd=found.bound_usd + max(least.bound_usd, 0))
    if found.duals is None or least.duals is None or found.investment_duals is None or least.investment_duals is None:
        return replace(found, duals=None)
    pairs = zip([found.investment_duals, *found.duals], [least.investment_duals, *least.duals], strict=True)
    first, *duals = ({name: one[name] + other[name] for name in one} for one, other in pairs)
    return replace(found, duals=duals, investment_duals=first, dual_gap=max(found.dual_gap, least.dual_gap))
