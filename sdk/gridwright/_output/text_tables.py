"""One result as tables of text, for the terminal and the report. The first row is the header."""

from collections.abc import Iterable, Sequence

from gridwright._output.amounts import Unit, amount, number, total_cost, unit_for
from gridwright._output.labels import SYSTEM_COSTS
from gridwright._output.totals import PENALTIES, Size, penalties_apart_usd
from gridwright._tables.sums import sum_by
from gridwright.result import Result
from gridwright.rows import RuleRow

TextRows = list[tuple[str, ...]]

_PERIODS = {"season": ", seasonal", "hour": ", hourly"}
_MISS_UNITS = {"emissions": "t", "fuel": "MMBtu", "capacity": "MW", "build": "MW"}


def column(title: str, base: str, values: Sequence[float], beside: float = 0, signed: bool = False) -> list[str]:
    """A heading with its unit, and then the values."""
    unit = unit_for(base, values, beside=beside)
    return [f"{title} {unit.name}".lstrip(), *(unit.number(value, signed) for value in values)]


def money_unit(values_usd: Iterable[float], beside: float = 0) -> Unit:
    """For the parts of a cost."""
    unit = unit_for("USD", values_usd, beside=beside)
    return Unit(unit.name, unit.size, max(unit.decimals, 1 if unit.size > 1 else 0), unit.noise)


def system_costs_usd(result: Result) -> dict[str, float]:
    """By label: those that are not 0, without penalties that are shown apart."""
    apart, least_usd = penalties_apart_usd(result), 1e-8 * Size.of(result).cost_usd
    return {
        label: usd
        for name, label in SYSTEM_COSTS.items()
        if abs(usd := result.costs_usd.get(name, 0.0)) > least_usd and not (apart and name == PENALTIES)
    }


def cost_rows(result: Result) -> TextRows:
    costs_usd = system_costs_usd(result)
    apart_usd = penalties_apart_usd(result)
    unit = money_unit(costs_usd.values() or [apart_usd])
    if apart_usd:
        costs_usd |= {"All but the penalties": sum(costs_usd.values()), SYSTEM_COSTS[PENALTIES]: apart_usd}
    return [
        ("Expected net present cost" if result.futures else "Net present cost", unit.name),
        *((label, unit.number(usd)) for label, usd in costs_usd.items()),
    ]


def penalties_text(result: Result) -> str:
    """Empty unless they are shown apart."""
    if not (usd := penalties_apart_usd(result)):
        return ""
    rest = total_cost((result.npv_usd or 0.0) - usd)
    return f"Penalties for missed rules make up {total_cost(usd)} of the cost. Without them it is {rest}."


def year_rows(result: Result) -> TextRows:
    years, size = [row.year for row in result.years], Size.of(result)
    columns = [["Year", *map(str, years)]]
    for title, rows, field, base in (
        ("Demand", result.zones, "demand_mwh", "MWh"),
        ("Unserved", result.zones, "unserved_mwh", "MWh"),
        ("Capacity", result.plants, "capacity_mw", "MW"),
        ("Built", result.plants, "built_mw", "MW"),
        ("New lines", result.lines, "built_mw", "MW"),
        ("CO2", result.zones, "emissions_t", "t"),
    ):
        totals = sum_by(rows, lambda row: row.year, field)
        columns.append(column(title, base, [totals[year] for year in years], size.whole(base)))
    return list(zip(*columns, strict=True))


def miss_unit(row: RuleRow) -> str:
    return _MISS_UNITS.get(row.quantity, "MWh")


def is_missed(row: RuleRow, size: Size) -> bool:
    unit = miss_unit(row)
    return row.miss > min(1e-8 * size.whole(unit), 1e-6 * abs(row.limit) or float("inf"))


def is_binding(row: RuleRow) -> bool:
    """With no price to tell, a rule binds if the plan is at its limit."""
    if row.price is not None:
        return abs(row.price) > 1e-7
    return abs(row.value - row.limit) <= 1e-6 * abs(row.limit)


def rule_rows(result: Result, chosen: Iterable[RuleRow]) -> TextRows:
    """Three columns of text, and then the amounts. A rule keeps one unit through the years."""
    size, values = Size.of(result), dict[str, list[float]]()
    for row in result.rules:
        values.setdefault(row.rule, []).extend((row.value, row.limit))
    rows: TextRows = [("Rule", "Year", "Kind", "Limit", "Value", "Miss", "Penalty", "Price")]
    for row in chosen:
        unit = unit_for(row.unit, values[row.rule], beside=size.whole(row.unit), digits=4)
        is_miss = is_missed(row, size)
        rows.append(
            (
                row.rule,
                "all" if row.year is None else str(row.year),
                f"{row.sense} {row.quantity.replace('_', ' ')}{_PERIODS.get(row.per, '')}",
                unit.text(row.limit),
                unit.text(row.value),
                amount(row.miss, miss_unit(row)) if is_miss else "0",
                amount(row.penalty_usd, "USD") if is_miss else "",
                "" if row.price is None else price_text(row.price, row.unit) if is_binding(row) else "0",
            )
        )
    return without_empty_columns(rows)


def price_text(price: float, per: str) -> str:
    return f"{number(price)} USD/{per}" if "/" not in per else f"{number(price)} USD per {per}"


def without_empty_columns(rows: TextRows) -> TextRows:
    kept = [cells for cells in zip(*rows, strict=True) if any(cells[1:])]
    return list(zip(*kept, strict=True)) if kept else rows
