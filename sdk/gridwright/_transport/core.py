"""All that the two clients do, written once.

It is coroutines. For the blocking client they never suspend, so `finish` runs them with no event loop.
"""

import abc
from collections.abc import AsyncGenerator, Awaitable, Callable, Coroutine, Iterable, Iterator, Mapping, Sequence
from contextlib import aclosing, suppress
from typing import Any, TypeVar

import grpc

from gridwright._checks import Check
from gridwright._transport import messages
from gridwright._transport.connection import Connection
from gridwright.dataset import Dataset
from gridwright.errors import InputError, NotFoundError, ServiceError
from gridwright.events import Event
from gridwright.jobs import JobInfo, JobRequest, JobState, TenantInfo, WorkerInfo
from gridwright.problem import Problem
from gridwright.result import Result
from gridwright.v1 import service_pb2 as pb

T = TypeVar("T")

_ABANDON_SECONDS = 2


def finish(coroutine: Coroutine[Any, Any, T]) -> T:
    try:
        coroutine.send(None)
    except StopIteration as stop:
        value: T = stop.value
        return value
    raise AssertionError("a blocking call must not suspend")


def each_of(items: AsyncGenerator[T, None]) -> Iterator[T]:
    try:
        while True:
            yield finish(items.asend(None))
    except StopAsyncIteration:
        return
    finally:
        finish(items.aclose())


