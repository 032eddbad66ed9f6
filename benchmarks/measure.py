"""Runs a `gridwright` command, and measures its wall time and the peak memory of its whole process tree."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

STUDIES = Path(__file__).resolve().parents[2] / "shared" / "studies"


@dataclass(frozen=True)
class Measured:
    seconds: float
    memory_gb: float
    summary: dict[str, Any] | None  # None if it was stopped.


def tree_bytes(process: psutil.Process) -> int:
    """The sum of resident sets, which counts shared libraries once for each process."""
    total = 0
    with suppress(psutil.Error):
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += each.memory_info().rss
    return total


def measure(*arguments: object, stop_after_seconds: float = float("inf")) -> Measured:
    return measure_command([sys.executable, "-m", "gridwright", *arguments, "--json"], stop_after_seconds)


def measure_command(command: list[object], stop_after_seconds: float) -> Measured:
    """The command ends its output with a JSON object."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as log:
        started, peak_bytes = time.monotonic(), 0
        process = psutil.Popen(list(map(str, command)), stdout=out, stderr=log)
        while process.poll() is None:
            if (seconds := time.monotonic() - started) > stop_after_seconds:
                process.terminate()
                process.wait()
                return Measured(seconds, peak_bytes / 1e9, None)
            peak_bytes = max(peak_bytes, tree_bytes(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
        seconds = time.monotonic() - started
        out.seek(0)
        log.seek(0)
        if process.returncode:
            raise subprocess.SubprocessError(f"{command} failed:\n{log.read()[-3000:]}")
        text = "\n" + out.read()
        return Measured(seconds, peak_bytes / 1e9, json.loads(text[text.rindex("\n{") :]))


def describe(name: str, run: Measured) -> str:
    assert run.summary is not None
    seconds = run.summary["seconds"]
    phases = ", ".join(f"{phase} {seconds[phase]:.1f}" for phase in ("build", "solve", "results", "audit"))
    return (
        f"{name}: {run.seconds:.1f} s ({phases}, other {run.seconds - sum(seconds.values()):.1f}), "
        f"{run.memory_gb:.2f} GB, "
        f"{run.summary['status']}, {run.summary['npv_usd'] / 1e6:,.4f} million USD, gap {run.summary['gap']:.1e}"
    )
