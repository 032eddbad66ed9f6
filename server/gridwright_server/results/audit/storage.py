"""Stores of electricity, heat and water in one year."""

import numpy as np

from gridwright.dataset import Csp, Reservoir, Storage, StorageCycle
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.values import Floats


def check_storage(facts: Facts, index: int, storage: Storage, ledger: Ledger) -> None:
    name, energy_mwh = facts.names[index], facts.plan.storage_mwh[index, facts.y]
    charge_mw, level_mwh = facts.series(name, "charge_mw", "stored_mwh")
    taken_mwh, given_mwh = storage.efficiency * charge_mw * facts.step_hours, facts.output_mw[index] * facts.step_hours
    kept = (1 - storage.standing_loss_share_per_hour) ** facts.step_hours
    before_mwh = np.where(facts.first_of_run, 0, np.roll(level_mwh, 1)) * kept
    is_linked = np.ones(len(level_mwh), bool)
    if facts.dataset.timeline.chronological:
        if name in facts.values.stored_mwh or facts.capacity_mw[index] > 0:
            before_mwh[0] = anchor_mwh = storage.initial_charge_share * energy_mwh
            ledger.equal("first and last state of charge", name, level_mwh[[0, -1]], anchor_mwh)
    elif storage.cycle:
        before_mwh = facts.earlier_in_cycle(level_mwh) * kept
        if storage.cycle is StorageCycle.YEAR:
            _check_calendar(facts, index, taken_mwh - given_mwh, kept, level_mwh, ledger)
            dated = np.flatnonzero(facts.first_of_day)[list(facts.dataset.timeline.day_order)]
            is_linked[dated] = False
    ledger.equal("state of charge", name, (level_mwh + given_mwh)[is_linked], (before_mwh + taken_mwh)[is_linked])
    ledger.at_most("negative storage", name, 0, [charge_mw, level_mwh])
    ledger.at_most("energy capacity", name, level_mwh, energy_mwh)
    ledger.at_most("charging power", name, charge_mw, facts.capacity_mw[index])
    ledger.at_most("reserve within the store", name, facts.values.reserve_mw[index], level_mwh)
    if storage.pv_coupling or storage.more_pv_couplings:
        sources = [pv for pv in (storage.pv_coupling, *storage.more_pv_couplings) if pv and pv.plant]
        solar_mw = sum(facts.capacity_mw[facts.position[pv.plant]] * facts.profiles[pv.profile] for pv in sources)
        ledger.at_most("charging from PV", name, charge_mw, solar_mw)


def _check_calendar(
    facts: Facts, index: int, gain_mwh: Floats, kept: Floats, least_mwh: Floats, ledger: Ledger
) -> None:
    """Run every date of the year from its own first level. `least_mwh` is the level that the results show."""
    timeline, name = facts.dataset.timeline, facts.names[index]
    first_mwh = facts.values.date_start_mwh.get(name, np.zeros(len(timeline.day_order)))
    level_mwh, size_mwh = first_mwh, max(np.abs(gain_mwh).max(), first_mwh.max(), ledger.small_mw)
    for hour in range(len(timeline.hours)):
        t = np.array(timeline.day_order) * len(timeline.hours) + hour
        level_mwh = level_mwh * kept[t] + gain_mwh[t]
        ledger.at_most("least level on each date", name, least_mwh[t], level_mwh, size_mwh)
        ledger.at_most(
            "energy capacity on each date", name, level_mwh, facts.plan.storage_mwh[index, facts.y], size_mwh
        )
    ledger.equal("level from date to date", name, level_mwh, np.roll(first_mwh, -1), size_mwh)


def check_csp(facts: Facts, index: int, csp: Csp, ledger: Ledger) -> None:
    name, hours = facts.names[index], facts.step_hours
    heat_mw, in_mw, out_mw, level_mwh = series = facts.series(
        name, "heat_mw", "charge_mw", "withdrawn_mw", "stored_mwh"
    )
    ledger.at_most("negative heat", name, 0, series)
    ledger.at_most("solar field", name, heat_mw, facts.plan.field_mw[index, facts.y] * facts.profiles[csp.profile])
    ledger.at_most("heat injected", name, in_mw, csp.field_efficiency * heat_mw)
    ledger.at_most("heat store", name, [in_mw * hours, level_mwh], facts.plan.storage_mwh[index, facts.y])
    before_mwh = np.where(facts.first_of_run, 0, np.roll(level_mwh, 1))
    ledger.equal("heat stored", name, level_mwh + out_mw * hours, before_mwh + in_mw * hours)
    ledger.equal(
        "heat balance",
        name,
        facts.output_mw[index] + in_mw,
        csp.field_efficiency * heat_mw + csp.store_efficiency * out_mw,
    )


def check_pond(facts: Facts, index: int, ledger: Ledger) -> None:
    plant, capacity_mw = facts.dataset.plants[index], facts.capacity_mw[index]
    level_mwh, spilled_mw = series = facts.series(plant.name, "stored_mwh", "spilled_mw")
    inflow_mw = facts.profiles[plant.profile] * facts.availability[index][facts.season] * capacity_mw
    after_mwh = level_mwh + (facts.output_mw[index] + spilled_mw) * facts.step_hours
    ledger.equal(
        "water in the pond", plant.name, after_mwh, facts.earlier_in_cycle(level_mwh) + inflow_mw * facts.step_hours
    )
    ledger.at_most("negative water", plant.name, 0, series)
    ledger.at_most("pondage", plant.name, level_mwh, plant.pondage_hours * capacity_mw)
    if facts.dataset.timeline.chronological:
        ledger.at_most("empty pond at midnight", plant.name, level_mwh[np.roll(facts.first_of_day, -1)], 0)


def check_reservoir(facts: Facts, index: int, reservoir: Reservoir, ledger: Ledger) -> None:
    """Find the fullest levels that the releases allow, in a year that ends as it began. None may be below 0."""
    plant, capacity_mw = facts.dataset.plants[index], facts.capacity_mw[index]
    least_mw = np.array(reservoir.min_release_share)[facts.season] * capacity_mw if reservoir.min_release_share else 0
    released_mwh = np.maximum(facts.output_mw[index], least_mw) * facts.hours @ facts.in_season
    inflow_mwh = facts.availability[index] * capacity_mw * (facts.hours @ facts.in_season)
    size_mwh = ledger.small_mw * facts.hours.sum()
    ledger.at_most("water over the year", plant.name, released_mwh.sum(), inflow_mwh.sum(), size_mwh)
    level_mwh = volume_mwh = reservoir.volume_mwh * capacity_mw / (plant.capacity_mw or np.inf)
    for gain_mwh in np.tile(inflow_mwh - released_mwh, 2):
        ledger.at_most("water in the reservoir", plant.name, -gain_mwh, level_mwh, size_mwh)
        level_mwh = min(level_mwh + gain_mwh, volume_mwh)
