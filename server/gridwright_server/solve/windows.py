"""Unit commitment over a long chronology, decided a few days at a time.

The relaxed solution is the guide. Each window takes the past as decided, looks a little ahead, and leaves to later
hours what the guide uses of every seasonal or yearly budget.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from gridwright_server.model.system import Floats
from gridwright_server.solve.control import Control
from gridwright_server.solve.highs import Highs
from gridwright_server.solve.program import Ending, Program, row_extremes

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
) -> Floats | Ending:
    """A solution with whole integers. Each window may miss its optimum by its share of `allowed_loss`."""
    windows = _Windows(program, hour_of_column, guide)
    start = 0
    while start < windows.hours:
        end = start + _WINDOW_HOURS + _LOOK_AHEAD_HOURS
        allowed = allowed_loss * min(_WINDOW_HOURS / windows.hours, 1)
        ending = windows.solve(start, end, allowed, control, follow_guide=True)
        # A decision may have left no way on, such as a start with too little energy to finish. Go back ever further.
        back = 0
        while ending is Ending.INFEASIBLE:
            ending = windows.solve(max(start - back, 0), end + back, allowed, control, follow_guide=False)
            if start - back <= 0 and end + back >= windows.hours:
                break
            back = max(2 * back, _WINDOW_HOURS)
        if ending is not Ending.FINISHED:
            return ending
        start = end if end >= windows.hours else start + _WINDOW_HOURS
        on_window()
    return windows.z


class _Windows:
    def __init__(self, program: Program, hour_of_column: np.ndarray, guide: Floats) -> None:
        self._program = program
        self._hour = hour_of_column
        self._guide = guide
        self.hours = int(hour_of_column.max()) + 1
        self.z = guide.copy()
        self._first, self._last = row_extremes(program.matrix, hour_of_column)
        self._is_budget = (self._last - self._first > 1) & (abs(program.matrix) @ program.integer == 0)
        # A unit's states are neighbouring columns. Where the guide has all nearby ones whole, they can stay so.
        states = guide[program.integer]
        self._is_clear = program.integer.copy()
        self._is_clear[program.integer] = ~maximum_filter1d(
            np.abs(states - np.round(states)) > 1e-6, 2 * _NEARBY_HOURS + 1
        )

    def solve(self, start: int, end: int, allowed_loss: float, control: Control, follow_guide: bool) -> Ending:
        rows = np.flatnonzero((self._last >= start) & (self._first < end) & ((self._last < end) | self._is_budget))
        matrix = self._program.matrix[rows]
        is_free = (start <= self._hour) & (self._hour < end)
        is_free[matrix.indices[self._hour[matrix.indices] < 0]] = True
        columns = np.flatnonzero(is_free)
        outside = np.where(is_free, 0, np.where(self._hour >= end, self._guide, self.z))
        window = self._program.part(rows, columns).shifted(matrix @ outside)
        if follow_guide:
            clear, state = self._is_clear[columns], np.round(self._guide[columns])
            window = replace(
                window, lower=np.where(clear, state, window.lower), upper=np.where(clear, state, window.upper)
            )
        highs = Highs(
            window, mip_rel_gap=0.0, mip_abs_gap=allowed_loss, mip_max_nodes=200 if follow_guide else 2**31 - 1
        )
        highs.obey(control)
        ending = highs.run(control)
        if ending is Ending.FINISHED and not highs.has_solution:
            return Ending.INFEASIBLE
        if ending is Ending.FINISHED:
            found = highs.primal()
            self.z[columns] = np.where(window.integer, np.round(found), found)
        return ending
