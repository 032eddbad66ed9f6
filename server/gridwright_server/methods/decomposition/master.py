"""The investment problem, with each piece's operating cost replaced by the cuts found so far."""

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.matrix.risk import Risk
from gridwright_server.methods.decomposition.pieces import Evaluation, Piece
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import DEVEX, Highs, solve_with_highs
from gridwright_server.solvers.program import Ending, Program

_TOLERANCE = 1e-9
_SMALLEST_COEFFICIENT = 1e-9
_IDLE_ROUNDS = 30


def settle(program: Program) -> Program:
    """Tighten the bounds by the rows that have one undecided column, so that most capacities turn out fixed."""
    lower, upper = program.lower.copy(), program.upper.copy()
    while True:
        fixed = lower == upper
        free = sparse.csr_array(program.matrix @ sparse.diags_array(1.0 * ~fixed))
        free.eliminate_zeros()
        rows = np.flatnonzero((np.diff(free.indptr) == 1) & (program.row_lower == program.row_upper))
        columns, coefficients = free.indices[free.indptr[rows]], free.data[free.indptr[rows]]
        values = (program.row_lower - program.matrix @ np.where(fixed, lower, 0))[rows] / coefficients
        allowed = np.clip(values, lower[columns], upper[columns])
        fits = (np.abs(values - allowed) <= _TOLERANCE * (1 + np.abs(values))) & ~program.integer[columns]
        if not fits.any():
            return replace(program, lower=lower, upper=upper)
        lower[columns[fits]] = upper[columns[fits]] = allowed[fits]


@dataclass
class _Cut:
    """A piece's estimate >= constant + slope @ its capacities, in the master's unit of money."""

    piece: int
    constant: float
    slope: Floats
    duals: Floats
    idle_rounds: int = 0


@dataclass(frozen=True)
class Proposal:
    x: Floats  # A value for every investment column.
    bound_usd: float


