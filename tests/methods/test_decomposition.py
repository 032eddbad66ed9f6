"""Budgets, seams, the coarse copy and a given start change the way to the optimum, and never the optimum."""

import itertools
import threading

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods.decomposition import benders, course, fines, master, rounds, split, start
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import SolverError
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


def test_a_seam_gives_a_store_one_budget_on_each_side(budgets):
    """What the store charges in the first hour after a seam is that part's to decide, and not the master's."""
    plants = plant("base", 10, 1), candidate("peaker", 20, 1, 50), battery(10, 60)
    solve(system(([0] * 6 + [15] * 6) * 3, *plants, days=3, chronological=True), BY_YEAR)
    solve(system(([0] * 6 + [15] * 6) * 4, *plants, days=4, chronological=True), BY_YEAR)
    assert budgets[1] - budgets[0] == 2


def test_a_toll_takes_back_only_the_moves_that_gain_nothing(budgets, monkeypatch):
    """Coal saves as much in one season as in the other, so any split of its 100 MWh is as good."""
    masters, make = [], master.Master.__init__
    monkeypatch.setattr(master.Master, "__init__", lambda *all_: (masters.append(all_[:2]), make(*all_))[1])
    solve(coal_under_a_hard_rule(max=100), BY_YEAR)
    (solved, parts), control = masters[0], Control(gap=0)
    best = solved.propose(control)
    x = best.x.copy()
    x[parts.shared :] = x[parts.shared :].mean()
    free, tolled = (solved.propose_near(x, parts.spans / 100, control, toll_usd) for toll_usd in (0, 1e-3))
    assert free.bound_usd == pytest.approx(tolled.bound_usd)
    assert free.x[parts.shared :] != pytest.approx(x[parts.shared :])
    assert tolled.x == pytest.approx([*free.x[: parts.shared], *x[parts.shared :]])


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 7))])
def test_a_toll_in_every_round_leaves_the_optimum(seed, budgets, monkeypatch):
    monkeypatch.setattr(course.Course, "toll_usd", property(lambda self: 0.3 * min(self._search.distance_usd, 1e9)))
    dataset = random_system(seed, chronological=True, hours=12)
    apart = solve(dataset, BY_YEAR)
    assert (apart.status, apart.method) == (gw.Status.OPTIMAL, gw.Method.BY_YEAR)
    assert apart.npv_usd == pytest.approx(solve(dataset, WHOLE).npv_usd, rel=1e-6)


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


def coal_under_a_hard_rule(**limits):
    """Of 240 MWh in two seasons, a rule gives coal a least or a most. Coal costs 10, and gas 25."""
    rules = [
        gw.Rule(name=sense, quantity="generation", sense=sense, plants=["coal"], value_by_year={2030: mwh})
        for sense, mwh in limits.items()
    ]
    plants = plant("coal", 20, 10), candidate("gas", 20, 0, 25)
    return in_seasons(system([10] * 24, *plants, days=2, rules=rules))


@pytest.mark.parametrize("first_fine", [1e-6, 1e6])
def test_the_first_fine_changes_neither_cost_nor_price(first_fine, budgets, monkeypatch):
    monkeypatch.setattr(fines, "_FIRST", first_fine)
    result = solve(coal_under_a_hard_rule(max=100), BY_YEAR)
    assert budgets
    assert (result.status, result.npv_usd) == (gw.Status.OPTIMAL, pytest.approx(100 * 10 + 140 * 25))
    assert result.prices[0].price_usd_per_mwh == pytest.approx([25] * 24)


def test_a_cancelled_search_whose_trial_oversteps_gives_a_plan_that_keeps_the_rule(budgets, monkeypatch):
    """The first fine is far below the 15 that coal saves, so the only trial runs on coal alone."""
    monkeypatch.setattr(fines, "_FIRST", 1e-3)
    monkeypatch.setattr(start, "_WORTH_A_COPY_NONZEROS", 1e9)
    monkeypatch.setattr(rounds, "_FIRST_PLAN_GAP", -1)
    cancel, events = threading.Event(), []

    def cancel_in_round(event):
        if event.iteration:
            events.append(event.iteration)
            cancel.set()

    result = solve(coal_under_a_hard_rule(max=100), BY_YEAR, cancel_in_round, cancel)
    assert [each.npv_usd for each in events] == [None]
    assert result.status is gw.Status.CANCELLED
    assert result.npv_usd >= 100 * 10 + 140 * 25 - 1e-6


def test_rules_that_conflict_across_seasons_are_named_after_few_rounds(budgets):
    events = []
    result = solve(coal_under_a_hard_rule(max=100, min=150), BY_YEAR, events.append)
    assert budgets
    assert result.status is gw.Status.INFEASIBLE
    assert result.conflicts
    assert sum(bool(event.iteration) for event in events) < 40


def test_a_ramp_holds_both_ways_at_a_seam(budgets):
    """Demand steps by more than the slow plant can follow."""
    plants = (
        plant("slow", 20, 1, ramp=gw.Ramp(up_share_per_hour=0.2, down_share_per_hour=0.2)),
        candidate("p", 20, 1, 9),
    )
    for demand_mw in ([5] * 12 + [15] * 12, [15] * 12 + [5] * 12):
        dataset = system(demand_mw, *plants, days=2, chronological=True)
        assert solve(dataset, BY_YEAR).npv_usd == pytest.approx(solve(dataset, WHOLE).npv_usd)
    assert len(budgets) == 2


def test_a_large_search_that_fails_ends_with_its_best_plan(monkeypatch):
    optimum_usd, propose, calls = solve(random_system(5), WHOLE).npv_usd, master.Master.propose, itertools.count()

    def fail_later(self, control):
        if next(calls) > 3:
            raise SolverError("HiGHS gave up")
        return propose(self, control)

    monkeypatch.setattr(benders, "_SMALL_NONZEROS", 0)
    monkeypatch.setattr(master.Master, "propose", fail_later)
    result = solve(random_system(5), BY_YEAR)
    assert (result.status, result.method) == (gw.Status.FEASIBLE, gw.Method.BY_YEAR)
    assert result.bound_usd < optimum_usd < result.npv_usd


def test_a_cap_is_not_taken_as_kept_while_its_backstop_would_charge_for_the_miss(budgets, monkeypatch):
    """A large cap may be missed by a few tonnes within the tolerance. Here a wide tolerance stands in for its size."""
    monkeypatch.setattr(rounds, "SHORTFALL_TOLERANCE", 10)
    monkeypatch.setattr(fines, "_FIRST", 1e-3)
    plants = plant("coal", 20, 10, fuels=COAL), candidate("gas", 20, 0, 25)
    result = solve(in_seasons(system([10] * 24, *plants, days=2, policy=gw.Policy(co2_cap_t={2030: 100}))), BY_YEAR)
    assert budgets
    assert (result.status, result.method) == (gw.Status.OPTIMAL, gw.Method.BY_YEAR)
    assert result.npv_usd == pytest.approx(100 * 10 + 140 * 25)
