"""The report's opening: the whole plan in a few figures and sentences, for a reader who goes no further."""

from collections.abc import Iterator, Sequence

from gridwright._checks.ranking import rank_warnings
from gridwright._output.amounts import amount, gap_text, is_telling, number, percent, round_money, unit_for
from gridwright._output.explain import plan
from gridwright._output.explain.words import listed
from gridwright._output.futures import future_sentences
from gridwright._output.report.parts import Headlines, Notes, Part, Section, Table
from gridwright._output.sources import plain_name, source_of
from gridwright._output.text_tables import is_binding, is_missed, penalties_text
from gridwright._output.totals import Size, average_cost_usd_per_mwh, penalties_apart_usd
from gridwright._tables.sums import over_horizon, sum_by
from gridwright.result import Result, Status

_MOST_PERIODS = 5
_MOST_SENTENCES = 3


def in_brief(result: Result, title: str) -> Section:
    size = Size.of(result)
    notes = [
        ("Cost", list(_cost(result))),
        ("Futures", list(future_sentences(result)) if result.futures else []),
        ("What is built", list(_building(result, size))),
        ("Shortages", _shortages(result, size)),
        ("CO2", [_emissions(result, size)]),
        ("What binds", _what_binds(result, size)),
        ("Take care", list(_cautions(result))),
    ]
    parts: list[Part] = [_headlines(result, size), Notes([each for each in notes if each[1]])]
    return Section(title, parts=parts + _timetable(result, size))


def _headlines(result: Result, size: Size) -> Headlines:
    def shown(value: float, unit: str) -> str:
        return amount(value if size.counts(value, unit) else 0, unit)

    last, apart_usd, average = result.years[-1].year, penalties_apart_usd(result), average_cost_usd_per_mwh(result)
    cost = "expected net present cost" if result.futures else "net present cost"
    capex_usd = sum(row.capex_usd for row in result.plants) + sum(row.capex_usd for row in result.lines)
    unserved_mwh, demand_mwh = over_horizon(result, "unserved_mwh"), over_horizon(result, "demand_mwh")
    is_short = size.counts(unserved_mwh, "MWh") and demand_mwh > 0
    figures = [(round_money((result.npv_usd or 0) - apart_usd), cost + ", before penalties" * bool(apart_usd))]
    if apart_usd:
        figures.append((round_money(apart_usd), "of penalties for missed rules"))
    if average is not None:
        figures.append((f"{number(average)} USD/MWh", "average cost" + ", before penalties" * bool(apart_usd)))
    figures += [
        (round_money(capex_usd if size.counts(capex_usd, "USD") else 0), "of new investment"),
        (shown(sum(row.built_mw for row in result.plants), "MW"), f"built by {last}"),
        (percent(unserved_mwh / demand_mwh if is_short else 0), "of demand unserved"),
        (shown(sum(row.emissions_t for row in result.zones if row.year == last), "t"), f"of CO2 in {last}"),
    ]
    return Headlines(figures)


def _first(sentences: Sequence[str], section: str) -> list[str]:
    left = len(sentences) - _MOST_SENTENCES
    return [*sentences[:_MOST_SENTENCES], *[f"{left} more under {section}."] * (left > 0)]


def _cost(result: Result) -> Iterator[str]:
    if text := penalties_text(result):
        yield text
    yield from plan.cost_drivers(result, _MOST_SENTENCES)


def _built_mw(result: Result, size: Size) -> dict[tuple[str, int], float]:
    found = sum_by(result.plants, lambda row: (plain_name(source_of(row.technology, row.fuel)), row.year), "built_mw")
    return {key: mw for key, mw in found.items() if size.is_built(mw)}


def _by_size(built_mw: dict[tuple[str, int], float]) -> dict[str, float]:
    totals = {source: sum(mw for (each, _), mw in built_mw.items() if each == source) for source, _ in built_mw}
    return dict(sorted(totals.items(), key=lambda each: -each[1]))


