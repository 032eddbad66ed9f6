"""The World Bank's studies, through the command line and the service, against their published results."""

import csv
import json
import shlex

import pandas as pd
import pytest

from gridwright._output.epm_format import COST_LABELS
from tests.conftest import STUDIES
from tests.support.servers import gridwright

QUICK = ("system_co2_cap", "single_country", "in_between_years")


def expected_rows():
    if not STUDIES.is_dir():
        return [None]
    with (STUDIES / "expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [
        pytest.param(row, id=f"{row['study']}-{row['case']}", marks=[] if row["case"] in QUICK else pytest.mark.slow)
        for row in rows
    ]


def solved(folder, *flags):
    done = gridwright("solve", folder, "--json", *flags)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("row", expected_rows())
def test_the_expected_cost(studies, row):
    summary = solved(studies / row["study"], *shlex.split(row["options"]))
    expected_usd = float(row["npv_musd"]) * 1e6
    assert (summary["status"], summary["npv_usd"]) == ("optimal", pytest.approx(expected_usd, rel=2e-6))
    assert summary["bound_usd"] <= expected_usd * (1 + (1e-9 if row["source"] == "published" else 1e-6))


@pytest.mark.slow
def test_scip_matches_the_single_country_case(studies):
    summary = solved(studies / "central-africa", "--config", "config_drc.csv", "--solver", "scip")
    assert (summary["solver"], summary["npv_usd"]) == ("scip", pytest.approx(25088.4246e6, rel=2e-6))


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--days", "7")], ids=["year", "week"])
def test_unit_commitment(studies, flags):
    summary = solved(studies / "central-africa", "--config", "config_commitment.csv", *flags)
    assert (summary["status"], summary["gap"] <= 0.01, summary["costs_usd"]["startup"] > 0) == ("optimal", True, True)


@pytest.mark.slow
def test_the_scenarios_of_central_africa(studies, tmp_path):
    done = gridwright("batch", studies / "central-africa", "--scenarios", "--json", cwd=tmp_path)
    costs = {run["name"]: run["npv_usd"] / 1e6 for run in json.loads(done.stdout)["runs"]}
    expected = {
        "baseline": 23671.365,
        "TransmissionOptimal": 22241.996,
        "NoTransmission": 29827.345,
        "HighDemand": 23671.365,
    }
    assert (done.returncode, costs) == (0, pytest.approx(expected, rel=2e-6))
    difference = costs["NoTransmission"] - costs["baseline"]
    assert difference == pytest.approx(6155.9795, abs=5e-4)
    assert f"{difference:+,.3f}" in (tmp_path / "central-africa-batch/report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def central(studies, tmp_path_factory):
    out = tmp_path_factory.mktemp("central")
    return (
        solved(studies / "central-africa", "--out", out, "--format", "epm"),
        out,
        studies / "central-africa/published",
    )


def test_central_africa_has_its_published_costs(central):
    summary, _, published = central
    assert summary["npv_usd"] == pytest.approx(23671.3651e6, rel=1e-6)
    table = pd.read_csv(published / "pNetPresentCostSystemMerged.csv").query("attribute == 'NetPresentCostSystem'")
    expected = dict(zip(table.uni, table.value, strict=True)) | {"Investment costs: $m": 8555.516}
    found = {f"{COST_LABELS[name]}: $m": usd / 1e6 for name, usd in summary["costs_usd"].items()}
    assert found == pytest.approx({label: expected[label] for label in found}, rel=1e-3, abs=1e-9)


def test_yearly_prices_are_within_a_hundredth_of_the_published_ones(central):
    _, out, published = central
    hours = pd.read_csv(out / "balances.csv").merge(
        pd.read_csv(published / "pHourlyPrice.csv", na_values="EPS").fillna(0),  # GAMS's word for a stored 0.
        left_on=["zone", "year", "season", "day", "hour"],
        right_on=["z", "y", "q", "d", "t"],
    )
    sums = (
        hours.assign(mwh=hours.demand_mw * hours.weight_hours)
        .eval("usd = mwh * value")
        .groupby(["zone", "year"])[["usd", "mwh"]]
        .sum()
    )
    found = pd.read_csv(out / "zones.csv").set_index(["zone", "year"]).price_usd_per_mwh.to_dict()
    assert (len(found), found) == (18, pytest.approx((sums.usd / sums.mwh).to_dict(), rel=0.01))


def test_epm_files_have_the_published_headings_and_labels(central):
    _, out, published = central
    for path in published.iterdir():
        theirs, ours = pd.read_csv(path), pd.read_csv(out / path.name)
        assert list(ours.columns) == list(theirs.columns), path.name
        for column in {"attribute", "uni", "Variable", "pSettingsHeader", "z", "zone", "q", "d", "t"} & set(
            theirs.columns
        ):
            assert set(theirs[column].dropna()) <= set(ours[column]), (path.name, column)
    kinds = [
        set(pd.read_csv(folder / "pPlantMerged.csv")[["tech", "f", "techfuel"]].itertuples(index=False))
        for folder in (published, out)
    ]
    assert kinds[0] <= kinds[1]


# The plan need not be unique, but these sums of it are. Totals of cost differ, as ours include investment. Figures
# per MWh generated are not unique, as surplus power is free. EPM's running total of capex drops what has no new row.
UNIQUE = {
    "pNetPresentCostSystemMerged": "value == value",
    "pCostsMerged": "uni.str.contains('Fixed|Transmission|Investment|external') and attribute != 'GenCostsPerMWh'",
    "pCapexInvestmentMerged": "value == value",
    "pYearlyZoneMerged": "attribute.str.contains('Demand|CapexInvestmentComponent$|EmissionsZone')",
    "pTechFuelMerged": "attribute.str.contains('Capacity')",
    "pPlantMerged": "g == 'CCGT Lobito' and attribute.str.contains('Capacity')",
    "pTransmissionMerged": "attribute.str.contains('Capacity') or uni == 'SAPP'",
    "pDispatchComplete": "uni == 'Demand'",
    "summary": "attribute.str.contains('Capacity|Demand: GWh|NPV|Investment|Price') or zone == 'System'",
}


@pytest.mark.parametrize("name", UNIQUE)
def test_epm_files_have_the_published_values_where_those_are_unique(central, name):
    _, out, published = central

    def values(table):
        *keys, value = table.columns
        return (
            table.astype({key: float for key in keys if key in ("y", "year")}).groupby(keys, dropna=False)[value].sum()
        )

    theirs = values(pd.read_csv(published / f"{name}.csv").query(UNIQUE[name]))
    ours = values(pd.read_csv(out / f"{name}.csv")).reindex(theirs.index, fill_value=0)
    assert len(theirs) > 3
    pd.testing.assert_series_equal(ours, theirs, rtol=1e-3, atol=0.11 if name == "summary" else 1e-9)
