"""Names the files, columns and rows that a run passes over, and refuses a table that loses most of its rows."""

import re
from pathlib import Path

from gridwright._study.folder import CONFIG_NAMES
from gridwright._study.labels import Speller, fold, letters
from gridwright._study.layout import HEADED_BY, LAYOUTS, RESOURCES, SAPP_TABLES, Values
from gridwright._study.sheets import locate
from gridwright._study.source import Source
from gridwright._study.tables import Row, Table
from gridwright.dataset import Dataset

_PLANT_TABLES = ("pGenDataInput", "pStorageDataInput")
_VITAL = (
    *_PLANT_TABLES, "pHours", "pDemandForecast", "pDemandProfile", "pDemandData", "pFuelPrice", "pVREProfile",
    "pAvailability", "pTransferLimit",
)  # fmt: skip
_FORMER_COLUMNS = {"minlimitshare": " (now called MinGenShareAllHours)"}


def report_skipped(source: Source, dataset: Dataset) -> None:
    spellers = {kind: Speller(names.values()) for kind, names in source.names.items() if kind != "plant"}
    # Rules and the dialect's tables report their own.
    own = {"rules", *SAPP_TABLES, *(["pMaxGenerationByFuel"] if source.sapp else [])}
    for name, table in list(source.tables.items()):
        if len(table) and name != "rules":
            _report_columns(source, table)
        if table.layout.folder != RESOURCES and name not in own:
            _report_rows(source, table, spellers)
        if name in _VITAL:
            _refuse_if_mostly_lost(source, table, spellers)
    _report_dropped_plants(source, dataset, spellers["zone"])
    _report_unmatched_prices(source, dataset)
    _report_unknown_constraints(source)
    _report_misplaced_tables(source)


def _report_columns(source: Source, table: Table) -> None:
    values = table.layout.values
    if values in (Values.FIRST, Values.HOURS) or table.layout.name == "pMaxAnnualInternalTradeShare":
        return
    expected = source.names[HEADED_BY[values]].values() if values in HEADED_BY else table.layout.attributes
    speller = Speller(heading for heading in expected if fold(heading) not in table.columns)
    for name, index in table.columns.items():
        heading = table.headings[index]
        if table.is_heading(heading) or not any(table.peek(key).cells[index] for key in table):
            continue
        if hint := speller.hint(heading) or speller.hint(re.sub(r"[(\[].*", "", heading)):
            source.findings.warn("near_miss", f"column {heading} in {table.file}{hint}")
        elif values is not Values.COUNTRIES:  # Other countries are those of a larger region.
            source.findings.warn("unknown_column", f"{heading}{_FORMER_COLUMNS.get(name, '')} in {table.file}")


def _report_rows(source: Source, table: Table, spellers: dict[str, Speller]) -> None:
    names, warn = source.names, source.findings.warn
    for position, kind in enumerate(table.layout.keys):
        if kind not in names or (table.by_plant and kind != "zone") or kind in ("season", "day"):
            continue
        rows = [table.peek(key) for key in table]
        given = {fold(row.cells[position]): row for row in reversed(rows)}
        unknown = [row.labels[position] for name, row in reversed(given.items()) if name and name not in names[kind]]
        if not unknown:
            continue
        # Plants have many similar names, so only one that lacks a row here can be the one that was meant.
        speller = spellers.get(kind) or Speller(name for key, name in names[kind].items() if key not in given)
        unmatched = []
        for name in unknown:
            if hint := speller.hint(name):
                warn("near_miss", f"{name} in {table.file}{hint}")
            elif kind == "zone" and fold(name) not in names["country"]:
                warn("outside_region", name)
            elif kind in ("zone", "country"):
                meant = "country" if kind == "zone" else "zone"
                if fold(name) in names[meant] and not table.by_plant and _lacks_its_own(source, kind, name, given):
                    warn("zone_or_country", f"{name} in {table.file} is a {meant}")
            else:
                unmatched.append(name)
        if unmatched:
            others = f" and {len(unmatched) - 2} others" if len(unmatched) > 2 else ""
            warn("unmatched_rows", f"{', '.join(unmatched[:2])}{others} in {table.file}")


def _lacks_its_own(source: Source, kind: str, name: str, given: dict[str, Row]) -> bool:
    """Whether a row for a country stands where its zones have none, or the reverse."""
    pairs = [(fold(zone), fold(country)) for zone, country in source.country_of.items()]
    meant = [zone if kind == "zone" else c for zone, c in pairs if fold(name) == (c if kind == "zone" else zone)]
    return not any(each in given for each in meant)


def _refuse_if_mostly_lost(source: Source, table: Table, spellers: dict[str, Speller]) -> None:
    """Rows of other zones are not lost: dropping them is how a region is cut down."""
    keys = list(enumerate(table.layout.keys))

    def fault(row: Row) -> tuple[int, str] | None:
        for at, kind in keys:
            name = row.labels[at]
            if not name and (at == 0 or kind == "zone" or not table.by_plant):
                return at, f"has no {kind}"
            if kind not in ("zone", "country") or source.spelling(kind, name):
                continue
            if other := next((k for _, k in keys if k != kind and fold(name) in source.names.get(k, ())), None):
                return at, f"has the {other} {name} in place of a {kind}"
            if kind == "zone" and (hint := _slip(source, name, spellers["zone"])):
                return at, f"has the zone {name}{hint}"
        return None

    rows = [row for key in table for row in table.peek_all(key)] + table.unkeyed
    lost = sorted(((row, found) for row in rows if (found := fault(row))), key=lambda pair: pair[0].line)
    if len(lost) > max(len(rows) / 2, 1):
        row, (column, cause) = lost[0]
        row.error("rows_lost", f"{len(lost)} of its {len(rows)} rows would be skipped. The first {cause}", column)


