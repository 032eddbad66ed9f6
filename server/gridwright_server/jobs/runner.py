"""Runs one attempt at a job in the solver process, and watches over it."""

import logging
import queue
import threading
import time
from contextlib import suppress

from gridwright.events import Event
from gridwright.options import SolveOptions
from gridwright.result import Result, Status
from gridwright_server.jobs import blobs, frames
from gridwright_server.jobs.lifecycle import Attempt, End, FencedError, Report
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.jobs.store import Store
from gridwright_server.loops import OutageError, patiently, pulse

_TICK_SECONDS = 0.2
_COUNT_SECONDS = 2.0  # How often a silent solver's time is stored.
_SAVING_SHARE = 0.05  # Of the time, the most that goes on storing progress.
_NOTHING_TO_SAVE_SECONDS = 3.0  # How long a cancelled solver that has no plan yet may take to stop.
_REUSABLE_BYTES = 500 << 20  # A process that has grown beyond this is replaced, to give the memory back.

_log = logging.getLogger(__name__)


class Runner:
    """Starting a solver process takes a second, so one is kept ready and serves job after job."""

    def __init__(self, store: Store, solver: SolverProcess) -> None:
        self._store = store
        self.solver = solver
        self.hand_back = threading.Event()
        self.in_use = threading.Lock()  # A deleted workflow frees its slot before its job has stopped.

    def run(self, attempt: Attempt) -> None:
        lifecycle, extra = self._store.lifecycle, {"job_id": attempt.job_id, "tenant": attempt.tenant}
        _log.info("job started, attempt %d", attempt.number, extra=extra)
        end = None
        try:
            end = self._solve(attempt)
            patiently(lambda: lifecycle.finish(attempt, end) if end else lifecycle.hand_back(attempt))
        except FencedError:
            _log.info("job is no longer this worker's", extra=extra)
        except Exception:
            _log.exception("the worker failed at a job", extra=extra)
            failure = end = End("its worker met an internal error. The server's log has the details")
            with suppress(FencedError):
                patiently(lambda: lifecycle.finish(attempt, failure))
        finally:
            self._store.on_change()
            # A solver that was stopped may have left a thread that is still running.
            was_stopped = end is None or end.status in (None, Status.CANCELLED, Status.TIME_LIMIT, Status.NO_PLAN)
            if was_stopped or self.solver.memory_bytes() > _REUSABLE_BYTES:
                self._replace_solver()

    def _replace_solver(self) -> None:
        self.solver.kill()
        if not self.hand_back.is_set():
            self.solver = SolverProcess()

    def _solve(self, attempt: Attempt) -> End | None:
        """None if the job is to be handed back."""
        database, settings = self._store.database, self._store.settings
        try:
            dataset = patiently(lambda: blobs.read_dataset(database, attempt.tenant, attempt.dataset_id))
            options = SolveOptions.from_bytes(attempt.options)
        except Exception as error:
            return End(f"its stored input cannot be read: {error}")
        limit_seconds = min(options.time_limit_seconds or settings.max_job_seconds, settings.max_job_seconds, 1e9)
        options = options.replace(
            threads=min(options.threads or settings.threads, settings.threads), time_limit_seconds=limit_seconds
        )
        saved = None
        if attempt.number > 1 and settings.save_seconds:
            saved = patiently(lambda: blobs.read_progress(database, attempt.tenant, attempt.job_id))
        watch = _Watch(self._store, attempt, limit_seconds)
        watch.note(f"attempt {attempt.number}" + (f", from {len(saved):,} bytes of saved progress" if saved else ""))
        end = self._follow(watch, options, dataset, saved)
        if saved and watch.has_failed and not watch.is_cancelled:  # Another release may have saved it.
            watch.note("that failed, so it starts again from the beginning")
            end = self._follow(watch, options, dataset, None)
        attempt.ended = time.monotonic()
        if end and end.error:
            watch.note(end.error)
        patiently(watch.flush)
        if end is None:
            patiently(watch.save_progress)
        return end

    def _follow(self, watch: "_Watch", options: SolveOptions, dataset: bytes, saved: bytes | None) -> End | None:
        if not self.solver.is_alive:
            self._replace_solver()
        self.solver.send(frames.OPTIONS, options.to_bytes())
        if self._store.settings.save_seconds:
            self.solver.send(frames.SAVED, saved or b"")
        self.solver.send(frames.DATASET, dataset)
        watch.begin(self.solver, may_have_plan=saved is not None)
        end = None
        while end is None and not self.hand_back.is_set():
            end = watch.receive() or watch.check()
            pulse()
        if end is None or end.error:
            self.solver.kill()
        watch.collect_output(to_the_end=True)
        return end


