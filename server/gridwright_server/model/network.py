"""Flows between zones, and new lines."""

from typing import Any

import pyomo.core as pyo

from gridwright_server.model.blocks import Capacity, Expression, Investment, Year, constraint, in_each_slice
from gridwright_server.model.hourly import Rows
from gridwright_server.model.requirements import SIZE_WEIGHT, Requirement
from gridwright_server.model.topic import Topic


def add_lines(investment: Investment) -> None:
    """One count of lines serves both directions, and never falls."""
    system, block, bounds = investment.system, investment.block, investment.stocks.lines
    block.vNewTransmissionLine = pyo.Var([(*ends, year) for ends in bounds for year in system.years])
    for project in system.dataset.line_projects:
        ends = (project.from_zone, project.to_zone)
        annuity_usd = sum(system.line_annuity_usd(project, zone) for zone in ends)
        for y, year in enumerate(system.years):
            lines = block.vNewTransmissionLine[*ends, year]
            lines.bounds = (float(bounds[ends][0][y]), float(bounds[ends][1][y]))
            investment.add_cost(y, annuity_usd, lines)
    if investment.stocks.is_fixed:
        return
    keys = list(block.vNewTransmissionLine)
    most = {key: (0, block.vNewTransmissionLine[key].ub) for key in keys}
    block.vBuildTransmissionLine = pyo.Var(keys, within=investment.whole_number, bounds=most)

    @constraint(block, keys)
    def eCumulativeTransferExpansion(_: Any, a: str, b: str, year: int) -> Expression:
        built = sum(block.vBuildTransmissionLine[a, b, earlier] for earlier in system.years if earlier <= year)
        return built == block.vNewTransmissionLine[a, b, year]


def add_flows(year: Year) -> None:
    system, y = year.system, year.y
    corridors = {(corridor.from_zone, corridor.to_zone): corridor for corridor in system.dataset.corridors}
    flow = year.flow = year.hourly("vFlow", corridors)
    for ends, corridor in corridors.items():
        year.add_supply(corridor.from_zone, flow[ends], -1)
        year.add_supply(corridor.to_zone, flow[ends], 1 - float(system.by_year(corridor.loss_share)[y]))
        if not corridor.unlimited and ends not in system.ceilings.open_corridors:
            new_mw: Capacity = []
            if project := system.project_on(corridor):
                lines = year.investment.block.vNewTransmissionLine[project.from_zone, project.to_zone, year.number]
                new_mw = [(system.ceilings.line_mw(project), lines)]
            existing_mw = system.by_season(corridor.limit_mw, y)[system.season_of]
            year.limit("eTransferCapacityLimit", ends, [flow[ends]], new_mw, existing_mw)

    @in_each_slice(year, [ends for ends, c in corridors.items() if c.min_flow_mw and c.min_flow_mw[y]])
    def eMinImportRequirement(a: str, b: str) -> Rows:
        return flow[a, b] >= corridors[a, b].min_flow_mw[y]

    contracts = {
        (*ends, contract.season): contract
        for ends, corridor in corridors.items()
        for contract in corridor.contracts
        if year.number in contract.energy_mwh
    }

    @constraint(year.block, list(contracts))
    def eContractedTrade(_: Any, a: str, b: str, season: str) -> Expression:
        contract = contracts[a, b, season]
        sent_mwh = year.season_energy_mwh(flow[a, b])[system.seasons.index(season)]
        agreed_mwh = contract.energy_mwh[year.number]
        return sent_mwh == agreed_mwh if contract.exact else sent_mwh >= agreed_mwh


TOPIC = Topic(
    investment=(add_lines,),
    year=(add_flows,),
    may_give_way={
        "eCumulativeTransferExpansion": Requirement("whole lines", "{} - {}", "lines", SIZE_WEIGHT),
        "eMinImportRequirement": Requirement("import floor", "{} to {}", "MW"),
        "eContractedTrade": Requirement("contracted trade", "{} to {} in {}", "MWh"),
    },
    priced_by_slice=("eMinImportRequirement",),
)