class Core(abc.ABC):
    """A subclass says how to wait."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.is_closed = False

    @abc.abstractmethod
    async def _answer(self, call: Any) -> Any:
        """The answer of a call that has one."""

    @abc.abstractmethod
    async def _next(self, stream: Any) -> Any:
        """The next message of a stream, or None at its end."""

    @abc.abstractmethod
    async def _sleep(self, seconds: float) -> None: ...

    @abc.abstractmethod
    async def _compute(self, work: Callable[[], T]) -> T:
        """For work that would hold up an event loop."""

    @abc.abstractmethod
    async def _notify(self, on_event: Callable[[Event], object], event: Event) -> None: ...

    async def submit(self, request: JobRequest, key: str | None) -> str:
        key = messages.key_or_new(key)

        async def upload_and_submit() -> str:
            spec = await self._spec(request)
            try:
                return str((await self._call("SubmitJob", pb.SubmitJobRequest(job=spec, idempotency_key=key))).job.id)
            except InputError as error:  # A status has room for only the first few problems.
                raise InputError((await self._validate(spec)).errors or error.problems) from None

        try:
            return await upload_and_submit()
        except NotFoundError:  # The upload was lost in a failover, or went with a job that someone deleted.
            return await upload_and_submit()

    async def submit_batch(self, requests: Iterable[JobRequest], key: str | None) -> tuple[str, list[str]]:
        specs = [await self._spec(request) for request in requests]
        try:
            answer = await self._call(
                "SubmitBatch", pb.SubmitBatchRequest(jobs=specs, idempotency_key=messages.key_or_new(key))
            )
        except InputError as error:
            problems: list[Problem] = []
            for index, spec in enumerate(specs):
                found = (await self._validate(spec)).errors
                problems += [each.replace(field=f"jobs[{index}].{each.field}") for each in found]
            raise InputError(problems or error.problems) from None
        return answer.batch_id, [job.id for job in answer.jobs]

    async def validate(self, request: JobRequest) -> Check:
        return await self._validate(await self._spec(request))

    async def batch_job_ids(self, batch_id: str) -> list[str]:
        return [info.id async for info in self.list_jobs((), None, batch_id, "")][::-1]

    async def list_jobs(
        self, states: Iterable[JobState], labels: Mapping[str, str] | None, batch_id: str, tenant: str
    ) -> AsyncGenerator[JobInfo, None]:
        request = messages.list_request(states, labels, batch_id, tenant)
        while True:
            page = await self._call("ListJobs", request)
            for job in page.jobs:
                yield JobInfo.from_proto(job)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    async def tenants(self) -> tuple[TenantInfo, ...]:
        return tuple(map(TenantInfo.from_proto, (await self._call("ListTenants", pb.ListTenantsRequest())).tenants))

    async def workers(self) -> tuple[WorkerInfo, ...]:
        return tuple(map(WorkerInfo.from_proto, (await self._call("ListWorkers", pb.ListWorkersRequest())).workers))

    async def info(self, job_id: str) -> JobInfo:
        return JobInfo.from_proto((await self._call("GetJob", pb.GetJobRequest(job_id=job_id))).job)

    async def events(self, job_id: str, after_sequence: int) -> AsyncGenerator[Event, None]:
        request = pb.WatchJobRequest(job_id=job_id, after_sequence=after_sequence)
        async with aclosing(self._watch("WatchJob", request)) as stream:
            async for message in stream:
                request.after_sequence = message.event.sequence
                yield Event.from_proto(message.event)

    async def batch_events(self, batch_id: str, job_ids: Sequence[str]) -> AsyncGenerator[tuple[str, Event], None]:
        """Of those jobs alone, which may be only some of the batch."""
        request, left = pb.WatchBatchRequest(batch_id=batch_id), set(job_ids)
        async with aclosing(self._watch("WatchBatch", request)) as stream:
            async for message in stream:
                request.after_sequences[message.job_id] = message.event.sequence
                if message.job_id in left:
                    yield message.job_id, Event.from_proto(message.event)
                if message.event.HasField("finished"):
                    left.discard(message.job_id)
                if not left:
                    return

    async def result(self, job_id: str, on_event: Callable[[Event], object] | None) -> Result:
        async with aclosing(self.events(job_id, 0)) as events:
            async for event in events:
                if on_event:
                    await self._notify(on_event, event)
        messages.require_result(await self.info(job_id))
        data = await self._download("GetResult", pb.GetResultRequest(job_id=job_id))
        return await self._compute(lambda: messages.result_of(data))

    async def dataset(self, job_id: str) -> Dataset:
        data = await self._download("GetDataset", pb.GetDatasetRequest(dataset_id=(await self.info(job_id)).dataset_id))
        return await self._compute(lambda: Dataset.from_bytes(data))

    async def log(self, job_id: str) -> str:
        return (await self._download("GetJobLog", pb.GetJobLogRequest(job_id=job_id))).decode(errors="replace")

    async def cancel(self, job_id: str) -> JobInfo:
        return JobInfo.from_proto((await self._call("CancelJob", pb.CancelJobRequest(job_id=job_id))).job)

    async def abandon(self, job_id: str) -> None:
        """Cancel, without keeping someone who has given up waiting."""
        with suppress(grpc.RpcError, ServiceError):
            await self._answer(self._start("CancelJob", pb.CancelJobRequest(job_id=job_id), _ABANDON_SECONDS))

    async def delete(self, job_id: str) -> None:
        tries = 0

        def attempt() -> Awaitable[Any]:
            nonlocal tries
            tries += 1
            return self._answer(self._start("DeleteJob", pb.DeleteJobRequest(job_id=job_id)))

        try:
            await self._retry(attempt)
        except NotFoundError:
            if tries == 1:  # Or else an earlier try got through.
                raise

    async def _spec(self, request: JobRequest) -> Any:
        data = await self._compute(lambda: messages.serialised(request))
        stored = await self._retry(lambda: self._answer(self._start("UploadDataset", messages.upload_requests(data))))
        return messages.job_spec(request, stored.dataset_id)

    async def _validate(self, spec: Any) -> Check:
        answer = await self._call("ValidateJob", pb.ValidateJobRequest(job=spec))
        return Check(messages.problems(answer.errors), messages.problems(answer.warnings))

    async def _call(self, method: str, request: Any) -> Any:
        return await self._retry(lambda: self._answer(self._start(method, request)))

    async def _download(self, method: str, request: Any) -> bytes:
        async def attempt() -> bytes:
            stream, chunks = self._start(method, request), []
            while (message := await self._next(stream)) is not None:
                chunks.append(message.chunk)
            return b"".join(chunks)

        return await self._retry(attempt)

    def _start(self, method: str, request: Any, timeout_seconds: float | None = None) -> Any:
        if self.is_closed:
            raise ServiceError("the client is closed")
        call = getattr(self.connection.stub, method)
        return call(request, metadata=self.connection.metadata, timeout=timeout_seconds)

    async def _retry(self, attempt: Callable[[], Awaitable[T]]) -> T:
        back_off = self.connection.back_off()
        while True:
            try:
                answer = await attempt()
            except grpc.RpcError as error:
                await self._sleep(back_off.after(error))
            else:
                back_off.succeeded()
                return answer

    async def _watch(self, method: str, request: Any) -> AsyncGenerator[Any, None]:
        """All but the heartbeats. The caller keeps the request's cursor up to date, for when it is sent again."""
        back_off = self.connection.back_off()
        while True:
            stream = self._start(method, request)
            try:
                while (message := await self._next(stream)) is not None:
                    back_off.succeeded()
                    if not message.event.HasField("heartbeat"):
                        yield message
                return
            except grpc.RpcError as error:
                await self._sleep(back_off.after(error))
            finally:
                stream.cancel()
