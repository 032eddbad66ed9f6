"""Every column, setting and table changes the dataset, or else is named in a message."""

import shutil

import pytest

import gridwright as gw
from gridwright._study.layout import ENERGY_ATTRIBUTES, LAYOUTS, PLANT_ATTRIBUTES, SAPP_TABLES, Values
from gridwright._study.settings import SETTINGS
from tests.support.folders import append, put, read_rows, set_cell, write_rows

PLANTS, STORAGE = "supply/pGenDataInput.csv", "supply/pStorageDataInput.csv"
KINDS = {
    "Harbour Gas": PLANTS,
    "Salt Flats Solar": PLANTS,
    "Twin Falls": PLANTS,
    "Gorge Dam": PLANTS,
    "Capital Battery": STORAGE,
}
VALUES = {
    "Status": "0",
    "StYr": "2033",
    "RetrYr": "2034",
    "Life": "7",
    "Capacity": "77",
    "DescreteCap": "1",
    "InitialOn": "1",
    "StorageDuration": "3",
    "StorageCycle": "day",
    "Linked plant": "Capital Solar",
}
# A planner expects nothing of these: the plant is already built and paid for.
SUNK = {(plant, column) for plant in ("Harbour Gas", "Twin Falls") for column in ("Capex", "BuildLimitperYear")}
# A unit size says nothing where no units are chosen.
NO_CHOICE = {(plant, "UnitSize") for plant in ("Harbour Gas", "Twin Falls", "Salt Flats Solar")}
SWITCHES = ("fDispatchMode", "fApplyMinGenCommitment", "fApplyMUDT", "fApplyStartupCost", "fApplyRampConstraint")


def outcome(folder, settings=None):
    try:
        study = gw.read_study(folder, settings=settings)
    except gw.InputError as error:
        return None, {str(problem) for problem in error.problems}
    return study.dataset, {
        f"{subject}: {problem.message}" for problem in study.warnings for subject in problem.subjects
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings", [{}, dict.fromkeys(SWITCHES, 0), dict.fromkeys(SWITCHES, 1)], ids=["absent", "off", "on"]
)
def test_every_column_of_every_kind_of_plant(example, settings):
    (clean, known), silent = outcome(example, settings), set()
    for column in PLANT_ATTRIBUTES + ENERGY_ATTRIBUTES:
        saved = {file: read_rows(example / file) for file in (PLANTS, STORAGE)}
        for plant, file in KINDS.items():
            set_cell(example, file, plant, column, VALUES.get(column, "0.37"))
        found, messages = outcome(example, settings)
        for plant in KINDS:
            before, after = ([p for p in each.plants if p.name == plant] if each else None for each in (clean, found))
            is_named = any(plant in text and column in text for text in messages - known)
            if after in (before, None) and not is_named:
                silent.add((plant, column))
        for file, rows in saved.items():
            write_rows(example / file, rows)
    assert silent == SUNK | NO_CHOICE


# These act only on what the example lacks, and EPM's template has them all. Then there is nothing to mend.
IDLE_SETTINGS = {
    "H2UnservedCost",
    "fEnableCapexTrajectoryH2",
    "fEnableCSP",
    "EPM_FILL_HYDRO_AVAILABILITY",
    "EPM_FILL_HYDRO_CAPEX",
    "fHydroMeansSkipLeftOut",
}


@pytest.mark.slow
def test_every_setting(example):
    rows, (clean, _), silent = read_rows(example / "pSettings.csv"), outcome(example), set()
    on = {name for _, name, value in rows if value == "1"}
    for name, kind in SETTINGS.items():
        value = {"year": "2031", "": "0.37", "share": "0.37"}.get(kind, "0" if name in on else "1")
        write_rows(example / "pSettings.csv", [*(row for row in rows if row[1] != name), ["", name, value]])
        found, messages = outcome(example)
        if found == clean and not any(name in text for text in messages):
            silent.add(name)
    assert silent == IDLE_SETTINGS


KEYS = {
    "zone": "Coast", "country": "Lowland", "technology": "CCGT", "fuel": "Gas", "plant": "Great Dam", "season": "Dry",
    "day": "Peak", "year": "2030", "hour": "t1", "part": "Storage", "external zone": "Abroad", "direction": "Import",
}  # fmt: skip
# Defaults for plants that the example lacks or that need none, and a demand that a written switch rules out.
IDLE_TABLES = {"pStorageDataInputDefault", "pStorageDataInputGeneric", "pDemandData"}


@pytest.mark.slow
def test_every_table_that_the_example_lacks(example, tmp_path):
    (clean, _), silent = outcome(example), set()
    for name, layout in LAYOUTS.items():
        if (example / layout.usual_files[0]).exists() or not set(layout.keys) <= KEYS.keys() or name == "zext":
            continue
        folder = shutil.copytree(example, tmp_path / name / example.name)
        if name in SAPP_TABLES:
            append(folder, "config.csv", f",{name},{layout.usual_files[0]}")
        columns = {Values.YEARS: "2030", Values.HOURS: "t1", Values.SEASONS: "Dry", Values.COUNTRIES: "Lowland"}
        column = columns.get(layout.values, "ReserveCost" if "ReserveCost" in layout.attributes else "Efficiency")
        keys = ["Capital" if at and kind == "zone" else KEYS[kind] for at, kind in enumerate(layout.keys)]
        put(
            folder,
            layout.usual_files[0],
            f"{',' * len(keys)}{column}\n{','.join(keys)},{1 if 'Flag' in name else 0.37}\n",
        )
        found, messages = outcome(folder)
        if found in (clean, None) and not any(name in text for text in messages):
            silent.add(name)
    assert silent == IDLE_TABLES
