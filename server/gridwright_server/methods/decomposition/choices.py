"""Searches the master for whole numbers of units and lines."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.methods.decomposition.parametric import picker
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import solve_with_highs
from gridwright_server.solvers.program import Ending, Floats, Program

# Each has a column for every year of a plant or line, one after the other.
_BUILDS = ("vBuiltCapVar", "vBuildTransmissionLine")
# The master's rows are dense and its tree is small, so these take longer than the branching that they save.
_PLAIN_BRANCHING = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
}


@dataclass(frozen=True)
class Choices:
    found: list[Floats]  # The cheapest first.
    bound: float


def projects_of_columns(problem: CompiledModel, width: int) -> np.ndarray:
    """A number for each investment column, which the yearly builds of one plant or line share."""
    project = np.arange(width)
    for name in _BUILDS:
        columns = problem.investment.columns.get(name, slice(0))
        project[columns] -= np.arange(len(project[columns])) % len(problem.system.years)
    return project


def find_choices(program: Program, project: np.ndarray, cutoff: float, control: Control) -> Choices | Ending:
    """Solutions that cost more than `cutoff` are not looked for. `project` has a number for each integer column."""
    found: list[Floats] = []
    options = _PLAIN_BRANCHING | {"objective_bound": cutoff}
    totals = _in_running_totals(program, project)
    outcome = solve_with_highs(totals, control.quiet(), options, on_solution=found.append)
    if outcome.ending is Ending.INFEASIBLE and np.isfinite(cutoff):
        return Choices([], cutoff)
    if outcome.ending is not Ending.FINISHED or outcome.x is None:
        return outcome.ending
    # HiGHS may end on a solution above the cutoff. Its bound then holds only up to the cutoff.
    solutions = [outcome.x, *(x for x in reversed(found) if totals.value(x) < cutoff)]
    return Choices([x[: len(program.cost)] for x in solutions], min(outcome.bound, cutoff))


def _in_running_totals(program: Program, project: np.ndarray) -> Program:
    """The same program, with more columns: its integers are what has been built by each year, not in it.

    To forbid a build in one year only moves it to the next, at nearly the same cost. To limit the total settles more.
    """
    builds, (height, width) = np.flatnonzero(program.integer), program.matrix.shape
    count, later = len(builds), np.flatnonzero(np.diff(project) == 0) + 1
    change = sparse.eye_array(count) - picker(later, later - 1, (count, count))
    rows = sparse.hstack([-picker(np.arange(count), builds, (count, width)), change])
    wider = program.with_columns(sparse.csr_array((height, count)), np.zeros(count))
    return replace(wider.with_rows(rows, np.zeros(count), np.zeros(count)), integer=np.arange(width + count) >= width)
