"""The planner's own rules: quantity - share x base, held against a constant in each period.

A year reads only the investment block. So under a rule over the horizon, each year gets a budget there.
"""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright.dataset import Plant, RuleBase, RulePeriod, RuleQuantity, RuleSense
from gridwright_server.model.blocks import ROOM, Expression, Investment, Year, total
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Hourly
from gridwright_server.model.rule_budgets import operating_range
from gridwright_server.model.rule_conflicts import RuleRequirement
from gridwright_server.model.rule_scope import RuleScope
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import Floats, System
from gridwright_server.model.topic import Topic

Terms = list[tuple[float, Expression]]

_YEAR_EQUATIONS = {
    RulePeriod.YEAR: "eRuleYear",
    RulePeriod.HORIZON: "eRuleYear",
    RulePeriod.SEASON: "eRuleSeason",
}
_ROUNDING = 1e-6  # Of a given plan.


def add_investment_rules(investment: Investment) -> None:
    system, block = investment.system, investment.block
    block.vRuleMW, block.vRuleBudget, block.vRuleMiss = (pyo.Var(pyo.Any, dense=False) for _ in range(3))
    block.eRuleCapacitySum, block.eRuleCapacity, block.eRuleHorizon = (pyo.Constraint(pyo.Any) for _ in range(3))
    for scope in system.rules.values():
        years = [y for y, year in enumerate(system.years) if scope.value(year) is not None]
        if scope.rule.per is RulePeriod.HORIZON:
            _add_horizon_rule(investment, scope)
            continue
        for y in years:
            sizes, key = _size_terms(investment, scope, y), (scope.name, system.years[y])
            constants = _constants(system, scope, y)
            if _is_left_to_the_plan(investment, scope):
                _note_if_broken(investment, scope, sizes, constants)
            elif not _has_year_rows(scope):
                block.eRuleCapacity[key] = _investment_row(investment, scope, y, sizes, float(constants[0]))
            elif sizes:  # One variable for the sum keeps every plant's capacity out of every hourly row.
                sum_mw = block.vRuleMW[key]
                sum_mw.bounds = (sum(size.lb for _, size in sizes), sum(size.ub for _, size in sizes))
                block.eRuleCapacitySum[key] = sum_mw == total(size for _, size in sizes)


def _add_horizon_rule(investment: Investment, scope: RuleScope) -> None:
    """The sum over years of weight x (sizes + the year's budget), against the sum of the constants."""
    system, block = investment.system, investment.block
    terms: Terms = []
    constant = 0.0 if scope.rule.share_of else scope.rule.horizon_value or 0.0
    for y, year in enumerate(system.years):
        weight = scope.horizon_weight(system.weight_years[y])
        yearly = _size_terms(investment, scope, y)
        if scope.reads_operation:
            # Two parts that start from 0, as every investment variable does.
            for sign, most in zip((-1, 1), operating_range(scope, system, investment.stocks, y), strict=True):
                if most:
                    block.vRuleBudget[scope.name, year, sign].bounds = (0, ROOM * most)
            yearly += _budget_terms(block, scope, year)
        (span,) = system.rule_spans(scope)
        terms += [(float(weight * span * share), variable) for share, variable in yearly]
        if scope.rule.share_of:
            constant += weight * float(_constants(system, scope, y)[0])
    if _is_left_to_the_plan(investment, scope):
        _note_if_broken(investment, scope, terms, np.array([constant]))
    else:
        block.eRuleHorizon[scope.name] = _investment_row(investment, scope, 0, terms, constant)


def _size_terms(investment: Investment, scope: RuleScope, y: int) -> Terms:
    """The capacities and builds in `quantity - share x base`, in MW."""
    block, year = investment.block, investment.system.years[y]
    power = investment.stocks.parts[Part.POWER]
    terms: Terms = []
    if scope.rule.quantity is RuleQuantity.CAPACITY:
        terms = [(1.0, block.vCap[name, year]) for name in scope.plants]
    elif scope.rule.quantity is RuleQuantity.BUILD:
        terms = [
            (1.0, block.vBuild[name, year]) for name, plant in scope.plants.items() if scope.counts_build(plant, y)
        ]
    if scope.rule.share_of is RuleBase.CAPACITY:
        share = scope.value(year) or 0.0
        terms += [(-share, block.vCap[p.name, year]) for p in scope.zone_plants if power[p.name].highest[y]]
    return terms


