"""Runs side by side, as figures and as tables of text."""

from collections.abc import Iterable, Mapping
from statistics import fmean, quantiles

from gridwright._output.amounts import Unit, cost_unit, unit_for
from gridwright._output.labels import COST_LABELS
from gridwright._output.text_tables import TextRows, column, money_unit
from gridwright._output.totals import PENALTIES, Size, figures, penalties_apart_usd
from gridwright._tables.sums import sum_by
from gridwright.result import Result

WITHOUT = "baseline~without_"

_SPREADS = {
    "npv_usd": ("Net present cost, {}", "USD"),
    "unserved_mwh": ("Unserved energy, {} over the plan", "MWh"),
    "emissions_t": ("CO2, {} over the plan", "t"),
}


def project_value(with_it: Result, without_it: Result) -> dict[tuple[str, str], float]:
    """In USD of present value, by country and component: the cost without a project less the cost with it."""
    before, after = (
        sum_by(each.costs, lambda row: (row.country, row.component), "present_value_usd")
        for each in (with_it, without_it)
    )
    return {key: after[key] - before[key] for key in sorted(before.keys() | after.keys())}


def comparison_rows(results: Mapping[str, Result], failures: Mapping[str, str]) -> TextRows:
    """Changes are against the first run, unless the one named baseline has failed."""
    runs = list(results.values())
    found = [figures(run) for run in runs]
    size = Size.of(runs[0]) if runs else Size(0, 0, 0)
    costs_usd = [each["npv_usd"] for each in found]
    unit = cost_unit(costs_usd)
    changes = [
        "" if index == 0 or "baseline" in failures else unit.number(usd - costs_usd[0], signed=True)
        for index, usd in enumerate(costs_usd)
    ]
    columns = [
        ["Run", *results],
        ["Status", *(run.status.replace("_", " ") for run in runs)],
        [f"Cost, {unit.name}", *map(unit.number, costs_usd)],
        ["Change", *changes],
    ]
    if any(map(penalties_apart_usd, runs)):
        columns.append(["Of it penalties", *(unit.number(run.costs_usd.get(PENALTIES, 0.0)) for run in runs)])
    for title, name, base in (
        ("Built", "built_mw", "MW"),
        ("New lines", "new_lines_mw", "MW"),
        ("Unserved", "unserved_mwh", "MWh"),
        ("CO2", "emissions_t", "t"),
    ):
        columns.append(column(title, base, [each[name] for each in found], size.whole(base)))
    failed = [(name, status, *[""] * (len(columns) - 2)) for name, status in failures.items()]
    return [*zip(*columns, strict=True), *failed]


def value_table(name: str, with_it: Result, without_it: Result) -> tuple[str, TextRows]:
    """The title and the rows."""
    value_usd = project_value(with_it, without_it)
    countries = sorted({country for country, _ in value_usd})
    unit = money_unit(value_usd.values(), beside=Size.of(with_it).cost_usd)
    least_usd = max(unit.noise, 1e-4 * max(map(abs, value_usd.values()), default=0))
    parts = {label: [value_usd.get((c, key), 0.0) for c in countries] for key, label in COST_LABELS.items()}
    parts = {label: values for label, values in parts.items() if any(abs(usd) > least_usd for usd in values)}
    parts["Total"] = [sum(usd for (owner, _), usd in value_usd.items() if owner == c) for c in countries]
    rows = [(label, *map(unit.number, (*values, sum(values)))) for label, values in parts.items()]
    title = f"The value of {name}: cost without it less cost with it, {unit.name}"
    return title, [("Component", *countries, "All"), *rows]


def spread(samples: Iterable[Result]) -> dict[str, dict[str, float]]:
    """The least, 5th percentile, median, mean, 95th percentile and greatest cost, unserved energy and emissions."""
    found = [figures(result) for result in samples]
    return {name: _statistics([each[name] for each in found]) for name in _SPREADS}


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


def sample_figures(samples: Iterable[Result]) -> dict[str, tuple[Unit, list[float]]]:
    """By title: the unit, and each sample's value."""
    runs = list(samples)
    found, size, titled = [figures(run) for run in runs], Size.of(runs[0]), {}
    for name, (title, base) in _SPREADS.items():
        values = [each[name] for each in found]
        unit = unit_for(base, values, beside=size.whole(base), digits=4)
        titled[title.format(unit.name)] = unit, values
    return titled


def spread_rows(samples: Iterable[Result]) -> TextRows:
    rows = [
        (title, *map(unit.number, _statistics(values).values()))
        for title, (unit, values) in sample_figures(samples).items()
    ]
    return [("", "Least", "5%", "Median", "Mean", "95%", "Greatest"), *rows]
