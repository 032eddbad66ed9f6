"""The exceptions that the SDK raises."""

from collections.abc import Iterable

from gridwright.problem import Problem
from gridwright.result import Result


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


class InfeasibleError(GridwrightError):
    """No plan can meet the rules. `conflicts` says which would have to give way, and by how much."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.conflicts = result.conflicts
        super().__init__(result)

    def __str__(self) -> str:
        return "\n".join(conflict.message for conflict in self.conflicts)


class NoPlanError(GridwrightError):
    """The job ended with no plan. Raised as it is, time ran out first."""


class JobCancelledError(NoPlanError):
    """The job was cancelled before it had a plan."""


class JobFailedError(NoPlanError):
    """The job failed. The message gives the cause."""


class ServiceError(GridwrightError):
    """The server refused a call, or could not answer it."""


class UnavailableError(ServiceError):
    """The server could not be reached. A job that it had accepted goes on, and can be reattached by its id."""


class AuthenticationError(ServiceError):
    """The server does not know the token or the certificate."""


class NotAllowedError(ServiceError):
    """The call is for operators and the token is a tenant's, or the other way round."""


class NotFoundError(ServiceError):
    """There is no such job, batch or dataset, or it is another tenant's."""


class LimitError(ServiceError):
    """The request is beyond one of the server's limits."""


class ConflictError(ServiceError):
    """The idempotency key was used before, for another request."""
