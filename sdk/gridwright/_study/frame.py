"""The years, the timeline and the zones: what all other tables are keyed by."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gridwright._study.headings import KEY_HEADINGS, keys_first
from gridwright._study.labels import fold, letters, tidy
from gridwright._study.layout import LAYOUTS
from gridwright._study.places import is_on_earth, places_in_geojson
from gridwright._study.sheets import Sheet, without_empty_columns
from gridwright._study.source import Source
from gridwright._study.steps import read_day_order, read_step_hours
from gridwright._study.tables import year_of
from gridwright.dataset import Day, Timeline

_AXES = dict.fromkeys(("latitude", "lat"), "latitude") | dict.fromkeys(("longitude", "lon", "long"), "longitude")


def read_years(source: Source, chosen: Sequence[int] | None) -> tuple[int, ...]:
    if chosen is not None:
        if not chosen or not all(1900 <= year <= 2300 for year in chosen):
            source.findings.error("impossible_value", "--years needs years between 1900 and 2300, such as 2025,2030")
            return ()
        return tuple(sorted(set(chosen)))
    sheet = source.folder.sheet("y", required=True)
    years, heading = set(), ""
    for number, cells in sheet.lines:
        text = next(cell for cell in cells if cell)
        if year := year_of(sheet, text):
            years.add(year)
        elif years or (heading and re.match(r"[\d#]", text)):
            source.findings.error(
                "not_a_number", f"{text!r} is not a year", file=sheet.file, row=number, column=heading
            )
        else:
            heading = text
    if sheet.readable and not years:
        source.findings.error("missing_value", "lists no year. Give one a row", file=sheet.file)
    return tuple(sorted(years))


def read_timeline(source: Source) -> Timeline:
    table = source.table("pHours", required=True)
    hours = []
    for name, index in table.columns.items():
        if name[-1].isdigit() or any(table.peek(key).glance(name) is not None for key in table):
            hours.append(tidy(table.headings[index]))
        else:  # A column of remarks is no hour.
            source.findings.warn("unknown_column", f"{table.headings[index]} in {table.file}")
    if table.sheet.readable and not (len(table) and hours):
        source.findings.error(
            "missing_value", "needs a row for each season and day, and a column for each hour", file=table.file
        )
        return Timeline()
    # EPM declares t1 to t24 before it reads the study, and GAMS orders labels by their first appearance.
    declared = {f"t{number}": number for number in range(1, 25)}
    epm_hours = sorted(hours, key=lambda hour: declared.get(fold(hour), 25))
    if epm_hours != hours:
        source.findings.warn("reading_hour_order", f"its day starts {', '.join(epm_hours[:3])}")
    hours = epm_hours if source.as_epm else hours
    rows = [table.use(key, table.peek_all(key)) for key in table]
    source.define("hour", hours)
    source.define("season", (row.labels[0] for row in rows))
    days = [
        Day(
            season=source.names["season"][fold(row.labels[0])],
            name=row.labels[1],
            weight_hours=tuple(row.number(hour) or 0.0 for hour in hours),
        )
        for row in rows
    ]
    timeline = Timeline(
        seasons=tuple(source.names["season"].values()),
        hours=tuple(hours),
        days=tuple(days),
        chronological=bool(source.settings["fDispatchMode"]),
    )
    if not days:
        return timeline
    return timeline.replace(step_hours=read_step_hours(source, timeline), day_order=read_day_order(source, timeline))


def read_zones(source: Source) -> None:
    """Give the source each zone's country and place."""
    sheet = source.folder.sheet("zcmap", required=True)
    if sheet.lines:
        zones = {"zone": source.zones_with_demand}
        sheet = replace(sheet, lines=keys_first(sheet.lines, LAYOUTS["zcmap"], lambda cell: bool(_axis(cell)), zones))
    pairs = [index for index, (_, cells) in enumerate(sheet.lines) if sum(map(bool, cells)) >= 2]
    if not pairs:
        if sheet.readable:
            source.findings.error("missing_value", "needs a zone and its country in each row", file=sheet.file)
        return

    def first_cell(index: int) -> str:
        return fold(next(cell for cell in sheet.lines[index][1] if cell))

    header = next((index for index in pairs[:5] if first_cell(index) in KEY_HEADINGS["zone"]), pairs[0])
    lines = without_empty_columns(sheet.lines[header:])
    headings = ["", ""]
    # Headings vary, and may be missing. A first row that has demand is a zone.
    if first_cell(header) not in source.zones_with_demand:
        headings = lines.pop(0)[1]
    country_of = source.country_of
    source.names |= {"zone": {}, "country": {}}
    for number, (zone, country, *more) in lines:
        if not zone:
            source.findings.warn("blank_key", f"{sheet.file}, row {number}")
        elif not country:
            message = f"{tidy(zone)} has no country. Give one, or remove the row"
            source.findings.error("missing_value", message, file=sheet.file, row=number, column=headings[1])
        else:
            source.define("zone", [tidy(zone)])
            source.define("country", [tidy(country)])
            zone, country = source.names["zone"][fold(zone)], source.names["country"][fold(country)]
            if country_of.setdefault(zone, country) != country:
                message = f"{zone} is also in {country_of[zone]}. Keep one row"
                source.findings.error("duplicate", message, file=sheet.file, row=number, column=headings[1])
            _read_place(source, sheet, number, zone, dict(zip(map(_axis, headings[2:]), more, strict=False)))
    if not any(cells[0] for _, cells in lines):
        source.findings.error("missing_value", "lists no zone", file=sheet.file)
    if len(source.places) < len(country_of):
        source.places = places_in_geojson(source) | source.places


def _axis(heading: str) -> str:
    return _AXES.get(letters(heading), "")


def _read_place(source: Source, sheet: Sheet, row: int, zone: str, cells: dict[str, str]) -> None:
    texts = [cells.get(axis, "") for axis in ("latitude", "longitude")]
    latitude, longitude = (sheet.numbers.try_parse(text.removesuffix("°")) for text in texts)
    if latitude is not None and longitude is not None and is_on_earth((latitude, longitude)):
        source.places[zone] = latitude, longitude
    elif any(texts):
        cause = f"latitude {texts[0]!r} and longitude {texts[1]!r} are no place in decimal degrees"
        source.findings.warn("broken_map", f"{zone} in {sheet.file}, row {row} ({cause})")
