"""Several futures, one plan: cases worked out by hand, and what must hold in any system."""

import random

import pytest

import gridwright as gw
from gridwright._batch import changes
from gridwright_server.engine import AuditError, solve
from gridwright_server.futures import join
from tests.support.random_systems import random_system
from tests.support.systems import candidate, link, plant, system, tiny

METHODS = pytest.mark.parametrize("method", ["whole", "by_year"])


def with_futures(baseline, *chances_and_datasets, **fields):
    futures = [gw.Future(name=f"f{n}", probability=p, dataset=each) for n, (p, each) in enumerate(chances_and_datasets)]
    return baseline.replace(futures=futures, **fields)


def town(demand_mw, **fields):
    """A MW of gas costs 40 to have and 10 to run, and a MW unserved costs 100."""
    return system([demand_mw], candidate("gas", 100, annuity=40, cost=10), **fields)


def low_or_high(high, **fields):
    return with_futures(town(10), (1 - high, town(10)), (high, town(20)), **fields)


@METHODS
@pytest.mark.parametrize(("high", "built_mw", "costs_usd"), [(0.4, 10, [500, 1500]), (0.5, 20, [900, 1000])])
def test_capacity_is_built_where_its_expected_saving_pays_for_it(method, high, built_mw, costs_usd):
    """The second 10 MW save 90 each in the high future, so they pay from a probability of 4/9."""
    result = solve(low_or_high(high), gw.SolveOptions(method=method))
    assert result.plan.plants[0].capacity_mw == pytest.approx([built_mw])
    assert [future.result.npv_usd for future in result.futures] == pytest.approx(costs_usd)
    assert (
        result.npv_usd == result.hedge.objective_usd == pytest.approx((1 - high) * costs_usd[0] + high * costs_usd[1])
    )
    assert result.zones[0].demand_mwh == pytest.approx(10 + 10 * high)
    assert result.zones[0].unserved_mwh == pytest.approx(high * (20 - built_mw))
    assert sum(row.present_value_usd for row in result.costs) == pytest.approx(result.npv_usd)


@METHODS
def test_each_future_has_its_own_prices(method):
    """Only the high future needs the last MW, so it bears all of its 40 at a probability of a half."""
    result = solve(low_or_high(0.5), gw.SolveOptions(method=method))
    prices = [each.zones[0].price_usd_per_mwh for each in (*(future.result for future in result.futures), result)]
    assert prices == pytest.approx([10, 90, 50])


@METHODS
def test_the_worth_of_the_hedge_and_of_foresight(method):
    result = solve(low_or_high(0.5), gw.SolveOptions(method=method, value_hedge=True))
    assert [future.baseline_plan_usd for future in result.futures] == pytest.approx([500, 1500])
    assert [future.foresight_usd for future in result.futures] == pytest.approx([500, 1000])
    assert (result.hedge.worth_usd, result.hedge.foresight_worth_usd) == pytest.approx((1000 - 950, 950 - 750))
    assert result.hedge.baseline_plan.plants[0].capacity_mw == pytest.approx([10])
    assert gw.Result.from_bytes(result.to_bytes()) == result


@pytest.mark.parametrize(("method", "solver"), [("whole", "highs"), ("by_year", "highs"), ("whole", "scip")])
@pytest.mark.parametrize(
    ("weight", "built_mw", "expected_usd", "worst_usd"), [(0.2, 10, 700, 1000), (0.9, 20, 920, 950)]
)
def test_risk_aversion_weighs_the_worst_futures(method, solver, weight, built_mw, expected_usd, worst_usd):
    """The worst 40% are the high future's 20% and as much of the low one, so the high one weighs 0.2 + 0.3 x weight."""
    dataset = low_or_high(0.2, risk_aversion=gw.RiskAversion(weight=weight, worst_share=0.4))
    result = solve(dataset, gw.SolveOptions(method=method, solver=solver))
    assert result.plan.plants[0].capacity_mw == pytest.approx([built_mw])
    assert (result.npv_usd, result.hedge.worst_mean_usd) == pytest.approx((expected_usd, worst_usd))
    assert result.hedge.objective_usd == pytest.approx((1 - weight) * expected_usd + weight * worst_usd)
    assert (result.status, result.bound_usd) == ("optimal", None)
    assert result.futures[1].result.zones[0].price_usd_per_mwh == pytest.approx(
        100 if built_mw == 10 else 10 + 40 / 0.47
    )


