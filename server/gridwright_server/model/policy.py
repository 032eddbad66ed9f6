"""Caps and targets: CO2, fuel, phase-outs, renewable share and capital."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import pyomo.core as pyo

from gridwright.dataset import FuelUse, Plant
from gridwright_server.model.blocks import Expression, Investment, Year, constraint, total
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.requirements import Requirement
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import Area, System
from gridwright_server.model.topic import Topic


def _yearly(year: Year, zones: Sequence[str], per_mwh: Callable[[Plant, FuelUse], float]) -> Expression:
    """The sum over some zones' plants and fuels of a year's energy x a rate."""
    return total(
        rate * year.energy_mwh(variables)
        for fleet in year.fleets_in(zones)
        for use, variables in zip(fleet.plant.fuels, year.output_by_fuel[fleet.name], strict=True)
        if (rate := float(per_mwh(fleet.plant, use)))
    )


def add_policy(year: Year) -> None:
    _add_co2_caps(year, "eEmissionsCountry", "vYearlyCO2backstop", year.system.countries)
    _add_co2_caps(year, "eTotalEmissionsConstraint", "vYearlySysCO2backstop", [year.system.whole])
    _add_fuel_limits(year)
    _add_phase_outs(year)
    _add_renewable_share(year)


def _add_co2_caps(year: Year, equation: str, variable: str, candidates: list[Area]) -> None:
    """emissions - backstop <= the cap."""
    areas = {area.name or "system": area for area in candidates if year.number in area.co2_cap_t}
    backstop_t = pyo.Var(list(areas), within=pyo.NonNegativeReals)
    year.block.add_component(variable, backstop_t)
    for name in areas:
        year.add_cost(year.system.economics.co2_backstop_usd_per_t, backstop_t[name])

    def cap(_: Any, name: str) -> Expression:
        emissions_t = _yearly(year, areas[name].zones, lambda _, use: year.system.co2_t_per_mwh(use))
        return emissions_t - backstop_t[name] <= areas[name].co2_cap_t[year.number]

    year.block.add_component(equation, pyo.Constraint(list(areas), rule=cap))


def _add_fuel_limits(year: Year) -> None:
    """fuel burnt <= the country's limit."""
    zones = {area.name: area.zones for area in year.system.countries}
    limits_mmbtu = {
        (country.name, limit.fuel): limit.max_mmbtu[year.number]
        for country in year.system.dataset.countries
        for limit in country.fuel_limits
        if year.number in limit.max_mmbtu
    }

    @constraint(year.block, list(limits_mmbtu))
    def eFuelLimit(_: Any, country: str, fuel: str) -> Expression:
        burnt_mmbtu = _yearly(year, zones[country], lambda _, use: use.heat_rate_mmbtu_per_mwh * (use.fuel == fuel))
        return burnt_mmbtu <= limits_mmbtu[country, fuel]


def _add_phase_outs(year: Year) -> None:
    """energy from one technology and fuel <= the zone's limit."""
    limits_mwh = {
        (zone.name, limit.technology, limit.fuel): limit.max_mwh[year.number]
        for zone in year.system.dataset.zones
        for limit in zone.generation_limits
        if year.number in limit.max_mwh
    }

    @constraint(year.block, list(limits_mwh))
    def eMaxGenerationByFuel(_: Any, zone: str, technology: str, fuel: str) -> Expression:
        energy_mwh = _yearly(year, [zone], lambda plant, use: (plant.technology, use.fuel) == (technology, fuel))
        return energy_mwh <= limits_mwh[zone, technology, fuel]


def _add_renewable_share(year: Year) -> None:
    """renewable energy >= the share x the country's demand."""
    system = year.system
    share = system.dataset.policy.min_renewable_share.get(year.number, 0)
    areas = {area.name: area for area in system.countries if share}

    @constraint(year.block, list(areas))
    def eMinGenRE(_: Any, country: str) -> Expression:
        demand_mwh = float(system.area_demand_mw(areas[country], year.y) @ system.hours)
        return _yearly(year, areas[country].zones, lambda plant, _: plant.renewable) >= share * demand_mwh


def add_capital_budget(investment: Investment) -> None:
    """The present value of the annuities on new plants' capacity <= the budget."""
    system, block = investment.system, investment.block
    budget_usd = system.dataset.policy.capital_budget_usd
    if budget_usd is None or investment.stocks.is_fixed:
        return
    spent_usd = total(
        float(system.present_value[y] * system.capital_recovery(stock.plant.life_years) * stock.plant.capex_usd_per_mw)
        * block.vCap[plant, year]
        for plant, stock in investment.stocks.parts[Part.POWER].items()
        if stock.is_new
        for y, year in enumerate(system.years)
    )
    block.eCapitalConstraint = pyo.Constraint(expr=spent_usd <= budget_usd)


def _policy_traits(system: System, plant: Plant, y: int) -> Hashable:
    counts_as_renewable = plant.renewable and system.years[y] in system.dataset.policy.min_renewable_share
    is_phased_out = any(limit.technology == plant.technology for limit in system.zones[plant.zone].generation_limits)
    return counts_as_renewable, is_phased_out and plant.technology


TOPIC = Topic(
    investment=(add_capital_budget,),
    year=(add_policy,),
    pooling=Pooling(agree_on=_policy_traits),
    may_give_way={
        "eMinGenRE": Requirement("renewable share of", "{}", "MWh"),
        "eCapitalConstraint": Requirement("capital budget of", "the system", "USD", weight=1e-3),
    },
)
