"""Solves named runs as one batch on the service, and keeps what is solved."""

import hashlib
import re
import uuid
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from gridwright._checks import check_dataset
from gridwright._checks.findings import merged
from gridwright._files import load_result, write_whole
from gridwright._tables.folder import BATCH_ID_FILE, KEY_FILE, RESULT_FILE, folder_name, remove
from gridwright.client import Batch, Client, Job
from gridwright.errors import GridwrightError, InfeasibleError, InputError, LimitError, NoPlanError, NotFoundError
from gridwright.events import Event
from gridwright.jobs import JobRequest, JobState
from gridwright.options import Method, Plan, SolveOptions, Solver
from gridwright.problem import Problem
from gridwright.result import Result, Status
from gridwright.study import Study

BASELINE = "baseline"

_FOLDER_LABEL, _INPUT_LABEL = "gridwright-folder", "gridwright-input"
_LARGEST_BATCH = 2000
_WORTH_A_START = (
    50_000  # Plants x slices x years. A smaller study is solved in about the time that a job takes to start.
)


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


def solve_runs(
    client: Client,
    runs: Iterable[Run],
    *,
    folder: str | PathLike[str] | None = None,
    on_event: Callable[[str, Event], object] | None = None,
    workers: int = 4,
) -> dict[str, RunOutcome]:
    """Solve all runs, each failing alone, and return them by name in their order.

    With a `folder`, each result is saved under it as soon as it is there, and a run whose input has not changed since
    is not solved again. Runs with the same input are solved once. Ctrl-C cancels those that are left.

    `workers` is about how many jobs the server runs at once. Runs that would have to queue anyway wait for the plan
    of the first run, and start their search from it.
    """
    runs = list(runs)
    if len({run.name.casefold() for run in runs}) < len(runs):
        raise InputError([Problem(code="duplicate", message="two runs have the same name")])
    ledger = _Ledger(None if folder is None else Path(folder))
    for run in runs:
        ledger.add(run)
    if ledger.waiting:
        _Jobs(client, ledger, runs[0].name, on_event or (lambda name, event: None)).solve(max(workers, 1))
    return {run.name: ledger.outcomes[run.name] for run in runs}


class _Ledger:
    """Which runs have an outcome and which wait for one, in memory and in the folder."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self.outcomes: dict[str, RunOutcome] = {}
        self.waiting: dict[str, list[tuple[Run, Study]]] = {}  # By the hash of their input.

    def add(self, run: Run) -> None:
        study = run.study
        if isinstance(study, Study) and (errors := check_dataset(study.dataset, run.options).errors):
            study = InputError(errors)
        if isinstance(study, InputError):
            self._set_aside(run)
            self.outcomes[run.name] = RunOutcome(error=study)
            return
        options = run.options.model_copy(update={"threads": None, "start_plan": None})
        key = hashlib.sha256(study.dataset.to_bytes() + b"|" + options.to_bytes()).hexdigest()
        if self.folder:
            with suppress(OSError, InputError):
                if (self.folder / folder_name(run.name) / KEY_FILE).read_bytes() == key.encode():
                    self.outcomes[run.name] = RunOutcome(load_result(self.folder / folder_name(run.name)), reused=True)
                    return
        self._set_aside(run)
        self.waiting.setdefault(key, []).append((run, study))

    def _set_aside(self, run: Run) -> None:
        """An earlier result of that name is for other input, and must not be taken for this run's."""
        if self.folder and (place := self.folder / folder_name(run.name)).is_dir():
            if (place / RESULT_FILE).is_file():
                remove(_outdated(place))
                write_whole(_outdated(place) / RESULT_FILE, (place / RESULT_FILE).read_bytes())
            remove(place)

    def fail(self, key: str, error: GridwrightError) -> None:
        self.outcomes |= {run.name: RunOutcome(error=error) for run, _ in self.waiting[key]}

    def keep(self, key: str, found: Result) -> None:
        for run, study in self.waiting[key]:
            result = found.model_copy(update={"warnings": merged(study.warnings, found.warnings)})
            self.outcomes[run.name] = RunOutcome(result)
            if self.folder:
                place = self.folder / folder_name(run.name)
                write_whole(place / RESULT_FILE, result.to_bytes())
                if result.status is not Status.CANCELLED:
                    write_whole(place / KEY_FILE, key.encode())
                remove(_outdated(place))

    def labels(self) -> dict[str, str]:
        """What marks this folder's jobs on a server, so that a batch that is started again finds them."""
        if self.folder is None:
            return {}
        path = self.folder / BATCH_ID_FILE
        if not path.is_file() or not re.fullmatch(rb"[0-9a-f]{32}", path.read_bytes()):
            write_whole(path, uuid.uuid4().hex.encode())
        return {_FOLDER_LABEL: path.read_text()}


