"""One running process: an API, a worker, or both, from start to a clean stop."""

import asyncio
import logging
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa
from dbos import error as dbos_error

from gridwright._for_server import DETACHED, available_cores
from gridwright_server import logs
from gridwright_server.jobs.busy_pod import BusyPod
from gridwright_server.jobs.database import Database, database_url
from gridwright_server.jobs.liveness import list_workers
from gridwright_server.jobs.migrations import FormatError
from gridwright_server.jobs.queues import migrate_queues
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.jobs.store import Store
from gridwright_server.jobs.worker import Worker
from gridwright_server.loops import Loop, OutageError, pulse, stuck_loops, watched
from gridwright_server.reloading import Reloading
from gridwright_server.settings import EXTRA_WORKER, PREFIX, PRIVATE_SERVER, Settings, SettingsError

if TYPE_CHECKING:
    from gridwright_server.api.metrics import Metrics
    from gridwright_server.api.server import ApiServer

_DATABASE_WAIT_SECONDS = 60
_CHORE_SECONDS = 1.0
_READY_SECONDS = 15  # A database that has not answered for this long has frozen.
WORKER_CONNECTIONS, API_CONNECTIONS = 3, 6

_log = logging.getLogger(__name__)


class Service:
    """What only some processes use (gRPC, Prometheus) is imported by those alone, as it slows a start."""

    def __init__(self, settings: Settings, command: str, solver: SolverProcess | None) -> None:
        self._settings = settings = replace(
            settings, threads=settings.threads or max(available_cores() // max(settings.workers, 1), 1)
        )
        self._is_private = command == PRIVATE_SERVER
        logs.configure_logging(settings.log_level)
        logs.hide(settings.webhook_secret, database_url(settings).password or "")
        for name in sorted(os.environ.keys() - settings.as_environment().keys() - {f"{PREFIX}TOKEN"}):
            if name.startswith(PREFIX):
                _log.warning("%s is not a setting, and is ignored", name)
        self._authenticator = None
        if command in ("serve", PRIVATE_SERVER):
            from gridwright_server.api.auth import Authenticator

            self._authenticator = Authenticator(settings)
        self._pod = BusyPod(settings) if settings.kubernetes_pod and command != EXTRA_WORKER else None
        self._store = Store(self._open_database(has_worker=solver is not None), settings)
        self._files: list[Reloading[Any]] = [self._store.webhook_secrets]
        self._worker = Worker(self._store, solver) if solver else None
        self._files += [self._worker.webhooks.authorities] if self._worker else []
        self._extra_workers: list[subprocess.Popen[bytes]] = []
        self._is_stopping = False
        self._writable_until = time.monotonic() + _READY_SECONDS
        self._next_expiry = 0.0

    def _open_database(self, has_worker: bool) -> Database:
        settings, deadline = self._settings, time.monotonic() + _DATABASE_WAIT_SECONDS
        usual = WORKER_CONNECTIONS * has_worker + API_CONNECTIONS * bool(self._authenticator)
        try:
            database = Database(settings, settings.database_connections or usual, durable=not self._is_private)
            while True:
                try:
                    database.migrate()
                    migrate_queues(database)
                    return database
                except OutageError as error:
                    if time.monotonic() > deadline or (database.is_sqlite and "locked" not in str(error)):
                        raise SettingsError(str(error)) from None
                    _log.warning("waiting, as %s", error)
                    time.sleep(0.5)
        except (OSError, FormatError, dbos_error.DBOSException, sa.exc.DatabaseError) as error:
            raise SettingsError(f"the database cannot be opened: {getattr(error, 'orig', error)}") from None

    def run(self, stop: threading.Event, orphaned: threading.Event) -> None:
        with watched("the main loop"):
            asyncio.run(self._run(stop, orphaned))

    async def _run(self, stop: threading.Event, orphaned: threading.Event) -> None:
        """Whatever may refuse its settings starts before the worker, which could by then have taken a job."""
        api = await self._start_api(self._start_http())
        if api:
            print(f"Listening on {api.address}", flush=True)
        self._replace_extra_workers()
        if self._worker:
            await asyncio.to_thread(self._worker.start)
        Loop("the loop of local chores", _CHORE_SECONDS, self._do_local_chores).start()
        Loop("the readiness loop", _CHORE_SECONDS, self._check_database).start()
        Loop("the expiry loop", _CHORE_SECONDS, self._expire).start()
        if self._pod:
            Loop("the pod's loop", _CHORE_SECONDS, self._mark_pod).start()
        _log.info("serving gRPC" if api else "worker started", extra={"address": api.address} if api else {})
        while not stop.is_set():
            await self._take_a_turn(api)
        _log.info("stopping")
        self._is_stopping = True
        drain_seconds = 0 if orphaned.is_set() else self._settings.drain_seconds
        stopping = asyncio.create_task(asyncio.to_thread(self._stop, drain_seconds))
        while not stopping.done():
            await self._take_a_turn(api, stopping)
        stopping.result()
        if api:
            await api.stop(0 if self._is_private else 1)

    async def _take_a_turn(self, api: "ApiServer | None", or_until: "asyncio.Task[None] | None" = None) -> None:
        pulse()
        if api:
            await api.set_ready(self._is_ready())
        await (asyncio.wait([or_until], timeout=1) if or_until else asyncio.sleep(0.02 if self._is_private else 0.1))

    def _start_http(self) -> "Metrics | None":
        if not self._settings.http_listen:
            return None
        from gridwright_server.api.metrics import Metrics
        from gridwright_server.api.probes import serve_http

        metrics = Metrics(self._store, lambda: sum(bool(file.fault) for file in self._files))
        address = serve_http(self._settings.http_listen, metrics, self._is_alive, self._is_ready)
        _log.info("serving HTTP", extra={"address": address})
        return metrics

    async def _start_api(self, metrics: "Metrics | None") -> "ApiServer | None":
        if not self._authenticator:
            return None
        from gridwright_server.api.server import ApiServer

        api = ApiServer(self._store, self._authenticator, metrics)
        self._files += [self._authenticator.files, *([api.certificates] if api.certificates else [])]
        await api.start()
        return api

    def _is_alive(self) -> bool:
        if stuck := stuck_loops(self._settings.stuck_seconds):
            _log.error("stuck: %s", ", ".join(stuck))
        return not stuck

    def _is_ready(self) -> bool:
        return time.monotonic() < self._writable_until and not self._is_stopping

    def _do_local_chores(self) -> None:
        if not self._is_stopping:
            self._replace_extra_workers()
        for file in self._files:
            file.refresh()

    def _check_database(self) -> None:
        try:
            self._store.database.end_overdue_transactions()
            self._store.database.check_writable()
            self._writable_until = time.monotonic() + _READY_SECONDS
        except OutageError as error:
            if self._writable_until:
                _log.warning("not ready, as %s", error)
            self._writable_until = 0

    def _expire(self) -> None:
        if self._is_ready() and time.monotonic() >= self._next_expiry and self._store.expire():
            self._next_expiry = time.monotonic() + min(self._settings.retention_days * 86_400 or 60, 60)

    def _mark_pod(self) -> None:
        assert self._pod
        is_busy = bool(self._worker and self._worker.is_busy)
        if self._extra_workers and not is_busy:
            own = {(socket.gethostname(), process.pid) for process in self._extra_workers}
            is_busy = any(
                w.job_id for w in list_workers(self._store.database, self._settings) if (w.host, w.process_id) in own
            )
        self._pod.tell(is_busy)

    def _replace_extra_workers(self) -> None:
        """The first worker is this process, and each further one a child."""
        self._extra_workers = [process for process in self._extra_workers if process.poll() is None]
        while len(self._extra_workers) < self._settings.workers - 1:
            own = replace(self._settings, workers=1, http_listen="", tokens="", tokens_file="")
            self._extra_workers.append(
                subprocess.Popen(
                    [sys.executable, "-P", "-m", "gridwright_server.main", EXTRA_WORKER],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=sys.stderr,
                    env=os.environ | own.as_environment(),
                    **DETACHED,
                )
            )

    def _stop(self, drain_seconds: float) -> None:
        for process in self._extra_workers:
            _tell_to_stop(process, may_drain=bool(drain_seconds))
        if self._worker and self._is_private:
            self._worker.abandon()
        elif self._worker:
            self._worker.stop(drain_seconds)
        for process in self._extra_workers:
            process.wait()


def _tell_to_stop(process: "subprocess.Popen[bytes]", may_drain: bool) -> None:
    if may_drain and os.name == "posix":
        process.terminate()
    elif process.stdin:
        with suppress(OSError):
            process.stdin.close()
