"""`gridwright serve` and `gridwright worker`. It imports little, so that the solver process can start first."""

import gc
import io
import os
import shutil
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn

from gridwright_server.jobs.frames import take_standard_input
from gridwright_server.jobs.solver_process import SolverProcess
from gridwright_server.settings import EXTRA_WORKER, PRIVATE_SERVER, Settings, SettingsError


def main(command: str, arguments: Sequence[str]) -> NoReturn:
    stop, orphaned, code = threading.Event(), threading.Event(), 0
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    if command in (PRIVATE_SERVER, EXTRA_WORKER):
        threading.Thread(target=_wait_for_parent, args=(take_standard_input(), orphaned, stop), daemon=True).start()
    try:
        with ExitStack() as cleanup:
            _run(command, Settings.parse(command, arguments, os.environ), cleanup, stop, orphaned)
    except SettingsError as error:
        print(error, file=sys.stderr)
        code = 2
    except Exception:
        sys.excepthook(*sys.exc_info())
        code = 1
    sys.stderr.flush()
    os._exit(code)  # A job that was handed back still has its thread, on purpose.


def _run(
    command: str, settings: Settings, cleanup: ExitStack, stop: threading.Event, orphaned: threading.Event
) -> None:
    if command == "worker" and settings.workers == 0:
        raise SettingsError("--workers must be at least 1")
    if command == PRIVATE_SERVER:
        scratch = Path(settings.data_dir)
        try:
            scratch.mkdir(mode=0o700)  # It must be new, as it is removed at the end.
        except OSError as error:
            raise SettingsError(f"{scratch} cannot be made: {error.strerror}") from None
        cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
    if solver := SolverProcess() if settings.workers else None:
        cleanup.callback(solver.kill)
    gc.disable()  # The imports make many objects and no garbage.
    from gridwright_server.service import Service

    gc.freeze()
    gc.enable()
    Service(settings, command, solver).run(stop, orphaned)


def _wait_for_parent(pipe: io.FileIO, orphaned: threading.Event, stop: threading.Event) -> None:
    while pipe.read(1):
        pass
    orphaned.set()
    stop.set()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
