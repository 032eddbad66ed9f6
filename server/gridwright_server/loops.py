"""The loops that keep a process going, and whether each still turns."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_last_turns: dict[int, tuple[str, float]] = {}  # By thread: the name of its loop, and when that last turned.

_log = logging.getLogger(__name__)


class OutageError(Exception):
    """The database is down, restarting, read-only or locked. It may do the same work a moment later."""


@contextmanager
def watched(name: str) -> Iterator[None]:
    """Meanwhile the process is alive only while this thread keeps calling `pulse`."""
    _last_turns[threading.get_ident()] = name, time.monotonic()
    try:
        yield
    finally:
        del _last_turns[threading.get_ident()]


def pulse() -> None:
    if last := _last_turns.get(threading.get_ident()):
        _last_turns[threading.get_ident()] = last[0], time.monotonic()


def stuck_loops(seconds: float) -> list[str]:
    return [name for name, last in dict(_last_turns).values() if time.monotonic() - last > seconds]


class Loop:
    """Waits `seconds` and does `turn`, again and again in a thread of its own, whatever it raises."""

    def __init__(self, name: str, seconds: float, turn: Callable[[], object]) -> None:
        self._seconds = seconds
        self._turn = turn
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def start(self) -> "Loop":
        self._thread.start()
        return self

    def stop(self, patience_seconds: float) -> None:
        """Take no more turns, and wait a while for the present one."""
        self._stopping.set()
        self._thread.join(patience_seconds)

    def _run(self) -> None:
        name = self._thread.name
        with watched(name):
            while not self._stopping.wait(self._seconds):
                try:
                    self._turn()
                except Exception as error:
                    _log.warning("%s will try again: %s", name, error, exc_info=not isinstance(error, OutageError))
                pulse()


def patiently(action: Callable[[], T]) -> T:
    """Wait for the database to come back. The action must be safe to repeat: a commit may succeed unheard."""
    delay_seconds = 0.1
    while True:
        try:
            return action()
        except OutageError as error:
            _log.warning("%s", error)
            pulse()
            time.sleep(delay_seconds)
            delay_seconds = min(2 * delay_seconds, 2)
