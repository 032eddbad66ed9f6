"""`gridwright check`."""

import sys
from argparse import Namespace
from dataclasses import asdict

from gridwright._files import fingerprint, save_dataset
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._futures import futures_reader
from gridwright.cli._output import print_json, problems_as_json
from gridwright.cli._terminal import print_table, show_warnings
from gridwright.study import Fill


def run(args: Namespace) -> int:
    study = futures_reader(args)({})
    dataset = study.dataset
    if args.save:
        save_dataset(dataset, args.save)
    if args.json:
        filled = {"filled": [asdict(fill) for fill in study.fills]} if args.filled else {}
        print_json(
            {"errors": [], "warnings": problems_as_json(study.warnings), "fingerprint": fingerprint(dataset), **filled}
        )
        return SUCCESS
    if args.filled:
        print_table(
            [
                ("Filled in for", "What", "Value", "From"),
                *((f.subject, f.attribute, _value(f), f.source) for f in study.fills),
            ],
            left=4,
        )
    show_warnings(study.warnings, args.verbose, sys.stdout)
    sizes = f"zones {len(dataset.zones)}, plants {len(dataset.plants)}, years {len(dataset.years)}"
    print(f"No errors. Warnings {len(study.warnings)}, {sizes}, slices a year {dataset.timeline.slice_count}.")
    print(f"Fingerprint {fingerprint(dataset)}")
    return SUCCESS


def _value(fill: Fill) -> str:
    values = fill.value if isinstance(fill.value, tuple) else (fill.value,)
    return " ".join(f"{value:.6g}" for value in values[:4]) + (" ..." if len(values) > 4 else "")
