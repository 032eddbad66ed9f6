import re

import pytest

import gridwright as gw
from gridwright._output.amounts import amount, number, percent, round_money, search_text, total_cost, unit_for
from gridwright._output.comparison import comparison_rows, spread_rows, value_table
from gridwright._output.epm_summary import write_summaries
from gridwright._output.text_tables import year_rows
from gridwright.cli._summary import print_summary
from gridwright_server.engine import solve
from tests.support.folders import read_rows
from tests.support.reports import report_text
from tests.support.systems import COAL, candidate, plant, system

SIZES = {"W": 1e-6, "kW": 1e-3, "MW": 1, "GW": 1e3, "TW": 1e6, "kg": 1e-3, "t": 1, "kt": 1e3, "Mt": 1e6, "Gt": 1e9}


@pytest.mark.parametrize(
    ("found", "text"),
    [
        (total_cost(7_278_570_123), "7,278.570 million USD"),
        (total_cost(378_349_708_735), "378,349.709 million USD"),
        (total_cost(42_800), "42,800 USD"),
        (total_cost(0.25), "0.2500 USD"),
        (total_cost(-3.5e13), "-35,000.000 billion USD"),
        (total_cost(0), "0 USD"),
        (round_money(23.67e9), "23.7 billion USD"),
        (amount(0.017, "MW"), "17 kW"),
        (amount(2.5e7, "MW"), "25 TW"),
        (amount(0.0523, "USD/MWh"), "0.0523 USD/MWh"),
        (number(-0.0), "0"),
        (percent(0.9996), "99.96%"),
        (percent(0.00012), "0.012%"),
    ],
)
def test_an_amount_reads_as(found, text):
    assert found == text


def test_a_column_keeps_small_values_and_drops_rounding():
    unit = unit_for("MW", [1200, 0.25, -1e-9])
    assert [unit.name, *map(unit.number, [1200, 0.25, -1e-9])] == ["MW", "1,200", "0.25", "0"]
    assert unit_for("MW", [1e12, 5], beside=100).text(5) == "0.000005 TW"
    assert unit_for("MWh", [1e-7], beside=5e6).text(1e-7) == "0 GWh"


def test_progress_shows_no_bound_or_gap_that_says_nothing():
    assert search_text(20e9, -229_563.615e6, 12.5) == "best cost 20,000.000 million USD"
    assert search_text(None, -229_563.615e6, None) == search_text(float("inf"), None, None) == ""
    assert search_text(20e9, 19e9, 0.05) == "best cost 20,000.000 million USD, gap 5%"


def sized(scale):
    """For each unit of scale: 13 MW of coal run, 14 MW are built for 280 USD, and the cost is 13 x 3 + 28 = 67."""
    coal, new = plant("coal", 13 * scale, 3, fuels=COAL), candidate("new", 14 * scale, 2)
    return solve(system([27 * scale], coal, new), gw.SolveOptions(threads=1))


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_every_figure_of_the_years_is_right_at_any_size(scale):
    header, row = year_rows(sized(scale))
    sizes = [SIZES[title.split()[-1].removesuffix("h")] for title in header[1:]]
    found = [float(cell.replace(",", "")) * size / scale for cell, size in zip(row[1:], sizes, strict=True)]
    assert found == pytest.approx([27, 0, 27, 14, 0, 13])


def test_a_village_is_not_rounded_away(capsys, tmp_path):
    village, larger = sized(1e-3), sized(2e-3)
    print_summary(village)
    assert "Optimal plan: 0.06700 USD" in capsys.readouterr().out
    text = report_text(village)
    assert all(words in text for words in ("14 kW built by 2030", "13 kg of CO2", "0.28 USD of new investment"))
    assert not re.search("emits no|million|Nothing is built", text)
    header, _, row = comparison_rows({"baseline": village, "larger": larger}, {})
    assert (header[4], row[2:5]) == ("Built kW", ("0.1340", "+0.0670", "28.0"))
    assert value_table("it", village, larger)[1][-1][-1] == "0.0670"
    assert spread_rows([village, larger])[3][::6] == ("CO2, kg over the plan", "26.00")
    write_summaries({"baseline": village}, tmp_path)
    assert ["a", "A", "Emissions: MtCO2", "", "2030", "1.3e-08"] in read_rows(tmp_path / "summary.csv")
