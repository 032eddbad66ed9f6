"""A minimum output is built into the pieces' columns. It must cost, limit and conflict as its row would."""

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods.decomposition import pieces
from tests.support.random_systems import random_system
from tests.support.systems import COAL, candidate, plant, system

BY_YEAR, WHOLE = (gw.SolveOptions(method=method) for method in ("by_year", "whole"))


def cost_by_year_usd(dataset):
    result = solve(dataset, BY_YEAR)
    assert (result.status, result.method) == (gw.Status.OPTIMAL, gw.Method.BY_YEAR)
    return result.npv_usd


@pytest.mark.parametrize(("ramp_share", "rows", "cost_usd"), [(0.5, 4, 10 * 30 + 4 * 50), (0.3, 5, 8 * 30 + 6 * 50)])
def test_a_minimum_and_a_ramp_that_spans_all_above_it_leave_no_row(ramp_share, rows, cost_usd, monkeypatch):
    """Coal runs at 5 MW and then as high as it can, and gas does the rest. The two zones have four balances."""
    heights, make = [], pieces.Piece.__init__
    monkeypatch.setattr(pieces.Piece, "__init__", lambda *all_: (heights.append(len(all_[2].equality)), make(*all_))[1])
    ramp = gw.Ramp(up_share_per_hour=ramp_share, down_share_per_hour=ramp_share)
    coal = plant("coal", 10, 30, min_output_share=0.5, ramp=ramp)
    assert cost_by_year_usd(system([2, 14], coal, plant("gas", 20, 50))) == pytest.approx(5 * 30 + cost_usd)
    assert heights == [rows]


def test_a_minimum_above_the_availability_rules_a_candidate_out():
    cheap = candidate("cheap", 10, 1, 1, min_output_share=0.6, availability=[0.5])
    assert cost_by_year_usd(system([10, 10], cheap, plant("gas", 10, 50))) == pytest.approx(20 * 50)


def test_a_fuel_limit_limits_how_much_with_a_minimum_is_built():
    """The fuel gives 6 MWh, which 6 MW burn at their minimum. More would spare the shortfall in reserve."""
    country = {"fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 60})], "planning_margin": 0}
    dataset = system([10, 10], candidate("coal", 10, 1, 1, min_output_share=0.5, fuels=COAL), country=country)
    assert cost_by_year_usd(dataset) == pytest.approx(6 * 1 + 6 * 1 + 14 * 100 + 4 * 7)


def test_a_minimum_that_the_fuel_cannot_feed_is_named():
    country = {"fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 60})]}
    plants = plant("coal", 10, 1, min_output_share=0.5, fuels=COAL), candidate("gas", 10, 1, 50)
    result = solve(system([10, 10], *plants, country=country), BY_YEAR)
    assert (result.status, {each.subject for each in result.conflicts}) == (gw.Status.INFEASIBLE, {"coal"})


def test_the_cost_of_minimums_counts_in_the_risk():
    def with_coal_at(usd_per_mwh):
        must_run = plant("old", 2, 45, min_output_share=0.5)
        coal = candidate("coal", 10, 1, usd_per_mwh, min_output_share=0.8)
        return system([10, 10], must_run, coal, plant("gas", 10, 30))

    futures = [
        gw.Future(name=f"at {usd}", probability=p, dataset=with_coal_at(usd)) for p, usd in ((0.8, 10), (0.2, 70))
    ]
    dataset = with_coal_at(10).replace(futures=futures, risk_aversion=gw.RiskAversion(weight=0.5, worst_share=0.2))
    result = solve(dataset, BY_YEAR)
    # With no weight on the dear future, coal would be built.
    assert (result.status, result.method) == (gw.Status.OPTIMAL, gw.Method.BY_YEAR)
    assert (result.hedge.objective_usd, result.hedge.bound_usd) == pytest.approx([2 * 45 + 18 * 30] * 2)


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 24))])
def test_minimums_on_every_kind_of_plant_cost_what_they_do_whole(seed):
    dataset = random_system(seed)
    plants = [
        each.replace(min_output_share=0.1)
        if each.status is gw.PlantStatus.CANDIDATE or each.technology in ("gas", "dual", "hydro")
        else each
        for each in dataset.plants
    ]
    apart, whole = (solve(dataset.replace(plants=plants), options) for options in (BY_YEAR, WHOLE))
    assert (apart.status, apart.method) == (whole.status, gw.Method.BY_YEAR)
    assert apart.conflicts or apart.npv_usd == pytest.approx(whole.npv_usd, rel=1e-6)
