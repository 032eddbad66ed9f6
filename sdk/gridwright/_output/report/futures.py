"""The section on one plan in several futures."""

from gridwright._output.amounts import unit_for
from gridwright._output.futures import future_rows, future_sentences
from gridwright._output.labels import SYSTEM_COSTS
from gridwright._output.report.parts import (
    COST_COLOURS,
    Chart,
    Part,
    Section,
    Table,
    axis,
    bars,
    label,
    palette,
    rounded,
    sideways,
    sideways_layout,
    source_bars,
)
from gridwright._output.sources import source_of
from gridwright._output.totals import PENALTIES, Size, penalties_apart_usd
from gridwright._tables.sums import sum_by
from gridwright.options import Plan
from gridwright.result import Result


def futures(result: Result) -> Section | None:
    if not result.futures:
        return None
    size = Size.of(result)
    parts: list[Part] = [Table("The plan in each future", future_rows(result), wide=True), _costs(result)]
    for title, field, base in (("Unserved energy", "unserved_mwh", "MWh"), ("CO2", "emissions_t", "t")):
        parts += _by_year(result, title, field, base, size)
    if result.hedge and result.hedge.baseline_plan and result.plan:
        parts.append(_both_plans(result, result.plan, result.hedge.baseline_plan))
    note = "One set of investments serves them all. Every other section shows the mean, by probability."
    return Section("Futures", " ".join([note, *future_sentences(result)]), parts)


def _costs(result: Result) -> Chart:
    apart_usd = penalties_apart_usd(result)
    runs = sorted(result.futures, key=lambda each: each.result.npv_usd or 0)
    costs_usd = {
        text: [each.result.costs_usd.get(name, 0.0) for each in runs]
        for name, text in SYSTEM_COSTS.items()
        if not (apart_usd and name == PENALTIES)
    }
    unit = unit_for("USD", map(sum, zip(*costs_usd.values(), strict=True)))
    mean = unit.scaled((result.npv_usd or 0) - apart_usd)
    line = {"type": "line", "x0": mean, "x1": mean, "yref": "paper", "y0": 0, "y1": 1, "line": {"dash": "dot"}}
    traces = sideways(bars(costs_usd, [each.name for each in runs], unit, COST_COLOURS))
    title = f"Net present cost{' before penalties' * bool(apart_usd)}, with the expected cost dotted"
    return Chart(title, {(): traces}, sideways_layout(len(runs), unit.name) | {"shapes": [line]}, wide=True)


def _by_year(result: Result, title: str, field: str, base: str, size: Size) -> list[Chart]:
    years = [row.year for row in result.years]
    totals = {each.name: sum_by(each.result.zones, lambda row: row.year, field) for each in result.futures}
    values = [value for by_year in totals.values() for value in by_year.values()]
    unit, colours = unit_for(base, values, beside=size.whole(base)), palette(totals)
    traces = [
        {"type": "scatter", "mode": "lines+markers", "name": label(name), "line": {"color": colours[name]}}
        | {"x": list(map(str, years)), "y": rounded((by_year[year] for year in years), unit)}
        for name, by_year in totals.items()
    ]
    layout = {"xaxis": {"type": "category"}, "yaxis": axis(f"{unit.name} a year") | {"rangemode": "tozero"}}
    return [Chart(f"{title} in each future", {(): traces}, layout)] * any(size.counts(each, base) for each in values)


def _both_plans(result: Result, hedged: Plan, baseline: Plan) -> Chart:
    sources = {row.plant: source_of(row.technology, row.fuel) for row in result.plants}
    years = [row.year for row in result.years]
    changes_mw = {source: [0.0] * len(years) for source in sources.values()}
    for sign, plan in ((1, hedged), (-1, baseline)):
        for plant in plan.plants:
            for index, mw in enumerate(plant.capacity_mw if plant.plant in sources else ()):
                changes_mw[sources[plant.plant]][index] += sign * mw
    unit = unit_for("MW", (mw for row in changes_mw.values() for mw in row), beside=1e3 * Size.of(result).power_mw)
    layout = {"barmode": "relative", "xaxis": {"type": "category"}, "yaxis": axis(unit.name), "showlegend": True}
    title = "The hedge: capacity in this plan less that in the baseline's"
    return Chart(title, {(): source_bars(changes_mw, years, unit)}, layout, wide=True)
