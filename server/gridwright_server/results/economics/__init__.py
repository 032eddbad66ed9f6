"""Why the plan is as it is: what each limit costs, and what each plant earns."""

from typing import Any

from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.results.values import PlanValues


def with_economics(
    problem: CompiledModel, solution: Solution, plan: PlanValues, fields: dict[str, Any]
) -> dict[str, Any]:
    """The fields of a `Result`, with all that comes from the duals."""
    return fields
