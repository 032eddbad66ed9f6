"""Tables whose columns are hours, read into arrays by slice."""

from gridwright._checks.findings import listing
from gridwright._study.labels import fold
from gridwright._study.source import Source
from gridwright._study.tables import Key, Row, year_of


class HourlyTable:
    """Groups rows by their owner: the key columns before the season and the day.

    With `strict`, seasons, days or hours that disagree with `pHours` are errors. Otherwise they are a warning.
    """

    def __init__(self, source: Source, name: str, field: str = "", strict: bool = False) -> None:
        self._source = source
        self._field = field
        self._strict = strict
        self.table = source.table(name)
        self._at = self.table.layout.keys.index("season")
        self._days = [(fold(day.season), fold(day.name)) for day in source.timeline.days]
        self._columns = [self.table.columns.get(fold(hour)) for hour in source.timeline.hours]
        self._keys: dict[Key, list[Key]] = {}
        for key in self.table:
            self._keys.setdefault(key[: self._at], []).append(key)

    def has(self, *owner: str) -> bool:
        return tuple(map(fold, owner)) in self._keys

    def values(self, *owner: str, year: int | None = None) -> tuple[float, ...] | None:
        """The owner's values by slice, with 0 where there is none. None if it has no row."""
        folded, suffix = tuple(map(fold, owner)), () if year is None else (str(year),)
        keys = [key for key in self._keys.get(folded, ()) if key[self._at + 2 :] == suffix]
        if not keys:
            return None
        self._check_hours()
        self._check_days(keys)
        values: list[float] = []
        for day in self._days:
            row = self.table.get(*folded, *day, *suffix)
            values += [self._cell(row, index) for index in self._columns]
        return tuple(values)

    def years(self, *owner: str) -> list[int]:
        """The years for which the owner has rows."""
        years = set()
        for key in self._keys.get(tuple(map(fold, owner)), ()):
            if year := year_of(self.table.sheet, key[-1]):
                years.add(year)
            else:
                self.table.peek(key).error("impossible_value", f"{key[-1]!r} is not a year", len(key) - 1)
        return sorted(years)

    def _cell(self, row: Row | None, index: int | None) -> float:
        if row is None or index is None:
            return 0.0
        if self._strict and not row.cells[index]:
            row.error("missing_value", f"{row.subject} has no demand in this hour. Write a number, 0 if none", index)
        return row.number_at(index, self._field) or 0.0

    def _check_hours(self) -> None:
        table, hours = self.table, self._source.names["hour"]
        missing = [hour for key, hour in hours.items() if key not in table.columns]
        # A column of remarks is no hour.
        extra = [table.headings[i] for key, i in table.columns.items() if key not in hours and key[-1].isdigit()]
        for key, index in table.columns.items():
            if key not in hours and not key[-1].isdigit():
                self._source.findings.warn("unknown_column", f"{table.headings[index]} in {table.file}")
        if missing:
            self._disagree(f"lacks the hours {listing(missing)}", table.header_line, missing[0])
        if extra:
            self._disagree(f"has the hours {listing(extra)}, which pHours lacks", table.header_line, extra[0])

    def _check_days(self, keys: list[Key]) -> None:
        given = {key[self._at : self._at + 2]: self.table.peek(key) for key in keys}
        first = self.table.peek(keys[0])
        owner, heading = ", ".join(first.labels[: self._at]), self.table.headings[self._at]
        days = dict(zip(self._days, self._source.timeline.days, strict=True))
        if missing := [f"{day.season} {day.name}" for key, day in days.items() if key not in given]:
            self._disagree(f"{owner} lacks the days {listing(missing)}", first.line, heading, owner)
        if extra := [row for key, row in given.items() if key not in days]:
            names = listing([" ".join(row.labels[self._at : self._at + 2]) for row in extra])
            self._disagree(f"{owner} has the days {names}, which pHours lacks", extra[0].line, heading, owner)

    def _disagree(self, fault: str, row: int | None, column: str, owner: str = "hours") -> None:
        findings, file = self._source.findings, self.table.file
        if self._strict:
            findings.error("time_mismatch", f"{fault}. Make it agree with pHours", file=file, row=row, column=column)
        else:
            findings.warn("profile_mismatch", f"{owner} in {file}")
