"""What plants earn, and why no more of a candidate is built. Each figure is held against another solve."""

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.results import economics
from tests.support.priced import assert_breaks_even, new, run, two_countries, verdict, with_capex, with_plant
from tests.support.random_systems import random_system, with_random_rules
from tests.support.systems import COAL, candidate, link, plant, rule, solar, system

STORE = gw.Storage(capacity_mwh=900, efficiency=0.9, capex_usd_per_mwh=20_000, fixed_om_usd_per_mwh_year=100)
FIELD = gw.Csp(
    profile="sun",
    field_capacity_mw=900,
    field_efficiency=0.9,
    field_capex_usd_per_mw=2e5,
    store_capacity_mwh=900,
    store_capex_usd_per_mwh=1e4,
)
LOSERS = {
    "seasonal water": {"availability": [0.2, 0.6], "reserve_share": 0.5, "capex_multiplier": [1, 0.7]},
    "minimum output": {"cost": 45, "min_output_share": 0.5, "overload_share": 0.1},
    "wind with reserve": {"kind": "variable", "profile": "sun", "reserve_share": 0.4, "start_year": 2032},
    "ramps": {"cost": 64, "ramp": gw.Ramp(up_share_per_hour=0.1, down_share_per_hour=0.2)},
    "free store": {"storage": STORE.replace(full_credit_hours=3), "reserve_share": 1},
    "fixed store": {"storage": STORE.replace(duration_hours=2, cycle="day")},
    "solar field": {"csp": FIELD},
    "pond": {"kind": "run_of_river", "profile": "sun", "pondage_hours": 1},
    "reservoir": {"availability": [0.05, 0.6], "reservoir": gw.Reservoir(volume_mwh=2e5)},
}


def with_reserves(dataset):
    first = dataset.countries[0].replace(planning_margin=0.1, spinning_reserve_mw=[15, 15], co2_cap_t={2033: 6e5})
    return dataset.replace(countries=[first, dataset.countries[1]], reserves=gw.Reserves(forecast_error_share=0.2))


def assert_enters_at_its_figure(dataset, row, past=1e-3, **options):
    assert row.built_mw == 0 and 0 < row.entry_capex_usd_per_mw <= row.capex_usd_per_mw
    cheaper, dearer = (
        run(with_capex(dataset, row, row.entry_capex_usd_per_mw * factor), **options) for factor in (1 - past, 1 + past)
    )
    assert verdict(cheaper, row.name).built_mw > 1e-3
    assert verdict(dearer, row.name).built_mw < 1e-6
    built = [each.year for each in cheaper.plants if each.plant == row.name and each.built_mw > 1e-6]
    assert row.kind == "line" or built[0] == row.entry_year


@pytest.mark.parametrize("kind", LOSERS)
def test_a_losing_plant_enters_just_below_its_figure(kind):
    dataset = with_reserves(two_countries())
    dataset = dataset.replace(plants=[*dataset.plants, new("mine", 3e7, **LOSERS[kind])])
    row = verdict(run(dataset, as_large=True, method="by_year"), "mine")
    assert row.reason == "too_dear"
    assert verdict(run(dataset), "mine").entry_capex_usd_per_mw == pytest.approx(row.entry_capex_usd_per_mw, rel=1e-5)
    assert_enters_at_its_figure(dataset, row, as_large=True)


def test_a_losing_line_enters_just_below_its_figure():
    line = gw.LineProject(from_zone="A", to_zone="B", capacity_mw_per_line=50, cost_usd_per_line=1e9, max_lines=2)
    dataset = with_reserves(two_countries()).replace(line_projects=[line])
    assert_enters_at_its_figure(dataset, verdict(run(dataset, as_large=True), "A - B"))


def test_a_cheaper_plant_also_takes_less_of_the_budget():
    dataset = two_countries().replace(policy=gw.Policy(capital_budget_usd=4e6))
    dataset = with_plant(dataset, "pv", capex_usd_per_mw=9e6, capacity_credit=1)
    result = run(dataset)
    assert (verdict(result, "gas").reason, verdict(result, "gas").limit) == ("system_limit", "eCapitalConstraint")
    assert_enters_at_its_figure(dataset, verdict(result, "pv"))


