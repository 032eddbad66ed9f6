"""What is solvable in a dataset, and probably not what its author meant."""

import math

from gridwright._checks.demand import demand_mw, near_peak_slices
from gridwright._checks.findings import Findings
from gridwright._checks.rules import find_rule_warnings
from gridwright.dataset import Dataset, Plant, PlantKind, PlantStatus

_HOURS_IN_YEAR = (8760, 8784)


def find_warnings(dataset: Dataset, findings: Findings) -> None:
    total_hours = sum(dataset.timeline.weight_hours)
    if not _HOURS_IN_YEAR[0] - 1 < total_hours < _HOURS_IN_YEAR[1] + 1:
        findings.warn("hours_in_year", f"{total_hours:g} hours")
    _check_penalties(dataset, findings)
    _check_demand(dataset, findings)
    plants = [plant for plant in dataset.plants if plant.capacity_mw > 0]
    for plant in plants:
        _check_investment(dataset, plant, findings)
        _check_operation(plant, findings)
    _check_fuel_prices(dataset, plants, findings)
    _check_profiles(dataset, plants, findings)
    _check_network(dataset, findings)
    find_rule_warnings(dataset, findings)


def _check_penalties(dataset: Dataset, findings: Findings) -> None:
    economics, reserves, countries = dataset.economics, dataset.reserves, dataset.countries
    planning = reserves.system_planning_margin is not None or any(c.planning_margin is not None for c in countries)
    spinning = reserves.system_spinning_reserve_mw or any(c.spinning_reserve_mw for c in countries)
    capped = dataset.policy.co2_cap_t or any(c.co2_cap_t for c in countries)
    for applies, penalty, name in (
        (True, economics.unserved_energy_usd_per_mwh, "unserved energy (VoLL)"),
        (planning, economics.unmet_planning_reserve_usd_per_mw, "planning reserve (ReserveVoLL)"),
        (spinning, economics.unmet_spinning_reserve_usd_per_mwh, "spinning reserve (SpinReserveVoLL)"),
        (capped, economics.co2_backstop_usd_per_t, "CO2 above a cap (CO2backstop)"),
    ):
        if applies and penalty == 0:
            findings.warn("free_shortfall", name)


def _check_demand(dataset: Dataset, findings: Findings) -> None:
    weights = dataset.timeline.weight_hours
    for zone in dataset.zones:
        by_year = [demand_mw(dataset, zone, index) for index in range(len(dataset.years))]
        if not any(any(demand) for demand in by_year):
            findings.warn("no_demand", zone.name)
        if negative := [str(year) for year, demand in zip(dataset.years, by_year, strict=True) if min(demand) < 0]:
            findings.warn("negative_demand", f"{zone.name} in {', '.join(negative)}")
        if zone.forecast:
            energies_mwh = (sum(mw * hours for mw, hours in zip(each, weights, strict=True)) for each in by_year)
            pairs = zip(energies_mwh, zone.forecast.energy_mwh, strict=True)
            if not all(math.isclose(met, wanted, rel_tol=1e-6, abs_tol=1e-3) for met, wanted in pairs):
                findings.warn("flat_demand_profile", zone.name)
            if not math.isclose(max(zone.forecast.profile), 1, abs_tol=0.01):
                top = max(zone.forecast.profile)
                findings.warn("odd_value", f"{zone.name}'s demand profile peaks at {top:.3g}, not 1")


def _check_investment(dataset: Dataset, plant: Plant, findings: Findings) -> None:
    first_year = dataset.years[0]
    start_year = first_year - 1 if plant.start_year is None else plant.start_year
    if plant.status is PlantStatus.EXISTING:
        free = start_year < first_year and len(dataset.years) > 1 and not dataset.investment.economic_retirement
        if free and plant.retirement_year is None:
            findings.warn("early_retirement", plant.name)
        if plant.retirement_year is not None and plant.retirement_year < (plant.start_year or 0):
            findings.warn("odd_value", f"{plant.name} retires before it starts")
        return
    if dataset.investment.forbid_expansion or start_year > dataset.years[-1]:
        return
    if plant.status is PlantStatus.COMMITTED and start_year not in dataset.years:
        findings.warn("optional_commitment", plant.name)
    if plant.build_limit_mw_per_year == 0:
        findings.warn("no_build_limit", plant.name)
    elif plant.life_years == 0:
        findings.warn("no_life", plant.name)
    elif plant.status is PlantStatus.CANDIDATE and plant.capex_usd_per_mw == 0 and not (plant.storage or plant.csp):
        findings.warn("no_capex", plant.name)


