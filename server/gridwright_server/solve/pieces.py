"""The parts of a year that share no row, such as an island's season. Each stays loaded and is solved again warm."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from gridwright_server.model.system import Floats
from gridwright_server.solve.control import Control
from gridwright_server.solve.highs import Highs
from gridwright_server.solve.operation import Operation
from gridwright_server.solve.program import Ending, SolverError, power_of_two, row_maxima

_MOST_PIECES = 64
_FEWEST_ROWS = 200
_INTERRUPTIBLE_ROWS = 30_000


def independent_parts(matrix: Any, most: int = _MOST_PIECES) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of each part of a matrix that shares nothing with the rest. Small parts are merged."""
    height, width = matrix.shape
    starts = np.concatenate([matrix.indptr, np.full(width, matrix.nnz)])
    graph = sparse.csr_array((np.ones(matrix.nnz), matrix.indices + height, starts), shape=(height + width,) * 2)
    count, labels = connected_components(graph, directed=False)
    sizes = np.bincount(labels[:height], minlength=count)
    enough = max(_FEWEST_ROWS, height // most)
    large = sizes >= enough
    small_part = (np.cumsum(sizes * ~large) - sizes * ~large) // enough
    part_of = np.where(large, small_part.max() + np.cumsum(large), small_part)[labels]
    order = np.argsort(part_of, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1)
    return [(group[group < height], group[group >= height] - height) for group in groups]


@dataclass(frozen=True)
class Evaluation:
    """A piece solved at one point. Anywhere else, its cost is at least `cost_usd + slope_usd @ (x - point)`."""

    point: Floats
    cost_usd: float
    slope_usd: Floats
    shortfall: float  # The most by which a demand gave way, relative to its size.
    duals: Floats  # Of the piece's rows that are priced.
    solution: Any  # HiGHS's own copy; most are never read.


class Piece:
    def __init__(self, y: int, operation: Operation, rows: np.ndarray, columns: np.ndarray, priced: slice) -> None:
        self.y = y
        self.columns = columns
        part = operation.keep(rows, columns)
        constant = part.upper.shape[1] - 1
        used = np.union1d(np.union1d(part.upper.indices, part.right_side.indices), [constant])
        self.links = used[:-1]  # The investment columns that it depends on.
        row_scale = 1 / power_of_two(row_maxima(part.matrix))
        costs = np.abs(part.cost[(part.cost != 0) & ~part.penalised])
        self._usd = float(power_of_two(np.median(costs) / 64)) if len(costs) else 1.0
        self._part = part = replace(
            part,
            matrix=sparse.csr_array(sparse.diags_array(row_scale) @ part.matrix),
            right_side=sparse.csr_array(sparse.diags_array(row_scale) @ part.right_side[:, used]),
            upper=part.upper[:, used],
            cost=part.cost / self._usd,
            from_columns=None,
        )
        self._priced = np.flatnonzero((priced.start <= part.block_row) & (part.block_row < priced.stop))
        self.priced_rows = part.block_row[self._priced] - priced.start
        self._price_scale = row_scale[self._priced] * self._usd
        self._penalised = np.flatnonzero(part.penalised)
        self._penalised_rows = part.matrix[:, self._penalised].tocsc().indices
        self._transposed = [sparse.csr_array(matrix.T) for matrix in (part.matrix, part.right_side, part.upper)]
        self._highs: Highs | None = None
        self._loaded = part.at(np.ones(len(used)))
        self.last: Evaluation | None = None

    @property
    def size(self) -> int:
        return int(self._part.matrix.nnz)

    def raise_penalty(self, factor: float) -> None:
        self._part.cost[self._penalised] *= factor
        if self._highs is not None and len(self._penalised):
            costs = self._part.cost[self._penalised]
            self._highs.call("changeColsCost", len(costs), self._penalised.astype(np.int32), costs)
            self.last = None

    def evaluate(self, x: Floats, control: Control) -> Evaluation | None:
        """None if stopped."""
        point = x[self.links]
        if self.last is not None and np.array_equal(point, self.last.point):
            return self.last
        highs = self._load(point, control)
        ending = highs.run(control)
        if ending is Ending.STOPPED:
            return None
        if ending is Ending.INFEASIBLE:
            raise SolverError("a year has no solution even with its demands relaxed: one is missing from DEMANDS")
        solution = highs.native.getSolution()
        duals = np.array(solution.row_dual, float)
        matrix, right_side, upper = self._transposed
        slope = right_side @ duals + upper @ np.minimum(self._part.cost - matrix @ duals, 0)
        shortfall = 0.0
        if len(self._penalised):
            slack = np.array(solution.col_value)[self._penalised]
            shortfall = float(np.max(slack / np.maximum(np.abs(self._loaded.row_lower[self._penalised_rows]), 1)))
        prices = duals[self._priced] * self._price_scale
        self.last = Evaluation(point, highs.value * self._usd, slope[:-1] * self._usd, shortfall, prices, solution)
        return self.last

    def _load(self, point: Floats, control: Control) -> Highs:
        old, new = self._loaded, self._part.at(np.append(point, 1)).relaxed()
        self._loaded = new
        if self._highs is None:
            self._highs = Highs(new, **OPTIONS)
            if len(new.row_lower) > _INTERRUPTIBLE_ROWS:
                self._highs.obey(control)
            return self._highs
        columns, rows = np.flatnonzero(new.upper != old.upper), np.flatnonzero(new.row_lower != old.row_lower)
        self._highs.set_bounds(columns, new.lower[columns], new.upper[columns])
        self._highs.set_row_bounds(rows, new.row_lower[rows], new.row_upper[rows])
        return self._highs


OPTIONS: dict[str, Any] = {}
