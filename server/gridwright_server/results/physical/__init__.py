"""Whether a grid could run the plan."""

from gridwright.problem import Problem
from gridwright_server.model.system import System
from gridwright_server.results.values import PlanValues


def untangle(system: System, plan: PlanValues) -> None:
    """Among plans of the same cost, move to the physical one."""


def physical_warnings(system: System, plan: PlanValues) -> list[Problem]:
    """Where the optimum lives on a trick of the formulation."""
    return []
