"""Writes the files of one result."""

import importlib.util
import json
import warnings
from collections.abc import Mapping
from pathlib import Path

from gridwright._files import summary_of
from gridwright._output.epm_format import EpmTables
from gridwright._output.epm_summary import write_summaries
from gridwright._output.report.page import Proof, render_report
from gridwright._tables.folder import RESULT_FILE, adding_to, clear, folder_name
from gridwright.result import Result

NO_PLOTLY = "the report needs Plotly: pip install plotly"


def has_plotly() -> bool:
    return importlib.util.find_spec("plotly") is not None


def replace_result(
    result: Result, folder: Path, epm: bool, settings: Mapping[str, float] | None, proof: Proof | None = None
) -> None:
    """The earlier `result.pb` stays until the new one is whole, as it may be the plan that was fixed."""
    clear(folder, keep=[RESULT_FILE])
    add_result(result, folder, epm, settings, proof)


def add_result(
    result: Result, folder: Path, epm: bool, settings: Mapping[str, float] | None, proof: Proof | None = None
) -> None:
    with adding_to(folder) as drafts:
        (drafts / RESULT_FILE).write_bytes(result.to_bytes())
    with adding_to(folder) as drafts:
        (drafts / "summary.json").write_text(json.dumps(summary_of(result), indent=2), encoding="utf-8")
        result.write_csv(drafts)
        for future in result.futures:
            future.result.write_csv(drafts / "futures" / folder_name(future.name))
            (drafts / "futures" / folder_name(future.name) / RESULT_FILE).write_bytes(future.result.to_bytes())
        if epm and result.npv_usd is not None:
            EpmTables(result).write(drafts, settings)
            write_summaries({"baseline": result}, drafts)
    if result.npv_usd is not None:
        add_report(folder, {"baseline": result}, {}, {}, proof)


def add_report(
    folder: Path,
    results: Mapping[str, Result],
    samples: Mapping[str, Result],
    failures: Mapping[str, str],
    proof: Proof | None = None,
) -> None:
    if not has_plotly():
        warnings.warn(f"no report is written, as {NO_PLOTLY}", stacklevel=4)
        return
    with adding_to(folder) as drafts:
        (drafts / "report.html").write_bytes(render_report(results, samples, failures, proof).encode())
