"""A year's operation as a function of the capacities: a program whose bounds move with them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.model.system import Floats
from gridwright_server.solvers.program import Program, row_maxima

ROUNDING = 1e-12


@dataclass(frozen=True)
class Operation:
    """matrix @ z >= right_side @ p (or =, where `equality`) and 0 <= z <= upper @ p, for p = (investments, 1).

    A row with entries in `span` may exceed its right side by at most span @ p.
    """

    matrix: Any
    right_side: Any
    equality: np.ndarray
    span: Any
    cost: Floats
    upper: Any
    bounded: np.ndarray  # Other columns have no upper bound.
    integer: np.ndarray
    penalised: np.ndarray  # Columns by which a demand gives way.
    priced: np.ndarray  # Rows whose duals are wanted, and which therefore stay rows.
    absorbs: np.ndarray  # The rows of the balance, which can take up any output.
    block_row: np.ndarray  # Where each row and column came from, and -1 for one that was added.
    block_column: np.ndarray
    slice: np.ndarray  # Of each column, and -1 for one that is not hourly.
    penalty: float  # What giving way on a demand first costs.

    def keep(self, rows: np.ndarray, columns: np.ndarray) -> "Operation":
        return Operation(
            self.matrix[rows][:, columns],
            self.right_side[rows],
            self.equality[rows],
            self.span[rows],
            self.cost[columns],
            self.upper[columns],
            self.bounded[columns],
            self.integer[columns],
            self.penalised[columns],
            self.priced[rows],
            self.absorbs[rows],
            self.block_row[rows],
            self.block_column[columns],
            self.slice[columns],
            self.penalty,
        )

    def without_rows(self, rows: np.ndarray) -> "Operation":
        kept = np.delete(np.arange(len(self.equality)), rows)
        names = ("matrix", "right_side", "equality", "span", "priced", "absorbs", "block_row")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})

    def with_rows(self, matrix: Any, right_side: Any, equality: np.ndarray) -> "Operation":
        count = len(equality)
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, matrix.tocsr()], format="csr"),
            right_side=sparse.vstack([self.right_side, right_side], format="csr"),
            equality=np.append(self.equality, equality),
            span=sparse.vstack([self.span, sparse.csr_array(right_side.shape)], format="csr"),
            priced=np.append(self.priced, np.zeros(count, bool)),
            absorbs=np.append(self.absorbs, np.zeros(count, bool)),
            block_row=np.append(self.block_row, np.full(count, -1)),
        )

    def with_columns(self, matrix: Any, cost: Floats, slices: np.ndarray, block_column: np.ndarray) -> "Operation":
        """They have no upper bound. One that comes from no column of the block is penalised."""
        count = len(cost)
        return replace(
            self,
            matrix=sparse.hstack([self.matrix, matrix.tocsr()], format="csr"),
            cost=np.append(self.cost, cost),
            upper=sparse.vstack([self.upper, sparse.csr_array((count, self.upper.shape[1]))], format="csr"),
            bounded=np.append(self.bounded, np.zeros(count, bool)),
            integer=np.append(self.integer, np.zeros(count, bool)),
            penalised=np.append(self.penalised, block_column < 0),
            block_column=np.append(self.block_column, block_column),
            slice=np.append(self.slice, slices),
        )

    def giving_way(self, short: np.ndarray) -> "Operation":
        """With a penalised column by which each of these rows can fall short, and for an equality one to exceed it."""
        rows = np.concatenate([short, short[self.equality[short]]])
        count, none = len(rows), np.full(len(rows), -1)
        # Slack is in units of the row's largest term, so that one penalty suits every row.
        signs = np.where(np.arange(count) < len(short), 1, -1) * row_maxima(self.matrix)[rows]
        slack = picker(rows, np.arange(count), (len(self.equality), count), signs)
        return self.with_columns(slack, np.full(count, self.penalty), none, none)

    def at(self, p: Floats) -> Program:
        row_lower, upper = self.right_side @ p, self.upper @ p
        np.maximum(upper, 0, out=upper)[self._unbounded] = np.inf
        row_upper = row_lower + self._one_sided + (self.span @ p if self.span.nnz else 0)
        return Program(self.matrix, row_lower, row_upper, self.cost, np.zeros(len(upper)), upper, self.integer)

    @cached_property
    def _unbounded(self) -> np.ndarray:
        return np.flatnonzero(~self.bounded)

    @cached_property
    def _one_sided(self) -> Floats:
        """Infinite for a row with no upper side."""
        return np.where(self.equality | (np.diff(self.span.indptr) > 0), 0, np.inf)


def pruned(matrix: Any) -> Any:
    matrix = sparse.csr_array(matrix)
    matrix.data[np.abs(matrix.data) < ROUNDING] = 0
    matrix.eliminate_zeros()
    return matrix


def any_in_row(matrix: Any, flags: np.ndarray) -> np.ndarray:
    """Whether each row has a stored entry that is flagged."""
    found: np.ndarray = np.diff(np.concatenate([[0], np.cumsum(flags)])[matrix.indptr]) > 0
    return found


def picker(targets: np.ndarray, sources: np.ndarray, shape: tuple[int, int], values: Any = 1.0) -> Any:
    """The matrix that moves rows `sources` to rows `targets` when it multiplies from the left."""
    places = targets.astype(np.int32), sources.astype(np.int32)  # Else all that is made from it has 64-bit indices.
    return sparse.csr_array((np.broadcast_to(values, len(targets)).astype(float), places), shape=shape)
