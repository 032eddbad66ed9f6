"""The investment problem, with each piece's operating cost replaced by the cuts found so far."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gridwright_server.model.system import Floats
from gridwright_server.solve.control import Control
from gridwright_server.solve.highs import Highs
from gridwright_server.solve.pieces import Evaluation, Piece
from gridwright_server.solve.program import Ending, Program, power_of_two, row_maxima

_TOLERANCE = 1e-9
_SMALLEST_COEFFICIENT = 1e-9
IDLE_ROUNDS = 15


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
class Cut:
    piece: int
    duals: Floats
    idle_rounds: int = 0


@dataclass(frozen=True)
class Proposal:
    x: Floats  # A value for every investment column.
    bound_usd: float


class Master:
    def __init__(self, program: Program, pieces: list[Piece], usd: float) -> None:
        """`usd` is the unit of money in which HiGHS sees costs."""
        self._pieces = pieces
        self._usd = usd
        self._free = np.flatnonzero(program.lower < program.upper)
        self._fixed = np.where(program.lower < program.upper, 0, program.lower)
        self._position = np.full(len(program.cost), -1)
        self._position[self._free] = np.arange(len(self._free))
        self.offset_usd = program.value(self._fixed)
        activity = program.matrix @ self._fixed
        slack = _TOLERANCE * (1 + abs(program.matrix) @ np.abs(self._fixed))
        is_met = (program.row_lower - slack <= activity) & (activity <= program.row_upper + slack)
        rows = np.flatnonzero((np.diff(program.matrix[:, self._free].indptr) > 0) | ~is_met)
        reduced = program.shifted(activity).part(rows, self._free).with_scaled_rows()[0]
        reduced = replace(reduced, cost=reduced.cost / usd)
        self._program = reduced.with_columns(sparse.csr_array((len(rows), len(pieces))), np.ones(len(pieces)))
        self._highs = Highs(self._program.relaxed(), **OPTIONS)
        self._estimates = len(self._free) + np.arange(len(pieces))
        self._integers = np.flatnonzero(reduced.integer)
        self._cuts: list[Cut] = []
        self._multipliers = np.zeros(0)
        self._solution = np.zeros(len(self._program.cost))
        self._has_cuts = False

    @property
    def has_integers(self) -> bool:
        return len(self._integers) > 0

    def add_cuts(self, evaluations: list[Evaluation]) -> int:
        """estimate >= cost + slope @ (x - point), for each piece whose cut removes the last proposal."""
        starts, columns, values, lower = [0], [], [], []
        for index, (piece, found) in enumerate(zip(self._pieces, evaluations, strict=True)):
            positions, slope = self._position[piece.links], found.slope_usd / self._usd
            constant = found.cost_usd / self._usd - slope @ found.point
            excess = constant + slope @ self._solution[positions] - self._solution[self._estimates[index]]
            if self._has_cuts and excess <= 1e-7:
                continue
            # HiGHS would drop a tiny coefficient. Taking its worst case instead keeps the cut true.
            tiny = np.abs(slope) <= _SMALLEST_COEFFICIENT
            constant += np.minimum(slope[tiny], 0) @ self._program.upper[positions[tiny]]
            columns += [positions[~tiny], self._estimates[index : index + 1]]
            values += [-slope[~tiny], np.ones(1)]
            starts.append(starts[-1] + len(columns[-2]) + 1)
            lower.append(constant)
            self._cuts.append(Cut(index, found.duals))
        if lower:
            arrays = (np.array(starts, np.int32), np.concatenate(columns).astype(np.int32), np.concatenate(values))
            self._highs.call("addRows", len(lower), np.array(lower), np.full(len(lower), np.inf), starts[-1], *arrays)
        if not self._has_cuts:
            count = len(self._pieces)
            self._highs.set_bounds(self._estimates, np.full(count, -np.inf), np.full(count, np.inf))
            self._has_cuts = True
        return len(lower)

    def propose(self, control: Control) -> Proposal | Ending:
        """Solve with the integers relaxed, or as they have been fixed."""
        if (ending := self._highs.run(control)) is not Ending.FINISHED:
            return ending
        self._solution = self._highs.primal()
        self._multipliers = self._highs.row_duals()[len(self._program.row_lower) :]
        bound_usd = self._highs.value * self._usd + self.offset_usd if self._has_cuts else -np.inf
        return Proposal(self._expand(self._solution), bound_usd)

    def _expand(self, solution: Floats) -> Floats:
        x = self._fixed.copy()
        x[self._free] = np.clip(solution, self._program.lower, self._program.upper)[: len(self._free)]
        return x

    def drop_idle_cuts(self) -> None:
        for cut, multiplier in zip(self._cuts, self._multipliers, strict=True):
            cut.idle_rounds = 0 if multiplier else cut.idle_rounds + 1
        idle = np.array([cut.idle_rounds > IDLE_ROUNDS for cut in self._cuts])
        if idle.any():
            rows = np.flatnonzero(idle) + len(self._program.row_lower)
            idle[rows - len(self._program.row_lower)] = np.isin(rows, -1 - self._highs.native.getBasicVariables()[1])
            rows = np.flatnonzero(idle) + len(self._program.row_lower)
            self._highs.call("deleteRows", len(rows), rows.astype(np.int32))
            self._cuts = [cut for cut, gone in zip(self._cuts, idle, strict=True) if not gone]
            self._multipliers = self._multipliers[~idle]

    def duals(self) -> list[Floats]:
        """For each piece, the duals of the whole problem: its own over the rounds, mixed as the cuts are."""
        mixed = [np.zeros(len(piece.priced_rows)) for piece in self._pieces]
        for cut, multiplier in zip(self._cuts, self._multipliers, strict=False):
            if multiplier:
                mixed[cut.piece] += multiplier * cut.duals
        return mixed


OPTIONS: dict = {}
