"""What a long solve has found so far, as bytes, so that a job that loses its worker can go on from there."""

import hashlib
import io
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.solvers.control import Control

Arrays = dict[str, np.ndarray]

_FORMAT = "3"  # Change it with what a stage saves, or with how a problem is split. Older progress is then passed over.
_LEAST_PAUSE_SECONDS = 1.0
_MOST_SHARE_OF_TIME = 0.02


def with_time_spent(control: Control) -> Control:
    """A job that goes on has used some of its time limit."""
    if control.saved is None:
        return control
    return replace(control, started=control.started - float(np.load(io.BytesIO(control.saved))["seconds"]))


class Progress:
    """Of one stage of one problem. A job may solve several, and only the one that saved last goes on."""

    def __init__(self, stage: str, problem: CompiledModel, control: Control) -> None:
        self._control = control
        self._next = time.monotonic() + _LEAST_PAUSE_SECONDS
        self._name = _name(stage, problem) if control.save or control.saved else ""
        found = np.load(io.BytesIO(control.saved)) if control.saved else None
        self.saved: Arrays | None = dict(found) if found is not None and found["name"] == self._name else None

    def keep(self, state: Callable[[], Arrays]) -> None:
        """Save the state, unless that was done a moment ago."""
        started = time.monotonic()
        if self._control.save is None or started < self._next:
            return
        file = io.BytesIO()
        np.savez(file, allow_pickle=False, name=self._name, seconds=self._control.seconds, **state())
        self._control.save(file.getvalue())
        self._next = started + max(_LEAST_PAUSE_SECONDS, (time.monotonic() - started) / _MOST_SHARE_OF_TIME)


def _name(stage: str, problem: CompiledModel) -> str:
    """Cuts and bounds hold only for the very problem that gave them."""
    digest = hashlib.sha256(f"{_FORMAT} {stage} {problem.risk}".encode())
    for program in (block.program for block in problem.blocks):
        matrix = program.matrix
        for values in (program.cost, program.lower, program.upper, program.integer, program.row_lower, matrix.data):
            digest.update(np.ascontiguousarray(values).data)
    return digest.hexdigest()
