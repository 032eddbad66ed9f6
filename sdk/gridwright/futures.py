"""One plan for several futures, read from a study folder."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from gridwright._batch.futures import study_with_futures
from gridwright._batch.sheets import find_table
from gridwright.dataset import RiskAversion
from gridwright.study import Study, read_study

__all__ = ["read_futures"]


def read_futures(
    folder: str | PathLike[str],
    file: str | PathLike[str] = "futures.csv",
    *,
    risk_aversion: RiskAversion | None = None,
    **reading: Any,
) -> Study:
    """Read a study with `Dataset.futures` filled from a scenario file that has a `probability` row.

    `file` is looked for in the folder first. The other arguments are those of `read_study`, and apply to every future.
    """

    replaced = reading.pop("files", None) or {}

    def read(files: Mapping[str, str]) -> Study:
        return read_study(folder, files={**replaced, **files}, **reading)

    return study_with_futures(read, find_table(folder, file), risk_aversion)