class _Watch:
    def __init__(self, store: Store, attempt: Attempt, limit_seconds: float) -> None:
        self._store = store
        self._attempt = attempt
        self._limit_seconds = limit_seconds
        self._cancelled: float | None = None
        self._result = b""
        self._events: list[Event] = []
        self._output = bytearray()
        self._sending: Report | None = None  # Repeated as it is until the database has confirmed it.
        self._recorded = self._next_save = time.monotonic()
        self._last_saved: bytes | None = None

    def begin(self, solver: SolverProcess, may_have_plan: bool) -> None:
        self._solver = solver
        self._started = time.monotonic()
        self._has_plan = may_have_plan
        self.has_failed = False
        solver.progress = None

    @property
    def is_cancelled(self) -> bool:
        return self._cancelled is not None

    def note(self, text: str) -> None:
        self._output += f"--- {text} ---\n".encode(errors="replace")

    def collect_output(self, to_the_end: bool = False) -> None:
        self._output += self._solver.take_output(to_the_end)

    def receive(self) -> End | None:
        """Take what the solver sends for one tick."""
        deadline = time.monotonic() + _TICK_SECONDS
        while (left_seconds := deadline - time.monotonic()) > 0:
            try:
                frame = self._solver.inbox.get(timeout=left_seconds)
            except queue.Empty:
                break
            if frame is None or frame[0] == frames.ERROR:
                cause, self.has_failed = (
                    frame[1].decode() if frame else self._solver.cause_of_death(),
                    frame is not None,
                )
                self._solver.kill()
                self.collect_output(to_the_end=True)
                last_words = self._output[-4000:].decode(errors="replace")
                _log.error("%s\n%s", cause, last_words, extra={"job_id": self._attempt.job_id})
                return End(cause)
            kind, data = frame
            if kind == frames.SUMMARY:
                summary = Result.from_bytes(data)
                return End("", self._result, summary.status, summary.npv_usd, summary.seconds)
            if kind == frames.RESULT:
                self._result = data
            else:
                self._events.append(event := Event.from_bytes(data))
                if step := event.iteration:
                    self._has_plan |= step.npv_usd is not None or step.stage == "window"
        return None

    def flush(self) -> bool:
        """Return whether the job has been cancelled."""
        while True:
            if self._sending is None:
                self._sending, self._events, self._output = Report(self._events, bytes(self._output)), [], bytearray()
            is_cancelled = self._store.lifecycle.record(self._attempt, self._sending)
            self._sending, self._recorded = None, time.monotonic()
            self._store.on_change()
            if not (self._events or self._output):
                return is_cancelled

    def save_progress(self) -> None:
        if (progress := self._solver.progress) and progress is not self._last_saved:
            started = time.monotonic()
            try:
                self._store.lifecycle.save_progress(self._attempt, progress)
                self._last_saved = progress
            finally:
                rest_seconds = min((time.monotonic() - started) / _SAVING_SHARE, 300)
                self._next_save = started + max(self._store.settings.save_seconds, rest_seconds)

    def check(self) -> End | None:
        self.collect_output()
        with suppress(OutageError):  # The solve goes on, and what it has said waits.
            has_news = self._sending or self._events or self._output
            is_due = has_news or time.monotonic() - self._recorded > _COUNT_SECONDS
            is_cancelled = self.flush() if is_due else self._store.lifecycle.is_cancelled(self._attempt)
            if is_cancelled and not self.is_cancelled:
                self._cancelled = time.monotonic()
                self._solver.send(frames.CANCEL)
            if not self.is_cancelled and time.monotonic() >= self._next_save:
                self.save_progress()
        # If the database held this up, the solver may have ended in good time, and its result be waiting.
        return self._reason_to_kill() if not self._solver.has_ended else None

    def _reason_to_kill(self) -> End | None:
        settings, now = self._store.settings, time.monotonic()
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
