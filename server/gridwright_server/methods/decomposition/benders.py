"""Benders decomposition of a problem whose only integers are investments. Commitment, if any, is relaxed."""

import logging
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from gridwright.options import Plan
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.methods.decomposition.choices import Choices
from gridwright_server.methods.decomposition.fines import Fines
from gridwright_server.methods.decomposition.master import Duals
from gridwright_server.methods.decomposition.pieces import Cut, Piece
from gridwright_server.methods.decomposition.rounds import Rounds
from gridwright_server.methods.decomposition.search import Search, Trial
from gridwright_server.methods.decomposition.split import Split
from gridwright_server.methods.decomposition.start import first_search
from gridwright_server.methods.decomposition.steps import Steps
from gridwright_server.methods.progress import Arrays, Progress
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, SolverError, relative_gap

PRICING_GAP = 1e-6

# A small problem is taken much closer than that, which costs little and makes its prices and cost split exact.
_SMALL_NONZEROS, _SMALL_PROBLEM_GAP = 1_000_000, 1e-9
_LONG_CHRONOLOGY_ROWS = 30_000
_PENALTY_RAISES, _PENALTY_FACTOR = 3, 30
_TRACE = 0.05  # Of a MW or a line: what the steps between trials may have left of an abandoned plan.
_AFTER_A_CHOICE = 0.01  # The first limit on a move once the integers have changed, as a share of its span.
# Cuts are rough where no choice has been tried, so a search for choices ends within a share of the gap that is left.
_SHARE_OF_GAP_LEFT, _ROUGHEST_GAP = 0.25, 2e-4
_CHOICES_A_SEARCH, _FEW_INTEGERS = 3, 100
_LOG = logging.getLogger(__name__)


