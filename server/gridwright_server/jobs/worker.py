"""A worker: takes one job at a time from the queue, and looks after the jobs of workers that have died."""

import logging
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from dbos import DBOS, DBOSPortableJSONSerializer
from dbos import error as dbos_error

from gridwright_server.jobs import webhooks
from gridwright_server.jobs.database import UNAVAILABLE, Database, patiently
from gridwright_server.jobs.liveness import Liveness
from gridwright_server.jobs.queues import APPLICATION, APPLICATION_VERSION, SOLVE, WEBHOOK, workflow_id
from gridwright_server.jobs.runner import Runner
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.jobs.store import Store
from gridwright_server.settings import Settings

_POLL_SECONDS = 0.1
# DBOS counts a job that is handed back as recovered too. The limit that matters is `max_lost_attempts`.
_MAX_RECOVERY_ATTEMPTS = 1000

_log = logging.getLogger(__name__)


class Worker:
    """DBOS keeps a queue's concurrency in the database, for all workers alike. So each is a process with one slot."""

    def __init__(self, database: Database, settings: Settings, solver: SolverProcess, threads: int) -> None:
        self.id = uuid.uuid4().hex
        self._settings = settings
        self._draining = threading.Event()
        self._leaving = threading.Event()
        self._busy = {SOLVE: 0, WEBHOOK: 0}
        self._last_busy = time.monotonic()
        self._changed = threading.Condition()
        self._launched = threading.Event()
        self._liveness = Liveness(database, self.id, settings.worker_timeout_seconds)
        self._liveness.beat(0)
        self._launch(database)
        self.store = Store(database, settings)
        self._runner = Runner(self.store, solver, threads)
        self._launched.set()
        self._caretaker = threading.Thread(target=self._take_care, daemon=True)
        self._caretaker.start()

    def _launch(self, database: Database) -> None:
        config: Any = {
            "name": APPLICATION,
            "application_version": APPLICATION_VERSION,
            "executor_id": self.id,
            "system_database_engine": database.engine,
            "serializer": DBOSPortableJSONSerializer(),
            "use_listen_notify": False,
            "log_level": "WARNING",
        }
        DBOS(config=config)

        @DBOS.step(
            name="deliver",
            retries_allowed=True,
            max_attempts=webhooks.TRIES,
            interval_seconds=webhooks.FIRST_WAIT_SECONDS,
        )
        def deliver(job_id: str) -> None:
            webhooks.deliver(self.store, job_id)

        @DBOS.workflow(name=WEBHOOK, max_recovery_attempts=_MAX_RECOVERY_ATTEMPTS)
        def call_webhook(job_id: str) -> None:
            with self._working(WEBHOOK), suppress(dbos_error.DBOSMaxStepRetriesExceeded):
                deliver(job_id)

        @DBOS.step(name="attempt")
        def attempt(job_id: str) -> None:
            self._solve(job_id)

        @DBOS.workflow(name=SOLVE, max_recovery_attempts=_MAX_RECOVERY_ATTEMPTS)
        def solve(job_id: str) -> None:
            attempt(job_id)

        DBOS.launch()
        shared: Any = {"on_conflict": "always_update"}
        DBOS.register_queue(
            SOLVE, worker_concurrency=1, partition_worker_concurrency=1, polling_interval_sec=_POLL_SECONDS, **shared
        )
        DBOS.register_queue(WEBHOOK, worker_concurrency=64, polling_interval_sec=1.0, **shared)

    @contextmanager
    def _working(self, queue: str) -> Iterator[None]:
        self._launched.wait()
        with self._changed:
            self._busy[queue] += 1
        try:
            yield
        finally:
            with self._changed:
                self._busy[queue] -= 1
                self._last_busy = time.monotonic()
                self._changed.notify_all()

    def _solve(self, job_id: str) -> None:
        """The job's own row says what is left to do, so running this again is safe."""
        with self._working(SOLVE):
            if not self._draining.is_set() and (
                attempt := patiently(lambda: self.store.lifecycle.claim(job_id, self.id))
            ):
                self._runner.run(attempt)
        if self._draining.is_set():
            threading.Event().wait()  # Keep the slot full, and the workflow open for another worker to take over.

    @property
    def is_alive(self) -> bool:
        return self._caretaker.is_alive() or self._leaving.is_set()

    def stop(self, drain_seconds: float) -> None:
        """Take no more jobs, give the running one some time, and then hand it back. The process must exit next."""
        self._draining.set()
        with self._changed:
            self._changed.wait_for(lambda: not self._busy[SOLVE], drain_seconds)
            self._runner.hand_back.set()
            self._changed.wait_for(lambda: not self._busy[SOLVE], 5)
        self._runner.solver.kill()
        self._leaving.set()
        self._caretaker.join(5)
        with suppress(*UNAVAILABLE):
            self._liveness.leave()

    def _take_care(self) -> None:
        timeout_seconds, next_review = self._settings.worker_timeout_seconds, 0.0
        while True:
            try:
                self._liveness.beat(self._runner.solver.memory_bytes())
                if not self._draining.is_set():
                    self._recover_from_dead_workers()
                    if time.monotonic() > next_review:
                        self._fail_stranded_jobs()
                        next_review = time.monotonic() + timeout_seconds
            except Exception as error:
                self._liveness.forget_all()
                _log.warning("the worker cannot report in: %s", error, exc_info=not isinstance(error, UNAVAILABLE))
            if self._leaving.wait(min(timeout_seconds / 5, 2)):
                return

    def _recover_from_dead_workers(self) -> None:
        pending = self.store.queues.client.list_workflows(status="PENDING", load_input=False, load_output=False)
        holders = {workflow.executor_id for workflow in pending if workflow.executor_id}
        for worker_id in self._liveness.dead(holders):
            _log.info("worker %s is gone", worker_id)
            self.store.lifecycle.take_from(worker_id)
            DBOS.recover_workflows([worker_id])
            self._liveness.remove(worker_id)
        # An outage at the wrong moment can leave a workflow in this worker's name that never started.
        with self._changed:
            is_idle = (
                not any(self._busy.values())
                and time.monotonic() - self._last_busy > self._settings.worker_timeout_seconds
            )
        if is_idle and self.id in holders:
            DBOS.recover_workflows([self.id])

    def _fail_stranded_jobs(self) -> None:
        """A workflow that ended on an unforeseen error must not strand its job."""
        client = self.store.queues.client
        closed = client.list_workflows(
            name=SOLVE, status=["ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"], load_input=False, load_output=False
        )
        for workflow in closed:
            job_id = workflow.workflow_id.removeprefix(workflow_id(SOLVE, ""))
            self.store.lifecycle.fail(job_id, "its worker met an internal error. The server's log has the details")
            client.delete_workflow(workflow.workflow_id)
