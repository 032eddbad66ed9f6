"""The planner's own rules. Unserved energy costs 100 a MWh."""

import itertools

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from tests.support.equations import BURNER, CASES, SELLER, market
from tests.support.systems import COAL, ECONOMICS, battery, candidate, in_seasons, link, plant, rule, solar, system

GAS = plant("gas", 20, 5)
WIND = candidate("wind", 50, 8)
DUAL = plant("dual", 10, 1, fuels=[*COAL, gw.FuelUse(fuel="free")])
FAR = plant("far", 20, 1, zone="B")
LATE = plant("late", 4, start_year=2032)
YEARS = (2030, 2032)  # The second stands for two.


def two_years(value):
    return dict.fromkeys(YEARS, value)


# A system, its one rule, the cost, and the rule's value, limit and miss in its last row.
BY_HAND = {
    "generation": (system([10], BURNER, GAS), rule("generation", "max", 4, fuels=["coal"]), 4 + 6 * 5, (4, 4, 0)),
    "emissions": (system([10], BURNER, GAS), rule("emissions", "max", 3), 3 + 7 * 5, (3, 3, 0)),
    "fuel": (system([10], BURNER, GAS), rule("fuel", "max", 20), 2 + 8 * 5, (20, 20, 0)),
    "a floor": (system([10], BURNER, GAS), rule("generation", "min", 4, plants=["gas"]), 6 + 4 * 5, (4, 4, 0)),
    "an equality from above": (system([10], BURNER, GAS), rule("emissions", "equal", 4), 4 + 6 * 5, (4, 4, 0)),
    "an equality from below": (system([10], BURNER, GAS), rule("emissions", "equal", 12), 12, (12, 12, 0)),
    "a rule that does not bind": (system([10], BURNER), rule("emissions", "max", 12), 10, (10, 12, 0)),
    "a soft cap": (
        system([10], BURNER, GAS),
        rule("emissions", "max", 3, penalty_usd_per_unit=2),
        10 + 7 * 2,
        (10, 3, 7),
    ),
    "a soft equality, missed on both sides": (
        system([10, 1], BURNER),
        rule("generation", "equal", 4, per="hour", penalty_usd_per_unit=0.5),
        11 + (6 + 3) * 0.5,
        (10, 4, 9),
    ),
    "one fuel of two": (system([12], DUAL, GAS), rule("generation", "max", 0, fuels=["coal"]), 10 + 2 * 5, (0, 0, 0)),
    "the capacity of a plant with two fuels, counted once": (
        system([10], DUAL, WIND),
        rule("capacity", "min", 13, fuels=["free", "coal"]),
        3 * 8 + 7,
        (13, 13, 0),
    ),
    "one of two plants that would pool": (
        system([10], plant("one", 6, 1), plant("two", 6, 1), GAS),
        rule("generation", "max", 1, plants=["two"]),
        7 + 3 * 5,
        (1, 1, 0),
    ),
    "existing plants, in each hour": (
        system([10, 2], plant("old", 10, 1), candidate("new", 10, 3, 1)),
        rule("generation", "max", 6, per="hour", status="existing"),
        12 + 4 * 3,
        (6, 6, 0),
    ),
    "a share of demand": (
        system([10], BURNER, GAS, zone={"efficiency_factor": [0.8]}),
        rule("generation", "min", 0.25, technologies=["gas"], share_of="demand"),
        6 + 2 * 5,
        (2, 2, 0),
    ),
    "a share of generation, which leaves out storage": (
        system([0, 10], solar(10), battery(10, 10), GAS, sun=[0.6, 0]),
        rule("generation", "min", 0.5, technologies=["gas"], share_of="generation"),
        5 * 5,
        (5, 5, 0),
    ),
    "an intensity": (
        system([10], BURNER, GAS),
        rule("emissions", "max", 0.3, share_of="generation"),
        3 + 7 * 5,
        (3, 3, 0),
    ),
    "a capacity factor": (
        system([10, 10], BURNER),
        rule("generation", "max", 0.4, share_of="capacity"),
        16 + 4 * 100,
        (16, 16, 0),
    ),
    "capacity as a share of the peak": (
        system([10, 2], WIND),
        rule("capacity", "min", 1.5, share_of="peak"),
        15 * 8,
        (15, 15, 0),
    ),
    "capacity as a share of mean demand": (
        system([10, 2], WIND),
        rule("capacity", "min", 2, share_of="demand"),
        12 * 8,
        (12, 12, 0),
    ),
    "capacity as a share of each hour's demand": (
        system([10, 2], WIND),
        rule("capacity", "min", 2, per="hour", share_of="demand"),
        20 * 8,
        (20, 20, 0),
    ),
    "capacity as a share of capacity": (
        system([0], GAS, WIND),
        rule("capacity", "min", 0.2, status="new", share_of="capacity"),
        5 * 8,
        (5, 5, 0),
    ),
    "builds, for each model year": (
        system([4, 10], WIND, years=YEARS),
        rule("build", "max", two_years(4)),
        4 * 8 + (8 * 8 + 2 * 100) * 2,
        (4, 4, 0),
    ),
    "an existing plant that arrives is built": (
        system([0, 10], WIND, LATE, years=YEARS),
        rule("build", "max", {2030: 0, 2032: 7}),
        (3 * 8 + 3 * 100) * 2,
        (7, 7, 0),
    ),
    "one that is there from the first year is not": (
        system([4], LATE.replace(start_year=2030)),
        rule("build", "max", 0),
        0,
        (0, 0, 0),
    ),
    "a penalty is a cost of its year": (
        system([0, 0], GAS, years=YEARS, economics=ECONOMICS.replace(discount_rate=0.25)),
        rule("capacity", "max", {2032: 15}, penalty_usd_per_unit=3),
        5 * 3 * 2 / 1.25,
        (20, 15, 5),
    ),
    "imports, before losses": (
        system([10], FAR, corridors=link(20, loss_share=[0.25])),
        rule("imports", "max", 8, countries=["a"]),
        8 + 4 * 100,
        (8, 8, 0),
    ),
    "flows within the chosen zones are no imports": (
        system([10], FAR, corridors=link(20)),
        rule("imports", "max", 0),
        10,
        (0, 0, 0),
    ),
    "exports to a market": (market([10], 5, SELLER, exports=9), rule("exports", "max", 2), 12 - 2 * 5, (2, 2, 0)),
    "corridors only": (
        market([10], 5, SELLER, exports=9),
        rule("exports", "max", 2, corridors_only=True),
        19 - 9 * 5,
        (0, 2, 0),
    ),
    "net imports below 0": (
        system([0], FAR, corridors=link(20)),
        rule("net_imports", "max", -3, zones=["B"]),
        3,
        (-3, -3, 0),
    ),
    "a horizon weighs each year": (
        system([10, 10], BURNER, GAS, years=YEARS),
        rule("emissions", "max", 0.4, per="horizon", share_of="demand"),
        12 + 18 * 5,
        (12, 12, 0),
    ),
    "but not its builds": (
        system([4, 10], WIND, years=YEARS),
        rule("build", "max", 7, per="horizon"),
        4 * 8 + (7 * 8 + 3 * 100) * 2,
        (7, 7, 0),
    ),
    "a horizon's penalty is not discounted": (
        system([10, 10], BURNER, years=YEARS, economics=ECONOMICS.replace(discount_rate=0.25)),
        rule("emissions", "max", 5, per="horizon", penalty_usd_per_unit=2),
        10 + 20 / 1.25 + 25 * 2,
        (30, 5, 25),
    ),
    "a horizon on a corridor with no limit": (
        system([10, 10], FAR, GAS, years=YEARS, corridors=[gw.Corridor(from_zone="B", to_zone="A", unlimited=True)]),
        rule("net_imports", "min", -12, per="horizon", zones=["B"]),
        12 + 18 * 5,
        (-12, -12, 0),
    ),
}


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize("case", BY_HAND)
def test_a_rule_gives_the_cost_worked_out_by_hand(case, method):
    dataset, the_rule, cost_usd, amounts = BY_HAND[case]
    result = solve(dataset.replace(rules=[the_rule]), gw.SolveOptions(method=method, gap=1e-9))
    assert (result.status, result.npv_usd) == (gw.Status.OPTIMAL, pytest.approx(cost_usd))
    row = result.rules[-1]
    assert (row.value, row.limit, row.miss) == pytest.approx(amounts, abs=1e-6)
    assert row.penalty_usd == pytest.approx(amounts[2] * (the_rule.penalty_usd_per_unit or 0))
    assert ("rule_penalties" in result.costs_usd) == bool(the_rule.penalty_usd_per_unit)


