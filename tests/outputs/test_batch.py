import json

import pytest

import gridwright as gw
from gridwright import batch
from gridwright_server.engine import solve
from tests.support.folders import put, read_rows, replace
from tests.support.servers import gridwright
from tests.support.systems import candidate, link, plant, system, tiny


def run_batch(example, *flags):
    done = gridwright("batch", example, "--json", "--relax", "--years", "2026,2035", *flags, cwd=example.parent)
    assert "Traceback" not in done.stderr
    return done.returncode, json.loads(done.stdout)


@pytest.mark.slow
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


@pytest.mark.slow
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


def test_a_rule_may_name_a_plant_or_its_technology_after_it_is_left_out():
    rules = [
        gw.Rule(name=name, quantity="generation", sense="max", value_by_year={2030: 4}, **chosen)
        for name, chosen in (("by name", {"plants": ["coal"]}), ("by kind", {"technologies": ["coal"]}))
    ]
    dataset = system([10], plant("coal", 10, 1), plant("gas", 10, 3), rules=rules)
    assert [solve(each).npv_usd for each in (dataset, batch.without_plant(dataset, "Coal"))] == pytest.approx([22, 30])


def test_a_variant_changes_each_future():
    dataset = tiny().replace(futures=[gw.Future(name=f"{mw} MW", probability=0.5, dataset=tiny(mw)) for mw in (10, 30)])
    ((_, doubled),) = batch.sample(dataset, [batch.Uncertainty("demand", 1, 1)], 1)
    assert [solve(each).npv_usd for each in (doubled, batch.without_plant(dataset, "gas"))] == pytest.approx(
        [120, 2000]
    )


def test_runs_that_must_wait_start_from_the_first_plan_and_cost_the_same(client, monkeypatch, tmp_path):
    monkeypatch.setattr("gridwright._batch.runs._WORTH_A_START", 0)
    starts, submit = {}, client.submit_batch

    def submit_batch(requests):
        requests = list(requests)
        starts.update({request.name: request.options.start_plan for request in requests})
        return submit(requests)

    def solve_all(*demands_mw):
        datasets = [system([mw], candidate("gas", 100, annuity=4, cost=1)) for mw in demands_mw]
        runs = [batch.Run(name, gw.Study(dataset)) for name, dataset in zip("abc", datasets, strict=True)]
        return batch.solve_runs(client, runs, folder=tmp_path, workers=1)

    monkeypatch.setattr(client, "submit_batch", submit_batch)
    first = solve_all(10, 20, 5)
    assert [outcome.result.npv_usd for outcome in first.values()] == pytest.approx([50, 100, 25])
    assert starts == {"a": None, "b": first["a"].result.plan, "c": first["a"].result.plan}
    assert [outcome.reused for outcome in solve_all(11, 20, float("nan")).values()] == [False, True, False]
    assert sorted(path.name for path in tmp_path.iterdir() if path.is_dir()) == ["a", "b", "c.outdated"]


@pytest.mark.slow
def test_a_second_batch_leaves_nothing_of_the_first(example):
    flags = (
        "--scenarios",
        "--without-plant",
        "Gorge Dam",
        "--monte-carlo",
        "2",
        "--uncertainties",
        "uncertainties.csv",
    )
    run_batch(example, *flags, "--format", "epm", "--out", "twice")
    put(example.parent, "twice/Drought/notes.txt", "mine")
    (example / "scenarios.csv").rename(example / "input_scenarios.csv")
    for out in ("twice", "once"):
        assert run_batch(example, "-S", "CarbonPrice", "--out", out)[0] == 0
    twice, once = (
        {p.relative_to(out) for p in out.rglob("*")} for out in (example.parent / "twice", example.parent / "once")
    )
    assert sorted(path.as_posix() for path in twice ^ once) == ["Drought", "Drought/notes.txt"]
