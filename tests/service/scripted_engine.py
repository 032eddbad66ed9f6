"""Makes a real solver process log, print and save as a dataset's name says, before it solves.

A copy is loaded as `sitecustomize`. So what a worker carries to and fro is tested apart from what the methods do.
"""

import ctypes
import hashlib
import logging
import sys
import time
from pathlib import Path

PROGRESS = bytes(range(256)) * 40_000


def install():
    from gridwright_server.jobs.solver_imports import load_libraries

    load_libraries()
    from gridwright_server import engine

    real = engine.solve

    def solve(dataset, options, emit, cancel, saved, save):
        if dataset.name == "talks":
            logging.getLogger("gridwright_server.methods").info("from the logger: é")
            logging.getLogger("gridwright_server.methods").debug("too fine")
            print("from Python")
            ctypes.CDLL(None).printf(b"from C, with no end of line")
        elif dataset.name == "chatters":
            print("\n".join(f"line {number}" for number in range(20_000)))
        elif (
            dataset.name.startswith("saves")
            and saved is None
            and not (marker := Path(__file__).with_name(dataset.name)).exists()
        ):
            marker.touch()
            save(b"an earlier state")
            save(PROGRESS)
            print("saved")
            time.sleep(600)
        elif saved is not None and dataset.name == "saves what it cannot read":
            raise ValueError("not this release's progress")
        elif saved is not None:
            print(f"given {hashlib.sha256(saved).hexdigest()}")
        return real(dataset, options, emit, cancel)

    engine.solve = solve


if any("solver_main" in argument for argument in sys.orig_argv):
    install()
