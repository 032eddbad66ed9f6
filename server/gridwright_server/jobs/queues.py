"""The DBOS queues that hand jobs and webhooks to workers. They carry ids only; the job tables hold the rest."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer

from gridwright_server.jobs.database import Database, as_outages
from gridwright_server.settings import Settings

APPLICATION = "gridwright"
# DBOS runs a workflow only under the version that queued it. A fixed one lets any release finish any other's jobs.
APPLICATION_VERSION = "1"
SOLVE, WEBHOOK = "solve", "webhook"  # Each names a queue and its workflow.

_POLL_SECONDS = 0.1


def workflow_id(queue: str, job_id: str) -> str:
    return f"{queue}-{job_id}"


class Queues:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._settings = settings
        self._client = DBOSClient(
            system_database_engine=database.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            retry_connection_errors=False,
        )

    def register(self) -> None:
        """The limits are stored, and so are those of the worker that started last."""
        with as_outages():
            self._client.register_queue(
                SOLVE,
                worker_concurrency=1,
                partition_worker_concurrency=1,
                partition_concurrency=self._settings.running_jobs_cap,
                polling_interval_sec=_POLL_SECONDS,
                on_conflict="always_update",
            )
            self._client.register_queue(WEBHOOK, worker_concurrency=64, on_conflict="always_update")

    def add_solve(self, connection: sa.Connection, job_id: str, tenant: str, priority: int) -> None:
        # Workers pick a tenant at random and then its most urgent job, which for DBOS is the lowest number.
        self._add(connection, SOLVE, job_id, queue_partition_key=tenant, priority=1000 - priority)

    def add_webhook(self, connection: sa.Connection, job_id: str) -> None:
        self._add(connection, WEBHOOK, job_id)

    def _add(self, connection: sa.Connection, queue: str, job_id: str, **more: Any) -> None:
        options: Any = {"queue_name": queue, "workflow_name": queue, "workflow_id": workflow_id(queue, job_id), **more}
        self._client.enqueue_in_transaction(connection, options | {"app_version": APPLICATION_VERSION}, job_id)

    def forget(self, job_id: str, queues: Sequence[str] = (SOLVE, WEBHOOK)) -> None:
        with as_outages():
            self._client.delete_workflows([workflow_id(queue, job_id) for queue in queues])

    def holders(self) -> set[str]:
        """The workers that have taken a workflow and not ended it."""
        return {workflow.executor_id for workflow in self._list(status="PENDING") if workflow.executor_id}

    def held(self, queue: str, worker: str) -> list[str]:
        return self._job_ids(queue, status="PENDING", executor_id=worker)

    def broken(self, queue: str) -> list[str]:
        """The jobs whose workflow ended on an error."""
        return self._job_ids(queue, status=["ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"], limit=100)

    def lacking(self, job_ids: Sequence[str]) -> list[str]:
        """Those of the jobs that no workflow is going to solve."""
        if not job_ids:
            return []
        wanted = [workflow_id(SOLVE, job_id) for job_id in job_ids]
        return list(set(job_ids) - set(self._job_ids(SOLVE, workflow_ids=wanted, status=["ENQUEUED", "PENDING"])))

    def _job_ids(self, queue: str, **filters: Any) -> list[str]:
        return [each.workflow_id.removeprefix(workflow_id(queue, "")) for each in self._list(name=queue, **filters)]

    def _list(self, **filters: Any) -> list[Any]:
        with as_outages():
            return self._client.list_workflows(load_input=False, load_output=False, **filters)


def migrate_queues(database: Database) -> None:
    """DBOS takes a lock of its own for this, but that is one of a session, and does not hold behind a pooler."""
    with database.alone("queues"), as_outages():
        DBOS.migrate(database.engine.url.render_as_string(hide_password=False))
