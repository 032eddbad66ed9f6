"""Each plant in each slice of one year."""

from collections.abc import Sequence

import numpy as np

from gridwright.dataset import Commitment, Plant, Ramp
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.audit.storage import check_csp, check_pond, check_reservoir, check_storage
from gridwright_server.results.values import Floats

_INSTANT_HOURS = 1e-3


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
    mean_mw = (output_mw * facts.hours) @ facts.in_season / (facts.hours @ facts.in_season)
    has_no_reservoir = facts.column(lambda plant: plant.reservoir is None)
    ledger.at_most("seasonal availability", names, mean_mw * has_no_reservoir, facts.availability * capacity_mw)
    variable = [names[index] for index in facts.variable]
    unbuffered_mw = output_mw[facts.variable] * ~facts.has_pond[:, None]
    ledger.at_most("output within the profile", variable, unbuffered_mw, facts.resource_mw)
    ledger.at_most(
        "reserve within the profile",
        variable,
        reserve_mw[facts.variable],
        most_reserve_mw[facts.variable] * facts.profile,
    )
    for index, plant in enumerate(facts.dataset.plants):
        _check_ramps(facts, index, plant, integer, ledger)
        if plant.storage:
            check_storage(facts, index, plant.storage, ledger)
        if plant.csp:
            check_csp(facts, index, plant.csp, ledger)
        if plant.pondage_hours:
            check_pond(facts, index, ledger)
        if plant.reservoir:
            check_reservoir(facts, index, plant.reservoir, ledger)
        if plant.commitment and (plant.name in facts.values.on or capacity_mw[index] > 0):
            _check_commitment(facts, index, plant, plant.commitment, integer, ledger)


def _check_ramps(facts: Facts, index: int, plant: Plant, integer: bool, ledger: Ledger) -> None:
    def check(name: str, mw: Floats, ramp: Ramp, where: np.ndarray, jumps_mw: Sequence[Floats | float]) -> None:
        previous_mw = np.roll(mw, 1)
        full_mw = facts.capacity_mw[index] * (facts.step_hours + np.roll(facts.step_hours, 1)) / 2
        ledger.at_most(
            "ramp up", name, mw[where], (previous_mw + ramp.up_share_per_hour * full_mw + jumps_mw[0])[where]
        )
        most_mw = mw + ramp.down_share_per_hour * full_mw + jumps_mw[1]
        ledger.at_most("ramp down", name, previous_mw[where], most_mw[where])

    if plant.ramp:
        events = facts.series(plant.name, "starts", "stops")
        jumps_mw = [plant.capacity_mw * (np.round(each) if integer else each) for each in events]
        check(plant.name, facts.output_mw[index], plant.ramp, ~facts.first_of_run, jumps_mw)
    if plant.storage and plant.storage.charge_ramp:
        (charge_mw,) = facts.series(plant.name, "charge_mw")
        check(f"charging of {plant.name}", charge_mw, plant.storage.charge_ramp, ~facts.first_of_day, (0, 0))


def _check_commitment(facts: Facts, index: int, plant: Plant, unit: Commitment, integer: bool, ledger: Ledger) -> None:
    name, output_mw, capacity_mw = plant.name, facts.output_mw[index], facts.capacity_mw[index]
    series = facts.series(name, "on", "starts", "stops")
    ledger.at_most("negative state", name, 0, series, 1)
    if integer:
        # A state that is whole within a tolerance is not enough: a billionth of a huge capacity is real power.
        ledger.whole("on or off", name, series)
        on, starts, stops = np.round(series)
        least_online_mw = most_online_mw = capacity_mw * on
        size_mw = min(capacity_mw, facts.peak_mw)
    else:  # These two bracket capacity x state.
        on, starts, stops = series
        bound_mw = max(plant.capacity_mw, capacity_mw)
        least_online_mw, most_online_mw = capacity_mw - bound_mw * (1 - on), np.minimum(capacity_mw, bound_mw * on)
        size_mw = min(bound_mw, 10 * facts.peak_mw)
    size_mw = max(size_mw, ledger.small_mw)
    ledger.equal("starts and stops", name, np.diff(on, prepend=float(unit.initially_on)), starts - stops, 1)
    ledger.at_most("output when on", name, unit.min_output_share * least_online_mw, output_mw, size_mw)
    ledger.at_most("output when off", name, output_mw, (1 + plant.overload_share) * most_online_mw, size_mw)
    clock = np.cumsum(facts.step_hours) - facts.step_hours
    for rule, events, hours, room in (
        ("up", starts, unit.min_up_hours, on),
        ("down", stops, unit.min_down_hours, 1 - on),
    ):
        # Each event holds the state from its own slice until the first that begins `hours` later.
        released = np.maximum(np.searchsorted(clock, clock + hours - _INSTANT_HOURS), np.arange(len(on)) + 1)
        holding = np.cumsum(events - np.bincount(released, events, len(on) + 1)[:-1])
        ledger.at_most(f"minimum {rule} time", name, holding, room, 1)
    if unit.hours_on > 0 and unit.hours_off == 0:
        ledger.equal("remaining up time", name, on[unit.hours_on + clock + _INSTANT_HOURS < unit.min_up_hours], 1, 1)
    if unit.hours_off > 0 and unit.hours_on == 0:
        is_resting = unit.hours_off + clock + _INSTANT_HOURS < unit.min_down_hours
        ledger.equal("remaining down time", name, on[is_resting], 0, 1)
