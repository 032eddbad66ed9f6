"""A year of hours as arrays in MW, and the net loads that a plan for it might have to meet."""

from collections import defaultdict
from typing import Any

import numpy as np

from gridwright._checks.demand import demand_mw
from gridwright.dataset import Dataset, Plant, PlantKind, PlantStatus

Array = Any  # NumPy is no dependency of the client.

# Nobody knows yet how much wind and solar the plan will have, so the days must suit many amounts and mixes.
_BUILD_OUTS = 48
_MOST_NEW_SHARE = 1.1  # Of the demand that existing wind, sun and rivers leave.


class Year:
    """The last two axes of an hourly array are by day and hour."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        timeline, years = dataset.timeline, range(len(dataset.years))
        self.shape = len(timeline.days), len(timeline.hours)
        self.hours = np.reshape(timeline.weight_hours, self.shape)
        self.season_of = np.array([timeline.seasons.index(day.season) for day in timeline.days])
        self.demand_mw = np.reshape(  # By zone and year, before the efficiency factor.
            [[demand_mw(dataset, zone, y) for y in years] for zone in dataset.zones], (-1, len(years), *self.shape)
        )
        factors = np.array([zone.efficiency_factor or (1,) * len(years) for zone in dataset.zones])
        self.load_mw = self.demand_mw * factors[:, :, None, None]
        self.profiles = {profile.name: np.reshape(profile.values, self.shape) for profile in dataset.profiles}
        system_mw = self.load_mw.sum(axis=0)
        self.peak_year = int(system_mw.max(axis=(1, 2)).argmax())
        self.system_mw = system_mw[self.peak_year]
        self.typical_mw = float(self.mean(np.abs(self.system_mw))) or 1.0

        self._zone_index = {zone.name: index for index, zone in enumerate(dataset.zones)}
        given_mw, open_mw = defaultdict[tuple[str, str], float](float), defaultdict[tuple[str, str], float](float)
        for plant in dataset.plants:
            for name in _profiles_of(plant):
                is_open = plant.status is PlantStatus.CANDIDATE
                (open_mw if is_open else given_mw)[plant.zone, name] += self.reachable_mw(plant)
        self._sites = list(given_mw | open_mw)
        self._given_mw = np.array([given_mw[site] for site in self._sites])
        self._open_mw = np.array([open_mw[site] for site in self._sites])
        self._yields = np.reshape([self.profiles[name] for _, name in self._sites], (-1, *self.shape))
        self.build_outs_mw = self._build_outs()  # By build-out and site.

    def mean(self, hourly: Array) -> Array:
        return (hourly * self.hours).sum(axis=(-2, -1)) / self.hours.sum()

    def reachable_mw(self, plant: Plant) -> float:
        """The most of it that could matter."""
        years = self.dataset.years
        if plant.status is PlantStatus.EXISTING:
            return min(plant.capacity_mw, 10 * self.typical_mw)
        limit_mw = plant.build_limit_mw_per_year
        by_rate_mw = np.inf if limit_mw is None else limit_mw * (years[-1] - years[0] + 1)
        return (
            0.0
            if self.dataset.investment.forbid_expansion
            else min(plant.capacity_mw, by_rate_mw, 10 * self.typical_mw)
        )

    def _build_outs(self) -> Array:
        """From nothing new to nearly all demand met, split at random among the sites that have room."""
        factors = self.mean(self._yields)
        room_mw = self._open_mw * factors
        if not room_mw.any():
            return self._given_mw[None]
        left_mw = max(self.typical_mw - self._given_mw @ factors, 0.2 * self.typical_mw)
        random = np.random.default_rng(0)
        technologies = {(p.zone, name): p.technology for p in self.dataset.plants for name in _profiles_of(p)}
        kinds = np.unique([technologies[site] for site in self._sites], return_inverse=True)[1]
        odds = np.minimum(room_mw, left_mw) * random.gamma(2, size=(_BUILD_OUTS, len(kinds)))
        summed = np.array([np.bincount(kinds, each)[kinds] for each in odds])
        odds *= random.gamma(2, size=(_BUILD_OUTS, kinds.max() + 1))[:, kinds] / np.where(summed > 0, summed, 1)
        new_mw = np.linspace(0, _MOST_NEW_SHARE * left_mw, _BUILD_OUTS)[:, None] * odds / odds.sum(axis=1)[:, None]
        return self._given_mw + np.minimum(new_mw, room_mw) / np.where(factors > 0, factors, 1)

    def net_loads_mw(self, zone: str | None = None) -> Array:
        """By build-out: demand in the peak year, less all that wind, sun and rivers could give."""
        inside = np.array([zone in (None, at) for at, _ in self._sites], bool)
        load_mw = self.system_mw if zone is None else self.load_mw[self._zone_index[zone], self.peak_year]
        return load_mw - np.tensordot(self.build_outs_mw[:, inside], self._yields[inside], 1)

    def wind_and_sun_mw(self) -> Array | None:
        """Of all such plants, built or not. None if there are none."""
        plants = [p for p in self.dataset.plants if p.kind is not PlantKind.RUN_OF_RIVER and (p.profile or p.csp)]
        parts = [self.reachable_mw(plant) * self.profiles[name] for plant in plants for name in _profiles_of(plant)]
        total_mw = np.sum(parts, axis=0)
        return total_mw if np.any(total_mw) else None

    def features_mw(self) -> Array:
        """By series: all that tells one day from another."""
        dataset, prices = self.dataset, []
        for market in dataset.external_zones:
            links = [link for link in dataset.external_links if link.external_zone == market.name]
            size_mw = min(
                sum(max((0, *link.import_limit_mw, *link.export_limit_mw)) for link in links), self.typical_mw
            )
            price = np.reshape(market.price_usd_per_mwh, (-1, *self.shape))[self.peak_year]
            prices.append(size_mw * price / (2 * np.abs(price).mean() or 1))
        loads_mw = self.load_mw[:, sorted({0, self.peak_year, len(dataset.years) - 1})]
        loads_mw = loads_mw.reshape(-1, *self.shape) / np.sqrt(loads_mw.shape[1])
        outputs_mw = self.build_outs_mw.mean(axis=0)[:, None, None] * self._yields
        return np.concatenate([loads_mw, outputs_mw, np.reshape(prices, (-1, *self.shape))])

    def seasonal_mw(self) -> Array:
        """By series and season: each zone's available capacity, and the limits on trade."""
        dataset, count = self.dataset, len(self.dataset.timeline.seasons)
        available_mw = np.zeros((len(dataset.zones), count))
        for plant in dataset.plants:
            size_mw = min(self.reachable_mw(plant), self.typical_mw)
            available_mw[self._zone_index[plant.zone]] += size_mw * np.array(plant.availability or 0.0)
        limits = [corridor.limit_mw for corridor in dataset.corridors]
        limits += [each for link in dataset.external_links for each in (link.import_limit_mw, link.export_limit_mw)]
        limits_mw = [
            np.minimum(np.reshape(each, (-1, count))[self.peak_year], self.typical_mw) for each in limits if each
        ]
        return np.array([*available_mw, *limits_mw])


def _profiles_of(plant: Plant) -> list[str]:
    return [name for name in (plant.profile, plant.csp.profile if plant.csp else "") if name]
