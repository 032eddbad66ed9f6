"""Where plans tie in cost, the result is the one that a grid would run."""

from dataclasses import replace

import numpy as np
import pytest

import gridwright as gw
from gridwright._checks.texts.plan import TEXTS
from gridwright_server.matrix.building import build_problem
from gridwright_server.methods.choice import solve_problem
from gridwright_server.model.system import System
from gridwright_server.results.physical import physical_plan, ties
from gridwright_server.results.physical.tangles import YearColumns
from gridwright_server.solvers.control import Control
from tests.support.grids import grid, lines, markets, solved
from tests.support.systems import battery, plant, rule, solar, unit


@pytest.fixture(params=["small year", "large year"], autouse=True)
def _size(request, monkeypatch):
    if request.param == "large year":
        monkeypatch.setattr(ties, "_COLUMNS_AT_ONCE", 1)


def untangled(dataset, **tangle):
    """From a plan that is given in full, by variable and key, since a solver may or may not return a tangled one."""
    options, control = gw.SolveOptions(threads=1), Control(gap=1e-9)
    problem = build_problem(System(dataset), options, control)
    best = solve_problem(problem, options, control).solution
    year, program = YearColumns(problem, best, 0), problem.years[0].program
    year.x[year.block.first_own :] = 0
    for variable, by_key in tangle.items():
        for key, mw in by_key.items():
            year.x[year.columns(variable)[year.keys(variable).index(key)]] = mw
    start = replace(best, years=[year.x[year.block.first_own :]])
    assert np.all(
        np.abs(np.clip(program.matrix @ year.x, program.row_lower, program.row_upper) - program.matrix @ year.x) < 1e-9
    )
    solution, plan = physical_plan(problem, start)
    costs = [problem.cost_usd(each.investment, each.years) for each in (start, solution)]
    assert costs == pytest.approx([problem.cost_usd(best.investment, best.years)] * 2)
    return plan.years[0]


def near(*rows):
    return pytest.approx(np.array(rows, float).reshape(len(rows), -1), abs=1e-7)


AB, BA, BC, CA, PV = ("A", "B"), ("B", "A"), ("B", "C"), ("C", "A"), ("pv", "free")


def test_shortage_stays_with_its_demand():
    dataset = grid({"A": [10], "B": [100]}, plant("gas", 40, 5, zone="B"), corridors=lines("AB"))
    year = untangled(dataset, vPwrOut={("gas", "free"): 40}, vUSE={"A": 60, "B": 10}, vFlow={AB: 50})
    assert (year.unserved_mw, year.flow_mw) == (near(10, 60), near(0, 0))


def test_a_floor_is_fed_by_real_power_if_there_is_any():
    corridors = lines("AB", "AC", min_flow_mw=[30])
    dataset = grid({"A": [10], "B": [30], "C": [50]}, plant("gas", 50, 5, zone="C"), corridors=corridors)
    year = untangled(dataset, vPwrOut={("gas", "free"): 50}, vUSE={"A": 40}, vFlow={AB: 30})
    assert year.unserved_mw == near(10, 0, 30)


@pytest.mark.parametrize("loss", [0, 0.2])
def test_spare_sun_is_curtailed_where_it_shines(loss):
    dataset = grid({"A": [20], "B": [24]}, solar(90), sun=[1], corridors=lines("AB", loss=loss))
    year = untangled(dataset, vPwrOut={PV: 70}, vFlow={AB: 50}, vSurplus={"B": 50 * (1 - loss) - 24})
    assert (year.flow_mw, year.surplus_mw) == (near(24 / (1 - loss), 0), near(0, 0))


def test_a_zone_uses_its_own_spare_sun_first():
    plants = solar(90), solar(90, zone="B").replace(name="other")
    dataset = grid({"A": [20], "B": [30]}, *plants, sun=[1], corridors=lines("AB"))
    assert untangled(dataset, vPwrOut={PV: 50}, vFlow={AB: 30}).flow_mw == near(0, 0)


def test_a_surplus_that_must_be_is_shown_at_its_plant():
    dataset = grid({"A": [10], "B": [0]}, plant("coal", 30, 2, min_output_share=1), corridors=lines("AB", loss=0.1))
    year = untangled(dataset, vPwrOut={("coal", "free"): 30}, vFlow={AB: 20}, vSurplus={"B": 18})
    assert year.surplus_mw == near(20, 0)


@pytest.mark.parametrize(
    ("keeps", "round_mw"),
    [
        ({}, 0),
        ({"corridors": lines("AB", "BC", "CA", contracts=[gw.TradeContract(season="all", energy_mwh={2030: 7})])}, 7),
        ({"corridors": lines("AB", "BC", "CA", min_flow_mw=[4])}, 4),
        ({"rules": [rule("exports", "min", 9, zones=["B"])]}, 9),
    ],
    ids=["nothing", "a contract", "a floor", "a rule"],
)
def test_a_circle_is_cancelled_as_far_as_the_study_allows(keeps, round_mw):
    fields = {"corridors": lines("AB", "BC", "CA")} | keeps
    dataset = grid({"A": [10], "B": [0], "C": [0]}, plant("gas", 40, 5), **fields)
    year = untangled(dataset, vPwrOut={("gas", "free"): 10}, vFlow={AB: 20, BC: 20, CA: 20})
    assert year.flow_mw[[0, 3]].sum() == pytest.approx(round_mw, abs=1e-7)  # All that enters B.


def test_nothing_is_bought_and_sold_at_once():
    dataset = grid({"A": [10]}, **markets(abroad=[5]))
    year = untangled(dataset, vYearlyImportExternal={("A", "abroad"): 20}, vYearlyExportExternal={("A", "abroad"): 10})
    assert (year.import_mw, year.export_mw) == (near(10), near(0))


def test_a_store_neither_burns_nor_keeps_spare_sun():
    dataset = grid({"A": [10, 4]}, solar(40), battery(20, 40, 0.5), sun=[1, 0])
    output = {PV: [25, 0], ("battery", "free"): [5, 4]}
    year = untangled(dataset, vPwrOut=output, vStorInj={"battery": [20, 0]}, vStorage={"battery": [5, 1]})
    assert (year.charge_mw["battery"][None], year.fuel_output_mw) == (near([8, 0]), near([18, 0], [0, 4]))


def test_no_unserved_energy_beside_a_surplus_where_both_are_free():
    year = untangled(grid({"A": [10]}, lost_load=0), vUSE={"A": 15}, vSurplus={"A": 5})
    assert (year.unserved_mw, year.surplus_mw) == (near(10), near(0))


def test_a_target_keeps_the_surplus_that_it_needs():
    policy = gw.Policy(min_renewable_share={2030: 0.75})
    dataset = grid({"A": [10, 10]}, solar(40, renewable=True), plant("gas", 10, 5), sun=[1, 0], policy=policy)
    year = untangled(dataset, vPwrOut={PV: [40, 0], ("gas", "free"): [0, 10]}, vSurplus={"A": [30, 0]})
    assert year.surplus_mw == near([5, 0])


def test_reserve_moves_from_a_unit_that_is_off_to_one_with_room():
    plants = unit(50).replace(reserve_share=1), plant("gas", 20, 5, reserve_share=0.2)
    result = solved(grid({"A": [10]}, *plants, country={"spinning_reserve_mw": [4]}))
    assert {each.plant: sum(each.reserve_mw) for each in result.plant_dispatch} == pytest.approx({"unit": 0, "gas": 4})
    assert not {warning.code for warning in result.warnings} & TEXTS.keys()
