"""For each equation, a system in which it binds, and the cost worked out by hand."""

from collections.abc import Callable
from dataclasses import dataclass

import gridwright as gw
from tests.support.systems import (
    COAL,
    battery,
    candidate,
    dam,
    in_order,
    in_seasons,
    link,
    plant,
    pond,
    rule,
    solar,
    system,
    unit,
)


@dataclass(frozen=True)
class Case:
    dataset: gw.Dataset
    answer: float
    # Two equations cannot change any cost. For those, the answer is the most that this variable can be.
    maximised: Callable | None = None


def ramped(up, down):
    return plant("gas", 10, 1, ramp=gw.Ramp(up_share_per_hour=up, down_share_per_hour=down))


def charge_ramp(up, down):
    return battery(10, 20, 0.4, charge_ramp=gw.Ramp(up_share_per_hour=up, down_share_per_hour=down))


def new_battery(**fields):
    return candidate(
        "battery", 50, 1, storage=gw.Storage(**{"capacity_mwh": 200, "efficiency": 1, "capex_usd_per_mwh": 20} | fields)
    )


def csp(make=plant, *annuity, **fields):
    return make(
        "csp", 10, *annuity, csp=gw.Csp(**{"profile": "sun", "field_capacity_mw": 20, "field_efficiency": 1} | fields)
    )


def new_unit(min_output_share=0.5, ramp=None, **fields):
    return candidate("unit", 20, 1, 2, ramp=ramp, commitment=gw.Commitment(min_output_share=min_output_share, **fields))


def market(demand_mw, price, *plants, imports=0, exports=0, **fields):
    links = [gw.ExternalLink(zone="A", external_zone="X", import_limit_mw=[imports], export_limit_mw=[exports])]
    zones = [gw.ExternalZone(name="X", price_usd_per_mwh=[price] * len(demand_mw))]
    return system(demand_mw, *plants, external_zones=zones, external_links=links, **fields)


def injection(model):
    return model.year[2030].vCSPStorInj["csp", 0]


TWO_YEARS, THREE_YEARS = (2030, 2031), (2030, 2031, 2032)
RETIRING = gw.InvestmentRules(economic_retirement=True)
FORECAST_ERROR = gw.Reserves(forecast_error_share=0.5)
HOLDER = plant("gas", 10, 200, reserve_share=1, reserve_cost_usd_per_mwh=3)
BURNER, SELLER = plant("coal", 20, 1, fuels=COAL), plant("gas", 20, 1)
FIRM = {"sun": [1], "country": {"planning_margin": 0}}
LINE = gw.LineProject(
    from_zone="A", to_zone="B", capacity_mw_per_line=4, cost_usd_per_line=20, max_lines=9, life_years=10
)
ANCHORED = system([0, 10], battery(10, 20, initial_charge_share=0.5), chronological=True)
CSP_BY_DAY = system([10], csp(field_efficiency=0.8), sun=[0.5])
# Three sunny dates of one hour, and then two dark ones that need 20 MWh. The store holds 12.
CALENDAR = in_order(system([0, 10], solar(10), battery(10, 12, cycle="year"), sun=[1, 0], days=2), 0, 0, 0, 1, 1)
SHORT_OF_SUN = in_order(system([0, 10], solar(3), battery(10, 12, cycle="year"), sun=[1, 0], days=2), 0, 0, 0, 1, 1)
STARTING = system([10], unit(1, start_cost_usd=50))

