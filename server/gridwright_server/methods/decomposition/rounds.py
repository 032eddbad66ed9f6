"""Benders rounds: the master proposes capacities, the pieces answer with cuts, until cost and bound meet."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from gridwright_server.matrix.risk import Risk
from gridwright_server.methods.decomposition.master import Master
from gridwright_server.methods.decomposition.pieces import Evaluation, Piece
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Program, relative_gap

# A demand that gives way by less than this is met. The audit allows twice as much.
SHORTFALL_TOLERANCE = 5e-7

# The share of the way to the master's proposal that a trial goes. It grows while the cuts' error is below the first
# share of the progress that they promised, and shrinks above the second.
_FIRST_STEP, _LEAST_STEP = 0.2, 0.2
_SMALL_SURPRISE, _LARGE_SURPRISE = 0.1, 0.8
# Within this gap, only every third round solves all pieces. The others solve those that hold most of the error.
_NEAR_GAP, _ROUNDS_PER_TRIAL, _ERROR_COVERED = 1e-2, 3, 0.9
# The share of the gap by which a round's solves may together miss their optimum.
_ALLOWED_ERROR = 0.02
_EXACT_GAP = 1e-11


@dataclass(frozen=True)
class Trial:
    """Capacities, with every piece solved for them."""

    x: Floats
    evaluations: list[Evaluation]
    cost_usd: float  # Penalties included.

    @property
    def is_feasible(self) -> bool:
        return all(each.shortfall <= SHORTFALL_TOLERANCE for each in self.evaluations)


@dataclass
class Search:
    """The state of one continuous search: the integers are either all relaxed or all fixed."""

    x: Floats  # Where the next trial will be.
    bound_usd: float = -np.inf
    best: Trial | None = None  # Of those that are feasible.
    lowest_usd: float = np.inf  # Of all, with penalties.

    @property
    def cost_usd(self) -> float:
        return self.best.cost_usd if self.best else np.inf

    def note(self, trial: Trial) -> None:
        self.lowest_usd = min(self.lowest_usd, trial.cost_usd)
        if trial.is_feasible and trial.cost_usd < self.cost_usd:
            self.best = trial


class Rounds:
    def __init__(
        self, investment: Program, master: Master, pieces: list[Piece], pool: Executor, risk: Risk | None
    ) -> None:
        self.investment = investment
        self.master = master
        self.pieces = pieces
        self.count = 0
        self.keeps_cuts = False
        self._pool = pool
        self._risk = risk
        self._errors_usd = np.full(len(pieces), np.inf)

    def converge(
        self, search: Search, gap: float, control: Control, on_round: Callable[[], None], cutoff_usd: float = np.inf
    ) -> Ending:
        """Run until the gap is closed, the bound passes the cutoff, or only trials with a shortfall come close.

        The master's own proposals swing wildly, so each trial moves only a step towards one.
        """
        step, since_trial = _FIRST_STEP, 0
        while True:
            distance_usd = search.lowest_usd - search.bound_usd
            may_skip = relative_gap(search.lowest_usd, search.bound_usd) < _NEAR_GAP and step < 1
            chosen = self._worst_pieces() if may_skip and since_trial < _ROUNDS_PER_TRIAL - 1 else None
            evaluations = self._evaluate(
                search.x, chosen, control, _ALLOWED_ERROR * np.nan_to_num(distance_usd, posinf=0)
            )
            if evaluations is None:
                return Ending.STOPPED
            trial = self._trial(search.x, evaluations) if chosen is None else None
            since_trial = 0 if trial else since_trial + 1
            if trial:
                search.note(trial)
            error_usd = self._add_cuts(evaluations)
            proposal = self.master.propose(control)
            if isinstance(proposal, Ending):
                return proposal
            self.count += 1
            search.bound_usd = max(search.bound_usd, proposal.bound_usd)
            on_round()
            is_closed = relative_gap(search.cost_usd, search.bound_usd) <= gap or search.bound_usd >= cutoff_usd
            is_stuck = trial and error_usd == 0 and np.array_equal(search.x, proposal.x)
            if (
                is_closed
                or is_stuck
                or relative_gap(search.lowest_usd, search.bound_usd) <= max(gap / 1000, _EXACT_GAP)
            ):
                return Ending.FINISHED
            if not self.keeps_cuts:
                self.master.drop_idle_cuts()
            if trial and np.isfinite(distance_usd):
                step = _next_step(step, error_usd / (step * distance_usd))
            is_astray = trial and (not trial.is_feasible or trial.cost_usd > search.cost_usd + distance_usd / 2)
            start = search.best.x if search.best and is_astray else search.x
            search.x = proposal.x if step == 1 else start + step * (proposal.x - start)

    def _add_cuts(self, evaluations: dict[int, Evaluation]) -> float:
        errors_usd = self.master.add_cuts(evaluations)
        for index, error_usd in errors_usd.items():
            before_usd = self._errors_usd[index]
            self._errors_usd[index] = (error_usd + before_usd) / 2 if np.isfinite(before_usd) else error_usd
        return sum(errors_usd.values())

    def trial_at(self, x: Floats, control: Control, allowed_error_usd: float) -> Trial | None:
        evaluations = self._evaluate(x, None, control, allowed_error_usd)
        return None if evaluations is None else self._trial(x, evaluations)

    def _trial(self, x: Floats, evaluations: dict[int, Evaluation]) -> Trial:
        found = list(evaluations.values())
        costs_usd = np.array([each.cost_usd for each in found])
        total_usd = self.investment.value(x) + float(costs_usd.sum())
        if self._risk:
            by_year = np.bincount([piece.y for piece in self.pieces], costs_usd, self._risk.year_factor.shape[1])
            total_usd += self._risk.cost_usd(x, by_year.astype(float))
        return Trial(x, found, total_usd)

    def _worst_pieces(self) -> list[int] | None:
        """The few pieces that hold most of the error, or None if it is spread over many."""
        order = np.argsort(-self._errors_usd)
        shares = np.cumsum(self._errors_usd[order])
        count = int(np.searchsorted(shares, _ERROR_COVERED * shares[-1])) + 1
        return sorted(order[:count].tolist()) if 0 < shares[-1] < np.inf and count <= 0.7 * len(order) else None

    def _evaluate(
        self, x: Floats, chosen: list[int] | None, control: Control, allowed_error_usd: float
    ) -> dict[int, Evaluation] | None:
        indices = range(len(self.pieces)) if chosen is None else chosen
        each_usd = allowed_error_usd / len(self.pieces)
        found = self._pool.map(lambda index: self.pieces[index].evaluate(x, control, each_usd), indices)
        evaluations = {index: each for index, each in zip(indices, found, strict=True) if each is not None}
        return evaluations if len(evaluations) == len(indices) else None


def _next_step(step: float, surprise: float) -> float:
    if surprise < _SMALL_SURPRISE:
        return min(step * 1.4, 1)
    return max(step * 0.75, _LEAST_STEP) if surprise > _LARGE_SURPRISE else step
