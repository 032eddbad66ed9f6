"""The optional tables and columns: step lengths, the order of days, places, and storage and hydro that carry energy."""

import json

import pytest

import gridwright as gw
from tests.support.folders import errors, plants, put, set_cell, warnings

PLANTS, STORAGE = "supply/pGenDataInput.csv", "supply/pStorageDataInput.csv"
GEOJSON = "linestring_countries.geojson"
ORDER = "day_of_year,season,day\n"


def dataset(folder, **arguments):
    return gw.read_study(folder, **arguments).dataset


def test_step_lengths_come_from_the_table_and_then_the_setting(example):
    assert dataset(example, settings={"sStepHours": 0.5}).timeline.step_hours == (0.5,) * 24
    put(example, "pStepHours.csv", "hour,value\nT2,3\n")
    assert dataset(example, settings={"sStepHours": 0.5}).timeline.step_hours[:3] == (0.5, 3, 0.5)
    assert "no length for t1" in errors(example)[0].message


def test_the_order_of_days_follows_their_numbers(example):
    days = ["Dry,Peak"] * 6 + ["wet,typical"] * 177 + ["Wet,Peak"] * 6 + ["Dry,Typical"] * 176
    put(example, "pDayOrder.csv", ORDER + "".join(f"{number},{days[number - 1]}\n" for number in range(365, 0, -1)))
    found = dataset(example, settings={"sStorageCycle": "year", "sFullCreditHours": 4})
    assert found.timeline.day_order == (1,) * 6 + (2,) * 177 + (3,) * 6 + (0,) * 176
    assert (found.plants[-1].storage.cycle, found.plants[-1].storage.full_credit_hours) == ("year", 4)


def test_a_stores_own_columns_win_over_the_settings(example):
    for column, value in (("StorageCycle", "Day"), ("StandingLoss", "0.1%"), ("FullCreditHours", "6")):
        set_cell(example, STORAGE, "Capital Battery", column, value)
    storage = plants(example, settings={"sStorageCycle": "year", "sFullCreditHours": 4})["Capital Battery"].storage
    assert (storage.cycle, storage.standing_loss_share_per_hour, storage.full_credit_hours) == ("day", 0.001, 6)


def test_hydro_columns(example):
    set_cell(example, PLANTS, "Twin Falls", "PondageHours", "3")
    for column, value in (("ReservoirMWh", "9000"), ("MinRelease", "0.1"), ("FirmShare", "0.6")):
        set_cell(example, PLANTS, "Great Dam", column, value)
    put(example, "supply/pMinRelease.csv", "plant,Dry,Wet\nGreat Dam,,0.2\n")
    found = plants(example)
    assert (found["Twin Falls"].pondage_hours, found["Great Dam"].capacity_credit) == (3, 0.6)
    assert found["Great Dam"].reservoir == gw.Reservoir(volume_mwh=9000, min_release_share=(0.1, 0.2))


def table(file, text):
    return lambda folder: put(folder, file, text)


def battery(column, value):
    return lambda folder: set_cell(folder, STORAGE, "Capital Battery", column, value)


FAULTS = {
    "unknown day": (table("pDayOrder.csv", ORDER + "1,Dry,Peak\n2,Dry,Sunday\n"), "unknown_name", 3, "day"),
    "unknown season": (table("pDayOrder.csv", ORDER + "1,Spring,Peak\n"), "unknown_name", 2, "season"),
    "beyond the year": (table("pDayOrder.csv", ORDER + "367,Dry,Peak\n"), "impossible_value", 2, "day_of_year"),
    "a gap": (table("pDayOrder.csv", ORDER + "1,Dry,Peak\n3,Dry,Peak\n"), "missing_value", 3, "day_of_year"),
    "twice": (table("pDayOrder.csv", ORDER + "1,Dry,Peak\n1,Wet,Peak\n"), "duplicate", 3, "season"),
    "no order": (battery("StorageCycle", "year"), "missing_value", 2, "StorageCycle"),
    "unknown cycle": (battery("StorageCycle", "weekly"), "unknown_name", 2, "StorageCycle"),
    "loss": (battery("StandingLoss", "2"), "impossible_value", 2, "StandingLoss"),
    "release": (table("supply/pMinRelease.csv", "plant,Dry\nGreat Dam,20\n"), "impossible_value", 2, "Dry"),
    "step": (table("pStepHours.csv", "hour,value\nt1,0\n"), "impossible_value", 2, "value"),
    "unknown step": (table("pStepHours.csv", "hour,value\nt25,1\n"), "unknown_name", 2, "hour"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_an_error_names_its_cell(example, fault):
    edit, *place = FAULTS[fault]
    edit(example)
    (problem,) = errors(example, settings={"sStepHours": 1})
    assert [problem.code, problem.row, problem.column] == place


def geojson(**properties):
    return json.dumps({"features": [{"properties": {"z": None}}, {"properties": properties}]})


def test_places_come_from_zcmap_and_else_from_epms_map(example):
    put(
        example,
        "zcmap.csv",
        "zone,country,Longitude,Latitude\nHighlands,Upland,17,-12.5\nCapital,Lowland\nCoast,Lowland\n",
    )
    put(example, GEOJSON, geojson(z="coast", country_ini_lat=-9, country_ini_lon=13))
    assert [(zone.latitude, zone.longitude) for zone in dataset(example).zones] == [(-12.5, 17), (None, None), (-9, 13)]


@pytest.mark.parametrize(
    ("file", "text"),
    [
        (GEOJSON, "{"),
        (GEOJSON, "[]"),
        (GEOJSON, '{"features": [{"properties": 3}]}'),
        (GEOJSON, geojson(z="Coast", country_ini_lat=float("nan"), country_ini_lon=1)),
        (GEOJSON, geojson(z="Coast")),
        ("zcmap.csv", "zone,country,latitude,longitude\nCoast,Lowland,95,10\n"),
        ("zcmap.csv", "zone,country,latitude\nCoast,Lowland,5\n"),
    ],
)
def test_a_broken_map_only_warns(example, file, text):
    put(example, "zcmap.csv", "zone,country\nCoast,Lowland\n")
    put(example, file, text)
    assert file in warnings(example)["broken_map"].message
