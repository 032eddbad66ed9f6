"""Runs side by side, as figures and as tables of text."""

from collections.abc import Iterable, Mapping
from statistics import fmean, quantiles

from gridwright._output.labels import COST_LABELS
from gridwright._output.sums import over_horizon, sum_by
from gridwright.result import Result

WITHOUT = "baseline~without_"

TextRows = list[tuple[str, ...]]


def project_value(with_it: Result, without_it: Result) -> dict[tuple[str, str], float]:
    """In USD of present value, by country and component: the cost without a project less the cost with it."""
    before, after = (
        sum_by(each.costs, lambda row: (row.country, row.component), "present_value_usd")
        for each in (with_it, without_it)
    )
    return {key: after[key] - before[key] for key in sorted(before.keys() | after.keys())}


def figures(result: Result) -> dict[str, float]:
    """Energy and emissions are summed over all the calendar years of the plan."""
    return {
        "npv_usd": result.npv_usd or 0.0,
        "built_mw": sum(row.built_mw for row in result.plants),
        "new_lines_mw": sum(row.built_mw for row in result.lines),
        "unserved_mwh": over_horizon(result, "unserved_mwh"),
        "emissions_t": over_horizon(result, "emissions_t"),
    }


def comparison_rows(results: Mapping[str, Result], failures: Mapping[str, str]) -> TextRows:
    """Changes are against the run named baseline, or else the first."""
    rows: TextRows = [
        ("Run", "Status", "Cost, million USD", "Change", "Built MW", "New lines MW", "Unserved GWh", "CO2 Mt")
    ]
    base = None if "baseline" in failures else next(iter(results.values()), None)
    for name, result in results.items():
        npv_usd, built_mw, lines_mw, unserved_mwh, emissions_t = figures(result).values()
        change = "" if base is None or result is base else f"{(npv_usd - (base.npv_usd or 0)) / 1e6:+,.3f}"
        amounts = (f"{built_mw:,.0f}", f"{lines_mw:,.0f}", f"{unserved_mwh / 1e3:,.0f}", f"{emissions_t / 1e6:,.1f}")
        rows.append((name, result.status.replace("_", " "), f"{npv_usd / 1e6:,.3f}", change, *amounts))
    return rows + [(name, status, *[""] * 6) for name, status in failures.items()]


def value_rows(with_it: Result, without_it: Result) -> TextRows:
    value_usd = project_value(with_it, without_it)
    countries = sorted({country for country, _ in value_usd})
    by_component = {
        label: [value_usd.get((country, name), 0.0) for country in countries] for name, label in COST_LABELS.items()
    }
    by_component = {label: values for label, values in by_component.items() if max(map(abs, values), default=0) >= 5e4}
    by_component["Total"] = [
        sum(usd for (owner, _), usd in value_usd.items() if owner == country) for country in countries
    ]
    rows = [
        (label, *(f"{round(usd / 1e6, 1) + 0.0:,.1f}" for usd in (*values, sum(values))))
        for label, values in by_component.items()
    ]
    return [("Component", *countries, "All"), *rows]


def spread(samples: Iterable[Result]) -> dict[str, dict[str, float]]:
    """The least, 5th percentile, median, mean, 95th percentile and greatest cost, unserved energy and emissions."""
    found = [figures(result) for result in samples]
    return {name: _statistics([each[name] for each in found]) for name in _SPREAD_UNITS}


def _statistics(values: list[float]) -> dict[str, float]:
    cuts = quantiles(values, n=20, method="inclusive") if len(values) > 1 else values * 19
    return {
        "min": min(values),
        "p5": cuts[0],
        "median": cuts[9],
        "mean": fmean(values),
        "p95": cuts[18],
        "max": max(values),
    }


_SPREAD_UNITS = {
    "npv_usd": ("Net present cost, million USD", 1e6),
    "unserved_mwh": ("Unserved energy, GWh over the plan", 1e3),
    "emissions_t": ("CO2, Mt over the plan", 1e6),
}


def sample_figures(samples: Iterable[Result]) -> dict[str, list[float]]:
    found = [figures(result) for result in samples]
    return {title: [each[name] / unit for each in found] for name, (title, unit) in _SPREAD_UNITS.items()}


def spread_rows(samples: Iterable[Result]) -> TextRows:
    rows = [
        (title, *(f"{value:,.1f}" for value in _statistics(values).values()))
        for title, values in sample_figures(samples).items()
    ]
    return [("", "Least", "5%", "Median", "Mean", "95%", "Greatest"), *rows]
