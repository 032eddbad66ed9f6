"""The rows of one block that plants and lines share, and what each column is worth at their prices.

Where a row is not used at all, many duals are right and the solver gives any one. So each row has two prices here: what
one more unit given to it earns, and what one more unit taken from it pays. They differ only in such rows.
"""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import BALANCE
from gridwright_server.results.economics.limits import Limit, LimitRows, shared_equations
from gridwright_server.solvers.program import Floats

# What it costs to take from a row that has nothing to give. Unlike infinity, it can be multiplied by 0.
BARRED_USD = 1e40
_NOISE, _IDLE_MW = 1e-7, 1e-9


def is_barred(value_usd: Floats) -> np.ndarray:
    return np.asarray(value_usd < -(BARRED_USD**0.5))


def entries_of(matrix: Any, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The nonzeros of some rows: the position of each one's row among those, its column and its value."""
    starts, columns, values = matrix.indptr, matrix.indices, matrix.data
    counts = starts[rows + 1] - starts[rows]
    at = np.repeat(starts[rows] - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    return np.repeat(np.arange(len(rows)), counts), columns[at], values[at]


def rows_of(block: Block, equations: Iterable[str]) -> np.ndarray:
    spans = [block.rows[name] for name in equations if name in block.rows]
    return np.concatenate([np.zeros(0, int), *(np.arange(span.start, span.stop) for span in spans)])


class Sheet:
    """Money is in present value. Rows are counted among the shared ones, and read `terms >= right` or `==`."""

    def __init__(self, block: Block, x: Floats, duals: dict[str, Floats], limits: Iterable[LimitRows]) -> None:
        self.block, self.x, program = block, x, block.program
        equations = shared_equations(block)
        self.block_rows = rows_of(block, equations)
        ends = np.cumsum([0, *(len(duals[name]) for name in equations)]).tolist()
        self._spans = {name: slice(*ends[index : index + 2]) for index, name in enumerate(equations)}
        self.row, self.column, self.share = entries_of(program.matrix, self.block_rows)
        self.right = program.row_lower[self.block_rows]
        self.is_equality = np.isfinite(program.row_upper[self.block_rows])
        dual = np.concatenate([np.zeros(0), *(duals[name] for name in equations)])
        self.dual = np.where(self.is_equality, dual, np.maximum(dual, 0))
        self.earn, self.pay = self.dual.copy(), self.dual.copy()
        self.is_closed, self.is_idle = np.zeros((2, len(dual)), bool)
        self.limits = [each._replace(rows=each.rows + self._spans[each.equation].start) for each in limits]
        # A column that is in one row alone is a shortfall, paid for at its cost.
        self.is_shortfall = np.bincount(program.matrix.indices, minlength=len(x)) == 1
        self.is_shortfall[: block.first_own] = False

    def rows_in(self, equations: Iterable[str]) -> np.ndarray:
        """A mask."""
        chosen = np.zeros(len(self.dual), bool)
        for name in equations:
            chosen[self._spans.get(name, slice(0))] = True
        return chosen

    def rows_under(self, limit: Limit) -> np.ndarray:
        """A mask."""
        chosen = np.zeros(len(self.dual), bool)
        for each in self.limits:
            if each.limit == limit:
                chosen[each.rows] = True
        return chosen

    def by_row(self, by_entry: np.ndarray) -> Floats:
        return np.bincount(self.row, by_entry, len(self.dual)).astype(float)

    def by_column(self, by_entry: np.ndarray) -> Floats:
        return np.bincount(self.column, by_entry, len(self.x)).astype(float)

    def income_usd(self, rows: np.ndarray) -> Floats:
        """What a unit of each column earns from some rows, at the solver's own duals."""
        return self.by_column(self.share * (self.dual * rows)[self.row])

    def entry_values_usd(self) -> Floats:
        values: Floats = self.share * np.where(self.share > 0, self.earn[self.row], self.pay[self.row])
        return values

    @cached_property
    def values_usd(self) -> Floats:
        """What one more unit of each column gains: its income from all shared rows, less its cost."""
        return self.by_column(self.entry_values_usd()) - self.block.program.cost

    def repriced(self, rows: np.ndarray, price_usd: Floats | float) -> "Sheet":
        if not (rows & ((self.earn != price_usd) | (self.pay != price_usd))).any():
            return self
        other = copy(self)
        other.earn, other.pay = np.where(rows, price_usd, self.earn), np.where(rows, price_usd, self.pay)
        vars(other).pop("values_usd", None)
        return other

    def net_floors_at_capacity(self, is_settled: np.ndarray) -> None:
        """A floor on trade that just fills its corridor: any amount may be added to both their duals. Take it off.

        `is_settled` marks the columns of trade whose capacity could not be cut.
        """
        is_unused = (self.share > 0) & (self.x[self.column] < _NOISE)
        is_free = ~is_settled[self.column] & ~(is_unused & self.is_shortfall[self.column])
        may_fall = (self.dual > 0) & (self.by_row(is_free) == 0) & ~self.rows_in([BALANCE])
        for equation in self._spans:
            if (rows := may_fall & self.rows_in([equation])).any():
                values_usd = self.by_column(self.entry_values_usd()) - self.block.program.cost
                at, excess_usd = rows[self.row] & ~is_unused, self.dual * rows
                np.minimum.at(excess_usd, self.row[at], np.maximum(values_usd[self.column[at]] / self.share[at], 0))
                self.dual -= excess_usd
                self.earn[rows] = self.pay[rows] = self.dual[rows]

    def close_spent_limits(self, can_rise: np.ndarray, can_fall: np.ndarray, shortfall_usd: Floats) -> None:
        """A limit such as "no new coal" is reached, and nothing in the plan could make room under it.

        Whoever takes from it then pays its penalty, or is barred. `shortfall_usd` is by column, and NaN for any that
        is no shortfall.
        """
        is_short = ~np.isnan(shortfall_usd)[self.column]
        x, rises, falls = self.x[self.column], can_rise[self.column] & ~is_short, can_fall[self.column] & ~is_short
        room = self.by_row(self.share * x) - self.right
        is_reached = (room <= _NOISE * np.maximum(np.abs(self.right), 1)) & (self.by_row(is_short & (x > _NOISE)) == 0)
        is_reached &= ~self.rows_in([BALANCE])
        for sign in (1, -1):  # An exact amount can be neither exceeded nor missed.
            gives = sign * self.share > 0
            closed = is_reached & (self.by_row(np.where(gives, rises, falls)) == 0) & (self.is_equality | (sign > 0))
            if not closed.any():
                continue
            penalty_usd, chosen = np.full(len(closed), BARRED_USD), is_short & gives
            np.minimum.at(penalty_usd, self.row[chosen], shortfall_usd[self.column[chosen]] / abs(self.share[chosen]))
            (self.pay if sign > 0 else self.earn)[closed] = sign * penalty_usd[closed]
            if sign > 0:  # With nobody paid to meet it now, a further unit saves nothing.
                self.earn[closed & ~self.is_equality & (self.by_row(gives & falls) == 0)] = 0
            self.is_closed |= closed

    def spread_idle_prices(self) -> None:
        """Where nothing runs or flows in a zone, a MW earns what its best outlet pays and costs its cheapest source."""
        program = self.block.program
        self.is_idle = self.rows_in([BALANCE]) & (self.by_row(np.abs(self.share * self.x[self.column])) < _IDLE_MW)
        if not self.is_idle.any():
            return
        is_own = np.ones(len(program.row_lower), bool)
        is_own[self.block_rows] = False
        full = np.flatnonzero(is_own & (program.matrix @ self.x - program.row_lower < _NOISE))
        row, column, share = entries_of(program.matrix, full)
        has_room = np.ones(len(self.x), bool)
        has_room[column[(share < 0) | np.isfinite(program.row_upper[full])[row]]] = False
        at = np.flatnonzero(self.is_idle[self.row] & has_room[self.column])
        row, column, share = self.row[at], self.column[at], self.share[at]
        dearest_usd = np.abs(program.cost[self.block.first_own :]).max()
        self.earn[self.is_idle], self.pay[self.is_idle] = -dearest_usd, dearest_usd
        for _ in range(len(self.dual)):  # Each round looks one zone further.
            before, by_entry = (self.earn.copy(), self.pay.copy()), self.entry_values_usd()
            break_even_usd = (program.cost[column] - self.by_column(by_entry)[column] + by_entry[at]) / share
            np.minimum.at(self.pay, row[share > 0], np.maximum(break_even_usd, self.dual[row])[share > 0])
            np.maximum.at(self.earn, row[share < 0], np.minimum(break_even_usd, self.dual[row])[share < 0])
            if np.allclose(before, (self.earn, self.pay), rtol=1e-9, atol=0):
                break
