"""Tiny systems whose answers can be worked out by hand.

Each hour weighs 1, money is not discounted, annuities run over 10 years, and unserved energy costs 100.
"""

import gridwright as gw

ECONOMICS = gw.Economics(
    discount_rate=0,
    wacc=0,
    unserved_energy_usd_per_mwh=100,
    unmet_planning_reserve_usd_per_mw=7,
    unmet_spinning_reserve_usd_per_mwh=10,
    co2_backstop_usd_per_t=20,
)
COAL = (gw.FuelUse(fuel="coal", heat_rate_mmbtu_per_mwh=10),)  # One tonne a MWh.


def plant(name, capacity_mw, cost=0, **fields):
    usual = {
        "zone": "A",
        "technology": name,
        "fuels": [gw.FuelUse(fuel="free")],
        "status": "existing",
        "retirement_year": 2100,
    }
    return gw.Plant(name=name, capacity_mw=capacity_mw, variable_om_usd_per_mwh=cost, **usual | fields)


def candidate(name, capacity_mw, annuity, cost=0, **fields):
    new = {"status": "candidate", "retirement_year": None, "life_years": 10, "capex_usd_per_mw": 10 * annuity}
    return plant(name, capacity_mw, cost, **new | fields)


def solar(capacity_mw, **fields):
    return plant("pv", capacity_mw, **{"kind": "variable", "profile": "sun"} | fields)


def battery(capacity_mw, capacity_mwh, efficiency=1, reserve_share=0, **fields):
    storage = gw.Storage(capacity_mwh=capacity_mwh, efficiency=efficiency, **fields)
    return plant("battery", capacity_mw, storage=storage, reserve_share=reserve_share)


def pond(capacity_mw, hours, **fields):
    return plant("river", capacity_mw, kind="run_of_river", profile="sun", pondage_hours=hours, **fields)


def dam(capacity_mw, inflow, cost=0, **reservoir):
    return plant("dam", capacity_mw, cost, availability=inflow, reservoir=gw.Reservoir(**reservoir))


def unit(cost, min_output_share=0.5, **fields):
    return plant("unit", 10, cost, commitment=gw.Commitment(min_output_share=min_output_share, **fields))


def rule(quantity, sense, value, name="the rule", **fields):
    """A number is the value in 2030, or over the horizon."""
    if fields.get("per") == "horizon":
        return gw.Rule(name=name, quantity=quantity, sense=sense, horizon_value=value, **fields)
    by_year = value if isinstance(value, dict) else {2030: value}
    return gw.Rule(name=name, quantity=quantity, sense=sense, value_by_year=by_year, **fields)


def in_seasons(dataset):
    """With each day a season of its own, named after it."""
    days = [day.replace(season=day.name) for day in dataset.timeline.days]
    return dataset.replace(timeline=dataset.timeline.replace(seasons=[day.name for day in days], days=days))


def in_steps(dataset, *step_hours):
    """With steps of these lengths, each of which comes once."""
    days = [day.replace(weight_hours=step_hours) for day in dataset.timeline.days]
    return dataset.replace(timeline=dataset.timeline.replace(step_hours=step_hours, days=days))


def in_order(dataset, *day_order):
    """With each day weighted by the number of its dates."""
    timeline = dataset.timeline
    steps = timeline.step_hours or [1] * len(timeline.hours)
    days = [
        day.replace(weight_hours=[day_order.count(d) * hours for hours in steps]) for d, day in enumerate(timeline.days)
    ]
    return dataset.replace(timeline=timeline.replace(day_order=day_order, days=days))


def system(demand_mw, *plants, years=(2030,), days=1, chronological=False, sun=None, country=None, zone=None, **fields):
    """Zone A has the demand, by year and slice. Zone B, in another country, has none."""
    hours = len(demand_mw) // len(years) // days
    timeline = gw.Timeline(
        seasons=["all"],
        hours=[f"t{hour}" for hour in range(hours)],
        days=[gw.Day(season="all", name=f"d{day}", weight_hours=[1] * hours) for day in range(days)],
        chronological=chronological or any(each.commitment for each in plants),
    )
    usual = {
        "economics": ECONOMICS,
        "countries": [gw.Country(name="a", **country or {}), gw.Country(name="b")],
        "zones": [gw.Zone(name="A", country="a", demand_mw=demand_mw, **zone or {}), gw.Zone(name="B", country="b")],
        "fuels": [gw.Fuel(name="free"), gw.Fuel(name="coal", co2_t_per_mmbtu=0.1)],
        "profiles": [gw.Profile(name="sun", values=sun)] if sun else [],
    }
    return gw.Dataset(years=years, timeline=timeline, plants=plants, **usual | fields)


def link(limit_mw, **fields):
    """From B to A, with nothing going back."""
    return [
        gw.Corridor(from_zone="B", to_zone="A", limit_mw=[limit_mw], **fields),
        gw.Corridor(from_zone="A", to_zone="B"),
    ]


def tiny(demand_mw=10):
    """It costs 3 for each MW of demand."""
    return system([demand_mw], plant("gas", 1e6, 3))
