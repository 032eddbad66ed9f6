"""Spinning reserve on plants that could not give it: off, dry, or already at all that sun or wind allow."""

from collections import defaultdict

import numpy as np

from gridwright.dataset import StorageCycle
from gridwright_server.model.system import Floats
from gridwright_server.results.physical.operation import Operation
from gridwright_server.results.physical.tally import Tally
from gridwright_server.results.split import spinning_need_mw

_DRY = 0.01  # A plant that can run for less than this share of a season stands still.
_MATTERS = 1e-3  # Of the year's requirement.


def move_reserve(year: Operation) -> None:
    """To plants that have room, as far as that changes neither the cost nor what any requirement gets."""
    reserve_mw, room_mw = year.values.reserve_mw[year.rows], _room_mw(year)
    paper_mw, spare_mw = np.maximum(reserve_mw - room_mw, 0), np.maximum(room_mw - reserve_mw, 0)
    if paper_mw.max(initial=0) <= year.noise_mw:
        return
    required_in = {zone: area.name for area in year.system.countries if area.spinning_reserve_mw for zone in area.zones}
    alike = defaultdict(list)
    for index, plant in enumerate(year.plants):
        alike[required_in.get(plant.zone), plant.reserve_cost_usd_per_mwh].append(index)
    for group in alike.values():
        moved_mw = np.minimum(paper_mw[group].sum(axis=0), spare_mw[group].sum(axis=0))
        for sign, mw in ((-1, paper_mw[group]), (1, spare_mw[group])):
            reserve_mw[group] += sign * mw * moved_mw / np.where(moved_mw > 0, mw.sum(axis=0), 1)
    year.values.reserve_mw[year.rows] = np.maximum(reserve_mw, 0)


def check_reserve(year: Operation, tally: Tally) -> None:
    system, reserve_mw = year.system, year.values.reserve_mw[year.rows]
    paper_mw = np.maximum(reserve_mw - _room_mw(year), 0)
    needed = np.zeros(paper_mw.shape, bool)
    for area in (*system.countries, system.whole) if paper_mw.max(initial=0) > year.noise_mw else ():
        inside = np.isin(year.zone_of, year.grid.at(area.zones))
        need_mw = spinning_need_mw(system, area, year.y, year.values)
        missing_mw = np.clip(need_mw - (reserve_mw - paper_mw)[inside].sum(axis=0), 0, paper_mw[inside].sum(axis=0))
        if year.mwh(missing_mw) > _MATTERS * year.mwh(need_mw):
            needed[inside] |= missing_mw > year.noise_mw
    for index, mwh in enumerate((paper_mw * needed) @ system.hours):
        if mwh > year.noise_mw * system.hours.sum():
            tally.add("paper_reserve", year.plants[index].name, year.year, mwh)


def _room_mw(year: Operation) -> Floats:
    """What each plant could add at short notice. It is never more than the model lets it hold."""
    system, values = year.system, year.values
    room_mw = np.zeros_like(year.output_mw)
    runs = year.most_mwh > _DRY * system.season_hours * year.capacity_mw[:, None]
    for index, plant in enumerate(year.plants):
        if not plant.reserve_share or plant.zone not in system.reserving_zones:
            continue
        row, name, capacity_mw, output_mw = year.rows[index], plant.name, year.capacity_mw[index], year.output_mw[index]
        most_mw = np.minimum(plant.reserve_share * capacity_mw, (1 + plant.overload_share) * capacity_mw - output_mw)
        if year.is_variable[index]:
            most_mw = np.minimum(most_mw, plant.reserve_share * capacity_mw * system.profiles[plant.profile])
            if not plant.pondage_hours:
                most_mw = np.minimum(most_mw, year.resource_mw[index] - output_mw)
        if plant.commitment:
            most_mw *= values.on[name] > 1e-6
        if csp := plant.csp:
            field_mw = year.plan.field_mw[row, year.y] * system.profiles[csp.profile]
            stored_mw = csp.store_efficiency * (values.stored_mwh[name] + values.withdrawn_mw[name])
            most_mw = np.minimum(most_mw, csp.field_efficiency * field_mw + stored_mw - output_mw)
        if storage := plant.storage:  # The model already holds its reserve to its level.
            is_hourly = not system.dataset.timeline.step_hours and storage.cycle is not StorageCycle.YEAR
            most_mw = np.minimum(most_mw, values.stored_mwh[name] if is_hourly else values.reserve_mw[row])
        room_mw[index] = np.maximum(most_mw, 0) * runs[index, system.season_of]
    return room_mw