def _check_operation(plant: Plant, findings: Findings) -> None:
    if plant.availability and not any(plant.availability):
        findings.warn("no_availability", plant.name)
    for label, share in (("ResLimShare", plant.reserve_share), ("availability", max(plant.availability, default=0))):
        if share > 1:
            findings.warn("odd_value", f"{plant.name} has {label} {share:g}")
    if plant.variable_om_usd_per_mwh < 0:
        findings.warn("odd_value", f"{plant.name} has a negative VOM")
    if plant.storage and not (plant.storage.capacity_mwh and plant.storage.efficiency):
        findings.warn("unusable_storage", plant.name)
    if plant.storage and plant.storage.pv_coupling and not plant.storage.pv_coupling.plant:
        findings.warn("no_pv_link", plant.name)
    if plant.csp and not (plant.csp.field_capacity_mw and plant.csp.field_efficiency):
        findings.warn("no_csp_field", plant.name)


def _check_fuel_prices(dataset: Dataset, plants: list[Plant], findings: Findings) -> None:
    country_of = {zone.name: zone.country for zone in dataset.zones}
    prices = {(c.name, price.fuel): price.usd_per_mmbtu for c in dataset.countries for price in c.fuel_prices}
    for plant in plants:
        for use in plant.fuels:
            country = country_of[plant.zone]
            if use.heat_rate_mmbtu_per_mwh > 0 and not any(prices.get((country, use.fuel), ())):
                findings.warn("no_fuel_price", f"{use.fuel} in {country}")
    for (country, fuel), by_year in prices.items():
        if min(by_year) < 0:
            findings.warn("odd_value", f"{fuel} has a negative price in {country}")


def _check_profiles(dataset: Dataset, plants: list[Plant], findings: Findings) -> None:
    profiles = {profile.name: profile.values for profile in dataset.profiles}
    peaks = {name: max(values) for name, values in profiles.items()}
    near_peak = [near_peak_slices(dataset, index) for index in range(len(dataset.years))]
    for plant in plants:
        name = plant.csp.profile if plant.csp else plant.profile
        if name and peaks[name] == 0:
            findings.warn("no_profile", plant.name)
        if name and peaks[name] > 1:
            findings.warn("odd_value", f"the profile {name} reaches {peaks[name]:.3g}")
        credit = plant.capacity_credit
        if credit is None and plant.kind is PlantKind.VARIABLE and any(near_peak):
            values = profiles[plant.profile]
            credit = max(sum(values[t] for t in slices) for slices in near_peak) * sum(values) / len(values)
        if credit is not None and credit > 1:
            findings.warn("credit_above_one", plant.name)


def _check_network(dataset: Dataset, findings: Findings) -> None:
    for project in dataset.line_projects:
        if project.capacity_mw_per_line == 0 and not dataset.investment.forbid_expansion:
            findings.warn("no_line_capacity", f"{project.from_zone} - {project.to_zone}")
    shares = {country.name: country.max_external_trade_share for country in dataset.countries}
    share_of = {zone.name: shares[zone.country] for zone in dataset.zones}
    priced = {market.name for market in dataset.external_zones if any(market.price_usd_per_mwh)}
    seasons = len(dataset.timeline.seasons)
    for link in dataset.external_links:
        for limits, hourly_share, setting in (
            (link.import_limit_mw, dataset.policy.max_hourly_import_share, "sMaxHourlyImportExternalShare"),
            (link.export_limit_mw, dataset.policy.max_hourly_export_share, "sMaxHourlyExportExternalShare"),
        ):
            open_years = {index // seasons for index, limit_mw in enumerate(limits) if limit_mw > 0}
            annual = share_of[link.zone]
            for blocked, cause in (
                (link.external_zone not in priced, "pTradePrice has no price"),
                (hourly_share == 0, f"{setting} is 0"),
                (annual and any(annual[index] == 0 for index in open_years), "pMaxAnnualExternalTradeShare is 0"),
            ):
                if open_years and blocked:
                    findings.warn("trade_blocked", f"{link.zone} with {link.external_zone} ({cause})")
