"""Changes a copy of a sheet. Rows keep their numbers, so that an error still points into the planner's own file."""

from dataclasses import replace

from gridwright._study.folder import named_values
from gridwright._study.labels import fold, letters
from gridwright._study.numbers import unambiguous
from gridwright._study.settings import SETTING_NAMES
from gridwright._study.sheets import Sheet
from gridwright._study.tables import Table


def with_switch_on(settings: Sheet, name: str) -> Sheet:
    """The settings with one more row, whose name and value stand in the columns of the others."""
    other, entry = next(pair for pair in named_values(settings, SETTING_NAMES) if fold(pair[0]) in SETTING_NAMES)
    cells = next(cells for number, cells in settings.lines if number == entry.row)
    at = [fold(cell) for cell in cells].index(fold(other))
    header = next((cells for _, cells in settings.lines if entry.column and entry.column in cells), None)
    to = header.index(entry.column) if header else next((i for i in range(at + 1, len(cells)) if cells[i]), at + 1)
    row = [{at: name, to: "1"}.get(index, "") for index in range(max(len(cells), at + 1, to + 1))]
    return replace(settings, lines=[*settings.lines, (settings.lines[-1][0] + 1, row)])


class Editor:
    def __init__(self, table: Table) -> None:
        self._sheet = table.sheet
        self._header_line = table.header_line or 1
        self._headings = list(table.headings or table.layout.keys)
        self._key_count = len(table.layout.keys)
        rows = [row for key in table for row in table.peek_all(key)] + table.unkeyed
        self._rows = {row.line: list(row.cells) for row in rows}
        self._overlong = table.overlong
        self._changed = False

    @property
    def lines(self) -> list[int]:
        return sorted(self._rows)

    def position(self, heading: str) -> int | None:
        found = (at for at, each in enumerate(self._headings) if letters(each) == letters(heading))
        return next((at for at in found if at >= self._key_count), None)

    def number(self, line: int, heading: str) -> float | None:
        return self._sheet.numbers.try_parse(self.text(line, heading))

    def text(self, line: int, heading: str) -> str:
        at = self.position(heading)
        return "" if at is None else self._rows[line][at]

    def set(self, line: int, heading: str, value: float) -> None:
        if self.position(heading) is None:
            self._headings.append(heading)
            for cells in self._rows.values():
                cells.append("")
        for at, each in enumerate(self._headings):
            if at >= self._key_count and letters(each) == letters(heading):
                self._rows[line][at] = unambiguous(float(value))
        self._changed = True

    def add_row(self, *keys: str) -> int:
        line = max(self._rows, default=self._header_line) + 1
        self._rows[line] = [*keys, *[""] * (len(self._headings) - len(keys))]
        return line

    def rename(self, old: str, new: str) -> bool:
        if (at := self.position(old)) is not None:
            self._headings[at], self._changed = new, True
        return at is not None

    def drop(self, heading: str) -> bool:
        if (at := self.position(heading)) is not None:
            for cells in (self._headings, *self._rows.values()):
                del cells[at]
            self._changed = True
        return at is not None

    def sheet(self) -> Sheet:
        if not self._changed:
            return self._sheet
        rows = [(line, self._rows[line]) for line in self.lines]
        return replace(self._sheet, lines=[(self._header_line, self._headings), *rows], overlong=self._overlong)
