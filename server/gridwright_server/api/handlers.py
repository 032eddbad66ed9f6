"""The calls of PlanningService. Each gets its caller and its parsed request; `calls.py` does the rest."""

import asyncio
import logging
import zlib
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from gridwright._for_server import fingerprint
from gridwright.errors import InputError
from gridwright.jobs import JobInfo, JobState
from gridwright.problem import Problem
from gridwright.v1 import dataset_pb2
from gridwright.v1 import service_pb2 as pb
from gridwright_server.api import admission
from gridwright_server.api.auth import Caller, NotAllowedError
from gridwright_server.api.parsing import parse
from gridwright_server.api.watching import Watcher
from gridwright_server.jobs import blobs
from gridwright_server.jobs.job_logs import read_log
from gridwright_server.jobs.liveness import list_workers
from gridwright_server.jobs.store import Filter, LimitError, Store
from gridwright_server.jobs.tenants import list_tenants

T = TypeVar("T")

_DEFAULT_PAGE, _LARGEST_PAGE, _LARGEST_BATCH = 100, 500, 2000
_MOST_ERRORS = 2000
_MESSAGE_BYTES = 3 << 20  # Safely within gRPC's default limit.
_STATES = {pb.JobState.Value(f"JOB_STATE_{state.name}"): state for state in JobState}

