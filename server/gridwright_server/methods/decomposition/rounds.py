"""Benders rounds: the master proposes capacities, the pieces answer with cuts, until cost and bound meet."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from gridwright_server.methods.decomposition.master import Master, Proposal
from gridwright_server.methods.decomposition.pieces import Evaluation, Piece
from gridwright_server.methods.decomposition.split import Split
from gridwright_server.methods.decomposition.steps import Steps
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, relative_gap

# A demand that gives way by less than this is met. The audit allows twice as much.
SHORTFALL_TOLERANCE = 5e-7

# Within this gap, only every third round solves all pieces. The others solve those that hold most of the error.
_NEAR_GAP, _ROUNDS_PER_TRIAL, _ERROR_COVERED = 1e-2, 3, 0.9
# The share of the gap by which a round's solves may together miss their optimum.
_ALLOWED_ERROR = 0.02
_EXACT_GAP = 1e-11
# A trial is astray if it costs more than the best by this share of the gain that it promised. All limits then shrink.
_ASTRAY, _CAUTION = 0.5, 0.8
# Near the end it is the bound that lags. Limits that hide nearly all that holds it down are widened.
_TAIL_GAP, _LEAST_PROMISE, _WIDENING = 1e-3, 0.3, 1.4
# Within this gap, each trial also goes a share of the way to the master's own proposal.
_PULL_GAP, _PULL = 1e-4, 0.15
# A round whose cuts mend less than this share of the gap teaches nothing. So many may pass in a row.
_NO_NEWS, _PATIENCE = 1e-3, 8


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
    steps: Steps
    bound_usd: float = -np.inf
    best: Trial | None = None  # Of those that are feasible.
    lowest: Trial | None = None  # Of all, with penalties.

    @property
    def cost_usd(self) -> float:
        return self.best.cost_usd if self.best else np.inf

    @property
    def lowest_usd(self) -> float:
        return self.lowest.cost_usd if self.lowest else np.inf

    def note(self, trial: Trial) -> None:
        if trial.cost_usd < self.lowest_usd:
            self.lowest = trial
        if trial.is_feasible and trial.cost_usd < self.cost_usd:
            self.best = trial


class Rounds:
    def __init__(self, split: Split, pieces: list[Piece], pool: Executor) -> None:
        self.master = Master(split, pieces)
        self.count = 0
        self.keeps_cuts = False
        self._split = split
        self._pieces = pieces
        self._pool = pool
        self._errors_usd = np.full(len(pieces), np.inf)

    def converge(self, search: Search, gap: float, control: Control, on_round: Callable[[], bool]) -> Ending:
        """Run until the gap is closed, `on_round` says enough, or only trials with a shortfall come close."""
        since_trial, idle_rounds, is_masters_own = 0, 0, False
        promise_usd = np.inf
        while True:
            distance_usd = search.lowest_usd - search.bound_usd
            may_skip = relative_gap(search.lowest_usd, search.bound_usd) < _NEAR_GAP and not is_masters_own
            chosen = self._worst_pieces() if may_skip and since_trial < _ROUNDS_PER_TRIAL - 1 else None
            allowed_usd = _ALLOWED_ERROR * np.nan_to_num(distance_usd, posinf=0)
            evaluations = self._evaluate(search.x, chosen, control, allowed_usd)
            if evaluations is None:
                return Ending.STOPPED
            trial = self._trial(search.x, evaluations) if chosen is None else None
            since_trial = 0 if trial else since_trial + 1
            if trial:
                search.note(trial)
            error_usd = self._add_cuts(evaluations)
            # A trial that is far worse than the best is a lesson, and no place to go on from.
            is_astray = (
                trial
                and not self._is_pulled(search)
                and not is_masters_own
                and trial.cost_usd - search.lowest_usd > _ASTRAY * promise_usd
            )
            if is_astray and search.lowest:
                search.x = search.lowest.x
                search.steps.limits *= _CAUTION
            solving_near = self._pool.submit(self.master.propose_near, search.x, search.steps.limits, control)
            proposal, near = self.master.propose(control), solving_near.result()
            if isinstance(proposal, Ending) or near is Ending.STOPPED:
                return proposal if isinstance(proposal, Ending) else Ending.STOPPED
            self.count += 1
            search.bound_usd = max(search.bound_usd, proposal.bound_usd)
            if (
                on_round()
                or relative_gap(search.cost_usd, search.bound_usd) <= gap
                or relative_gap(search.lowest_usd, search.bound_usd) <= max(gap / 1000, _EXACT_GAP)
                or (is_masters_own and error_usd == 0 and np.array_equal(search.x, proposal.x))
            ):
                return Ending.FINISHED
            if not self.keeps_cuts and isinstance(near, Proposal):
                self.master.drop_idle_cuts()
            # Where the cuts are exact and the limits cost little, only the master's own proposal is left to try.
            distance_usd = search.lowest_usd - search.bound_usd
            idle_rounds = idle_rounds + 1 if error_usd <= _NO_NEWS * distance_usd else 0
            if (
                isinstance(near, Ending)
                or idle_rounds > _PATIENCE
                or (idle_rounds and near.bound_usd - proposal.bound_usd <= _NO_NEWS * distance_usd)
            ):
                search.x, is_masters_own = proposal.x, True
            else:
                promise_usd = max(search.lowest_usd - near.bound_usd, _NO_NEWS * distance_usd)
                gap_now, is_masters_own = relative_gap(search.lowest_usd, search.bound_usd), False
                search.x = search.steps.towards(search.x, near.x, error_usd / promise_usd, gap_now)
                if gap_now < _TAIL_GAP and promise_usd < _LEAST_PROMISE * distance_usd:
                    search.steps.limits *= _WIDENING
                if self._is_pulled(search):
                    search.x = search.x + _PULL * (proposal.x - search.x)

    def _is_pulled(self, search: Search) -> bool:
        """Not with seams: the proposal has them at their extremes, and no trial would be a good plan."""
        return not self._split.has_seams and relative_gap(search.lowest_usd, search.bound_usd) < _PULL_GAP

    def _add_cuts(self, evaluations: dict[int, Evaluation]) -> float:
        errors_usd = self.master.add_cuts({index: (each.cut, each.point) for index, each in evaluations.items()})
        for index, error_usd in errors_usd.items():
            before_usd = self._errors_usd[index]
            self._errors_usd[index] = (error_usd + before_usd) / 2 if np.isfinite(before_usd) else error_usd
        return sum(errors_usd.values())

    def trial_at(self, x: Floats, control: Control, allowed_error_usd: float) -> Trial | None:
        evaluations = self._evaluate(x, None, control, allowed_error_usd)
        return None if evaluations is None else self._trial(x, evaluations)

    def _trial(self, x: Floats, evaluations: dict[int, Evaluation]) -> Trial:
        found = list(evaluations.values())
        return Trial(x, found, self._split.cost_usd(x, np.array([each.cost_usd for each in found])))

    def _worst_pieces(self) -> list[int] | None:
        """The few pieces that hold most of the error, or None if it is spread over many."""
        order = np.argsort(-self._errors_usd)
        shares = np.cumsum(self._errors_usd[order])
        count = int(np.searchsorted(shares, _ERROR_COVERED * shares[-1])) + 1
        return sorted(order[:count].tolist()) if 0 < shares[-1] < np.inf and count <= 0.7 * len(order) else None

    def _evaluate(
        self, x: Floats, chosen: list[int] | None, control: Control, allowed_error_usd: float
    ) -> dict[int, Evaluation] | None:
        indices = range(len(self._pieces)) if chosen is None else chosen
        each_usd = allowed_error_usd / len(self._pieces)
        found = self._pool.map(lambda index: self._pieces[index].evaluate(x, control, each_usd), indices)
        evaluations = {index: each for index, each in zip(indices, found, strict=True) if each is not None}
        return evaluations if len(evaluations) == len(indices) else None
