"""The progress of a job. `proto/gridwright/v1/events.proto` describes each field."""

from gridwright._model import Model
from gridwright._output.amounts import search_text
from gridwright.problem import Problem
from gridwright.result import Iteration, Status

__all__ = ["Building", "Event", "Finished", "Heartbeat", "Iteration", "ModelSize", "Queued"]


class Queued(Model):
    """The job is stored and waits for a worker."""


class Building(Model):
    """The model is being built."""


class ModelSize(Model):
    """The size of the problem that goes to the solver."""

    rows: int
    columns: int
    nonzeros: int
    integers: int


class Finished(Model):
    """The job has ended, with a result of this `status` or with an `error`."""

    status: Status | None = None
    npv_usd: float | None = None
    error: str = ""


class Heartbeat(Model):
    """A sign of life on an idle stream."""


class Event(Model):
    """One step in the life of a job. Exactly one of the optional fields is set."""

    sequence: int = 0
    attempt: int = 0
    unix_seconds: float = 0
    queued: Queued | None = None
    building: Building | None = None
    model_size: ModelSize | None = None
    iteration: Iteration | None = None
    warning: Problem | None = None
    finished: Finished | None = None
    heartbeat: Heartbeat | None = None

    def __str__(self) -> str:
        if size := self.model_size:
            integers = f", {size.integers:,} of them integer" if size.integers else ""
            return f"built: {size.rows:,} constraints and {size.columns:,} variables{integers}"
        if step := self.iteration:
            found = search_text(step.npv_usd, step.bound_usd, step.gap)
            return f"{step.seconds:.1f} s, {step.stage} {step.number}" + (f": {found}" if found else "")
        if self.warning:
            return f"warning [{self.warning.code}]: {self.warning.message}"
        if self.finished:
            return f"finished: {self.finished.status or self.finished.error}"
        if self.queued:
            return "queued again, as its worker stopped" if self.attempt else "queued"
        return "building the model" if self.building else "heartbeat"
