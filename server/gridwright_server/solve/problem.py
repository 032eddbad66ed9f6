"""The compiled model: an investment block and a block for each year, to be solved apart or stacked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from scipy import sparse

from gridwright.events import ModelSize
from gridwright.options import SolveOptions
from gridwright_server.model.build import build_investment, build_year
from gridwright_server.model.fleets import Fleet
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import Floats, System
from gridwright_server.solve.compile import Block, Compiler
from gridwright_server.solve.program import Ending, Outcome, Program

BALANCE = "eDemSupply"


@dataclass(frozen=True)
class Solution:
    """Values by block. A year's columns are its own, and its duals are those of its balance."""

    ending: Ending
    bound_usd: float = -np.inf
    investment: Floats | None = None
    years: list[Floats] | None = None
    duals: list[Floats] | None = None


@dataclass(frozen=True)
class Problem:
    system: System
    stocks: Stocks
    fleets: list[list[Fleet]]
    investment: Block
    years: list[Block]
    hourly_keys: list[dict[str, list[Any]]]  # By year: the keys of each hourly variable.

    @property
    def blocks(self) -> list[Block]:
        return [self.investment, *self.years]

    @property
    def has_commitment(self) -> bool:
        return any(block.program.integer[block.first_own :].any() for block in self.years)

    @property
    def size(self) -> ModelSize:
        undecided = [(b.program.integer & (b.program.lower < b.program.upper))[b.first_own :] for b in self.blocks]
        return ModelSize(
            rows=sum(block.program.matrix.shape[0] for block in self.blocks),
            columns=sum(map(len, undecided)),
            nonzeros=sum(block.program.matrix.nnz for block in self.blocks),
            integers=sum(int(each.sum()) for each in undecided),
        )

    def slice_of_columns(self, y: int) -> np.ndarray:
        """The slice of each of a year's own columns, and -1 for a yearly one."""
        block, count = self.years[y], len(self.system.slices)
        slices = np.full(len(block.program.cost), -1)
        for name, keys in self.hourly_keys[y].items():
            if keys:
                slices[block.columns[name]] = np.tile(np.arange(count), len(keys))
        return slices[block.first_own :]

    def stacked(self) -> Program:
        """The whole problem, with the blocks' rows and own columns in order."""
        shared = len(self.investment.program.cost)
        programs = [block.program for block in self.blocks]
        links = sparse.vstack([program.matrix[:, :shared] for program in programs])
        own = sparse.block_diag([program.matrix[:, shared:] for program in programs])

        def own_columns(name: str) -> Any:
            return np.concatenate([getattr(block.program, name)[block.first_own :] for block in self.blocks])

        cost = own_columns("cost")
        cost[:shared] = sum(program.cost[:shared] for program in programs)
        return Program(
            sparse.hstack([links, own], format="csr"),
            np.concatenate([program.row_lower for program in programs]),
            np.concatenate([program.row_upper for program in programs]),
            cost,
            own_columns("lower"),
            own_columns("upper"),
            own_columns("integer"),
            sum(program.offset for program in programs),
        )

    def unstacked(self, outcome: Outcome) -> Solution:
        if outcome.x is None:
            return Solution(outcome.ending, outcome.bound)
        widths = [len(block.program.cost) - block.first_own for block in self.blocks]
        investment, *years = np.split(outcome.x, np.cumsum(widths)[:-1])
        duals = None
        if outcome.duals is not None:
            heights = [len(block.program.row_lower) for block in self.blocks]
            by_year = np.split(outcome.duals, np.cumsum(heights)[:-1])[1:]
            duals = [each[block.rows[BALANCE]] for block, each in zip(self.years, by_year, strict=True)]
        return Solution(outcome.ending, outcome.bound, investment, years, duals)

    def cost_usd(self, investment: Floats, years: list[Floats]) -> float:
        pairs = zip(self.years, years, strict=True)
        return self.investment.program.value(investment) + sum(
            block.program.value(np.concatenate([investment, own])) for block, own in pairs
        )


def build_problem(system: System, options: SolveOptions, stopped: Callable[[], bool] = lambda: False) -> Problem | None:
    """Build and compile a block at a time, so that only one year is ever held as Pyomo objects. None if stopped."""
    with PauseGC():
        investment = build_investment(pyo.ConcreteModel(), system, options)
        shared = Compiler(investment.block)
        problem = Problem(system, investment.stocks, investment.fleets, shared.compile(investment.costs, {}), [], [])
        for y in range(len(system.years)):
            if stopped():
                return None
            year = build_year(pyo.ConcreteModel(), investment, y)
            problem.years.append(Compiler(year.block, shared).compile(year.costs, year.limits))
            problem.hourly_keys.append(year.hourly_keys)
            # Rules hold the year, which holds the rules. Cutting that loop frees both without a garbage collection.
            year.block.clear()
            vars(year).clear()
    return problem
