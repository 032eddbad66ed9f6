"""The parts of a year that share no row, such as an island's season. Each stays loaded and is solved again warm."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gridwright_server.methods.decomposition.coarse import coarse_copy
from gridwright_server.methods.decomposition.parametric import Operation
from gridwright_server.methods.decomposition.warm_start import start_by_parts
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Program, SolverError, money_unit, power_of_two, row_maxima
from gridwright_server.solvers.sifting import SiftedProgram


class NoOperationError(SolverError):
    """A piece cannot be operated at all with some capacities."""


@dataclass(frozen=True)
class Cut:
    """At any values of a piece's links, its cost is at least `constant_usd + slope_usd @ links`."""

    constant_usd: float
    slope_usd: Floats
    duals: Floats  # Of the piece's rows that are priced.

    def at(self, point: Floats) -> float:
        return float(self.constant_usd + self.slope_usd @ point)


@dataclass(frozen=True)
class Evaluation:
    """A piece solved at one point."""

    point: Floats
    z: Floats
    cost_usd: float  # Penalties included.
    shortfall: float  # The most by which a demand gave way, relative to its size.
    cut: Cut


class Piece:
    def __init__(self, y: int, part: Operation) -> None:
        self.y = y
        constant = part.upper.shape[1] - 1
        indices = [part.upper.indices, part.right_side.indices, part.span.indices, [constant]]
        used = np.flatnonzero(np.bincount(np.concatenate(indices)))
        self.links = used[:-1]  # The investment columns that it depends on.
        row_scale = 1 / power_of_two(row_maxima(part.matrix))
        self.usd = money_unit(part.cost[~part.penalised])
        self.part = part = replace(
            part,
            matrix=sparse.csr_array(sparse.diags_array(row_scale) @ part.matrix),
            right_side=sparse.csr_array(sparse.diags_array(row_scale) @ part.right_side[:, used]),
            span=sparse.csr_array(sparse.diags_array(row_scale) @ part.span[:, used]),
            upper=part.upper[:, used],
            cost=part.cost / self.usd,
        )
        self._priced = np.flatnonzero(part.priced)
        self.priced_rows = part.block_row[part.priced]
        self._price_scale = row_scale[part.priced] * self.usd
        self._penalised = np.flatnonzero(part.penalised)
        self._penalised_rows = part.matrix[:, self._penalised].tocsc().indices
        self._transposed = part.right_side.T, part.span.T, part.upper.T
        # A balance can absorb any output. Other equalities, such as a store's, could not be met.
        self._may_leave_full = abs(part.matrix).T @ (part.equality & ~part.absorbs) == 0
        self._solver: SiftedProgram | None = None
        self._last: Evaluation | None = None

    def coarse(self, group_of_slice: np.ndarray, weights: Floats) -> "Piece":
        copy = Piece(self.y, coarse_copy(replace(self.part, cost=self.part.cost * self.usd), group_of_slice, weights))
        copy.links = self.links[copy.links]
        return copy

    def least_cost(self) -> Cut | None:
        """What holds whatever the rows say: each column that earns money is at its limit. None if one has no limit."""
        earnings = np.minimum(self.part.cost, 0)
        proof = self.usd * (self._transposed[2] @ earnings)
        return None if earnings @ ~self.part.bounded else Cut(proof[-1], proof[:-1], np.zeros(len(self._priced)))

    def program_at(self, x: Floats) -> Program:
        return self.part.at(np.append(x[self.links], 1))

    def start_by_parts(self, x: Floats, part_of_column: np.ndarray, control: Control) -> None:
        if self._solver is not None:
            return
        program = self.program_at(x).relaxed()
        self._solver = SiftedProgram(program, control, self._may_leave_full)
        start_by_parts(self._solver.highs, program, part_of_column, control)

    def unload(self) -> None:
        self._solver = self._last = None

    def raise_penalty(self, factor: float) -> None:
        self.part.cost[self._penalised] *= factor
        if self._solver is not None and len(self._penalised):
            self._solver.set_costs(self._penalised, self.part.cost[self._penalised])
            self._last = None

    def evaluate(self, x: Floats, control: Control, allowed_error_usd: float) -> Evaluation | None:
        """None if stopped."""
        point, last = x[self.links], self._last
        is_same = last is not None and np.allclose(point, last.point, rtol=1e-12, atol=1e-10)
        if last and is_same and last.cost_usd - last.cut.at(point) <= allowed_error_usd:
            return last
        program = self.program_at(x).relaxed()
        if self._solver is None:
            self._solver = SiftedProgram(program, control, self._may_leave_full)
        found = self._solver.solve(program, control, allowed_error_usd / self.usd)
        if found is Ending.INFEASIBLE:
            raise NoOperationError(
                "a year has no solution even with its demands relaxed: one is missing from MAY_GIVE_WAY"
            )
        if isinstance(found, Ending):
            return None
        # The dual objective, which is linear in the capacities.
        multipliers = found.duals, np.minimum(found.duals, 0), np.minimum(found.reduced_costs, 0)
        proof = self.usd * np.sum([side @ each for side, each in zip(self._transposed, multipliers, strict=True)], 0)
        cost_usd = program.value(found.z) * self.usd
        sizes = np.maximum(np.abs(program.row_lower[self._penalised_rows]), 1)
        shortfall = float(np.max(found.z[self._penalised] / sizes, initial=0))
        duals = found.duals[self._priced] * self._price_scale
        self._last = Evaluation(point, found.z, cost_usd, shortfall, Cut(proof[-1], proof[:-1], duals))
        return self._last
