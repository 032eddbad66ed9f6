"""How a planner's rule is named and worded when it leaves no plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gridwright.dataset import RuleBase, RulePeriod, RuleSense
from gridwright.result import Conflict
from gridwright_server.model.requirements import SIZE_WEIGHT, Requirement, Subject
from gridwright_server.model.rule_scope import RuleScope
from gridwright_server.model.system import System


@dataclass(frozen=True)
class _RuleSubject(Subject):
    scope: RuleScope

    def conflict(self, year: int | None, gives: float, takes: float, right_side: float) -> Conflict:
        rule, sign = self.scope.rule, self.scope.sign
        if rule.share_of in (RuleBase.GENERATION, RuleBase.CAPACITY):  # The row has the base mixed into the quantity.
            short = abs(right_side - gives + takes)
            return self.worded(year, short, 0, f"its share of {rule.share_of} is missed by {self.amount(short)}")
        required, possible = sign * right_side + 0.0, sign * (gives - takes) + 0.0
        asked = {RuleSense.MAX: "at most", RuleSense.MIN: "at least", RuleSense.EQUAL: "exactly"}[rule.sense]
        text = f"{asked} {self.amount(required)} required, and the nearest possible is {self.amount(possible)}"
        return self.worded(year, required, possible, text)


class RuleRequirement(Requirement):
    """A conflict has the rule's own name."""

    def about(self, equation: str, key: tuple[Any, ...], system: System, plants_of: Mapping[str, list[str]]) -> Subject:
        scope = system.rules[key[0]]
        is_budget = scope.rule.per is RulePeriod.HORIZON and equation != "eRuleHorizon"  # The rule itself yields first.
        name, weight = self.subject.format(*key), SIZE_WEIGHT if is_budget else self.weight
        return _RuleSubject(scope.name, name, self.label, scope.unit, weight, scope)
