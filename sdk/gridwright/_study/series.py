"""Values by year, under both readings. Each function computes both, warns if they differ, and returns one."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping

from gridwright._study.source import Fill, Source
from gridwright._study.tables import Row, Table, year_of

Given = Mapping[int, float | None]  # By the years that a table has; None is a blank cell.


def row_values(row: Row | None, field: str = "", scale: float = 1) -> Given:
    """A row of a table whose columns are years."""
    if row is None:
        return {}
    years = {int(name): index for name, index in row.table.columns.items() if name.isdecimal() and len(name) == 4}
    if not years and any(row.cells[len(row.table.layout.keys) :]):
        table = row.table
        message = f"needs the columns {', '.join(table.layout.keys)}, and then one for each year"
        table.findings.error("missing_column", message, file=table.file, row=table.header_line)
    return _LazyValues({year: (row, index) for year, index in years.items()}, field, scale)


def column_values(table: Table, column: str, field: str = "", scale: float = 1) -> Given:
    """A column of a table whose rows are years."""
    cells = {}
    for key in table:
        row = table.get(*key)
        assert row is not None
        if (year := year_of(table.sheet, key[0])) is None:
            if any(table.sheet.numbers.try_parse(cell) is not None for cell in row.cells[1:]):
                row.error("impossible_value", f"{row.labels[0]!r} is not a year", 0)
        elif column in table.columns:
            cells[year] = (row, table.columns[column])
    return _LazyValues(cells, field, scale)


class _LazyValues(Mapping[int, float | None]):
    """Reads a cell only if a model year depends on it."""

    def __init__(self, cells: dict[int, tuple[Row, int]], field: str, scale: float) -> None:
        self._cells, self._field, self._scale = cells, field, scale

    def __getitem__(self, year: int) -> float | None:
        row, index = self._cells[year]
        return row.number_at(index, self._field, self._scale)

    def __contains__(self, year: object) -> bool:
        return year in self._cells

    def __iter__(self) -> Iterator[int]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)


def interpolate(
    given: Given, years: tuple[int, ...], skip_zeros: bool = False, zero_before: bool = False
) -> list[float] | None:
    """Straight lines through the filled years, and flat beyond them. None if no year is filled."""
    known = sorted(given)

    def nearest(positions: range) -> tuple[int, float] | None:
        for position in positions:
            value = given[known[position]]
            if value is not None and (value != 0 or not skip_zeros):
                return known[position], value
        return None

    values = []
    for year in years:
        position = bisect_left(known, year)
        after = nearest(range(position, len(known)))
        before = after if after and after[0] == year else nearest(range(position - 1, -1, -1))
        if before and after and before != after:
            values.append(before[1] + (after[1] - before[1]) * (year - before[0]) / (after[0] - before[0]))
        elif before:
            values.append(before[1])
        elif after:
            values.append(0.0 if zero_before else after[1])
        else:
            return None
    return values


def interpolated(
    source: Source,
    given: Given,
    table: str,
    subject: str,
    *,
    skip_zeros: bool = False,
    is_limit: bool = False,
    keep_single: bool = False,
) -> tuple[float, ...] | None:
    """A forecast, price, transfer limit, trajectory or phase-out. None if nothing is given."""
    years, zero_before = source.years, is_limit and not source.sapp
    zero_is_value = source.sapp and table in ("pDemandForecast", "pTransferLimit")
    written = interpolate(given, years, skip_zeros and not zero_is_value, zero_before)

    def as_epm(without_zeros: bool) -> list[float] | None:
        kept = {y: v for y in years if (v := given.get(y)) is not None and (v != 0 or not without_zeros)}
        if len(kept) == 1 and len(years) > 1 and not (keep_single or source.sapp):
            return None
        return interpolate(kept, years, zero_before=zero_before)

    epm = as_epm((skip_zeros or is_limit) and not zero_is_value)
    if _differ(written, epm):
        if is_limit and _differ(as_epm(without_zeros=False), epm):
            source.findings.warn("reading_zero_limit", subject)
        if not is_limit or _differ(as_epm(without_zeros=False), written):
            source.findings.warn("reading_interpolation", table)
    values = epm if source.as_epm else written
    if values is not None and subject:
        for year, value in zip(years, values, strict=True):
            if (given.get(year) or 0) != value:
                source.fills.append(Fill(subject, f"{table} {year}", value, "interpolated"))
    return None if values is None else tuple(values)


def stepped(
    source: Source, given: Given, table: str, subject: str, *, zero_is_none: bool = False
) -> list[float | None]:
    """Any other yearly table. A year with no column is interpolated, where EPM takes 0; a blank cell stays None."""
    values: list[float | None] = []
    for year in source.years:
        value = given.get(year)
        if year not in given and (line := interpolate(given, (year,), zero_is_none)) and line[0] != 0:
            source.findings.warn("reading_missing_year", table)
            value = None if source.as_epm else line[0]
            if value is not None and subject:
                source.fills.append(Fill(subject, f"{table} {year}", value, "interpolated"))
        elif year not in given and line and not zero_is_none:
            value = 0.0
        values.append(value)
    return values


def stepped_or_zero(source: Source, given: Given, table: str, subject: str) -> tuple[float, ...]:
    return blanks_as_zero(source, stepped(source, given, table, subject), table, subject)


def blanks_as_zero(source: Source, values: list[float | None], table: str, subject: str) -> tuple[float, ...]:
    """A blank before the first value is a late start. One after it more likely stands for "the same"."""
    gaps = [source.years[at] for at, value in enumerate(values) if value is None and any(values[:at])]
    if gaps and not source.as_epm and table != "pMinImport":
        source.findings.warn("blank_is_zero", f"{table} of {subject} in {gaps[0]}")
    return tuple(value or 0.0 for value in values)


def _differ(a: list[float] | None, b: list[float] | None) -> bool:
    if a is None or b is None:
        return any(a or b or ())
    return any(abs(x - y) > 1e-9 * max(abs(x), abs(y)) for x, y in zip(a, b, strict=True))
