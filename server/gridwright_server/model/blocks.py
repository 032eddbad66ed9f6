"""The two kinds of block that topics write their equations into: investment, and one year's operation."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.base.var import VarData
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression, SumExpression

from gridwright_server.model._pyomo import OnDemandVar
from gridwright_server.model.fleets import Fleet, Group
from gridwright_server.model.hourly import Hourly, Rows, Series, Term, pick
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import Area, Floats, System

Expression = Any  # Pyomo has no type annotations.
Equation = list[tuple[tuple[Any, ...], Rows]]  # Its rows by slice, for each key.
Capacity = list[tuple[Floats | float, Expression]]  # Investment variables, each with a coefficient by slice.

# Every investment variable has finite bounds. One that only repeats what the rows imply is this many times wider,
# since a bound that could be reached would take a part of their price.
ROOM = 2


def weighted_sum(weights: Iterable[float], variables: Iterable[Expression]) -> Expression:
    """The same as sum(weight * variable), several times faster."""
    pairs = zip(weights, variables, strict=True)
    return LinearExpression([pair[1] if pair[0] == 1 else MonomialTermExpression(pair) for pair in pairs])


def total(terms: Iterable[Expression]) -> Expression:
    """The same as sum(terms), and an expression even if there are none."""
    return SumExpression(list(terms))


def constraint(block: Any, *index: Any) -> Callable[[Callable[..., Expression]], Any]:
    """Pyomo's `@block.Constraint(*index)`, with a type. The rule's name becomes the constraint's."""
    decorator: Callable[[Callable[..., Expression]], Any] = block.Constraint(*index)
    return decorator


def in_each_slice(year: "Year", keys: Iterable[Any], name: str = "") -> Callable[[Callable[..., Rows]], None]:
    """Like `constraint`, for a rule that gives one key's rows for all slices at once. They stay arrays."""

    def add(rule: Callable[..., Rows]) -> None:
        year.add_equation(name or rule.__name__, [(key, rule(*key)) for key in map(_as_tuple, keys)])

    return add


