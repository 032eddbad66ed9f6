"""The copy of a folder that `gridwright upgrade` writes."""

import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from gridwright._study.assembly import Request, open_study, read_dataset
from gridwright._study.folder import MODEL_TYPE, Folder
from gridwright._study.labels import fold
from gridwright._study.layout import IGNORED_TABLES, LAYOUTS, SAPP_TABLES
from gridwright._study.older import names
from gridwright._study.older.editing import with_switch_on
from gridwright._study.older.forms import LATER_TABLES, TODAY, Upgrade
from gridwright._study.settings import EXPANSION
from gridwright._study.sheets import locate
from gridwright._study.source import Source
from gridwright._study.upgrade.writing import config_bytes, csv_bytes, plain_number, write_file
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.problem import Problem

Scenarios = Mapping[str, Mapping[str, str]]  # For each scenario, its files by table.

_OLD_RESOURCES = ("resources/ftfindex.csv",)
_DROPPED_ROWS = ("solvemode", "trace", "reportshort", "ftfindex", "pMaxPriceImportShare")


def upgrade_folder(
    request: Request, out: Path, scenario_files: Mapping[str, Scenarios]
) -> tuple[list[str], tuple[Problem, ...]]:
    """Copy a folder to `out` with its tables in today's format. Returns the changes, and the study's warnings.

    `out` appears whole or not at all, and only if it reads as the same dataset.
    """
    root, out = request.root.resolve(), out.resolve()
    source, upgrade = open_study(request)
    dataset, warnings = read_dataset(source, upgrade)
    if out.is_relative_to(root):
        raise _refusal(f"{out} lies in the study folder, which is never changed. Name a place outside it")
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise _refusal(f"{out} exists and is not an empty folder. Name a new one")
    copy = _Copy(request, source, upgrade, scenario_files)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=out.parent, prefix=".upgrade") as scratch:
            draft = Path(scratch) / out.name
            copy.write(draft)
            _confirm(draft, dataset)
            if out.exists():
                out.rmdir()
            draft.rename(out)
    except OSError as error:
        raise _refusal(f"{out} cannot be written: {error}") from None
    return copy.changes, warnings


def _refusal(message: str) -> InputError:
    return InputError([Problem(code="impossible_value", message=message)])


def _confirm(folder: Path, original: Dataset) -> None:
    dataset, _ = read_dataset(*open_study(Request(folder)))
    if differing := [name for name, value in dataset if name != "name" and value != getattr(original, name)]:
        raise _refusal(f"the upgraded folder would differ in its {', '.join(differing)}, so nothing is written")


