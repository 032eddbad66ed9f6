"""The price of every limit and rule, and what each corridor earns and is worth."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gridwright import rows
from gridwright_server.model.reserves import counted_corridors
from gridwright_server.results.economics.exact import Questions
from gridwright_server.results.economics.limits import CO2_CAPS, FIRM_CAPACITY, Limit, LimitRows, rule_limit
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.sheet import Sheet, entries_of, rows_of
from gridwright_server.results.economics.spent_limits import SpentLimits
from gridwright_server.results.values import PlanValues
from gridwright_server.solvers.program import Floats

_NOISE_USD = 1e-7
_TRANSFER = "eTransferCapacityLimit"


def _row(
    limit: Limit, year: int | None, price: float, value: float, bound: float, aside: str = ""
) -> rows.ShadowPriceRow:
    return rows.ShadowPriceRow(
        rule=limit.rule,
        place=limit.place,
        year=year,
        price=price if price > _NOISE_USD else 0.0,
        unit=limit.price_unit,
        value=value + 0.0,
        limit=bound + 0.0,
        label=limit.label + aside,
    )


def limit_prices(market: Market, questions: Questions, fields: dict[str, Any]) -> list[rows.ShadowPriceRow]:
    """Of all that has rows with duals."""
    known, spent = _sides_in_tables(market, fields), SpentLimits(market)
    table = []
    for sheet in market.sheets if np.isfinite(market.dual_gap) else market.years:
        terms = sheet.share * (sheet.x * ~sheet.is_shortfall)[sheet.column]
        gives, takes = sheet.by_row(terms * (sheet.share > 0)), sheet.by_row(-terms * (sheet.share < 0))
        for each in (each for each in sheet.limits if each.is_reported):
            limit, year = each.limit, each.year
            sides = known.get((limit.is_rule, limit.rule, limit.place, year)) or _sides(sheet, each, gives, takes)
            saving_usd, aside = float(np.abs(sheet.dual[each.rows]).sum()), _direction(sheet, each)
            exact_usd = None
            if saving_usd and questions.moves:
                exact_usd = questions.moves.saving_from_rows_usd([(sheet.block, sheet.block_rows[each.rows])])
            elif sheet.dual[each.rows[sheet.is_closed[each.rows]]].any():
                exact_usd = spent.saving_usd(sheet, each)
                aside = aside if exact_usd is not None else " (it leaves no room, and the true price may be lower)"
            price = (saving_usd if exact_usd is None else exact_usd) / market.present_value(year)
            table.append(_row(limit, year, price, *sides, aside if price > _NOISE_USD else ""))
    return table


def _sides_in_tables(market: Market, fields: dict[str, Any]) -> dict[tuple[Any, ...], tuple[float, float]]:
    """The tables have these values and limits as a planner knows them. Their rows have terms moved about."""
    found: dict[tuple[Any, ...], tuple[float, float]] = {}
    for row in fields.get("rules", ()):
        found[True, row.rule, rule_limit(market.system, row.rule).place, row.year] = row.value, row.limit
    for row in fields["reserves"]:
        key = (False, FIRM_CAPACITY[not row.country], row.country or "system", row.year)
        found[key] = row.firm_capacity_mw, row.planning_required_mw
    for row in fields["emissions"]:
        found[False, CO2_CAPS[not row.country], row.country or "system", row.year] = row.emissions_t, row.cap_t
    return found


def _is_turned_round(sheet: Sheet, each: LimitRows) -> bool:
    """Whether what is limited has a minus in the rows, as under a cap."""
    row = each.rows[0]
    if each.limit.is_cap is not None and (each.limit.is_rule or not sheet.is_equality[row]):
        return each.limit.is_cap
    if sheet.right[row] and not sheet.is_equality[row]:
        return bool(sheet.right[row] < 0)
    own = (sheet.row == row) & ~sheet.is_shortfall[sheet.column] & (sheet.column >= sheet.block.first_own)
    return bool(sheet.share[own].sum() < 0)


def _sides(sheet: Sheet, each: LimitRows, gives: Floats, takes: Floats) -> tuple[float, float]:
    """The value and the limit of the row with the least room, which reads `gives - takes >= right`."""
    row = each.rows[np.argmin((gives - takes - sheet.right)[each.rows])]
    if _is_turned_round(sheet, each):
        return takes[row], gives[row] - sheet.right[row]
    return gives[row], takes[row] + sheet.right[row]


def _direction(sheet: Sheet, each: LimitRows) -> str:
    """Which way an exact amount is eased, where that is the same in all its periods."""
    duals = sheet.dual[each.rows]
    if not sheet.is_equality[each.rows[0]] or duals.min() < 0 < duals.max():
        return ""
    is_less = (duals.sum() > 0) != _is_turned_round(sheet, each)
    return f" (an exact amount, of which {'less' if is_less else 'more'} would be cheaper)"


def priced_rules(
    table: Sequence[rows.RuleRow], market: Market, prices: Sequence[rows.ShadowPriceRow]
) -> list[rows.RuleRow]:
    """A rule that the solve did not impose has no price."""
    found = {(row.rule, row.place, row.year): row.price for row in prices}
    places = {name: rule_limit(market.system, name).place for name in market.system.rules}
    return [row.model_copy(update={"price": found.get((row.rule, places[row.rule], row.year))}) for row in table]


def _worth_usd(
    market: Market, questions: Questions, y: int, equation: str, columns: np.ndarray, firm: Sequence[np.ndarray] = ()
) -> float:
    """In that year's money: of one more MW under a plain limit on some columns, and in some rows of firm capacity."""
    sheet, first = market.years[y], market.investment
    firm_rows = np.concatenate([np.zeros(0, int), *firm])
    saving_usd = float(np.maximum(sheet.values_usd[columns], 0).sum() + first.earn[firm_rows].sum())
    if (saving_usd or sheet.is_idle.any()) and questions.moves:
        limiting = rows_of(sheet.block, [equation])
        row, column, _ = entries_of(sheet.block.program.matrix, limiting)
        eased = [(sheet.block, limiting[row[np.isin(column, columns)]]), (first.block, first.block_rows[firm_rows])]
        exact_usd = questions.moves.saving_from_rows_usd(eased)
        saving_usd = saving_usd if exact_usd is None else exact_usd
    return saving_usd / float(market.system.present_value[y])


