"""The planner's own rules: those that mean nothing, and those that cannot do what was meant."""

from gridwright._checks.findings import Findings
from gridwright._checks.references import References
from gridwright._checks.sizes import amount, least_capacity_mw, weight_years
from gridwright.dataset import (
    Dataset,
    FuelUse,
    Plant,
    PlantStatus,
    Rule,
    RulePeriod,
    RuleQuantity,
    RuleSense,
    RuleStatus,
)

TRADE = (RuleQuantity.IMPORTS, RuleQuantity.EXPORTS, RuleQuantity.NET_IMPORTS)
STOCKS = (RuleQuantity.CAPACITY, RuleQuantity.BUILD)
_SIGNED = (RuleQuantity.NET_IMPORTS, RuleQuantity.EMISSIONS)
_LISTS = ("countries", "zones", "technologies", "fuels", "plants")


def find_rule_errors(references: References) -> None:
    rules = references.dataset.rules
    references.unique((rule.name for rule in rules), "rules[{}].name")
    for index, rule in enumerate(rules):
        absent = set(rule.absent_names)
        for kind in _LISTS:
            for position, name in enumerate(getattr(rule, kind)):
                if name not in absent:
                    references.known(name, kind, f"rules[{index}].{kind}[{position}]")
        for code, field, message in rule_faults(rule):
            references.findings.error(code, message, field=f"rules[{index}].{field}")


def rule_faults(rule: Rule) -> list[tuple[str, str, str]]:
    """What is wrong with a rule in any dataset: each error's code, field and message."""
    faults = []

    def refuse(wrong: object, field: str, message: str, code: str = "contradiction") -> None:
        if wrong:
            faults.append((code, field, f"the rule {rule.name!r} {message}"))

    quantity = rule.quantity
    if quantity in TRADE:
        for field in ("technologies", "fuels", "plants", "status"):
            refuse(getattr(rule, field), field, f"counts {quantity} of zones, so {field} would have no effect")
    else:
        refuse(rule.corridors_only, "corridors_only", f"counts {quantity}, so corridors_only would have no effect")
    if rule.per is RulePeriod.HORIZON:
        refuse(rule.horizon_value is None, "horizon_value", "is over the horizon, and needs one value", "missing_value")
        refuse(rule.value_by_year, "value_by_year", "is over the horizon, so it has one value and none by year")
    else:
        refuse(rule.horizon_value is not None, "horizon_value", f"is per {rule.per}, so its values go by year")
    if quantity not in _SIGNED:
        values = {f"value_by_year[{year}]": value for year, value in rule.value_by_year.items()}
        for field, value in (values | {"horizon_value": rule.horizon_value or 0}).items():
            refuse(value < 0, field, f"has the value {value:g}, and {quantity} cannot be negative", "impossible_value")
    return faults


def rule_values(rule: Rule) -> list[float]:
    return list(rule.value_by_year.values()) if rule.horizon_value is None else [rule.horizon_value]


def chosen_zones(dataset: Dataset, rule: Rule) -> set[str]:
    return {
        zone.name
        for zone in dataset.zones
        if (not rule.zones or zone.name in rule.zones) and (not rule.countries or zone.country in rule.countries)
    }


def _chosen_uses(dataset: Dataset, rule: Rule, zones: set[str]) -> list[tuple[Plant, FuelUse]]:
    return [
        (plant, use)
        for plant in dataset.plants
        if plant.zone in zones
        and (not rule.technologies or plant.technology in rule.technologies)
        and (not rule.plants or plant.name in rule.plants)
        and (not rule.status or (plant.status is PlantStatus.EXISTING) == (rule.status is RuleStatus.EXISTING))
        for use in plant.fuels
        if not rule.fuels or use.fuel in rule.fuels
    ]


def find_rule_warnings(dataset: Dataset, findings: Findings) -> None:
    for rule in dataset.rules:
        if not rule_values(rule):
            findings.warn("idle_rule", rule.name)
            continue
        zones = chosen_zones(dataset, rule)
        uses = [] if rule.quantity in TRADE else _chosen_uses(dataset, rule, zones)
        if lack := _lack(dataset, rule, zones, uses):
            findings.warn("empty_rule", f"{rule.name} ({lack})")
        if rule.penalty_usd_per_unit == 0:
            findings.warn("free_shortfall", f"the rule {rule.name}")
        elif rule.penalty_usd_per_unit and rule.quantity in STOCKS and rule.sense is not RuleSense.MIN:
            _check_forced_penalty(dataset, rule, list({plant.name: plant for plant, _ in uses}.values()), findings)


def _lack(dataset: Dataset, rule: Rule, zones: set[str], uses: list[tuple[Plant, FuelUse]]) -> str:
    """Why the rule's sum is always 0, or an empty string."""
    if rule.quantity in TRADE:
        crossed = any((c.from_zone in zones) != (c.to_zone in zones) for c in dataset.corridors)
        linked = not rule.corridors_only and any(link.zone in zones for link in dataset.external_links)
        return "" if crossed or linked else "nothing crosses the border of its zones"
    if not uses:
        return "it selects no plant"
    burnt = {use.fuel for _, use in uses if use.heat_rate_mmbtu_per_mwh}
    if rule.quantity is RuleQuantity.FUEL and not burnt:
        return "its plants have no heat rate"
    emits = any(fuel.co2_t_per_mmbtu for fuel in dataset.fuels if fuel.name in burnt)
    return "its plants emit nothing" if rule.quantity is RuleQuantity.EMISSIONS and not emits else ""


def _check_forced_penalty(dataset: Dataset, rule: Rule, plants: list[Plant], findings: Findings) -> None:
    """A cap on MW that the plants which must be in service already exceed."""
    if rule.share_of:
        return
    forced_mw = {plant.name: _forced_mw(dataset, rule, plant) for plant in plants}
    years = range(len(dataset.years))
    if rule.horizon_value is None:
        periods = [
            (f"in {year}", {y: 1}, rule.value_by_year[year])
            for y, year in enumerate(dataset.years)
            if year in rule.value_by_year
        ]
    else:
        weights = [1] * len(years) if rule.quantity is RuleQuantity.BUILD else weight_years(dataset)
        periods = [("over the horizon", dict(enumerate(weights)), rule.horizon_value)]
    for when, weight_of, limit_mw in periods:
        by_plant = {name: sum(mw[y] * weight for y, weight in weight_of.items()) for name, mw in forced_mw.items()}
        excess_mw = sum(by_plant.values()) - limit_mw
        if excess_mw > 1e-9 * limit_mw:
            largest = sorted((name for name in by_plant if by_plant[name]), key=lambda name: -by_plant[name])
            names = ", ".join(largest[:3]) + (f" and {len(largest) - 3} more" if len(largest) > 3 else "")
            cost = amount(excess_mw * (rule.penalty_usd_per_unit or 0), "USD")
            findings.warn("forced_penalty", f"{rule.name} {when}, by {amount(excess_mw, 'MW')} at {cost} ({names})")


def _forced_mw(dataset: Dataset, rule: Rule, plant: Plant) -> list[float]:
    least_mw = least_capacity_mw(dataset, plant)
    if rule.quantity is RuleQuantity.CAPACITY:
        return least_mw
    if plant.status is PlantStatus.EXISTING:
        return [0.0] * len(least_mw)
    return [mw if year == plant.start_year else 0.0 for year, mw in zip(dataset.years, least_mw, strict=True)]
