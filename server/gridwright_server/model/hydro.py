"""Water that is held back: in a pond within a day, or in a reservoir from season to season."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright.dataset import Plant
from gridwright_server.model.blocks import Expression, Year, constraint, in_each_slice, total
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Hourly, Rows
from gridwright_server.model.requirements import Requirement
from gridwright_server.model.system import System
from gridwright_server.model.topic import Topic


def add_ponds(year: Year) -> None:
    """level = the previous level + step x (inflow - output - spill), and each day ends as it began.

    In a chronology each day also ends empty, so that the level does not jump at midnight.
    """
    system, count = year.system, year.system.hours_per_day
    fleets = {name: fleet for name, fleet in year.fleets.items() if fleet.plant.pondage_hours}
    level, spill = year.hourly("vPondLevel", fleets), year.hourly("vPondSpill", fleets)
    may_hold = np.arange(len(system.slices)) % count != count - 1 if system.chronological else 1.0
    for name, fleet in fleets.items():
        room = fleet.plant.pondage_hours * may_hold
        year.limit("ePondCapacity", name, [level[name]], [(room, year.capacity_mw(fleet))])
        year.add_cost(system.economics.curtailment_usd_per_mwh, year.energy_mwh(spill[name]))

    @in_each_slice(year, fleets)
    def ePondBalance(name: str) -> Rows:
        inflow_mw = year.each_slice(year.capacity_mw(fleets[name])) * fleets[name].groups[0].resource
        gain_mwh = (inflow_mw - spill[name] - year.output[name]) * system.step_hours
        return level[name] - level[name].at(system.previous_in_day) - gain_mwh == 0


def add_reservoirs(year: Year) -> None:
    """A season uses at most its inflow and what the last one left. The first follows the last."""
    system, block, seasons = year.system, year.block, year.system.seasons
    reservoirs = {name: fleet.plant.reservoir for name, fleet in year.fleets.items() if fleet.plant.reservoir}
    releasing = {name: each.min_release_share for name, each in reservoirs.items() if any(each.min_release_share)}
    bypass = year.hourly("vBypass", releasing)  # Water let through without passing the turbines.
    carried = block.vReservoirLevel = pyo.Var(list(reservoirs), seasons, within=pyo.NonNegativeReals)
    # It is carried in MW for the mean season's hours, so that it is of the size of the other variables.
    hours = float(system.season_hours.mean())

    @constraint(block, list(reservoirs), seasons)
    def eReservoirBalance(_: Any, name: str, season: str) -> Expression:
        q, fleet = seasons.index(season), year.fleets[name]
        uses = year.output_by_fuel[name] + ([bypass[name]] if name in bypass else [])
        used_mwh = total(year.season_energy_mwh(variables)[q] for variables in uses)
        inflow_mwh = float(system.availability(fleet.plant, year.y)[q] * system.season_hours[q]) * year.capacity_mw(
            fleet
        )
        return used_mwh + hours * carried[name, season] <= inflow_mwh + hours * carried[name, seasons[q - 1]]

    @constraint(block, list(reservoirs), seasons)
    def eReservoirVolume(_: Any, name: str, season: str) -> Expression:
        fleet = year.fleets[name]
        return hours * carried[name, season] <= _volume_hours(fleet.plant) * year.capacity_mw(fleet)

    @in_each_slice(year, releasing)
    def eMinRelease(name: str) -> Rows:
        share = np.array(releasing[name])[system.season_of]
        floor_mw: Hourly = share * year.each_slice(year.capacity_mw(year.fleets[name]))
        return (year.output[name] + bypass[name] >= floor_mw).where(share != 0)


def _volume_hours(plant: Plant) -> float:
    """The reservoir grows with the capacity that is built."""
    return plant.reservoir.volume_mwh / plant.capacity_mw if plant.reservoir and plant.capacity_mw else 0.0


def _water_traits(system: System, plant: Plant, y: int) -> Hashable:
    return plant.pondage_hours, plant.reservoir and (_volume_hours(plant), plant.reservoir.min_release_share)


TOPIC = Topic(
    year=(add_ponds, add_reservoirs),
    pooling=Pooling(agree_on=_water_traits, same_limits=lambda _, plant: plant.pondage_hours > 0),
    may_give_way={"eMinRelease": Requirement("minimum release of", "{}", "MW", of_fleet=True)},
)
