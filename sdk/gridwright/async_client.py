"""The client for asyncio. Everything means what it does in `gridwright.client`."""

import asyncio
import inspect
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Any, Self

import grpc

from gridwright._checks import Check
from gridwright._transport import connection as shared
from gridwright._transport.connection import DEFAULT_ADDRESS, Connection, File
from gridwright._transport.local import LocalServer
from gridwright.dataset import Dataset
from gridwright.errors import InputError, ServiceError
from gridwright.events import Event
from gridwright.jobs import JobInfo, JobRequest, JobState
from gridwright.options import SolveOptions
from gridwright.result import Result
from gridwright.v1 import service_pb2 as pb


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
        self._is_closed = False

    @classmethod
    @asynccontextmanager
    async def local(cls, *, workers: int = 1) -> AsyncIterator[Self]:
        """`async with AsyncClient.local() as client:` starts a private server for the length of the block."""
        server = LocalServer(workers)
        try:
            async with cls(await asyncio.to_thread(server.address), token=server.token, retry_seconds=2) as client:
                yield client
        finally:
            await asyncio.to_thread(server.stop)

    async def close(self) -> None:
        """Jobs on a shared server go on."""
        self._is_closed = True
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
            with suppress(ServiceError, TimeoutError):
                await asyncio.wait_for(job.cancel(), 2)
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
        spec = await self._spec(
            JobRequest(dataset, options, name=name, priority=priority, labels=labels, webhook_url=webhook_url)
        )
        try:
            answer = await self._call(
                "SubmitJob", pb.SubmitJobRequest(job=spec, idempotency_key=shared.key_or_new(idempotency_key))
            )
        except InputError as error:
            raise InputError((await self._validate(spec)).errors or error.problems) from None
        return AsyncJob(self, answer.job.id)

    async def submit_batch(self, requests: Iterable[JobRequest], *, idempotency_key: str | None = None) -> "AsyncBatch":
        """Queue several jobs: all of them or none."""
        specs = [await self._spec(request) for request in requests]
        answer = await self._call(
            "SubmitBatch", pb.SubmitBatchRequest(jobs=specs, idempotency_key=shared.key_or_new(idempotency_key))
        )
        return AsyncBatch(self, answer.batch_id, [AsyncJob(self, job.id) for job in answer.jobs])

    async def validate(self, dataset: Dataset, options: SolveOptions | None = None) -> Check:
        """The server's errors and warnings for a job, without solving it."""
        return await self._validate(await self._spec(JobRequest(dataset, options)))

    def job(self, job_id: str) -> "AsyncJob":
        """Reattach to a job."""
        return AsyncJob(self, job_id)

    async def batch(self, batch_id: str) -> "AsyncBatch":
        """Reattach to a batch."""
        return AsyncBatch(
            self, batch_id, [AsyncJob(self, info.id) async for info in self.list_jobs(batch_id=batch_id)][::-1]
        )

    async def list_jobs(
        self, *, states: Iterable[JobState] = (), labels: Mapping[str, str] | None = None, batch_id: str = ""
    ) -> AsyncIterator[JobInfo]:
        """The jobs that pass every filter, the newest first."""
        request = shared.list_request(states, labels, batch_id)
        while True:
            page = await self._call("ListJobs", request)
            for job in page.jobs:
                yield JobInfo.from_proto(job)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    async def _spec(self, request: JobRequest) -> Any:
        data = await asyncio.to_thread(shared.serialised, request)
        stored = await self._retry(lambda: self._start("UploadDataset", shared.upload_requests(data)))
        return shared.job_spec(request, stored.dataset_id)

    async def _validate(self, spec: Any) -> Check:
        answer = await self._call("ValidateJob", pb.ValidateJobRequest(job=spec))
        return Check(shared.problems(answer.errors), shared.problems(answer.warnings))

    async def _call(self, method: str, request: Any) -> Any:
        return await self._retry(lambda: self._start(method, request))

    async def _download(self, method: str, request: Any) -> Any:
        async def chunks() -> list[Any]:
            return [message async for message in self._start(method, request)]

        return await self._retry(chunks)

    def _start(self, method: str, request: Any) -> Any:
        if self._is_closed:
            raise ServiceError("the client is closed")
        return getattr(self._connection.stub, method)(request, metadata=self._connection.metadata)

    async def _retry(self, attempt: Callable[[], Awaitable[Any]]) -> Any:
        back_off = self._connection.back_off()
        while True:
            try:
                answer = await attempt()
            except grpc.RpcError as error:
                await asyncio.sleep(back_off.after(error))
            else:
                back_off.succeeded()
                return answer

    async def _watch(self, method: str, request: Any) -> AsyncIterator[Any]:
        back_off = self._connection.back_off()
        while True:
            stream = self._start(method, request)
            try:
                async for message in stream:
                    back_off.succeeded()
                    if not message.event.HasField("heartbeat"):
                        yield message
                return
            except grpc.RpcError as error:
                await asyncio.sleep(back_off.after(error))
            finally:
                stream.cancel()


