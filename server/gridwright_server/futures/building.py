"""Builds each future's model as if it were the only one."""

from dataclasses import replace
from itertools import takewhile

from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright_server.forking import in_processes
from gridwright_server.futures.join import Joined, join
from gridwright_server.matrix.building import build_problem
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.ceilings import Ceilings
from gridwright_server.model.system import System
from gridwright_server.solvers.control import Control

_WORTH_A_PROCESS = 200_000  # Plants x slices, over all years and futures.


def build_joined(dataset: Dataset, ceilings: Ceilings, options: SolveOptions, control: Control) -> Joined | None:
    """None if stopped."""
    size = len(dataset.futures) * len(dataset.plants) * dataset.timeline.slice_count * len(dataset.years)
    processes = control.threads if size > _WORTH_A_PROCESS and len(dataset.futures) > 1 else 1
    each = replace(control, threads=control.threads // processes)

    def build(index: int) -> CompiledModel | None:
        return build_problem(System(_in_order_of(dataset, dataset.futures[index].dataset), ceilings), options, each)

    with in_processes(build, len(dataset.futures), processes) as built:
        parts = [part for part in takewhile(bool, built) if part]
    return join(dataset, parts) if len(parts) == len(dataset.futures) else None


def _in_order_of(baseline: Dataset, future: Dataset) -> Dataset:
    """With the baseline's order of plants, which is the order of the columns that the futures share."""
    plants = {plant.name: plant for plant in future.plants}
    ordered = tuple(plants[plant.name] for plant in baseline.plants)
    return future.model_copy(update={"plants": ordered, "line_projects": baseline.line_projects})
