"""The solver process. It solves one job after another, and exits the moment that its standard input closes."""

import gc
import io
import os
import queue
import threading
import time
import traceback

from gridwright_server.jobs import frames
from gridwright_server.jobs.solver_imports import load_libraries


def main() -> None:
    # Solvers print to standard output, so the frames move to a copy of it.
    inbox, outbox = io.FileIO(os.dup(0), "r"), io.FileIO(os.dup(1), "w")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[tuple[bytes, bytes, threading.Event]] = queue.SimpleQueue()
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

    gc.freeze()
    gc.enable()

    def emit(event: Event) -> None:
        send(frames.EVENT, event.model_copy(update={"unix_seconds": time.time()}).to_bytes())

    while True:
        options, dataset, cancel = jobs.get()
        try:
            result = solve(Dataset.from_bytes(dataset), SolveOptions.from_bytes(options), emit, cancel)
            send(frames.RESULT, result.to_bytes())
            send(
                frames.SUMMARY, Result(status=result.status, npv_usd=result.npv_usd, seconds=result.seconds).to_bytes()
            )
            del result
        except Exception as error:
            traceback.print_exc()
            send(frames.ERROR, f"{type(error).__name__}: {error}".encode(errors="replace"))


def _listen(inbox: io.FileIO, jobs: "queue.SimpleQueue[tuple[bytes, bytes, threading.Event]]") -> None:
    options, cancel = b"", threading.Event()
    try:
        while True:
            kind, data = frames.read_frame(inbox)
            if kind == frames.OPTIONS:
                options, cancel = data, threading.Event()
            elif kind == frames.DATASET:
                jobs.put((options, data, cancel))
            else:
                cancel.set()
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
