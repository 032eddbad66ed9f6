"""Stored datasets and results. Each tenant has its own copy, so none can learn what another has sent."""

import hashlib
import re
import time
import zlib

import sqlalchemy as sa

from gridwright_server.jobs.database import Database
from gridwright_server.jobs.schema import chunks, datasets, jobs

CHUNK_BYTES = 1 << 20
UPLOAD_SECONDS = 3600  # How long an upload waits for its job.


class NotFoundError(LookupError):
    """The tenant has nothing of that id."""


def dataset_id_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def packed(data: bytes, level: int = 1) -> list[bytes]:
    """Compress before a transaction starts, so as not to hold its lock meanwhile."""
    return [
        zlib.compress(data[start : start + CHUNK_BYTES], level) for start in range(0, max(len(data), 1), CHUNK_BYTES)
    ]


def put_chunks(connection: sa.Connection, tenant: str, owner: str, parts: list[bytes]) -> None:
    rows = [{"tenant": tenant, "owner": owner, "part": index, "data": part} for index, part in enumerate(parts)]
    connection.execute(chunks.insert(), rows)


def drop_chunks(connection: sa.Connection, tenant: str, *owners: str) -> None:
    connection.execute(chunks.delete().where(chunks.c.tenant == tenant, chunks.c.owner.in_(owners)))


def read_chunks(database: Database, tenant: str, owner: str) -> list[bytes]:
    """Still compressed. One query reads them all, so that a deletion cannot leave half."""
    rows = database.read(
        sa.select(chunks.c.data).where(chunks.c.tenant == tenant, chunks.c.owner == owner).order_by(chunks.c.part)
    )
    if not rows:
        raise NotFoundError(f"there is no dataset or result {owner!r}")
    return [row.data for row in rows]


def read_dataset(database: Database, tenant: str, dataset_id: str) -> bytes:
    if not re.fullmatch(r"[0-9a-f]{64}", dataset_id):  # A job's id would find its result.
        raise NotFoundError(f"there is no dataset {dataset_id[:80]!r}")
    return b"".join(map(zlib.decompress, read_chunks(database, tenant, dataset_id)))


def progress_owner(job_id: str) -> str:
    return f"{job_id}/progress"


def read_progress(database: Database, tenant: str, job_id: str) -> bytes | None:
    try:
        return b"".join(map(zlib.decompress, read_chunks(database, tenant, progress_owner(job_id))))
    except (NotFoundError, zlib.error):
        return None


def put_dataset(database: Database, tenant: str, data: bytes) -> str:
    dataset_id, parts = dataset_id_of(data), packed(data)
    with database.write(tenant) as connection:
        refreshed = datasets.update().where(datasets.c.tenant == tenant, datasets.c.id == dataset_id)
        if not connection.execute(
            refreshed.values(stored_at=time.time(), awaited_jobs=datasets.c.awaited_jobs + 1)
        ).rowcount:
            connection.execute(
                datasets.insert().values(tenant=tenant, id=dataset_id, stored_at=time.time(), awaited_jobs=1)
            )
            put_chunks(connection, tenant, dataset_id, parts)
    return dataset_id


def take_dataset(connection: sa.Connection, tenant: str, dataset_id: str, job_count: int) -> None:
    """Note that jobs have come for it. The caller holds the tenant's lock."""
    left = sa.case((datasets.c.awaited_jobs > job_count, datasets.c.awaited_jobs - job_count), else_=0)
    chosen = datasets.update().where(datasets.c.tenant == tenant, datasets.c.id == dataset_id)
    if not connection.execute(chosen.values(awaited_jobs=left)).rowcount:
        raise NotFoundError(f"there is no dataset {dataset_id!r}")


def is_unwanted() -> sa.ColumnElement[bool]:
    """No job has it, and none is expected."""
    is_taken = sa.exists().where(jobs.c.tenant == datasets.c.tenant, jobs.c.dataset_id == datasets.c.id)
    return ~is_taken & ((datasets.c.awaited_jobs == 0) | (datasets.c.stored_at < time.time() - UPLOAD_SECONDS))


def drop_dataset_if_unwanted(connection: sa.Connection, tenant: str, dataset_id: str) -> None:
    """The caller holds the tenant's lock, so no job can take the dataset meanwhile."""
    chosen = datasets.delete().where(datasets.c.tenant == tenant, datasets.c.id == dataset_id)
    if connection.execute(chosen.where(is_unwanted())).rowcount:
        drop_chunks(connection, tenant, dataset_id)
