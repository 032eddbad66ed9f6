"""What must hold for any system. Every solve also passes the audit, or it would raise."""

import highspy
import numpy as np
import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.export import write_model
from tests.support.random_systems import random_system, with_random_rules, with_random_stores

SEEDS = range(25)


def mostly_slow(count, quick):
    return [pytest.param(seed, marks=pytest.mark.slow if seed >= quick else ()) for seed in range(count)]


def run(dataset, **options):
    return solve(dataset, gw.SolveOptions(**{"method": "whole", "gap": 1e-8} | options))


def assert_same(a, b, tolerance=1e-7):
    assert (a.status is gw.Status.INFEASIBLE) == (b.status is gw.Status.INFEASIBLE)
    assert a.status is gw.Status.INFEASIBLE or a.npv_usd == pytest.approx(b.npv_usd, rel=tolerance)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("seed", mostly_slow(len(SEEDS), 10))
def test_pooling_and_solving_by_year_keep_the_cost(seed, integer):
    dataset = random_system(seed, integer=integer, demanding=seed % 2)
    plain = run(dataset, disable_pooling=True)
    assert_same(run(dataset), plain)
    by_year = run(dataset, method="by_year")
    assert_same(by_year, plain)
    assert by_year.status is plain.status
    assert by_year.status is gw.Status.INFEASIBLE or by_year.method is gw.Method.BY_YEAR


