"""A linear program as arrays, and what solving one gives."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]


_CHECKED = 5e-7  # A few times the solvers' own tolerance, and within the audit's.


class SolverError(RuntimeError):
    """A solver failed, or answered something that cannot be trusted."""


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x + offset, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    matrix: Any  # A SciPy array of compressed rows.
    row_lower: Floats
    row_upper: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    integer: np.ndarray
    offset: float = 0.0

    def value(self, x: Floats) -> float:
        return float(self.cost @ x + self.offset)

    def is_solved_by(self, x: Floats, reduced_costs: Floats) -> bool:
        """A check on what a solver calls optimal: the rows hold, and no column without a bound could lower the cost."""
        activity = self.matrix @ x
        excess = np.maximum(self.row_lower - activity, activity - self.row_upper) / np.maximum(np.abs(activity), 1)
        is_right = ((reduced_costs >= -_CHECKED) | (self.upper < np.inf)) & (
            (reduced_costs <= _CHECKED) | (self.lower > -np.inf)
        )
        doubtful = np.flatnonzero(~is_right | np.isnan(reduced_costs))
        gain = np.abs(reduced_costs[doubtful]) / np.maximum(np.abs(self.cost[doubtful]), 1)
        return bool(excess.max(initial=0) <= _CHECKED and gain.max(initial=0) <= _CHECKED)

    def proven_by(self, x: Floats, duals: Floats, reduced_costs: Floats) -> float:
        """The bound that duals prove, less the offset, worked out here and not taken on a solver's word."""
        best = np.where(reduced_costs > 0, self.lower, self.upper)
        best = np.where((np.abs(reduced_costs) > 1e-9) & np.isfinite(best), best, x)
        sides = np.where(duals >= 0, self.row_lower, self.row_upper)
        return float(duals @ np.where(np.isfinite(sides), sides, self.matrix @ x) + reduced_costs @ best)

    def rows_of_integers(self) -> np.ndarray:
        """The rows that have no continuous column."""
        return np.flatnonzero(abs(self.matrix) @ ~self.integer == 0)

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer))

    def with_integers_at(self, x: Floats) -> "Program":
        """The linear program that is left once the integers are chosen."""
        whole = np.round(x)
        lower, upper = np.where(self.integer, whole, self.lower), np.where(self.integer, whole, self.upper)
        return replace(self.relaxed(), lower=lower, upper=upper)

    def part(self, rows: np.ndarray, columns: np.ndarray) -> "Program":
        """Some rows and columns, with no regard for the others."""
        return Program(
            self.matrix[rows][:, columns],
            self.row_lower[rows],
            self.row_upper[rows],
            self.cost[columns],
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
        )

    def shifted(self, activity: Floats) -> "Program":
        """With room made in each row for a fixed `activity`."""
        return replace(self, row_lower=self.row_lower - activity, row_upper=self.row_upper - activity)

    def with_scaled_rows(self, sizes: Floats | None = None) -> tuple["Program", Floats]:
        """With each row's size, by default its largest coefficient, near 1. Also the factor for each row."""
        scale = 1 / power_of_two(row_maxima(self.matrix) if sizes is None else sizes)
        matrix = sparse.csr_array(sparse.diags_array(scale) @ self.matrix)
        return replace(self, matrix=matrix, row_lower=self.row_lower * scale, row_upper=self.row_upper * scale), scale

    def with_columns(self, matrix: Any, cost: Floats) -> "Program":
        """With more continuous columns, each from 0 up."""
        count = len(cost)
        return replace(
            self,
            matrix=sparse.hstack([self.matrix, matrix], format="csr"),
            cost=np.concatenate([self.cost, cost]),
            lower=np.concatenate([self.lower, np.zeros(count)]),
            upper=np.concatenate([self.upper, np.full(count, np.inf)]),
            integer=np.concatenate([self.integer, np.zeros(count, bool)]),
        )

    def with_rows(self, matrix: Any, lower: Floats, upper: Floats) -> "Program":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, matrix], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )


class Ending(Enum):
    FINISHED = auto()  # The search ran to its end, with a solution.
    STOPPED = auto()  # Cancelled or out of time, perhaps with a solution.
    INFEASIBLE = auto()


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    x: Floats | None = None
    duals: Floats | None = None
    bound: float = -np.inf


def settle(program: Program, may_use: np.ndarray) -> Program:
    """Fix each column that is the last undecided one of an equality that it `may_use`. Such a row has no dual."""
    lower, upper = program.lower.copy(), program.upper.copy()
    while True:
        fixed = lower == upper
        free = sparse.csr_array(program.matrix @ sparse.diags_array(1.0 * ~fixed))
        free.eliminate_zeros()
        rows = np.flatnonzero((np.diff(free.indptr) == 1) & (program.row_lower == program.row_upper) & may_use)
        columns, coefficients = free.indices[free.indptr[rows]], free.data[free.indptr[rows]]
        values = (program.row_lower - program.matrix @ np.where(fixed, lower, 0))[rows] / coefficients
        allowed = np.clip(values, lower[columns], upper[columns])
        fits = (np.abs(values - allowed) <= 1e-9 * (1 + np.abs(values))) & ~program.integer[columns]
        if not fits.any():
            return replace(program, lower=lower, upper=upper)
        lower[columns[fits]] = upper[columns[fits]] = allowed[fits]


def row_maxima(matrix: Any) -> Floats:
    """The largest coefficient of each row, and 1 for an empty row."""
    largest = np.ones(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    largest[filled] = np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[:-1][filled])
    return largest


def row_extremes(matrix: Any, by_column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the least and the greatest number of its columns, where -1 is none."""
    least, greatest = np.full((2, matrix.shape[0]), -1)
    filled = np.diff(matrix.indptr) > 0
    starts, numbers = matrix.indptr[:-1][filled], by_column[matrix.indices]
    greatest[filled] = np.maximum.reduceat(numbers, starts)
    least[filled] = np.minimum.reduceat(np.where(numbers < 0, np.iinfo(numbers.dtype).max, numbers), starts)
    return np.minimum(least, greatest), greatest


def power_of_two(value: Any) -> Any:
    """Scaling by one changes no digit."""
    return 2.0 ** np.round(np.log2(value))


def money_unit(cost_usd: Floats) -> float:
    """The unit in which a typical cost is about 64, which suits a solver's tolerances."""
    sizes = np.abs(cost_usd[cost_usd != 0])
    return float(power_of_two(np.median(sizes) / 64)) if len(sizes) else 1.0


def relative_gap(cost: float, bound: float) -> float:
    return max(cost - bound, 0.0) / max(abs(cost), 1.0) if np.isfinite(cost) else np.inf
