"""The sections on one plan, hour by hour."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from gridwright._output.amounts import Unit, unit_for
from gridwright._output.report.parts import (
    IMPORTS_COLOUR,
    PALETTE,
    UNSERVED_COLOUR,
    Chart,
    Section,
    Trace,
    axis,
    heatmap,
    heatmap_layout,
    label,
    rounded,
    rounded_series,
)
from gridwright._output.report.yearly import ALL, Yearly
from gridwright._output.sources import colour_of, plain_name, source_of, stacking_order
from gridwright.dataset import Timeline
from gridwright.result import Result

_MOST_LABELLED_DAYS = 24


def _summed(series: Iterable[Sequence[float]]) -> list[float]:
    return list(map(sum, zip(*series, strict=True)))


def _time_layout(timeline: Timeline, unit: str) -> dict[str, Any]:
    """A label under each day, or with many days under each season."""
    hours, days = len(timeline.hours), timeline.days
    if len(days) <= _MOST_LABELLED_DAYS:
        starts, texts = list(range(len(days))), [f"{label(day.season)}<br>{label(day.name)}" for day in days]
    elif len(timeline.seasons) == 1:
        starts = list(range(0, len(days), len(days) // _MOST_LABELLED_DAYS + 1))
        texts = [f"from {label(days[index].name)}" for index in starts]
    else:
        starts = [index for index, day in enumerate(days) if index == 0 or day.season != days[index - 1].season]
        texts = [label(days[index].season) for index in starts]
    middles = [(start + end) * hours / 2 - 0.5 for start, end in zip(starts, [*starts[1:], len(days)], strict=True)]
    divider = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": "#ffffff", "width": 1.5}}
    ticks = {"tickvals": middles, "ticktext": texts, "tickangle": 0, "showgrid": False, "zeroline": False}
    return {
        "xaxis": ticks | {"range": [-0.5, timeline.slice_count - 0.5]},
        "yaxis": axis(unit) | {"rangemode": "tozero"},
        "leastWidth": 70 + len(texts) * (8 + 8 * max(len(line) for text in texts for line in text.split("<br>"))),
        "shapes": [divider | {"x0": start * hours - 0.5, "x1": start * hours - 0.5} for start in starts[1:]],
        "height": 430,
    }


def dispatch(result: Result, yearly: Yearly) -> Section:
    if not result.balances:
        return Section("Dispatch", "This result has no hourly tables.")
    outputs: dict[Any, list[Any]] = defaultdict(list)
    balances: dict[Any, list[Any]] = defaultdict(list)
    for series in result.dispatch:
        for zone in (ALL, series.zone):
            outputs[zone, series.year].append(series)
    for balance in result.balances:
        for zone in (ALL, balance.zone):
            balances[zone, balance.year].append(balance)
    views, units = {}, {}
    for key in ((area, year) for area in yearly.areas for year in yearly.years):
        views[key], units[key] = _stack(outputs[key], balances[key])
    layout = _time_layout(result.timeline, "")
    chart = Chart(
        "Supply and demand in each hour", views, layout, ("Zone", "Year"), True, (ALL, yearly.years[-1]), units
    )
    is_whole_year = result.timeline.chronological or max(result.timeline.weight_hours) <= 1
    days = (
        "With a mouse, drag across the chart to zoom in."
        if is_whole_year
        else "Each day stands for several of the year."
    )
    return Section(
        "Dispatch", f"Supply above the demand line goes to storage or to other zones, as shown below 0. {days}", [chart]
    )


def _stack(outputs: Sequence[Any], balances: Sequence[Any]) -> tuple[list[Trace], str]:
    """The traces, and their unit."""
    by_source = defaultdict(list)
    for series in outputs:
        by_source[source_of(series.technology, series.fuel)].append(series.output_mw)
    mw = {
        name: _summed(getattr(row, f"{name}_mw") for row in balances)
        for name in ("demand", "charge", "import", "export", "unserved", "surplus")
    }
    net_mw = [received - sent for received, sent in zip(mw["import"], mw["export"], strict=True)]
    layers = [
        (plain_name(source), colour_of(source), _summed(by_source[source]), "supply")
        for source in sorted(by_source, key=stacking_order)
    ]
    layers += [
        ("Net imports", IMPORTS_COLOUR, [max(each, 0) for each in net_mw], "supply"),
        ("Unserved", UNSERVED_COLOUR, mw["unserved"], "supply"),
        ("Charging", "#c8aee3", [-each for each in mw["charge"]], "use"),
        (
            "Net exports" if len(balances) == 1 else "Losses and exports",
            "#9aa3ae",
            [min(each, 0) for each in net_mw],
            "use",
        ),
        ("Surplus", "#e6d68a", [-each for each in mw["surplus"]], "use"),
    ]
    area = {"type": "scatter", "mode": "lines", "line": {"width": 0, "shape": "hvh"}}
    peaks_mw = [max(map(abs, values)) for _, _, values, _ in layers]
    peak_mw = max(*peaks_mw, *mw["demand"])
    unit = unit_for("MW", [peak_mw])
    traces = [
        area
        | {"name": label(name), "y": rounded_series(values, unit, peak_mw), "stackgroup": group, "fillcolor": colour}
        for (name, colour, values, group), largest_mw in zip(layers, peaks_mw, strict=True)
        if largest_mw > 1e-4 * peak_mw
    ]
    line = {"color": "#111", "width": 1.5 if len(net_mw) < 1000 else 0.4, "shape": "hvh"}
    demand = {"type": "scatter", "mode": "lines", "name": "Demand", "line": line}
    return [*traces, demand | {"y": rounded_series(mw["demand"], unit, peak_mw)}], unit.name


def prices(result: Result, yearly: Yearly) -> Section:
    means = {(row.zone, row.year): row.price_usd_per_mwh for row in result.zones}
    if None in means.values():
        return Section("Prices", "This result has no prices. Its warnings say why.")
    unit = Unit("USD/MWh", noise=1e-7)
    table = heatmap(yearly.years, yearly.zones, [[means[z, year] for year in yearly.years] for z in yearly.zones], unit)
    charts = [
        Chart("Mean price, USD per MWh", {(): [table]}, heatmap_layout(len(yearly.zones), len(yearly.years)), wide=True)
    ]
    line = {
        "type": "scatter",
        "mode": "lines",
        "name": "Price",
        "line": {"color": PALETTE[0], "shape": "hvh", "width": 1.5},
    }
    if views := {(row.zone, row.year): [line | {"y": rounded(row.price_usd_per_mwh, unit)}] for row in result.prices}:
        layout = _time_layout(result.timeline, "USD per MWh")
        layout["height"] = 320
        layout["shapes"] = [
            shape | {"line": {"color": "#dde2e8", "width": 1}, "layer": "below"} for shape in layout["shapes"]
        ]
        charts.append(
            Chart("Price in each hour", views, layout, ("Zone", "Year"), True, (yearly.zones[0], yearly.years[-1]))
        )
    note = "The cost of one more MWh, with any investment that it calls for. It is not a tariff."
    note += " Means are weighted by demand."
    doubts = [problem.message for problem in result.warnings if problem.code == "approximate_prices"]
    return Section("Prices", " ".join([note, *doubts]), charts)
