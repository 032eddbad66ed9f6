"""Turns a CSV or Excel file, however it was saved, into rows of text."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gridwright._checks.findings import Findings
from gridwright._study.code_pages import CodePages, with_stray_bytes
from gridwright._study.labels import fold
from gridwright._study.numbers import Numbers, unambiguous

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)

Line = tuple[int, list[str]]


@dataclass
class Sheet:
    """The rows that are not empty, each with the number that a spreadsheet shows for it."""

    file: str
    lines: list[Line]
    numbers: Numbers
    readable: bool = True
    overlong: frozenset[int] = frozenset()  # Rows that had more cells than the header before the sheet was edited.

    @classmethod
    def empty(cls, file: str, readable: bool = True) -> "Sheet":
        return cls(file, [], Numbers([], ","), readable)


class _UnreadableError(Exception):
    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


def without_empty_columns(lines: list[Line]) -> list[Line]:
    width = max((len(cells) for _, cells in lines), default=0)
    padded = [(number, cells + [""] * (width - len(cells))) for number, cells in lines]
    filled = [index for index in range(width) if any(cells[index] for _, cells in padded)]
    if len(filled) == width:
        return padded
    return [(number, [cells[index] for index in filled]) for number, cells in padded]


def locate(base: Path, name: str) -> Path | None:
    """Find a file or folder, whatever the case of its name, the kind of its slashes, or its being a workbook."""
    path = Path(name.strip().replace("\\", "/"))
    found = Path(path.anchor) if path.is_absolute() else base
    parts = path.parts[1:] if path.is_absolute() else path.parts
    for index, part in enumerate(parts):
        choices = [part]
        if index == len(parts) - 1 and part.lower().endswith((".csv", ".xlsx")):
            choices += [Path(part).stem + suffix for suffix in (".csv", ".xlsx")]
        child = next((child for choice in choices if (child := _child(found, choice))), None)
        if child is None:
            return None
        found = child
    return found


def _child(folder: Path, name: str) -> Path | None:
    try:
        if (folder / name).exists():
            return folder / name
        key = _file_key(name)
        return min((child for child in folder.iterdir() if _file_key(child.name) == key), default=None)
    except (OSError, ValueError):
        return None


def _file_key(name: str) -> str:
    return fold(name).replace(" .", ".")


def read_sheet(path: Path, file: str, findings: Findings, code_pages: CodePages | None = None) -> Sheet:
    """Read one file. `file` is its name in messages."""
    try:
        data = path.read_bytes()
        if data.startswith(b"PK\x03\x04"):
            rows, separator = _workbook_rows(data, path.stem, file, findings), ""
        else:
            rows, separator = _text_rows(_decode(data, file, findings, code_pages or CodePages()))
    except (OSError, _UnreadableError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        findings.error("unreadable_file", f"cannot be read: {cause}", file=file, row=getattr(error, "row", None))
        return Sheet.empty(file, readable=False)
    stripped = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    lines = [(number, cells) for number, cells in stripped if any(cells)]
    return Sheet(file, lines, Numbers([cells for _, cells in lines], separator))


def _decode(data: bytes, file: str, findings: Findings, code_pages: CodePages) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _UnreadableError("it is an old or encrypted Excel file. Save it as .xlsx or CSV")
    declared = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if declared is None and data.count(0) > len(data) // 4:
        declared = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            raise _UnreadableError(f"it starts as {declared} and is damaged at byte {error.start}") from None
        if not code_pages.given and (mended := with_stray_bytes(data)):
            findings.warn("code_page", f"{file} as UTF-8 with stray letters of cp1252")
            return mended.replace("\ufeff", "").rstrip("\x1a")
        encoding = code_pages.of(data)
        try:
            text = data.decode(encoding)
        except UnicodeError:
            raise _UnreadableError(f"it is not {encoding}. Save it as UTF-8, or pass --encoding") from None
        if not code_pages.given:
            sample = "".join(re.findall(r"\w*[^\x00-\x7f]\w*", text[:200_000])[:1])[:30]
            findings.warn("code_page", f"{file} as {encoding} ({sample})")
    if "\0" in text:
        raise _UnreadableError("it is not a text file. Save it as CSV or .xlsx")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _text_rows(text: str) -> tuple[list[Line], str]:
    text = text.replace("\r\r\n", "\r\n")
    declared = _SEPARATOR_LINE.match(text)
    text = text[declared.end() :] if declared else text  # Excel does not count that line as a row.
    separator = declared[1] if declared and declared[1] not in '"\r ' else _guess_separator(text)
    rows: list[Line] = []
    try:
        for cells in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True):
            # A quote that is never closed swallows the rows after it.
            if any("\n" in c or "\r" in c for c in cells if c.count(separator) >= max(len(cells), 2)):
                raise csv.Error
            rows.append((len(rows) + 1, cells))
    except csv.Error:
        raise _UnreadableError("a quotation mark here is never closed. Remove it", len(rows) + 1) from None
    return rows, separator


def _guess_separator(text: str) -> str:
    """The separator that gives most of the first rows one width. Decimal commas can tie, so commas come last."""
    lines = [line for line in re.split(r"[\r\n]+", re.sub(r'"[^"]*"', "", text[:50_000])) if line.strip()][:40]

    def regularity(separator: str) -> int:
        return max(Counter(line.count(separator) for line in lines if separator in line).values(), default=0)

    def reach(separator: str) -> int:
        return sum(separator in line for line in lines)

    best = max(";\t,", key=lambda separator: (reach(separator), regularity(separator)))
    return best if reach(best) else ","


def _workbook_rows(data: bytes, name: str, file: str, findings: Findings) -> list[Line]:
    import openpyxl

    def cells(values_only: bool) -> list[tuple[Any, ...]]:
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values_only)
        sheets = {}
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # Some programs record them wrongly.
            rows = list(sheet.iter_rows(values_only=True))
            if any(cell is not None for row in rows for cell in row):
                sheets[sheet.title] = rows
        chosen = next((title for title in sheets if fold(title) == fold(name)), next(iter(sheets), None))
        if len(sheets) > 1:
            findings.warn("other_sheet", f"{chosen} in {file}")
        return sheets.get(chosen, [])

    try:
        with warnings.catch_warnings(action="ignore"):
            rows = cells(values_only=False)
            if any(isinstance(cell, str) and cell.startswith("=") for row in rows for cell in row):
                rows = _with_results(rows, cells(values_only=True))
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        raise _UnreadableError(f"it is not a sound Excel workbook ({error})") from None
    width = max(map(len, rows), default=0)
    return [(n, [_cell_text(cell) for cell in row] + [""] * (width - len(row))) for n, row in enumerate(rows, 1)]


def _with_results(formulas: list[tuple[Any, ...]], results: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """A formula that was never calculated stays as text, and so is reported instead of being read as blank."""
    if not results:
        return formulas
    return [
        tuple(
            formula if result is None and '""' not in str(formula) else result
            for formula, result in zip(a, b, strict=False)
        )
        for a, b in zip(formulas, results, strict=False)
    ]


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    return unambiguous(value) if isinstance(value, float) else str(value)