@METHODS
def test_the_planning_reserve_falls_short_in_each_future_apart(method):
    """Firm capacity costs 5 and its lack 7, so it covers the margin of the low future and not that of the high one."""

    def case(demand_mw):
        plants = plant("wind", 100, capacity_credit=0), candidate("peaker", 100, annuity=5, cost=1)
        return system([demand_mw], *plants, country={"planning_margin": 0.5})

    result = solve(with_futures(case(10), (0.5, case(10)), (0.5, case(20))), gw.SolveOptions(method=method))
    assert [future.result.npv_usd for future in result.futures] == pytest.approx([75, 75 + 15 * 7])


def test_a_rule_over_the_horizon_holds_in_each_future_apart():
    """Coal may give 10 MWh in the two years. Each future uses them when its gas is dear, which saves 4 on each."""

    def case(*gas_usd):
        gas = plant("gas", 10, fuels=[gw.FuelUse(fuel="coal", heat_rate_mmbtu_per_mwh=1)])
        prices = {"fuel_prices": [gw.FuelPrice(fuel="coal", usd_per_mmbtu=gas_usd)]}
        cap = gw.Rule(name="cap", quantity="generation", sense="max", per="horizon", plants=["coal"], horizon_value=10)
        return system([10, 10], plant("coal", 10, 1), gas, years=[2030, 2031], country=prices, rules=[cap])

    result = solve(with_futures(case(2, 5), (0.5, case(2, 5)), (0.5, case(5, 2))))
    assert [future.result.npv_usd for future in result.futures] == pytest.approx([30, 30])
    assert [row.energy_mwh for row in result.plants if row.plant == "coal"] == pytest.approx([5, 5])


def test_a_rule_of_one_future_has_its_own_limit_and_a_share_of_its_price():
    def case(*rules):
        return system([10], plant("coal", 10, 1), plant("gas", 10, 5), rules=rules)

    cap = gw.Rule(name="cap", quantity="generation", sense="max", plants=["coal"], value_by_year={2030: 6})
    (row,) = solve(with_futures(case(), (0.75, case()), (0.25, case(cap)))).rules
    assert (row.value, row.limit, row.price) == pytest.approx((6, 6, 0.25 * 4))


def test_a_plant_breaks_even_only_over_all_futures():
    result = solve(low_or_high(0.5))
    profits_usd = [each.plant_economics[0].profit_usd for each in (*(f.result for f in result.futures), result)]
    assert profits_usd == pytest.approx([-800, 800, 0], abs=1e-6)


def test_futures_built_in_several_processes_give_the_same_result(monkeypatch):
    monkeypatch.setattr("gridwright_server.futures.building._WORTH_A_PROCESS", 0)
    result = solve(low_or_high(0.5), gw.SolveOptions(threads=2))
    assert [future.result.npv_usd for future in result.futures] == pytest.approx([900, 1000])


def test_futures_may_list_their_plants_in_any_order():
    plants = candidate("gas", 100, annuity=40, cost=10), candidate("coal", 5, annuity=1)
    dataset = with_futures(system([10], *plants), (0.5, system([10], *plants[::-1])), (0.5, system([10], *plants)))
    assert solve(dataset).npv_usd == pytest.approx(5 * 50 + 5)


@METHODS
def test_a_conflict_names_its_future(method):
    fine, impossible = (town(10, corridors=link(1, min_flow_mw=[mw])) for mw in (0, 2))
    result = solve(with_futures(fine, (0.5, fine), (0.5, impossible)), gw.SolveOptions(method=method))
    assert result.status == "infeasible"
    assert ["f1" in conflict.message for conflict in result.conflicts] == [True]


def test_a_baseline_plan_that_cannot_run_in_a_future_has_no_cost_there():
    def case(share):
        plants = plant("gas", 10, 1), candidate("wind", 10, annuity=5, renewable=True)
        return system([10], *plants, policy=gw.Policy(min_renewable_share={2030: share}))

    result = solve(with_futures(case(0), (0.5, case(0)), (0.5, case(0.5))), gw.SolveOptions(value_hedge=True))
    assert [future.baseline_plan_usd for future in result.futures] == [pytest.approx(10), None]
    assert (result.hedge.worth_usd, result.hedge.foresight_worth_usd) == (None, pytest.approx(10))
    assert "plan in f1 cannot meet" in next(each.message for each in result.warnings if each.code == "hedge_not_valued")


def test_a_warning_says_in_which_future_it_holds():
    result = solve(low_or_high(0.4))
    assert "(in the future f1)" in next(each.message for each in result.warnings if each.code == "unserved_energy")


def test_futures_that_do_not_share_their_investments_are_caught(monkeypatch):
    monkeypatch.setattr(join, "_DECISIONS", set())
    with pytest.raises(AuditError, match="f1 has investments of its own"):
        solve(low_or_high(0.5))


