"""The plan as a whole: what drives its cost, what binds, and what it goes without."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from gridwright._output.amounts import amount, percent
from gridwright._output.explain.words import capitalised, in_years, listed, one_unit, usd
from gridwright.result import Result
from gridwright.rows import ShadowPriceRow, ShortageRow

_COSTS = {
    "investment": "building plants",
    "fixed_om": "fixed O&M",
    "variable_om": "variable O&M",
    "transmission": "new lines",
    "external_imports": "imports from outside",
    "carbon": "the carbon price",
    "startup": "start-ups",
    "rule_penalties": "penalties on missed rules",
}
_SHORTAGES = {
    "energy": "{place} leaves {amount} of demand unserved",
    "planning_reserve": "{place} lacks {amount} of firm capacity",
    "spinning_reserve": "{place} lacks {amount} of spinning reserve",
    "co2": "{place} emits {amount} of CO2 above its cap",
    "rule": "the rule '{place}' is missed by {amount}",
}
_SMALLEST_DRIVER = 0.03  # Of all that is paid.
_SMALLEST_PRICE = 1e-6


def has_prices(result: Result) -> bool:
    """Whether the result holds what comes from the duals. One from an earlier release does not."""
    has_only_shortages = result.shortages and result.zones[0].price_usd_per_mwh is not None
    return bool(result.shadow_prices or result.plant_economics or result.candidates or has_only_shortages)


def present_values(result: Result) -> dict[int | None, float]:
    """What one USD a year adds to the net present cost. A figure with no year is a present value already."""
    return {None: 1.0, **{row.year: row.weight_years * row.discount_factor for row in result.years}}


def cost_drivers(result: Result, most: int = 4) -> list[str]:
    """The largest parts of the net present cost, each with what is behind it."""
    weights = present_values(result)
    paid = {name: cost for name, cost in result.costs_usd.items() if cost > 0 and not _is_internal(name)}
    sentences = []
    for name in sorted(paid, key=paid.__getitem__, reverse=True)[:most]:
        share = paid[name] / sum(paid.values())
        if share < _SMALLEST_DRIVER:
            break
        if name == "fuel":
            parts = [(row.fuel, row.cost_usd * weights[row.year]) for row in result.fuels]
        elif name in ("investment", "fixed_om", "variable_om"):
            parts = [(row.technology, getattr(row, f"{name}_usd") * weights[row.year]) for row in result.plants]
        elif name == "transmission":
            parts = []
        else:
            parts = [(row.zone, row.present_value_usd) for row in result.costs if row.component == name]
        label = capitalised(_COSTS.get(name, name.replace("co2", "CO2").replace("_", " ")))
        sentences.append(f"{label}: {usd(paid[name])}, or {percent(share)} of all costs{_led_by(parts)}.")
    return sentences


def _is_internal(component: str) -> bool:
    return component.startswith("internal_") or component == "trade_shared_benefits"


def _led_by(parts: Iterable[tuple[str, float]]) -> str:
    totals: dict[str, float] = defaultdict(float)
    for name, cost_usd in parts:
        totals[name] += cost_usd
    shares = {name: cost_usd / sum(totals.values()) for name, cost_usd in totals.items() if name and cost_usd > 0}
    largest = [name for name in sorted(shares, key=shares.__getitem__, reverse=True)[:3] if shares[name] >= 0.1]
    if largest and shares[largest[0]] > 0.99:
        return f", {'all' if len(shares) == 1 else 'nearly all'} of it for {largest[0]}"
    return f", led by {listed([f'{name} ({percent(shares[name])})' for name in largest])}" if largest else ""


def what_binds(result: Result, most: int = 5, among: Iterable[ShadowPriceRow] | None = None) -> list[str]:
    """The limits that cost the most, with their prices.

    Prices in different units are ranked by price x limit. A limit of 0 has no size, so it is given that of a
    hundredth of the peak demand, or of the yearly demand if it is no limit on MW.
    """
    weights, binding = present_values(result), defaultdict(list)
    for row in result.shadow_prices if among is None else among:
        if row.price > _SMALLEST_PRICE:
            binding[row.rule, row.place].append(row)
    years = max(len(result.years), 1)
    peak_mw = sum(row.peak_demand_mw for row in result.zones) / years
    demand_mwh = sum(row.demand_mwh for row in result.zones) / years

    def stake_usd(row: ShadowPriceRow) -> float:
        size = abs(row.limit) or (peak_mw if row.unit == "USD/MW" else demand_mwh) / 100
        return row.price * size * weights[row.year]

    ranked = sorted(binding.values(), key=lambda rows: -sum(map(stake_usd, rows)))
    return [_binds(rows) for rows in ranked[:most]]


def _binds(rows: Sequence[ShadowPriceRow]) -> str:
    top = max(rows, key=lambda row: row.price)
    saving = f"{usd(top.price)} {'of net present cost' if top.year is None else 'a year'}"
    if len({usd(row.price) for row in rows}) > 1:
        saving = f"up to {saving}, in {top.year}"
    return (
        f"{capitalised(top.label)} binds {in_years(row.year for row in rows)}. "
        f"Easing it by {one_unit(top.unit)} would save {saving}."
    )


def shortage_rows(result: Result) -> Sequence[ShortageRow]:
    """A result from an earlier release has amounts, and no causes."""
    if result.shortages:
        return result.shortages
    costs_usd = {(row.zone, row.year): row.cost_usd for row in result.costs if row.component == "unserved_energy"}
    return [
        ShortageRow(
            kind="energy",
            place=row.zone,
            year=row.year,
            amount=row.unserved_mwh,
            unit="MWh",
            cost_usd=costs_usd.get((row.zone, row.year), 0),
            cause="",
        )
        for row in result.zones
        if row.unserved_mwh > 1e-6 * max(row.demand_mwh, 1)
    ]


def shortages(result: Result, among: Iterable[ShortageRow] | None = None) -> list[str]:
    """Each shortage with its cause, the dearest first. The years of one place make one entry."""
    weights, found = present_values(result), defaultdict(list)
    for row in shortage_rows(result) if among is None else among:
        found[row.kind, row.place].append(row)
    demand_mwh = {(row.zone, row.year): row.demand_mwh for row in result.zones}
    sentences = []
    for rows in sorted(found.values(), key=lambda rows: -sum(row.cost_usd * weights[row.year] for row in rows)):
        worst = max(rows, key=lambda row: row.amount)
        place = "the system" if worst.place == "system" and worst.kind != "rule" else worst.place
        text = _SHORTAGES[worst.kind].format(place=place, amount=amount(worst.amount, worst.unit))
        if worst.kind == "energy" and (whole_mwh := demand_mwh.get((worst.place, worst.year or 0), 0)) > 0:
            text += f" ({percent(worst.amount / whole_mwh)})"
        text = f"{capitalised(text) if text.startswith('the ') else text} {in_years([worst.year])}"
        if len(rows) > 1:
            text += f", the worst of {len(rows)} such model years"
        sentences.append(f"{text}. {worst.cause}".rstrip())
    return sentences
