"""The exceptions that the SDK raises."""

from collections.abc import Iterable

from gridwright.problem import Problem


class GridwrightError(Exception):
    """The base of every error of this package."""


class InputError(GridwrightError):
    """The study, dataset or options are wrong. `problems` holds every error that was found."""

    def __init__(self, problems: Iterable[Problem], warnings: Iterable[Problem] = ()) -> None:
        self.problems = tuple(problems)
        self.warnings = tuple(warnings)
        super().__init__(self.problems, self.warnings)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
