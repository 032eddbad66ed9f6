"""Whether a grid could run the plan. Ties are settled in its favour, and what is left is a warning."""

from gridwright.problem import Problem
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.model.system import System
from gridwright_server.results.physical.energy import check_energy
from gridwright_server.results.physical.firm import check_firm_capacity
from gridwright_server.results.physical.grid import Grid
from gridwright_server.results.physical.operation import Operation
from gridwright_server.results.physical.spinning import check_reserve, move_reserve
from gridwright_server.results.physical.tally import Tally
from gridwright_server.results.physical.targets import check_renewable_share, check_rules
from gridwright_server.results.physical.ties import untangle
from gridwright_server.results.split import split_solution
from gridwright_server.results.values import PlanValues


def physical_plan(problem: CompiledModel, solution: Solution, threads: int = 1) -> tuple[Solution, PlanValues]:
    """Among the plans of the solution's cost, the one that a grid would run, and its values by plant."""
    system, grid = problem.system, Grid(problem.system)
    solution = untangle(problem, solution, grid, threads)
    plan = split_solution(problem, solution)
    for y, values in enumerate(plan.years):
        if values.reserve_mw.any():
            move_reserve(Operation(system, grid, plan, y))
    return solution, plan


def physical_warnings(system: System, plan: PlanValues) -> list[Problem]:
    """Where the optimum lives on a trick of the formulation."""
    grid, tally = Grid(system), Tally()
    for y, values in enumerate(plan.years):
        year = Operation(system, grid, plan, y)
        waste = check_energy(year, tally)
        check_renewable_share(year, waste, tally)
        check_rules(year, waste, tally)
        check_firm_capacity(year, tally)
        if values.reserve_mw.any():
            check_reserve(year, tally)
    return tally.warnings()
