"""Folders of earlier EPM versions: how they are read, and `gridwright upgrade`."""

import json
import re

import pytest

import gridwright as gw
from gridwright._study.assembly import Request
from gridwright._study.older.names import SETTINGS, SETTINGS_OF_GENERATION_2
from gridwright._study.upgrade.writing import todays_tables, write_tables
from gridwright.batch import read_scenarios
from gridwright.cli import main
from tests.support.folders import append, errors, plants, put, read_rows, replace, set_cell, warnings, write_rows

PLANTS, STORAGE = "supply/pGenDataExcelCustom.csv", "supply/pStorDataExcel.csv"
FILES = {
    "pSettings.csv": "Parameter,Abbreviation,Value\n,WACC,0.1\n,DR,0.1\n,VOLL,900\n,altDemand,1\n,includeStorage,1\n"
    ",interconMode,1\n,pAllowHighTransfer,1\n,mingen_constraints,0\n,Captraj,0\n,show0,1\n,VRECapacityCredits,\n",
    "y.csv": "y\n2025\n2030\n2035\n",
    "zcmap.csv": "zone,country\nNorth,Land\nSouth,Land\n",
    "pHours.csv": "q,d,t1,t2\nQ1,d1,2190,6570\n",
    "load/pDemandForecast.csv": "zone,type,2025,2030,2035\nNorth,Peak,100,100,100\nNorth,Energy,700,700,700\n",
    "load/pDemandProfile.csv": "zone,q,d,t1,t2\nNorth,Q1,d1,1,0.6\n",
    PLANTS: "gen,zone,tech,fuel,Status,StYr,RetrYr,Capacity,BuildLimitperYear,Capex,Life,FOMperMW,"
    "MinLimitShare,RETech\n"
    "Engine,North,ICE,Bunker,1,2000,2050,80,,,,1000,0.3,0\n"
    "Sun,North,PV,Solar,3,2025,,200,20,0.8,20,,,1\n"
    "Battery,North,Storage,Battery,3,2025,,10,10,0.2,10,500,,0\n",
    "supply/pGenDataExcelDefault.csv": "zone,tech,fuel,HeatRate,VOM\nNorth,ICE,Bunker,9,4\n",
    STORAGE: "gen,Linked Plant,CapacityMWh,CapexMWh,VOMMWh,FixedOMMWh,Efficiency,Life\n"
    "Elsewhere,,1,1,0,0,0.5,3\nBattery,,40,100,,,0.9,99\n",
    "supply/pAvailabilityDefault.csv": "zone,tech,fuel,Q1\nNorth,ICE,Bunker,0.9\nNorth,PV,Solar,1\n"
    "North,Storage,Battery,1\n",
    "supply/pFuelPrice.csv": "country,fuel,2025,2030,2035\nLand,Bunker,9,9,9\n",
    "supply/pVREProfile.csv": "zone,tech,q,d,t1,t2\nNorth,PV,Q1,d1,0.8,0.4\n",
    "trade/pLossFactor.csv": "z,z2,2025,2030,2035\nNorth,South,0.03,0.03,0.03\n",
    "trade/pNewTransmission.csv": "From,To,MaximumNumOfLines,CapacityPerLine,CostPerLine,Life,LossFactor\n"
    "North,South,1,50,10,30,0.5\n",
    "resources/pTechData.csv": "Technology,Hourly Variation,RE Technology\nPV,1,1\nROR,0,1\nStorage,0,0\n",
    "resources/pFuelCarbonContent.csv": "Fuel,value\nBunker,0.08\n",
}
TRAJECTORY = ("supply/pCapexTrajectoriesCustom.csv", "gen,2025,2030,2035\nSun,1,0.9,0.8\nBattery,1,0.7,0.6\n")
CRF_10_YEARS = 0.16274539488


