"""Every change to a job. Each is one transaction on its locked row, which is what makes it end exactly once.

A run of a job is an *attempt*. Its number fences out a worker that was given up for dead and is not.
"""

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from gridwright.events import Event, Finished, Queued
from gridwright.jobs import JobState
from gridwright.result import Status
from gridwright_server.jobs import blobs
from gridwright_server.jobs.database import Database
from gridwright_server.jobs.job_logs import append_log
from gridwright_server.jobs.queues import Queues
from gridwright_server.jobs.schema import ALL_BUT_OPTIONS, events, jobs, totals
from gridwright_server.jobs.tenants import SOLVER_SECONDS
from gridwright_server.settings import Settings

_log = logging.getLogger(__name__)


@dataclass
class Attempt:
    job_id: str
    tenant: str
    number: int
    worker: str
    dataset_id: str
    options: bytes
    earlier_seconds: float  # Of the job's other attempts.
    started: float = field(default_factory=time.monotonic)
    ended: float | None = None

    @property
    def solver_seconds(self) -> float:
        return self.earlier_seconds + (self.ended or time.monotonic()) - self.started


@dataclass
class Report:
    """What a solver has said since the last report. It is stored once, however often it is recorded."""

    events: Sequence[Event] = ()
    log: bytes = b""
    stored_after: tuple[int, int] | None = None  # The job's last event and log size, once a try has added to them.


@dataclass(frozen=True)
class End:
    """How an attempt ended: with a result, or with an error."""

    error: str = ""
    result: bytes | None = None
    status: Status | None = None
    npv_usd: float | None = None
    seconds: Mapping[str, float] = field(default_factory=dict)


class FencedError(Exception):
    """The job is no longer this attempt's: it was deleted, or given to another worker."""


