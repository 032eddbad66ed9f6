"""From the SDK's types to requests, and from answers back."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gridwright import errors
from gridwright._checks import check_dataset
from gridwright.jobs import JobInfo, JobRequest, JobState
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.result import Result, Status
from gridwright.v1 import service_pb2 as pb

_CHUNK_BYTES = 1 << 20


def serialised(request: JobRequest) -> bytes:
    try:
        return request.dataset.to_bytes()
    except ValueError as error:  # A number too large for its field.
        raise errors.InputError(
            check_dataset(request.dataset).errors or [Problem(code="impossible_value", message=str(error))]
        ) from None


def upload_requests(data: bytes) -> Iterator[Any]:
    return (
        pb.UploadDatasetRequest(chunk=data[start : start + _CHUNK_BYTES]) for start in range(0, len(data), _CHUNK_BYTES)
    )


def job_spec(request: JobRequest, dataset_id: str) -> Any:
    return pb.JobSpec(
        dataset_id=dataset_id,
        options=(request.options or SolveOptions()).to_proto(),
        name=request.name,
        priority=request.priority,
        labels=request.labels,
        webhook_url=request.webhook_url,
    )


def key_or_new(idempotency_key: str | None) -> str:
    """Every submission has a key, so that trying again after a lost answer cannot queue a job twice."""
    return idempotency_key or os.urandom(16).hex()


def list_request(states: Iterable[JobState], labels: Mapping[str, str] | None, batch_id: str, tenant: str) -> Any:
    return pb.ListJobsRequest(
        states=[f"JOB_STATE_{JobState(state).name}" for state in states],
        labels=labels,
        batch_id=batch_id,
        tenant=tenant,
    )


def problems(messages: Iterable[Any]) -> tuple[Problem, ...]:
    return tuple(map(Problem.from_proto, messages))


def require_result(info: JobInfo) -> None:
    if info.state is JobState.CANCELLED and info.status in (None, Status.NO_PLAN):
        raise errors.JobCancelledError(
            f"job {info.id} has no plan: {info.error or 'it was cancelled before it found one'}"
        )
    if info.status is None:
        raise errors.JobFailedError(f"job {info.id} failed: {info.error}")
    if info.status is Status.NO_PLAN:
        raise errors.NoPlanError(f"job {info.id} ran out of time before it found a plan")


def result_of(data: bytes) -> Result:
    result = Result.from_bytes(data)
    if result.status is Status.INFEASIBLE:
        raise errors.InfeasibleError(result)
    return result
