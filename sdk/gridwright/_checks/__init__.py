"""Checks on a dataset and its options. The reader and the server both run them."""

from dataclasses import dataclass

from gridwright._checks.errors import find_errors
from gridwright._checks.findings import Findings
from gridwright._checks.futures import find_future_errors
from gridwright._checks.options import find_option_errors
from gridwright._checks.warnings import find_warnings
from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright.problem import Problem


@dataclass(frozen=True)
class Check:
    """What a check found. A dataset with no errors can be solved."""

    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


def check_dataset(dataset: Dataset, options: SolveOptions | None = None) -> Check:
    """Find every error at once, each with the path of its field. A dataset with none is checked for warnings too."""
    findings = Findings()
    find_errors(dataset, findings)
    if not findings.errors:
        find_warnings(dataset, findings)
        find_future_errors(dataset, options, findings, check_dataset)
    if options is not None:
        find_option_errors(dataset, options, findings)
    return Check(findings.errors, findings.warnings)
