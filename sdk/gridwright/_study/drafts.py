"""The plants of a study as its rows give them, and the defaults behind those rows."""

import re
from dataclasses import dataclass, field

from gridwright._study.labels import Speller, fold
from gridwright._study.layout import ENERGY_ATTRIBUTES, PLANT_ATTRIBUTES
from gridwright._study.source import Fill, Source
from gridwright._study.tables import Row
from gridwright.dataset import PlantStatus

_STATUSES = {1.0: PlantStatus.EXISTING, 2.0: PlantStatus.COMMITTED, 3.0: PlantStatus.CANDIDATE}


def is_storage(technology: str) -> bool:
    """Storage4H and its kin store as Storage does. The 4H is only a label: StorageDuration sets the hours."""
    return bool(re.fullmatch(r"storage(\d+h)?|stopv", fold(technology)))


@dataclass
class Draft:
    """A plant whose gaps are being filled."""

    source: Source
    name: str
    zone: str
    technology: str
    fuel: str
    status: PlantStatus
    rows: list[Row]  # Its own; a later one overrides an earlier one.
    availability: list[float | None] | None = None  # By season. None: it has no row.
    profile: tuple[float, ...] | None = None  # Its own, by slice.
    filled: dict[str, float] = field(default_factory=dict)
    columns_read: set[str] = field(default_factory=set)

    def is_a(self, *technologies: str) -> bool:
        return fold(self.technology) in map(fold, technologies)

    @property
    def stores(self) -> bool:
        return is_storage(self.technology)

    @property
    def has_second_fuel(self) -> bool:
        row = self.own_row("fuel2")
        return row is not None and row.glance("fuel2") != 0

    def default_row(self, table: str) -> Row | None:
        """The row for the plant's zone, or only where there is none, the generic one."""
        source = self.source
        row = source.table(f"{table}Default").get(self.zone, self.technology, self.fuel)
        return row or source.table(f"{table}Generic").get(self.technology, self.fuel)

    def own_row(self, attribute: str) -> Row | None:
        return next((row for row in reversed(self.rows) if row.text(attribute)), None)

    def row_of(self, attribute: str) -> Row | None:
        """The row that gives an attribute."""
        if own := self.own_row(attribute):
            return own
        default = self.default_row("pStorageDataInput" if attribute in ENERGY_ATTRIBUTES else "pGenDataInput")
        return default if default and default.text(attribute) else None

    def number(self, attribute: str, field: str = "", scale: float = 1) -> float:
        self.columns_read.add(attribute)
        if attribute in self.filled:
            return self.filled[attribute] * scale
        row = self.row_of(attribute)
        value = row.number(attribute, field, scale) if row else None
        if row and value is not None and row not in self.rows:
            self.record(attribute, value / scale, row.place)
        return value or 0.0

    def glance(self, attribute: str) -> float:
        """A value that the run may not use, so a fault in it is not reported."""
        row = self.row_of(attribute)
        return (row.glance(attribute) if row else None) or 0.0

    def own_value(self, attribute: str) -> float:
        return self.glance(attribute) if self.own_row(attribute) else 0.0

    def record(self, attribute: str, value: float | tuple[float, ...], origin: str) -> None:
        if self.rows:
            self.source.fills.append(Fill(self.name, attribute, value, origin))