def _budget_terms(block: Any, scope: RuleScope, year: int) -> Terms:
    keys = [(scope.name, year, sign) for sign in (-1, 1)]
    return [(float(key[-1]), block.vRuleBudget[key]) for key in keys if key in block.vRuleBudget]


def _constants(system: System, scope: RuleScope, y: int) -> Floats:
    """By period: the value, or that share of demand or of its peak."""
    value, spans = scope.value(system.years[y]) or 0.0, system.rule_spans(scope)
    if scope.rule.share_of is None:
        return np.full(len(spans), value)
    return value * spans * system.mean_by_period(scope.rule.per, system.rule_demand_mw(scope, y))


def _has_year_rows(scope: RuleScope) -> bool:
    follows_demand = scope.rule.share_of is RuleBase.DEMAND and scope.rule.per in (RulePeriod.SEASON, RulePeriod.HOUR)
    return scope.reads_operation or follows_demand


def _is_left_to_the_plan(investment: Investment, scope: RuleScope) -> bool:
    """A given plan is dispatched without the hard rules on investment. It still pays for the soft ones."""
    return investment.stocks.is_fixed and not scope.reads_operation and not scope.is_soft


def _note_if_broken(investment: Investment, scope: RuleScope, terms: Terms, constants: Floats) -> None:
    amounts = [share * size.ub for share, size in terms]
    short = scope.sign * (constants - sum(amounts))
    short = np.abs(short) if scope.rule.sense is RuleSense.EQUAL else short
    if short.max() > _ROUNDING * (sum(map(abs, amounts)) + np.abs(constants).max()):
        investment.stocks.overruled.append(scope.name)


def _miss_signs(scope: RuleScope) -> tuple[int, ...]:
    """A soft rule has a variable for each side on which it can be missed."""
    if not scope.is_soft:
        return ()
    return (1, -1) if scope.rule.sense is RuleSense.EQUAL else (scope.sign,)


def _relation(scope: RuleScope, terms: Expression, constant: Floats | float) -> Expression:
    if scope.rule.sense is RuleSense.EQUAL:
        return terms == constant
    return terms <= constant if scope.rule.sense is RuleSense.MAX else terms >= constant


def _investment_row(investment: Investment, scope: RuleScope, y: int, terms: Terms, constant: float) -> Expression:
    reach = abs(constant) + sum(abs(share) * variable.ub for share, variable in terms)
    # A miss is in the unit of the row's largest term, so that it is of the size of a capacity.
    scale = max((abs(share) for share, _ in terms), default=1.0) or 1.0
    misses: Terms = []
    for sign in _miss_signs(scope):
        miss = investment.block.vRuleMiss[scope.name, investment.system.years[y], sign]
        miss.bounds = (0, ROOM * reach / scale)
        investment.add_cost(y, (scope.rule.penalty_usd_per_unit or 0) * scale, miss)
        misses.append((sign * scale, miss))
    return _relation(scope, total(share * variable for share, variable in terms + misses), constant)


def add_year_rules(year: Year) -> None:
    block = year.block
    scopes = [
        scope
        for scope in year.system.rules.values()
        if scope.value(year.number) is not None
        and _has_year_rows(scope)
        and not _is_left_to_the_plan(year.investment, scope)
    ]
    block.vRulePeriodMiss = pyo.Var(pyo.Any, dense=False, within=pyo.NonNegativeReals)
    block.eRuleYear, block.eRuleSeason = (pyo.Constraint(pyo.Any) for _ in range(2))
    hourly = {scope.name: scope for scope in scopes if scope.rule.per is RulePeriod.HOUR}
    misses = year.hourly("vRuleHourMiss", [(name, sign) for name in hourly for sign in _miss_signs(hourly[name])])
    year.add_equation("eRuleHour", [((name,), _hourly_rows(year, scope, misses)) for name, scope in hourly.items()])
    for scope in scopes:
        if scope.name not in hourly:
            _add_summed_rows(year, scope)


