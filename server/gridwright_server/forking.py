"""Python works on one core a process. Only where forking is safe is another one cheap enough to help."""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

T = TypeVar("T")


@contextmanager
def in_processes(work: Callable[[int], T], count: int, processes: int) -> Iterator[Iterator[T]]:
    """Gives work(0), work(1) and so on in order, from this process and from copies of it that take turns."""
    processes = max(min(processes, count), 1) if sys.platform == "linux" else 1
    with ExitStack() as helpers:
        sources: list[Iterator[T]] = [map(work, range(0, count, processes))]
        sources += [helpers.enter_context(_forked(work, range(turn, count, processes))) for turn in range(1, processes)]
        yield (next(sources[index % processes]) for index in range(count))


@contextmanager
def _forked(work: Callable[[int], T], indices: range) -> Iterator[Iterator[T]]:
    """If this process dies, the copy's next send ends it."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def send_all() -> None:
        receiver.close()
        for index in indices:
            sender.send(work(index))

    process = context.Process(target=send_all, daemon=True)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # It uses no lock of other threads.
        process.start()
    sender.close()
    try:
        yield (receiver.recv() for _ in indices)
    finally:
        process.kill()
        process.join()
        receiver.close()