class Benders:
    def __init__(
        self, problem: CompiledModel, control: Control, pool: Executor, start_plan: Plan | None = None
    ) -> None:
        self._problem = problem
        self._control = control
        self._pool = pool
        self._start_plan = start_plan
        self._progress = Progress("rounds", problem, control)
        self._is_small = problem.size.nonzeros < _SMALL_NONZEROS
        self._raises = 0  # Of the penalties.
        self.split = Split(problem, pool)
        self._fines = Fines(self.split)
        self._rounds = Rounds(self.split, self.split.pieces, self._fines, pool)
        self._master = self._rounds.master
        self.best: Trial | None = None
        self.bound_usd = -np.inf
        self._dual_bound_usd = -np.inf  # Of the linear problem whose duals the master holds.
        self._duals: Duals | None = None

    @property
    def cost_usd(self) -> float:
        return self.best.cost_usd if self.best else np.inf

    def solve(self, gap: float) -> Ending:
        """Infeasible means that no plan was found that meets every demand, however dear falling short was made."""
        search = self._resume() or first_search(
            self.split, self._master, self._fines, self._start_plan, self._control, self._pool
        )
        if isinstance(search, Ending):
            return search
        if self._control.stopped():  # During the coarse rounds, which give no plan of their own.
            self._take_as_plan(search.x, self._control.finishing())
            return Ending.STOPPED
        self._start_long_chronologies(search.x)
        try:
            return self._solve_from(search, gap)
        except SolverError as error:
            if self.best is None or self._is_small:  # A small one is better solved whole.
                raise
            _LOG.warning("the search failed, so it ends with the best plan so far: %s", error)
            self._duals = None
            return Ending.FINISHED

    def _solve_from(self, search: Search, gap: float) -> Ending:
        while self._raises <= _PENALTY_RAISES:
            ending = (
                self._solve_with_integers(search, gap) if self._master.has_integers else self._solve_linear(search, gap)
            )
            if ending is not Ending.FINISHED or relative_gap(self.cost_usd, self.bound_usd) <= max(gap, 1e-9):
                return ending
            search = self._search_from(search.x)
            self._raise_penalties()
        return Ending.FINISHED if self.best else Ending.INFEASIBLE

    def only_choice(self) -> Floats | None:
        """The investments, if they have no bearing on operation."""
        if self._master.has_choices or self._master.has_integers or self.split.risk:
            return None
        proposal = self._master.propose(self._control)
        return None if isinstance(proposal, Ending) else proposal.x

    def _raise_penalties(self) -> None:
        self._raises += 1
        self._fines.raise_ceiling(_PENALTY_FACTOR)
        for piece in self.split.pieces:
            piece.raise_penalty(_PENALTY_FACTOR)  # The cuts stay true, as costs only rise.

    def _state(self, search: Search) -> Arrays:
        cuts = self._master.cuts
        return {
            "x": (self.best or search.lowest or search).x,
            "is_plan": np.array(self.best is not None),
            "limits": search.steps.limits,
            "fines_usd": self._fines.usd,
            "bound_usd": np.array(self.bound_usd),
            "counts": np.array([self._rounds.count, self._raises]),
            "pieces": np.array([index for index, _ in cuts], int),
            "cuts": np.concatenate([[], *(np.append(cut.slope_usd, cut.constant_usd) for _, cut in cuts)]),
            "duals": np.concatenate([[], *(cut.duals for _, cut in cuts)], dtype=np.float32),
        }

    def _resume(self) -> Search | None:
        if (saved := self._progress.saved) is None:
            return None
        self._rounds.count, raises = saved["counts"].tolist()
        for _ in range(raises):
            self._raise_penalties()
        pieces = [self.split.pieces[index] for index in saved["pieces"]]
        rows = np.split(saved["cuts"], np.cumsum([len(piece.links) + 1 for piece in pieces], dtype=int))
        duals = np.split(saved["duals"].astype(float), np.cumsum([len(p.priced_rows) for p in pieces], dtype=int))
        cuts = zip(saved["pieces"].tolist(), rows, duals, strict=False)
        self._master.restore([(index, Cut(row[-1], row[:-1], each)) for index, row, each in cuts])
        self.bound_usd, self._fines.usd = float(saved["bound_usd"]), saved["fines_usd"]
        self._start_long_chronologies(saved["x"])
        if saved["is_plan"]:
            self._take_as_plan(saved["x"], self._control)
        return Search(saved["x"], Steps(self.split.spans, saved["limits"]), self._fines)

    def _take_as_plan(self, x: Floats, control: Control) -> None:
        if (plan := self._rounds.plan_at(x, control)) and plan.cost_usd < self.cost_usd:
            self.best = plan

    def _search_from(self, x: Floats) -> Search:
        return Search(x, Steps(self.split.spans, _AFTER_A_CHOICE * self.split.spans), self._fines)

    def _start_long_chronologies(self, x: Floats) -> None:
        def start(piece: Piece) -> None:
            if self._problem.system.chronological and piece.part.matrix.shape[0] > _LONG_CHRONOLOGY_ROWS:
                hours, (weeks, *_, seasons) = piece.part.slice, [*self.split.stretches()]
                stretches = seasons if seasons[-1] else weeks
                if stretches[-1]:
                    piece.start_by_parts(x, np.where(hours < 0, -1, stretches[hours]), self._control)

        list(self._pool.map(start, self.split.pieces))

    def _converge(
        self, search: Search, gap: float, *, gives_plans: bool, gives_bounds: bool, cutoff_usd: float = np.inf
    ) -> Ending:
        def take_stock() -> None:
            if gives_plans and search.cost_usd < self.cost_usd:
                self.best = search.best
            if gives_bounds:
                self.bound_usd = max(self.bound_usd, search.bound_usd)

        def on_round() -> bool:
            take_stock()
            self._control.report("round", self._rounds.count, self.cost_usd, self.bound_usd)
            _LOG.info("round %d: cost %.9g, bound %.9g USD", self._rounds.count, self.cost_usd, self.bound_usd)
            self._progress.keep(lambda: self._state(search))
            return search.bound_usd >= cutoff_usd

        ending = self._rounds.converge(search, gap, self._control, on_round, needs_plan=gives_plans)
        is_cut_short = ending is Ending.STOPPED and gives_plans
        if is_cut_short and search.lowest and (plan := self._rounds.mend(search.lowest, self._control.finishing(), 0)):
            search.note(plan)
        take_stock()
        return ending

    def _solve_linear(self, search: Search, gap: float, gives_bounds: bool = True) -> Ending:
        """With no integers, or with all of them fixed. This leaves the duals."""
        is_small = gap <= PRICING_GAP and self._is_small
        search.best = self.best
        ending = self._converge(
            search, min(gap, _SMALL_PROBLEM_GAP) if is_small else gap, gives_plans=True, gives_bounds=gives_bounds
        )
        self._duals, self._dual_bound_usd = self._master.duals(), search.bound_usd
        if ending is Ending.FINISHED and self.best:
            self._remove_traces(self.best, search.bound_usd + gap * abs(search.bound_usd))
        return ending

    def _remove_traces(self, best: Trial, most_usd: float) -> None:
        """Let the master round off the best plan within a narrow box, and keep that if it is good enough."""
        above_lower = best.x - self.split.program.lower
        room = np.where(above_lower < _TRACE, above_lower, np.minimum(_TRACE, 1e-4 * above_lower))
        proposal = self._master.propose_near(best.x, room, self._control)
        trial = None if isinstance(proposal, Ending) else self._rounds.plan_at(proposal.x, self._control)
        if trial and trial.cost_usd <= max(best.cost_usd, most_usd):
            self.best = trial

    def _solve_with_integers(self, relaxed: Search, gap: float) -> Ending:
        """Gather cuts on the relaxation. Then let the master choose the integers, and find the best rest for each."""
        self._master.free_integers()
        ending = self._converge(relaxed, max(gap, 1e-5), gives_plans=False, gives_bounds=True)
        self._rounds.keeps_cuts = True  # They are what keeps a choice from coming back.
        tried: set[bytes] = set()
        while ending is Ending.FINISHED and relative_gap(self.cost_usd, self.bound_usd) > gap:
            choices = self._find_choices(gap)
            if isinstance(choices, Ending):
                return choices
            by_integers = {np.round(x[self.split.program.integer]).astype(int).tobytes(): x for x in choices.found}
            new = [each for each in by_integers if each not in tried][:_CHOICES_A_SEARCH]
            if not new and choices.bound <= self.bound_usd:
                break
            self.bound_usd = max(self.bound_usd, choices.bound)
            for each in new:
                if ending is Ending.FINISHED and relative_gap(self.cost_usd, self.bound_usd) > gap:
                    tried.add(each)
                    ending = self._try_choice(by_integers[each], gap)
        if ending is not Ending.FINISHED or self.best is None:
            return ending
        self._master.fix_integers(self.best.x)
        return self._solve_linear(self._search_from(self.best.x), min(gap, PRICING_GAP), gives_bounds=False)

    def _find_choices(self, gap: float) -> Choices | Ending:
        """A search among many integers is dear, so it proves no more than the gap needs."""
        cutoff_usd, own_gap = np.inf, gap / 4
        if self.split.program.integer.sum() > _FEW_INTEGERS:
            rough_gap = min(_SHARE_OF_GAP_LEFT * relative_gap(self.cost_usd, self.bound_usd), _ROUGHEST_GAP)
            cutoff_usd, own_gap = self._less_than_best_usd(0.95 * gap), max(own_gap, rough_gap)
        return self._master.propose_whole_numbers(cutoff_usd, replace(self._control, gap=own_gap))

    def _less_than_best_usd(self, share: float) -> float:
        return self.cost_usd - share * abs(self.cost_usd) if self.best else np.inf

    def _try_choice(self, x: Floats, gap: float) -> Ending:
        """Find the best rest for these integers, or cuts that show them to be too dear."""
        self._master.fix_integers(x)
        start = self._master.propose(self._control)  # Free of the looser tolerances of an integer solve.
        cutoff_usd = self._less_than_best_usd(gap / 2)
        if start is Ending.STOPPED:
            return start
        if not isinstance(start, Ending) and start.bound_usd >= cutoff_usd:
            return Ending.FINISHED
        search = self._search_from(x if isinstance(start, Ending) else start.x)
        return self._converge(search, gap / 4, gives_plans=True, gives_bounds=False, cutoff_usd=cutoff_usd)

    def solution(self, ending: Ending) -> Solution:
        if self.best is None:
            return Solution(ending, self.bound_usd)
        split, duals, x = self.split, self._duals, self.best.x
        years = split.own_columns(x, [each.z for each in self.best.evaluations])
        gap = relative_gap(self.cost_usd, self._dual_bound_usd)
        if duals is None or not np.isfinite(self._dual_bound_usd):
            return Solution(ending, self.bound_usd, x[: split.shared], years, None, gap)
        first, *by_year = split.duals(duals.of_master, duals.by_piece)
        risk_weights = duals.of_risk if split.risk else None
        return Solution(ending, self.bound_usd, x[: split.shared], years, by_year, gap, first, risk_weights)
