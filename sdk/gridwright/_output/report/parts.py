"""What a report is made of. Text goes in as it is, and is escaped here or by the page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from gridwright._output.sources import colour_of, plain_name, stacking_order

Trace = dict[str, Any]

PALETTE = (
    "#2f6db0", "#e8823a", "#3f9b6b", "#c2484d", "#8e5bc4", "#c9a227", "#3aa7b8", "#8a6a4f", "#d878ac", "#6f7b87",
    "#9fc2e6", "#f3bd8f", "#a2d2b0", "#e7a3a5", "#c8aee3", "#e6d68a", "#1f3f66", "#8f4a17", "#1f5a3b", "#c3c9d1",
)  # fmt: skip


@dataclass(frozen=True)
class Chart:
    """`views` has the traces for each combination of the `choices`."""

    title: str
    views: Mapping[tuple[Any, ...], list[Trace]]
    layout: dict[str, Any]
    choices: tuple[str, ...] = ()
    wide: bool = False
    starts_at: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Table:
    title: str
    rows: Sequence[Sequence[str]]  # The first is the header.
    text_columns: int = 1


@dataclass(frozen=True)
class Section:
    title: str
    note: str = ""
    parts: Sequence[Chart | Table] = field(default_factory=list)


def label(text: object) -> str:
    """Plotly reads tags and links in its text."""
    return escape(str(text), quote=False)


def rounded(values: Iterable[float | None], unit: float = 1) -> list[float | None]:
    """Five digits are all that a chart can show, and keep the file small."""
    found = (None if value is None else float(f"{value / unit:.5g}") for value in values)
    return [value if value is None or not (value.is_integer() or abs(value) < 1e-6) else int(value) for value in found]


def bars(
    series: Mapping[str, Sequence[float]], x: Sequence[Any], unit: float, colours: Mapping[str, str]
) -> list[Trace]:
    return [
        {
            "type": "bar",
            "name": label(name),
            "x": list(map(label, x)),
            "y": rounded(values, unit),
            "marker": {"color": colours[name]},
        }
        for name, values in series.items()
        if any(abs(value) > 1e-4 * unit for value in values)
    ]


def source_bars(series: Mapping[str, Sequence[float]], x: Sequence[Any], unit: float) -> list[Trace]:
    sources = sorted(series, key=stacking_order)
    return bars({plain_name(s): series[s] for s in sources}, x, unit, {plain_name(s): colour_of(s) for s in sources})


def palette(names: Iterable[str]) -> dict[str, str]:
    return {name: PALETTE[index % len(PALETTE)] for index, name in enumerate(names)}


def stacked(unit: str, **more: Any) -> dict[str, Any]:
    return {
        "barmode": "relative",
        "xaxis": {"type": "category"},
        "yaxis": {"title": {"text": unit}},
        "showlegend": True,
        **more,
    }


def heatmap(x: Sequence[Any], y: Sequence[Any], z: Sequence[Sequence[float | None]], unit: str) -> Trace:
    """Labelled cells. The scale ends below any extreme, which would wash out the rest."""
    values = sorted(value for row in z for value in row if value is not None) or [0]
    return {
        "type": "heatmap",
        "x": list(map(label, x)),
        "y": list(map(label, y)),
        "z": [rounded(row) for row in z],
        "text": [["" if value is None else f"{value:,.0f}" for value in row] for row in z],
        "texttemplate": "%{text}",
        "zmin": min(values[0], 0),
        "zmax": max(min(values[-1], 3 * values[len(values) * 3 // 4]), 1e-6),
        "colorscale": [[0, "#f1f6fb"], [1, "#2f6db0"]],
        "showscale": False,
        "hoverongaps": False,
        "xgap": 2,
        "ygap": 2,
        "hovertemplate": "%{y}, %{x}: %{z:,.1f} " + unit + "<extra></extra>",
    }


def heatmap_layout(rows: int, x_title: str = "", y_title: str = "") -> dict[str, Any]:
    axis = {"type": "category", "showgrid": False}
    return {
        "height": max(260, 130 + 26 * rows),
        "hovermode": "closest",
        "xaxis": axis | {"title": {"text": x_title}, "side": "top"},
        "yaxis": axis | {"title": {"text": y_title, "standoff": 16}, "autorange": "reversed"},
    }