@pytest.mark.parametrize(
    ("equation", "without", "restated"),
    [
        ("eFuelLimit", {"countries": None}, rule("fuel", "max", 60, fuels=["coal"], countries=["a"])),
        ("eMaxGenerationByFuel", {"zones": None}, rule("generation", "max", 6, technologies=["coal"], zones=["A"])),
        ("eEmissionsCountry", {"countries": None}, rule("emissions", "max", 4, penalty_usd_per_unit=20)),
        ("eMinGenRE", {"policy": None}, rule("generation", "min", 0.4, plants=["wood"], share_of="demand")),
        ("eMaxAnnualImportShareEnergy", {"countries": None}, rule("imports", "max", 0.3, share_of="demand")),
        ("eMaxHourlyExportShareEnergy", {"policy": None}, rule("exports", "max", 0.3, per="hour", share_of="demand")),
    ],
)
def test_a_rule_that_restates_a_built_in_limit_gives_the_same_cost(equation, without, restated):
    case, plain = CASES[equation], system([10])
    dataset = case.dataset.replace(**{field: getattr(plain, field) for field in without})
    assert solve(dataset).npv_usd != pytest.approx(case.answer)
    assert solve(dataset.replace(rules=[restated])).npv_usd == pytest.approx(case.answer)


def test_a_rule_is_named_before_a_built_in_floor_that_it_blocks():
    dataset = system([10], WIND.replace(renewable=True), policy=gw.Policy(min_renewable_share={2030: 0.5}))
    result = solve(dataset.replace(rules=[rule("build", "max", 2, name="Slow down")]))
    assert [(each.rule, each.year, each.required, each.possible) for each in result.conflicts] == [
        ("Slow down", 2030, pytest.approx(2), pytest.approx(5))
    ]


