"""The sections on several runs."""

from collections.abc import Mapping

from gridwright._output.amounts import unit_for
from gridwright._output.comparison import WITHOUT, comparison_rows, sample_figures, spread_rows, value_table
from gridwright._output.differences import what_differs
from gridwright._output.labels import SYSTEM_COSTS
from gridwright._output.report.parts import (
    COST_COLOURS,
    PALETTE,
    Chart,
    Notes,
    Part,
    Section,
    Table,
    axis,
    bars,
    rounded,
    sideways,
    sideways_layout,
    source_bars,
)
from gridwright._output.sources import source_of
from gridwright._output.totals import PENALTIES, Size
from gridwright._tables.sums import sum_by
from gridwright.result import Result

_MOST_DESCRIBED = 12


def scenarios(results: Mapping[str, Result], failures: Mapping[str, str]) -> Section:
    (first, baseline), *others = results.items()
    described = [(name, [text]) for name, text in what_differs(results).items()]
    parts: list[Part] = [Notes(described[:_MOST_DESCRIBED])] * bool(others)
    if failures:
        parts.append(Table("Runs with no plan", [("Run", "Why"), *failures.items()], 2, prose=1))
    parts.append(Table("All runs", comparison_rows(results, {}), 2))
    if others:
        parts += [*_cost_changes(baseline, dict(others)), *_capacity_changes(baseline, dict(others))]
    parts += [
        Table(*value_table(name.removeprefix(WITHOUT), baseline, run))
        for name, run in others
        if name.startswith(WITHOUT)
    ]
    note = f"Changes are against {first}, which the other sections describe."
    if len(others) > _MOST_DESCRIBED:
        note += f" The {_MOST_DESCRIBED} runs that change the cost most are put in words."
    return Section("What differs", note, parts)


def _cost_changes(baseline: Result, others: Mapping[str, Result]) -> list[Chart]:
    changes_usd = {
        text: [run.costs_usd.get(key, 0.0) - baseline.costs_usd.get(key, 0.0) for run in others.values()]
        for key, text in SYSTEM_COSTS.items()
    }
    groups, penalties = {"Change in net present cost": changes_usd}, SYSTEM_COSTS[PENALTIES]
    largest_usd = {text: max(map(abs, values)) for text, values in changes_usd.items()}
    if largest_usd[penalties] > 0.8 * sum(largest_usd.values()):
        apart_usd = {penalties: changes_usd.pop(penalties)}
        groups = {"Change in net present cost, before penalties": changes_usd, "Change in penalties": apart_usd}
    charts = []
    for title, costs_usd in groups.items():
        values_usd = [usd for values in costs_usd.values() for usd in values]
        unit = unit_for("USD", values_usd, beside=100 * Size.of(baseline).cost_usd)
        traces = sideways(bars(costs_usd, list(others), unit, COST_COLOURS))
        if len(traces) > 1:
            net = rounded(map(sum, zip(*costs_usd.values(), strict=True)), unit)
            marker = {"color": "#111", "symbol": "diamond", "size": 11, "line": {"color": "#fff", "width": 1}}
            dots = {"type": "scatter", "mode": "markers", "name": "Net change", "marker": marker}
            traces.append(dots | {"x": net, "y": traces[0]["y"]})
        charts.append(Chart(title, {(): traces}, sideways_layout(len(others), unit.name), wide=True))
    return charts


def _capacity_changes(baseline: Result, others: Mapping[str, Result]) -> list[Chart]:
    runs = [baseline, *others.values()]
    years = sorted(set.intersection(*({row.year for row in run.years} for run in runs)))
    before, *mixes = (
        sum_by(run.plants, lambda row: (source_of(row.technology, row.fuel), row.year), "capacity_mw") for run in runs
    )
    sources = {source for mix in (before, *mixes) for source, _ in mix}
    changes_mw = {year: {s: [mix[s, year] - before[s, year] for mix in mixes] for s in sources} for year in years}
    values_mw = [mw for by_source in changes_mw.values() for row in by_source.values() for mw in row]
    unit = unit_for("MW", values_mw, beside=1e3 * Size.of(baseline).power_mw)
    views = {(year,): sideways(source_bars(changes_mw[year], list(others), unit)) for year in years}
    layout = sideways_layout(len(others), unit.name)
    return [Chart("Change in capacity", views, layout, ("Year",), True, tuple(years[-1:]))] * bool(years)


def monte_carlo(samples: Mapping[str, Result]) -> Section:
    parts: list[Part] = [Table("The spread", spread_rows(samples.values()))]
    for title, (unit, values) in sample_figures(samples.values()).items():
        if max(values) - min(values) > max(unit.noise, 1e-7 * abs(max(values))):
            trace = {"type": "histogram", "nbinsx": 16, "name": "Samples", "marker": {"color": PALETTE[0]}}
            layout = {
                "xaxis": axis(title),
                "yaxis": axis("samples") | {"dtick": 1 + len(values) // 25},
                "bargap": 0.06,
                "height": 300,
            }
            parts.append(Chart(title.partition(",")[0], {(): [trace | {"x": list(map(unit.scaled, values))}]}, layout))
    return Section("Uncertainty", f"The baseline's investments, operated in {len(samples)} sampled futures.", parts)
