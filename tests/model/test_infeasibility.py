import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.model.topics import MAY_GIVE_WAY
from tests.support.equations import LINE, RETIRING
from tests.support.systems import battery, candidate, dam, in_seasons, link, plant, rule, solar, system, unit


def committed(capacity_mw, **fields):
    return candidate("new", capacity_mw, 4, status="committed", start_year=2030, **fields)


CONFLICTS = {
    "eMinImportRequirement": (
        system([1, 1], corridors=link(235, min_flow_mw=[400])),
        "import floor B to A, 2030: 400 MW required, 235 MW possible",
    ),
    "eContractedTrade": (
        system([1, 1], corridors=link(5, contracts=[gw.TradeContract(season="all", energy_mwh={2030: 30})])),
        "contracted trade B to A in all, 2030: 30 MWh required, 10 MWh possible",
    ),
    "eMinGen": (
        system([1, 1], plant("coal", 10, min_output_share=0.8, availability=[0.6])),
        "minimum output of coal, 2030: 8 MW required, 6 MW possible",
    ),
    "eMinGenRE": (
        system([10], solar(4, renewable=True), sun=[0.5], policy=gw.Policy(min_renewable_share={2030: 0.5})),
        "renewable share of a, 2030: 5 MWh required, 2 MWh possible",
    ),
    "eMinUpInitial": (
        system([1], unit(1, min_up_hours=3, hours_on=1, initially_on=True).replace(availability=[0.1])),
        "remaining minimum up time of unit, 2030: 1 units on required, 0 units on possible",
    ),
    "eCapitalConstraint": (
        system([1], committed(10), policy=gw.Policy(capital_budget_usd=25)),
        "capital budget of the system: 40 USD required, 25 USD possible",
    ),
    "eBuiltCap": (
        system([1], committed(9, unit_size_mw=4)),
        "building in whole units at new, 2030: 9 MW required, 8 MW possible",
    ),
    "eRetireCap": (
        system([1], plant("old", 9, unit_size_mw=4, retirement_year=2030), investment=RETIRING),
        "retiring in whole units at old, 2030: 9 MW required, 8 MW possible",
    ),
    "eCumulativeTransferExpansion": (
        system([1], corridors=link(0), line_projects=[LINE.replace(max_lines=1.25, committed=True)]),
        "whole lines A - B, 2030: 1.25 lines required, 1 lines possible",
    ),
    "eStorageCapMinConstraint": (
        system([1], committed(10, storage=gw.Storage(capacity_mwh=4, efficiency=1))),
        "one hour of storage at new, 2030: 10 MWh required, 4 MWh possible",
    ),
    "eStorageFixedDuration": (
        system([1], committed(10, storage=gw.Storage(capacity_mwh=30, efficiency=1, duration_hours=4))),
        "storage duration of new, 2030: 40 MWh required, 30 MWh possible",
    ),
    "eStorageRefill": (
        system(
            [0, 0],
            battery(1, 20, initial_charge_share=0.5, standing_loss_share_per_hour=0.2),
            chronological=True,
        ),
        "final charge, after standing losses, of battery, 2030: 10 MWh required, 9 MWh possible",
    ),
    "eMinRelease": (
        system([1, 1], dam(10, [0.3], volume_mwh=5, min_release_share=[0.5])),
        "minimum release of dam, 2030: 5 MW required, 3 MW possible",
    ),
    "eRuleYear": (  # No such plant exists.
        system([1], plant("gas", 5), rules=[rule("generation", "min", 3, status="new")]),
        "rule the rule, 2030: at least 3 MWh required, and the nearest possible is 0 MWh",
    ),
    "eRuleSeason": (
        in_seasons(
            system([1, 1], solar(10), sun=[1, 0.2], days=2, rules=[rule("generation", "equal", 3, per="season")])
        ),
        "rule the rule in d1, 2030: exactly 3 MWh required, and the nearest possible is 2 MWh",
    ),
    "eRuleHour": (
        system([9, 9], plant("coal", 10, min_output_share=0.8), rules=[rule("generation", "max", 5, per="hour")]),
        "rule the rule, 2030: at most 5 MW required, and the nearest possible is 8 MW",
    ),
    "eRuleCapacity": (
        system([1], committed(10), plant("old", 10), rules=[rule("build", "max", 0.2, share_of="capacity")]),
        "rule the rule, 2030: its share of capacity is missed by 6 MW",
    ),
    "eRuleHorizon": (
        system([1, 1], plant("gas", 5), years=(2030, 2032), rules=[rule("generation", "min", 20, per="horizon")]),
        "rule the rule: at least 20 MWh required, and the nearest possible is 15 MWh",
    ),
}


@pytest.mark.parametrize(
    "options", [{"method": "whole"}, {"method": "by_year"}, {"solver": "scip"}, {"solver": "cp_sat"}], ids=str
)
@pytest.mark.parametrize("equation", MAY_GIVE_WAY)
def test_an_impossible_demand_is_named_with_its_amounts(equation, options):
    dataset, message = CONFLICTS[equation]
    name = "the rule" if dataset.rules else equation
    result = solve(dataset, gw.SolveOptions(**options))
    assert (result.status, result.npv_usd, result.plan) == (gw.Status.INFEASIBLE, None, None)
    assert [(conflict.rule, conflict.message) for conflict in result.conflicts] == [(name, message)]


def test_a_demand_dearer_than_the_first_penalty_is_still_met_by_year():
    dear = candidate("pv", 50, 1e5, kind="variable", profile="sun", renewable=True)
    result = solve(
        system([10], dear, sun=[1], policy=gw.Policy(min_renewable_share={2030: 0.5})),
        gw.SolveOptions(method="by_year"),
    )
    assert (result.method, result.npv_usd) == (gw.Method.BY_YEAR, pytest.approx(5e5 + 5 * 100))


@pytest.mark.parametrize("method", ["auto", "whole", "by_year"])
def test_a_rounded_plan_stays_feasible(method):
    pv = candidate("pv", 50, 200, kind="variable", profile="sun", renewable=True)
    dataset = system([10], pv, sun=[0.3], policy=gw.Policy(min_renewable_share={2030: 0.4}))
    rounded = gw.Plan(plants=[gw.PlantPlan(plant="pv", capacity_mw=[13.333333])])  # A hair short of the target.
    result = solve(dataset, gw.SolveOptions(fixed_plan=rounded, method=method))
    assert result.npv_usd == pytest.approx(solve(dataset).npv_usd)


def test_a_plan_beyond_the_limits_is_dispatched_with_a_warning():
    plan = gw.Plan(plants=[gw.PlantPlan(plant="gas", capacity_mw=[9])])
    result = solve(system([10], candidate("gas", 5, 1)), gw.SolveOptions(fixed_plan=plan))
    assert result.npv_usd == pytest.approx(9 + 100)
    assert ("gas",) in [problem.subjects for problem in result.warnings if problem.code == "plan_breaks_rules"]
