"""One year of a dataset and of its plan, side by side."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gridwright.dataset import Corridor, Dataset, Plant, PlantKind, Zone
from gridwright_server.results.values import Floats, PlanValues


class Facts:
    def __init__(self, dataset: Dataset, plan: PlanValues, y: int, whole_lines: bool) -> None:
        self.dataset = dataset
        self.plan = plan
        self.y = y
        self.year = dataset.years[y]
        self.values = plan.years[y]
        timeline, plants = dataset.timeline, dataset.plants
        self.hours = np.array([day.weight_hours for day in timeline.days]).ravel()
        self.step_hours = np.resize(timeline.step_hours or 1.0, len(self.hours))
        self.season = np.array([timeline.seasons.index(day.season) for day in timeline.days for _ in timeline.hours])
        self.in_season = self.season[:, None] == np.arange(len(timeline.seasons))
        self.first_of_day = np.arange(len(self.hours)) % len(timeline.hours) == 0
        self.first_of_run = np.arange(len(self.hours)) == 0 if timeline.chronological else self.first_of_day

        spans = [1, *np.diff(dataset.years).tolist()]
        self.span_years = spans[y]
        delay_years = sum(spans[:y]) - 1 + spans[y] / 2 if y else 0
        self.present_value = spans[y] / (1 + dataset.economics.discount_rate) ** delay_years

        self.zones = [zone.name for zone in dataset.zones]
        self.country_of = {zone.name: zone.country for zone in dataset.zones}
        self.raw_demand_mw = np.array([self._demand_mw(zone) for zone in dataset.zones])
        self.demand_mw = self.raw_demand_mw * [[self.now(zone.efficiency_factor, 1)] for zone in dataset.zones]
        self.peak_mw = float(np.abs(self.demand_mw).sum(axis=0).max())
        self.lines = np.round(plan.lines[:, y]) if whole_lines else plan.lines[:, y]
        self.profiles = {profile.name: np.array(profile.values) for profile in dataset.profiles}

        self.names = [plant.name for plant in plants]
        self.position = {name: index for index, name in enumerate(self.names)}
        self.capacity_mw = plan.capacity_mw[:, y]
        self.uses = [(plant, use) for plant in plants for use in plant.fuels]
        self.owner = np.array([index for index, plant in enumerate(plants) for _ in plant.fuels], int)
        self.output_mw = np.zeros_like(self.values.reserve_mw)
        np.add.at(self.output_mw, self.owner, self.values.fuel_output_mw)
        self.use_mwh = self.values.fuel_output_mw @ self.hours
        seasons = len(timeline.seasons)
        self.availability = np.array([p.availability or [1.0] * seasons for p in plants]).reshape(-1, seasons)
        self.availability *= self.column(lambda plant: self.now(plant.availability_multiplier, 1))
        self.variable = [index for index, plant in enumerate(plants) if plant.kind is not PlantKind.DISPATCHABLE]
        self.has_pond = np.array([plants[index].pondage_hours > 0 for index in self.variable], bool)
        self.profile = np.array([self.profiles[plants[index].profile] for index in self.variable]).reshape(
            -1, len(self.hours)
        )

    @property
    def resource_mw(self) -> Floats:
        """Of the variable plants."""
        available = self.availability[self.variable][:, self.season] * self.capacity_mw[self.variable, None]
        resource_mw: Floats = self.profile * available
        return resource_mw

    def now(self, by_year: tuple[float, ...], default: float = 0) -> float:
        return by_year[self.y] if by_year else default

    def series(self, plant: str, *kinds: str) -> list[Floats]:
        """Some of a plant's values by slice, which are 0 where it has none."""
        return [getattr(self.values, kind).get(plant, np.zeros(len(self.hours))) for kind in kinds]

    def earlier_in_cycle(self, by_slice: Floats) -> Floats:
        """The value of the slice before, where a day's first slice follows its own last."""
        return np.roll(by_slice.reshape(-1, len(self.dataset.timeline.hours)), 1, axis=1).ravel()

    def column(self, of: Callable[[Plant], Any]) -> Floats:
        return np.array([of(plant) for plant in self.dataset.plants], float).reshape(-1, 1)

    def by_slice(self, by_year_and_season: tuple[float, ...]) -> Floats:
        table = np.reshape(by_year_and_season, (len(self.dataset.years), -1))
        return table[self.y][self.season] if by_year_and_season else np.zeros(len(self.hours))

    def price_usd_per_mwh(self, market: str) -> Floats:
        (prices,) = (each.price_usd_per_mwh for each in self.dataset.external_zones if each.name == market)
        return np.array(prices[self.y * len(self.hours) : (self.y + 1) * len(self.hours)])

    def new_line_mw(self, corridor: Corridor) -> float:
        pairs = zip(self.dataset.line_projects, self.lines, strict=True)
        ends = {corridor.from_zone, corridor.to_zone}
        return float(sum(p.capacity_mw_per_line * lines for p, lines in pairs if {p.from_zone, p.to_zone} == ends))

    def inside(self, country: str | None, zones: Any) -> np.ndarray:
        """Which of some zones lie in a country; None is the whole system."""
        return np.array([country in (None, self.country_of[zone]) for zone in zones], bool)

    def recovery(self, life_years: float) -> float:
        rate = self.dataset.economics.wacc
        if life_years <= 0:
            return 0.0
        return float(rate / (1 - (1 + rate) ** -life_years)) if rate > 1e-9 else 1 / life_years

    def _demand_mw(self, zone: Zone) -> Floats:
        if zone.forecast is None:
            table = np.reshape(zone.demand_mw, (len(self.dataset.years), -1))
            return table[self.y] if zone.demand_mw else np.zeros(len(self.hours))
        profile = np.array(zone.forecast.profile)
        demand_mw: Floats = profile * zone.forecast.peak_mw[self.y]
        room = profile.max() - profile
        if room @ self.hours > 0:
            demand_mw += room * (zone.forecast.energy_mwh[self.y] - demand_mw @ self.hours) / (room @ self.hours)
        return demand_mw
