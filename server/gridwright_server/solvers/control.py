"""What a running solve is told (when to stop, how close to get) and what it tells back."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from gridwright.events import Iteration
from gridwright_server.solvers.program import relative_gap

# After a stop, pricing the best plan may take this long.
OVERTIME_SECONDS = 10.0


@dataclass(frozen=True)
class Control:
    gap: float
    threads: int = 1
    time_limit_seconds: float = np.inf
    cancel: threading.Event = field(default_factory=threading.Event)
    on_iteration: Callable[[Iteration], None] = lambda iteration: None
    saved: bytes | None = None  # What `save` was last given, in an earlier run of the same job.
    save: Callable[[bytes], None] | None = None  # Keeps the progress so far, in place of what it kept before.
    started: float = field(default_factory=time.monotonic)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        return max(self.time_limit_seconds - self.seconds, 0.0)

    def stopped(self) -> bool:
        return self.cancel.is_set() or self.seconds_left == 0

    def report(self, stage: str, number: int, cost_usd: float = np.inf, bound_usd: float = -np.inf) -> None:
        has_cost, has_bound = bool(np.isfinite(cost_usd)), bool(np.isfinite(bound_usd))
        self.on_iteration(
            Iteration(
                stage=stage,
                number=number,
                npv_usd=cost_usd if has_cost else None,
                bound_usd=min(bound_usd, cost_usd) if has_bound else None,
                gap=relative_gap(cost_usd, bound_usd) if has_cost and has_bound else None,
                seconds=self.seconds,
            )
        )

    def quiet(self) -> "Control":
        """For a step whose costs and bounds are not those of the whole problem."""
        return replace(self, on_iteration=lambda iteration: None)

    def bounds_only(self) -> "Control":
        """For a relaxation, whose bounds are the whole problem's and whose costs are not."""
        return replace(self, on_iteration=lambda each: self.on_iteration(each.replace(npv_usd=None, gap=None)))

    def finishing(self) -> "Control":
        """For the step that completes a plan already found. It runs on a little past a stop."""
        if self.stopped():
            return replace(self.quiet(), cancel=threading.Event(), time_limit_seconds=self.seconds + OVERTIME_SECONDS)
        return replace(self.quiet(), time_limit_seconds=self.time_limit_seconds + OVERTIME_SECONDS)
