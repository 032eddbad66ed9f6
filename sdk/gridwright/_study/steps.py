"""How long the steps of a day last, and the order of the year's days."""

from gridwright._study.labels import Speller, fold
from gridwright._study.source import Source
from gridwright._study.tables import Row
from gridwright.dataset import Timeline

_MOST_DAYS = 366


def read_step_hours(source: Source, timeline: Timeline) -> tuple[float, ...]:
    """From `pStepHours`, and for a step that it leaves out, from `sStepHours`."""
    table, usual = source.table("pStepHours"), source.settings["sStepHours"]
    for key in table:
        if key[0] not in source.names["hour"]:
            row = table.peek(key)
            row.error("unknown_name", f"{row.labels[0]} is no hour of pHours{Speller(timeline.hours).hint(key[0])}", 0)
    rows = [table.get(hour) for hour in timeline.hours]
    missing = [hour for hour, row in zip(timeline.hours, rows, strict=True) if not (row and row.text("value"))]
    if len(table) and missing and not usual:
        message = f"has no length for {missing[0]}. Give one for every hour of pHours, or set sStepHours for the rest"
        source.findings.error("missing_value", message, file=table.file)
    lengths = tuple((row and row.number("value", "step_hours")) or usual or 1.0 for row in rows)
    return lengths if len(table) or usual else ()


def read_day_order(source: Source, timeline: Timeline) -> tuple[int, ...]:
    if timeline.chronological:
        return ()
    table = source.table("pDayOrder")
    if lacking := [column for column in ("season", "day") if len(table) and column not in table.columns]:
        message = f"has no column {lacking[0]}. It needs day_of_year, season and day"
        source.findings.error("missing_column", message, file=table.file, row=table.header_line)
        return ()
    for row in table.unkeyed:
        row.error("missing_value", "has no day of the year", 0)
    rows: dict[int, Row] = {}
    for key in table:
        row = table.use(key, table.peek_all(key))
        number = table.sheet.numbers.try_parse(key[0])
        if number is None or not number.is_integer() or not 1 <= number <= _MOST_DAYS:
            row.error("impossible_value", f"{row.labels[0]!r} is no day of a year, which has 1 to {_MOST_DAYS}", 0)
        elif (first := rows.setdefault(int(number), row)) is not row:
            row.error("duplicate", f"day {number:g} is also in row {first.line}. Keep one row", 0)
    for number, row in rows.items():
        if number > 1 and number - 1 not in rows:
            row.error("missing_value", f"day {number - 1} of the year has no row. Number them from 1 with no gap", 0)
    positions = {(fold(day.season), fold(day.name)): index for index, day in enumerate(timeline.days)}
    return tuple(_position(source, rows[number], positions) for number in sorted(rows))


def _position(source: Source, row: Row, positions: dict[tuple[str, str], int]) -> int:
    season, day = row.text("season"), row.text("day")
    if not source.spelling("season", season):
        hint = Speller(source.names["season"].values()).guess(season)
        row.error("unknown_name", f"{season!r} is no season of pHours{hint}", "season")
    elif (fold(season), fold(day)) not in positions:
        hint = Speller(name for of, name in positions if of == fold(season)).hint(day)
        row.error("unknown_name", f"{day!r} is no day of {season} in pHours{hint}", "day")
    return positions.get((fold(season), fold(day)), 0)
