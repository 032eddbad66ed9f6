"""Finds the slices of a solved year that no grid would run as they stand."""

from typing import Any

import numpy as np

from gridwright.dataset import PlantKind
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.system import Floats
from gridwright_server.results.physical.grid import Grid, noise_mw


class YearColumns:
    """A year's block, and the values `x` of all its columns."""

    def __init__(self, problem: CompiledModel, y: int, x: Floats) -> None:
        self.problem, self.y, self.x = problem, y, x
        self.system, self.block = problem.system, problem.years[y]
        self.fleets = {fleet.name: fleet for fleet in problem.fleets[y]}
        self.noise_mw = noise_mw(self.system, y)

    def keys(self, variable: str) -> list[Any]:
        return self.problem.hourly_keys[self.y].get(variable, [])

    def columns(self, variable: str) -> np.ndarray:
        """By key and slice."""
        span = self.block.columns[variable] if self.keys(variable) else slice(0, 0)
        return np.arange(span.start, span.stop).reshape(-1, len(self.system.slices))

    def mw(self, variable: str) -> Floats:
        values: Floats = self.x[self.columns(variable)]
        return values

    def output_columns(self) -> dict[str, np.ndarray]:
        """For each fleet, by fuel and slice."""
        ends = np.cumsum([len(fleet.plant.fuels) for fleet in self.fleets.values()], dtype=int)
        return dict(zip(self.fleets, np.split(self.columns("vPwrOut"), ends), strict=False))


def tangled_slices(year: YearColumns, grid: Grid) -> np.ndarray:
    """For each slice, whether to look for a more physical way to run it."""
    system, noise = year.system, year.noise_mw

    def in_zones(variable: str, zones: Any) -> np.ndarray:
        return grid.by_zone(grid.at(zones), year.mw(variable)) > noise

    flowing = year.mw("vFlow") > noise
    sends, receives = grid.by_zone(grid.senders, flowing) > 0, grid.by_zone(grid.receivers, flowing) > 0
    buys, sells = (
        in_zones(name, (zone for zone, _ in year.keys(name)))
        for name in ("vYearlyImportExternal", "vYearlyExportExternal")
    )
    charges = in_zones("vStorInj", (year.fleets[name].zone for name in year.keys("vStorInj")))
    discharges, curtails = _discharging_and_curtailing(year, grid)
    tangled = (
        (year.mw("vSurplus") > noise)
        | ((year.mw("vUSE") > noise) & (sends | sells | charges))
        | (curtails & (receives | buys | discharges))
        | (charges & discharges)
    ).any(axis=0)
    tangled |= grid.circling(flowing).any(axis=0) | (sells & grid.downstream(buys, flowing)).any(axis=0)

    # A store ties its day together, and in a chronology it may hold what it took the day before.
    day = system.hours_per_day
    whole_days = (tangled & (charges | discharges).any(axis=0)).reshape(-1, day).any(axis=1) | _days_with_leftovers(
        year
    )
    if system.chronological:
        whole_days[:-1] |= whole_days[1:]
    slices: np.ndarray = tangled | np.repeat(whole_days, day)
    return slices


def _discharging_and_curtailing(year: YearColumns, grid: Grid) -> np.ndarray:
    """Each by zone and slice."""
    problem, system = year.problem, year.system
    sizes_mw = year.x[problem.investment.columns["vCap"]].reshape(-1, len(system.years))[:, year.y]
    capacity_mw = dict(zip(system.plants, sizes_mw.tolist(), strict=True))
    found = np.zeros((2, len(grid.zones), len(system.slices)), bool)
    for name, columns in year.output_columns().items():
        fleet = year.fleets[name]
        if fleet.plant.storage:
            found[0, grid.position[fleet.zone]] |= year.x[columns].sum(axis=0) > year.noise_mw
        elif fleet.plant.kind is not PlantKind.DISPATCHABLE:
            most_mw = sum(g.output_limit * sum(capacity_mw[plant.name] for plant in g.plants) for g in fleet.groups)
            found[1, grid.position[fleet.zone]] |= most_mw - year.x[columns].sum(axis=0) > year.noise_mw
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