class _Copy:
    """The files of the upgraded folder: the planner's own, but for those that must change."""

    def __init__(self, request: Request, source: Source, upgrade: Upgrade, scenarios: Mapping[str, Scenarios]) -> None:
        self._request = request
        self._root = request.root.resolve()
        self._written: dict[str, bytes] = {}
        self._retired: set[Path] = set()
        self._notes: list[str] = []
        is_old, own_config = upgrade.generation < TODAY, request.config or "config.csv"
        self._base = self._tables(request, source, upgrade)
        listing = self._place_baseline(source.folder)
        has_old_names = any(fold(c) in names.OLD_TABLE_NAMES for c in self._cells(source.folder, own_config))
        if is_old or has_old_names or self._written or request.config:
            self._written["config.csv"] = config_bytes(listing)
            self._notes.append("config.csv lists the tables by today's names.")
        if is_old:
            self._retired |= {path.resolve() for name in _OLD_RESOURCES if (path := locate(self._root, name))}
            self._upgrade_other_configs(own_config)
            for file, each in scenarios.items():
                self._upgrade_scenarios(file, each)
            years = ", ".join(map(str, source.years))
            self._notes += [f"These changes hold for the model years {years}."] if upgrade.generation == 2 else []
            self._notes.append("Files that no config or scenario names are copied as they are.")
        kind = f"of generation {upgrade.generation}" if is_old else "already in today's format"
        self.changes = [f"The folder is {kind}.", *upgrade.changes, *self._notes]

    @staticmethod
    def _cells(folder: Folder, file: str) -> list[str]:
        return [cell for _, cells in folder.glance(locate(folder.root, file)).lines for cell in cells]

    def _tables(self, request: Request, source: Source, upgrade: Upgrade) -> dict[str, str | bytes]:
        """For each table, the file of the folder that serves as it is, or else the content of a new one."""
        folder = source.folder
        tables: dict[str, str | bytes] = {MODEL_TYPE: "RMIP" if source.settings.relaxed else "MIP"}
        for name in (name for name in LAYOUTS if source.sapp or name not in SAPP_TABLES):
            path, entry = folder.path(name), folder.entries.get(name)
            original = folder.glance(path)
            is_replaced = (name in folder.converters and path) or folder.is_put(name) or name in source.tables
            sheet = folder.sheet(name) if is_replaced else original
            rows = [[plain_number(sheet, cell) for cell in cells] for _, cells in sheet.lines]
            if name == "pSettings" and not source.settings.has_row(EXPANSION):
                rows = [[plain_number(sheet, c) for c in cells] for _, cells in with_switch_on(sheet, EXPANSION).lines]
                upgrade.note(f"The setting {EXPANSION}=1 is added: expansion was always on.")
            elif name == "y" and request.years:
                rows = [["year"], *([str(year)] for year in source.years)]
            elif name in LATER_TABLES and upgrade.generation < TODAY and not entry:
                rows = [[*LAYOUTS[name].keys]]  # An empty table keeps EPM's later defaults out.
                upgrade.note("The generic tables and the storage defaults are empty, as there were none.")
            elif path is None and not sheet.lines:
                if entry or (name == "pFuelCarbonContent" and upgrade.generation < TODAY):
                    tables[name] = csv_bytes([[*LAYOUTS[name].keys]])
                continue
            elif path is None and upgrade.generation == TODAY:
                continue  # The catalogue gives it.
            elif path and sheet.lines == original.lines and self._serves(request, path, name):
                tables[name] = path.resolve().relative_to(self._root).as_posix()
                continue
            tables[name] = csv_bytes(rows)
        return tables

    def _serves(self, request: Request, path: Path, name: str) -> bool:
        old_places = [locate(self._root, place) for today, place in names.TABLES.values() if today == name]
        is_inside = path.resolve().is_relative_to(self._root) and path.resolve() not in old_places
        return is_inside and not (request.encoding and not path.read_bytes().isascii())

    def _place_baseline(self, folder: Folder) -> dict[str, str]:
        listing = {}
        for name, table in self._base.items():
            if isinstance(table, str):
                listing[name] = table
                continue
            listing[name] = LAYOUTS[name].usual_files[0]
            path, taken = folder.path(name), locate(self._root, listing[name])
            if taken and path and taken.resolve() != path.resolve():  # Another version, which a scenario may name.
                listing[name] = listing[name].replace(".csv", "_upgraded.csv")
            self._written[listing[name]] = table
            self._retired |= {path.resolve()} if path else set()
            origin = f" from {folder.label(path)}" if path and folder.label(path) != listing[name] else ""
            self._notes.append(f"{listing[name]} is written{origin}.")
        ignored = {name: entry.value for name, entry in folder.entries.items() if name in IGNORED_TABLES}
        ignored |= {name: entry.value for name, entry in folder.of_a_fork.items()}  # So they keep their warning.
        self._listing = listing
        return listing | {name: file for name, file in ignored.items() if name not in _DROPPED_ROWS}

    def _place_variant(self, request: Request, title: str) -> dict[str, str] | None:
        """The files of another config or of a scenario. Its meanings depend on its own years, plants and defaults."""
        try:
            source, upgrade = open_study(request)
            tables = self._tables(request, source, upgrade)
            errors = source.findings.errors
        except InputError as error:
            tables, errors = {}, tuple(error.problems)
        if errors:
            self._notes.append(f"{title} cannot be read, and is left out: {errors[0]}")
            return None
        files = {}
        # Where it lacks a table that is written for the baseline, it must not take that one.
        lacking = {name: csv_bytes([[*LAYOUTS[name].keys]]) for name in self._base if name not in tables}
        for name, table in (tables | lacking).items():
            if isinstance(table, str) and (name == MODEL_TYPE or (self._root / table) not in self._retired):
                files[name] = table
                continue
            content = (self._root / table).read_bytes() if isinstance(table, str) else table
            same = (
                file for file, other in self._written.items() if other == content and Path(file).stem.startswith(name)
            )
            files[name] = next(same, f"upgraded/{name}_{len(self._written)}.csv")
            self._written[files[name]] = content
        return files

    def _upgrade_other_configs(self, own: str) -> None:
        for path in sorted(self._root.glob("*")):
            if path.match("config*.csv") and fold(path.name) not in (fold(own), "config.csv"):
                self._retired.add(path)
                if files := self._place_variant(replace(self._request, config=path.name, years=None), path.name):
                    self._written[path.name] = config_bytes(files)
                    self._notes.append(f"{path.name} is upgraded too.")

    def _upgrade_scenarios(self, file: str, scenarios: Scenarios) -> None:
        columns = {}
        for title, given in scenarios.items():
            request = replace(self._request, files=given)
            if (files := self._place_variant(request, f"The scenario {title} of {file}")) is not None:
                columns[title] = {name: path for name, path in files.items() if path != self._listing.get(name)}
        columns = {title: files for title, files in columns.items() if files or fold(title) != "baseline"}
        tables = dict.fromkeys(name for files in columns.values() for name in files)
        rows = [[name, *(files.get(name, "") for files in columns.values())] for name in tables]
        self._written[file] = csv_bytes([["paramNames", *columns], *rows])
        self._notes.append(f"{file} is upgraded too, with the tables that each scenario needs.")

    def write(self, out: Path) -> None:
        for path in self._root.rglob("*"):
            if path.is_file() and path.resolve() not in self._retired:
                (target := out / path.relative_to(self._root)).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
        for file, content in self._written.items():
            if old := locate(out, file):
                old.unlink()
            parent = locate(out, str(Path(file).parent)) or out / Path(file).parent  # In the planner's letter case.
            write_file(parent / Path(file).name, content)
