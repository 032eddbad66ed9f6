"""An optimum that lives on a trick keeps its cost, and says where and how much. Mended, it says nothing."""

import pytest

import gridwright as gw
from gridwright._checks.texts.plan import TEXTS
from tests.support.grids import grid, lines, markets, solved, subjects, weighted
from tests.support.systems import COAL, battery, in_steps, plant, rule, solar, unit

GAS = plant("gas", 50, 5)
MUST_RUN = plant("coal", 30, 2, min_output_share=1)


def uneven(mended):
    dataset = grid({"A": [10, 10]}, GAS, battery(10, 10))
    return in_steps(dataset, 1, 3) if mended else weighted(dataset, 1, 3)


def renewable(share, *plants):
    policy = gw.Policy(min_renewable_share={2030: share})
    return grid({"A": [10, 10]}, solar(40, renewable=True), GAS, *plants, sun=[1, 0], policy=policy)


def firm(*plants, demand_mw=(50,) * 24, **fields):
    return grid({"A": demand_mw}, GAS, *plants, country={"planning_margin": 0.2}, **fields)


def neighbours(mended):
    plants = [GAS, plant("other", 80 if mended else 50, 5, zone="B")]
    fields = {"corridors": lines("AB"), "reserves": gw.Reserves(count_interconnections=True)}
    return grid({"A": [50], "B": [50]}, *plants, country={"planning_margin": 0.2}, **fields)


def reserve(holder, **fields):
    return grid({"A": [20]}, GAS, holder, country={"spinning_reserve_mw": [4]}, **fields)


def no_coal(mended):
    limit = gw.FuelLimit(fuel="coal", max_mmbtu={2030: 1e4 if mended else 0})
    dataset = firm(plant("steam", 20, 1, fuels=COAL))
    return dataset.replace(countries=[dataset.countries[0].replace(fuel_limits=[limit])])


