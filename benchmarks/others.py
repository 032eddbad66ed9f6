"""What Gridwright is timed against: its last release, and PyPSA. Each is installed on first use, apart."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import Measured, measure_command

RELEASE = "a5507da"
ROOT = Path(__file__).resolve().parents[1]


def _python(name: str, *requirements: object) -> Path:
    folder = ROOT / ".peers" / name
    python = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not (folder / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
        install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", python]
        subprocess.run([*install, *map(str, requirements)], check=True)
        (folder / "installed").touch()
    return python


def release(*arguments: object, stop_after_seconds: float = float("inf")) -> Measured:
    python = _python(RELEASE, f"git+{ROOT.as_uri()}@{RELEASE}", "--constraint", ROOT / "requirements.lock")
    return measure_command([python, "-m", "gridwright", *arguments, "--json"], stop_after_seconds)


def pypsa(dataset: Path, stop_after_seconds: float = float("inf"), **highs_options: object) -> Measured:
    python = _python("pypsa", "pypsa>=1.4,<1.5", "highspy[extras]>=1.16,<1.17")
    command = [python, Path(__file__).with_name("peer_model.py"), dataset, json.dumps(highs_options)]
    return measure_command(command, stop_after_seconds)


def compared(name: str, theirs: Measured, ours: Measured, tolerance: float) -> str:
    """This fails if both finished, and their costs differ by more than the tolerance."""
    assert ours.summary is not None
    more, ratio = "" if theirs.summary else "more than ", theirs.seconds / ours.seconds
    text = f"  {name}: {more}{theirs.seconds:.1f} s, {theirs.memory_gb:.2f} GB: {more}{ratio:.1f}x"
    if theirs.summary is None:
        return text
    difference = theirs.summary["npv_usd"] / ours.summary["npv_usd"] - 1
    if abs(difference) > tolerance:
        raise SystemExit(f"{text}. Its cost differs from ours by {difference:.1e}")
    return f"{text}, cost {difference:+.1e}"
