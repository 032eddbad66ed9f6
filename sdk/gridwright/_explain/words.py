"""Numbers and lists as a reader would say them."""

import math
from collections.abc import Iterable, Sequence

_SCALES = ((1e9, " billion"), (1e6, " million"), (1, ""))


def number(value: float) -> str:
    """At least three digits, and never an exponent."""
    if abs(value) < 1e-6:
        return "0"
    decimals = max(2 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def amount(value: float, unit: str) -> str:
    if unit == "MWh" and abs(value) >= 1e4:
        return f"{number(value / 1e3)} GWh"
    size, word = next((scale for scale in _SCALES if abs(value) >= scale[0]), _SCALES[-1])
    return f"{number(value / size)}{word} {unit}".rstrip()


def usd(value: float) -> str:
    return amount(value, "USD")


def percent(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}" if share < 0.095 else f"{share:.0%}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def in_years(years: Iterable[int | None]) -> str:
    known = sorted({year for year in years if year is not None})
    if len(known) > 3:
        return f"in {len(known)} model years from {known[0]} to {known[-1]}"
    return f"in {listed([str(year) for year in known])}" if known else "over the horizon"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def unit_eased(price_unit: str) -> str:
    """`t` from `USD/t`."""
    return price_unit.partition("/")[2] or "unit"
