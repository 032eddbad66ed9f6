"""Shares out a solution's fleets among their plants."""

from typing import Any

import numpy as np

from gridwright.dataset import PlantKind, StorageCycle
from gridwright_server.matrix.compiled import BALANCE, CompiledModel, Solution
from gridwright_server.model.capacity import NAMES
from gridwright_server.model.fleets import Fleet
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import Area, Floats, System
from gridwright_server.results.values import PlanValues, YearValues

_NOISE = 1e-9  # Solvers leave this much where they mean 0.

_BY_CAPACITY = {
    "vStorInj": "charge_mw",
    "vStorage": "stored_mwh",
    "vPondLevel": "stored_mwh",
    "vPondSpill": "spilled_mw",
}
_SINGLE_PLANT = {
    "vCSPStorInj": "charge_mw",
    "vCSPStorage": "stored_mwh",
    "vThermalOut": "heat_mw",
    "vStorOut": "withdrawn_mw",
    "isOn": "on",
    "isStartup": "starts",
    "isShutdown": "stops",
}


def split_solution(problem: CompiledModel, solution: Solution) -> PlanValues:
    assert solution.investment is not None
    system, x = problem.system, _clean(solution.investment, min(problem.system.small_mw, 1))
    position = {name: index for index, name in enumerate(system.plants)}

    def by_year(variable: str) -> Floats:
        return x[problem.investment.columns[variable]].reshape(-1, len(system.years))

    sizes = np.zeros((len(Part), len(position), len(system.years)))
    for size, part in zip(sizes, Part, strict=True):
        size[[position[name] for name in problem.stocks.parts[part]]] = by_year(NAMES[part][0])
    years = [_split_year(problem, solution, y, sizes[0][:, y], position) for y in range(len(system.years))]
    return PlanValues(sizes[0], sizes[1], sizes[2], by_year("vNewTransmissionLine"), years)


def first_fuel_rows(system: System) -> np.ndarray:
    """Where each plant starts in `YearValues.fuel_output_mw`, and then where the last ends."""
    return np.cumsum([0, *(len(plant.fuels) for plant in system.dataset.plants)])


def _clean(x: Floats, size: float = 1.0) -> Floats:
    return np.where(np.abs(x) < _NOISE * size, 0.0, x)


def _ratio(part: Floats, whole: Floats) -> Floats:
    ratio: Floats = np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole > 0)
    return ratio


def _split_year(
    problem: CompiledModel, solution: Solution, y: int, capacity_mw: Floats, position: dict[str, int]
) -> YearValues:
    assert solution.years is not None
    system, block, dataset, count = problem.system, problem.years[y], problem.system.dataset, len(problem.system.slices)
    x = np.concatenate([np.zeros(block.first_own), _clean(solution.years[y], min(system.small_mw, 1))])
    hourly = {
        name: dict(zip(keys, x[block.columns[name]].reshape(-1, count), strict=True)) if keys else {}
        for name, keys in problem.hourly_keys[y].items()
    }

    def stacked(name: str, keys: list[Any]) -> Floats:
        return np.array([hourly[name].get(key, np.zeros(count)) for key in keys]).reshape(-1, count)

    zones, links = list(system.country_of), [(link.zone, link.external_zone) for link in dataset.external_links]
    first_row = first_fuel_rows(system)
    weights = system.hours * system.present_value[y]
    values = YearValues(
        fuel_output_mw=np.zeros((first_row[-1], count)),
        reserve_mw=np.zeros((len(position), count)),
        flow_mw=stacked("vFlow", [(corridor.from_zone, corridor.to_zone) for corridor in dataset.corridors]),
        import_mw=stacked("vYearlyImportExternal", links),
        export_mw=stacked("vYearlyExportExternal", links),
        unserved_mw=stacked("vUSE", zones),
        surplus_mw=stacked("vSurplus", zones),
        price_usd_per_mwh=None
        if solution.duals is None
        else _clean(_ratio(solution.duals[y][BALANCE].reshape(-1, count), weights)),
    )
    by_capacity = [(getattr(values, target), hourly[name]) for name, target in _BY_CAPACITY.items()]
    by_capacity.append((values.date_start_mwh, _date_starts(problem, y, x)))
    for fleet in problem.fleets[y]:
        plants = [plant for group in fleet.groups for plant in group.plants]
        rows = np.array([position[plant.name] for plant in plants])
        by_fuel = [hourly["vPwrOut"][fleet.name, use.fuel] for use in fleet.plant.fuels]
        reserve_mw = hourly["vSpinningReserve"].get(fleet.name, np.zeros(count))
        output_share, reserve_share = _shares(fleet, capacity_mw[rows], np.sum(by_fuel, axis=0), reserve_mw)
        values.reserve_mw[rows] = reserve_share * reserve_mw
        for index, output_mw in enumerate(by_fuel):
            values.fuel_output_mw[first_row[rows] + index] = output_share * output_mw
        if fleet.plant.storage or fleet.plant.pondage_hours:
            shares = _ratio(capacity_mw[rows], capacity_mw[rows].sum()) if len(rows) > 1 else np.ones(1)
            for target, by_fleet in by_capacity:
                if fleet.name in by_fleet:
                    target.update({p.name: s * by_fleet[fleet.name] for p, s in zip(plants, shares, strict=True)})
    for name, target in _SINGLE_PLANT.items():
        getattr(values, target).update(hourly[name])
    _release_spare_reserve(system, y, values)
    return values


