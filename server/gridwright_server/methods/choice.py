"""Chooses how to solve a problem, and does so."""

import logging
from dataclasses import dataclass, replace

from gridwright.options import Method, SolveOptions, Solver
from gridwright.result import Conflict
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.matrix.units import Units
from gridwright_server.methods.by_year import solve_by_year
from gridwright_server.methods.diagnosis import find_conflicts
from gridwright_server.methods.penalties import solve_with_tempered_penalties
from gridwright_server.methods.progress import with_time_spent
from gridwright_server.methods.whole import solve_whole
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, SolverError, relative_gap

# Below this, handing over the whole problem is as quick as taking it apart.
_SMALL_NONZEROS = 10_000
# Up to this, branching on the whole problem can close a gap that the windows leave.
_BRANCHABLE_INTEGERS = 60_000
_LOG = logging.getLogger(__name__)


@dataclass(frozen=True)
class Answer:
    solution: Solution
    solver: Solver
    method: Method
    conflicts: tuple[Conflict, ...] = ()


def default_gap(problem: CompiledModel) -> float:
    return 1e-2 if problem.has_commitment else 1e-4 if problem.size.integers else 1e-6


def choose_method(problem: CompiledModel, options: SolveOptions) -> Method:
    if options.method is not Method.AUTO:
        return options.method
    if options.solver is not Solver.HIGHS or options.solver_options or problem.size.nonzeros < _SMALL_NONZEROS:
        return Method.WHOLE
    return Method.BY_YEAR


def solve_problem(problem: CompiledModel, options: SolveOptions, control: Control) -> Answer:
    if options.solver is Solver.CP_SAT and not problem.size.integers:
        options = options.replace(solver=Solver.HIGHS, solver_options={})
    control = with_time_spent(control)
    method, units = choose_method(problem, options), Units(problem)

    def solve(each: CompiledModel, control: Control) -> Solution:
        if method is Method.WHOLE:
            return solve_whole(each, options.solver, options.solver_options, control)
        try:
            found = solve_by_year(each, control, options.start_plan)
        except SolverError as error:
            # Penalties that were raised again and again can be too much for the master, mostly as there is no plan.
            _LOG.warning("solving by year failed, so the whole problem is looked at: %s", error)
            return Solution(Ending.INFEASIBLE)
        may_branch = each.has_commitment and each.size.integers <= _BRANCHABLE_INTEGERS
        return _close_gap(each, found, control) if may_branch else found

    solution = units.as_written(solve_with_tempered_penalties(units.problem, solve, control))
    if solution.ending is not Ending.INFEASIBLE:
        return Answer(solution, options.solver, method)
    conflicts = find_conflicts(problem, control)
    if conflicts is None:
        return Answer(Solution(Ending.STOPPED), options.solver, method)
    if conflicts:
        return Answer(Solution(Ending.INFEASIBLE), options.solver, method, tuple(conflicts))
    if method is Method.BY_YEAR:  # It proved nothing.
        return solve_problem(problem, options.replace(method=Method.WHOLE), replace(control, saved=None))
    raise SolverError(f"{options.solver} found no plan, although one exists. Try another solver")


def _close_gap(problem: CompiledModel, start: Solution, control: Control) -> Solution:
    if start.ending is not Ending.FINISHED or start.investment is None or start.years is None:
        return start
    cost_usd = problem.cost_usd(start.investment, start.years)
    if relative_gap(cost_usd, start.bound_usd) <= control.gap:
        return start
    found = solve_whole(problem, Solver.HIGHS, {}, control, start)
    if found.investment is None or found.years is None or problem.cost_usd(found.investment, found.years) > cost_usd:
        found = replace(start, ending=Ending.STOPPED if control.stopped() else start.ending, bound_usd=found.bound_usd)
    return replace(found, bound_usd=max(found.bound_usd, start.bound_usd))
