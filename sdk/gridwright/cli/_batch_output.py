"""What `gridwright batch` prints and writes."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from gridwright import batch
from gridwright._batch.runs import BASELINE
from gridwright._checks.ranking import rank_warnings
from gridwright._files import summary_of
from gridwright._output.comparison import WITHOUT, comparison_rows, spread_rows, value_table
from gridwright._output.differences import what_differs
from gridwright._output.epm_summary import write_summaries
from gridwright._output.totals import figures
from gridwright._output.writing import add_report, add_result
from gridwright._tables.folder import adding_to, folder_name
from gridwright._tables.tidy import write_csv
from gridwright.cli._arguments import BAD_INPUT, FAILED, INFEASIBLE, SUCCESS
from gridwright.cli._output import plain_warnings, print_json
from gridwright.cli._terminal import print_table, say, show, show_warnings, warning_text
from gridwright.errors import InfeasibleError, InputError
from gridwright.result import Result
from gridwright.study import Study

_MOST_DESCRIBED = 12
_FIGURES = ("npv_usd", "built_mw", "new_lines_mw", "unserved_mwh", "emissions_t")
_EXIT_CODES = {
    "bad_input": BAD_INPUT,
    "infeasible": INFEASIBLE,
    "failed": FAILED,
}  # The first that occurs is the batch's.


def _status(outcome: batch.RunOutcome) -> str:
    if outcome.result:
        return outcome.result.status
    return (
        "bad_input"
        if isinstance(outcome.error, InputError)
        else "infeasible"
        if isinstance(outcome.error, InfeasibleError)
        else "failed"
    )


def _results(outcomes: Mapping[str, batch.RunOutcome]) -> dict[str, Result]:
    return {name: outcome.result for name, outcome in outcomes.items() if outcome.result}


def _record(name: str, outcome: batch.RunOutcome) -> list[Any]:
    values = figures(outcome.result).values() if outcome.result else [None] * len(_FIGURES)
    return [name, str(_status(outcome)), *values, str(outcome.error or "")]


class BatchOutput:
    def __init__(self, args: Namespace, runs: Sequence[batch.Run], outcomes: dict[str, batch.RunOutcome]) -> None:
        self._args = args
        self._folder = Path(args.out)
        self._settings = {run.name: run.study.settings for run in runs if isinstance(run.study, Study)}
        self._read_with = runs[0].study.warnings
        self.outcomes = outcomes
        self._results = _results(outcomes)
        self._samples: dict[str, batch.RunOutcome] = {}

    def add_samples(
        self,
        uncertainties: Sequence[batch.Uncertainty],
        drawn: Sequence[Sequence[float]],
        outcomes: dict[str, batch.RunOutcome],
    ) -> None:
        self._samples = outcomes
        changes = ["_".join((each.feature, *each.zones, "change")) for each in uncertainties]
        records = ([*_record(*item), *values] for item, values in zip(outcomes.items(), drawn, strict=True))
        with adding_to(self._folder) as drafts:
            write_csv(drafts / "monte_carlo.csv", ("sample", "status", *_FIGURES, "error", *changes), records)

    @property
    def _projects(self) -> dict[str, Result]:
        """The run without each project, if there is a baseline to compare it with."""
        found = {
            name.removeprefix(WITHOUT): result for name, result in self._results.items() if name.startswith(WITHOUT)
        }
        return found if BASELINE in self._results else {}

    def deliver(self) -> int:
        everything = self.outcomes | self._samples
        failures = {name: str(outcome.error) for name, outcome in everything.items() if outcome.error}
        if reused := sum(outcome.reused for outcome in everything.values()):
            say(f"{reused} of {len(everything)} runs were already solved, and were skipped")
        self._warn()
        for name, cause in failures.items():
            say(f"error: {name} has no plan: {cause}")
        with plain_warnings():
            self._write(failures)
        say(f"results are in {self._folder}")
        if self._args.json:
            print_json(self._as_json())
        else:
            self._print()
        statuses = set(map(_status, everything.values()))
        return next((code for status, code in _EXIT_CODES.items() if status in statuses), SUCCESS)

    def _warn(self) -> None:
        """The baseline's input has had its warnings. Of the other runs, only what is new is named."""
        known = {problem.code for problem in self._read_with}
        if baseline := self._results.get(BASELINE):
            show_warnings((problem for problem in baseline.warnings if problem.code not in known), self._args.verbose)
            known |= {problem.code for problem in baseline.warnings}
        for name, result in self._results.items():
            grave, notes = rank_warnings(problem for problem in result.warnings if problem.code not in known)
            for problem in grave + notes * self._args.verbose:
                say(warning_text(problem.replace(message=f"in {name}: {problem.message}"), self._args.verbose))

    def _write(self, failures: dict[str, str]) -> None:
        is_epm = self._args.format == "epm"
        values = {name: batch.project_value(self._results[BASELINE], run) for name, run in self._projects.items()}
        with adding_to(self._folder) as drafts:
            records = (_record(*item) for item in self.outcomes.items())
            write_csv(drafts / "comparison.csv", ("run", "status", *_FIGURES, "error"), records)
            if values:
                rows = ((name, *key, usd) for name, value in values.items() for key, usd in value.items())
                write_csv(drafts / "project_values.csv", ("project", "country", "component", "value_usd"), rows)
            if is_epm:
                write_summaries(self._results, drafts)
        for name, result in self._results.items():
            add_result(result, self._folder / folder_name(name), is_epm, self._settings[name])
        if self._results:
            add_report(self._folder, self._results, _results(self._samples), failures)

    def _print(self) -> None:
        if 1 < len(self._results) <= _MOST_DESCRIBED and BASELINE in self._results:
            show(f"\nWhat differs from {BASELINE}", style="bold")
            for name, text in what_differs(self._results).items():
                show(f"{name}: {text}")
        for name, result in self._projects.items():
            title, rows = value_table(name, self._results[BASELINE], result)
            show(f"\n{title}", style="bold")
            print_table(rows)
        if solved := _results(self._samples):
            print(f"\nMonte Carlo: {len(solved)} of {len(self._samples)} samples have a plan")
            print_table(spread_rows(solved.values()))
        print()
        failed = {name: _status(outcome).replace("_", " ") for name, outcome in self.outcomes.items() if outcome.error}
        print_table(comparison_rows(self._results, failed), left=2)

    def _as_json(self) -> dict[str, Any]:
        def entry(name: str, outcome: batch.RunOutcome) -> dict[str, Any]:
            found = (
                summary_of(outcome.result) | figures(outcome.result)
                if outcome.result
                else {"npv_usd": None, "error": str(outcome.error)}
            )
            return found | {"name": name, "status": _status(outcome), "reused": outcome.reused}

        summary: dict[str, Any] = {"runs": [entry(*item) for item in self.outcomes.items()], "out": str(self._folder)}
        for name, result in self._projects.items():
            value_usd = batch.project_value(self._results[BASELINE], result)
            parts = [
                {"country": country, "component": component, "value_usd": usd}
                for (country, component), usd in value_usd.items()
            ]
            summary.setdefault("projects", []).append(
                {"name": name, "value_usd": sum(value_usd.values()), "parts": parts}
            )
        if self._samples:
            solved = _results(self._samples)
            summary["monte_carlo"] = {"samples": len(self._samples), "solved": len(solved)} | (
                batch.spread(solved.values()) if solved else {}
            )
        return summary
