"""Turns a Pyomo block into a sparse matrix.

Pyomo's own compiler needs the whole model in memory and every row written out. This one takes a block at a time,
and takes rows and sums by slice as arrays. It uses up the block:
each variable's value is overwritten with the number of its column, which is the fastest way to look that up.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr, relational_expr
from pyomo.repn import generate_standard_repn
from scipy import sparse

from gridwright_server.model._pyomo import OnDemandVar
from gridwright_server.model.blocks import Equation, Expression, SliceSum
from gridwright_server.model.hourly import Hourly, Series, pick
from gridwright_server.model.topics import MAY_GIVE_WAY, PRICED_BY_SLICE
from gridwright_server.solvers.program import Floats, Program

Entries = tuple[Any, Any, Any]  # Columns and coefficients, row after row, and how many each row has.


@dataclass(frozen=True)
class Block:
    """A compiled block. Each row is an equality, or has only a lower bound.

    A year's columns start with the investment block's, which it reads and does not own.
    """

    program: Program
    first_own: int
    columns: dict[str, slice]  # Of each variable.
    rows: dict[str, slice]  # Of each equation.
    demand_keys: dict[str, list[Any]] = field(default_factory=dict)  # The key of each row that demands something.
    priced_keys: dict[str, list[Any]] = field(default_factory=dict)  # The key of each row whose dual is wanted.

    @property
    def demand_rows(self) -> np.ndarray:
        return self._rows_of(self.demand_keys)

    @property
    def priced_rows(self) -> np.ndarray:
        return self._rows_of(self.priced_keys)

    def by_equation(self, duals: Floats) -> dict[str, Floats]:
        """The priced equations' duals, from those of all rows."""
        return {name: duals[self.rows[name]].copy() for name in self.priced_keys}

    def _rows_of(self, names: Iterable[str]) -> np.ndarray:
        ranges = [np.arange(self.rows[name].start, self.rows[name].stop) for name in names]
        return np.concatenate([np.zeros(0, int), *ranges])


