"""Batteries and pumped hydro."""

from collections.abc import Hashable
from typing import Any

from gridwright.dataset import Plant, Storage
from gridwright_server.model.blocks import Expression, Hourly, Investment, Year, constraint, weighted_sum
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.ramps import binding_ramp
from gridwright_server.model.requirements import SIZE_WEIGHT, Requirement
from gridwright_server.model.stocks import Stocks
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
    stores = {name: fleet.plant.storage for name, fleet in year.fleets.items() if fleet.plant.storage}
    charge, level = year.hourly("vStorInj", stores), year.hourly("vStorage", stores)
    for name, storage in stores.items():
        fleet = year.fleets[name]
        year.add_supply(fleet.zone, charge[name], -1)
        year.limit("eSOCUpperBound", name, [level[name]], [_energy_capacity(year, name, storage)])
        year.limit("eChargeCapacityLimit", name, [charge[name]], [(1, year.capacity_mw(fleet))])
        if couplings := [pv for pv in (storage.pv_coupling, *storage.more_pv_couplings) if pv]:
            capacity = year.investment.block.vCap
            solar: Any = [
                (year.system.profiles[pv.profile], capacity[pv.plant, year.number]) for pv in couplings if pv.plant
            ]
            year.limit("eChargeLimitWithPVProfile", name, [charge[name]], solar)
    _add_state_of_charge(year, stores, charge, level)
    _add_charge_ramps(year, stores, charge)

    @constraint(year.block, [name for name in stores if name in year.reserve], year.slices)
    def eSOCSupportsReserve(_: Any, store: str, t: int) -> Expression:
        return year.reserve[store][t] <= level[store][t]


def _energy_capacity(year: Year, name: str, storage: Storage) -> tuple[float, Expression]:
    """As a coefficient and a variable."""
    if storage.duration_hours is None or year.investment.stocks.is_fixed:
        return 1, year.investment.block.vCapStor[name, year.number]
    return storage.duration_hours, year.capacity_mw(year.fleets[name])


def _add_state_of_charge(
    year: Year, stores: dict[str, Storage], charge: dict[str, Hourly], level: dict[str, Hourly]
) -> None:
    """level = the previous level + efficiency x charge - output."""
    system, block = year.system, year.block
    day_starts = [t for t in system.slices if system.starts_day(t)]
    chronological = list(stores) if system.chronological else []

    def balance(store: str, t: int, *levels: tuple[int, Expression]) -> Expression:
        outputs = [(1, variables[t]) for variables in year.output_by_fuel[store]]
        return weighted_sum(*zip(*levels, *outputs, (-stores[store].efficiency, charge[store][t]), strict=True)) == 0

    def carried_on(store: str, t: int) -> Expression:
        return balance(store, t, (1, level[store][t]), (-1, level[store][t - 1]))

    def anchored(store: str, t: int) -> Expression:
        hours, capacity = _energy_capacity(year, store, stores[store])
        return level[store][t] == stores[store].initial_charge_share * hours * capacity

    @constraint(block, list(stores), [t for t in system.slices if not system.starts_day(t)])
    def eStorageHourTransition(_: Any, store: str, t: int) -> Expression:
        return carried_on(store, t)

    @constraint(block, [] if system.chronological else list(stores), day_starts)
    def eStateOfChargeInitRep(_: Any, store: str, t: int) -> Expression:
        return balance(store, t, (1, level[store][t]))

    @constraint(block, chronological, day_starts[1:])
    def eStorageDayWrap(_: Any, store: str, t: int) -> Expression:
        return carried_on(store, t)

    @constraint(block, chronological)
    def eStorageSOCInitDispatch(_: Any, store: str) -> Expression:
        return anchored(store, 0)

    @constraint(block, chronological)
    def eStorageSOCFinalDispatch(_: Any, store: str) -> Expression:
        return anchored(store, system.slices[-1])

    @constraint(block, chronological)
    def eStorageFirstHourDispatch(_: Any, store: str) -> Expression:
        return balance(store, 0)  # The anchor sets this hour's level, so output would otherwise come from nothing.


def _add_charge_ramps(year: Year, stores: dict[str, Storage], charge: dict[str, Hourly]) -> None:
    """A change in charging <= the ramp rate x capacity. As in EPM, this does not cross midnight."""
    ramps = {
        name: ramp for name, storage in stores.items() if (ramp := binding_ramp(year.system, storage.charge_ramp, 1))
    }
    steps = [t for t in year.system.slices if not year.system.starts_day(t)]

    @constraint(year.block, list(ramps), steps)
    def eChargeRampUpLimit(_: Any, store: str, t: int) -> Expression:
        most_mw = ramps[store].up_share_per_hour * year.capacity_mw(year.fleets[store])
        return charge[store][t] - charge[store][t - 1] <= most_mw

    @constraint(year.block, list(ramps), steps)
    def eChargeRampDownLimit(_: Any, store: str, t: int) -> Expression:
        most_mw = ramps[store].down_share_per_hour * year.capacity_mw(year.fleets[store])
        return charge[store][t - 1] - charge[store][t] <= most_mw


def _store_traits(system: System, plant: Plant, y: int) -> Hashable:
    storage = plant.storage
    return storage and (storage.duration_hours, storage.efficiency, storage.initial_charge_share, storage.charge_ramp)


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
    },
    priced_by_slice=("eChargeLimitWithPVProfile",),
)
