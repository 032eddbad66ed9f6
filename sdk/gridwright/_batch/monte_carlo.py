"""Samples of an uncertain future."""

import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike

from gridwright._batch import changes
from gridwright._batch.sheets import read_table, stop_on_errors
from gridwright._checks.findings import Findings
from gridwright._study.labels import Speller, fold, tidy
from gridwright._study.numbers import NumberError, Numbers
from gridwright.dataset import Dataset

_FEATURES: dict[str, Callable[..., Dataset]] = {
    "demand": changes.scale_demand,
    "fossilfuel": changes.scale_fossil_prices,
    "hydro": changes.scale_hydro,
}
_COLUMNS = ("feature", "type", "lowerbound", "upperbound")


@dataclass(frozen=True)
class Uncertainty:
    """A uniform relative change to `demand`, `fossilfuel` prices or `hydro`, in some zones or all."""

    feature: str
    lower: float
    upper: float
    zones: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.feature not in _FEATURES:
            raise ValueError(f"the feature is {self.feature!r}, and must be one of {', '.join(_FEATURES)}")
        if not -1 <= self.lower <= self.upper:
            raise ValueError("the bounds are relative changes, so -1 <= lowerbound <= upperbound")


def read_uncertainties(path: str | PathLike[str], dataset: Dataset) -> list[Uncertainty]:
    """Read rows of `feature`, `type`, `lowerbound`, `upperbound` and optionally `zones`."""
    findings, found = Findings(), []
    sheet, (header, headings), rows = read_table(path, findings, lambda cells: "feature" in map(fold, cells))
    names = list(map(fold, headings))
    for column in _COLUMNS:
        if column not in names:
            findings.error("missing_column", f"has no column {column}", file=sheet.file, row=header)
    for heading in headings:
        if fold(heading) not in (*_COLUMNS, "zones") and (hint := Speller(["zones"]).hint(heading)):
            findings.error("unknown_name", f"has a column {heading}{hint}", file=sheet.file, row=header)
    if not rows:
        findings.error("missing_value", "lists no uncertainty", file=sheet.file)
    stop_on_errors(findings)
    for number, cells in rows:
        try:
            if any(cell and not name for name, cell in zip(names, cells, strict=True)):
                raise ValueError("has more cells than the header. Put a list of zones in quotes")
            found.append(_uncertainty(dict(zip(names, cells, strict=True)), sheet.numbers, dataset))
        except ValueError as error:
            findings.error(
                error.code if isinstance(error, NumberError) else "impossible_value",
                str(error),
                file=sheet.file,
                row=number,
            )
    stop_on_errors(findings)
    return found


def _uncertainty(row: dict[str, str], numbers: Numbers, dataset: Dataset) -> Uncertainty:
    if fold(row["type"]) != "uniform":
        raise ValueError(f"the type is {row['type']!r}, and must be uniform")
    if not (row["lowerbound"] and row["upperbound"]):
        raise ValueError("needs both a lowerbound and an upperbound")
    known = {fold(zone.name): zone.name for zone in dataset.zones}
    given = [tidy(name) for name in row.get("zones", "").split(";") if name.strip()]
    if unknown := [name + Speller(known.values()).hint(name) for name in given if fold(name) not in known]:
        raise ValueError(f"the study has no zone {', '.join(unknown)}")
    zones = tuple(known[fold(name)] for name in given)
    countries = {zone.country for zone in dataset.zones if zone.name in zones}
    others = [zone.name for zone in dataset.zones if zone.country in countries and zone.name not in zones]
    if fold(row["feature"]) == "fossilfuel" and others:
        raise ValueError(f"fuel prices are by country, so list {', '.join(others)} too")
    return Uncertainty(fold(row["feature"]), numbers.parse(row["lowerbound"]), numbers.parse(row["upperbound"]), zones)


def sample(
    dataset: Dataset, uncertainties: Sequence[Uncertainty], count: int, seed: int = 0
) -> Iterator[tuple[tuple[float, ...], Dataset]]:
    """Each sample's relative changes, and its dataset. The points are Halton's, shifted at random by the seed."""
    generator = random.Random(seed)
    axes = [(base, generator.random()) for base, _ in zip(_primes(), uncertainties, strict=False)]
    for index in range(1, count + 1):
        shares = ((_radical_inverse(index, base) + shift) % 1 for base, shift in axes)
        drawn = tuple(
            each.lower + share * (each.upper - each.lower) for each, share in zip(uncertainties, shares, strict=True)
        )
        changed = dataset
        for each, change in zip(uncertainties, drawn, strict=True):
            scale = partial(_FEATURES[each.feature], factor=1 + change, zones=each.zones or None)
            changed = changes.in_each_future(changed, scale)
        yield drawn, changed


def _primes() -> Iterator[int]:
    return (n for n in itertools.count(2) if all(n % divisor for divisor in range(2, n)))


def _radical_inverse(index: int, base: int) -> float:
    return (index % base + _radical_inverse(index // base, base)) / base if index else 0.0
