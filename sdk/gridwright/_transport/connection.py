"""What the two clients share: opening a channel, building requests, retrying, and turning failures into exceptions."""

import ipaddress
import random
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import grpc

from gridwright import errors
from gridwright._checks import check_dataset
from gridwright.dataset import Dataset
from gridwright.jobs import JobInfo, JobRequest, JobState
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.result import Result, Status
from gridwright.v1 import service_pb2 as pb
from gridwright.v1.service_pb2_grpc import PlanningServiceStub

File = str | PathLike[str]

DEFAULT_ADDRESS = "127.0.0.1:50051"

_CHUNK_BYTES = 1 << 20
_FIRST_CONTACT_SECONDS = 2.0
_Code = grpc.StatusCode
_ERRORS = {
    _Code.UNAUTHENTICATED: errors.AuthenticationError,
    _Code.NOT_FOUND: errors.NotFoundError,
    _Code.RESOURCE_EXHAUSTED: errors.LimitError,
    _Code.ALREADY_EXISTS: errors.ConflictError,
}
_CHANNEL_OPTIONS = (
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 3000),
    ("grpc.use_local_subchannel_pool", 1),
)


def is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Connection:
    def __init__(
        self,
        api: Any,
        address: str,
        token: str | None,
        tls: bool | None,
        ca_cert: File | None,
        client_cert: File | None,
        client_key: File | None,
        retry_seconds: float,
    ) -> None:
        """`api` is `grpc` or `grpc.aio`."""
        if bool(client_cert) != bool(client_key):
            raise ValueError("a client certificate and its key go together")
        if tls is False and (ca_cert or client_cert):
            raise ValueError("certificates need TLS")
        if token and not (token.isascii() and token.isprintable()):
            raise ValueError("a token has only printable ASCII characters")
        self.address = address
        self.metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._retry_seconds = retry_seconds
        self.has_answered = False
        options = (*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(not is_loopback(address))))
        # Unless told otherwise, a token never leaves the machine in the clear.
        if tls or (tls is None and (ca_cert or client_cert or (token and not is_loopback(address)))):
            pems = [Path(file).read_bytes() if file else None for file in (ca_cert, client_key, client_cert)]
            self.channel = api.secure_channel(address, grpc.ssl_channel_credentials(*pems), options)
        else:
            self.channel = api.insecure_channel(address, options)
        self.stub: Any = PlanningServiceStub(self.channel)

    def back_off(self) -> "BackOff":
        return BackOff(self, self._retry_seconds)


class BackOff:
    """The waits between the tries of one call."""

    def __init__(self, connection: Connection, retry_seconds: float) -> None:
        self._connection = connection
        self._retry_seconds = retry_seconds
        self._failing_since: float | None = None
        self._wait_seconds = 0.0

    def succeeded(self) -> None:
        self._connection.has_answered = True
        self._failing_since, self._wait_seconds = None, 0.0

    def after(self, error: Any) -> float:
        """How long to wait before the next try. If there is to be none, this raises the error in the SDK's terms."""
        code, details = error.code(), error.details() or ""
        if code is _Code.INVALID_ARGUMENT:
            raise errors.InputError(_problem(line) for line in details.splitlines()) from None
        # A server that stops cancels its open calls.
        if code not in (_Code.UNAVAILABLE, _Code.CANCELLED):
            raise _ERRORS.get(code, errors.ServiceError)(details or code.name) from None
        self._failing_since = self._failing_since or time.monotonic()
        # A server that has never answered is more likely mistyped than restarting.
        patience = (
            self._retry_seconds if self._connection.has_answered else min(self._retry_seconds, _FIRST_CONTACT_SECONDS)
        )
        if time.monotonic() - self._failing_since >= patience:
            raise errors.UnavailableError(
                f"the server at {self._connection.address} is unavailable: {details}"
            ) from None
        self._wait_seconds = min(max(2 * self._wait_seconds, 0.1), 5)
        return self._wait_seconds * random.uniform(0.5, 1)


def _problem(line: str) -> Problem:
    field, separator, message = line.partition(": ")
    return (
        Problem(code="invalid_request", message=message, field=field)
        if separator
        else Problem(code="invalid_request", message=line)
    )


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
    return idempotency_key or uuid.uuid4().hex


def list_request(states: Iterable[JobState], labels: Mapping[str, str] | None, batch_id: str) -> Any:
    return pb.ListJobsRequest(
        states=[f"JOB_STATE_{JobState(state).name}" for state in states], labels=labels, batch_id=batch_id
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


def result_of(chunks: Iterable[Any]) -> Result:
    result = Result.from_bytes(b"".join(message.chunk for message in chunks))
    if result.status is Status.INFEASIBLE:
        raise errors.InfeasibleError(result)
    return result


def dataset_of(chunks: Iterable[Any]) -> Dataset:
    return Dataset.from_bytes(b"".join(message.chunk for message in chunks))
