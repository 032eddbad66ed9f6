"""The blocking client."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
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
        self._server: LocalServer | None = None
        self._is_closed = False

    @classmethod
    def local(cls, *, workers: int = 1) -> Self:
        """Start a private server that solves `workers` jobs at once. It and its jobs go when the client closes."""
        return cls._of(LocalServer(workers))

    @classmethod
    def _of(cls, server: LocalServer) -> Self:
        try:
            client = cls(server.address(), token=server.token, retry_seconds=2)
        except BaseException:
            server.stop()
            raise
        client._server = server
        return client

    def close(self) -> None:
        """Jobs on a shared server go on."""
        self._is_closed = True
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
        spec = self._spec(
            JobRequest(dataset, options, name=name, priority=priority, labels=labels, webhook_url=webhook_url)
        )
        try:
            answer = self._call(
                "SubmitJob", pb.SubmitJobRequest(job=spec, idempotency_key=shared.key_or_new(idempotency_key))
            )
        except InputError as error:  # A status has room for only the first few problems.
            raise InputError(self._validate(spec).errors or error.problems) from None
        return Job(self, answer.job.id)

    def submit_batch(self, requests: Iterable[JobRequest], *, idempotency_key: str | None = None) -> "Batch":
        """Queue several jobs: all of them or none."""
        specs = [self._spec(request) for request in requests]
        answer = self._call(
            "SubmitBatch", pb.SubmitBatchRequest(jobs=specs, idempotency_key=shared.key_or_new(idempotency_key))
        )
        return Batch(self, answer.batch_id, [Job(self, job.id) for job in answer.jobs])

    def validate(self, dataset: Dataset, options: SolveOptions | None = None) -> Check:
        """The server's errors and warnings for a job, without solving it."""
        return self._validate(self._spec(JobRequest(dataset, options)))

    def job(self, job_id: str) -> "Job":
        """Reattach to a job."""
        return Job(self, job_id)

    def batch(self, batch_id: str) -> "Batch":
        """Reattach to a batch."""
        return Batch(self, batch_id, [Job(self, info.id) for info in self.list_jobs(batch_id=batch_id)][::-1])

    def list_jobs(
        self, *, states: Iterable[JobState] = (), labels: Mapping[str, str] | None = None, batch_id: str = ""
    ) -> Iterator[JobInfo]:
        """The jobs that pass every filter, the newest first."""
        request = shared.list_request(states, labels, batch_id)
        while True:
            page = self._call("ListJobs", request)
            yield from map(JobInfo.from_proto, page.jobs)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def _spec(self, request: JobRequest) -> Any:
        data = shared.serialised(request)
        return shared.job_spec(
            request, self._retry("UploadDataset", lambda call: call(shared.upload_requests(data))).dataset_id
        )

    def _validate(self, spec: Any) -> Check:
        answer = self._call("ValidateJob", pb.ValidateJobRequest(job=spec))
        return Check(shared.problems(answer.errors), shared.problems(answer.warnings))

    def _call(self, method: str, request: Any) -> Any:
        return self._retry(method, lambda call: call(request))

    def _download(self, method: str, request: Any) -> Any:
        return self._retry(method, lambda call: list(call(request)))

    def _start(self, method: str, request: Any) -> Any:
        if self._is_closed:
            raise ServiceError("the client is closed")
        return getattr(self._connection.stub, method)(request, metadata=self._connection.metadata)

    def _retry(self, method: str, use: Callable[[Callable[[Any], Any]], Any]) -> Any:
        back_off = self._connection.back_off()
        while True:
            try:
                answer = use(lambda request: self._start(method, request))
            except grpc.RpcError as error:
                time.sleep(back_off.after(error))
            else:
                back_off.succeeded()
                return answer

    def _watch(self, method: str, request: Any) -> Iterator[Any]:
        """All but the heartbeats. The caller keeps the request's cursor up to date, for when it is sent again."""
        back_off = self._connection.back_off()
        while True:
            stream = self._start(method, request)
            try:
                for message in stream:
                    back_off.succeeded()
                    if not message.event.HasField("heartbeat"):
                        yield message
                return
            except grpc.RpcError as error:
                time.sleep(back_off.after(error))
            finally:
                stream.cancel()


class Job:
    """A handle on one job. Its `id` is all that is needed to reattach."""

    def __init__(self, client: Client, job_id: str) -> None:
        self._client = client
        self.id = job_id

    def __repr__(self) -> str:
        return f"Job({self.id!r})"

    def info(self) -> JobInfo:
        """The job as it is now."""
        return JobInfo.from_proto(self._client._call("GetJob", pb.GetJobRequest(job_id=self.id)).job)

    def events(self, *, after_sequence: int = 0) -> Iterator[Event]:
        """Each event once and in order, until the job ends, across any loss of connection."""
        request = pb.WatchJobRequest(job_id=self.id, after_sequence=after_sequence)
        for message in self._client._watch("WatchJob", request):
            request.after_sequence = message.event.sequence
            yield Event.from_proto(message.event)

    def result(self, *, on_event: Callable[[Event], object] | None = None) -> Result:
        """Wait for the plan. Raises `InfeasibleError`, or a `NoPlanError`, if there is none."""
        for event in self.events():
            if on_event:
                on_event(event)
        shared.require_result(self.info())
        return shared.result_of(self._client._download("GetResult", pb.GetResultRequest(job_id=self.id)))

    def dataset(self) -> Dataset:
        """The dataset that was submitted."""
        return shared.dataset_of(
            self._client._download("GetDataset", pb.GetDatasetRequest(dataset_id=self.info().dataset_id))
        )

    def cancel(self) -> JobInfo:
        """Ask the job to stop. If it has a plan by then, `result` returns it."""
        return JobInfo.from_proto(self._client._call("CancelJob", pb.CancelJobRequest(job_id=self.id)).job)

    def delete(self) -> None:
        """Stop the job, and remove it with its result."""
        self._client._call("DeleteJob", pb.DeleteJobRequest(job_id=self.id))

    def _abandon(self) -> None:
        """Cancel, without keeping someone who has pressed Ctrl-C waiting."""
        connection = self._client._connection
        with suppress(grpc.RpcError):
            connection.stub.CancelJob(pb.CancelJobRequest(job_id=self.id), metadata=connection.metadata, timeout=2)


class Batch:
    """A handle on jobs that were submitted together. `jobs` is in the order of submission."""

    def __init__(self, client: Client, batch_id: str, jobs: Sequence[Job]) -> None:
        self._client = client
        self.id = batch_id
        self.jobs = tuple(jobs)

    def events(self) -> Iterator[tuple[Job, Event]]:
        """The events of all its jobs in one stream, until all have ended."""
        jobs, request = {job.id: job for job in self.jobs}, pb.WatchBatchRequest(batch_id=self.id)
        for message in self._client._watch("WatchBatch", request):
            request.after_sequences[message.job_id] = message.event.sequence
            yield jobs[message.job_id], Event.from_proto(message.event)

    def cancel(self) -> None:
        """Cancel each job that has not ended."""
        for job in reversed(self.jobs):
            job.cancel()
