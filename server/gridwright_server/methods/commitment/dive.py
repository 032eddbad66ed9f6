"""Makes a window's commitment whole by a dive: round one thing each way, keep the cheaper, and solve again.

Rounding one unit down only moves its fraction to the next one like it. So the dive first rounds the number of
running units of each size, the largest first, and only then single units.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import DEVEX, Highs
from gridwright_server.solvers.program import Ending, Floats, Program

_WHOLE = 1e-6
_LIKE_SIZES = 1.15  # Units count together if none is this many times another.


@dataclass(frozen=True)
class States:
    """What the columns of a program stand for."""

    hour: np.ndarray  # -1 for a column of no hour.
    unit_mw: Floats  # For an on-or-off state, the size of its unit. Else 0.
    is_penalised: np.ndarray  # By this column a demand gives way.

    def of(self, columns: np.ndarray) -> "States":
        return States(self.hour[columns], self.unit_mw[columns], self.is_penalised[columns])


class Dive:
    def __init__(self, program: Program, control: Control) -> None:
        self._program, self._control = program, control
        highs = Highs(program.relaxed(), presolve="off")
        self.ending = highs.run(control)
        self.relaxed, self.relaxed_cost, self._basis = highs.primal(), highs.value, highs.native.getBasis()

    def make_whole(self, states: States, until_hour: int, negligible: float, manners: range) -> Floats | Ending:
        """The best of some dives, which run side by side. Each manner takes the roundings in another order.

        Integers from `until_hour` on stay relaxed. A rounding that costs less than `negligible` is taken at once.
        Infeasible means only that no dive found a way on.
        """
        with ThreadPoolExecutor(len(manners)) as pool:
            found = list(pool.map(lambda manner: self._dive(states, until_hour, negligible, manner), manners))
        plans = [each for each in found if not isinstance(each, Ending)]
        return min(plans, key=self._program.value) if plans else found[0]

    def _dive(self, states: States, until_hour: int, negligible: float, manner: int) -> Floats | Ending:
        highs = Highs(self._program.relaxed(), presolve="off", **DEVEX)
        highs.call("setBasis", self._basis)
        if (ending := highs.run(self._control)) is not Ending.FINISHED:
            return ending
        cost = highs.value
        sums, rank = _sums(self._program.integer & (states.hour < until_hour), states)
        rng = np.random.default_rng(manner)
        while True:
            z = highs.primal()
            values = sums @ z
            fractions = np.abs(values - np.round(values))
            unclear = np.flatnonzero(fractions > _WHOLE)
            if not len(unclear):
                return z
            unclear = unclear[rank[unclear] == rank[unclear[0]]]
            scores = fractions[unclear] * (rng.random(len(unclear)) if manner else 1)
            pick = unclear[np.argmax(scores)]
            run = _run_around(pick, values, rank)
            # A run of hours rounded as one may be impossible, where a single hour is not.
            for rows in (run, np.array([pick]))[: 1 + (len(run) > 1)]:
                found = self._round(highs, sums[rows], values[pick], cost + negligible)
                if found is not Ending.INFEASIBLE:
                    break
            if isinstance(found, Ending):
                return found
            cost = found

    def _round(self, highs: Highs, sums: sparse.csr_array, value: float, good_enough: float) -> float | Ending:
        count = sums.shape[0]
        rows, free = highs.native.getNumRow() + np.arange(count), np.full(count, np.inf)
        up, down = (np.full(count, np.ceil(value)), free), (-free, np.full(count, np.floor(value)))
        nearer, other = (up, down) if value % 1 >= 0.5 else (down, up)
        highs.call("addRows", count, *nearer, sums.nnz, sums.indptr, sums.indices, sums.data)
        cost = self._cost_below(highs, np.inf)
        if cost > good_enough:
            basis = highs.native.getBasis()
            highs.set_row_bounds(rows, *other)
            if (other_cost := self._cost_below(highs, cost)) < cost:
                return other_cost
            highs.set_row_bounds(rows, *(nearer if np.isfinite(cost) else (-free, free)))
            if np.isfinite(cost):
                highs.call("setBasis", basis)
                cost = self._cost_below(highs, np.inf)
        return cost if np.isfinite(cost) else Ending.STOPPED if self._control.stopped() else Ending.INFEASIBLE

    def _cost_below(self, highs: Highs, most: float) -> float:
        highs.set_options(objective_bound=most)
        return highs.value if highs.run(self._control) is Ending.FINISHED else np.inf


def _sums(must_be_whole: np.ndarray, states: States) -> tuple[sparse.csr_array, np.ndarray]:
    """The sums to round, in order, with a rank that like ones share. Within a rank, hours follow one another."""
    singles = np.flatnonzero(must_be_whole)
    singles = singles[np.argsort(-states.unit_mw[singles], kind="stable")]
    units = singles[states.unit_mw[singles] > 0]
    sizes, size_of = np.unique(-states.unit_mw[units], return_inverse=True)
    classes, largest = np.zeros(len(sizes), int), 0
    for index in range(1, len(sizes)):
        largest = index if sizes[largest] < _LIKE_SIZES * sizes[index] else largest
        classes[index] = largest
    hours = int(states.hour.max(initial=0)) + 1
    keys, row = np.unique(classes[size_of] * hours + states.hour[units], return_inverse=True)
    rows, columns = np.append(row, len(keys) + np.arange(len(singles))), np.append(units, singles)
    sums = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(keys) + len(singles), len(must_be_whole)))
    sums.indices, sums.indptr = sums.indices.astype(np.int32), sums.indptr.astype(np.int32)
    next_unit = np.diff(states.hour[singles], prepend=0) != 1
    return sums, np.append(keys // hours, len(sizes) + np.cumsum(next_unit))


def _run_around(pick: int, values: Floats, rank: np.ndarray) -> np.ndarray:
    """The hours around one that have its value."""
    differs = np.flatnonzero((np.abs(values - values[pick]) > _WHOLE) | (rank != rank[pick]))
    return np.arange(differs[differs < pick].max(initial=-1) + 1, differs[differs > pick].min(initial=len(values)))
