"""Sums over the rows of a result."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any


def sum_by(rows: Iterable[Any], key: Callable[[Any], Any], field: str) -> defaultdict[Any, float]:
    totals: defaultdict[Any, float] = defaultdict(float)
    for row in rows:
        totals[key(row)] += getattr(row, field)
    return totals


def over_horizon(result: Any, field: str) -> float:
    """A yearly amount of the zones, summed over every calendar year that the model years stand for."""
    by_year = sum_by(result.zones, lambda row: row.year, field)
    return float(sum(by_year[row.year] * row.weight_years for row in result.years))
