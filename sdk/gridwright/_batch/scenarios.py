"""EPM's `scenarios.csv`: tables as rows, scenarios as columns, and replacement files as cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike

from gridwright._batch.runs import BASELINE
from gridwright._batch.sheets import read_table, stop_on_errors
from gridwright._checks.findings import Findings
from gridwright._study.labels import Speller, fold, tidy
from gridwright._study.sheets import Sheet

PROBABILITY = "probability"


@dataclass
class Column:
    """One scenario. Its cells and their rows are by the name in the first column."""

    heading: str
    cells: dict[str, str] = field(default_factory=dict)
    rows: dict[str, int] = field(default_factory=dict)

    @property
    def files(self) -> dict[str, str]:
        return {table: file for table, file in self.cells.items() if file and table != PROBABILITY}


def read_columns(path: str | PathLike[str], findings: Findings) -> tuple[Sheet, dict[str, Column]]:
    sheet, (header, headings), rows = read_table(path, findings, lambda cells: "paramnames" in map(fold, cells))
    columns: dict[str, Column] = {}
    for index, heading in enumerate(headings[1:], 1):
        name = BASELINE if fold(heading) == BASELINE else heading
        if not name or fold(name) in map(fold, columns):
            fault = f"two scenarios are named {name}" if name else f"column {index + 1} has files and no scenario name"
            findings.error("duplicate" if name else "missing_value", fault, file=sheet.file, row=header, column=heading)
        column, spellings = columns.setdefault(name, Column(heading)), {PROBABILITY: PROBABILITY}
        for number, cells in rows:
            table = spellings.setdefault(fold(cells[0]), tidy(cells[0]))
            if not column.cells.get(table):
                column.cells[table], column.rows[table] = cells[index], number
            elif cells[index] and cells[index] != column.cells[table]:
                fault = f"{table} has two rows. Keep one"
                findings.error("duplicate", fault, file=sheet.file, row=number, column=heading)
    return sheet, columns


def read_scenarios(path: str | PathLike[str], select: Iterable[str] = ()) -> dict[str, dict[str, str]]:
    """For each scenario, the `files` argument of `read_study`. The baseline is always there, and first.

    A row of probabilities, as a file of futures has, plays no part in this.
    """
    findings = Findings()
    sheet, columns = read_columns(path, findings)
    scenarios: dict[str, dict[str, str]] = {BASELINE: {}} | {name: column.files for name, column in columns.items()}
    chosen = {fold(name): name for name in select}
    for name in chosen.keys() - set(map(fold, scenarios)):
        findings.error(
            "unknown_name", f"has no scenario {chosen[name]}{Speller(scenarios).hint(name)}", file=sheet.file
        )
    stop_on_errors(findings)
    return {name: files for name, files in scenarios.items() if not chosen or name == BASELINE or fold(name) in chosen}
