"""Reads an EPM study folder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Literal

from gridwright._study.assembly import Request, open_study, read_dataset
from gridwright._study.source import Fill
from gridwright.dataset import Dataset
from gridwright.problem import Problem

__all__ = ["Fill", "Study", "read_study"]


@dataclass(frozen=True)
class Study:
    """A study folder as a dataset, with what deserves a look and every value that was filled in."""

    dataset: Dataset = field(repr=False)
    warnings: tuple[Problem, ...] = ()
    fills: tuple[Fill, ...] = field(default=(), repr=False)
    settings: Mapping[str, float] = field(default_factory=dict, repr=False)
    dialect: Literal["standard", "sapp"] = "standard"


def read_study(
    folder: str | PathLike[str],
    *,
    config: str | PathLike[str] | None = None,
    resources: str | PathLike[str] | None = None,
    settings: Mapping[str, str | float] | None = None,
    files: Mapping[str, str | PathLike[str]] | None = None,
    years: Sequence[int] | None = None,
    reading: Literal["written", "epm"] = "written",
    encoding: str | None = None,
    dialect: Literal["auto", "standard", "sapp"] = "auto",
) -> Study:
    """Read a study folder, or raise `InputError` with every error in what the run would use.

    `config` and the paths in `files` are relative to the folder unless absolute. `settings`, `files` and `years`
    replace the study's own before any gap is filled. `reading="epm"` reproduces EPM's misreadings.
    `encoding` names the code page of files that are not Unicode. `dialect` overrules what the folder shows:
    `sapp` is that of EPM's Southern Africa branch. Folders of earlier versions are upgraded as they are read.
    """
    request = Request(
        root=Path(folder),
        config=str(config) if config else None,
        resources=Path(resources) if resources else None,
        settings=settings or {},
        files={name: str(path) for name, path in (files or {}).items()},
        years=years,
        reading=reading,
        encoding=encoding,
        dialect=dialect,
    )
    source, upgrade = open_study(request)
    dataset, warnings = read_dataset(source, upgrade)
    fills = tuple(dict.fromkeys(source.fills))
    return Study(dataset, warnings, fills, source.settings.values(), "sapp" if source.sapp else "standard")
