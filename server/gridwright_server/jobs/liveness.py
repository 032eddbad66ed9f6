"""Tells dead workers from live ones, which DBOS does not.

Each worker counts up a number. Another takes it for dead after watching that number stand still, by its own clock
and with the database in reach throughout. So neither skewed clocks nor an outage can condemn a live worker.
"""

import os
import socket
import time

import psutil

from gridwright_server.jobs.database import Database
from gridwright_server.jobs.schema import workers

LEFT = -1


class Liveness:
    def __init__(self, database: Database, worker_id: str, timeout_seconds: float) -> None:
        self._database = database
        self._id = worker_id
        self._timeout_seconds = timeout_seconds
        self._beats = 0
        self._seen: dict[str, tuple[int, float]] = {}

    def beat(self, solver_memory_bytes: int) -> None:
        self._beats += 1
        self._write(self._beats, solver_memory_bytes)

    def leave(self) -> None:
        self._write(LEFT, 0)

    def _write(self, beats: int, solver_memory_bytes: int) -> None:
        values = {
            "beats": beats,
            "solver_memory_bytes": solver_memory_bytes,
            "process": f"{socket.gethostname()} {os.getpid()}",
        }
        insert = self._database.insert(workers).values(id=self._id, **values)
        with self._database.write() as connection:
            connection.execute(insert.on_conflict_do_update(index_elements=["id"], set_=values))

    def forget_all(self) -> None:
        """After an outage, in which nobody could beat."""
        self._seen = {}

    def dead(self, suspects: set[str]) -> list[str]:
        """`suspects` hold work. One with no row at all is dead once it has stayed without one."""
        now, rows = time.monotonic(), {row.id: row for row in self._database.read(workers.select())}
        beats = (dict.fromkeys(suspects, 0) | {row.id: row.beats for row in rows.values()}).items()
        self._seen = {
            id_: self._seen[id_] if self._seen.get(id_, (None,))[0] == count else (count, now) for id_, count in beats
        }
        return [
            id_
            for id_, (count, since) in self._seen.items()
            if id_ != self._id
            and (
                count == LEFT
                or now - since > self._timeout_seconds
                or (id_ in rows and self._has_exited(rows[id_].process))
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

    def remove(self, worker_id: str) -> None:
        with self._database.write() as connection:
            connection.execute(workers.delete().where(workers.c.id == worker_id))
