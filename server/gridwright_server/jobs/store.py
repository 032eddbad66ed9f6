"""Adds, finds and removes a tenant's jobs."""

import hashlib
import itertools
import json
import logging
import secrets
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from gridwright.events import Event, Queued
from gridwright.jobs import JobInfo, JobState, WebhookDelivery
from gridwright_server.jobs import blobs
from gridwright_server.jobs.blobs import NotFoundError
from gridwright_server.jobs.database import Database
from gridwright_server.jobs.lifecycle import Lifecycle, event_row
from gridwright_server.jobs.queues import SOLVE, WEBHOOK, Queues
from gridwright_server.jobs.schema import ALL_BUT_OPTIONS, datasets, events, jobs, labels, logs
from gridwright_server.jobs.tenants import SOLVER_SECONDS
from gridwright_server.loops import patiently
from gridwright_server.reloading import Reloading, lines_of, named_secrets
from gridwright_server.settings import Settings, SettingsError

_EVENTS_PER_READ = 500
_EXPIRED_AT_ONCE = 200
_ID_COUNTER = itertools.count()  # For clocks that tick more slowly than jobs arrive.

_log = logging.getLogger(__name__)


class LimitError(Exception):
    """A request is beyond one of the server's limits."""


class KeyReusedError(Exception):
    """An idempotency key came again with another request."""


@dataclass(frozen=True)
class NewJob:
    dataset_id: str
    options: bytes
    name: str
    priority: int
    labels: Mapping[str, str]
    webhook_url: str


@dataclass(frozen=True)
class Filter:
    """Which jobs to list. What is empty lets all pass."""

    tenants: Sequence[str]  # A job must be of each.
    states: Sequence[JobState]
    labels: Mapping[str, str]
    batch_id: str


