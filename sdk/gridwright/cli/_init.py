"""`gridwright init`."""

from argparse import Namespace
from pathlib import Path

from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import bad_input

_EXAMPLE = Path(__file__).parent.parent / "_example"


def run(args: Namespace) -> int:
    folder = Path(args.folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise bad_input(f"{folder} exists and is not an empty folder, so nothing was written")
    for source in _EXAMPLE.rglob("*.csv"):
        target = folder / source.relative_to(_EXAMPLE)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(source.read_bytes())
    print(f"Wrote the example study to {folder}. Next: gridwright solve {folder}")
    return SUCCESS
