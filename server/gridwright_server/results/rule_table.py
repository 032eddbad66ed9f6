"""The planner's rules: what the plan has, what each asks for, and what missing it costs."""

import numpy as np

from gridwright import rows
from gridwright.dataset import RuleBase, RulePeriod, RuleQuantity, RuleSense
from gridwright_server.model.rule_scope import RuleScope
from gridwright_server.model.system import Floats, System
from gridwright_server.results.accounts import Accounts
from gridwright_server.results.split import first_fuel_rows
from gridwright_server.results.values import PlanValues

# Relative to the rule's size: a soft rule pays for all but the last digits, and a hard one is met within the audit's.
_NOISE, _HARD_NOISE = 1e-12, 1e-6


def rule_rows(system: System, plan: PlanValues) -> list[rows.RuleRow]:
    amounts, table = RuleAmounts(system, plan), []
    for scope in system.rules.values():
        years = {y: year for y, year in enumerate(system.years) if scope.value(year) is not None}
        sides = [amounts.by_period(scope, y) for y in years]
        if scope.rule.per is RulePeriod.HORIZON:
            weights = [scope.horizon_weight(weight_years) for weight_years in system.weight_years]
            value, limit = np.tensordot(weights, np.array(sides), 1)
            table.append(_row(system, scope, None, value, limit if scope.rule.share_of else sides[0][1]))
        else:
            table += [_row(system, scope, year, *each) for year, each in zip(years.values(), sides, strict=True)]
    return table


def charge_penalties(accounts: Accounts, table: list[rows.RuleRow]) -> None:
    """A rule over the horizon pays in the first year, which is neither weighted nor discounted."""
    system = accounts.system
    for row in table:
        if row.penalty_usd and (row.year or system.years[0]) == accounts.year:
            accounts.spread("rule_penalties", system.rules[row.rule].zones or system.whole.zones, row.penalty_usd)


def _row(system: System, scope: RuleScope, year: int | None, value: Floats, limit: Floats) -> rows.RuleRow:
    rule = scope.rule
    short = np.abs(limit - value) if rule.sense is RuleSense.EQUAL else scope.sign * (limit - value)
    noise = (_NOISE if scope.is_soft else _HARD_NOISE) * max(np.abs(value).max(), np.abs(limit).max())
    miss = float(np.where(short > noise, short, 0) @ system.rule_miss_weights(scope))
    nearest = int(short.argmax())
    return rows.RuleRow(
        rule=rule.name,
        year=year,
        quantity=rule.quantity.value,
        per=rule.per.value,
        sense=rule.sense.value,
        unit=scope.unit,
        value=value[nearest],
        limit=limit[nearest],
        miss=miss,
        penalty_usd=miss * (rule.penalty_usd_per_unit or 0),
    )


class RuleAmounts:
    def __init__(self, system: System, plan: PlanValues) -> None:
        self._system = system
        self._plan = plan
        self._position = {name: index for index, name in enumerate(system.plants)}
        self._first_fuel_row = first_fuel_rows(system)

    def by_period(self, scope: RuleScope, y: int) -> tuple[Floats, Floats]:
        """The quantity, and the limit as an amount."""
        system, per = self._system, scope.rule.per
        value, spans = scope.value(system.years[y]) or 0.0, system.rule_spans(scope)
        quantity = spans * system.mean_by_period(per, self._quantity(scope, y))
        if scope.rule.share_of is None:
            return quantity, np.full(len(spans), value)
        return quantity, value * spans * system.mean_by_period(per, self._base_mw(scope, y))

    def _quantity(self, scope: RuleScope, y: int) -> Floats:
        """By slice."""
        dataset, values, amount = self._system.dataset, self._plan.years[y], np.zeros(len(self._system.slices))
        for name, plant in scope.plants.items():
            index = self._position[name]
            capacity_mw = self._plan.capacity_mw[index]
            if scope.rule.quantity is RuleQuantity.CAPACITY:
                amount += capacity_mw[y]
            elif scope.rule.quantity is RuleQuantity.BUILD:
                amount += max(capacity_mw[y] - (capacity_mw[y - 1] if y else 0), 0) * scope.counts_build(plant, y)
            else:
                amount += [scope.quantity_per_mwh(plant, use) for use in plant.fuels] @ self._by_fuel_mw(index, y)
        if scope.is_trade:
            signs = np.reshape([scope.link_signs(link) for link in dataset.external_links], (-1, 2))
            amount += np.array([scope.corridor_sign(corridor) for corridor in dataset.corridors]) @ values.flow_mw
            amount += signs[:, 0] @ values.import_mw + signs[:, 1] @ values.export_mw
        return amount

    def _base_mw(self, scope: RuleScope, y: int) -> Floats:
        base_mw = self._system.rule_demand_mw(scope, y)
        for plant in scope.zone_plants:
            if scope.rule.share_of is RuleBase.CAPACITY:
                base_mw += self._plan.capacity_mw[self._position[plant.name], y]
            elif scope.is_base_generation(plant):
                base_mw += self._by_fuel_mw(self._position[plant.name], y).sum(axis=0)
        return base_mw

    def _by_fuel_mw(self, index: int, y: int) -> Floats:
        return self._plan.years[y].fuel_output_mw[self._first_fuel_row[index] : self._first_fuel_row[index + 1]]
