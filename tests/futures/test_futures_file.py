import json

import pytest

import gridwright as gw
from gridwright import batch
from gridwright.futures import read_futures
from tests.support.folders import put, read_rows
from tests.support.servers import gridwright

DROUGHT = "pAvailability,,scenarios/pAvailability_drought.csv\n"


def errors_of(example, text):
    put(example, "futures.csv", text)
    with pytest.raises(gw.InputError) as caught:
        read_futures(example, years=[2026])
    return caught.value.problems


@pytest.mark.parametrize("row", ["probability,0.75,0.25", " Probability ,75%,25%", "PROBABILITY,3/4,1/4"])
def test_each_column_is_read_as_its_scenario_would_be(example, row):
    put(example, "futures.csv", f"table,Normal,Drought\n{row}\n{DROUGHT}")
    dataset = read_futures(example, settings={"VoLL": 900}).dataset
    scenarios = batch.read_scenarios(example / "futures.csv")
    assert [(future.name, future.probability) for future in dataset.futures] == [("Normal", 0.75), ("Drought", 0.25)]
    for future in dataset.futures:
        assert future.dataset == gw.read_study(example, files=scenarios[future.name], settings={"VoLL": 900}).dataset


@pytest.mark.parametrize(
    ("text", "row", "column", "words"),
    [
        (f"t,Normal,Drought\nprobability,0.6,0.3\n{DROUGHT}", 2, "Drought", "sum to 0.9 (0.6 + 0.3)"),
        (f"t,Normal,Drought\n{DROUGHT}probability,70,0.3\n", 3, "Normal", "between 0 and 1"),
        (f"t,Normal,Drought\nprobability,1,\n{DROUGHT}", 2, "Drought", "no probability"),
        (f"t,Normal,Drought\nprobability,0.5,half\n{DROUGHT}", 2, "Drought", "half"),
        (f"t,Normal,Drought\nprobabilty,0.5,0.5\n{DROUGHT}", 2, "", "It has probabilty"),
        ("t,Normal,Drought\nprobability,0.5,0.5\npAvailability,,absent.csv\n", 3, "Drought", "absent.csv"),
        ("t,Dry,dry\nprobability,0.5,0.5\n", 1, "dry", "two scenarios"),
    ],
)
def test_a_bad_cell_is_named(example, text, row, column, words):
    (problem,) = errors_of(example, text)
    assert (problem.file.endswith("futures.csv"), problem.row, problem.column) == (True, row, column)
    assert words in problem.message


def test_a_future_that_changes_what_can_be_built_is_refused_by_name(example):
    put(example, "dear.csv", (example / "supply/pGenDataInput.csv").read_text().replace("600,120,,2.6", "500,120,,3"))
    problems = errors_of(example, "t,baseline,Overrun\nprobability,0.5,0.5\npGenDataInput,,dear.csv\n")
    assert [problem.message.split(".")[0] for problem in problems] == [
        "the future Overrun changes the capacity_mw of Gorge Dam",
        "the future Overrun changes the capex_usd_per_mw of Gorge Dam",
    ]


def test_a_future_that_counts_for_nothing_or_changes_nothing_is_named(example):
    put(example, "futures.csv", "t,Same,Never\nprobability,1,0\npAvailability,supply/pAvailability.csv,absent.csv\n")
    warnings = read_futures(example, years=[2026]).warnings
    assert {each.code: each.subjects for each in warnings} == {
        "future_is_baseline": ("Same",),
        "future_left_out": ("Never",),
    }


@pytest.mark.slow
def test_the_drought_hedge_of_the_example(example):
    flags = (
        "--futures",
        "--value-hedge",
        "--risk-aversion",
        "0.5",
        "--worst-share",
        "0.3",
        "--relax",
        "--years",
        "2026,2035",
    )
    done = gridwright("solve", example, *flags, "--json", "--out", "out", cwd=example.parent)
    summary = json.loads(done.stdout)
    normal, dry = (future["npv_usd"] for future in summary["futures"])
    assert summary["npv_usd"] == pytest.approx(0.7 * normal + 0.3 * dry)
    assert summary["hedge"]["worst_mean_usd"] == pytest.approx(dry)
    assert min(summary["hedge"]["worth_usd"], summary["hedge"]["foresight_worth_usd"]) > 1e6
    assert len(read_rows(example.parent / "out/futures.csv")) == 3
    for flags in (["--risk-aversion", "0.5"], ["--futures", "--risk-aversion", "50"]):
        assert gridwright("check", example, *flags, cwd=example.parent).returncode == 2