def _as_tuple(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


@dataclass(frozen=True, eq=False)
class SliceSum:
    """`stand_in` takes the place of sum(weights x amount) over `slices` in Pyomo, until the compiler writes it out."""

    stand_in: Expression
    amount: Hourly
    slices: np.ndarray
    weights: Floats


class Investment:
    """All that is decided across years: capacities, lines, and the rules on them."""

    def __init__(self, block: Any, system: System, stocks: Stocks, fleets: list[list[Fleet]], integer: bool) -> None:
        self.block = block
        self.system = system
        self.stocks = stocks
        self.fleets = fleets  # By year.
        self.integer = integer
        self.whole_number = pyo.NonNegativeIntegers if integer else pyo.NonNegativeReals
        self.costs: list[Expression] = []

    def add_cost(self, y: int, usd_per_unit: float, variable: Expression) -> None:
        """Add to the cost of one calendar year of model year `y`."""
        self.costs.append(float(self.system.present_value[y] * usd_per_unit) * variable)


class Year:
    """One year's operation. It reads the investment block's variables, and no other year's."""

    def __init__(self, block: Any, investment: Investment, y: int, in_pyomo: bool = False) -> None:
        """With `in_pyomo`, all is written out in the block. Otherwise what goes by slice is left to the compiler."""
        self.block = block
        self._in_pyomo = in_pyomo
        self.investment = investment
        self.system = system = investment.system
        self.y = y
        self.number = system.years[y]
        self.fleets = {fleet.name: fleet for fleet in investment.fleets[y]}
        self.slices = block.slices = pyo.RangeSet(0, len(system.slices) - 1)
        self.hourly_keys: dict[str, list[Any]] = {}  # The keys of each hourly variable.
        self.equations: dict[str, Equation] = {}  # Those by slice that are not written out.
        self.sums: list[SliceSum] = []
        self._limits: dict[str, Equation] = {}
        self.costs: list[Expression] = []
        self.supply: dict[str, list[Hourly]] = {zone: [] for zone in system.country_of}
        # Topics share these. Each is by fleet.
        self.output_by_fuel: dict[str, list[Hourly]] = {}
        self.output: dict[str, Hourly] = {}
        self.reserve: dict[str, Hourly] = {}
        self.online_mw: dict[str, Hourly] = {}
        self.starts: dict[str, Hourly] = {}
        self.stops: dict[str, Hourly] = {}
        # And these, by the two ends of a corridor or of an external link.
        self.flow: dict[tuple[str, str], Hourly] = {}
        self.imports: dict[tuple[str, str], Hourly] = {}
        self.exports: dict[tuple[str, str], Hourly] = {}
        self._season_slices = [np.flatnonzero(system.season_of == q) for q in range(len(system.seasons))]
        self._energies: dict[int, tuple[Hourly, list[Expression]]] = {}  # Holding each keeps its id from being reused.

    def hourly(self, name: str, keys: Iterable[Any], within: Any = pyo.NonNegativeReals) -> dict[Any, Hourly]:
        """Add a variable with one value for each key and slice."""
        keys = self.hourly_keys[name] = list(keys)
        if not keys:
            return {}
        starts, count = [_as_tuple(key) for key in keys], len(self.system.slices)
        if self._in_pyomo:
            index = dict.fromkeys((*start, t) for start in starts for t in range(count))
            variable = pyo.Var(pyo.SetOf(index), within=within)
        else:
            variable = OnDemandVar(starts, count, within)
        self.block.add_component(name, variable)
        series = [Series(variable, name, start, position) for position, start in enumerate(starts)]
        return {key: Hourly(count, (Term(1.0, each),)) for key, each in zip(keys, series, strict=True)}

    def each_slice(self, amount: Expression) -> Hourly:
        """A number, an array by slice or a capacity as an hourly expression, which an array can multiply."""
        return Hourly.of(amount, len(self.system.slices))

    def add_equation(self, name: str, equation: Equation) -> None:
        if not all(isinstance(rows, Rows) for _, rows in equation):
            raise TypeError(f"{name} must compare hourly expressions. For one row at a time, use `constraint`")
        if self._in_pyomo:
            written = {(*key, t): rows.in_pyomo(t) for key, rows in equation for t in rows.slices.tolist()}
            self.block.add_component(name, pyo.Constraint(list(written), rule=lambda _, *index: written[index]))
        else:
            self.block.add_component(name, pyo.Constraint(pyo.Any))  # It holds the name, and its place in the order.
            self.equations[name] = equation

    def limit(
        self,
        name: str,
        key: Hashable,
        variables: list[Hourly],
        capacity: Capacity,
        constant: Floats | float = 0,
        active: np.ndarray | bool = True,
    ) -> None:
        """Add the constraint `name`: in each slice, sum(variables) <= constant + sum(coefficient * capacity).

        Unlike `in_each_slice`, it adds one key at a time, and from any topic. A solver that has fixed the
        capacities takes such rows as bounds.
        """
        most = sum((share * self.each_slice(size) for share, size in capacity), self.each_slice(constant))
        rows = sum(variables, self.each_slice(0)) <= most
        self._limits.setdefault(name, []).append((_as_tuple(key), rows if active is True else rows.where(active)))

    def finish(self) -> None:
        """Called once all topics have added their part."""
        for name, equation in self._limits.items():
            self.add_equation(name, equation)

    def add_supply(self, zone: str, variables: Hourly, share: float = 1) -> None:
        """Add a term to a zone's balance; a negative share takes power out."""
        self.supply[zone].append(variables if share == 1 else share * variables)

    def add_cost(self, usd_per_unit: float, amount: Expression) -> None:
        """Add to the cost of one calendar year."""
        if usd_per_unit:
            self.costs.append(float(self.system.present_value[self.y] * usd_per_unit) * amount)

    def sum_of(self, weights: Floats, amount: Hourly, slices: np.ndarray | None = None) -> Expression:
        """The sum of weight x amount over all slices, or over some, for a cost or a Pyomo constraint."""
        slices = np.arange(len(self.system.slices)) if slices is None else slices
        if self._in_pyomo or not isinstance(amount, Hourly):  # A list of Pyomo expressions will do too.
            parts = [amount[t] for t in slices.tolist()]
            if all(isinstance(part, VarData) for part in parts):
                return weighted_sum(weights[slices].tolist(), parts)
            return total(weight * part for weight, part in zip(weights[slices].tolist(), parts, strict=True))
        self.sums.append(SliceSum(stand_in := VarData(), amount, slices, weights[slices]))
        return LinearExpression([stand_in, float(np.sum(self.sums[-1].weights * pick(amount.constant, slices)))])

    def season_energy_mwh(self, variables: Hourly) -> list[Expression]:
        """The hour-weighted sum of a variable, by season."""
        if id(variables) not in self._energies:
            sums = [self.sum_of(self.system.hours, variables, slices) for slices in self._season_slices]
            self._energies[id(variables)] = variables, sums
        return self._energies[id(variables)][1]

    def energy_mwh(self, variables: Hourly) -> Expression:
        """The hour-weighted sum of a variable over the year."""
        return total(self.season_energy_mwh(variables)) if self._in_pyomo else self.sum_of(self.system.hours, variables)

    def capacity_mw(self, group: Group | Fleet) -> Expression:
        """The capacity of a group, or of a fleet of one group."""
        if isinstance(group, Fleet):
            (group,) = group.groups
        block = self.investment.block
        return (block.vCap if len(group.plants) == 1 else block.vGroupCap)[group.name, self.number]

    def fleets_in(self, zones: Area | Sequence[str]) -> list[Fleet]:
        names = set(zones.zones if isinstance(zones, Area) else zones)
        return [fleet for fleet in self.fleets.values() if fleet.zone in names]