@pytest.mark.parametrize("method", ["whole", "by_year"])
def test_a_given_plan_pays_for_soft_rules_and_is_warned_of_hard_ones_on_investment(method):
    rules = [
        rule("capacity", "max", 6, name="hard"),
        rule("build", "max", 7, name="soft", penalty_usd_per_unit=1e9),
        rule("generation", "max", 8, name="running"),
    ]
    plan = gw.Plan(plants=[gw.PlantPlan(plant="wind", capacity_mw=[9])])
    result = solve(system([10], WIND, rules=rules), gw.SolveOptions(fixed_plan=plan, method=method))
    assert result.npv_usd - 2e9 == pytest.approx(9 * 8 + 2 * 100, abs=1e-3)
    assert {row.rule: row.miss for row in result.rules} == pytest.approx({"hard": 3, "soft": 2, "running": 0})
    assert [each.subjects for each in result.warnings if each.code == "plan_breaks_rules"] == [("hard",)]


def test_a_penalty_is_charged_to_the_rules_zones():
    dataset = system(
        [10], FAR, corridors=link(20), rules=[rule("exports", "max", 4, zones=["B"], penalty_usd_per_unit=2)]
    )
    assert [(row.zone, row.cost_usd) for row in solve(dataset).costs if row.component == "rule_penalties"] == [
        ("B", 12)
    ]


def test_zones_with_a_place_are_listed():
    result = solve(system([1], GAS, zone={"latitude": -4.3, "longitude": 15.3}))
    assert [(row.zone, row.latitude, row.longitude) for row in result.places] == [("A", -4.3, 15.3)]


@pytest.mark.slow
@pytest.mark.parametrize(("quantity", "per"), list(itertools.product(gw.RuleQuantity, gw.RulePeriod)))
def test_every_kind_of_soft_rule_costs_what_the_audit_finds_and_a_hard_one_no_less(quantity, per):
    """A solve raises unless the model, the tables and the audit, which each add up the rule, agree."""
    corridors = [gw.Corridor(from_zone=a, to_zone=b, limit_mw=[6] * 4) for a, b in ("AB", "BA")]
    plants = (BURNER, WIND, LATE, FAR.replace(variable_om_usd_per_mwh=0.5))
    dataset = in_seasons(system([9, 14, 3, 7, 12, 18, 5, 9], *plants, years=YEARS, days=2, corridors=corridors))
    misses = 0
    for turn, share_of in enumerate([None, *gw.RuleBase]):
        value = 0.3 if share_of else 3
        value = value if per == "horizon" else two_years(value)
        for sense in gw.RuleSense:
            hard = rule(quantity, sense, value, per=per, share_of=share_of, zones=["A"])
            options = gw.SolveOptions(method=["whole", "by_year"][turn % 2], gap=1e-9)
            soft = solve(dataset.replace(rules=[hard.replace(penalty_usd_per_unit=0.05)]), options)
            misses += any(row.miss for row in soft.rules)
            if sense == "equal":
                cost_usd = solve(dataset.replace(rules=[hard]), options).npv_usd
                assert cost_usd is None or cost_usd >= soft.npv_usd - 1e-6
    assert misses
