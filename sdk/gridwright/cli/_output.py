"""What commands print and write."""

import json
import shutil
import sys
import textwrap
import time
from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from gridwright._files import summary_of
from gridwright._output.labels import COST_LABELS, STATUS_LABELS, SYSTEM_COSTS
from gridwright._output.sums import sum_by
from gridwright.cli._arguments import BAD_INPUT, FAILED, INFEASIBLE
from gridwright.errors import GridwrightError, InfeasibleError, InputError
from gridwright.events import Event
from gridwright.problem import Problem
from gridwright.result import Result

_MOST_ERRORS_SHOWN = 200


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


def problems_as_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [problem.model_dump(mode="json") for problem in problems]


def warning_text(problem: Problem, verbose: bool = False) -> str:
    text = f"warning [{problem.code}]: {problem.message}"
    if sys.stderr.isatty():
        text = textwrap.fill(
            text, shutil.get_terminal_size().columns - 1, subsequent_indent="    ", break_on_hyphens=False
        )
    return text + ("".join(f"\n    - {subject}" for subject in problem.subjects) if verbose else "")


def print_table(rows: Sequence[Sequence[str]], left: int = 1) -> None:
    """The first `left` columns are aligned left, and the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


class Progress:
    """Shows events. On a terminal the solver's own line is overwritten; in a log it comes every few seconds."""

    def __init__(self, shown: Iterable[Problem] = ()) -> None:
        self._shown = {(problem.code, subject) for problem in shown for subject in problem.subjects}
        self._is_terminal = sys.stderr.isatty()
        self._last = float("-inf")
        self._width = 0

    def __call__(self, event: Event) -> None:
        if event.iteration and self._is_terminal:
            line = str(event)[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
            return
        if event.iteration and time.monotonic() < self._last + 2:
            return
        if event.warning and {(event.warning.code, subject) for subject in event.warning.subjects} <= self._shown:
            return
        self._last = time.monotonic() if event.iteration else self._last
        say(("\n" if self._width else "") + (warning_text(event.warning) if event.warning else str(event)))
        self._width = 0


def deliver(result: Result, args: Namespace, settings: Mapping[str, float] | None = None) -> None:
    """Print a result, and write it where the flags say."""
    if args.out:
        from gridwright.output import write_result

        write_result(result, args.out, epm=args.format == "epm", settings=settings)
        say(f"results are in {Path(args.out)}")
    if args.json:
        print_json(summary_of(result))
    else:
        _print_summary(result)


def _print_summary(result: Result) -> None:
    assert result.npv_usd is not None and result.audit is not None
    gap = "no proven bound" if result.gap is None else f"gap {result.gap:.1e}"
    print(f"\n{STATUS_LABELS[result.status]}: {result.npv_usd / 1e6:,.3f} million USD ({gap})\n")
    costs = [
        (COST_LABELS[name], f"{usd / 1e6:,.1f}") for name in SYSTEM_COSTS if abs(usd := result.costs_usd[name]) >= 0.5
    ]
    print_table([("Net present cost", "million USD"), *costs])
    years = [row.year for row in result.years]

    def by_year(rows: Iterable[Any], field: str, unit: float) -> list[str]:
        totals = sum_by(rows, lambda row: row.year, field)
        return [f"{totals[year] / unit:,.0f}" for year in years]

    columns = {
        "Demand GWh": by_year(result.zones, "demand_mwh", 1e3),
        "Unserved GWh": by_year(result.zones, "unserved_mwh", 1e3),
        "Capacity MW": by_year(result.plants, "capacity_mw", 1),
        "Built MW": by_year(result.plants, "built_mw", 1),
        "New lines MW": by_year(result.lines, "built_mw", 1),
        "CO2 kt": by_year(result.zones, "emissions_t", 1e3),
    }
    print()
    print_table([("Year", *columns), *zip(map(str, years), *columns.values(), strict=True)])
    print(f"\nAudit passed: the largest violation is {result.audit.max_violation:.1e}.", end=" ")
    print(f"Solved in {sum(result.seconds.values()):.1f} s.")


def report_failure(error: Exception, as_json: bool) -> int:
    """Return the exit code. Only a fault of Gridwright's own gets a traceback."""
    if isinstance(error, InputError):
        for problem in error.warnings:
            say(warning_text(problem))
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
