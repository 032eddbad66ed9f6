"""Representative days from a year of hours, and the proof of the plan that is made on them.

Choosing days needs NumPy and SciPy, which are loaded only then.
"""

from os import PathLike
from pathlib import Path
from typing import Any

from gridwright._reduce.days import reduce_dataset
from gridwright._reduce.folder import write_reduced
from gridwright._reduce.proof import Proof, ZoneProof, prove_plan
from gridwright._reduce.reduction import DurationCurve, KeptDay, Reduction
from gridwright._study.assembly import Request
from gridwright.study import read_study

__all__ = [
    "DurationCurve",
    "KeptDay",
    "Proof",
    "Reduction",
    "ZoneProof",
    "prove_plan",
    "reduce_dataset",
    "reduce_study",
]


def reduce_study(folder: str | PathLike[str], out: str | PathLike[str], *, days: int, **reading: Any) -> Reduction:
    """Write the study on that many days to `out`, a new or empty folder. The other arguments are `read_study`'s."""
    full = read_study(folder, **reading).dataset
    given = {name: value for name, value in reading.items() if value is not None}
    kinds = {"config": str, "resources": Path, "files": lambda files: {name: str(path) for name, path in files.items()}}
    given |= {name: convert(given[name]) for name, convert in kinds.items() if name in given}  # type: ignore[operator]
    return write_reduced(Request(Path(folder), **given), full, days, Path(out))
