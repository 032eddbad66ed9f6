"""Benders decomposition of a problem whose only integers are investments. Commitment, if any, is relaxed."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from gridwright_server.matrix.compiled import BALANCE, CompiledModel, Solution
from gridwright_server.methods.decomposition.master import Master, settle
from gridwright_server.methods.decomposition.pieces import Piece, independent_parts
from gridwright_server.methods.decomposition.reduction import Recovery, reduce_year
from gridwright_server.methods.decomposition.rounds import Rounds, Search, Trial
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, money_unit, power_of_two, relative_gap

PRICING_GAP = 1e-6

# A small problem is taken much closer than that, which costs little and makes its prices and cost split exact.
_SMALL_NONZEROS, _SMALL_PROBLEM_GAP = 1_000_000, 1e-9
_LONG_CHRONOLOGY_ROWS = 30_000
_PENALTY_RAISES, _PENALTY_FACTOR = 3, 30
_TRACE = 0.05  # Of a MW or a line: what the steps between trials may have left of an abandoned plan.


class Benders:
    def __init__(self, problem: CompiledModel, control: Control, pool: Executor) -> None:
        self._problem = problem
        self._control = control
        self._pool = pool
        program, shared = problem.investment.program, len(problem.investment.program.cost)
        cost = program.cost + sum(block.program.cost[:shared] for block in problem.years)
        self.investment = settle(
            replace(program, cost=cost, offset=sum(block.program.offset for block in problem.blocks))
        )
        prepared = list(pool.map(self._split_year, range(len(problem.years))))
        self._recoveries = [recovery for recovery, _ in prepared]
        # The largest go first, so that the threads finish together.
        self.pieces = sorted((piece for _, pieces in prepared for piece in pieces), key=lambda p: -p.part.matrix.nnz)
        self._master = Master(self.investment, self.pieces, self._money_unit(), problem.risk)
        self._rounds = Rounds(self.investment, self._master, self.pieces, pool, problem.risk)
        self.best: Trial | None = None
        self.bound_usd = -np.inf
        self._dual_bound_usd = -np.inf  # Of the linear problem whose duals the master holds.
        self._duals: list[Floats] | None = None
        self._investment_duals = self._master.own_duals()

    @property
    def cost_usd(self) -> float:
        return self.best.cost_usd if self.best else np.inf

    def _split_year(self, y: int) -> tuple[Recovery, list[Piece]]:
        block = self._problem.years[y]
        operation, recovery = reduce_year(block, self.investment.lower, self.investment.upper)
        parts = independent_parts(operation.matrix)
        return recovery, [Piece(y, operation.keep(rows, columns), block.rows[BALANCE]) for rows, columns in parts]

    def _money_unit(self) -> float:
        """About a hundred-thousandth of the cost, if the peak is met in every slice at a typical price."""
        problem = self._problem
        typical_usd = sum(64 * money_unit(block.program.cost[block.first_own :]) for block in problem.years)
        return float(power_of_two(typical_usd * len(problem.system.slices) * problem.peak_mw / problem.unit_mw / 2e5))

    def hour_of_columns(self, piece: Piece) -> np.ndarray:
        """-1 for a column of no slice."""
        hours = self._problem.slice_of_columns(piece.y)
        found: np.ndarray = np.where(
            piece.part.penalised, -1, hours[np.minimum(piece.part.block_column, len(hours) - 1)]
        )
        return found

    def solve(self, gap: float) -> Ending:
        """Infeasible means that no plan was found that meets every demand, however dear falling short was made."""
        first = self._master.propose(self._control)
        if isinstance(first, Ending):
            return first
        self._start_long_chronologies(first.x)
        x = first.x
        for _ in range(_PENALTY_RAISES + 1):
            search = Search(x)
            ending = (
                self._solve_with_integers(search, gap) if self._master.has_integers else self._solve_linear(search, gap)
            )
            if ending is not Ending.FINISHED or relative_gap(self.cost_usd, self.bound_usd) <= max(gap, 1e-9):
                return ending
            x = search.x
            for piece in self.pieces:
                piece.raise_penalty(_PENALTY_FACTOR)  # The cuts stay true, as costs only rise.
        return Ending.FINISHED if self.best else Ending.INFEASIBLE

    def _start_long_chronologies(self, x: Floats) -> None:
        system = self._problem.system

        def start(piece: Piece) -> None:
            if system.chronological and piece.part.matrix.shape[0] > _LONG_CHRONOLOGY_ROWS:
                hours = self.hour_of_columns(piece)
                stretches = np.cumsum(np.diff(system.season_of, prepend=system.season_of[0]) != 0)
                piece.start_by_parts(x, np.where(hours < 0, -1, stretches[hours]), self._control)

        list(self._pool.map(start, self.pieces))

    def _converge(
        self, search: Search, gap: float, *, gives_plans: bool, gives_bounds: bool, cutoff_usd: float = np.inf
    ) -> Ending:
        def take_stock() -> None:
            if gives_plans and search.cost_usd < self.cost_usd:
                self.best = search.best
            if gives_bounds:
                self.bound_usd = max(self.bound_usd, search.bound_usd)

        def on_round() -> None:
            take_stock()
            self._control.report("round", self._rounds.count, self.cost_usd, self.bound_usd)

        ending = self._rounds.converge(search, gap, self._control, on_round, cutoff_usd)
        take_stock()
        return ending

    def _solve_linear(self, search: Search, gap: float, gives_bounds: bool = True) -> Ending:
        """With no integers, or with all of them fixed. This leaves the duals."""
        is_small = gap <= PRICING_GAP and self._problem.size.nonzeros < _SMALL_NONZEROS
        search.best = self.best
        ending = self._converge(
            search, min(gap, _SMALL_PROBLEM_GAP) if is_small else gap, gives_plans=True, gives_bounds=gives_bounds
        )
        self._duals, self._dual_bound_usd = self._master.duals(), search.bound_usd
        self._investment_duals = self._master.own_duals()
        if ending is Ending.FINISHED and self.best:
            self._remove_traces(self.best, search.bound_usd + gap * abs(search.bound_usd))
        return ending

    def _remove_traces(self, best: Trial, most_usd: float) -> None:
        """Let the master round off the best plan within a narrow box, and keep that if it is good enough."""
        above_lower = best.x - self.investment.lower
        room = np.where(above_lower < _TRACE, above_lower, np.minimum(_TRACE, 1e-4 * above_lower))
        proposal = self._master.propose_near(best.x - room, best.x + room, self._control)
        trial = None if isinstance(proposal, Ending) else self._rounds.trial_at(proposal.x, self._control, 0)
        if trial and trial.is_feasible and trial.cost_usd <= max(best.cost_usd, most_usd):
            self.best = trial

    def _solve_with_integers(self, relaxed: Search, gap: float) -> Ending:
        """Gather cuts on the relaxation. Then let the master choose the integers, and find the best rest for each."""
        self._master.free_integers()
        ending = self._converge(relaxed, max(gap, 1e-5), gives_plans=False, gives_bounds=True)
        self._rounds.keeps_cuts = True  # They are what keeps a choice from coming back.
        tried = set()
        while ending is Ending.FINISHED and relative_gap(self.cost_usd, self.bound_usd) > gap:
            proposal = self._master.propose_whole_numbers(replace(self._control, gap=gap / 4))
            if isinstance(proposal, Ending):
                return proposal
            self.bound_usd = max(self.bound_usd, proposal.bound_usd)
            choice = np.round(proposal.x[self.investment.integer]).astype(int).tobytes()
            if choice in tried or relative_gap(self.cost_usd, self.bound_usd) <= gap:
                break
            tried.add(choice)
            self._master.fix_integers(proposal.x)
            start = self._master.propose(self._control)  # Free of the looser tolerances of an integer solve.
            if start is Ending.STOPPED:
                return start
            cutoff_usd = self.cost_usd - gap / 2 * abs(self.cost_usd) if self.best else np.inf
            search = Search(proposal.x if isinstance(start, Ending) else start.x)
            ending = self._converge(search, gap / 4, gives_plans=True, gives_bounds=False, cutoff_usd=cutoff_usd)
        if ending is not Ending.FINISHED or self.best is None:
            return ending
        self._master.fix_integers(self.best.x)
        return self._solve_linear(Search(self.best.x), min(gap, PRICING_GAP), gives_bounds=False)

    def solution(self, ending: Ending) -> Solution:
        if self.best is None:
            return Solution(ending, self.bound_usd)
        years = self.own_columns(self.best.x, [each.z for each in self.best.evaluations])
        gap = relative_gap(self.cost_usd, self._dual_bound_usd)
        if self._duals is None or not np.isfinite(self._dual_bound_usd):
            return Solution(ending, self.bound_usd, self.best.x, years, None, gap)
        by_row = [np.zeros(len(block.program.row_lower)) for block in self._problem.years]
        for piece, mixed in zip(self.pieces, self._duals, strict=True):
            by_row[piece.y][piece.priced_rows] = mixed
        duals = [block.by_equation(each) for block, each in zip(self._problem.years, by_row, strict=True)]
        first = self._problem.investment.by_equation(self._investment_duals[0])
        risk_weights = self._investment_duals[1] if self._problem.risk else None
        return Solution(ending, self.bound_usd, self.best.x, years, duals, gap, first, risk_weights)

    def own_columns(self, x: Floats, by_piece: list[Floats]) -> list[Floats]:
        """Each year's own columns, from the pieces' solutions."""
        by_year = [np.zeros(recovery.from_columns.shape[1]) for recovery in self._recoveries]
        for piece, z in zip(self.pieces, by_piece, strict=True):
            by_year[piece.y][piece.part.block_column] = z
        return [recovery.own_columns(z, x) for recovery, z in zip(self._recoveries, by_year, strict=True)]
