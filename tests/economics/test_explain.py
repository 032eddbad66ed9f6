"""The sentences of `gridwright explain`, and the causes of shortages."""

import json

import pytest

import gridwright as gw
from gridwright.cli import main
from tests.support.priced import run
from tests.support.systems import COAL, candidate, link, plant, rule, system


@pytest.fixture(scope="module")
def result():
    """Demand goes unserved, so power is worth 100."""
    plants = (
        plant("Old coal", 20, 2, fuels=COAL),
        plant("Far", 20, 1, zone="B"),
        candidate("Wind", 50, 10, build_limit_mw_per_year=2),
        candidate("Nuclear", 50, 125),
    )
    line = gw.LineProject(from_zone="B", to_zone="A", capacity_mw_per_line=2, cost_usd_per_line=12_000, max_lines=1)
    rules = [rule("generation", "max", 5, "Less coal", fuels=["coal"])]
    return run(system([20], *plants, corridors=link(3), line_projects=[line], rules=rules, relax_integers=True))


@pytest.fixture
def explain(tmp_path, capsys):
    def call(result, *arguments):
        (tmp_path / "result.pb").write_bytes(result.to_bytes())
        code = main(["explain", str(tmp_path), *arguments])
        return code, "".join(capsys.readouterr())

    return call


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        (
            (),
            [
                "Unserved energy: 1,000 USD",
                "The rule 'Less coal' binds in 2030. Easing it by 1 MWh would save 98 USD a year.",
                "A leaves 10 MWh of demand unserved (50%) in 2030",
                "Old coal (held by the rule 'Less coal')",
                "the way in from B is full",
                "at the margin",
            ],
        ),
        (["nuclear"], ["Nuclear is not built.", "in 2030, at a capital cost below 1,000 USD/MW, which is 20% less"]),
        (
            ["Wind"],
            ["held by its build limit of 2 MW a year", "by 1 MW a year would save 90 USD", "a profit of 180 USD"],
        ),
        (["Old coal"], ["500 USD from energy and -490 USD from limits and rules", "its output fetches 100 USD/MWh"]),
        (["A-B"], ["below 2,970 USD/MW (5,940 USD a line)", "congestion rent is 297 USD", "save up to 99 USD a year"]),
        (["Less coal"], ["In 2030 the plan has 5 MWh against at most 5 MWh."]),
        (
            ["A"],
            ["The mean price in A is 100 USD/MWh in 2030.", "The corridor from B to A binds", "Nuclear is not built"],
        ),
    ],
)
def test_it_answers_from_the_saved_result(result, explain, name, sentences):
    code, text = explain(result, *name)
    assert (code, [sentence for sentence in sentences if sentence not in text]) == (0, []), text


def test_json_has_the_sentences_and_their_rows(result, explain):
    answer = json.loads(explain(result, "Nuclear", "--json")[1])
    assert answer["candidates"][0]["entry_capex_usd_per_mw"] == pytest.approx(1000)
    assert answer["sections"]["The plant Nuclear"][0].startswith("Nuclear is not built.")


def test_bad_input_gets_a_message(result, explain):
    earlier = result.replace(shadow_prices=(), plant_economics=(), candidates=(), shortages=())
    stopped = earlier.replace(price_notes=["There are no prices, because the solve stopped."])
    for given, name, message in (
        (result, "Nucelar", "Did you mean 'Nuclear'?"),
        (result, "zzz", "no plant, line, zone, country or rule named 'zzz'"),
        (earlier, "Wind", "saved by an earlier release"),
        (stopped, "Wind", "the solve stopped"),
        (gw.Result(status="infeasible"), "Wind", "holds no plan"),
    ):
        code, text = explain(given, name)
        assert (code, message in text) == (2, True), text


@pytest.mark.parametrize(
    ("dataset", "kind", "amount", "cause"),
    [
        (system([10]), "energy", 10, "It has no plant in service. No line brings it power. No candidate"),
        (
            system([10], plant("dam", 20, availability=[0.2])),
            "energy",
            6,
            "dam (the season's available energy is used up)",
        ),
        (system([10], plant("oil", 20, 120)), "energy", 10, "oil (dearer to run than to go short)"),
        (system([10], candidate("gas", 20, 150)), "energy", 10, "Of gas, more would cost more than the 100 USD/MWh"),
        (system([10], candidate("gas", 4, 1)), "energy", 6, "Of gas, as much as is allowed by then is built."),
        (system([10], plant("gas", 10), country={"planning_margin": 0.2}), "planning_reserve", 2, "No candidate"),
        (system([10], plant("gas", 20), country={"spinning_reserve_mw": [3]}), "spinning_reserve", 3, "No plant"),
        (system([10], plant("coal", 20, fuels=COAL), country={"co2_cap_t": {2030: 6}}), "co2", 4, "20 USD/t"),
        (
            system([10], plant("gas", 20), rules=[rule("generation", "max", 6, penalty_usd_per_unit=5)]),
            "rule",
            4,
            "5 USD",
        ),
    ],
)
def test_each_shortage_has_its_cause(dataset, kind, amount, cause):
    (row,) = run(dataset).shortages
    assert (row.kind, row.amount) == (kind, pytest.approx(amount))
    assert cause in row.cause
