"""Solves all years as one problem, with any of the three solvers."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from gridwright.events import Iteration
from gridwright.options import Solver
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.methods.progress import Progress
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import solve_with_highs
from gridwright_server.solvers.program import Ending, Outcome, Program, SolverError, money_unit

# A plan that met a demand exactly may miss it by this much once it is rounded and given back as fixed.
_ROUNDING = 1e-7

Backend = Callable[[Program, Control, Mapping[str, str]], Outcome]


def solve_whole(
    problem: CompiledModel, solver: Solver, options: Mapping[str, str], control: Control, start: Solution | None = None
) -> Solution:
    """`start` is a plan for HiGHS to improve on."""
    solution = _solve(problem, solver, options, control, start, 0)
    if solution.ending is Ending.INFEASIBLE and problem.stocks.is_fixed:
        return _solve(problem, solver, options, control, start, _ROUNDING)
    return solution


def _solve(
    problem: CompiledModel,
    solver: Solver,
    options: Mapping[str, str],
    control: Control,
    start: Solution | None,
    allowed_miss: float,
) -> Solution:
    program, row_scale = problem.stacked().with_scaled_rows(problem.row_sizes())
    usd = money_unit(program.cost)
    program = replace(program, cost=program.cost / usd, offset=program.offset / usd)
    program = problem.with_risk(program, usd)
    if allowed_miss:
        rows = problem.demand_rows()
        margin = allowed_miss * np.maximum(np.abs(program.row_lower[rows]), 1)
        program.row_lower[rows] -= margin
        program.row_upper[rows] += margin

    def in_usd(iteration: Iteration) -> None:
        cost, bound = iteration.npv_usd, iteration.bound_usd
        control.report(
            iteration.stage,
            iteration.number,
            np.inf if cost is None else cost * usd,
            -np.inf if bound is None else bound * usd,
        )

    scaled = replace(control, on_iteration=in_usd)
    if solver is Solver.HIGHS:
        x = (
            np.concatenate([start.investment, *start.years])
            if start and start.investment is not None and start.years
            else None
        )
        progress = Progress("whole", problem, control)
        x = progress.saved["x"] if progress.saved else x
        outcome = solve_with_highs(program, scaled, options, x, lambda best: progress.keep(lambda: {"x": best}))
    else:
        outcome = _backend(solver)(program, scaled, options)
    if outcome.x is not None and outcome.duals is None:
        outcome = _complete(program, outcome, solver, scaled)
    duals = outcome.duals
    if duals is not None:
        duals[: len(row_scale)] *= row_scale * usd  # The rows of risk are in money, so their duals have no unit.
    return problem.unstacked(replace(outcome, duals=duals, bound=outcome.bound * usd))


def _backend(solver: Solver) -> Backend:
    from gridwright_server.solvers import cp_sat, ortools_solvers  # They take a second to load.

    return ortools_solvers.solve_with_scip if solver is Solver.SCIP else cp_sat.solve_with_cp_sat


def _complete(program: Program, outcome: Outcome, solver: Solver, control: Control) -> Outcome:
    """Fix the integers and solve the linear program that is left, which gives the prices."""
    assert outcome.x is not None
    rest = solve_with_highs(program.with_integers_at(outcome.x), control.finishing(), {})
    if rest.ending is Ending.INFEASIBLE:
        raise SolverError(f"the integers that {solver} chose allow no exact plan")
    if rest.ending is Ending.STOPPED:
        return replace(outcome, ending=Ending.STOPPED)
    return replace(outcome, x=rest.x if program.integer.any() else outcome.x, duals=rest.duals)
