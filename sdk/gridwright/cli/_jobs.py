"""`gridwright jobs`."""

from argparse import Namespace
from datetime import datetime
from itertools import islice

from gridwright.cli._arguments import FAILED, INFEASIBLE, SUCCESS
from gridwright.cli._input import bad_input, connect, prepare_output
from gridwright.cli._output import Progress, deliver, print_json, print_table
from gridwright.client import Client, Job
from gridwright.errors import NotFoundError
from gridwright.jobs import JobState
from gridwright.result import Status


def run(args: Namespace) -> int:
    with connect(args) as client:
        if args.action == "list":
            return _list(client, args)
        try:
            return {"watch": _watch, "cancel": _cancel, "result": _result, "delete": _delete}[args.action](
                client.job(args.job_id), args
            )
        except NotFoundError as error:
            raise bad_input(str(error), "unknown_name") from None


def _list(client: Client, args: Namespace) -> int:
    jobs = list(
        islice(
            client.list_jobs(states=map(JobState, args.state), labels=dict(args.label), batch_id=args.batch), args.limit
        )
    )
    if args.json:
        print_json([job.model_dump(mode="json") for job in jobs])
        return SUCCESS
    rows = [
        (
            job.id,
            job.name,
            f"{datetime.fromtimestamp(job.created_unix_seconds):%Y-%m-%d %H:%M}",
            job.state,
            job.status or job.error[:50],
            "" if job.npv_usd is None else f"{job.npv_usd / 1e6:,.3f}",
        )
        for job in jobs
    ]
    print_table([("Job", "Name", "Submitted", "State", "Outcome", "million USD"), *rows], left=5)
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
    prepare_output(args)
    deliver(job.result(on_event=Progress()), args)
    return SUCCESS


def _delete(job: Job, args: Namespace) -> int:
    job.delete()
    print(f'{{"deleted": "{job.id}"}}' if args.json else f"job {job.id} is deleted")
    return SUCCESS
