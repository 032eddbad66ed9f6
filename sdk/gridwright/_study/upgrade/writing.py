"""Writes a study's tables in today's format."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

from gridwright._study.assembly import Request, open_study, read_dataset
from gridwright._study.folder import MODEL_TYPE
from gridwright._study.labels import fold
from gridwright._study.layout import LAYOUTS, RESOURCES, SAPP_TABLES, Values
from gridwright._study.numbers import unambiguous
from gridwright._study.sapp import LIMIT_SWITCH
from gridwright._study.settings import EXPANSION, SETTINGS
from gridwright._study.sheets import Sheet
from gridwright._study.source import Source

Rows = list[list[str]]


def todays_tables(request: Request) -> dict[str, Rows]:
    """Every table as it is read, with the request's changes: a header, then rows with their keys first."""
    source, upgrade = open_study(request)
    dataset, _ = read_dataset(source, upgrade)
    tables = {MODEL_TYPE: [["RMIP" if dataset.relax_integers else "MIP"]]}
    values = source.settings.values()
    stated = [name for name in SETTINGS if source.settings.is_stated(name) or name == EXPANSION]
    stated = [name for name in stated if name != LIMIT_SWITCH] + [LIMIT_SWITCH] * source.sapp  # It tells the dialect.
    tables["pSettings"] = [
        ["description", "setting", "value"],
        *(["", name, unambiguous(values.get(name, 0.0))] for name in stated),
    ]
    tables["y"] = [["year"], *([str(year)] for year in dataset.years)]
    tables["zcmap"] = [["zone", "country", "latitude", "longitude"]] + [
        [z.name, z.country, *("" if at is None else unambiguous(at) for at in (z.latitude, z.longitude))]
        for z in dataset.zones
    ]
    tables["zext"] = [["zone"], *([name] for name in _external_zones(source))]
    for name, layout in LAYOUTS.items():
        if layout.values is not Values.NONE and (source.sapp or name not in SAPP_TABLES):
            table = source.glance(name)
            rows = sorted((row for key in table for row in table.peek_all(key)), key=lambda row: row.line)
            keys = len(layout.keys)
            if rows or (layout.folder == RESOURCES and name in source.tables):
                header = [
                    *(kind.replace("day of the year", "day_of_year") for kind in layout.keys),
                    *table.headings[keys:],
                ]
                body = [[*row.labels, *(plain_number(table.sheet, cell) for cell in row.cells[keys:])] for row in rows]
                tables[name] = [header, *body]
    return tables


def _external_zones(source: Source) -> list[str]:
    lines = source.folder.glance(source.folder.path("zext")).lines
    return [name for _, cells in lines if fold(name := next(filter(None, cells))) not in ("z", "zext", "zone")]


def write_tables(out: Path, tables: Mapping[str, Rows]) -> None:
    """Each at its usual place, with a config that lists them."""
    files = {name: LAYOUTS[name].usual_files[0] for name in tables if name != MODEL_TYPE}
    for name, file in files.items():
        write_file(out / file, csv_bytes(tables[name]))
    write_file(out / "config.csv", config_bytes({MODEL_TYPE: tables.get(MODEL_TYPE, [["MIP"]])[0][0]} | files))


def plain_number(sheet: Sheet, cell: str) -> str:
    """A number with a decimal point and no thousands separator. Any other cell stays as it is."""
    value = sheet.numbers.try_parse(cell)
    try:
        return cell if value is None or float(cell) == value else unambiguous(value)
    except ValueError:
        return unambiguous(value or 0.0)


def config_bytes(files: Mapping[str, str]) -> bytes:
    return csv_bytes([["metadata", "paramNames", "file"], *(["", name, file] for name, file in files.items())])


def csv_bytes(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    # Excel takes a file with no byte-order mark for its own code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def write_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