# The code, its subject, and the study before and after it is mended.
CASES = {
    "uneven weights": ("energy_from_nothing", "battery in 2030 (20 MWh)", uneven),
    "a floor with no plant behind it": (
        "unserved_above_demand",
        "A in 2030 (20 MWh)",
        lambda mended: grid({"A": [5], "B": [20]}, corridors=lines("AB", min_flow_mw=[0 if mended else 20], loss=0.01)),
    ),
    "exports dearer than lost load": (
        "unserved_above_demand",
        "A in 2030 (20 MWh)",
        lambda mended: grid({"A": [5]}, lost_load=200 if mended else 100, **markets(abroad=[150])).replace(
            external_links=[gw.ExternalLink(zone="A", external_zone="abroad", export_limit_mw=[20])]
        ),
    ),
    "own demand shed to export": (
        "market_arbitrage",
        "sold from A while demand goes unserved in 2030 (10 MWh)",
        lambda mended: grid({"A": [40]}, GAS, lost_load=200 if mended else 100, **markets(abroad=[150])),
    ),
    "two markets": (
        "market_arbitrage",
        "from east through A to west in 2030 (20 MWh)",
        lambda mended: grid({"A": [0]}, **markets(east=[10], west=[10 if mended else 30])),
    ),
    "burnt in a store": (
        "charge_and_discharge",
        "battery of A in 2030 (2 MWh burnt)",
        lambda mended: grid(
            {"A": [28]}, MUST_RUN, battery(10, 10, 0.8), surplus=0 if mended else 50, chronological=True
        ),
    ),
    "burnt in lines": (
        "circular_flow",
        "A - B in 2030 (45 MWh)",
        lambda mended: grid(
            {"A": [20], "B": [0]}, MUST_RUN, corridors=lines("AB", loss=0.1), surplus=0 if mended else 50
        ),
    ),
    "a floor met by sending it back": (
        "circular_flow",
        "A - B in 2030 (20 MWh)",
        lambda mended: grid({"A": [10], "B": [0]}, GAS, corridors=lines("AB", min_flow_mw=[0 if mended else 20])),
    ),
    "dumped to dodge the cost of curtailment": (
        "energy_wasted",
        "dumped in A in 2030 (30 MWh)",
        lambda mended: grid({"A": [10]}, solar(40), sun=[1], curtailment=9, surplus=10 if mended else 0),
    ),
    "left in a store for the same reason": (
        "energy_wasted",
        "left in battery at the end of the day in 2030 (10 MWh)",
        lambda mended: grid(
            {"A": [10]}, solar(40), battery(10, 10), sun=[1], curtailment=0 if mended else 9, surplus=10
        ),
    ),
    "bought at a negative price": (
        "energy_wasted",
        "dumped in A in 2030 (10 MWh)",
        lambda mended: grid({"A": [10]}, surplus=6 if mended else 0, **markets(abroad=[-5])).replace(
            external_links=[gw.ExternalLink(zone="A", external_zone="abroad", import_limit_mw=[20])]
        ),
    ),
    "a renewable share met by dumping": (
        "paper_target",
        "the renewable share of a in 2030 (5 MWh)",
        lambda mended: renewable(0.5 if mended else 0.75),
    ),
    "a renewable share met by counting a store": (
        "paper_target",
        "the renewable share of a in 2030 (2 MWh)",
        lambda mended: renewable(0.6 if mended else 0.7, battery(2, 2).replace(renewable=True)),
    ),
    "a floor on a fuel met by dumping": (
        "paper_target",
        "the rule take or pay in 2030 (15 MWh)",
        lambda mended: grid(
            {"A": [10]},
            plant("steam", 50, 5, fuels=COAL),
            rules=[rule("fuel", "min", 100 if mended else 250, "take or pay")],
        ),
    ),
    "a share diluted by dumping": (
        "paper_target",
        "the rule the rule in 2030 (5 MWh)",
        lambda mended: renewable(0).replace(
            rules=[rule("generation", "max", 0.5 if mended else 0.4, plants=["gas"], share_of="generation")]
        ),
    ),
    "exports that come back": (
        "paper_target",
        "the rule the rule in 2030 (15 MWh)",
        lambda mended: grid(
            {"A": [10], "B": [5]},
            GAS,
            corridors=lines("AB"),
            rules=[rule("exports", "min", 5 if mended else 20, zones=["A"], per="horizon")],
        ),
    ),
    "a dry dam counted as firm": (
        "paper_firm_capacity",
        "dam for a in 2030 (9.8 MW missing)",
        lambda mended: firm(plant("dam", 100, 1, availability=[0.002], capacity_credit=0.002 if mended else None)),
    ),
    "a short store counted against a long peak": (
        "paper_firm_capacity",
        "battery for a in 2030 (9.5 MW missing)",
        lambda mended: firm(battery(12, 12, full_credit_hours=24 if mended else None)),
    ),
    "a plant with no fuel counted as firm": ("paper_firm_capacity", "steam for a in 2030 (10 MW missing)", no_coal),
    "a neighbour with nothing to spare": ("paper_firm_capacity", "imports for a in 2030 (10 MW missing)", neighbours),
    "reserve on a unit that is off": (
        "paper_reserve",
        "unit in 2030 (4 MWh)",
        lambda mended: reserve(unit(50).replace(reserve_share=0 if mended else 1)),
    ),
    "reserve on sun that is all in use": (
        "paper_reserve",
        "pv in 2030 (4 MWh)",
        lambda mended: reserve(solar(20, reserve_share=0 if mended else 1), sun=[0.5]),
    ),
    "reserve on a dry dam": (
        "paper_reserve",
        "dam in 2030 (4 MWh)",
        lambda mended: reserve(plant("dam", 20, 9, reserve_share=1, availability=[0.5 if mended else 0])),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_trick_is_named_until_it_is_mended(case):
    code, subject, study = CASES[case]
    assert subjects(solved(study(False)), code) == [subject]
    assert [warning for warning in solved(study(True)).warnings if warning.code in TEXTS] == []


def test_every_warning_has_a_case():
    assert {code for code, _, _ in CASES.values()} == TEXTS.keys()


def test_a_dam_that_saves_its_water_for_a_short_peak_is_firm():
    dataset = firm(plant("dam", 100, 1, availability=[0.05]), demand_mw=[30] * 23 + [120])
    assert subjects(solved(dataset), "paper_firm_capacity") == []


def test_the_plan_of_the_example_has_no_warning(example):
    assert solved(gw.read_study(example).dataset).warnings == ()
