"""The compiled model: an investment block and a block for each year, to be solved apart or stacked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gridwright.events import ModelSize
from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.risk import Risk
from gridwright_server.model.fleets import Fleet
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import Floats, System
from gridwright_server.solvers.program import Ending, Outcome, Program, row_maxima

BALANCE = "eDemSupply"


@dataclass(frozen=True)
class Solution:
    """Values by block. A year's columns are its own.

    Duals are by equation, in the order of `Block.priced_keys`. Each is the rise in the objective, in USD, for a unit
    more on the right of its row, written as `terms >= right` or `terms == right`.
    """

    ending: Ending
    bound_usd: float = -np.inf
    investment: Floats | None = None
    years: list[Floats] | None = None
    duals: list[dict[str, Floats]] | None = None
    dual_gap: float = 0.0  # How far from optimal the duals may be.
    investment_duals: dict[str, Floats] | None = None
    risk_weights: Floats | None = None  # What risk adds to the weight of each future, and so to its duals.


@dataclass(frozen=True)
class CompiledModel:
    system: System
    stocks: Stocks
    fleets: list[list[Fleet]]
    investment: Block
    years: list[Block]
    hourly_keys: list[dict[str, list[Any]]]  # By year: the keys of each hourly variable.
    risk: Risk | None = None
    futures: tuple[str, ...] = ()  # With several, `years` holds the first one's years, then the second's, and so on.
    unit_mw: float = 1.0  # What a column of 1 stands for, unless it is a count.

    @property
    def blocks(self) -> list[Block]:
        return [self.investment, *self.years]

    @property
    def has_commitment(self) -> bool:
        return any(block.program.integer[block.first_own :].any() for block in self.years)

    @property
    def peak_mw(self) -> float:
        """The size of the system: its peak demand, or with none its smallest plant."""
        peak_mw = float(np.sum([np.abs(mw) for mw in self.system.demand_mw.values()], axis=0).max())
        return peak_mw or min((p.capacity_mw for p in self.system.dataset.plants if p.capacity_mw), default=1.0)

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

    def row_sizes(self) -> Floats:
        """For each stacked row, its largest coefficient on the block's own columns."""
        return np.concatenate([row_maxima(block.program.matrix[:, block.first_own :]) for block in self.blocks])

    def demand_rows(self) -> np.ndarray:
        """The stacked rows that demand something."""
        starts = np.cumsum([0, *(len(block.program.row_lower) for block in self.blocks)])
        return np.concatenate([start + block.demand_rows for start, block in zip(starts, self.blocks, strict=False)])

    def unstacked(self, outcome: Outcome) -> Solution:
        if outcome.x is None:
            return Solution(outcome.ending, outcome.bound)
        widths = [len(block.program.cost) - block.first_own for block in self.blocks]
        investment, *years = np.split(outcome.x, np.cumsum(widths))[:-1]
        if outcome.duals is None:
            return Solution(outcome.ending, outcome.bound, investment, years)
        heights = [len(block.program.row_lower) for block in self.blocks]
        *by_block, of_risk = np.split(outcome.duals, np.cumsum(heights))
        first, *duals = (block.by_equation(each) for block, each in zip(self.blocks, by_block, strict=True))
        return Solution(
            outcome.ending, outcome.bound, investment, years, duals, 0.0, first, of_risk if self.risk else None
        )

    def cost_usd(self, investment: Floats, years: list[Floats]) -> float:
        pairs = list(zip(self.years, years, strict=True))
        own_usd = np.array([block.program.cost[block.first_own :] @ own for block, own in pairs])
        shared_usd = sum(b.program.cost[: len(investment)] @ investment + b.program.offset for b in self.blocks)
        return float(shared_usd + own_usd.sum()) + (self.risk.cost_usd(investment, own_usd) if self.risk else 0)

    def with_risk(self, stacked: Program, usd: float) -> Program:
        """The stacked problem, whose unit of money is `usd`, with the rows and columns of its risk at the end."""
        if self.risk is None:
            return stacked
        own = sparse.block_diag([block.program.cost[None, block.first_own :] for block in self.years])
        costs = sparse.hstack([self.risk.investment_cost, sparse.csr_array(self.risk.year_factor) @ own])
        return self.risk.added_to(stacked, costs / usd, self.risk.offset_usd / usd)
