"""On random small studies, nothing unphysical is in a result without its warning. The judge reads only the tables."""

import itertools
import random

import numpy as np
import pytest

import gridwright as gw
from gridwright._checks.texts.plan import TEXTS
from gridwright_server.results import physical
from tests.support.grids import grid, solved, subjects, weighted
from tests.support.systems import battery, plant, rule, solar

HOURS = 4


def random_grid(seed, tempting):
    """Many plans tie. With `tempting`, tricks also pay."""
    rng, size = random.Random(seed), 10.0 ** (seed % 3 * 3 - 3)
    zones = "ABCD"[: rng.randint(2, 4)]

    def tempt(value, otherwise, chance=0.3):
        return value if rng.random() < chance * tempting else otherwise

    def mw(*choices):
        return size * rng.choice(choices)

    def plants(zone):
        floor = rng.choice([0, 0, 0.8]) if tempting else 0
        made = [
            solar(mw(30, 120), renewable=True),
            plant("dam", mw(20, 60), availability=[rng.choice([0.4, 1])], renewable=True),
            plant("gas", mw(20, 60), rng.choice([5, 5, 8]), min_output_share=floor),
            battery(mw(10, 20), mw(20, 40), rng.choice([0.8, 1]), initial_charge_share=0.5),
        ]
        return [each.replace(name=f"{each.name} {zone}", zone=zone) for each in made if rng.random() < 0.5]

    def corridor(a, b, loss):
        floor = tempt([mw(15)], (), 0.1)
        return gw.Corridor(from_zone=a, to_zone=b, limit_mw=[mw(20, 60)], loss_share=[loss], min_flow_mw=floor)

    losses = {pair: rng.choice([0, 0, 0.05]) for pair in itertools.combinations(zones, 2) if rng.random() < 0.8}
    price = [tempt(rng.choice([-3, 150]), 6) for _ in range(2 * HOURS)]
    limits = {"import_limit_mw": [mw(10)], "export_limit_mw": [mw(10)]}
    demand_mw = {zone: [mw(0, 10, 30, 70) for _ in range(2 * HOURS)] for zone in zones}
    dataset = grid(
        demand_mw,
        solar(1000 * size, renewable=True) if (has_target := tempt(True, False)) else plant("spare", size, 9),
        *(each for zone in zones for each in plants(zone)),
        days=2,
        sun=[rng.choice([0, 0.3, 1]) for _ in range(2 * HOURS - 1)] + [1],
        chronological=rng.random() < 0.3,
        surplus=tempt(20, 0, 0.5),
        curtailment=tempt(7, 0),
        corridors=[corridor(*ends, loss) for pair, loss in losses.items() for ends in (pair, pair[::-1])],
        external_zones=[gw.ExternalZone(name="abroad", price_usd_per_mwh=price)],
        external_links=[gw.ExternalLink(zone=z, external_zone="abroad", **limits) for z in zones if rng.random() < 0.2],
        rules=[rule("generation", "min", 0.95, "green", zones=["A"], technologies=["pv"], share_of="demand")]
        * has_target,
    )
    return weighted(dataset, *tempt([1, 5, 2, 9], [3] * HOURS, 0.2)), size


def oddities(dataset, result, least_mw):
    """Each as the code that is due, and a name that its subjects must have."""
    hours = np.array(dataset.timeline.weight_hours)
    zones = {row.zone: {name: np.array(mw) for name, mw in row if name.endswith("_mw")} for row in result.balances}
    flows = {(row.from_zone, row.to_zone): np.array(row.flow_mw) for row in result.hourly_flows}
    runs = {row.plant: row for row in result.plant_dispatch}
    for name, zone in zones.items():
        if max(zone["unserved_mw"] - zone["demand_mw"]) > least_mw:
            yield "unserved_above_demand", name
        assert max(np.minimum(zone["unserved_mw"], zone["surplus_mw"])) <= least_mw
        sun_mw = sum(np.array(runs[p.name].output_mw) for p in dataset.plants if p.zone == name and p.profile)
        if max(np.minimum(zone["surplus_mw"], zone["import_mw"] + sun_mw)) > least_mw:
            yield "energy_wasted circular_flow", name
    for count in range(2, len(zones) + 1):
        for circle in itertools.permutations(zones, count):
            steps = list(zip(circle, circle[1:] + circle[:1], strict=True))
            if (
                all(step in flows for step in steps)
                and np.min([flows[step] for step in steps], axis=0).max() > least_mw
            ):
                yield "circular_flow", " - "
    for store in (each for each in dataset.plants if each.storage):
        taken, given = np.array(runs[store.name].charge_mw), np.array(runs[store.name].output_mw)
        if max(np.minimum(taken, given)) > least_mw:
            yield "charge_and_discharge", store.name
        if given @ hours > 1.01 * store.storage.efficiency * taken @ hours + least_mw * hours.sum():
            yield "energy_from_nothing", store.name
        if not dataset.timeline.chronological and max(runs[store.name].stored_mwh[HOURS - 1 :: HOURS]) > least_mw:
            yield "energy_wasted", store.name
    for name, zone in zones.items():
        bought = zone["import_mw"] - sum(
            flows[c.from_zone, name] * (1 - c.loss_share[0]) for c in dataset.corridors if c.to_zone == name
        )
        sold = zone["export_mw"] - sum(mw for (sender, _), mw in flows.items() if sender == name)
        if max(np.minimum(bought, sold)) > least_mw:
            yield "market_arbitrage", name
    if dataset.rules:
        sun_mw = sum(np.array(runs[p.name].output_mw) for p in dataset.plants if p.zone == "A" and p.profile)
        used_mwh = np.maximum(sun_mw - zones["A"]["surplus_mw"], 0) @ hours
        if used_mwh < 0.95 * zones["A"]["demand_mw"] @ hours - least_mw * hours.sum():
            yield "paper_target", "green"


def seeds(quick, count):
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= quick)) for seed in range(count)]


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_where_no_trick_pays_the_plan_is_physical(seed, monkeypatch):
    dataset, size = random_grid(seed, tempting=False)
    result = solved(dataset)
    assert list(oddities(dataset, result, 1e-5 * size)) == []
    assert [warning for warning in result.warnings if warning.code in TEXTS] == []
    monkeypatch.setattr(physical, "untangle", lambda problem, solution, *_: solution)
    assert result.npv_usd == pytest.approx(solved(dataset).npv_usd, rel=1e-9, abs=1e-9 * size)


@pytest.mark.parametrize("seed", seeds(20, 250))
def test_where_a_trick_pays_it_is_named(seed):
    dataset, size = random_grid(seed, tempting=True)
    result = solved(dataset)
    for codes, name in oddities(dataset, result, 0.01 * size):
        assert any(name in subject for code in codes.split() for subject in subjects(result, code)), (codes, name)
    assert result.npv_usd == pytest.approx(result.bound_usd, rel=1e-6, abs=1e-6 * size)


def test_the_judge_finds_fault_with_plans_as_solvers_leave_them(monkeypatch):
    monkeypatch.setattr(physical, "untangle", lambda problem, solution, *_: solution)
    studies = (random_grid(seed, tempting=False) for seed in range(12))
    assert any(list(oddities(dataset, solved(dataset), 0.01 * size)) for dataset, size in studies)
