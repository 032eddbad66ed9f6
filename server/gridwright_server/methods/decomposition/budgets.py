"""Cuts a year along the few long rows that tie its weeks or seasons together.

A row `a @ z >= b` that spans several parts becomes one row in each, `a @ z >= budget`, and the master keeps
`the sum of the budgets >= b`. For a yearly cap the budgets are each part's share. For a store that carries energy
from one week to the next, they are its level at the seam. Yearly columns in such rows move to the master too.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.methods.decomposition.parametric import Operation, picker
from gridwright_server.methods.decomposition.parts import label_parts
from gridwright_server.solvers.program import Floats, power_of_two, row_extremes, row_maxima

# With more budgets than this for each part, the master needs more rounds than the smaller parts save.
# They save more in a year of many stretches, so the limit grows with those.
_MOST_BUDGETS_A_PART, _FOR_EACH_STRETCH = 40, 8


@dataclass(frozen=True)
class Budgets:
    """What the master takes over from one year. Its new columns are the budgets, and then the moved ones.

    Its new rows are `rows @ (investments, new columns, 1) >= 0`, or `== 0`. The long rows come first.
    """

    rows: Any
    equality: np.ndarray
    cost: Floats
    sides: np.ndarray  # The long row of which each of the first rows is a side. Some have two.
    block_row: np.ndarray  # Of each long row,
    row_scale: Floats  # and the factor by which it was multiplied.
    block_column: np.ndarray  # Of each moved column.
    long_row: np.ndarray  # Of each budget.
    parts: Operation  # Its rows `first_budget_row` on are the budgets', in order.
    first_budget_row: int

    def first_values(self, x: Floats, most_mw: float) -> Floats:
        """Values for the new columns that share each long row in proportion to what the parts can do."""
        (least, span), count = self._reach(x, most_mw), len(self.block_row)
        missing = -(self.rows[:count] @ self._point(x)) - np.bincount(self.long_row, least, count)
        share = missing / np.maximum(np.bincount(self.long_row, span, count), 1e-9)
        return np.append(least + np.clip(share, 0, 1)[self.long_row] * span, np.zeros(len(self.block_column)))

    def spans(self, x: Floats, most_mw: float) -> Floats:
        """How far each new column can range."""
        return np.append(self._reach(x, most_mw)[1], np.full(len(self.block_column), most_mw))

    def _point(self, x: Floats) -> Floats:
        return np.concatenate([x, np.zeros(len(self.cost)), [1]])

    def _reach(self, x: Floats, most_mw: float) -> tuple[Floats, Floats]:
        """The least that each budget's terms can add up to, and how much more."""
        parts = self.parts
        upper = np.minimum(np.where(parts.bounded, parts.upper @ self._point(x), np.inf), most_mw) * ~parts.penalised
        terms = parts.matrix[self.first_budget_row :]
        return terms.minimum(0) @ upper, abs(terms) @ upper


