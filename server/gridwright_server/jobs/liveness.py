"""Tells dead workers from live ones, which DBOS does not.

Each worker counts up a number. Another takes it for dead after watching that number stand still, by its own
clock and with the database in reach throughout. So neither skewed clocks nor an outage can condemn a live worker.
"""

import logging
import os
import socket
import time
from collections.abc import Callable, Set

import psutil
import sqlalchemy as sa

from gridwright.jobs import JobState, WorkerInfo
from gridwright_server.jobs.database import Database
from gridwright_server.jobs.schema import jobs, workers
from gridwright_server.jobs.store import Store
from gridwright_server.settings import Settings

_LEFT = -1

_log = logging.getLogger(__name__)


def beat_seconds(settings: Settings) -> float:
    return min(settings.worker_timeout_seconds / 5, 2)


def beat(database: Database, worker_id: str, count: int, solver_memory_bytes: int) -> None:
    values = {
        "beats": count,
        "solver_memory_bytes": solver_memory_bytes,
        "process": f"{socket.gethostname()} {os.getpid()}",
        "seen_at": time.time(),
    }
    insert = database.insert(workers).values(id=worker_id, **values)
    with database.write() as connection:
        connection.execute(insert.on_conflict_do_update(index_elements=["id"], set_=values))


def mark_as_left(database: Database, worker_id: str) -> None:
    with database.write() as connection:
        connection.execute(workers.update().where(workers.c.id == worker_id).values(beats=_LEFT))


def remove(database: Database, worker_id: str) -> None:
    """A row that is locked is left for the next time."""
    unlocked = sa.select(workers.c.id).where(workers.c.id == worker_id).with_for_update(skip_locked=True)
    with database.write() as connection:
        connection.execute(workers.delete().where(workers.c.id.in_(unlocked)))


def list_workers(database: Database, settings: Settings) -> list[WorkerInfo]:
    """Those that have reported of late. The last worker to die leaves its row, as no other is there to remove it."""
    held = _jobs_by_worker(database)
    is_recent = (workers.c.beats != _LEFT) & (workers.c.seen_at > time.time() - settings.worker_timeout_seconds)
    return [
        WorkerInfo(
            id=row.id,
            host=row.process.rpartition(" ")[0],
            process_id=int(row.process.rpartition(" ")[2]),
            job_id=held.get(row.id, ""),
            solver_memory_bytes=row.solver_memory_bytes,
            seen_unix_seconds=row.seen_at,
        )
        for row in database.read(workers.select().where(is_recent).order_by(workers.c.process))
    ]


def _jobs_by_worker(database: Database) -> dict[str, str]:
    return dict(database.read(sa.select(jobs.c.worker, jobs.c.id).where(jobs.c.state == JobState.RUNNING)))


class Watch:
    """One worker's view of the others."""

    def __init__(self, store: Store, own_id: str) -> None:
        self._store = store
        self._database = store.database
        self._own_id = own_id
        self._seen: dict[str, tuple[int, float]] = {}  # Each worker's count, and since when it has stood there.
        self._last_look = time.monotonic()

    def find_gone(self, suspects: Callable[[], Set[str]]) -> list[str]:
        """The workers that have left or died. Their jobs are queued again. Call it every `beat_seconds`."""
        try:
            self._database.check_writable()
            gone = self._gone(suspects() | _jobs_by_worker(self._database).keys())
        except Exception:
            self._seen = {}  # Nobody could beat either.
            raise
        for worker_id in gone:
            _log.info("worker %s is gone", worker_id)
            self._store.lifecycle.take_from(worker_id)
        return gone

    def _gone(self, suspects: Set[str]) -> list[str]:
        """`suspects` hold work. One with no row at all is dead once it has stayed without one."""
        rows = {row.id: row for row in self._database.read(workers.select())}
        now, timeout_seconds = time.monotonic(), self._store.settings.worker_timeout_seconds
        if now - self._last_look > timeout_seconds * 0.8:
            self._seen = {}  # What held up this process may have held up the others.
        self._last_look = now
        beats = (dict.fromkeys(suspects, 0) | {row.id: row.beats for row in rows.values()}).items()
        self._seen = {
            id_: self._seen[id_] if self._seen.get(id_, (None,))[0] == count else (count, now) for id_, count in beats
        }
        return [
            id_
            for id_, (count, since) in self._seen.items()
            if id_ != self._own_id
            and (
                count == _LEFT or now - since > timeout_seconds or (id_ in rows and self._has_exited(rows[id_].process))
            )
        ]

    def _has_exited(self, process: str) -> bool:
        """Workers that share a SQLite file share a machine, so there is no need to wait."""
        host, pid = process.rsplit(" ", 1)
        if not self._database.is_sqlite or host != socket.gethostname():
            return False
        try:
            return bool(psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return True
        except psutil.AccessDenied:
            return False
