"""A huge number that means "no limit" gives the same answer as a modest one that does not bind."""

import numpy as np
import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.export import build_model
from gridwright_server.matrix.building import build_problem
from gridwright_server.model.ceilings import ceilings_for
from gridwright_server.model.system import System
from gridwright_server.results.audit import audit
from gridwright_server.results.values import PlanValues, YearValues
from gridwright_server.solvers.control import Control
from tests.support.equations import BURNER, LINE, csp, market, new_battery
from tests.support.random_systems import random_system, with_random_rules, with_random_stores
from tests.support.systems import candidate, link, plant, rule, solar, system

HUGE = 1e9
DIESEL = plant("diesel", 150, 20)
FAR = plant("far", HUGE, 1, zone="B")
UNIT = candidate("unit", HUGE, 3, 5, commitment=gw.Commitment(min_output_share=0.5))
WAYS = [{"method": "whole"}, {"method": "by_year"}, {"solver": "scip"}, {"solver": "cp_sat"}]

BY_HAND = {
    "a unit that is off gives nothing": (
        system([100, 100, 4], UNIT, DIESEL),
        100 * 3 + 200 * 5 + 4 * 20,
    ),
    "a ramp is no start": (  # It runs at 80 MW in order to reach 100.
        system(
            [60, 100],
            UNIT.replace(
                capex_usd_per_mw=60,
                ramp=gw.Ramp(up_share_per_hour=0.2, down_share_per_hour=1),
                commitment=gw.Commitment(min_output_share=0.1, start_cost_usd=9999, initially_on=True),
            ),
        ),
        100 * 6 + (80 + 100) * 5,
    ),
    "whole units": (system([10], candidate("gas", 1e15, 1, unit_size_mw=4, build_limit_mw_per_year=1e15)), 12),
    "a store": (
        system([0, 10], solar(20), new_battery(capacity_mwh=1e12).replace(capacity_mw=HUGE), sun=[1, 0]),
        10 * (1 + 2),
    ),
    "a solar field": (
        system([10], csp(candidate, 1, field_capacity_mw=HUGE, field_capex_usd_per_mw=20), sun=[0.5]),
        10 + 20 * 2,
    ),
    "the number of lines": (system([10], FAR, corridors=link(0), line_projects=[LINE.replace(max_lines=HUGE)]), 16),
    "the size of a line": (
        system([10], FAR, corridors=link(0), line_projects=[LINE.replace(capacity_mw_per_line=HUGE)]),
        2 + 10,
    ),
    "a transfer limit": (system([10], FAR, corridors=link(1e12, loss_share=[0.2])), 12.5),
    "a market": (market([10], 2, imports=1e12, exports=1e12), 20),
    "caps": (
        system(
            [10],
            BURNER,
            country={"co2_cap_t": {2030: 1e15}, "fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 1e12})]},
            policy=gw.Policy(capital_budget_usd=1e15),
            rules=[rule("emissions", "max", 1e12, per="horizon", penalty_usd_per_unit=5)],
        ),
        10,
    ),
    # The first ceiling is too low in these.
    "exports that pay": (market([1], 5, candidate("gas", HUGE, 1, 1), exports=3e4), 30_001 * 2 - 3e4 * 5),
    "a floor far above demand": (system([1], candidate("gas", HUGE, 2), rules=[rule("capacity", "min", 5e3)]), 1e4),
    "a plant that is next to useless": (
        system([1], candidate("pv", HUGE, 0.01, kind="variable", profile="sun"), sun=[0.001]),
        1000 * 0.01,
    ),
    "capacity that is free": (system([10], UNIT.replace(capex_usd_per_mw=0)), 10 * 5),
}


@pytest.mark.parametrize("way", [*WAYS[:2], *(pytest.param(way, marks=pytest.mark.slow) for way in WAYS[2:])], ids=str)
@pytest.mark.parametrize("case", BY_HAND)
def test_the_cost_is_as_worked_out_by_hand(case, way):
    dataset, cost_usd = BY_HAND[case]
    result = solve(dataset, gw.SolveOptions(**way))
    assert result.npv_usd == pytest.approx(cost_usd)
    assert result.status is gw.Status.OPTIMAL or way == {"solver": "cp_sat"}


def test_a_conflict_is_worded_by_the_real_limit():
    result = solve(system([1], candidate("gas", 500, 2), rules=[rule("capacity", "min", 800)]))
    assert [(each.required, each.possible) for each in result.conflicts] == [(800, pytest.approx(500))]


def test_a_transfer_limit_that_is_out_of_reach_has_no_rows():
    dataset = system([10], FAR, corridors=[gw.Corridor(from_zone="B", to_zone="A", limit_mw=[HUGE])])
    problem = build_problem(System(dataset, ceilings_for(dataset, True)), gw.SolveOptions(), Control(gap=0))
    assert "eTransferCapacityLimit" not in problem.years[0].rows


def test_an_exported_unit_has_a_modest_bound():
    capacity = build_model(system([10], UNIT, candidate("gas", HUGE, 1))).investment.vCap
    assert (capacity["unit", 2030].ub, capacity["gas", 2030].ub) == (100, HUGE)


def without_limits(dataset, size):
    def unbounded(each):
        if each.status != "candidate":
            return each
        storage = each.storage and each.storage.replace(capacity_mwh=size * (each.storage.duration_hours or 3))
        return each.replace(capacity_mw=size, storage=storage, build_limit_mw_per_year=size)

    return dataset.replace(
        plants=[unbounded(each) for each in dataset.plants],
        line_projects=[each.replace(max_lines=size, committed=False) for each in dataset.line_projects],
        corridors=[
            c.replace(unlimited=False, limit_mw=[size] * len(c.limit_mw)) if c.unlimited else c
            for c in dataset.corridors
        ],
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_random_systems_cost_the_same_with_huge_limits_as_with_ample_ones(seed):
    dataset = random_system(seed, integer=seed % 2, days=2)
    ample = solve(without_limits(dataset, 800), gw.SolveOptions(method="whole", gap=1e-7))
    assert max(row.capacity_mw for row in ample.plants) < 800
    for method in ("whole", "by_year"):
        huge = solve(without_limits(dataset, 1e12), gw.SolveOptions(method=method, gap=1e-7))
        assert huge.npv_usd == pytest.approx(ample.npv_usd, rel=3e-7)


@pytest.mark.parametrize("seed", range(4))
def test_every_investment_variable_has_modest_bounds(seed):
    dataset = without_limits(with_random_rules(with_random_stores(random_system(seed, days=2), seed), seed), 1e12)
    problem = build_problem(System(dataset, ceilings_for(dataset, True)), gw.SolveOptions(), Control(gap=0))
    assert problem.investment.program.lower.min() >= 0
    assert problem.investment.program.upper.max() < 1e8


def one_hour(output_mw, unserved_mw, capacity_mw, flow_mw=(), lines=(), **series):
    """A plan of one plant, for the audit."""
    none = np.zeros((0, 1))
    year = YearValues(
        *(np.array([[output_mw]], float), np.zeros((1, 1)), np.reshape(flow_mw, (-1, 1)), none, none),
        *(np.array([[unserved_mw], [0]], float), np.zeros((2, 1)), None),
        **{kind: {"unit": np.array([value])} for kind, value in series.items()},
    )
    return PlanValues(np.array([[capacity_mw]]), np.zeros((1, 1)), np.zeros((1, 1)), np.reshape(lines, (-1, 1)), [year])


@pytest.mark.parametrize(
    ("dataset", "plan", "costs_usd", "broken"),
    [
        (
            system([10], UNIT),
            one_hour(10, 0, 100, on=1e-8, starts=1e-8, stops=0),
            {"investment": 300, "variable_om": 50},
            "output when off: unit",
        ),
        (
            system([10], FAR, corridors=link(0), line_projects=[LINE.replace(capacity_mw_per_line=HUGE)]),
            one_hour(10, 0, HUGE, flow_mw=[10, 0], lines=[1e-8]),
            {"variable_om": 10},
            "transfer limit: B to A",
        ),
        (
            system([10], candidate("gas", HUGE, 1, unit_size_mw=HUGE)),
            one_hour(10, 0, 10),
            {"investment": 10},
            "whole units: gas",
        ),
        (system([1e-6], plant("gas", 5e-7)), one_hour(1e-6, 0, 5e-7), {}, "output plus reserve: gas"),
    ],
    ids=["a state", "a line", "a unit", "a watt"],
)
def test_the_audit_is_not_fooled_by_size(dataset, plan, costs_usd, broken):
    found = audit(dataset, plan, costs_usd, integer=True)
    assert found.max_violation > 0.05
    assert found.worst.startswith(broken)
