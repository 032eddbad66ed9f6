"""Finds a table's key columns by their headings, where the headings are known."""

from collections.abc import Callable, Collection, Mapping

from gridwright._study.labels import fold, letters
from gridwright._study.layout import Layout
from gridwright._study.sheets import Line, without_empty_columns

TITLE_ROWS = 12

_ZONE = ("z", "zone", "zones", "internalzone")
_COUNTRY = ("c", "country", "countries")
KEY_HEADINGS = {
    "plant": ("g", "gen", "plant", "plants", "generator", "plantname", "name"),
    "zone": _ZONE,
    "country": _COUNTRY,
    "technology": ("tech", "technology", "technologies", "type"),
    "fuel": ("f", "fuel", "fuels", "fuel1"),
    "season": ("q", "m", "season", "seasons", "quarter", "month"),
    "day": ("d", "d1", "day", "days", "daytype"),
    "hour": ("t", "hour", "step"),
    "year": ("y", "year", "years"),
    "type": ("type", "pe"),
    "part": ("part", "attribute"),
    "direction": ("importexport", "direction"),
    "external zone": ("zext", "externalzone"),
    "day of the year": ("dayofyear",),
    "rule": ("rule", "name"),
}


def _headings_of_keys(layout: Layout) -> list[tuple[str, ...]]:
    known = [KEY_HEADINGS[kind] for kind in layout.keys]
    if layout.keys[:2] == ("zone", "zone"):
        # Losses are listed under their receiver, so From and To say nothing sure there.
        known[:2] = [(), ()] if layout.name == "pLossFactorInternal" else [("from", "fromzone"), ("to", "tozone")]
    elif layout.keys[:1] == ("country",):
        known[0] += _ZONE  # EPM's own files head their countries so.
    return known


def keys_first(
    lines: list[Line], layout: Layout, is_value: Callable[[str], bool], names: Mapping[str, Collection[str]]
) -> list[Line]:
    """The lines with the key columns first and in order. `names` holds the study's own, folded, for each kind of key.

    EPM counts by position, so some of its files have wrong headings. The cells therefore have the last word.
    """
    known = _headings_of_keys(layout)
    any_key = {heading for headings in known for heading in headings}
    counts = [sum(letters(c) in any_key or is_value(c) for c in cells if c) for _, cells in lines[:TITLE_ROWS]]
    start = next(index for index, count in enumerate(counts) if count >= max(counts) / 2)
    filled = [sum(map(bool, cells)) for _, cells in lines[: start + 1]]
    # Only a title may stand above a header. Otherwise that row is data, such as that of a zone named C.
    if not any(letters(cell) in any_key for cell in lines[start][1]) or max(filled[:-1], default=0) >= filled[-1]:
        return lines
    widths = [len(cells) for _, cells in lines[start:]]
    trimmed = without_empty_columns(lines[start:])
    headings, usual = trimmed[0][1], list(range(len(known)))
    order = _key_positions(headings, known, is_value)
    if order is None or order == usual:
        return lines

    def fit(positions: list[int]) -> int:
        pairs = [(at, names[kind]) for at, kind in zip(positions, layout.keys, strict=True) if kind in names]
        return sum(fold(cells[at]) in own for _, cells in trimmed[1:] for at, own in pairs)

    misplaced = any(is_value(headings[at]) or letters(headings[at]) in any_key for at in usual if order[at] != at)
    if fit(order) + (misplaced or layout.keys == ("year",)) <= fit(usual):
        return lines
    order += [at for at in range(len(headings)) if at not in order]
    lost = max(widths) - len(headings)
    # A row keeps its length, which shows where a stray separator has shifted its cells.
    return [
        (number, [cells[at] for at in order][: max(width - lost, max(order[: len(known)]) + 1)])
        for width, (number, cells) in zip(widths, trimmed, strict=True)
    ]


def _key_positions(
    headings: list[str], known: list[tuple[str, ...]], is_value: Callable[[str], bool]
) -> list[int] | None:
    """Keys whose heading is unknown take the first columns that are left."""
    free = [at for at, heading in enumerate(headings) if not (heading and is_value(heading))]
    found: list[int | None] = []
    for choices in known:
        found.append(next((at for at in free if letters(headings[at]) in choices), None))
        free = [at for at in free if at != found[-1]]
    if found.count(None) > len(free):
        return None
    return [free.pop(0) if at is None else at for at in found]
