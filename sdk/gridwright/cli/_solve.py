"""`gridwright solve`."""

from argparse import Namespace

from gridwright._checks.findings import merged
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import connect, prepare_output, solve_options, study_reader
from gridwright.cli._output import Progress, deliver, say, warning_text
from gridwright.errors import InfeasibleError


def run(args: Namespace) -> int:
    options, study = solve_options(args), study_reader(args)({})
    prepare_output(args)
    for problem in study.warnings:
        say(warning_text(problem))
    with connect(args) as client:
        job = client.submit(study.dataset, options)
        if args.server:
            say(f"job {job.id}")
        try:
            result = job.result(on_event=Progress(study.warnings))
        except InfeasibleError as error:
            raise InfeasibleError(
                error.result.replace(warnings=merged(study.warnings, error.result.warnings))
            ) from None
        except KeyboardInterrupt:
            job._abandon()
            raise
    deliver(result.model_copy(update={"warnings": merged(study.warnings, result.warnings)}), args, study.settings)
    return SUCCESS
