"""Capacity over the years: building, retiring, and what both cost."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright_server.model.blocks import ROOM, Expression, Investment, constraint, total
from gridwright_server.model.requirements import SIZE_WEIGHT, Requirement
from gridwright_server.model.stocks import Part, Stock
from gridwright_server.model.topic import Topic

# For each part of a plant: EPM's variables for capacity, builds and retirements, and its three equations.
NAMES = {
    Part.POWER: ("vCap", "vBuild", "vRetire", "eInitialCapacity", "eCapacityEvolutionExist", "eCapacityEvolutionNew"),
    Part.STORE: ("vCapStor", "vBuildStor", "vRetireStor", "eCapStorInitial", "eCapStorExist", "eCapStorNew"),
    Part.FIELD: ("vCapTherm", "vBuildTherm", "vRetireTherm", "eCapThermInitial", "eCapThermExist", "eCapThermNew"),
}


def add_capacity(investment: Investment) -> None:
    for part in Part:
        _add_stocks(investment, part)
    _add_groups(investment)
    if investment.integer and not investment.stocks.is_fixed:
        _add_whole_units(investment)


def _add_stocks(investment: Investment, part: Part) -> None:
    """capacity[y] = capacity[y - 1] + built[y] - retired[y], where only existing plants retire."""
    block, years, stocks = investment.block, investment.system.years, investment.stocks.parts[part]
    capacity, built, retired = variables = [pyo.Var(list(stocks), years, within=pyo.NonNegativeReals) for _ in range(3)]
    first, existing, new = equations = [pyo.Constraint(pyo.Any) for _ in range(3)]
    for name, component in zip(NAMES[part], variables + equations, strict=True):
        block.add_component(name, component)
    for plant, stock in stocks.items():
        before: Any = stock.initial
        most_retired = ROOM * max(stock.initial, float(stock.highest.max()))
        for y, year in enumerate(years):
            key = (plant, year)
            capacity[key].bounds = (float(stock.lowest[y]), float(stock.highest[y]))
            if investment.stocks.is_fixed:
                change = float(stock.highest[y] - (stock.highest[y - 1] if y else stock.initial))
                built[key].bounds, retired[key].bounds = (max(change, 0),) * 2, (max(-change, 0),) * 2
            else:
                built[key].ub = float(stock.most_built[y])
                retired[key].ub = 0 if stock.is_new or stock.most_built[y] else most_retired
                equation = first if y == 0 else new if stock.is_new else existing
                equation[key] = capacity[key] == before + built[key] - retired[key]
                before = capacity[key]
        _add_costs(investment, stock, [capacity[plant, year] for year in years], [built[plant, year] for year in years])


def _add_costs(investment: Investment, stock: Stock, capacity: list[Expression], built: list[Expression]) -> None:
    """Each unit pays the annuity of its build year's price, in that year and all later ones."""
    system = investment.system
    annuity_usd = stock.capex_usd * system.capital_recovery(stock.plant.life_years)
    remaining = np.cumsum(system.present_value[::-1])[::-1] / system.present_value
    for y in range(len(system.years)):
        investment.add_cost(y, stock.fixed_om_usd, capacity[y])
        if stock.is_new:
            investment.add_cost(y, annuity_usd[y] * remaining[y], built[y])


def _add_groups(investment: Investment) -> None:
    """A group of pooled plants has the sum of their capacities."""
    block, years = investment.block, investment.system.years
    members = {
        (group.name, year): [block.vCap[plant.name, year] for plant in group.plants]
        for year, fleets in zip(years, investment.fleets, strict=True)
        for fleet in fleets
        for group in fleet.groups
        if len(group.plants) > 1
    }
    bounds = {
        key: (sum(each.lb for each in plants), sum(each.ub for each in plants)) for key, plants in members.items()
    }
    block.vGroupCap = pyo.Var(list(members), bounds=bounds)

    @constraint(block, list(members))
    def eGroupCapacity(_: Any, group: str, year: int) -> Expression:
        return block.vGroupCap[group, year] == total(members[group, year])


def _add_whole_units(investment: Investment) -> None:
    """New plants are built, and existing ones retire up to their retirement year, in whole units."""
    block, years, plants = investment.block, investment.system.years, investment.system.plants
    sized = [stock for stock in investment.stocks.parts[Part.POWER].values() if stock.plant.unit_size_mw]
    building = [(s.plant.name, year) for s in sized if s.is_new for year in years]
    retiring = [(s.plant.name, year) for s in sized for year in years if year <= (s.plant.retirement_year or 0)]

    def unit_count(_: Any, plant: str, year: int) -> tuple[int, float]:
        stock = investment.stocks.parts[Part.POWER][plant]
        most_mw = stock.highest.max() if stock.is_new else stock.plant.capacity_mw
        return 0, float(np.ceil(most_mw / (stock.plant.unit_size_mw or 1)))

    block.vBuiltCapVar = pyo.Var(building, within=pyo.NonNegativeIntegers, bounds=unit_count)
    block.vRetireCapVar = pyo.Var(retiring, within=pyo.NonNegativeIntegers, bounds=unit_count)

    @constraint(block, building)
    def eBuiltCap(_: Any, plant: str, year: int) -> Expression:
        return plants[plant].unit_size_mw * block.vBuiltCapVar[plant, year] == block.vBuild[plant, year]

    @constraint(block, retiring)
    def eRetireCap(_: Any, plant: str, year: int) -> Expression:
        return plants[plant].unit_size_mw * block.vRetireCapVar[plant, year] == block.vRetire[plant, year]


TOPIC = Topic(
    investment=(add_capacity,),
    may_give_way={
        "eBuiltCap": Requirement("building in whole units at", "{}", "MW", SIZE_WEIGHT),
        "eRetireCap": Requirement("retiring in whole units at", "{}", "MW", SIZE_WEIGHT),
    },
)
