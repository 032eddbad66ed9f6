"""Takes a compiled model apart into a master's program and pieces, and puts their solutions together again."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.methods.decomposition.budgets import Budgets, cut_long_rows
from gridwright_server.methods.decomposition.parametric import Operation, picker
from gridwright_server.methods.decomposition.parts import label_parts, members
from gridwright_server.methods.decomposition.pieces import Piece
from gridwright_server.methods.decomposition.reduction import Recovery, reduce_year
from gridwright_server.solvers.program import Floats, money_unit, power_of_two, row_extremes, settle
from gridwright_server.solvers.turns import in_turn

_WEEK_HOURS = 168
_LONG_ROW_HOURS = 1000
# A part of fewer rows is quick enough as it is.
_WORTH_CUTTING_ROWS = 2000


class Split:
    """The master's columns are the investment block's, and then each year's budgets."""

    def __init__(self, problem: CompiledModel, pool: Executor) -> None:
        self.problem, self.risk = problem, problem.risk
        program = problem.investment.program
        self.shared = shared = len(program.cost)
        cost = program.cost + sum(block.program.cost[:shared] for block in problem.years)
        # Most capacities turn out fixed. A planner's rule must not be what fixes one, as its price is wanted.
        is_rule = np.zeros(len(program.row_lower), bool)
        for name, rows in problem.investment.rows.items():
            is_rule[rows] = name.startswith("eRule")
        offset = sum(block.program.offset for block in problem.blocks)
        self.program = settle(replace(program, cost=cost, offset=offset), ~is_rule)
        self._recoveries: list[Recovery] = []
        self.budgets: dict[int, tuple[Budgets, int, int]] = {}  # By year, with its first row and column.
        self.pieces: list[Piece] = []
        for y, (recovery, budgets, pieces) in enumerate(list(pool.map(self._split_year, range(len(problem.years))))):
            self._recoveries.append(recovery)
            self.pieces += pieces
            self._add_cost(y, recovery.minimums_usd)
            if budgets:
                for piece in pieces:
                    piece.links[piece.links >= shared] += len(self.program.cost) - shared
                self._add_budgets(y, budgets)
        self.pieces.sort(key=lambda piece: -piece.part.matrix.nnz)  # So that the threads finish together.
        self.peak = problem.peak_mw / problem.unit_mw
        typical_usd = sum(64 * money_unit(block.program.cost[block.first_own :]) for block in problem.years)
        # About a hundred-thousandth of the cost, if the peak is met in every slice at a typical price.
        self.usd = float(power_of_two(typical_usd * len(problem.system.slices) * self.peak / 2e5))

    def _split_year(self, y: int) -> tuple[Recovery, Budgets | None, list[Piece]]:
        problem, budgets = self.problem, None
        year, recovery = reduce_year(problem.years[y], problem.slice_of_columns(y), self.program)
        labels = label_parts(year.matrix)
        if np.bincount(labels[0]).max(initial=0) > _WORTH_CUTTING_ROWS and self._may_cut(year):
            budgets = next(filter(None, (cut_long_rows(year, each) for each in self.stretches())), None)
        if budgets:
            year, labels = budgets.parts, label_parts(budgets.parts.matrix)
        pieces = []
        for rows, columns in members(*labels):
            with in_turn(len(columns)):
                pieces.append(Piece(y, year.keep(rows, columns)))
        return recovery, budgets, pieces

    def _may_cut(self, year: Operation) -> bool:
        if self.problem.has_commitment:  # It is made whole along the chronology, which must stay in one piece.
            return False
        if any((each.indices < self.shared).any() for each in (year.upper, year.right_side)):
            return True
        # With nothing to decide, one solve is enough, unless a row spans the whole of a long chronology.
        first, last = row_extremes(year.matrix, year.slice)
        return self.problem.system.chronological and bool((last - first > _LONG_ROW_HOURS).any())

    def stretches(self) -> Iterator[np.ndarray]:
        """Ways to number the slices by stretch of time, the finest first."""
        system = self.problem.system
        if not system.chronological:
            yield system.season_of
            return
        seasons = np.cumsum(np.diff(system.season_of, prepend=system.season_of[0]) != 0)
        hour_in_season = np.arange(len(seasons)) - np.searchsorted(seasons, seasons)
        weeks = np.maximum(np.bincount(seasons) // _WEEK_HOURS, 1)[seasons]
        week = np.minimum(hour_in_season // _WEEK_HOURS, weeks - 1)
        yield np.cumsum((np.diff(week, prepend=0) != 0) | (np.diff(seasons, prepend=0) != 0))
        yield seasons

    def _add_cost(self, y: int, usd: Floats) -> None:
        """`usd` is a cost of that year's operation for each investment column, and then a constant."""
        by_column = np.pad(usd[:-1], (0, len(self.program.cost) - self.shared))
        self.program = replace(self.program, cost=self.program.cost + by_column, offset=self.program.offset + usd[-1])
        if risk := self.risk:
            factors = risk.year_factor[:, y]
            costs = risk.investment_cost + np.outer(factors, by_column)
            self.risk = replace(risk, investment_cost=costs, offset_usd=risk.offset_usd + factors * usd[-1])

    def _add_budgets(self, y: int, budgets: Budgets) -> None:
        height, width = self.program.matrix.shape
        count, shared = len(budgets.cost), self.shared
        wider = self.program.with_columns(sparse.csr_array((height, count)), budgets.cost)
        wider.lower[width : width + len(budgets.long_row)] = -np.inf
        columns = picker(
            np.arange(shared + count), np.r_[:shared, width : width + count], (shared + count, width + count)
        )
        right_side = -budgets.rows[:, [-1]].toarray().ravel()
        rows = budgets.rows[:, :-1] @ columns
        self.program = wider.with_rows(rows, right_side, np.where(budgets.equality, right_side, np.inf))
        self.budgets[y] = budgets, height, width
        if self.risk:
            costs = np.hstack([self.risk.investment_cost, np.outer(self.risk.year_factor[:, y], budgets.cost)])
            self.risk = replace(self.risk, investment_cost=costs)

    def with_budgets(self, investment: Floats) -> Floats:
        """A value for every master column. They need not meet its rows."""
        return np.concatenate([investment, *(b.first_values(investment, self.peak) for b, *_ in self.budgets.values())])

    @property
    def has_seams(self) -> bool:
        return self.problem.system.chronological and bool(self.budgets)

    @cached_property
    def spans(self) -> Floats:
        """The size of a long move in each master column. None is 0, unless the column is fixed."""
        lower, upper = self.program.lower[: self.shared], self.program.upper[: self.shared]
        spans = np.minimum(upper - lower, self.peak)
        some = np.where(spans > 0, np.maximum(lower, 0) + spans / 10, lower)
        budgets = [np.maximum(each.spans(some, self.peak), self.peak / 1e3) for each, *_ in self.budgets.values()]
        return np.concatenate([spans, *budgets])

    def cost_usd(self, x: Floats, by_piece_usd: Floats) -> float:
        cost_usd = self.program.value(x) + float(by_piece_usd.sum())
        if self.risk is None:
            return cost_usd
        by_year_usd = np.bincount([piece.y for piece in self.pieces], by_piece_usd, len(self.problem.years))
        return cost_usd + self.risk.cost_usd(x, by_year_usd.astype(float))

    def own_columns(self, x: Floats, by_piece: list[Floats]) -> list[Floats]:
        """Each year's own columns."""
        by_year = [np.zeros(recovery.from_columns.shape[1]) for recovery in self._recoveries]
        for piece, z in zip(self.pieces, by_piece, strict=True):
            by_year[piece.y][piece.part.block_column[~piece.part.penalised]] = z[~piece.part.penalised]
        for y, (budgets, _, first) in self.budgets.items():
            by_year[y][budgets.block_column] = x[first + len(budgets.long_row) : first + len(budgets.cost)]
        investment = x[: self.shared]
        return [recovery.own_columns(z, investment) for recovery, z in zip(self._recoveries, by_year, strict=True)]

    def duals(self, of_master: Floats, by_piece: list[Floats]) -> list[dict[str, Floats]]:
        """For each block, the investment block first."""
        by_year = [np.zeros(len(block.program.row_lower)) for block in self.problem.years]
        for piece, duals in zip(self.pieces, by_piece, strict=True):
            by_year[piece.y][piece.priced_rows] = duals
        for y, (budgets, first, _) in self.budgets.items():
            by_year[y][budgets.block_row] = of_master[first : first + len(budgets.block_row)] * budgets.row_scale
        return [block.by_equation(each) for block, each in zip(self.problem.blocks, [of_master, *by_year], strict=True)]
