"""The range of a rule's operating terms in one year, which bounds that year's budget under a horizon rule."""

import numpy as np

from gridwright.dataset import Corridor, RulePeriod
from gridwright_server.model.rule_scope import RuleScope
from gridwright_server.model.stocks import Part, Stocks
from gridwright_server.model.system import System


def operating_range(scope: RuleScope, system: System, stocks: Stocks, y: int) -> tuple[float, float]:
    """How far below and above 0 the terms can lie, as a mean for each hour."""
    year, power = system.years[y], stocks.parts[Part.POWER]
    reach = []  # For each plant, corridor or link: its terms at full use.
    for plant in scope.zone_plants:
        most_mw = (1 + plant.overload_share) * power[plant.name].highest[y]
        reach.append([most_mw * scope.net_per_mwh(plant, use, year) for use in plant.fuels])
    if scope.is_trade:
        useful_mw = _most_useful_flow_mw(system, stocks, y)
        for corridor in system.dataset.corridors:
            reach.append([scope.corridor_sign(corridor) * min(_limit_mw(corridor, system, stocks, y), useful_mw)])
        for link in system.dataset.external_links:
            limits = (link.import_limit_mw, link.export_limit_mw)
            for sign, limit_mw in zip(scope.link_signs(link), limits, strict=True):
                reach.append([sign * system.by_season(limit_mw, y).max()])
    return float(sum(max(-min(each), 0) for each in reach)), float(sum(max(*each, 0) for each in reach))


def _limit_mw(corridor: Corridor, system: System, stocks: Stocks, y: int) -> float:
    if corridor.unlimited:
        return np.inf
    limit_mw = float(system.by_season(corridor.limit_mw, y).max())
    if project := system.project_on(corridor):
        limit_mw += project.capacity_mw_per_line * stocks.lines[project.from_zone, project.to_zone][1][y]
    return limit_mw


def _most_useful_flow_mw(system: System, stocks: Stocks, y: int) -> float:
    """A flow carries at most all supply, all demand and all that is asked for. It may circle until losses burn that."""
    dataset, year = system.dataset, system.years[y]
    power_mw = sum((2 + stock.plant.overload_share) * stock.highest[y] for stock in stocks.parts[Part.POWER].values())
    peak_mw = sum(np.abs(demand_mw).max() for demand_mw in system.demand_mw.values())
    links_mw = sum(max((0, *link.import_limit_mw, *link.export_limit_mw)) for link in dataset.external_links)
    moved_mw = power_mw + peak_mw + links_mw
    asked_mw = sum(max((0, *corridor.min_flow_mw)) for corridor in dataset.corridors)
    asked_mwh = sum(each.energy_mwh.get(year, 0) for corridor in dataset.corridors for each in corridor.contracts)
    for scope in system.rules.values():
        if scope.is_trade and (value := abs(scope.value(year) or 0)):
            if scope.rule.share_of:
                asked_mw += value * moved_mw * system.weight_years.sum()
            elif scope.rule.per is RulePeriod.HOUR:
                asked_mw += value
            else:
                asked_mwh += value
    losses = [
        corridor.loss_share[y] for corridor in dataset.corridors if corridor.loss_share and corridor.loss_share[y]
    ]
    return float((moved_mw + asked_mw + asked_mwh / system.season_hours.min()) / min(losses, default=1))
