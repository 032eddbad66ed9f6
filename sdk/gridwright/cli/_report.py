"""`gridwright report`."""

import csv
from argparse import Namespace
from pathlib import Path

from gridwright._files import load_result
from gridwright._tables.folder import RESULT_FILE, folder_name
from gridwright.cli._arguments import SUCCESS
from gridwright.cli._input import bad_input
from gridwright.output import write_report
from gridwright.result import Result


def run(args: Namespace) -> int:
    results: dict[str, Result] = {}
    samples: dict[str, Result] = {}
    failures: dict[str, str] = {}
    for given in map(Path, args.results):
        if (given / "comparison.csv").is_file():
            _read_batch(given / "comparison.csv", given, results, failures)
            if (given / "monte_carlo.csv").is_file():
                _read_batch(given / "monte_carlo.csv", given / "monte-carlo.samples", samples, failures)
            continue
        name = (given.resolve().parent if given.name == RESULT_FILE else given.resolve()).stem
        results[str(given) if name in results else name] = load_result(given)
    if not results or any(result.npv_usd is None for result in results.values()):
        raise bad_input("a report needs results that hold a plan")
    write_report(results, args.out, samples=samples, failures=failures)
    print(f"Wrote {args.out}")
    return SUCCESS


def _read_batch(index: Path, folder: Path, results: dict[str, Result], failures: dict[str, str]) -> None:
    with index.open(newline="", encoding="utf-8", errors="replace") as file:
        for row in csv.DictReader(file):
            name = next(iter(row.values()))
            name = name if (folder / folder_name(name)).is_dir() else name.removeprefix("'")
            if row.get("error"):
                failures[name] = row["error"]
            else:
                results[name] = load_result(folder / folder_name(name))
