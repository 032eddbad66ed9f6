"""Writes a reduced study as an ordinary folder: the full study's tables, with those keyed by time made anew."""

import math
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gridwright._model import Model, Series
from gridwright._reduce.days import reduce_dataset
from gridwright._reduce.reduction import Reduction
from gridwright._study.assembly import Request, open_study, read_dataset
from gridwright._study.labels import fold
from gridwright._study.numbers import unambiguous
from gridwright._study.upgrade.writing import todays_tables, write_tables
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.problem import Problem

Rows = list[list[str]]

_OF_A_CHRONOLOGY = (
    "fDispatchMode",
    "fApplyMinGenCommitment",
    "fApplyMUDT",
    "fApplyStartupCost",
    "InitialSOCforBattery",
)


def require_empty(out: Path) -> None:
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        message = f"{out} exists and is not an empty folder, so nothing was written"
        raise InputError([Problem(code="impossible_value", message=message)])


def write_reduced(request: Request, full: Dataset, days: int, out: Path) -> Reduction:
    """`full` is what `request` reads as. The reduction's dataset is the new folder as it reads back."""
    require_empty(out)
    reduction = reduce_dataset(full, days)
    tables = todays_tables(request)
    _Rewriter(tables, full, reduction.dataset).rewrite()
    out.resolve().parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.resolve().parent, prefix=".reducing-") as drafts:
        draft = Path(drafts) / out.resolve().name
        write_tables(draft, tables)
        found, _ = read_dataset(*open_study(Request(draft, reading=request.reading)))
        _require_same(reduction.dataset, found)
        shutil.copytree(draft, out, dirs_exist_ok=True)
    return replace(reduction, dataset=found)


def _text(value: float) -> str:
    return unambiguous(float(f"{value:.12g}"))


