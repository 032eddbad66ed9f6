"""Finds each table's file: from the caller, the config, its usual place, or the resources."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from gridwright._checks.findings import Findings
from gridwright._study.code_pages import CodePages
from gridwright._study.labels import Speller, fold, tidy
from gridwright._study.layout import IGNORED_TABLES, LAYOUTS, RESOURCES
from gridwright._study.sheets import Sheet, locate, read_sheet, without_empty_columns

MODEL_TYPE = "modeltype"
CONFIG_NAMES = {fold(name): name for name in (*LAYOUTS, *IGNORED_TABLES, MODEL_TYPE)} | {
    fold(layout.stem): layout.name for layout in LAYOUTS.values() if layout.stem
}

_CATALOGUE = Path(__file__).parent / "catalogue"
_ALWAYS_NEEDED = ("pTechFuel", "pFuelCarbonContent")
_VALUE_HEADINGS = ("file", "value")


@dataclass(frozen=True)
class Entry:
    """A value of a config or settings sheet. One that the caller gave has no row."""

    value: str
    file: str
    row: int | None = None
    column: str = ""

    def error(self, findings: Findings, code: str, message: str) -> None:
        findings.error(code, message, file=self.file, row=self.row, column=self.column)


def named_values(sheet: Sheet, known: Mapping[str, str]) -> Iterator[tuple[str, Entry]]:
    """The names of a config or settings sheet, wherever they are, and their values: by heading, or else beside them."""
    first = next((i for i, (_, cells) in enumerate(sheet.lines) if any(fold(cell) in known for cell in cells)), None)
    if first is None:
        return
    # Rows above the first known name are a title and a header, but for those below the header.
    header = next((i for i in range(first) if _is_header(sheet.lines[i][1])), None)
    lines = without_empty_columns(sheet.lines[first if header is None else header :])
    at = max(range(len(lines[0][1])), key=lambda i: (sum(fold(cells[i]) in known for _, cells in lines), i))
    headings = [] if header is None else lines.pop(0)[1]
    to = next((i for i, heading in enumerate(headings) if fold(heading) in _VALUE_HEADINGS and i != at), at + 1)
    heading = "".join(headings[to : to + 1])
    for number, cells in lines:
        if cells[at]:
            value = "".join(cells[to : to + 1])
            spill = "".join(cells[to + 1 : to + 2])
            if value.lstrip("-").isdigit() and spill.isdigit() and not "".join(headings[to + 1 : to + 2]):
                value = f"{value}{sheet.numbers.separator} {spill}"  # An unquoted 0,06: no number, so it is reported.
            yield tidy(cells[at]), Entry(value, sheet.file, number, heading)
        elif shifted := next((cell for cell in cells[at + 1 :] if fold(cell) in known), None):
            yield tidy(shifted), Entry("".join(cells[cells.index(shifted) + 1 :][:1]), sheet.file, number, heading)


def _is_header(cells: list[str]) -> bool:
    filled = [fold(cell) for cell in cells if cell]
    return len(filled) >= 3 or (len(filled) == 2 and any(cell in _VALUE_HEADINGS for cell in filled))


def config_name(given: str) -> str | None:
    """The table that a row of a config names. Rows such as pSettingsHeader list EPM's own columns."""
    return CONFIG_NAMES.get(fold(given), given if fold(given).endswith("header") else None)