def test_flat_demand_does_not_credit_solar_with_the_rent_of_the_night():
    """Gas is built for both hours, so its annuity may be in either price. Solar saves only its fuel, of 3."""
    sun = solar(50, status="candidate", retirement_year=None, life_years=10, capex_usd_per_mw=900)
    for profile in ([1, 0], [0, 1]):
        result = run(system([10, 10], candidate("gas", 50, 20, 3), sun, sun=profile))
        assert verdict(result, "pv").entry_capex_usd_per_mw == pytest.approx(30)


@pytest.mark.parametrize(("limit_mw", "entry_usd"), [(5, 70), (0, -20)])
def test_a_plant_in_an_idle_zone_earns_what_it_could_send_out(limit_mw, entry_usd):
    far = candidate("far", 5, 50, 1, zone="B", min_output_share=1, fixed_om_usd_per_mw_year=1)
    result = run(system([10], plant("near", 20, 9), far, corridors=link(limit_mw)), as_large=True)
    assert verdict(result, "far").entry_capex_usd_per_mw == pytest.approx(entry_usd)


@pytest.mark.parametrize("as_large", [False, True])
@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("build_limit_mw_per_year", {"build_limit_mw_per_year": 3}),
        ("build_limit_mw_per_year", {"build_limit_mw_per_year": 0, "reserve_share": 0.3}),
        ("capacity_mw", {"capacity_mw": 4}),
    ],
)
def test_easing_a_plants_own_limit_saves_what_is_stated(field, changes, as_large):
    dataset = with_plant(with_reserves(two_countries()), "pv", capex_usd_per_mw=3e5, **changes)
    result = run(dataset, as_large=as_large)
    eased = run(with_plant(dataset, "pv", **{field: changes[field] + 0.01}), as_large=True)
    row = verdict(result, "pv")
    assert row.limit == field
    assert 0 < row.easing_worth == pytest.approx((result.npv_usd - eased.npv_usd) / 0.01, rel=1e-4)


def test_a_store_is_held_by_its_size():
    """Each MWh, with the MW that it needs, swaps 9 for 1 and costs 2."""
    store = candidate("store", 50, 2, storage=gw.Storage(capacity_mwh=3, efficiency=1))
    row = verdict(run(system([0, 20], plant("cheap", 10, 1), plant("dear", 20, 9), store)), "store")
    assert (row.reason, row.limit, row.easing_unit) == ("own_limit", "storage.capacity_mwh", "USD/MWh")
    assert row.easing_worth == pytest.approx(6)


@pytest.mark.parametrize("as_large", [False, True])
@pytest.mark.parametrize(("annuity", "worth_usd"), [(3, 4), (30, 0)])
def test_a_banned_plant_gets_no_entry_cost_even_if_the_ban_costs_nothing(annuity, worth_usd, as_large):
    plants = plant("old", 20, 9), candidate("coal", 20, annuity, 2, fuels=COAL)
    result = run(system([10], *plants, rules=[rule("build", "max", 0, fuels=["coal"])]), as_large=as_large)
    row = verdict(result, "coal")
    assert (row.reason, row.limit, row.entry_capex_usd_per_mw) == ("system_limit", "the rule", None)
    assert row.easing_worth == pytest.approx(worth_usd)
    assert ("Even if it were exempt" in row.note) == (not worth_usd)


def test_a_soft_ban_adds_its_penalty_to_the_cost_of_entry():
    ban = rule("build", "max", 0, fuels=["coal"], penalty_usd_per_unit=2)
    dataset = system([10], plant("old", 20, 9), candidate("coal", 20, 30, 2, fuels=COAL), rules=[ban])
    assert verdict(run(dataset, as_large=True), "coal").entry_capex_usd_per_mw == pytest.approx(50)


def test_whole_units():
    plants = (
        plant("old", 20, 9),
        candidate("big", 40, 5, 1, unit_size_mw=40),
        candidate("dear", 9, 50, 1, unit_size_mw=3),
    )
    result = run(system([10], *plants))
    assert [(row.reason, row.whole_units) for row in result.candidates] == [("whole_units", True), ("too_dear", True)]
    assert [row.entry_capex_usd_per_mw for row in result.candidates] == [None, pytest.approx(80)]
    assert "whole units" in result.price_notes[0]


def test_a_rule_with_too_little_room_for_a_whole_unit_holds_it():
    plants = plant("old", 20, 9), candidate("new", 12, 1, 1, unit_size_mw=4)
    for most_mw, built_mw in ((3, 0), (6, 4)):
        row = verdict(run(system([20], *plants, rules=[rule("build", "max", most_mw)])), "new")
        assert (row.built_mw, row.reason, row.limit) == (pytest.approx(built_mw), "system_limit", "the rule")


