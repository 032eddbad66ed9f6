"""Linear expressions with a value in every slice, held as arrays: `output - output.previous <= 0.1 * capacity`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core.base.var import VarData
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression
from pyomo.core.expr.numvalue import NumericValue
from pyomo.repn import generate_standard_repn

from gridwright_server.model.system import Floats

Expression = Any  # Pyomo has no type annotations.
BySlice = Floats | float


class Series(NamedTuple):
    """One key of an hourly variable."""

    variable: Any
    name: str
    key: tuple[Any, ...]
    position: int  # Among the variable's keys.


class Term(NamedTuple):
    share: BySlice
    variable: Series | Expression  # A Pyomo variable, such as a capacity, is the same in every slice.
    reads: np.ndarray | None = None  # For each slice, the slice of the series that it reads. None is its own.


class Hourly:
    """Adds to its like, to numbers, to arrays by slice and to Pyomo expressions. `x[t]` is slice t in Pyomo."""

    __slots__ = ("constant", "count", "terms")
    __array_ufunc__ = None  # So that `array * hourly` comes here, and is not taken an element at a time.

    def __init__(self, count: int, terms: tuple[Term, ...] = (), constant: BySlice = 0.0) -> None:
        self.count, self.terms, self.constant = count, terms, constant

    @staticmethod
    def of(amount: Any, count: int) -> "Hourly":
        if isinstance(amount, Hourly):
            return amount
        if isinstance(amount, VarData):
            return Hourly(count, (Term(1.0, amount),))
        if not isinstance(amount, NumericValue):
            return Hourly(count, (), _by_slice(amount, count))
        parts = generate_standard_repn(amount, quadratic=False)
        if not parts.is_linear():
            raise ValueError(f"{amount} is not linear")
        return Hourly(count, tuple(map(Term, map(float, parts.linear_coefs), parts.linear_vars)), float(parts.constant))

    def at(self, slices: np.ndarray) -> "Hourly":
        """In slice t, the value that this has in `slices[t]`."""
        if slices.shape != (self.count,) or slices.min() < 0 or slices.max() >= self.count:
            raise ValueError(f"expected {self.count} slices, each from 0 to {self.count - 1}")
        terms = (
            Term(pick(share, slices), variable, slices if reads is None else reads[slices])
            for share, variable, reads in self.terms
        )
        return Hourly(self.count, tuple(terms), pick(self.constant, slices))

    @property
    def previous(self) -> "Hourly":
        """The value one slice earlier. The first slice reads the last, so leave it out with `where`."""
        return self.at(np.arange(-1, self.count - 1) % self.count)

    def summed_since(self, first: np.ndarray) -> "Hourly":
        """In slice t, the sum over the slices from `first[t]` to t. None comes before the first."""
        slices = np.arange(self.count, dtype=np.int32)
        if (first > slices).any():
            raise ValueError("a window cannot begin after its own slice")
        first = np.maximum(first, 0)
        lags = range(int((slices - first).max()) + 1)
        parts = [(slices - lag >= first) * self.at(np.maximum(slices - lag, 0)) for lag in lags]
        return sum(parts, Hourly(self.count))

    def __add__(self, other: Any) -> "Hourly":
        other = Hourly.of(other, self.count)
        return Hourly(self.count, self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: ArrayLike) -> "Hourly":
        by = _by_slice(factor, self.count)
        terms = tuple([Term(_product(by, share), variable, reads) for share, variable, reads in self.terms])
        return Hourly(self.count, terms, _product(by, self.constant))

    def __radd__(self, other: Any) -> "Hourly":
        return self.__add__(other)

    def __rmul__(self, factor: ArrayLike) -> "Hourly":
        return self * factor

    def __neg__(self) -> "Hourly":
        return self * -1.0

    def __sub__(self, other: Any) -> "Hourly":
        return self + -Hourly.of(other, self.count)

    def __rsub__(self, other: Any) -> "Hourly":
        return Hourly.of(other, self.count) - self

    def __le__(self, other: Any) -> "Rows":
        return Rows(self, "<=", Hourly.of(other, self.count))

    def __ge__(self, other: Any) -> "Rows":
        return Rows(self, ">=", Hourly.of(other, self.count))

    def __eq__(self, other: Any) -> "Rows":  # type: ignore[override]
        return Rows(self, "==", Hourly.of(other, self.count))

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Expression]:
        return (self[t] for t in range(self.count))

    def __getitem__(self, index: int | slice) -> Expression:
        t = range(self.count)[index]
        if isinstance(t, range):
            return [self[each] for each in t]
        parts = []
        for shares, variable, reads in self.terms:
            share = float(pick(shares, t))
            if not share and reads is not None:  # Outside a window.
                continue
            if isinstance(variable, Series):
                variable = variable.variable[*variable.key, t if reads is None else int(reads[t])]
            parts.append(variable if share == 1 else MonomialTermExpression((share, variable)))
        constant = float(pick(self.constant, t))
        if constant or not parts:
            parts.append(constant)
        return parts[0] if len(parts) == 1 else LinearExpression(parts)


@dataclass(frozen=True, eq=False)
class Rows:
    """A comparison of two hourly expressions: one row for each slice that is `active`."""

    left: Hourly
    sense: Literal["<=", ">=", "=="]
    right: Hourly
    active: np.ndarray | bool = True

    def where(self, active: ArrayLike) -> "Rows":
        """Only in the slices that are true."""
        mask = np.asarray(active)
        if mask.dtype != bool or mask.shape not in ((), (self.left.count,)):
            raise ValueError(f"expected true or false for each of {self.left.count} slices")
        return replace(self, active=mask & self.active)

    @property
    def slices(self) -> np.ndarray:
        every = np.arange(self.left.count)
        return every if self.active is True else every[np.broadcast_to(self.active, every.shape)]

    def in_pyomo(self, t: int) -> Expression:
        left, right = self.left[t], self.right[t]
        if isinstance(left, float) and isinstance(right, float):  # Pyomo takes no plain True or False.
            left = LinearExpression([left])
        if self.sense == "==":
            return left == right
        return left <= right if self.sense == "<=" else left >= right

    def __bool__(self) -> bool:
        raise TypeError("rows are neither true nor false. Write `a <= x <= b` as two equations")


def pick(values: BySlice, slices: Any) -> Any:
    return values[slices] if isinstance(values, np.ndarray) else values


def _by_slice(amount: Any, count: int) -> BySlice:
    if isinstance(amount, int | float):
        return float(amount)
    if isinstance(amount, Hourly | NumericValue) or (values := np.asarray(amount)).dtype == object:
        raise TypeError("expected numbers. To multiply a Pyomo variable by an array, use `year.each_slice(variable)`")
    if values.shape not in ((), (count,)):
        raise ValueError(f"expected one number, or one for each of {count} slices, but got {values.size}")
    return values.astype(float, copy=False) if values.ndim else float(values)


def _product(factor: BySlice, values: BySlice) -> BySlice:
    """With no new array where the usual 0 or 1 makes that needless."""
    if isinstance(values, float) and values in (0, 1):
        return factor if values else 0.0
    return factor * values