def _slip(source: Source, zone: str, speller: Speller) -> str:
    """Why a name outside zcmap looks like a slip, and not like a zone of a larger region."""
    nearest = speller.nearest(zone)
    if fold(zone) in source.zones_with_demand and (nearest is None or fold(nearest) in source.zones_with_demand):
        return ""
    return " (a country)" if source.spelling("country", zone) else speller.hint(zone)


def _report_dropped_plants(source: Source, dataset: Dataset, speller: Speller) -> None:
    kept = {fold(plant.name) for plant in dataset.plants}
    rows = [table.peek(key) for table in map(source.table, _PLANT_TABLES) for key in table if key[0] not in kept]
    outside = [row for row in rows if row.cells[1] and not source.spelling("zone", row.cells[1])]
    is_cut_down = len(outside) > len(kept) or not source.zones_with_demand.keys() <= source.names["zone"].keys()
    for row in outside:
        name, zone, *_ = row.labels
        hint = _slip(source, zone, speller)
        if not hint and fold(zone) not in source.zones_with_demand:
            hint = speller.guess(zone, 0.85) or ("" if is_cut_down else " (which has no demand either)")
        if hint and row.table.sheet.numbers.try_parse(row.text("Status")) in (1, 2, 3):
            source.findings.warn("plant_zone_slip", f"{name} in {zone}{hint}")


def _report_unmatched_prices(source: Source, dataset: Dataset) -> None:
    if "pFuelPrice" not in source.tables:
        return
    table = source.tables["pFuelPrice"]
    priced = {key[0]: table.peek(key).labels[0] for key in table}
    burning = {source.country_of[p.zone] for p in dataset.plants if p.fuels[0].heat_rate_mmbtu_per_mwh}
    for country in dataset.countries:
        if country.name not in burning or fold(country.name) in priced:
            continue
        # Another country of the study is the same one only if punctuation alone parts them.
        others = [
            name
            for key, name in priced.items()
            if key not in source.names["country"] or letters(key) == letters(country.name)
        ]
        if near := Speller(others).nearest(country.name):
            source.findings.warn("country_spelt_twice", f"{near} in {table.file} and {country.name} in zcmap")


def _report_unknown_constraints(source: Source) -> None:
    """A fork of EPM may read a table from here without listing it."""
    folder = source.folder
    place = locate(folder.root, "constraint")
    if place is None or not place.is_dir():
        return
    used = {fold(Path(entry.value.replace("\\", "/")).name) for entry in folder.entries.values()}
    for path in sorted(place.iterdir()):
        if fold(path.name) in used or path.suffix.lower() not in (".csv", ".xlsx") or path.name.startswith((".", "~$")):
            continue
        # A name such as pCarbonPrice_high is another version of a known table.
        stem = fold(re.split(r"[\W_]", path.stem)[0])
        if stem == "pmaxgenerationbytech":
            source.findings.warn("no_effect", f"{folder.label(path)}, which EPM does not read either")
        if {stem, stem.rstrip("0123456789"), stem.removesuffix("custom")} & CONFIG_NAMES.keys():
            continue
        sheet = folder.glance(path)
        cells = (cell for _, cells in sheet.lines[1:] for cell in cells[1:])
        if any(sheet.numbers.try_parse(cell) is not None for cell in cells) and not _is_named_elsewhere(source, path):
            source.findings.warn("unknown_table", sheet.file)


def _report_misplaced_tables(source: Source) -> None:
    """A table that the config does not list is only looked for at its usual place, so elsewhere it would be lost."""
    folder = source.folder
    layouts = [layout for layout in LAYOUTS.values() if layout.folder != RESOURCES]
    absent = {
        fold(Path(file).stem): layout
        for layout in layouts
        if layout.name in folder.opened and layout.name not in folder.entries and not folder.path(layout.name)
        for file in (*layout.usual_files, *(["rule.csv"] if layout.name == "rules" else []))
    }
    listed = {locate(folder.root, entry.value) for entry in folder.entries.values() if entry.value}
    for name in dict.fromkeys(layout.folder for layout in layouts):
        place = locate(folder.root, name) if name else folder.root
        for path in sorted(place.iterdir()) if place and place.is_dir() else ():
            layout = absent.get(fold(path.stem))
            if not layout or path.suffix.lower() not in (".csv", ".xlsx") or path in listed:
                continue
            if len(folder.glance(path).lines) > 1 and not _is_named_elsewhere(source, path):
                source.findings.warn("misplaced_table", f"{folder.label(path)} belongs at {layout.usual_files[0]}")


def _is_named_elsewhere(source: Source, path: Path) -> bool:
    """Whether a config or a scenario file gives it for a table that is known."""
    for other in source.folder.root.iterdir():
        if re.search("config|scenario|future", other.name, re.IGNORECASE) and other.is_file():
            for _, cells in source.folder.glance(other).lines:
                if any(fold(c) in CONFIG_NAMES for c in cells) and any(letters(path.name) in letters(c) for c in cells):
                    return True
    return False
