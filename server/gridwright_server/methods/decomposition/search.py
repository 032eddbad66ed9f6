"""What a search has tried, and where it stands."""

from dataclasses import dataclass

import numpy as np

from gridwright_server.methods.decomposition.fines import Fines
from gridwright_server.methods.decomposition.pieces import Evaluation
from gridwright_server.methods.decomposition.steps import Steps
from gridwright_server.solvers.program import Floats, relative_gap

# A demand that gives way by less than this is met. The audit allows twice as much.
SHORTFALL_TOLERANCE = 5e-7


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

    def raise_low_fines(self, gap: float) -> None:
        """A trial that breaks a row and comes as near to the bound as this has got off too lightly."""
        while self.gap <= gap and self.lowest and not self.lowest.keeps_long_rows:
            if not self.fines.raise_for_good(self.lowest.missed > 0):
                break
        if self.best:
            self.note(self.best)