class Master:
    def __init__(self, program: Program, pieces: list[Piece], usd: float, risk: Risk | None) -> None:
        """`usd` is the unit of money in which HiGHS sees costs."""
        self._pieces = pieces
        self._usd = usd
        self._free = np.flatnonzero(program.lower < program.upper)
        self._fixed = np.where(program.lower < program.upper, 0, program.lower)
        self._positions = [np.searchsorted(self._free, piece.links) for piece in pieces]
        activity = program.matrix @ self._fixed
        slack = _TOLERANCE * (1 + abs(program.matrix) @ np.abs(self._fixed))
        is_met = (program.row_lower - slack <= activity) & (activity <= program.row_upper + slack)
        rows = np.flatnonzero((np.diff(program.matrix[:, self._free].indptr) > 0) | ~is_met)
        reduced, self._row_scale = program.shifted(activity).part(rows, self._free).with_scaled_rows()
        self._rows, self._own_duals = rows, np.zeros(len(program.row_lower))
        reduced = replace(reduced, cost=reduced.cost / usd, offset=program.value(self._fixed) / usd)
        self._program = reduced.with_columns(sparse.csr_array((len(rows), len(pieces))), np.ones(len(pieces)))
        self._risk_weights = np.zeros(0)
        if risk:
            costs = np.hstack([risk.investment_cost[:, self._free] / usd, risk.year_factor[:, [p.y for p in pieces]]])
            offsets = (risk.offset_usd + risk.investment_cost @ self._fixed) / usd
            self._program = risk.added_to(self._program, costs, offsets)
        # What HiGHS holds now: the program with its cuts, and any narrowed bounds.
        self._loaded = replace(self._program, lower=self._program.lower.copy(), upper=self._program.upper.copy())
        self._highs = Highs(self._loaded.relaxed(), **DEVEX)
        self._estimates = len(self._free) + np.arange(len(pieces))
        self._integers = np.flatnonzero(reduced.integer)
        self._cuts: list[_Cut] = []  # In the order of their rows.
        self._cuts_of: list[list[_Cut]] = [[] for _ in pieces]
        self._multipliers = np.zeros(0)

    @property
    def has_integers(self) -> bool:
        return len(self._integers) > 0

    def add_cuts(self, evaluations: dict[int, Evaluation]) -> dict[int, float]:
        """Return, in USD, how far each piece's estimate lay below what its evaluation proves."""
        errors_usd, new = {}, []
        for index, found in evaluations.items():
            slope, known = found.slope_usd / self._usd, self._cuts_of[index]
            # HiGHS would drop a tiny coefficient. Taking its worst case instead keeps the cut true.
            tiny = np.abs(slope) <= _SMALLEST_COEFFICIENT
            worst = float(np.minimum(slope[tiny], 0) @ self._program.upper[self._positions[index][tiny]])
            cut = _Cut(index, found.constant_usd / self._usd + worst, np.where(tiny, 0, slope), found.duals)
            estimate = max((old.constant + old.slope @ found.point for old in known), default=-np.inf)
            error = float(cut.constant + cut.slope @ found.point - estimate)
            errors_usd[index] = error * self._usd if error > _TOLERANCE else 0.0
            if error > _TOLERANCE:
                new.append(cut)
                known.append(cut)
        if new:
            rows, lower, upper = self._cut_rows(new), np.array([cut.constant for cut in new]), np.full(len(new), np.inf)
            self._highs.call("addRows", len(new), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
            self._loaded = replace(
                self._loaded,
                matrix=sparse.vstack([self._loaded.matrix, rows], format="csr"),
                row_lower=np.concatenate([self._loaded.row_lower, lower]),
                row_upper=np.concatenate([self._loaded.row_upper, upper]),
            )
        if not self._cuts:
            self._program.lower[self._estimates] = -np.inf
            self._restore_bounds(self._estimates)
        self._cuts += new
        return errors_usd

    def _cut_rows(self, cuts: list[_Cut]) -> Any:
        columns = [part for cut in cuts for part in (self._positions[cut.piece], self._estimates[[cut.piece]])]
        values = [part for cut in cuts for part in (-cut.slope, np.ones(1))]
        starts = np.cumsum([0, *(len(cut.slope) + 1 for cut in cuts)], dtype=np.int32)
        arrays = (np.concatenate(values), np.concatenate(columns).astype(np.int32), starts)
        rows = sparse.csr_array(arrays, shape=(len(cuts), len(self._program.cost)))
        rows.eliminate_zeros()
        return rows

    def propose(self, control: Control) -> Proposal | Ending:
        """Solve with the integers relaxed, or as they have been fixed."""
        for doubts in itertools.count(1):
            if (ending := self._highs.run(control)) is not Ending.FINISHED:
                return ending
            x, duals = self._highs.primal(), self._highs.row_duals()
            reduced_costs = self._loaded.cost - self._loaded.matrix.T @ duals
            if self._loaded.is_solved_by(x, reduced_costs):
                break
            self._highs.distrust(doubts)
        self._own_duals[self._rows] = duals[: len(self._rows)] * self._row_scale * self._usd
        self._risk_weights = duals[len(self._rows) : len(self._program.row_lower)]
        self._multipliers = duals[len(self._program.row_lower) :]
        return Proposal(self._expand(x), self._proven(x, duals, reduced_costs) * self._usd if self._cuts else -np.inf)

    def _proven(self, x: Floats, duals: Floats, reduced_costs: Floats) -> float:
        """The bound that the duals prove, worked out here and not taken on HiGHS's word."""
        loaded = self._loaded
        best = np.where(reduced_costs > 0, loaded.lower, loaded.upper)
        best = np.where((np.abs(reduced_costs) > _TOLERANCE) & np.isfinite(best), best, x)
        sides = np.where(np.isfinite(loaded.row_upper) | (duals >= 0), loaded.row_lower, loaded.matrix @ x)
        return float(duals @ sides + reduced_costs @ best + loaded.offset)

    def propose_whole_numbers(self, control: Control) -> Proposal | Ending:
        program = replace(self._loaded, lower=self._program.lower, upper=self._program.upper)
        outcome = solve_with_highs(program, control.quiet(), {})
        if outcome.ending is not Ending.FINISHED or outcome.x is None:
            return outcome.ending
        return Proposal(self._expand(outcome.x), outcome.bound * self._usd)

    def propose_near(self, lower: Floats, upper: Floats, control: Control) -> Proposal | Ending:
        """Solve once within narrower bounds on the capacities. Its bound holds only within them."""
        columns = np.setdiff1d(np.concatenate(self._positions), self._integers)
        bounds = [
            np.clip(each[self._free[columns]], self._program.lower[columns], self._program.upper[columns])
            for each in (lower, upper)
        ]
        self._set_bounds(columns, *bounds)
        proposal = self.propose(control)
        self._restore_bounds(columns)
        return proposal

    def fix_integers(self, x: Floats) -> None:
        whole = np.round(x[self._free[self._integers]])
        self._set_bounds(self._integers, whole, whole)

    def free_integers(self) -> None:
        self._restore_bounds(self._integers)

    def _restore_bounds(self, columns: np.ndarray) -> None:
        self._set_bounds(columns, self._program.lower[columns], self._program.upper[columns])

    def _set_bounds(self, columns: np.ndarray, lower: Floats, upper: Floats) -> None:
        self._highs.set_bounds(columns, lower, upper)
        self._loaded.lower[columns], self._loaded.upper[columns] = lower, upper

    def _expand(self, solution: Floats) -> Floats:
        x = self._fixed.copy()
        x[self._free] = np.clip(solution, self._program.lower, self._program.upper)[: len(self._free)]
        return x

    def drop_idle_cuts(self) -> None:
        first = len(self._program.row_lower)
        is_slack = np.isin(first + np.arange(len(self._cuts)), -1 - self._highs.native.getBasicVariables()[1])
        for cut, slack in zip(self._cuts, is_slack, strict=True):
            cut.idle_rounds = cut.idle_rounds + 1 if slack else 0
        idle = np.array([cut.idle_rounds > _IDLE_ROUNDS for cut in self._cuts])
        if idle.sum() > len(idle) // 10:
            self._highs.call("deleteRows", int(idle.sum()), (first + np.flatnonzero(idle)).astype(np.int32))
            self._cuts = [cut for cut in self._cuts if cut.idle_rounds <= _IDLE_ROUNDS]
            self._cuts_of = [[cut for cut in cuts if cut.idle_rounds <= _IDLE_ROUNDS] for cuts in self._cuts_of]
            self._multipliers = self._multipliers[~idle]
            kept = np.flatnonzero(np.concatenate([np.ones(first, bool), ~idle]))
            rows = {name: getattr(self._loaded, name)[kept] for name in ("matrix", "row_lower", "row_upper")}
            self._loaded = replace(self._loaded, **rows)

    def own_duals(self) -> tuple[Floats, Floats]:
        """Of the investment rows, in USD, and of the rows of risk."""
        return self._own_duals.copy(), self._risk_weights

    def duals(self) -> list[Floats]:
        """For each piece, its part of the whole problem's duals: its own over the rounds, mixed as its cuts are."""
        mixed = [np.zeros(len(piece.priced_rows)) for piece in self._pieces]
        for cut, multiplier in zip(self._cuts, self._multipliers, strict=False):
            if multiplier:
                mixed[cut.piece] += multiplier * cut.duals
        return mixed
