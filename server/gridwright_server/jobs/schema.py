"""The stored format. DBOS keeps its own tables beside these, and migrates them itself.

To change the format, append a step to `MIGRATIONS` and update the tables here. Never edit a released step.
"""

from collections.abc import Callable

import sqlalchemy as sa

metadata = sa.MetaData()

format_version = sa.Table("gridwright_format", metadata, sa.Column("version", sa.Integer, nullable=False))

datasets = sa.Table(
    "gridwright_datasets",
    metadata,
    sa.Column("tenant", sa.Text, primary_key=True),
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("stored_at", sa.Double, nullable=False),
)

# Serialised datasets and results, in parts that are each compressed with zlib.
chunks = sa.Table(
    "gridwright_chunks",
    metadata,
    sa.Column("tenant", sa.Text, primary_key=True),
    sa.Column("owner", sa.Text, primary_key=True),  # A dataset's id, or a job's for its result.
    sa.Column("part", sa.Integer, primary_key=True),
    sa.Column("data", sa.LargeBinary, nullable=False),
)

jobs = sa.Table(
    "gridwright_jobs",
    metadata,
    sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    sa.Column("id", sa.Text, nullable=False, unique=True),
    sa.Column("tenant", sa.Text, nullable=False),
    sa.Column("batch_id", sa.Text, nullable=False, index=True),
    sa.Column("idempotency_key", sa.Text, nullable=False),
    sa.Column("request_hash", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("dataset_id", sa.Text, nullable=False, index=True),
    sa.Column("options", sa.LargeBinary, nullable=False),
    sa.Column("priority", sa.Integer, nullable=False),
    sa.Column("webhook_url", sa.Text, nullable=False),
    sa.Column("state", sa.Text, nullable=False, index=True),
    sa.Column("attempt", sa.Integer, nullable=False, default=0),
    sa.Column("lost_attempts", sa.Integer, nullable=False, default=0),
    sa.Column("worker", sa.Text, nullable=False, default=""),
    sa.Column("cancel_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("last_sequence", sa.BigInteger, nullable=False, default=0),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double, index=True),
    sa.Column("status", sa.Text),
    sa.Column("npv_usd", sa.Double),
    sa.Column("error", sa.Text, nullable=False, default=""),
    sa.Index("gridwright_jobs_by_tenant", "tenant", "number"),
    sa.Index("gridwright_jobs_by_key", "tenant", "idempotency_key"),
    sqlite_autoincrement=True,
)

labels = sa.Table(
    "gridwright_labels",
    metadata,
    sa.Column("job_id", sa.Text, primary_key=True),
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)

events = sa.Table(
    "gridwright_events",
    metadata,
    sa.Column("job_id", sa.Text, primary_key=True),
    sa.Column("sequence", sa.BigInteger, primary_key=True),
    sa.Column("data", sa.LargeBinary, nullable=False),
)

workers = sa.Table(
    "gridwright_workers",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("beats", sa.BigInteger, nullable=False),  # Rises while it lives; -1 once it has left.
    sa.Column("process", sa.Text, nullable=False),
    sa.Column("solver_memory_bytes", sa.BigInteger, nullable=False),
)

# Counters for the metrics, which outlive the jobs that they count.
totals = sa.Table(
    "gridwright_totals",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.Double, nullable=False),
)

# Step n takes a database from version n to n + 1. An empty one gets the tables above, at the latest version.
MIGRATIONS: dict[int, Callable[[sa.Connection], None]] = {}


class FormatError(RuntimeError):
    """The database was written by a later release."""


def latest_version() -> int:
    return len(MIGRATIONS) + 1


def migrate(connection: sa.Connection) -> None:
    """The caller holds a lock, and commits all steps together."""
    if not sa.inspect(connection).has_table(format_version.name):
        metadata.create_all(connection, checkfirst=False)
        connection.execute(format_version.insert().values(version=latest_version()))
    found = connection.execute(sa.select(format_version.c.version)).scalar_one()
    if found > latest_version():
        raise FormatError(
            f"the database has format {found}, and this release knows {latest_version()}. Upgrade Gridwright"
        )
    for version in range(found, latest_version()):
        MIGRATIONS[version](connection)
        connection.execute(format_version.update().values(version=version + 1))
