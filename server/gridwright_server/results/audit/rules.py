"""The planner's own rules, added up again from each plant, corridor and link."""

import numpy as np

from gridwright.dataset import Dataset, PlantStatus, Rule, RuleBase, RulePeriod, RuleQuantity, RuleSense, RuleStatus
from gridwright_server.results.audit.facts import Facts
from gridwright_server.results.audit.ledger import Ledger
from gridwright_server.results.values import Floats

_SIZES = (RuleQuantity.CAPACITY, RuleQuantity.BUILD)
_TRADE = (RuleQuantity.IMPORTS, RuleQuantity.EXPORTS, RuleQuantity.NET_IMPORTS)


def check_rules(years: list[Facts], plan_is_given: bool, ledger: Ledger) -> float:
    """Check the hard rules, and return the present cost of missing the soft ones."""
    dataset, penalties_usd = years[0].dataset, 0.0
    for rule in dataset.rules:
        sums = _Sums(rule, dataset, ledger.small_mw)
        if rule.per is RulePeriod.HORIZON:
            weights = np.array([1 if rule.quantity is RuleQuantity.BUILD else facts.span_years for facts in years])
            cases = [(years[0], rule.horizon_value or 0, np.tensordot(weights, [sums.of(each) for each in years], 1))]
        else:
            ruled = [facts for facts in years if facts.year in rule.value_by_year]
            cases = [(facts, rule.value_by_year[facts.year], sums.of(facts)) for facts in ruled]
        for facts, value, (amount, base, size) in cases:
            limit = value * base if rule.share_of else np.full(len(amount), value)
            too_high = [] if rule.sense is RuleSense.MIN else [(amount, limit)]
            sides = too_high + ([] if rule.sense is RuleSense.MAX else [(limit, amount)])
            ledger.year = None if rule.per is RulePeriod.HORIZON else facts.year
            for smaller, larger in sides:
                if rule.penalty_usd_per_unit is not None:
                    missed = np.maximum(smaller - larger, 0) @ _miss_weights(rule, facts)
                    penalties_usd += facts.present_value * rule.penalty_usd_per_unit * missed
                elif not plan_is_given or rule.quantity not in _SIZES or rule.share_of is RuleBase.GENERATION:
                    ledger.at_most("rule", rule.name, smaller, larger, size)
    ledger.year = None
    return penalties_usd


def _hours_by_period(rule: Rule, facts: Facts) -> Floats:
    """By slice and season, or by slice in one column."""
    hours: Floats = facts.hours[:, None] * (facts.in_season if rule.per is RulePeriod.SEASON else 1)
    return hours


def _miss_weights(rule: Rule, facts: Facts) -> Floats:
    hours: Floats = facts.hours if rule.per is RulePeriod.HOUR else _hours_by_period(rule, facts).sum(axis=0)
    if rule.quantity in _SIZES:
        return hours / float(hours.sum())
    return hours if rule.per is RulePeriod.HOUR else np.ones(len(hours))


class _Sums:
    def __init__(self, rule: Rule, dataset: Dataset, small_mw: float) -> None:
        self._small_mw = small_mw
        self._rule = rule
        self._zones = {zone.name for zone in dataset.zones if not rule.countries or zone.country in rule.countries}
        self._zones &= set(rule.zones or self._zones)
        self._local = [index for index, plant in enumerate(dataset.plants) if plant.zone in self._zones]
        self._chosen = []
        for index in self._local:
            plant = dataset.plants[index]
            lists = (
                (rule.technologies, {plant.technology}),
                (rule.plants, {plant.name}),
                (rule.fuels, {use.fuel for use in plant.fuels}),
            )
            has_status = not rule.status or (rule.status is RuleStatus.EXISTING) == (
                plant.status is PlantStatus.EXISTING
            )
            if has_status and all(not names or own.intersection(names) for names, own in lists):
                self._chosen.append(index)

    def of(self, facts: Facts) -> Floats:
        """By period: the quantity, the base, and the size against which a violation is judged."""
        rule = self._rule
        by_slice = np.zeros((3, len(facts.hours)))
        by_slice[1], by_slice[2] = self._base_mw(facts), self._small_mw
        if rule.quantity in _SIZES:
            by_slice[0] = self._size_mw(facts)
        elif rule.quantity in _TRADE:
            by_slice[0] = self._trade_mw(facts)
        else:
            rows, rates = self._rates(facts)
            by_slice[0] = rates @ facts.values.fuel_output_mw[rows]
            by_slice[2] *= np.abs(rates).max(initial=1)
        if rule.per is RulePeriod.HOUR:
            return by_slice
        hours = _hours_by_period(rule, facts)
        sums: Floats = by_slice @ (hours / hours.sum(axis=0) if rule.quantity in _SIZES else hours)
        return sums

    def _size_mw(self, facts: Facts) -> float:
        now_mw = facts.capacity_mw[self._chosen]
        if self._rule.quantity is RuleQuantity.CAPACITY:
            return float(now_mw.sum())
        if facts.y:
            return float(np.maximum(now_mw - facts.plan.capacity_mw[self._chosen, facts.y - 1], 0).sum())
        return float(
            now_mw @ [facts.dataset.plants[index].status is not PlantStatus.EXISTING for index in self._chosen]
        )

    def _rates(self, facts: Facts) -> tuple[list[int], Floats]:
        """The rows of output by fuel that count, and what a MWh of each adds."""
        rule, carbon = self._rule, {fuel.name: fuel.co2_t_per_mmbtu for fuel in facts.dataset.fuels}
        rates = {}
        for row in np.flatnonzero(np.isin(facts.owner, self._chosen)).tolist():
            _, use = facts.uses[row]
            if not rule.fuels or use.fuel in rule.fuels:
                burnt = use.heat_rate_mmbtu_per_mwh
                rates[row] = {RuleQuantity.FUEL: burnt, RuleQuantity.EMISSIONS: burnt * carbon[use.fuel]}.get(
                    rule.quantity, 1
                )
        return list(rates), np.array(list(rates.values()), float)

    def _trade_mw(self, facts: Facts) -> Floats:
        values, zones = facts.values, self._zones
        in_mw, out_mw = np.zeros(len(facts.hours)), np.zeros(len(facts.hours))
        for corridor, flow_mw in zip(facts.dataset.corridors, values.flow_mw, strict=True):
            if corridor.to_zone in zones and corridor.from_zone not in zones:
                in_mw += flow_mw
            elif corridor.from_zone in zones and corridor.to_zone not in zones:
                out_mw += flow_mw
        for index, link in enumerate(facts.dataset.external_links):
            if link.zone in zones and not self._rule.corridors_only:
                in_mw += values.import_mw[index]
                out_mw += values.export_mw[index]
        return {RuleQuantity.IMPORTS: in_mw, RuleQuantity.EXPORTS: out_mw}.get(self._rule.quantity, in_mw - out_mw)

    def _base_mw(self, facts: Facts) -> Floats | float:
        base = self._rule.share_of
        if base is RuleBase.CAPACITY:
            return float(facts.capacity_mw[self._local].sum())
        if base is RuleBase.GENERATION:
            generators = [index for index in self._local if facts.dataset.plants[index].storage is None]
            generation_mw: Floats = facts.output_mw[generators].sum(axis=0)
            return generation_mw
        demand_mw: Floats = facts.demand_mw[[zone in self._zones for zone in facts.zones]].sum(axis=0)
        return float(demand_mw.max()) if base is RuleBase.PEAK else demand_mw
