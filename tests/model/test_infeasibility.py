import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.model.topics import MAY_GIVE_WAY
from tests.support.equations import CONFLICTS
from tests.support.systems import candidate, system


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
