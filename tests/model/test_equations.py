import re
from pathlib import Path

import pyomo.environ as pyo
import pytest

import gridwright as gw
import gridwright_server.model
from gridwright_server.engine import solve
from gridwright_server.export import build_model
from tests.conftest import ROOT
from tests.support.equations import CASES
from tests.support.random_systems import random_system
from tests.support.systems import COAL, ECONOMICS, candidate, link, plant, solar, system


def optimum(case, without=None):
    model = build_model(case.dataset, gw.SolveOptions())
    if case.maximised:
        model.npv_usd.set_value(-case.maximised(model))
    for constraint in model.component_objects(pyo.Constraint):
        if constraint.local_name == without:
            constraint.deactivate()
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(model))
    return pyo.value(model.npv_usd) * (-1 if case.maximised else 1)


@pytest.mark.parametrize("equation", CASES)
def test_the_equation_binds_in_its_case(equation):
    case = CASES[equation]
    assert optimum(case) == pytest.approx(case.answer)
    assert optimum(case, without=equation) != pytest.approx(case.answer, abs=0.5)


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize("equation", [name for name, case in CASES.items() if not case.maximised])
def test_a_solve_gives_the_cost_worked_out_by_hand(equation, method):
    result = solve(CASES[equation].dataset, gw.SolveOptions(method=method, gap=1e-9))
    assert (result.status, result.npv_usd) == (gw.Status.OPTIMAL, pytest.approx(CASES[equation].answer))


def test_every_equation_has_a_case():
    datasets = [case.dataset for case in CASES.values()] + [random_system(seed, demanding=True) for seed in range(5)]
    built = {each.local_name for dataset in datasets for each in build_model(dataset).component_objects(pyo.Constraint)}
    # A limit appears in a model only where it applies, so look in the source too.
    source = "".join(path.read_text() for path in Path(gridwright_server.model.__file__).parent.glob("*.py"))
    written = set(re.findall(r'(?:def |"|\.)(e[A-Z]\w+)["( ]', source))
    assert built | written == set(CASES)


def test_the_manual_follows_a_constraint_that_is_really_there():
    files = ("model/policy.py", "model/storage.py", "results/audit/grid.py")
    paths = [*(ROOT / "server/gridwright_server" / name for name in files), ROOT / "tests/support/equations.py"]
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    manual = (ROOT / "docs/formulation.md").read_text(encoding="utf-8")
    excerpts = re.findall(r"^```py\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)
    assert [excerpt in source for excerpt in excerpts] == [True] * 5


def test_years_are_weighted_and_discounted_from_their_middle():
    dataset = system(
        [1, 1, 1], plant("gas", 5, 1), years=(2030, 2034, 2036), economics=ECONOMICS.replace(discount_rate=0.1)
    )
    assert solve(dataset).npv_usd == pytest.approx(1 + 4 / 1.1**2 + 2 / 1.1**5)


def test_each_vintage_pays_its_own_annuity():
    gas = candidate("gas", 50, 1, capex_multiplier=[1, 0.5])
    result = solve(system([10, 30], gas, years=(2030, 2031), economics=ECONOMICS.replace(wacc=0.1)))
    assert result.npv_usd == pytest.approx(0.1 / (1 - 1.1**-10) * 10 * (10 * 2 + 20 * 0.5))


def test_a_plant_with_two_fuels_burns_the_cheaper_up_to_its_limit():
    dual = plant("dual", 10, fuels=[*COAL, gw.FuelUse(fuel="free", heat_rate_mmbtu_per_mwh=5)])
    prices = [gw.FuelPrice(fuel="coal", usd_per_mmbtu=[0.1]), gw.FuelPrice(fuel="free", usd_per_mmbtu=[2])]
    country = {"fuel_prices": prices, "fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 60})]}
    result = solve(system([12], dual, country=country, policy=gw.Policy(carbon_price_usd_per_t=[3])))
    assert {row.fuel: row.energy_mwh for row in result.fuels} == pytest.approx({"coal": 6, "free": 4})
    assert [result.costs_usd[name] for name in ("fuel", "carbon", "unserved_energy")] == pytest.approx(
        [6 + 40, 18, 200]
    )


def test_curtailment_and_surplus_are_charged():
    economics = ECONOMICS.replace(curtailment_usd_per_mwh=2, surplus_usd_per_mwh=3)
    result = solve(system([1], solar(10), plant("coal", 4, min_output_share=1), sun=[0.5], economics=economics))
    assert (result.costs_usd["curtailment"], result.costs_usd["surplus"]) == pytest.approx((5 * 2, 3 * 3))


def test_prices_include_investment_and_zones_share_the_gain_from_trade():
    result = solve(system([10], candidate("own", 50, 4, 1), plant("far", 20, 2, zone="B"), corridors=link(6)))
    assert {row.zone: row.price_usd_per_mwh[0] for row in result.prices} == pytest.approx({"A": 5, "B": 2})
    trade = {
        (row.zone, row.component): row.cost_usd
        for row in result.costs
        if "ports" in row.component or "trade" in row.component
    }
    shared = {(zone, "trade_shared_benefits"): -6 * 3 / 2 for zone in "AB"}
    assert trade == pytest.approx({("A", "internal_imports"): 6 * 5, ("B", "internal_exports"): -6 * 2, **shared})


@pytest.mark.parametrize(
    ("fields", "rules", "capacity_mw"),
    [
        ({"retirement_year": 2031}, {}, [10, 10, 0]),
        ({"retirement_year": 2029}, {}, [0, 0, 0]),
        ({"retirement_year": None}, {}, [10, 0, 0]),
        ({"start_year": 2031}, {}, [0, 10, 10]),
        ({}, {"economic_retirement": True}, [10, 0, 0]),
        ({"retirement_year": 2032, "life_years": 99}, {"economic_retirement": True}, [10, 10, 0]),
        ({"status": "committed", "retirement_year": None, "start_year": 2031}, {}, [0, 10, 10]),
        ({"status": "committed", "retirement_year": None, "start_year": 2029}, {}, [0, 0, 0]),
        ({"status": "committed", "retirement_year": None, "start_year": 2031}, {"forbid_expansion": True}, [0, 0, 0]),
    ],
)
def test_an_idle_plant_is_in_service_only_where_the_rules_keep_it(fields, rules, capacity_mw):
    idle = plant("idle", 10, fixed_om_usd_per_mw_year=1, **fields)
    result = solve(system([0, 0, 0], idle, years=(2030, 2031, 2032), investment=gw.InvestmentRules(**rules)))
    assert [row.capacity_mw for row in result.plants] == capacity_mw


def test_the_build_limit_is_for_each_calendar_year():
    result = solve(system([50, 50], candidate("gas", 50, 1, build_limit_mw_per_year=5), years=(2030, 2033)))
    assert [row.built_mw for row in result.plants] == pytest.approx([5, 15])