@pytest.mark.parametrize("seed", mostly_slow(20, 3))
@pytest.mark.parametrize("kind", ["rules", "stores", "both"])
def test_random_rules_and_stores_cost_the_same_every_way(kind, seed):
    seed += {"rules": 0, "stores": 100, "both": 200}[kind]
    dataset = random_system(seed, integer=seed % 4 == 3, days=2)
    dataset = dataset if kind == "rules" else with_random_stores(dataset, seed)
    dataset = dataset if kind == "stores" else with_random_rules(dataset, seed)
    plain, by_year = run(dataset, disable_pooling=True), run(dataset, method="by_year")
    assert_same(run(dataset), plain)
    assert_same(by_year, plain)
    if plain.status is gw.Status.INFEASIBLE:
        assert {conflict.rule for conflict in by_year.conflicts} & {
            "eStorageRefill",
            "eMinRelease",
            *(rule.name for rule in dataset.rules),
        }
    else:
        assert_same(run(dataset, method=["whole", "by_year"][seed % 2], fixed_plan=by_year.plan), plain, 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_three_solvers_agree_on_random_rules_and_stores(seed):
    dataset = with_random_rules(with_random_stores(random_system(seed, integer=True, days=2), seed), seed)
    highs = run(dataset, gap=1e-7)
    assert_same(run(dataset, solver="scip", gap=1e-7), highs, 1e-6)
    assert_same(run(dataset, solver="cp_sat", gap=1e-4), highs, 1e-3)


def test_the_random_systems_do_pool_and_are_sometimes_infeasible():
    def columns(dataset, **options):
        events = []
        result = solve(dataset, gw.SolveOptions(**options), events.append)
        return next(event.model_size.rows for event in events if event.model_size), result.status

    runs = [
        (columns(d), columns(d, disable_pooling=True))
        for d in (random_system(seed, demanding=seed % 2) for seed in SEEDS)
    ]
    assert sum(pooled[0] < plain[0] for pooled, plain in runs) >= 5
    assert 1 <= sum(pooled[1] is gw.Status.INFEASIBLE for pooled, _ in runs) <= 10


@pytest.mark.parametrize("seed", mostly_slow(12, 5))
def test_prices_agree_where_they_are_unique(seed):
    """A price is unique where a little more demand costs what a little less saves."""
    dataset = random_system(seed)
    dataset = dataset.replace(  # Demand must then appear in the balance alone.
        zones=[
            gw.Zone(
                name=zone.name,
                country=zone.country,
                demand_mw=np.random.default_rng(seed).uniform(20, 100, 16 * len(dataset.years)).tolist(),
            )
            for zone in dataset.zones
        ],
        countries=[country.replace(planning_margin=None, max_external_trade_share=()) for country in dataset.countries],
        reserves=dataset.reserves.replace(system_planning_margin=None),
        policy=dataset.policy.replace(max_hourly_import_share=None, max_hourly_export_share=None),
    )
    results = [run(dataset, disable_pooling=True), run(dataset), run(dataset, method="by_year")]
    last, zone, unique = results[0].years[-1], dataset.zones[0], 0
    for t in range(0, 16, 3):
        slopes = []
        for step_mw in (1e-3, -1e-3):
            demand_mw = list(zone.demand_mw)
            demand_mw[t - 16] += step_mw
            moved = run(dataset.replace(zones=[zone.replace(demand_mw=demand_mw), *dataset.zones[1:]]))
            weight = dataset.timeline.weight_hours[t] * last.weight_years * last.discount_factor
            slopes.append((moved.npv_usd - results[0].npv_usd) / step_mw / weight)
        if slopes[0] == pytest.approx(slopes[1], abs=1e-3):
            unique += 1
            for result in results:
                (series,) = (row for row in result.prices if (row.zone, row.year) == (zone.name, last.year))
                assert series.price_usd_per_mwh[t] == pytest.approx(slopes[0], abs=1e-2)
    assert unique


@pytest.mark.parametrize("seed", mostly_slow(14, 5))
def test_the_three_solvers_agree(seed):
    dataset = random_system(seed, integer=True, demanding=seed % 2, commitment=seed >= 12, days=2)
    highs = run(dataset, gap=1e-7)
    scip, cp_sat = run(dataset, solver="scip", gap=1e-7), run(dataset, solver="cp_sat", gap=1e-4)
    assert_same(scip, highs, 1e-6)
    assert_same(cp_sat, highs, 1e-3)
    for result in (highs, scip, cp_sat) if highs.npv_usd is not None else ():
        assert result.prices
        assert result.bound_usd <= highs.npv_usd * (1 + 1e-7)


def each_plant(**changes):
    return lambda d: d.replace(
        plants=[p.replace(**{name: change(p) for name, change in changes.items()}) for p in d.plants]
    )


def each_country(**changes):
    return lambda d: d.replace(
        countries=[c.replace(**{name: change(d, c) for name, change in changes.items()}) for c in d.countries]
    )


TIGHTER = {
    "availability": each_plant(
        availability=lambda p: [0.8 * share for share in p.availability or (1, 1)], capacity_credit=lambda p: 0
    ),
    "reserve share": each_plant(reserve_share=lambda p: p.reserve_share / 4),
    "minimum output": each_plant(min_output_share=lambda p: max(p.min_output_share, 0.3 * (p.technology == "gas"))),
    "ramps": each_plant(ramp=lambda p: gw.Ramp(up_share_per_hour=0.1, down_share_per_hour=0.1)),
    "margin": each_country(planning_margin=lambda d, c: 0.5),
    "country cap": each_country(co2_cap_t=lambda d, c: dict.fromkeys(d.years, 1e4)),
    "fuel limit": each_country(
        fuel_limits=lambda d, c: [gw.FuelLimit(fuel="gas", max_mmbtu=dict.fromkeys(d.years, 5e5))]
    ),
    "lines": lambda d: d.replace(corridors=[c.replace(limit_mw=(), unlimited=False) for c in d.corridors]),
    "renewables": lambda d: d.replace(policy=d.policy.replace(min_renewable_share=dict.fromkeys(d.years, 0.5))),
    "budget": lambda d: d.replace(policy=d.policy.replace(capital_budget_usd=3e7)),
    "whole units": lambda d: d.replace(relax_integers=False),
}


@pytest.mark.parametrize("rule", TIGHTER)
def test_tightening_a_rule_never_lowers_the_cost(rule):
    rises = 0
    for seed in range(8):
        dataset = random_system(seed)
        dataset = dataset.replace(economics=dataset.economics.replace(curtailment_usd_per_mwh=0))
        before, after = run(dataset).npv_usd, run(TIGHTER[rule](dataset)).npv_usd
        assert after is None or after >= before - 1e-7 * abs(before)
        rises += after is None or after > before + 1
    assert rises


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize("seed", mostly_slow(12, 5))
def test_dispatching_a_plan_again_gives_its_own_cost(seed, method):
    dataset = random_system(seed, integer=seed % 3 == 0, demanding=True)
    planned = run(dataset, method="by_year")
    if planned.status is gw.Status.INFEASIBLE:
        dataset = random_system(seed)
        planned = run(dataset, method="by_year")
    again = run(dataset, method=method, fixed_plan=planned.plan)
    assert_same(again, planned, 1e-6)
    assert again.plan == planned.plan


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("seed", mostly_slow(4, 3))
def test_an_exported_file_has_the_same_optimum(seed, suffix, tmp_path, caplog):
    dataset, path = random_system(seed, integer=True, commitment=seed == 3), tmp_path / f"model.{suffix}"
    write_model(dataset, path)
    assert not caplog.records
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 1e-8)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(run(dataset).npv_usd, rel=1e-6)
    assert f"y{dataset.years[0]}_eDemSupply(north,0)" in path.read_text()


def test_a_dataset_with_futures_is_not_exported(tmp_path):
    dataset = random_system(0)
    with pytest.raises(gw.InputError, match="several futures"):
        write_model(dataset.replace(futures=[gw.Future(name="one", probability=1, dataset=dataset)]), tmp_path / "m.lp")
