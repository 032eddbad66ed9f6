"""Finds each table's file: from the caller, the config, its usual place, or the resources."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from gridwright._checks.findings import Findings
from gridwright._study.labels import Speller, fold, tidy
from gridwright._study.layout import FORMER_NAMES, IGNORED_TABLES, LAYOUTS, RESOURCES
from gridwright._study.sheets import Sheet, locate, read_sheet
from gridwright._study.tables import without_empty_columns

MODEL_TYPE = "modeltype"
CONFIG_NAMES = {fold(name): name for name in (*LAYOUTS, *IGNORED_TABLES, MODEL_TYPE)}

_CATALOGUE = Path(__file__).parent / "catalogue"
_ALWAYS_NEEDED = ("pTechFuel", "pFuelCarbonContent")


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
    """The names and values of a config or settings sheet: its second and third columns, wherever they have moved."""
    first = next((i for i, (_, cells) in enumerate(sheet.lines) if any(fold(cell) in known for cell in cells)), None)
    if first is None:
        return
    # Rows above the first known name are a title and a header, but for those below the first full row.
    header = next((i for i in range(first) if sum(map(bool, sheet.lines[i][1])) >= 3), None)
    lines = without_empty_columns(sheet.lines[first if header is None else header :])
    at = max(range(len(lines[0][1])), key=lambda i: (sum(fold(cells[i]) in known for _, cells in lines), i))
    headings = [] if header is None else lines.pop(0)[1]
    heading = "".join(headings[at + 1 : at + 2])
    for number, cells in lines:
        if cells[at]:
            value = "".join(cells[at + 1 : at + 2])
            spill = "".join(cells[at + 2 : at + 3])
            if value.lstrip("-").isdigit() and spill.isdigit() and not "".join(headings[at + 2 : at + 3]):
                value = f"{value}{sheet.numbers.separator} {spill}"  # An unquoted 0,06: no number, so it is reported.
            yield tidy(cells[at]), Entry(value, sheet.file, number, heading)
        elif shifted := next((cell for cell in cells[at + 1 :] if fold(cell) in known), None):
            yield tidy(shifted), Entry("".join(cells[cells.index(shifted) + 1 :][:1]), sheet.file, number, heading)


class Folder:
    def __init__(
        self,
        root: Path,
        config: str | None,
        resources: Path | None,
        files: Mapping[str, str],
        encoding: str | None,
        findings: Findings,
    ) -> None:
        self.root = root
        self.findings = findings
        self.entries: dict[str, Entry] = {}
        self._encoding = encoding
        self._opened: set[str] = set()
        self._read_config(config or "config.csv")
        self.has_config = bool(self.entries)
        self._given = [name for given, file in files.items() if (name := self._override(given, file))]
        if resources is not None and not resources.is_dir():
            findings.error("missing_file", f"--resources: there is no folder {resources}")
        places = (resources, locate(root, RESOURCES), locate(root.resolve().parent.parent, RESOURCES))
        self._resources = [place for place in places if place is not None and place.is_dir()]

    def sheet(self, name: str, required: bool = False) -> Sheet:
        self._opened.add(name)
        entry = self.entries.get(name)
        path = locate(self.root, entry.value) if entry else self._usual_place(name)
        if path is not None:
            return self.read(path)
        if entry:
            self._report_missing(name, entry)
        elif required:
            self.findings.error("missing_file", f"{name} is needed, and is neither listed nor at {_usual(name)[0]}")
        return Sheet.empty(entry.value if entry else _usual(name)[0], readable=not (entry or required))

    def read(self, path: Path) -> Sheet:
        file = path.relative_to(self.root).as_posix() if path.is_relative_to(self.root) else str(path)
        if path.suffix.lower() == ".csv" and path.with_suffix(".xlsx").exists():
            self.findings.warn("other_file", file)
        return read_sheet(path, file, self.findings, self._encoding)

    def report_unused(self) -> None:
        for name in self._given:
            if name not in self._opened and name != MODEL_TYPE:
                self.findings.warn("no_effect", f"the file given for {name}")

    def _read_config(self, config: str) -> None:
        path = locate(self.root, config)
        if path is None:
            self.findings.error("missing_file", f"not found in {self.root}. `gridwright init` writes one", file=config)
            return
        sheet = self.read(path)
        rows = list(named_values(sheet, CONFIG_NAMES))
        if sheet.readable and not any(entry.value for name, entry in rows if fold(name) in CONFIG_NAMES):
            message = "lists no table. Its second column names the tables, and its third their files"
            self.findings.error("missing_column", message, file=sheet.file)
        for given, entry in rows:
            name = CONFIG_NAMES.get(fold(given))
            if not entry.value:
                continue
            if name is None:
                self.findings.warn("unknown_table", _with_hint(given))
            elif fold((first := self.entries.setdefault(name, entry)).value) != fold(entry.value):
                entry.error(self.findings, "duplicate", f"{name} is also in row {first.row}. Keep one row")

    def _override(self, given: str, file: str) -> str | None:
        name = CONFIG_NAMES.get(fold(given))
        if name is None:
            self.findings.error("unknown_name", f"there is no table {_with_hint(given)}")
            return None
        self.entries[name] = Entry(file, "")
        if name in LAYOUTS and (not file.strip() or locate(self.root, file) is None):
            self._report_missing(name, self.entries[name])
        return name

    def _report_missing(self, name: str, entry: Entry) -> None:
        wanted = Path(entry.value.replace("\\", "/"))
        parent = locate(self.root, str(wanted.parent))
        neighbours = [child.name for child in parent.iterdir()] if parent and parent.is_dir() else []
        message = f"the file of {name}, {entry.value}, does not exist{Speller(neighbours).hint(wanted.name)}"
        entry.error(self.findings, "missing_file", message)

    def _usual_place(self, name: str) -> Path | None:
        if LAYOUTS[name].folder != RESOURCES:
            return next((path for file in _usual(name) if (path := locate(self.root, file))), None)
        found = next((path for place in self._resources if (path := locate(place, f"{name}.csv"))), None)
        builtin = _CATALOGUE / f"{name}.csv"
        if found is None and builtin.exists() and (name in _ALWAYS_NEEDED or not self._resources):
            self.findings.warn("builtin_resources", name)
            return builtin
        return found


def _with_hint(unknown_table: str) -> str:
    if successor := FORMER_NAMES.get(fold(unknown_table)):
        return f"{unknown_table} (from an earlier EPM; {successor} replaces it)"
    return unknown_table + Speller(CONFIG_NAMES.values()).hint(unknown_table)


def _usual(name: str) -> list[str]:
    folder = LAYOUTS[name].folder
    return [f"{folder}/{name}{ending}.csv".lstrip("/") for ending in ("", "Custom")]
