"""The solver process. It solves one job after another, and exits the moment that the pipe from its worker closes."""

import faulthandler
import gc
import io
import logging
import os
import queue
import sys
import threading
import time
import traceback
from dataclasses import dataclass, field

from gridwright_server.jobs import frames
from gridwright_server.jobs.solver_imports import load_libraries

_OBJECTS_A_COLLECTION = 20_000  # Models and tables are many objects that live long. Python's 700 scans them too often.


@dataclass
class _Job:
    options: bytes = b""
    saved: bytes | None = None  # None if its progress is not wanted.
    dataset: bytes = b""
    cancel: threading.Event = field(default_factory=threading.Event)


def main(end_mark: str) -> None:
    # Solvers print to standard output, so the frames move to a copy of it.
    inbox, outbox = frames.take_standard_input(), io.FileIO(os.dup(1), "w")
    os.dup2(2, 1)
    faulthandler.enable()
    logging.basicConfig(format="%(message)s")
    logging.getLogger("gridwright_server").setLevel(logging.INFO)
    jobs: queue.SimpleQueue[_Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inbox, jobs), daemon=True).start()
    lock = threading.Lock()

    def send(kind: bytes, data: bytes) -> None:
        with lock:
            frames.write_frame(outbox, kind, data)

    gc.disable()  # The imports make many objects and no garbage.
    load_libraries()
    from gridwright.dataset import Dataset
    from gridwright.events import Event
    from gridwright.options import SolveOptions
    from gridwright.result import Result
    from gridwright_server.engine import solve

    for model in (Dataset, SolveOptions, Event, Result):
        model.model_rebuild()  # Pydantic would otherwise do this during the first job.
    gc.freeze()
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    gc.enable()

    def emit(event: Event) -> None:
        send(frames.EVENT, event.model_copy(update={"unix_seconds": time.time()}).to_bytes())

    def run(job: _Job) -> bytes:
        dataset, options = Dataset.from_bytes(job.dataset), SolveOptions.from_bytes(job.options)
        save = None if job.saved is None else lambda progress: send(frames.PROGRESS, progress)
        result = solve(dataset, options, emit, job.cancel, saved=job.saved or None, save=save)
        send(frames.RESULT, result.to_bytes())
        return Result(status=result.status, npv_usd=result.npv_usd, seconds=result.seconds).to_bytes()

    while True:
        try:
            last = frames.SUMMARY, run(jobs.get())
        except Exception as error:
            traceback.print_exc()
            last = frames.ERROR, f"{type(error).__name__}: {error}".encode(errors="replace")
        _flush_native_output()
        os.write(2, f"{end_mark}\n".encode())
        send(*last)


def _flush_native_output() -> None:
    """What C has buffered would otherwise appear in the log of the next job, which may be another tenant's."""
    import ctypes

    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)


def _listen(inbox: io.FileIO, jobs: "queue.SimpleQueue[_Job]") -> None:
    job = _Job()
    try:
        while True:
            kind, data = frames.read_frame(inbox)
            if kind == frames.OPTIONS:
                job = _Job(data)
            elif kind == frames.SAVED:
                job.saved = data
            elif kind == frames.DATASET:
                job.dataset = data
                jobs.put(job)
            else:
                job.cancel.set()
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
