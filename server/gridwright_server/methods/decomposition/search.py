"""What a search has tried, and where it stands."""

from dataclasses import dataclass

import numpy as np

from gridwright_server.methods.decomposition.fines import Fines
from gridwright_server.methods.decomposition.pieces import Evaluation
from gridwright_server.methods.decomposition.steps import Steps
from gridwright_server.solvers.program import Floats, relative_gap

# A demand that gives way by less than this is met. The audit allows twice as much.
SHORTFALL_TOLERANCE = 5e-7
_HARDLY = 0.1  # Of what a trial pays for a breach: this near the bound, the breach is too cheap.


@dataclass(frozen=True)
class Trial:
    """Capacities and budgets, with every piece solved for them."""

    x: Floats
    evaluations: list[Evaluation]
    cost_usd: float  # With penalties, and without fines.
    used: Floats  # As `x`, but with what the parts used in place of their budgets.
    missed: Floats  # By long row.
    keeps_long_rows: bool

    @property
    def penalty_usd(self) -> float:
        return sum(each.penalty_usd for each in self.evaluations)

    @property
    def meets_demands(self) -> bool:
        return all(each.shortfall <= SHORTFALL_TOLERANCE for each in self.evaluations)

    @property
    def is_feasible(self) -> bool:
        return self.keeps_long_rows and self.meets_demands


@dataclass
class Search:
    """The state of one continuous search: the integers are either all relaxed or all fixed."""

    x: Floats  # Where the next trial will be.
    steps: Steps
    fines: Fines
    bound_usd: float = -np.inf
    best: Trial | None = None  # Of those that are feasible.
    lowest: Trial | None = None  # Of all, with penalties and fines.
    mended_gap: float = np.inf  # At which the lowest trial was last made a plan.

    @property
    def cost_usd(self) -> float:
        return self.best.cost_usd if self.best else np.inf

    @property
    def lowest_usd(self) -> float:
        return self.fined_usd(self.lowest) if self.lowest else np.inf

    @property
    def distance_usd(self) -> float:
        return max(self.lowest_usd - self.bound_usd, 0)

    @property
    def gap(self) -> float:
        """Of the lowest trial, which may be no plan."""
        return relative_gap(self.lowest_usd, self.bound_usd)

    def fined_usd(self, trial: Trial) -> float:
        return trial.cost_usd + (0 if trial.keeps_long_rows else float(self.fines.usd @ trial.missed))

    def note(self, trial: Trial) -> None:
        if self.fined_usd(trial) < self.lowest_usd:
            self.lowest = trial
        if trial.is_feasible and trial.cost_usd < self.cost_usd:
            self.best = trial

    def has_too_low_penalties(self, least_gap: float) -> bool:
        """Whether breaking a rule pays, even once its fine is raised as far as it goes."""
        while self.lowest and self._pays_off(self.fined_usd(self.lowest) - self.lowest.cost_usd, least_gap):
            if not self.fines.raise_on(self.lowest.missed > 0):
                return True
            if self.best:
                self.note(self.best)
        trial = self.lowest
        return bool(trial and not trial.meets_demands and self._pays_off(trial.penalty_usd, least_gap))

    def _pays_off(self, paid_usd: float, least_gap: float) -> bool:
        """The lowest trial pays that much for a breach, and is still hardly above the bound."""
        return paid_usd > 0 and (self.distance_usd <= _HARDLY * paid_usd or self.gap <= least_gap)