class Folder:
    def __init__(self, root: Path, resources: Path | None, encoding: str | None, findings: Findings) -> None:
        self.root = root
        self.findings = findings
        self.entries: dict[str, Entry] = {}
        self.listed: dict[str, Entry] = {}  # The config's own entries, whatever the caller replaced.
        self.of_a_fork: dict[str, Entry] = {}  # The config's rows that name no known table.
        self.opened: set[str] = set()
        # What turns a table's file into today's form, when the table is first asked for.
        self.converters: dict[str, Callable[[Sheet], Sheet]] = {}
        self.has_catalogue = True
        if resources is not None and not resources.is_dir():
            findings.error("missing_file", f"--resources: there is no folder {resources}")
        self.own_resources, self.epm_resources = (locate(at, RESOURCES) for at in (root, root.resolve().parent.parent))
        self.resources = [at for at in (resources, self.own_resources, self.epm_resources) if at and at.is_dir()]
        self._code_pages = CodePages(root, encoding)
        self._given: list[str] = []
        self._sheets: dict[str, Sheet] = {}
        self._put: set[str] = set()

    def read_config(self, path: Path, known: Mapping[str, str]) -> list[tuple[str, Entry]]:
        """The rows that name a file."""
        sheet = self.read(path)
        rows = [(name, entry) for name, entry in named_values(sheet, known) if entry.value]
        if sheet.readable and not any(fold(name) in known for name, _ in rows):
            message = "lists no table. Its second column names the tables, and its third their files"
            self.findings.error("missing_column", message, file=sheet.file)
        return rows

    def list_tables(self, rows: Iterable[tuple[str, Entry]]) -> None:
        for given, entry in rows:
            name = config_name(given)
            if name is None:
                self.of_a_fork[given] = entry
                self.findings.warn("unknown_table", _with_hint(given))
            elif fold((first := self.entries.setdefault(name, entry)).value) != fold(entry.value):
                entry.error(self.findings, "duplicate", f"{name} is also in row {first.row}. Keep one row")
        self.listed = dict(self.entries)

    def override(self, given: str, file: str) -> None:
        name = config_name(given)
        if name is None and fold(given) in map(fold, self.of_a_fork):
            return  # A scenario file repeats the config's rows, and this one has its warning.
        if name is None:
            self.findings.error("unknown_name", f"there is no table {_with_hint(given)}")
        elif name in self._given and fold(self.entries[name].value) != fold(file):
            self.findings.error("duplicate", f"two files are given for {name}, one of them as {given}. Keep one")
        elif name not in self.listed or fold(self.listed[name].value) != fold(file):
            self.entries[name] = Entry(file, "")
            self._given.append(name)
            if name in LAYOUTS and (not file.strip() or locate(self.root, file) is None):
                self._report_missing(name, self.entries[name])

    def path(self, name: str) -> Path | None:
        if entry := self.entries.get(name):
            return locate(self.root, entry.value)
        if LAYOUTS[name].folder == RESOURCES:
            return self.resource(name)
        return next((path for file in LAYOUTS[name].usual_files if (path := locate(self.root, file))), None)

    def resource(self, name: str) -> Path | None:
        return next((path for place in self.resources if (path := locate(place, f"{name}.csv"))), None)

    def sheet(self, name: str, required: bool = False) -> Sheet:
        self.opened.add(name)
        if name not in self._sheets:
            self._sheets[name] = self.converters.get(name, lambda sheet: sheet)(self._load(name, required))
        return self._sheets[name]

    def put(self, name: str, sheet: Sheet) -> None:
        """Let a sheet stand in for a table's file."""
        self._sheets[name] = sheet
        self._put.add(name)

    def is_put(self, name: str) -> bool:
        return name in self._put

    def read(self, path: Path) -> Sheet:
        if path.suffix.lower() == ".csv" and path.with_suffix(".xlsx").exists():
            self.findings.warn("other_file", self.label(path))
        return read_sheet(path, self.label(path), self.findings, self._code_pages)

    def glance(self, path: Path | None) -> Sheet:
        """A file that the run does not depend on, so its faults are not reported."""
        return read_sheet(path, self.label(path), Findings(), self._code_pages) if path else Sheet.empty("")

    def label(self, path: Path) -> str:
        root = next((root for root in (self.root, self.root.resolve()) if path.is_relative_to(root)), None)
        return path.relative_to(root).as_posix() if root else str(path)

    def report_unused(self) -> None:
        for name in self._given:
            if name not in self.opened and name != MODEL_TYPE:
                self.findings.warn("no_effect", f"the file given for {name}")

    def _load(self, name: str, required: bool) -> Sheet:
        entry, usual = self.entries.get(name), LAYOUTS[name].usual_files[0]
        if path := self.path(name) or (None if entry else self._from_catalogue(name)):
            sheet = self.read(path)
            if sheet.readable and not sheet.lines:
                self.findings.warn("empty_file", sheet.file)
            return sheet
        if entry:
            self._report_missing(name, entry)
        elif required:
            self.findings.error("missing_file", f"{name} is needed, and is neither listed nor at {usual}")
        return Sheet.empty(entry.value if entry else usual, readable=not (entry or required))

    def _from_catalogue(self, name: str) -> Path | None:
        builtin = _CATALOGUE / f"{name}.csv"
        if self.has_catalogue and builtin.exists() and (name in _ALWAYS_NEEDED or not self.resources):
            self.findings.warn("builtin_resources", name)
            return builtin
        return None

    def _report_missing(self, name: str, entry: Entry) -> None:
        wanted = Path(entry.value.replace("\\", "/"))
        parent = locate(self.root, str(wanted.parent))
        neighbours = [child.name for child in parent.iterdir()] if parent and parent.is_dir() else []
        message = f"the file of {name}, {entry.value}, does not exist{Speller(neighbours).hint(wanted.name)}"
        entry.error(self.findings, "missing_file", message)


def _with_hint(unknown_table: str) -> str:
    return unknown_table + Speller(CONFIG_NAMES.values()).hint(unknown_table)