def read_drafts(source: Source) -> list[Draft]:
    """The plants that take part: those of a known status, in the study's zones."""
    tables = [source.table("pGenDataInput", required=True), source.table("pStorageDataInput")]
    kinds = source.table("pTechFuel")
    source.define("technology", (kinds.peek(key).labels[0] for key in kinds))
    source.define("fuel", (kinds.peek(key).labels[1] for key in kinds))
    source.define("plant", (table.peek(key).labels[0] for table in tables for key in table))
    for column in ("Status", "Capacity"):
        if len(tables[0]) and fold(column) not in tables[0].columns:
            hint = Speller(tables[0].headings).nearest(column)
            message = f"has no column {column}" + (f". Is {hint} a misspelling of it?" if hint else "")
            if hint and fold(hint) == fold(column):
                message = f"has {column} among its first four columns, which must be plant, zone, technology and fuel"
            source.findings.error("missing_column", message, file=tables[0].file, row=tables[0].header_line)
    drafts = []
    for key in source.names["plant"]:
        found = [rows for table in tables if (rows := table.peek_all((key,)))]
        # The first table gives the zone. Rows elsewhere in the region are dropped before they can clash.
        found[0] = [row for row in found[0] if not row.cells[1] or source.spelling("zone", row.cells[1])]
        if found[0] and (draft := _draft(source, key, found)):
            drafts.append(draft)
    if tables[0].sheet.readable and not any((fold(draft.name),) in tables[0] for draft in drafts):
        cause = "no plant has a zone of zcmap and a Status of 1, 2 or 3" if len(tables[0]) else "lists no plant"
        message = f"{cause}. It needs the columns plant, zone, technology, fuel, Status and Capacity"
        if not source.findings.errors:
            source.findings.error("rows_lost", message, file=tables[0].file)
    return drafts


def left_out_hydro(source: Source, drafts: list[Draft]) -> list[Draft]:
    """Plants in the study's zones that their Status leaves out. EPM still counts them in the means of availability."""
    table, taking_part = source.table("pGenDataInput"), {(fold(draft.name),) for draft in drafts}
    found = []
    for key in table:
        for row in table.peek_all(key) if key not in taking_part else ():
            name, zone, technology, fuel = row.labels
            if (known := source.spelling("zone", zone)) and fold(technology) in ("ror", "reservoirhydro"):
                found.append(Draft(source, name, known, technology, fuel, PlantStatus.CANDIDATE, []))
                break
    return found


def _draft(source: Source, key: str, found: list[list[Row]]) -> Draft | None:
    first = found[0][0]
    name, zone, technology, _ = first.labels
    if not zone:
        source.findings.warn("blank_key", first.place)
        return None
    if is_storage(technology) and not source.settings["fEnableStorage"]:
        if source.settings.is_stated("fEnableStorage"):
            source.findings.warn("switched_off", f"the storage plant {name} (fEnableStorage=0)")
        else:
            source.findings.warn("switch_not_set", f"the storage plant {name} (fEnableStorage)")
        return None
    givers = next((rows for rows in reversed(found) if any(row.text("Status") for row in rows)), [])
    statuses = [_STATUSES.get(row.number("Status", "any") or 0.0) for row in givers]
    status = next(filter(None, statuses), None)
    if status is None:
        source.findings.warn("plant_left_out", name)
        return None
    rows = [each[0].table.use((key,), each) for each in found]
    if len(rows) == 2 and _disagree(*rows):
        source.findings.warn("storage_rows_disagree", name)
    known_technology, known_fuel = _look_up(source, first, "technology", 2), _look_up(source, first, "fuel", 3)
    draft = Draft(source, name, source.names["zone"][fold(zone)], known_technology, known_fuel, status, rows)
    if rows[-1].table.layout.name == "pStorageDataInput" and not draft.stores:
        source.findings.warn("not_storage", name)
    return draft


def _disagree(plant_row: Row, storage_row: Row) -> bool:
    pairs = list(zip(plant_row.cells[1:4], storage_row.cells[1:4], strict=True))
    pairs += [(plant_row.text(attribute), storage_row.text(attribute)) for attribute in PLANT_ATTRIBUTES]
    values = [
        (plant_row.table.sheet.numbers.try_parse(a), storage_row.table.sheet.numbers.try_parse(b)) for a, b in pairs
    ]
    return any(
        a and b and fold(a) != fold(b) and (x is None or x != y) for (a, b), (x, y) in zip(pairs, values, strict=True)
    )


def _look_up(source: Source, row: Row, kind: str, position: int) -> str:
    given = row.labels[position]
    known = source.spelling(kind, given)
    if known is None and source.table("pTechFuel").sheet.readable:
        hint = Speller(source.names[kind].values()).hint(given)
        message = f"{row.labels[0]} has the {kind} {given!r}, which pTechFuel does not list{hint}"
        row.error("unknown_name", f"{message}. Correct it, or add it there", position)
    return known or given
