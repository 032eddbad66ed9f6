"""Stores, water, and steps that are not one hour. Unserved energy costs 100 a MWh."""

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from tests.support.equations import FIRM, charge_ramp, csp, new_battery, ramped
from tests.support.systems import (
    ECONOMICS,
    battery,
    candidate,
    dam,
    in_order,
    in_seasons,
    in_steps,
    plant,
    pond,
    solar,
    system,
    unit,
)

SPILLING = ECONOMICS.replace(curtailment_usd_per_mwh=2, surplus_usd_per_mwh=3)
YEARS = (2030, 2032)  # The second stands for two.
PV = gw.PvCoupling(plant="pv", profile="sun")


def committed(store):
    return store.replace(status="committed", start_year=2030, capacity_mw=10)


def twins(each):
    return each, each.replace(name="twin")


BY_HAND = {
    # Steps
    "a store fills in proportion to the step": (
        in_steps(system([0, 10], solar(10), battery(10, 30, 0.8), sun=[0.5, 0]), 6, 6),
        (60 - 5 * 6 * 0.8) * 100,
    ),
    "and holds no more for it": (in_steps(system([0, 10], solar(10), battery(10, 10), sun=[1, 0]), 6, 6), 50 * 100),
    "uneven steps": (in_steps(system([0, 10], solar(10), battery(10, 99), sun=[1, 0]), 2, 5), (50 - 20) * 100),
    "a heat store": (in_steps(system([0, 10], csp(store_capacity_mwh=15), sun=[1, 0]), 3, 3), (30 - 15) * 100),
    "a ramp runs from middle to middle": (in_steps(system([0, 10], ramped(0.1, 1)), 2, 4), 7 * 2 + 10 * 4),
    "a short step makes a fast ramp bind": (in_steps(system([0, 10], ramped(1, 1)), 0.5, 0.5), (5 + 10) * 0.5),
    "a ramp on charging": (
        in_steps(system([0, 10], solar(10), charge_ramp(1, 0.1), sun=[1, 0]), 3, 3),
        (30 - 3 * 3 * 0.4) * 100,
    ),
    "a start is paid once": (in_steps(system([10], unit(1, start_cost_usd=50)), 6), 60 + 50),
    "3 hours up are two steps of 2": (in_steps(system([10, 0, 0], unit(2, min_up_hours=3)), 2, 2, 2), (20 + 10) * 2),
    "and 1 hour is three of a third": (
        in_steps(system([10, 0, 0, 0], unit(3, min_up_hours=1)), *[0.333333] * 4),
        (10 + 5 + 5) * 0.333333 * 3,
    ),
    "2 hours down are one step of 2": (
        in_steps(system([10, 0, 10], unit(2, min_down_hours=2, initially_on=True)), 2, 2, 2),
        40 * 2,
    ),
    "hours owed": (in_steps(system([10, 10], unit(2, min_down_hours=4, hours_off=1)), 3, 3), 30 * 100 + 30 * 2),
    # Cycles and losses
    "a loss compounds over the step": (
        in_steps(system([0, 10], solar(10), battery(10, 20, standing_loss_share_per_hour=0.1), sun=[1, 0]), 2, 2),
        (20 - 20 * 0.9**2) * 100,
    ),
    "a cyclic day carries nothing to another": (
        system([0, 10], solar(10), battery(10, 10, cycle="day"), sun=[1, 0], days=2),
        10 * 100,
    ),
    "a store that is used twice a year needs half the size": (
        in_order(system([0, 10], solar(10), battery(10, 10, cycle="year"), sun=[1, 0], days=2), 0, 1, 0, 1),
        0,
    ),
    "the year wraps round": (
        in_order(system([10, 0], solar(10), battery(10, 10, cycle="year"), sun=[0, 1], days=2), 0, 0, 1, 1),
        10 * 100,
    ),
    "energy leaks on idle dates": (
        in_order(
            system(
                [0, 0, 10],
                solar(10),
                battery(10, 10, cycle="year", standing_loss_share_per_hour=0.1),
                sun=[1, 0, 0],
                days=3,
            ),
            *(0, 1, 1, 2),
        ),
        (10 - 10 * 0.9**3) * 100,
    ),
    "a store is sized for its fullest hour, not for midnight": (  # From empty: 10, 4, 14, 8, and then 8 are used.
        in_order(system([0, 6, 0, 8], solar(10), new_battery(cycle="year"), sun=[1, 0, 0, 0], days=2), 0, 0, 1),
        10 * 1 + 14 * 2,
    ),
    "stores of one duration pool over the year": (
        in_order(
            system([0, 10], solar(10), *twins(battery(3, 6, duration_hours=2, cycle="year")), sun=[1, 0], days=2),
            *(0, 0, 1, 1),
        ),
        (20 - 12) * 100,
    ),
    "credit by duration sizes the store": (  # A firm MW takes 1 + 2.5 x 2, which is less than the penalty of 7.
        system([10], solar(10), new_battery(full_credit_hours=2.5), **FIRM),
        10 * (1 + 2.5 * 2),
    ),
    # Building energy capacity
    "a yearly limit on MWh holds back power too": (
        system(
            [0, 10] * 2, solar(10), new_battery(duration_hours=2, build_limit_mwh_per_year=4), sun=[1, 0], years=YEARS
        ),
        (2 * 5 + 8 * 100) + (6 * 5 + 4 * 100) * 2,
    ),
    "committed MWh are exact at first, and may grow": (
        system([0, 0, 10, 10] * 2, solar(10), committed(new_battery(committed_mwh=12)), sun=[1, 1, 0, 0], years=YEARS),
        (10 + 12 * 2 + 8 * 100) + (10 + 20 * 2) * 2,
    ),
    "and are built though idle": (system([0], committed(new_battery(committed_mwh=12))), 10 + 12 * 2),
    "couplings add up": (
        system(
            [0, 20],
            *twins(solar(10)),
            plant("gas", 10),
            battery(10, 10, pv_coupling=PV, more_pv_couplings=[PV.replace(plant="twin")]),
            sun=[0.4, 0],
        ),
        2 * 100,
    ),
    "a negative overload derates": (system([10], plant("gas", 10, 1, overload_share=-0.2)), 8 + 2 * 100),
    # Water
    "a pond keeps water within its day": (system([0, 10], pond(10, 5), sun=[0.8, 0], days=2), 10 * 100),
    "in a chronology it starts each day empty": (
        system([10, 0, 0, 10], pond(10, 5), sun=[0, 0.6, 0.6, 0], days=2, chronological=True),
        (10 + 4) * 100,
    ),
    "only what a pond spills is curtailed": (
        in_steps(system([0, 10], *twins(pond(5, 1)), sun=[0.9, 0], economics=SPILLING), 2, 2),
        (18 - 10) * 2 + 10 * 100,
    ),
    "a release may pass the turbines by": (
        system([0], dam(10, [0.5], 7, volume_mwh=1, min_release_share=[0.4])),
        0,
    ),
    "a reservoir is built with its plant": (  # Each MW holds 0.5 MWh.
        in_seasons(
            system([0, 10], candidate("dam", 40, 3, availability=[1, 0], reservoir=gw.Reservoir(volume_mwh=20)), days=2)
        ),
        20 * 3,
    ),
}


@pytest.mark.parametrize("method", ["whole", "by_year"])
@pytest.mark.parametrize("case", BY_HAND)
def test_the_cost_is_as_worked_out_by_hand(case, method):
    dataset, cost_usd = BY_HAND[case]
    result = solve(dataset, gw.SolveOptions(method=method, gap=1e-9))
    assert (result.status, result.npv_usd) == (gw.Status.OPTIMAL, pytest.approx(cost_usd, abs=1e-6))


def test_the_tables_count_starts_spill_and_firm_capacity():
    assert solve(BY_HAND["a start is paid once"][0]).plants[0].starts == pytest.approx(1)
    ponds = solve(BY_HAND["only what a pond spills is curtailed"][0])
    assert [row.curtailed_mwh for row in ponds.plants] == pytest.approx([4, 4])
    stores = solve(system([10], solar(10), battery(10, 12, full_credit_hours=4), **FIRM))
    assert stores.reserves[0].firm_capacity_mw == pytest.approx(3)
