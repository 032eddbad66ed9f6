"""Makes a window's commitment whole by a dive: round one thing each way, keep the cheaper, and solve again.

Rounding one unit down only moves its fraction to the next one like it. So the dive first rounds the number of
running units of each size, the largest first, and only then single units.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from gridwright_server.methods.commitment.shortlist import WHOLE, States, narrowed, settled_states, size_classes
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Floats, Program


class Dive:
    """A window with its relaxation solved."""

    def __init__(self, program: Program, states: States, control: Control) -> None:
        self._program, self._states, self._control = program, states, control
        highs = Highs(program.relaxed(), presolve="off")
        self.ending = highs.run(control)
        self.relaxed, self.relaxed_cost, self._duals = highs.primal(), highs.value, highs.row_duals()

    def make_whole(self, until_hour: int, negligible: float, manners: range, breadth: float) -> Floats | Ending:
        """The best of some dives, which run side by side. Each manner takes the roundings in another order.

        Integers from `until_hour` on stay relaxed. A rounding that costs less than `negligible` is taken at once.
        `breadth` is that of the shortlist. Infeasible means only that no dive found a way on.
        """
        is_settled = settled_states(self._program, self._states, self.relaxed, self._duals, breadth)
        program, columns, z = narrowed(self._program, is_settled, np.round(self.relaxed))
        states = self._states.of(columns)

        def dive(manner: int) -> Floats | Ending:
            return _Descent(program, states, until_hour, self._control).run(negligible, manner)

        with ThreadPoolExecutor(len(manners)) as pool:
            found = list(pool.map(dive, manners))
        plans = [each for each in found if not isinstance(each, Ending)]
        if not plans:
            return found[0]
        z[columns] = min(plans, key=program.value)
        return z


class _Descent:
    """One dive. Each rounding only moves bounds, so HiGHS keeps its factors from one to the next."""

    def __init__(self, program: Program, states: States, until_hour: int, control: Control) -> None:
        self._control = control
        counts, self._singles, self._rank = _sums(program.integer & (states.hour < until_hour), states)
        self._counts, self._first_row = counts, len(program.row_lower)
        free = np.full(counts.shape[0], np.inf)
        self._highs = Highs(program.relaxed().with_rows(counts, -free, free), presolve="off")
        # The bounds of the counts, and then of the single states.
        self._bounds = np.hstack([[-free, free], [program.lower[self._singles], program.upper[self._singles]]])

    def run(self, negligible: float, manner: int) -> Floats | Ending:
        if (ending := self._highs.run(self._control)) is not Ending.FINISHED:
            return ending
        rank, rng = self._rank, np.random.default_rng(manner)
        while True:
            z, good_enough = self._highs.primal(), self._highs.value + negligible
            values = np.append(self._counts @ z, z[self._singles])
            fractions = np.abs(values - np.round(values))
            unclear = np.flatnonzero(fractions > WHOLE)
            if not len(unclear):
                return z
            unclear = unclear[rank[unclear] == rank[unclear[0]]]
            scores = fractions[unclear] * (rng.random(len(unclear)) if manner else 1)
            pick = unclear[np.argmax(scores)]
            run = _run_around(pick, values, rank)
            # A run of hours rounded as one may be impossible, where a single hour is not.
            tries = (run, np.array([pick]))[: 1 + (len(run) > 1)]
            if not any(self._round(sums, values[pick], good_enough) for sums in tries):
                return Ending.STOPPED if self._control.stopped() else Ending.INFEASIBLE

    def _round(self, sums: np.ndarray, value: float, good_enough: float) -> bool:
        """False if neither way has a solution."""
        before = self._bounds[:, sums]
        up, down = before.copy(), before.copy()
        up[0], down[1] = np.ceil(value), np.floor(value)
        nearer, other = (up, down) if value % 1 >= 0.5 else (down, up)
        cost = self._cost_within(sums, nearer, np.inf)
        if cost <= good_enough:
            return True
        if self._cost_within(sums, other, cost) < cost:
            return True
        if np.isfinite(cost):
            return bool(np.isfinite(self._cost_within(sums, nearer, np.inf)))
        self._set_bounds(sums, before)
        return False

    def _cost_within(self, sums: np.ndarray, bounds: Floats, most: float) -> float:
        """Infinite if there is no solution that costs less than `most`."""
        self._set_bounds(sums, bounds)
        self._highs.set_options(objective_bound=most)
        return self._highs.value if self._highs.run(self._control) is Ending.FINISHED else np.inf

    def _set_bounds(self, sums: np.ndarray, bounds: Floats) -> None:
        self._bounds[:, sums] = bounds
        if sums[0] < self._counts.shape[0]:
            self._highs.set_row_bounds(self._first_row + sums, *self._bounds[:, sums].copy(order="C"))
        else:
            self._highs.set_bounds(self._singles[sums - self._counts.shape[0]], *self._bounds[:, sums].copy(order="C"))


def _sums(must_be_whole: np.ndarray, states: States) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """What to round, in order: the rows that count running units, and then single columns.

    Also a rank for each, which like ones share. Within a rank, hours follow one another.
    """
    singles = np.flatnonzero(must_be_whole)
    singles = singles[np.argsort(-states.unit_mw[singles], kind="stable")]
    units = singles[states.unit_mw[singles] > 0]
    classes, hours = size_classes(states.unit_mw[units]), int(states.hour.max(initial=0)) + 1
    keys, rows = np.unique(classes * hours + states.hour[units], return_inverse=True)
    counts = sparse.csr_array((np.ones(len(rows)), (rows, units)), shape=(len(keys), len(must_be_whole)))
    next_unit = np.diff(states.hour[singles], prepend=0) != 1
    return counts, singles, np.append(keys // hours, classes.max(initial=0) + 1 + np.cumsum(next_unit))


def _run_around(pick: int, values: Floats, rank: np.ndarray) -> np.ndarray:
    """The hours around one that have its value."""
    differs = np.flatnonzero((np.abs(values - values[pick]) > WHOLE) | (rank != rank[pick]))
    return np.arange(differs[differs < pick].max(initial=-1) + 1, differs[differs > pick].min(initial=len(values)))
