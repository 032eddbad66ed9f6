import pytest

import gridwright as gw
from tests.support.folders import append, errors, put, read_rows, replace, set_cell, write_rows

PLANTS, STORAGE, PROFILE = "supply/pGenDataInput.csv", "supply/pStorageDataInput.csv", "load/pDemandProfile.csv"


def drop_rows(folder, file, is_dropped):
    write_rows(folder / file, [row for row in read_rows(folder / file) if not is_dropped(row)])


# The edit; then the code, file, row and column of its error, and some of its words.
FAULTS = {
    "text": (
        lambda f: set_cell(f, PLANTS, "Great Dam", "Capacity", "tbc"),
        "not_a_number",
        PLANTS,
        2,
        "Capacity",
        "'tbc'",
    ),
    "#N/A": (lambda f: set_cell(f, PLANTS, "Twin Falls", "VOM", "#N/A"), "not_a_number", PLANTS, 3, "VOM", "formula"),
    "NaN": (lambda f: set_cell(f, PLANTS, "Gorge Dam", "Capex", "nan"), "not_a_number", PLANTS, 4, "Capex", "'nan'"),
    "negative": (
        lambda f: set_cell(f, PLANTS, "Capital Gas", "Capacity", "-5"),
        "impossible_value",
        PLANTS,
        5,
        "Capacity",
        "negative",
    ),
    "technology": (
        lambda f: set_cell(f, PLANTS, "Harbour Gas", "technology", "CCGTT"),
        "unknown_name",
        PLANTS,
        9,
        "technology",
        "mean CCGT?",
    ),
    "fuel": (
        lambda f: set_cell(f, PLANTS, "Capital Diesel", "fuel", "Deisel"),
        "unknown_name",
        PLANTS,
        6,
        "fuel",
        "mean Diesel?",
    ),
    "unit size": (
        lambda f: set_cell(f, PLANTS, "Capital Peaker", "DescreteCap", "1"),
        "impossible_value",
        PLANTS,
        7,
        "UnitSize",
        "size 0",
    ),
    "year": (
        lambda f: set_cell(f, PLANTS, "Cape Wind", "StYr", "28"),
        "impossible_value",
        PLANTS,
        12,
        "StYr",
        "a year",
    ),
    "efficiency": (
        lambda f: set_cell(f, STORAGE, "Capital Battery", "Efficiency", "88"),
        "impossible_value",
        STORAGE,
        2,
        "Efficiency",
        "at most 1",
    ),
    "duplicate": (
        lambda f: append(f, "supply/pFuelPrice.csv", "lowland,GAS,8,9,9.2,10"),
        "duplicate",
        "supply/pFuelPrice.csv",
        4,
        "2030",
        "row 2",
    ),
    "missing file": (
        lambda f: replace(f, "config.csv", "pLossFactorInternal.csv", "pLosFactorInternal.csv"),
        "missing_file",
        "config.csv",
        19,
        "file",
        "mean pLossFactorInternal.csv?",
    ),
    "profile days": (
        lambda f: drop_rows(f, PROFILE, lambda row: row[:2] == ["Highlands", "Wet"]),
        "time_mismatch",
        PROFILE,
        2,
        "season",
        "Wet Typical",
    ),
    "profile hours": (
        lambda f: write_rows(f / PROFILE, [row[:-1] for row in read_rows(f / PROFILE)]),
        "time_mismatch",
        PROFILE,
        1,
        "t24",
        "pHours",
    ),
    "no profile": (
        lambda f: drop_rows(f, PROFILE, lambda row: row[0] == "Coast"),
        "missing_value",
        "load/pDemandForecast.csv",
        6,
        "zone",
        "no profile",
    ),
    "rate": (
        lambda f: replace(f, "pSettings.csv", "WACC,0.08", "WACC,8"),
        "impossible_value",
        "pSettings.csv",
        3,
        "value",
        "6% is 0.06",
    ),
    "switch": (
        lambda f: replace(f, "pSettings.csv", "fAnnuityPerLine,1", "fAnnuityPerLine,2"),
        "impossible_value",
        "pSettings.csv",
        12,
        "value",
        "0 or 1",
    ),
    "hydrogen": (
        lambda f: append(f, "pSettings.csv", ",fEnableH2Production,1"),
        "unsupported",
        "pSettings.csv",
        21,
        "value",
        "hydrogen",
    ),
    "open quote": (
        lambda f: replace(f, "supply/pAvailability.csv", "Great", '"Great'),
        "unreadable_file",
        "supply/pAvailability.csv",
        2,
        "",
        "quotation",
    ),
    "no header": (
        lambda f: put(f, "supply/pCapexTrajectories.csv", "plant,early,late\nCape Wind,1,0.5\n"),
        "missing_column",
        "supply/pCapexTrajectories.csv",
        1,
        "",
        "each year",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_an_error_names_its_place_and_its_fix(example, fault):
    edit, *place, words = FAULTS[fault]
    edit(example)
    (problem,) = errors(example)
    assert [problem.code, problem.file, problem.row, problem.column] == place
    assert words in problem.message


def test_all_errors_come_at_once(example):
    for edit, *_ in FAULTS.values():
        edit(example)
    found = {(problem.code, problem.file, problem.column) for problem in errors(example)}
    assert found == {(code, file, column) for _, code, file, _, column, _ in FAULTS.values()}


def test_unknown_overrides_are_errors_with_a_suggestion(example):
    found = errors(
        example, settings={"WAAC": 0.1, "VoLL": "much"}, files={"pFuelPrices": "x.csv", "pCSPData": "absent.csv"}
    )
    assert sorted(problem.code for problem in found) == ["missing_file", "not_a_number", "unknown_name", "unknown_name"]
    assert all(hint in str(gw.InputError(found)) for hint in ("mean WACC?", "mean pFuelPrice?"))


def test_faults_in_what_the_run_does_not_use_stop_nothing(example):
    clean = gw.fingerprint(gw.read_study(example).dataset)
    append(example, PLANTS, "Abroad,Elsewhere,Fusion,Helium,1,,,,#N/A")
    append(example, PLANTS, "Shelved,Coast,Fusion,Helium,0,,,,#N/A")
    append(example, PLANTS, ",,,,,,,,total")
    append(example, "supply/pFuelPrice.csv", "Lowland,Gas,8.0,8.5,9.2,10")
    append(example, "config.csv", ",pEmissionsTotal,absent.csv\n,sRelevant,absent.csv\n,pCSPData,")
    put(example, "constraint/pCarbonPrice.csv", "\0")
    set_cell(example, PLANTS, "Great Dam", "minUT", "long")
    set_cell(example, "load/pDemandForecast.csv", "Coast", "2060", "#REF!")
    assert gw.fingerprint(gw.read_study(example).dataset) == clean


def test_technology_and_fuel_are_looked_up_apart(example):
    set_cell(example, PLANTS, "Harbour Gas", "fuel", "Diesel")
    assert gw.read_study(example).dataset.plants[7].fuels[0].fuel == "Diesel"


def test_a_folder_that_is_no_study(tmp_path):
    assert [problem.code for problem in errors(tmp_path) + errors(tmp_path / "absent")] == ["missing_file"] * 2


def test_a_missing_key_column_is_named_as_such(example):
    write_rows(example / PLANTS, [row[1:] for row in read_rows(example / PLANTS)])
    assert "Status among its first four columns" in errors(example)[0].message


def without_later_keys(rows):
    """As merged cells are exported."""
    return [*rows[:2], *(["", *row[1:]] for row in rows[2:])]


@pytest.mark.parametrize(
    ("file", "change", "words"),
    [
        (PLANTS, lambda rows: [], "lists no plant"),
        (
            PLANTS,
            lambda rows: [["a", "b", "c", "d", *rows[0][4:]], *(r[3::-1] + r[4:] for r in rows[1:])],
            "technology",
        ),
        (
            PLANTS,
            lambda rows: [[c.replace("Coast", "Coast.").replace("Capital", "Lowland") for c in r] for r in rows],
            "8 of",
        ),
        ("supply/pVREProfile.csv", without_later_keys, "11 of its 12 rows"),
        (
            "supply/pFuelPrice.csv",
            lambda rows: [["", "", *rows[0][2:]], *(r[1::-1] + r[2:] for r in rows[1:])],
            "fuel Gas",
        ),
    ],
)
def test_a_table_that_loses_most_of_its_rows_is_refused(example, file, change, words):
    write_rows(example / file, change(read_rows(example / file)))
    problem = errors(example)[0]
    assert (problem.code, problem.file, words in problem.message) == ("rows_lost", file, True)


def test_a_zcmap_whose_zones_are_all_blank_says_so(example):
    put(example, "zcmap.csv", "zone,country\n,Upland\n")
    assert [problem.message for problem in errors(example)] == ["lists no zone"]
