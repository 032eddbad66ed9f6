"""A solve that is given its saved progress goes on from there, and other progress does no harm."""

import threading

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods import progress
from tests.support.random_systems import random_system

BY_YEAR = gw.SolveOptions(method="by_year")


@pytest.fixture(autouse=True)
def always_saving(monkeypatch):
    monkeypatch.setattr(progress, "_LEAST_PAUSE_SECONDS", 0)
    monkeypatch.setattr(progress, "_MOST_SHARE_OF_TIME", 1e9)


def solved(dataset, options, saved=None):
    saves, events = [], []
    result = solve(dataset, options, events.append, saved=saved, save=saves.append)
    return result, saves, [event.iteration for event in events if event.iteration]


@pytest.mark.parametrize("integer", [False, True])
def test_rounds_go_on_with_their_cuts_and_their_bound(integer):
    dataset = random_system(5, integer=integer)
    first, saves, rounds = solved(dataset, BY_YEAR)
    at = 2 * len(saves) // 3
    again, _, later = solved(dataset, BY_YEAR, saves[at])
    assert again.npv_usd == pytest.approx(first.npv_usd, rel=1e-4 if integer else 1e-8)
    assert later[0].number == rounds[at].number + 1
    assert later[0].bound_usd >= rounds[at].bound_usd * (1 - 1e-12)
    assert later[0].seconds >= rounds[at].seconds
    assert again.prices


@pytest.mark.slow
def test_finished_windows_are_not_solved_again():
    dataset = random_system(1, commitment=True, hours=24, days=8)
    dataset = dataset.replace(investment=gw.InvestmentRules(forbid_expansion=True))
    options = BY_YEAR.replace(gap=0.05, threads=1)
    first, saves, steps = solved(dataset, options)
    again, _, later = solved(dataset, options, saves[-2])
    assert sum(step.stage == "window" for step in steps) > 2
    assert [step.stage for step in later] == ["window"]
    assert (again.npv_usd, again.bound_usd) == pytest.approx((first.npv_usd, first.bound_usd))


def test_an_integer_search_starts_from_its_best_plan():
    dataset, options = random_system(5, commitment=True, hours=12, days=2), gw.SolveOptions(method="whole", gap=1e-3)
    first, saves, _ = solved(dataset, options)
    cancel = threading.Event()
    again = solve(dataset, options, lambda event: event.iteration and cancel.set(), cancel, saved=saves[-1])
    assert again.npv_usd <= first.npv_usd * (1 + 1e-3)


def test_the_progress_of_another_problem_is_passed_over():
    dataset = random_system(5)
    cheaper = dataset.replace(plants=[plant.replace(fixed_om_usd_per_mw_year=0) for plant in dataset.plants])
    result, _, rounds = solved(cheaper, BY_YEAR, solved(dataset, BY_YEAR)[1][-1])
    assert rounds[0].number == 1
    assert result.npv_usd == pytest.approx(solve(cheaper).npv_usd)
