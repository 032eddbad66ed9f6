"""`--method auto` against each choice that a user could make by hand."""

import subprocess
import sys
import tempfile
from pathlib import Path

import gridwright as gw
from benchmarks.hourly import RTS, expansion_dataset
from benchmarks.measure import STUDIES, measure
from benchmarks.studies import AS_RUN, RAMPS

_BY_HAND = {
    "by year": ("--method", "by-year"),
    "whole": ("--method", "whole"),
    "whole with HiPO": ("--method", "whole", "--solver-option", "solver=hipo"),
}


def auto() -> None:
    """The cases are small, as that is where the whole problem has a chance. A slower choice is stopped."""
    central = STUDIES / "central-africa"
    with tempfile.TemporaryDirectory() as scratch:
        example, week = Path(scratch) / "example", Path(scratch) / "week.pb"
        subprocess.run([sys.executable, "-m", "gridwright", "init", example], check=True, capture_output=True)
        gw.save_dataset(gw.cut_chronology(expansion_dataset(), 7), week)
        cases: dict[str, tuple[object, ...]] = {
            "example": (example,),
            "central": (central,),
            "central, one year": (central, "--years", 2040),
            "central, integers": (central, "--integer"),
            "central, ramps": (central, *RAMPS),
            "west, one year": (STUDIES / "west-africa", "--years", 2040),
            "southern, one year": (STUDIES / "southern-africa", *AS_RUN, "--years", 2025),
            "expansion, a week": (week,),
            "rts, a day": (RTS, "--days", 1),
        }
        for name, arguments in cases.items():
            seconds = measure("solve", *arguments).seconds
            others = []
            for choice, flags in _BY_HAND.items():
                run = measure("solve", *arguments, *flags, stop_after_seconds=1.1 * seconds)
                others.append(f"{choice} {run.seconds:.1f} s" if run.summary else f"{choice} slower")
            print(f"auto, {name}: {seconds:.1f} s; {', '.join(others)}", flush=True)