def _building(result: Result, size: Size) -> Iterator[str]:
    totals_mw = _by_size(_built_mw(result, size))
    if totals_mw:
        parts = [f"{amount(mw, 'MW')} of {source}" for source, mw in list(totals_mw.items())[:_MOST_SENTENCES]]
        others_mw = sum(list(totals_mw.values())[_MOST_SENTENCES:])
        yield listed(parts + [f"{amount(others_mw, 'MW')} of other plants"] * bool(others_mw)) + "."
        top = max(result.plants, key=lambda row: row.built_mw)
        if sum(size.is_built(row.built_mw) for row in result.plants) > 1:
            yield f"The largest step is {top.plant} in {top.zone}: {amount(top.built_mw, 'MW')} by {top.year}."
    else:
        yield "No new plant."
    if lines := [row for row in result.lines if size.is_built(row.built_mw)]:
        line = max(lines, key=lambda row: row.built_mw)
        largest = f", led by {amount(line.built_mw, 'MW')}" * (len(lines) > 1)
        yield (
            f"{amount(sum(row.built_mw for row in lines), 'MW')} of new lines{largest} "
            f"between {line.from_zone} and {line.to_zone} by {line.year}."
        )


def _timetable(result: Result, size: Size) -> list[Part]:
    """Model years are joined into a few periods."""
    built_mw, years = _built_mw(result, size), [row.year for row in result.years]
    sources = list(_by_size(built_mw))
    lines = [row for row in result.lines if size.is_built(row.built_mw)]
    if lines_mw := sum_by(lines, lambda row: ("New lines", row.year), "built_mw"):
        sources.append("New lines")
    if len(years) < 2 or not sources:
        return []
    span = -(-(years[-1] - years[0]) // _MOST_PERIODS) if len(years) > _MOST_PERIODS else 1
    periods: dict[int, list[int]] = {}
    for year in years:
        periods.setdefault(min((years[-1] - year) // span, _MOST_PERIODS - 1) if span > 1 else year, []).append(year)
    all_mw = built_mw | lines_mw
    cells = {source: [sum(all_mw.get((source, y), 0) for y in each) for each in periods.values()] for source in sources}
    unit = unit_for("MW", map(sum, cells.values()))
    rows = [(source, *(unit.number(mw) if mw else "" for mw in (*row, sum(row)))) for source, row in cells.items()]
    ends = [each[-1] for each in periods.values()]
    starts = [years[0], *(end + 1 for end in ends[:-1])]
    header = ("", *(f"{a} to {b}" if a < b else str(b) for a, b in zip(starts, ends, strict=True)), "In all")
    return [Table(f"What is added and when, {unit.name}", [header, *rows], wide=True)]


def _shortages(result: Result, size: Size) -> list[str]:
    """Their causes take a paragraph each, and are left to the section on shortfalls."""
    if rows := [row.replace(cause="") for row in plan.shortage_rows(result)]:
        is_met = not size.counts(over_horizon(result, "unserved_mwh"), "MWh") and all(r.kind != "energy" for r in rows)
        return ["All demand is met."] * is_met + _first(plan.shortages(result, rows), "Shortfalls")
    # A result that lists no shortages may still pay for missing reserves.
    short = [name for name, usd in result.costs_usd.items() if name.startswith("unmet_") and size.counts(usd, "USD")]
    return ["All demand is met" + (", but some reserve is missing: see Shortfalls." if short else ".")]


def _emissions(result: Result, size: Size) -> str:
    by_year = sum_by(result.zones, lambda row: row.year, "emissions_t")
    by_year.update({year: 0 for year, t in by_year.items() if not size.counts(t, "t")})
    first, last = result.years[0].year, result.years[-1].year
    if not any(by_year.values()):
        return "The plan emits none."
    if first == last:
        return f"{amount(by_year[last], 't')} in {last}."
    return (
        f"From {amount(by_year[first], 't')} in {first} to {amount(by_year[last], 't')} in {last}, "
        f"and {amount(over_horizon(result, 'emissions_t'), 't')} over the whole plan."
    )


def _what_binds(result: Result, size: Size) -> list[str]:
    if plan.has_prices(result):
        return plan.what_binds(result, _MOST_SENTENCES) or ["No yearly limit or rule raises the cost."]
    names = list(dict.fromkeys(row.rule for row in result.rules if is_missed(row, size) or is_binding(row)))
    at_limit = _first([f"The rule '{name}' is at or past its limit." for name in names], "Rules")
    return [*at_limit, "This result has no shadow prices to say what each limit costs."]


def _cautions(result: Result) -> Iterator[str]:
    if result.status is not Status.OPTIMAL:
        room = f"A plan up to {gap_text(result.gap)} cheaper may exist." if is_telling(result.gap) else ""
        yield f"This plan is not proven to be the cheapest. {room}".rstrip()
    if grave := rank_warnings(result.warnings)[0]:
        yield grave[0].message
        if len(grave) > 1:
            yield f"{len(grave) - 1} more under Warnings may bear on these figures."
