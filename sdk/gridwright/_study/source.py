"""What every part of the reader shares: the tables, the settings, the study's own names, and the record of fills."""

from collections.abc import Iterable
from dataclasses import dataclass

from gridwright._checks.findings import Findings
from gridwright._study.folder import Folder
from gridwright._study.labels import Speller, fold
from gridwright._study.layout import LAYOUTS, RESOURCES, Values
from gridwright._study.settings import Settings
from gridwright._study.tables import Table, year_of
from gridwright.dataset import Timeline


@dataclass(frozen=True)
class Fill:
    """A value that the study leaves out, and where the reader took it from."""

    subject: str
    attribute: str
    value: float | tuple[float, ...]
    source: str


class Source:
    def __init__(self, folder: Folder, settings: Settings, as_epm: bool, findings: Findings) -> None:
        self.folder = folder
        self.settings = settings
        self.as_epm = as_epm
        self.findings = findings
        self.fills: list[Fill] = []
        self.years: tuple[int, ...] = ()
        self.timeline = Timeline()
        # For each kind of key, such as "zone": the spelling of the defining table, by folded name.
        self.names: dict[str, dict[str, str]] = {}
        self._tables: dict[str, Table] = {}

    def define(self, kind: str, names: Iterable[str]) -> None:
        known = self.names.setdefault(kind, {})
        for name in names:
            known.setdefault(fold(name), name)

    def spelling(self, kind: str, name: str) -> str | None:
        return self.names[kind].get(fold(name))

    def table(self, name: str, required: bool = False) -> Table:
        if name not in self._tables:
            layout, sheet = LAYOUTS[name], self.folder.sheet(name, required)
            expected = {fold(heading) for heading in self._expected_headings(name)}

            def is_heading(text: str) -> bool:
                return year_of(sheet, text) is not None if layout.values is Values.YEARS else fold(text) in expected

            self._tables[name] = Table(layout, sheet, self.findings, is_heading)
        return self._tables[name]

    def report_skipped(self) -> None:
        """Name the columns and rows of the tables in use that match nothing."""
        spellers = {kind: Speller(names.values()) for kind, names in self.names.items() if kind != "plant"}
        for table in self._tables.values():
            if len(table):
                self._report_columns(table)
            if table.layout.folder != RESOURCES:
                self._report_rows(table, spellers)

    def _expected_headings(self, name: str) -> Iterable[str]:
        layout = LAYOUTS[name]
        kinds = {Values.HOURS: "hour", Values.SEASONS: "season", Values.COUNTRIES: "country"}
        return self.names.get(kinds[layout.values], {}).values() if layout.values in kinds else layout.attributes

    def _report_columns(self, table: Table) -> None:
        values = table.layout.values
        if values in (Values.FIRST, Values.HOURS):
            return
        expected = {fold(heading): heading for heading in self._expected_headings(table.layout.name)}
        speller = Speller(heading for key, heading in expected.items() if key not in table.columns)
        for name, index in table.columns.items():
            heading = table.headings[index]
            is_known = year_of(table.sheet, name) is not None if values is Values.YEARS else name in expected
            if is_known or not any(table.peek(key).cells[index] for key in table):
                continue
            if hint := speller.hint(heading):
                self.findings.warn("near_miss", f"column {heading} in {table.file}{hint}")
            elif values is not Values.COUNTRIES:  # Other countries are those of a larger region.
                self.findings.warn("unknown_column", f"{heading} in {table.file}")

    def _report_rows(self, table: Table, spellers: dict[str, Speller]) -> None:
        for position, kind in enumerate(table.layout.keys):
            if kind not in self.names or (table.by_plant and kind != "zone") or kind in ("season", "day"):
                continue
            rows = [table.peek(key) for key in table]
            given = {fold(row.cells[position]): row for row in reversed(rows)}
            unknown = [row for name, row in reversed(given.items()) if name and name not in self.names[kind]]
            if not unknown:
                continue
            # Plants have many similar names, so only one that lacks a row here can be the one that was meant.
            speller = spellers.get(kind) or Speller(n for key, n in self.names[kind].items() if key not in given)
            unmatched = []
            for row in unknown:
                name = row.labels[position]
                if hint := speller.hint(name):
                    self.findings.warn("near_miss", f"{name} in {table.file}{hint}")
                elif kind in ("zone", "country"):
                    if kind == "zone" and fold(name) not in self.names["country"]:
                        self.findings.warn("outside_region", name)
                else:
                    unmatched.append(name)
            if unmatched:
                self.findings.warn("unmatched_rows", f"{', '.join(unmatched[:2])}{_others(unmatched)} in {table.file}")


def _others(names: list[str]) -> str:
    return f" and {len(names) - 2} others" if len(names) > 2 else ""
