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
from gridwright_server.jobs.queues import Queues
from gridwright_server.jobs.schema import events, jobs, totals

_log = logging.getLogger(__name__)


@dataclass
class Attempt:
    job_id: str
    tenant: str
    number: int
    dataset_id: str
    options: bytes
    last_sequence: int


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
    def __init__(self, database: Database, queues: Queues, max_lost_attempts: int) -> None:
        self._database = database
        self._queues = queues
        self._max_lost_attempts = max_lost_attempts

    @contextmanager
    def _locked(self, job_id: str) -> Iterator[tuple[sa.Connection, Any]]:
        with self._database.write() as connection:
            yield connection, _row(connection, job_id)

    def claim(self, job_id: str, worker: str) -> Attempt | None:
        """Start an attempt. None if the job is gone or has ended."""
        with self._locked(job_id) as (connection, job):
            if job is not None and job.state == JobState.RUNNING:
                self._requeue(connection, job, is_lost=job.worker != worker)
                job = _row(connection, job_id)
            if job is None or job.state != JobState.QUEUED:
                return None
            _update(
                connection, job, state=JobState.RUNNING, attempt=job.attempt + 1, worker=worker, started_at=time.time()
            )
            return Attempt(job.id, job.tenant, job.attempt + 1, job.dataset_id, job.options, job.last_sequence)

    def record(self, attempt: Attempt, new: Sequence[Event]) -> bool:
        """Store events, and return whether the job has been cancelled."""
        if not new:
            columns = (jobs.c.state, jobs.c.attempt, jobs.c.cancel_requested)
            rows = self._database.read(sa.select(*columns).where(jobs.c.id == attempt.job_id))
            return bool(_own(rows[0] if rows else None, attempt).cancel_requested)
        with self._locked(attempt.job_id) as (connection, job):
            if _own(job, attempt).last_sequence == attempt.last_sequence:  # Or else the last try got through.
                append_events(connection, job, new)
        attempt.last_sequence += len(new)
        return bool(job.cancel_requested)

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

    def take_from(self, worker: str) -> None:
        """Put a dead worker's job back in the queue."""
        for (job_id,) in self._database.read(
            sa.select(jobs.c.id).where(jobs.c.state == JobState.RUNNING, jobs.c.worker == worker)
        ):
            with self._locked(job_id) as (connection, job):
                if job is not None and (job.state, job.worker) == (JobState.RUNNING, worker):
                    self._requeue(connection, job, is_lost=True)

    def cancel(self, job_id: str) -> None:
        with self._locked(job_id) as (connection, job):
            if job is not None and job.state == JobState.QUEUED:
                self._end(connection, job, JobState.CANCELLED, End("it was cancelled before it started"))
            elif job is not None and job.state == JobState.RUNNING:
                _update(connection, job, cancel_requested=True)

    def fail(self, job_id: str, error: str) -> None:
        with self._locked(job_id) as (connection, job):
            if job is not None and job.finished_at is None:
                self._end(connection, job, JobState.FAILED, End(error))

    def _requeue(self, connection: sa.Connection, job: Any, is_lost: bool) -> None:
        lost = job.lost_attempts + is_lost
        if is_lost:
            self._count(connection, {"lost_attempts": 1})
        if job.cancel_requested:
            self._end(
                connection,
                job,
                JobState.CANCELLED,
                End("it was cancelled, and its worker stopped before it had a plan"),
            )
        elif lost >= self._max_lost_attempts:
            self._end(
                connection, job, JobState.FAILED, End(f"{lost} workers died while solving it, so it is not tried again")
            )
        else:
            _log.info("job queued again", extra={"job_id": job.id})
            _update(connection, job, state=JobState.QUEUED, lost_attempts=lost, worker="")
            append_events(connection, job, [Event(queued=Queued())])

    def _end(self, connection: sa.Connection, job: Any, state: JobState, end: End) -> None:
        error = end.error.replace("\0", "")[:2000]
        _update(
            connection, job, state=state, finished_at=time.time(), status=end.status, npv_usd=end.npv_usd, error=error
        )
        append_events(connection, job, [Event(finished=Finished(status=end.status, npv_usd=end.npv_usd, error=error))])
        if job.webhook_url:
            self._queues.add_webhook(connection, job.id)
        amounts = {f"outcome:{end.status if state is JobState.DONE else state}": 1.0}
        for phase, seconds in end.seconds.items():
            amounts |= {f"phase_seconds:{phase}": seconds, f"phase_count:{phase}": 1}
        self._count(connection, amounts)
        _log.info("job %s: %s", state, error or end.status, extra={"job_id": job.id, "tenant": job.tenant})

    def _count(self, connection: sa.Connection, amounts: Mapping[str, float]) -> None:
        insert = self._database.insert(totals)
        upsert = insert.on_conflict_do_update(
            index_elements=["name"], set_={"value": totals.c.value + insert.excluded.value}
        )
        connection.execute(
            upsert, [{"name": name, "value": amounts[name]} for name in sorted(amounts)]
        )  # One lock order.


def append_events(connection: sa.Connection, job: Any, new: Sequence[Event]) -> None:
    rows = []
    for sequence, event in enumerate(new, job.last_sequence + 1):
        stamp = {"sequence": sequence, "attempt": job.attempt, "unix_seconds": event.unix_seconds or time.time()}
        rows.append({"job_id": job.id, "sequence": sequence, "data": event.model_copy(update=stamp).to_bytes()})
    connection.execute(events.insert(), rows)
    _update(connection, job, last_sequence=job.last_sequence + len(new))


def _row(connection: sa.Connection, job_id: str) -> Any:
    return connection.execute(jobs.select().where(jobs.c.id == job_id).with_for_update()).first()


def _update(connection: sa.Connection, job: Any, **values: Any) -> None:
    connection.execute(jobs.update().where(jobs.c.id == job.id).values(**values))


def _own(job: Any, attempt: Attempt) -> Any:
    if job is None or (job.state, job.attempt) != (JobState.RUNNING, attempt.number):
        raise FencedError
    return job
