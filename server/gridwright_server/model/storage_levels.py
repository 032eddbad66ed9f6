"""A store's level from slice to slice: level = what is left of the previous + step x (efficiency x charge - output)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright.dataset import Storage, StorageCycle
from gridwright_server.model.blocks import Expression, Hourly, Year, constraint, weighted_sum


@dataclass(frozen=True)
class Store:
    """One fleet's variables. Its energy capacity is `mwh_per_unit` x `size`."""

    storage: Storage
    charge: Hourly
    outputs: list[Hourly]
    level: Hourly
    mwh_per_unit: float
    size: Expression

    def left_after(self, hours: float) -> float:
        """The share of the stored energy that standing losses leave."""
        return float((1 - self.storage.standing_loss_share_per_hour) ** hours)

    def balance(self, t: int, hours: float, before: Expression | None) -> Expression:
        """With None, it starts from empty."""
        shares = [1, -hours * self.storage.efficiency, *[hours] * len(self.outputs)]
        variables = [self.level[t], self.charge[t], *[output[t] for output in self.outputs]]
        if before is not None:
            shares.append(-self.left_after(hours))
            variables.append(before)
        return weighted_sum(shares, variables) == 0


def add_levels(year: Year, stores: dict[str, Store]) -> None:
    system, steps = year.system, year.system.step_hours

    @constraint(year.block, list(stores), [t for t in system.slices if not system.starts_day(t)])
    def eStorageHourTransition(_: Any, name: str, t: int) -> Expression:
        return stores[name].balance(t, steps[t], stores[name].level[t - 1])

    if system.chronological:
        _add_chronology(year, stores)
        return
    day_starts = system.slices[:: system.hours_per_day]

    @constraint(year.block, [name for name, store in stores.items() if store.storage.cycle is None], day_starts)
    def eStateOfChargeInitRep(_: Any, name: str, t: int) -> Expression:
        return stores[name].balance(t, steps[t], None)

    # A day that the calendar lacks has nothing to carry energy to.
    in_calendar = set(system.dataset.timeline.day_order)
    closed = [
        (name, t)
        for name, store in stores.items()
        for day, t in enumerate(day_starts)
        if store.storage.cycle is StorageCycle.DAY or (store.storage.cycle and day not in in_calendar)
    ]

    @constraint(year.block, closed)
    def eStorageDayCycle(_: Any, name: str, t: int) -> Expression:
        return stores[name].balance(t, steps[t], stores[name].level[t + system.hours_per_day - 1])

    _add_calendar(year, {name: store for name, store in stores.items() if store.storage.cycle is StorageCycle.YEAR})


def _add_chronology(year: Year, stores: dict[str, Store]) -> None:
    system, block = year.system, year.block
    leaky = [name for name, store in stores.items() if store.storage.standing_loss_share_per_hour]

    def anchored(store: Store, t: int) -> Expression:
        return store.level[t] == store.storage.initial_charge_share * store.mwh_per_unit * store.size

    @constraint(block, list(stores), system.slices[:: system.hours_per_day][1:])
    def eStorageDayWrap(_: Any, name: str, t: int) -> Expression:
        return stores[name].balance(t, system.step_hours[t], stores[name].level[t - 1])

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
        shares = [-store.storage.efficiency, *[1] * len(store.outputs)]
        return weighted_sum(shares, [each[0] for each in (store.charge, *store.outputs)]) == 0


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

    @constraint(block, names, [day * count for day in days])
    def eStorageDayStart(_: Any, name: str, t: int) -> Expression:
        return stores[name].balance(t, system.step_hours[t], start[name, t // count])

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
