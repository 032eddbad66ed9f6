"""Amounts in the unit and with the digits that suit their size, from a village's to a continent's.

Every value comes in the contract's unit: `USD`, `MW`, `MWh`, `t` or `MMBtu`. Any other unit is kept as it is.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeGuard

# Each unit's name, its size, and the amount from which it is used.
_LADDERS: dict[str, tuple[tuple[str, float, float], ...]] = {
    "USD": (("USD", 1, 0), ("million USD", 1e6, 1e6), ("billion USD", 1e9, 1e12), ("trillion USD", 1e12, 1e15)),
    "MW": (("W", 1e-6, 0), ("kW", 1e-3, 1e-3), ("MW", 1, 1), ("GW", 1e3, 2e5), ("TW", 1e6, 1e7)),
    "MWh": (("Wh", 1e-6, 0), ("kWh", 1e-3, 1e-3), ("MWh", 1, 1), ("GWh", 1e3, 1e4), ("TWh", 1e6, 1e9)),
    "t": (("kg", 1e-3, 0), ("t", 1, 1), ("kt", 1e3, 1e4), ("Mt", 1e6, 1e6), ("Gt", 1e9, 1e10)),
    "MMBtu": (("MMBtu", 1, 0), ("million MMBtu", 1e6, 1e6), ("billion MMBtu", 1e9, 1e12)),
}
_ROUNDING_SHARE = 1e-8


def _decimals(value: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value and math.isfinite(value) else 0


def number(value: float, digits: int = 3, decimals: int = 0) -> str:
    """At least that many significant digits and decimals, with no exponent: `1,235`, `12.3`, `0.0123`, `5`."""
    whole, _, part = f"{value + 0.0:,.{max(decimals, _decimals(value, digits))}f}".partition(".")
    part = part.rstrip("0").ljust(decimals, "0")
    return f"{whole}.{part}" if part else whole


def percent(share: float, digits: int = 2) -> str:
    """`35%`, `0.012%`. Only the whole is `100%`."""
    texts = (number(100 * share, count) for count in range(digits, 5))
    return next((text for text in texts if text != "100"), "over 99.99" if share < 1 - 1e-9 else "100") + "%"


@dataclass(frozen=True)
class Unit:
    """One unit for a column or an axis. Values up to `noise` are the solver's rounding, and count as 0."""

    name: str
    size: float = 1
    decimals: int = 0
    noise: float = 0

    def scaled(self, value: float) -> float:
        return value / self.size if abs(value) > self.noise else 0.0

    def number(self, value: float, signed: bool = False) -> str:
        """A value that is small for its column still gets two digits."""
        scaled = self.scaled(value)
        return "+" * (signed and scaled > 0) + number(scaled, 2, self.decimals)

    def text(self, value: float, signed: bool = False) -> str:
        return f"{self.number(value, signed)} {self.name}".rstrip()


def unit_for(base: str, values: Iterable[float | None], *, beside: float = 0, digits: int = 3) -> Unit:
    """The unit in which the largest of `values` reads best, with `digits` significant digits.

    `beside` is the whole that they are part of, such as demand for unserved energy. It tells rounding from a small
    amount, and gives the unit if all are 0.
    """
    largest = max((abs(value) for value in values if value is not None and math.isfinite(value)), default=0.0)
    noise = _ROUNDING_SHARE * (abs(beside) or largest / 1e4)  # The largest may be a 1e9 that stands for no limit.
    typical = largest if largest > noise else abs(beside)
    if not typical:
        return Unit(base)
    name, size = next(
        (name, size) for name, size, start in _LADDERS.get(base, ((base, 1, 0),))[::-1] if typical >= start
    )
    return Unit(name, size, _decimals(largest / size, digits) if largest > noise else 0, noise)


def amount(value: float, base: str, digits: int = 3) -> str:
    """For a sentence: `17 kW`, `1,250 MW`, `42,800 USD`, `7,279 million USD`, `0.052 USD/MWh`."""
    unit = unit_for(base, [value])
    return f"{number(value / unit.size, digits)} {unit.name}".rstrip()


def cost_unit(totals_usd: Iterable[float | None]) -> Unit:
    """For the total costs of plans, which are compared closely: `7,278.570 million USD`, `42,800 USD`."""
    unit = unit_for("USD", totals_usd, digits=4)
    return Unit(unit.name, unit.size, 3 if unit.size > 1 else unit.decimals, unit.noise)


def total_cost(usd: float) -> str:
    return cost_unit([usd]).text(usd)


def round_money(usd: float) -> str:
    """As it is said aloud: `23.7 billion USD`."""
    for word, size in (("trillion", 1e12), ("billion", 1e9)):
        if abs(usd) >= size:
            return f"{number(usd / size)} {word} USD"
    return amount(usd, "USD")


def gap_text(gap: float) -> str:
    """`3.2%`, or `4.1e-07` where a percentage would be a row of zeros."""
    return percent(gap) if gap >= 1e-4 else f"{gap:.1e}" if gap > 1e-12 else "0"


def is_telling(gap: float | None) -> TypeGuard[float]:
    """From a gap of 1 the bound is 0 or less, which says nothing."""
    return gap is not None and gap < 0.995


def search_text(npv_usd: float | None, bound_usd: float | None, gap: float | None) -> str:
    """The best cost so far and its gap, or nothing. An early bound that says nothing of the cost is left out."""
    if npv_usd is None or not math.isfinite(npv_usd):
        return f"cost at least {total_cost(bound_usd)}" if bound_usd is not None and 0 < bound_usd < math.inf else ""
    return f"best cost {total_cost(npv_usd)}" + (f", gap {gap_text(gap)}" if is_telling(gap) else "")
