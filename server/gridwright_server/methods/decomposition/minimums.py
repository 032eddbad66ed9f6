"""Counts a column that has a minimum, such as a must-run plant's output, from there. The minimum then needs no row."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.methods.decomposition.parametric import Operation, any_in_row, picker, pruned


def above_minimums(operation: Operation, demand_rows: np.ndarray) -> tuple[Operation, Any]:
    """Demands can give way in the result. Also return each column's minimum, as a function of the investments.

    A minimum that is built in cannot give way, so the rows that it may break do so in its place.
    """
    matrix = operation.matrix
    rows, columns = _minimum_rows(operation, demand_rows)
    minimums = picker(columns, rows, matrix.shape[::-1], 1 / matrix.data[matrix.indptr[rows]]) @ operation.right_side
    if not len(rows):
        return operation.giving_way(demand_rows), minimums
    used = pruned(matrix @ minimums)
    right_side = pruned(operation.right_side - used)
    may_break = np.where(operation.equality, ~operation.absorbs, any_in_row(right_side, right_side.data > 0))
    gives_way = may_break & (np.diff(used.indptr) > 0) & ~_has_own_slack(operation)
    gives_way[demand_rows] = True
    shifted = replace(operation, right_side=right_side).without_rows(rows)
    return shifted.giving_way(np.flatnonzero(np.delete(gives_way, rows))), minimums


def _minimum_rows(operation: Operation, demand_rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The demands that read `one column >= some capacity`, and that column of each."""
    matrix, right_side = operation.matrix, operation.right_side
    fits = (np.diff(matrix.indptr) == 1) & ~operation.equality & ~operation.priced
    fits &= any_in_row(matrix, matrix.data > 0) & ~any_in_row(right_side, right_side.data < 0)
    rows = demand_rows[fits[demand_rows]]
    columns, first = np.unique(matrix.indices[matrix.indptr[rows]], return_index=True)
    # A balance can take up any output, but it may have no power to give.
    draws_power = sparse.csr_array(matrix[np.flatnonzero(operation.absorbs)].minimum(0)).sum(axis=0) < 0
    is_plain = ~(operation.bounded | operation.integer | draws_power)[columns]
    return rows[first][is_plain], columns[is_plain]


def _has_own_slack(operation: Operation) -> np.ndarray:
    """The inequalities that one column can meet, with no limit and no other effect, as a CO2 backstop does."""
    matrix = operation.matrix
    is_slack = (np.bincount(matrix.indices, minlength=matrix.shape[1]) == 1) & ~operation.bounded
    return np.asarray(any_in_row(matrix, is_slack[matrix.indices] & (matrix.data > 0)) & ~operation.equality)
