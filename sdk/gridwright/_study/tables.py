"""A sheet as a table: rows by key and cells by heading.

A cell is checked only when it is read, so that faults in what a run does not use cannot stop it.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

from gridwright._checks.fields import range_fault
from gridwright._checks.findings import Findings
from gridwright._study.headings import TITLE_ROWS, keys_first
from gridwright._study.labels import fold, letters, tidy
from gridwright._study.layout import HEADED_BY, Layout, Values
from gridwright._study.numbers import NumberError, switch_value, word_value
from gridwright._study.sheets import Line, Sheet
from gridwright._study.sheets import without_empty_columns as without_empty_columns

Key = tuple[str, ...]


def year_of(sheet: Sheet, text: str) -> int | None:
    value = sheet.numbers.try_parse(text)
    return int(value) if value is not None and value.is_integer() and 1900 <= value <= 2300 else None


class Row:
    def __init__(self, table: "Table", number: int, cells: list[str]) -> None:
        self.table = table
        self.line = number
        self.cells = cells

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(tidy(cell) for cell in self.cells[: len(self.table.layout.keys)])

    @property
    def place(self) -> str:
        return f"{self.table.file}, row {self.line}"

    def text(self, column: str) -> str:
        index = self.table.columns.get(fold(column))
        return "" if index is None else self.cells[index]

    def number(self, column: str, field: str = "", scale: float = 1) -> float | None:
        """The cell x `scale`, or None if it is blank or wrong. Its range is that of the dataset's `field`."""
        index = self.table.columns.get(fold(column))
        return None if index is None else self.number_at(index, field, scale)

    def glance(self, column: str) -> float | None:
        """The number in a cell that the run may not use, so a fault in it is not reported."""
        return self.table.sheet.numbers.try_parse(self.text(column))

    def number_at(self, index: int, field: str = "", scale: float = 1) -> float | None:
        text = self.cells[index] if index < len(self.cells) else ""
        if not text:
            return None
        try:
            value = word_value(text, field)
            if value is None and field == "cycle" and not text.isdecimal():
                raise NumberError("unknown_name", f"{self.subject} has {text!r}, and must have empty, day or year")
            value = self.table.sheet.numbers.parse(text) * scale if value is None else value
        except NumberError as error:
            self.error(error.code, str(error), index)
            return None
        if fault := value_fault(field, value):
            self.error("impossible_value", f"{self.subject} has {text}, which {fault}", index)
            return None
        return value

    @property
    def subject(self) -> str:
        return ", ".join(self.labels) or "the row"

    def error(self, code: str, message: str, column: int | str = "") -> None:
        table = self.table
        heading = column if isinstance(column, str) else table.headings[column] or f"no. {column + 1}"
        table.findings.error(code, message, file=table.file, row=self.line, column=heading)


def value_fault(field: str, value: float) -> str:
    """Why a value is impossible for a field of the dataset, or for one of the kinds of value named here."""
    if field == "share":
        return range_fault("efficiency", value)
    if field == "contract":
        return "" if value in (0, 1, 2) else "must be 0, 1 (exactly) or 2 (at least)"
    if field == "cycle":
        return "" if value in (0, 1, 2) else "must be empty, day or year"
    if field == "switch":
        return "" if value in (0, 1) else "must be 0 or 1"
    if field == "year":
        return "" if value.is_integer() and (value == 0 or 1800 <= value < 10_000) else "must be a year, such as 2030"
    if field == "change":
        return "must be at least -1" if value < -1 else range_fault("", abs(value))
    if field == "hours":
        return "must be below a million" if value >= 1e6 else range_fault("", value)
    return range_fault("", abs(value)) if field == "any" else range_fault(field, value)


