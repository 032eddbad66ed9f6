"""The prices of a solved model, as a plant or line that takes them as given would see them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property

import numpy as np

from gridwright_server.matrix.compiled import BALANCE, CompiledModel, Solution
from gridwright_server.results.economics.layout import SizeLayout, YearLayout
from gridwright_server.results.economics.limits import Limit, limit_rows
from gridwright_server.results.economics.sheet import Sheet
from gridwright_server.solvers.program import Floats

_NOISE = 1e-9


class Market:
    """Money is in present value. With futures, each has a market of its own, and `weight` is its part of the whole."""

    def __init__(self, problem: CompiledModel, solution: Solution, weight: float = 1.0) -> None:
        assert solution.investment is not None and solution.years is not None
        assert solution.duals is not None and solution.investment_duals is not None
        self.problem, self.system, self.weight = problem, problem.system, weight
        self.dual_gap = solution.dual_gap
        self.is_as_solved = True  # The plan is the best answer to these prices.
        self.sizes = SizeLayout(problem)
        self.layouts = [YearLayout(problem, y) for y in range(len(problem.years))]
        x, block = solution.investment, problem.investment
        self.investment = Sheet(block, x, solution.investment_duals, limit_rows(self.system, block, None))
        self.years = [
            Sheet(block, np.concatenate([x, own]), duals, limit_rows(self.system, block, year))
            for block, own, duals, year in zip(
                problem.years, solution.years, solution.duals, self.system.years, strict=True
            )
        ]
        self._price_unused_rows()

    def _price_unused_rows(self) -> None:
        first, program = self.investment, self.problem.investment.program
        x, is_size = first.x, self.sizes.is_size
        first.is_shortfall &= ~is_size & (program.cost > 0)
        # What is not built at all makes no room for another: the two would have to enter together.
        can_rise = (x < program.upper - _NOISE) & (~is_size | (x > _NOISE))
        can_fall = x > program.lower + _NOISE
        for part, stocks in self.problem.stocks.parts.items():
            for name, stock in stocks.items():
                if stock.most_built.any() and (stock.lowest == stock.highest).all():
                    can_fall[self.sizes.built(name, part)] = False
        first.close_spent_limits(can_rise, can_fall, np.where(first.is_shortfall, program.cost, np.nan))
        # A year's share of a spent limit over the horizon costs what that limit charges.
        charge_usd = -first.by_column(first.entry_values_usd() * first.is_closed[first.row])
        passed_on_usd = np.where(~is_size & (charge_usd > 0), charge_usd, np.nan)
        for y, sheet in enumerate(self.years):
            own = slice(len(x), None)
            sheet.net_floors_at_capacity(self._settled_trade(y, can_fall))
            sheet.close_spent_limits(
                np.concatenate([can_rise, np.ones(len(sheet.x) - len(x), bool)]),
                np.concatenate([can_fall, sheet.x[own] > _NOISE]),
                np.concatenate([passed_on_usd, np.where(sheet.is_shortfall, sheet.block.program.cost, np.nan)[own]]),
            )
            sheet.spread_idle_prices()

    def _settled_trade(self, y: int, can_fall: np.ndarray) -> np.ndarray:
        layout = self.layouts[y]
        is_settled: np.ndarray = layout.owner == len(layout.fleets)
        for index, project in enumerate(self.system.dataset.line_projects):
            if can_fall[self.sizes.lines_in_service(index)[y]] and not self.sizes.has_whole_lines:
                for columns in layout.flows_on(project):
                    is_settled[columns] = False
        return is_settled

    def present_value(self, year: int | None) -> float:
        """Of one USD a year. An amount over the horizon is a present value already."""
        return 1.0 if year is None else float(self.system.present_value[self.system.years.index(year)])

    def is_spent(self, limit: Limit) -> bool:
        return any((sheet.is_closed & sheet.rows_under(limit)).any() for sheet in self.sheets)

    @property
    def sheets(self) -> list[Sheet]:
        return [self.investment, *self.years]

    @cached_property
    def size_values_usd(self) -> Floats:
        """What one more unit of each investment column gains, before anything is made of running it."""
        count = len(self.investment.x)
        return self.sizes.passed_to_terms(np.sum([sheet.values_usd[:count] for sheet in self.sheets], axis=0))

    def _with(self, sheets: Iterable[Sheet]) -> "Market":
        other = copy(self)
        other.investment, *other.years = sheets
        other.is_as_solved = False
        vars(other).pop("size_values_usd", None)
        return other

    def without_rows(self, masks: Iterable[np.ndarray]) -> "Market":
        return self._with(sheet.repriced(rows, 0) for sheet, rows in zip(self.sheets, masks, strict=True))

    def without(self, limit: Limit) -> "Market":
        """As one who is exempt from a limit would see it."""
        return self.without_rows(sheet.rows_under(limit) for sheet in self.sheets)

    def with_solved_idle_prices(self) -> "Market":
        return self._with(sheet.repriced(sheet.is_idle, sheet.dual) for sheet in self.sheets)

    @cached_property
    def idle_zones(self) -> set[str]:
        """Those whose price is not settled in some slice."""
        zones = np.array(list(self.system.country_of))
        found: set[str] = set()
        for sheet in self.years:
            is_open = (sheet.is_idle & (sheet.earn < sheet.pay))[sheet.rows_in([BALANCE])]
            found.update(zones[is_open.reshape(len(zones), -1).any(axis=1)].tolist())
        return found

    @cached_property
    def charges(self) -> dict[Limit, dict[int, set[int]]]:
        """For each limit, the plants and lines that it would charge for more, by number, and in which years."""
        found: dict[Limit, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        count = len(self.system.years)
        for y, sheet in enumerate(self.sheets, -1):
            limits = [each for each in sheet.limits if not each.limit.is_reserve]
            is_charge = sheet.entry_values_usd() < 0 if limits else np.zeros(0, bool)
            for each in limits:
                entries = slice(*np.searchsorted(sheet.row, [each.rows[0], each.rows[-1] + 1]))
                chosen = is_charge[entries] & np.isin(sheet.row[entries], each.rows)
                if not chosen.any():
                    continue
                charged = np.zeros(len(sheet.x), bool)
                charged[sheet.column[entries][chosen]] = True
                for slot in self.sizes.slot[self.sizes.passed_to_terms(charged) & (self.sizes.slot >= 0)].tolist():
                    found[each.limit][slot // count].add(slot % count)
                for number in self._owners(y, charged) if y >= 0 else ():
                    found[each.limit][number].add(y)
        return dict(found)

    def _owners(self, y: int, columns: np.ndarray) -> Iterator[int]:
        layout = self.layouts[y]
        fleets = set(np.unique(layout.owner[columns]).tolist())
        yield from (self.sizes.number[plant] for plant, (fleet, _) in layout.place.items() if fleet in fleets)
        for index, project in enumerate(self.system.dataset.line_projects):
            if any(columns[each].any() for each in layout.flows_on(project)):
                yield len(self.sizes.number) + index
