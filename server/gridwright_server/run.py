"""The record of one solve: its warnings, the solver's reports, and the time of each phase."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from gridwright.dataset import Dataset
from gridwright.events import Event, Iteration
from gridwright.problem import Problem
from gridwright.result import Result

_MOST_ITERATIONS = 500


class Run:
    def __init__(self, emit: Callable[[Event], None] = lambda event: None) -> None:
        self.emit = emit
        self.seconds: dict[str, float] = {}
        self._warnings: list[Problem] = []
        self._convergence: list[Iteration] = []

    def report(self, iteration: Iteration) -> None:
        self.emit(Event(iteration=iteration))
        if iteration.npv_usd is not None or iteration.bound_usd is not None:
            self._convergence.append(iteration)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        start = time.monotonic()
        yield
        self.seconds[name] = self.seconds.get(name, 0) + time.monotonic() - start

    def warn(self, *warnings: Problem) -> None:
        for each in (each for each in warnings if each not in self._warnings):
            self._warnings.append(each)
            self.emit(Event(warning=each))

    def result(self, dataset: Dataset, **fields: Any) -> Result:
        stride = len(self._convergence) // _MOST_ITERATIONS + 1
        return Result(
            name=dataset.name,
            timeline=dataset.timeline,
            warnings=tuple(self._warnings),
            seconds=self.seconds,
            convergence=tuple(self._convergence[::-stride][::-1]),
            **fields,
        )
