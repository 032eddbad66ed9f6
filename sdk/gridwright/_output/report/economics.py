"""The sections on why the plan is as it is: rules, shadow prices, what plants earn, and what is not built."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from gridwright._output.amounts import amount, number, percent, unit_for
from gridwright._output.explain import plan
from gridwright._output.explain.candidates import MARGIN_NOTE, why
from gridwright._output.explain.words import capitalised
from gridwright._output.report.parts import PALETTE, Chart, Notes, Part, Section, Table, Trace, axis, label, rounded
from gridwright._output.text_tables import column, is_missed, money_unit, penalties_text, rule_rows
from gridwright._output.totals import Size
from gridwright.result import Result
from gridwright.rows import CandidateRow, PlantEconomicsRow, RuleRow

_LEAST_PRICE = 1e-6
_INCOMES = {
    "Energy": "energy_income_usd",
    "Reserve": "reserve_income_usd",
    "Capacity": "capacity_income_usd",
    "Rules": "rule_income_usd",
}
_COSTS = {
    "Investment": ("investment_usd",),
    "O&M": ("fixed_om_usd", "variable_om_usd"),
    "Fuel or charging": ("fuel_usd", "charging_usd"),
    "Other costs": ("carbon_usd", "spinning_reserve_usd", "startup_usd", "curtailment_usd"),
}
_REASONS = {
    "too_dear": "Too dear",
    "breaks_even": "Breaks even",
    "own_limit": "Its own limit",
    "system_limit": "A limit on the system",
    "whole_units": "Whole units",
    "not_allowed": "Not allowed",
}


def rules(result: Result) -> Section | None:
    if not result.rules:
        return None
    size, by_rule = Size.of(result), defaultdict(list)
    for row in result.rules:
        by_rule[row.rule].append(row)
    missed = [name for name, rows in by_rule.items() if any(is_missed(row, size) for row in rows)]
    ordered = sorted(by_rule.values(), key=lambda rows: -sum(row.penalty_usd for row in rows))
    note = f"Missed at a penalty: {len(missed)} of {len(by_rule)}." if missed else "Every rule is met."
    if any(row.per in ("season", "hour") for row in result.rules):
        note += " For a rule on each season or hour, the value is that of the one with the least room."
    parts: list[Part] = [Table("Each rule by year", rule_rows(result, (row for rows in ordered for row in rows)), 3)]
    if yearly := [rows for rows in ordered if len(rows) > 1]:
        parts.insert(0, _rule_chart(yearly, size))
    return Section("Rules", f"{note} {penalties_text(result)}".rstrip(), parts)


def _rule_chart(by_rule: Sequence[Sequence[RuleRow]], size: Size) -> Chart:
    views: dict[tuple[str, ...], list[Trace]] = {}
    units = {}
    for rows in by_rule:
        unit = unit_for(rows[0].unit, (value for row in rows for value in (row.value, row.limit)))
        years = [str(row.year) for row in rows]
        colours = [PALETTE[3] if is_missed(row, size) else PALETTE[0] for row in rows]
        dash = {"color": "#111", "symbol": "line-ew-open", "size": 26, "line": {"width": 3}}
        views[rows[0].rule,] = [
            {"type": "bar", "name": "Value", "x": years, "y": rounded((row.value for row in rows), unit)}
            | {"marker": {"color": colours}},
            {"type": "scatter", "mode": "markers", "name": label(f"Limit ({rows[0].sense})"), "x": years}
            | {"y": rounded((row.limit for row in rows), unit), "marker": dash},
        ]
        units[rows[0].rule,] = unit.name
    layout = {"xaxis": {"type": "category"}, "yaxis": axis("") | {"rangemode": "tozero"}, "height": 300}
    return Chart("Value and limit, red where missed", views, layout, ("Rule",), wide=True, y_titles=units)


def shadow_prices(result: Result) -> Section | None:
    if not plan.has_prices(result):
        return Section("Shadow prices", " ".join(result.price_notes)) if result.price_notes else None
    size, binding = Size.of(result), [row for row in result.shadow_prices if row.price > _LEAST_PRICE]
    parts: list[Part] = []
    topics = (("What binds", plan.what_binds(result, 8)), ("Bear in mind", result.price_notes))
    if notes := [each for each in topics if each[1]]:
        parts.append(Notes(notes))
    if binding:
        rows = [("Limit", "Year", "Price", "The plan has", "Set at")]
        counts = Counter(row.rule for row in binding)  # One CO2 cap must not be lost among a hundred corridors.
        for row in sorted(binding, key=lambda row: (counts[row.rule], row.label or row.rule, row.year or 0)):
            base = row.unit.partition("/")[2].strip("()")
            unit = unit_for(base, (row.value, row.limit), beside=size.whole(base) / 100, digits=4)
            name = capitalised(row.label or f"{row.rule} of {row.place}")
            price = amount(row.price, row.unit)
            rows.append((name, str(row.year or "all"), price, unit.text(row.value), unit.text(row.limit)))
        parts.append(Table("Limits with a price", rows, wide=True))
    note = "A price is what one more unit of room would save in that year. It holds for a small step."
    if free := len(result.shadow_prices) - len(binding):
        note += f" Limits that cost nothing are only in shadow_prices.csv ({free:,} rows)."
    return Section("Shadow prices", note, parts + _corridors(result, size))


def _corridors(result: Result, size: Size) -> list[Part]:
    flows = [
        row
        for row in result.flows
        if size.counts(row.congestion_rent_usd or 0, "USD") or (row.worth_usd_per_mw or 0) > 100 * _LEAST_PRICE
    ]
    flows.sort(key=lambda row: (-row.year, -(row.worth_usd_per_mw or 0)))
    columns = [
        ["Corridor", *(f"{row.from_zone} to {row.to_zone}" for row in flows)],
        ["Year", *(str(row.year) for row in flows)],
        ["Capacity", *("no limit" if row.capacity_mw is None else _power(row.capacity_mw, size) for row in flows)],
        ["Hours full", *(f"{row.congested_hours:,.0f}" for row in flows)],
        column("Congestion rent,", "USD", [row.congestion_rent_usd or 0 for row in flows], size.cost_usd),
        ["One more MW saves, USD a year", *(_optional(row.worth_usd_per_mw) for row in flows)],
    ]
    return [Table("What corridors earn, and what more would be worth", list(zip(*columns, strict=True)))] * bool(flows)


def _power(mw: float, size: Size) -> str:
    return amount(mw if size.is_built(mw) else 0, "MW")


def _optional(value: float | None) -> str:
    return "" if value is None else number(round(value, 6))


def plant_economics(result: Result) -> Section | None:
    """One row a plant, as a row for each year too would be megabytes in a large study."""
    size, weights, by_plant = Size.of(result), plan.present_values(result), defaultdict(list)
    for row in result.plant_economics:
        if size.is_built(row.capacity_mw):
            by_plant[row.plant].append(row)
    if not by_plant:
        return None

    def present(rows: Iterable[PlantEconomicsRow], *fields: str) -> float:
        return float(sum(getattr(row, field) * weights[row.year] for row in rows for field in fields))

    plants = sorted(by_plant.values(), key=lambda rows: -present(rows, "energy_mwh"))
    amounts_usd = {title: [present(rows, field) for rows in plants] for title, field in _INCOMES.items()}
    profits_usd = [present(rows, "profit_usd") for rows in plants]
    costs_usd = [present(rows, *_INCOMES.values()) - profit for rows, profit in zip(plants, profits_usd, strict=True)]
    energies_mwh = [present(rows, "energy_mwh") for rows in plants]
    unit = money_unit([*costs_usd, *amounts_usd["Energy"]])

    def money(title: str, values_usd: Sequence[float]) -> list[str]:
        """What is under a thousandth of the plant's cost is the solver's gap."""
        pairs = zip(values_usd, costs_usd, strict=True)
        return [title, *(unit.number(usd if abs(usd) > 1e-3 * abs(cost) else 0) for usd, cost in pairs)]

    def per_mwh(title: str, values_usd: Sequence[float]) -> list[str]:
        pairs = zip(values_usd, energies_mwh, strict=True)
        return [f"{title}, USD/MWh", *(_optional(usd / mwh if size.counts(mwh, "MWh") else None) for usd, mwh in pairs)]

    columns = [
        ["Plant", *(rows[0].plant for rows in plants)],
        ["Zone", *(rows[0].zone for rows in plants)],
        column("Size,", "MW", [max(row.capacity_mw for row in rows) for rows in plants]),
        *(money(f"{title} income", usd) for title, usd in amounts_usd.items() if any(map(unit.scaled, usd))),
        *(money(title, [present(rows, *fields) for rows in plants]) for title, fields in _COSTS.items()),
        money("Profit", profits_usd),
        per_mwh("Levelised cost", costs_usd),
        per_mwh("Captured price", amounts_usd["Energy"]),
    ]
    note = (
        "What each plant would earn at the plan's prices. An existing plant's capital is sunk, and is not in its cost. "
        "plant_economics.csv has each year and each part of the cost."
    )
    table = Table(f"Present value over the plan, {unit.name}", list(zip(*columns, strict=True)), 2)
    return Section("Plant economics", note, [table])


def not_built(result: Result) -> Section | None:
    size = Size.of(result)
    left = sorted((row for row in result.candidates if row.reason != "built_in_full"), key=_nearness)
    if not left:
        return Section("Why not built", "Every candidate is built in full.") if result.candidates else None
    rows = [
        (
            row.name,
            row.zone if row.kind == "plant" else "line",
            _REASONS.get(row.reason, "Not known"),
            " ".join(why(row)[0 if row.built_mw else 1 :]),
            _power(row.built_mw, size),
            _cut(row),
        )
        for row in left
    ]
    header = ("Candidate", "Zone", "Held by", "Why", "Built", "Cut in capital cost to enter")
    return Section("Why not built", MARGIN_NOTE, [Table("The nearest misses first", [header, *rows], 4, prose=3)])


def _cut_share(row: CandidateRow) -> float | None:
    if row.entry_capex_usd_per_mw is None or row.capex_usd_per_mw <= 0:
        return None
    return max(1 - row.entry_capex_usd_per_mw / row.capex_usd_per_mw, 0)


def _cut(row: CandidateRow) -> str:
    share = _cut_share(row)
    return "" if share is None else percent(share) if share < 1 else "none is enough"


def _nearness(row: CandidateRow) -> tuple[bool, float]:
    share = _cut_share(row)
    return row.reason == "not_allowed", 0.999 if share is None else share
