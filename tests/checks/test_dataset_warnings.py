"""A warning names its cause, and is gone once that is mended, whatever the size of the study."""

import pytest

import gridwright as gw
from gridwright._checks import ranking
from gridwright._checks.sizes import amount
from gridwright._checks.texts import WARNING_TEXTS
from tests.support.grids import lines, markets, subjects, weighted
from tests.support.systems import COAL, ECONOMICS, battery, plant, rule, solar, system

STEAM = plant("steam", 100, 3, fuels=COAL, fixed_om_usd_per_mw_year=30_000, reserve_share=0.2)
NEW = STEAM.replace(name="new", status="candidate", retirement_year=None, life_years=30, capex_usd_per_mw=1.5e6)
COMMITTED = NEW.replace(status="committed", start_year=2030)
SLOW = STEAM.replace(name="slow", ramp=gw.Ramp(up_share_per_hour=0.1, down_share_per_hour=0.1))
STORE = battery(10, 40, 0.9)
MONEY = ECONOMICS.replace(unserved_energy_usd_per_mwh=1000, unmet_planning_reserve_usd_per_mw=60_000)


def study(*plants, hours=24, years=(2030,), coal_usd=3, country=None, zone=None, economics=None, **fields):
    """A plausible study, which has no warning until it is given one."""
    prices = [gw.FuelPrice(fuel="coal", usd_per_mmbtu=coal_usd if len(years) > 1 else [coal_usd])]
    demand_mw = [60, 80] * (hours // 2) * len(years)
    dataset = system(demand_mw, STEAM, *plants, years=years, economics=MONEY.replace(**economics or {}), **fields)
    zones = [dataset.zones[0].replace(**zone or {}), dataset.zones[1].replace(demand_mw=[1] * len(demand_mw))]
    countries = [gw.Country(name="a", fuel_prices=prices, **country or {}), dataset.countries[1]]
    return weighted(dataset.replace(zones=zones, countries=countries), *[8760 / hours] * hours)


def forecast(peak_mw):
    shape = gw.DemandForecast(peak_mw=[peak_mw], energy_mwh=[600_000], profile=[0.7, 1] * 12)
    return study(zone={"demand_mw": (), "forecast": shape})


def ramping(up, down):
    return study(SLOW.replace(ramp=gw.Ramp(up_share_per_hour=up, down_share_per_hour=down)))


def burning(heat_rate):
    return study(NEW.replace(fuels=[gw.FuelUse(fuel="coal", heat_rate_mmbtu_per_mwh=heat_rate)]))


def timed(**fields):
    return STEAM.replace(name="unit", commitment=gw.Commitment(min_output_share=0.4, min_up_hours=6, **fields))


def line(**fields):
    usual = {"capacity_mw_per_line": 100, "cost_usd_per_line": 4e7, "max_lines": 2}
    return study(corridors=lines("AB"), line_projects=[gw.LineProject(from_zone="A", to_zone="B", **usual | fields)])


def new_store(**fields):
    return study(NEW.replace(fuels=STORE.fuels, storage=STORE.storage.replace(**{"capacity_mwh": 400} | fields)))


def uneven(*plants, **fields):
    return weighted(study(*plants), *[146] * 12, *[584] * 12, **fields)


def in_four_steps(*plants, **fields):
    return weighted(study(*plants, hours=4), *[2190] * 4, **fields)


def ruled(*plants, **fields):
    return lambda *args, **more: study(*plants, rules=[rule(*args, **more)], **fields)


def soft_cap(quantity, mw, **fields):
    return ruled(COMMITTED)(quantity, "max", mw, status="new", penalty_usd_per_unit=1e6, **fields)


TRUE_STEPS = [0.4] * 12 + [1.6] * 12
TWO_YEARS = {"years": (2030, 2035), "coal_usd": [3, 3]}

# The code, words of its subject, the study, and the study mended.
CASES = [
    ("energy_above_peak", "A in 2030 (80 kW cannot give 600 GWh)", forecast(0.08), forecast(80)),
    ("negative_demand", "A in 2030 (", forecast(80_000), forecast(80)),
    ("one_way_ramp", "slow cannot rise (RampUpRate)", ramping(0, 0.5), ramping(0.5, 0.5)),
    ("one_way_ramp", "slow cannot fall (RampDnRate)", ramping(0.5, 0), ramping(0.5, 0.5)),
    (
        "one_way_ramp",
        "the charging of battery cannot change",
        study(battery(10, 40, charge_ramp=gw.Ramp(up_share_per_hour=0, down_share_per_hour=0))),
        study(STORE),
    ),
    ("storage_weights", "battery (on all d0)", uneven(STORE), uneven(STORE, step_hours=TRUE_STEPS)),
    ("storage_weights", "battery", uneven(STORE, step_hours=TRUE_STEPS[::-1]), uneven()),
    ("storage_weights", "slow", uneven(SLOW), uneven(SLOW, step_hours=TRUE_STEPS)),
    (
        "step_length",
        "battery (4 steps count as 4 hours)",
        in_four_steps(STORE),
        in_four_steps(STORE, step_hours=[6] * 4),
    ),
    ("step_length", "slow (4 steps count as 8 hours)", in_four_steps(SLOW, step_hours=[2] * 4), in_four_steps()),
    ("step_length", "unit", in_four_steps(timed()), in_four_steps(timed(), step_hours=[6] * 4)),
    ("step_length", "battery (48 steps", study(STORE, hours=48), study(STORE, hours=168)),
    ("no_heat_rate", "new", burning(0), burning(9)),
    ("no_fuel_price", "coal in a in 2035", study(**TWO_YEARS | {"coal_usd": [3, 0]}), study(**TWO_YEARS)),
    ("no_capex", "new in 2030", study(NEW.replace(capex_multiplier=[0])), study(NEW.replace(capex_multiplier=[0.8]))),
    ("free_line", "A - B", line(cost_usd_per_line=0), line()),
    (
        "no_reserve_provider",
        "the system",
        study(reserves=gw.Reserves(system_spinning_reserve_mw=[5])).replace(plants=[STEAM.replace(reserve_share=0)]),
        study(reserves=gw.Reserves(system_spinning_reserve_mw=[5])),
    ),
    ("cheap_shortfall", "steam (33 USD per MWh)", study(economics={"unserved_energy_usd_per_mwh": 30}), study()),
    ("unit_slip", "Btu per kWh", burning(9000), burning(9)),
    ("unit_slip", "over 100% efficient", burning(0.38), burning(9)),
    ("unit_slip", "new has a Capex of 1.5 billion USD", study(NEW.replace(capex_usd_per_mw=1.5e9)), study(NEW)),
    ("unit_slip", "new has a Capex of 1.5 USD", study(NEW.replace(capex_usd_per_mw=1.5)), study(NEW)),
    ("unit_slip", "FOMperMW", study(NEW.replace(fixed_om_usd_per_mw_year=30)), study(NEW)),
    ("unit_slip", "CapexMWh", new_store(capex_usd_per_mwh=2e8), new_store(capex_usd_per_mwh=2e5)),
    ("unit_slip", "CostPerLine", line(cost_usd_per_line=4e13), line()),
    ("unit_slip", "pTradePrice", study(**markets(abroad=[0.07] * 24)), study(**markets(abroad=[70] * 24))),
    (
        "unit_slip",
        "margin of a is 15",
        study(country={"planning_margin": 15}),
        study(country={"planning_margin": 0.15}),
    ),
    ("unit_slip", "Capacity of 100 GW", study(COMMITTED.replace(capacity_mw=1e5)), study(NEW.replace(capacity_mw=1e9))),
    ("unit_slip", "all plants together", study().replace(plants=[STEAM.replace(capacity_mw=0.1)]), study()),
    ("unit_slip", "RetrYr of 45", study(SLOW.replace(retirement_year=45)), study(SLOW)),
    ("unit_slip", "CO2 cap of a", study(country={"co2_cap_t": {2030: 0.4}}), study(country={"co2_cap_t": {2030: 4e5}})),
    ("unit_slip", "the CO2 of coal", study(fuels=[gw.Fuel(name="coal", co2_t_per_mmbtu=95)]), study()),
    (
        "unit_slip",
        "the peak of A goes from 80 MW to 80 GW in 2035",
        study(zone={"demand_mw": [80] * 24 + [80_000] * 24}, **TWO_YEARS),
        study(zone={"demand_mw": [80] * 24 + [160] * 24}, **TWO_YEARS),
    ),
    (
        "unit_slip",
        "the share in the rule the rule is 25",
        ruled()("generation", "min", 25, share_of="demand"),
        ruled()("generation", "min", 0.25, share_of="demand"),
    ),
    (
        "values_at_odds",
        "its availability allows 0.3",
        study(NEW.replace(min_output_share=0.5, availability=[0.3])),
        study(NEW.replace(min_output_share=0.5)),
    ),
    (
        "values_at_odds",
        "its profile allows 0",
        study(solar(10, min_output_share=0.1), sun=[0, 1] * 12),
        study(solar(10), sun=[0, 1] * 12),
    ),
    ("values_at_odds", "UnitSize of 150 MW", study(NEW.replace(unit_size_mw=150)), study(NEW.replace(unit_size_mw=30))),
    (
        "values_at_odds",
        "UnitSize of 30 MW",
        study(COMMITTED.replace(unit_size_mw=30)),
        study(COMMITTED.replace(unit_size_mw=25)),
    ),
    (
        "values_at_odds",
        "BuildLimitperYear allows 20 MW",
        study(NEW.replace(unit_size_mw=50, build_limit_mw_per_year=20)),
        study(NEW.replace(unit_size_mw=50, build_limit_mw_per_year=20), **TWO_YEARS),
    ),
    ("values_at_odds", "CapacityMWh of 0.4", new_store(capacity_mwh=0.4), new_store()),
    ("values_at_odds", "InitialOn of 0", study(timed(hours_on=2)), study(timed(hours_on=2, initially_on=True))),
    (
        "values_at_odds",
        "A to B has more in pMinImport",
        study(corridors=lines("AB", min_flow_mw=[60])),
        study(corridors=lines("AB", min_flow_mw=[1])),
    ),
    ("values_at_odds", "none in 2035", study(zone={"efficiency_factor": [1, 0]}, **TWO_YEARS), study(**TWO_YEARS)),
    ("idle_value", "slow's capital cost", study(SLOW.replace(capex_usd_per_mw=1e6)), study(SLOW)),
    (
        "idle_value",
        "new's capacity credit",
        study(NEW.replace(capacity_credit=0.5)),
        study(NEW.replace(capacity_credit=0.5), country={"planning_margin": 0.1}),
    ),
    (
        "idle_value",
        "battery's initial charge",
        study(battery(10, 40, initial_charge_share=0.5)),
        study(battery(10, 40, initial_charge_share=0.5), chronological=True),
    ),
    ("idle_value", "no MaximumNumOfLines", line(max_lines=0), line()),
    (
        "idle_value",
        "the limit on coal in a, far above",
        study(country={"fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 4e12})]}),
        study(country={"fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 4e6})]}),
    ),
    (
        "idle_value",
        "the rule the rule, far above",
        ruled()("generation", "max", 4e8),
        ruled()("generation", "max", 4e5),
    ),
    (
        "idle_value",
        "the capital budget, far above",
        study(NEW, policy=gw.Policy(capital_budget_usd=1e14)),
        study(NEW, policy=gw.Policy(capital_budget_usd=1e8)),
    ),
    ("idle_rule", "the rule", ruled()("build", "max", {}), ruled()("build", "max", 0)),
    (
        "empty_rule",
        "selects no plant",
        ruled()("build", "max", 0, status="new"),
        ruled(NEW)("build", "max", 0, status="new"),
    ),
    (
        "empty_rule",
        "nothing crosses",
        ruled(corridors=lines("AB"))("imports", "max", 5),
        ruled(corridors=lines("AB"))("imports", "max", 5, zones=["A"]),
    ),
    ("empty_rule", "no heat rate", ruled(STORE)("fuel", "max", 5, plants=["battery"]), ruled()("fuel", "max", 5e6)),
    (
        "free_shortfall",
        "the rule the rule",
        ruled()("build", "max", 0, penalty_usd_per_unit=0),
        ruled()("build", "max", 0),
    ),
    ("forced_penalty", "in 2030, by 40 MW at 40 million USD (new)", soft_cap("build", 60), soft_cap("build", 100)),
    (
        "forced_penalty",
        "over the horizon, by 40 MW",
        soft_cap("capacity", 60, per="horizon"),
        soft_cap("capacity", 100, per="horizon"),
    ),
]


@pytest.mark.parametrize(("code", "words", "faulty", "mended"), CASES, ids=[f"{case[0]}: {case[1]}" for case in CASES])
def test_a_warning_names_its_cause_until_that_is_mended(code, words, faulty, mended):
    assert words in "; ".join(subjects(gw.check_dataset(faulty), code))
    assert gw.check_dataset(mended) == gw.Check((), ())


def scaled(value, power, money, name=""):
    """By the unit in each field's name."""
    if isinstance(value, dict):
        return {key: scaled(each, power, money, key if isinstance(key, str) else name) for key, each in value.items()}
    if isinstance(value, tuple):
        return [scaled(each, power, money, name) for each in value]
    if not isinstance(value, float):
        return value
    is_amount = name.endswith(("_mw", "_mwh", "_per_line", "_mw_per_year")) and not name.endswith(("per_mw", "per_mwh"))
    return value * (money if "usd" in name else 1) * (power if is_amount else 1)


@pytest.mark.parametrize("power", [1e-5, 1, 1e3])
@pytest.mark.parametrize("money", [1e-3, 1, 1e3])
def test_the_example_has_no_warning_at_any_size_or_in_any_currency(example, power, money):
    dataset = gw.Dataset.model_validate(scaled(gw.read_study(example).dataset.model_dump(), power, money))
    assert gw.check_dataset(dataset) == gw.Check((), ())


def test_warnings_that_change_the_answer_come_first():
    codes = ["code_page", "a_later_code", "no_life", "no_effect", "unit_slip"]
    ranked = ranking.rank_warnings(gw.Problem(code=code, message="") for code in codes)
    expected = [["unit_slip", "no_life", "a_later_code"], ["code_page", "no_effect"]]
    assert [[problem.code for problem in part] for part in ranked] == expected


def test_amounts_have_three_digits_in_a_fitting_unit():
    worded = [amount(0.01734, "MW"), amount(999.9, "MWh"), amount(-2.5e9, "USD"), amount(0, "MW")]
    assert worded == ["17.3 kW", "1 GWh", "-2.5 billion USD", "0 MW"]


def test_only_codes_that_exist_are_ranked():
    assert {*ranking._GRAVE, *ranking._NOTES} - WARNING_TEXTS.keys() == set()
