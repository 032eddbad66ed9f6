"""Seeded random systems that use every feature of the model."""

import itertools
import math
import random

import gridwright as gw


def random_system(seed, *, integer=False, chronological=None, demanding=False, commitment=False, hours=4, days=4):
    """With `demanding`, it has floors and targets, and may be infeasible."""
    rng = random.Random(seed)
    chronological = commitment or (rng.random() < 0.3 if chronological is None else chronological)
    years = sorted(rng.sample(range(2025, 2036), 1 if commitment and days > 4 else rng.randint(1, 3)))
    slices, zones = hours * days, ["north", "south", "isle"][: rng.randint(1, 3)]

    def numbers(count, low, high):
        return [round(rng.uniform(low, high), 2) for _ in range(count)]

    def maybe(value, chance=0.35, otherwise=None):
        return value if rng.random() < chance else otherwise

    def limits(low, high, chance=0.3):
        return maybe({year: rng.uniform(low, high) for year in years}, chance, {})

    def new_plant(index):
        # Few choices for each attribute, so that plants pool.
        status = rng.choice(["existing", "existing", "candidate", "candidate", "committed"])
        size_mw, technology = (
            20 * rng.randint(1, 4),
            rng.choice(["gas", "gas", "dual", "hydro", "pv", "pv", "ror", "battery", "csp"]),
        )
        fields = {"fuels": [gw.FuelUse(fuel="free")], "availability": rng.choice([(), (0.9, 0.6)]), "renewable": True}
        if technology in ("gas", "dual"):
            fuels = [
                gw.FuelUse(fuel=fuel, heat_rate_mmbtu_per_mwh=rate)
                for fuel, rate in (("gas", rng.choice([7, 10])), ("oil", 9))
            ]
            fields |= {
                "fuels": fuels[: 1 + (technology == "dual")],
                "renewable": False,
                "overload_share": maybe(0.1, 0.2, 0),
            }
            fields["ramp"] = maybe(gw.Ramp(up_share_per_hour=0.3, down_share_per_hour=0.4))
            fields["min_output_share"] = maybe(0.2, 0.3 * demanding, 0)
            if commitment:
                times = {
                    "min_up_hours": rng.randint(0, 4),
                    "min_down_hours": rng.randint(0, 4),
                    "hours_off": rng.randint(0, 1),
                }
                fields["commitment"] = gw.Commitment(min_output_share=0.5, start_cost_usd=rng.choice([0, 300]), **times)
        elif technology in ("pv", "ror"):
            fields |= {
                "kind": "variable" if technology == "pv" else "run_of_river",
                "profile": rng.choice(["one", "two"]),
            }
        elif technology == "battery":
            duration = rng.choice([None, 2, 2])
            fields["storage"] = gw.Storage(
                capacity_mwh=size_mw * (duration or 3),
                efficiency=0.9,
                duration_hours=duration,
                capex_usd_per_mwh=40_000,
                fixed_om_usd_per_mwh_year=100,
                initial_charge_share=0.5,
                charge_ramp=maybe(gw.Ramp(up_share_per_hour=0.5, down_share_per_hour=0.5), 0.2),
                pv_coupling=maybe(gw.PvCoupling(plant="p0", profile="one"), 0.2),
            )
        elif technology == "csp":
            sizes = {
                "field_capacity_mw": 150,
                "store_capacity_mwh": 90,
                "field_capex_usd_per_mw": 2e5,
                "store_capex_usd_per_mwh": 1e4,
            }
            fields["csp"] = gw.Csp(profile="one", field_efficiency=0.8, store_efficiency=0.9, **sizes)
        if status == "existing":
            fields |= {
                "retirement_year": maybe(rng.randint(2024, 2040), 0.7),
                "start_year": maybe(rng.randint(2020, 2024), 0.5),
            }
            fields["start_year"] = maybe(years[-1], 0.15, fields["start_year"])
        else:
            fields |= {
                "start_year": rng.randint(2024, 2030),
                "capex_usd_per_mw": rng.randint(3, 20) * 1e5,
                "life_years": 25,
            }
            fields["capex_multiplier"] = maybe(numbers(len(years), 0.6, 1), otherwise=())
            fields["build_limit_mw_per_year"] = maybe(20) if status == "candidate" else None
        return gw.Plant(
            name=f"p{index}",
            zone=rng.choice(zones),
            technology=technology,
            status=status,
            capacity_mw=size_mw,
            unit_size_mw=maybe(20, 0.5),
            fixed_om_usd_per_mw_year=rng.choice([5_000, 30_000]),
            variable_om_usd_per_mwh=rng.choice([1, 1, 4]),
            reserve_share=rng.choice([0, 0.3, 0.3, 1.5]),
            reserve_cost_usd_per_mwh=rng.choice([0, 0, 2]),
            **fields,
        )

    def corridor(a, b):
        contract = gw.TradeContract(season="wet", energy_mwh={years[-1]: 30_000}, exact=rng.random() < 0.5)
        return gw.Corridor(
            from_zone=a,
            to_zone=b,
            limit_mw=numbers(2 * len(years), 0, 30),
            loss_share=[0.05] * len(years),
            unlimited=rng.random() < 0.1,
            min_flow_mw=maybe(numbers(len(years), 0, 20), 0.3 * demanding, ()),
            contracts=maybe([contract], 0.2 * demanding, ()),
        )

    def country(name):
        return gw.Country(
            name=name,
            fuel_prices=[gw.FuelPrice(fuel=fuel, usd_per_mmbtu=numbers(len(years), 4, 14)) for fuel in ("gas", "oil")],
            fuel_limits=[gw.FuelLimit(fuel="gas", max_mmbtu=limits(1e6, 4e6))],
            planning_margin=maybe(0.15, 0.6),
            spinning_reserve_mw=maybe(numbers(len(years), 0, 20), 0.6, ()),
            co2_cap_t=limits(2e4, 2e5),
            max_external_trade_share=maybe([0.05] * len(years), otherwise=()),
        )

    def zone(name):
        shape = [round(0.7 + 0.25 * math.sin(t * 6.3 / hours) + rng.uniform(0, 0.05), 3) for t in range(slices)]
        forecast = gw.DemandForecast(
            peak_mw=numbers(len(years), 70, 90), energy_mwh=numbers(len(years), 4e5, 5e5), profile=shape
        )
        return gw.Zone(
            name=name,
            country="west" if name == "isle" else "east",
            efficiency_factor=maybe(numbers(len(years), 0.8, 1), otherwise=()),
            generation_limits=[gw.GenerationLimit(technology="gas", fuel="gas", max_mwh=limits(5e4, 2e5, 0.2))],
            **{"forecast": forecast} if rng.random() < 0.5 else {"demand_mw": numbers(len(years) * slices, 20, 100)},
        )

    pairs = list(itertools.pairwise(zones))
    weights = [8760 / slices * (1 if chronological else rng.choice([0.5, 1, 1.5])) for _ in range(days)]
    line = {"capacity_mw_per_line": 25, "cost_usd_per_line": 8e6, "max_lines": 2}
    return gw.Dataset(
        years=years,
        timeline=gw.Timeline(
            seasons=["dry", "wet"],
            hours=[f"t{hour}" for hour in range(hours)],
            days=[
                gw.Day(season="dry" if d < days / 2 else "wet", name=f"d{d}", weight_hours=[weights[d]] * hours)
                for d in range(days)
            ],
            chronological=chronological,
        ),
        economics=gw.Economics(
            discount_rate=0.06,
            wacc=0.08,
            unserved_energy_usd_per_mwh=600,
            surplus_usd_per_mwh=rng.choice([0, 5]),
            curtailment_usd_per_mwh=rng.choice([0, 3]),
            unmet_planning_reserve_usd_per_mw=60_000,
            unmet_spinning_reserve_usd_per_mwh=50,
            co2_backstop_usd_per_t=150,
        ),
        countries=[country(name) for name in ["east", "west"][: 1 + ("isle" in zones)]],
        zones=[zone(name) for name in zones],
        fuels=[
            gw.Fuel(name="free"),
            gw.Fuel(name="gas", co2_t_per_mmbtu=0.06),
            gw.Fuel(name="oil", co2_t_per_mmbtu=0.08),
        ],
        plants=[new_plant(index) for index in range(rng.randint(5, 7) * len(zones))],
        profiles=[
            gw.Profile(name=name, values=[max(v, 0) for v in numbers(slices, -0.2, 1)]) for name in ("one", "two")
        ],
        corridors=[corridor(*ends) for pair in pairs for ends in (pair, pair[::-1])],
        line_projects=[
            gw.LineProject(from_zone=a, to_zone=b, earliest_year=maybe(2029), committed=rng.random() < 0.15, **line)
            for a, b in pairs
        ],
        external_zones=[gw.ExternalZone(name="abroad", price_usd_per_mwh=numbers(len(years) * slices, 30, 150))],
        external_links=maybe(
            [
                gw.ExternalLink(
                    zone="north",
                    external_zone="abroad",
                    import_limit_mw=[15] * 2 * len(years),
                    export_limit_mw=[10] * 2 * len(years),
                )
            ],
            0.6,
            (),
        ),
        reserves=gw.Reserves(
            system_planning_margin=maybe(0.1),
            count_interconnections=rng.random() < 0.5,
            near_peak_share=maybe(0.05, otherwise=0),
            system_spinning_reserve_mw=maybe(numbers(len(years), 5, 30), otherwise=()),
            forecast_error_share=0.15,
        ),
        policy=gw.Policy(
            carbon_price_usd_per_t=maybe(numbers(len(years), 0, 60), otherwise=()),
            co2_cap_t=limits(5e4, 3e5),
            min_renewable_share=limits(0.05, 0.4, 0.5 * demanding),
            capital_budget_usd=maybe(1e8, 0.3 * demanding),
            max_hourly_import_share=maybe(0.1),
            max_hourly_export_share=maybe(0.1),
        ),
        investment=gw.InvestmentRules(economic_retirement=rng.random() < 0.4, annuity_per_line=rng.random() < 0.5),
        relax_integers=not (integer or commitment),
    )


