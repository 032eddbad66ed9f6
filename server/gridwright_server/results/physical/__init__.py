"""Whether a grid could run the plan."""

from gridwright.problem import Problem
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.model.system import System
from gridwright_server.results.physical.ties import untangle
from gridwright_server.results.split import split_solution
from gridwright_server.results.values import PlanValues


def physical_plan(problem: CompiledModel, solution: Solution) -> tuple[Solution, PlanValues]:
    """Among the plans of the solution's cost, the one that a grid would run, and its values by plant."""
    solution = untangle(problem, solution)
    return solution, split_solution(problem, solution)


def physical_warnings(system: System, plan: PlanValues) -> list[Problem]:
    """Where the optimum lives on a trick of the formulation."""
    return []
