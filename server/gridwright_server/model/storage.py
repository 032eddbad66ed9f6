"""Batteries and pumped hydro: their sizes and their limits. `storage_levels.py` ties the slices together."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from gridwright.dataset import Plant
from gridwright_server.model.blocks import Capacity, Expression, Investment, Year, constraint, in_each_slice
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Hourly, Rows
from gridwright_server.model.ramps import binding_ramp
from gridwright_server.model.requirements import SIZE_WEIGHT, Requirement
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.storage_levels import Store, add_levels
from gridwright_server.model.system import System
from gridwright_server.model.topic import Topic


def add_storage_sizing(investment: Investment) -> None:
    if investment.stocks.is_fixed:
        return
    block, years = investment.block, investment.system.years
    hours = {plant.name: plant.storage.duration_hours for plant in investment.system.dataset.plants if plant.storage}

    @constraint(block, [plant for plant in hours if hours[plant] is None], years)
    def eStorageCapMinConstraint(_: Any, plant: str, year: int) -> Expression:
        return block.vCapStor[plant, year] >= block.vCap[plant, year]

    @constraint(block, [plant for plant in hours if hours[plant] is not None], years)
    def eStorageFixedDuration(_: Any, plant: str, year: int) -> Expression:
        return block.vCapStor[plant, year] == hours[plant] * block.vCap[plant, year]


def add_storage(year: Year) -> None:
    sizes = year.investment.block
    storages = {name: fleet.plant.storage for name, fleet in year.fleets.items() if fleet.plant.storage}
    charge, level = year.hourly("vStorInj", storages), year.hourly("vStorage", storages)
    stores = {}
    for name, storage in storages.items():
        fleet = year.fleets[name]
        energy: tuple[float, Expression] = (1, sizes.vCapStor[name, year.number])
        if storage.duration_hours is not None and not year.investment.stocks.is_fixed:
            energy = (storage.duration_hours, year.capacity_mw(fleet))
        stores[name] = Store(storage, charge[name], year.output[name], level[name], *energy)
        year.add_supply(fleet.zone, charge[name], -1)
        year.limit("eSOCUpperBound", name, [level[name]], [energy])
        year.limit("eChargeCapacityLimit", name, [charge[name]], [(1, year.capacity_mw(fleet))])
        if couplings := [pv for pv in (storage.pv_coupling, *storage.more_pv_couplings) if pv]:
            profiles = year.system.profiles
            solar: Capacity = [
                (profiles[pv.profile], sizes.vCap[pv.plant, year.number]) for pv in couplings if pv.plant
            ]
            year.limit("eChargeLimitWithPVProfile", name, [charge[name]], solar)
    add_levels(year, stores)
    _add_charge_ramps(year, stores, charge)

    @in_each_slice(year, [name for name in stores if name in year.reserve])
    def eSOCSupportsReserve(store: str) -> Rows:
        return year.reserve[store] <= level[store]


def _add_charge_ramps(year: Year, stores: dict[str, Store], charge: dict[str, Hourly]) -> None:
    """A change in charging <= the ramp rate x capacity. As in EPM, this does not cross midnight."""
    system = year.system
    ramps = {
        name: ramp for name, store in stores.items() if (ramp := binding_ramp(system, store.storage.charge_ramp, 1))
    }
    hours = np.array(system.ramp_hours)
    capacity_mw = {name: year.each_slice(year.capacity_mw(year.fleets[name])) for name in ramps}

    @in_each_slice(year, ramps)
    def eChargeRampUpLimit(store: str) -> Rows:
        most_mw = capacity_mw[store] * ramps[store].up_share_per_hour * hours
        return (charge[store] - charge[store].previous <= most_mw).where(~system.starts_day)

    @in_each_slice(year, ramps)
    def eChargeRampDownLimit(store: str) -> Rows:
        most_mw = capacity_mw[store] * ramps[store].down_share_per_hour * hours
        return (charge[store].previous - charge[store] <= most_mw).where(~system.starts_day)


def _store_traits(system: System, plant: Plant, y: int) -> Hashable:
    storage = plant.storage
    return storage and (
        storage.duration_hours,
        storage.efficiency,
        storage.initial_charge_share,
        storage.charge_ramp,
        storage.cycle,
        storage.standing_loss_share_per_hour,
    )


def _is_sized_apart(plant: Plant, stocks: Stocks) -> bool:
    """A store's size is a second decision, unless a duration ties it to power. A given plan need not keep to that."""
    if (storage := plant.storage) is None:
        return False
    return bool(storage.duration_hours is None or stocks.is_fixed or storage.pv_coupling or storage.more_pv_couplings)


TOPIC = Topic(
    investment=(add_storage_sizing,),
    year=(add_storage,),
    pooling=Pooling(
        agree_on=_store_traits, same_limits=lambda _, plant: plant.storage is not None, alone=_is_sized_apart
    ),
    may_give_way={
        "eStorageCapMinConstraint": Requirement("one hour of storage at", "{}", "MWh", SIZE_WEIGHT),
        "eStorageFixedDuration": Requirement("storage duration of", "{}", "MWh", SIZE_WEIGHT),
        "eStorageRefill": Requirement("final charge, after standing losses, of", "{}", "MWh", 10, of_fleet=True),
    },
    priced_by_slice=("eChargeLimitWithPVProfile",),
)