_log = logging.getLogger(__name__)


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

    async def UploadDataset(self, caller: Caller, requests: AsyncIterator[Any]) -> Any:
        tenant, data, settings = caller.tenant, bytearray(), self._store.settings
        async for request in requests:
            data += request.chunk
            admission.check_upload_size(len(data), settings)

        def store() -> str:
            canonical = parse(dataset_pb2.Dataset, bytes(data), settings.max_fields).SerializeToString(
                deterministic=True
            )
            return blobs.put_dataset(self._store.database, tenant, canonical)

        return pb.UploadDatasetResponse(dataset_id=await self.heavy(store))

    async def GetDataset(self, caller: Caller, request: Any) -> AsyncIterator[Any]:
        data = await asyncio.to_thread(blobs.read_dataset, self._store.database, caller.tenant, request.dataset_id)
        for chunk in _chunks(data):
            yield pb.GetDatasetResponse(chunk=chunk)

    async def ValidateJob(self, caller: Caller, request: Any) -> Any:
        def validate() -> Any:
            found = admission.review(self._store, caller.tenant, request.job)
            errors, room_bytes = [], _MESSAGE_BYTES
            for problem in found.errors[:_MOST_ERRORS]:
                errors.append(problem.replace(message=problem.message[:1000], field=problem.field[:200]).to_proto())
                if (room_bytes := room_bytes - errors[-1].ByteSize()) < 0:
                    break
            return pb.ValidateJobResponse(
                errors=errors,
                warnings=[problem.to_proto() for problem in found.warnings],
                fingerprint=fingerprint(found.dataset) if found.dataset and not errors else "",
            )

        return await self.heavy(validate)

    async def SubmitJob(self, caller: Caller, request: Any) -> Any:
        (job,) = await self.heavy(
            lambda: self._submit(caller.tenant, [request.job], request.idempotency_key, as_batch=False)
        )
        return pb.SubmitJobResponse(job=job.to_proto())

    async def SubmitBatch(self, caller: Caller, request: Any) -> Any:
        if not request.jobs:
            raise InputError([Problem(code="missing_value", message="needs at least one job", field="jobs")])
        if len(request.jobs) > _LARGEST_BATCH:
            raise LimitError(f"a batch has at most {_LARGEST_BATCH} jobs")
        jobs = await self.heavy(
            lambda: self._submit(caller.tenant, request.jobs, request.idempotency_key, as_batch=True)
        )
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

    async def _job(self, tenant: str | None, job_id: str) -> JobInfo:
        _require(admission.text_errors("job_id", job_id))
        return await asyncio.to_thread(self._store.get, tenant, job_id)

    async def GetJob(self, caller: Caller, request: Any) -> Any:
        return pb.GetJobResponse(job=(await self._job(caller.scope, request.job_id)).to_proto())

    async def ListJobs(self, caller: Caller, request: Any) -> Any:
        token, texts = request.page_token, [request.batch_id, *request.labels, *request.labels.values()]
        faults = {
            "page_size": request.page_size < 0,
            "page_token": token and not (token.isascii() and token.isdigit() and len(token) < 19),
            "states": not set(request.states) <= set(_STATES),
            "tenant": bool(admission.text_errors("", request.tenant)),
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
        tenants = ([] if caller.is_operator else [caller.tenant]) + ([request.tenant] if request.tenant else [])
        wanted = Filter(tenants, states, dict(request.labels), request.batch_id)
        found = await asyncio.to_thread(self._store.page, wanted, size + 1, int(token) if token else None)
        response, used_bytes = pb.ListJobsResponse(), 0
        for _, job in found[:size]:
            response.jobs.append(job.to_proto())
            if (used_bytes := used_bytes + response.jobs[-1].ByteSize()) > _MESSAGE_BYTES:
                break
        if len(found) > len(response.jobs):
            response.next_page_token = str(found[len(response.jobs) - 1][0])
        return response

    async def WatchJob(self, caller: Caller, request: Any) -> AsyncIterator[Any]:
        await self._job(caller.scope, request.job_id)
        async for _, event in self._watcher.follow({request.job_id: request.after_sequence}):
            yield pb.WatchJobResponse(event=event)
        await self._job(caller.scope, request.job_id)  # If it was deleted meanwhile, say so.

    async def WatchBatch(self, caller: Caller, request: Any) -> AsyncIterator[Any]:
        _require(admission.text_errors("batch_id", request.batch_id))
        job_ids = await asyncio.to_thread(self._store.batch_job_ids, caller.scope, request.batch_id)
        async for job_id, event in self._watcher.follow(
            {each: request.after_sequences.get(each, 0) for each in job_ids}
        ):
            yield pb.WatchBatchResponse(job_id=job_id, event=event)

    async def CancelJob(self, caller: Caller, request: Any) -> Any:
        job = await self._job(caller.scope, request.job_id)
        await asyncio.to_thread(self._store.lifecycle.cancel, job.id)
        if caller.is_operator:
            _log.info("job cancelled by the operator %s", caller.name, extra={"job_id": job.id, "tenant": job.tenant})
        return pb.CancelJobResponse(job=(await self._job(caller.scope, request.job_id)).to_proto())

    async def DeleteJob(self, caller: Caller, request: Any) -> Any:
        await self._job(caller.tenant, request.job_id)
        await asyncio.to_thread(self._store.delete, caller.tenant, request.job_id)
        return pb.DeleteJobResponse()

    async def GetResult(self, caller: Caller, request: Any) -> AsyncIterator[Any]:
        job = await self._job(caller.tenant, request.job_id)
        if job.status is None:
            raise NoResultError(
                f"the job is {job.state}, and has no result" + (f": {job.error}" if job.error else " yet")
            )
        for part in await asyncio.to_thread(blobs.read_chunks, self._store.database, job.tenant, job.id):
            yield pb.GetResultResponse(chunk=await asyncio.to_thread(zlib.decompress, part))

    async def GetJobLog(self, caller: Caller, request: Any) -> AsyncIterator[Any]:
        job = await self._job(caller.scope, request.job_id)
        for chunk in _chunks(await asyncio.to_thread(read_log, self._store.database, job.id)):
            yield pb.GetJobLogResponse(chunk=chunk)

    async def ListTenants(self, caller: Caller, request: Any) -> Any:
        found = await asyncio.to_thread(list_tenants, self._store.database, self._store.settings, caller.scope)
        return pb.ListTenantsResponse(tenants=[each.to_proto() for each in found])

    async def ListWorkers(self, caller: Caller, request: Any) -> Any:
        if not caller.may_see_workers:
            raise NotAllowedError("the workers are shown to an operator's token only")
        found = await asyncio.to_thread(list_workers, self._store.database, self._store.settings)
        return pb.ListWorkersResponse(workers=[each.to_proto() for each in found])


def _chunks(data: bytes) -> Iterator[bytes]:
    return (data[start : start + blobs.CHUNK_BYTES] for start in range(0, len(data), blobs.CHUNK_BYTES))


def _require(errors: list[Problem]) -> None:
    if errors:
        raise InputError(errors)
