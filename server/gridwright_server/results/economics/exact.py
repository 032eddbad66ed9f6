"""Settles what prices leave open, in a study that is small enough to be solved again for each question.

With round numbers and flat demand many sets of duals are right, and a figure made from one of them may promise too
much. Here the model is cut down to the ways in which the optimum can move, and the cheapest one that does what is
asked gives the figure. Each question takes a few pivots.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gridwright_server.matrix.compile import Block
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.running import solved
from gridwright_server.solvers.highs import DEVEX, Highs
from gridwright_server.solvers.program import Ending, Floats, money_unit, power_of_two

MOST_NONZEROS = 20_000
_PEAK, _AT_BOUND, _DEAREST = 1024, 1e-7, 1e9


class Moves:
    """Money is in present value. Whole numbers stay as they are, but for those of a candidate that is asked about."""

    def __init__(self, market: Market) -> None:
        problem = market.problem
        x = np.concatenate([sheet.x[sheet.block.first_own :] for sheet in market.sheets])
        program, self._scale = problem.stacked().with_integers_at(x).with_scaled_rows(problem.row_sizes())
        sums = np.flatnonzero(market.sizes.is_sum)  # Their bounds only repeat those of their terms.
        program.lower[sums], program.upper[sums] = -np.inf, np.inf
        self._usd = money_unit(program.cost)
        size = power_of_two(_PEAK / problem.peak_mw)  # Only which limits are reached matters, and not at what scale.
        sides = {name: getattr(program, name) * size for name in ("lower", "upper", "row_lower", "row_upper")}
        program = replace(program, cost=program.cost / self._usd, offset=0, **sides)
        heights = np.cumsum([0, *(len(block.program.row_lower) for block in problem.blocks)])
        self._first_row = {id(block): start for block, start in zip(problem.blocks, heights, strict=False)}
        self._highs = Highs(program, **DEVEX)
        self._row_count = len(self._scale)
        # Beside a penalty that dwarfs all other costs, the answers would have no digits left.
        self.is_ready = np.abs(program.cost).max() < _DEAREST and solved(self._highs) is Ending.FINISHED
        if self.is_ready:
            x = self._highs.primal()
            self._columns = _open_sides(x, program.lower, program.upper)
            self._rows = _open_sides(program.matrix @ x, program.row_lower, program.row_upper)
            self._highs.set_bounds(np.arange(len(x)), *self._columns)
            self._highs.set_row_bounds(np.arange(self._row_count), *self._rows)

    def _cheapest_usd(self) -> float | None:
        """Infinite if no move does it, and None if the solver cannot tell."""
        ending = solved(self._highs)
        if ending is Ending.FINISHED:
            return self._highs.value * self._usd
        return np.inf if ending is Ending.INFEASIBLE else None

    def saving_from_rows_usd(self, eased: Iterable[tuple[Block, np.ndarray]]) -> float | None:
        """From one more unit of room in each of these rows."""
        rows = np.concatenate([self._first_row[id(block)] + each for block, each in eased])
        rows = rows[np.isfinite(self._rows[0, rows])]
        if not len(rows):
            return 0.0
        size, (lower, upper) = self._scale[rows].max(), self._rows[:, rows]
        self._highs.set_row_bounds(rows, lower - self._scale[rows] / size, upper + self._scale[rows] / size)
        cost_usd = self._cheapest_usd()
        self._highs.set_row_bounds(rows, lower, upper)
        return None if cost_usd is None or cost_usd == np.inf else max(-cost_usd * size, 0.0)

    def saving_from_bounds_usd(self, columns: np.ndarray, rises: Floats) -> float | None:
        """From raising the upper bounds of some investment columns."""
        lower, upper = self._columns[:, columns]
        self._highs.set_bounds(columns, lower, upper + rises)
        cost_usd = self._cheapest_usd()
        self._highs.set_bounds(columns, lower, upper)
        return None if cost_usd is None or cost_usd == np.inf else max(-cost_usd, 0.0)

    def entry(self, builds: np.ndarray, weights: Floats, whole_rows: np.ndarray) -> tuple[float, Floats] | None:
        """The least loss from builds whose weighted sum is 1, and those builds. It is infinite if there can be none.

        `whole_rows` are those of the investment block that keep them to whole units.
        """
        highs, size, free = self._highs, weights.max(), np.full(len(whole_rows), np.inf)
        highs.set_bounds(builds, np.zeros(len(builds)), np.where(weights > 0, np.inf, 0))
        highs.set_row_bounds(whole_rows, -free, free)
        highs.call("addRow", 1, 1, len(builds), builds.astype(np.int32), weights / size)
        cost_usd = self._cheapest_usd()
        found = None if cost_usd is None else (cost_usd / size, highs.primal()[builds])
        highs.set_row_bounds(np.array([self._row_count]), np.array([-np.inf]), np.array([np.inf]))
        self._row_count += 1
        highs.set_row_bounds(whole_rows, *self._rows[:, whole_rows])
        highs.set_bounds(builds, *self._columns[:, builds])
        return found


def _open_sides(values: Floats, lower: Floats, upper: Floats) -> Floats:
    """The bounds on a move: 0 on a side that is reached, and none on any other."""
    near = _AT_BOUND * np.maximum(np.abs(values) / _PEAK, 1)
    is_fixed = lower == upper
    return np.array(
        [
            np.where(is_fixed | (values - lower <= near), 0, -np.inf),
            np.where(is_fixed | (upper - values <= near), 0, np.inf),
        ]
    )


class Questions:
    """Loads the model when the first question is asked, if the study is small enough."""

    def __init__(self, market: Market | None) -> None:
        nonzeros = sum(block.program.matrix.nnz for block in market.problem.blocks) if market else np.inf
        self._market = market if nonzeros <= MOST_NONZEROS else None
        self._moves: Moves | None = None

    @property
    def moves(self) -> Moves | None:
        if self._market is not None:
            moves, self._market = Moves(self._market), None
            self._moves = moves if moves.is_ready else None
        return self._moves
