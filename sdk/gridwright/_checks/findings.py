"""Collects errors one by one, and warnings by kind, so that a large study still gives one screen."""

from collections.abc import Iterable

from gridwright._checks.texts import WARNING_TEXTS
from gridwright.problem import Problem

_NAMED_SUBJECTS = 3


class Findings:
    def __init__(self) -> None:
        self._errors: dict[Problem, None] = {}
        self._subjects: dict[str, dict[str, None]] = {}

    def error(
        self, code: str, message: str, *, field: str = "", file: str = "", row: int | None = None, column: str = ""
    ) -> None:
        self._errors[Problem(code=code, message=message, field=field, file=file, row=row, column=column)] = None

    def warn(self, code: str, subject: str) -> None:
        self._subjects.setdefault(code, {})[subject] = None

    @property
    def errors(self) -> tuple[Problem, ...]:
        return tuple(self._errors)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(warning(code, *subjects) for code, subjects in self._subjects.items())


def warning(code: str, *subjects: str) -> Problem:
    """The one warning of this kind, about all of `subjects`."""
    return Problem(code=code, message=WARNING_TEXTS[code].format(listing(subjects)), subjects=subjects)


def merged(*groups: Iterable[Problem]) -> tuple[Problem, ...]:
    """One warning of each kind: the first, unless a later one adds subjects."""
    found: dict[str, Problem] = {}
    for problem in (problem for group in groups for problem in group):
        first = found.setdefault(problem.code, problem)
        if not set(problem.subjects) <= set(first.subjects) and problem.code in WARNING_TEXTS:
            found[problem.code] = warning(problem.code, *dict.fromkeys(first.subjects + problem.subjects))
    return tuple(found.values())


def listing(names: tuple[str, ...] | list[str]) -> str:
    if len(names) <= _NAMED_SUBJECTS + 1:
        return "; ".join(names)
    return f"{'; '.join(names[:_NAMED_SUBJECTS])} and {len(names) - _NAMED_SUBJECTS} more"