class AsyncJob:
    """A handle on one job. Its `id` is all that is needed to reattach."""

    def __init__(self, client: AsyncClient, job_id: str) -> None:
        self._client = client
        self.id = job_id

    def __repr__(self) -> str:
        return f"AsyncJob({self.id!r})"

    async def info(self) -> JobInfo:
        """The job as it is now."""
        return JobInfo.from_proto((await self._client._call("GetJob", pb.GetJobRequest(job_id=self.id))).job)

    async def events(self, *, after_sequence: int = 0) -> AsyncIterator[Event]:
        """Each event once and in order, until the job ends, across any loss of connection."""
        request = pb.WatchJobRequest(job_id=self.id, after_sequence=after_sequence)
        async for message in self._client._watch("WatchJob", request):
            request.after_sequence = message.event.sequence
            yield Event.from_proto(message.event)

    async def result(self, *, on_event: Callable[[Event], object] | None = None) -> Result:
        """Wait for the plan. `on_event` may be a coroutine function."""
        async for event in self.events():
            if on_event and inspect.isawaitable(pending := on_event(event)):
                await pending
        shared.require_result(await self.info())
        chunks = await self._client._download("GetResult", pb.GetResultRequest(job_id=self.id))
        return await asyncio.to_thread(shared.result_of, chunks)

    async def dataset(self) -> Dataset:
        """The dataset that was submitted."""
        request = pb.GetDatasetRequest(dataset_id=(await self.info()).dataset_id)
        return await asyncio.to_thread(shared.dataset_of, await self._client._download("GetDataset", request))

    async def cancel(self) -> JobInfo:
        """Ask the job to stop. If it has a plan by then, `result` returns it."""
        return JobInfo.from_proto((await self._client._call("CancelJob", pb.CancelJobRequest(job_id=self.id))).job)

    async def delete(self) -> None:
        """Stop the job, and remove it with its result."""
        await self._client._call("DeleteJob", pb.DeleteJobRequest(job_id=self.id))


class AsyncBatch:
    """A handle on jobs that were submitted together. `jobs` is in the order of submission."""

    def __init__(self, client: AsyncClient, batch_id: str, jobs: Sequence[AsyncJob]) -> None:
        self._client = client
        self.id = batch_id
        self.jobs = tuple(jobs)

    async def events(self) -> AsyncIterator[tuple[AsyncJob, Event]]:
        """The events of all its jobs in one stream, until all have ended."""
        jobs, request = {job.id: job for job in self.jobs}, pb.WatchBatchRequest(batch_id=self.id)
        async for message in self._client._watch("WatchBatch", request):
            request.after_sequences[message.job_id] = message.event.sequence
            yield jobs[message.job_id], Event.from_proto(message.event)

    async def cancel(self) -> None:
        """Cancel each job that has not ended."""
        await asyncio.gather(*(job.cancel() for job in self.jobs))
