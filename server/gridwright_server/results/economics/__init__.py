"""Why the plan is as it is: what each limit costs, what each plant earns, and why each candidate is not built.

Every plant and line is valued as a price-taker, at the duals of the rows that it shares with others (`sheet.py`).
"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gridwright import rows
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.results.economics.earnings import COSTS, INCOMES, earnings_row, plant_earnings
from gridwright_server.results.economics.exact import Questions
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.shadow_prices import corridor_prices, limit_prices, priced_rules
from gridwright_server.results.economics.shortages import Shortages
from gridwright_server.results.economics.verdicts import Judge
from gridwright_server.results.values import PlanValues

Fields = dict[str, Any]  # Of a `Result`.
Case = tuple[float, CompiledModel, Solution, PlanValues, Fields]  # The study or one future, and its weight.

FAULT_NOTE = "Shadow prices and plant economics are absent, because working them out failed"

_EXACT_GAP = 1e-5
_log = logging.getLogger(__name__)


def economics_of_futures(cases: Sequence[Case]) -> tuple[list[Fields], list[rows.CandidateRow]]:
    """Each case's fields, and the verdicts on candidates, which hold only for all cases together."""
    try:
        return _economics(cases)
    except Exception as error:  # The plan is audited apart, and is worth having without these.
        _log.exception("the economics of a plan could not be worked out")
        return [
            case[-1] | {"price_notes": [f"{FAULT_NOTE}: {error!r}. The plan is not affected."]} for case in cases
        ], []


def _economics(cases: Sequence[Case]) -> tuple[list[Fields], list[rows.CandidateRow]]:
    markets, found = list[Market | None](), []
    questions = Questions(None)
    for weight, problem, solution, plan, fields in cases:
        is_priced = solution.duals is not None and solution.investment_duals is not None
        market = Market(problem, solution, weight) if is_priced else None
        fields = fields | {"price_notes": list(_notes(problem, market))}
        if market:
            questions = Questions(market if len(cases) == 1 and np.isfinite(market.dual_gap) else None)
            fields |= _priced_tables(market, questions, plan, fields)
        markets.append(market)
        found.append(fields)
    priced = [market for market in markets if market]
    candidates = Judge(priced, found, questions).table() if len(priced) == len(cases) else []
    for fields, market, (_, problem, _, plan, _) in zip(found, markets, cases, strict=True):
        fields["shortages"] = Shortages(problem, plan, market, candidates).table(fields)
    return found, candidates


def _priced_tables(market: Market, questions: Questions, plan: PlanValues, fields: Fields) -> Fields:
    prices = limit_prices(market, questions, fields)
    flows, of_corridors = corridor_prices(market, questions, plan, fields["flows"])
    return {
        "rules": priced_rules(fields.get("rules", ()), market, prices),
        "flows": flows,
        "shadow_prices": sorted(prices + of_corridors, key=lambda row: (row.rule, row.place, row.year or 0)),
        "plant_economics": plant_earnings(market, plan, fields["plants"]),
    }


def _notes(problem: CompiledModel, market: Market | None) -> Iterator[str]:
    if market is None:
        yield "There are no prices, because the solve stopped before they were known."
        return
    if problem.stocks.is_fixed:
        yield "The plan was given, so prices are those of running it. They leave out what building would change."
    elif not np.isfinite(market.dual_gap):
        yield "Prices are those of running the plan, and leave out investment. Limits on investment have none."
    elif market.dual_gap > _EXACT_GAP:
        yield f"Prices come from a gap of {market.dual_gap:.1e}, so all that follows from them is approximate."
    investment = problem.investment.program
    if (investment.integer & (investment.lower < investment.upper)).any():
        yield "Prices hold with whole units and lines as they are in the plan. Those need not break even."
    if problem.has_commitment:
        yield "Prices hold with each unit on or off as in the plan, so they do not pay for starts or minimum output."
    if any(layout.entangled for layout in market.layouts):
        yield "An hourly equation joins several plants and has no prices, so their incomes leave it out."


def expected_economics(by_future: Sequence[tuple[float, str, Fields]]) -> Fields:
    """The means of the tables that have ratios or words, given each future's probability, name and fields."""
    sums: dict[tuple[Any, ...], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    short: dict[tuple[Any, ...], list[tuple[float, str, rows.ShortageRow]]] = defaultdict(list)
    keys = ("plant", "zone", "technology", "year")
    is_priced = all("plant_economics" in fields for _, _, fields in by_future)
    for probability, future, fields in by_future:
        for row in fields["plant_economics"] if is_priced else ():
            amounts = sums[tuple(getattr(row, key) for key in keys)]
            for name in ("energy_mwh", *INCOMES, *COSTS):
                amounts[name] += probability * getattr(row, name)
            amounts["capacity_mw"] = row.capacity_mw
        for row in fields.get("shortages", ()):
            short[row.kind, row.place, row.year].append((probability, future, row))
    shortages = []
    for each in short.values():
        _, future, worst = max(each, key=lambda entry: entry[2].amount)
        means = {name: sum(share * getattr(row, name) for share, _, row in each) for name in ("amount", "cost_usd")}
        cause = f"It is worst in the future '{future}'. {worst.cause}"
        shortages.append(worst.replace(cause=cause, **means))
    notes = [note for _, _, fields in by_future for note in fields.get("price_notes", ())]
    return {
        "plant_economics": [earnings_row(dict(zip(keys, key, strict=True)), each) for key, each in sums.items()],
        "shortages": shortages,
        "price_notes": [
            "Figures are means over the futures, and a plant breaks even only over all.",
            *dict.fromkeys(notes),
        ],
    }
