"""Renewable shares and rules that are met only by energy that serves nobody."""

import numpy as np

from gridwright.dataset import RulePeriod
from gridwright_server.model.rule_scope import RuleScope
from gridwright_server.model.system import Floats
from gridwright_server.results.physical.energy import Waste
from gridwright_server.results.physical.operation import Operation
from gridwright_server.results.physical.tally import Tally
from gridwright_server.results.rule_table import RuleAmounts


def check_renewable_share(year: Operation, waste: Waste, tally: Tally) -> None:
    """What a store gives has been counted once already, or was not renewable."""
    share = year.system.dataset.policy.min_renewable_share.get(year.year)
    for area in year.system.countries if share else ():
        zones = year.grid.at(area.zones)
        counts = np.array([plant.renewable and not plant.storage for plant in year.plants], bool)
        renewable_mw = year.output_mw[counts & np.isin(year.zone_of, zones)].sum(axis=0)
        used_mwh = year.mwh(np.maximum(renewable_mw - _lost_mw(year, waste, zones), 0))
        paper_mwh = (share or 0) * year.mwh(year.demand_mw[zones].sum(axis=0)) - used_mwh
        if year.matters(paper_mwh / len(zones), zones):
            tally.add("paper_target", f"the renewable share of {area.name}", year.year, paper_mwh)


def check_rules(year: Operation, waste: Waste, tally: Tally) -> None:
    system = year.system
    if not (system.rules and any(mw.any() for mw in vars(waste).values())):
        return
    amounts = RuleAmounts(system, year.plan)
    for scope in system.rules.values():
        if scope.value(year.year) is None or not (scope.reads_operation and scope.zones):
            continue
        per = scope.rule.per
        wasted_mw, padding = _trade_padding(year, waste, scope) if scope.is_trade else _padding(year, waste, scope)
        padded = system.rule_spans(scope) * system.mean_by_period(per, padding)
        if padded.any():  # The rule may have room to spare, and then needs only a part of that waste, or none.
            needed = np.clip(1 - _room(amounts, scope, year) / np.where(padded > 0, padded, 1), 0, 1)
            paper_mwh = float(needed @ (system.mean_by_period(per, wasted_mw) * system.period_hours(per)))
            if year.matters(paper_mwh, year.grid.at(scope.zones)):
                tally.add("paper_target", f"the rule {scope.name}", year.year, paper_mwh)


def _room(amounts: RuleAmounts, scope: RuleScope, year: Operation) -> Floats:
    """By period: how far the plan is inside the rule."""
    quantity, limit = amounts.by_period(scope, year.y)
    if scope.rule.per is RulePeriod.HORIZON:
        weights = year.system.weight_years
        sums = np.tensordot(weights, np.array([amounts.by_period(scope, y) for y in range(len(weights))]), 1)
        quantity, limit = sums[0] / weights[year.y], (sums[1] if scope.rule.share_of else limit) / weights[year.y]
    return np.maximum(scope.sign * (quantity - limit), 0)


def _lost_mw(year: Operation, waste: Waste, zones: np.ndarray) -> Floats:
    """In these zones, or in others after it was sent there. Where power has a price, none is made just to be lost."""
    grid, is_worthless = year.grid, year.price_sign <= 0
    lost_mw = waste.lost_mw * is_worthless
    leaving = np.isin(grid.senders, zones) & ~np.isin(grid.receivers, zones)
    sent_mw = ((year.values.flow_mw - waste.circling_mw) * is_worthless[grid.senders])[leaving].sum(axis=0)
    total_mw: Floats = lost_mw[zones].sum(axis=0) + np.minimum(sent_mw, np.delete(lost_mw, zones, 0).sum(axis=0))
    return total_mw


def _padding(year: Operation, waste: Waste, scope: RuleScope) -> tuple[Floats, Floats]:
    """By slice: the wasted output of the plants that help to meet the rule, and how much it helps."""
    helpful_mw, helping, passed_mw, passing = np.zeros((4, len(year.system.slices)))
    for index, plant in enumerate(year.plants):
        if plant.zone in scope.zones:
            rates = np.maximum([scope.sign * scope.net_per_mwh(plant, use, year.year) for use in plant.fuels], 0)
            if plant.storage:
                passed_mw += rates.any() * waste.passed_through_mw[index]
                passing += rates.max() * waste.passed_through_mw[index]
            helpful_mw += (rates > 0) @ year.by_fuel_mw(index)
            helping += rates @ year.by_fuel_mw(index)
    lost_mw = np.minimum(helpful_mw - passed_mw, _lost_mw(year, waste, year.grid.at(scope.zones)))
    return lost_mw + passed_mw, lost_mw * helping / np.maximum(helpful_mw, year.noise_mw) + passing


def _trade_padding(year: Operation, waste: Waste, scope: RuleScope) -> tuple[Floats, Floats]:
    """By slice: trade that helps to meet the rule, and that comes back or is dumped where it arrives."""
    dataset, grid, values = year.system.dataset, year.grid, year.values
    inside = np.isin(np.arange(len(grid.zones)), grid.at(scope.zones))
    signs = scope.sign * np.array([scope.corridor_sign(corridor) for corridor in dataset.corridors])
    buys = np.array([scope.sign * scope.link_signs(link)[0] > 0 for link in dataset.external_links], bool)
    padding_mw = np.maximum(signs @ waste.circling_mw, 0)
    for side in (inside, ~inside):
        arriving_mw = (values.flow_mw - waste.circling_mw)[(signs > 0) & side[grid.receivers]].sum(axis=0)
        arriving_mw += values.import_mw[buys & side[grid.link_zones]].sum(axis=0)
        padding_mw += np.minimum(arriving_mw, waste.lost_mw[side].sum(axis=0))
    return padding_mw, padding_mw
