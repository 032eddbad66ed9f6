"""Lets threads take turns at work on small arrays, and run side by side only inside the solver.

NumPy lets go of Python's lock for each operation. Where those take microseconds, to hand it back and forth between
threads costs more than they do.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SMALL_ARRAY = 25_000

_turn = threading.Lock()
_this_thread = threading.local()


@contextmanager
def in_turn(array_size: int) -> Iterator[None]:
    """The work inside must not wait for another thread."""
    if array_size > _SMALL_ARRAY:
        yield
        return
    with _turn:
        _this_thread.has_turn = True
        try:
            yield
        finally:
            _this_thread.has_turn = False


@contextmanager
def out_of_turn() -> Iterator[None]:
    """For a call that does not need Python's lock."""
    if not getattr(_this_thread, "has_turn", False):
        yield
        return
    _turn.release()
    try:
        yield
    finally:
        _turn.acquire()
