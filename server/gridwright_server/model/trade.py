"""Trade with markets outside the model."""

import numpy as np
import pyomo.core as pyo

from gridwright_server.model.blocks import Year, total
from gridwright_server.model.hourly import Hourly
from gridwright_server.model.topic import Topic


def add_external_trade(year: Year) -> None:
    links, policy = year.system.dataset.external_links, year.system.dataset.policy
    imports = {(link.zone, link.external_zone): link.import_limit_mw for link in links}
    exports = {(link.zone, link.external_zone): link.export_limit_mw for link in links}
    year.imports = _add_direction(year, "Import", imports, 1)
    _add_shares(year, "Import", year.imports, policy.max_hourly_import_share)
    year.exports = _add_direction(year, "Export", exports, -1)
    _add_shares(year, "Export", year.exports, policy.max_hourly_export_share)


def _add_direction(
    year: Year, direction: str, limits: dict[tuple[str, str], tuple[float, ...]], sign: int
) -> dict[tuple[str, str], Hourly]:
    """trade <= the link's limit, in slices that have a price."""
    system = year.system
    limit_mw = {link: system.by_season(limit, year.y)[system.season_of] for link, limit in limits.items()}
    trade = year.hourly(f"vYearly{direction}External", [link for link in limits if limit_mw[link].any()])
    for (zone, market), variables in trade.items():
        price = system.external_price_usd_per_mwh[market][year.y]
        year.limit(f"eExternal{direction}Limit", (zone, market), [variables], [], limit_mw[zone, market] * (price != 0))
        year.add_supply(zone, variables, sign)
        year.add_cost(sign, year.sum_of(price * system.hours, variables))
    return trade


def _add_shares(year: Year, direction: str, trade: dict[tuple[str, str], Hourly], hourly_share: float | None) -> None:
    """A country's trade <= a share of its demand, over the year and in each slice."""
    system = year.system
    annual = pyo.Constraint(pyo.Any)
    year.block.add_component(f"eMaxAnnual{direction}ShareEnergy", annual)
    for area, country in zip(system.countries, system.dataset.countries, strict=True):
        links = [variables for (zone, _), variables in trade.items() if zone in area.zones]
        demand_mw = system.area_demand_mw(area, year.y)
        if links and country.max_external_trade_share:
            most_mwh = country.max_external_trade_share[year.y] * max(float(demand_mw @ system.hours), 0)
            annual[area.name] = total(year.energy_mwh(variables) for variables in links) <= most_mwh
        if links and hourly_share is not None:
            most_mw = hourly_share * np.maximum(demand_mw, 0)
            year.limit(f"eMaxHourly{direction}ShareEnergy", area.name, links, [], most_mw)


TOPIC = Topic(
    year=(add_external_trade,), priced_by_slice=("eMaxHourlyImportShareEnergy", "eMaxHourlyExportShareEnergy")
)
