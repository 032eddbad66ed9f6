"""A seeded system with room for every kind of limit, and solves that do not hide a fault in their economics."""

import random
from unittest.mock import patch

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.results.economics import FAULT_NOTE, exact
from tests.support.systems import COAL, plant

YEARS = (2030, 2033)


def run(dataset, *, as_large=False, **options):
    """With `as_large`, the figures come from the prices alone, as those of a large study do."""
    with patch.object(exact, "MOST_NONZEROS", 0 if as_large else exact.MOST_NONZEROS):
        result = solve(dataset, gw.SolveOptions(**{"method": "whole", "threads": 1} | options))
    assert not [note for note in result.price_notes if note.startswith(FAULT_NOTE)]
    return result


def present_values(result):
    return {None: 1, **{row.year: row.weight_years * row.discount_factor for row in result.years}}


def verdict(result, name):
    return next(row for row in result.candidates if row.name == name)


def with_plant(dataset, name, **changes):
    return dataset.replace(plants=[each.replace(**changes) if each.name == name else each for each in dataset.plants])


def with_capex(dataset, row, usd_per_mw):
    """With another capital cost for the plant or line of a `CandidateRow`."""
    if row.kind == "plant":
        return with_plant(dataset, row.name, capex_usd_per_mw=usd_per_mw)
    return dataset.replace(
        line_projects=[
            each.replace(cost_usd_per_line=usd_per_mw * row.unit_mw)
            if (each.from_zone, each.to_zone) == (row.zone, row.to_zone)
            else each
            for each in dataset.line_projects
        ]
    )


def assert_breaks_even(result):
    """All that is built with no limit holding it. Return how many those are."""
    weights = present_values(result)
    free = [
        row.name for row in result.candidates if row.reason == "breaks_even" and row.built_mw and row.kind == "plant"
    ]
    for name in free:
        years = [row for row in result.plant_economics if row.plant == name]
        profit_usd = sum(row.profit_usd * weights[row.year] for row in years)
        assert abs(profit_usd) <= 1e-4 * sum(row.investment_usd * weights[row.year] for row in years), name
    return len(free)


def new(name, capex_usd_per_mw, cost=0, **fields):
    usual = {"status": "candidate", "retirement_year": None, "life_years": 25, "fixed_om_usd_per_mw_year": 8000}
    return plant(name, 300, cost, capex_usd_per_mw=capex_usd_per_mw, **usual | fields)


def two_countries(seed=0):
    """A burns coal and builds gas. B has flat demand, water to spare, and a market abroad."""
    rng = random.Random(seed)

    def numbers(count, low, high):
        return [rng.uniform(low, high) for _ in range(count)]

    gas = [gw.FuelUse(fuel="gas", heat_rate_mmbtu_per_mwh=7)]
    days = [gw.Day(season=season, name="day", weight_hours=[1095] * 4) for season in ("dry", "wet")]
    return gw.Dataset(
        years=YEARS,
        timeline=gw.Timeline(seasons=["dry", "wet"], hours=["t1", "t2", "t3", "t4"], days=days),
        economics=gw.Economics(
            discount_rate=0.06,
            wacc=0.08,
            unserved_energy_usd_per_mwh=900,
            curtailment_usd_per_mwh=2,
            unmet_planning_reserve_usd_per_mw=200_000,
            unmet_spinning_reserve_usd_per_mwh=80,
            co2_backstop_usd_per_t=400,
        ),
        countries=[
            gw.Country(name="a", fuel_prices=[gw.FuelPrice(fuel="gas", usd_per_mmbtu=numbers(2, 8, 9))]),
            gw.Country(name="b"),
        ],
        zones=[
            gw.Zone(name="A", country="a", demand_mw=numbers(8, 75, 120) + numbers(8, 90, 140)),
            gw.Zone(name="B", country="b", demand_mw=[40] * 16),
        ],
        fuels=[
            gw.Fuel(name="free"),
            gw.Fuel(name="coal", co2_t_per_mmbtu=0.1),
            gw.Fuel(name="gas", co2_t_per_mmbtu=0.05),
        ],
        profiles=[
            gw.Profile(name="sun", values=[v * s for v, s in zip(numbers(8, 0.4, 0.7), (0, 1, 1, 0) * 2, strict=True)])
        ],
        plants=[
            plant("coal", 70, 20, fuels=COAL, reserve_share=0.2, reserve_cost_usd_per_mwh=1),
            plant("hydro", 90, 1, zone="B", availability=[0.57, 0.83], renewable=True),
            new("gas", 6e5, 3, fuels=gas, reserve_share=0.3, reserve_cost_usd_per_mwh=2),
            new("pv", 2.6e6, kind="variable", profile="sun", renewable=True, capex_multiplier=[1, 0.9]),
        ],
        corridors=[
            gw.Corridor(from_zone=a, to_zone=b, limit_mw=[13] * 4, loss_share=[0.03] * 2) for a, b in ("AB", "BA")
        ],
        external_zones=[gw.ExternalZone(name="abroad", price_usd_per_mwh=numbers(2, 5, 9) * 4 + numbers(8, 10, 50))],
        external_links=[
            gw.ExternalLink(zone="B", external_zone="abroad", import_limit_mw=[9] * 4, export_limit_mw=[8] * 4)
        ],
        relax_integers=True,
    )
