"""Puts the sections into one HTML file."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from html import escape
from itertools import groupby
from pathlib import Path
from string import Template
from typing import Any

from gridwright._output.labels import status_label
from gridwright._output.report import comparison, economics, hourly, solve
from gridwright._output.report.futures import futures
from gridwright._output.report.map.drawing import network_map
from gridwright._output.report.opening import in_brief
from gridwright._output.report.parts import Chart, Drawing, Headlines, Notes, Part, Section, Table
from gridwright._output.report.yearly import Yearly
from gridwright._output.text_tables import TextRows
from gridwright.result import Result

Proof = tuple[str, TextRows]  # How a fixed plan fares: a sentence, and a table by zone.

_HERE = Path(__file__).parent
_MOST_ROWS_UNSCROLLED = 16


def render_report(
    results: Mapping[str, Result],
    samples: Mapping[str, Result],
    failures: Mapping[str, str],
    proof: Proof | None = None,
) -> str:
    from plotly.offline import get_plotlyjs

    first, result = next(iter(results.items()))
    is_comparison = len(results) > 1 or bool(failures)
    sections = [comparison.scenarios(results, failures)] if is_comparison else []
    sections.append(in_brief(result, f"In brief: {first}" if is_comparison else "In brief"))
    sections += [Section("Proof of the plan", proof[0], [Table("Shortage by zone", proof[1])])] if proof else []
    sections += [comparison.monte_carlo(samples)] if samples else []
    sections += filter(None, _plan_sections(result))
    years = [row.year for row in result.years]
    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
    charts: list[dict[str, Any]] = []
    return Template((_HERE / "page.html").read_text(encoding="utf-8")).substitute(
        title=escape(result.name or "Power system plan"),
        subtitle=f"{len(results) + len(failures)} runs, {span}" if is_comparison else f"{status_label(result)}, {span}",
        opening=_section(0, sections[0], charts),
        contents="".join(f'<a href="#s{i}">{escape(each.title)}</a>' for i, each in enumerate(sections) if i),
        sections="".join(_section(index, section, charts) for index, section in enumerate(sections) if index),
        charts=json.dumps(charts, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        style=(_HERE / "page.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
        script=(_HERE / "page.js").read_text(encoding="utf-8"),
    )


def _plan_sections(result: Result) -> list[Section | None]:
    yearly = Yearly(result)
    return [
        futures(result),
        network_map(result),
        yearly.mix(),
        yearly.building(),
        yearly.costs(),
        economics.rules(result),
        economics.shadow_prices(result),
        economics.not_built(result),
        economics.plant_economics(result),
        hourly.dispatch(result, yearly),
        hourly.prices(result, yearly),
        yearly.trade(),
        yearly.emissions(),
        yearly.shortfalls(),
        solve.warnings(result),
        solve.convergence(result),
    ]


def _section(index: int, section: Section, charts: list[dict[str, Any]]) -> str:
    parts = "".join(_part(part, charts) for part in _in_rows(section.parts))
    heading = f"<h2>{escape(section.title)}</h2><p>{escape(section.note)}</p>"
    return f'<section id="s{index}">{heading}<div class="parts">{parts}</div></section>'


def _in_rows(parts: Sequence[Part]) -> Iterator[Part]:
    """Narrow parts stand in pairs, and one that has no partner takes the whole row."""
    for is_narrow, run in groupby(parts, _is_narrow):
        *others, last = run
        yield from others
        yield (
            replace(last, wide=True) if is_narrow and len(others) % 2 == 0 and isinstance(last, Chart | Table) else last
        )


def _is_narrow(part: Part) -> bool:
    if isinstance(part, Table):
        return not part.wide and len(part.rows[0]) <= 5 and part.prose is None
    return isinstance(part, Chart) and not part.wide


def _part(part: Part, charts: list[dict[str, Any]]) -> str:
    match part:
        case Chart():
            return _chart(part, charts)
        case Table():
            return _table(part)
        case Drawing():
            return _drawing(part)
        case Headlines():
            cards = (f"<div><b>{escape(figure)}</b><span>{escape(text)}</span></div>" for figure, text in part.figures)
            return f'<div class="headlines wide">{"".join(cards)}</div>'
        case Notes():
            entries = (
                f"<dt>{escape(topic)}</dt>" * bool(topic) + f"<dd>{_each('p', sentences)}</dd>"
                for topic, sentences in part.entries
            )
            return f'<figure class="wide"><dl>{"".join(entries)}</dl></figure>'


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text, quote=False)}</{tag}>" for text in texts)


def _table(table: Table) -> str:
    header, *rows = table.rows
    is_wide = not _is_narrow(table)
    is_long = len(rows) > _MOST_ROWS_UNSCROLLED
    search = f'<input type="search" placeholder="Find in {len(rows):,} rows" aria-label="Find">' * is_long
    body = f"<thead><tr>{_each('th', header)}</tr></thead><tbody>"
    body += "".join(f"<tr>{_each('td', row)}</tr>" for row in rows) + "</tbody>"
    kind = f"text-{table.text_columns}" + f" prose prose-{table.prose}" * (table.prose is not None)
    return (
        f'<figure class="{"wide" * is_wide}"><header><h3>{escape(table.title)}</h3>{search}</header>'
        f'<div class="scroll{" long" * is_long}"><table class="{kind}">{body}</table></div></figure>'
    )


def _menu(name: str, options: Sequence[object], starts_at: Sequence[object]) -> str:
    items = "".join(f"<option{' selected' * (each in starts_at)}>{escape(str(each))}</option>" for each in options)
    return f"<label{' hidden' * (len(options) < 2)}>{name} <select>{items}</select></label>"


def _drawing(drawing: Drawing) -> str:
    options = list(drawing.views)
    views = "".join(
        f'<div class="view"{" hidden" * (each != options[-1])}>{drawing.views[each]}</div>' for each in options
    )
    header = f"<header><h3>{escape(drawing.title)}</h3>{_menu(drawing.choice, options, options[-1:])}</header>"
    return f'<figure class="drawing wide">{header}{views}{drawing.legend}</figure>'


def _chart(chart: Chart, charts: list[dict[str, Any]]) -> str:
    options = [list(dict.fromkeys(key[position] for key in chart.views)) for position in range(len(chart.choices))]

    def by_position(views: Mapping[tuple[Any, ...], Any]) -> dict[str, Any]:
        return {
            ",".join(str(each.index(part)) for each, part in zip(options, key, strict=True)): view
            for key, view in views.items()
        }

    charts.append({"views": by_position(chart.views), "yTitles": by_position(chart.y_titles), "layout": chart.layout})
    menus = "".join(_menu(name, each, chart.starts_at) for name, each in zip(chart.choices, options, strict=True))
    header = f"<header><h3>{escape(chart.title)}</h3>{menus}</header>"
    body = '<div class="scroll"><div class="plot"></div></div>'
    return f'<figure class="chart{" wide" * chart.wide}">{header}{body}</figure>'
