"""Builds a dataset in Python and solves it: an island that may add solar and a battery to its diesel."""

import math

import gridwright as gw

HOURS = range(24)
new = {"zone": "Island", "status": gw.PlantStatus.CANDIDATE, "capacity_mw": 500}

dataset = gw.Dataset(
    name="island",
    years=[2030],
    timeline=gw.Timeline(
        seasons=["year"],
        hours=[f"{hour}:00" for hour in HOURS],
        days=[gw.Day(season="year", name="typical", weight_hours=[365] * 24)],
    ),
    economics=gw.Economics(discount_rate=0.06, wacc=0.08, unserved_energy_usd_per_mwh=2000),
    countries=[gw.Country(name="Island", fuel_prices=[gw.FuelPrice(fuel="Diesel", usd_per_mmbtu=[20])])],
    zones=[gw.Zone(name="Island", country="Island", demand_mw=[55 if 17 <= hour <= 21 else 40 for hour in HOURS])],
    fuels=[gw.Fuel(name="Diesel", co2_t_per_mmbtu=0.078), gw.Fuel(name="Solar"), gw.Fuel(name="Battery")],
    profiles=[gw.Profile(name="sun", values=[max(0.8 * math.sin(math.pi * (hour - 6) / 12), 0) for hour in HOURS])],
    plants=[
        gw.Plant(
            name="Harbour",
            zone="Island",
            technology="ICE",
            status=gw.PlantStatus.EXISTING,
            capacity_mw=60,
            fuels=[gw.FuelUse(fuel="Diesel", heat_rate_mmbtu_per_mwh=9)],
        ),
        gw.Plant(
            name="Solar park",
            technology="PV",
            fuels=[gw.FuelUse(fuel="Solar")],
            kind=gw.PlantKind.VARIABLE,
            profile="sun",
            capex_usd_per_mw=800_000,
            life_years=25,
            **new,
        ),
        gw.Plant(
            name="Battery",
            technology="Storage",
            fuels=[gw.FuelUse(fuel="Battery")],
            storage=gw.Storage(capacity_mwh=2000, efficiency=0.9, capex_usd_per_mwh=180_000),
            capex_usd_per_mw=200_000,
            life_years=15,
            **new,
        ),
    ],
)

with gw.Client.local() as client:
    result = client.solve(dataset, on_event=print)

print(f"{result.npv_usd / 1e6:.1f} million USD a year")
for row in result.plants:
    print(f"{row.plant}: {row.capacity_mw:.0f} MW, {row.energy_mwh / 1000:.0f} GWh")
