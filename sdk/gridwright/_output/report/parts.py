"""What a report is made of. Text goes in as it is, and is escaped here or by the page."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from gridwright._output.amounts import Unit, number
from gridwright._output.labels import COST_LABELS
from gridwright._output.sources import colour_of, plain_name, stacking_order

Trace = dict[str, Any]

PALETTE = (
    "#2f6db0", "#e8823a", "#3f9b6b", "#c2484d", "#8e5bc4", "#c9a227", "#3aa7b8", "#8a6a4f", "#d878ac", "#6f7b87",
    "#9fc2e6", "#f3bd8f", "#a2d2b0", "#e7a3a5", "#c8aee3", "#e6d68a", "#1f3f66", "#8f4a17", "#1f5a3b", "#c3c9d1",
)  # fmt: skip
UNSERVED_COLOUR, IMPORTS_COLOUR = "#d62728", "#aeb6c0"
_USUAL_COST_COLOURS = {
    "unserved_energy": UNSERVED_COLOUR,
    "fuel": "#8a6a4f",
    "external_imports": "#9aa3ae",
    "internal_imports": "#c3c9d1",
    "internal_exports": "#4c5661",
    "trade_shared_benefits": "#7fd1c7",
    "unmet_country_spinning_reserve": "#f0a8c8",
    "rule_penalties": "#7a1f4d",
}
COST_COLOURS = {
    text: _USUAL_COST_COLOURS.get(name, PALETTE[index % len(PALETTE)])
    for index, (name, text) in enumerate(COST_LABELS.items())
}


@dataclass(frozen=True)
class Chart:
    """`views` has the traces for each combination of the `choices`, and `y_titles` their units if those differ."""

    title: str
    views: Mapping[tuple[Any, ...], list[Trace]]
    layout: dict[str, Any]
    choices: tuple[str, ...] = ()
    wide: bool = False
    starts_at: tuple[Any, ...] = ()
    y_titles: Mapping[tuple[Any, ...], str] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    title: str
    rows: Sequence[Sequence[str]]  # The first is the header.
    text_columns: int = 1
    wide: bool = False
    prose: int | None = None  # The column that holds sentences.


@dataclass(frozen=True)
class Headlines:
    figures: Sequence[tuple[str, str]]  # Each with what it is.


@dataclass(frozen=True)
class Notes:
    entries: Sequence[tuple[str, Sequence[str]]]  # Sentences by topic.


@dataclass(frozen=True)
class Drawing:
    """Unlike all else, `views` and `legend` are markup. The last view shows first."""

    title: str
    views: Mapping[Any, str]
    choice: str
    legend: str


Part = Chart | Table | Headlines | Notes | Drawing


@dataclass(frozen=True)
class Section:
    title: str
    note: str = ""
    parts: Sequence[Part] = field(default_factory=list)


def label(text: object) -> str:
    """Plotly reads tags and links in its text."""
    return escape(str(text), quote=False)


def rounded(values: Iterable[float | None], unit: Unit) -> list[float | None]:
    """Five digits are all that a chart can show, and keep the file small."""
    found = (None if value is None else float(f"{unit.scaled(value):.5g}") for value in values)
    return [int(value) if value is not None and value.is_integer() else value for value in found]


def rounded_series(values: Sequence[float], unit: Unit, largest: float) -> list[float]:
    """For the long series of one chart, in which `largest` has four digits. Whole numbers are the shortest."""
    steps = 10 ** max(0, 3 - math.floor(math.log10(largest / unit.size))) if largest > 0 else 1
    counts = [round(value * steps / unit.size) for value in values]
    return [count / steps if count % steps else count // steps for count in counts]


def bars(
    series: Mapping[str, Sequence[float]], x: Sequence[Any], unit: Unit, colours: Mapping[str, str]
) -> list[Trace]:
    least = max(unit.noise, 1e-6 * max((abs(value) for values in series.values() for value in values), default=0))
    return [
        {
            "type": "bar",
            "name": label(name),
            "x": list(map(label, x)),
            "y": rounded(values, unit),
            "marker": {"color": colours[name]},
        }
        for name, values in series.items()
        if any(abs(value) > least for value in values)
    ]


def source_bars(series: Mapping[str, Sequence[float]], x: Sequence[Any], unit: Unit) -> list[Trace]:
    sources = sorted(series, key=stacking_order)
    return bars({plain_name(s): series[s] for s in sources}, x, unit, {plain_name(s): colour_of(s) for s in sources})


def palette(names: Iterable[str]) -> dict[str, str]:
    return {name: PALETTE[index % len(PALETTE)] for index, name in enumerate(names)}


def axis(title: str) -> dict[str, Any]:
    """For amounts. Hovering gives significant digits, and so suits any size."""
    return {"title": {"text": label(title), "standoff": 10}, "hoverformat": ",.5~r"}


def stacked(unit: str) -> dict[str, Any]:
    return {"barmode": "relative", "xaxis": {"type": "category"}, "yaxis": axis(unit), "showlegend": True}


def sideways(traces: list[Trace]) -> list[Trace]:
    """For runs and futures, which have long names."""
    return [trace | {"x": trace["y"], "y": trace["x"], "orientation": "h"} for trace in traces]


def sideways_layout(rows: int, unit: str) -> dict[str, Any]:
    return {
        "barmode": "relative",
        "height": max(300, 130 + 34 * rows),
        "hovermode": "y unified",
        "showlegend": True,
        "xaxis": axis(unit),
        "yaxis": {"type": "category", "autorange": "reversed", "showgrid": False, "ticksuffix": " "},
    }


def heatmap(x: Sequence[Any], y: Sequence[Any], z: Sequence[Sequence[float | None]], unit: Unit) -> Trace:
    """Labelled cells. The scale ends below any extreme, which would wash out the rest."""
    values = sorted(unit.scaled(value) for row in z for value in row if value is not None) or [0]
    return {
        "type": "heatmap",
        "x": list(map(label, x)),
        "y": list(map(label, y)),
        "z": [rounded(row, unit) for row in z],
        "text": [["" if value is None else number(unit.scaled(value), 2) for value in row] for row in z],
        "texttemplate": "%{text}",
        "zmin": min(values[0], 0),
        "zmax": max(min(values[-1], 3 * values[len(values) * 3 // 4] or values[-1]), 1e-9),
        "colorscale": [[0, "#f1f6fb"], [1, "#2f6db0"]],
        "showscale": False,
        "hoverongaps": False,
        "xgap": 2,
        "ygap": 2,
        "hovertemplate": "%{y}, %{x}: %{z:,.5~r} " + unit.name + "<extra></extra>",
    }


def heatmap_layout(rows: int, columns: int, heading_height: int = 0) -> dict[str, Any]:
    """On a screen narrower than `leastWidth` it scrolls, as its figures could not be read."""
    names = {"type": "category", "showgrid": False}
    return {
        "height": 80 + heading_height + 26 * rows,
        "leastWidth": 130 + 42 * columns,
        "hovermode": "closest",
        "xaxis": names | {"side": "top"},
        "yaxis": names | {"autorange": "reversed"},
    }
