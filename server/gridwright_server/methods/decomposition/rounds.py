"""Benders rounds: the master proposes capacities, the pieces answer with cuts, until cost and bound meet."""

from collections.abc import Callable
from concurrent.futures import Executor, wait

import numpy as np

from gridwright_server.methods.decomposition.course import Course
from gridwright_server.methods.decomposition.fines import Fines
from gridwright_server.methods.decomposition.master import Master, Proposal
from gridwright_server.methods.decomposition.pieces import Evaluation, Piece
from gridwright_server.methods.decomposition.search import SHORTFALL_TOLERANCE, Search, Trial
from gridwright_server.methods.decomposition.split import Split
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, relative_gap

# Within this gap, a round solves only the pieces that hold most of the error. The next full trial comes once such
# rounds have solved as many pieces as there are, or after so many of them.
_NEAR_GAP, _ERROR_COVERED, _ROUNDS_PER_TRIAL = 1e-2, 0.9, 6
# The share of the gap by which a round's solves may together miss their optimum.
_ALLOWED_ERROR = 0.05
_EXACT_GAP = 1e-11
_NEGLIGIBLE_CHARGE = 1e-9  # As a share of the cost.
# The lowest trial is made a plan at this gap, and again each time that the gap has shrunk by this factor.
_FIRST_PLAN_GAP, _BETWEEN_PLANS = 1e-2, 30
_SOME_ROOM = 0.85  # Mending costs a little, so the last one waits for this share of the gap that is wanted.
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
        self._since_trial = 0.0  # The share of all pieces that has been solved since the last full trial.

    def converge(
        self, search: Search, gap: float, control: Control, on_round: Callable[[], bool], *, needs_plan: bool
    ) -> Ending:
        """Run until the gap is closed, `on_round` says enough, or the penalties prove too low."""
        course = Course(search, self._split.has_seams)
        exact_gap = max(gap / 1000, _EXACT_GAP)
        self._since_trial = 0
        while True:
            tried, chosen = search.x, None if course.is_masters_own else self._worst_pieces(search.gap)
            evaluations = self._evaluate(tried, chosen, control, _allowed_error_usd(search))
            if evaluations is None:
                return Ending.STOPPED
            trial = self._trial(tried, evaluations) if chosen is None else None
            if trial:
                search.note(trial)
            error_usd = self._add_cuts(evaluations)
            course.take_stand(trial, self._used(tried, evaluations))
            proposals = self._propose(search, course.toll_usd, control)
            if isinstance(proposals, Ending):
                return proposals
            proposal, near = proposals
            has_risen = self._fines.follow((near or proposal).duals)
            is_stuck = course.is_masters_own and not (error_usd or has_risen) and np.array_equal(tried, proposal.x)
            if needs_plan:
                self._mend_if_due(search, gap, control)
            is_stuck |= search.has_too_low_penalties(exact_gap)
            gap_left = relative_gap(search.cost_usd, search.bound_usd) if needs_plan else search.gap
            if on_round() or gap_left <= gap or search.gap <= exact_gap or is_stuck:
                return Ending.FINISHED
            course.move(proposal, near, error_usd)

    def _propose(self, search: Search, toll_usd: float, control: Control) -> tuple[Proposal, Proposal | None] | Ending:
        """The master's own proposal, which gives the bound, and that within the limits."""
        solving_near = self._pool.submit(self.master.propose_near, search.x, search.steps.limits, control, toll_usd)
        proposal, near = self.master.propose(control), solving_near.result()
        if isinstance(proposal, Ending) or near is Ending.STOPPED:
            return proposal if isinstance(proposal, Ending) else Ending.STOPPED
        self.count += 1
        search.bound_usd = max(search.bound_usd, proposal.bound_usd)
        if isinstance(near, Ending):
            return proposal, None
        if not self.keeps_cuts:
            self.master.drop_idle_cuts()
        return proposal, near

    def _mend_if_due(self, search: Search, gap: float, control: Control) -> None:
        search.mended_gap = max(search.mended_gap, search.gap)  # It widens when fines rise.
        is_due = search.gap <= min(_FIRST_PLAN_GAP, max(search.mended_gap / _BETWEEN_PLANS, _SOME_ROOM * gap))
        if is_due and search.lowest and search.gap < _SOME_ROOM * search.mended_gap:
            search.mended_gap = search.gap
            if plan := self.mend(search.lowest, control, _allowed_error_usd(search)):
                search.note(plan)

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
        is_charged = self._fines.backstop_usd(used) > _NEGLIGIBLE_CHARGE * abs(cost_usd)
        is_kept = self._fines.shortfall(used) <= SHORTFALL_TOLERANCE and not is_charged
        return Trial(x, found, cost_usd, used, self._fines.missed(used), is_kept)

    def _worst_pieces(self, gap: float) -> list[int] | None:
        """The few pieces that hold most of the error. None if it is spread over many, or if a full trial is due."""
        order = np.argsort(-self._errors_usd)
        shares = np.cumsum(self._errors_usd[order])
        count = int(np.searchsorted(shares, _ERROR_COVERED * shares[-1])) + 1
        is_worth = gap < _NEAR_GAP and 0 < shares[-1] < np.inf and count <= 0.7 * len(order)
        if not is_worth or self._since_trial >= 1:
            self._since_trial = 0
            return None
        self._since_trial += max(count / len(order), 1 / (_ROUNDS_PER_TRIAL - 1))
        return sorted(order[:count].tolist())

    def _evaluate(
        self, x: Floats, chosen: list[int] | None, control: Control, allowed_error_usd: float, strictness: float = 1
    ) -> dict[int, Evaluation] | None:
        indices = range(len(self._pieces)) if chosen is None else chosen
        each_usd, fines_usd = allowed_error_usd / len(self._pieces), self._fines.by_column_usd(strictness)
        solving = {i: self._pool.submit(self._pieces[i].evaluate, x, fines_usd, control, each_usd) for i in indices}
        wait(solving.values())  # To wake for each one would take Python's lock from those at work.
        evaluations = {index: found for index, each in solving.items() if (found := each.result())}
        return evaluations if len(evaluations) == len(indices) else None


def _allowed_error_usd(search: Search) -> float:
    return _ALLOWED_ERROR * search.distance_usd if np.isfinite(search.distance_usd) else 0.0
