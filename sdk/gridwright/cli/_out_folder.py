"""Keeps an `--out` folder free of the files of earlier commands."""

import csv
import os
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gridwright._tables.folder import (
    BATCH_ID_FILE,
    KEY_FILE,
    OUTDATED_FILE,
    RESULT_FILE,
    clear,
    folder_name,
    own_files,
    remove,
    set_aside,
)
from gridwright.cli._terminal import say
from gridwright.errors import InputError, NotFoundError

SAMPLES_FOLDER = "monte-carlo.samples"

_FLAGS_THAT_READ_RESULTS = ("fix_plan", "start_plan")


@contextmanager
def fresh_output(args: Namespace) -> Iterator[None]:
    """Wraps a command that writes to `--out`, so that however it ends, nothing there passes for its result.

    A result that the command itself reads is kept. Bad input costs no solve: the earlier result is only renamed, and a
    batch's solved runs wait for the next try.
    """
    folder = Path(args.out) if args.out else None
    if folder is None or not folder.is_dir() or not os.access(folder, os.W_OK):
        yield
        return
    inputs = _results_read(args)
    for place in _run_folders(folder):
        if place.resolve() in inputs or (place / KEY_FILE).exists():
            clear(place, keep=(RESULT_FILE, KEY_FILE))
        else:
            remove(place)
    resumed = [BATCH_ID_FILE] if args.command == "batch" else []
    if folder.resolve() in inputs:
        clear(folder, keep=[RESULT_FILE, *resumed])
    elif (folder / OUTDATED_FILE).resolve() in inputs:
        clear(folder, keep=[OUTDATED_FILE, *resumed])
    else:
        set_aside(folder, keep=resumed)
    is_bad_input = False
    try:
        yield
    except BaseException as error:
        is_bad_input = isinstance(error, InputError | NotFoundError)
        if is_bad_input and OUTDATED_FILE in own_files(folder):
            say(f"the earlier result in {folder} is now {OUTDATED_FILE}, and its tables are deleted")
        if folder.resolve() in inputs and own_files(folder) == {RESULT_FILE}:
            say(f"{folder / RESULT_FILE} is kept, as this command read its plan from there")
        raise
    finally:
        if not is_bad_input:
            if (folder / OUTDATED_FILE).resolve() not in inputs:
                clear(folder, keep=own_files(folder) - {OUTDATED_FILE})
            if args.command != "batch":
                drop_other_runs(args, (), samples=0)


def drop_other_runs(args: Namespace, run_names: Iterable[str], samples: int) -> None:
    """Delete what an earlier batch left of runs that are not this one's."""
    folder = Path(args.out)
    wanted = {folder / folder_name(name) for name in run_names}
    wanted |= {folder / SAMPLES_FOLDER / f"sample_{number}" for number in range(1, samples + 1)}
    inputs = _results_read(args)
    for place in _run_folders(folder):
        if place not in wanted and place.resolve() not in inputs:
            remove(place)
    if not samples:
        remove(folder / SAMPLES_FOLDER)


def _results_read(args: Namespace) -> set[Path]:
    """Each as its folder, unless the file has a name of its own."""
    paths = [Path(given).resolve() for flag in _FLAGS_THAT_READ_RESULTS if (given := getattr(args, flag, None))]
    return {path.parent if path.name == RESULT_FILE else path for path in paths}


def _run_folders(folder: Path) -> list[Path]:
    """Those of a batch. A folder that some other `--out` named may lie here too, and is not one of them."""
    places = {key.parent for key in folder.glob(f"*/{KEY_FILE}")}
    places |= {result.parent for result in folder.glob(f"{SAMPLES_FOLDER}/sample_*/{RESULT_FILE}")}
    places |= {result.parent for result in folder.glob(f"*.outdated/{RESULT_FILE}")}
    if "comparison.csv" in own_files(folder):  # A cancelled run has no key.
        with (folder / "comparison.csv").open(newline="", encoding="utf-8", errors="replace") as file:
            names = [row[0] for row in list(csv.reader(file))[1:] if row]
        places |= {folder / folder_name(name) for each in names for name in (each, each.removeprefix("'"))}
    return sorted(place for place in places if place.is_dir() and not place.is_symlink())
