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


class WebhookState(StrEnum):
    """How far a webhook has got. The last two are final."""

    PENDING = auto()
    DELIVERED = auto()
    FAILED = auto()


class WebhookDelivery(Model):
    """The delivery of a job's webhook. `error` says why the last try failed."""

    state: WebhookState
    tries: int = 0
    error: str = ""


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
    tenant: str = ""
    solver_seconds: float = 0
    webhook: WebhookDelivery | None = None


class TenantInfo(Model):
    """What a tenant uses. `solver_seconds` counts all its jobs, running and deleted ones included."""

    name: str
    queued_jobs: int = 0
    running_jobs: int = 0
    max_running_jobs: int | None = None
    solver_seconds: float = 0


class WorkerInfo(Model):
    """A worker as it last reported. It is idle if it has no `job_id`."""

    id: str
    host: str = ""
    process_id: int = 0
    job_id: str = ""
    solver_memory_bytes: int = 0
    seen_unix_seconds: float = 0


@dataclass(frozen=True)
class JobRequest:
    """One job of a batch, with the same meanings as the arguments of `Client.submit`."""

    dataset: Dataset
    options: SolveOptions | None = None
    name: str = field(default="", kw_only=True)
    priority: int = field(default=0, kw_only=True)
    labels: Mapping[str, str] | None = field(default=None, kw_only=True)
    webhook_url: str = field(default="", kw_only=True)
