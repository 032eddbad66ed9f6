import json

import pytest

import gridwright as gw
from gridwright._files import summary_of
from gridwright.cli._summary import print_summary
from gridwright.output import write_result
from gridwright_server.engine import solve
from tests.support.folders import read_rows
from tests.support.reports import charts, report_text
from tests.support.systems import COAL, candidate, plant, rule, system

ONE_CORE = gw.SolveOptions(threads=1)


def summary(result, capsys):
    print_summary(result)
    return " ".join(capsys.readouterr().out.split())


def missing_a_target(penalty):
    """The plant gives all its 10 MWh for 30 USD, and the target is 14."""
    target = rule("generation", "min", 14, name="Target", penalty_usd_per_unit=penalty)
    return solve(system([10], plant("gas", 10, 3), rules=[target]), ONE_CORE)


def test_a_rule_shows_its_limit_value_and_miss(capsys, tmp_path):
    result = missing_a_target(2)
    for text in (summary(result, capsys), report_text(result)):
        assert "Target 2030 min generation 14.00 MWh 10.00 MWh 4 MWh 8 USD" in text
        assert "Without them" not in text
    assert "Penalties for missed rules" in charts(result)["Net present cost"][""][0]["y"]
    write_result(result, tmp_path, epm=True)
    costs = {
        row[1]: float(row[2]) for row in read_rows(tmp_path / "pNetPresentCostSystemMerged.csv") if row[0][-1] == "m"
    }
    assert costs["Rule penalty costs: $m"] == pytest.approx(8e-6)
    assert sum(costs.values()) == pytest.approx(2 * costs["NPV of system cost: $m"])


def test_penalties_that_dwarf_the_rest_are_shown_apart(capsys):
    result = missing_a_target(1e6)
    for text in (summary(result, capsys), report_text(result)):
        assert "make up 4.000 million USD of the cost. Without them it is 30.00 USD." in text
    assert "3 USD/MWh average cost, before penalties" in report_text(result)
    assert charts(result)["Net present cost, before penalties"][""][0]["x"] == [30]


def coal_or_new(**fields):
    """Coal costs 3 for each MWh, and the new plant 5."""
    return system([10], plant("coal", 10, 3, fuels=COAL), candidate("new", 10, 5), **fields)


def test_a_comparison_opens_with_what_differs():
    base, capped = (solve(coal_or_new(rules=rules), ONE_CORE) for rules in ([], [rule("emissions", "max", 6)]))
    text = report_text({"baseline": base, "same": base, "capped": capped}, failures={"odd": "it is infeasible"})
    expected = (
        "capped Costs 8 USD more (27%), led by investment. Builds 4 MW more of new. Adds new. "
        "CO2 over the plan falls from 10 t to 6 t. same Costs the same. In all it builds the same mix."
    )
    assert text.index("What differs") < text.index(expected) < text.index("it is infeasible") < text.index("In brief")


def test_futures_show_their_spread_and_the_worth_of_the_hedge(capsys, tmp_path):
    """The plan builds 20 MW for 100 USD. The baseline's 10 MW cost 50, and leave 1,000 of unserved energy in a boom."""
    calm, boom = (system([mw], candidate("new", 50, 5, cost=1)) for mw in (10, 20))
    futures = [gw.Future(name=name, probability=0.5, dataset=each) for name, each in (("calm", calm), ("boom", boom))]
    result = solve(calm.replace(futures=futures), ONE_CORE.replace(value_hedge=True))
    for text in (summary(result, capsys), report_text(result)):
        assert "boom 50% 120.0 1,060.0 120.0" in text
        assert "The cost runs from 110.0 USD in calm to 120.0 USD in boom." in text
        assert "The hedge is worth 445 USD" in text and "which future comes costs 25 USD" in text
    assert charts(result)["The hedge: capacity in this plan less that in the baseline's"][""][0]["y"] == [10]
    write_result(result, tmp_path)
    saved = json.loads((tmp_path / "summary.json").read_text())
    assert [each["npv_usd"] for each in saved["futures"]] == pytest.approx([110, 120])
    assert saved["hedge"]["worth_usd"] == pytest.approx(445)
    assert [row[0] for row in read_rows(tmp_path / "futures.csv")] == ["name", "calm", "boom"]
    assert gw.load_result(tmp_path / "futures/boom").npv_usd == pytest.approx(120)
    assert not {"futures", "hedge"} & set(summary_of(result.futures[0].result))


def test_a_stopped_solve_claims_no_more_than_it_proved(capsys):
    result = solve(coal_or_new(), ONE_CORE).replace(status="time_limit", bound_usd=-330, gap=12)
    text = summary(result, capsys)
    assert ("(no proven bound)" in text, "Stopped after" in text) == (True, True)
    assert "not proven to be the cheapest" in report_text(result) and "No useful bound" in report_text(result)


def test_the_report_says_what_binds_what_plants_earn_and_why_one_lost():
    """The cap of 6 t brings in 4 MW at 5 USD, so a tonne is worth 5 - 3, and coal pays 12 USD for its 6 t."""
    dataset = coal_or_new(rules=[rule("emissions", "max", 6, name="Cap")])
    text = report_text(solve(dataset.replace(plants=[*dataset.plants, candidate("dear", 10, 8)]), ONE_CORE))
    assert text.index("Easing it by 1 t would save 2 USD") < text.index("Capacity and energy")
    assert "The rule 'Cap' 2030 2 USD/t 6.000 t 6.000 t" in text
    assert "dear A Too dear" in text and "below 50.00 USD/MW" in text
    assert "coal A 10.0 30.0 -12.0 0.0 18.0 0.0 0.0 0.0 3 5" in text