def cut_long_rows(year: Operation, stretch_of_slice: np.ndarray) -> Budgets | None:
    """None if that would not pay."""
    stretch = np.where(year.slice < 0, -1, stretch_of_slice[year.slice])
    first, last = row_extremes(year.matrix, stretch)
    is_yearly = (stretch < 0) & ~year.penalised
    # A yearly column stays in a part only if that part has all its rows.
    by_column = row_extremes(sparse.csr_array(year.matrix.T), np.where(first == last, last, len(stretch_of_slice)))
    is_moved = is_yearly & ((by_column[0] != by_column[1]) | np.isin(by_column[1], (-1, len(stretch_of_slice))))
    is_long = (first != last) | (abs(year.matrix) @ is_moved > 0)
    stays = ~is_moved & ~(year.penalised & (abs(year.matrix).T @ is_long > 0))
    if not is_long.any():
        return None
    short = year.keep(np.flatnonzero(~is_long), np.flatnonzero(stays))
    long = year.keep(np.flatnonzero(is_long), np.arange(len(stays)))
    ends = _ends_of_seams(long.matrix[:, np.flatnonzero(stays)], short.slice, stretch[stays])
    part_of_column = label_parts(sparse.vstack([short.matrix, ends], format="csr"))[1]
    scale = 1 / power_of_two(row_maxima(long.matrix[:, np.flatnonzero(stays)]))
    scaled = sparse.csr_array(sparse.diags_array(scale) @ long.matrix)
    entries, part_count = scaled[:, np.flatnonzero(stays)].tocoo(), part_of_column.max(initial=0) + 1
    pairs, budget = np.unique(entries.row.astype(int) * part_count + part_of_column[entries.col], return_inverse=True)
    most_a_part = max(_MOST_BUDGETS_A_PART, _FOR_EACH_STRETCH * (stretch_of_slice.max() + 1))
    if part_count < 2 or len(pairs) + is_moved.sum() > most_a_part * part_count:
        return None

    long_row, moved, count = pairs // part_count, np.flatnonzero(is_moved), len(pairs)
    shared, new = year.upper.shape[1] - 1, len(pairs) + len(moved)

    def widened(matrix: Any) -> Any:
        return sparse.csr_array(
            matrix @ picker(np.arange(shared + 1), np.r_[:shared, shared + new], (shared + 1, width))
        )

    width = shared + new + 1
    own = picker(np.arange(new), shared + np.arange(new), (new, width))
    terms = sparse.csr_array((entries.data, (budget, entries.col)), shape=(count, short.matrix.shape[1]))
    has_span = np.diff(long.span.indptr) > 0
    is_exact = (long.equality | has_span)[long_row]
    short = replace(short, right_side=widened(short.right_side), span=widened(short.span), upper=widened(short.upper))

    excess = picker(long_row, np.arange(count), (len(scale), count)) @ own[:count] + scaled[:, moved] @ own[count:]
    excess = sparse.csr_array(excess - sparse.diags_array(scale) @ widened(long.right_side))
    # No budget lies beyond what its part's columns can reach.
    most, least = terms.maximum(0), terms.minimum(0)
    rows = [
        excess,
        sparse.csr_array(sparse.diags_array(scale) @ widened(long.span) - excess)[np.flatnonzero(has_span)],
        sparse.csr_array(most @ short.upper - own[:count])[np.flatnonzero(most @ ~short.bounded == 0)],
        sparse.csr_array(own[:count] - least @ short.upper)[np.flatnonzero(is_exact & (least @ ~short.bounded == 0))],
        sparse.csr_array(widened(year.upper[moved]) - own[count:])[np.flatnonzero(year.bounded[moved])],
    ]
    matrix = sparse.vstack(rows, format="csr")
    return Budgets(
        rows=matrix,
        equality=np.append(long.equality, np.zeros(matrix.shape[0] - len(scale), bool)),
        cost=np.append(np.zeros(count), year.cost[moved]),
        sides=np.append(np.arange(len(scale)), np.flatnonzero(has_span)),
        block_row=long.block_row,
        row_scale=scale,
        block_column=year.block_column[moved],
        long_row=long_row,
        parts=short.with_rows(terms, own[:count], is_exact).giving_way(len(short.equality) + np.arange(count)),
        first_budget_row=len(short.equality),
    )


def _ends_of_seams(long_rows: Any, slices: np.ndarray, stretch: np.ndarray) -> Any:
    """A row for what a long row has in one stretch, if that is all in one slice. Those columns belong in one part.

    Else a week's first hour would be a part of its own, and the master would have to dispatch its stores.
    """
    entries = long_rows.tocoo()
    pairs = entries.row.astype(int) * (stretch.max(initial=0) + 2) + stretch[entries.col]
    keys, end = np.unique(pairs, return_inverse=True)
    ends = picker(end, entries.col, (len(keys), len(stretch)))
    first, last = row_extremes(ends, slices)
    return ends[np.flatnonzero(first == last)]