class Compiler:
    """Compiles one block. A year's compiler is given the investment block's."""

    def __init__(self, block: Any, shared: "Compiler | None" = None, sums: Sequence[SliceSum] = ()) -> None:
        self._block = block
        self._width: int = shared._width if shared else 0
        self._first_own = self._width
        self._is_year = shared is not None
        self._bounds: list[np.ndarray] = list(shared._bounds) if shared else [np.zeros((0, 3))]
        self._columns: dict[str, slice] = {}
        for variable in block.component_objects(pyo.Var):
            self._add_variable(variable)
        # Each sum over slices has a column past the last, until `_matrix` puts its terms in its place.
        self._wide = self._width + len(sums)
        for column, each in enumerate(sums, self._width):
            each.stand_in._value = column
        self._sums = self._stacked([self._sum_row(each) for each in sums])

    def compile(self, costs: list[Expression], equations: dict[str, Equation]) -> Block:
        constraints = {each.local_name: each for each in self._block.component_objects(pyo.Constraint)}
        pieces = {
            name: self._array_rows(equations[name]) if name in equations else self._constraint_rows(constraint)
            for name, constraint in constraints.items()
        }
        rows, start = {}, 0
        for name, (matrix, _, _) in pieces.items():
            rows[name], start = slice(start, start + matrix.shape[0]), start + matrix.shape[0]
        matrix = sparse.vstack([piece[0] for piece in pieces.values()], format="csr")
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        row_lower, is_equality = (np.concatenate([piece[part] for piece in pieces.values()]) for part in (1, 2))
        columns: list[int] = []
        values: list[float] = []
        offset = sum(self._collect(term, 1.0, columns, values) for term in costs)
        cost = self._matrix([(columns, values, [len(columns)])]).toarray().ravel()
        lower, upper, integer = np.concatenate(self._bounds).T.copy()
        row_upper = np.where(is_equality, row_lower, np.inf)
        program = Program(matrix, row_lower, row_upper, cost, lower, upper, integer > 0, offset)
        filled = [name for name, each in rows.items() if each.stop > each.start]
        demand_keys = {name: self._keys(name, equations) for name in filled if name in MAY_GIVE_WAY}
        priced_keys = {name: self._keys(name, equations) for name in filled if self._is_priced(name, equations)}
        return Block(program, self._first_own, self._columns, rows, demand_keys, priced_keys)

    def _keys(self, name: str, equations: dict[str, Equation]) -> list[Any]:
        if name not in equations:
            return list(self._block.component(name))
        return [(*key, t) for key, rows in equations[name] for t in rows.slices.tolist()]

    def _is_priced(self, name: str, equations: dict[str, Equation]) -> bool:
        if name in PRICED_BY_SLICE or not self._is_year:
            return True
        key = 0 if name in equations else next(iter(self._block.component(name)))
        return not isinstance(key[-1] if isinstance(key, tuple) else key, int)  # In a year, a number is a slice.

    def _add_variable(self, variable: Any) -> None:
        start, count = self._width, len(variable)
        self._columns[variable.local_name] = slice(start, start + count)
        self._width += count
        if isinstance(variable, OnDemandVar):
            items, plain = variable.made(), VarData()
            plain.domain = variable.within
            bounds = np.broadcast_to(np.array(_bounds_of(plain), float), (count, 3))
            if items:
                bounds = bounds.copy()
                bounds[list(items)] = [_bounds_of(item) for item in items.values()]
        else:
            items = dict(enumerate(variable._data.values()))
            bounds = np.array([_bounds_of(item) for item in items.values()], float).reshape(-1, 3)
        self._bounds.append(bounds)
        for place, item in items.items():
            item._value, item._fixed = start + place, False

    def _constraint_rows(self, constraint: Any) -> tuple[Any, np.ndarray, np.ndarray]:
        columns: list[int] = []
        values: list[float] = []
        starts, right_sides, equalities = [0], [], []
        for row in constraint.values():
            relation = row.expr
            if isinstance(relation, relational_expr.RangedExpression):
                raise ValueError(f"{row.name} has two bounds. Write it as two constraints")
            is_equality = isinstance(relation, relational_expr.EqualityExpression)
            larger, smaller = relation.args if is_equality else relation.args[::-1]
            right_sides.append(
                -self._collect(larger, 1.0, columns, values) - self._collect(smaller, -1.0, columns, values)
            )
            starts.append(len(columns))
            equalities.append(is_equality)
        matrix = self._matrix([(columns, values, np.diff(starts))])
        return matrix, np.array(right_sides, float), np.array(equalities, bool)

    def _array_rows(self, equation: Equation) -> tuple[Any, np.ndarray, np.ndarray]:
        entries: list[Entries] = []
        right_sides, equalities = [np.zeros(0)], [np.zeros(0, bool)]
        for _, rows in equation:
            t, excess = rows.slices, rows.right - rows.left if rows.sense == "<=" else rows.left - rows.right
            columns, values = self._terms(excess, t)
            is_kept = values != 0
            entries.append((columns[is_kept], values[is_kept], is_kept.sum(axis=1)))
            right_sides.append(np.zeros(len(t)) - pick(excess.constant, t))
            equalities.append(np.full(len(t), rows.sense == "=="))
        return self._matrix(entries), np.concatenate(right_sides), np.concatenate(equalities)

    def _sum_row(self, each: SliceSum) -> Entries:
        columns, values = self._terms(each.amount, each.slices)
        return columns.ravel(), (values * each.weights[:, None]).ravel(), [columns.size]

    def _terms(self, amount: Hourly, t: np.ndarray) -> tuple[np.ndarray, Floats]:
        """Columns and coefficients, by slice and term."""
        shape = (len(t), len(amount.terms))
        columns, values = np.empty(shape, np.int32), np.empty(shape)
        for place, (share, variable, reads) in enumerate(amount.terms):
            values[:, place] = pick(share, t)
            if isinstance(variable, Series):
                first = self._columns[variable.name].start + variable.position * amount.count
                columns[:, place] = first + (t if reads is None else reads[t])
            else:
                columns[:, place] = variable._value
        return columns, values

    def _stacked(self, entries: list[Entries]) -> Any:
        columns, values, widths = (
            np.concatenate([np.zeros(0, kind), *(np.asarray(each[part], kind) for each in entries)])
            for part, kind in enumerate((np.int32, float, np.int32))
        )
        starts = np.concatenate([[0], widths]).cumsum(dtype=np.int32)
        return sparse.csr_array((values, columns, starts), shape=(len(widths), self._wide))

    def _matrix(self, entries: list[Entries]) -> Any:
        """The rows, with the terms of each sum over slices in place of its stand-in."""
        matrix = self._stacked(entries)
        while (is_stand_in := matrix.indices >= self._width).any():  # A sum may hold another.
            terms = matrix[:, self._width :] @ self._sums
            matrix.data[is_stand_in] = 0
            matrix.eliminate_zeros()
            matrix = matrix + terms
        return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], self._width))

    def _collect(self, term: Expression, factor: float, columns: list[int], values: list[float]) -> float:
        """Append the variables of factor x term, and return its constant."""
        kind = term.__class__
        if kind is VarData:
            columns.append(term._value)
            values.append(factor)
            return 0.0
        if kind in native_numeric_types:
            return factor * float(term)
        if kind is numeric_expr.LinearExpression or kind is numeric_expr.SumExpression:
            return sum(self._collect(each, factor, columns, values) for each in term.args)
        if kind is numeric_expr.NegationExpression:
            return self._collect(term.args[0], -factor, columns, values)
        if isinstance(term, numeric_expr.ProductExpression) and term.args[0].__class__ in native_numeric_types:
            return self._collect(term.args[1], factor * term.args[0], columns, values)
        general = generate_standard_repn(term, quadratic=False)
        if not general.is_linear():
            raise ValueError(f"{term} is not linear")
        columns += [variable._value for variable in general.linear_vars]
        values += [factor * value for value in general.linear_coefs]
        return factor * float(general.constant)


def _bounds_of(variable: Any) -> tuple[float, float, bool]:
    lower, upper = (variable.value, variable.value) if variable.fixed else variable.bounds
    return -np.inf if lower is None else lower, np.inf if upper is None else upper, variable.is_integer()
