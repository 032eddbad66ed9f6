"""The part of the objective that is not a plain sum: the conditional value at risk over several futures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.solvers.program import Floats, Program


@dataclass(frozen=True)
class Risk:
    """Adds `weight` x the mean cost of the dearest futures, which hold `worst_share` of the probability.

    The blocks' own costs are the rest of the objective, so each future's must already be times
    (1 - weight) x its probability. The whole cost of each future, in USD, is

        investment_cost @ investment columns + offset_usd + year_factor @ (each year block's cost on its own columns)
    """

    weight: float
    worst_share: float
    probabilities: Floats
    investment_cost: Floats  # By future and investment column.
    offset_usd: Floats
    year_factor: Floats  # By future and year block.

    def cost_usd(self, investment: Floats, own_costs_usd: Floats) -> float:
        costs_usd = self.investment_cost @ investment + self.offset_usd + self.year_factor @ own_costs_usd
        order = np.argsort(-costs_usd)
        taken = np.diff(np.minimum(np.cumsum(self.probabilities[order]), self.worst_share), prepend=0)
        return self.weight * float(taken @ costs_usd[order]) / self.worst_share

    def added_to(self, program: Program, future_costs: Any, offsets: Floats) -> Program:
        """Rockafellar and Uryasev's form. Each future costs `future_costs @ x + offsets`, in the program's unit.

        The last rows are `threshold + excess >= cost`, one a future. Their duals are the futures' extra weights.
        """
        count, height = len(self.probabilities), len(program.row_lower)
        costs = self.weight * np.append(1, self.probabilities / self.worst_share)
        wider = program.with_columns(sparse.csr_array((height, count + 1)), costs)
        wider.lower[-count - 1] = -np.inf
        rows = sparse.hstack([-sparse.csr_array(future_costs), np.ones((count, 1)), sparse.eye_array(count)])
        return wider.with_rows(rows, offsets, np.full(count, np.inf))
