"""Lists, years and prices as a reader would say them."""

from collections.abc import Iterable, Sequence

from gridwright._output.amounts import amount


def usd(value: float) -> str:
    return amount(value, "USD")


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def in_years(years: Iterable[int | None]) -> str:
    known = sorted({year for year in years if year is not None})
    if len(known) > 3:
        return f"in {len(known)} model years from {known[0]} to {known[-1]}"
    return f"in {listed([str(year) for year in known])}" if known else "over the horizon"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def one_unit(price_unit: str) -> str:
    """`1 t` from `USD/t`."""
    unit = price_unit.partition("/")[2].strip("()")
    return "1%" if unit == "%" else f"1 {unit or 'unit'}"
