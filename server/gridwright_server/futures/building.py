"""Builds each future's model as if it were the only one."""

from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright_server.futures.join import Joined, join
from gridwright_server.matrix.building import build_problem
from gridwright_server.model.ceilings import Ceilings
from gridwright_server.model.system import System
from gridwright_server.solvers.control import Control


def build_joined(dataset: Dataset, ceilings: Ceilings, options: SolveOptions, control: Control) -> Joined | None:
    """None if stopped."""
    systems = [System(_in_order_of(dataset, future.dataset), ceilings) for future in dataset.futures]
    parts = []
    for system in systems:
        if (part := build_problem(system, options, control)) is None:
            return None
        parts.append(part)
    return join(dataset, parts)


def _in_order_of(baseline: Dataset, future: Dataset) -> Dataset:
    """With the baseline's order of plants, which is the order of the columns that the futures share."""
    plants = {plant.name: plant for plant in future.plants}
    ordered = tuple(plants[plant.name] for plant in baseline.plants)
    return future.model_copy(update={"plants": ordered, "line_projects": baseline.line_projects})
