"""The World Bank's studies, against the baseline: no pooling, the whole problem, and HiGHS's defaults."""

import tempfile
from pathlib import Path

from benchmarks.measure import STUDIES, describe, measure

ISOLATED = ("--reading", "epm", "--file", "pTransferLimit=trade/pTransferLimit_ISO.csv")
RAMPS = ("--file", "pGenDataInput=cases/plants_inflexible.csv", "--set", "fApplyRampConstraint=1")

# The study, its flags, and the ratio at which its baseline is stopped. 0: it has no baseline.
CASES = {
    "central": ("central-africa", (), 15),
    "central-integer": ("central-africa", ("--integer",), 6),
    "west": ("west-africa", ("--reading", "epm"), 10),
    "east": ("east-africa", ISOLATED, 10),
    "commitment-week": ("central-africa", ("--config", "config_commitment.csv", "--days", "7"), 0),
    "commitment-year": ("central-africa", ("--config", "config_commitment.csv"), 0),
    "central-ramps": ("central-africa", RAMPS, 0),
    "west-co2": ("west-africa", ("--set", "fApplyCountryCo2Constraint=1"), 0),
    "east-trade": ("east-africa", (), 0),
}


def solve(name: str, with_baseline: bool) -> None:
    study, flags, ratio = CASES[name]
    with tempfile.TemporaryDirectory() as out:
        run = measure("solve", STUDIES / study, *flags, *(("--out", out) if name == "west-co2" else ()))
        print(describe(name, run), flush=True)
        if (report := Path(out) / "report.html").exists():
            print(f"  report: {report.stat().st_size / 1e6:.1f} MB", flush=True)
    if ratio and with_baseline:
        plain = ("--no-pooling", "--method", "whole")
        baseline = measure("solve", STUDIES / study, *flags, *plain, stop_after_seconds=ratio * run.seconds)
        more = "" if baseline.summary else "more than "
        times = baseline.seconds / run.seconds
        print(
            f"  baseline: {more}{baseline.seconds:.0f} s, {baseline.memory_gb:.2f} GB: {more}{times:.1f}x", flush=True
        )


def monte_carlo() -> None:
    with tempfile.TemporaryDirectory() as out:
        file = Path(out) / "uncertainties.csv"
        rows = (
            "feature,type,lowerbound,upperbound",
            "demand,uniform,-0.2,0.2",
            "fossilfuel,uniform,-0.3,0.3",
            "hydro,uniform,-0.3,0.1",
        )
        file.write_text("\n".join(rows))
        run = measure("batch", STUDIES / "central-africa", "--monte-carlo", 50, "--uncertainties", file, "--out", out)
    assert run.summary is not None
    print(
        f"monte-carlo: {run.summary['monte_carlo']['solved']} samples in {run.seconds:.1f} s, {run.memory_gb:.2f} GB",
        flush=True,
    )
