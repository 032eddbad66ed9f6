"""A result's tables as plain rows, and as CSV files."""

import csv
import typing
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from gridwright._model import Series
from gridwright._tables.folder import free_name, has_heading, own_files
from gridwright._tables.sums import over_horizon

Record = Sequence[Any]

_LINE_END = csv.excel.lineterminator
_SLICE_COLUMNS = ("season", "day", "hour", "weight_hours")
_ONLY_IF_FILLED = ("plant_dispatch", "rules", "places", "futures")
_FUTURE_COLUMNS = (
    "name",
    "probability",
    "npv_usd",
    "unserved_mwh",
    "emissions_t",
    "baseline_plan_usd",
    "foresight_usd",
)


def row_types(result: Any) -> dict[str, Any]:
    """The class of each table's rows."""
    found = {name: typing.get_args(field.annotation)[:1] for name, field in type(result).model_fields.items()}
    return {name: kinds[0] for name, kinds in found.items() if kinds and kinds[0].__module__ == "gridwright.rows"}


def tidy_table(result: Any, name: str) -> tuple[list[str], Iterator[Record]]:
    kinds = row_types(result)
    if name == "futures":
        return list(_FUTURE_COLUMNS), map(_future_record, result.futures)
    if name not in kinds:
        raise KeyError(f"there is no table {name!r}. The tables are {', '.join(kinds)} and futures")
    (keys, series), rows = _keys_and_series(kinds[name]), getattr(result, name)
    if not series:
        return keys, ([getattr(row, key) for key in keys] for row in rows)
    slices = _slices(result.timeline)

    def records() -> Iterator[Record]:
        for row in rows:
            start = [getattr(row, key) for key in keys]
            for labels, *values in zip(
                slices, *(getattr(row, field) or repeat(None) for field in series), strict=False
            ):
                yield (*start, *labels, *values)

    return [*keys, *_SLICE_COLUMNS, *series], records()


def _keys_and_series(kind: Any) -> tuple[list[str], list[str]]:
    series = [field for field, info in kind.model_fields.items() if info.annotation == Series]
    return [field for field in kind.model_fields if field not in series], series


def _slices(timeline: Any) -> list[Record]:
    return [
        (day.season, day.name, *hour)
        for day in timeline.days
        for hour in zip(timeline.hours, day.weight_hours, strict=True)
    ]


def _future_record(future: Any) -> Record:
    """Energy and emissions are summed over all the calendar years of the plan."""
    totals = (over_horizon(future.result, field) for field in ("unserved_mwh", "emissions_t"))
    return (
        future.name,
        future.probability,
        future.result.npv_usd,
        *totals,
        future.baseline_plan_usd,
        future.foresight_usd,
    )


def write_tables(result: Any, folder: Path) -> None:
    ours = own_files(folder)
    for name in (*row_types(result), "futures"):
        columns, records = tidy_table(result, name)
        earlier = {file for file in (f"{name}.csv", f"{name}.result.csv") if has_heading(folder / file, columns)}
        if getattr(result, name) or name not in _ONLY_IF_FILLED or earlier:
            lines = _hourly_lines(result, name) if set(_SLICE_COLUMNS) <= set(columns) else _lines(records)
            _write_lines(folder / free_name(folder, f"{name}.csv", ours | earlier), columns, lines)


def _hourly_lines(result: Any, name: str) -> Iterator[str]:
    """These tables have millions of lines, so each label is quoted only once."""
    keys, series = _keys_and_series(row_types(result)[name])
    rows, slices = getattr(result, name), list(_lines(_slices(result.timeline)))
    for row, start in zip(rows, _lines([getattr(row, key) for key in keys] for row in rows), strict=True):
        values = (map(str, getattr(row, field) or repeat("")) for field in series)
        yield from map(",".join, zip(repeat(start), slices, *values, strict=False))


def write_csv(path: Path, columns: Record, records: Iterable[Record], encoding: str = "utf-8") -> None:
    _write_lines(path, columns, _lines(records), encoding)


def _write_lines(path: Path, columns: Record, lines: Iterable[str], encoding: str = "utf-8") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding=encoding) as file:
        file.writelines(line + _LINE_END for line in chain(_lines([columns]), lines))


def _lines(records: Iterable[Record]) -> Iterator[str]:
    writer = csv.writer(SimpleNamespace(write=str))  # It then returns each line.
    for record in records:
        cells = [_as_text(cell) if cell.__class__ is str else cell for cell in record]
        yield writer.writerow(cells).removesuffix(_LINE_END)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a name such as `=1+1` as a formula."""
    return f"'{cell}" if cell.lstrip(" ")[:1] in ("=", "+", "-", "@", "\t", "\r", "\n") else cell
