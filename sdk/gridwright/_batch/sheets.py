"""The small tables that describe a batch."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from gridwright._checks.findings import Findings
from gridwright._study.labels import tidy
from gridwright._study.sheets import Line, Sheet, locate, read_sheet
from gridwright._study.tables import without_empty_columns
from gridwright.errors import InputError


def find_table(study: str | PathLike[str], file: str | PathLike[str]) -> Path:
    """In the study's folder, or failing that from here."""
    return locate(Path(study), str(file)) or (Path(file) if Path(file).exists() else Path(study) / file)


def read_table(
    path: str | PathLike[str], findings: Findings, is_header: Callable[[list[str]], bool]
) -> tuple[Sheet, Line, list[Line]]:
    """The sheet, its header and its rows. If no row passes for the header, the first full one is it."""
    found = locate(Path(), str(path))
    if found is None:
        findings.error("missing_file", "does not exist", file=str(path))
    sheet = read_sheet(found, str(path), findings) if found else Sheet.empty(str(path))
    full = [index for index, (_, cells) in enumerate(sheet.lines) if sum(map(bool, cells)) >= 2]
    if not full and not findings.errors:
        findings.error("missing_column", "has no header of two or more columns", file=str(path))
    stop_on_errors(findings)
    start = next((index for index in full if is_header(sheet.lines[index][1])), full[0])
    (number, headings), *rows = without_empty_columns(sheet.lines[start:])
    return sheet, (number, list(map(tidy, headings))), rows


def stop_on_errors(findings: Findings) -> None:
    if findings.errors:
        raise InputError(findings.errors, findings.warnings)
