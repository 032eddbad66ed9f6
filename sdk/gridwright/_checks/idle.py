"""Values that are given, and that nothing in the model reads, for want of their companion."""

from collections.abc import Iterator

from gridwright._checks.demand import Demand
from gridwright._checks.findings import Findings
from gridwright._checks.sizes import areas, zones_of
from gridwright.dataset import Dataset, Plant, PlantStatus, RulePeriod, RuleQuantity, RuleSense

Cases = Iterator[tuple[object, str]]  # Whether a value is idle, and the words for it.


def find_idle_values(dataset: Dataset, plants: list[Plant], demand: Demand, findings: Findings) -> None:
    has_margin = any(area.planning_margin is not None for area in areas(dataset))
    for plant in plants:
        for is_idle, words in _of_plant(dataset, plant, has_margin):
            if is_idle:
                findings.warn("idle_value", f"{plant.name}'s {words}")
    limits = (*_of_limits(dataset, plants), *_beyond_reach(dataset, plants, demand.energy_mwh()))
    for is_idle, words in (*limits, *_of_trade(dataset), *_of_reserves(dataset, has_margin)):
        if is_idle:
            findings.warn("idle_value", words)


def _of_plant(dataset: Dataset, plant: Plant, has_margin: bool) -> Cases:
    storage, exists = plant.storage, plant.status is PlantStatus.EXISTING
    has_capex = plant.capex_usd_per_mw or plant.capex_multiplier or (storage and storage.capex_usd_per_mwh)
    yield exists and has_capex, "capital cost, as it exists already"
    yield plant.reserve_cost_usd_per_mwh and not plant.reserve_share, "ReserveCost, with no ResLimShare"
    yield plant.capacity_credit is not None and not has_margin, "capacity credit, with no planning margin"
    if storage:
        is_chronological = dataset.timeline.chronological
        yield storage.initial_charge_share and not is_chronological, "initial charge, as the days are no chronology"
        yield storage.full_credit_hours and not has_margin, "hours for full credit, with no planning margin"
        is_optional = plant.start_year not in dataset.years
        yield storage.committed_mwh is not None and is_optional, "committed MWh, as its StYr is no model year"
    if reservoir := plant.reservoir:
        has_one_season = len(dataset.timeline.seasons) == 1
        yield reservoir.volume_mwh and has_one_season, "reservoir, as the year has one season"
        yield not (reservoir.volume_mwh or any(reservoir.min_release_share)), "reservoir, which has no volume"


def _of_limits(dataset: Dataset, plants: list[Plant]) -> Cases:
    burnt = {(plant.zone, use.fuel) for plant in plants for use in plant.fuels if use.heat_rate_mmbtu_per_mwh}
    fossil = {fuel.name for fuel in dataset.fuels if fuel.co2_t_per_mmbtu}
    emitting = {zone for zone, fuel in burnt if fuel in fossil}
    yield any(dataset.policy.carbon_price_usd_per_t) and not emitting, "the carbon price, as no plant emits"
    for area in areas(dataset):
        yield area.co2_cap_t and not emitting & area.zones, f"the CO2 cap of {area.name}, where no plant emits"
    for country in dataset.countries:
        zones = zones_of(dataset, country.name)
        for limit in country.fuel_limits:
            is_idle = any(limit.max_mmbtu.values()) and not any((zone, limit.fuel) in burnt for zone in zones)
            yield is_idle, f"the limit on {limit.fuel} in {country.name}, where no plant burns it"
    kinds = {(plant.zone, plant.technology, use.fuel) for plant in plants for use in plant.fuels}
    for zone in dataset.zones:
        for cap in zone.generation_limits:
            is_idle = bool(cap.max_mwh) and (zone.name, cap.technology, cap.fuel) not in kinds
            yield is_idle, f"the cap on {cap.technology} with {cap.fuel} in {zone.name}, which has no such plant"
    is_costed = any(plant.capex_usd_per_mw and plant.status is not PlantStatus.EXISTING for plant in plants)
    yield dataset.policy.capital_budget_usd is not None and not is_costed, "the capital budget, with no plant to build"


def _beyond_reach(dataset: Dataset, plants: list[Plant], demand_mwh: float) -> Cases:
    """Caps that were typed in too small a unit, unless they stand for no limit."""
    caps = [
        (limit.max_mmbtu, 20, f"the limit on {limit.fuel} in {country.name}")
        for country in dataset.countries
        for limit in country.fuel_limits
    ]
    caps += [
        (cap.max_mwh, 1, f"the cap on {cap.technology} with {cap.fuel} in {zone.name}")
        for zone in dataset.zones
        for cap in zone.generation_limits
    ]
    for rule in dataset.rules:
        if rule.sense is RuleSense.MAX and rule.per is RulePeriod.YEAR and not rule.share_of:
            most_per_mwh = {RuleQuantity.GENERATION: 1, RuleQuantity.FUEL: 20}.get(rule.quantity)
            caps += [(rule.value_by_year, most_per_mwh, f"the rule {rule.name}")] if most_per_mwh else []
    for by_year, most_per_mwh, words in caps:
        yield min(by_year.values(), default=0) > 50 * most_per_mwh * demand_mwh > 0, f"{words}, far above all demand"
    all_usd = sum(plant.capacity_mw * plant.capex_usd_per_mw for plant in plants)
    is_idle = (dataset.policy.capital_budget_usd or 0) > 1000 * all_usd > 0
    yield is_idle, "the capital budget, far above the cost of all that could be built"


def _of_trade(dataset: Dataset) -> Cases:
    linked = {link.external_zone for link in dataset.external_links if any(link.import_limit_mw + link.export_limit_mw)}
    for market in dataset.external_zones:
        yield any(market.price_usd_per_mwh) and market.name not in linked, f"the prices of {market.name}, with no link"
    for line in () if dataset.investment.forbid_expansion else dataset.line_projects:
        is_idle = bool(line.capacity_mw_per_line) and not line.max_lines
        yield is_idle, f"the new line {line.from_zone} - {line.to_zone}, with no MaximumNumOfLines"


def _of_reserves(dataset: Dataset, has_margin: bool) -> Cases:
    reserves, is_required = dataset.reserves, any(area.spinning_reserve_mw for area in areas(dataset))
    yield reserves.forecast_error_share and not is_required, "sVREForecastErrorPct, with no spinning reserve"
    yield reserves.near_peak_share and not has_margin, "sPeakLoadProximityThreshold, with no planning margin"
