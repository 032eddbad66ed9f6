"""Each plant in each slice of one year."""

import numpy as np

from gridwright.dataset import Commitment, Csp, Plant, Ramp, Storage
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.values import Floats


def check_plants(facts: Facts, integer: bool, ledger: Ledger) -> None:
    names, output_mw, reserve_mw, capacity_mw = (
        facts.names,
        facts.output_mw,
        facts.values.reserve_mw,
        facts.capacity_mw[:, None],
    )
    ledger.at_most("negative output", [plant.name for plant, _ in facts.uses], 0, facts.values.fuel_output_mw)
    ledger.at_most("negative reserve", names, 0, reserve_mw)
    ledger.at_most(
        "output plus reserve", names, output_mw + reserve_mw, capacity_mw * facts.column(lambda p: 1 + p.overload_share)
    )
    most_reserve_mw = capacity_mw * facts.column(lambda plant: plant.reserve_share)
    ledger.at_most("reserve share", names, reserve_mw, most_reserve_mw)
    ledger.at_most("minimum output", names, capacity_mw * facts.column(lambda plant: plant.min_output_share), output_mw)
    season_hours = facts.hours @ facts.in_season
    mean_mw = (output_mw * facts.hours) @ facts.in_season / season_hours
    ledger.at_most("seasonal availability", names, mean_mw, facts.availability * capacity_mw)
    variable = [names[index] for index in facts.variable]
    ledger.at_most("output within the profile", variable, output_mw[facts.variable], facts.resource_mw)
    ledger.at_most(
        "reserve within the profile",
        variable,
        reserve_mw[facts.variable],
        most_reserve_mw[facts.variable] * facts.profile,
    )
    for index, plant in enumerate(facts.dataset.plants):
        if plant.ramp:
            up_mw, down_mw = (
                each.get(plant.name, 0) * plant.capacity_mw for each in (facts.values.starts, facts.values.stops)
            )
            _check_ramp(
                plant.name,
                output_mw[index],
                plant.ramp,
                capacity_mw[index],
                ~facts.first_of_run,
                ledger,
                up_mw,
                down_mw,
            )
        if plant.storage:
            _check_storage(facts, index, plant.storage, ledger)
        if plant.csp:
            _check_csp(facts, index, plant.csp, ledger)
        if plant.commitment and (plant.name in facts.values.on or capacity_mw[index] > 0):
            _check_commitment(facts, index, plant, plant.commitment, integer, ledger)


def _check_ramp(
    name: str,
    mw: Floats,
    ramp: Ramp,
    capacity_mw: Floats,
    where: np.ndarray,
    ledger: Ledger,
    up_mw: Floats | float = 0,
    down_mw: Floats | float = 0,
) -> None:
    previous_mw = np.roll(mw, 1)
    ledger.at_most("ramp up", name, mw[where], (previous_mw + ramp.up_share_per_hour * capacity_mw + up_mw)[where])
    ledger.at_most(
        "ramp down", name, previous_mw[where], (mw + ramp.down_share_per_hour * capacity_mw + down_mw)[where]
    )


def _series(facts: Facts, name: str, *kinds: str) -> list[Floats]:
    return [getattr(facts.values, kind).get(name, np.zeros(len(facts.hours))) for kind in kinds]


