"""A coarse copy of a piece, in which each few hours are one. It is many times quicker, and only ever gives a start."""

import numpy as np
from scipy import sparse

from gridwright_server.methods.decomposition.parametric import Operation, picker
from gridwright_server.solvers.program import Floats, row_extremes


def coarse_copy(
    part: Operation, group_of_slice: np.ndarray, weights: Floats
) -> tuple[Operation, np.ndarray, np.ndarray]:
    """Each variable has one value in a group of slices, and its rows there are averaged by the slices' `weights`.

    Also return the coarse row of each row, and the coarse column of each column.
    """
    share = weights / np.bincount(group_of_slice, weights)[group_of_slice]
    groups, is_hourly = int(group_of_slice.max()) + 1, part.slice >= 0
    matrix, height = part.matrix, len(part.equality)

    # Rows are alike if they have the same variables, with the same signs, in their last slice.
    first, last = row_extremes(matrix, part.slice)
    series = np.where(is_hourly, part.block_column - part.slice, 0)
    names, name_of_column = np.unique(series, return_inverse=True)
    marks = np.random.default_rng(0).integers(1, 2**36, len(names)).astype(float)[name_of_column]
    in_last = is_hourly[matrix.indices] & (part.slice[matrix.indices] == np.repeat(last, np.diff(matrix.indptr)))
    signs = sparse.csr_array((np.sign(matrix.data) * in_last, matrix.indices, matrix.indptr), shape=matrix.shape)
    kind = 2 * (signs @ marks).astype(np.int64) + part.equality
    kind = np.where(part.priced, part.block_row - last, kind)  # A balance has other variables by night than by day.
    is_budget = (part.block_row < 0) & (abs(matrix) @ part.penalised > 0)
    stands_alone = is_budget | ((last < 0) | (last - first > 1) | ((np.diff(matrix.indptr) == 1) & part.equality))
    keys = np.where(stands_alone, -(2**62) + np.arange(height), kind * groups + group_of_slice[last])
    _, kept_rows, new_row = np.unique(keys, return_index=True, return_inverse=True)
    row_share = np.where(stands_alone, 1, share[last])
    averaged = picker(new_row, np.arange(height), (len(kept_rows), height), row_share)

    width = len(part.cost)
    keys = np.where(is_hourly, series * groups + group_of_slice[part.slice], -1 - np.arange(width))
    _, kept, new_column = np.unique(keys, return_index=True, return_inverse=True)
    column_share = np.where(is_hourly, share[part.slice], 1)
    # A variable may be absent from some slices, as sunshine is at night. Its mean counts those as 0.
    present = np.bincount(new_column, column_share)
    spread = picker(np.arange(width), new_column, (width, len(kept)), 1 / present[new_column])
    coarse = sparse.csr_array(averaged @ matrix @ spread)
    coarse.data[np.abs(coarse.data) < 1e-9] = 0
    coarse.eliminate_zeros()
    copy = Operation(
        matrix=coarse,
        right_side=sparse.csr_array(averaged @ part.right_side),
        equality=part.equality[kept_rows],
        span=sparse.csr_array(averaged @ part.span),
        cost=part.cost @ spread,
        upper=sparse.csr_array(picker(new_column, np.arange(width), (len(kept), width), column_share) @ part.upper),
        bounded=np.bincount(new_column, ~part.bounded) == 0,
        integer=np.zeros(len(kept), bool),
        penalised=part.penalised[kept],
        priced=np.zeros(len(kept_rows), bool),
        absorbs=part.absorbs[kept_rows],
        block_row=part.block_row[kept_rows],
        block_column=part.block_column[kept],
        slice=part.slice[kept],
        penalty=part.penalty,
    )
    return copy, new_row, new_column
