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
from gridwright_server.solvers.sifting import Basis, SiftedProgram
from gridwright_server.solvers.turns import in_turn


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
    cost_usd: float  # With penalties, and without fines.
    penalty_usd: float
    fined_usd: float
    used: Floats  # Of each of its budgets.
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
        slack = np.flatnonzero(part.penalised)
        entries = part.matrix[:, slack].tocsc()
        is_fined = part.block_row[entries.indices] < 0  # Of the rows that were added, only budgets give way.
        self._penalised, self._penalised_rows = slack[~is_fined], entries.indices[~is_fined]
        self._fined, sides = slack[is_fined], part.right_side[entries.indices[is_fined]]
        self._link_of_fined, self._budget_per_fined = sides.indices, np.abs(entries.data[is_fined]) / sides.data
        self._budget_links, first = np.unique(sides.indices, return_index=True)
        terms = part.matrix[entries.indices[is_fined][first]] @ sparse.diags_array(1.0 * ~part.penalised)
        self._use = sparse.csr_array(sparse.diags_array(1 / sides.data[first]) @ terms)
        self._transposed = part.right_side.T, part.span.T, part.upper.T
        # A balance can absorb any output. Other equalities, such as a store's, could not be met.
        self._may_leave_full = abs(part.matrix).T @ (part.equality & ~part.absorbs) == 0
        self._solver: SiftedProgram | None = None
        self._last: Evaluation | None = None
        self._first_basis: Basis | None = None
        self._places: list[np.ndarray] = []  # In a coarse copy, those of the real piece's rows and columns.

    @property
    def budget_columns(self) -> np.ndarray:
        return np.asarray(self.links[self._budget_links])

    def coarse(self, group_of_slice: np.ndarray, weights: Floats) -> "Piece":
        with in_turn(len(self.part.cost)):
            part, *places = coarse_copy(replace(self.part, cost=self.part.cost * self.usd), group_of_slice, weights)
            copy = Piece(self.y, part)
        copy.links, copy._places = self.links[copy.links], places
        return copy

    def start_like(self, copy: "Piece") -> None:
        """Begin with each hour as its group stands in the coarse copy, which halves the first solve."""
        if copy._solver is not None:
            self._first_basis = copy._solver.basis().at(*copy._places)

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
        self._set_costs(self._penalised, factor * self.part.cost[self._penalised])

    def _set_costs(self, columns: np.ndarray, cost: Floats) -> None:
        if (cost != self.part.cost[columns]).any():
            self.part.cost[columns], self._last = cost, None
            if self._solver is not None:
                self._solver.set_costs(columns, cost)

    def evaluate(self, x: Floats, fines_usd: Floats, control: Control, allowed_error_usd: float) -> Evaluation | None:
        """Both arrays are by column of the master. None if stopped."""
        with in_turn(len(self.part.cost)):
            return self._evaluate(x, fines_usd, control, allowed_error_usd)

    def _evaluate(self, x: Floats, fines_usd: Floats, control: Control, allowed_error_usd: float) -> Evaluation | None:
        self._set_costs(self._fined, fines_usd[self.links[self._link_of_fined]] * self._budget_per_fined / self.usd)
        point, last = x[self.links], self._last
        is_same = last is not None and (np.abs(point - last.point) <= 1e-10 + 1e-12 * np.abs(point)).all()
        if last and is_same and last.cost_usd + last.fined_usd - last.cut.at(point) <= allowed_error_usd:
            return last
        program = self.program_at(x).relaxed()
        if self._solver is None:
            self._solver = SiftedProgram(program, control, self._may_leave_full, self._first_basis)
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
        penalty_usd, fined_usd = (
            float(program.cost[c] @ found.z[c]) * self.usd for c in (self._penalised, self._fined)
        )
        cost_usd = program.value(found.z) * self.usd - fined_usd
        sizes = np.maximum(np.abs(program.row_lower[self._penalised_rows]), 1)
        shortfall = float(np.max(found.z[self._penalised] / sizes, initial=0))
        cut = Cut(proof[-1], proof[:-1], found.duals[self._priced] * self._price_scale)
        self._last = Evaluation(point, found.z, cost_usd, penalty_usd, fined_usd, self._use @ found.z, shortfall, cut)
        return self._last
