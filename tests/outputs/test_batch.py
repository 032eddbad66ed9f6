import json

import pytest

import gridwright as gw
from gridwright import batch
from gridwright_server.engine import solve
from tests.support.folders import put, read_rows, replace
from tests.support.servers import gridwright
from tests.support.systems import link, system, tiny


def run_batch(example, *flags):
    done = gridwright("batch", example, "--json", "--relax", "--years", "2026,2035", *flags, cwd=example.parent)
    assert "Traceback" not in done.stderr
    return done.returncode, json.loads(done.stdout)


def test_a_failed_scenario_stops_no_other_and_a_second_run_skips_the_solved(example):
    put(example, "floor.csv", "a,b,2026\nCoast,Capital,9999\n")
    put(
        example,
        "scenarios.csv",
        "t,../Dry =1,BASELINE,Broken,Impossible\nGENERAL,,,,\n"
        "pAvailability,scenarios/pAvailability_drought.csv,,absent.csv,\n"
        "pMinImport,,,,floor.csv\nunknown,,,,\n",
    )
    code, first = run_batch(example, "--scenarios", "--format", "epm")
    assert (code, [(run["name"], run["status"]) for run in first["runs"]]) == (
        2,
        [("baseline", "optimal"), ("../Dry =1", "optimal"), ("Broken", "bad_input"), ("Impossible", "infeasible")],
    )
    assert first["runs"][1]["npv_usd"] > first["runs"][0]["npv_usd"]
    assert sorted(path.name for path in example.parent.iterdir()) == ["study", "study-batch"]
    assert read_rows(example.parent / "study-batch/summary.csv")[0][-2:] == ["baseline", "../Dry =1"]
    replace(example, "scenarios/pAvailability_drought.csv", "0.24", "0.1")
    code, second = run_batch(example, "-S", "../dry =1")
    assert (code, [run["reused"] for run in second["runs"]]) == (0, [True, False])
    assert gridwright("report", "study-batch", "--out", "again.html", cwd=example.parent).returncode == 0
    assert "../Dry =1" in (example.parent / "again.html").read_text(encoding="utf-8")


def test_project_values_and_monte_carlo(example):
    flags = [
        "--without-plant",
        "gorge dam",
        "--without-line",
        "Capital-Highlands",
        "--monte-carlo",
        "4",
        "--uncertainties",
        "uncertainties.csv",
    ]
    code, summary = run_batch(example, *flags, "--seed", "7")
    base, *without = (run["npv_usd"] for run in summary["runs"])
    assert (code, [project["value_usd"] for project in summary["projects"]]) == (
        0,
        pytest.approx([usd - base for usd in without]),
    )
    assert min(without) > base
    assert {part["country"] for part in summary["projects"][0]["parts"]} == {"Upland", "Lowland"}
    spread, out = summary["monte_carlo"], example.parent / "study-batch"
    assert (spread["solved"], len(read_rows(out / "monte_carlo.csv"))) == (4, 5)
    assert spread["npv_usd"]["min"] < spread["npv_usd"]["median"] < spread["npv_usd"]["max"]
    assert gw.load_result(out / "monte-carlo.samples/sample_3").plan == gw.load_result(out / "baseline").plan


def test_names_that_match_nothing_stop_the_batch_before_it_starts(example):
    put(example, "sensitivity.csv", "parameter,sensitivity\nRemoveGenericTechnologies,TRUE\ny,FALSE\ninterco,0.1\n")
    put(
        example,
        "uncertainties.csv",
        "feature,type,lowerbound,upperbound,zones\nwind,uniform,0,1,\ndemand,normal,0,1,\nhydro,uniform,0,1,Atlantis\nfossilfuel,uniform,0,1,Coast\n",
    )
    flags = [
        "--sensitivity",
        "--without-plant",
        "Gorge Dom",
        "--without-line",
        "Coast-Highlands",
        "--monte-carlo",
        "2",
        "--uncertainties",
        "uncertainties.csv",
    ]
    code, summary = run_batch(example, *flags)
    assert (code, len(summary["errors"])) == (2, 8)
    assert "did you mean Gorge Dam?" in str(summary["errors"])


