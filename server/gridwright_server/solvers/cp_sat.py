"""CP-SAT chooses the integers, and a linear program does the rest.

CP-SAT has no continuous variables. Given the whole model it puts them on a grid, and then either misses the optimum
by far while calling it optimal, or never ends. So it sees the integers alone. Each choice is priced exactly, and
gives a cut; the next choice is the nearest to the best so far that no cut rules out as no better. CP-SAT rounds the
cuts, so its word that none is left is never reported as a bound.
"""

import itertools
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.ortools_solvers import solve_integers_with_cp_sat
from gridwright_server.solvers.program import Ending, Floats, Outcome, Program, SolverError, relative_gap

_PATIENCE = 200  # Choices in a row that bring no gain.
_LEAST_GAIN = 1e-7

Cut = tuple[Floats, float]  # slope @ integers + constant.


def solve_with_cp_sat(program: Program, control: Control, options: Mapping[str, str]) -> Outcome:
    integers = np.flatnonzero(program.integer)
    linear = Highs(program.relaxed())
    linear.obey(control)
    if (ending := linear.run(control)) is not Ending.FINISHED:
        return Outcome(ending)
    bound, centre = linear.value, linear.primal()[integers]
    control.report("relaxation", 0, bound_usd=bound)
    chooser = _Chooser(program, integers)
    chooser.costs.append(_cut(linear, integers, centre))
    best, best_cost, last_gain, tried = None, np.inf, 0, set()
    for number in itertools.count(1):
        target = best_cost - max(control.gap, _LEAST_GAIN) * abs(best_cost) if best is not None else np.inf
        chosen = solve_integers_with_cp_sat(chooser.nearest(centre, target), replace(control, gap=0.3), options)
        choice = None if chosen.x is None else np.round(chosen.x[: len(integers)]) + 0.0
        # A choice comes again if its cut was lost in the rounding.
        if choice is None or choice.tobytes() in tried or number - last_gain > _PATIENCE:
            ending = Ending.INFEASIBLE if best is None else Ending.FINISHED
            break
        tried.add(choice.tobytes())
        linear.set_bounds(integers, choice, choice)
        if (ending := linear.run(control)) is Ending.INFEASIBLE:
            chooser.rule_out(choice, control)
        elif ending is Ending.FINISHED:
            chooser.costs.append(_cut(linear, integers, choice))
            if linear.value < best_cost:
                best, best_cost, centre, last_gain = linear.primal(), linear.value, choice, number
        control.report("choice", number, best_cost, bound)
        if control.stopped() or relative_gap(best_cost, bound) <= control.gap:
            break
    return Outcome(Ending.STOPPED if control.stopped() else ending, best, bound=bound)


def _cut(solved: Highs, integers: np.ndarray, at: Floats) -> Cut:
    slope = np.array(solved.native.getSolution().col_dual)[integers]
    return slope, solved.value - slope @ at


class _Chooser:
    def __init__(self, program: Program, integers: np.ndarray) -> None:
        self._program = program
        self._integers = integers
        self._own = program.part(program.rows_of_integers(), integers)
        self.costs: list[Cut] = []  # Each is at most the cost.
        self._limits: list[Cut] = []  # Each is at most 0 wherever there is a solution.
        self._distance: Highs | None = None

    def nearest(self, centre: Floats, target: float) -> Program:
        """The integers, and then each one's distance from the centre."""
        own, count, whole = self._own, len(self._integers), np.floor(centre + 0.7)  # Too much is safer than too little.
        cuts = self._limits + [(slope, constant - target) for slope, constant in self.costs if np.isfinite(target)]
        slopes = np.array([slope for slope, _ in cuts]).reshape(-1, count)
        # CP-SAT's tolerance on a row is absolute.
        scale = 1e4 / np.maximum(np.abs(slopes).max(axis=1, initial=0), 1e-9)
        one = sparse.eye_array(count)
        blocks = [[own.matrix, None], [sparse.csr_array(-slopes * scale[:, None]), None], [one, one], [-one, one]]
        row_lower = np.concatenate([own.row_lower, scale * [constant for _, constant in cuts], whole, -whole])
        return Program(
            sparse.block_array(blocks, format="csr"),
            row_lower,
            np.concatenate([own.row_upper, np.full(len(row_lower) - len(own.row_upper), np.inf)]),
            np.repeat([0.0, 1.0], count),
            np.concatenate([own.lower, np.zeros(count)]),
            np.concatenate([own.upper, own.upper + 1]),
            np.ones(2 * count, bool),
        )

    def rule_out(self, choice: Floats, control: Control) -> None:
        """The distance from a choice to any solution is convex, and must be 0."""
        program, count = self._program, len(self._integers)
        first = len(program.row_lower)
        if self._distance is None:
            picked = sparse.eye_array(len(program.cost), format="csr")[self._integers]
            tied = replace(
                program.relaxed(),
                matrix=sparse.vstack([program.matrix, picked], format="csr"),
                row_lower=np.concatenate([program.row_lower, choice]),
                row_upper=np.concatenate([program.row_upper, choice]),
                cost=0 * program.cost,
                offset=0,
            )
            gap = sparse.eye_array(first + count, count, k=-first)
            self._distance = Highs(tied.with_columns(sparse.hstack([gap, -gap]), np.ones(2 * count)))
            self._distance.obey(control)
        self._distance.set_row_bounds(first + np.arange(count), choice, choice)
        ending = self._distance.run(control)
        if ending is Ending.INFEASIBLE:
            raise SolverError("the relaxation has a solution and then has none")
        if ending is Ending.FINISHED:
            slope = self._distance.row_duals()[first:]
            self._limits.append((slope, self._distance.value - float(slope @ choice) - 1e-7))
