"""Each price lies between what easing its limit saves and what tightening it costs."""

from itertools import product

import pyomo.core as pyo
import pytest

import gridwright as gw
from gridwright_server.model import build
from gridwright_server.model.topic import Topic
from tests.support.priced import YEARS, assert_breaks_even, present_values, run, two_countries
from tests.support.systems import COAL, candidate, link, plant, rule, system


def each_year(amount):
    return dict.fromkeys(YEARS, amount)


def in_country(dataset, index, **changes):
    return dataset.replace(
        countries=[c.replace(**changes) if i == index else c for i, c in enumerate(dataset.countries)]
    )


def on_corridor(dataset, index, **changes):
    return dataset.replace(
        corridors=[c.replace(**changes) if i == index else c for i, c in enumerate(dataset.corridors)]
    )


def on_link(dataset, **changes):
    return dataset.replace(external_links=[dataset.external_links[0].replace(**changes)])


def phased_out(dataset, mwh):
    limit = gw.GenerationLimit(technology="coal", fuel="coal", max_mwh=each_year(mwh))
    return dataset.replace(zones=[dataset.zones[0].replace(generation_limits=[limit]), dataset.zones[1]])


def contracted(exact):
    return lambda d, mwh: on_corridor(
        d, 0, contracts=[gw.TradeContract(season="wet", energy_mwh=each_year(mwh), exact=exact)]
    )


def ruled(quantity, sense, **fields):
    def impose(dataset, amount):
        value = amount if fields.get("per") == "horizon" else each_year(amount)
        return dataset.replace(rules=[rule(quantity, sense, value, **fields)])

    return impose


def firm_corridor(dataset, mw):
    counted = in_country(dataset, 0, planning_margin=0.3).replace(reserves=gw.Reserves(count_interconnections=True))
    return on_corridor(counted, 1, limit_mw=[mw] * 4)


# The rule whose rows move, an amount at which it binds, and what imposes that.
LIMITS = {
    "country CO2": ("eEmissionsCountry", 5e5, lambda d, t: in_country(d, 0, co2_cap_t=each_year(t))),
    "system CO2": ("eTotalEmissionsConstraint", 5e5, lambda d, t: d.replace(policy=gw.Policy(co2_cap_t=each_year(t)))),
    "fuel": (
        "eFuelLimit",
        4e6,
        lambda d, x: in_country(d, 0, fuel_limits=[gw.FuelLimit(fuel="coal", max_mmbtu=each_year(x))]),
    ),
    "phase-out": ("eMaxGenerationByFuel", 4e5, phased_out),
    "renewables": ("eMinGenRE", 0.1, lambda d, x: d.replace(policy=gw.Policy(min_renewable_share=each_year(x)))),
    "budget": ("eCapitalConstraint", 4e6, lambda d, usd: d.replace(policy=gw.Policy(capital_budget_usd=usd))),
    "country planning": ("ePlanningReserveReqCountry", 0.2, lambda d, x: in_country(d, 0, planning_margin=x)),
    "system planning": (
        "ePlanningReserveReqSystem",
        0.4,
        lambda d, x: d.replace(reserves=gw.Reserves(system_planning_margin=x)),
    ),
    "country spinning": (
        "eSpinningReserveReqCountry",
        17,
        lambda d, mw: in_country(d, 0, spinning_reserve_mw=[mw] * 2),
    ),
    "system spinning": (
        "eSpinningReserveReqSystem",
        17,
        lambda d, mw: d.replace(reserves=gw.Reserves(system_spinning_reserve_mw=[mw] * 2)),
    ),
    "yearly trade": ("eMaxAnnual", 0.03, lambda d, x: in_country(d, 1, max_external_trade_share=[x] * 2)),
    "hourly imports": ("eMaxHourlyImport", 0.02, lambda d, x: d.replace(policy=gw.Policy(max_hourly_import_share=x))),
    "hourly exports": ("eMaxHourlyExport", 0.1, lambda d, x: d.replace(policy=gw.Policy(max_hourly_export_share=x))),
    "import link": ("eExternalImportLimit", 1, lambda d, mw: on_link(d, import_limit_mw=[mw] * 4)),
    "export link": ("eExternalExportLimit", 5, lambda d, mw: on_link(d, export_limit_mw=[mw] * 4)),
    "import floor": ("eMinImportRequirement", 4, lambda d, mw: on_corridor(d, 0, min_flow_mw=[mw] * 2)),
    "contract": ("eContractedTrade", 2e4, contracted(exact=False)),
    "exact contract": ("eContractedTrade", 2e4, contracted(exact=True)),
    "corridor": ("eTransferCapacityLimit", 7, lambda d, mw: on_corridor(d, 1, limit_mw=[mw] * 4)),
    "firm corridor": ("eTransferCapacityLimit", 7, firm_corridor),
    "rule by year": ("the rule", 0.1, ruled("generation", "min", technologies=["pv"], share_of="demand")),
    "rule by season": ("the rule", 2e6, ruled("fuel", "max", fuels=["coal"], per="season")),
    "rule by hour": ("the rule", 6, ruled("net_imports", "max", zones=["A"], per="hour")),
    "rule on capacity": (
        "the rule",
        25,
        lambda d, mw: d.replace(rules=[rule("capacity", "equal", {2033: mw}, plants=["pv"])]),
    ),
    "rule on builds": ("the rule", 9, ruled("build", "max", fuels=["gas"])),
    "rule over the horizon": ("the rule", 2e6, ruled("emissions", "max", per="horizon")),
    "soft rule": ("the rule", 1e5, ruled("generation", "max", fuels=["coal"], penalty_usd_per_unit=7)),
}
QUICK = {(kind, 0) for kind in list(LIMITS)[::3]}


