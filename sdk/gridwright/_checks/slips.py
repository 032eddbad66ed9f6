"""Numbers that look typed in the wrong unit: percent for a share, kW or GW for MW, USD for million USD.

Amounts are judged against the study's own demand, and prices against its other prices as well as against USD, so
that neither its size nor its currency matters.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median, median_high, median_low

from gridwright._checks.demand import Demand
from gridwright._checks.findings import Findings
from gridwright._checks.rules import STOCKS, TRADE, chosen_zones, rule_values
from gridwright._checks.sizes import MMBTU_PER_MWH, amount, areas, may_run, zones_of
from gridwright.dataset import Dataset, Plant, PlantStatus, RuleBase, RuleQuantity, RuleSense


@dataclass(frozen=True)
class _Price:
    """A kind of price: its usual size in USD, and the range beyond which it is a slip."""

    unit: str
    usual: float
    lowest: float
    highest: float


_PRICES = {
    "Capex": _Price("MW", 1e6, 1e4, 5e7),
    "CapexMWh": _Price("MWh", 2e5, 500, 1e7),
    "FOMperMW": _Price("MW and year", 2e4, 300, 3e6),
    "VOM": _Price("MWh", 3, 0, 2500),
    "pFuelPrice": _Price("MMBtu", 6, 0.02, 150),
    "CostPerLine": _Price("MW", 4e5, 100, 2e8),
    "pTradePrice": _Price("MWh", 70, 1, 1e4),
    "pCarbonPrice": _Price("t", 50, 0.2, 1e4),
    "VoLL": _Price("MWh", 1000, 20, float("inf")),
    "ReserveVoLL": _Price("MW and year", 6e4, 300, float("inf")),
}
_FAR = 50  # So many times the demand is no longer a large plant or a generous limit.


def find_slips(dataset: Dataset, plants: list[Plant], demand: Demand, findings: Findings) -> None:
    for slip in (
        *_price_slips(dataset, plants),
        *(slip for plant in plants for slip in _plant_slips(dataset, plant)),
        *_share_slips(dataset),
        *_power_slips(dataset, plants, demand),
        *_limit_slips(dataset, demand),
    ):
        findings.warn("unit_slip", slip)
    _check_lost_load(dataset, plants, findings)


def _prices(dataset: Dataset, plants: list[Plant]) -> Iterator[tuple[str, str, float]]:
    """Each price's kind, its owner, and its size."""
    for plant in plants:
        yield from (
            ("FOMperMW", plant.name, plant.fixed_om_usd_per_mw_year),
            ("VOM", plant.name, plant.variable_om_usd_per_mwh),
        )
        if plant.status is not PlantStatus.EXISTING:
            yield "Capex", plant.name, plant.capex_usd_per_mw
            yield "CapexMWh", plant.name, plant.storage.capex_usd_per_mwh if plant.storage else 0
            if plant.csp:
                yield "Capex", f"the field of {plant.name}", plant.csp.field_capex_usd_per_mw
                yield "CapexMWh", plant.name, plant.csp.store_capex_usd_per_mwh
    country_of = {zone.name: zone.country for zone in dataset.zones}
    burnt = {(country_of[p.zone], use.fuel) for p in plants for use in p.fuels if use.heat_rate_mmbtu_per_mwh}
    for country in dataset.countries:
        for price in country.fuel_prices:
            if (country.name, price.fuel) in burnt:
                yield "pFuelPrice", f"{price.fuel} in {country.name}", max(price.usd_per_mmbtu)
    for line in dataset.line_projects:
        if line.capacity_mw_per_line:
            yield (
                "CostPerLine",
                f"{line.from_zone} - {line.to_zone}",
                line.cost_usd_per_line / line.capacity_mw_per_line,
            )
    for market in dataset.external_zones:
        yield "pTradePrice", market.name, median([abs(usd) for usd in market.price_usd_per_mwh if usd] or [0])
    yield "pCarbonPrice", "the study", max(dataset.policy.carbon_price_usd_per_t, default=0)
    yield "VoLL", "the study", dataset.economics.unserved_energy_usd_per_mwh
    if any(area.planning_margin is not None for area in areas(dataset)):
        yield "ReserveVoLL", "the study", dataset.economics.unmet_planning_reserve_usd_per_mw


