"""`gridwright solve`."""

from argparse import Namespace
from typing import TYPE_CHECKING

from gridwright._checks.findings import merged
from gridwright._files import load_result
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._futures import futures_reader
from gridwright.cli._input import connect, prepare_output, solve_options
from gridwright.cli._out_folder import fresh_output
from gridwright.cli._output import deliver
from gridwright.cli._progress import Progress
from gridwright.cli._terminal import say, show_warnings
from gridwright.errors import InfeasibleError
from gridwright.options import SolveOptions
from gridwright.result import Result
from gridwright.study import Study

if TYPE_CHECKING:
    from gridwright.client import Client


def run(args: Namespace) -> int:
    with fresh_output(args):
        options, study = solve_options(args).replace(value_hedge=args.value_hedge), futures_reader(args)({})
        planned = load_result(args.fix_plan) if args.fix_plan else None
        prepare_output(args)
        show_warnings(study.warnings, args.verbose)
        with connect(args) as client:
            result = solve_showing_progress(client, study, options, args)
        if planned is None:
            deliver(result, args, study.settings)
        else:
            from gridwright.cli._proof import deliver_with_proof

            deliver_with_proof(planned, result, args, study.settings)
    return SUCCESS


def solve_showing_progress(client: "Client", study: Study, options: SolveOptions, args: Namespace) -> Result:
    """The result has the study's warnings too. Ctrl-C cancels the job."""
    job = client.submit(study.dataset, options)
    if args.server:
        say(f"job {job.id}")
    try:
        with Progress(study.warnings, args.verbose) as progress:
            result = job.result(on_event=progress)
    except InfeasibleError as error:
        raise InfeasibleError(error.result.replace(warnings=merged(study.warnings, error.result.warnings))) from None
    except KeyboardInterrupt:
        job._abandon()
        raise
    return result.model_copy(update={"warnings": merged(study.warnings, result.warnings)})
