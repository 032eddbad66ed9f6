"""Where a search goes next, given what the last round showed and what the master proposes."""

import numpy as np

from gridwright_server.methods.decomposition.master import Proposal
from gridwright_server.methods.decomposition.search import Search, Trial
from gridwright_server.solvers.program import Floats

# A trial is astray if it costs more than the best by this share of the gain that it promised. All limits then shrink.
_ASTRAY, _CAUTION = 0.5, 0.8
# Near the end it is the bound that lags. Limits that hide nearly all that holds it down are widened.
_TAIL_GAP, _LEAST_PROMISE, _WIDENING = 1e-3, 0.3, 1.4
# Within this gap, each trial also goes a share of the way to the master's own proposal.
_PULL_GAP, _PULL = 1e-4, 0.15
# Where the limits hide little, it is the cost that lags. Once a trial goes astray there, moves pay a toll: in all, a
# share of the gain that was last promised.
_MOST_PROMISE, _TOLL = 0.7, 0.3
# A round whose cuts mend less than this share of the gap teaches nothing. So many may pass in a row.
_NO_NEWS, _PATIENCE = 1e-3, 8


class Course:
    def __init__(self, search: Search, has_seams: bool) -> None:
        self.is_masters_own = False  # Whether the next trial is the master's proposal, with no limit on the move.
        self._search = search
        self._has_seams = has_seams
        self._promise_usd = np.inf
        self._idle_rounds = 0
        self._has_wandered = False

    @property
    def toll_usd(self) -> float:
        return _TOLL * self._promise_usd if self._has_wandered and self._cost_lags else 0.0

    @property
    def _cost_lags(self) -> bool:
        return bool(_MOST_PROMISE * self._search.distance_usd < self._promise_usd < np.inf)

    @property
    def _is_pulled(self) -> bool:
        """The master's own proposal has seams at their extremes, so a trial that leans to it would be a poor plan."""
        return not self._has_seams and self._search.gap < _PULL_GAP

    def take_stand(self, trial: Trial | None, used: Floats) -> None:
        """Choose the point to go on from. A trial that is far worse than the lowest is only a lesson."""
        search = self._search
        excess_usd = search.fined_usd(trial) - search.lowest_usd if trial else 0
        if search.lowest and excess_usd > _ASTRAY * self._promise_usd and not (self._is_pulled or self.is_masters_own):
            self._has_wandered |= self._cost_lags
            search.x, used = search.lowest.x, search.lowest.used
            search.steps.limits *= _CAUTION
        search.x = search.fines.reshared(search.x, used)

    def move(self, proposal: Proposal, near: Proposal | None, error_usd: float) -> None:
        """`near` is the proposal within the limits, if there is one."""
        search = self._search
        least_usd = _NO_NEWS * search.distance_usd
        self._idle_rounds = self._idle_rounds + 1 if error_usd <= least_usd else 0
        # Where the cuts are exact and the limits cost little, only the master's own proposal is left to try.
        if (
            near is None
            or self._idle_rounds > _PATIENCE
            or (self._idle_rounds and near.bound_usd - proposal.bound_usd <= least_usd)
        ):
            search.x, self.is_masters_own = proposal.x, True
            return
        self._promise_usd, self.is_masters_own = max(search.lowest_usd - near.bound_usd, least_usd), False
        search.x = search.steps.towards(search.x, near.x, error_usd / self._promise_usd, search.gap, self._has_seams)
        if search.gap < _TAIL_GAP and self._promise_usd < _LEAST_PROMISE * search.distance_usd:
            search.steps.limits *= _WIDENING
        if self._is_pulled:
            search.x = search.x + _PULL * (proposal.x - search.x)
