"""What is solvable in a dataset, and probably not what its author meant."""

import math

from gridwright._checks.clashes import find_clashes
from gridwright._checks.demand import Demand, near_peak_slices
from gridwright._checks.findings import Findings
from gridwright._checks.idle import find_idle_values
from gridwright._checks.rules import find_rule_warnings
from gridwright._checks.sizes import MMBTU_PER_MWH, amount, areas, in_years, may_run
from gridwright._checks.slips import find_slips
from gridwright._checks.steps import find_step_warnings
from gridwright.dataset import Dataset, Plant, PlantKind, PlantStatus, Ramp, Zone

_HOURS_IN_YEAR = (8760, 8784)


def find_warnings(dataset: Dataset, findings: Findings) -> None:
    total_hours = sum(dataset.timeline.weight_hours)
    if not _HOURS_IN_YEAR[0] - 1 < total_hours < _HOURS_IN_YEAR[1] + 1:
        findings.warn("hours_in_year", f"{total_hours:g} hours")
    _check_penalties(dataset, findings)
    demand = Demand(dataset)
    for zone in dataset.zones:
        _check_demand(dataset, zone, demand, findings)
    plants = [plant for plant in dataset.plants if plant.capacity_mw > 0]
    for plant in plants:
        _check_investment(dataset, plant, findings)
        _check_operation(plant, findings)
    _check_fuel_prices(dataset, plants, findings)
    _check_profiles(dataset, plants, findings)
    _check_network(dataset, findings)
    _check_reserve_providers(dataset, plants, findings)
    find_rule_warnings(dataset, findings)
    find_step_warnings(dataset, plants, findings)
    find_slips(dataset, plants, demand, findings)
    find_clashes(dataset, plants, demand, findings)
    find_idle_values(dataset, plants, demand, findings)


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


def _check_demand(dataset: Dataset, zone: Zone, demand: Demand, findings: Findings) -> None:
    weights, by_year = dataset.timeline.weight_hours, dict(zip(dataset.years, demand.mw[zone.name], strict=True))
    if not any(any(each) for each in by_year.values()):
        findings.warn("no_demand", zone.name)
    if negative := [year for year, each in by_year.items() if min(each) < 0]:
        free_mwh = -sum(
            min(mw, 0) * hours for year in negative for mw, hours in zip(by_year[year], weights, strict=True)
        )
        findings.warn("negative_demand", f"{zone.name} in {in_years(negative)} ({amount(free_mwh, 'MWh')})")
    if not (forecast := zone.forecast):
        return
    pairs = zip(demand.mwh[zone.name], forecast.energy_mwh, strict=True)
    if not all(math.isclose(met, wanted, rel_tol=1e-6, abs_tol=1e-9) for met, wanted in pairs):
        findings.warn("flat_demand_profile", zone.name)
    if not math.isclose(top := max(forecast.profile), 1, abs_tol=0.01):
        findings.warn("odd_value", f"{zone.name}'s demand profile peaks at {top:.3g}, not 1")
    beyond = {
        year: f"{amount(peak_mw, 'MW')} cannot give {amount(energy_mwh, 'MWh')}"
        for year, peak_mw, energy_mwh in zip(dataset.years, forecast.peak_mw, forecast.energy_mwh, strict=True)
        if energy_mwh > 1.005 * peak_mw * sum(weights)
    }
    if beyond:
        findings.warn("energy_above_peak", f"{zone.name} in {in_years(beyond)} ({beyond[min(beyond)]})")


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
    elif plant.status is PlantStatus.CANDIDATE:
        multipliers = zip(dataset.years, plant.capex_multiplier, strict=False)
        store_usd = plant.storage.capex_usd_per_mwh if plant.storage else 0
        if not (plant.capex_usd_per_mw or store_usd or (plant.csp and plant.csp.field_capex_usd_per_mw)):
            findings.warn("no_capex", plant.name)
        elif free_years := [year for year, multiplier in multipliers if year >= start_year and not multiplier]:
            findings.warn("no_capex", f"{plant.name} in {in_years(free_years)}, where its trajectory is 0")