def _date_starts(problem: CompiledModel, y: int, x: Floats) -> dict[str, Floats]:
    """By fleet that cycles over the year: its level as each date begins."""
    names = [f.name for f in problem.fleets[y] if f.plant.storage and f.plant.storage.cycle is StorageCycle.YEAR]
    if not names:
        return {}
    columns = problem.years[y].columns
    start, extra = (x[columns[name]].reshape(len(names), -1) for name in ("vStorageDayStart", "vStorageExtra"))
    _, day_of_date = np.unique(problem.system.dataset.timeline.day_order, return_inverse=True)
    return dict(zip(names, start[:, day_of_date] + extra, strict=True))


def _shares(fleet: Fleet, capacity_mw: Floats, output_mw: Floats, reserve_mw: Floats) -> tuple[Floats, Floats]:
    """Each plant's share of the fleet's output and of its reserve, by plant and slice."""
    if len(capacity_mw) == 1:
        return np.ones((1, 1)), np.ones((1, 1))
    groups = [group for group in fleet.groups for _ in group.plants]
    most_output, most_reserve, most_joint = (
        np.array([getattr(group, name) for group in groups]) * capacity_mw[:, None]
        for name in ("output_limit", "reserve_limit", "joint_limit")
    )
    # Each plant's room is of three kinds: for output only, for reserve only, and for either.
    for_output, for_reserve = most_joint - most_reserve, most_joint - most_output
    for_either = np.maximum(most_output - for_output, 0)
    either_mw = for_either.sum(axis=0)
    # Output fills its two kinds of room evenly, as far as that leaves enough for the reserve.
    left_mw = either_mw - np.maximum(reserve_mw - for_reserve.sum(axis=0), 0)
    used_mw = np.clip(output_mw * _ratio(either_mw, most_output.sum(axis=0)), 0, np.maximum(left_mw, 0))
    used = for_either * _ratio(used_mw, either_mw)
    output = used + for_output * np.minimum(_ratio(output_mw - used_mw, for_output.sum(axis=0)), 1)
    spare = for_reserve + for_either - used
    return _ratio(output, output.sum(axis=0)), _ratio(spare, spare.sum(axis=0))


def spinning_need_mw(system: System, area: Area, y: int, values: YearValues) -> Floats:
    if not area.spinning_reserve_mw:
        return np.zeros(len(system.slices))
    uncertain = [p.zone in area.zones and p.kind is PlantKind.VARIABLE for p in system.dataset.plants for _ in p.fuels]
    variable_mw = values.fuel_output_mw[np.array(uncertain, bool)].sum(axis=0)
    need_mw: Floats = area.spinning_reserve_mw[y] + system.dataset.reserves.forecast_error_share * variable_mw
    return need_mw


def _release_spare_reserve(system: System, y: int, values: YearValues) -> None:
    """Where reserve is free a solver may hold any amount. Report only what the requirements call for."""
    is_free = np.array([plant.reserve_cost_usd_per_mwh == 0 for plant in system.dataset.plants], bool)
    free_mw = values.reserve_mw * is_free[:, None]
    kept_mw = values.reserve_mw - free_mw
    for area in (*system.countries, system.whole):
        if area.spinning_reserve_mw:
            inside = np.array([plant.zone in area.zones for plant in system.dataset.plants], bool)
            missing_mw = np.maximum(spinning_need_mw(system, area, y, values) - kept_mw[inside].sum(axis=0), 0)
            taken_mw = free_mw[inside] * np.minimum(_ratio(missing_mw, free_mw[inside].sum(axis=0)), 1)
            kept_mw[inside] += taken_mw
            free_mw[inside] -= taken_mw
    values.reserve_mw = kept_mw