CASES = {
    "eDemSupply": Case(system([10], plant("gas", 20, 3)), 10 * 3),
    # Capacity
    "eInitialCapacity": Case(system([10], candidate("gas", 50, 4)), 10 * 4),
    "eCapacityEvolutionNew": Case(  # It stays for the three calendar years.
        system([10, 4], candidate("gas", 50, 4, fixed_om_usd_per_mw_year=1), years=(2030, 2032)), 10 * (4 + 1) * 3
    ),
    "eCapacityEvolutionExist": Case(  # Once retired it could not come back.
        system([10, 0, 10], plant("gas", 10, fixed_om_usd_per_mw_year=2), years=THREE_YEARS, investment=RETIRING),
        10 * 2 * 3,
    ),
    "eGroupCapacity": Case(system([10], candidate("cheap", 4, 1), candidate("dear", 10, 2)), 4 * 1 + 6 * 2),
    "eBuiltCap": Case(system([10], candidate("gas", 40, 1, unit_size_mw=4)), 3 * 4),
    "eRetireCap": Case(
        system(
            [10, 3], plant("gas", 10, fixed_om_usd_per_mw_year=1, unit_size_mw=5), years=TWO_YEARS, investment=RETIRING
        ),
        10 + 5,
    ),
    "eCapStorInitial": Case(system([0, 10], solar(20), new_battery(), sun=[1, 0]), 10 * (1 + 2)),
    "eCapStorNew": Case(
        system(
            [0, 0, 10, 10] + [0] * 4,
            solar(20),
            new_battery(fixed_om_usd_per_mwh_year=1),
            sun=[1, 1, 0, 0],
            years=TWO_YEARS,
        ),
        (10 * 1 + 20 * (2 + 1)) * 2,
    ),
    "eCapStorExist": Case(
        system(
            [0] * 5 + [20],
            solar(40),
            csp(store_capacity_mwh=10, store_fixed_om_usd_per_mwh_year=1),
            sun=[1, 0],
            years=THREE_YEARS,
            investment=RETIRING,
        ),
        10 * 3 + 10 * 100,
    ),
    "eCapThermInitial": Case(system([10], csp(candidate, 1, field_capex_usd_per_mw=20), sun=[0.5]), 10 * 1 + 20 * 2),
    "eCapThermNew": Case(
        system([10, 0], csp(candidate, 1, field_fixed_om_usd_per_mw_year=3), sun=[0.5], years=TWO_YEARS),
        (10 * 1 + 20 * 3) * 2,
    ),
    "eCapThermExist": Case(
        system([0, 0, 10], csp(field_fixed_om_usd_per_mw_year=1), sun=[1], years=THREE_YEARS, investment=RETIRING),
        20 + 10 + 10,
    ),
    # Operation
    "eJointResCap": Case(system([10, 0], plant("gas", 8, 1, overload_share=0.125)), 9 + 100),
    "eVREProfile": Case(system([10, 10], solar(10, availability=[0.8]), sun=[0.5, 1]), (6 + 2) * 100),
    "eMaxCF": Case(system([10, 10], plant("dam", 10, availability=[0.75])), 5 * 100),
    "eMinGen": Case(system([2], plant("gas", 10, 3, min_output_share=0.5)), 5 * 3),
    "eRampUpLimit": Case(system([0, 10], ramped(0.3, 1)), 7 + 10),
    "eRampDnLimit": Case(system([10, 0], ramped(1, 0.3)), 10 + 7),
    "eDispatchRampUpLimit": Case(system([0, 10], ramped(0.3, 1), days=2, chronological=True), 7 + 10),
    "eDispatchRampDownLimit": Case(system([10, 0], ramped(1, 0.3), days=2, chronological=True), 10 + 7),
    # Reserves
    "eSpinningReserveLim": Case(
        system([0], plant("gas", 10, reserve_share=0.2), country={"spinning_reserve_mw": [5]}), 3 * 10
    ),
    "eSpinningReserveLimVRE": Case(
        system([0], solar(10, reserve_share=0.4), sun=[0.5], country={"spinning_reserve_mw": [5]}), 3 * 10
    ),
    "eSpinningReserveReqCountry": Case(
        system([4], solar(10), HOLDER, sun=[1], country={"spinning_reserve_mw": [2]}, reserves=FORECAST_ERROR),
        (2 + 0.5 * 4) * 3,
    ),
    "eSpinningReserveReqSystem": Case(
        system(
            [4],
            solar(10),
            HOLDER.replace(zone="B"),
            sun=[1],
            reserves=FORECAST_ERROR.replace(system_spinning_reserve_mw=[2]),
        ),
        (2 + 0.5 * 4) * 3,
    ),
    "ePlanningReserveReqCountry": Case(
        system(
            [10],
            plant("own", 7),
            plant("far", 9, zone="B"),
            corridors=link(3),
            country={"planning_margin": 0.4},
            reserves=gw.Reserves(count_interconnections=True),
        ),
        (14 - 7 - 3) * 7,
    ),
    "ePlanningReserveReqSystem": Case(
        system([10], plant("gas", 12), reserves=gw.Reserves(system_planning_margin=0.5)), 3 * 7
    ),
    # Storage
    "eStorageCapMinConstraint": Case(system([10], solar(10), new_battery(), **FIRM), 10 * (1 + 2)),
    "eStorageFixedDuration": Case(system([10], solar(10), new_battery(duration_hours=2), **FIRM), 10 * (1 + 2 * 2)),
    "eSOCUpperBound": Case(system([0, 0, 10, 10], solar(10), battery(10, 15), sun=[1, 1, 0, 0]), 5 * 100),
    "eChargeCapacityLimit": Case(system([0, 10, 10], solar(50), battery(10, 40, 0.5), sun=[1, 0, 0]), 15 * 100),
    "eStateOfChargeInitRep": Case(system([0, 10], solar(10), battery(10, 10), sun=[1, 0], days=2), 10 * 100),
    "eStorageHourTransition": Case(system([0, 10], solar(10), battery(10, 10, 0.8), sun=[1, 0]), 2 * 100),
    "eSOCSupportsReserve": Case(  # It has to buy the energy that it holds.
        system([0], plant("gas", 10, 2), battery(10, 10, reserve_share=1), country={"spinning_reserve_mw": [5]}), 5 * 2
    ),
    "eChargeLimitWithPVProfile": Case(
        system(
            [0, 20],
            solar(10),
            plant("gas", 10),
            battery(10, 10, pv_coupling=gw.PvCoupling(plant="pv", profile="sun")),
            sun=[0.4, 0],
        ),
        6 * 100,
    ),
    "eChargeRampUpLimit": Case(system([0, 0, 10], solar(10), charge_ramp(0.3, 1), sun=[0, 1, 0]), (10 - 3 * 0.4) * 100),
    "eChargeRampDownLimit": Case(system([0, 10], solar(10), charge_ramp(1, 0.3), sun=[1, 0]), (10 - 3 * 0.4) * 100),
    "eStorageDayWrap": Case(
        system([0, 0, 10], solar(10), battery(10, 10, 0.8), sun=[0, 1, 0], days=3, chronological=True), 2 * 100
    ),
    "eStorageSOCInitDispatch": Case(ANCHORED, 10 * 100),
    "eStorageSOCFinalDispatch": Case(ANCHORED, 10 * 100),
    "eStorageFirstHourDispatch": Case(
        system([10, 0], battery(10, 20, initial_charge_share=0.5), chronological=True), 10 * 100
    ),
    "eStorageRefill": Case(  # It has 10 MWh, loses a fifth, and buys that back.
        system(
            [0, 0],
            plant("gas", 10, 3),
            battery(10, 20, initial_charge_share=0.5, standing_loss_share_per_hour=0.2),
            chronological=True,
        ),
        2 * 3,
    ),
    "eStorageDayCycle": Case(system([10, 0], solar(10), battery(10, 10, 0.8, cycle="day"), sun=[0, 1]), 2 * 100),
    "eStorageDayStart": Case(SHORT_OF_SUN, (20 - 9) * 100),
    "eStorageCalendar": Case(SHORT_OF_SUN, (20 - 9) * 100),
    "eStorageFullestDate": Case(CALENDAR, (20 - 12) * 100),
    "eStorageCalendarBound": Case(CALENDAR, (20 - 12) * 100),
    "eFirmWithinPower": Case(system([10], solar(10), battery(6, 60, full_credit_hours=4), **FIRM), (10 - 6) * 7),
    "eFirmWithinEnergy": Case(system([10], solar(10), battery(10, 12, full_credit_hours=4), **FIRM), (10 - 12 / 4) * 7),
    # Hydro
    "ePondBalance": Case(system([10, 2], pond(10, 1), sun=[0.2, 0.6]), (12 - 8) * 100),
    "ePondCapacity": Case(system([10, 0], pond(10, 0.3), sun=[0.2, 0.6]), (10 - 2 - 3) * 100),
    "eReservoirBalance": Case(in_seasons(system([10, 2], dam(10, [0.2, 0.6], volume_mwh=9), days=2)), (12 - 8) * 100),
    "eReservoirVolume": Case(
        in_seasons(system([10, 0], dam(10, [0.2, 0.6], volume_mwh=3), days=2)), (10 - 2 - 3) * 100
    ),
    "eMinRelease": Case(  # Of 8 MWh, 4 go down the river when there is no demand.
        in_seasons(system([10, 0], dam(10, [0.2, 0.6], volume_mwh=9, min_release_share=[0, 0.4]), days=2)), 6 * 100
    ),
    # Concentrating solar
    "eCSPThermalOutputLimit": Case(CSP_BY_DAY, (10 - 20 * 0.5 * 0.8) * 100),
    "eCSPPowerBalance": Case(CSP_BY_DAY, (10 - 20 * 0.5 * 0.8) * 100),
    "eCSPStorageCapacityLimit": Case(
        system([0, 0, 10], csp(store_capacity_mwh=6, store_efficiency=0.5), sun=[1, 1, 0]), 7 * 100
    ),
    "eCSPStorageInitialBalance": Case(system([0, 10], csp(store_capacity_mwh=10), sun=[1, 0], days=2), 10 * 100),
    "eCSPStorageEnergyBalance": Case(
        system([0, 10], csp(store_capacity_mwh=10), sun=[0.2, 0], days=2, chronological=True), 6 * 100
    ),
    "eCSPStorageInjectionLimit": Case(system([0], csp(store_capacity_mwh=10), sun=[0.2]), 20 * 0.2, injection),
    "eCSPStorageInjectionCap": Case(system([0], csp(store_capacity_mwh=6), sun=[1]), 6, injection),
    # Network and trade
    "eTransferCapacityLimit": Case(
        system([10], plant("far", 20, zone="B"), corridors=link(6, loss_share=[0.25])), 5.5 * 100
    ),
    "eCumulativeTransferExpansion": Case(
        system([10], plant("far", 20, zone="B"), corridors=link(0), line_projects=[LINE]), 3 * 2
    ),
    "eMinImportRequirement": Case(
        system([10], SELLER, plant("far", 20, 5, zone="B"), corridors=link(9, min_flow_mw=[4])), 4 * 5 + 6
    ),
    "eContractedTrade": Case(
        system(
            [10],
            plant("own", 20, 5),
            SELLER.replace(zone="B"),
            corridors=link(9, contracts=[gw.TradeContract(season="all", energy_mwh={2030: 4}, exact=True)]),
        ),
        4 + 6 * 5,
    ),
    "eExternalImportLimit": Case(market([10], 2, imports=6), 6 * 2 + 4 * 100),
    "eExternalExportLimit": Case(market([10], 5, SELLER, exports=6), 16 - 6 * 5),
    "eMaxAnnualImportShareEnergy": Case(
        market([10, 10], 2, imports=10, country={"max_external_trade_share": [0.3]}), 6 * 2 + 14 * 100
    ),
    "eMaxAnnualExportShareEnergy": Case(
        market([10, 10], 5, SELLER, exports=10, country={"max_external_trade_share": [0.3]}), 26 - 6 * 5
    ),
    "eMaxHourlyImportShareEnergy": Case(
        market([10], 2, imports=10, policy=gw.Policy(max_hourly_import_share=0.3)), 3 * 2 + 7 * 100
    ),
    "eMaxHourlyExportShareEnergy": Case(
        market([10], 5, SELLER, exports=10, policy=gw.Policy(max_hourly_export_share=0.3)), 13 - 3 * 5
    ),
    # Policy
    "eEmissionsCountry": Case(system([10], BURNER, country={"co2_cap_t": {2030: 4}}), 10 + 6 * 20),
    "eTotalEmissionsConstraint": Case(system([10], BURNER, policy=gw.Policy(co2_cap_t={2030: 4})), 10 + 6 * 20),
    "eFuelLimit": Case(
        system([10], BURNER, country={"fuel_limits": [gw.FuelLimit(fuel="coal", max_mmbtu={2030: 60})]}), 6 + 4 * 100
    ),
    "eMaxGenerationByFuel": Case(
        system(
            [10],
            BURNER,
            zone={"generation_limits": [gw.GenerationLimit(technology="coal", fuel="coal", max_mwh={2030: 6})]},
        ),
        6 + 4 * 100,
    ),
    "eMinGenRE": Case(
        system([10], BURNER, plant("wood", 10, 5, renewable=True), policy=gw.Policy(min_renewable_share={2030: 0.4})),
        6 + 4 * 5,
    ),
    "eCapitalConstraint": Case(
        system([10], candidate("gas", 50, 4), policy=gw.Policy(capital_budget_usd=24)), 6 * 4 + 4 * 100
    ),
    # The planner's rules
    "eRuleYear": Case(system([10, 2], BURNER, rules=[rule("generation", "max", 8)]), 8 + 4 * 100),
    "eRuleSeason": Case(
        in_seasons(system([10, 2], BURNER, days=2, rules=[rule("generation", "max", 8, per="season")])), 10 + 2 * 100
    ),
    "eRuleHour": Case(system([10, 2], BURNER, rules=[rule("generation", "max", 7, per="hour")]), 9 + 3 * 100),
    "eRuleCapacity": Case(system([10], candidate("gas", 50, 4), rules=[rule("capacity", "min", 15)]), 15 * 4),
    "eRuleCapacitySum": Case(  # Half of the capacity may run.
        system([10], candidate("gas", 50, 4), rules=[rule("generation", "max", 0.5, per="hour", share_of="capacity")]),
        20 * 4,
    ),
    "eRuleHorizon": Case(  # The second year stands for two.
        system([10, 10], BURNER, years=(2030, 2032), rules=[rule("emissions", "max", 25, per="horizon")]), 25 + 5 * 100
    ),
    # Commitment
    "eDispatchMinGenPoint": Case(system([2], unit(3)), 5 * 3),
    "eDispatchMaxGenPoint": Case(STARTING, 10 + 50),
    "eCommitmentInitialization": Case(STARTING, 10 + 50),
    "eCommitmentConsistency": Case(system([0, 10], unit(20, start_cost_usd=50)), 10 * 20 + 50),
    "eMinUpRolling": Case(system([10, 0, 0], unit(2, min_up_hours=2)), (10 + 5) * 2),
    "eMinDownRolling": Case(system([10, 0, 10], unit(2, min_down_hours=2, initially_on=True)), (10 + 5 + 10) * 2),
    "eMinUpInitial": Case(system([0, 0, 0], unit(2, min_up_hours=3, hours_on=1, initially_on=True)), (5 + 5) * 2),
    "eMinDownInitial": Case(system([10, 10], unit(2, min_down_hours=2, hours_off=1)), 10 * 100 + 10 * 2),
    "eOnlineInFullWhenOn": Case(system([10, 2], new_unit()), 10 + (10 + 5) * 2),
    "eOnlineOnlyWhenOn": Case(system([10], new_unit(start_cost_usd=50)), 10 + 10 * 2 + 50),
    "eOnlineWithinCapacity": Case(  # It ramps by 2 MW, a fifth of the 10 MW that are built.
        system(
            [5, 10],
            new_unit(0.1, gw.Ramp(up_share_per_hour=0.2, down_share_per_hour=1), initially_on=True, start_cost_usd=999),
        ),
        10 + (8 + 10) * 2,
    ),
}


