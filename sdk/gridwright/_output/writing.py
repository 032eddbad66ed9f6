"""Writes the files of one result."""

import importlib.util
import json
import warnings
from collections.abc import Mapping
from pathlib import Path

from gridwright._files import summary_of
from gridwright._output.epm_format import EpmTables
from gridwright._output.epm_summary import write_summaries
from gridwright._output.folder import RESULT_FILE, adding_to
from gridwright._output.report.page import render_report
from gridwright.result import Result

NO_PLOTLY = "the report needs Plotly: pip install plotly"


def has_plotly() -> bool:
    return importlib.util.find_spec("plotly") is not None


def add_result(result: Result, folder: Path, epm: bool, settings: Mapping[str, float] | None) -> None:
    with adding_to(folder) as drafts:
        (drafts / RESULT_FILE).write_bytes(result.to_bytes())
    with adding_to(folder) as drafts:
        (drafts / "summary.json").write_text(json.dumps(summary_of(result), indent=2), encoding="utf-8")
        result.write_csv(drafts)
        if epm and result.npv_usd is not None:
            EpmTables(result).write(drafts, settings)
            write_summaries({"baseline": result}, drafts)
    if result.npv_usd is not None:
        add_report(folder, {"baseline": result}, {}, {})


def add_report(
    folder: Path, results: Mapping[str, Result], samples: Mapping[str, Result], failures: Mapping[str, str]
) -> None:
    if not has_plotly():
        warnings.warn(f"no report is written, as {NO_PLOTLY}", stacklevel=4)
        return
    with adding_to(folder) as drafts:
        (drafts / "report.html").write_bytes(render_report(results, samples, failures).encode())