@pytest.fixture
def second(tmp_path):
    """Generation 2, with no config, inside a later copy of EPM whose resources it must not take."""
    folder = tmp_path / "input" / "old"
    for file, text in FILES.items():
        put(folder, file, text)
    put(tmp_path, "resources/pGenDataInputGeneric.csv", "t,f,VOM\nPV,Solar,77\n")
    return folder


@pytest.fixture
def third(second):
    for old, new in SETTINGS_OF_GENERATION_2.items():
        put(second, "pSettings.csv", (second / "pSettings.csv").read_text().replace(f",{old},", f",{new},"))
    put(second, "config.csv", "paramNames,file\npTechData,resources/pTechData.csv\npSettingsHeader,gone.csv\ntrace,1\n")
    return second


def dataset(folder, **arguments):
    return gw.read_study(folder, **arguments).dataset


def existing(folder, plant, start_year):
    for column, value in (("Status", "2"), ("StYr", start_year)):
        set_cell(folder, PLANTS, plant, column, value)


def test_generation_2_is_read_with_its_own_resources_alone(second):
    found, fleet = dataset(second, settings={"mingen_constraints": 1}), plants(second)
    assert (found.plants[0].min_output_share, found.investment.forbid_expansion, found.relax_integers) == (0.3, 0, 0)
    assert (fleet["Engine"].kind, fleet["Engine"].variable_om_usd_per_mwh) == ("dispatchable", 4)
    assert (fleet["Sun"].kind, fleet["Sun"].renewable, fleet["Sun"].variable_om_usd_per_mwh) == ("variable", True, 0)
    assert fleet["Battery"].storage == gw.Storage(capacity_mwh=40, efficiency=0.9, capex_usd_per_mwh=100_000)
    assert (fleet["Battery"].life_years, found.corridors[0].loss_share) == (10, (0.03,) * 3)
    assert (found.line_projects[0].capacity_mw_per_line, found.line_projects[0].committed) == (50, False)
    assert not {"unknown_setting", "unknown_column", "meaning_lost", "builtin_resources"} & warnings(second).keys()


def test_the_shared_config_is_found_by_its_headings(second):
    (second / "y.csv").rename(second / "years.csv")
    put(second.parent, "config.csv", "file,paramNames\nyears.csv,y\nabsent.csv,pMaxPriceImportShare\n")
    assert dataset(second).years == (2025, 2030, 2035)


def test_a_half_migrated_file_is_found_at_todays_place_and_no_other_is_replaced(third):
    clean = dataset(third)
    (third / STORAGE).rename(third / "supply/pStorageDataInput.csv")
    append(third, "config.csv", f"pStorDataExcel,{STORAGE}")
    assert dataset(third) == clean
    replace(third, "config.csv", STORAGE, "supply/pStorDataExcel_v2.csv")
    assert [(problem.code, problem.row, problem.column) for problem in errors(third)] == [("missing_file", 5, "file")]


def test_the_storage_tables_keys_alone_show_generation_3(third):
    (third / STORAGE).rename(third / "supply/pStorageDataInput.csv")
    put(third, "config.csv", "paramNames,file\ny,y.csv\n")
    assert warnings(third)["older_folder"].subjects == ("generation 3",)


def test_an_older_folder_is_older_than_the_southern_africa_rules(second):
    put(second, "constraint/pMinGenerationByFuel.csv", "c,t,f,2025\nLand,ICE,Bunker,5\n")
    assert (dataset(second).rules, "--dialect sapp" in warnings(second)["unknown_table"].message) == ((), True)
    assert dataset(second, dialect="sapp").rules


def test_an_upgraded_folder_keeps_a_forks_row_and_its_warning(third):
    append(third, "config.csv", "pWaterLimit,water.csv")
    assert main(["upgrade", str(third), str(third.with_name("new"))]) == 0
    assert warnings(third.with_name("new"))["unknown_table"].subjects == ("pWaterLimit",)