def committed(capacity_mw, **fields):
    return candidate("new", capacity_mw, 4, status="committed", start_year=2030, **fields)


# For each equation that may give way: a system that cannot meet it, and what the planner is told.
CONFLICTS = {
    "eMinImportRequirement": (
        system([1, 1], corridors=link(235, min_flow_mw=[400])),
        "import floor B to A, 2030: 400 MW required, 235 MW possible",
    ),
    "eContractedTrade": (
        system([1, 1], corridors=link(5, contracts=[gw.TradeContract(season="all", energy_mwh={2030: 30})])),
        "contracted trade B to A in all, 2030: 30 MWh required, 10 MWh possible",
    ),
    "eMinGen": (
        system([1, 1], plant("coal", 10, min_output_share=0.8, availability=[0.6])),
        "minimum output of coal, 2030: 8 MW required, 6 MW possible",
    ),
    "eMinGenRE": (
        system([10], solar(4, renewable=True), sun=[0.5], policy=gw.Policy(min_renewable_share={2030: 0.5})),
        "renewable share of a, 2030: 5 MWh required, 2 MWh possible",
    ),
    "eMinUpInitial": (
        system([1], unit(1, min_up_hours=3, hours_on=1, initially_on=True).replace(availability=[0.1])),
        "remaining minimum up time of unit, 2030: 1 units on required, 0 units on possible",
    ),
    "eCapitalConstraint": (
        system([1], committed(10), policy=gw.Policy(capital_budget_usd=25)),
        "capital budget of the system: 40 USD required, 25 USD possible",
    ),
    "eBuiltCap": (
        system([1], committed(9, unit_size_mw=4)),
        "building in whole units at new, 2030: 9 MW required, 8 MW possible",
    ),
    "eRetireCap": (
        system([1], plant("old", 9, unit_size_mw=4, retirement_year=2030), investment=RETIRING),
        "retiring in whole units at old, 2030: 9 MW required, 8 MW possible",
    ),
    "eCumulativeTransferExpansion": (
        system([1], corridors=link(0), line_projects=[LINE.replace(max_lines=1.25, committed=True)]),
        "whole lines A - B, 2030: 1.25 lines required, 1 lines possible",
    ),
    "eStorageCapMinConstraint": (
        system([1], committed(10, storage=gw.Storage(capacity_mwh=4, efficiency=1))),
        "one hour of storage at new, 2030: 10 MWh required, 4 MWh possible",
    ),
    "eStorageFixedDuration": (
        system([1], committed(10, storage=gw.Storage(capacity_mwh=30, efficiency=1, duration_hours=4))),
        "storage duration of new, 2030: 40 MWh required, 30 MWh possible",
    ),
    "eStorageRefill": (
        system(
            [0, 0],
            battery(1, 20, initial_charge_share=0.5, standing_loss_share_per_hour=0.2),
            chronological=True,
        ),
        "final charge, after standing losses, of battery, 2030: 10 MWh required, 9 MWh possible",
    ),
    "eMinRelease": (
        system([1, 1], dam(10, [0.3], volume_mwh=5, min_release_share=[0.5])),
        "minimum release of dam, 2030: 5 MW required, 3 MW possible",
    ),
    "eRuleYear": (  # No such plant exists.
        system([1], plant("gas", 5), rules=[rule("generation", "min", 3, status="new")]),
        "rule the rule, 2030: at least 3 MWh required, and the nearest possible is 0 MWh",
    ),
    "eRuleSeason": (
        in_seasons(
            system([1, 1], solar(10), sun=[1, 0.2], days=2, rules=[rule("generation", "equal", 3, per="season")])
        ),
        "rule the rule in d1, 2030: exactly 3 MWh required, and the nearest possible is 2 MWh",
    ),
    "eRuleHour": (
        system([9, 9], plant("coal", 10, min_output_share=0.8), rules=[rule("generation", "max", 5, per="hour")]),
        "rule the rule, 2030: at most 5 MW required, and the nearest possible is 8 MW",
    ),
    "eRuleCapacity": (
        system([1], committed(10), plant("old", 10), rules=[rule("build", "max", 0.2, share_of="capacity")]),
        "rule the rule, 2030: its share of capacity is missed by 6 MW",
    ),
    "eRuleHorizon": (
        system([1, 1], plant("gas", 5), years=(2030, 2032), rules=[rule("generation", "min", 20, per="horizon")]),
        "rule the rule: at least 20 MWh required, and the nearest possible is 15 MWh",
    ),
}
