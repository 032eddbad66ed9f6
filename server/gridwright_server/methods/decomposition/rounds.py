"""Benders rounds: the master proposes capacities, the pieces answer with cuts, until cost and bound meet."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from gridwright_server.methods.decomposition.fines import Fines
from gridwright_server.methods.decomposition.master import Master, Proposal
from gridwright_server.methods.decomposition.pieces import Evaluation, Piece
from gridwright_server.methods.decomposition.search import SHORTFALL_TOLERANCE, Search, Trial
from gridwright_server.methods.decomposition.split import Split
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, relative_gap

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
# The lowest trial is made a plan at this gap, and again each time that the gap has shrunk by this factor.
_FIRST_PLAN_GAP, _BETWEEN_PLANS = 1e-2, 30
_MENDING_FINES = (30, 100, 300, 1e3, 1e4, 1e5, 1e6, 1e9)  # As multiples of the usual ones, for each attempt.


class Rounds:
    def __init__(self, split: Split, pieces: list[Piece], fines: Fines, pool: Executor) -> None:
        self.master = Master(split, pieces)
        self.count = 0
        self.keeps_cuts = False
        self._split = split
        self._pieces = pieces
        self._fines = fines
        self._pool = pool
        self._errors_usd = np.full(len(pieces), np.inf)

    def converge(
        self, search: Search, gap: float, control: Control, on_round: Callable[[], bool], *, needs_plan: bool
    ) -> Ending:
        """Run until the gap is closed, `on_round` says enough, or only trials with a shortfall come close."""
        since_trial, idle_rounds, is_masters_own = 0, 0, False
        promise_usd = np.inf
        plan_gap, mended = _FIRST_PLAN_GAP, None
        exact_gap = max(gap / 1000, _EXACT_GAP)
        while True:
            may_skip = search.gap < _NEAR_GAP and not is_masters_own
            chosen = self._worst_pieces() if may_skip and since_trial < _ROUNDS_PER_TRIAL - 1 else None
            allowed_usd = _ALLOWED_ERROR * np.nan_to_num(search.distance_usd, posinf=0)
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
                and search.fined_usd(trial) - search.lowest_usd > _ASTRAY * promise_usd
            )
            tried = search.x
            if is_astray and search.lowest:
                search.x = self._fines.reshared(search.lowest.x, search.lowest.used)
                search.steps.limits *= _CAUTION
            else:
                search.x = self._fines.reshared(search.x, self._used(search.x, evaluations))
            solving_near = self._pool.submit(self.master.propose_near, search.x, search.steps.limits, control)
            proposal, near = self.master.propose(control), solving_near.result()
            if isinstance(proposal, Ending) or near is Ending.STOPPED:
                return proposal if isinstance(proposal, Ending) else Ending.STOPPED
            self.count += 1
            search.bound_usd = max(search.bound_usd, proposal.bound_usd)
            if not self.keeps_cuts and isinstance(near, Proposal):
                self.master.drop_idle_cuts()
            is_stuck = is_masters_own and error_usd == 0 and np.array_equal(tried, proposal.x)
            fines_usd = self._fines.usd
            self._fines.follow((near if isinstance(near, Proposal) else proposal).duals)
            lowest = search.lowest
            if needs_plan and lowest and lowest is not mended and search.gap <= plan_gap:
                if plan := self.mend(lowest, control, allowed_usd):
                    search.note(plan)
                plan_gap, mended = max(search.gap / _BETWEEN_PLANS, 0.8 * min(gap, search.gap)), lowest
            search.raise_low_fines(exact_gap)
            if (
                on_round()
                or (relative_gap(search.cost_usd, search.bound_usd) if needs_plan else search.gap) <= gap
                or search.gap <= exact_gap
                or (is_stuck and (self._fines.usd <= fines_usd).all())
            ):
                return Ending.FINISHED
            # Where the cuts are exact and the limits cost little, only the master's own proposal is left to try.
            distance_usd = search.distance_usd
            idle_rounds = idle_rounds + 1 if error_usd <= _NO_NEWS * distance_usd else 0
            if (
                isinstance(near, Ending)
                or idle_rounds > _PATIENCE
                or (idle_rounds and near.bound_usd - proposal.bound_usd <= _NO_NEWS * distance_usd)
            ):
                search.x, is_masters_own = proposal.x, True
            else:
                promise_usd = max(search.lowest_usd - near.bound_usd, _NO_NEWS * distance_usd)
                is_masters_own = False
                search.x = search.steps.towards(search.x, near.x, error_usd / promise_usd, search.gap)
                if search.gap < _TAIL_GAP and promise_usd < _LEAST_PROMISE * distance_usd:
                    search.steps.limits *= _WIDENING
                if self._is_pulled(search):
                    search.x = search.x + _PULL * (proposal.x - search.x)

    def _is_pulled(self, search: Search) -> bool:
        """Not with seams: the proposal has them at their extremes, and no trial would be a good plan."""
        return not self._split.has_seams and search.gap < _PULL_GAP

    def _add_cuts(self, evaluations: dict[int, Evaluation]) -> float:
        errors_usd = self.master.add_cuts(evaluations)
        for index, error_usd in errors_usd.items():
            before_usd = self._errors_usd[index]
            self._errors_usd[index] = (error_usd + before_usd) / 2 if np.isfinite(before_usd) else error_usd
        return sum(errors_usd.values())

    def plan_at(self, x: Floats, control: Control) -> Trial | None:
        """None if stopped, or if these capacities give no plan."""
        evaluations = self._evaluate(x, None, control, 0, _MENDING_FINES[0])
        return None if evaluations is None else self.mend(self._trial(x, evaluations), control, 0)

    def mend(self, trial: Trial, control: Control, allowed_error_usd: float) -> Trial | None:
        """A plan with the trial's capacities. What a long row is missed by is shared out anew, at higher fines."""
        for factor in _MENDING_FINES:
            if trial.keeps_long_rows or not trial.meets_demands:
                break
            proposal = self.master.propose_near(trial.used, self._fines.by_column(trial.missed) + 1e-7, control)
            if isinstance(proposal, Ending):
                return None
            evaluations = self._evaluate(proposal.x, None, control, allowed_error_usd, factor)
            if evaluations is None:
                return None
            self.master.add_cuts(evaluations)
            trial = self._trial(proposal.x, evaluations)
        return trial if trial.is_feasible else None

    def _used(self, x: Floats, evaluations: dict[int, Evaluation]) -> Floats:
        used = x.copy()
        for index, each in evaluations.items():
            used[self._pieces[index].budget_columns] = each.used
        return used

    def _trial(self, x: Floats, evaluations: dict[int, Evaluation]) -> Trial:
        found, used = list(evaluations.values()), self._used(x, evaluations)
        cost_usd = self._split.cost_usd(x, np.array([each.cost_usd for each in found]))
        is_kept = self._fines.shortfall(used) <= SHORTFALL_TOLERANCE
        return Trial(x, found, cost_usd, used, self._fines.missed(used), is_kept)

    def _worst_pieces(self) -> list[int] | None:
        """The few pieces that hold most of the error, or None if it is spread over many."""
        order = np.argsort(-self._errors_usd)
        shares = np.cumsum(self._errors_usd[order])
        count = int(np.searchsorted(shares, _ERROR_COVERED * shares[-1])) + 1
        return sorted(order[:count].tolist()) if 0 < shares[-1] < np.inf and count <= 0.7 * len(order) else None

    def _evaluate(
        self, x: Floats, chosen: list[int] | None, control: Control, allowed_error_usd: float, strictness: float = 1
    ) -> dict[int, Evaluation] | None:
        indices = range(len(self._pieces)) if chosen is None else chosen
        each_usd, fines_usd = allowed_error_usd / len(self._pieces), self._fines.by_column_usd(strictness)
        found = self._pool.map(lambda index: self._pieces[index].evaluate(x, fines_usd, control, each_usd), indices)
        evaluations = {index: each for index, each in zip(indices, found, strict=True) if each is not None}
        return evaluations if len(evaluations) == len(indices) else None
