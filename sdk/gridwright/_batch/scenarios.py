"""EPM's `scenarios.csv`: tables as rows, scenarios as columns, and replacement files as cells."""

from collections.abc import Iterable
from os import PathLike

from gridwright._batch.runs import BASELINE
from gridwright._batch.sheets import read_table, stop_on_errors
from gridwright._checks.findings import Findings
from gridwright._study.labels import Speller, fold, tidy


def read_scenarios(path: str | PathLike[str], select: Iterable[str] = ()) -> dict[str, dict[str, str]]:
    """For each scenario, the `files` argument of `read_study`. The baseline is always there, and first."""
    findings = Findings()
    sheet, (header, headings), rows = read_table(path, findings, lambda cells: "paramnames" in map(fold, cells))
    scenarios: dict[str, dict[str, str]] = {}
    for index, heading in enumerate(headings[1:], 1):
        name = BASELINE if fold(heading) == BASELINE else heading
        if not name or fold(name) in map(fold, scenarios):
            fault = f"two scenarios are named {name}" if name else f"column {index + 1} has files and no scenario name"
            findings.error("duplicate" if name else "missing_value", fault, file=sheet.file, row=header, column=heading)
        files, spellings = scenarios.setdefault(name, {}), dict[str, str]()
        for number, cells in rows:
            table = spellings.setdefault(fold(cells[0]), tidy(cells[0]))
            if cells[index] and files.setdefault(table, cells[index]) != cells[index]:
                fault = f"{table} has two rows. Keep one"
                findings.error("duplicate", fault, file=sheet.file, row=number, column=heading)
    scenarios = {BASELINE: {}} | scenarios
    chosen = {fold(name): name for name in select}
    for name in chosen.keys() - set(map(fold, scenarios)):
        findings.error(
            "unknown_name", f"has no scenario {chosen[name]}{Speller(scenarios).hint(name)}", file=sheet.file
        )
    stop_on_errors(findings)
    return {name: files for name, files in scenarios.items() if not chosen or name == BASELINE or fold(name) in chosen}
