"""A year of hours with investment, storage and a CO2 cap, made from RTS-GMLC (data: DOE/NREL/ALLIANCE)."""

import gridwright as gw
from benchmarks.measure import STUDIES

RTS = STUDIES / "rts-gmlc" / "dataset.json"


def expansion_dataset(demand_factor: float = 1.3, co2_cap_t: float = 8e6) -> gw.Dataset:
    """No commitment and no ramps. Each area may add solar, a battery, two kinds of gas, and wind if it has any."""
    base = gw.load_dataset(RTS)
    profiles = {profile.name for profile in base.profiles}
    plants = [plant.replace(commitment=None, ramp=None) for plant in base.plants]
    for zone in (zone.name for zone in base.zones):
        plants += [
            _candidate(zone, "Gas CC", 1.0e6, fuels=[gw.FuelUse(fuel="NG", heat_rate_mmbtu_per_mwh=6.4)]),
            _candidate(zone, "Gas CT", 0.7e6, fuels=[gw.FuelUse(fuel="NG", heat_rate_mmbtu_per_mwh=9.5)]),
            _candidate(
                zone,
                "Battery",
                0.15e6,
                storage=gw.Storage(
                    capacity_mwh=6e4, efficiency=0.88, capex_usd_per_mwh=0.12e6, initial_charge_share=0.5
                ),
            ),
        ]
        plants += [
            _candidate(zone, technology, capex, kind="variable", profile=f"{zone} {technology}", renewable=True)
            for technology, capex in (("Solar PV", 0.7e6), ("Wind", 1.3e6))
            if f"{zone} {technology}" in profiles
        ]
    lines = [
        gw.LineProject(
            from_zone=each.from_zone, to_zone=each.to_zone, capacity_mw_per_line=500, cost_usd_per_line=2e8, max_lines=6
        )
        for each in base.corridors
        if each.from_zone < each.to_zone
    ]
    return base.replace(
        name="RTS-GMLC expansion",
        economics=base.economics.replace(wacc=0.07, co2_backstop_usd_per_t=1e4),
        zones=[zone.replace(demand_mw=[demand_factor * mw for mw in zone.demand_mw]) for zone in base.zones],
        plants=plants,
        line_projects=lines,
        policy=gw.Policy(co2_cap_t={base.years[0]: co2_cap_t}),
        investment=gw.InvestmentRules(annuity_per_line=True),
        relax_integers=True,
    )


def _candidate(zone: str, technology: str, capex_usd_per_mw: float, **fields: object) -> gw.Plant:
    return gw.Plant.model_validate(
        {
            "name": f"New {technology}, {zone}",
            "zone": zone,
            "technology": technology,
            "fuels": [gw.FuelUse(fuel="None")],
            "status": "candidate",
            "capacity_mw": 1e4,
            "life_years": 25,
            "capex_usd_per_mw": capex_usd_per_mw,
            "fixed_om_usd_per_mw_year": 0.02 * capex_usd_per_mw,
        }
        | fields
    )