@pytest.mark.parametrize("dialect", ["standard", "sapp"])
def test_the_tables_as_read_can_be_written_as_a_folder(second, tmp_path, dialect):
    existing(second, "Battery", "2020")
    settings, years = {"VoLL": 1234.5, "fApplyCapacityExpansionLimit": 0}, [2025, 2031]
    write_tables(
        tmp_path / "input/new/old", todays_tables(Request(second, settings=settings, years=years, dialect=dialect))
    )
    study = gw.read_study(tmp_path / "input/new/old")
    assert (study.dialect, study.dataset) == (dialect, dataset(second, settings=settings, years=years, dialect=dialect))


def test_a_stray_old_resource_does_not_age_a_folder(example):
    put(example, "resources/pTechData.csv", FILES["resources/pTechData.csv"])
    assert not warnings(example)


def test_generation_1_is_refused_by_name(tmp_path):
    put(tmp_path, "pScalars.csv", "WACC,0.06\n")
    (problem,) = errors(tmp_path)
    assert (problem.code, "generation 1" in problem.message, "gridwright init" in problem.message) == (
        "unsupported",
        1,
        1,
    )


def test_a_folder_with_no_technologies_is_refused(second):
    (second / "resources/pTechData.csv").unlink()
    assert [problem.file for problem in errors(second)] == ["resources/pTechData.csv"]


def test_an_error_points_into_the_old_file(second):
    set_cell(second, STORAGE, "Battery", "Efficiency", "90")
    replace(second, PLANTS, "200,20,0.8", "200,20,0,8")
    assert {(problem.file, problem.row) for problem in errors(second)} == {(STORAGE, 3), (PLANTS, 3)}


def test_every_old_setting_is_taken_by_set(example):
    values = {"sRenewableTargetYear": 2030, "fEnableH2Production": 0, "fUseSimplifiedDemand": 1}
    for names in (SETTINGS_OF_GENERATION_2, {old: SETTINGS[old] for old in SETTINGS.keys() - SETTINGS_OF_GENERATION_2}):
        study = gw.read_study(example, settings={old.upper(): values.get(new, 1) for old, new in names.items()})
        assert {new: study.settings[new] for new in names.values()} == {
            new: values.get(new, 1) for new in names.values()
        }


def test_a_scenario_of_todays_folder_may_bring_old_files(example):
    put(example, "old.csv", (example / "pSettings.csv").read_text().replace("fEnableStorage", "includeStorage"))
    put(example, "plants.csv", (example / "supply/pGenDataInput.csv").read_text())
    files = {"pSettings": "old.csv", "pGenDataExcel": "plants.csv", "ftfindex": "gone.csv"}
    assert dataset(example, files=files) == dataset(example)
    assert "old.csv" in warnings(example, files=files)["older_settings"].message


@pytest.mark.parametrize(("years", "arrival"), [(None, 2030), ([2025, 2028, 2035], 2028)])
def test_a_late_plant_with_a_trajectory_is_committed_for_the_year_it_arrives(second, years, arrival):
    put(second, *TRAJECTORY)
    existing(second, "Battery", "2027")
    battery = plants(second, years=years)["Battery"]
    assert (battery.status, battery.start_year, battery.storage.duration_hours) == ("committed", arrival, 4)


@pytest.mark.parametrize(("start", "end", "warned"), [("2025", "", False), ("2040", "", False), ("2027", "2034", True)])
def test_other_plants_with_a_trajectory_stay_existing_and_pay_nothing(second, start, end, warned):
    put(second, *TRAJECTORY)
    existing(second, "Battery", start)
    set_cell(second, PLANTS, "Battery", "RetrYr", end)
    battery = plants(second)["Battery"]
    assert (battery.status, battery.fixed_om_usd_per_mw_year) == ("existing", 500)
    assert ("older_investment_left_out" in warnings(second)) is warned


