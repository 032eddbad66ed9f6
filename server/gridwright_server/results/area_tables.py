"""One year's tables of zones, countries and the system. They come after plants and the network, which they sum."""

import numpy as np

from gridwright import rows
from gridwright_server.model.reserves import counted_corridors
from gridwright_server.model.system import Area
from gridwright_server.results.accounts import Accounts
from gridwright_server.results.network_tables import limit_by_season_mw
from gridwright_server.results.plant_tables import Tables
from gridwright_server.results.split import spinning_need_mw

_NOISE = 1e-7


def add_area_tables(accounts: Accounts, tables: Tables) -> None:
    system = accounts.system
    for zone in accounts.zone_index:
        _add_zone(accounts, tables, zone)
    for area in (*system.countries, system.whole):
        tables["reserves"].append(_reserve_row(accounts, area))
        tables["emissions"].append(_emission_row(accounts, area))
    for zone, index in accounts.zone_index.items():
        for component, by_zone_usd in accounts.costs_usd.items():
            if usd := by_zone_usd[index]:
                tables["costs"].append(
                    rows.CostRow(
                        zone=zone,
                        country=system.country_of[zone],
                        year=accounts.year,
                        component=component,
                        cost_usd=usd,
                        present_value_usd=usd * system.present_value[accounts.y],
                    )
                )
    tables["years"].append(
        rows.YearRow(
            year=accounts.year,
            weight_years=system.weight_years[accounts.y],
            discount_factor=system.discount_factor[accounts.y],
            cost_usd=sum(usd.sum() for usd in accounts.costs_usd.values()),
        )
    )


def _add_zone(accounts: Accounts, tables: Tables, zone: str) -> None:
    system, values, index = accounts.system, accounts.values, accounts.zone_index[zone]
    mw = {name: by_zone[index] for name, by_zone in accounts.zone_mw.items()}
    mw |= {
        "demand": system.demand_mw[zone][accounts.y],
        "unserved": values.unserved_mw[index],
        "surplus": values.surplus_mw[index],
    }
    mwh = {f"{name}_mwh": accounts.energy_mwh(series) for name, series in mw.items()}
    accounts.charge("unserved_energy", zone, mwh["unserved_mwh"] * system.economics.unserved_energy_usd_per_mwh)
    accounts.charge("surplus", zone, mwh["surplus_mwh"] * system.economics.surplus_usd_per_mwh)
    mean_price = None
    if values.price_usd_per_mwh is not None:
        price = values.price_usd_per_mwh[index]
        mean_price = np.average(price, weights=system.hours * (mw["demand"] if mwh["demand_mwh"] > 0 else 1))
        if "prices" in tables:
            tables["prices"].append(rows.PriceSeries(zone=zone, year=accounts.year, price_usd_per_mwh=price.tolist()))
    tables["zones"].append(
        rows.ZoneRow(
            zone=zone,
            country=system.country_of[zone],
            year=accounts.year,
            peak_demand_mw=mw["demand"].max(),
            emissions_t=accounts.emissions_t[index],
            price_usd_per_mwh=mean_price,
            **mwh,
        )
    )
    if "balances" in tables:
        mw |= {name: mw[name] + mw[f"external_{name}"] for name in ("import", "export")}
        series = {
            f"{name}_mw": mw[name].tolist()
            for name in ("demand", "charge", "import", "export", "unserved", "surplus", "curtailed")
        }
        tables["balances"].append(rows.ZoneSeries(zone=zone, year=accounts.year, **series))


def _reserve_row(accounts: Accounts, area: Area) -> rows.ReserveRow:
    system, y, scope = accounts.system, accounts.y, "country" if area.name else "system"
    plants = {index: plant for index, plant in enumerate(system.dataset.plants) if plant.zone in area.zones}
    corridors, noise_mw = counted_corridors(system, area), _NOISE * min(system.small_mw, 1)
    firm_mw = sum(
        system.firm_mw(plant, y, accounts.plan.capacity_mw[index, y], accounts.plan.storage_mwh[index, y])
        for index, plant in plants.items()
    )
    firm_mw += sum(limit_by_season_mw(accounts, corridor).mean() for corridor in corridors if not corridor.unlimited)
    required_mw = (
        0 if area.planning_margin is None else (1 + area.planning_margin) * system.area_demand_mw(area, y).max()
    )
    is_met = required_mw - firm_mw < noise_mw or any(corridor.unlimited for corridor in corridors)
    need_mw, held_mw = (
        spinning_need_mw(system, area, y, accounts.values),
        accounts.values.reserve_mw[list(plants)].sum(axis=0),
    )
    row = rows.ReserveRow(
        country=area.name,
        year=accounts.year,
        planning_required_mw=required_mw,
        firm_capacity_mw=firm_mw,
        planning_shortfall_mw=0 if is_met else required_mw - firm_mw,
        spinning_required_mwh=accounts.energy_mwh(need_mw),
        spinning_held_mwh=accounts.energy_mwh(held_mw),
        spinning_shortfall_mwh=accounts.energy_mwh(np.where(need_mw - held_mw < noise_mw, 0, need_mw - held_mw)),
    )
    planning_usd = row.planning_shortfall_mw * system.economics.unmet_planning_reserve_usd_per_mw
    spinning_usd = row.spinning_shortfall_mwh * system.economics.unmet_spinning_reserve_usd_per_mwh
    accounts.spread(f"unmet_{scope}_planning_reserve", area.zones, planning_usd)
    accounts.spread(f"unmet_{scope}_spinning_reserve", area.zones, spinning_usd)
    return row


def _emission_row(accounts: Accounts, area: Area) -> rows.EmissionRow:
    emissions_t = sum(accounts.emissions_t[accounts.zone_index[zone]] for zone in area.zones)
    cap_t = area.co2_cap_t.get(accounts.year)
    above_t = 0 if cap_t is None or emissions_t - cap_t <= 1e-12 * abs(emissions_t) else emissions_t - cap_t
    component = "country_co2_backstop" if area.name else "system_co2_backstop"
    accounts.spread(component, area.zones, above_t * accounts.system.economics.co2_backstop_usd_per_t)
    return rows.EmissionRow(
        country=area.name, year=accounts.year, emissions_t=emissions_t, cap_t=cap_t, above_cap_t=above_t
    )
