"""`gridwright batch`: works out the runs, and solves them."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from gridwright import batch
from gridwright._batch.runs import BASELINE
from gridwright._batch.sheets import find_table
from gridwright._checks import check_dataset
from gridwright._checks.findings import warning
from gridwright._output.comparison import WITHOUT
from gridwright._transport.processes import available_cores
from gridwright.cli._batch_output import BatchOutput
from gridwright.cli._futures import futures_reader
from gridwright.cli._input import bad_input, connect, prepare_output, solve_options
from gridwright.cli._out_folder import SAMPLES_FOLDER, drop_other_runs, fresh_output
from gridwright.cli._progress import BatchProgress
from gridwright.cli._terminal import say, show_warnings
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.study import Study

T = TypeVar("T")

_SCENARIO_FILES = ("scenarios.csv", "input_scenarios.csv")


def run(args: Namespace) -> int:
    _check_flags(args)
    args.out = args.out or f"{Path(args.study).resolve().stem}-batch"
    with fresh_output(args):
        return _run(args)


def _run(args: Namespace) -> int:
    options = solve_options(args).replace(value_hedge=args.value_hedge)
    baseline, runs, uncertainties = _plan_runs(args, options)
    prepare_output(args)
    drop_other_runs(args, [run.name for run in runs], args.monte_carlo or 0)
    show_warnings(baseline.warnings, args.verbose)
    workers = {} if args.server else {"workers": args.workers or min(available_cores(), 4)}
    with connect(args) as client:

        def solve(runs: list[batch.Run], folder: Path) -> dict[str, batch.RunOutcome]:
            with BatchProgress(len(runs)) as progress:
                return batch.solve_runs(client, runs, folder=folder, on_event=progress, **workers)

        say(f"{len(runs) + (args.monte_carlo or 0)} runs")
        output = BatchOutput(args, runs, solve(runs, Path(args.out)))
        if args.monte_carlo and (planned := output.outcomes[BASELINE].result):
            fixed = options.replace(fixed_plan=planned.plan, omit_hourly=True, hourly_by_plant=False, value_hedge=False)
            drawn = list(batch.sample(baseline.dataset, uncertainties, args.monte_carlo, args.seed or 0))
            samples = [batch.Run(f"sample_{n}", Study(dataset), fixed) for n, (_, dataset) in enumerate(drawn, 1)]
            outcomes = solve(samples, Path(args.out) / SAMPLES_FOLDER)
            output.add_samples(uncertainties, [changes for changes, _ in drawn], outcomes)
        elif args.monte_carlo:  # Any samples there are of an earlier baseline's plan.
            drop_other_runs(args, [run.name for run in runs], 0)
    return output.deliver()


def _check_flags(args: Namespace) -> None:
    wanted = (
        args.scenarios is not None
        or args.sensitivity is not None
        or args.without_plant
        or args.without_line
        or args.monte_carlo
    )
    for is_fault, message in (
        (
            not (wanted or args.select),
            "give --scenarios, --sensitivity, --without-plant, --without-line or --monte-carlo",
        ),
        (bool(args.monte_carlo) != bool(args.uncertainties), "--monte-carlo and --uncertainties go together"),
        (args.seed is not None and not args.monte_carlo, "--seed needs --monte-carlo"),
        (args.workers and args.server, "--workers is for a private server, and cannot go with --server"),
    ):
        if is_fault:
            raise bad_input(message)


def _plan_runs(args: Namespace, options: SolveOptions) -> tuple[Study, list[batch.Run], list[batch.Uncertainty]]:
    """A scenario that cannot be read fails alone. Any other fault stops the batch before it starts."""
    read, problems = futures_reader(args), list[Problem]()

    def attempt(action: Callable[..., T], *arguments: object) -> T | None:
        try:
            return action(*arguments)
        except InputError as error:
            problems.extend(error.problems)
            return None

    scenarios: dict[str, dict[str, str]] = {BASELINE: {}}
    if args.scenarios is not None or args.select:
        scenarios = batch.read_scenarios(_scenario_file(args), args.select)
    baseline = _baseline(read, scenarios.pop(BASELINE))
    problems += check_dataset(baseline.dataset, options).errors
    variants: dict[str, Dataset | None] = {}
    if args.sensitivity is not None:
        variants |= (
            attempt(
                batch.sensitivities, baseline.dataset, find_table(args.study, args.sensitivity or "sensitivity.csv")
            )
            or {}
        )
    variants |= {WITHOUT + name: attempt(batch.without_plant, baseline.dataset, name) for name in args.without_plant}
    variants |= {WITHOUT + ends: attempt(batch.without_line, baseline.dataset, ends) for ends in args.without_line}
    uncertainties = (
        attempt(batch.read_uncertainties, find_table(args.study, args.uncertainties), baseline.dataset)
        if args.uncertainties
        else None
    )
    if problems:
        raise InputError(problems)
    runs = [batch.Run(BASELINE, baseline, options)]
    for name, files in scenarios.items():
        try:
            runs.append(batch.Run(name, read(files) if files else baseline, options))
        except InputError as error:
            runs.append(batch.Run(name, error))
    runs += [
        batch.Run(name, replace(baseline, dataset=dataset, settings={}), options)
        for name, dataset in variants.items()
        if dataset
    ]
    return baseline, runs, uncertainties or []


def _baseline(read: Callable[[dict[str, str]], Study], files: dict[str, str]) -> Study:
    """Southern Africa's EPM takes its baseline from the config, whatever a column of that name says."""
    study = read(files)
    if not files or study.dialect != "sapp" or (as_configured := read({})).dataset == study.dataset:
        return study
    return replace(as_configured, warnings=(*as_configured.warnings, warning("baseline_column", "its files")))


def _scenario_file(args: Namespace) -> Path:
    usual = [find_table(args.study, name) for name in ([args.scenarios] if args.scenarios else _SCENARIO_FILES)]
    in_study = [path for path in usual if path.exists() and path.is_relative_to(args.study)]
    return next(iter(in_study or filter(Path.exists, usual)), usual[0])
