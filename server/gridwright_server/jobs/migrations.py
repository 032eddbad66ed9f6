"""Brings a database to the latest stored format. Never edit a released step."""

from collections.abc import Callable

import sqlalchemy as sa

from gridwright_server.jobs.schema import format_version, metadata


class FormatError(RuntimeError):
    """The database was written by a later release."""


def _to_format_2(connection: sa.Connection) -> None:
    """Logs, solver time, the state of webhooks, and uploads that await a job."""
    is_sqlite = connection.dialect.name == "sqlite"
    real, binary = ("DOUBLE", "BLOB") if is_sqlite else ("DOUBLE PRECISION", "BYTEA")
    for statement in (
        "ALTER TABLE gridwright_datasets ADD COLUMN awaited_jobs INTEGER NOT NULL DEFAULT '0'",
        f"ALTER TABLE gridwright_workers ADD COLUMN seen_at {real} NOT NULL DEFAULT '0'",
        f"ALTER TABLE gridwright_jobs ADD COLUMN solver_seconds {real} NOT NULL DEFAULT '0'",
        "ALTER TABLE gridwright_jobs ADD COLUMN log_bytes BIGINT NOT NULL DEFAULT '0'",
        "ALTER TABLE gridwright_jobs ADD COLUMN webhook_state TEXT NOT NULL DEFAULT 'pending'",
        "ALTER TABLE gridwright_jobs ADD COLUMN webhook_tries INTEGER NOT NULL DEFAULT '0'",
        "ALTER TABLE gridwright_jobs ADD COLUMN webhook_error TEXT NOT NULL DEFAULT ''",
        f"CREATE TABLE gridwright_logs (job_id TEXT NOT NULL, start BIGINT NOT NULL, data {binary} NOT NULL, "
        "PRIMARY KEY (job_id, start))",
        "UPDATE gridwright_datasets SET awaited_jobs = 1 WHERE NOT EXISTS (SELECT 1 FROM gridwright_jobs j "
        "WHERE j.tenant = gridwright_datasets.tenant AND j.dataset_id = gridwright_datasets.id)",
    ):
        connection.exec_driver_sql(statement)
    # Until now only DBOS knew which webhooks were sent.
    if sa.inspect(connection).has_table("operation_outputs", None if is_sqlite else "dbos"):
        steps = "operation_outputs" if is_sqlite else "dbos.operation_outputs"
        for state, error in (("delivered", "NULL"), ("failed", "NOT NULL")):
            connection.exec_driver_sql(
                f"UPDATE gridwright_jobs SET webhook_state = '{state}' WHERE webhook_url <> '' AND EXISTS (SELECT 1 "
                f"FROM {steps} WHERE workflow_uuid = 'webhook-' || gridwright_jobs.id AND error IS {error})"
            )


# Step n takes a database from version n to n + 1. An empty one gets the tables of `schema.py`, at the latest version.
MIGRATIONS: dict[int, Callable[[sa.Connection], None]] = {1: _to_format_2}


def latest_version() -> int:
    return len(MIGRATIONS) + 1


def migrate(connection: sa.Connection) -> None:
    """The caller holds a lock, and commits all steps together."""
    if not sa.inspect(connection).has_table(format_version.name):
        metadata.create_all(connection, checkfirst=False)
        connection.execute(format_version.insert().values(version=latest_version()))
        return
    found = connection.execute(sa.select(format_version.c.version)).scalar_one()
    if found > latest_version():
        raise FormatError(
            f"the database has format {found}, and this release knows {latest_version()}. Upgrade Gridwright"
        )
    for version in range(found, latest_version()):
        MIGRATIONS[version](connection)
        connection.execute(format_version.update().values(version=version + 1))