def _check_operation(plant: Plant, findings: Findings) -> None:
    if plant.availability and not any(plant.availability):
        findings.warn("no_availability", plant.name)
    for label, share in (("ResLimShare", plant.reserve_share), ("availability", max(plant.availability, default=0))):
        if share > 1:
            findings.warn("odd_value", f"{plant.name} has {label} {share:g}")
    if (ramp := plant.ramp) and bool(ramp.up_share_per_hour) != bool(ramp.down_share_per_hour):
        findings.warn("one_way_ramp", f"{plant.name} {_stuck(ramp)}")
    if (
        plant.storage
        and (ramp := plant.storage.charge_ramp)
        and not (ramp.up_share_per_hour and ramp.down_share_per_hour)
    ):
        findings.warn("one_way_ramp", f"the charging of {plant.name} {_stuck(ramp)}")
    if plant.variable_om_usd_per_mwh < 0:
        findings.warn("odd_value", f"{plant.name} has a negative VOM")
    if plant.storage and not (plant.storage.capacity_mwh and plant.storage.efficiency):
        findings.warn("unusable_storage", plant.name)
    if plant.storage and plant.storage.pv_coupling and not plant.storage.pv_coupling.plant:
        findings.warn("no_pv_link", plant.name)
    if plant.csp and not (plant.csp.field_capacity_mw and plant.csp.field_efficiency):
        findings.warn("no_csp_field", plant.name)
    if plant.csp and plant.csp.store_capacity_mwh and not plant.csp.store_efficiency:
        findings.warn("unusable_storage", plant.name)


def _stuck(ramp: Ramp) -> str:
    if ramp.down_share_per_hour:
        return "cannot rise (RampUpRate)"
    return "cannot fall (RampDnRate)" if ramp.up_share_per_hour else "cannot change (RampUpRate and RampDnRate)"


def _check_fuel_prices(dataset: Dataset, plants: list[Plant], findings: Findings) -> None:
    country_of = {zone.name: zone.country for zone in dataset.zones}
    prices = {(c.name, price.fuel): price.usd_per_mmbtu for c in dataset.countries for price in c.fuel_prices}
    for plant in plants:
        for use in plant.fuels:
            country = country_of[plant.zone]
            by_year = prices.get((country, use.fuel), ())
            if not use.heat_rate_mmbtu_per_mwh:
                # A running cost that would buy the fuel may well stand for it.
                if not plant.storage and max(by_year, default=0) * MMBTU_PER_MWH > max(
                    plant.variable_om_usd_per_mwh, 0
                ):
                    findings.warn("no_heat_rate", plant.name)
            elif not any(by_year):
                findings.warn("no_fuel_price", f"{use.fuel} in {country}")
            elif free := [y for y, usd in zip(dataset.years, by_year, strict=True) if not usd and may_run(plant, y)]:
                findings.warn("no_fuel_price", f"{use.fuel} in {country} in {in_years(free)}")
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
    for project in () if dataset.investment.forbid_expansion else dataset.line_projects:
        is_free = not project.cost_usd_per_line or (project.life_years == 0 and dataset.investment.annuity_per_line)
        if project.capacity_mw_per_line == 0:
            findings.warn("no_line_capacity", f"{project.from_zone} - {project.to_zone}")
        elif is_free and project.max_lines and not project.committed:
            findings.warn("free_line", f"{project.from_zone} - {project.to_zone}")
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


def _check_reserve_providers(dataset: Dataset, plants: list[Plant], findings: Findings) -> None:
    providing = {plant.zone for plant in plants if plant.reserve_share}
    for area in areas(dataset):
        is_paid = any(area.spinning_reserve_mw) and dataset.economics.unmet_spinning_reserve_usd_per_mwh
        if is_paid and not providing & area.zones:
            findings.warn("no_reserve_provider", area.name)
