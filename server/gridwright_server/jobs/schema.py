"""The stored format. DBOS keeps its own tables beside these, and migrates them itself.

To change it, update the tables here and append a step in `migrations.py`.
"""

import sqlalchemy as sa

metadata = sa.MetaData()

format_version = sa.Table("gridwright_format", metadata, sa.Column("version", sa.Integer, nullable=False))

datasets = sa.Table(
    "gridwright_datasets",
    metadata,
    sa.Column("tenant", sa.Text, primary_key=True),
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("stored_at", sa.Double, nullable=False),
    sa.Column("awaited_jobs", sa.Integer, nullable=False, server_default="0"),  # Uploads that no job has followed yet.
)

# Datasets, results and saved progress, in parts that are each compressed with zlib.
chunks = sa.Table(
    "gridwright_chunks",
    metadata,
    sa.Column("tenant", sa.Text, primary_key=True),
    sa.Column("owner", sa.Text, primary_key=True),  # A dataset's id, a job's for its result, or JOB/progress.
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
    sa.Column("solver_seconds", sa.Double, nullable=False, server_default="0"),
    sa.Column("log_bytes", sa.BigInteger, nullable=False, server_default="0"),
    sa.Column("webhook_state", sa.Text, nullable=False, server_default="pending"),
    sa.Column("webhook_tries", sa.Integer, nullable=False, server_default="0"),
    sa.Column("webhook_error", sa.Text, nullable=False, server_default=""),
    sa.Index("gridwright_jobs_by_tenant", "tenant", "number"),
    sa.Index("gridwright_jobs_by_key", "tenant", "idempotency_key"),
    sqlite_autoincrement=True,
)

ALL_BUT_OPTIONS = [column for column in jobs.c if column.name != "options"]  # A fixed plan makes those large.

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

logs = sa.Table(
    "gridwright_logs",
    metadata,
    sa.Column("job_id", sa.Text, primary_key=True),
    sa.Column("start", sa.BigInteger, primary_key=True),  # The bytes that were printed before this part.
    sa.Column("data", sa.LargeBinary, nullable=False),
)

workers = sa.Table(
    "gridwright_workers",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("beats", sa.BigInteger, nullable=False),  # Rises while it lives; -1 once it has left.
    sa.Column("process", sa.Text, nullable=False),
    sa.Column("solver_memory_bytes", sa.BigInteger, nullable=False),
    sa.Column("seen_at", sa.Double, nullable=False, server_default="0"),
)

# Counters for the metrics, which outlive the jobs that they count.
totals = sa.Table(
    "gridwright_totals",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.Double, nullable=False),
)
