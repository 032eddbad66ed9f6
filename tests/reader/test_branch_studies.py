"""The studies from other branches and years of EPM, against their published or separately computed costs."""

import csv
import json
import shlex

import pytest

import gridwright as gw
from gridwright.batch import read_scenarios
from gridwright.cli import main
from tests.support.folders import warnings
from tests.support.servers import gridwright

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "case",
    ["southern-africa first_year", "southern-africa first_year_as_saved", "gambia base", "western-balkans two_years"],
)
def test_the_expected_cost_through_the_service(studies, case):
    with (studies / "expected-more.csv").open() as file:
        (row,) = (row for row in csv.DictReader(file) if f"{row['study']} {row['case']}" == case)
    done = gridwright("solve", studies / row["study"], "--json", "--threads", 1, *shlex.split(row["options"]))
    assert done.returncode == 0, done.stderr
    summary = json.loads(done.stdout)
    assert (summary["status"], summary["npv_usd"]) == ("optimal", pytest.approx(float(row["npv_musd"]) * 1e6, rel=2e-6))


@pytest.mark.parametrize("name", ["gambia", "western-balkans"])
def test_an_upgraded_study_and_its_scenarios_give_the_same_datasets(studies, tmp_path, name):
    old, new = studies / name, tmp_path / name
    assert main(["upgrade", str(old), str(new)]) == 0
    assert "older_folder" not in warnings(new)
    for path in old.glob("scenarios*.csv"):
        upgraded = read_scenarios(new / path.name)
        for scenario, files in read_scenarios(path).items():
            assert gw.read_study(new, files=upgraded[scenario]).dataset == gw.read_study(old, files=files).dataset


def test_the_slips_of_southern_africa_are_named(studies):
    found = warnings(studies / "southern-africa")
    assert found["country_spelt_twice"].subjects == ("South Africa in supply/pFuelPrice.csv and South_Africa in zcmap",)
    assert "HwangeI_TH_ZWE_WE" in found["no_heat_rate"].subjects
    assert "New_BESS_AGO_EA in Angola_Eastern (did you mean Angola_East?)" in found["plant_zone_slip"].subjects
    assert "NewPSP_MOZ in Mozambique (a country)" in found["plant_zone_slip"].subjects


def test_the_scenarios_of_southern_africa_read(studies):
    folder = studies / "southern-africa"
    scenarios = read_scenarios(folder / "input_scenarios.csv")
    rules = {name: gw.read_study(folder, files=files).dataset.rules for name, files in scenarios.items()}
    assert [name for name in rules if any(rule.penalty_usd_per_unit for rule in rules[name])] == [
        "baseline_limexp",
        "baseline_limTrade",
    ]