def _price_slips(dataset: Dataset, plants: list[Plant]) -> Iterator[str]:
    by_kind: dict[str, dict[str, float]] = {}
    for kind, owner, usd in _prices(dataset, plants):
        if usd > 0:
            by_kind.setdefault(kind, {})[owner] = usd
    levels = {kind: median(each.values()) / _PRICES[kind].usual for kind, each in by_kind.items()}
    for kind, each in by_kind.items():
        price, others = _PRICES[kind], [level for other, level in levels.items() if other != kind] or [1]
        lowest, highest = price.lowest * min(median_high(others), 1), price.highest * max(median_low(others), 1)
        for owner, usd in each.items():
            if not lowest <= usd <= highest:
                yield f"{owner} has a {kind} of {amount(usd, 'USD')} per {price.unit}"


def _plant_slips(dataset: Dataset, plant: Plant) -> Iterator[str]:
    name, storage = plant.name, plant.storage
    for use in plant.fuels:
        if use.heat_rate_mmbtu_per_mwh > 100:
            yield f"{name} has a HeatRate of {use.heat_rate_mmbtu_per_mwh:g} MMBtu per MWh, as if in Btu per kWh"
        elif 0 < use.heat_rate_mmbtu_per_mwh < MMBTU_PER_MWH and not (plant.renewable or storage):
            yield f"{name} has a HeatRate of {use.heat_rate_mmbtu_per_mwh:g} MMBtu per MWh, so is over 100% efficient"
    for label, value, highest in (
        ("an OverLoadFactor", plant.overload_share, 1),
        ("a capex trajectory", max(plant.capex_multiplier, default=0), 10),
        ("an availability trend", max(plant.availability_multiplier, default=0), 10),
        ("a Life", plant.life_years, 1000),
        ("an hourly standing loss", storage.standing_loss_share_per_hour if storage else 0, 0.2),
    ):
        if value > highest:
            yield f"{name} has {label} of {value:g}"
    if storage and 0 < storage.efficiency < 0.2:
        yield f"{name} has an Efficiency of {storage.efficiency:g}, which looks like its loss"
    for label, year in (("StYr", plant.start_year), ("RetrYr", plant.retirement_year)):
        if year and year < 1000 < dataset.years[0]:
            yield f"{name} has a {label} of {year}, which is no calendar year"


def _share_slips(dataset: Dataset) -> Iterator[str]:
    reserves, economics, policy = dataset.reserves, dataset.economics, dataset.policy
    shares: list[tuple[str, float | None, float]] = [
        ("DR", economics.discount_rate, 0.5),
        ("WACC", economics.wacc, 0.5),
        ("sVREForecastErrorPct", reserves.forecast_error_share, 1),
        ("sPeakLoadProximityThreshold", reserves.near_peak_share, 1),
        ("sMinRenewableSharePct", max(policy.min_renewable_share.values(), default=0), 2),
        ("sMaxHourlyImportExternalShare", policy.max_hourly_import_share, 2),
        ("sMaxHourlyExportExternalShare", policy.max_hourly_export_share, 5),
    ]
    shares += [(f"the planning margin of {area.name}", area.planning_margin, 2) for area in areas(dataset)]
    shares += [
        (f"the external trade share of {c.name}", max(c.max_external_trade_share, default=0), 2)
        for c in dataset.countries
    ]
    shares += [(f"the efficiency factor of {z.name}", max(z.efficiency_factor, default=0), 5) for z in dataset.zones]
    shares += [
        (f"the loss from {c.from_zone} to {c.to_zone}", max(c.loss_share, default=0), 0.5) for c in dataset.corridors
    ]
    shares += [(f"the CO2 of {fuel.name}, in t per MMBtu,", fuel.co2_t_per_mmbtu, 0.5) for fuel in dataset.fuels]
    for rule in dataset.rules:
        if rule.share_of and rule.quantity not in (RuleQuantity.EMISSIONS, RuleQuantity.FUEL):
            is_part = rule.share_of is (RuleBase.CAPACITY if rule.quantity in STOCKS else RuleBase.GENERATION)
            highest = 1 if is_part and rule.quantity not in TRADE else 4.9
            shares.append((f"the share in the rule {rule.name}", max(rule_values(rule), default=0), highest))
    for label, share, highest in shares:
        if share and share > highest:
            yield f"{label} is {share:g}"


