"""What can be built or retired, and how much of it may be in service each year."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from gridwright.dataset import LineProject, Plant, PlantStatus
from gridwright.options import Plan
from gridwright_server.model.system import Floats, System

_LIFE_THAT_FORBIDS_RETIRING = 99


class Part(Enum):
    """The parts of a plant that are sized apart. Each value is that part's field in a `PlantPlan`."""

    POWER = "capacity_mw"
    STORE = "storage_mwh"
    FIELD = "field_mw"


@dataclass(frozen=True)
class Stock:
    """One part of one plant. Amounts are in MW, or MWh for a store; arrays are by year."""

    plant: Plant
    initial: float  # In service before the first model year.
    lowest: Floats
    highest: Floats
    most_built: Floats
    capex_usd: Floats  # For each unit built in that year.
    fixed_om_usd: float

    @property
    def is_new(self) -> bool:
        return self.plant.status is not PlantStatus.EXISTING


class Stocks:
    """The limits on all investment. With a fixed plan, they are that plan."""

    def __init__(self, system: System, plan: Plan | None = None) -> None:
        self.is_fixed = plan is not None
        self.parts: dict[Part, dict[str, Stock]] = {part: {} for part in Part}
        for plant in system.dataset.plants:
            for part, (size, capex_usd, fixed_om_usd) in _parts(plant).items():
                self.parts[part][plant.name] = _stock(system, plant, part, size, capex_usd, fixed_om_usd)
        self.lines = {(p.from_zone, p.to_zone): _line_bounds(system, p) for p in system.dataset.line_projects}
        self.overruled: list[str] = []  # Where the fixed plan lies outside the dataset's limits.
        if plan is not None:
            self._fix(plan, 1e-3 * system.small_mw)

    def _fix(self, plan: Plan, rounding_mw: float) -> None:
        for item in plan.plants:
            for part, stocks in self.parts.items():
                if stock := stocks.get(item.plant):
                    given = self._given(item.plant, getattr(item, part.value), stock.lowest, stock.highest, rounding_mw)
                    stocks[item.plant] = replace(stock, lowest=given, highest=given)
        for line in plan.lines:
            ends = (line.from_zone, line.to_zone)
            given = self._given(" - ".join(ends), line.lines, *self.lines[ends], 1e-3)
            self.lines[ends] = (given, given)

    def _given(self, name: str, values: tuple[float, ...], lowest: Floats, highest: Floats, rounding: float) -> Floats:
        if not np.allclose(values, np.clip(values, lowest, highest), rtol=1e-4, atol=rounding):
            self.overruled.append(name)
        return np.array(values)


def _parts(plant: Plant) -> dict[Part, tuple[float, float, float]]:
    """The size, capital cost and fixed cost of each part."""
    parts = {Part.POWER: (plant.capacity_mw, plant.capex_usd_per_mw, plant.fixed_om_usd_per_mw_year)}
    if storage := plant.storage:
        parts[Part.STORE] = (storage.capacity_mwh, storage.capex_usd_per_mwh, storage.fixed_om_usd_per_mwh_year)
    if csp := plant.csp:
        parts[Part.STORE] = (csp.store_capacity_mwh, csp.store_capex_usd_per_mwh, csp.store_fixed_om_usd_per_mwh_year)
        parts[Part.FIELD] = (csp.field_capacity_mw, csp.field_capex_usd_per_mw, csp.field_fixed_om_usd_per_mw_year)
    return parts


def _stock(system: System, plant: Plant, part: Part, size: float, capex_usd: float, fixed_om_usd: float) -> Stock:
    years = np.array(system.years)
    start = years[0] - 1 if plant.start_year is None else plant.start_year
    lowest, highest = np.zeros(len(years)), np.where(years >= start, size, 0.0)
    if plant.status is PlantStatus.EXISTING:
        _bound_existing(system, plant, part, size, start, lowest, highest)
        # One from before the horizon is never built; a later one arrives whole.
        arrival = np.zeros(len(years)) if start < years[0] else np.maximum(np.diff(highest, prepend=0), 0)
        return Stock(plant, size if start < years[0] else 0.0, lowest, highest, arrival, 0 * highest, fixed_om_usd)
    if system.dataset.investment.forbid_expansion or plant.capacity_mw == 0:
        highest[:] = 0
    highest = np.minimum(highest, system.ceilings.sizes.get((plant.name, part.value), np.inf))
    most_built = highest.copy()
    limit_per_year, committed = _build_rules(plant, part)
    if limit_per_year is not None:
        most_built = np.minimum(highest, limit_per_year * system.weight_years)
    if committed is not None and plant.status is PlantStatus.COMMITTED and start in system.years:
        lowest = np.minimum(highest, committed)
        most_built = np.where(years == start, lowest, most_built)
    highest = np.minimum(highest, np.cumsum(most_built))
    return Stock(
        plant, 0.0, lowest, highest, most_built, capex_usd * system.by_year(plant.capex_multiplier, 1), fixed_om_usd
    )


def _build_rules(plant: Plant, part: Part) -> tuple[float | None, float | None]:
    """The most that is built in a calendar year, and what a committed plant builds in its start year."""
    if part is Part.POWER:
        return plant.build_limit_mw_per_year, plant.capacity_mw
    if part is Part.STORE and plant.storage:
        return plant.storage.build_limit_mwh_per_year, plant.storage.committed_mwh
    return None, None


def _bound_existing(
    system: System, plant: Plant, part: Part, size: float, start: int, lowest: Floats, highest: Floats
) -> None:
    """EPM's rules, of which the last that applies wins. Where none applies, retiring is a choice."""
    years = np.array(system.years)

    def fix(where: np.ndarray, amount: float) -> None:
        lowest[where] = highest[where] = amount

    fix((years == years[0]) & (start < years[0]), size)
    fix((years >= start) & (start >= years[0]), size)
    if (end := plant.retirement_year) is not None:
        if plant.life_years == _LIFE_THAT_FORBIDS_RETIRING and part is Part.POWER:
            fix((years >= start) & (years < end), size)
        fix(years >= end, 0)
        if not system.dataset.investment.economic_retirement:
            fix((years > start) & (years <= end), size)


def _line_bounds(system: System, project: LineProject) -> tuple[Floats, Floats]:
    allowed = (np.array(system.years) >= (project.earliest_year or 0)) & (
        not system.dataset.investment.forbid_expansion
    )
    highest = np.where(allowed, system.ceilings.lines.get((project.from_zone, project.to_zone), project.max_lines), 0.0)
    return (highest if project.committed else 0 * highest), highest