def _operating_terms(year: Year, scope: RuleScope) -> Iterator[tuple[float, Hourly]]:
    """The hourly variables in `quantity - share x base`."""
    for fleet in year.fleets_in(scope.zones):
        for use, variables in zip(fleet.plant.fuels, year.output_by_fuel[fleet.name], strict=True):
            if rate := scope.net_per_mwh(fleet.plant, use, year.number):
                yield rate, variables
    for corridor in year.system.dataset.corridors if scope.is_trade else ():
        if sign := scope.corridor_sign(corridor):
            yield sign, year.flow[corridor.from_zone, corridor.to_zone]
    for link in year.system.dataset.external_links if scope.is_trade else ():
        for sign, trade in zip(scope.link_signs(link), (year.imports, year.exports), strict=True):
            if sign and (link.zone, link.external_zone) in trade:
                yield sign, trade[link.zone, link.external_zone]


def _summed_size(year: Year, scope: RuleScope) -> Terms:
    """A rule with rows in a year has sizes as its quantity or as its base, and never as both."""
    sums_mw, key = year.investment.block.vRuleMW, (scope.name, year.number)
    share = 1.0 if scope.is_size else -(scope.value(year.number) or 0.0)
    return [(share, sums_mw[key])] if key in sums_mw else []


def _hourly_rows(year: Year, scope: RuleScope, misses: dict[Any, Hourly]) -> Expression:
    system = year.system
    terms = list(_operating_terms(year, scope))
    terms += [(share, year.each_slice(size)) for share, size in _summed_size(year, scope)]
    for sign in _miss_signs(scope):
        miss = misses[scope.name, sign]
        terms.append((sign, miss))
        year.add_cost(scope.rule.penalty_usd_per_unit or 0, year.sum_of(system.rule_miss_weights(scope), miss))
    amount = sum((share * each for share, each in terms), year.each_slice(0))
    return _relation(scope, amount, _constants(system, scope, year.y))


def _add_summed_rows(year: Year, scope: RuleScope) -> None:
    """By season or for the year. Under a horizon rule, the year's operating terms are held against its budget."""
    system, per, operating = year.system, scope.rule.per, list(_operating_terms(year, scope))
    if per is RulePeriod.HORIZON:
        sizes = [(-share, budget) for share, budget in _budget_terms(year.investment.block, scope, year.number)]
        constants = np.zeros(1)
    else:
        sizes, constants = _summed_size(year, scope), _constants(system, scope, year.y)
    rows = year.block.component(_YEAR_EQUATIONS[per])
    spans, weights = system.rule_spans(scope).tolist(), system.rule_miss_weights(scope).tolist()
    for q, hours in enumerate(system.period_hours(per).tolist()):
        terms = [spans[q] * share * size for share, size in sizes]
        for rate, variables in operating:
            energy_mwh = (
                year.season_energy_mwh(variables)[q] if per is RulePeriod.SEASON else year.energy_mwh(variables)
            )
            terms.append(rate * (spans[q] / hours) * energy_mwh)
        for sign in () if per is RulePeriod.HORIZON else _miss_signs(scope):
            miss = year.block.vRulePeriodMiss[scope.name, q, sign]
            year.add_cost((scope.rule.penalty_usd_per_unit or 0) * weights[q], miss)
            terms.append(sign * miss)
        key = (scope.name, system.seasons[q]) if per is RulePeriod.SEASON else scope.name
        rows[key] = _relation(scope, total(terms), float(constants[q]))


def _counting_rules(system: System, plant: Plant, y: int) -> Hashable:
    scopes = system.rules_on_output.get(plant.name)
    return tuple(scope.name for scope in scopes if scope.value(system.years[y]) is not None) if scopes else ()


# The lightest of all, so that a rule is named wherever the study has a plan without it.
_RULE = RuleRequirement("rule", "{}", "", weight=1e-4)

TOPIC = Topic(
    investment=(add_investment_rules,),
    year=(add_year_rules,),
    pooling=Pooling(agree_on=_counting_rules),
    may_give_way={
        "eRuleCapacity": _RULE,
        "eRuleHorizon": _RULE,
        "eRuleYear": _RULE,
        "eRuleSeason": RuleRequirement("rule", "{} in {}", "", _RULE.weight),
        "eRuleHour": _RULE,
    },
    priced_by_slice=("eRuleHour",),
)