@pytest.mark.parametrize(
    ("kind", "seed"),
    [pytest.param(*case, marks=() if case in QUICK else pytest.mark.slow) for case in product(LIMITS, range(2))],
)
def test_a_price_lies_between_two_solves_with_its_limit_moved(kind, seed):
    name, amount, impose = LIMITS[kind]
    dataset = two_countries(seed)
    moved = [run(impose(dataset, amount * factor), as_large=True) for factor in (0.999, 1.001)]
    eased, tightened = sorted(moved, key=lambda result: result.npv_usd)
    for options in ({"as_large": True, "method": "by_year"}, {"as_large": True}, {}):
        result = run(impose(dataset, amount), **options)
        weights = present_values(result)
        rows = [
            pair
            for pair in zip(result.shadow_prices, eased.shadow_prices, strict=True)
            if pair[0].rule.startswith(name)
        ]
        promised_usd = sum(row.price * weights[row.year] * abs(other.limit - row.limit) for row, other in rows)
        saved_usd, lost_usd = result.npv_usd - eased.npv_usd, tightened.npv_usd - result.npv_usd
        assert 1 < saved_usd * 0.999 <= promised_usd <= lost_usd * 1.001, options
        assert [row.price for row in result.rules] == [row.price for row, _ in rows if result.rules]
        assert_breaks_even(result)


def price_of(result, name):
    return next(row for row in result.shadow_prices if row.rule == name)


def test_the_columns_and_a_price_by_hand():
    """A tonne less swaps a MWh at 2 for one at 9."""
    plants = plant("coal", 20, 2, fuels=COAL), plant("clean", 20, 9)
    result = run(system([10], *plants, country={"co2_cap_t": {2030: 6}}))
    assert list(result.table("shadow_prices")[0].items())[:7] == [
        *{"rule": "eEmissionsCountry", "place": "a", "year": 2030, "price": pytest.approx(7)}.items(),
        *{"unit": "USD/t", "value": pytest.approx(6), "limit": 6}.items(),
    ]


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize(
    "ban",
    [
        rule("build", "max", 0, plants=["new"]),
        rule("generation", "max", 0, plants=["new"]),
        rule("generation", "max", 0, plants=["new"], per="horizon"),
    ],
    ids=["builds", "output", "horizon"],
)
def test_a_limit_of_0_has_the_price_of_its_first_unit(ban, method):
    """A MW of the banned plant gives 1 MWh, which saves 9 - 2 and costs an annuity of 3."""
    plants = plant("old", 20, 9), candidate("new", 20, 3, 2, availability=[0.5])
    result = run(system([10, 12], *plants, rules=[ban]), as_large=True, method=method)
    assert price_of(result, "the rule").price == pytest.approx(4)


@pytest.mark.parametrize("method", ["whole", "by_year"])
def test_a_floor_that_fills_its_corridor_is_not_priced_against_it(method):
    dataset = system([10], plant("dear", 20, 9), plant("cheap", 20, 2, zone="B"), corridors=link(4, min_flow_mw=[4]))
    result = run(dataset, as_large=True, method=method)
    assert price_of(result, "eMinImportRequirement").price == 0
    assert (result.flows[0].worth_usd_per_mw, result.flows[0].congestion_rent_usd) == pytest.approx((7, 28))


@pytest.mark.parametrize("as_large", [False, True])
@pytest.mark.parametrize(("far", "worth_usd"), [([], 0), ([plant("far", 5, 4, zone="B")], 5)])
def test_a_corridor_from_an_idle_zone_is_worth_what_could_be_sent(far, worth_usd, as_large):
    result = run(system([10], plant("near", 20, 9), *far, corridors=link(0)), as_large=as_large)
    assert [row.worth_usd_per_mw for row in result.flows] == pytest.approx([worth_usd, 0])


def test_a_small_study_gives_the_saving_where_tightening_costs_more():
    """The cap is just what coal can emit, so any dual from 0 to 7 is right."""
    plants = plant("coal", 6, 2, fuels=COAL), plant("clean", 20, 9)
    for method in ("whole", "by_year"):
        result = run(system([10], *plants, country={"co2_cap_t": {2030: 6}}), method=method)
        assert price_of(result, "eEmissionsCountry").price == 0


def test_a_limit_that_a_modeller_adds_is_priced(monkeypatch):
    def add_water_limit(year):
        year.block.eCoolingWater = pyo.Constraint(
            ["A"], rule=lambda _, zone: 2 * year.energy_mwh(year.output["coal"]) <= 8
        )

    monkeypatch.setattr(build, "TOPICS", (*build.TOPICS, Topic(year=(add_water_limit,))))
    result = run(system([10], plant("coal", 20, 2), plant("clean", 20, 9)))
    row = price_of(result, "eCoolingWater")
    assert (row.place, row.price, row.value, row.limit) == ("A", pytest.approx(3.5), pytest.approx(8), 8)
    assert result.plant_economics[0].rule_income_usd == pytest.approx(-28)
