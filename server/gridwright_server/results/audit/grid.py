"""Balances, flows, trade and yearly limits in one year. Yearly amounts are judged against a small MW all year."""

import numpy as np

from gridwright.dataset import Country
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger


def check_grid(facts: Facts, ledger: Ledger) -> None:
    _check_balances(facts, ledger)
    _check_corridors(facts, ledger)
    _check_external_links(facts, ledger)
    for country in facts.dataset.countries:
        _check_country(facts, country, ledger)
    for zone in facts.dataset.zones:
        for limit in zone.generation_limits:
            if facts.year in limit.max_mwh:
                key = (zone.name, limit.technology, limit.fuel)
                energy_mwh = facts.use_mwh @ [(p.zone, p.technology, use.fuel) == key for p, use in facts.uses]
                ledger.at_most(
                    "phase-out",
                    " ".join(key),
                    energy_mwh,
                    limit.max_mwh[facts.year],
                    ledger.small_mw * facts.hours.sum(),
                )


def _check_balances(facts: Facts, ledger: Ledger) -> None:
    dataset, values, at = facts.dataset, facts.values, {zone: index for index, zone in enumerate(facts.zones)}
    into_mw, out_mw = values.unserved_mw.copy(), values.surplus_mw + facts.demand_mw
    for plant, output_mw in zip(dataset.plants, facts.output_mw, strict=True):
        into_mw[at[plant.zone]] += output_mw
        if plant.storage:
            out_mw[at[plant.zone]] += values.charge_mw.get(plant.name, 0)
    for corridor, flow_mw in zip(dataset.corridors, values.flow_mw, strict=True):
        into_mw[at[corridor.to_zone]] += flow_mw * (1 - facts.now(corridor.loss_share))
        out_mw[at[corridor.from_zone]] += flow_mw
    for link, import_mw, export_mw in zip(dataset.external_links, values.import_mw, values.export_mw, strict=True):
        into_mw[at[link.zone]] += import_mw
        out_mw[at[link.zone]] += export_mw
    ledger.equal("balance", facts.zones, into_mw, out_mw)
    ledger.at_most(
        "negative unserved or surplus energy", facts.zones, 0, np.minimum(values.unserved_mw, values.surplus_mw)
    )


def _check_corridors(facts: Facts, ledger: Ledger) -> None:
    for corridor, flow_mw in zip(facts.dataset.corridors, facts.values.flow_mw, strict=True):
        name = f"{corridor.from_zone} to {corridor.to_zone}"
        ledger.at_most("least flow", name, facts.now(corridor.min_flow_mw), flow_mw)
        if not corridor.unlimited:
            ledger.at_most(
                "transfer limit", name, flow_mw, facts.by_slice(corridor.limit_mw) + facts.new_line_mw(corridor)
            )
        for contract in corridor.contracts:
            if facts.year in contract.energy_mwh:
                hours = facts.hours * (facts.season == facts.dataset.timeline.seasons.index(contract.season))
                compare = ledger.equal if contract.exact else ledger.at_most
                compare(
                    "contract", name, contract.energy_mwh[facts.year], flow_mw @ hours, ledger.small_mw * hours.sum()
                )


def _check_external_links(facts: Facts, ledger: Ledger) -> None:
    for index, link in enumerate(facts.dataset.external_links):
        name, is_open = f"{link.zone} with {link.external_zone}", facts.price_usd_per_mwh(link.external_zone) != 0
        for mw, limit_mw in (
            (facts.values.import_mw, link.import_limit_mw),
            (facts.values.export_mw, link.export_limit_mw),
        ):
            ledger.at_most("negative trade", name, 0, mw[index])
            ledger.at_most("external limit", name, mw[index], facts.by_slice(limit_mw) * is_open)


def _check_country(facts: Facts, country: Country, ledger: Ledger) -> None:
    name, policy, small_mwh = country.name, facts.dataset.policy, ledger.small_mw * facts.hours.sum()
    demand_mw = facts.demand_mw[facts.inside(name, facts.zones)].sum(axis=0)
    links = facts.inside(name, (link.zone for link in facts.dataset.external_links))
    for mw, hourly_share in (
        (facts.values.import_mw, policy.max_hourly_import_share),
        (facts.values.export_mw, policy.max_hourly_export_share),
    ):
        if hourly_share is not None:
            ledger.at_most("hourly trade share", name, mw[links].sum(axis=0), hourly_share * np.maximum(demand_mw, 0))
        if country.max_external_trade_share:
            most_mwh = facts.now(country.max_external_trade_share) * max(demand_mw @ facts.hours, 0)
            ledger.at_most("annual trade share", name, mw[links].sum(axis=0) @ facts.hours, most_mwh, small_mwh)
    own_mwh = facts.use_mwh * facts.inside(name, (plant.zone for plant, _ in facts.uses))
    for limit in country.fuel_limits:
        if facts.year in limit.max_mmbtu:
            rates = np.array([use.heat_rate_mmbtu_per_mwh * (use.fuel == limit.fuel) for _, use in facts.uses])
            size_mmbtu = small_mwh * rates.max(initial=1)
            ledger.at_most(
                "fuel limit", f"{limit.fuel} in {name}", own_mwh @ rates, limit.max_mmbtu[facts.year], size_mmbtu
            )
    if share := policy.min_renewable_share.get(facts.year):
        renewable_mwh = own_mwh @ [plant.renewable for plant, _ in facts.uses]
        ledger.at_most("renewable share", name, share * (demand_mw @ facts.hours), renewable_mwh, small_mwh)
