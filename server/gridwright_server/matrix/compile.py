"""Turns a Pyomo block into a sparse matrix.

Pyomo's own compiler needs the whole model in memory and every limit written out as rows. This one takes a block
at a time, takes limits as arrays, and reads a sum that several rows share only once. It uses up the block:
each variable's value is overwritten with the number of its column, which is the fastest way to look that up.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr, relational_expr
from pyomo.repn import generate_standard_repn
from scipy import sparse

from gridwright_server.model.blocks import Expression, Limit
from gridwright_server.model.topics import MAY_GIVE_WAY, PRICED_BY_SLICE
from gridwright_server.solvers.program import Floats, Program

_LONG_SUM = 48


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

    def __init__(self, block: Any, shared: "Compiler | None" = None) -> None:
        self._block = block
        self._width: int = shared._width if shared else 0
        self._first_own = self._width
        self._is_year = shared is not None
        self._bounds: list[np.ndarray] = list(shared._bounds) if shared else [np.zeros((0, 3))]
        self._columns: dict[str, slice] = {}
        self._long_sums: dict[int, tuple[Expression, list[int], list[float], float]] = {}
        for variable in block.component_objects(pyo.Var):
            self._add_variable(variable)

    def compile(self, costs: list[Expression], limits: dict[str, list[Limit]]) -> Block:
        pieces = {c.local_name: self._constraint_rows(c) for c in self._block.component_objects(pyo.Constraint)}
        pieces |= {name: self._limit_rows(each) for name, each in limits.items()}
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
        cost = np.bincount(np.array(columns, int), values, self._width).astype(float)
        lower, upper, integer = np.concatenate(self._bounds).T.copy()
        row_upper = np.where(is_equality, row_lower, np.inf)
        program = Program(matrix, row_lower, row_upper, cost, lower, upper, integer > 0, offset)
        filled = [name for name, each in rows.items() if each.stop > each.start]
        demand_keys = {name: self._keys(name, limits) for name in filled if name in MAY_GIVE_WAY}
        priced_keys = {name: self._keys(name, limits) for name in filled if self._is_priced(name, limits)}
        return Block(program, self._first_own, self._columns, rows, demand_keys, priced_keys)

    def _keys(self, name: str, limits: dict[str, list[Limit]]) -> list[Any]:
        if name not in limits:
            return list(self._block.component(name))
        starts = [limit.key if isinstance(limit.key, tuple) else (limit.key,) for limit in limits[name]]
        slices = [np.flatnonzero(limit.active).tolist() for limit in limits[name]]
        return [(*start, t) for start, active in zip(starts, slices, strict=True) for t in active]

    def _is_priced(self, name: str, limits: dict[str, list[Limit]]) -> bool:
        if name in PRICED_BY_SLICE or not self._is_year:
            return True
        key = 0 if name in limits else next(iter(self._block.component(name)))
        return not isinstance(key[-1] if isinstance(key, tuple) else key, int)  # In a year, a number is a slice.

    def _add_variable(self, variable: Any) -> None:
        items, start = list(variable._data.values()), self._width
        self._columns[variable.local_name] = slice(start, start + len(items))
        self._width += len(items)
        # Most variables have only their domain's bounds, and asking each for its own is slow.
        alike = all(v._lb is None and v._ub is None and not v._fixed and v._domain is items[0]._domain for v in items)
        bounds = np.array([_bounds_of(item) for item in (items[:1] if alike else items)], float).reshape(-1, 3)
        self._bounds.append(np.broadcast_to(bounds, (len(items), 3)))
        for column, item in enumerate(items, start):
            item._value, item._fixed = column, False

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
        arrays = (np.array(values, float), np.array(columns, np.int32), np.array(starts, np.int32))
        matrix = sparse.csr_array(arrays, shape=(len(right_sides), self._width))
        return matrix, np.array(right_sides, float), np.array(equalities, bool)

    def _limit_rows(self, limits: list[Limit]) -> tuple[Any, np.ndarray, np.ndarray]:
        """capacity - variables >= -constant."""
        columns, values, widths, right_sides = [], [], [], []
        for limit in limits:
            t = np.flatnonzero(limit.active)
            row_columns = [variables[0]._value + t for variables in limit.variables]
            row_columns += [np.full(len(t), variable._value) for _, variable in limit.capacity]
            row_values = [np.full(len(t), -1.0)] * len(limit.variables) + [share[t] for share, _ in limit.capacity]
            columns.append(np.column_stack(row_columns).ravel())
            values.append(np.column_stack(row_values).ravel())
            widths.append(np.full(len(t), len(row_columns)))
            right_sides.append(-limit.constant[t])
        starts = np.concatenate([[0], *widths]).cumsum()
        arrays = (np.concatenate(values), np.concatenate(columns).astype(np.int32), starts.astype(np.int32))
        matrix = sparse.csr_array(arrays, shape=(len(starts) - 1, self._width))
        return matrix, np.concatenate(right_sides).astype(float), np.zeros(len(starts) - 1, bool)

    def _collect(self, term: Expression, factor: float, columns: list[int], values: list[float]) -> float:
        """Append the variables of factor x term, and return its constant."""
        kind = term.__class__
        if kind is VarData:
            columns.append(term._value)
            values.append(factor)
            return 0.0
        if kind in native_numeric_types:
            return factor * float(term)
        if kind is numeric_expr.LinearExpression:
            return self._collect_sum(term, factor, columns, values)
        if kind is numeric_expr.SumExpression:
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

    def _collect_sum(self, term: Expression, factor: float, columns: list[int], values: list[float]) -> float:
        known = self._long_sums.get(id(term))
        if known is None:
            own_columns: list[int] = []
            own_values: list[float] = []
            constant = 0.0
            for each in term.args:
                if each.__class__ is VarData:
                    own_columns.append(each._value)
                    own_values.append(1.0)
                elif each.__class__ is numeric_expr.MonomialTermExpression:
                    value, variable = each.args
                    own_columns.append(variable._value)
                    own_values.append(value if value.__class__ is float else pyo.value(value))
                else:
                    constant += pyo.value(each)
            known = (term, own_columns, own_values, constant)  # Holding the term keeps its id from being reused.
            if len(own_columns) >= _LONG_SUM:
                self._long_sums[id(term)] = known
        columns += known[1]
        values += known[2] if factor == 1 else [factor * value for value in known[2]]
        return factor * known[3]


def _bounds_of(variable: Any) -> tuple[float, float, bool]:
    lower, upper = (variable.value, variable.value) if variable.fixed else variable.bounds
    return -np.inf if lower is None else lower, np.inf if upper is None else upper, variable.is_integer()
