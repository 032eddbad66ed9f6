"""RTS-GMLC (data: DOE/NREL/ALLIANCE): unit commitment by the week and for the year, and expansion, beside PyPSA."""

import statistics
import tempfile
from pathlib import Path

import gridwright as gw
from benchmarks import others
from benchmarks.hourly import RTS, expansion_dataset
from benchmarks.measure import describe, measure

_SLOWEST_WEEKS = 3
_WEEK_RATIO, _YEAR_RATIO = 5, 10  # The peer is stopped once it has taken this many times as long.


def weeks(with_others: bool, numbers: range = range(1, 53)) -> None:
    runs = {}
    for week in numbers:
        run = runs[week] = measure("solve", RTS, "--days", f"{7 * week - 6}-{7 * week}", "--time-limit", 120)
        print(describe(f"week {week}", run), flush=True)
    slowest = sorted(runs, key=lambda week: -runs[week].seconds)
    median = statistics.median(run.seconds for run in runs.values())
    print(f"weeks: median {median:.1f} s, slowest {runs[slowest[0]].seconds:.1f} s", flush=True)
    for week in slowest[:_SLOWEST_WEEKS] if with_others else ():
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "week.json"
            gw.save_dataset(gw.cut_chronology(gw.load_dataset(RTS), 7, first_day=7 * week - 6), file)
            theirs = others.pypsa(file, _WEEK_RATIO * runs[week].seconds, mip_rel_gap=0.01)
        print(others.compared(f"PyPSA, week {week}", theirs, runs[week], 0.0102), flush=True)


def year() -> None:
    print(describe("rts-year", measure("solve", RTS, "--time-limit", 1500)), flush=True)


def expansion(with_others: bool, solvers: tuple[str, ...] = ("hipo", "ipx", "simplex")) -> None:
    """Four weeks of it show that the two models are the same, as the peer may not finish the year."""
    full = expansion_dataset()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "dataset.json"
        for name, dataset in (("expansion, 28 days", gw.cut_chronology(full, 28)), ("expansion", full)):
            gw.save_dataset(dataset, file)
            ours = measure("solve", file)
            print(describe(name, ours), flush=True)
            for solver in solvers if with_others else ():
                most_seconds = _YEAR_RATIO * ours.seconds if dataset is full else float("inf")
                theirs = others.pypsa(file, most_seconds, solver=solver)
                print(others.compared(f"PyPSA, {solver}", theirs, ours, 2e-6), flush=True)
