"""Which equations are limits with a price, and what each is called.

An equation that is not named here is a limit too. It is priced under its own name, with the label and the unit of its
`Requirement` if it has one.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gridwright.dataset import RuleSense
from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import BALANCE
from gridwright_server.model.capacity import NAMES
from gridwright_server.model.system import System
from gridwright_server.model.topics import MAY_GIVE_WAY

SUMS = ("eGroupCapacity", "eRuleCapacitySum")  # Each row defines one variable as the sum of some plants' sizes.
WHOLE_UNITS, BUDGET = ("eBuiltCap", "eRetireCap"), "eCapitalConstraint"
# Each pair has that of a country, and then that of the system.
CO2_CAPS = ("eEmissionsCountry", "eTotalEmissionsConstraint")
FIRM_CAPACITY = ("ePlanningReserveReqCountry", "ePlanningReserveReqSystem")
SPINNING_RESERVE = ("eSpinningReserveReqCountry", "eSpinningReserveReqSystem")

# These are no limits: each row is a sum, or about one plant or line alone. At 0 MW its dual says nothing.
OWN_EQUATIONS = frozenset(
    {
        *(name for names in NAMES.values() for name in names[3:]),
        *SUMS,
        *WHOLE_UNITS,
        "eCumulativeTransferExpansion",
        "eCommitmentInitialization",
        *("eMaxCF", "eReservoirBalance", "eReservoirVolume"),
        *("eStorageCapMinConstraint", "eStorageFixedDuration", "eFirmWithinPower", "eFirmWithinEnergy"),
        *("eStorageSOCInitDispatch", "eStorageSOCFinalDispatch", "eStorageFirstHourDispatch", "eStorageRefill"),
    }
)
_RULE_EQUATIONS = ("eRuleYear", "eRuleSeason", "eRuleHour", "eRuleCapacity", "eRuleHorizon")


class _Kind(NamedTuple):
    label: str  # This and `place` format the row's key, less its year or slice.
    place: str
    unit: str
    is_cap: bool | None  # None where only the row can tell.


_KINDS = {
    "eEmissionsCountry": _Kind("the CO2 cap of {}", "{}", "t", True),
    "eTotalEmissionsConstraint": _Kind("the system's CO2 cap", "system", "t", True),
    "eFuelLimit": _Kind("the limit on {1} in {0}", "{}, {}", "MMBtu", True),
    "eMaxGenerationByFuel": _Kind("the limit on output from {1} plants on {2} in {0}", "{}, {}, {}", "MWh", True),
    "eMinGenRE": _Kind("the renewable share of {}", "{}", "MWh", False),
    BUDGET: _Kind("the capital budget", "system", "USD", True),
    "ePlanningReserveReqCountry": _Kind("the planning reserve of {}", "{}", "MW", False),
    "ePlanningReserveReqSystem": _Kind("the system's planning reserve", "system", "MW", False),
    "eSpinningReserveReqCountry": _Kind("the spinning reserve of {}", "{}", "MW", False),
    "eSpinningReserveReqSystem": _Kind("the system's spinning reserve", "system", "MW", False),
    "eMinImportRequirement": _Kind("the import floor from {} to {}", "{} to {}", "MW", False),
    "eContractedTrade": _Kind("the contract from {} to {} in {}", "{} to {}, {}", "MWh", False),
    "eMaxAnnualImportShareEnergy": _Kind("the yearly limit on {}'s outside imports", "{}", "MWh", True),
    "eMaxAnnualExportShareEnergy": _Kind("the yearly limit on {}'s outside exports", "{}", "MWh", True),
    "eMaxHourlyImportShareEnergy": _Kind("the hourly limit on {}'s outside imports", "{}", "MW", True),
    "eMaxHourlyExportShareEnergy": _Kind("the hourly limit on {}'s outside exports", "{}", "MW", True),
    "eChargeLimitWithPVProfile": _Kind("the tie of {}'s charging to solar output", "{}", "MW", True),
}


@dataclass(frozen=True)
class Limit:
    """The same in every year."""

    rule: str  # The equation, or the name of the planner's rule.
    place: str
    label: str
    unit: str
    is_cap: bool | None
    is_rule: bool = False

    @property
    def price_unit(self) -> str:
        return f"USD/({self.unit})" if "/" in self.unit else f"USD/{self.unit}"

    @property
    def is_reserve(self) -> bool:
        """Plants are paid for these as they are for energy, and are not held back by them."""
        return not self.is_rule and self.rule in FIRM_CAPACITY + SPINNING_RESERVE


class LimitRows(NamedTuple):
    """The rows of one limit in one year, or over the horizon."""

    limit: Limit
    year: int | None
    equation: str
    rows: np.ndarray  # Counted from the equation's first.
    is_reported: bool  # Others only pass a rule's price on to the plants.


def shared_equations(block: Block) -> list[str]:
    return [name for name in block.priced_keys if name not in OWN_EQUATIONS]


def limit_rows(system: System, block: Block, block_year: int | None) -> Iterator[LimitRows]:
    """`block_year` is None for the investment block."""
    for equation in shared_equations(block):
        if equation == BALANCE:
            continue
        found: dict[tuple[tuple[Any, ...], int | None], list[int]] = defaultdict(list)
        for row, given in enumerate(block.priced_keys[equation]):
            key = given if isinstance(given, tuple) else () if given is None else (given,)
            year = block_year
            if key and isinstance(key[-1], int) and (block_year is not None or key[-1] in system.years):
                key, year = key[:-1], key[-1] if block_year is None else block_year
            found[key[:1] if equation in _RULE_EQUATIONS else key, year].append(row)
        for (key, year), rows in found.items():
            if equation in _RULE_EQUATIONS:
                is_over_horizon = system.rules[key[0]].rule.horizon_value is not None
                is_reported = is_over_horizon == (year is None)
                yield LimitRows(rule_limit(system, key[0]), year, equation, np.array(rows), is_reported)
            else:
                yield LimitRows(_limit(equation, key), year, equation, np.array(rows), True)


def rule_limit(system: System, name: str) -> Limit:
    scope = system.rules[name]
    place = "; ".join(scope.rule.plants or scope.rule.zones or scope.rule.countries) or "system"
    return Limit(name, place, f"the rule '{name}'", scope.unit, scope.rule.sense is RuleSense.MAX, is_rule=True)


def _limit(equation: str, key: tuple[Any, ...]) -> Limit:
    if kind := _KINDS.get(equation):
        return Limit(equation, kind.place.format(*key), kind.label.format(*key), kind.unit, kind.is_cap)
    place = ", ".join(map(str, key)) or "system"
    if known := MAY_GIVE_WAY.get(equation):
        return Limit(equation, place, f"the {known.label} {known.subject.format(*key)}", known.unit, None)
    return Limit(equation, place, f"the limit {equation} ({place})", "unit", None)