def test_a_wrong_weight_in_the_model_is_caught(monkeypatch):
    monkeypatch.setattr(join, "probabilities", lambda dataset: join.np.array([0.9, 0.1]))
    with pytest.raises(AuditError, match="model says"):
        solve(low_or_high(0.4))


BAD = {
    "futures": with_futures(town(1), (0.5, town(1)), (0.4, town(2))),
    "futures[1].probability": with_futures(town(1), (1, town(1)), (0, town(2))),
    "futures[0].dataset.zones[0].demand_mw[0]": with_futures(town(1), (1, town(float("nan")))),
    "futures[0].dataset.plants": with_futures(town(1), (1, system([1], candidate("gas", 100, annuity=41)))),
    "futures[0].dataset.years": with_futures(town(1), (1, town(1, years=[2031]))),
    "futures[0].dataset": with_futures(town(1), (1, low_or_high(0.5))),
    "risk_aversion": tiny().replace(risk_aversion=gw.RiskAversion(weight=0.5, worst_share=0.1)),
    "risk_aversion.weight": low_or_high(0.5, risk_aversion=gw.RiskAversion(weight=1, worst_share=0.1)),
    "risk_aversion.worst_share": low_or_high(0.5, risk_aversion=gw.RiskAversion(weight=0.5, worst_share=10)),
}


@pytest.mark.parametrize("field", BAD)
def test_bad_futures_are_named_by_their_field(field):
    assert [problem.field for problem in gw.check_dataset(BAD[field]).errors] == [field]


def random_futures(seed, **kinds):
    rng, baseline = random.Random(seed), random_system(seed, **kinds)

    def future():
        changed = changes.scale_demand(baseline, rng.uniform(0.6, 1.5))
        changed = changes.scale_fuel_prices(
            changes.scale_wind_and_sun(changed, rng.uniform(0.5, 1)), rng.uniform(0.5, 2)
        )
        # Each future then pools its plants in its own way.
        return changes.with_plants(changed, lambda _: {"availability": rng.choice([(), (), (0.9, 0.4)])})

    aversion = gw.RiskAversion(weight=0.6, worst_share=0.3) if seed % 2 else None
    return with_futures(baseline, *((chance, future()) for chance in (0.2, 0.3, 0.5)), risk_aversion=aversion)


def seeds(quick, slow):
    return pytest.mark.parametrize(
        "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n >= quick)) for n in range(slow)]
    )


@seeds(1, 5)
def test_equal_futures_give_the_ordinary_result(seed):
    dataset = random_system(seed)
    ordinary = solve(dataset)
    one = solve(with_futures(dataset, (1, dataset)))
    several = solve(with_futures(dataset, (0.25, dataset), (0.75, dataset)))
    assert [one.npv_usd, several.npv_usd] == pytest.approx([ordinary.npv_usd] * 2, rel=2e-6)
    assert [len(each.plants) for each in (one, several)] == [len(ordinary.plants)] * 2


@seeds(2, 12)
def test_by_year_equals_whole(seed):
    is_committed = seed >= 10
    size = {"hours": 2, "days": 2} if is_committed or seed % 3 == 2 else {}
    dataset = random_futures(seed, integer=seed % 3 == 2, demanding=seed % 4 == 3, commitment=is_committed, **size)
    whole, by_year = (solve(dataset, gw.SolveOptions(method=method, gap=1e-6)) for method in ("whole", "by_year"))
    assert whole.status == by_year.status
    assert whole.status == "infeasible" or by_year.hedge.objective_usd == pytest.approx(
        whole.hedge.objective_usd, rel=2e-6
    )


@seeds(0, 4)
def test_the_cost_lies_between_foresight_and_any_one_futures_plan(seed):
    dataset = random_futures(2 * seed)
    hedged, alone = solve(dataset), [solve(future.dataset) for future in dataset.futures]
    slack_usd = 2e-6 * abs(hedged.npv_usd)
    assert (
        sum(f.probability * each.npv_usd for f, each in zip(dataset.futures, alone, strict=True))
        <= hedged.npv_usd + slack_usd
    )
    for each in alone:
        assert hedged.npv_usd <= solve(dataset, gw.SolveOptions(fixed_plan=each.plan)).npv_usd + slack_usd
    for future, found in zip(dataset.futures, hedged.futures, strict=True):
        dispatched = solve(future.dataset, gw.SolveOptions(fixed_plan=hedged.plan))
        assert found.result.npv_usd == pytest.approx(dispatched.npv_usd, rel=1e-5)
