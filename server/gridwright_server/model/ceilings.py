"""Provisional limits on investment, where the dataset has a huge number that means "no limit".

Such a number ruins a solver's arithmetic: at a capacity of 1e9, a unit that is a hundred-millionth on gives 10 MW.
So the model is built within ceilings far above what the study could use, and `widening.py` checks the plan.
"""

import math
from dataclasses import dataclass, field
from statistics import fmean

from gridwright.dataset import Dataset, LineProject, Plant, PlantStatus
from gridwright.options import Plan

Ends = tuple[str, str]

FIRST_MULTIPLE = 10.0  # Of the study's size.
_OUT_OF_REACH = 1000  # Times the ceiling.
_LEAST_USE = 0.02  # A plant that can run less than this gets no more room for it.
_HOURS_OF_STORE, _MW_OF_FIELD = 100, 10  # For each MW of ceiling.


@dataclass(frozen=True)
class Ceilings:
    """Only those that lie below the dataset's own limits."""

    sizes: dict[tuple[str, str], float] = field(default_factory=dict)  # By plant, and field of its `PlantPlan`.
    lines: dict[Ends, float] = field(default_factory=dict)
    mw_per_line: dict[Ends, float] = field(default_factory=dict)  # Of whole lines, where one is more than enough.
    # Corridors whose limit is out of all reach. They get no rows, and the audit holds their flows to it.
    open_corridors: set[Ends] = field(default_factory=set)

    @property
    def limit_investment(self) -> bool:
        return bool(self.sizes or self.lines or self.mw_per_line)

    def line_mw(self, project: LineProject) -> float:
        return self.mw_per_line.get((project.from_zone, project.to_zone), project.capacity_mw_per_line)

    def may_hold_back(self, plan: Plan) -> bool:
        """Whether the plan has come halfway to any ceiling."""
        plants = {item.plant: item for item in plan.plants}
        lines = {(item.from_zone, item.to_zone): max(item.lines) for item in plan.lines}
        return (
            any(max(getattr(plants[name], part)) > most / 2 for (name, part), most in self.sizes.items())
            or any(lines[ends] > most / 2 for ends, most in self.lines.items())
            or any(lines[ends] for ends in self.mw_per_line)
        )


def ceilings_for(dataset: Dataset, integer: bool, multiple: float = FIRST_MULTIPLE) -> Ceilings:
    """They hold for all of the dataset's futures alike."""
    datasets = (dataset, *(future.dataset for future in dataset.futures))
    ceiling_mw = multiple * max(map(_size_mw, datasets))
    ceilings = Ceilings()
    if ceiling_mw == 0:
        return ceilings
    limits_mw: dict[Ends, float] = {}
    for corridor in (corridor for each in datasets for corridor in each.corridors):
        ends = (corridor.from_zone, corridor.to_zone)
        limits_mw[ends] = min(limits_mw.get(ends, math.inf), min(corridor.limit_mw, default=0))
    ceilings.open_corridors.update(ends for ends, mw in limits_mw.items() if mw > _OUT_OF_REACH * ceiling_mw)
    if dataset.investment.forbid_expansion:
        return ceilings
    mean_of = {profile.name: fmean(profile.values) for profile in dataset.profiles}
    for plant in dataset.plants:
        if plant.status is not PlantStatus.EXISTING:
            use = fmean(plant.availability or (1,)) * mean_of.get(plant.profile, 1) * (1 + plant.overload_share)
            _add_plant(ceilings, dataset, plant, ceiling_mw / min(max(use, _LEAST_USE), 1))
    for project in dataset.line_projects:
        ends, line_mw = (project.from_zone, project.to_zone), project.capacity_mw_per_line
        most = 2.0 + math.ceil(ceiling_mw / line_mw) if line_mw else 2.0
        if not project.committed and most < project.max_lines:
            ceilings.lines[ends] = most
        if not project.committed and integer and ceiling_mw < line_mw:
            ceilings.mw_per_line[ends] = ceiling_mw
    return ceilings


def _size_mw(dataset: Dataset) -> float:
    """The zones' peaks, and what can be sold abroad. That may be "no limit" too, so it counts only so far."""
    peaks_mw, year_hours = 0.0, sum(dataset.timeline.weight_hours)
    for zone in dataset.zones:
        if forecast := zone.forecast:
            peaks_mw += max(*forecast.peak_mw, max(forecast.energy_mwh) / year_hours)
        else:
            peaks_mw += max(map(abs, zone.demand_mw), default=0)
    exports_mw = sum(max(link.export_limit_mw, default=0) for link in dataset.external_links)
    return peaks_mw + min(exports_mw, FIRST_MULTIPLE * peaks_mw) if peaks_mw else exports_mw


def _add_plant(ceilings: Ceilings, dataset: Dataset, plant: Plant, ceiling_mw: float) -> None:
    is_due = plant.status is PlantStatus.COMMITTED and plant.start_year in dataset.years
    ceiling_mw = max(ceiling_mw, 2 * (plant.unit_size_mw or 0), 2 * plant.capacity_mw * is_due)
    most_mw = plant.capacity_mw
    if plant.build_limit_mw_per_year is not None:
        most_mw = min(most_mw, plant.build_limit_mw_per_year * (dataset.years[-1] - dataset.years[0] + 1))
    parts = {"capacity_mw": (ceiling_mw, most_mw)}
    if storage := plant.storage:
        most_mwh = max(ceiling_mw * (storage.duration_hours or _HOURS_OF_STORE), 2 * (storage.committed_mwh or 0))
        parts["storage_mwh"] = (most_mwh, storage.capacity_mwh)
    if csp := plant.csp:
        parts["storage_mwh"] = (ceiling_mw * _HOURS_OF_STORE, csp.store_capacity_mwh)
        parts["field_mw"] = (ceiling_mw * _MW_OF_FIELD, csp.field_capacity_mw)
    ceilings.sizes.update({(plant.name, part): most for part, (most, size) in parts.items() if most < size})
