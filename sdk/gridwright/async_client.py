"""The client for asyncio. Everything means what it does in `gridwright.client`."""

import asyncio
import inspect
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from contextlib import aclosing, asynccontextmanager
from typing import Any, Self, TypeVar

import grpc

from gridwright._checks import Check
from gridwright._transport.connection import DEFAULT_ADDRESS, Connection, File
from gridwright._transport.core import Core
from gridwright._transport.local import LocalServer
from gridwright.dataset import Dataset
from gridwright.events import Event
from gridwright.jobs import JobInfo, JobRequest, JobState, TenantInfo, WorkerInfo
from gridwright.options import SolveOptions
from gridwright.result import Result

_T = TypeVar("_T")


class _AsyncCore(Core):
    async def _answer(self, call: Any) -> Any:
        return await call

    async def _next(self, stream: Any) -> Any:
        return await anext(aiter(stream), None)

    async def _sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def _compute(self, work: Callable[[], _T]) -> _T:
        return await asyncio.to_thread(work)

    async def _notify(self, on_event: Callable[[Event], object], event: Event) -> None:
        if inspect.isawaitable(pending := on_event(event)):
            await pending


class AsyncClient:
    """A connection to a Gridwright server. Create it inside the event loop that will use it."""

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
        self._connection = Connection(grpc.aio, address, token, tls, ca_cert, client_cert, client_key, retry_seconds)
        self._core = _AsyncCore(self._connection)

    @classmethod
    @asynccontextmanager
    async def local(cls, *, workers: int = 1) -> AsyncIterator[Self]:
        """`async with AsyncClient.local() as client:` starts a private server for the length of the block."""
        server = LocalServer(workers)
        try:
            address = await asyncio.to_thread(server.address)
            async with cls(address, token=server.token, retry_seconds=server.retry_seconds) as client:
                yield client
        finally:
            await asyncio.to_thread(server.stop)

    async def close(self) -> None:
        """Jobs on a shared server go on."""
        self._core.is_closed = True
        await self._connection.channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def solve(
        self,
        dataset: Dataset,
        options: SolveOptions | None = None,
        *,
        on_event: Callable[[Event], object] | None = None,
    ) -> Result:
        """Submit a job and wait for its plan. Cancelling the task cancels the job."""
        job = await self.submit(dataset, options)
        try:
            return await job.result(on_event=on_event)
        except asyncio.CancelledError:
            await self._core.abandon(job.id)
            raise

    async def submit(
        self,
        dataset: Dataset,
        options: SolveOptions | None = None,
        *,
        name: str = "",
        priority: int = 0,
        labels: Mapping[str, str] | None = None,
        webhook_url: str = "",
        idempotency_key: str | None = None,
    ) -> "AsyncJob":
        """Queue a job, or raise `InputError`."""
        request = JobRequest(dataset, options, name=name, priority=priority, labels=labels, webhook_url=webhook_url)
        return AsyncJob(self, await self._core.submit(request, idempotency_key))

    async def submit_batch(self, requests: Iterable[JobRequest], *, idempotency_key: str | None = None) -> "AsyncBatch":
        """Queue several jobs: all of them or none."""
        batch_id, job_ids = await self._core.submit_batch(requests, idempotency_key)
        return AsyncBatch(self, batch_id, list(map(self.job, job_ids)))

    async def validate(self, dataset: Dataset, options: SolveOptions | None = None) -> Check:
        """The server's errors and warnings for a job, without solving it."""
        return await self._core.validate(JobRequest(dataset, options))

    def job(self, job_id: str) -> "AsyncJob":
        """Reattach to a job."""
        return AsyncJob(self, job_id)

    async def batch(self, batch_id: str) -> "AsyncBatch":
        """Reattach to a batch."""
        return AsyncBatch(self, batch_id, list(map(self.job, await self._core.batch_job_ids(batch_id))))

    def list_jobs(
        self,
        *,
        states: Iterable[JobState] = (),
        labels: Mapping[str, str] | None = None,
        batch_id: str = "",
        tenant: str = "",
    ) -> AsyncIterator[JobInfo]:
        """The jobs that pass every filter, the newest first."""
        return self._core.list_jobs(states, labels, batch_id, tenant)

    async def tenants(self) -> tuple[TenantInfo, ...]:
        """Your own jobs and solver time. For an operator, every tenant's."""
        return await self._core.tenants()

    async def workers(self) -> tuple[WorkerInfo, ...]:
        """The server's workers."""
        return await self._core.workers()


class AsyncJob:
    """A handle on one job. Its `id` is all that is needed to reattach."""

    def __init__(self, client: AsyncClient, job_id: str) -> None:
        self._client = client
        self.id = job_id

    def __repr__(self) -> str:
        return f"AsyncJob({self.id!r})"

    async def info(self) -> JobInfo:
        """The job as it is now."""
        return await self._client._core.info(self.id)

    def events(self, *, after_sequence: int = 0) -> AsyncIterator[Event]:
        """Each event once and in order, until the job ends, across any loss of connection."""
        return self._client._core.events(self.id, after_sequence)

    async def result(self, *, on_event: Callable[[Event], object] | None = None) -> Result:
        """Wait for the plan. `on_event` may be a coroutine function."""
        return await self._client._core.result(self.id, on_event)

    async def dataset(self) -> Dataset:
        """The dataset that was submitted."""
        return await self._client._core.dataset(self.id)

    async def log(self) -> str:
        """What its solver has printed so far."""
        return await self._client._core.log(self.id)

    async def cancel(self) -> JobInfo:
        """Ask the job to stop. If it has a plan by then, `result` returns it."""
        return await self._client._core.cancel(self.id)

    async def delete(self) -> None:
        """Stop the job, and remove it with its result."""
        await self._client._core.delete(self.id)


class AsyncBatch:
    """A handle on jobs that were submitted together. `jobs` is in the order of submission."""

    def __init__(self, client: AsyncClient, batch_id: str, jobs: Sequence[AsyncJob]) -> None:
        self._client = client
        self.id = batch_id
        self.jobs = tuple(jobs)

    async def events(self) -> AsyncIterator[tuple[AsyncJob, Event]]:
        """The events of all its jobs in one stream, until all have ended."""
        jobs = {job.id: job for job in self.jobs}
        async with aclosing(self._client._core.batch_events(self.id, list(jobs))) as events:
            async for job_id, event in events:
                yield jobs[job_id], event

    async def cancel(self) -> None:
        """Cancel each job that has not ended."""
        await asyncio.gather(*(job.cancel() for job in self.jobs))
