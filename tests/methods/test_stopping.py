"""A solve that is stopped says so, and returns only what it really has."""

import threading

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from tests.support.random_systems import random_system


def cancelled_at(dataset, options, is_moment):
    cancel, events = threading.Event(), []

    def on_event(event):
        events.append(event)
        if is_moment(event):
            cancel.set()

    return solve(dataset, options, on_event, cancel), events


def has_plan(event):
    return event.iteration and event.iteration.npv_usd is not None


def test_cancelling_a_solve_by_year_returns_the_best_plan_so_far():
    dataset = random_system(5)
    result, events = cancelled_at(
        dataset, gw.SolveOptions(method="by_year"), lambda e: has_plan(e) and e.iteration.number == 3
    )
    assert result.status is gw.Status.CANCELLED
    assert result.npv_usd == pytest.approx(min(event.iteration.npv_usd for event in events if has_plan(event)))
    assert result.bound_usd < solve(dataset).npv_usd < result.npv_usd
    assert result.gap == pytest.approx(1 - result.bound_usd / result.npv_usd)
    assert not result.prices
    assert "no_prices" in [problem.code for problem in result.warnings]


@pytest.mark.parametrize("solver", list(gw.Solver))
def test_each_solver_streams_progress_and_keeps_its_plan_when_cancelled(solver):
    dataset = random_system(5, commitment=True, hours=24, days=2)
    result, _ = cancelled_at(dataset, gw.SolveOptions(solver=solver, method="whole", gap=0), has_plan)
    assert (result.status, result.solver) == (gw.Status.CANCELLED, solver)
    assert result.audit.max_violation <= 1e-6
    assert result.bound_usd is None or result.bound_usd < result.npv_usd


@pytest.mark.parametrize(
    "options", [{"method": "by_year"}, {"method": "whole"}, {"solver": "scip"}, {"solver": "cp_sat"}], ids=str
)
def test_stopping_before_any_plan_gives_none(options):
    dataset = random_system(5, commitment=True, hours=24, days=2)
    result, _ = cancelled_at(dataset, gw.SolveOptions(**options), lambda event: event.model_size)
    assert (result.status, result.npv_usd, result.plants) == (gw.Status.NO_PLAN, None, ())
    assert solve(dataset, gw.SolveOptions(time_limit_seconds=1e-6, **options)).status is gw.Status.NO_PLAN


@pytest.mark.parametrize("solver", list(gw.Solver))
def test_each_solver_honours_a_time_limit(solver):
    """No solver can prove this one optimal at a gap of 0 in any time that a test could wait."""
    dataset = random_system(5, commitment=True, hours=24, days=14)
    result = solve(dataset, gw.SolveOptions(solver=solver, method="whole", gap=0, time_limit_seconds=3, threads=1))
    assert result.status in (gw.Status.TIME_LIMIT, gw.Status.NO_PLAN)
    assert (result.npv_usd is None) == (result.status is gw.Status.NO_PLAN)


def test_a_loose_gap_ends_sooner_and_is_reported():
    loose, tight = (solve(random_system(5), gw.SolveOptions(method="by_year", gap=gap)) for gap in (0.05, 1e-8))
    assert loose.status is gw.Status.OPTIMAL
    assert 1e-5 < loose.gap <= 0.05
    assert len(loose.convergence) < len(tight.convergence)
    assert "approximate_prices" in [problem.code for problem in loose.warnings]


def test_cp_sat_leaves_a_linear_problem_to_highs_and_says_so():
    result = solve(random_system(1), gw.SolveOptions(solver="cp_sat"))
    assert result.solver is gw.Solver.HIGHS
    assert "no_integers" in [problem.code for problem in result.warnings]