class Store:
    """Where a `tenant` may be None, that is an operator, who finds any tenant's jobs."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self.database = database
        self.settings = settings
        self.queues = Queues(database, settings)
        self.lifecycle = Lifecycle(database, self.queues, settings)
        self.webhook_secrets = Reloading([settings.webhook_secrets_file], _webhook_secrets)
        # An API and a worker in one process need not wait for each other's polling.
        self.on_queued: Callable[[], object] = lambda: None
        self.on_change: Callable[[], object] = lambda: None

    def submit(self, tenant: str, new: Sequence[NewJob], key: str, as_batch: bool) -> list[JobInfo]:
        """The jobs and their places in the queue are committed together."""
        described = [
            (j.dataset_id, j.options.hex(), j.name, j.priority, sorted(j.labels.items()), j.webhook_url) for j in new
        ]
        request_hash = hashlib.sha256(json.dumps([as_batch, described]).encode()).hexdigest()
        mine = sa.select(*ALL_BUT_OPTIONS).where(jobs.c.tenant == tenant).order_by(jobs.c.number)
        with self.database.write(tenant) as connection:
            rows = list(connection.execute(mine.where(jobs.c.idempotency_key == key))) if key else []
            if rows and rows[0].request_hash != request_hash:
                raise KeyReusedError(f"the idempotency key {key!r} belongs to another request, job {rows[0].id}")
            for dataset_id, count in Counter(job.dataset_id for job in new).items():
                blobs.take_dataset(connection, tenant, dataset_id, count)
            if not rows:
                self._check_room(connection, tenant, len(new))
                shared = {"tenant": tenant, "idempotency_key": key, "request_hash": request_hash}
                shared["batch_id"] = secrets.token_hex(16) if as_batch else ""
                job_ids = _insert(connection, new, shared)
                added = jobs.c.batch_id == shared["batch_id"] if as_batch else jobs.c.id == job_ids[0]
                rows = list(connection.execute(mine.where(added)))
                for row in rows:
                    self.queues.add_solve(connection, row.id, tenant, row.priority)
        self.on_queued()
        return self._infos(rows)

    def _check_room(self, connection: sa.Connection, tenant: str, more: int) -> None:
        count = sa.select(sa.func.count()).where(jobs.c.tenant == tenant, jobs.c.state == JobState.QUEUED)
        waiting, most = connection.execute(count).scalar_one(), self.settings.max_queued_jobs
        if waiting + more > most:
            raise LimitError(f"you have {waiting} jobs waiting, and {more} more would pass the limit of {most}")

    def get(self, tenant: str | None, job_id: str) -> JobInfo:
        rows = self.database.read(sa.select(*ALL_BUT_OPTIONS).where(_is_of(tenant), jobs.c.id == job_id))
        if not rows:
            raise NotFoundError(f"there is no job {job_id!r}")
        return self._infos(rows)[0]

    def page(self, wanted: Filter, size: int, before: int | None) -> list[tuple[int, JobInfo]]:
        """The newest jobs that are numbered below `before`, with their numbers."""
        query = sa.select(*ALL_BUT_OPTIONS).where(*map(_is_of, wanted.tenants))
        if wanted.states:
            query = query.where(jobs.c.state.in_(wanted.states))
        if wanted.batch_id:
            query = query.where(jobs.c.batch_id == wanted.batch_id)
        if before is not None:
            query = query.where(jobs.c.number < before)
        for key, value in wanted.labels.items():
            query = query.where(
                sa.exists().where(labels.c.job_id == jobs.c.id, labels.c.key == key, labels.c.value == value)
            )
        rows = self.database.read(query.order_by(jobs.c.number.desc()).limit(size))
        return list(zip((row.number for row in rows), self._infos(rows), strict=True))

    def batch_job_ids(self, tenant: str | None, batch_id: str) -> list[str]:
        query = sa.select(jobs.c.id).where(_is_of(tenant), jobs.c.batch_id == batch_id).order_by(jobs.c.number)
        if not batch_id or not (rows := self.database.read(query)):
            raise NotFoundError(f"there is no batch {batch_id!r}")
        return [row.id for row in rows]

    def _infos(self, rows: Sequence[Any]) -> list[JobInfo]:
        found: dict[str, dict[str, str]] = {row.id: {} for row in rows}
        for label in self.database.read(labels.select().where(labels.c.job_id.in_(found))):
            found[label.job_id][label.key] = label.value
        same = ("id", "name", "state", "priority", "batch_id", "dataset_id", "status", "npv_usd", "error")
        return [
            JobInfo(
                **{name: getattr(row, name) for name in (*same, "tenant", "solver_seconds")},
                labels=found[row.id],
                attempts=row.attempt,
                created_unix_seconds=row.created_at,
                started_unix_seconds=row.started_at,
                finished_unix_seconds=row.finished_at,
                webhook=WebhookDelivery(state=row.webhook_state, tries=row.webhook_tries, error=row.webhook_error)
                if row.webhook_url
                else None,
            )
            for row in rows
        ]

    def progress(self, job_ids: Sequence[str]) -> dict[str, tuple[int, bool]]:
        """For each job that still exists: the number of its last event, and whether it has ended."""
        query = sa.select(jobs.c.id, jobs.c.last_sequence, jobs.c.finished_at)
        slices = (job_ids[start : start + 5000] for start in range(0, len(job_ids), 5000))
        rows = (row for ids in slices for row in self.database.read(query.where(jobs.c.id.in_(ids))))
        return {row.id: (row.last_sequence, row.finished_at is not None) for row in rows}

    def events_after(self, job_id: str, sequence: int) -> list[bytes]:
        query = sa.select(events.c.data).where(events.c.job_id == job_id, events.c.sequence > sequence)
        return [row.data for row in self.database.read(query.order_by(events.c.sequence).limit(_EVENTS_PER_READ))]

    def delete(self, tenant: str, job_id: str) -> None:
        chosen = (jobs.c.tenant == tenant, jobs.c.id == job_id)
        with self.database.write(tenant) as connection:
            job = connection.execute(sa.select(*ALL_BUT_OPTIONS).where(*chosen).with_for_update()).first()
            if job is None:
                raise NotFoundError(f"there is no job {job_id!r}")
            connection.execute(jobs.delete().where(*chosen))
            for table in (events, labels, logs):
                connection.execute(table.delete().where(table.c.job_id == job_id))
            blobs.drop_chunks(connection, tenant, job_id, blobs.progress_owner(job_id))
            blobs.drop_dataset_if_unwanted(connection, tenant, job.dataset_id)
            if job.finished_at is None:
                self.lifecycle.count(connection, {SOLVER_SECONDS + tenant: job.solver_seconds})
        self.queues.forget(job_id)
        _log.info("job deleted", extra={"job_id": job_id, "tenant": tenant})

    def requeue_stranded(self) -> None:
        """A workflow can end and leave its work undone: on an error, or if its worker was given up for dead."""
        waiting = sa.select(jobs.c.id).where(jobs.c.state == JobState.QUEUED)
        again = self.database.read(waiting.where(jobs.c.attempt > 0).limit(500))
        again += self.database.read(
            waiting.order_by(jobs.c.number).limit(50)
        )  # One that is stranded becomes the oldest.
        for job_id in {*self.queues.broken(SOLVE), *self.queues.lacking([row.id for row in again])}:
            self.enqueue_again(SOLVE, job_id)
        for job_id in self.queues.broken(WEBHOOK):
            self.enqueue_again(WEBHOOK, job_id)

    def enqueue_again(self, queue: str, job_id: str) -> None:
        """Replace a job's workflow, if there is still something for it to do."""
        _log.warning("its %s workflow is replaced", queue, extra={"job_id": job_id})
        self.queues.forget(job_id, [queue])

        def add() -> None:
            with self.database.write() as connection:
                job = connection.execute(sa.select(*ALL_BUT_OPTIONS).where(jobs.c.id == job_id)).first()
                if job and queue == WEBHOOK:
                    self.queues.add_webhook(connection, job_id)
                elif job and job.state == JobState.QUEUED:
                    self.queues.add_solve(connection, job_id, job.tenant, job.priority)

        patiently(add)

    def expire(self) -> bool:
        """Delete some jobs that are past their retention, and uploads that no job took. Return whether that was all."""
        old = []
        if self.settings.retention_days:
            is_old = jobs.c.finished_at < time.time() - self.settings.retention_days * 86_400
            old = self.database.read(sa.select(jobs.c.tenant, jobs.c.id).where(is_old).limit(_EXPIRED_AT_ONCE))
        for job in old:
            with suppress(NotFoundError):  # Another process got there first.
                self.delete(job.tenant, job.id)
        for dataset in self.database.read(datasets.select().where(blobs.is_unwanted())):
            with self.database.write(dataset.tenant) as connection:
                blobs.drop_dataset_if_unwanted(connection, dataset.tenant, dataset.id)
        return len(old) < _EXPIRED_AT_ONCE


