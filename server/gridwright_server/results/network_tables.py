"""One year's tables of lines, flows and external trade."""

import numpy as np

from gridwright import rows
from gridwright.dataset import Corridor
from gridwright_server.model.system import Floats
from gridwright_server.results.accounts import Accounts
from gridwright_server.results.plant_tables import Tables


def add_network_tables(accounts: Accounts, tables: Tables) -> None:
    dataset = accounts.system.dataset
    _add_lines(accounts, tables)
    for corridor, flow_mw in zip(dataset.corridors, accounts.values.flow_mw, strict=True):
        _add_flow(accounts, tables, corridor, flow_mw)
    _add_external_trade(accounts, tables)


def limit_by_season_mw(accounts: Accounts, corridor: Corridor) -> Floats:
    """New lines included."""
    system = accounts.system
    limit_mw = system.by_season(corridor.limit_mw, accounts.y)
    if project := system.project_on(corridor):
        limit_mw += (
            project.capacity_mw_per_line * accounts.plan.lines[system.dataset.line_projects.index(project), accounts.y]
        )
    return limit_mw


def _add_lines(accounts: Accounts, tables: Tables) -> None:
    system, y = accounts.system, accounts.y
    for project, lines in zip(system.dataset.line_projects, accounts.plan.lines, strict=True):
        built = max(lines[y] - (lines[y - 1] if y else 0), 0)
        for zone in (project.from_zone, project.to_zone):
            accounts.charge("transmission", zone, lines[y] * system.line_annuity_usd(project, zone))
        tables["lines"].append(
            rows.LineRow(
                from_zone=project.from_zone,
                to_zone=project.to_zone,
                year=accounts.year,
                lines=lines[y],
                built_lines=built,
                capacity_mw=lines[y] * project.capacity_mw_per_line,
                built_mw=built * project.capacity_mw_per_line,
                capex_usd=built * project.cost_usd_per_line,
            )
        )


def _add_flow(accounts: Accounts, tables: Tables, corridor: Corridor, flow_mw: Floats) -> None:
    system, sender, receiver = accounts.system, corridor.from_zone, corridor.to_zone
    loss_share = system.by_year(corridor.loss_share)[accounts.y]
    accounts.add_mw("export", sender, flow_mw)
    accounts.add_mw("import", receiver, flow_mw * (1 - loss_share))
    if (prices := accounts.values.price_usd_per_mwh) is not None:
        paid_usd, earned_usd = (
            accounts.energy_mwh(flow_mw * prices[accounts.zone_index[z]]) for z in (receiver, sender)
        )
        accounts.charge("internal_imports", receiver, paid_usd)
        accounts.charge("internal_exports", sender, -earned_usd)
        for zone in (sender, receiver):
            accounts.charge("trade_shared_benefits", zone, (earned_usd - paid_usd) / 2)
    by_season_mw = limit_by_season_mw(accounts, corridor)
    limit_mw = np.inf if corridor.unlimited else by_season_mw[system.season_of]
    tables["flows"].append(
        rows.FlowRow(
            from_zone=sender,
            to_zone=receiver,
            year=accounts.year,
            capacity_mw=None if corridor.unlimited else by_season_mw.mean(),
            energy_mwh=accounts.energy_mwh(flow_mw),
            loss_mwh=accounts.energy_mwh(flow_mw) * loss_share,
            congested_hours=accounts.energy_mwh((flow_mw > 0) & (flow_mw >= limit_mw * (1 - 1e-6))),
        )
    )
    if "hourly_flows" in tables:
        series = rows.FlowSeries(from_zone=sender, to_zone=receiver, year=accounts.year, flow_mw=flow_mw.tolist())
        tables["hourly_flows"].append(series)


def _add_external_trade(accounts: Accounts, tables: Tables) -> None:
    system, values = accounts.system, accounts.values
    for link, import_mw, export_mw in zip(
        system.dataset.external_links, values.import_mw, values.export_mw, strict=True
    ):
        price = system.external_price_usd_per_mwh[link.external_zone][accounts.y]
        row = rows.ExternalTradeRow(
            zone=link.zone,
            external_zone=link.external_zone,
            year=accounts.year,
            import_mwh=accounts.energy_mwh(import_mw),
            export_mwh=accounts.energy_mwh(export_mw),
            import_cost_usd=accounts.energy_mwh(import_mw * price),
            export_revenue_usd=accounts.energy_mwh(export_mw * price),
        )
        accounts.add_mw("external_import", link.zone, import_mw)
        accounts.add_mw("external_export", link.zone, export_mw)
        accounts.charge("external_imports", link.zone, row.import_cost_usd)
        accounts.charge("external_exports", link.zone, -row.export_revenue_usd)
        tables["external_trade"].append(row)
