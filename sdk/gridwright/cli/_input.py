"""From flags to a study, options and a client."""

import json
import os
from argparse import Namespace
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gridwright._checks import check_dataset
from gridwright._checks.findings import warning
from gridwright._files import load_dataset, load_result
from gridwright._study.assembly import Request
from gridwright.chronology import cut_chronology
from gridwright.errors import InputError
from gridwright.options import Integrality, Method, SolveOptions, Solver
from gridwright.problem import Problem
from gridwright.study import Study, read_study

if TYPE_CHECKING:
    from gridwright.client import Client

_FOLDER_FLAGS = ("config", "resources", "set", "files", "years", "reading", "encoding", "dialect")


def bad_input(message: str, code: str = "impossible_value") -> InputError:
    return InputError([Problem(code=code, message=message)])


def reading_arguments(args: Namespace) -> dict[str, Any]:
    """For `read_study`."""
    named = {"settings": dict(args.set), "files": dict(args.files), "reading": args.reading or "written"}
    named["dialect"] = args.dialect or "auto"
    return named | {name: getattr(args, name) for name in ("config", "resources", "years", "encoding")}


def request_of(args: Namespace) -> Request:
    """The flags for reading a folder, of which a command may have only some."""
    given = vars(args)
    return Request(
        root=Path(args.study),
        config=args.config,
        resources=Path(args.resources) if args.resources else None,
        settings=dict(given.get("set", ())),
        files=dict(given.get("files", ())),
        years=args.years,
        reading=given.get("reading") or "written",
        encoding=args.encoding,
        dialect=given.get("dialect") or "auto",
    )


def study_reader(args: Namespace) -> Callable[[Mapping[str, str]], Study]:
    """Reads the study with some tables replaced, as a scenario replaces them."""

    def read(files: Mapping[str, str]) -> Study:
        arguments = reading_arguments(args)
        if Path(args.study).is_file():
            study = _saved_study(args, bool(files))
        else:
            arguments["files"] |= files
            study = read_study(args.study, **arguments)
        if args.days:
            first, last = args.days
            dataset = cut_chronology(study.dataset, last - first + 1, first_day=first)
            study = replace(
                study, dataset=dataset, warnings=(*study.warnings, warning("cut_chronology", f"days {first} to {last}"))
            )
        if args.strict and study.warnings:
            raise InputError(study.warnings)
        return study

    return read


def _saved_study(args: Namespace, has_files: bool) -> Study:
    if Path(args.study).suffix.lower() in (".csv", ".xlsx"):
        raise bad_input(f"{args.study} is one table. Give its folder, and name a config with --config")
    if has_files or any(getattr(args, flag) for flag in _FOLDER_FLAGS):
        raise bad_input("a saved dataset is already resolved, so the options for reading a folder cannot apply to it")
    dataset = load_dataset(args.study)
    check = check_dataset(dataset)
    if check.errors:
        raise InputError(check.errors)
    return Study(dataset, check.warnings)


def model_options(args: Namespace) -> SolveOptions:
    integrality = Integrality.INTEGER if args.integer else Integrality.RELAXED if args.relax else Integrality.DATASET
    plan = load_result(args.fix_plan).plan if args.fix_plan else None
    if args.fix_plan and plan is None:
        raise bad_input(f"{args.fix_plan} holds no plan")
    return SolveOptions(disable_pooling=args.no_pooling, integrality=integrality, fixed_plan=plan)


def solve_options(args: Namespace) -> SolveOptions:
    return model_options(args).replace(
        solver=Solver(args.solver.replace("-", "_")),
        method=Method(args.method.replace("-", "_")),
        gap=args.gap,
        time_limit_seconds=args.time_limit,
        threads=args.threads,
        hourly_by_plant=args.hourly_by_plant,
        solver_options=dict(args.solver_option),
    )


def prepare_output(args: Namespace) -> None:
    """Find out before a long solve that its results could not be written."""
    if args.format == "epm" and not args.out:
        raise bad_input("--format epm needs --out DIR")
    try:
        if args.out:
            Path(args.out).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise bad_input(f"--out {args.out} cannot be a folder: {error.strerror}") from None
    if args.out and not os.access(args.out, os.W_OK):
        raise bad_input(f"--out {args.out} cannot be written to")


def _token(file: str) -> str:
    data = Path(file).read_bytes()
    return data.decode(json.detect_encoding(data)).strip()  # PowerShell writes UTF-16, or a byte-order mark.


def connect(args: Namespace) -> "Client":
    from gridwright.client import Client

    security = {name: getattr(args, name) for name in ("tls", "ca_cert", "client_cert", "client_key")}
    if not args.server:
        if args.token_file or any(value is not None for value in security.values()):
            raise bad_input("tokens and certificates need --server")
        return Client._of(args.local_server)
    try:
        token = _token(args.token_file) if args.token_file else os.environ.get("GRIDWRIGHT_TOKEN")
        return Client(args.server, token=token, **security)
    except (OSError, ValueError) as error:
        raise bad_input(str(error)) from None
