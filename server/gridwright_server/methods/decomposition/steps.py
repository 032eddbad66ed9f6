"""How far each decision may move from one trial to the next.

The master's own proposals swing wildly, and a piece takes many pivots to follow a long move. So each decision has a
limit on its move, which grows while it keeps going one way and shrinks when it turns back.
"""

import numpy as np

from gridwright_server.solvers.program import Floats

_GROWTH, _SHRINKAGE = 1.3, 0.6
_MORE_GROWTH = 0.15  # For each further round in a row.
# While the cuts' error is below this share of the progress that they promised, limits grow faster.
_SMALL_SURPRISE, _FAST_GROWTH = 0.2, 2.5
# A trial stops short of the proposal. A plant at exactly 0 MW has duals that say little about its worth.
_SHARE_OF_MOVE = 0.7
# No limit falls below this x the decision's span x the root of the gap.
_LEAST_LIMIT = 0.003
# A store's size and its levels at all seams must rise together, at the pace of the slowest. So where there are seams,
# each limit stays ahead of its decision's mean move, even while that zigzags.
_NEWS_IN_DRIFT, _AHEAD_OF_DRIFT = 0.15, 3


class Steps:
    def __init__(self, spans: Floats, limits: Floats) -> None:
        self.limits = limits
        self._spans = spans
        self._streak = np.zeros(len(limits))  # The rounds in a row for which it has been held going one way.
        self._last_move = np.zeros(len(limits))
        self._drift = np.zeros(len(limits))

    def towards(self, x: Floats, proposal: Floats, surprise: float, gap: float, has_seams: bool) -> Floats:
        """The next trial, given a proposal within the limits."""
        move = proposal - x
        agreement = move * self._last_move
        is_held = np.abs(move) > 0.99 * self.limits
        self._streak = np.where(is_held & (agreement > 0), self._streak + 1, 0)
        growth = (
            _FAST_GROWTH
            if surprise < _SMALL_SURPRISE
            else np.minimum(_GROWTH + _MORE_GROWTH * (self._streak - 1), _FAST_GROWTH)
        )
        factors = np.where(agreement < 0, _SHRINKAGE, np.where(is_held & (agreement > 0), growth, 1))
        self._drift += _NEWS_IN_DRIFT * (move - self._drift)
        spans = np.maximum(self._spans, np.abs(x))  # A seasonal store outgrows its span many times.
        least = _LEAST_LIMIT * np.sqrt(min(gap, 1e-2)) * spans
        if has_seams:
            least = np.maximum(least, _AHEAD_OF_DRIFT * np.abs(self._drift))
        self.limits = np.clip(self.limits * factors, least, spans)
        self._last_move = np.where(np.abs(move) > 1e-9, move, self._last_move)
        return x + _SHARE_OF_MOVE * move