def _check_storage(facts: Facts, index: int, storage: Storage, ledger: Ledger) -> None:
    name, energy_mwh = facts.names[index], facts.plan.storage_mwh[index, facts.y]
    charge_mw, level_mwh = _series(facts, name, "charge_mw", "stored_mwh")
    before_mwh = np.where(facts.first_of_run, 0, np.roll(level_mwh, 1))
    if facts.dataset.timeline.chronological and (name in facts.values.stored_mwh or facts.capacity_mw[index] > 0):
        before_mwh[0] = anchor_mwh = storage.initial_charge_share * energy_mwh
        ledger.equal("first and last state of charge", name, level_mwh[[0, -1]], anchor_mwh)
    ledger.equal(
        "state of charge", name, level_mwh + facts.output_mw[index], before_mwh + storage.efficiency * charge_mw
    )
    ledger.at_most("negative storage", name, 0, [charge_mw, level_mwh])
    ledger.at_most("energy capacity", name, level_mwh, energy_mwh)
    ledger.at_most("charging power", name, charge_mw, facts.capacity_mw[index])
    ledger.at_most("reserve within the store", name, facts.values.reserve_mw[index], level_mwh)
    if storage.charge_ramp:
        _check_ramp(
            f"charging of {name}", charge_mw, storage.charge_ramp, facts.capacity_mw[index], ~facts.first_of_day, ledger
        )
    if storage.pv_coupling or storage.more_pv_couplings:
        sources = [pv for pv in (storage.pv_coupling, *storage.more_pv_couplings) if pv and pv.plant]
        solar_mw = sum(facts.capacity_mw[facts.position[pv.plant]] * facts.profiles[pv.profile] for pv in sources)
        ledger.at_most("charging from PV", name, charge_mw, solar_mw)


def _check_csp(facts: Facts, index: int, csp: Csp, ledger: Ledger) -> None:
    name = facts.names[index]
    heat_mw, in_mw, out_mw, level_mwh = series = _series(
        facts, name, "heat_mw", "charge_mw", "withdrawn_mw", "stored_mwh"
    )
    ledger.at_most("negative heat", name, 0, series)
    ledger.at_most("solar field", name, heat_mw, facts.plan.field_mw[index, facts.y] * facts.profiles[csp.profile])
    ledger.at_most("heat injected", name, in_mw, csp.field_efficiency * heat_mw)
    ledger.at_most("heat store", name, [in_mw, level_mwh], facts.plan.storage_mwh[index, facts.y])
    ledger.equal(
        "heat stored", name, level_mwh + out_mw, np.where(facts.first_of_run, 0, np.roll(level_mwh, 1)) + in_mw
    )
    ledger.equal(
        "heat balance",
        name,
        facts.output_mw[index] + in_mw,
        csp.field_efficiency * heat_mw + csp.store_efficiency * out_mw,
    )


def _check_commitment(facts: Facts, index: int, plant: Plant, unit: Commitment, integer: bool, ledger: Ledger) -> None:
    name, output_mw, capacity_mw = plant.name, facts.output_mw[index], facts.capacity_mw[index]
    on, starts, stops = series = _series(facts, name, "on", "starts", "stops")
    ledger.at_most("negative state", name, 0, series)
    if integer:
        ledger.whole("on or off", name, series)
    ledger.equal("starts and stops", name, np.diff(on, prepend=float(unit.initially_on)), starts - stops)
    # With a whole state both of these are capacity x state. With a relaxed one, they bracket it.
    least_online_mw = capacity_mw - plant.capacity_mw * (1 - on)
    most_online_mw = np.minimum(capacity_mw, plant.capacity_mw * on)
    size_mw = max(plant.capacity_mw, 1)
    ledger.at_most("output when on", name, unit.min_output_share * least_online_mw, output_mw, size_mw)
    ledger.at_most("output when off", name, output_mw, (1 + plant.overload_share) * most_online_mw, size_mw)
    for rule, events, hours, room in (
        ("up", starts, unit.min_up_hours, on),
        ("down", stops, unit.min_down_hours, 1 - on),
    ):
        recent = np.convolve(events, np.ones(min(max(hours, 1), len(on))))[: len(on)]
        ledger.at_most(f"minimum {rule} time", name, recent, room)
    if unit.hours_on > 0 and unit.hours_off == 0:
        ledger.equal("remaining up time", name, on[: max(unit.min_up_hours - unit.hours_on, 0)], 1)
    if unit.hours_off > 0 and unit.hours_on == 0:
        ledger.equal("remaining down time", name, on[: max(unit.min_down_hours - unit.hours_off, 0)], 0)
