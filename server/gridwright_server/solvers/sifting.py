"""A linear program that is solved again and again with other bounds, and shows HiGHS only the columns that move.

Most plants are either off or flat out in most hours, and stay so from one round to the next. HiGHS spends time on
every column that it holds, so idle ones are left outside at their bound and priced here instead.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import DEVEX, Highs
from gridwright_server.solvers.program import Ending, Floats, Program

_TOLERANCE = 1e-7
_IDLE_SOLVES = 8
_IDLE_SOLVES_IF_WIDE = 3  # With many columns a row, they are most of what a pivot costs.
_WIDE_COLUMNS_A_ROW = 5
_COLUMNS_PER_PIVOT = 3  # Sending columns out costs pivots later, so it waits for this many idle ones a pivot.
_MOST_AT_ONCE, _MORE_EACH_TIME = 3000, 1.5  # Of the columns that come back in one solve.
_INTERRUPTIBLE_ROWS = 30_000
_FRESH_PIVOTS_A_ROW = 2


@dataclass(frozen=True)
class Sifted:
    z: Floats
    duals: Floats
    reduced_costs: Floats


@dataclass(frozen=True)
class Basis:
    """It need not have the right number of members. HiGHS mends that."""

    is_slack: np.ndarray  # By row.
    is_basic: np.ndarray  # By column,
    is_full: np.ndarray  # as are these.
    idle: np.ndarray  # The solves for which it has stayed at its bound.

    def at(self, rows: np.ndarray, columns: np.ndarray) -> "Basis":
        return Basis(self.is_slack[rows], self.is_basic[columns], self.is_full[columns], self.idle[columns])


class SiftedProgram:
    def __init__(
        self, program: Program, control: Control, may_leave_full: np.ndarray, start: Basis | None = None
    ) -> None:
        """Every lower bound is 0. Only columns that `may_leave_full` are left outside at their upper bound."""
        self.cost = program.cost.copy()
        self._program = program
        self._columns = sparse.csr_array(program.matrix.T)
        self._may_leave_full = may_leave_full
        self.highs = Highs(program, presolve="off")  # It takes longer than it saves.
        if len(program.row_lower) > _INTERRUPTIBLE_ROWS:
            self.highs.obey(control)
        self._inside = np.arange(len(self.cost))  # In HiGHS's order.
        self._loaded_upper, self._loaded_sides = program.upper, (program.row_lower, program.row_upper)
        self._is_bounded = np.isfinite(program.upper)
        self._is_outside = np.zeros(len(self.cost), bool)
        self._is_full = np.zeros(len(self.cost), bool)  # At its upper bound, in the last solution.
        self._idle = np.zeros(len(self.cost), np.int8)
        self._reduced = np.zeros(len(self.cost), np.float32)  # In the last solution.
        self._is_solved = False
        self._pivots = 0  # In the last solve.
        self._fresh_pivots = 0  # What a solve from nothing takes, once one has been made.
        if start:
            self.highs.guess_basis(start.is_slack, start.is_basic, start.is_full)
            self._is_full, self._idle = start.is_full, start.idle.copy()
            self._fresh_pivots = _FRESH_PIVOTS_A_ROW * len(program.row_lower)

    def basis(self) -> Basis:
        """Of the last solution."""
        is_slack, is_basic = np.zeros(len(self._program.row_lower), bool), np.zeros(len(self.cost), bool)
        is_slack[self.highs.basic_rows()] = is_basic[self._inside[self.highs.basic_columns()]] = True
        return Basis(is_slack, is_basic, self._is_full, self._idle)

    def set_costs(self, columns: np.ndarray, cost: Floats) -> None:
        """Of columns with no upper bound, which are always inside."""
        self.cost[columns] = cost
        places = np.flatnonzero(np.isin(self._inside, columns, kind="table"))
        self.highs.set_costs(places, self.cost[self._inside[places]])

    def solve(self, program: Program, control: Control, allowed_error: float) -> Sifted | Ending:
        """The solution is feasible, and its cost is within `allowed_error` of what its duals prove."""
        self._program = program
        if self._is_solved:
            self._send_out_idle()
        doubts, has_room, most = 0, program.upper > 0, _MOST_AT_ONCE
        while True:
            z = np.where(self._is_outside & self._is_full, program.upper, 0.0)
            self._load(program.shifted(program.matrix @ z))
            ending = self.highs.run_warm(control, self._fresh_pivots) if self._fresh_pivots else self.highs.run(control)
            if ending is Ending.INFEASIBLE and self._is_outside.any():
                full = self._is_outside & self._is_full
                coming = np.flatnonzero(full if full.any() else self._is_outside)
                self._bring_in(coming, as_full=self._is_full[coming])
                continue
            if ending is not Ending.FINISHED:
                return ending
            self._pivots = self.highs.pivots
            self._fresh_pivots = self._fresh_pivots or max(self._pivots, len(program.row_lower))
            duals = self.highs.row_duals()
            reduced = self.cost - self._columns @ duals
            would_rise = reduced < -_TOLERANCE
            would_move = (self._is_full & (reduced > _TOLERANCE)) | (would_rise & ~self._is_full)
            wrong = np.flatnonzero(would_move & self._is_outside & has_room)
            is_near_enough = np.abs(reduced[wrong]) @ program.upper[wrong] <= allowed_error
            if is_near_enough:
                z[self._inside] = self.highs.primal()
                if not program.is_solved_by(z, reduced):
                    self.highs.distrust(doubts := doubts + 1)
                    continue
            if len(wrong) > most:
                wrong, most = self._first_to_turn(wrong, reduced[wrong], most), int(_MORE_EACH_TIME * most)
            self._idle[self._inside[self.highs.basic_columns()]] = -1
            self._bring_in(wrong, as_full=would_rise[wrong])
            if is_near_enough:
                break
        is_full = (has_room & (2 * z > program.upper)) | (~has_room & self._may_leave_full & would_rise)
        self._idle[(is_full != self._is_full) & has_room] = -1
        self._is_full, self._is_solved, self._reduced = is_full, True, reduced.astype(np.float32)
        self._idle += self._idle < _IDLE_SOLVES
        return Sifted(z, duals, reduced)

    def _first_to_turn(self, columns: np.ndarray, reduced: Floats, count: int) -> np.ndarray:
        """Those whose reduced cost changes sign first, on the way from the last solution's prices to these.

        When the columns inside run out, prices leap and nearly all others seem worth moving. HiGHS would flip most of
        them back, in a time that grows with the square of their number.
        """
        margin = np.maximum(-np.sign(reduced) * self._reduced[columns], 0)
        return np.sort(columns[np.argpartition(margin / np.abs(reduced), count)[:count]])

    def _load(self, program: Program) -> None:
        changed = np.flatnonzero((program.upper != self._loaded_upper)[self._inside])
        self.highs.set_bounds(changed, np.zeros(len(changed)), program.upper[self._inside[changed]])
        lower, upper = program.row_lower, program.row_upper
        changed = np.flatnonzero((lower != self._loaded_sides[0]) | (upper != self._loaded_sides[1]))
        self.highs.set_row_bounds(changed, lower[changed], upper[changed])
        self._loaded_upper, self._loaded_sides = program.upper, (lower, upper)

    def _bring_in(self, columns: np.ndarray, as_full: np.ndarray) -> None:
        """Each must come at the bound that its reduced cost favours.

        If one does not, HiGHS sets the bound of every column anew, which loses most of the warm start. It puts a new
        column at its upper bound only if it has no lower one.
        """
        if not len(columns):
            return
        added, upper = self._columns[columns], self._loaded_upper[columns]
        entries = (added.nnz, added.indptr, added.indices, added.data)
        self.highs.call("addCols", len(columns), self.cost[columns], np.where(as_full, -np.inf, 0), upper, *entries)
        full = np.flatnonzero(as_full)
        self.highs.set_bounds(len(self._inside) + full, np.zeros(len(full)), upper[full])
        self._inside = np.concatenate([self._inside, columns])
        self._is_outside[columns] = False
        self._idle[columns] = -1

    def _send_out_idle(self) -> None:
        is_wide = len(self._inside) > _WIDE_COLUMNS_A_ROW * len(self._program.row_lower)
        idle_solves = _IDLE_SOLVES_IF_WIDE if is_wide else _IDLE_SOLVES
        is_idle = (self._idle >= idle_solves) & self._is_bounded & ~self._is_outside
        can_leave = is_idle & (self._may_leave_full | ~self._is_full)
        if np.count_nonzero(can_leave) > max(len(self._inside) // 5, self._pivots * _COLUMNS_PER_PIVOT):
            leaving = np.flatnonzero(can_leave[self._inside])
            self.highs.set_options(**DEVEX)
            self.highs.call("deleteCols", len(leaving), leaving.astype(np.int32))
            self._is_outside[self._inside[leaving]] = True
            self._inside = np.delete(self._inside, leaving)
