"""Cuts a dataset down to chosen days, and keeps what the whole year adds up to."""

from typing import Any

import numpy as np

from gridwright._checks.demand import near_peak_slices
from gridwright._checks.findings import Findings
from gridwright._model import Series
from gridwright._reduce.choice import Choice
from gridwright._reduce.series import Array, Year
from gridwright.dataset import (
    Corridor,
    Dataset,
    Day,
    Plant,
    PlantKind,
    PlantStatus,
    Storage,
    StorageCycle,
    Timeline,
    TradeContract,
    Zone,
)

_SCALINGS = 50
# A shorter store carries little from day to day, and linking its days makes the solve several times slower.
_LONG_HOURS = 12


class Cut:
    def __init__(self, year: Year, choice: Choice, findings: Findings) -> None:
        self._year = year
        self._choice = choice
        self._findings = findings
        self._full = year.dataset
        self.hours = np.zeros((len(choice.days), year.shape[1]))
        np.add.at(self.hours, choice.stands_for, year.hours)
        self._is_free = ~np.isin(choice.days, list(choice.reasons))
        self._season_hours = np.bincount(year.season_of, year.hours.sum(axis=1))
        names = self._full.timeline.seasons
        self._season_names = [names[g[0]] if len(g) == 1 else f"{names[g[0]]}-{names[g[-1]]}" for g in choice.seasons]
        self.timeline = self._timeline()
        # Scaled up, no day may pass the system's peak.
        system_mw = year.load_mw.sum(axis=0)
        peaks_mw = system_mw.max(axis=(1, 2), keepdims=True)
        self._headroom = np.divide(peaks_mw, system_mw, out=np.full(system_mw.shape, 1e9), where=system_mw > 0)

    def dataset(self) -> Dataset:
        full, year = self._full, self._year
        rivers = {plant.profile for plant in full.plants if plant.kind is PlantKind.RUN_OF_RIVER}
        profiles = [
            each.replace(values=_flat(self._profile(year.profiles[each.name], each.name in rivers)))
            for each in full.profiles
        ]
        markets = [
            each.replace(
                price_usd_per_mwh=_flat(np.reshape(each.price_usd_per_mwh, (-1, *year.shape))[:, self._choice.days])
            )
            for each in full.external_zones
        ]
        links = [
            link.replace(
                import_limit_mw=self._by_season(link.import_limit_mw),
                export_limit_mw=self._by_season(link.export_limit_mw),
            )
            for link in full.external_links
        ]
        near_peak = [near_peak_slices(full, y) for y in range(len(full.years))]
        cut = full.replace(
            timeline=self.timeline,
            zones=[self._zone(zone, demand_mw) for zone, demand_mw in zip(full.zones, year.demand_mw, strict=True)],
            plants=[self._plant(plant, near_peak) for plant in full.plants],
            profiles=profiles,
            corridors=[self._corridor(corridor) for corridor in full.corridors],
            external_zones=markets,
            external_links=links,
        )
        return self._with_margins(cut)

    def _timeline(self) -> Timeline:
        full, choice = self._full.timeline, self._choice
        name_of = {
            season: name for group, name in zip(choice.seasons, self._season_names, strict=True) for season in group
        }
        days = [
            Day(season=name_of[self._year.season_of[day]], name=f"d{day + 1}", weight_hours=_flat(hours))
            for day, hours in zip(choice.days.tolist(), self.hours, strict=True)
        ]
        # Days that already stood for several each are no calendar.
        is_calendar = np.allclose(self._year.hours.sum(axis=1), 24, rtol=0.01)
        return full.replace(
            seasons=list(dict.fromkeys(day.season for day in days)),
            days=days,
            chronological=False,
            day_order=choice.stands_for.tolist() if is_calendar else (),
        )

    def _groups(self) -> list[list[int]]:
        """The old seasons of each new one."""
        return [self._choice.seasons[self._season_names.index(name)] for name in self.timeline.seasons]

    def _by_season(self, values: Series, weights: Array = None) -> Series:
        table = np.reshape(values, (-1, len(self._season_hours)))
        means = []
        for group in self._groups():
            shares = (self._season_hours if weights is None or not weights[group].any() else weights)[group]
            first = table[:, group[:1]]
            means.append(first[:, 0] + (table[:, group] - first) @ shares / shares.sum())
        return _flat(np.maximum(np.transpose(means), 0))

    def _kept_mean(self, full: Array, most: Array, within: Array = True, start: Array = None) -> Array:
        """The chosen days, scaled so that those `within` have their full sum. Extreme days change last."""
        days = self._choice.days
        within = np.broadcast_to(within, len(full))
        wanted, least = (full * self._year.hours)[within].sum(), min(full.min(), 0)
        values, most = (full[days] if start is None else start).copy(), np.broadcast_to(most, full.shape)[days]

        def move(chosen: Array, room: Array) -> None:
            """Each value takes its share of what is missing, by its `room`."""
            missing, summed = wanted - (values * self.hours)[within[days]].sum(), (room * self.hours)[chosen].sum()
            if abs(missing) > 1e-13 * abs(wanted) and summed > 0:
                values[chosen] = np.clip(values + room * missing / summed, least, most)[chosen]

        free = within[days] & self._is_free
        for _ in range(_SCALINGS):
            is_short = wanted > (values * self.hours)[within[days]].sum()
            move(free, (values - least) * ~(is_short & (values >= most)))
        if start is None and within.all():
            move(free, most - values)  # A series may be 0 on all the chosen days.
            move(within[days], most - values if wanted > (values * self.hours).sum() else values - least)
        return values

    def _profile(self, full: Array, is_river: bool) -> Array:
        """A river keeps each season's water too."""
        values = self._kept_mean(full, full.max())
        if is_river and len(self._choice.seasons) > 1:
            by_season = full[self._choice.days]
            for group in self._choice.seasons:
                by_season = self._kept_mean(full, full.max(), np.isin(self._year.season_of, group), by_season)
            if np.isclose((by_season * self.hours).sum(), (values * self.hours).sum(), rtol=1e-9, atol=0):
                return by_season
        return values

    def _demand(self, full: Array, headroom: Array) -> Array:
        return self._kept_mean(full, np.minimum(np.maximum(full * headroom, full), full.max()))

    def _zone(self, zone: Zone, demand_mw: Array) -> Zone:
        if (forecast := zone.forecast) is None:
            cut = [self._demand(*pair) for pair in zip(demand_mw, self._headroom, strict=True)]
            return zone.replace(demand_mw=_flat(np.array(cut))) if zone.demand_mw else zone
        full = np.reshape(forecast.profile, self._year.shape)
        profile = self._demand(full, self._headroom.min(axis=0))
        # Demand is a straight line in the profile. The same energy and the right peak give the same line again.
        low, top, new_top = full.min(), full.max(), profile.max()
        peak_mw = np.array(forecast.peak_mw)
        if 0 < new_top < top:
            at_low_mw = demand_mw.reshape(len(peak_mw), -1)[:, full.argmin()]
            peak_mw = (at_low_mw + (top * peak_mw - at_low_mw) * (new_top - low) / (top - low)) / new_top
        return zone.replace(forecast=forecast.replace(profile=_flat(profile), peak_mw=_flat(np.maximum(peak_mw, 0))))

    def _plant(self, plant: Plant, near_peak: list[list[int]]) -> Plant:
        full, profile = self._full, self._year.profiles.get(plant.profile)
        energy = (
            None if profile is None else np.bincount(self._year.season_of, (profile * self._year.hours).sum(axis=1))
        )
        changes: dict[str, Any] = {"availability": self._by_season(plant.availability, energy), "commitment": None}
        if plant.commitment:
            self._findings.warn("commitment_dropped", plant.name)
        if plant.reservoir:
            release = self._by_season(plant.reservoir.min_release_share)
            changes["reservoir"] = plant.reservoir.replace(min_release_share=release)
        if plant.storage and (full.timeline.chronological or plant.storage.cycle is StorageCycle.YEAR):
            is_long = plant.storage.cycle is StorageCycle.YEAR or _likely_hours(plant, plant.storage) >= _LONG_HOURS
            cycle = StorageCycle.YEAR if is_long and self.timeline.day_order else StorageCycle.DAY
            changes["storage"] = plant.storage.replace(cycle=cycle, initial_charge_share=0)
        if plant.csp and full.timeline.chronological:
            self._findings.warn("heat_store_starts_empty", plant.name)
        has_margin = full.reserves.system_planning_margin is not None or any(
            c.planning_margin is not None for c in full.countries
        )
        if plant.kind is PlantKind.VARIABLE and plant.capacity_credit is None and has_margin and any(near_peak):
            # The credit is a sum over the hours near the peak, most of which are gone.
            assert profile is not None
            changes["capacity_credit"] = float(
                np.mean([profile.ravel()[each].sum() * profile.mean() for each in near_peak])
            )
        return plant.replace(**changes)

    def _corridor(self, corridor: Corridor) -> Corridor:
        names, contracts = self._full.timeline.seasons, []
        for name, group in zip(self.timeline.seasons, self._groups(), strict=True):
            parts = [each for each in corridor.contracts if names.index(each.season) in group]
            years = sorted({year for each in parts for year in each.energy_mwh})
            energy_mwh = {year: sum(each.energy_mwh.get(year, 0) for each in parts) for year in years}
            is_exact = len(parts) == len(group) and all(each.exact for each in parts)
            contracts += [TradeContract(season=name, energy_mwh=energy_mwh, exact=is_exact)] if parts else []
        return corridor.replace(limit_mw=self._by_season(corridor.limit_mw), contracts=contracts)

    def _with_margins(self, cut: Dataset) -> Dataset:
        """A country whose own peak is on no chosen day gets a margin that asks for the same firm capacity."""
        if all(country.planning_margin is None for country in cut.countries):
            return cut
        loads_mw, countries = (self._year.load_mw, Year(cut).load_mw), []
        for country in cut.countries:
            inside = np.array([zone.country == country.name for zone in cut.zones])
            before_mw, after_mw = (each[inside].sum(axis=0).max(axis=(1, 2)) for each in loads_mw)
            ratio = float((before_mw[after_mw > 0] / after_mw[after_mw > 0]).max(initial=1))
            if country.planning_margin is not None and ratio > 1 + 1e-9:
                margin = (1 + country.planning_margin) * ratio - 1
                self._findings.warn(
                    "margin_raised", f"{country.name} from {country.planning_margin:.1%} to {margin:.1%}"
                )
                country = country.replace(planning_margin=margin)
            countries.append(country)
        return cut.replace(countries=countries)


def _likely_hours(plant: Plant, storage: Storage) -> float:
    """Where a store's size is still to be chosen: the hours of energy that cost as much as its power."""
    if storage.duration_hours is not None:
        return storage.duration_hours
    if plant.status is PlantStatus.EXISTING or not storage.capex_usd_per_mwh:
        return storage.capacity_mwh / plant.capacity_mw if plant.capacity_mw else 0.0
    return plant.capex_usd_per_mw / storage.capex_usd_per_mwh


def _flat(values: Array) -> Series:
    return tuple(np.ravel(values).tolist())
