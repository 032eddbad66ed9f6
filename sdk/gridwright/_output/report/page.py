"""Puts the sections into one HTML file."""

import json
from collections.abc import Mapping
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from gridwright._output.labels import STATUS_LABELS
from gridwright._output.report import comparison, hourly
from gridwright._output.report.parts import Chart, Section, Table
from gridwright._output.report.yearly import Yearly
from gridwright._output.sums import over_horizon
from gridwright.result import Result

_HERE = Path(__file__).parent


def render_report(results: Mapping[str, Result], samples: Mapping[str, Result], failures: Mapping[str, str]) -> str:
    from plotly.offline import get_plotlyjs

    result = next(iter(results.values()))
    yearly = Yearly(result)
    sections = [comparison.scenarios(results, failures)] if len(results) > 1 or failures else []
    sections += [comparison.monte_carlo(samples)] if samples else []
    sections += [
        yearly.mix(),
        yearly.costs(),
        yearly.building(),
        hourly.dispatch(result, yearly),
        hourly.prices(result, yearly),
    ]
    sections += [yearly.trade(), yearly.emissions(), yearly.shortfalls(), _warnings(result), yearly.convergence()]
    charts: list[dict[str, Any]] = []
    span = f"{yearly.years[0]} to {yearly.years[-1]}" if len(yearly.years) > 1 else str(yearly.years[0])
    return Template((_HERE / "page.html").read_text(encoding="utf-8")).substitute(
        title=escape(result.name or "Power system plan"),
        subtitle=escape(f"{STATUS_LABELS[result.status]}, {span}"),
        headlines="".join(f"<div><b>{figure}</b><span>{text}</span></div>" for figure, text in _headlines(result)),
        contents="".join(f'<a href="#s{index}">{section.title}</a>' for index, section in enumerate(sections)),
        sections="".join(_section(index, section, charts) for index, section in enumerate(sections)),
        charts=json.dumps(charts, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        script=(_HERE / "page.js").read_text(encoding="utf-8"),
    )


def _headlines(result: Result) -> list[tuple[str, str]]:
    weight = {row.year: row.weight_years * row.discount_factor for row in result.years}
    present_mwh, npv_usd = sum(row.demand_mwh * weight[row.year] for row in result.zones), result.npv_usd or 0.0
    capex_usd = sum(row.capex_usd for row in result.plants) + sum(row.capex_usd for row in result.lines)
    last = result.years[-1].year
    return [
        (_money(npv_usd), "net present cost"),
        (f"${npv_usd / present_mwh:,.1f}" if present_mwh > 0 else "-", "per MWh of demand"),
        (_money(capex_usd), "of new investment"),
        (f"{sum(row.built_mw for row in result.plants):,.0f} MW", f"built by {last}"),
        (f"{sum(row.emissions_t for row in result.zones if row.year == last) / 1e6:,.1f} Mt", f"of CO2 in {last}"),
        (
            f"{over_horizon(result, 'unserved_mwh') / max(over_horizon(result, 'demand_mwh'), 1):.2%}",
            "of demand unserved",
        ),
    ]


def _money(usd: float) -> str:
    return f"${usd / 1e9:,.1f} billion" if abs(usd) >= 1e9 else f"${usd / 1e6:,.1f} million"


def _warnings(result: Result) -> Section:
    if not result.warnings:
        return Section("Warnings", "None.")
    rows = [("Code", "Warning"), *((problem.code, problem.message) for problem in result.warnings)]
    return Section("Warnings", "Read these before relying on the figures.", [Table("", rows, 2)])


def _section(index: int, section: Section, charts: list[dict[str, Any]]) -> str:
    parts = "".join(_table(part) if isinstance(part, Table) else _chart(part, charts) for part in section.parts)
    heading = f"<h2>{section.title}</h2><p>{escape(section.note)}</p>"
    return f'<section id="s{index}">{heading}<div class="parts">{parts}</div></section>'


def _table(table: Table) -> str:
    def cells(tag: str, row: Any) -> str:
        kinds = ("text" if index < table.text_columns else "number" for index in range(len(row)))
        return (
            "<tr>"
            + "".join(f'<{tag} class="{kind}">{escape(cell)}</{tag}>' for kind, cell in zip(kinds, row, strict=True))
            + "</tr>"
        )

    header, *rows = table.rows
    is_wide = len(header) > 5 or table.text_columns == len(header)
    title = f"<h3>{escape(table.title)}</h3>" if table.title else ""
    body = cells("th", header) + "".join(cells("td", row) for row in rows)
    return (
        f'<figure class="{"wide" if is_wide else ""}">{title}<div class="scroll"><table>{body}</table></div></figure>'
    )


def _chart(chart: Chart, charts: list[dict[str, Any]]) -> str:
    options = [list(dict.fromkeys(key[position] for key in chart.views)) for position in range(len(chart.choices))]
    views = {
        ",".join(str(each.index(part)) for each, part in zip(options, key, strict=True)): traces
        for key, traces in chart.views.items()
    }
    charts.append({"views": views, "layout": chart.layout})
    menus = "".join(
        f"<label>{name} <select>"
        + "".join(
            f"<option{' selected' * (option in chart.starts_at)}>{escape(str(option))}</option>" for option in each
        )
        + "</select></label>"
        for name, each in zip(chart.choices, options, strict=True)
    )
    header = f"<header><h3>{escape(chart.title)}</h3>{menus}</header>"
    return f'<figure class="chart{" wide" * chart.wide}">{header}<div class="plot"></div></figure>'
