"""The calls of PlanningService. Each gets its tenant and its parsed request; `calls.py` does the rest."""

import asyncio
import zlib
from collections.abc import AsyncIterator, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from gridwright._for_server import fingerprint
from gridwright.errors import InputError
from gridwright.jobs import JobInfo, JobState
from gridwright.problem import Problem
from gridwright.v1 import dataset_pb2
from gridwright.v1 import service_pb2 as pb
from gridwright_server.api import admission
from gridwright_server.api.parsing import parse
from gridwright_server.api.watching import Watcher
from gridwright_server.jobs import blobs
from gridwright_server.jobs.store import LimitError, Store

T = TypeVar("T")

_DEFAULT_PAGE, _LARGEST_PAGE, _LARGEST_BATCH = 100, 500, 2000
_MOST_ERRORS = 2000
_MESSAGE_BYTES = 3 << 20  # Safely within gRPC's default limit.
_STATES = {pb.JobState.Value(f"JOB_STATE_{state.name}"): state for state in JobState}


class NoResultError(Exception):
    """The job has not ended, or ended without a result."""


class Handlers:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._watcher = Watcher(store)
        # Checking a large dataset takes memory and Python's lock. One at a time leaves both for the quick calls.
        self._checker = ThreadPoolExecutor(1)

    async def heavy(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._checker, work)

    async def UploadDataset(self, tenant: str, requests: AsyncIterator[Any]) -> Any:
        data, settings = bytearray(), self._store.settings
        async for request in requests:
            data += request.chunk
            admission.check_upload_size(len(data), settings)

        def store() -> str:
            canonical = parse(dataset_pb2.Dataset, bytes(data), settings.max_fields).SerializeToString(
                deterministic=True
            )
            return blobs.put_dataset(self._store.database, tenant, canonical)

        return pb.UploadDatasetResponse(dataset_id=await self.heavy(store))

    async def GetDataset(self, tenant: str, request: Any) -> AsyncIterator[Any]:
        data = await asyncio.to_thread(blobs.read_dataset, self._store.database, tenant, request.dataset_id)
        for start in range(0, len(data), blobs.CHUNK_BYTES):
            yield pb.GetDatasetResponse(chunk=data[start : start + blobs.CHUNK_BYTES])

    async def ValidateJob(self, tenant: str, request: Any) -> Any:
        def validate() -> Any:
            found = admission.review(self._store, tenant, request.job)
            errors = [
                problem.replace(message=problem.message[:1000], field=problem.field[:200])
                for problem in found.errors[:_MOST_ERRORS]
            ]
            return pb.ValidateJobResponse(
                errors=[problem.to_proto() for problem in errors],
                warnings=[problem.to_proto() for problem in found.warnings],
                fingerprint=fingerprint(found.dataset) if found.dataset and not errors else "",
            )

        return await self.heavy(validate)

    async def SubmitJob(self, tenant: str, request: Any) -> Any:
        (job,) = await self.heavy(lambda: self._submit(tenant, [request.job], request.idempotency_key, as_batch=False))
        return pb.SubmitJobResponse(job=job.to_proto())

    async def SubmitBatch(self, tenant: str, request: Any) -> Any:
        if not request.jobs:
            raise InputError([Problem(code="missing_value", message="needs at least one job", field="jobs")])
        if len(request.jobs) > _LARGEST_BATCH:
            raise LimitError(f"a batch has at most {_LARGEST_BATCH} jobs")
        jobs = await self.heavy(lambda: self._submit(tenant, request.jobs, request.idempotency_key, as_batch=True))
        return pb.SubmitBatchResponse(batch_id=jobs[0].batch_id, jobs=[job.to_proto() for job in jobs])

    def _submit(self, tenant: str, specs: Sequence[Any], key: str, as_batch: bool) -> list[JobInfo]:
        errors, names = admission.text_errors("idempotency_key", key), []
        for index, spec in enumerate(specs):
            found = admission.review(self._store, tenant, spec)
            errors += [each.replace(field=f"jobs[{index}].{each.field}") if as_batch else each for each in found.errors]
            names.append(found.dataset.name if found.dataset else "")
        if errors:
            raise InputError(errors)
        new = [admission.new_job(self._store, tenant, spec, name) for spec, name in zip(specs, names, strict=True)]
        return self._store.submit(tenant, new, key, as_batch)

    async def _job(self, tenant: str, job_id: str) -> JobInfo:
        _require(admission.text_errors("job_id", job_id))
        return await asyncio.to_thread(self._store.get, tenant, job_id)

    async def GetJob(self, tenant: str, request: Any) -> Any:
        return pb.GetJobResponse(job=(await self._job(tenant, request.job_id)).to_proto())

    async def ListJobs(self, tenant: str, request: Any) -> Any:
        token, texts = request.page_token, [request.batch_id, *request.labels, *request.labels.values()]
        faults = {
            "page_size": request.page_size < 0,
            "page_token": token and not (token.isascii() and token.isdigit() and len(token) < 19),
            "states": not set(request.states) <= set(_STATES),
            "labels": len(request.labels) > 32 or any(admission.text_errors("", text) for text in texts),
        }
        _require(
            [
                Problem(code="impossible_value", message="is not valid", field=name)
                for name, bad in faults.items()
                if bad
            ]
        )
        size, states = (
            min(request.page_size or _DEFAULT_PAGE, _LARGEST_PAGE),
            [_STATES[state] for state in set(request.states)],
        )
        filters = (states, dict(request.labels), request.batch_id)
        found = await asyncio.to_thread(self._store.page, tenant, *filters, size + 1, int(token) if token else None)
        response, used_bytes = pb.ListJobsResponse(), 0
        for _, job in found[:size]:
            response.jobs.append(job.to_proto())
            if (used_bytes := used_bytes + response.jobs[-1].ByteSize()) > _MESSAGE_BYTES:
                break
        if len(found) > len(response.jobs):
            response.next_page_token = str(found[len(response.jobs) - 1][0])
        return response

    async def WatchJob(self, tenant: str, request: Any) -> AsyncIterator[Any]:
        await self._job(tenant, request.job_id)
        async for _, event in self._watcher.follow({request.job_id: request.after_sequence}):
            yield pb.WatchJobResponse(event=event)
        await self._job(tenant, request.job_id)  # If it was deleted meanwhile, say so.

    async def WatchBatch(self, tenant: str, request: Any) -> AsyncIterator[Any]:
        _require(admission.text_errors("batch_id", request.batch_id))
        job_ids = await asyncio.to_thread(self._store.batch_job_ids, tenant, request.batch_id)
        async for job_id, event in self._watcher.follow(
            {each: request.after_sequences.get(each, 0) for each in job_ids}
        ):
            yield pb.WatchBatchResponse(job_id=job_id, event=event)

    async def CancelJob(self, tenant: str, request: Any) -> Any:
        await self._job(tenant, request.job_id)
        await asyncio.to_thread(self._store.lifecycle.cancel, request.job_id)
        return pb.CancelJobResponse(job=(await self._job(tenant, request.job_id)).to_proto())

    async def DeleteJob(self, tenant: str, request: Any) -> Any:
        await self._job(tenant, request.job_id)
        await asyncio.to_thread(self._store.delete, tenant, request.job_id)
        return pb.DeleteJobResponse()

    async def GetResult(self, tenant: str, request: Any) -> AsyncIterator[Any]:
        job = await self._job(tenant, request.job_id)
        if job.status is None:
            raise NoResultError(
                f"the job is {job.state}, and has no result" + (f": {job.error}" if job.error else " yet")
            )
        for part in await asyncio.to_thread(blobs.read_chunks, self._store.database, tenant, job.id):
            yield pb.GetResultResponse(chunk=await asyncio.to_thread(zlib.decompress, part))


def _require(errors: list[Problem]) -> None:
    if errors:
        raise InputError(errors)
