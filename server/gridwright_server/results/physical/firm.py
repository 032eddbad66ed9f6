"""Firm capacity that counts towards a planning margin, and could not deliver.

For each season and each count of its highest hours, what the area could give at best in those hours is held against
their demand plus the margin. A reservoir or a store may thus save its energy for the peak.
"""

import numpy as np

from gridwright_server.model.reserves import counted_corridors
from gridwright_server.model.system import Area, Floats
from gridwright_server.results.physical.operation import Operation
from gridwright_server.results.physical.tally import Tally

# A margin is there to cover outages and dull days, but not for what gives less than this share of its credit.
_HOLLOW, _HOLLOW_IF_DISPATCHABLE = 1 / 4, 1 / 3
_MATTERS = 0.05  # Of the requirement: less leaves most of a usual margin.


def check_firm_capacity(year: Operation, tally: Tally) -> None:
    system = year.system
    areas = [area for area in (*system.countries, system.whole) if area.planning_margin is not None]
    if not areas:
        return
    supply = _Supply(year)
    for area in areas:
        if not any(corridor.unlimited for corridor in counted_corridors(system, area)):
            _check_area(year, supply, area, tally)


class _Supply:
    """By plant: what is counted as firm, and what it could give."""

    def __init__(self, year: Operation) -> None:
        self.year = year
        system, plants = year.system, year.plants
        self.firm_mw: Floats = year.capacity_mw * [system.capacity_credit(plant, year.y) for plant in plants]
        self.daily_mwh = np.full(len(plants), np.inf)
        for index, _, storage in year.stores:
            energy_mwh = year.plan.storage_mwh[year.rows[index], year.y]
            can_charge = storage.efficiency and (storage.pv_coupling is None or storage.pv_coupling.plant)
            self.daily_mwh[index] = energy_mwh * bool(can_charge)
            if storage.full_credit_hours:
                self.firm_mw[index] = min(self.firm_mw[index], energy_mwh / storage.full_credit_hours)
        follows = year.is_variable & np.array([not plant.pondage_hours for plant in plants], bool)
        rated_mw = year.capacity_mw * [1 + plant.overload_share for plant in plants]
        self.most_mw = np.where(follows[:, None], np.minimum(year.resource_mw, rated_mw[:, None]), rated_mw[:, None])
        # A credit that the planner has worked out for sun, wind or a store is taken on trust.
        stated = [
            (p.capacity_credit is not None and bool(p.profile or p.storage))
            or bool(p.storage and p.storage.full_credit_hours)
            for p in plants
        ]
        self.hollow_share = np.array([_HOLLOW if p.profile or p.storage else _HOLLOW_IF_DISPATCHABLE for p in plants])
        self.trusted_mw = self.firm_mw * stated

    def mean_mw(self, plants: np.ndarray, slices: np.ndarray) -> Floats:
        """By plant, and by how many of these slices of one season are taken."""
        system = self.year.system
        hours = np.cumsum(system.hours[slices])
        days, firsts = np.unique(slices // system.hours_per_day, return_index=True)
        repeats = np.zeros(len(slices))
        day_hours = sum(system.dataset.timeline.step_hours) or system.hours_per_day
        repeats[firsts] = system.hours.reshape(-1, system.hours_per_day).sum(axis=1)[days] / day_hours
        mwh = np.cumsum(self.most_mw[np.ix_(plants, slices)] * system.hours[slices], axis=1)
        mwh = np.minimum(mwh, self.year.most_mwh[plants, system.season_of[slices[0]], None])
        mwh = np.minimum(mwh, self.daily_mwh[plants, None] * np.cumsum(repeats))
        mean_mw: Floats = np.maximum(mwh / hours, self.trusted_mw[plants, None])
        return mean_mw


def _check_area(year: Operation, supply: _Supply, area: Area, tally: Tally) -> None:
    system, zones = year.system, year.grid.at(area.zones)
    plants = np.flatnonzero(np.isin(year.zone_of, zones))
    need_mw = (1 + (area.planning_margin or 0)) * year.demand_mw[zones].sum(axis=0)
    lines_firm_mw, lines_mw = _from_neighbours(year, supply, area)
    firm_mw = np.append(supply.firm_mw[plants], lines_firm_mw)
    least_mw = firm_mw * np.append(supply.hollow_share[plants], _HOLLOW)
    names = [*(year.plants[index].name for index in plants), "imports"]
    need_mw -= max(need_mw.max() - firm_mw.sum(), 0)  # The plan already owns up to that shortfall.
    worst_mw, blamed = _MATTERS * max(need_mw.max(), year.noise_mw), []
    for q in range(len(system.seasons)):
        slices = np.flatnonzero((system.season_of == q) & (system.hours > 0))
        slices = slices[np.argsort(-need_mw[slices], kind="stable")]
        weights = system.hours[slices]
        wanted_mw, imported_mw = (
            np.cumsum([need_mw[slices] * weights, lines_mw[slices] * weights], axis=1) / weights.cumsum()
        )
        given_mw = np.vstack([supply.mean_mw(plants, slices), imported_mw])
        hollow_mw = np.where(given_mw < least_mw[:, None], firm_mw[:, None] - given_mw, 0)
        missing_mw = np.minimum(wanted_mw - given_mw.sum(axis=0), hollow_mw.sum(axis=0))
        if missing_mw.max() > worst_mw:
            worst_mw, by_name_mw = float(missing_mw.max()), hollow_mw[:, missing_mw.argmax()]
            blamed = [
                names[index] for index in np.argsort(-by_name_mw)[:3] if by_name_mw[index] > 0.01 * by_name_mw.max()
            ]
    if blamed:
        tally.add(
            "paper_firm_capacity",
            f"{', '.join(blamed)} for {area.name or 'the system'}",
            year.year,
            worst_mw,
            "missing",
            "MW",
        )


def _from_neighbours(year: Operation, supply: _Supply, area: Area) -> tuple[float, Floats]:
    """What the corridors into an area count for, and by slice what they could bring from the others' spare plants."""
    system, y = year.system, year.y
    limit_mw = np.zeros(len(system.seasons))
    for corridor in counted_corridors(system, area):
        limit_mw += system.by_season(corridor.limit_mw, y)
        if project := system.project_on(corridor):
            limit_mw += project.capacity_mw_per_line * year.plan.lines[system.dataset.line_projects.index(project), y]
    if not limit_mw.any():
        return 0.0, np.zeros(len(system.slices))
    zones = year.grid.at(area.zones)
    spare_mw = supply.most_mw[~np.isin(year.zone_of, zones)].sum(axis=0) - np.delete(year.demand_mw, zones, 0).sum(
        axis=0
    )
    for link in system.dataset.external_links:
        spare_mw += (link.zone not in area.zones) * system.by_season(link.import_limit_mw, y)[system.season_of]
    return float(limit_mw.mean()), np.clip(spare_mw, 0, limit_mw[system.season_of])
