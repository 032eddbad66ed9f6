"""Solves named runs as one batch on the service, and keeps what is solved."""

import hashlib
import re
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from gridwright._checks import check_dataset
from gridwright._checks.findings import merged
from gridwright._files import RESULT_FILE, load_result, write_whole
from gridwright.client import Client, Job
from gridwright.errors import GridwrightError, InfeasibleError, InputError, LimitError, NoPlanError, NotFoundError
from gridwright.events import Event
from gridwright.jobs import JobRequest
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.result import Result, Status
from gridwright.study import Study

BASELINE = "baseline"

_KEY_FILE = "input.sha256"
_LARGEST_BATCH = 2000
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Run:
    """One variant of a study. If it could not be read, `study` is the error, and the run fails alone."""

    name: str
    study: Study | InputError
    options: SolveOptions = field(default_factory=SolveOptions)


@dataclass(frozen=True)
class RunOutcome:
    """A result with a plan, or the error in its place. `reused` is true if it was solved before."""

    result: Result | None = None
    error: GridwrightError | None = None
    reused: bool = False


def folder_name(name: str) -> str:
    """The run's name if that is a safe name for a folder, and otherwise a safe likeness of it."""
    is_plain = re.fullmatch(r"\w[\w~+-]*(\.\d[\w~+-]*)*", name) and len(name) <= 60
    if is_plain and not _WINDOWS_DEVICES.fullmatch(name.split(".")[0]):
        return name
    return re.sub(r"[^\w~+-]", "_", name)[:50] + "-" + hashlib.sha256(name.encode()).hexdigest()[:8]


def solve_runs(
    client: Client,
    runs: Iterable[Run],
    *,
    folder: str | PathLike[str] | None = None,
    on_event: Callable[[str, Event], object] | None = None,
) -> dict[str, RunOutcome]:
    """Solve all runs, each failing alone, and return them by name in their order.

    With a `folder`, each result is saved under it as soon as it is there, and a run whose input has not changed since
    is not solved again. Runs with the same input are solved once. Ctrl-C cancels those that are left.
    """
    runs = list(runs)
    if len({run.name.casefold() for run in runs}) < len(runs):
        raise InputError([Problem(code="duplicate", message="two runs have the same name")])
    batch = _Batch(None if folder is None else Path(folder))
    for run in runs:
        batch.add(run)
    batch.solve(client, on_event or (lambda name, event: None))
    return {run.name: batch.outcomes[run.name] for run in runs}


class _Batch:
    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self.outcomes: dict[str, RunOutcome] = {}
        self._waiting: dict[str, list[tuple[Run, Study]]] = {}  # By the hash of their input.

    def add(self, run: Run) -> None:
        study = run.study
        if isinstance(study, Study) and (errors := check_dataset(study.dataset, run.options).errors):
            study = InputError(errors)
        if isinstance(study, InputError):
            self._fail(run, study)
            return
        key = hashlib.sha256(study.dataset.to_bytes() + b"|" + run.options.replace(threads=None).to_bytes()).hexdigest()
        if self._folder:
            with suppress(OSError, InputError):
                if (self._folder / folder_name(run.name) / _KEY_FILE).read_bytes() == key.encode():
                    self.outcomes[run.name] = RunOutcome(load_result(self._folder / folder_name(run.name)), reused=True)
                    return
        self._waiting.setdefault(key, []).append((run, study))

    def solve(self, client: Client, on_event: Callable[[str, Event], object]) -> None:
        keys = list(self._waiting)
        for start in range(0, len(keys), _LARGEST_BATCH):
            self._solve(client, keys[start : start + _LARGEST_BATCH], on_event)

    def _solve(self, client: Client, keys: list[str], on_event: Callable[[str, Event], object]) -> None:
        firsts = [self._waiting[key][0] for key in keys]
        try:
            batch = client.submit_batch(
                JobRequest(study.dataset, run.options, name=run.name[:256]) for run, study in firsts
            )
        except LimitError as error:  # Halving finds the run that is too large, or a size that fits the queue.
            for half in (keys[: len(keys) // 2], keys[len(keys) // 2 :]) if len(keys) > 1 else ():
                self._solve(client, half, on_event)
            for run, _ in self._waiting[keys[0]] if len(keys) == 1 else ():
                self._fail(run, error)
            return
        left = dict(zip(batch.jobs, keys, strict=True))
        try:
            for job, event in batch.events():
                on_event(self._waiting[left[job]][0][0].name, event)
                if event.finished:
                    self._collect(job, left.pop(job))
        except KeyboardInterrupt:
            for job in reversed(left):
                job._abandon()
            raise
        for job, key in left.items():  # Deleted by someone else.
            self._collect(job, key)

    def _collect(self, job: Job, key: str) -> None:
        try:
            found = job.result()
        except (InfeasibleError, NoPlanError, NotFoundError) as error:
            for run, _ in self._waiting[key]:
                self._fail(run, error)
            return
        for run, study in self._waiting[key]:
            result = found.model_copy(update={"warnings": merged(study.warnings, found.warnings)})
            self.outcomes[run.name] = RunOutcome(result)
            if self._folder:
                place = self._folder / folder_name(run.name)
                (place / _KEY_FILE).unlink(missing_ok=True)
                write_whole(place / RESULT_FILE, result.to_bytes())
                if result.status is not Status.CANCELLED:
                    write_whole(place / _KEY_FILE, key.encode())

    def _fail(self, run: Run, error: GridwrightError) -> None:
        """An earlier result of that name is for other input, and must not be taken for this run's."""
        self.outcomes[run.name] = RunOutcome(error=error)
        if self._folder and (place := self._folder / folder_name(run.name)).is_dir():
            outdated = place.with_name(place.name + ".outdated")
            shutil.rmtree(outdated, ignore_errors=True)
            place.rename(outdated)
