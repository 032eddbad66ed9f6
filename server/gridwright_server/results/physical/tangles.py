"""Finds the slices of a solved year that no grid would run as they stand."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from gridwright.dataset import PlantKind
from gridwright_server.matrix.compiled import BALANCE, CompiledModel, Solution
from gridwright_server.model.system import Floats
from gridwright_server.results.physical.grid import Grid, noise_mw


class YearColumns:
    """A year's block, and the values `x` of all its columns."""

    def __init__(self, problem: CompiledModel, solution: Solution, y: int) -> None:
        assert solution.investment is not None and solution.years is not None
        self.problem, self.y = problem, y
        self.x: Floats = np.concatenate([solution.investment, solution.years[y]])
        self.system, self.block = problem.system, problem.years[y]
        self.fleets = {fleet.name: fleet for fleet in problem.fleets[y]}
        sizes_mw = self.x[problem.investment.columns["vCap"]].reshape(-1, len(self.system.years))[:, y]
        self.capacity_mw = dict(zip(self.system.plants, sizes_mw.tolist(), strict=True))
        self.noise_mw = noise_mw(self.system, y)
        # By zone and slice, and weighted as the block's costs are.
        self.price_usd = solution.duals[y][BALANCE].reshape(-1, len(self.system.slices)) if solution.duals else None

    def keys(self, variable: str) -> list[Any]:
        return self.problem.hourly_keys[self.y].get(variable, [])

    def columns(self, variable: str) -> np.ndarray:
        """By key and slice."""
        span = self.block.columns[variable] if self.keys(variable) else slice(0, 0)
        return np.arange(span.start, span.stop).reshape(-1, len(self.system.slices))

    def mw(self, variable: str) -> Floats:
        values: Floats = self.x[self.columns(variable)]
        return values

    def unbuilt_columns(self) -> np.ndarray:
        """Those of fleets that the plan leaves without capacity."""
        unbuilt = {
            name
            for name, fleet in self.fleets.items()
            if not any(self.capacity_mw[plant.name] for group in fleet.groups for plant in group.plants)
        }
        found = [np.zeros(0, int), *(self.output_columns[name].ravel() for name in unbuilt)]
        for variable in ("vSpinningReserve", "vStorInj", "vStorage"):
            found.append(self.columns(variable)[[name in unbuilt for name in self.keys(variable)]].ravel())
        return np.concatenate(found)

    @cached_property
    def output_columns(self) -> dict[str, np.ndarray]:
        """For each fleet, by fuel and slice."""
        ends = np.cumsum([len(fleet.plant.fuels) for fleet in self.fleets.values()], dtype=int)
        return dict(zip(self.fleets, np.split(self.columns("vPwrOut"), ends), strict=False))


def tangled_slices(year: YearColumns, grid: Grid) -> np.ndarray:
    """For each slice, whether to look for a more physical way to run it."""
    system, noise = year.system, year.noise_mw

    def in_zones(variable: str, zones: Iterable[str]) -> np.ndarray:
        return grid.by_zone(grid.at(zones), year.mw(variable)) > noise

    floor_mw = np.reshape([system.by_year(c.min_flow_mw)[year.y] for c in system.dataset.corridors], (-1, 1))
    flowing, optional = year.mw("vFlow") > noise, year.mw("vFlow") > floor_mw + noise
    buys, sells = (
        in_zones(name, (zone for zone, _ in year.keys(name)))
        for name in ("vYearlyImportExternal", "vYearlyExportExternal")
    )
    charges = in_zones("vStorInj", (year.fleets[name].zone for name in year.keys("vStorInj")))
    discharges, without_loss = _discharging(year, grid)
    receives = grid.by_zone(grid.receivers, optional) > 0
    without_loss |= buys | (grid.by_zone(grid.receivers, optional & (grid.loss_share[:, [year.y]] == 0)) > 0)
    curtails, at_no_cost = _curtailing(year, grid)
    tangled = (
        _avoidable_surplus(year, grid, receives | buys)
        | ((year.mw("vUSE") > noise) & ((grid.by_zone(grid.senders, flowing) > 0) | sells | charges))
        | (charges & discharges)
        # Own spare power can take the place of what comes in, at the same cost, if either costs or loses nothing.
        | (at_no_cost & (receives | discharges))
        | (curtails & without_loss)
    ).any(axis=0)
    tangled |= grid.circling(optional).any(axis=0) | (sells & grid.downstream(buys, flowing)).any(axis=0)

    # A store ties its day together, and in a chronology it may hold what it took the day before.
    with_store = tangled & (charges | discharges).any(axis=0)
    whole_days = with_store.reshape(-1, system.hours_per_day).any(axis=1) | _days_with_leftovers(year)
    if system.chronological:
        whole_days[:-1] |= whole_days[1:]
    slices: np.ndarray = tangled | np.repeat(whole_days, system.hours_per_day)
    return slices


