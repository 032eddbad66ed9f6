"""Jobs as the server describes them. `proto/gridwright/v1/service.proto` describes each field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto

from pydantic import Field

from gridwright._model import Model
from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright.result import Status


class JobState(StrEnum):
    """Where a job is in its life. The last three are final."""

    QUEUED = auto()
    RUNNING = auto()
    DONE = auto()
    FAILED = auto()
    CANCELLED = auto()


class JobInfo(Model):
    """A job as it was when asked. It has a result if it has a `status`."""

    id: str
    name: str = ""
    state: JobState
    priority: int = 0
    labels: dict[str, str] = Field(default_factory=dict)
    batch_id: str = ""
    dataset_id: str = ""
    attempts: int = 0
    created_unix_seconds: float = 0
    started_unix_seconds: float | None = None
    finished_unix_seconds: float | None = None
    status: Status | None = None
    npv_usd: float | None = None
    error: str = ""


@dataclass(frozen=True)
class JobRequest:
    """One job of a batch, with the same meanings as the arguments of `Client.submit`."""

    dataset: Dataset
    options: SolveOptions | None = None
    name: str = field(default="", kw_only=True)
    priority: int = field(default=0, kw_only=True)
    labels: Mapping[str, str] | None = field(default=None, kw_only=True)
    webhook_url: str = field(default="", kw_only=True)
