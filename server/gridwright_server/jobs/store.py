"""Adds, finds and removes a tenant's jobs."""

import hashlib
import itertools
import json
import logging
import secrets
import time
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from gridwright.events import Event, Queued
from gridwright.jobs import JobInfo, JobState
from gridwright_server.jobs import blobs
from gridwright_server.jobs.blobs import NotFoundError
from gridwright_server.jobs.database import Database
from gridwright_server.jobs.lifecycle import Lifecycle, append_events
from gridwright_server.jobs.queues import Queues
from gridwright_server.jobs.schema import chunks, datasets, events, jobs, labels
from gridwright_server.settings import Settings

_UNUSED_DATASET_SECONDS = 3600
_EVENTS_PER_READ = 500
_ID_COUNTER = itertools.count()  # For clocks that tick more slowly than jobs arrive.
_LISTED = [column for column in jobs.c if column.name != "options"]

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


def _new_job_id() -> str:
    """Ids rise with time. DBOS falls back on them to order jobs, and its clock on SQLite may count whole seconds."""
    return f"{time.time_ns() + next(_ID_COUNTER):016x}{secrets.token_hex(8)}"


class Store:
    def __init__(self, database: Database, settings: Settings) -> None:
        self.database = database
        self.settings = settings
        self.queues = Queues(database)
        self.lifecycle = Lifecycle(database, self.queues, settings.max_lost_attempts)

    def submit(self, tenant: str, new: Sequence[NewJob], key: str, as_batch: bool) -> list[JobInfo]:
        """The jobs and their places in the queue are committed together."""
        described = [
            (j.dataset_id, j.options.hex(), j.name, j.priority, sorted(j.labels.items()), j.webhook_url) for j in new
        ]
        request_hash = hashlib.sha256(json.dumps([as_batch, described]).encode()).hexdigest()
        mine = jobs.c.tenant == tenant
        with self.database.write(tenant) as connection:
            query = sa.select(*_LISTED).where(mine, jobs.c.idempotency_key == key).order_by(jobs.c.number)
            rows = list(connection.execute(query)) if key else []
            if rows and rows[0].request_hash != request_hash:
                raise KeyReusedError(f"the idempotency key {key!r} belongs to another request, job {rows[0].id}")
            if not rows:
                self._check_room(connection, tenant, new)
                shared = {"tenant": tenant, "idempotency_key": key, "request_hash": request_hash}
                shared["batch_id"] = uuid.uuid4().hex if as_batch else ""
                rows = [self._insert(connection, job, shared) for job in new]
        return self._infos(rows)

    def _check_room(self, connection: sa.Connection, tenant: str, new: Sequence[NewJob]) -> None:
        count = sa.select(sa.func.count()).where(jobs.c.tenant == tenant, jobs.c.state == JobState.QUEUED)
        waiting, most = connection.execute(count).scalar_one(), self.settings.max_queued_jobs
        if waiting + len(new) > most:
            raise LimitError(f"you have {waiting} jobs waiting, and {len(new)} more would pass the limit of {most}")
        for dataset_id in {job.dataset_id for job in new}:
            if not connection.execute(
                datasets.select().where(datasets.c.tenant == tenant, datasets.c.id == dataset_id)
            ).first():
                raise NotFoundError(f"there is no dataset {dataset_id!r}")

    def _insert(self, connection: sa.Connection, job: NewJob, shared: dict[str, str]) -> Any:
        values = {name: value for name, value in vars(job).items() if name != "labels"} | shared
        insert = jobs.insert().values(id=_new_job_id(), state=JobState.QUEUED, created_at=time.time(), **values)
        row = connection.execute(insert.returning(*_LISTED)).one()
        if job.labels:
            connection.execute(
                labels.insert(), [{"job_id": row.id, "key": k, "value": v} for k, v in job.labels.items()]
            )
        append_events(connection, row, [Event(queued=Queued())])
        self.queues.add_solve(connection, row.id, row.tenant, row.priority)
        _log.info("job queued", extra={"job_id": row.id, "tenant": row.tenant})
        return row

    def get(self, tenant: str, job_id: str) -> JobInfo:
        rows = self.database.read(sa.select(*_LISTED).where(jobs.c.tenant == tenant, jobs.c.id == job_id))
        if not rows:
            raise NotFoundError(f"there is no job {job_id!r}")
        return self._infos(rows)[0]

    def page(
        self,
        tenant: str,
        states: Sequence[JobState],
        with_labels: Mapping[str, str],
        batch_id: str,
        size: int,
        before: int | None,
    ) -> list[tuple[int, JobInfo]]:
        """The newest jobs that are numbered below `before`, with their numbers."""
        query = sa.select(*_LISTED).where(jobs.c.tenant == tenant).order_by(jobs.c.number.desc()).limit(size)
        if states:
            query = query.where(jobs.c.state.in_(states))
        if batch_id:
            query = query.where(jobs.c.batch_id == batch_id)
        if before is not None:
            query = query.where(jobs.c.number < before)
        for key, value in with_labels.items():
            query = query.where(
                sa.exists().where(labels.c.job_id == jobs.c.id, labels.c.key == key, labels.c.value == value)
            )
        rows = self.database.read(query)
        return list(zip((row.number for row in rows), self._infos(rows), strict=True))

    def batch_job_ids(self, tenant: str, batch_id: str) -> list[str]:
        query = sa.select(jobs.c.id).where(jobs.c.tenant == tenant, jobs.c.batch_id == batch_id).order_by(jobs.c.number)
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
                **{name: getattr(row, name) for name in same},
                labels=found[row.id],
                attempts=row.attempt,
                created_unix_seconds=row.created_at,
                started_unix_seconds=row.started_at,
                finished_unix_seconds=row.finished_at,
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
        with self.database.write(tenant) as connection:
            removal = jobs.delete().where(jobs.c.tenant == tenant, jobs.c.id == job_id)
            dataset_id = connection.execute(removal.returning(jobs.c.dataset_id)).scalar()
            if dataset_id is None:
                raise NotFoundError(f"there is no job {job_id!r}")
            for table in (events, labels):
                connection.execute(table.delete().where(table.c.job_id == job_id))
            connection.execute(chunks.delete().where(chunks.c.tenant == tenant, chunks.c.owner == job_id))
            blobs.drop_dataset_if_unused(connection, tenant, dataset_id, stored_before=time.time())
        self.queues.forget(job_id)
        _log.info("job deleted", extra={"job_id": job_id, "tenant": tenant})

    def expire(self) -> None:
        """Delete jobs past their retention, and uploads that no job took."""
        if self.settings.retention_days:
            is_old = jobs.c.finished_at < time.time() - self.settings.retention_days * 86_400
            for job in self.database.read(sa.select(jobs.c.tenant, jobs.c.id).where(is_old).limit(200)):
                try:
                    self.delete(job.tenant, job.id)
                except NotFoundError:
                    continue  # Another process got there first.
        before = time.time() - _UNUSED_DATASET_SECONDS
        for dataset in self.database.read(datasets.select().where(datasets.c.stored_at < before, blobs.is_unused())):
            with self.database.write(dataset.tenant) as connection:
                blobs.drop_dataset_if_unused(connection, dataset.tenant, dataset.id, before)
