"""A worker's handle on its solver process, which it can always kill. It imports little, to start that one early."""

import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import Any

import psutil

from gridwright._for_server import DETACHED
from gridwright_server.jobs import frames
from gridwright_server.settings import PREFIX

# NumPy's own threads would only spin on the cores that the solver's need.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class SolverProcess:
    def __init__(self) -> None:
        environment = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)} | _ONE_THREAD
        self._output = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the process
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "gridwright_server.jobs.solver_main"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            bufsize=0,
            env=environment,
            **DETACHED,
        )
        self.inbox: queue.SimpleQueue[tuple[bytes, bytes] | None] = queue.SimpleQueue()  # None: it has exited.
        self._outbox: queue.SimpleQueue[tuple[bytes, bytes] | None] = queue.SimpleQueue()
        for work in (self._read, self._write):
            threading.Thread(target=work, daemon=True).start()

    def _read(self) -> None:
        with self._process.stdout, suppress(EOFError, OSError):
            while True:
                self.inbox.put(frames.read_frame(self._process.stdout))
        self.inbox.put(None)

    def _write(self) -> None:
        with self._process.stdin, suppress(OSError):
            while frame := self._outbox.get():
                frames.write_frame(self._process.stdin, *frame)

    def send(self, kind: bytes, data: bytes = b"") -> None:
        """This never waits, so a solver that hangs cannot hold up its worker."""
        self._outbox.put((kind, data))

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def _family(self) -> list[Any]:
        with suppress(psutil.Error):
            parent = psutil.Process(self._process.pid)
            return [parent, *parent.children(recursive=True)] if self.is_alive else []
        return []

    def memory_bytes(self) -> int:
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def last_output(self) -> str:
        self._output.seek(max(self._output.seek(0, os.SEEK_END) - 4000, 0))
        return self._output.read().decode(errors="replace")

    def cause_of_death(self) -> str:
        self.kill()
        code = self._process.returncode
        if code >= 0:
            return f"the solver process crashed with exit code {code}"
        name = next((each.name for each in signal.Signals if each == -code), f"signal {-code}")
        hint = ", as happens when the machine runs out of memory" if name == "SIGKILL" else ""
        return f"the solver process was ended by {name}{hint}"

    def kill(self) -> None:
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        self._process.wait()
        self._outbox.put(None)
