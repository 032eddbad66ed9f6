"""The sections on several runs."""

from collections.abc import Mapping

from gridwright._batch.compare import WITHOUT, comparison_rows, sample_figures, spread_rows, value_rows
from gridwright._output.labels import SYSTEM_COSTS
from gridwright._output.report.parts import PALETTE, Chart, Section, Table, Trace, bars, rounded, source_bars
from gridwright._output.report.yearly import COST_COLOURS
from gridwright._output.sources import source_of
from gridwright._output.sums import sum_by
from gridwright.result import Result


def _sideways(traces: list[Trace]) -> list[Trace]:
    """Runs have long names."""
    return [trace | {"x": trace["y"], "y": trace["x"], "orientation": "h"} for trace in traces]


def scenarios(results: Mapping[str, Result], failures: Mapping[str, str]) -> Section:
    (first, baseline), *others = results.items()
    parts: list[Chart | Table] = [Table("All runs", comparison_rows(results, {}), 2)]
    if failures:
        parts.append(Table("Runs with no plan", [("Run", "Why"), *failures.items()], 2))
    if others:
        names = [name for name, _ in others]
        costs = {
            text: [run.costs_usd.get(key, 0.0) - baseline.costs_usd.get(key, 0.0) for _, run in others]
            for key, text in SYSTEM_COSTS.items()
        }
        traces = _sideways(bars(costs, names, 1e6, COST_COLOURS))
        net = rounded((sum(values) for values in zip(*costs.values(), strict=True)), 1e6)
        marker = {"color": "#111", "symbol": "diamond", "size": 11, "line": {"color": "#fff", "width": 1}}
        if traces:
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": "Net change",
                    "x": net,
                    "y": traces[0]["y"],
                    "marker": marker,
                }
            )
        mixes = [
            sum_by(run.plants, lambda row: (source_of(row.technology, row.fuel), row.year), "capacity_mw")
            for run in results.values()
        ]
        sources = {source for mix in mixes for source, _ in mix}
        shared = [
            row.year
            for row in baseline.years
            if all(row.year in {each.year for each in run.years} for _, run in others)
        ]
        views = {
            (year,): _sideways(
                source_bars({s: [mix[s, year] - mixes[0][s, year] for mix in mixes[1:]] for s in sources}, names, 1)
            )
            for year in shared
        }
        layout = {
            "barmode": "relative",
            "height": max(300, 130 + 34 * len(names)),
            "hovermode": "y unified",
            "showlegend": True,
        }
        layout["yaxis"] = {"type": "category", "autorange": "reversed", "showgrid": False}
        parts.append(
            Chart(
                "Change in net present cost",
                {(): traces},
                layout | {"xaxis": {"title": {"text": "million USD"}}},
                wide=True,
            )
        )
        if views:
            parts.append(
                Chart(
                    "Change in capacity",
                    views,
                    layout | {"xaxis": {"title": {"text": "MW"}}},
                    ("Year",),
                    True,
                    (shared[-1],),
                )
            )
    for name, run in others:
        if name.startswith(WITHOUT):
            parts.append(
                Table(
                    f"The value of {name.removeprefix(WITHOUT)}: cost without it less cost with it, million USD",
                    value_rows(baseline, run),
                )
            )
    return Section("Scenarios", f"Changes are against {first}, which the other sections describe.", parts)


def monte_carlo(samples: Mapping[str, Result]) -> Section:
    parts: list[Chart | Table] = [Table("The spread", spread_rows(samples.values()))]
    for title, values in sample_figures(samples.values()).items():
        if max(values) - min(values) > 1e-6:
            trace = {"type": "histogram", "x": values, "nbinsx": 16, "name": "Samples", "marker": {"color": PALETTE[0]}}
            layout = {
                "xaxis": {"title": {"text": title}},
                "yaxis": {"title": {"text": "samples"}, "dtick": 1 + len(values) // 25},
                "bargap": 0.06,
                "height": 300,
            }
            parts.append(Chart(title.partition(",")[0], {(): [trace]}, layout))
    return Section("Uncertainty", f"The baseline's investments, operated in {len(samples)} sampled futures.", parts)
