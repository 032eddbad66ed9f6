"""The planner's own constraints, from `rules.csv`."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import TypeVar

from gridwright._study.labels import Speller, fold, letters, tidy
from gridwright._study.layout import RULE_COLUMNS
from gridwright._study.series import Given, row_values
from gridwright._study.source import Source
from gridwright._study.tables import Row, Table
from gridwright.dataset import Dataset, Rule, RuleBase, RulePeriod, RuleQuantity, RuleSense, RuleStatus

Word = TypeVar("Word", bound=StrEnum)

_LISTS = {"countries": "country", "zones": "zone", "technologies": "technology", "fuels": "fuel", "plants": "plant"}
_ENERGY = (RuleQuantity.GENERATION, RuleQuantity.IMPORTS, RuleQuantity.EXPORTS, RuleQuantity.NET_IMPORTS)
_REMARKS = ("note", "notes", "comment", "comments", "description", "source", "unit")
_MWH_PER_GWH = 1000
_PER_MILLION = 1e6


def read_rules(source: Source, dataset: Dataset) -> tuple[Rule, ...]:
    table = source.table("rules")
    for row in table.unkeyed:
        row.error("missing_value", "the rule has no name. Give it one", 0)
    if not len(table) or not _has_sound_columns(source, table):
        return ()
    rules = (_rule(source, table.use(key, table.peek_all(key))) for key in table)
    return tuple(with_absent_names(rule, dataset) for rule in rules if rule)


def with_absent_names(rule: Rule, dataset: Dataset) -> Rule:
    """Mark the names that the folder knows and the dataset lacks, such as a plant that is left out."""
    present = {
        "countries": {country.name for country in dataset.countries},
        "zones": {zone.name for zone in dataset.zones},
        "technologies": {plant.technology for plant in dataset.plants},
        "fuels": {fuel.name for fuel in dataset.fuels},
        "plants": {plant.name for plant in dataset.plants},
    }
    absent = (name for field, names in present.items() for name in getattr(rule, field) if name not in names)
    return rule.replace(absent_names=tuple(dict.fromkeys(absent)))


def _has_sound_columns(source: Source, table: Table) -> bool:
    """A misspelt column would widen the rule to plants that it was not meant for, so it is an error."""
    faults = [("missing_column", "", f"has no column {c}") for c in ("quantity", "sense") if c not in table.columns]
    words = {*RuleStatus, *RulePeriod, *RuleBase, *(name for kind in _LISTS.values() for name in source.names[kind])}
    for index, heading in enumerate(table.headings[1:], 1):
        cells = [cell for key in table if (cell := table.peek(key).cells[index])]
        if not cells or table.is_heading(heading) or letters(heading) in _REMARKS:
            continue
        hint = Speller(RULE_COLUMNS).guess(heading, 0.7)
        selects = any(fold(name) in words for cell in cells for name in re.split(r"[;|]", cell))
        if hint or selects or any(table.sheet.numbers.try_parse(cell) is not None for cell in cells):
            hint = hint or f". These are: {', '.join(RULE_COLUMNS)}, notes and years"
            faults.append(("unknown_name", heading or f"no. {index + 1}", f"is no column of a rule{hint}"))
        else:
            source.findings.warn("unknown_column", f"{heading} in {table.file}")
    for code, column, message in faults:
        table.findings.error(code, message, file=table.file, row=table.header_line, column=column)
    return not faults


def _rule(source: Source, row: Row) -> Rule | None:
    quantity, sense = _word(row, "quantity", RuleQuantity, True), _word(row, "sense", RuleSense, True)
    per, share_of = _word(row, "per", RulePeriod) or RulePeriod.YEAR, _word(row, "share_of", RuleBase)
    status, penalty = _word(row, "status", RuleStatus), row.number("penalty", "penalty_usd_per_unit")
    lists = {column: _names(source, row, column, kind) for column, kind in _LISTS.items()}
    scale = 1.0
    if quantity in _ENERGY and per is not RulePeriod.HOUR and not share_of:
        scale = _MWH_PER_GWH
    elif quantity is RuleQuantity.FUEL and not share_of:
        scale = _PER_MILLION
    given = row_values(row, "any", scale)
    by_year = {} if per is RulePeriod.HORIZON else between_neighbours(given, source.years)
    horizon_value = _one_value(row, given) if per is RulePeriod.HORIZON else None
    if not (quantity and sense):
        return None
    return Rule(
        name=row.labels[0],
        quantity=quantity,
        sense=sense,
        status=status,
        per=per,
        share_of=share_of,
        penalty_usd_per_unit=penalty,
        value_by_year=by_year,
        horizon_value=horizon_value,
    ).replace(**lists)


def _word(row: Row, column: str, choices: type[Word], required: bool = False) -> Word | None:
    text, words = row.text(column), {letters(choice): choice for choice in choices}
    if (word := words.get(letters(text))) is None and (text or required):
        fault = f"has the {column} {text!r}{Speller(choices).guess(text)}" if text else f"has no {column}"
        code = "unknown_name" if text else "missing_value"
        row.error(code, f"{row.labels[0]} {fault}. Write one of: {', '.join(choices)}", column)
    return word


def _names(source: Source, row: Row, column: str, kind: str) -> tuple[str, ...]:
    text, known = row.text(column), source.names[kind]
    names = []
    for given in filter(None, map(tidy, [text] if fold(text) in known else re.split(r"[;|]", text))):
        if name := known.get(fold(given)) or _outside_region(source, kind).get(fold(given)):
            names.append(name)
            continue
        hint = Speller(known.values()).guess(given)
        if other := next((c for c, k in _LISTS.items() if source.spelling(k, given)), None):
            hint += f". It is one of the {other}"
        elif "," in given:
            hint += ". Split a list with ; or |"
        row.error("unknown_name", f"{row.labels[0]} names {given!r}, which is no {kind} of the study{hint}", column)
    return tuple(dict.fromkeys(names))


def _outside_region(source: Source, kind: str) -> Mapping[str, str]:
    """The zones or countries of a larger study, of which zcmap keeps a part."""
    if kind == "zone":
        return source.zones_with_demand
    if kind != "country":
        return {}
    tables = [source.glance(name) for name in ("pFuelPrice", "pPlanningReserveMargin", "pEmissionsCountry")]
    own = {letters(name) for name in (*source.names["country"], *source.names["zone"])}
    return {key[0]: table.peek(key).labels[0] for table in tables for key in table if letters(key[0]) not in own}


def between_neighbours(given: Given, years: Iterable[int], flat_before: bool = False) -> dict[int, float]:
    """A year with no column lies on the line between the columns beside it, if both are filled."""
    columns, values = sorted(given), {}
    for year in years if columns else ():
        at = bisect_left(columns, year)
        if year < columns[0] and not flat_before:
            continue
        after = columns[min(at, len(columns) - 1)]
        before = columns[at - 1] if columns[0] < year < after else after
        low, high = given[before], given[after]
        if low is not None and high is not None:
            values[year] = low if before == after else low + (high - low) * (year - before) / (after - before)
    return values


def _one_value(row: Row, given: Given) -> float | None:
    filled = {year: value for year, value in given.items() if value is not None}
    first = next(iter(filled.values()), None)
    if other := next((year for year, value in filled.items() if value != first), None):
        message = f"{row.labels[0]} is one sum over the horizon, and so takes one value. Leave the other years blank"
        row.error("contradiction", message, str(other))
    return first
