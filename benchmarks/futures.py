"""Ten futures against one, and what a plan made on twelve days costs over the full year."""

import csv
import itertools
import tempfile
from pathlib import Path

import gridwright as gw
from benchmarks.hourly import expansion_dataset
from benchmarks.measure import STUDIES, describe, measure

CENTRAL = STUDIES / "central-africa"
WATER, DEMAND = (0.6, 0.75, 0.9, 1.0, 1.1), (0.9, 1.15)


def write_futures(folder: Path) -> Path:
    """Each pair of a water year and a level of demand, all as likely. The study's availabilities are its hydro's."""
    columns = [["paramNames", "probability", "pAvailability", "pDemandForecast"]]
    for water, demand in itertools.product(WATER, DEMAND):
        files = (
            scaled_table(CENTRAL / "supply/pAvailabilityCustom.csv", folder, 1, water, most=1),
            scaled_table(CENTRAL / "load/pDemandForecast.csv", folder, 2, demand),
        )
        columns.append([f"water {water}, demand {demand}", f"1/{len(WATER) * len(DEMAND)}", *map(str, files)])
    with (folder / "futures.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(zip(*columns, strict=True))
    return folder / "futures.csv"


def scaled_table(source: Path, folder: Path, keys: int, factor: float, most: float = float("inf")) -> Path:
    header, *rows = csv.reader(source.read_text(encoding="utf-8-sig").splitlines())
    rows = [row[:keys] + [cell and f"{min(float(cell) * factor, most):.6f}" for cell in row[keys:]] for row in rows]
    target = folder / f"{source.stem} {factor}.csv"
    with target.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return target


def ten_futures() -> None:
    one = measure("solve", CENTRAL)
    with tempfile.TemporaryDirectory() as folder:
        ten = measure("solve", CENTRAL, "--futures", write_futures(Path(folder)))
    print(describe("one future", one), describe("ten futures", ten), sep="\n")
    print(f"  {ten.seconds / one.seconds:.1f}x the time, {ten.memory_gb / one.memory_gb:.1f}x the memory", flush=True)


def twelve_days() -> None:
    with tempfile.TemporaryDirectory() as folder:
        year = Path(folder) / "year.pb"
        gw.save_dataset(expansion_dataset(), year)
        reduced = measure("reduce", year, "--days", 12, "--out", Path(folder) / "days.pb", "--prove")
        full = measure("solve", year)
    assert reduced.summary is not None and full.summary is not None
    proof = reduced.summary["proof"]
    print(describe("the full year", full))
    print(
        f"twelve days, reduced and proven: {reduced.seconds:.1f} s, cost error {proof['cost_error']:+.2%}, "
        f"{sum(zone['unserved_mwh'] for zone in proof['zones']):,.0f} MWh unserved, and over the full year "
        f"{proof['dispatched_npv_usd'] / full.summary['npv_usd'] - 1:.2%} above its optimum",
        flush=True,
    )
