"""The blocking client."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeVar

import grpc

from gridwright._checks import Check
from gridwright._transport.connection import DEFAULT_ADDRESS, Connection, File
from gridwright._transport.core import Core, each_of, finish
from gridwright._transport.local import LocalServer
from gridwright.dataset import Dataset
from gridwright.events import Event
from gridwright.jobs import JobInfo, JobRequest, JobState, TenantInfo, WorkerInfo
from gridwright.options import SolveOptions
from gridwright.result import Result

_T = TypeVar("_T")


class _BlockingCore(Core):
    async def _answer(self, call: Any) -> Any:
        return call

    async def _next(self, stream: Any) -> Any:
        return next(stream, None)

    async def _sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    async def _compute(self, work: Callable[[], _T]) -> _T:
        return work()

    async def _notify(self, on_event: Callable[[Event], object], event: Event) -> None:
        on_event(event)


class Client:
    """A connection to a Gridwright server. It may be shared between threads.

    TLS is used if `tls` is true, a certificate file is given, or a `token` would otherwise leave the machine in the
    clear. While the server cannot be reached, calls are tried again for `retry_seconds`.
    """

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        token: str | None = None,
        tls: bool | None = None,
        ca_cert: File | None = None,
        client_cert: File | None = None,
        client_key: File | None = None,
        retry_seconds: float = 300,
    ) -> None:
        self._connection = Connection(grpc, address, token, tls, ca_cert, client_cert, client_key, retry_seconds)
        self._core = _BlockingCore(self._connection)
        self._server: LocalServer | None = None

    @classmethod
    def local(cls, *, workers: int = 1) -> Self:
        """Start a private server that solves `workers` jobs at once. It and its jobs go when the client closes."""
        return cls._of(LocalServer(workers))

    @classmethod
    def _of(cls, server: LocalServer) -> Self:
        try:
            client = cls(server.address(), token=server.token, retry_seconds=server.retry_seconds)
        except BaseException:
            server.stop()
            raise
        client._server = server
        return client

    def close(self) -> None:
        """Jobs on a shared server go on."""
        self._core.is_closed = True
        self._connection.channel.close()
        if self._server:
            self._server.stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def solve(
        self,
        dataset: Dataset,
        options: SolveOptions | None = None,
        *,
        on_event: Callable[[Event], object] | None = None,
    ) -> Result:
        """Submit a job and wait for its plan. Ctrl-C cancels the job."""
        job = self.submit(dataset, options)
        try:
            return job.result(on_event=on_event)
        except KeyboardInterrupt:
            job._abandon()
            raise

    def submit(
        self,
        dataset: Dataset,
        options: SolveOptions | None = None,
        *,
        name: str = "",
        priority: int = 0,
        labels: Mapping[str, str] | None = None,
        webhook_url: str = "",
        idempotency_key: str | None = None,
    ) -> "Job":
        """Queue a job, or raise `InputError`. Submitting again with the same `idempotency_key` gives the same job."""
        request = JobRequest(dataset, options, name=name, priority=priority, labels=labels, webhook_url=webhook_url)
        return Job(self, finish(self._core.submit(request, idempotency_key)))

    def submit_batch(self, requests: Iterable[JobRequest], *, idempotency_key: str | None = None) -> "Batch":
        """Queue several jobs: all of them or none."""
        batch_id, job_ids = finish(self._core.submit_batch(requests, idempotency_key))
        return Batch(self, batch_id, list(map(self.job, job_ids)))

    def validate(self, dataset: Dataset, options: SolveOptions | None = None) -> Check:
        """The server's errors and warnings for a job, without solving it."""
        return finish(self._core.validate(JobRequest(dataset, options)))

    def job(self, job_id: str) -> "Job":
        """Reattach to a job."""
        return Job(self, job_id)

    def batch(self, batch_id: str) -> "Batch":
        """Reattach to a batch."""
        return Batch(self, batch_id, list(map(self.job, finish(self._core.batch_job_ids(batch_id)))))

    def list_jobs(
        self,
        *,
        states: Iterable[JobState] = (),
        labels: Mapping[str, str] | None = None,
        batch_id: str = "",
        tenant: str = "",
    ) -> Iterator[JobInfo]:
        """The jobs that pass every filter, the newest first. An operator gets every tenant's, unless it names one."""
        return each_of(self._core.list_jobs(states, labels, batch_id, tenant))

    def tenants(self) -> tuple[TenantInfo, ...]:
        """Your own jobs and solver time. For an operator, every tenant's."""
        return finish(self._core.tenants())

    def workers(self) -> tuple[WorkerInfo, ...]:
        """The server's workers. On a server with tokens, this needs an operator's."""
        return finish(self._core.workers())


class Job:
    """A handle on one job. Its `id` is all that is needed to reattach."""

    def __init__(self, client: Client, job_id: str) -> None:
        self._client = client
        self.id = job_id

    def __repr__(self) -> str:
        return f"Job({self.id!r})"

    def info(self) -> JobInfo:
        """The job as it is now."""
        return finish(self._client._core.info(self.id))

    def events(self, *, after_sequence: int = 0) -> Iterator[Event]:
        """Each event once and in order, until the job ends, across any loss of connection."""
        return each_of(self._client._core.events(self.id, after_sequence))

    def result(self, *, on_event: Callable[[Event], object] | None = None) -> Result:
        """Wait for the plan. Raises `InfeasibleError`, or a `NoPlanError`, if there is none."""
        return finish(self._client._core.result(self.id, on_event))

    def dataset(self) -> Dataset:
        """The dataset that was submitted."""
        return finish(self._client._core.dataset(self.id))

    def log(self) -> str:
        """What its solver has printed so far."""
        return finish(self._client._core.log(self.id))

    def cancel(self) -> JobInfo:
        """Ask the job to stop. If it has a plan by then, `result` returns it."""
        return finish(self._client._core.cancel(self.id))

    def delete(self) -> None:
        """Stop the job, and remove it with its result."""
        finish(self._client._core.delete(self.id))

    def _abandon(self) -> None:
        """Cancel, without keeping someone who has pressed Ctrl-C waiting."""
        finish(self._client._core.abandon(self.id))


class Batch:
    """A handle on jobs that were submitted together. `jobs` is in the order of submission."""

    def __init__(self, client: Client, batch_id: str, jobs: Sequence[Job]) -> None:
        self._client = client
        self.id = batch_id
        self.jobs = tuple(jobs)

    def events(self) -> Iterator[tuple[Job, Event]]:
        """The events of all its jobs in one stream, until all have ended."""
        jobs = {job.id: job for job in self.jobs}
        for job_id, event in each_of(self._client._core.batch_events(self.id, list(jobs))):
            yield jobs[job_id], event

    def cancel(self) -> None:
        """Cancel each job that has not ended."""
        for job in reversed(self.jobs):
            job.cancel()
