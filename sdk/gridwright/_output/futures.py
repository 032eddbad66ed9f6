"""One plan in several futures, as figures and as text."""

from collections.abc import Iterator
from typing import Any

from gridwright._output.amounts import amount, cost_unit, percent, total_cost
from gridwright._output.text_tables import TextRows, column, without_empty_columns
from gridwright._output.totals import Size, figures
from gridwright.result import Result


def future_rows(result: Result) -> TextRows:
    records, size = result.table("futures"), Size.of(result)
    mean: dict[str, Any] = {**dict.fromkeys(records[0]), **figures(result), "name": "Expected"}
    for name in ("baseline_plan_usd", "foresight_usd"):
        if all(each[name] is not None for each in records):
            mean[name] = sum(each["probability"] * each[name] for each in records)
    records.append(mean)
    unit = cost_unit(each["npv_usd"] for each in records)

    def costs(title: str, name: str) -> list[str]:
        return [title, *("" if each[name] is None else unit.number(each[name]) for each in records)]

    columns = [
        ["Future", *(each["name"] for each in records)],
        ["Probability", *(percent(each.probability, 3) for each in result.futures), ""],
        costs(f"Cost, {unit.name}", "npv_usd"),
        costs("With the baseline's plan", "baseline_plan_usd"),
        costs("With foresight", "foresight_usd"),
        column("Unserved", "MWh", [each["unserved_mwh"] for each in records], size.energy_mwh),
        column("CO2", "t", [each["emissions_t"] for each in records], size.whole("t")),
    ]
    return without_empty_columns(list(zip(*columns, strict=True)))


def future_sentences(result: Result) -> Iterator[str]:
    """The spread, and what the hedge is worth."""
    ranked, size = sorted(result.futures, key=lambda each: each.result.npv_usd or 0), Size.of(result)
    (low, low_usd), (high, high_usd) = ((each.name, each.result.npv_usd or 0) for each in (ranked[0], ranked[-1]))
    if size.counts(high_usd - low_usd, "USD"):
        yield f"The cost runs from {total_cost(low_usd)} in {low} to {total_cost(high_usd)} in {high}."
    if (hedge := result.hedge) is None:
        return
    averse = hedge.risk_aversion
    if averse and hedge.worst_mean_usd is not None:
        yield (
            f"The worst {percent(averse.worst_share)} of futures cost {total_cost(hedge.worst_mean_usd)} on average. "
            f"With a weight of {percent(averse.weight)} on them, the plan minimises {total_cost(hedge.objective_usd)}."
        )

    def worth(usd: float) -> str:
        return amount(usd, "USD") if size.counts(usd, "USD") else "nothing"

    measure = ", with risk weighed in" if averse and averse.weight else ""
    if hedge.worth_usd is not None:
        yield f"The hedge is worth {worth(hedge.worth_usd)} against the plan made for the baseline alone{measure}."
    elif hedge.baseline_plan and (names := [each.name for each in ranked if each.baseline_plan_usd is None]):
        yield f"The plan made for the baseline alone has no cost to compare in {', '.join(names)}."
    if hedge.foresight_worth_usd is not None:
        yield f"Not knowing which future comes costs {worth(hedge.foresight_worth_usd)}{measure}."
