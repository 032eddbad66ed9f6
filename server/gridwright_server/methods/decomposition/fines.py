"""What a part pays for overstepping its budget: a few times what the long row is worth, as far as the master knows.

A budget that must be kept at any price gives cuts like cliffs, which say nothing about the ground nearby, and a budget
of a row that does not bind would steer a part for no reason. Cuts are true whatever the fine, as a fine only relaxes.
"""

import numpy as np

from gridwright_server.methods.decomposition.split import Split
from gridwright_server.solvers.program import Floats

_MARKUP, _DECAY = 2.0, 0.8
_RAISE = 4.0
# The first fine and the least, as multiples of a typical cost in the year.
_FIRST, _LEAST = 4.0, 1e-3
_NOISE = 1e-6  # What any solve may leave on a row.


class Fines:
    """Arrays are by long row of the master, and in USD for a unit of it."""

    def __init__(self, split: Split) -> None:
        program = split.program
        self._row_of_column = np.full(len(program.cost), -1)
        sides: list[int] = []  # The master's rows,
        row_of_side: list[int] = []  # and the long row that each is a side of.
        typical_usd: list[float] = []
        most_usd: list[float] = []
        for budgets, first_row, first_column in split.budgets.values():
            year, count = budgets.parts, len(budgets.block_row)
            costs = np.abs(year.cost[(year.cost != 0) & ~year.penalised])
            self._row_of_column[first_column : first_column + len(budgets.long_row)] = len(most_usd) + budgets.long_row
            sides += range(first_row, first_row + len(budgets.sides))
            row_of_side += (len(most_usd) + budgets.sides).tolist()
            typical_usd += [float(np.quantile(costs, 0.25)) if len(costs) else year.penalty] * count
            most_usd += [year.penalty] * count
        self._places, self._row_of_side = np.array(sides, int), np.array(row_of_side, int)
        self._sides = program.part(self._places, np.arange(len(program.cost)))
        # A row may have a priced way out, such as a CO2 cap's backstop. That is a column that moved to the master.
        is_way_out = (np.arange(len(program.cost)) >= split.shared) & (program.cost > 0)
        terms, self._backstop_usd = self._sides.matrix.tocoo(), np.zeros(len(most_usd))
        out = is_way_out[terms.col] & (terms.data != 0)
        prices_usd = program.cost[terms.col[out]] / np.abs(terms.data[out])
        np.maximum.at(self._backstop_usd, self._row_of_side[terms.row[out]], prices_usd)
        self._least_usd, self._most_usd = _LEAST * np.array(typical_usd), np.array(most_usd)
        self.usd: Floats = np.minimum(_FIRST * np.array(typical_usd), self._most_usd)

    def by_column_usd(self, factor: float) -> Floats:
        """For each of the master's columns that is a budget."""
        return self.by_column(np.minimum(factor * self.usd, self._most_usd))

    def by_column(self, by_row: Floats) -> Floats:
        by_column: Floats = np.append(by_row, 0)[self._row_of_column]
        return by_column

    def missed(self, used: Floats) -> Floats:
        """How far each row is broken. A part may overstep its budget for free, if another leaves as much unused."""
        activity = self._sides.matrix @ used
        return self._by_row(np.abs(activity - np.clip(activity, self._sides.row_lower, self._sides.row_upper)))

    def _by_row(self, by_side: Floats) -> Floats:
        by_row = np.zeros(len(self.usd))
        np.maximum.at(by_row, self._row_of_side, by_side)
        return by_row

    def shortfall(self, used: Floats) -> float:
        """The most by which a row is broken, relative to its size."""
        sizes = np.maximum(self._by_row(np.abs(self._sides.matrix @ (used * (self._row_of_column >= 0)))), 1)
        return float(np.max(self.missed(used) / sizes, initial=0))

    def backstop_usd(self, used: Floats) -> float:
        """What the results would charge for the misses, however small they are beside their rows."""
        missed = self.missed(used)
        return float(self._backstop_usd @ (missed * (missed > _NOISE)))

    def reshared(self, x: Floats, used: Floats) -> Floats:
        """What some parts left unused goes to those that overstepped. Else a rising fine would force them back."""
        columns = np.flatnonzero(self._row_of_column >= 0)
        change, x = (used - x)[columns], x.copy()
        group = 2 * self._row_of_column[columns] + (change > 0)
        totals = np.bincount(group, np.abs(change), 2 * len(self.usd))
        x[columns] += change * np.minimum(totals[group ^ 1] / np.maximum(totals[group], 1e-12), 1)
        return x

    def follow(self, master_duals: Floats) -> bool:
        """Return whether any has risen."""
        before_usd, worth_usd = self.usd, self._by_row(np.abs(master_duals[self._places]))
        wanted_usd = np.where(worth_usd > 0.99 * self.usd, _RAISE, _MARKUP) * worth_usd
        self.usd = np.clip(np.maximum(wanted_usd, _DECAY * self.usd), self._least_usd, self._most_usd)
        return bool((self.usd > before_usd).any())

    def raise_on(self, rows: np.ndarray) -> bool:
        """False if they are all as high as they go. Their floors rise too, so that this cannot recur for ever."""
        rows = rows & (self.usd < self._most_usd)
        factors = np.where(rows, _RAISE, 1)
        self.usd, self._least_usd = (np.minimum(factors * each, self._most_usd) for each in (self.usd, self._least_usd))
        return bool(rows.any())

    def raise_ceiling(self, factor: float) -> None:
        self._most_usd *= factor
