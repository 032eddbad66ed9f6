"""A result's tables as plain rows, and as CSV files."""

import csv
import typing
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from pathlib import Path
from typing import Any

from gridwright._model import Series
from gridwright._tables.folder import free_name, has_heading, own_files
from gridwright._tables.sums import over_horizon

Record = Sequence[Any]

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
    series = [field for field, info in kinds[name].model_fields.items() if info.annotation == Series]
    keys = [field for field in kinds[name].model_fields if field not in series]
    rows = getattr(result, name)
    if not series:
        return keys, ([getattr(row, key) for key in keys] for row in rows)
    timeline = result.timeline
    slices = [
        (day.season, day.name, *hour)
        for day in timeline.days
        for hour in zip(timeline.hours, day.weight_hours, strict=True)
    ]

    def records() -> Iterator[Record]:
        for row in rows:
            start = [getattr(row, key) for key in keys]
            for labels, *values in zip(
                slices, *(getattr(row, field) or repeat(None) for field in series), strict=False
            ):
                yield (*start, *labels, *values)

    return [*keys, *_SLICE_COLUMNS, *series], records()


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
            write_csv(folder / free_name(folder, f"{name}.csv", ours | earlier), columns, records)


def write_csv(path: Path, columns: Record, records: Iterable[Record], encoding: str = "utf-8") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_text, columns))
        writer.writerows([_as_text(cell) if cell.__class__ is str else cell for cell in record] for record in records)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a name such as `=1+1` as a formula."""
    return f"'{cell}" if cell.lstrip(" ")[:1] in ("=", "+", "-", "@", "\t", "\r", "\n") else cell
