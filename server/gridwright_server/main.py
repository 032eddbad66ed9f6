"""`gridwright serve` and `gridwright worker`. It imports little, so that the solver process can start first."""

import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.settings import Settings, SettingsError

# Two more commands are for Gridwright's own use. Both end when their standard input closes.
PRIVATE_SERVER, EXTRA_WORKER = "private-server", "extra-worker"


def main(command: str, arguments: Sequence[str]) -> NoReturn:
    stop, scratch, code = threading.Event(), None, 1
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    orphaned = threading.Event()
    if command in (PRIVATE_SERVER, EXTRA_WORKER):
        threading.Thread(target=_wait_for_parent, args=(orphaned, stop), daemon=True).start()
    try:
        settings = Settings.parse(command, arguments, os.environ)
        if command == "worker" and settings.workers == 0:
            raise SettingsError("--workers must be at least 1")
        if command == PRIVATE_SERVER:
            scratch = tempfile.mkdtemp(prefix="gridwright-")
            settings = replace(settings, data_dir=scratch)
        solver = SolverProcess() if settings.workers else None
        try:
            from gridwright_server.service import Service

            Service(settings, command, solver).run(stop, orphaned)
            code = 0
        finally:
            if solver:
                solver.kill()
    except SettingsError as error:
        print(error, file=sys.stderr)
        code = 2
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
    sys.stderr.flush()
    os._exit(code)  # A job that was handed back still has its thread, on purpose.


def _wait_for_parent(orphaned: threading.Event, stop: threading.Event) -> None:
    while os.read(0, 1):
        pass
    orphaned.set()
    stop.set()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
