"""`rules.csv` as typed rules."""

import pytest

import gridwright as gw
from tests.support.folders import append, errors, put, replace, warnings


def rules(folder, text, **arguments):
    put(folder, "rules.csv", text)
    return gw.read_study(folder, **arguments).dataset.rules


def test_a_row_becomes_a_rule_in_the_studys_own_spelling(example):
    (rule,) = rules(
        example,
        "Sense,Rule,Quantity,countries,technologies,status,Share of,penalty,note,2030,2040\n"
        "MIN,Sun and wind,Generation,lowland,pv; onshorewind,New,demand,80,from the energy act,10%,0.3\n",
    )
    assert rule == gw.Rule(
        name="Sun and wind",
        quantity="generation",
        sense="min",
        countries=["Lowland"],
        technologies=["PV", "OnshoreWind"],
        status="new",
        share_of="demand",
        penalty_usd_per_unit=80,
        value_by_year={2030: 0.1, 2035: 0.2, 2040: 0.3},
    )


@pytest.mark.parametrize(
    ("quantity", "per", "value"),
    [
        ("generation", "", 2000),
        ("imports", "season", 2000),
        ("exports", "year", 2000),
        ("net_imports", "hour", 2),
        ("generation", "hour", 2),
        ("fuel", "", 2e6),
        ("fuel", "hour", 2e6),
        ("emissions", "", 2),
        ("capacity", "", 2),
        ("build", "", 2),
    ],
)
def test_units(example, quantity, per, value):
    (rule,) = rules(example, f"rule,quantity,per,sense,zones,2040\nR,{quantity},{per},max,Coast,2\n")
    assert rule.value_by_year == {2040: value}


@pytest.mark.parametrize(
    ("years", "cells", "expected"),
    [
        ("2028,2032", "0,40", {2030: 20, 2035: 40, 2040: 40}),
        ("2026,2032,2040", "0,,9", {2026: 0, 2040: 9}),
        ("2026,2030", "5,", {2026: 5}),
        ("2045", "5", {}),
    ],
)
def test_years_with_no_column(example, years, cells, expected):
    (rule,) = rules(example, f"rule,quantity,sense,{years}\nR,capacity,max,{cells}\n")
    assert rule.value_by_year == expected


def test_a_rule_over_the_horizon_takes_its_one_value_from_any_year(example):
    (rule,) = rules(example, "rule,quantity,per,sense,2020,2050\nBudget,generation,horizon,max,,7\n")
    assert (rule.horizon_value, rule.value_by_year) == (7000, {})


def test_names_that_the_folder_knows_and_the_run_lacks_select_nothing(example):
    append(example, "resources/pTechFuel.csv", "ST,Coal,0,0")
    append(example, "supply/pGenDataInput.csv", "Shelved,Capital,CCGT,Gas,0")
    replace(example, "zcmap.csv", "Highlands,Upland\n", "")
    text = "rule,quantity,sense,countries,zones,technologies,fuels,plants,2026\n"
    (rule,) = rules(example, text + "R,build,max,upland,highlands|Coast,st,coal,shelved,0\n")
    assert rule.absent_names == ("Upland", "Highlands", "ST", "Coal", "Shelved")
    assert "R" in warnings(example)["empty_rule"].message


HEADER = "rule,quantity,sense,zones,plants,per,penalty,2030,2040\n"
FAULTS = {
    "zone": (HEADER + "R,build,max,Cost,,,,1,1", "unknown_name", 2, "zones", "did you mean Coast?"),
    "far spelling": (HEADER + "R,build,max,,Cape Windfarm,,,1,1", "unknown_name", 2, "plants", "mean Cape Wind?"),
    "country as zone": (HEADER + "R,build,max,Lowland,,,,1,1", "unknown_name", 2, "zones", "one of the countries"),
    "commas": (HEADER + 'R,build,max,"Coast,Capital",,,,1,1', "unknown_name", 2, "zones", "; or |"),
    "quantity": (HEADER + "R,emission,max,,,,,1,1", "unknown_name", 2, "quantity", "mean emissions?"),
    "no sense": (HEADER + "R,build,,,,,,1,1", "missing_value", 2, "sense", "max, min, equal"),
    "no name": (HEADER + ",build,max,,,,,1,1", "missing_value", 2, "rule", "no name"),
    "twice": (HEADER + "R,build,max,,,,,1,1\nr,build,max,,,,,1,2", "duplicate", 3, "2040", "row 2"),
    "value": (HEADER + "R,build,max,,,,,1,lots", "not_a_number", 2, "2040", "lots"),
    "penalty": (HEADER + "R,build,max,,,,-1,1,1", "impossible_value", 2, "penalty", "negative"),
    "two sums": (HEADER + "R,build,max,,,horizon,,1,2", "contradiction", 2, "2040", "one value"),
    "senseless": (HEADER + "R,imports,max,Coast,Cape Wind,,,1,1", "contradiction", 2, "plants", ""),
    "column": ("rule,quantity,sense,fuel,2030\nR,build,max,Gas,0", "unknown_name", 1, "fuel", "mean fuels?"),
    "no column": ("rule,quantity,2030\nR,build,0", "missing_column", 1, "", "sense"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_an_error_names_its_cell(example, fault):
    text, *place, words = FAULTS[fault]
    put(example, "rules.csv", text + "\n")
    (problem,) = errors(example)
    assert [problem.file, problem.code, problem.row, problem.column] == ["rules.csv", *place]
    assert words in problem.message


def test_a_scenario_can_bring_its_own_rules(example):
    put(example, "other.csv", "rule,quantity,sense,2030\nTheirs,build,max,1\n")
    found = rules(example, "rule,quantity,sense,2030\nOurs,build,max,1\n", files={"rules": "other.csv"})
    assert [rule.name for rule in found] == ["Theirs"]