class Lifecycle:
    def __init__(self, database: Database, queues: Queues, settings: Settings) -> None:
        self._database = database
        self._queues = queues
        self._settings = settings

    @contextmanager
    def _locked(self, job_id: str, *, skip: bool = False) -> Iterator[tuple[sa.Connection, Any]]:
        """The row is None if the job is gone, or with `skip` if another transaction has it."""
        query = sa.select(*ALL_BUT_OPTIONS).where(jobs.c.id == job_id).with_for_update(skip_locked=skip)
        with self._database.write() as connection:
            yield connection, connection.execute(query).first()

    def claim(self, job_id: str, worker: str) -> Attempt | None:
        """Start an attempt. None if the job is gone, has ended, or is another worker's."""
        with self._locked(job_id) as (connection, job):
            if job is None:
                return None
            number = job.attempt + (job.state == JobState.QUEUED)
            if job.state == JobState.QUEUED:
                _update(connection, job, state=JobState.RUNNING, attempt=number, worker=worker, started_at=time.time())
            elif (job.state, job.worker) != (JobState.RUNNING, worker):  # Or else the last try got through.
                return None
            options = connection.execute(sa.select(jobs.c.options).where(jobs.c.id == job_id)).scalar_one()
            return Attempt(job.id, job.tenant, number, worker, job.dataset_id, options, job.solver_seconds)

    def record(self, attempt: Attempt, report: Report) -> bool:
        """Store a report and the time so far, and return whether the job has been cancelled."""
        with self._locked(attempt.job_id) as (connection, job):
            self._record(connection, _own(job, attempt), attempt, report)
        return bool(job.cancel_requested)

    def _record(self, connection: sa.Connection, job: Any, attempt: Attempt, report: Report) -> None:
        after = (job.last_sequence + len(report.events), job.log_bytes + len(report.log))
        if report.stored_after == (job.last_sequence, job.log_bytes):
            after = report.stored_after  # The last try got through.
        else:
            _insert_events(connection, job, report.events)
            append_log(connection, job, report.log, self._settings.max_log_mb * 1e6)
            report.stored_after = after
        _update(connection, job, last_sequence=after[0], log_bytes=after[1], solver_seconds=attempt.solver_seconds)

    def is_cancelled(self, attempt: Attempt) -> bool:
        columns = (jobs.c.state, jobs.c.attempt, jobs.c.worker, jobs.c.cancel_requested)
        rows = self._database.read(sa.select(*columns).where(jobs.c.id == attempt.job_id))
        try:
            return bool(_own(rows[0] if rows else None, attempt).cancel_requested)
        except FencedError:
            return self.record(attempt, Report())  # A former primary may be behind, so only a write can tell.

    def save_progress(self, attempt: Attempt, data: bytes) -> None:
        parts = blobs.packed(data, level=0)  # Compressing it every few seconds would take time from the solver.
        with self._locked(attempt.job_id) as (connection, job):
            owner = blobs.progress_owner(_own(job, attempt).id)
            blobs.drop_chunks(connection, job.tenant, owner)
            blobs.put_chunks(connection, job.tenant, owner, parts)

    def finish(self, attempt: Attempt, end: End) -> None:
        parts = None if end.result is None else blobs.packed(end.result)
        with self._locked(attempt.job_id) as (connection, job):
            _own(job, attempt)
            was_stopped = job.cancel_requested and end.status in (None, Status.CANCELLED, Status.NO_PLAN)
            if parts is not None:
                blobs.put_chunks(connection, job.tenant, job.id, parts)
            self._end(
                connection, job, JobState.CANCELLED if was_stopped else JobState.DONE if parts else JobState.FAILED, end
            )

    def hand_back(self, attempt: Attempt) -> None:
        with self._locked(attempt.job_id) as (connection, job):
            self._requeue(connection, _own(job, attempt), is_lost=False)

    def take_from(self, worker: str, *, is_lost: bool = True) -> None:
        """Put a worker's job back in the queue. A row that is locked is left for the next time, not waited for."""
        held = sa.select(jobs.c.id).where(jobs.c.state == JobState.RUNNING, jobs.c.worker == worker)
        for (job_id,) in self._database.read(held):
            with self._locked(job_id, skip=True) as (connection, job):
                if job is not None and (job.state, job.worker) == (JobState.RUNNING, worker):
                    self._requeue(connection, job, is_lost)

    def cancel(self, job_id: str) -> None:
        with self._locked(job_id) as (connection, job):
            if job is not None and job.state == JobState.QUEUED:
                when = "while it waited to go on" if job.attempt else "before it started"
                self._end(connection, job, JobState.CANCELLED, End(f"it was cancelled {when}"))
            elif job is not None and job.state == JobState.RUNNING:
                _update(connection, job, cancel_requested=True)

    def _requeue(self, connection: sa.Connection, job: Any, is_lost: bool) -> None:
        lost, counts = job.lost_attempts + is_lost, {"lost_attempts": 1.0} if is_lost else {}
        if job.cancel_requested:
            end = End("it was cancelled, and its worker stopped before it had a plan")
            self._end(connection, job, JobState.CANCELLED, end, counts)
        elif is_lost and lost >= self._settings.max_lost_attempts:
            end = End(f"{lost} workers died while solving it, so it is not tried again")
            self._end(connection, job, JobState.FAILED, end, counts)
        else:
            _insert_events(connection, job, [Event(queued=Queued())])
            waiting = {"state": JobState.QUEUED, "worker": "", "last_sequence": job.last_sequence + 1}
            _update(connection, job, lost_attempts=lost, **waiting)
            self.count(connection, counts)
            _log.info("job queued again", extra={"job_id": job.id})

    def _end(
        self, connection: sa.Connection, job: Any, state: JobState, end: End, counts: Mapping[str, float] = {}
    ) -> None:
        outcome: dict[str, Any] = {"status": end.status, "npv_usd": end.npv_usd}
        outcome["error"] = end.error.replace("\0", "")[:2000]
        _insert_events(connection, job, [Event(finished=Finished(**outcome))])
        _update(
            connection,
            job,
            state=state,
            finished_at=time.time(),
            last_sequence=job.last_sequence + 1,
            **outcome,
        )
        blobs.drop_chunks(connection, job.tenant, blobs.progress_owner(job.id))
        if job.webhook_url:
            self._queues.add_webhook(connection, job.id)
        amounts = {f"outcome:{end.status if state is JobState.DONE else state}": 1.0, **counts}
        amounts[SOLVER_SECONDS + job.tenant] = job.solver_seconds
        for phase, seconds in end.seconds.items():
            amounts |= {f"phase_seconds:{phase}": seconds, f"phase_count:{phase}": 1}
        self.count(connection, amounts)
        _log.info("job %s: %s", state, outcome["error"] or end.status, extra={"job_id": job.id, "tenant": job.tenant})

    def count(self, connection: sa.Connection, amounts: Mapping[str, float]) -> None:
        """Every job shares these rows. So this is a transaction's last statement, and locks them in one order."""
        if amounts:
            insert = self._database.insert(totals).values([{"name": n, "value": amounts[n]} for n in sorted(amounts)])
            added = {"value": totals.c.value + insert.excluded.value}
            connection.execute(insert.on_conflict_do_update(index_elements=["name"], set_=added))


def event_row(job_id: str, attempt: int, sequence: int, event: Event) -> dict[str, Any]:
    stamp = {"sequence": sequence, "attempt": attempt, "unix_seconds": event.unix_seconds or time.time()}
    return {"job_id": job_id, "sequence": sequence, "data": event.model_copy(update=stamp).to_bytes()}


def _insert_events(connection: sa.Connection, job: Any, new: Sequence[Event]) -> None:
    """The caller adds to the job's `last_sequence`."""
    if new:
        numbered = enumerate(new, job.last_sequence + 1)
        connection.execute(events.insert(), [event_row(job.id, job.attempt, *each) for each in numbered])


def _update(connection: sa.Connection, job: Any, **values: Any) -> None:
    connection.execute(jobs.update().where(jobs.c.id == job.id).values(**values))


def _own(job: Any, attempt: Attempt) -> Any:
    if job is None or (job.state, job.attempt, job.worker) != (JobState.RUNNING, attempt.number, attempt.worker):
        raise FencedError
    return job
