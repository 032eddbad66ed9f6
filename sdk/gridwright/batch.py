"""Scenarios, sensitivities, the value of a project, and Monte Carlo, solved as batches on the service."""

from gridwright._batch.changes import without_line, without_plant
from gridwright._batch.monte_carlo import Uncertainty, read_uncertainties, sample
from gridwright._batch.runs import Run, RunOutcome, solve_runs
from gridwright._batch.scenarios import read_scenarios
from gridwright._batch.sensitivity import sensitivities
from gridwright._output.comparison import project_value, spread

__all__ = [
    "Run",
    "RunOutcome",
    "Uncertainty",
    "project_value",
    "read_scenarios",
    "read_uncertainties",
    "sample",
    "sensitivities",
    "solve_runs",
    "spread",
    "without_line",
    "without_plant",
]