class Table:
    """`names` holds the study's own names so far, folded, for each kind of key."""

    def __init__(self, layout: Layout, sheet: Sheet, findings: Findings, names: Mapping[str, Collection[str]]) -> None:
        self.layout = layout
        self.sheet = sheet
        self.file = sheet.file
        self.findings = findings
        self.headings: list[str] = []
        self.header_line: int | None = None
        self.columns: dict[str, int] = {}  # By folded heading; a year by its four digits.
        self._repeated_columns: list[tuple[int, int]] = []
        self._rows: dict[Key, list[Row]] = {}
        self._checked: set[Key] = set()
        self.overlong = sheet.overlong
        self._attributes = {letters(attribute): fold(attribute) for attribute in layout.attributes}
        self._names = names
        self.unkeyed: list[Row] = []  # Rows with values and a blank key.
        self._split()

    def __iter__(self) -> Iterator[Key]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def peek(self, key: Key) -> Row:
        """The first row of a key, without taking it into use."""
        return self._rows[key][0]

    def peek_all(self, key: Key) -> list[Row]:
        return self._rows.get(key, [])

    def get(self, *labels: str) -> Row | None:
        key = tuple(map(fold, labels))
        return self.use(key, self._rows[key]) if key in self._rows else None

    def use(self, key: Key, rows: list[Row]) -> Row:
        """Take rows of one key into use: they must be sound, and agree."""
        if key not in self._checked:
            self._checked.add(key)
            for row in rows:
                self._check(row, rows[0])
        return rows[0]

    def _check(self, row: Row, first: Row) -> None:
        if row.line in self.overlong:
            row.error("extra_cells", "has more cells than the header. Quote or remove any comma inside a cell")
        for a, b in self._repeated_columns:
            if row.cells[b] and not self.same(row.cells[a], row.cells[b]):
                row.error("duplicate", "two columns have this heading and disagree. Remove one", a)
        if row is not first:
            compared = [*range(len(self.layout.keys)), *self.columns.values()]
            if differing := [i for i in compared if not self.same(row.cells[i], first.cells[i])]:
                new, old = row.cells[differing[0]], first.cells[differing[0]]
                message = f"{row.labels[0] if self.by_plant else row.subject} is also in row {first.line}"
                row.error("duplicate", f"{message}, with {old!r} there and {new!r} here. Keep one row", differing[0])

    @property
    def by_plant(self) -> bool:
        """Whether the name alone identifies a row, and the other key columns describe it."""
        return self.layout.keys[:2] == ("plant", "zone")

    def same(self, a: str, b: str) -> bool:
        value = self.sheet.numbers.try_parse(a)
        return fold(a) == fold(b) or (value is not None and value == self.sheet.numbers.try_parse(b))

    def is_heading(self, text: str) -> bool:
        """Whether the text heads a column of values that the model reads."""
        values = self.layout.values
        if values is Values.YEARS and year_of(self.sheet, text):
            return True
        if values is Values.HOURS and "hour" not in self._names:  # This table defines them.
            return bool(re.fullmatch(r"[th]\d+", fold(text)))
        return letters(text) in self._attributes or fold(text) in self._names.get(HEADED_BY.get(values, ""), ())

    def _split(self) -> None:
        if not self.sheet.lines:
            return
        lines, key_count = (
            keys_first(self.sheet.lines, self.layout, self.is_heading, self._names),
            len(self.layout.keys),
        )
        if lines is not self.sheet.lines and _has_to_before_from(self.sheet.lines[:TITLE_ROWS]):
            self.findings.warn("ends_swapped", self.file)
        if self.layout.values is Values.FIRST:
            body = self._split_one_value(lines)
        else:
            start = _header_position(lines, self.is_heading)
            self.overlong |= self._find_overlong(lines[start:])
            (self.header_line, self.headings), *body = without_empty_columns(lines[start:])
            self._index_columns(body)
        if body and len(self.headings) <= key_count and self.layout.values is not Values.FIRST:
            message = f"needs the columns {', '.join(self.layout.keys)}, and then its values"
            self.findings.error("missing_column", message, file=self.file, row=self.header_line)
            return
        year_at = self.layout.keys.index("year") if "year" in self.layout.keys else None
        for number, cells in body:
            if cells == self.headings:
                continue
            key = [fold(cell) for cell in cells[: 1 if self.by_plant else key_count]]
            if year_at is not None:
                key[year_at] = str(year_of(self.sheet, cells[year_at]) or key[year_at])
            if all(key):
                self._rows.setdefault(tuple(key), []).append(Row(self, number, cells))
            elif any(cells[key_count:]):
                self.unkeyed.append(Row(self, number, cells))
                self.findings.warn("blank_key", f"{self.file}, row {number}")

    def _split_one_value(self, lines: list[Line]) -> list[Line]:
        """These tables may lack a header, so their data starts where it looks like data."""
        key_count = len(self.layout.keys)

        def is_data(cells: list[str]) -> bool:
            filled = [cell for cell in cells if cell]
            if self.layout.keys == ("year",):
                return year_of(self.sheet, filled[0]) is not None
            last = filled[-1]
            is_value = self.sheet.numbers.try_parse(last) is not None or switch_value(last) is not None
            return len(filled) > key_count and (is_value or last[0] == "#") and year_of(self.sheet, last) is None

        start = next((index for index, (_, cells) in enumerate(lines) if is_data(cells)), len(lines))
        # Rows between the header and the first number are data too, with a blank or bad value.
        width = max(sum(map(bool, cells)) for _, cells in lines[: start + 1])
        full = [index for index in range(start) if sum(map(bool, lines[index][1])) >= min(width, key_count + 1)]
        header = lines[full[0]] if full else (0, [])
        start = full[0] + 1 if full and self.layout.keys != ("year",) else start
        header = lines[start - 1] if full else header
        self.overlong = self._find_overlong([header, *lines[start:]]) if full else frozenset()
        (_, headings), *body = without_empty_columns([header, *lines[start:]])
        pad = [""] * (key_count + 1 - len(headings))
        self.headings = headings + pad
        self.columns = {"value": key_count}
        return [(number, cells + pad) for number, cells in body]

    def _find_overlong(self, lines: list[Line]) -> frozenset[int]:
        """Rows that spill numbers past the header while others do not: a stray separator has shifted their cells."""
        width = len(lines[0][1])
        if self.sheet.numbers.separator != "," or len({len(cells) for _, cells in lines[1:]}) < 2:
            return frozenset()
        parse = self.sheet.numbers.try_parse
        return frozenset(n for n, cells in lines[1:] if any(parse(cell) is not None for cell in cells[width:]))

    def _index_columns(self, body: list[Line]) -> None:
        for index in range(len(self.layout.keys), len(self.headings)):
            heading = self.headings[index]
            year = year_of(self.sheet, heading) if self.layout.values is Values.YEARS else None
            name = str(year or self._attributes.get(letters(heading), fold(heading)))
            if not name:
                if first := next((number for number, cells in body if cells[index]), None):
                    self.findings.warn("unheaded_column", f"{self.file}, row {first}")
            elif name in self.columns:
                self._repeated_columns.append((self.columns[name], index))
                for _, cells in body:
                    cells[self.columns[name]] = cells[self.columns[name]] or cells[index]
            else:
                self.columns[name] = index


def _has_to_before_from(lines: list[Line]) -> bool:
    ends = [
        end for _, cells in lines for cell in cells if (end := letters(cell).removesuffix("zone")) in ("to", "from")
    ]
    return ends[:2] == ["to", "from"]


def _header_position(lines: list[Line], is_heading: Callable[[str], bool]) -> int:
    """The first row with most of the expected headings, or failing that most of the cells. Above it is a title."""
    top = [cells for _, cells in lines[:TITLE_ROWS]]
    scores = [sum(bool(cell) and is_heading(cell) for cell in cells) for cells in top]
    if not any(scores):
        scores = [sum(map(bool, cells)) for cells in top]
    return next(index for index, score in enumerate(scores) if score > max(scores) / 2)
