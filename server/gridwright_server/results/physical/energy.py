"""Energy that comes from nothing, goes round in a circle, or is made only to be lost."""

from dataclasses import dataclass

import numpy as np

from gridwright.dataset import Plant
from gridwright_server.model.system import Floats
from gridwright_server.results.physical.operation import Operation
from gridwright_server.results.physical.tally import Tally

_EVEN = 2e-3  # Step lengths are typed with three or four digits.


@dataclass(frozen=True)
class Waste:
    """The power that serves nobody. The last axis is by slice."""

    lost_mw: Floats  # By zone: dumped, or burnt in losses.
    circling_mw: Floats  # By corridor.
    passed_through_mw: Floats  # By plant: what a store gives out as it takes it in.


def check_energy(year: Operation, tally: Tally) -> Waste:
    values = year.values
    waste = Waste(values.surplus_mw.copy(), np.zeros_like(values.flow_mw), np.zeros_like(year.output_mw))
    _check_unserved(year, tally)
    _check_circles(year, waste, tally)
    _check_stores(year, waste, tally)
    _check_dumping(year, waste, tally)
    _check_markets(year, tally)
    return waste


def _add_by_zone(year: Operation, tally: Tally, code: str, words: str, mw: Floats) -> None:
    for zone, mwh in enumerate(mw @ year.system.hours):
        if year.matters(mwh, zone):
            tally.add(code, words.format(year.grid.zones[zone]), year.year, mwh)


def _check_unserved(year: Operation, tally: Tally) -> None:
    above_mw = np.maximum(year.values.unserved_mw - np.maximum(year.demand_mw, 0), 0)
    _add_by_zone(year, tally, "unserved_above_demand", "{}", above_mw)


def _check_circles(year: Operation, waste: Waste, tally: Tally) -> None:
    grid, by_circle_mwh = year.grid, dict[frozenset[int], float]()
    for circle, t, mw in grid.circles(year.values.flow_mw, year.noise_mw):
        waste.circling_mw[circle, t] += mw
        by_circle_mwh[frozenset(circle)] = by_circle_mwh.get(frozenset(circle), 0) + mw * year.system.hours[t]
    waste.lost_mw[:] += grid.by_zone(grid.senders, waste.circling_mw * grid.loss_share[:, [year.y]])
    for corridors, mwh in by_circle_mwh.items():
        zones = np.sort(grid.senders[list(corridors)])
        if year.matters(mwh, zones):
            tally.add("circular_flow", " - ".join(grid.zones[zone] for zone in zones), year.year, mwh)


def _check_stores(year: Operation, waste: Waste, tally: Tally) -> None:
    system, values = year.system, year.values
    last = slice(system.hours_per_day - 1, None, system.hours_per_day)
    for index, name, storage in year.stores:
        zone, output_mw, charge_mw = year.zone_of[index], year.output_mw[index], values.charge_mw[name]
        _check_gain(year, index, year.mwh(output_mw), storage.efficiency * year.mwh(charge_mw), tally)
        waste.passed_through_mw[index] = np.minimum(output_mw, storage.efficiency * charge_mw)
        in_vain_mw = waste.passed_through_mw[index] / storage.efficiency if storage.efficiency else charge_mw
        burnt_mw = in_vain_mw * (1 - storage.efficiency)
        waste.lost_mw[zone] += burnt_mw
        if year.matters(year.mwh(in_vain_mw), zone):
            mw, fate = (burnt_mw, "burnt") if year.matters(year.mwh(burnt_mw), zone) else (in_vain_mw, "passed through")
            tally.add("charge_and_discharge", f"{name} of {year.grid.zones[zone]}", year.year, year.mwh(mw), fate)
        if not (storage.cycle or system.chronological):  # What it holds at midnight is gone, unless it was reserve.
            reserve_mw = values.reserve_mw[year.rows[index]].reshape(-1, system.hours_per_day).max(axis=1)
            left_mw = np.zeros(len(system.slices))
            left_mw[last] = np.maximum(values.stored_mwh[name][last] - reserve_mw, 0) / system.step_hours[last]
            _add_loss(year, waste, tally, zone, f"left in {name} at the end of the day", left_mw, charge_mw)
        if storage.efficiency:  # To discharge at a price below 0 only makes room to charge again.
            cycled_mw = (output_mw - waste.passed_through_mw[index]) * (year.price_sign < 0)[zone]
            _add_loss(year, waste, tally, zone, f"in the losses of {name}", cycled_mw * (1 / storage.efficiency - 1))
    for index, plant in enumerate(year.plants):
        if plant.csp:
            taken_mwh = year.mwh(values.charge_mw[plant.name])
            _check_gain(year, index, year.mwh(values.withdrawn_mw[plant.name]), taken_mwh, tally)
        elif plant.pondage_hours:
            _check_gain(year, index, year.mwh(year.output_mw[index]), year.mwh(year.resource_mw[index]), tally)