def with_random_rules(dataset, seed, *, hard_share=0.4):
    """Up to three rules, with values near what the system might have without them."""
    rng = random.Random(seed)

    def some(names, chance):
        names = sorted(set(names))
        return rng.sample(names, rng.randint(1, max(len(names) // 2, 1))) if rng.random() < chance else []

    def new_rule(name):
        quantity, per = rng.choice(list(gw.RuleQuantity)), rng.choice(list(gw.RulePeriod))
        fields = {"zones": some((zone.name for zone in dataset.zones), 0.5)}
        fields["countries"] = some((country.name for country in dataset.countries), 0.2 * (not fields["zones"]))
        if quantity.endswith("ports"):
            fields["corridors_only"] = rng.random() < 0.3
        else:
            fields["technologies"] = some((plant.technology for plant in dataset.plants), 0.3)
            fields["fuels"] = some((fuel.name for fuel in dataset.fuels), 0.25)
            fields["plants"] = some((plant.name for plant in dataset.plants), 0.4)
            fields["status"] = rng.choice([None, None, "existing", "new"])
        share_of, is_size = rng.choice([None, None, *gw.RuleBase]), quantity in ("capacity", "build")
        per_mw = {"fuel": 8, "emissions": 0.5}.get(quantity, 1)
        hours = 1 if is_size else {"hour": 1, "season": 4380}.get(per, 8760)
        years = dataset.years[-1] - dataset.years[0] + 1 if per == "horizon" else 1

        def value():
            return rng.uniform(0, 0.4) * per_mw * (1 if share_of else 100 * hours * years)

        if per == "horizon":
            fields["horizon_value"] = value()
        else:
            fields["value_by_year"] = {year: value() for year in some(dataset.years, 0.3) or dataset.years}
        if rng.random() >= hard_share:
            fields["penalty_usd_per_unit"] = rng.uniform(10, 200) * (1000 if is_size else 1 / per_mw)
        sense = rng.choice(["max", "max", "min", "equal"])
        return gw.Rule(name=name, quantity=quantity, sense=sense, per=per, share_of=share_of, **fields)

    return dataset.replace(rules=[new_rule(f"rule {index}") for index in range(rng.randint(1, 3))])


def with_random_stores(dataset, seed):
    """With steps of several hours, stores that cycle and leak, ponds and reservoirs. Each plant gets a near twin."""
    rng, timeline = random.Random(seed), dataset.timeline
    dates = (
        [] if timeline.chronological else [*rng.choices(range(len(timeline.days)), k=34), *range(len(timeline.days))]
    )
    order = sorted(dates[:20]) + dates[20:]  # Long runs of one day, and then a mix.
    steps = [
        rng.choice([3, 6, 9]) * (10 if order else 1) for _ in timeline.hours
    ]  # Long, so that few dates fill a year.
    days = [
        day.replace(weight_hours=[(order.count(d) or 365 / len(timeline.days)) * hours for hours in steps])
        for d, day in enumerate(timeline.days)
    ]

    def changed(plant):
        if storage := plant.storage:
            storage = storage.replace(
                capacity_mwh=storage.capacity_mwh * 20,
                duration_hours=storage.duration_hours and storage.duration_hours * 20,
                capex_usd_per_mwh=1000,
                cycle=None if timeline.chronological else rng.choice([None, "day", "year", "year"]),
                standing_loss_share_per_hour=rng.choice([0, 0, 0.001]),
                full_credit_hours=rng.choice([None, 50]),
                build_limit_mwh_per_year=rng.choice([None, 900]) if plant.status == "candidate" else None,
            )
            return plant.replace(storage=storage)
        if plant.kind == "run_of_river":
            return plant.replace(pondage_hours=rng.choice([0, 8, 8]), overload_share=rng.choice([0, 0, -0.2]))
        if plant.technology == "hydro":
            reservoir = gw.Reservoir(
                volume_mwh=plant.capacity_mw * rng.choice([300, 300, 2000]),
                min_release_share=rng.choice([(), (), (0.3, 0.1)]),
            )
            return plant.replace(availability=(0.25, 0.9), reservoir=rng.choice([None, reservoir, reservoir]))
        return plant

    twins = [p.replace(name=f"{p.name} twin") for p in dataset.plants if p.technology in ("battery", "ror", "hydro")]
    return dataset.replace(
        timeline=timeline.replace(step_hours=steps, day_order=order, days=days),
        plants=[changed(plant) for plant in (*dataset.plants, *twins)],
    )
