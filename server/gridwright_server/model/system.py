"""A dataset as arrays, with the values that the equations derive from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gridwright._for_server import demand_mw, near_peak_slices
from gridwright.dataset import Corridor, Dataset, FuelUse, LineProject, Plant, PlantKind, RuleBase, RulePeriod
from gridwright_server.model.ceilings import Ceilings
from gridwright_server.model.rule_scope import RuleScope, rule_scopes

Floats = NDArray[np.float64]

_DEFAULT_LINE_LIFE_YEARS = 30


@dataclass(frozen=True)
class Area:
    """A country, or with no name the whole system: the scope of a reserve rule or a CO2 cap."""

    name: str
    zones: tuple[str, ...]
    planning_margin: float | None
    spinning_reserve_mw: tuple[float, ...]
    co2_cap_t: dict[int, float]


class System:
    """Years are given by position `y`, and slices by position `t`."""

    def __init__(self, dataset: Dataset, ceilings: Ceilings | None = None) -> None:
        """A plan found within `ceilings` has to be held against them, as `widening.py` does."""
        self.dataset = dataset
        self.ceilings = ceilings or Ceilings()
        self.economics = dataset.economics
        self.years = dataset.years
        timeline = dataset.timeline
        self.seasons = timeline.seasons
        self.chronological = timeline.chronological
        self.slices = range(timeline.slice_count)
        self.hours_per_day = len(timeline.hours)
        self.starts_day = np.arange(len(self.slices)) % self.hours_per_day == 0
        # Whether a slice carries on from the one before it.
        self.follows_previous = np.arange(len(self.slices)) > 0 if self.chronological else ~self.starts_day
        # The slice before each, where a day's first follows its last.
        self.previous_in_day = np.arange(len(self.slices)) - 1 + self.hours_per_day * self.starts_day
        self.hours: Floats = np.array(timeline.weight_hours)
        steps = np.tile(timeline.step_hours or np.ones(self.hours_per_day), len(timeline.days))
        self.step_hours: list[float] = steps.tolist()  # How long each slice lasts.
        self.ramp_hours: list[float] = ((steps + np.roll(steps, 1)) / 2).tolist()  # From the middle of the last.
        self.shortest_step_hours = min(self.step_hours)
        self.repeats: Floats = self.hours / steps  # How often each slice comes in a year.
        self.season_of = np.repeat([self.seasons.index(day.season) for day in timeline.days], self.hours_per_day)
        self.season_hours: Floats = np.bincount(self.season_of, self.hours).astype(float)

        self.weight_years: Floats = np.diff(self.years, prepend=self.years[0] - 1).astype(float)
        middle = np.cumsum(self.weight_years) - 1 - self.weight_years / 2
        self.discount_factor: Floats = (1 + self.economics.discount_rate) ** -np.maximum(middle, 0)
        self.present_value: Floats = self.discount_factor * self.weight_years

        self.plants = {plant.name: plant for plant in dataset.plants}
        self.zones = {zone.name: zone for zone in dataset.zones}
        self.country_of = {zone.name: zone.country for zone in dataset.zones}
        self.countries = [
            Area(c.name, self._zones_of(c.name), c.planning_margin, c.spinning_reserve_mw, c.co2_cap_t)
            for c in dataset.countries
        ]
        reserves = dataset.reserves
        self.whole = Area(
            "",
            tuple(self.country_of),
            reserves.system_planning_margin,
            reserves.system_spinning_reserve_mw,
            dataset.policy.co2_cap_t,
        )
        reserving = [area for area in (*self.countries, self.whole) if area.spinning_reserve_mw]
        self.reserving_zones = {zone for area in reserving for zone in area.zones}
        self.demand_mw: dict[str, Floats] = {  # By year and slice.
            zone.name: np.array([demand_mw(dataset, zone, y) for y in range(len(self.years))])
            * self.by_year(zone.efficiency_factor, 1)[:, None]
            for zone in dataset.zones
        }
        peak_mw = float(np.abs(list(self.demand_mw.values())).sum(axis=0).max())
        # Noise is judged against this: 1 MW, unless the study is tiny or vast.
        self.small_mw = min(max(1.0, peak_mw / 1e5), peak_mw / 10) or 1.0
        self.profiles: dict[str, Floats] = {profile.name: np.array(profile.values) for profile in dataset.profiles}
        self.co2_t_per_mmbtu = {fuel.name: fuel.co2_t_per_mmbtu for fuel in dataset.fuels}
        self.carbon_price_usd_per_t = self.by_year(dataset.policy.carbon_price_usd_per_t)
        self.external_price_usd_per_mwh: dict[str, Floats] = {
            market.name: np.reshape(market.price_usd_per_mwh, (len(self.years), -1))
            for market in dataset.external_zones
        }
        self.rules = rule_scopes(dataset)
        self.rules_on_output: dict[str, list[RuleScope]] = {}  # By plant: those whose quantity counts its output.
        for scope in self.rules.values():
            for name in () if scope.is_size else scope.plants:
                self.rules_on_output.setdefault(name, []).append(scope)
        self._fuel_prices = {(c.name, p.fuel): p.usd_per_mmbtu for c in dataset.countries for p in c.fuel_prices}
        self._near_peak = [near_peak_slices(dataset, y) for y in range(len(self.years))]
        self._projects = {frozenset((p.from_zone, p.to_zone)): p for p in dataset.line_projects}

    def _zones_of(self, country: str) -> tuple[str, ...]:
        return tuple(zone for zone, owner in self.country_of.items() if owner == country)

    def by_year(self, values: tuple[float, ...], default: float = 0) -> Floats:
        return np.array(values) if values else np.full(len(self.years), float(default))

    def by_season(self, values: tuple[float, ...], y: int) -> Floats:
        """One year of an array by year and season."""
        count = len(self.seasons)
        return np.array(values[y * count : (y + 1) * count]) if values else np.zeros(count)

    def area_demand_mw(self, area: Area, y: int) -> Floats:
        total: Floats = np.sum([self.demand_mw[zone][y] for zone in area.zones], axis=0)
        return total

    def period_hours(self, per: RulePeriod) -> Floats:
        """The hours of the year that each period stands for. The horizon is taken a year at a time."""
        by_period = {RulePeriod.HOUR: self.hours, RulePeriod.SEASON: self.season_hours}
        return by_period.get(per, self.hours.sum(keepdims=True))

    def mean_by_period(self, per: RulePeriod, by_slice: Floats) -> Floats:
        if per is RulePeriod.HOUR:
            return by_slice
        period_of = self.season_of * (per is RulePeriod.SEASON)
        mean: Floats = np.bincount(period_of, by_slice * self.hours) / self.period_hours(per)
        return mean

    def rule_spans(self, scope: RuleScope) -> Floats:
        """By period: what turns a mean for each hour into the rule's unit."""
        hours = self.period_hours(scope.rule.per)
        return np.ones(len(hours)) if scope.is_size or scope.rule.per is RulePeriod.HOUR else hours

    def rule_miss_weights(self, scope: RuleScope) -> Floats:
        """By period: how a miss counts in the year's. Energy adds up, and missing MW are averaged."""
        hours = self.period_hours(scope.rule.per)
        weights: Floats = hours / (hours.sum() if scope.is_size else self.rule_spans(scope))
        return weights

    def rule_demand_mw(self, scope: RuleScope, y: int) -> Floats:
        """By slice: the rule's base where that is demand or its peak, and otherwise 0."""
        demand_mw = np.zeros(len(self.slices))
        if scope.rule.share_of in (RuleBase.DEMAND, RuleBase.PEAK):
            demand_mw = sum((self.demand_mw[zone][y] for zone in scope.zones), demand_mw)
        return np.full(len(demand_mw), demand_mw.max()) if scope.rule.share_of is RuleBase.PEAK else demand_mw

    def availability(self, plant: Plant, y: int) -> tuple[float, ...]:
        """By season."""
        multiplier = plant.availability_multiplier[y] if plant.availability_multiplier else 1.0
        return tuple(share * multiplier for share in plant.availability or (1.0,) * len(self.seasons))

    def capacity_credit(self, plant: Plant, y: int) -> float:
        if plant.capacity_credit is not None:
            return plant.capacity_credit
        if plant.kind is PlantKind.RUN_OF_RIVER:
            return float(self.season_hours @ self.availability(plant, y) / self.season_hours.sum())
        if plant.kind is PlantKind.VARIABLE:
            profile = self.profiles[plant.profile]
            return float(profile[self._near_peak[y]].sum() * profile.mean()) if self._near_peak[y] else 0.0
        return 1.0

    def firm_mw(self, plant: Plant, y: int, capacity_mw: float, storage_mwh: float) -> float:
        credited_mw = self.capacity_credit(plant, y) * capacity_mw
        hours = plant.storage and plant.storage.full_credit_hours
        return min(credited_mw, storage_mwh / hours) if hours else credited_mw

    def fuel_usd_per_mwh(self, plant: Plant, use: FuelUse, y: int) -> float:
        prices = self._fuel_prices.get((self.country_of[plant.zone], use.fuel))
        return use.heat_rate_mmbtu_per_mwh * prices[y] if prices else 0.0

    def co2_t_per_mwh(self, use: FuelUse) -> float:
        return use.heat_rate_mmbtu_per_mwh * self.co2_t_per_mmbtu[use.fuel]

    def capital_recovery(self, life_years: float) -> float:
        """The share of a capital cost that is paid each year."""
        wacc = self.economics.wacc
        if life_years == 0:
            return 0.0
        return float(wacc / -np.expm1(-life_years * np.log1p(wacc))) if wacc else 1 / life_years

    def project_on(self, corridor: Corridor) -> LineProject | None:
        return self._projects.get(frozenset((corridor.from_zone, corridor.to_zone)))

    def line_annuity_usd(self, project: LineProject, zone: str) -> float:
        """What one end pays each year for one line."""
        if self.dataset.investment.annuity_per_line:
            lives: list[LineProject | None] = [project]
        else:
            lives = [self.project_on(corridor) for corridor in self.dataset.corridors if corridor.from_zone == zone]
        life_years = sum(_DEFAULT_LINE_LIFE_YEARS if p is None or p.life_years is None else p.life_years for p in lives)
        return project.cost_usd_per_line / 2 * self.capital_recovery(life_years)