def test_figures_that_cannot_be_had_are_absent_with_the_reason():
    on_or_off = candidate("unit", 5, 50, 1, commitment=gw.Commitment(min_output_share=0.5))
    dataset = system([10, 10], plant("old", 20, 9), on_or_off, candidate("late", 5, 1, start_year=2040))
    result = run(dataset)
    given = run(dataset, fixed_plan=result.plan)
    assert [row.reason for row in result.candidates] == ["unknown", "not_allowed"]
    assert "on or off" in verdict(result, "unit").note and "plan was given" in verdict(given, "unit").note
    assert {row.entry_capex_usd_per_mw for row in (*result.candidates, *given.candidates)} == {None}


def test_a_plant_that_cannot_keep_its_minimum_output_is_not_called_dear():
    dry = candidate("dry", 5, 1, min_output_share=0.5, availability=[0.4])
    assert verdict(run(system([10], plant("old", 20, 9), dry)), "dry").limit == "min_output_share"


def test_a_fault_in_the_economics_does_not_cost_the_plan(monkeypatch):
    monkeypatch.setattr(economics, "plant_earnings", lambda *_: 1 / 0)
    result = solve(system([10], plant("gas", 20, 3)))
    assert (result.npv_usd, result.shadow_prices, result.plant_economics) == (pytest.approx(30), (), ())
    assert result.price_notes[0].startswith(economics.FAULT_NOTE)


def test_incomes_and_costs_by_hand():
    """Coal runs 6 MWh under the cap, at a price of 9 and 7 a tonne. Firm capacity is short, and so worth 7."""
    plants = plant("coal", 8, 2, fuels=COAL, fixed_om_usd_per_mw_year=1), plant("clean", 5, 9)
    row = run(system([10], *plants, country={"co2_cap_t": {2030: 6}, "planning_margin": 0.5})).plant_economics[0]
    incomes = row.energy_income_usd, row.reserve_income_usd, row.capacity_income_usd, row.rule_income_usd
    assert incomes == pytest.approx((54, 0, 56, -42))
    assert (row.profit_usd, row.levelised_cost_usd_per_mwh, row.captured_price_usd_per_mwh) == pytest.approx(
        (48, 20 / 6, 9)
    )


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 40), marks=pytest.mark.slow)])
def test_what_no_limit_holds_breaks_even(seeds):
    count = 0
    for seed in seeds:
        dataset = random_system(seed, demanding=seed % 3 == 1)
        result = run(
            with_random_rules(dataset, seed) if seed % 3 == 2 else dataset, method=("whole", "by_year")[seed % 2]
        )
        assert "unknown" not in {row.reason for row in result.candidates}
        count += assert_breaks_even(result)
    assert count >= len(seeds) / 3


def test_with_futures_the_figures_hold_over_all_of_them():
    usual = two_countries()
    dry = with_plant(usual, "hydro", availability=[0.3, 0.5])
    futures = {"usual": (0.7, usual), "dry": (0.3, dry)}

    def hedged(capex_usd):
        changed = {name: with_plant(each, "pv", capex_usd_per_mw=capex_usd) for name, (_, each) in futures.items()}
        listed = [gw.Future(name=name, probability=futures[name][0], dataset=each) for name, each in changed.items()]
        return run(changed["usual"].replace(futures=listed))

    result = hedged(9e6)
    entry_usd = verdict(result, "pv").entry_capex_usd_per_mw
    assert assert_breaks_even(result) == 1
    assert [verdict(hedged(entry_usd * factor), "pv").built_mw > 0 for factor in (0.999, 1.001)] == [True, False]


@pytest.mark.slow
def test_ten_candidates_of_central_africa_enter_just_below_their_figures(studies):
    dataset = gw.read_study(studies / "central-africa").dataset
    result = run(dataset, method="by_year")
    assert assert_breaks_even(result) >= 4
    losers = [row for row in result.candidates if row.reason == "too_dear" and row.entry_capex_usd_per_mw > 0]
    assert len(losers) >= 10
    for row in losers[:10]:
        cheaper = with_capex(dataset, row, 0.995 * row.entry_capex_usd_per_mw)
        assert verdict(run(cheaper, method="by_year", start_plan=result.plan), row.name).built_mw > 0.01, row.name
