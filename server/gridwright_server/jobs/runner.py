"""Runs one attempt at a job in the solver process, and watches over it."""

import logging
import queue
import threading
import time

from gridwright.events import Event
from gridwright.options import SolveOptions
from gridwright.result import Result
from gridwright_server.jobs import blobs, frames
from gridwright_server.jobs.database import UNAVAILABLE, patiently
from gridwright_server.jobs.lifecycle import Attempt, End, FencedError
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.jobs.store import Store

_TICK_SECONDS = 0.2
_NOTHING_TO_SAVE_SECONDS = 3.0  # How long a cancelled solver that has no plan yet may take to stop.
_REUSABLE_BYTES = 500 << 20  # A process that has grown beyond this is replaced, to give the memory back.

_log = logging.getLogger(__name__)


class Runner:
    """Starting a solver process takes seconds, so one is kept ready and serves job after job."""

    def __init__(self, store: Store, solver: SolverProcess, threads: int) -> None:
        self._store = store
        self._threads = threads
        self.solver = solver
        self.hand_back = threading.Event()

    def run(self, attempt: Attempt) -> None:
        lifecycle, extra = self._store.lifecycle, {"job_id": attempt.job_id, "tenant": attempt.tenant}
        _log.info("job started, attempt %d", attempt.number, extra=extra)
        end = None
        try:
            end = self._solve(attempt)
            patiently(lambda: lifecycle.finish(attempt, end) if end else lifecycle.hand_back(attempt))
        except FencedError:
            _log.info("job is no longer this worker's", extra=extra)
        finally:
            if end is None or end.error or self.solver.memory_bytes() > _REUSABLE_BYTES:
                self.solver.kill()
                if not self.hand_back.is_set():
                    self.solver = SolverProcess()

    def _solve(self, attempt: Attempt) -> End | None:
        """None if the job is to be handed back."""
        settings = self._store.settings
        try:
            dataset = patiently(lambda: blobs.read_dataset(self._store.database, attempt.tenant, attempt.dataset_id))
            options = SolveOptions.from_bytes(attempt.options)
        except Exception as error:
            return End(f"its stored input cannot be read: {error}")
        limit_seconds = min(options.time_limit_seconds or settings.max_job_seconds, settings.max_job_seconds, 1e9)
        options = options.replace(
            threads=min(options.threads or self._threads, self._threads), time_limit_seconds=limit_seconds
        )
        if not self.solver.is_alive:
            self.solver.kill()
            self.solver = SolverProcess()
        self.solver.send(frames.OPTIONS, options.to_bytes())
        self.solver.send(frames.DATASET, dataset)
        watch = _Watch(self._store, self.solver, attempt, limit_seconds)
        end = None
        while end is None and not self.hand_back.is_set():
            end = watch.receive() or watch.check()
        if end is None or end.error:
            self.solver.kill()
        patiently(watch.flush)
        return end


class _Watch:
    def __init__(self, store: Store, solver: SolverProcess, attempt: Attempt, limit_seconds: float) -> None:
        self._store = store
        self._solver = solver
        self._attempt = attempt
        self._limit_seconds = limit_seconds
        self._started = time.monotonic()
        self._cancelled: float | None = None
        self._has_plan = False
        self._result = b""
        self._unsent: list[Event] = []
        self._sending: list[Event] = []  # Repeated as it is until the database has confirmed it.

    def receive(self) -> End | None:
        """Take what the solver sends for one tick."""
        deadline = time.monotonic() + _TICK_SECONDS
        while (left_seconds := deadline - time.monotonic()) > 0:
            try:
                frame = self._solver.inbox.get(timeout=left_seconds)
            except queue.Empty:
                break
            if frame is None or frame[0] == frames.ERROR:
                cause = frame[1].decode() if frame else self._solver.cause_of_death()
                _log.error("%s\n%s", cause, self._solver.last_output(), extra={"job_id": self._attempt.job_id})
                return End(cause)
            kind, data = frame
            if kind == frames.SUMMARY:
                summary = Result.from_bytes(data)
                return End("", self._result, summary.status, summary.npv_usd, summary.seconds)
            if kind == frames.RESULT:
                self._result = data
            else:
                self._unsent.append(event := Event.from_bytes(data))
                if step := event.iteration:
                    self._has_plan |= step.npv_usd is not None or step.stage == "window"
        return None

    def flush(self) -> bool:
        """Return whether the job has been cancelled."""
        while True:
            if not self._sending:
                self._sending, self._unsent = self._unsent, []
            is_cancelled = self._store.lifecycle.record(self._attempt, self._sending)
            self._sending = []
            if not self._unsent:
                return is_cancelled

    def check(self) -> End | None:
        settings, now = self._store.settings, time.monotonic()
        try:
            if self.flush() and self._cancelled is None:
                self._cancelled = now
                self._solver.send(frames.CANCEL)
        except UNAVAILABLE:
            pass  # The solve goes on, and its events wait.
        grace_seconds = settings.stop_grace_seconds
        if self._cancelled and now - self._cancelled > (
            grace_seconds if self._has_plan else min(grace_seconds, _NOTHING_TO_SAVE_SECONDS)
        ):
            return End("it was cancelled, and the solver had to be killed before it gave a plan")
        if now - self._started > self._limit_seconds + grace_seconds:
            return End(f"the solver overran its time limit of {self._limit_seconds:g} s, and was killed")
        if settings.max_job_memory_mb and (used_mb := self._solver.memory_bytes() / 1e6) > settings.max_job_memory_mb:
            return End(
                f"the solver took {used_mb:.0f} MB of memory, above the limit of {settings.max_job_memory_mb:g} MB"
            )
        return None