def _avoidable_surplus(year: YearColumns, grid: Grid, takes_in: np.ndarray) -> np.ndarray:
    """By zone and slice. A surplus must stay if floors alone bring it, and no neighbour has spare power to give way."""
    dumps: np.ndarray = year.mw("vSurplus") > year.noise_mw
    if year.price_usd is None or not dumps.any():
        return dumps
    zones = grid.at(year.fleets[name].zone for name, _ in year.keys("vPwrOut"))
    supplies = grid.by_zone(zones, year.mw("vPwrOut")) + year.mw("vUSE") > year.noise_mw
    is_spare = year.price_usd <= 1e-6 * np.abs(year.price_usd).mean(axis=0)
    dumps &= takes_in | supplies | (grid.by_zone(grid.senders, is_spare[grid.receivers]) > 0)
    return dumps


def _discharging(year: YearColumns, grid: Grid) -> np.ndarray:
    """By zone and slice: where a store gives power, and where one that loses nothing does."""
    found = np.zeros((2, len(grid.zones), len(year.system.slices)), bool)
    for name, columns in year.output_columns.items():
        if storage := (plant := year.fleets[name].plant).storage:
            gives = year.x[columns].sum(axis=0) > year.noise_mw
            found[: 1 + (storage.efficiency == 1), grid.position[plant.zone]] |= gives
    return found


def _curtailing(year: YearColumns, grid: Grid) -> np.ndarray:
    """By zone and slice: where power is spare that could run at the zone's price, and where that also costs nothing."""
    system, capacity_mw = year.system, year.capacity_mw
    spill_mw = dict(zip(year.keys("vPondSpill"), year.mw("vPondSpill"), strict=True))
    found = np.zeros((2, len(grid.zones), len(system.slices)), bool)
    for name, columns in year.output_columns.items():
        fleet = year.fleets[name]
        if fleet.plant.kind is PlantKind.DISPATCHABLE or fleet.plant.storage:
            continue
        most_mw = sum(g.output_limit * sum(capacity_mw[plant.name] for plant in g.plants) for g in fleet.groups)
        is_spare = spill_mw.get(name, most_mw - year.x[columns].sum(axis=0)) > 1e3 * year.noise_mw
        zone, cost_usd = grid.position[fleet.zone], year.block.program.cost[columns[0]]
        if year.price_usd is not None:  # At a higher price, something holds it back.
            is_spare &= year.price_usd[zone] <= np.maximum(cost_usd, 0) + 1e-6 * np.abs(year.price_usd).mean(axis=0)
        found[:, zone] |= [is_spare, is_spare & (cost_usd == 0)]
    return found


def _days_with_leftovers(year: YearColumns) -> np.ndarray:
    """Where a store that starts each day empty ends one with more than it holds as reserve."""
    system = year.system
    found = np.zeros(len(system.slices) // system.hours_per_day, bool)
    reserve_mw = dict(zip(year.keys("vSpinningReserve"), year.mw("vSpinningReserve"), strict=True))
    last = slice(system.hours_per_day - 1, None, system.hours_per_day)
    for name, level_mwh in zip(year.keys("vStorage"), year.mw("vStorage"), strict=True):
        storage = year.fleets[name].plant.storage
        if storage and not (storage.cycle or system.chronological):
            found |= (level_mwh - reserve_mw.get(name, 0))[last] > year.noise_mw
    return found