class _Rewriter:
    def __init__(self, tables: dict[str, Rows], full: Dataset, reduced: Dataset) -> None:
        self._tables = tables
        self._full = full
        self._reduced = reduced
        self._timeline = reduced.timeline
        self._years = list(map(str, reduced.years))

    def rewrite(self) -> None:
        self._time()
        self._demand()
        self._profiles()
        self._plants()
        self._margins()
        self._prices()
        if self._timeline.seasons != self._full.timeline.seasons:
            self._tables.pop("pAvailabilityDefault", None)  # Each plant now has a row of its own.
            self._trade_by_season()

    def _put(self, name: str, header: Sequence[str], rows: Iterable[list[str]]) -> None:
        """A table that the study does not use is left out, as its seasons and days are no longer the study's."""
        self._tables.pop(name, None)
        if body := list(rows):
            self._tables[name] = [list(header), *body]

    def _by_day(self, owner: Sequence[str], values: Series, by_year: bool = False) -> Iterator[list[str]]:
        cells, width = list(map(_text, values)), len(self._timeline.hours)
        keys = [
            [*owner, day.season, day.name, *year]
            for year in ([[each] for each in self._years] if by_year else [[]])
            for day in self._timeline.days
        ]
        for key, start in zip(keys, range(0, len(cells), width), strict=False):
            yield key + cells[start : start + width]

    def _by_season(self, before: Sequence[str], values: Series, after: Sequence[str] = ()) -> Iterator[list[str]]:
        """From an array by year and season."""
        seasons = self._timeline.seasons
        for index, season in enumerate(seasons if values else ()):
            yield [*before, season, *after, *map(_text, values[index :: len(seasons)])]

    def _time(self) -> None:
        timeline = self._timeline
        self._put("pHours", ["season", "day", *timeline.hours], self._by_day((), timeline.weight_hours))
        order = (timeline.days[index] for index in timeline.day_order)
        rows = ([str(number), day.season, day.name] for number, day in enumerate(order, 1))
        self._put("pDayOrder", ["day_of_year", "season", "day"], rows)
        switched_off = set(map(fold, _OF_A_CHRONOLOGY))
        self._tables["pSettings"] = [
            [*row[:2], "0"] if fold(row[1]) in switched_off else row for row in self._tables["pSettings"]
        ]

    def _demand(self) -> None:
        zones, hours = self._reduced.zones, self._timeline.hours
        forecasts = {zone.name: zone.forecast for zone in zones if zone.forecast}
        rows = (row for zone in zones for row in self._by_day([zone.name], zone.demand_mw, by_year=True))
        self._put("pDemandData", ["zone", "season", "day", "year", *hours], rows)
        rows = (row for zone, forecast in forecasts.items() for row in self._by_day([zone], forecast.profile))
        self._put("pDemandProfile", ["zone", "season", "day", *hours], rows)
        if any(zone.forecast and zone.forecast.peak_mw != forecasts[zone.name].peak_mw for zone in self._full.zones):
            rows = (
                [zone, kind, *(_text(value / unit) for value in values)]
                for zone, forecast in forecasts.items()
                for kind, values, unit in (("Peak", forecast.peak_mw, 1), ("Energy", forecast.energy_mwh, 1000))
            )
            self._put("pDemandForecast", ["zone", "type", *self._years], rows)

    def _profiles(self) -> None:
        """The reader names a profile after the plant, or the zone and technology, whose rows it came from."""
        reduced, hours = self._reduced, self._timeline.hours
        values = {profile.name: profile.values for profile in reduced.profiles}
        technologies = dict.fromkeys([*(plant.technology for plant in reduced.plants), "PVwSTO"])
        zonal = [(zone.name, technology) for zone in reduced.zones for technology in technologies]
        rows = (row for key in zonal for row in self._by_day(key, values.get(f"zone {key[0]}, {key[1]}", ())))
        self._put("pVREProfile", ["zone", "technology", "season", "day", *hours], rows)
        rows = (
            row for plant in reduced.plants for row in self._by_day([plant.name], values.get(f"plant {plant.name}", ()))
        )
        self._put("pVREgenProfile", ["plant", "season", "day", *hours], rows)

    def _plants(self) -> None:
        plants, header = self._reduced.plants, ["plant", *self._timeline.seasons]
        self._put("pAvailability", header, ([plant.name, *map(_text, plant.availability)] for plant in plants))
        releases = {
            p.name: p.reservoir.min_release_share for p in plants if p.reservoir and p.reservoir.min_release_share
        }
        self._put("pMinRelease", header, ([name, *map(_text, shares)] for name, shares in releases.items()))
        credits, cycles = {}, {}
        for before, after in zip(self._full.plants, plants, strict=True):
            if after.capacity_credit is not None and before.capacity_credit is None:
                credits[after.name] = _text(after.capacity_credit)
            if before.storage and after.storage and after.storage.cycle and after.storage.cycle != before.storage.cycle:
                cycles[after.name] = after.storage.cycle.value
        self._set_column("FirmShare", credits)
        self._set_column("StorageCycle", cycles)

    def _set_column(self, heading: str, by_plant: dict[str, str]) -> None:
        cells = {fold(plant): cell for plant, cell in by_plant.items()}
        for table in (self._tables.get(name, []) for name in ("pGenDataInput", "pStorageDataInput")):
            if any(fold(row[0]) in cells for row in table[1:]):
                if fold(heading) not in map(fold, table[0]):
                    table[0].append(heading)
                at = list(map(fold, table[0])).index(fold(heading))
                for row in table[1:]:
                    row += [""] * (len(table[0]) - len(row))
                    row[at] = cells.get(fold(row[0]), row[at])

    def _margins(self) -> None:
        if self._reduced.countries != self._full.countries:
            rows = (
                [each.name, _text(each.planning_margin)] for each in self._reduced.countries if each.planning_margin
            )
            self._put("pPlanningReserveMargin", ["country", "margin"], rows)

    def _prices(self) -> None:
        markets = self._reduced.external_zones
        rows = (row for each in markets for row in self._by_day([each.name], each.price_usd_per_mwh, by_year=True))
        self._put("pTradePrice", ["external zone", "season", "day", "year", *self._timeline.hours], rows)

    def _trade_by_season(self) -> None:
        reduced, keys = self._reduced, ["from", "to", "season"]
        rows = (
            row for each in reduced.corridors for row in self._by_season([each.from_zone, each.to_zone], each.limit_mw)
        )
        self._put("pTransferLimit", keys + self._years, rows)
        rows = (
            row
            for link in reduced.external_links
            for direction, limit_mw in (("Import", link.import_limit_mw), ("Export", link.export_limit_mw))
            for row in self._by_season([link.zone, link.external_zone], limit_mw, [direction])
        )
        self._put("pExtTransferLimit", ["zone", "external zone", "season", "direction", *self._years], rows)
        contracts = {(c.from_zone, c.to_zone, each.season): each for c in reduced.corridors for each in c.contracts}
        self._put("pContractedTradeFlag", [*keys, "value"], ([*key, "1"] for key in contracts))
        rows = (
            [*key, *(_text(each.energy_mwh.get(year, 0) / 1000) for year in reduced.years)]
            for key, each in contracts.items()
        )
        self._put("pContractedTradeEnergy", keys + self._years, rows)


def _require_same(wanted: Dataset, found: Dataset) -> None:
    """A folder that would be solved as another study than the one that was described is worse than none."""
    if path := next(_differences(wanted.replace(name=found.name, rules=found.rules), found, ""), None):
        message = (
            f"a folder cannot hold this reduced study's {path.lstrip('.')}, so nothing was written. Ask for more days, "
            "or save the study with `gridwright check --save FILE` and reduce that file"
        )
        raise InputError([Problem(code="unsupported", message=message)])


def _differences(wanted: Any, found: Any, path: str) -> Iterator[str]:
    if isinstance(wanted, Model) and isinstance(found, Model):
        wanted, found = dict(wanted), dict(found)
    if isinstance(wanted, dict) and isinstance(found, dict) and wanted.keys() == found.keys():
        for key in wanted:
            yield from _differences(wanted[key], found[key], f"{path}.{key}")
    elif isinstance(wanted, tuple) and isinstance(found, tuple) and len(wanted) == len(found):
        for index, pair in enumerate(zip(wanted, found, strict=True)):
            yield from _differences(*pair, f"{path}[{index}]")
    elif isinstance(wanted, float) and isinstance(found, float):
        yield from () if math.isclose(wanted, found, rel_tol=1e-9) else (path,)
    elif wanted != found:
        yield path
