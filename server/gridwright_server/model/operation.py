"""What plants can produce, and what producing it costs."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from gridwright.dataset import Plant, PlantKind
from gridwright_server.model.blocks import Expression, Year, constraint, in_each_slice, total
from gridwright_server.model.fleets import Fleet, Pooling
from gridwright_server.model.hourly import Rows
from gridwright_server.model.requirements import Requirement
from gridwright_server.model.system import Floats, System
from gridwright_server.model.topic import Topic


def add_output(year: Year) -> None:
    """The output and reserve variables, which the other topics build on."""
    system, fleets = year.system, year.fleets
    output = year.hourly("vPwrOut", [(name, use.fuel) for name, fleet in fleets.items() for use in fleet.plant.fuels])
    year.reserve = year.hourly("vSpinningReserve", [name for name, fleet in fleets.items() if fleet.holds_reserve])
    for name, fleet in fleets.items():
        plant = fleet.plant
        by_fuel = year.output_by_fuel[name] = [output[name, use.fuel] for use in plant.fuels]
        year.output[name] = sum(by_fuel[1:], by_fuel[0])
        for use, variables in zip(plant.fuels, by_fuel, strict=True):
            year.add_supply(fleet.zone, variables)
            usd_per_mwh = plant.variable_om_usd_per_mwh + system.fuel_usd_per_mwh(plant, use, year.y)
            usd_per_mwh += system.co2_t_per_mwh(use) * system.carbon_price_usd_per_t[year.y]
            year.add_cost(usd_per_mwh, year.energy_mwh(variables))


def add_operating_limits(year: Year) -> None:
    for fleet in year.fleets.values():
        _add_envelope(year, fleet)
        if fleet.plant.kind is not PlantKind.DISPATCHABLE:
            _add_profile(year, fleet)
    _add_seasonal_availability(year)
    _add_minimum_output(year)


def _add_envelope(year: Year, fleet: Fleet) -> None:
    """output + reserve <= (1 + overload) x capacity."""
    variables = year.output_by_fuel[fleet.name] + ([year.reserve[fleet.name]] if fleet.holds_reserve else [])
    capacity: Any = [(group.joint_limit, year.capacity_mw(group)) for group in fleet.groups]
    active: Any = True
    if fleet.plant.kind is not PlantKind.DISPATCHABLE:  # Elsewhere, its two separate limits say it all.
        active = np.any([g.output_limit + g.reserve_limit > g.joint_limit for g in fleet.groups], axis=0)
    year.limit("eJointResCap", fleet.name, variables, capacity, active=active)


def _add_profile(year: Year, fleet: Fleet) -> None:
    """output + curtailment = profile x availability x capacity. Curtailment is the slack of this limit."""
    outputs = year.output_by_fuel[fleet.name]
    year.limit("eVREProfile", fleet.name, outputs, [(g.output_limit, year.capacity_mw(g)) for g in fleet.groups])
    if fleet.plant.pondage_hours:  # Its limit is the turbines', and it pays for what it spills.
        return
    usd_per_mwh = year.system.economics.curtailment_usd_per_mwh
    for group in fleet.groups:
        year.add_cost(usd_per_mwh * float(group.resource @ year.system.hours), year.capacity_mw(group))
    for variables in outputs:
        year.add_cost(-usd_per_mwh, year.energy_mwh(variables))


def _add_seasonal_availability(year: Year) -> None:
    """A season's energy <= availability x capacity x the season's hours."""
    system = year.system
    most_mwh_per_mw = {}
    for name, fleet in year.fleets.items():
        # Several groups pool only where their profiles already see to it. A reservoir has a balance of its own.
        if len(fleet.groups) == 1 and not fleet.plant.reservoir:
            allowed = system.season_hours * system.availability(fleet.plant, year.y)
            reachable = np.bincount(system.season_of, system.hours * _sustained_output(system, fleet))
            for q in np.flatnonzero(allowed < reachable * (1 - 1e-12)):
                most_mwh_per_mw[name, system.seasons[q]] = float(allowed[q])

    @constraint(year.block, list(most_mwh_per_mw))
    def eMaxCF(_: Any, fleet: str, season: str) -> Expression:
        q = system.seasons.index(season)
        energy_mwh = total(year.season_energy_mwh(variables)[q] for variables in year.output_by_fuel[fleet])
        return energy_mwh <= most_mwh_per_mw[fleet, season] * year.capacity_mw(year.fleets[fleet])


def _sustained_output(system: System, fleet: Fleet) -> Floats:
    """A pond gives no more than flows in, unless uneven weights count the same water more often in some hours."""
    (group,) = fleet.groups
    if fleet.plant.pondage_hours and np.ptp(system.repeats.reshape(-1, system.hours_per_day), axis=1).max() == 0:
        return group.resource
    return group.output_limit


def _add_minimum_output(year: Year) -> None:
    """output >= the minimum share x capacity."""

    @in_each_slice(year, [name for name, fleet in year.fleets.items() if fleet.plant.min_output_share])
    def eMinGen(name: str) -> Rows:
        fleet = year.fleets[name]
        return year.output[name] >= fleet.plant.min_output_share * year.each_slice(year.capacity_mw(fleet))


def _running_traits(system: System, plant: Plant, y: int) -> Hashable:
    fuels = tuple((use.fuel, use.heat_rate_mmbtu_per_mwh) for use in plant.fuels)
    return plant.zone, plant.kind, fuels, plant.variable_om_usd_per_mwh, plant.min_output_share


def _has_more_than_hourly_limits(system: System, plant: Plant) -> bool:
    """A profile that stays within 1 already keeps to the seasonal availability."""
    is_dispatchable = plant.kind is PlantKind.DISPATCHABLE
    return bool(is_dispatchable or plant.min_output_share or system.profiles[plant.profile].max() > 1)


TOPIC = Topic(
    year=(add_output, add_operating_limits),
    pooling=Pooling(agree_on=_running_traits, same_limits=_has_more_than_hourly_limits),
    may_give_way={"eMinGen": Requirement("minimum output of", "{}", "MW", of_fleet=True)},
)
