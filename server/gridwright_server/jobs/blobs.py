"""Stored datasets and results. Each tenant has its own copy, so none can learn what another has sent."""

import hashlib
import re
import time
import zlib

import sqlalchemy as sa

from gridwright_server.jobs.database import Database
from gridwright_server.jobs.schema import chunks, datasets, jobs

CHUNK_BYTES = 1 << 20


class NotFoundError(LookupError):
    """The tenant has nothing of that id."""


def dataset_id_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def packed(data: bytes) -> list[bytes]:
    """Compress before a transaction starts, so as not to hold its lock meanwhile."""
    return [zlib.compress(data[start : start + CHUNK_BYTES], 1) for start in range(0, max(len(data), 1), CHUNK_BYTES)]


def put_chunks(connection: sa.Connection, tenant: str, owner: str, parts: list[bytes]) -> None:
    rows = [{"tenant": tenant, "owner": owner, "part": index, "data": part} for index, part in enumerate(parts)]
    connection.execute(chunks.insert(), rows)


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


def put_dataset(database: Database, tenant: str, data: bytes) -> str:
    dataset_id, parts = dataset_id_of(data), packed(data)
    with database.write(tenant) as connection:
        refreshed = datasets.update().where(datasets.c.tenant == tenant, datasets.c.id == dataset_id)
        if not connection.execute(refreshed.values(stored_at=time.time())).rowcount:
            connection.execute(datasets.insert().values(tenant=tenant, id=dataset_id, stored_at=time.time()))
            put_chunks(connection, tenant, dataset_id, parts)
    return dataset_id


def is_unused() -> sa.ColumnElement[bool]:
    return ~sa.exists().where(jobs.c.tenant == datasets.c.tenant, jobs.c.dataset_id == datasets.c.id)


def drop_dataset_if_unused(connection: sa.Connection, tenant: str, dataset_id: str, stored_before: float) -> None:
    """The caller holds the tenant's lock, so no job can take the dataset meanwhile."""
    chosen = (datasets.c.tenant == tenant, datasets.c.id == dataset_id, datasets.c.stored_at <= stored_before)
    if connection.execute(datasets.delete().where(*chosen, is_unused())).rowcount:
        connection.execute(chunks.delete().where(chunks.c.tenant == tenant, chunks.c.owner == dataset_id))
