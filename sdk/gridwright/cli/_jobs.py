"""`gridwright jobs`."""

import time
from argparse import Namespace
from collections.abc import Sequence
from datetime import datetime
from itertools import islice

from gridwright._model import Model
from gridwright._output.amounts import total_cost
from gridwright.cli._arguments import FAILED, INFEASIBLE, SUCCESS
from gridwright.cli._input import bad_input, connect, prepare_output
from gridwright.cli._out_folder import fresh_output
from gridwright.cli._output import deliver, print_json
from gridwright.cli._progress import Progress
from gridwright.cli._terminal import print_table
from gridwright.client import Client, Job
from gridwright.errors import NotFoundError
from gridwright.jobs import JobInfo, JobState
from gridwright.result import Status


def run(args: Namespace) -> int:
    with connect(args) as client:
        if listing := {"list": _list, "tenants": _tenants, "workers": _workers}.get(args.action):
            listing(client, args)
            return SUCCESS
        actions = {"watch": _watch, "log": _log, "cancel": _cancel, "result": _result, "delete": _delete}
        try:
            return actions[args.action](client.job(args.job_id), args)
        except NotFoundError as error:
            raise bad_input(str(error), "unknown_name") from None


def _show(items: Sequence[Model], args: Namespace, columns: dict[str, list[str]], left: int) -> None:
    if args.json:
        print_json([item.model_dump(mode="json") for item in items])
    else:
        print_table([tuple(columns), *zip(*columns.values(), strict=True)], left=left)


def _list(client: Client, args: Namespace) -> None:
    found = client.list_jobs(
        states=map(JobState, args.state), labels=dict(args.label), batch_id=args.batch, tenant=args.tenant
    )
    jobs = list(islice(found, args.limit))
    columns = {"Job": [job.id for job in jobs]}
    if len({job.tenant for job in jobs}) > 1:
        columns["Tenant"] = [job.tenant for job in jobs]
    columns |= {
        "Name": [job.name for job in jobs],
        "Submitted": [f"{datetime.fromtimestamp(job.created_unix_seconds):%Y-%m-%d %H:%M}" for job in jobs],
        "State": [job.state for job in jobs],
        "Outcome": [job.status or job.error[:50] for job in jobs],
    }
    if any(job.webhook for job in jobs):
        columns["Webhook"] = list(map(_webhook_text, jobs))
    columns["Cost"] = ["" if job.npv_usd is None else total_cost(job.npv_usd) for job in jobs]
    _show(jobs, args, columns, left=len(columns) - 1)


def _webhook_text(job: JobInfo) -> str:
    return ": ".join(filter(None, (job.webhook.state, job.webhook.error[:50]))) if job.webhook else ""


def _tenants(client: Client, args: Namespace) -> None:
    tenants = client.tenants()
    columns = {
        "Tenant": [each.name for each in tenants],
        "Queued": [f"{each.queued_jobs:,}" for each in tenants],
        "Running": [f"{each.running_jobs:,}" for each in tenants],
        "At most": [str(each.max_running_jobs or "") for each in tenants],
        "Solver seconds": [f"{each.solver_seconds:,.1f}" for each in tenants],
    }
    _show(tenants, args, columns, left=1)


def _workers(client: Client, args: Namespace) -> None:
    workers = client.workers()
    columns = {
        "Host": [each.host for each in workers],
        "Process": [str(each.process_id) for each in workers],
        "Job": [each.job_id or "idle" for each in workers],
        "Solver MB": [f"{each.solver_memory_bytes / 1e6:,.0f}" for each in workers],
        "Seen": [f"{max(time.time() - each.seen_unix_seconds, 0):.0f} s ago" for each in workers],
    }
    _show(workers, args, columns, left=3)


def _log(job: Job, args: Namespace) -> int:
    if args.json:
        print_json({"id": job.id, "log": job.log()})
    else:
        print(job.log(), end="")
    return SUCCESS


def _watch(job: Job, args: Namespace) -> int:
    for event in job.events():
        print(event.model_dump_json(exclude_none=True) if args.json else event, flush=True)
    info = job.info()
    return SUCCESS if info.npv_usd is not None else INFEASIBLE if info.status is Status.INFEASIBLE else FAILED


def _cancel(job: Job, args: Namespace) -> int:
    info = job.cancel()
    print(
        info.model_dump_json()
        if args.json
        else f"job {job.id} is {'stopping' if info.state is JobState.RUNNING else info.state}"
    )
    return SUCCESS


def _result(job: Job, args: Namespace) -> int:
    with fresh_output(args):
        prepare_output(args)
        with Progress(verbose=args.verbose) as progress:
            result = job.result(on_event=progress)
        deliver(result, args)
    return SUCCESS


def _delete(job: Job, args: Namespace) -> int:
    job.delete()
    print(f'{{"deleted": "{job.id}"}}' if args.json else f"job {job.id} is deleted")
    return SUCCESS
