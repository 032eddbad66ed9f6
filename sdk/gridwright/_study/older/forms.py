"""Tells a folder's generation, and gives its tables today's names, keys and columns.

Generation 2 was written until summer 2025, 3 until December 2025, and 4 since.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from gridwright._checks.findings import Findings
from gridwright._study.folder import CONFIG_NAMES, Entry, Folder, named_values
from gridwright._study.headings import KEY_HEADINGS, TITLE_ROWS
from gridwright._study.labels import fold, letters
from gridwright._study.layout import LAYOUTS, Layout, Values
from gridwright._study.older import names
from gridwright._study.older.editing import Editor, with_switch_on
from gridwright._study.settings import SETTING_NAMES
from gridwright._study.sheets import Sheet, locate
from gridwright._study.tables import Table
from gridwright.errors import InputError

TODAY = 4
# Defaults that came after generation 3.
LATER_TABLES = (*(name for name in LAYOUTS if name.endswith("Generic")), "pStorageDataInputDefault")

_MEANS = "fHydroMeansSkipLeftOut"
_PLANT_TABLES = ("pGenDataInput", "pStorageDataInput")
_ANY_SETTING = SETTING_NAMES | names.OLD_SETTING_NAMES
_OLD_STORAGE = Layout("pStorDataExcel", "supply", ("plant",), Values.ATTRIBUTES, names.STORAGE_COLUMNS)
_FLAGS = ("HourlyVariation", "RETechnology")
_OLD_TECHNOLOGIES = Layout("pTechData", "resources", ("technology",), Values.ATTRIBUTES, _FLAGS)


class Upgrade:
    """Lists a folder's tables under today's names, and has each converted when it is first read.

    The generation is that of the folder's own config and settings. A file that a scenario brings is converted too,
    but changes the meaning of no other table, so that the scenario can still be compared with its baseline.
    """

    def __init__(self, folder: Folder, config: str | None, files: Mapping[str, str]) -> None:
        self.folder = folder
        self.changes: dict[str, None] = {}  # Sentences, in order.
        self.lost_settings: list[str] = []
        self.unlisted_technologies: list[str] = []
        rows = self._config_rows(config)
        self.generation = _generation(folder, rows)
        if self.generation < TODAY:
            folder.findings.warn("older_folder", f"generation {self.generation}")
            folder.has_catalogue = False
            folder.resources = [place for place in folder.resources if place is not folder.epm_resources]
        folder.list_tables(self._with_todays_names(rows))
        self._old_tables = {names.TABLES[old][0] for name in files if (old := names.OLD_TABLE_NAMES.get(fold(name)))}
        for given, file in files.items():
            old = names.OLD_TABLE_NAMES.get(fold(given))
            folder.override(names.TABLES[old][0] if old else given, file)
        self._add_converters()

    def note(self, change: str) -> None:
        self.changes[change] = None

    def todays_settings(self, given: Mapping[str, str | float]) -> dict[str, str | float]:
        settings: dict[str, str | float] = {}
        for name, value in given.items():
            old = names.OLD_SETTING_NAMES.get(fold(name))
            if old and old not in names.SETTINGS:
                self.folder.findings.warn("no_effect", old)
                continue
            today = names.SETTINGS[old] if old else SETTING_NAMES.get(fold(name), name)
            if settings.setdefault(today, value) != value:
                self.folder.findings.error("duplicate", f"{today} is set twice, once as {name}. Keep one")
        return settings

    def _config_rows(self, config: str | None) -> list[tuple[str, Entry]]:
        folder, findings = self.folder, self.folder.findings
        path, known = locate(folder.root, config or "config.csv"), CONFIG_NAMES | names.OLD_TABLE_NAMES
        listed = {fold(name): entry.value for name, entry in named_values(folder.glance(path), known)}
        has_settings = locate(folder.root, listed.get("psettings") or "pSettings.csv")
        if locate(folder.root, "pScalars.csv") and not has_settings:
            message = (
                "this folder is of generation 1, as EPM wrote them until February 2025, and cannot be read. Write a "
                "folder of today's format with `gridwright init`, and move the numbers into its tables"
            )
            findings.error("unsupported", message, file="pScalars.csv")
        elif path is None and config is None and _generation(folder, []) < TODAY:
            shared = locate(folder.root.resolve().parent, "config.csv")  # EPM once had one for all its studies.
            return folder.read_config(shared, known) if shared else []
        elif path is None:
            message = f"not found in {folder.root}. `gridwright init` writes one"
            findings.error("missing_file", message, file=config or "config.csv")
        elif rows := folder.read_config(path, known):
            return rows
        raise InputError(findings.errors)

    def _with_todays_names(self, rows: list[tuple[str, Entry]]) -> list[tuple[str, Entry]]:
        folder = self.folder
        listed = {fold(name): entry for name, entry in rows}
        rows = [(name, entry) for name, entry in rows if fold(name) not in names.OLD_TABLE_NAMES]
        for old, (name, old_place) in names.TABLES.items():
            entry, todays_entry = listed.get(fold(old)), listed.get(fold(name))
            todays_file = locate(folder.root, todays_entry.value) if todays_entry else folder.path(name)
            if entry and todays_file and (todays_entry or self.generation == TODAY):
                if locate(folder.root, entry.value) != todays_file:
                    folder.findings.warn("no_effect", f"the config's row {old}, as {name} replaces it")
                continue
            entry = entry or todays_entry
            if entry is None and self.generation < TODAY:
                path = folder.resource(old) if name == "pTechFuel" else locate(folder.root, old_place)
                entry = Entry(str(path.resolve()) if name == "pTechFuel" else old_place, "") if path else None
            if entry is None:
                continue
            is_usual = fold(entry.value.replace("\\", "/")) == fold(old_place)
            moved = (folder.resource(old) if name == "pTechFuel" else None) or folder.path(name)
            if moved and is_usual and not locate(folder.root, old_place):
                entry = replace(entry, value=str(moved.resolve()))
            if todays_entry is None:
                self.note(f"{old} is now {name}.")
            rows = [*(row for row in rows if fold(row[0]) != fold(name)), (name, entry)]
        return rows

    def _add_converters(self) -> None:
        folder, is_old = self.folder, self.generation < TODAY
        folder.converters = {
            "pSettings": self._settings,
            "pStorageDataInput": self._storage,
            "pTechFuel": self._technologies,
        }
        for name in ("pGenDataInput", "pGenDataInputDefault"):
            if is_old or name in self._old_tables:
                folder.converters[name] = partial(self._plants, name)
        if is_old:
            folder.converters["pNewTransmission"] = self._lines
            for name in LATER_TABLES:
                if name not in folder.entries:
                    folder.put(name, Sheet.empty(LAYOUTS[name].usual_files[0]))

    def _table(self, layout: Layout, sheet: Sheet) -> Table:
        return Table(layout, sheet, self.folder.findings, {})

    def _settings(self, sheet: Sheet) -> Sheet:
        rows = list(named_values(sheet, _ANY_SETTING))
        stated = {fold(name) for name, entry in rows if entry.value}
        renamed: dict[int | None, str | None] = {}  # By row. None drops it.
        for name, entry in rows:
            if (old := names.OLD_SETTING_NAMES.get(fold(name))) is None:
                continue
            today = renamed[entry.row] = names.SETTINGS.get(old)
            is_on = entry.value and sheet.numbers.try_parse(entry.value) != 0
            if today and fold(today) in stated and (self.generation == TODAY or not entry.value):
                renamed[entry.row] = None
                if entry.value:
                    self.folder.findings.warn("no_effect", f"{old}, as {today} replaces it")
            elif old in names.LOST_SETTINGS and (is_on or (entry.value and old == "CapCreditSto")):
                self.lost_settings.append(old)
            if self.generation == TODAY and old in names.SETTINGS_OF_GENERATION_2:
                self.folder.findings.warn("older_settings", sheet.file)
        lines = [
            (number, [renamed.get(number) or c if fold(c) in names.OLD_SETTING_NAMES else c for c in cells])
            for number, cells in sheet.lines
            if renamed.get(number, "kept")
        ]
        old_names = {entry.row: name for name, entry in rows}
        for row, today in renamed.items():
            self.note(f"The setting {old_names[row]} is " + (f"now {today}." if today else "dropped."))
        sheet = replace(sheet, lines=lines)
        if self.generation < TODAY and fold("EPM_FILL_HYDRO_AVAILABILITY") in stated and fold(_MEANS) not in stated:
            self.note(f"The setting {_MEANS}=1 is added: plants that were left out did not count in the means.")
            return with_switch_on(sheet, _MEANS)
        return sheet

    def _plants(self, name: str, sheet: Sheet) -> Sheet:
        editor = Editor(self._table(LAYOUTS[name], sheet))
        if editor.position("MinGenShareAllHours") is None and editor.rename("MinLimitShare", "MinGenShareAllHours"):
            self.note(f"In {name}, MinLimitShare is now MinGenShareAllHours.")
        for column in ("MinLimitShare", *names.UNREAD_PLANT_COLUMNS):
            if editor.drop(column):
                self.note(f"In {name}, the column {column} is dropped: it was not read.")
        if self.generation == 2 and name == "pGenDataInput":
            for line in editor.lines:
                status = editor.number(line, "Status")
                if status not in (1, 3) and (status is not None or not editor.text(line, "Status")):
                    editor.set(line, "Status", 1)
                    self.note("Every plant that is no candidate has Status 1: all of them counted as existing.")
        return editor.sheet()

    def _lines(self, sheet: Sheet) -> Sheet:
        editor = Editor(self._table(LAYOUTS["pNewTransmission"], sheet))
        if editor.drop("LossFactor"):
            self.note("In pNewTransmission, the column LossFactor is dropped: it was not read.")
        for line in editor.lines if self.generation == 2 else ():
            if editor.number(line, "Status") not in (2, 3):
                editor.set(line, "Status", 3)
                self.note("Every new line that is not committed has Status 3.")
        return editor.sheet()

    def _plant_table(self, name: str = "pGenDataInput") -> Table:
        return Table(LAYOUTS[name], self.folder.sheet(name, required=name == "pGenDataInput"), Findings(), {})

    def _storage(self, sheet: Sheet) -> Sheet:
        """The old table only added energy to plants of the plant table."""
        if not _has_old_storage_keys(sheet):
            return sheet
        old, plants = self._table(_OLD_STORAGE, sheet), self._plant_table()
        lines = []
        for key in old:
            for row in old.peek_all(key) if plants.peek_all(key) else ():
                values = [row.text(c) or ("" if c == "Linked plant" else "0") for c in names.STORAGE_COLUMNS]
                lines.append((row.line, [*plants.peek(key).cells[:4], *values]))
        self.note("pStorageDataInput has each plant's zone, technology and fuel, and no rows for other plants.")
        header = (old.header_line or 1, [*LAYOUTS["pStorageDataInput"].keys, *names.STORAGE_COLUMNS])
        return replace(sheet, lines=[header, *sorted(lines)], overlong=old.overlong)

    def _technologies(self, sheet: Sheet) -> Sheet:
        """The old table held for every fuel, and a technology needed no row in it."""
        if self.generation < TODAY and sheet.readable and not sheet.lines:
            message = "pTechData is needed to tell which plants follow a profile. Put it here, or pass --resources"
            self.folder.findings.error("missing_file", message, file=names.TABLES["pTechData"][1])
            return Sheet.empty(sheet.file, readable=False)
        if not _has_old_technology_keys(sheet):
            return sheet
        old = self._table(_OLD_TECHNOLOGIES, sheet)
        plants = [table.peek(key).labels for table in map(self._plant_table, _PLANT_TABLES) for key in table]
        index = self.folder.entries.get("ftfindex", Entry("resources/ftfindex.csv", ""))
        listed = [cells[0] for _, cells in self.folder.glance(locate(self.folder.root, index.value)).lines[1:]]
        fuels = {fold(fuel): fuel for fuel in reversed([*listed, *(labels[3] for labels in plants)]) if fuel}
        rows = [(row.line, row.labels[0], [*map(row.text, _FLAGS)]) for key in old for row in old.peek_all(key)]
        unlisted = {
            fold(labels[2]): labels[2] for labels in plants if labels[2] and not old.peek_all((fold(labels[2]),))
        }
        self.unlisted_technologies = list(unlisted.values())
        rows += [(sheet.lines[-1][0] + 1, technology, ["0", "0"]) for technology in unlisted.values()]
        lines = [
            (line, [technology, fuel, *flags]) for line, technology, flags in rows for fuel in sorted(fuels.values())
        ]
        self.note("pTechFuel has a row for each technology and fuel.")
        headings = ["technology", "fuel", *(flag if fold(flag) in old.columns else "" for flag in _FLAGS)]
        return replace(sheet, lines=[(old.header_line or 1, headings), *lines])


def _generation(folder: Folder, rows: list[tuple[str, Entry]]) -> int:
    listed = {fold(name): entry.value for name, entry in rows}

    def own(*places: str) -> Sheet:
        return folder.glance(next(filter(None, (locate(folder.root, place) for place in places)), None))

    settings = {fold(name) for name, _ in named_values(own(listed.get("psettings", "pSettings.csv")), _ANY_SETTING)}
    if settings & set(map(fold, names.SETTINGS_OF_GENERATION_2)):
        return 2
    if "ptechdata" in listed or "pstordataexcel" in listed:
        return 3
    usual = [*LAYOUTS["pStorageDataInput"].usual_files, *([] if rows else [names.TABLES["pStorDataExcel"][1]])]
    storage = own(listed["pstoragedatainput"]) if "pstoragedatainput" in listed else own(*usual)
    return 3 if _has_old_storage_keys(storage) else TODAY


def _has_old_storage_keys(sheet: Sheet) -> bool:
    """Linked plant stands second, or anywhere in a header that has no zone."""
    for _, cells in sheet.lines[:TITLE_ROWS]:
        headings = [letters(cell) for cell in cells]
        if "linkedplant" in headings and not set(headings) & set(KEY_HEADINGS["zone"]):
            return sum(map(bool, headings[: headings.index("linkedplant")])) <= 1 or "status" not in headings
    return False


def _has_old_technology_keys(sheet: Sheet) -> bool:
    """One column stands beside the two flags, where today's table has two or more."""
    for _, cells in sheet.lines[:TITLE_ROWS]:
        headings = [letters(cell) for cell in cells]
        if flags := [at for at, heading in enumerate(headings) if heading in map(letters, _FLAGS)]:
            keys = [at for at in range(flags[0]) if any("".join(row[at : at + 1]) for _, row in sheet.lines[1:])]
            return len(keys) <= 1 and not set(headings) & set(KEY_HEADINGS["fuel"])
    return False
