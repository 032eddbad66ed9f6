"""What sets one plan apart from another, in sentences."""

from collections.abc import Iterator, Mapping

from gridwright._output.amounts import amount, percent, round_money
from gridwright._output.explain.words import listed
from gridwright._output.labels import STATUS_LABELS, SYSTEM_COSTS
from gridwright._output.sources import plain_name, source_of
from gridwright._output.totals import Size
from gridwright._tables.sums import over_horizon, sum_by
from gridwright.result import Result, Status

_MOST_NAMED = 3
_LEAST_SHARE = 1e-3  # Of the whole. Plans that tie in cost differ by about this much.


def what_differs(results: Mapping[str, Result]) -> dict[str, str]:
    """For each run but the first, against the first. The largest change in cost comes first."""
    (_, base), *others = results.items()
    others.sort(key=lambda each: -abs((each[1].npv_usd or 0) - (base.npv_usd or 0)))
    return {name: " ".join(_sentences(base, run)) for name, run in others}


def _sentences(base: Result, run: Result) -> Iterator[str]:
    size = Size.of(base)
    if [row.year for row in base.years] != [row.year for row in run.years]:
        yield "It covers other years, so its totals cannot be compared like for like."
    yield _cost(base, run, size)
    if run.status is not Status.OPTIMAL:
        yield f"({STATUS_LABELS[run.status]}.)"
    before_mw, after_mw = _built_mw(base), _built_mw(run)
    changes_mw = {name: after_mw.get(name, 0) - before_mw.get(name, 0) for name in before_mw | after_mw}
    changes = [f"{_more(mw, 'MW')} {name}" for name, mw in _largest(changes_mw, _LEAST_SHARE * size.power_mw)]
    yield f"Builds {listed(changes)}." if changes else "In all it builds the same mix."
    yield from _projects(base, run, size)
    for label, field, unit in (
        ("Demand", "demand_mwh", "MWh"),
        ("Unserved energy", "unserved_mwh", "MWh"),
        ("CO2", "emissions_t", "t"),
    ):
        before, after = (value * size.counts(value, unit) for value in (over_horizon(r, field) for r in (base, run)))
        if abs(after - before) > 5 * _LEAST_SHARE * abs(before) and size.counts(after - before, unit):
            verb = "rises" if after > before else "falls"
            yield f"{label} over the plan {verb} from {amount(before, unit)} to {amount(after, unit)}."


def _cost(base: Result, run: Result, size: Size) -> str:
    change_usd = (run.npv_usd or 0) - (base.npv_usd or 0)
    if not size.counts(change_usd, "USD"):
        return "Costs the same."
    text = f"Costs {round_money(abs(change_usd))} {'more' if change_usd > 0 else 'less'}"
    if base.npv_usd:
        text += f" ({percent(abs(change_usd / base.npv_usd))})"
    if abs(change_usd) <= max((each.gap or 0) * abs(each.npv_usd or 0) for each in (base, run)):
        return f"{text}, which is within the solver's gap."
    parts_usd = {label: run.costs_usd.get(k, 0) - base.costs_usd.get(k, 0) for k, label in SYSTEM_COSTS.items()}
    label = max(parts_usd, key=lambda label: parts_usd[label] * change_usd)
    return f"{text}, led by {label if label.startswith('CO2') else label[0].lower() + label[1:]}."


def _projects(base: Result, run: Result, size: Size) -> Iterator[str]:
    """The largest plants that only one of the two builds."""
    before, after = (sum_by(each.plants, lambda row: row.plant, "built_mw") for each in (base, run))
    for verb, built_mw, other_mw in (("Adds", after, before), ("Drops", before, after)):
        only_mw = {name: mw for name, mw in built_mw.items() if not size.is_built(other_mw.get(name, 0))}
        if largest := _largest(only_mw, _LEAST_SHARE * size.power_mw):
            left = sum(mw > _LEAST_SHARE * size.power_mw for mw in only_mw.values()) - len(largest)
            yield f"{verb} {listed([name for name, _ in largest] + [f'{left} more'] * bool(left))}."


def _built_mw(result: Result) -> dict[str, float]:
    by_source = sum_by(result.plants, lambda row: plain_name(source_of(row.technology, row.fuel)), "built_mw")
    return {**by_source, "new lines": sum(row.built_mw for row in result.lines)}


def _largest(changes: Mapping[str, float], least: float) -> list[tuple[str, float]]:
    found = [(name, change) for name, change in changes.items() if abs(change) > least]
    return sorted(found, key=lambda each: -abs(each[1]))[:_MOST_NAMED]


def _more(change: float, unit: str) -> str:
    return f"{amount(abs(change), unit)} {'more' if change > 0 else 'less'} of"
