"""The two kinds of block that topics write their equations into: investment, and one year's operation."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression, SumExpression

from gridwright_server.model._pyomo import members
from gridwright_server.model.fleets import Fleet, Group
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import Area, Floats, System

Expression = Any  # Pyomo has no type annotations.
Hourly = list[Expression]  # One variable or expression for each slice.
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


@dataclass(frozen=True)
class Limit:
    """In each slice that is `active`: the sum of `variables` <= `constant` + the sum of `capacity`."""

    key: Hashable
    variables: list[Hourly]
    capacity: list[tuple[Floats, Expression]]
    constant: Floats
    active: np.ndarray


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

    def __init__(self, block: Any, investment: Investment, y: int) -> None:
        self.block = block
        self.investment = investment
        self.system = system = investment.system
        self.y = y
        self.number = system.years[y]
        self.fleets = {fleet.name: fleet for fleet in investment.fleets[y]}
        self.slices = block.slices = pyo.RangeSet(0, len(system.slices) - 1)
        self.hourly_keys: dict[str, list[Any]] = {}  # The keys of each hourly variable.
        self.limits: dict[str, list[Limit]] = {}
        self.costs: list[Expression] = []
        self.supply: dict[str, list[tuple[float, Hourly]]] = {zone: [] for zone in system.country_of}
        # Topics share these. Each is by fleet.
        self.output_by_fuel: dict[str, list[Hourly]] = {}
        self.output: dict[str, Hourly] = {}
        self.reserve: dict[str, Hourly] = {}
        self.online_mw: dict[str, Hourly] = {}
        # And these, by the two ends of a corridor or of an external link.
        self.flow: dict[tuple[str, str], Hourly] = {}
        self.imports: dict[tuple[str, str], Hourly] = {}
        self.exports: dict[tuple[str, str], Hourly] = {}
        self._season_slices = [np.flatnonzero(system.season_of == q).tolist() for q in range(len(system.seasons))]
        self._season_hours = [system.hours[slices].tolist() for slices in self._season_slices]
        self._energies: dict[int, list[Expression]] = {}

    def hourly(self, name: str, keys: Iterable[Any], within: Any = pyo.NonNegativeReals) -> dict[Any, Hourly]:
        """Add a variable with one value for each key and slice."""
        keys = self.hourly_keys[name] = list(keys)
        if not keys:
            return {}
        # The same as Var(keys, slices) and its values(), in a third of the time.
        ends = [(t,) for t in self.system.slices]
        index = {start + end: None for start in (k if isinstance(k, tuple) else (k,) for k in keys) for end in ends}
        variable = pyo.Var(pyo.SetOf(index), within=within)
        self.block.add_component(name, variable)
        values, count = members(variable), len(ends)
        return {key: values[index * count : (index + 1) * count] for index, key in enumerate(keys)}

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

        Most rows of the model have this form. They stay arrays until someone asks for the Pyomo model, and a
        solver that has fixed the capacities takes them as bounds.
        """
        shape = len(self.system.slices)
        terms = [(np.broadcast_to(share, shape), variable) for share, variable in capacity]
        limit = Limit(key, variables, terms, np.broadcast_to(constant, shape), np.broadcast_to(active, shape))
        self.limits.setdefault(name, []).append(limit)

    def add_supply(self, zone: str, variables: Hourly, share: float = 1) -> None:
        """Add a term to a zone's balance; a negative share takes power out."""
        self.supply[zone].append((share, variables))

    def add_cost(self, usd_per_unit: float, amount: Expression) -> None:
        """Add to the cost of one calendar year."""
        if usd_per_unit:
            self.costs.append(float(self.system.present_value[self.y] * usd_per_unit) * amount)

    def season_energy_mwh(self, variables: Hourly) -> list[Expression]:
        """The hour-weighted sum of a variable, by season."""
        if id(variables[0]) not in self._energies:
            self._energies[id(variables[0])] = [
                weighted_sum(hours, [variables[t] for t in slices])
                for hours, slices in zip(self._season_hours, self._season_slices, strict=True)
            ]
        return self._energies[id(variables[0])]

    def energy_mwh(self, variables: Hourly) -> Expression:
        """The hour-weighted sum of a variable over the year."""
        return total(self.season_energy_mwh(variables))

    def capacity_mw(self, group: Group | Fleet) -> Expression:
        """The capacity of a group, or of a fleet of one group."""
        if isinstance(group, Fleet):
            (group,) = group.groups
        block = self.investment.block
        return (block.vCap if len(group.plants) == 1 else block.vGroupCap)[group.name, self.number]

    def fleets_in(self, zones: Area | Sequence[str]) -> list[Fleet]:
        names = set(zones.zones if isinstance(zones, Area) else zones)
        return [fleet for fleet in self.fleets.values() if fleet.zone in names]
