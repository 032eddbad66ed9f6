"""`gridwright batch`: works out the runs, and solves them."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from gridwright import batch
from gridwright._batch.compare import WITHOUT
from gridwright._batch.runs import BASELINE
from gridwright._checks import check_dataset
from gridwright._study.sheets import locate
from gridwright.cli._batch_output import BatchOutput
from gridwright.cli._input import bad_input, connect, prepare_output, solve_options, study_reader
from gridwright.cli._output import say, warning_text
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.events import Event
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.study import Study

T = TypeVar("T")


def run(args: Namespace) -> int:
    _check_flags(args)
    options = solve_options(args)
    baseline, runs, uncertainties = _plan_runs(args, options)
    args.out = args.out or f"{Path(args.study).resolve().stem}-batch"
    prepare_output(args)
    for problem in baseline.warnings:
        say(warning_text(problem))
    with connect(args) as client:
        say(f"{len(runs) + (args.monte_carlo or 0)} runs")
        output = BatchOutput(args, runs, batch.solve_runs(client, runs, folder=Path(args.out), on_event=_show))
        if args.monte_carlo and (planned := output.outcomes[BASELINE].result):
            fixed = options.replace(fixed_plan=planned.plan, omit_hourly=True, hourly_by_plant=False)
            drawn = list(batch.sample(baseline.dataset, uncertainties, args.monte_carlo, args.seed or 0))
            samples = [batch.Run(f"sample_{n}", Study(dataset), fixed) for n, (_, dataset) in enumerate(drawn, 1)]
            outcomes = batch.solve_runs(client, samples, folder=Path(args.out) / "monte-carlo.samples", on_event=_show)
            output.add_samples(uncertainties, [changes for changes, _ in drawn], outcomes)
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
    read, problems = study_reader(args), list[Problem]()

    def attempt(action: Callable[..., T], *arguments: object) -> T | None:
        try:
            return action(*arguments)
        except InputError as error:
            problems.extend(error.problems)
            return None

    scenarios: dict[str, dict[str, str]] = {BASELINE: {}}
    if args.scenarios is not None or args.select:
        scenarios = batch.read_scenarios(_find(args, args.scenarios or "scenarios.csv"), args.select)
    baseline = read(scenarios.pop(BASELINE))
    problems += check_dataset(baseline.dataset, options).errors
    variants: dict[str, Dataset | None] = {}
    if args.sensitivity is not None:
        variants |= (
            attempt(batch.sensitivities, baseline.dataset, _find(args, args.sensitivity or "sensitivity.csv")) or {}
        )
    variants |= {WITHOUT + name: attempt(batch.without_plant, baseline.dataset, name) for name in args.without_plant}
    variants |= {WITHOUT + ends: attempt(batch.without_line, baseline.dataset, ends) for ends in args.without_line}
    uncertainties = (
        attempt(batch.read_uncertainties, _find(args, args.uncertainties), baseline.dataset)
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


def _find(args: Namespace, file: str) -> Path:
    """In the study's folder, or failing that from here."""
    return locate(Path(args.study), file) or (Path(file) if Path(file).exists() else Path(args.study) / file)


def _show(name: str, event: Event) -> None:
    if event.building or event.finished or (event.queued and event.attempt):
        say(f"{name}: {'started' if event.building else event}")
