"""Writes results for people: tables, EPM's files, and the HTML report."""

import importlib.util
import json
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from gridwright._files import RESULT_FILE, summary_of, write_whole
from gridwright._output.epm_format import EpmTables
from gridwright._output.epm_summary import write_summaries
from gridwright._output.report.page import render_report
from gridwright.errors import GridwrightError
from gridwright.result import Result

__all__ = ["write_report", "write_result"]

_NO_PLOTLY = "the report needs Plotly: pip install plotly"


def write_result(
    result: Result, folder: str | PathLike[str], *, epm: bool = False, settings: Mapping[str, float] | None = None
) -> None:
    """Write `result.pb`, `summary.json`, a CSV file for each table, and `report.html`.

    With `epm`, also write EPM's files, among them `pSettings.csv` if the study's `settings` are given.
    """
    folder = Path(folder)
    write_whole(folder / RESULT_FILE, result.to_bytes())
    write_whole(folder / "summary.json", json.dumps(summary_of(result), indent=2).encode())
    result.write_csv(folder)
    if epm:
        EpmTables(result).write(folder, settings)
        write_summaries({"baseline": result}, folder)
    if _can_report():
        write_report(result, folder / "report.html")


def _can_report() -> bool:
    if importlib.util.find_spec("plotly") is None:
        warnings.warn(f"no report is written, as {_NO_PLOTLY}", stacklevel=3)
        return False
    return True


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
    if importlib.util.find_spec("plotly") is None:
        raise GridwrightError(_NO_PLOTLY)
    named = {"baseline": results} if isinstance(results, Result) else results
    if not named or any(result.npv_usd is None for result in named.values()):
        raise GridwrightError("a report needs results that hold a plan")
    write_whole(Path(path), render_report(named, samples or {}, failures or {}).encode())