def test_every_default_sensitivity_changes_the_dataset_as_a_setting_would(example):
    rows = (
        "pDemandForecast",
        "pFuelPrice",
        "TradePrice",
        "pVREProfile",
        "ResLimShare",
        "pCapexTrajectoriesDefault",
        "BuildLimitperYear",
        "interco",
        "ExternalExchange",
        "pSettings",
    )
    put(example, "sensitivity.csv", "parameter,sensitivity\n" + "".join(f"{row},TRUE\n" for row in rows))
    base = gw.read_study(example).dataset
    found = {
        name.removeprefix("baseline~"): each
        for name, each in batch.sensitivities(base, example / "sensitivity.csv").items()
    }
    assert len(found) == 4 + 2 + 2 + 2 + 2 + 1 + 1 + 3 + 1 + 5
    assert [name for name, each in found.items() if each == base] == [
        "TradePrice_-0.2",
        "TradePrice_0.2",
        "NoExternalTrade",
    ]
    for name, settings in {
        "NoTrade": {"fEnableInternalExchange": 0},
        "NoNewLines": {"fAllowTransferExpansion": 0},
        "UnlimitedLines": {"fRemoveInternalTransferLimit": 1},
        "VoLL_250": {"VoLL": 250},
        "VREForecastError_0.3": {"sVREForecastErrorPct": 0.3},
    }.items():
        assert found[name] == gw.read_study(example, settings=settings).dataset
    assert found["pDemandForecast_0.25"].zones[0].forecast.peak_mw[0] == 225
    assert found["pFuelPrice_-0.2"].countries[1].fuel_prices[0].usd_per_mmbtu[0] == pytest.approx(6.4)
    put(example, "sensitivity.csv", "parameter,sensitivity\npDemandForecast,0.1&-5%\n")
    assert list(batch.sensitivities(base, example / "sensitivity.csv")) == [
        "baseline~pDemandForecast_0.1",
        "baseline~pDemandForecast_-0.05",
    ]


def test_samples_cover_their_range_evenly_and_repeat_with_their_seed():
    uncertain = [batch.Uncertainty("demand", -0.5, 0.5), batch.Uncertainty("hydro", 0, 1)]
    first, again, other = (list(batch.sample(tiny(), uncertain, 16, seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert sorted(int((changes[0] + 0.5) * 8) for changes, _ in first) == sorted([*range(8)] * 2)
    assert all(dataset.zones[0].demand_mw == pytest.approx([10 * (1 + changes[0])]) for changes, dataset in first)


def test_a_dry_year_lowers_hydro_in_the_named_zones_only(example):
    base = gw.read_study(example, years=[2026]).dataset

    def hydro_mwh(change, *zones):
        ((_, dry),) = batch.sample(base, [batch.Uncertainty("hydro", change, change, zones)], 1)
        return sum(row.energy_mwh + row.curtailed_mwh for row in solve(dry).plants if row.fuel == "Water")

    assert hydro_mwh(-0.75, "Highlands") == pytest.approx(hydro_mwh(-0.5, "Highlands") / 2)
    assert hydro_mwh(-0.75, "Coast") == pytest.approx(hydro_mwh(0))


def test_runs_from_python_fail_alone_and_equal_ones_are_solved_once(client):
    datasets = {
        "a": tiny(),
        "same": tiny(),
        "impossible": system([1], corridors=link(1, min_flow_mw=[2])),
        "bad": tiny(float("nan")),
    }
    started = []
    runs = [batch.Run(name, gw.Study(dataset)) for name, dataset in datasets.items()]
    outcomes = batch.solve_runs(client, runs, on_event=lambda name, event: event.building and started.append(name))
    assert [each.result.npv_usd if each.result else type(each.error) for each in outcomes.values()] == [
        30,
        30,
        gw.InfeasibleError,
        gw.InputError,
    ]
    assert started == ["a", "impossible"]
