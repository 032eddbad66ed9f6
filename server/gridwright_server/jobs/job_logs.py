"""The stored log of each job. One that grows beyond its limit loses its middle."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from gridwright_server.jobs.database import Database
from gridwright_server.jobs.schema import logs

_PART_BYTES = 1 << 16


def append_log(connection: sa.Connection, job: Any, data: bytes, limit_bytes: float) -> None:
    """The caller has locked the job, and adds to its `log_bytes`."""
    half = int(min(limit_bytes, 1e15) / 2)
    size = min(_PART_BYTES, max(half // 4, 1))
    parts = {job.log_bytes + at: data[at : at + size] for at in range(0, len(data), size)}
    middle = range(half, job.log_bytes + len(data) - half)
    if kept := [{"job_id": job.id, "start": start, "data": parts[start]} for start in parts if start not in middle]:
        connection.execute(logs.insert(), kept)
    if middle:
        connection.execute(
            logs.delete().where(logs.c.job_id == job.id, logs.c.start >= middle.start, logs.c.start < middle.stop)
        )


def read_log(database: Database, job_id: str) -> bytes:
    def pieces() -> Iterator[bytes]:
        position = 0
        for part in database.read(logs.select().where(logs.c.job_id == job_id).order_by(logs.c.start)):
            if part.start > position:
                yield f"\n--- {part.start - position:,} bytes are left out ---\n".encode()
            yield part.data
            position = part.start + len(part.data)

    return b"".join(pieces()).decode(errors="replace").encode()
