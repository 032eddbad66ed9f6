"""Narrows a window to the units that are in play, which makes it a few times smaller.

Most units are off, or on, for the whole of a window's relaxation, and stay so however the others are rounded.
"""

from dataclasses import dataclass, replace

import numpy as np

from gridwright_server.solvers.program import Floats, Program

WHOLE = 1e-6
_LIKE_SIZES = 1.15  # Units count together if none is this many times another.
_SPARE_IDLE, _SPARE_RUNNING = 3, 1  # Of each size.


@dataclass(frozen=True)
class States:
    """What the columns of a program stand for."""

    hour: np.ndarray  # -1 for a column of no hour.
    unit: np.ndarray  # For a unit's states and its output, its number. Else -1.
    unit_mw: Floats  # For an on-or-off state, the size of its unit. Else 0.
    is_penalised: np.ndarray  # By this column a demand gives way.

    def of(self, columns: np.ndarray) -> "States":
        return States(self.hour[columns], self.unit[columns], self.unit_mw[columns], self.is_penalised[columns])


def size_classes(sizes_mw: Floats) -> np.ndarray:
    """A number that like sizes share. The largest have 0."""
    sizes, size_of = np.unique(-sizes_mw, return_inverse=True)
    classes, largest = np.zeros(len(sizes), int), 0
    for index in range(1, len(sizes)):
        largest = index if sizes[largest] < _LIKE_SIZES * sizes[index] else largest
        classes[index] = largest
    return np.asarray(classes[size_of])


def settled_states(window: Program, states: States, relaxed: Floats, duals: Floats, breadth: float) -> np.ndarray:
    """Whether each column is a state of a unit that may stay as the relaxation has it.

    Of each size, the idle units that come nearest to paying their way stay in play, and so do the running ones that
    earn least. `breadth` multiplies their number.
    """
    count = int(states.unit.max(initial=-1)) + 1

    def by_unit(values: np.ndarray, where: np.ndarray) -> Floats:
        chosen = where & (states.unit >= 0)
        return np.bincount(states.unit[chosen], values[chosen], count).astype(float)

    is_on = states.unit_mw > 0
    hours, hours_on = by_unit(is_on, is_on), by_unit(relaxed, is_on)
    is_steady = (hours > 0) & (by_unit(relaxed, window.integer & ~is_on) < WHOLE)
    is_shared = abs(window.matrix) @ (states.unit < 0) > 0  # Such as the balance.
    earnings = by_unit(window.matrix.T @ (duals * is_shared) - window.cost, ~window.integer)
    classes = size_classes(by_unit(states.unit_mw, is_on) / np.maximum(hours, 1))
    is_settled = np.zeros(count + 1, bool)
    for is_kind, way, spare in ((hours_on < WHOLE, -1, _SPARE_IDLE), (hours_on > hours - WHOLE, 1, _SPARE_RUNNING)):
        units = np.flatnonzero(is_steady & is_kind)
        units = units[np.lexsort((way * earnings[units], classes[units]))]
        place_in_class = np.arange(len(units)) - np.searchsorted(classes[units], classes[units])
        is_settled[units[place_in_class >= spare * breadth]] = True
    return np.asarray(window.integer & is_settled[states.unit])


def narrowed(window: Program, is_fixed: np.ndarray, values: Floats) -> tuple[Program, np.ndarray, Floats]:
    """What is left once some columns are fixed, which of the columns it has, and the values of all the others.

    The window must have a solution with those values.
    """
    lower, upper = np.where(is_fixed, values, window.lower), np.where(is_fixed, values, window.upper)
    rows = np.arange(len(window.row_lower))
    while True:
        columns = np.flatnonzero(upper - lower > 1e-9)
        fixed = np.where(upper - lower > 1e-9, 0, lower)
        left = replace(window, lower=lower, upper=upper).shifted(window.matrix @ fixed).part(rows, columns)
        lengths = np.diff(left.matrix.indptr)
        if (lengths > 1).all():
            return replace(left, offset=window.value(fixed)), columns, fixed
        # A row of one column is a bound on it.
        single = np.flatnonzero(lengths == 1)
        entries = left.matrix.indptr[single]
        sides = np.sort([left.row_lower[single], left.row_upper[single]] / left.matrix.data[entries], axis=0)
        np.maximum.at(lower, columns[left.matrix.indices[entries]], sides[0])
        np.minimum.at(upper, columns[left.matrix.indices[entries]], sides[1])
        rows = rows[lengths > 1]
