"""Equations that require something, and so can leave a study with no plan at all.

All others are met by doing nothing or by paying a penalty. A solve by year lets a requirement give way while it
searches, and an infeasible study gets a message that names it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gridwright.result import Conflict
from gridwright_server.model.system import System

# Sizes weigh more than operation, so that a store is not called too small just to let a target be met.
SIZE_WEIGHT = 1e4


@dataclass(frozen=True)
class Subject:
    """What one row of a requirement is about. A year's rows with the same subject give way together."""

    rule: str
    name: str
    label: str
    unit: str
    weight: float

    def conflict(self, year: int | None, gives: float, takes: float, right_side: float) -> Conflict:
        """For a broken row, `gives - takes >= right_side` or `==`: its terms with a plus, and those with a minus."""
        required, possible = takes + max(right_side, 0), gives + max(-right_side, 0)
        text = f"{self.amount(required)} required, {self.amount(possible)} possible"
        return self.worded(year, required, possible, text)

    def worded(self, year: int | None, required: float, possible: float, text: str) -> Conflict:
        when = f", {year}" if year else ""
        return Conflict(
            rule=self.rule,
            subject=self.name,
            year=year,
            required=required,
            possible=possible,
            unit=self.unit,
            message=f"{self.label} {self.name}{when}: {text}",
        )

    def amount(self, value: float) -> str:
        digits = f"{value:,.0f}" if abs(value) >= 1e5 else f"{round(value, 9) + 0.0:,.6g}"
        return f"{digits} {self.unit}"


@dataclass(frozen=True)
class Requirement:
    """Write its equation as `what is possible >= what is required`, or with `==`."""

    label: str
    subject: str  # Formats the constraint's key, less its year or slice.
    unit: str
    weight: float = 1.0  # Of two requirements that clash, the lighter is named.
    of_fleet: bool = False  # The key starts with a fleet, which the message replaces by its plants.

    def about(self, equation: str, key: tuple[Any, ...], system: System, plants_of: Mapping[str, list[str]]) -> Subject:
        """`plants_of` has the plants of each fleet."""
        if self.of_fleet:
            key = (", ".join(plants_of[key[0]]), *key[1:])
        return Subject(equation, self.subject.format(*key), self.label, self.unit, self.weight)
