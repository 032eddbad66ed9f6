import itertools
import math
import random
import threading

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods.commitment.windows import Windows
from tests.support.random_systems import random_system
from tests.support.systems import battery, plant, system

HOURS = 6


def schedules(unit):
    """Every on and off pattern that keeps the minimum times, with its number of starts."""
    for states in itertools.product((0, 1), repeat=HOURS):
        before = (int(unit.initially_on), *states)
        changes = [t for t in range(HOURS) if states[t] != before[t]]
        held = [(t, unit.min_up_hours if states[t] else unit.min_down_hours, states[t]) for t in changes]
        if unit.hours_on:
            held.append((0, max(unit.min_up_hours - unit.hours_on, 0), 1))
        if unit.hours_off:
            held.append((0, max(unit.min_down_hours - unit.hours_off, 0), 0))
        if all(state == wanted for start, hours, wanted in held for state in states[start : start + hours]):
            yield states, sum(states[t] for t in changes)


def hour_cost(running, demand_mw):
    floors = [each.capacity_mw * each.commitment.min_output_share for each in running]
    cost, left_mw = (
        sum(mw * each.variable_om_usd_per_mwh for mw, each in zip(floors, running, strict=True)),
        demand_mw - sum(floors),
    )
    for floor_mw, each in zip(floors, running, strict=True):  # They come cheapest first.
        more_mw = min(max(left_mw, 0), each.capacity_mw - floor_mw)
        cost, left_mw = cost + more_mw * each.variable_om_usd_per_mwh, left_mw - more_mw
    return cost + 100 * max(left_mw, 0)


@pytest.mark.parametrize(
    "options", [{"method": "whole"}, {"method": "by_year"}, {"solver": "scip"}, {"solver": "cp_sat"}], ids=str
)
@pytest.mark.parametrize("seed", range(12))
def test_commitment_agrees_with_enumeration(seed, options):
    rng = random.Random(seed)
    demand_mw, units = [rng.randint(0, 25) for _ in range(HOURS)], []
    for cost in (rng.randint(5, 20), rng.randint(25, 60)):
        is_on = rng.random() < 0.5
        commitment = gw.Commitment(
            min_output_share=rng.choice([0.25, 0.5, 0.75]),
            min_up_hours=rng.randint(0, 4),
            min_down_hours=rng.randint(0, 4),
            start_cost_usd=rng.randint(0, 300),
            initially_on=is_on,
            **{"hours_on" if is_on else "hours_off": rng.randint(0, 2)},
        )
        units.append(plant(f"unit{cost}", rng.choice([8, 12]), cost, commitment=commitment))
    cheapest = min(
        sum(starts * each.commitment.start_cost_usd for (_, starts), each in zip(plan, units, strict=True))
        + sum(
            hour_cost([each for (on, _), each in zip(plan, units, strict=True) if on[t]], mw)
            for t, mw in enumerate(demand_mw)
        )
        for plan in itertools.product(*(schedules(each.commitment) for each in units))
    )
    assert solve(system(demand_mw, *units, days=2), gw.SolveOptions(gap=0, **options)).npv_usd == pytest.approx(
        cheapest
    )


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.slow), 1, 3])
def test_windows_give_an_audited_plan_above_a_true_bound(seed, monkeypatch):
    monkeypatch.setattr("gridwright_server.methods.choice._BRANCHABLE_INTEGERS", 0)
    monkeypatch.setattr("gridwright_server.methods.decomposition.benders._LONG_CHRONOLOGY_ROWS", 0)
    dataset, events = random_system(seed, commitment=True, hours=24, days=8), []
    dataset = dataset.replace(investment=gw.InvestmentRules(forbid_expansion=seed > 0))
    windowed = solve(dataset, gw.SolveOptions(method="by_year"), events.append)
    whole = solve(dataset, gw.SolveOptions(method="whole"))
    assert sum(event.iteration is not None and event.iteration.stage == "window" for event in events) > 1
    assert windowed.bound_usd <= whole.npv_usd * (1 + 1e-9)
    assert whole.bound_usd * (1 - 1e-9) <= windowed.npv_usd <= whole.npv_usd * 1.02
    assert windowed.prices


def test_a_unit_that_the_relaxation_leaves_half_on_can_still_start(monkeypatch):
    """Relaxed, the unit is a fifth on throughout. Whole, it must stop while demand is low."""
    monkeypatch.setattr("gridwright_server.methods.choice._BRANCHABLE_INTEGERS", 0)
    unit = plant("unit", 100, 50, commitment=gw.Commitment(min_output_share=0.3, start_cost_usd=10))
    dataset = system([20] + [10] * 119 + [20] * 120, unit, days=10)
    whole, windowed = (solve(dataset, gw.SolveOptions(method=method, gap=1e-6)) for method in ("whole", "by_year"))
    assert windowed.npv_usd == pytest.approx(whole.npv_usd)
    assert windowed.costs_usd["startup"] == 20


def fleet_of_units(days, seed=0):
    rng = random.Random(seed)
    units = [
        plant(
            f"unit{index}",
            size_mw,
            rng.uniform(10, 40),
            commitment=gw.Commitment(min_output_share=0.5, min_up_hours=6, min_down_hours=4, start_cost_usd=200),
        )
        for index, size_mw in enumerate((40, 40, 15, 15))
    ]
    demand_mw = [55 + 35 * math.sin(hour * math.pi / 12) + rng.uniform(-8, 8) for hour in range(24 * days)]
    return system(demand_mw, *units, battery(5, 20, 0.9, initial_charge_share=0.5), days=days)


@pytest.mark.slow
def test_the_bound_from_one_week_at_a_time_is_true_and_tight():
    dataset, events = fleet_of_units(22), []
    result = solve(dataset, gw.SolveOptions(gap=0.2), events.append)
    relaxed_usd = solve(dataset, gw.SolveOptions(integrality="relaxed", method="whole")).npv_usd
    assert "week" in {event.iteration.stage for event in events if event.iteration}
    assert relaxed_usd * (1 - 1e-3) <= result.bound_usd <= relaxed_usd * (1 + 1e-9)


def test_a_solve_that_is_stopped_while_it_improves_its_windows_says_so(monkeypatch):
    monkeypatch.setattr("gridwright_server.methods.choice._BRANCHABLE_INTEGERS", 0)
    cancel, improve = threading.Event(), Windows.improve
    monkeypatch.setattr(Windows, "improve", lambda *arguments: (cancel.set(), improve(*arguments)))
    result = solve(fleet_of_units(4), gw.SolveOptions(method="by_year", gap=1e-6), cancel=cancel)
    assert result.status is gw.Status.CANCELLED
    assert result.bound_usd < result.npv_usd
