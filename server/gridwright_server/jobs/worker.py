"""A worker: takes one job at a time from the queue, and puts those of workers that have died back into it."""

import itertools
import logging
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from dbos import DBOS, DBOSPortableJSONSerializer
from dbos import error as dbos_error

from gridwright_server.jobs import liveness, webhooks
from gridwright_server.jobs.queues import APPLICATION, APPLICATION_VERSION, SOLVE, WEBHOOK
from gridwright_server.jobs.runner import Runner
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.jobs.store import Store
from gridwright_server.loops import Loop, OutageError, patiently, stuck_loops, watched

# DBOS counts a job that is handed back as recovered too. The limit that matters is `max_lost_attempts`.
_MAX_RECOVERY_ATTEMPTS = 1000
_HAND_BACK_SECONDS = 15
_JOB_LOOP = "the job's loop"

_log = logging.getLogger(__name__)


class Worker:
    """DBOS keeps a queue's concurrency in the database, for all workers alike. So each is a process with one slot."""

    def __init__(self, store: Store, solver: SolverProcess) -> None:
        self.id = uuid.uuid4().hex
        self.webhooks = webhooks.Webhooks(store)
        self._store = store
        self._runner = Runner(store, solver)
        self._draining = threading.Event()
        self._work: list[tuple[str, str]] = []  # The queue and the job of each workflow that runs here.
        self._idle_work: set[tuple[str, str]] = set()
        self._next_review = time.monotonic() + store.settings.worker_timeout_seconds
        self._changed = threading.Condition()
        self._beats = itertools.count(1)
        self._heart = Loop("the heartbeat", liveness.beat_seconds(store.settings), self._beat)
        self._watch = liveness.Watch(store, self.id)
        self._recovery = Loop("the recovery loop", liveness.beat_seconds(store.settings), self._recover)

    def start(self) -> None:
        config: Any = {
            "name": APPLICATION,
            "application_version": APPLICATION_VERSION,
            "executor_id": self.id,
            "system_database_engine": self._store.database.engine,
            "serializer": DBOSPortableJSONSerializer(),
            "use_listen_notify": False,
            "run_migrations": False,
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
            self.webhooks.deliver(job_id)

        @DBOS.workflow(name=WEBHOOK, max_recovery_attempts=_MAX_RECOVERY_ATTEMPTS)
        def call_webhook(job_id: str) -> None:
            with self._working(WEBHOOK, job_id), suppress(dbos_error.DBOSMaxStepRetriesExceeded):
                deliver(job_id)

        @DBOS.step(name="attempt")
        def attempt(job_id: str) -> None:
            self._solve(job_id)

        @DBOS.workflow(name=SOLVE, max_recovery_attempts=_MAX_RECOVERY_ATTEMPTS)
        def solve(job_id: str) -> None:
            attempt(job_id)

        patiently(self._beat)
        self._heart.start()
        patiently(self._store.queues.register)  # Before the launch, which would find them only a second later.
        DBOS.launch()
        self._recovery.start()
        self._store.on_queued = lambda: DBOS.wake_queue(SOLVE)
        self._store.on_queued()

    @property
    def is_busy(self) -> bool:
        with self._changed:
            return any(queue == SOLVE for queue, _ in self._work)

    @contextmanager
    def _working(self, queue: str, job_id: str) -> Iterator[None]:
        with self._changed:
            self._work.append((queue, job_id))
        try:
            yield
        finally:
            with self._changed:
                self._work.remove((queue, job_id))
                self._changed.notify_all()

    def _solve(self, job_id: str) -> None:
        """The job's own row says what is left to do, so running this again is safe."""
        with self._working(SOLVE, job_id), self._runner.in_use, watched(_JOB_LOOP):
            if not self._draining.is_set() and (
                attempt := patiently(lambda: self._store.lifecycle.claim(job_id, self.id))
            ):
                self._runner.run(attempt)
        if self._draining.is_set():
            threading.Event().wait()  # Keep the slot full, and the workflow open for another worker to take over.

    def _beat(self) -> None:
        if _JOB_LOOP in stuck_loops(self._store.settings.stuck_seconds):
            _log.error("the job's loop is stuck, so this worker leaves the job to another")
        else:
            liveness.beat(self._store.database, self.id, next(self._beats), self._runner.solver.memory_bytes())

    def stop(self, drain_seconds: float) -> None:
        """Take no more jobs, give the running one some time, and then hand it back. The process must exit next."""
        self._draining.set()
        self._recovery.stop(0)
        with self._changed:
            self._changed.wait_for(lambda: not self.is_busy, min(drain_seconds, 1e6))
            self._runner.hand_back.set()
            self._changed.wait_for(lambda: not self.is_busy, _HAND_BACK_SECONDS)
        self._runner.solver.kill()
        self._heart.stop(5)
        with suppress(OutageError):
            self._store.lifecycle.take_from(self.id, is_lost=False)
            liveness.mark_as_left(self._store.database, self.id)

    def abandon(self) -> None:
        """Stop at once, as the database is about to be thrown away. The process must exit next."""
        self._draining.set()
        self._runner.hand_back.set()
        self._runner.solver.kill()

    def _recover(self) -> None:
        for worker_id in self._watch.find_gone(self._store.queues.holders):
            DBOS.recover_workflows([worker_id])
            liveness.remove(self._store.database, worker_id)
            self._store.on_queued()
        if time.monotonic() > self._next_review:
            self._let_go_of_forgotten_work()
            self._store.requeue_stranded()
            self._next_review = time.monotonic() + self._store.settings.worker_timeout_seconds / 3

    def _let_go_of_forgotten_work(self) -> None:
        """An outage or a failover at the wrong moment can leave work in this worker's name that it is not doing."""
        held = {(queue, job_id) for queue in (SOLVE, WEBHOOK) for job_id in self._store.queues.held(queue, self.id)}
        with self._changed:
            before, self._idle_work = self._idle_work, held - set(self._work)
        if self._runner.in_use.acquire(blocking=False):
            try:
                self._store.lifecycle.take_from(self.id, is_lost=False)
            finally:
                self._runner.in_use.release()
        for queue, job_id in before & self._idle_work:  # Once is no proof: it may be about to start.
            self._store.enqueue_again(queue, job_id)
