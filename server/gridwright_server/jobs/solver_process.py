"""A worker's handle on its solver process, which it can always kill. It imports little, to start that one early."""

import os
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from gridwright._for_server import DETACHED
from gridwright_server.jobs import frames
from gridwright_server.settings import PREFIX

# NumPy's own threads would only spin on the cores that the solver's need.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LAST_WORDS_SECONDS = 5


class SolverProcess:
    def __init__(self) -> None:
        environment = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)} | _ONE_THREAD
        self._end_mark = os.urandom(16).hex()  # It prints this line after each job.
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "gridwright_server.jobs.solver_main", self._end_mark],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            bufsize=0,
            env=environment | {"PYTHONIOENCODING": "utf-8"},
            **DETACHED,
        )
        self.inbox: queue.SimpleQueue[tuple[bytes, bytes] | None] = queue.SimpleQueue()  # None: it has exited.
        self.progress: bytes | None = None  # Only the latest is of use.
        self.has_ended = False  # The inbox has the job's last frame.
        self._outbox: queue.SimpleQueue[tuple[bytes, bytes] | None] = queue.SimpleQueue()
        self._output: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._has_said_all = threading.Event()
        for work in (self._read, self._read_output, self._write):
            threading.Thread(target=work, daemon=True).start()

    def _read(self) -> None:
        with self._process.stdout, suppress(EOFError, OSError):
            while True:
                kind, data = frames.read_frame(self._process.stdout)
                if kind == frames.PROGRESS:
                    self.progress = data
                else:
                    self.has_ended = kind in (frames.SUMMARY, frames.ERROR)
                    self.inbox.put((kind, data))
        self.inbox.put(None)

    def _read_output(self) -> None:
        with self._process.stderr as pipe, open(pipe.fileno(), "rb", closefd=False) as lines, suppress(OSError):
            for line in lines:
                text, mark, _ = line.partition(self._end_mark.encode())
                self._output.put(text)
                if mark:
                    self._has_said_all.set()
        self._has_said_all.set()

    def _write(self) -> None:
        with self._process.stdin, suppress(OSError):
            while frame := self._outbox.get():
                frames.write_frame(self._process.stdin, *frame)

    def send(self, kind: bytes, data: bytes = b"") -> None:
        """This never waits, so a solver that hangs cannot hold up its worker."""
        if kind == frames.OPTIONS:
            self.has_ended = False
            self._has_said_all.clear()
        self._outbox.put((kind, data))

    def take_output(self, to_the_end: bool) -> bytes:
        """What it has printed since the last time. `to_the_end` is for when its job has ended, or it was killed."""
        if to_the_end:
            self._has_said_all.wait(_LAST_WORDS_SECONDS)
        return b"".join(self._output.get() for _ in range(self._output.qsize()))

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def memory_bytes(self) -> int:
        return family_bytes(self._process.pid) if self.is_alive else 0

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)  # Its pipes close a moment before it has an exit code.
        self.kill()
        code = self._process.returncode
        if code >= 0:
            return f"the solver process crashed with exit code {hex(code) if code > 255 else code}"
        name = next((each.name for each in signal.Signals if each == -code), f"signal {-code}")
        hint = ", as happens when the machine runs out of memory" if name == "SIGKILL" else ""
        return f"the solver process was ended by {name}{hint}"

    def kill(self) -> None:
        import psutil

        for process in _family(self._process.pid) if self.is_alive else ():
            with suppress(psutil.Error):
                process.kill()
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)


def _family(pid: int) -> list[Any]:
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        return [parent, *parent.children(recursive=True)]
    return []


def family_bytes(pid: int) -> int:
    """The memory of a process and its children. On Linux, where they are forked, a shared page counts once."""
    import psutil

    family, total = _family(pid), 0
    for process in family:
        with suppress(psutil.Error):
            is_shared = len(family) > 1 and psutil.LINUX
            total += process.memory_full_info().pss if is_shared else process.memory_info().rss
    return total
