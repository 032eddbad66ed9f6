"""All tables of a result."""

from typing import Any

from gridwright.options import LinePlan, Plan, PlantPlan, SolveOptions
from gridwright.rows import PlaceRow
from gridwright_server.model.stocks import Stocks
from gridwright_server.model.system import System
from gridwright_server.results.accounts import COMPONENTS, Accounts
from gridwright_server.results.area_tables import add_area_tables
from gridwright_server.results.network_tables import add_network_tables
from gridwright_server.results.plant_tables import Tables, add_plant_tables
from gridwright_server.results.rule_table import charge_penalties, rule_rows
from gridwright_server.results.values import PlanValues

_YEARLY = (
    "years",
    "costs",
    "zones",
    "plants",
    "storage",
    "lines",
    "flows",
    "external_trade",
    "reserves",
    "fuels",
    "emissions",
)
_HOURLY = ("balances", "prices", "dispatch", "plant_dispatch", "hourly_flows")


def result_fields(system: System, stocks: Stocks, plan: PlanValues, options: SolveOptions) -> dict[str, Any]:
    """The fields of a `Result` that describe its plan."""
    tables: Tables = {name: [] for name in (_YEARLY if options.omit_hourly else _YEARLY + _HOURLY)}
    tables["rules"], tables["places"] = rule_rows(system, plan), _places(system)
    for y in range(len(system.years)):
        accounts = Accounts(system, stocks, plan, y)
        add_plant_tables(accounts, tables, options.hourly_by_plant)
        add_network_tables(accounts, tables)
        charge_penalties(accounts, tables["rules"])
        add_area_tables(accounts, tables)
    has_soft_rules = any(scope.is_soft for scope in system.rules.values())
    costs_usd = {component: 0.0 for component in COMPONENTS if has_soft_rules or component != "rule_penalties"}
    for row in tables["costs"]:
        costs_usd[row.component] += row.present_value_usd
    return {"npv_usd": sum(costs_usd.values()), "costs_usd": costs_usd, "plan": _investments(system, plan), **tables}


def _places(system: System) -> list[PlaceRow]:
    return [
        PlaceRow(zone=zone.name, latitude=zone.latitude, longitude=zone.longitude)
        for zone in system.dataset.zones
        if zone.latitude is not None and zone.longitude is not None
    ]


def _investments(system: System, plan: PlanValues) -> Plan:
    plants = (
        PlantPlan(
            plant=plant.name,
            capacity_mw=plan.capacity_mw[index].tolist(),
            storage_mwh=plan.storage_mwh[index].tolist() if plant.storage or plant.csp else (),
            field_mw=plan.field_mw[index].tolist() if plant.csp else (),
        )
        for index, plant in enumerate(system.dataset.plants)
    )
    lines = (
        LinePlan(from_zone=project.from_zone, to_zone=project.to_zone, lines=count.tolist())
        for project, count in zip(system.dataset.line_projects, plan.lines, strict=True)
    )
    return Plan(plants=tuple(plants), lines=tuple(lines))