def test_a_plant_with_no_trajectory_pays_its_annuity_and_energy_om_is_on_power(second):
    set_cell(second, PLANTS, "Battery", "Status", "")
    set_cell(second, STORAGE, "Battery", "FixedOMMWh", "30")
    battery = plants(second)["Battery"]
    assert (battery.status, battery.storage.fixed_om_usd_per_mwh_year) == ("existing", 0)
    assert battery.fixed_om_usd_per_mw_year == pytest.approx(500 + 30 + CRF_10_YEARS * (200_000 + 4 * 100_000))
    assert warnings(second)["older_annuity"].subjects == ("Battery",)


@pytest.mark.parametrize(
    ("given", "settings", "expected"),
    [("0.4", {}, 0.8), ("0.7", {}, 1), ("0.4", {"EPM_FILL_ROR_FROM_AVAILABILITY": 0}, 0.4)],
)
def test_availability_only_capped_the_energy_of_a_variable_plant(third, given, settings, expected):
    replace(third, "supply/pAvailabilityDefault.csv", "PV,Solar,1", f"PV,Solar,{given}")
    assert plants(third, settings=settings)["Sun"].availability == pytest.approx((expected,))


def river(folder):
    append(folder, PLANTS, "Creek,North,ROR,Water,1,2000,2050,10,,,,,,1")
    put(folder, "supply/pAvailabilityCustom.csv", "gen,Q1\nCreek,0.25\n")


def test_a_river_that_is_not_variable_keeps_a_rivers_credit(second):
    river(second)
    assert (plants(second)["Creek"].kind, plants(second)["Creek"].capacity_credit) == ("dispatchable", 0.25)


def test_a_variable_rivers_higher_credit_is_named(second):
    river(second)
    replace(second, "resources/pTechData.csv", "ROR,0", "ROR,1")
    append(second, "supply/pVREProfile.csv", "North,ROR,Q1,d1,0.5,0.5")
    assert warnings(second, settings={"planning_reserve_constraints": 1})["older_river_credit"].subjects == ("Creek",)


def test_left_out_plants_did_not_count_in_the_hydro_means(third):
    river(third)
    append(third, PLANTS, "Shelved,North,ROR,Water,,2000,2050,10,,,,,,1\nBrook,North,ROR,Water,1,2000,2050,10,,,,,,1")
    append(third, "supply/pAvailabilityCustom.csv", "Shelved,0.75")
    append(third, "pSettings.csv", ",EPM_FILL_HYDRO_AVAILABILITY,1")
    assert plants(third)["Brook"].availability == (0.25,)


def test_a_misspelt_technology_is_named_though_it_needs_no_row(second):
    set_cell(second, PLANTS, "Battery", "tech", "Storge")
    assert warnings(second)["technology_unlisted"].subjects == ("Storge (did you mean Storage?)",)


def setting(*rows):
    return lambda folder: append(folder, "pSettings.csv", "\n".join(f",{row}" for row in rows))


def tower(folder):
    setting("includeCSP,1")(folder)
    append(folder, PLANTS, "Tower,North,CSPPlant,CSP,3,2025,,10,10,1,20,,,1")
    put(folder, "supply/pCSPData.csv", ",,Capacity,Efficiency\nTower,Thermal Field,20,0.9\n")


