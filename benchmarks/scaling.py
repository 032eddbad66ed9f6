"""How building and checking grow with size."""

import csv
import random
import shutil
import tempfile
from pathlib import Path

import gridwright as gw
from benchmarks.measure import STUDIES, describe, measure
from tests.support.random_systems import random_system

_BY_PLANT = ("pGenDataInput", "pStorageDataInput", "pAvailabilityCustom", "pVREgenProfile")


def generated(plant_factor: int, slice_factor: int) -> gw.Dataset:
    """No two plants have the same cost, so that none pool. Ten times the plants share the same total capacity."""
    dataset, rng = random_system(5, chronological=False, hours=24, days=4 * slice_factor), random.Random(0)
    copies = 3 * plant_factor
    plants = [
        plant.replace(
            name=f"{plant.name}-{n}", capacity_mw=plant.capacity_mw / copies, variable_om_usd_per_mwh=rng.uniform(1, 5)
        )
        for plant in dataset.plants
        if not (plant.storage or plant.csp)
        for n in range(copies)
    ]
    return dataset.replace(plants=plants)


def solving() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for plant_factor, slice_factor in ((10, 4), (100, 4), (10, 40)):  # Any smaller is mostly start-up.
            dataset, file = generated(plant_factor, slice_factor), Path(folder) / "dataset.pb"
            gw.save_dataset(dataset, file)
            run = measure("solve", file, "--threads", 1)
            assert run.summary is not None
            size = len(dataset.plants) * dataset.timeline.slice_count * len(dataset.years)
            print(describe(f"{len(dataset.plants)} plants, {dataset.timeline.slice_count} slices", run))
            print(
                f"  build: {run.summary['seconds']['build'] / size * 1e6:.1f} microseconds a plant and slice",
                flush=True,
            )


def checking() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        larger = Path(shutil.copytree(STUDIES / "east-africa", Path(scratch) / "east", copy_function=shutil.copyfile))
        for table in _BY_PLANT:
            path = larger / "supply" / f"{table}.csv"
            header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
            with path.open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(
                    [header, *([f"{row[0]}_{n}", *row[1:]] for n in range(10) for row in rows if row[0])]
                )
        for name, folder in (("check", STUDIES / "east-africa"), ("check, ten times the plants", larger)):
            run = measure("check", folder)
            print(f"{name}: {run.seconds:.1f} s, {run.memory_gb * 1000:.0f} MB", flush=True)
