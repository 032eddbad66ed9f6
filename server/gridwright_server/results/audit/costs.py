"""The cost of the plan, worked out again, component by component."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from gridwright.dataset import Country, LineProject, PlantKind, PlantStatus
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.values import Floats

Costs = Iterator[tuple[str, float]]


def check_costs(years: list[Facts], penalties_usd: float, reported_usd: Mapping[str, float], ledger: Ledger) -> None:
    found_usd: dict[str, float] = defaultdict(float, rule_penalties=penalties_usd)
    for facts in years:
        areas = (cost for country in (*facts.dataset.countries, None) for cost in _shortfall_costs(facts, country))
        for component, usd in (*_capital_costs(facts), *_running_costs(facts), *_grid_costs(facts), *areas):
            found_usd[component] += facts.present_value * usd
    # A plan that costs next to nothing is judged against a small MWh at 1 USD, or less where money is that small.
    small_usd = ledger.small_mw * min(years[0].dataset.economics.unserved_energy_usd_per_mwh / 100 or 1, 1)
    size_usd = max(sum(map(abs, found_usd.values())), small_usd)
    # Trade between zones only moves money about, so it counts here as part of the total alone.
    ledger.equal("cost", "the total", sum(reported_usd.values()), sum(found_usd.values()), size_usd)
    for component, usd in found_usd.items():
        ledger.equal("cost", component, reported_usd.get(component, 0), usd, size_usd)


def _capital_costs(facts: Facts) -> Costs:
    plan, y = facts.plan, facts.y
    investment_usd = fixed_usd = 0.0
    for index, plant in enumerate(facts.dataset.plants):
        parts = [(plan.capacity_mw, plant.capex_usd_per_mw, plant.fixed_om_usd_per_mw_year)]
        if storage := plant.storage:
            parts.append((plan.storage_mwh, storage.capex_usd_per_mwh, storage.fixed_om_usd_per_mwh_year))
        if csp := plant.csp:
            parts.append((plan.storage_mwh, csp.store_capex_usd_per_mwh, csp.store_fixed_om_usd_per_mwh_year))
            parts.append((plan.field_mw, csp.field_capex_usd_per_mw, csp.field_fixed_om_usd_per_mw_year))
        for sizes, capex_usd, om_usd in parts:
            history = sizes[index, : y + 1].tolist()
            fixed_usd += om_usd * history[-1]
            if plant.status is not PlantStatus.EXISTING:
                vintages = zip([0, *history], history, plant.capex_multiplier or [1] * (y + 1), strict=False)
                bought = sum(max(after - before, 0) * multiplier for before, after, multiplier in vintages)
                investment_usd += facts.recovery(plant.life_years) * capex_usd * bought
    yield "investment", investment_usd
    yield "fixed_om", fixed_usd


def _emissions_t(facts: Facts) -> Floats:
    carbon = {fuel.name: fuel.co2_t_per_mmbtu for fuel in facts.dataset.fuels}
    emissions_t: Floats = facts.use_mwh * [use.heat_rate_mmbtu_per_mwh * carbon[use.fuel] for _, use in facts.uses]
    return emissions_t


def _running_costs(facts: Facts) -> Costs:
    dataset, values, hours = facts.dataset, facts.values, facts.hours
    price = {(c.name, p.fuel): facts.now(p.usd_per_mmbtu) for c in dataset.countries for p in c.fuel_prices}
    fuel_rates = [
        use.heat_rate_mmbtu_per_mwh * price.get((facts.country_of[p.zone], use.fuel), 0) for p, use in facts.uses
    ]
    yield "fuel", facts.use_mwh @ fuel_rates
    yield "variable_om", facts.use_mwh @ [plant.variable_om_usd_per_mwh for plant, _ in facts.uses]
    yield "carbon", _emissions_t(facts).sum() * facts.now(dataset.policy.carbon_price_usd_per_t)
    yield "spinning_reserve", values.reserve_mw @ hours @ [plant.reserve_cost_usd_per_mwh for plant in dataset.plants]
    curtailed_mw = (facts.resource_mw - facts.output_mw[facts.variable])[~facts.has_pond].sum(axis=0)
    curtailed_mw += sum(values.spilled_mw.values())
    yield "curtailment", curtailed_mw @ hours * dataset.economics.curtailment_usd_per_mwh
    units = {plant.name: plant.commitment for plant in dataset.plants if plant.commitment}
    yield (
        "startup",
        sum(
            units[name].start_cost_usd * (starts @ (hours / facts.step_hours)) for name, starts in values.starts.items()
        ),
    )


def _grid_costs(facts: Facts) -> Costs:
    dataset, values, hours = facts.dataset, facts.values, facts.hours
    yield "unserved_energy", values.unserved_mw.sum(axis=0) @ hours * dataset.economics.unserved_energy_usd_per_mwh
    yield "surplus", values.surplus_mw.sum(axis=0) @ hours * dataset.economics.surplus_usd_per_mwh
    for index, link in enumerate(dataset.external_links):
        usd_per_mw = facts.price_usd_per_mwh(link.external_zone) * hours
        yield "external_imports", values.import_mw[index] @ usd_per_mw
        yield "external_exports", -values.export_mw[index] @ usd_per_mw
    for project, lines in zip(dataset.line_projects, facts.plan.lines[:, facts.y], strict=True):
        for zone in (project.from_zone, project.to_zone):
            yield (
                "transmission",
                lines * project.cost_usd_per_line / 2 * facts.recovery(_line_term_years(facts, project, zone)),
            )


def _line_term_years(facts: Facts, project: LineProject, zone: str) -> float:
    stated = {
        frozenset((p.from_zone, p.to_zone)): p.life_years
        for p in facts.dataset.line_projects
        if p.life_years is not None
    }
    paths = (
        [project]
        if facts.dataset.investment.annuity_per_line
        else [c for c in facts.dataset.corridors if c.from_zone == zone]
    )
    return sum(stated.get(frozenset((path.from_zone, path.to_zone)), 30) for path in paths)


def _shortfall_costs(facts: Facts, country: Country | None) -> Costs:
    """For a country, or with None for the system."""
    dataset, economics = facts.dataset, facts.dataset.economics
    name, scope = (country.name, "country") if country else (None, "system")
    plants = facts.inside(name, (plant.zone for plant in dataset.plants))

    cap_t = (country or dataset.policy).co2_cap_t.get(facts.year)
    above_t = 0.0
    if cap_t is not None:
        above_t = max(_emissions_t(facts)[facts.inside(name, (plant.zone for plant, _ in facts.uses))].sum() - cap_t, 0)
    yield f"{scope}_co2_backstop", above_t * economics.co2_backstop_usd_per_t

    short_mwh = 0.0
    if required_mw := country.spinning_reserve_mw if country else dataset.reserves.system_spinning_reserve_mw:
        uncertain = plants & np.array([plant.kind is PlantKind.VARIABLE for plant in dataset.plants], bool)
        need_mw = facts.now(required_mw) + dataset.reserves.forecast_error_share * facts.output_mw[uncertain].sum(
            axis=0
        )
        short_mwh = np.maximum(need_mw - facts.values.reserve_mw[plants].sum(axis=0), 0) @ facts.hours
    yield f"unmet_{scope}_spinning_reserve", short_mwh * economics.unmet_spinning_reserve_usd_per_mwh

    short_mw = 0.0
    if (margin := country.planning_margin if country else dataset.reserves.system_planning_margin) is not None:
        peak_mw = facts.demand_mw[facts.inside(name, facts.zones)].sum(axis=0).max()
        short_mw = max((1 + margin) * peak_mw - _firm_mw(facts, name, plants), 0)
    yield f"unmet_{scope}_planning_reserve", short_mw * economics.unmet_planning_reserve_usd_per_mw


def _firm_mw(facts: Facts, country: str | None, plants: np.ndarray) -> float:
    dataset, total_mw = facts.dataset, facts.raw_demand_mw.sum(axis=0)
    near_peak = np.abs(total_mw - total_mw.max()) < dataset.reserves.near_peak_share * abs(total_mw.max())
    firm_mw = 0.0
    for index in np.flatnonzero(plants):
        plant, credit = dataset.plants[index], 1.0
        if plant.capacity_credit is not None:
            credit = plant.capacity_credit
        elif plant.kind is PlantKind.RUN_OF_RIVER:
            credit = float(np.average(facts.availability[index][facts.season], weights=facts.hours))
        elif plant.kind is PlantKind.VARIABLE:
            credit = facts.profiles[plant.profile] @ near_peak * facts.profiles[plant.profile].mean()
        lasting_mw = np.inf
        if plant.storage and plant.storage.full_credit_hours:
            lasting_mw = facts.plan.storage_mwh[index, facts.y] / plant.storage.full_credit_hours
        firm_mw += min(credit * facts.capacity_mw[index], lasting_mw)
    for corridor in dataset.corridors if dataset.reserves.count_interconnections else ():
        if facts.country_of[corridor.to_zone] == country != facts.country_of[corridor.from_zone]:
            seasonal_mw = (
                np.reshape(corridor.limit_mw, (len(dataset.years), -1))[facts.y].mean() if corridor.limit_mw else 0
            )
            firm_mw += np.inf if corridor.unlimited else seasonal_mw + facts.new_line_mw(corridor)
    return firm_mw
