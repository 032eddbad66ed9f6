"""A study has the same plan in any unit of power or money, and with any penalty that dwarfs its real costs."""

import random

import numpy as np
import pytest

import gridwright as gw
from gridwright._model import Model
from gridwright_server.engine import solve
from tests.support.random_systems import random_system
from tests.support.systems import ECONOMICS, candidate, plant, system


def factor(name, power, money):
    """By the unit in a field's name."""
    if "usd" in name:
        return money if "_per_m" in name or name.endswith("_per_t") else money * power
    return power if "_per_m" not in name and name.endswith(("_mw", "_mwh", "_mmbtu", "_t", "_line", "_per_year")) else 1


def scaled(value, power, money, name=""):
    if isinstance(value, Model):
        return value.replace(**{field: scaled(each, power, money, field) for field, each in value})
    if isinstance(value, tuple):
        return [scaled(each, power, money, name) for each in value]
    if isinstance(value, dict):
        return {key: scaled(each, power, money, name) for key, each in value.items()}
    times = factor(name, power, money)
    return value if value is None or isinstance(value, bool) or times == 1 else value * times


def without_ties(dataset, rng):
    def jolt(value):
        return (value + 1) * rng.uniform(1, 1.1)

    names = ("capex_usd_per_mw", "fixed_om_usd_per_mw_year", "variable_om_usd_per_mwh")
    return dataset.replace(plants=[p.replace(**{n: jolt(getattr(p, n)) for n in names}) for p in dataset.plants])


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 16))])
def test_scaling_power_and_money_leaves_the_plan(seed, method):
    rng = random.Random(seed)
    dataset = without_ties(random_system(seed, integer=seed % 4 == 3), rng)
    corners = [(1e-3, 1e-3), (1e3, 1e3), (1e-3, 1e3), (1e3, 1e-3)]
    power, money = corners[seed] if seed < 4 else (10 ** rng.uniform(-3, 3) for _ in range(2))
    options = gw.SolveOptions(method=method, gap=1e-8)
    usual, other = solve(dataset, options), solve(scaled(dataset, power, money), options)
    assert other.status is gw.Status.OPTIMAL
    assert other.npv_usd == pytest.approx(usual.npv_usd * power * money, rel=1e-7)
    plans = [np.array([each.capacity_mw for each in result.plan.plants]) for result in (usual, other)]
    assert plans[1] / power == pytest.approx(plans[0], abs=0.01)


@pytest.mark.parametrize("options", [{"method": "whole"}, {"method": "by_year"}, {"solver": "scip"}], ids=str)
@pytest.mark.parametrize("short_mw", [0, 2])
@pytest.mark.parametrize("voll", [1e10, 1e13])
def test_a_huge_value_of_lost_load_leaves_real_costs_exact(voll, short_mw, options):
    plants = plant("old", 6, 10), candidate("base", 3, 8, 1), candidate("peaker", 3, 1, 5)
    dataset = system([12 + short_mw, 3], *plants, economics=ECONOMICS.replace(unserved_energy_usd_per_mwh=voll))
    result = solve(dataset, gw.SolveOptions(**options))
    assert result.status is gw.Status.OPTIMAL
    assert result.costs_usd["unserved_energy"] == pytest.approx(short_mw * voll)
    assert (result.costs_usd["investment"], result.costs_usd["variable_om"]) == pytest.approx((27, 60 + 6 + 15))
    assert not short_mw or result.prices[0].price_usd_per_mwh[0] == pytest.approx(voll)


def test_a_shortage_is_not_bought_at_the_lowered_penalty():
    """The peak stands for so few hours that, at the lowered penalty, shedding it would be cheaper than building."""
    dataset = system([10, 5], candidate("gas", 10, 1), economics=ECONOMICS.replace(unserved_energy_usd_per_mwh=1e10))
    day = dataset.timeline.days[0].replace(weight_hours=[1e-3, 1])
    assert solve(dataset.replace(timeline=dataset.timeline.replace(days=[day]))).npv_usd == pytest.approx(10)


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 10))])
def test_huge_penalties_give_the_plan_of_large_ones(seed, method):
    dataset = random_system(seed)

    def solved(usd):
        economics = dataset.economics.replace(unserved_energy_usd_per_mwh=usd)
        result = solve(dataset.replace(economics=economics), gw.SolveOptions(method=method))
        assert result.status is gw.Status.OPTIMAL
        return result.costs_usd["unserved_energy"] / usd, result.npv_usd - result.costs_usd["unserved_energy"]

    assert solved(1e10) == pytest.approx(solved(1e6), rel=1e-3, abs=1e-3)
