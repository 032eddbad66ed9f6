"""The DBOS queues that hand jobs and webhooks to workers. They carry ids only; the job tables hold the rest."""

from typing import Any

import sqlalchemy as sa
from dbos import DBOSClient, DBOSPortableJSONSerializer, run_dbos_database_migrations

from gridwright_server.jobs.database import Database

APPLICATION = "gridwright"
# DBOS runs a workflow only under the version that queued it. A fixed one lets any release finish any other's jobs.
APPLICATION_VERSION = "1"
SOLVE, WEBHOOK = "solve", "webhook"  # Each names a queue and its workflow.


def workflow_id(queue: str, job_id: str) -> str:
    return f"{queue}-{job_id}"


class Queues:
    def __init__(self, database: Database) -> None:
        self.client = DBOSClient(
            system_database_engine=database.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            retry_connection_errors=False,
        )

    def add_solve(self, connection: sa.Connection, job_id: str, tenant: str, priority: int) -> None:
        # Workers pick a tenant at random and then its most urgent job, which for DBOS is the lowest number.
        self._add(connection, SOLVE, job_id, queue_partition_key=tenant, priority=1000 - priority)

    def add_webhook(self, connection: sa.Connection, job_id: str) -> None:
        self._add(connection, WEBHOOK, job_id)

    def _add(self, connection: sa.Connection, queue: str, job_id: str, **more: Any) -> None:
        options: Any = {"queue_name": queue, "workflow_name": queue, "workflow_id": workflow_id(queue, job_id), **more}
        self.client.enqueue_in_transaction(connection, options | {"app_version": APPLICATION_VERSION}, job_id)

    def forget(self, job_id: str) -> None:
        self.client.delete_workflows([workflow_id(queue, job_id) for queue in (SOLVE, WEBHOOK)])


def migrate_queues(database: Database) -> None:
    """For a process that runs no worker, and so does not launch DBOS."""
    run_dbos_database_migrations(database.engine.url.render_as_string(hide_password=False))
