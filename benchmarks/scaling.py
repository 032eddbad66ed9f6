"""How solving and checking grow with size."""

import csv
import random
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import gridwright as gw
from benchmarks.measure import STUDIES, describe, measure

_BY_PLANT = ("pGenDataInput", "pStorageDataInput", "pAvailabilityCustom", "pVREgenProfile")


def with_more_plants(dataset: gw.Dataset, copies: int) -> gw.Dataset:
    """The copies of a plant share its capacity. No two have the same cost, so that none pool."""
    rng = random.Random(0)
    plants = [
        plant.replace(
            name=f"{plant.name}-{n}",
            capacity_mw=plant.capacity_mw / copies,
            build_limit_mw_per_year=plant.build_limit_mw_per_year and plant.build_limit_mw_per_year / copies,
            variable_om_usd_per_mwh=plant.variable_om_usd_per_mwh + rng.random(),
        )
        for plant in dataset.plants
        if not plant.storage
        for n in range(copies)
    ]
    return dataset.replace(plants=[*plants, *(plant for plant in dataset.plants if plant.storage)])


def with_more_days(dataset: gw.Dataset, copies: int) -> gw.Dataset:
    """The copies of a day share its weight. Their demand is lower by up to 5%, at random."""
    rng, hours = np.random.default_rng(0), len(dataset.timeline.hours)

    def repeated(series: Sequence[float]) -> np.ndarray:
        return np.repeat(np.reshape(series, (-1, hours)), copies, axis=0).ravel()

    def zone_of(zone: gw.Zone) -> gw.Zone:
        if zone.forecast is None:
            return zone
        profile = repeated(zone.forecast.profile)
        return zone.replace(forecast=zone.forecast.replace(profile=profile * rng.uniform(0.95, 1, len(profile))))

    days = [
        day.replace(name=f"{day.name}-{n}", weight_hours=np.divide(day.weight_hours, copies))
        for day in dataset.timeline.days
        for n in range(copies)
    ]
    return dataset.replace(
        timeline=dataset.timeline.replace(days=days),
        zones=[zone_of(zone) for zone in dataset.zones],
        profiles=[each.replace(values=repeated(each.values)) for each in dataset.profiles],
        external_zones=[
            each.replace(price_usd_per_mwh=repeated(each.price_usd_per_mwh)) for each in dataset.external_zones
        ],
    )


def solving() -> None:
    """Central Africa, with ten times the plants or the days."""
    central = gw.read_study(STUDIES / "central-africa").dataset
    with tempfile.TemporaryDirectory() as folder:
        for plant_copies, day_copies in ((1, 1), (10, 1), (1, 10)):
            dataset, file = (
                with_more_days(with_more_plants(central, plant_copies), day_copies),
                Path(folder) / "study.pb",
            )
            gw.save_dataset(dataset, file)
            name = f"{len(dataset.plants)} plants, {dataset.timeline.slice_count} slices"
            print(describe(name, measure("solve", file)), flush=True)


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
