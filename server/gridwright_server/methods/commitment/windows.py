"""Unit commitment over a long chronology, decided a few days at a time.

Each window takes the past as decided, looks a little ahead, and leaves to later hours what the relaxed solution
uses of every seasonal or yearly budget.
"""

from dataclasses import replace

import numpy as np

from gridwright_server.methods.commitment.dive import Dive
from gridwright_server.methods.commitment.shortlist import States
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Floats, Program, SolverError, row_extremes

_WINDOW_HOURS, _LOOK_AHEAD_HOURS = 48, 24
_BOUND_HOURS, _BOUND_LOOK_AHEAD_HOURS = 168, 72
_NEARBY_HOURS = 2
_NEGLIGIBLE = 0.02  # Of a window's allowed loss.


class Windows:
    """`z` has the decisions up to `hours_done`, and from there on the relaxed solution, if one is needed."""

    def __init__(self, program: Program, states: States, dives: int) -> None:
        """`dives` run side by side in each window."""
        self._dives = dives
        self.program, self._states, self._hour = program, states, states.hour
        self.hours = int(states.hour.max(initial=-1)) + 1
        self.z = np.zeros(len(program.cost))
        self._loss = np.zeros(self.hours)  # By hour: what making it whole has cost.
        self.hours_done = 0 if program.integer.any() else self.hours
        self._first, self._last = row_extremes(program.matrix, states.hour)
        self._is_budget = (self._last - self._first > 1) & (abs(program.matrix) @ program.integer == 0)

    @property
    def has_budgets(self) -> bool:
        """Whether anything but the state of units and stores ties its hours together."""
        is_yearly = self._hour < 0
        row_counts = np.bincount(self.program.matrix.indices, minlength=len(is_yearly))
        return bool(self._is_budget.any() or (self._last < 0).any() or (row_counts[is_yearly] > 1).any())

    def relaxed_bound(self, control: Control) -> float | Ending:
        """A bound from one week at a time, if there are no budgets.

        Each week sets the duals of the rows that begin in it, and hands them on as costs to the hours that those rows
        reach. Together they are feasible duals of the whole, and the bound is what they prove.
        """
        program, cost, bound = self.program, self.program.cost.copy(), 0.0
        for start in range(0, self.hours, _BOUND_HOURS):
            middle, end = start + _BOUND_HOURS, start + _BOUND_HOURS + _BOUND_LOOK_AHEAD_HOURS
            rows = np.flatnonzero((self._first >= start) & (self._last < end))
            columns = self._columns_of(rows, start, end)
            window = replace(program.part(rows, columns), cost=cost[columns]).relaxed()
            highs = Highs(window, presolve="off")
            if (ending := highs.run(control)) is not Ending.FINISHED:
                return ending
            z, duals, begins_here = highs.primal(), highs.row_duals(), self._first[rows] < middle
            if not window.is_solved_by(z, window.cost - window.matrix.T @ duals):
                raise SolverError("HiGHS returned a solution that does not check out")
            duals *= begins_here
            cost[columns] -= window.matrix.T @ duals
            is_done = self._hour[columns] < middle
            bound += window.proven_by(z, duals, cost[columns] * is_done)
            control.report("week", start // _BOUND_HOURS + 1)
        return bound

    def commit_next(self, allowed_loss: float, control: Control) -> Ending:
        """Decide one more window, which may miss its optimum by its share of `allowed_loss`."""
        start, allowed = self.hours_done, allowed_loss * min(_WINDOW_HOURS / self.hours, 1)
        end = start + _WINDOW_HOURS + _LOOK_AHEAD_HOURS
        decided = end if end >= self.hours else start + _WINDOW_HOURS
        window, columns = self._window(start, end, ties_ahead=False)
        dive = Dive(window, self._states.of(columns), control)
        found: Floats | Ending = dive.ending
        for breadth in (1, np.inf) if found is Ending.FINISHED else ():
            found = dive.make_whole(decided, _NEGLIGIBLE * allowed, range(self._dives), breadth)
            if found is not Ending.INFEASIBLE and not self._falls_short(found, columns, dive.relaxed):
                break
        # A decision may have left no way on, such as a start with too little energy to finish. Go back ever further.
        back = 0
        while found is Ending.INFEASIBLE or self._falls_short(found, columns, dive.relaxed if back == 0 else None):
            window, columns = self._window(max(start - back, 0), end + back, ties_ahead=False)
            found = _branch(window, allowed, control)
            if start - back <= 0 and end + back >= self.hours:
                break
            back = max(2 * back, _WINDOW_HOURS)
        if isinstance(found, Ending):
            return found
        kept = self._hour[columns] < decided
        self.z[columns[kept]] = np.where(window.integer, np.round(found), found)[kept]
        self.hours_done = min(decided, self.hours)
        if back == 0:
            hourly = kept & (self._hour[columns] >= 0)
            np.add.at(self._loss, self._hour[columns[hourly]], (window.cost * (found - dive.relaxed))[hourly])
        return Ending.FINISHED

    def _falls_short(self, found: Floats | Ending, columns: np.ndarray, relaxed: Floats | None) -> bool:
        """Whether the dive let a demand give way, which a search need not."""
        if isinstance(found, Ending) or relaxed is None:
            return False
        return bool(((found - relaxed)[self._states.is_penalised[columns]] > 1e-7).any())

    def starts(self, turn: int) -> list[int]:
        """Of the windows of one pass of `improve`, those that lost most first. Each pass has its seams elsewhere."""
        first, length = -(turn * 2 + 1) * _WINDOW_HOURS // 5 % _WINDOW_HOURS, _WINDOW_HOURS + _LOOK_AHEAD_HOURS
        starts = range(first - _WINDOW_HOURS, self.hours, _WINDOW_HOURS)
        return sorted(starts, key=lambda start: -self._loss[max(start, 0) : start + length].sum())

    def improve(self, start: int, turn: int, allowed_loss: float, control: Control) -> None:
        """Decide a window again between its decided neighbours: by a search, and in the next two turns by dives."""
        window, columns = self._window(max(start, 0), start + _WINDOW_HOURS + _LOOK_AHEAD_HOURS, ties_ahead=True)
        allowed, known = allowed_loss * min(_WINDOW_HOURS / self.hours, 1), self.z[columns]
        dive = Dive(window, self._states.of(columns), control)
        if dive.ending is not Ending.FINISHED or window.value(known) - dive.relaxed_cost <= allowed:
            return
        if turn % 3:
            manners = range((turn + 1) * self._dives, (turn + 2) * self._dives)
            found = dive.make_whole(self.hours, _NEGLIGIBLE * allowed, manners, 2**turn)
        else:
            found = _branch(_where_they_differ(window, known, dive.relaxed), allowed, control, known)
        if not isinstance(found, Ending) and window.value(found) < window.value(known):
            self.z[columns] = np.where(window.integer, np.round(found), found)

    def _window(self, start: int, end: int, ties_ahead: bool) -> tuple[Program, np.ndarray]:
        ends_in_time = (self._last < end) | self._is_budget | ties_ahead
        rows = np.flatnonzero((self._last >= start) & (self._first < end) & ends_in_time)
        columns = self._columns_of(rows, start, end)
        # A yearly column may be in rows of no hour, or of other hours, which then hold it too.
        if (self._hour[columns] < 0).any() and ties_ahead:
            is_yearly = np.zeros(len(self.z))
            is_yearly[columns[self._hour[columns] < 0]] = 1
            rows = np.union1d(rows, np.flatnonzero(abs(self.program.matrix) @ is_yearly))
        outside = self.z.copy()
        outside[columns] = 0
        return self.program.part(rows, columns).shifted(self.program.matrix[rows] @ outside), columns

    def _columns_of(self, rows: np.ndarray, start: int, end: int) -> np.ndarray:
        is_free, touched = (start <= self._hour) & (self._hour < end), self.program.matrix[rows].indices
        is_free[touched[self._hour[touched] < 0]] = True
        return np.flatnonzero(is_free)


def _where_they_differ(window: Program, known: Floats, relaxed: Floats) -> Program:
    """With each integer fixed on which the two agree, in nearby hours too. A unit's hours are neighbouring columns."""
    differs = np.zeros(len(known), bool)
    differs[window.integer] = (
        np.convolve(np.abs(known - relaxed)[window.integer] > 1e-6, np.ones(2 * _NEARBY_HOURS + 1))[
            _NEARBY_HOURS:-_NEARBY_HOURS
        ]
        > 0
    )
    # A unit that is half on for days has no starts in the relaxation, and must still be free to start.
    links = abs(window.matrix[window.rows_of_integers()])
    fixed = window.integer & ~differs & (links.T @ (links @ differs) == 0)
    return replace(window, lower=np.where(fixed, known, window.lower), upper=np.where(fixed, known, window.upper))


def _branch(window: Program, allowed_loss: float, control: Control, start: Floats | None = None) -> Floats | Ending:
    """From a start, the search is a short one."""
    highs = Highs(window, mip_rel_gap=0.0, mip_abs_gap=allowed_loss, mip_max_nodes=2**31 - 1 if start is None else 200)
    highs.obey(control)
    if start is not None:
        highs.start_from(start)
    ending = highs.run(control)
    if ending is not Ending.FINISHED:
        return ending
    return highs.primal() if highs.has_solution else Ending.INFEASIBLE
