"""Finds the parts of a matrix that share no row."""

from typing import Any

import numpy as np
from scipy import sparse

_MOST_PARTS = 64
_FEWEST_ROWS = 200


def label_parts(matrix: Any) -> tuple[np.ndarray, np.ndarray]:
    """The part of each row and of each column, counted from 0. Small parts are merged."""
    from scipy.sparse.csgraph import connected_components  # It is slow to load, and small studies do without.

    height, width = matrix.shape
    starts = np.concatenate([matrix.indptr, np.full(width, matrix.nnz)])
    graph = sparse.csr_array((np.ones(matrix.nnz), matrix.indices + height, starts), shape=(height + width,) * 2)
    count, labels = connected_components(graph, directed=False)
    sizes = np.bincount(labels[:height], minlength=count)
    enough = max(_FEWEST_ROWS, height // _MOST_PARTS)
    large = sizes >= enough
    small_part = (np.cumsum(sizes * ~large) - sizes * ~large) // enough
    merged = np.where(large, small_part.max(initial=0) + np.cumsum(large), small_part)
    part_of = np.unique(merged, return_inverse=True)[1][labels]
    return part_of[:height], part_of[height:]


def members(of_rows: np.ndarray, of_columns: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of each part."""
    height, part_of = len(of_rows), np.concatenate([of_rows, of_columns])
    order = np.argsort(part_of, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1)
    return [(group[group < height], group[group >= height] - height) for group in groups]
