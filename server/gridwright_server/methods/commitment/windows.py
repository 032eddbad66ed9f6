"""Unit commitment over a long chronology, decided a few days at a time.

The relaxed solution is the guide. Each window takes the past as decided, looks a little ahead, and leaves to later
hours what the guide uses of every seasonal or yearly budget.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Program, row_extremes

_WINDOW_HOURS = 72
_LOOK_AHEAD_HOURS = 24
_NEARBY_HOURS = 12


def commit_in_windows(
    program: Program,
    hour_of_column: np.ndarray,
    guide: Floats,
    allowed_loss: float,
    control: Control,
    on_window: Callable[[], None],
    keep_clear_states: bool,
) -> Floats | Ending:
    """A solution with whole integers. Each window may miss its optimum by its share of `allowed_loss`.

    Keeping the states on which the guide is clear is many times faster, and seldom dearer.
    """
    windows = _Windows(program, hour_of_column, guide)
    kept = _clear_states(program, guide) & keep_clear_states
    start = 0
    while start < windows.hours:
        end = start + _WINDOW_HOURS + _LOOK_AHEAD_HOURS
        allowed = allowed_loss * min(_WINDOW_HOURS / windows.hours, 1)
        ending = windows.solve(start, end, allowed, control, kept)
        # A decision may have left no way on, such as a start with too little energy to finish. Go back ever further.
        back = 0
        while ending is Ending.INFEASIBLE:
            ending = windows.solve(max(start - back, 0), end + back, allowed, control, None)
            if start - back <= 0 and end + back >= windows.hours:
                break
            back = max(2 * back, _WINDOW_HOURS)
        if ending is not Ending.FINISHED:
            return ending
        start = end if end >= windows.hours else start + _WINDOW_HOURS
        on_window()
    return windows.z


def _clear_states(program: Program, guide: Floats) -> np.ndarray:
    """The integers that the guide has whole, in nearby hours too. A unit's hours are neighbouring columns."""
    states = guide[program.integer]
    is_unclear = np.zeros(len(guide), bool)
    is_unclear[program.integer] = maximum_filter1d(np.abs(states - np.round(states)) > 1e-6, 2 * _NEARBY_HOURS + 1)
    # A unit that is half on for days has no starts in the guide, and must still be free to start.
    links = abs(program.matrix[program.rows_of_integers()])
    clear: np.ndarray = program.integer & ~is_unclear & (links.T @ (links @ is_unclear) == 0)
    return clear


class _Windows:
    def __init__(self, program: Program, hour_of_column: np.ndarray, guide: Floats) -> None:
        self._program = program
        self._hour = hour_of_column
        self._guide = guide
        self.hours = int(hour_of_column.max()) + 1
        self.z = guide.copy()
        self._first, self._last = row_extremes(program.matrix, hour_of_column)
        self._is_budget = (self._last - self._first > 1) & (abs(program.matrix) @ program.integer == 0)

    def solve(self, start: int, end: int, allowed_loss: float, control: Control, kept: np.ndarray | None) -> Ending:
        """A short search in which the `kept` states follow the guide, or with None a full one."""
        rows = np.flatnonzero((self._last >= start) & (self._first < end) & ((self._last < end) | self._is_budget))
        matrix = self._program.matrix[rows]
        is_free = (start <= self._hour) & (self._hour < end)
        is_free[matrix.indices[self._hour[matrix.indices] < 0]] = True
        columns = np.flatnonzero(is_free)
        outside = np.where(is_free, 0, np.where(self._hour >= end, self._guide, self.z))
        window = self._program.part(rows, columns).shifted(matrix @ outside)
        if kept is not None:
            clear, state = kept[columns], np.round(self._guide[columns])
            window = replace(
                window, lower=np.where(clear, state, window.lower), upper=np.where(clear, state, window.upper)
            )
        highs = Highs(
            window, mip_rel_gap=0.0, mip_abs_gap=allowed_loss, mip_max_nodes=2**31 - 1 if kept is None else 200
        )
        highs.obey(control)
        ending = highs.run(control)
        if ending is Ending.FINISHED and not highs.has_solution:
            return Ending.INFEASIBLE
        if ending is Ending.FINISHED:
            found = highs.primal()
            self.z[columns] = np.where(window.integer, np.round(found), found)
        return ending
