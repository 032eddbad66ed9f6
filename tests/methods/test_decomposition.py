"""Budgets, seams, the coarse copy and a given start change the way to the optimum, and never the optimum."""

import threading

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods.decomposition import split, start
from tests.support.random_systems import random_system, with_random_rules, with_random_stores
from tests.support.systems import COAL, battery, candidate, in_seasons, plant, system

BY_YEAR, WHOLE = (gw.SolveOptions(method=method) for method in ("by_year", "whole"))


@pytest.fixture
def budgets(monkeypatch):
    """Treat a tiny study as a large one. This lists the number of budgets of each year that is cut."""
    counts, add = [], split.Split._add_budgets
    monkeypatch.setattr(split, "_WORTH_CUTTING_ROWS", 0)
    monkeypatch.setattr(split, "_WEEK_HOURS", 12)
    monkeypatch.setattr(start, "_WORTH_A_COPY_NONZEROS", 0)
    monkeypatch.setattr("gridwright_server.methods.decomposition.parts._FEWEST_ROWS", 1)
    monkeypatch.setattr(
        split.Split, "_add_budgets", lambda self, y, each: (counts.append(len(each.long_row)), add(self, y, each))
    )
    return counts


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 16))])
def test_a_study_that_is_cut_and_started_coarsely_costs_what_it_does_whole(seed, budgets):
    dataset = random_system(seed, demanding=seed % 2, chronological=seed % 3 == 0, hours=12)
    apart, whole = solve(dataset, BY_YEAR), solve(dataset, WHOLE)
    assert (apart.status, apart.method) == (whole.status, gw.Method.BY_YEAR)
    assert apart.conflicts or apart.npv_usd == pytest.approx(whole.npv_usd, rel=1e-6)


def test_a_cap_that_is_shared_among_seasons_keeps_its_price(budgets):
    """Of 240 MWh, coal may give 100, at 10. Gas gives the rest, at 25, so a tonne is worth 15."""
    plants = plant("coal", 20, 10, fuels=COAL), candidate("gas", 20, 0, 25)
    dataset, events = in_seasons(system([10] * 24, *plants, days=2, policy=gw.Policy(co2_cap_t={2030: 100}))), []
    result = solve(dataset, BY_YEAR, events.append)
    assert budgets
    assert "coarse round" in {event.iteration.stage for event in events if event.iteration}
    assert result.npv_usd == pytest.approx(100 * 10 + 140 * 25)
    assert [row.price for row in result.shadow_prices if row.rule == "eTotalEmissionsConstraint"] == pytest.approx([15])
    assert result.prices[0].price_usd_per_mwh == pytest.approx([25] * 24)


def test_a_store_carries_energy_across_a_seam(budgets):
    """The base plant charges 60 MWh in the first half day, which spares the peaker in the second."""
    plants = plant("base", 10, 1), candidate("peaker", 20, 1, 50), battery(10, 60)
    result = solve(system([0] * 12 + [15] * 12, *plants, days=2, chronological=True), BY_YEAR)
    assert budgets
    assert result.npv_usd == pytest.approx(180)


@pytest.mark.parametrize("other_seed", [2, 5])
def test_the_plan_of_any_other_study_is_a_harmless_start(other_seed):
    dataset, plan = random_system(5), solve(random_system(other_seed)).plan
    started = solve(dataset, BY_YEAR.replace(start_plan=plan))
    assert started.npv_usd == pytest.approx(solve(dataset, WHOLE).npv_usd, rel=1e-6)


def test_the_search_starts_at_the_given_plan():
    best = solve(random_system(5), WHOLE)
    started = solve(random_system(5), BY_YEAR.replace(start_plan=best.plan))
    assert started.convergence[0].npv_usd == pytest.approx(best.npv_usd, rel=1e-6)


def test_a_solve_that_is_cancelled_in_the_coarse_rounds_still_gives_a_plan(budgets):
    cancel = threading.Event()
    result = solve(random_system(5, hours=12), BY_YEAR, lambda event: event.iteration and cancel.set(), cancel)
    assert (result.status, result.bound_usd, result.npv_usd > 0) == (gw.Status.CANCELLED, None, True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(11))
def test_rules_and_stores_that_cycle_cost_the_same_when_cut(seed, budgets):
    dataset = with_random_rules(with_random_stores(random_system(seed, days=2, hours=12), seed), seed, hard_share=0.2)
    apart, whole = solve(dataset, BY_YEAR), solve(dataset, WHOLE)
    assert (apart.status, apart.method) == (whole.status, gw.Method.BY_YEAR)
    assert apart.conflicts or apart.npv_usd == pytest.approx(whole.npv_usd, rel=1e-6)