def _power_slips(dataset: Dataset, plants: list[Plant], demand: Demand) -> Iterator[str]:
    peak_mw = demand.peak_mw()
    if peak_mw <= 0:
        return
    against = f"against a peak demand of {amount(peak_mw, 'MW')}"
    outlet_mw = peak_mw + sum(max(link.export_limit_mw, default=0) for link in dataset.external_links)
    for plant in plants:
        is_costed = plant.fixed_om_usd_per_mw_year or plant.capex_usd_per_mw or plant.min_output_share
        means_no_limit = plant.status is PlantStatus.CANDIDATE or (
            plant.capacity_mw > 1e4 * outlet_mw and not is_costed
        )
        if plant.capacity_mw > _FAR * outlet_mw and not means_no_limit:
            yield f"{plant.name} has a Capacity of {amount(plant.capacity_mw, 'MW')} {against}"
    supply_mw = sum(plant.capacity_mw for plant in plants)
    supply_mw += sum(max(link.import_limit_mw, default=0) for link in dataset.external_links)
    if 0 < supply_mw < peak_mw / _FAR:
        yield f"all plants together have a Capacity of {amount(supply_mw, 'MW')} {against}"
    for area in areas(dataset):
        if (reserve_mw := max(area.spinning_reserve_mw, default=0)) > 5 * peak_mw:
            yield f"{area.name} needs {amount(reserve_mw, 'MW')} of spinning reserve {against}"
    for zone, peaks_mw in demand.peaks_mw.items():
        for (_, before_mw), (year, mw) in pairwise(zip(dataset.years, peaks_mw, strict=True)):
            if min(before_mw, mw) > 0 and 200 < max(before_mw / mw, mw / before_mw) < 5000:
                yield f"the peak of {zone} goes from {amount(before_mw, 'MW')} to {amount(mw, 'MW')} in {year}"


def _limit_slips(dataset: Dataset, demand: Demand) -> Iterator[str]:
    """Yearly caps that are above 0, and yet next to nothing: typed in millions where units are due."""
    caps = [(f"the CO2 cap of {area.name}", area.zones, list(area.co2_cap_t.values()), "t") for area in areas(dataset)]
    for country in dataset.countries:
        for limit in country.fuel_limits:
            label = f"the limit on {limit.fuel} in {country.name}"
            caps.append((label, zones_of(dataset, country.name), list(limit.max_mmbtu.values()), "MMBtu"))
    for rule in dataset.rules:
        if rule.quantity is RuleQuantity.EMISSIONS and rule.sense is RuleSense.MAX and not rule.share_of:
            scale = sum(dataset.timeline.weight_hours) if rule.per == "hour" else 1
            caps.append(
                (f"the rule {rule.name}", chosen_zones(dataset, rule), [v * scale for v in rule_values(rule)], "t")
            )
    for label, zones, values, unit in caps:
        if 0 < max(values, default=0) < 1e-5 * demand.energy_mwh(zones):
            yield f"{label} is {max(values):g} {unit} against a demand of {amount(demand.energy_mwh(zones), 'MWh')}"


def _check_lost_load(dataset: Dataset, plants: list[Plant], findings: Findings) -> None:
    lost_usd = dataset.economics.unserved_energy_usd_per_mwh
    country_of = {zone.name: zone.country for zone in dataset.zones}
    prices = {(c.name, price.fuel): price.usd_per_mmbtu for c in dataset.countries for price in c.fuel_prices}
    carbon = {fuel.name: fuel.co2_t_per_mmbtu for fuel in dataset.fuels}
    free = (0.0,) * len(dataset.years)
    carbon_usd = dataset.policy.carbon_price_usd_per_t or free
    for plant in plants if lost_usd else ():
        running_usd = [
            plant.variable_om_usd_per_mwh
            + min(
                use.heat_rate_mmbtu_per_mwh
                * (prices.get((country_of[plant.zone], use.fuel), free)[y] + carbon[use.fuel] * carbon_usd[y])
                for use in plant.fuels
            )
            for y, year in enumerate(dataset.years)
            if may_run(plant, year)
        ]
        if max(running_usd, default=0) > lost_usd:
            findings.warn("cheap_shortfall", f"{plant.name} ({amount(max(running_usd), 'USD')} per MWh)")