def _check_gain(year: Operation, index: int, given_mwh: float, taken_mwh: float, tally: Tally) -> None:
    if year.matters(given_mwh - taken_mwh * (1 + _EVEN), year.zone_of[index]):
        tally.add("energy_from_nothing", year.plants[index].name, year.year, given_mwh - taken_mwh)


def _add_loss(
    year: Operation, waste: Waste, tally: Tally, zone: int, words: str, mw: Floats, made_mw: Floats | None = None
) -> None:
    """`made_mw` has the hours in which that energy was made, where they are not those in which it is lost."""
    if year.matters(mwh := year.mwh(mw), zone):
        waste.lost_mw[zone] += mw if made_mw is None else made_mw * mwh / max(year.mwh(made_mw), mwh)
        tally.add("energy_wasted", words, year.year, mwh)


def _check_dumping(year: Operation, waste: Waste, tally: Tally) -> None:
    """A surplus from plants that must run is no trick. One beside power that could have been turned down is."""
    grid, values, loss_share = year.grid, year.values, year.grid.loss_share[:, [year.y]]
    straight_mw = values.flow_mw - waste.circling_mw
    if values.surplus_mw.any():
        is_optional = np.array([bool(p.profile or p.storage) or _is_paid_to_run(year, p) for p in year.plants], bool)
        floor_mw = year.capacity_mw * [plant.min_output_share for plant in year.plants]
        optional_mw = year.by_zone(np.maximum(year.output_mw - floor_mw[:, None], 0) * is_optional[:, None])
        optional_mw += grid.by_zone(grid.receivers, straight_mw) + grid.by_zone(grid.link_zones, values.import_mw)
        _add_by_zone(year, tally, "energy_wasted", "dumped in {}", np.minimum(values.surplus_mw, optional_mw))
    is_paid = year.price_sign < 0
    if is_paid.any() and loss_share.any():
        curtailed_mw = year.by_zone(np.maximum(year.resource_mw - year.output_mw, 0)) * is_paid
        burnt_mw = np.minimum(straight_mw, curtailed_mw[grid.receivers]) * loss_share
        for sender, receiver, mw in zip(grid.senders, grid.receivers, burnt_mw, strict=True):
            _add_loss(
                year, waste, tally, sender, f"in the line from {grid.zones[sender]} to {grid.zones[receiver]}", mw
            )


def _is_paid_to_run(year: Operation, plant: Plant) -> bool:
    """By a subsidy, or for the CO2 that it takes out."""
    system, running_usd = year.system, plant.variable_om_usd_per_mwh
    return any(
        running_usd + system.fuel_usd_per_mwh(plant, use, year.y) < 0 or system.co2_t_per_mwh(use) < 0
        for use in plant.fuels
    )


def _check_markets(year: Operation, tally: Tally) -> None:
    """Power that is bought outside and sold outside in the same slice, in one zone or across the grid."""
    grid, values, links = year.grid, year.values, year.system.dataset.external_links
    bought_mw, sold_mw = values.import_mw.copy(), values.export_mw.copy()
    flowing = values.flow_mw > year.noise_mw
    for buyer in np.flatnonzero((bought_mw * sold_mw.any(axis=0)).any(axis=1)):
        source = np.zeros(year.demand_mw.shape, bool)
        source[grid.link_zones[buyer]] = True
        reached = grid.downstream(source, flowing)
        for seller in np.flatnonzero(sold_mw.any(axis=1)):
            resold_mw = np.minimum(bought_mw[buyer], sold_mw[seller]) * reached[grid.link_zones[seller]]
            bought_mw[buyer] -= resold_mw
            sold_mw[seller] -= resold_mw
            if year.matters(year.mwh(resold_mw), grid.link_zones[buyer]):
                via = " and ".join(dict.fromkeys((links[buyer].zone, links[seller].zone)))
                words = f"from {links[buyer].external_zone} through {via} to {links[seller].external_zone}"
                tally.add("market_arbitrage", words, year.year, year.mwh(resold_mw))
    if sold_mw.any():
        short = grid.downstream(values.unserved_mw > year.noise_mw, flowing)
        exported_mw = grid.by_zone(grid.link_zones, sold_mw) * short
        words = "sold from {} while demand goes unserved"
        _add_by_zone(year, tally, "market_arbitrage", words, np.minimum(exported_mw, values.unserved_mw.sum(axis=0)))
