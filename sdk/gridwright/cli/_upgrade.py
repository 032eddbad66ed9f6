"""`gridwright upgrade`."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from gridwright._batch.scenarios import read_scenarios
from gridwright._study.upgrade.copy import upgrade_folder
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import request_of
from gridwright.cli._output import print_json, problems_as_json
from gridwright.cli._terminal import show, show_warnings
from gridwright.errors import InputError

# What the copy cannot carry over, or carries over in a way that deserves a look.
_OF_THE_UPGRADE = ("meaning_lost", "older_annuity", "older_investment_left_out", "older_river_credit")


def run(args: Namespace) -> int:
    scenario_files = {}
    for path in sorted(Path(args.study).glob("*scenarios*.csv")):
        with suppress(InputError):  # Then it is no scenario file, and is copied as it is.
            scenario_files[path.name] = read_scenarios(path)
    changes, warnings = upgrade_folder(request_of(args), Path(args.out), scenario_files)
    warnings = tuple(problem for problem in warnings if problem.code in _OF_THE_UPGRADE)
    if args.json:
        print_json({"errors": [], "warnings": problems_as_json(warnings), "changes": changes})
        return SUCCESS
    show("\n".join([changes[0], *(f"- {change}" for change in changes[1:])]))
    show_warnings(warnings, verbose=True)
    show(f"Wrote {args.out}, which reads as the same dataset as {args.study}.")
    return SUCCESS
