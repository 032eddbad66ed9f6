"""The World Bank's studies, against the last release."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import others
from benchmarks.futures import scaled_table
from benchmarks.measure import STUDIES, describe, measure

ISOLATED = ("--reading", "epm", "--file", "pTransferLimit=trade/pTransferLimit_ISO.csv")
RAMPS = ("--file", "pGenDataInput=cases/plants_inflexible.csv", "--set", "fApplyRampConstraint=1")

AS_RUN = ("--file", "pMaxAnnualInternalTradeShare=cases/internal_trade_share_as_run.csv")

# The study, its flags, and whether the release can solve it.
CASES = {
    "central": ("central-africa", (), True),
    "central-integer": ("central-africa", ("--integer",), True),
    "central-ramps": ("central-africa", RAMPS, True),
    "west": ("west-africa", ("--reading", "epm"), True),
    "west-co2": ("west-africa", ("--set", "fApplyCountryCo2Constraint=1"), True),
    "east": ("east-africa", ISOLATED, True),
    "east-trade": ("east-africa", (), True),
    "gambia": ("gambia", ("--relax",), False),
    "southern": ("southern-africa", (*AS_RUN, "--gap", "1e-4"), False),
    "southern-exact": ("southern-africa", AS_RUN, False),
    "commitment-week": ("central-africa", ("--config", "config_commitment.csv", "--days", "7"), True),
    "commitment-year": ("central-africa", ("--config", "config_commitment.csv"), True),
}


def solve(name: str, with_others: bool) -> None:
    study, flags, has_release = CASES[name]
    run = measure("solve", STUDIES / study, *flags)
    print(describe(name, run), flush=True)
    if has_release and with_others:
        assert run.summary is not None
        theirs = others.release("solve", STUDIES / study, *flags)
        assert theirs.summary is not None
        print(others.compared("release", theirs, run, run.summary["gap"] + theirs.summary["gap"] + 1e-9), flush=True)


def example(with_others: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "study"
        subprocess.run([sys.executable, "-m", "gridwright", "init", study], check=True, capture_output=True)
        run = measure("solve", study)
        print(describe("example", run), flush=True)
        if with_others:
            print(others.compared("release", others.release("solve", study), run, 2e-6), flush=True)


def scenarios() -> None:
    """West Africa, and nine variants of its demand or its fuel prices."""
    west, flags = STUDIES / "west-africa", ("--reading", "epm")
    with (west / "config.csv").open(encoding="utf-8-sig") as file:
        files = {row[1]: west / row[2] for row in csv.reader(file) if len(row) > 2}
    with tempfile.TemporaryDirectory() as folder:
        columns = [["paramNames", "pDemandForecast", "pFuelPrice"]]
        for factor in (0.9, 0.95, 1.05, 1.1):
            columns.append([f"demand {factor}", scaled_table(files["pDemandForecast"], Path(folder), 2, factor), ""])
        for factor in (0.8, 0.9, 1.1, 1.2, 1.3):
            columns.append([f"fuel {factor}", "", scaled_table(files["pFuelPrice"], Path(folder), 2, factor)])
        with (Path(folder) / "scenarios.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(zip(*columns, strict=True))
        one = measure("solve", west, *flags)
        ten = measure("batch", west, *flags, "--scenarios", file.name, "--out", Path(folder) / "out")
    ratio = ten.seconds / one.seconds
    print(f"scenarios: {ten.seconds:.0f} s, {ten.memory_gb:.2f} GB: {ratio:.1f}x one solve", flush=True)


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
