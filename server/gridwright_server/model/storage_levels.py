"""A store's level from slice to slice: level = what is left of the previous + step x (efficiency x charge - output)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright.dataset import Storage, StorageCycle
from gridwright_server.model.blocks import Expression, Year, constraint, in_each_slice
from gridwright_server.model.hourly import Hourly, Rows
from gridwright_server.model.system import Floats


@dataclass(frozen=True)
class Store:
    """One fleet's variables. Its energy capacity is `mwh_per_unit` x `size`."""

    storage: Storage
    charge: Hourly
    output: Hourly
    level: Hourly
    mwh_per_unit: float
    size: Expression

    def left_after(self, hours: Any) -> Any:
        """The share of the stored energy that standing losses leave, after a number of hours or an array of them."""
        return (1 - self.storage.standing_loss_share_per_hour) ** hours

    def unexplained_mwh(self, hours: Floats) -> Hourly:
        """The level, less what the slice itself adds to it. That much must be left from before."""
        return self.level - hours * self.storage.efficiency * self.charge + hours * self.output

    def balance(self, hours: Floats, before: Hourly) -> Rows:
        left: Floats = self.left_after(hours)
        return self.unexplained_mwh(hours) - before * left == 0


def add_levels(year: Year, stores: dict[str, Store]) -> None:
    system, steps = year.system, np.array(year.system.step_hours)

    @in_each_slice(year, stores)
    def eStorageHourTransition(name: str) -> Rows:
        return stores[name].balance(steps, stores[name].level.previous).where(~system.starts_day)

    if system.chronological:
        _add_chronology(year, stores)
        return

    @in_each_slice(year, [name for name, store in stores.items() if store.storage.cycle is None])
    def eStateOfChargeInitRep(name: str) -> Rows:
        return (stores[name].unexplained_mwh(steps) == 0).where(system.starts_day)

    # A day that the calendar lacks has nothing to carry energy to.
    is_left_out = ~np.isin(np.arange(len(steps)) // system.hours_per_day, system.dataset.timeline.day_order)

    @in_each_slice(year, [name for name, store in stores.items() if store.storage.cycle])
    def eStorageDayCycle(name: str) -> Rows:
        store = stores[name]
        is_closed = is_left_out | (store.storage.cycle is StorageCycle.DAY)
        return store.balance(steps, store.level.at(system.previous_in_day)).where(system.starts_day & is_closed)

    _add_calendar(year, {name: store for name, store in stores.items() if store.storage.cycle is StorageCycle.YEAR})


def _add_chronology(year: Year, stores: dict[str, Store]) -> None:
    system, block = year.system, year.block
    leaky = [name for name, store in stores.items() if store.storage.standing_loss_share_per_hour]

    def anchored(store: Store, t: int) -> Expression:
        return store.level[t] == store.storage.initial_charge_share * store.mwh_per_unit * store.size

    @in_each_slice(year, stores)
    def eStorageDayWrap(name: str) -> Rows:
        rows = stores[name].balance(np.array(system.step_hours), stores[name].level.previous)
        return rows.where(system.starts_day & system.follows_previous)

    @constraint(block, list(stores))
    def eStorageSOCInitDispatch(_: Any, name: str) -> Expression:
        return anchored(stores[name], 0)

    @constraint(block, [name for name in stores if name not in leaky])
    def eStorageSOCFinalDispatch(_: Any, name: str) -> Expression:
        return anchored(stores[name], -1)

    @constraint(block, leaky)
    def eStorageRefill(_: Any, name: str) -> Expression:
        return anchored(stores[name], -1)  # The same, but a store that leaks may be unable to meet it.

    @constraint(block, list(stores))
    def eStorageFirstHourDispatch(_: Any, name: str) -> Expression:
        # The anchor sets this hour's level, so output would otherwise come from nothing.
        store = stores[name]
        return (store.output - store.storage.efficiency * store.charge)[0] == 0


def _add_calendar(year: Year, stores: dict[str, Store]) -> None:
    """Carry energy through the ordered days of the year, and back to the first.

    A representative day runs alike on all of its dates, but from different levels. The hourly level is that of its
    emptiest date, and each date has an extra on top, which only leaks. So all dates stay within bounds if the hourly
    level is not below 0, and it and the largest extra fit the store.
    """
    system, block, order = year.system, year.block, year.system.dataset.timeline.day_order
    names, days, dates, count = list(stores), sorted(set(order)), range(len(order)), system.hours_per_day
    elapsed_hours = np.cumsum(system.step_hours[:count]).tolist()
    start = block.vStorageDayStart = pyo.Var(names, days, within=pyo.NonNegativeReals)
    extra = block.vStorageExtra = pyo.Var(names, dates, within=pyo.NonNegativeReals)
    most_extra = block.vStorageMostExtra = pyo.Var(names, days, within=pyo.NonNegativeReals)

    gaps_mwh = {name: store.unexplained_mwh(np.array(system.step_hours)) for name, store in stores.items()}

    @constraint(block, names, [day * count for day in days])
    def eStorageDayStart(_: Any, name: str, t: int) -> Expression:
        return gaps_mwh[name][t] - stores[name].left_after(system.step_hours[t]) * start[name, t // count] == 0

    @constraint(block, names, dates)
    def eStorageCalendar(_: Any, name: str, date: int) -> Expression:
        store, following = stores[name], (date + 1) % len(order)
        end_mwh = store.level[(order[date] + 1) * count - 1] + store.left_after(elapsed_hours[-1]) * extra[name, date]
        return start[name, order[following]] + extra[name, following] == end_mwh

    @constraint(block, names, dates)
    def eStorageFullestDate(_: Any, name: str, date: int) -> Expression:
        return extra[name, date] <= most_extra[name, order[date]]

    @constraint(block, names, [day * count + hour for day in days for hour in range(count)])
    def eStorageCalendarBound(_: Any, name: str, t: int) -> Expression:
        store, left = stores[name], stores[name].left_after(elapsed_hours[t % count])
        return store.level[t] + left * most_extra[name, t // count] <= store.mwh_per_unit * store.size