def _outdated(place: Path) -> Path:
    return place.with_name(place.name + ".outdated")


class _Jobs:
    """The jobs on the server for the runs that wait. Each is known by the hash of its input."""

    def __init__(self, client: Client, ledger: _Ledger, first: str, on_event: Callable[[str, Event], object]) -> None:
        self._client = client
        self._ledger = ledger
        self._first = first
        self._on_event = on_event
        self._labels = ledger.labels()
        self._unsent = deque(ledger.waiting)
        self._held: list[str] = []  # Until the first run has ended.
        self._batches: deque[Batch] = deque()
        self._open: dict[Job, str] = {}

    def solve(self, workers: int) -> None:
        try:
            self._reattach()
            if self._first not in self._ledger.outcomes and len(self._unsent) > 2 * workers:
                self._held = [key for key in list(self._unsent)[workers:] if self._takes_a_start(key)]
                held = set(self._held)
                self._unsent = deque(key for key in self._unsent if key not in held)
            self._send()
            while self._batches:
                self._follow(self._batches.popleft())
                self._send()
        except KeyboardInterrupt:
            for job in reversed(self._open):
                job._abandon()
            raise

    def _reattach(self) -> None:
        alive = (JobState.QUEUED, JobState.RUNNING, JobState.DONE)
        groups: dict[str, list[Job]] = {}
        for info in self._client.list_jobs(labels=self._labels, states=alive) if self._labels else ():
            if (key := info.labels.get(_INPUT_LABEL, "")) in self._unsent and info.status is not Status.NO_PLAN:
                self._unsent.remove(key)
                job = Job(self._client, info.id)
                groups.setdefault(info.batch_id, []).append(job)
                self._open[job] = key
        self._batches += [Batch(self._client, batch_id, jobs) for batch_id, jobs in reversed(groups.items())]

    def _takes_a_start(self, key: str) -> bool:
        run, study = self._ledger.waiting[key][0]
        dataset, options = study.dataset, run.options
        is_large = len(dataset.plants) * dataset.timeline.slice_count * len(dataset.years) >= _WORTH_A_START
        searches = options.solver is Solver.HIGHS and options.method is not Method.WHOLE and not options.solver_options
        return (
            is_large
            and searches
            and not (options.fixed_plan or options.start_plan or dataset.investment.forbid_expansion)
        )

    def _send(self) -> None:
        """Submit what may go now. Halving finds a run that is too large, or a number of them that fits the queue."""
        self._release()
        count = _LARGEST_BATCH
        while self._unsent:
            keys = list(self._unsent)[:count]
            try:
                batch = self._client.submit_batch(map(self._request, keys))
            except LimitError as error:
                if len(keys) > 1:
                    count = len(keys) // 2
                elif self._open:
                    return  # There may be room once those have ended.
                else:
                    self._ledger.fail(self._unsent.popleft(), error)
                    self._release()
                    count = _LARGEST_BATCH
                continue
            self._open |= {job: self._unsent.popleft() for job in batch.jobs}
            self._batches.append(batch)

    def _release(self) -> None:
        if self._first in self._ledger.outcomes:
            self._unsent += self._held
            self._held = []

    def _start_plan(self) -> Plan | None:
        outcome = self._ledger.outcomes.get(self._first)
        return outcome.result.plan if outcome and outcome.result else None

    def _request(self, key: str) -> JobRequest:
        run, study = self._ledger.waiting[key][0]
        options = run.options
        if self._takes_a_start(key):
            options = options.model_copy(update={"start_plan": self._start_plan()})
        labels = self._labels and self._labels | {_INPUT_LABEL: key}
        return JobRequest(study.dataset, options, name=run.name[:256], labels=labels)

    def _follow(self, batch: Batch) -> None:
        for job, event in batch.events():
            self._on_event(self._ledger.waiting[self._open[job]][0][0].name, event)
            if event.finished:
                self._collect(job)
                if self._held:
                    self._send()
        for job in batch.jobs:
            if job in self._open:  # Deleted by someone else.
                self._collect(job)

    def _collect(self, job: Job) -> None:
        key = self._open.pop(job)
        try:
            result = job.result()
        except (InfeasibleError, NoPlanError, NotFoundError) as error:
            self._ledger.fail(key, error)
        else:
            self._ledger.keep(key, result)