def _is_of(tenant: str | None) -> sa.ColumnElement[bool]:
    return sa.true() if tenant is None else jobs.c.tenant == tenant


def _webhook_secrets(data: bytes) -> dict[str, str]:
    pairs = list(named_secrets("webhook secret", lines_of(data)))
    if len(dict(pairs)) < len(pairs):
        raise SettingsError("a tenant has two webhook secrets")
    return dict(pairs)


def _new_job_id() -> str:
    """Ids rise with time. DBOS falls back on them to order jobs, and its clock on SQLite may count whole seconds."""
    return f"{time.time_ns() + next(_ID_COUNTER):016x}{secrets.token_hex(8)}"


def _insert(connection: sa.Connection, new: Sequence[NewJob], shared: dict[str, str]) -> list[str]:
    by_id = {_new_job_id(): job for job in new}
    queued = {"state": JobState.QUEUED, "created_at": time.time(), "last_sequence": 1, **shared}
    rows = [{k: v for k, v in vars(job).items() if k != "labels"} | queued | {"id": id_} for id_, job in by_id.items()]
    connection.execute(jobs.insert(), rows)
    connection.execute(events.insert(), [event_row(job_id, 0, 1, Event(queued=Queued())) for job_id in by_id])
    if pairs := [{"job_id": id_, "key": k, "value": v} for id_, job in by_id.items() for k, v in job.labels.items()]:
        connection.execute(labels.insert(), pairs)
    for job_id in by_id:
        _log.info("job queued", extra={"job_id": job_id, "tenant": shared["tenant"]})
    return list(by_id)
