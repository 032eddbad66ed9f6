"""What each of a planner's rules counts, and with what coefficient."""

from collections.abc import Mapping

from gridwright.dataset import (
    Corridor,
    Dataset,
    ExternalLink,
    FuelUse,
    Plant,
    PlantStatus,
    Rule,
    RuleBase,
    RulePeriod,
    RuleQuantity,
    RuleSense,
    RuleStatus,
)

_IN_AND_OUT = {RuleQuantity.IMPORTS: (1, 0), RuleQuantity.EXPORTS: (0, 1), RuleQuantity.NET_IMPORTS: (1, -1)}
_UNITS = {RuleQuantity.EMISSIONS: ("t", "t/h"), RuleQuantity.FUEL: ("MMBtu", "MMBtu/h")}


class RuleScope:
    """A rule holds `quantity - share x base` against a constant."""

    def __init__(self, rule: Rule, dataset: Dataset, plants_in: Mapping[str, list[Plant]]) -> None:
        self.rule = rule
        self.name = rule.name
        self.zones = tuple(
            zone.name
            for zone in dataset.zones
            if _admits(rule.countries, zone.country) and _admits(rule.zones, zone.name)
        )
        self.zone_plants = [plant for zone in self.zones for plant in plants_in[zone]]
        self.is_trade = rule.quantity in _IN_AND_OUT
        self.plants = {} if self.is_trade else {plant.name: plant for plant in self.zone_plants if self._counts(plant)}
        self.is_size = rule.quantity in (RuleQuantity.CAPACITY, RuleQuantity.BUILD)
        self.reads_operation = not self.is_size or rule.share_of is RuleBase.GENERATION
        self.is_soft = rule.penalty_usd_per_unit is not None
        self.sign = -1 if rule.sense is RuleSense.MAX else 1  # Its rows read `sign x terms >= sign x constant`.
        self._co2_t_per_mmbtu = {fuel.name: fuel.co2_t_per_mmbtu for fuel in dataset.fuels}

    def _counts(self, plant: Plant) -> bool:
        rule = self.rule
        status = RuleStatus.EXISTING if plant.status is PlantStatus.EXISTING else RuleStatus.NEW
        return (
            _admits(rule.technologies, plant.technology)
            and _admits(rule.plants, plant.name)
            and rule.status in (None, status)
            and any(_admits(rule.fuels, use.fuel) for use in plant.fuels)
        )

    @property
    def unit(self) -> str:
        """Of the sum in one period."""
        if self.is_size:
            is_weighted = self.rule.per is RulePeriod.HORIZON and self.rule.quantity is RuleQuantity.CAPACITY
            return "MW-years" if is_weighted else "MW"
        return _UNITS.get(self.rule.quantity, ("MWh", "MW"))[self.rule.per is RulePeriod.HOUR]

    def value(self, year: int) -> float | None:
        """None in a year that has no rule."""
        return self.rule.horizon_value if self.rule.per is RulePeriod.HORIZON else self.rule.value_by_year.get(year)

    def horizon_weight(self, weight_years: float) -> float:
        return 1.0 if self.rule.quantity is RuleQuantity.BUILD else float(weight_years)

    def quantity_per_mwh(self, plant: Plant, use: FuelUse) -> float:
        """What a plant's output from one fuel adds to the quantity."""
        if self.is_size or plant.name not in self.plants or not _admits(self.rule.fuels, use.fuel):
            return 0.0
        if self.rule.quantity is RuleQuantity.GENERATION:
            return 1.0
        is_fuel = self.rule.quantity is RuleQuantity.FUEL
        return use.heat_rate_mmbtu_per_mwh * (1.0 if is_fuel else self._co2_t_per_mmbtu[use.fuel])

    def is_base_generation(self, plant: Plant) -> bool:
        return self.rule.share_of is RuleBase.GENERATION and not plant.storage and plant.zone in self.zones

    def net_per_mwh(self, plant: Plant, use: FuelUse, year: int) -> float:
        """What that output adds to `quantity - share x base`."""
        return self.quantity_per_mwh(plant, use) - (self.value(year) or 0) * self.is_base_generation(plant)

    def counts_build(self, plant: Plant, y: int) -> bool:
        """As in the table of plants, an existing plant is built only if it arrives after the first model year."""
        return y > 0 or plant.status is not PlantStatus.EXISTING

    def corridor_sign(self, corridor: Corridor) -> int:
        inward, outward = _IN_AND_OUT.get(self.rule.quantity, (0, 0))
        crossing = (corridor.from_zone in self.zones, corridor.to_zone in self.zones)
        return {(False, True): inward, (True, False): outward}.get(crossing, 0)

    def link_signs(self, link: ExternalLink) -> tuple[int, int]:
        """Of its imports and of its exports."""
        is_counted = link.zone in self.zones and not self.rule.corridors_only
        return _IN_AND_OUT.get(self.rule.quantity, (0, 0)) if is_counted else (0, 0)


def _admits(names: tuple[str, ...], name: str) -> bool:
    return not names or name in names


def rule_scopes(dataset: Dataset) -> dict[str, RuleScope]:
    plants_in: dict[str, list[Plant]] = {zone.name: [] for zone in dataset.zones}
    for plant in dataset.plants:
        plants_in[plant.zone].append(plant)
    return {rule.name: RuleScope(rule, dataset, plants_in) for rule in dataset.rules}