def _least_room(limit: Limit, year: int, price: float, used_mw: Floats, most_mw: Floats) -> rows.ShadowPriceRow:
    t = np.lexsort((-most_mw, np.round(most_mw - used_mw, 6)))[0]
    return _row(limit, year, price, used_mw[t], most_mw[t])


def corridor_prices(
    market: Market, questions: Questions, plan: PlanValues, flows: Sequence[rows.FlowRow]
) -> tuple[list[rows.FlowRow], list[rows.ShadowPriceRow]]:
    """The table of flows with their rent and worth, and the prices of the limits on them."""
    system, dataset = market.system, market.system.dataset
    zones = {zone: index for index, zone in enumerate(system.country_of)}
    counted = {
        (c.from_zone, c.to_zone): area.name for area in system.countries for c in counted_corridors(system, area)
    }
    firm = {
        (each.limit.place, each.year): [each.rows]
        for each in market.investment.limits
        if each.equation == FIRM_CAPACITY[0]
    }
    found, prices = {}, []
    for y, (year, values, layout) in enumerate(zip(system.years, plan.years, market.layouts, strict=True)):
        assert values.price_usd_per_mwh is not None
        for corridor, flow_mw in zip(dataset.corridors, values.flow_mw, strict=True):
            ends = (corridor.from_zone, corridor.to_zone)
            sent, received = (values.price_usd_per_mwh[zones[zone]] for zone in ends)
            spread = received * (1 - system.by_year(corridor.loss_share)[y]) - sent
            update = found[*ends, year] = {"congestion_rent_usd": float((spread * flow_mw) @ system.hours)}
            if corridor.unlimited or not layout.trade_is_plain:
                continue
            columns = np.r_[layout.columns("vFlow", ends)]
            worth_usd = _worth_usd(
                market, questions, y, _TRANSFER, columns, firm.get((counted.get(ends, ""), year), ())
            )
            most_mw = system.by_season(corridor.limit_mw, y)[system.season_of]
            if project := system.project_on(corridor):
                most_mw += project.capacity_mw_per_line * plan.lines[dataset.line_projects.index(project), y]
            limit = Limit(_TRANSFER, "{} to {}".format(*ends), "the corridor from {} to {}".format(*ends), "MW", True)
            prices.append(_least_room(limit, year, worth_usd, flow_mw, most_mw))
            update["worth_usd_per_mw"] = prices[-1].price
        if layout.trade_is_plain:
            prices += _external_prices(market, questions, y)
    return [row.model_copy(update=found[row.from_zone, row.to_zone, row.year]) for row in flows], prices


def _external_prices(market: Market, questions: Questions, y: int) -> Iterator[rows.ShadowPriceRow]:
    system = market.system
    for link in system.dataset.external_links:
        ends = (link.zone, link.external_zone)
        is_open = system.external_price_usd_per_mwh[link.external_zone][y] != 0
        for way, (a, b), limit_mw in (
            ("Import", ends[::-1], link.import_limit_mw),
            ("Export", ends, link.export_limit_mw),
        ):
            columns = np.r_[market.layouts[y].columns(f"vYearly{way}External", ends)]
            if len(columns) and is_open.any():
                limit = Limit(f"eExternal{way}Limit", f"{a} to {b}", f"the link from {a} to {b}", "MW", True)
                worth_usd = _worth_usd(market, questions, y, limit.rule, columns[is_open])
                most_mw = system.by_season(limit_mw, y)[system.season_of][is_open]
                yield _least_room(limit, system.years[y], worth_usd, market.years[y].x[columns[is_open]], most_mw)
