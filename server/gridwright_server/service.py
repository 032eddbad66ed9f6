"""One running process: an API, a worker, or both, from start to a clean stop."""

import asyncio
import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace

import sqlalchemy as sa

from gridwright._for_server import DETACHED, available_cores
from gridwright_server.api.auth import Authenticator, read_tokens
from gridwright_server.api.metrics import Metrics
from gridwright_server.api.probes import serve_http
from gridwright_server.api.server import ApiServer
from gridwright_server.jobs.database import UNAVAILABLE, Database, database_url
from gridwright_server.jobs.queues import migrate_queues
from gridwright_server.jobs.schema import FormatError, format_version
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.jobs.store import Store
from gridwright_server.jobs.worker import Worker
from gridwright_server.logs import configure_logging
from gridwright_server.main import EXTRA_WORKER, PRIVATE_SERVER
from gridwright_server.settings import PREFIX, Settings, SettingsError

_DATABASE_WAIT_SECONDS = 30
_CHORE_SECONDS = 2.0

_log = logging.getLogger(__name__)


class Service:
    def __init__(self, settings: Settings, command: str, solver: SolverProcess | None) -> None:
        self._settings = settings = replace(
            settings, threads=settings.threads or max(available_cores() // max(settings.workers, 1), 1)
        )
        self._is_private = command == PRIVATE_SERVER
        has_api = command in ("serve", PRIVATE_SERVER)
        self._authenticator = Authenticator(settings) if has_api else None
        tokens = read_tokens(settings) if has_api else {}
        configure_logging(settings.log_level, [*tokens, settings.webhook_secret, database_url(settings).password or ""])
        for name in sorted(os.environ.keys() - settings.as_environment().keys() - {f"{PREFIX}TOKEN"}):
            if name.startswith(PREFIX):
                _log.warning("%s is not a setting, and is ignored", name)
        self._database = self._open_database()
        self._worker = Worker(self._database, settings, solver, settings.threads) if solver else None
        if self._worker is None:
            migrate_queues(self._database)
        self._store = self._worker.store if self._worker else Store(self._database, settings)
        self._metrics = Metrics(self._database)
        self._extra_workers: list[subprocess.Popen[bytes]] = []
        self._is_stopping = False

    def _open_database(self) -> Database:
        deadline = time.monotonic() + _DATABASE_WAIT_SECONDS
        while True:
            try:
                database = Database(self._settings, durable=not self._is_private)
                database.migrate()
                return database
            except UNAVAILABLE as error:
                cause = str(getattr(error, "orig", error))
                if time.monotonic() > deadline or not (self._settings.database or "locked" in cause):
                    raise SettingsError(f"the database cannot be opened: {cause}") from None
                _log.warning("waiting for the database: %s", cause)
                time.sleep(1)
            except (OSError, FormatError, sa.exc.DatabaseError) as error:
                raise SettingsError(f"the database cannot be opened: {getattr(error, 'orig', error)}") from None

    def run(self, stop: threading.Event, orphaned: threading.Event) -> None:
        asyncio.run(self._run(stop, orphaned))

    async def _run(self, stop: threading.Event, orphaned: threading.Event) -> None:
        settings = self._settings
        api = ApiServer(self._store, self._authenticator, self._metrics) if self._authenticator else None
        if settings.http_listen:
            address = serve_http(settings.http_listen, self._metrics, self._is_alive, self._is_ready)
            _log.info("serving HTTP", extra={"address": address})
        self._replace_extra_workers()
        if api:
            await api.start()
            print(f"Listening on {api.address}", flush=True)
        _log.info("serving gRPC" if api else "worker started", extra={"address": api.address} if api else {})
        chores = asyncio.create_task(self._do_chores(api))
        while not stop.is_set():
            await asyncio.sleep(0.05)
        _log.info("stopping")
        self._is_stopping = True
        chores.cancel()
        if api:
            await api.set_ready(False)
        await asyncio.to_thread(self._stop_workers, 0 if orphaned.is_set() else settings.drain_seconds)
        if api:
            await api.stop(0 if self._is_private else 1)

    async def _do_chores(self, api: ApiServer | None) -> None:
        next_expiry = 0.0
        while True:
            await asyncio.sleep(_CHORE_SECONDS)
            try:
                self._replace_extra_workers()
                is_ready = await asyncio.to_thread(self._is_ready)
                if api:
                    await api.set_ready(is_ready)
                if is_ready and time.monotonic() >= next_expiry:
                    await asyncio.to_thread(self._store.expire)
                    next_expiry = time.monotonic() + min(self._settings.retention_days * 86_400 or 60, 60)
            except Exception:
                _log.exception("a chore failed, and will be tried again")

    def _is_alive(self) -> bool:
        return self._worker is None or self._worker.is_alive

    def _is_ready(self) -> bool:
        with suppress(*UNAVAILABLE):
            return not self._is_stopping and bool(self._database.read(format_version.select()))
        return False

    def _replace_extra_workers(self) -> None:
        """The first worker is this process, and each further one a child."""
        self._extra_workers = [process for process in self._extra_workers if process.poll() is None]
        environment = (
            os.environ | replace(self._settings, workers=1, http_listen="", tokens="", tokens_file="").as_environment()
        )
        command = [sys.executable, "-P", "-m", "gridwright_server.main", EXTRA_WORKER]
        while len(self._extra_workers) < self._settings.workers - 1:
            self._extra_workers.append(
                subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment, **DETACHED)
            )

    def _stop_workers(self, drain_seconds: float) -> None:
        for process in self._extra_workers:
            if drain_seconds and os.name == "posix":
                process.terminate()
            elif process.stdin:
                process.stdin.close()
        if self._worker:
            self._worker.stop(drain_seconds)
        for process in self._extra_workers:
            process.wait()
