"""Writes results for people: tables, EPM's files, and the HTML report."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from gridwright._files import write_whole
from gridwright._output.report.page import render_report
from gridwright._output.writing import NO_PLOTLY, has_plotly, replace_result
from gridwright.errors import GridwrightError
from gridwright.result import Result

__all__ = ["write_report", "write_result"]


def write_result(
    result: Result, folder: str | PathLike[str], *, epm: bool = False, settings: Mapping[str, float] | None = None
) -> None:
    """Write `result.pb`, `summary.json`, a CSV file for each table, and `report.html`.

    With `epm`, also write EPM's files, among them `pSettings.csv` if the study's `settings` are given.
    An earlier result's files there are deleted. No other file is touched: a table whose name is taken gets one such as
    `rules.result.csv`, with a warning.
    """
    replace_result(result, Path(folder), epm, settings)


def write_report(
    results: Result | Mapping[str, Result],
    path: str | PathLike[str],
    *,
    samples: Mapping[str, Result] | None = None,
    failures: Mapping[str, str] | None = None,
) -> None:
    """Write one HTML file that works offline.

    Of several `results` by name, the first is shown in full and the others are compared with it. `samples` are Monte
    Carlo runs of its plan, and `failures` gives the reason for each run that has no result.
    """
    if not has_plotly():
        raise GridwrightError(NO_PLOTLY)
    named = {"baseline": results} if isinstance(results, Result) else results
    if not named or any(result.npv_usd is None for result in named.values()):
        raise GridwrightError("a report needs results that hold a plan")
    write_whole(Path(path), render_report(named, samples or {}, failures or {}).encode())
