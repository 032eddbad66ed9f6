"""What commands print and write."""

import json
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gridwright._files import summary_of
from gridwright._output.text_tables import TextRows
from gridwright.cli._arguments import BAD_INPUT, FAILED, INFEASIBLE
from gridwright.cli._progress import Progress as Progress
from gridwright.cli._summary import print_summary
from gridwright.cli._terminal import print_table as print_table
from gridwright.cli._terminal import say as say
from gridwright.cli._terminal import show_warnings
from gridwright.cli._terminal import warning_text as warning_text
from gridwright.errors import GridwrightError, InfeasibleError, InputError
from gridwright.problem import Problem
from gridwright.result import Result

_MOST_ERRORS_SHOWN = 200


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


def problems_as_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [problem.model_dump(mode="json") for problem in problems]


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Says what the SDK's writers warn of, without Python's line of source."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for text in dict.fromkeys(str(each.message) for each in caught):
        say(f"warning: {text}")


def deliver(
    result: Result,
    args: Namespace,
    settings: Mapping[str, float] | None = None,
    more: Mapping[str, Any] | None = None,
    proof: tuple[str, TextRows] | None = None,
) -> None:
    """Print a result, and write it where the flags say.

    `more` is added to what `--json` prints, and `proof`, a fixed plan's sentence and table, to the report.
    """
    if args.out:
        from gridwright._output.writing import replace_result

        with plain_warnings():
            replace_result(result, Path(args.out), args.format == "epm", settings, proof)
        say(f"results are in {Path(args.out)}")
    if args.json:
        print_json({**summary_of(result), **(more or {})})
    else:
        print_summary(result)


def report_failure(error: Exception, as_json: bool, verbose: bool = False) -> int:
    """Return the exit code. Only a fault of Gridwright's own gets a traceback."""
    if isinstance(error, InputError):
        show_warnings(error.warnings, verbose)
        for problem in error.problems[:_MOST_ERRORS_SHOWN]:
            say(f"error [{problem.code}]: {problem}")
        if len(error.problems) > _MOST_ERRORS_SHOWN:
            say(f"and {len(error.problems) - _MOST_ERRORS_SHOWN} more errors, which --json lists")
        details = {
            "errors": problems_as_json(error.problems),
            "warnings": problems_as_json(error.warnings),
            "fingerprint": None,
        }
        code, summary = BAD_INPUT, {"status": "bad_input", **details}
    elif isinstance(error, InfeasibleError):
        say("No plan can meet every rule. These would have to give way:")
        for conflict in error.conflicts:
            say(f"  {conflict.message}")
        code, summary = INFEASIBLE, summary_of(error.result)
    elif isinstance(error, GridwrightError | OSError) and not isinstance(error, BrokenPipeError):
        say(f"error: {error}")
        code, summary = FAILED, {"status": "no_plan", "npv_usd": None, "error": str(error)}
    else:
        raise error
    if as_json:
        print_json(summary)
    return code