LOST = {
    "spare import": ("second", setting("interco_reserve_contribution,0.5", "zonal_spinning_reserve_constraints,1")),
    "CapacityCredit": ("second", lambda f: replace(f, "pSettings.csv", "Credits,", "Credits,1")),
    "CapCreditSto": ("second", setting("CapCreditSto,0.5")),
    "energy_security": ("second", setting("energy_security,0.1")),
    "sRelevant (Engine)": (
        "second",
        lambda f: replace(f, "pSettings.csv", "mingen_constraints,0", "mingen_constraints,1"),
    ),
    "interpolated (pFuelPrice)": ("second", lambda f: replace(f, "supply/pFuelPrice.csv", "9,9,9", "9,,9")),
    "pVREgenProfile stayed 0": (
        "second",
        lambda f: put(f, "supply/pVREgenProfile.csv", "g,q,d,t1,t2\nSun,Q1,d1,1,0\n"),
    ),
    "HeatRate2 (Engine)": ("third", lambda f: set_cell(f, PLANTS, "Engine", "fuel2", "2")),
    "nothing (Tower)": ("second", tower),
    "committed (Sun)": ("third", lambda f: set_cell(f, PLANTS, "Sun", "Status", "2")),
    "VOM of Engine": ("third", lambda f: set_cell(f, PLANTS, "Engine", "VOM", "0")),
}


@pytest.mark.parametrize("words", LOST)
def test_a_lost_meaning_is_named_only_where_it_touches_the_study(request, words):
    folder, edit = request.getfixturevalue(LOST[words][0]), LOST[words][1]
    assert "meaning_lost" not in warnings(folder)
    edit(folder)
    assert words in warnings(folder)["meaning_lost"].message


def test_minimum_output_is_not_lost_where_every_day_was_relevant(second):
    put(second, "load/srelevant.csv", "d\nd1\n")
    assert "meaning_lost" not in warnings(second, settings={"mingen_constraints": 1})


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("saved", ["plainly", "with decimal commas"])
def test_an_upgraded_folder_and_its_scenarios_give_the_same_datasets(second, capsys, saved):
    put(second, *TRAJECTORY)
    existing(second, "Battery", "2027")
    set_cell(second, PLANTS, "Engine", "Capex", "1.019")
    set_cell(second, PLANTS, "Engine", "Life", "20")
    replace(second, "supply/pAvailabilityDefault.csv", "PV,Solar,1", "PV,Solar,0.4")
    put(second, "y_more.csv", "y\n2025\n2028\n2035\n")
    put(second, "dear.csv", FILES["pSettings.csv"].replace("WACC,0.1", "WACC,0.2"))
    put(second, "scenarios.csv", "paramNames,Years,Dear\ny,y_more.csv,\npSettings,,dear.csv\npLossFactor,,\n")
    for path in second.rglob("*.csv") if saved != "plainly" else ():
        write_rows(path, [[re.sub(r"(\d)\.(\d)", r"\1,\2", c) for c in row] for row in read_rows(path)], delimiter=";")
    before, out = contents(second), second.with_name("new")
    assert main(["upgrade", str(second), str(out), "--json"]) == 0
    changes = " ".join(json.loads(capsys.readouterr().out)["changes"])
    assert all(
        words in changes for words in ("altDemand is now", "Battery is committed for 2030", "Engine: its annuity")
    )
    assert contents(second) == before
    assert not {"older_folder", "older_settings", "expansion_assumed"} & warnings(out).keys()
    assert not list(out.rglob("*Excel*"))
    old, new = (read_scenarios(folder / "scenarios.csv") for folder in (second, out))
    for name, files in old.items():
        assert dataset(out, files=new[name]).replace(name="old") == dataset(second, files=files)


def test_upgrade_overwrites_nothing_and_leaves_nothing_when_it_fails(second, tmp_path):
    before = contents(tmp_path)
    assert [main(["upgrade", str(second), str(out)]) for out in (second, second / "new", tmp_path)] == [2, 2, 2]
    assert contents(tmp_path) == before
    set_cell(second, PLANTS, "Engine", "Capacity", "tbc")
    assert (main(["upgrade", str(second), str(tmp_path / "new")]), (tmp_path / "new").exists()) == (2, False)


def test_a_folder_of_today_is_copied_as_it_is(example, tmp_path, capsys):
    assert main(["upgrade", str(example), str(tmp_path / "new")]) == 0
    assert "already in today's format" in capsys.readouterr().out
    assert sorted(contents(tmp_path / "new").values()) == sorted(contents(example).values())
