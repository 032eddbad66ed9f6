"""Solvers' tolerances are absolute. So a village in kW and a continent in TW are both solved at a country's size."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.solvers.program import Floats, power_of_two

_USUAL_PEAK_MW, _SUITABLE_MW = 4096, (512, 262_144)
# These count lines or units, even where they need not be whole. All other variables grow with the system.
_COUNTS = ("vNewTransmissionLine", "vBuildTransmissionLine", "isOn", "isStartup", "isShutdown")


class Units:
    """`problem` is the given one in another unit of power, which is a power of two and so changes no digit."""

    def __init__(self, problem: CompiledModel) -> None:
        self._given = problem
        peak_mw = problem.peak_mw
        unit_mw = 1.0 if _SUITABLE_MW[0] <= peak_mw <= _SUITABLE_MW[1] else power_of_two(peak_mw / _USUAL_PEAK_MW)
        self.of_columns = [np.where(_counts(block), 1.0, unit_mw) for block in problem.blocks]
        self.problem = problem
        if unit_mw == 1:
            return
        shared = self.of_columns[0]
        by_block = [shared, *(np.concatenate([shared, own]) for own in self.of_columns[1:])]
        self._of_rows = [
            np.where(abs(block.program.matrix) @ (units == unit_mw) > 0, unit_mw, 1.0)
            for block, units in zip(problem.blocks, by_block, strict=True)
        ]
        investment, *years = map(_rescaled, problem.blocks, self._of_rows, by_block)
        risk = problem.risk and replace(problem.risk, investment_cost=problem.risk.investment_cost * shared)
        self.problem = replace(problem, investment=investment, years=years, risk=risk, unit_mw=float(unit_mw))

    def as_written(self, solution: Solution) -> Solution:
        """A solution of `problem`, as one of the given problem."""
        if self.problem is self._given or solution.investment is None or solution.years is None:
            return solution
        investment, *years = map(np.multiply, [solution.investment, *solution.years], self.of_columns)
        solution = replace(solution, investment=investment, years=years)
        if solution.duals is None or solution.investment_duals is None:
            return solution
        by_block = zip(self._given.blocks, [solution.investment_duals, *solution.duals], self._of_rows, strict=True)
        first, *duals = (
            {name: values / units[block.rows[name]] for name, values in each.items()} for block, each, units in by_block
        )
        return replace(solution, duals=duals, investment_duals=first)


def _counts(block: Block) -> np.ndarray:
    """Of the block's own columns."""
    is_count = block.program.integer.copy()
    for name in block.columns.keys() & _COUNTS:
        is_count[block.columns[name]] = True
    return is_count[block.first_own :]


def _rescaled(block: Block, of_rows: Floats, of_columns: Floats) -> Block:
    program = block.program
    matrix = sparse.diags_array(1 / of_rows) @ program.matrix @ sparse.diags_array(of_columns)
    return replace(
        block,
        program=replace(
            program,
            matrix=sparse.csr_array(matrix).sorted_indices(),
            row_lower=program.row_lower / of_rows,
            row_upper=program.row_upper / of_rows,
            cost=program.cost * of_columns,
            lower=program.lower / of_columns,
            upper=program.upper / of_columns,
        ),
    )
