"""One year's tables of plants, stores and fuels."""

from collections import defaultdict
from typing import Any

import numpy as np

from gridwright import rows
from gridwright.dataset import Plant, PlantKind
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import Floats
from gridwright_server.results.accounts import Accounts

Tables = dict[str, list[Any]]


def add_plant_tables(accounts: Accounts, tables: Tables, hourly_by_plant: bool) -> None:
    system, values, year = accounts.system, accounts.values, accounts.year
    dispatch_mw: dict[tuple[str, str, str], Any] = defaultdict(float)
    totals: dict[tuple[str, str, str], Any] = defaultdict(float)
    for index, plant in enumerate(system.dataset.plants):
        by_fuel_mw = values.fuel_output_mw[accounts.first_fuel_row[index] : accounts.first_fuel_row[index + 1]]
        used = np.zeros(4)  # MWh, MMBtu, USD and tonnes.
        for use, mw in zip(plant.fuels, by_fuel_mw, strict=True):
            rates = (
                1,
                use.heat_rate_mmbtu_per_mwh,
                system.fuel_usd_per_mwh(plant, use, accounts.y),
                system.co2_t_per_mwh(use),
            )
            amounts = accounts.energy_mwh(mw) * np.array(rates)
            used += amounts
            totals[plant.zone, plant.technology, use.fuel] += amounts
            dispatch_mw[plant.zone, plant.technology, use.fuel] += mw
        output_mw = by_fuel_mw.sum(axis=0)
        row = _plant_row(accounts, index, plant, output_mw, used)
        tables["plants"].append(row)
        if plant.storage or plant.csp:
            tables["storage"].append(_storage_row(accounts, index, plant, output_mw))
        if hourly_by_plant and row.capacity_mw > 0:
            extras = {
                name: getattr(values, name).get(plant.name, np.zeros(0)).tolist()
                for name in ("charge_mw", "stored_mwh", "on")
            }
            series = {"output_mw": output_mw.tolist(), "reserve_mw": values.reserve_mw[index].tolist(), **extras}
            tables["plant_dispatch"].append(rows.PlantSeries(plant=plant.name, year=year, **series))
    for (zone, technology, fuel), (energy_mwh, fuel_mmbtu, cost_usd, emissions_t) in totals.items():
        key: dict[str, Any] = {"zone": zone, "technology": technology, "fuel": fuel, "year": year}
        amounts_by_name = {
            "energy_mwh": energy_mwh,
            "fuel_mmbtu": fuel_mmbtu,
            "cost_usd": cost_usd,
            "emissions_t": emissions_t,
        }
        tables["fuels"].append(rows.FuelRow(country=system.country_of[zone], **key, **amounts_by_name))
        if "dispatch" in tables and dispatch_mw[zone, technology, fuel].any():
            tables["dispatch"].append(
                rows.DispatchSeries(output_mw=dispatch_mw[zone, technology, fuel].tolist(), **key)
            )


def _plant_row(accounts: Accounts, index: int, plant: Plant, output_mw: Floats, used: Floats) -> rows.PlantRow:
    system, values, y = accounts.system, accounts.values, accounts.y
    capacity_mw = accounts.plan.capacity_mw[index]
    change_mw = capacity_mw[y] - (capacity_mw[y - 1] if y else _in_service_before(accounts, plant, Part.POWER))
    capex_usd, fixed_om_usd = _stock_costs(accounts, index, plant)
    energy_mwh, _, fuel_usd, emissions_t = used
    curtailed_mw = 0 * output_mw
    if plant.pondage_hours:
        curtailed_mw = values.spilled_mw.get(plant.name, curtailed_mw)
    elif plant.kind is not PlantKind.DISPATCHABLE:
        resource = system.profiles[plant.profile] * np.array(system.availability(plant, y))[system.season_of]
        curtailed_mw = np.maximum(resource * capacity_mw[y] - output_mw, 0)
        curtailed_mw[curtailed_mw < 1e-9 * system.small_mw] = 0
    row = rows.PlantRow(
        plant=plant.name,
        zone=plant.zone,
        country=system.country_of[plant.zone],
        technology=plant.technology,
        fuel=plant.fuels[0].fuel,
        year=accounts.year,
        capacity_mw=capacity_mw[y],
        built_mw=max(change_mw, 0),
        retired_mw=max(-change_mw, 0) + 0.0,
        energy_mwh=energy_mwh,
        curtailed_mwh=accounts.energy_mwh(curtailed_mw),
        reserve_mwh=accounts.energy_mwh(values.reserve_mw[index]),
        starts=float(values.starts[plant.name] @ system.repeats) if plant.name in values.starts else 0,
        emissions_t=emissions_t,
        capex_usd=capex_usd[y],
        investment_usd=sum(capex_usd[: y + 1]) * system.capital_recovery(plant.life_years),
        fixed_om_usd=fixed_om_usd,
        variable_om_usd=energy_mwh * plant.variable_om_usd_per_mwh,
        fuel_usd=fuel_usd,
    )
    for component, usd in (
        ("investment", row.investment_usd),
        ("fixed_om", row.fixed_om_usd),
        ("variable_om", row.variable_om_usd),
        ("fuel", row.fuel_usd),
        ("spinning_reserve", row.reserve_mwh * plant.reserve_cost_usd_per_mwh),
        ("startup", row.starts * plant.commitment.start_cost_usd if plant.commitment else 0),
        ("curtailment", row.curtailed_mwh * system.economics.curtailment_usd_per_mwh),
        ("carbon", row.emissions_t * system.carbon_price_usd_per_t[y]),
    ):
        accounts.charge(component, plant.zone, usd)
    accounts.add_mw("generation", plant.zone, output_mw)
    accounts.add_mw("curtailed", plant.zone, curtailed_mw)
    accounts.emissions_t[accounts.zone_index[plant.zone]] += emissions_t
    return row


def _in_service_before(accounts: Accounts, plant: Plant, part: Part) -> float:
    """An existing plant is neither built in the first model year, nor retired in it if it had gone before."""
    stock, first_year = accounts.stocks.parts[part][plant.name], accounts.system.years[0]
    if not stock.is_new and plant.start_year == first_year:
        return float(stock.highest[0])
    gone = plant.retirement_year is not None and plant.retirement_year < first_year
    return 0.0 if gone else stock.initial


def _stock_costs(accounts: Accounts, index: int, plant: Plant) -> tuple[list[float], float]:
    """Over all parts of a plant: the capital spent in each year, and this year's fixed cost."""
    capex_usd, fixed_om_usd = [0.0] * (accounts.y + 1), 0.0
    for part, stocks in accounts.stocks.parts.items():
        if stock := stocks.get(plant.name):
            sizes = [0.0, *getattr(accounts.plan, part.value)[index].tolist()]
            fixed_om_usd += stock.fixed_om_usd * sizes[accounts.y + 1]
            for y in range(accounts.y + 1):
                capex_usd[y] += max(sizes[y + 1] - sizes[y], 0) * float(stock.capex_usd[y])
    return capex_usd, fixed_om_usd


def _storage_row(accounts: Accounts, index: int, plant: Plant, output_mw: Floats) -> rows.StorageRow:
    values, y, sizes_mwh = accounts.values, accounts.y, accounts.plan.storage_mwh[index]
    charge_mw = values.charge_mw.get(plant.name, 0 * output_mw)
    if plant.storage:
        accounts.add_mw("charge", plant.zone, charge_mw)
    return rows.StorageRow(
        plant=plant.name,
        zone=plant.zone,
        year=accounts.year,
        capacity_mw=accounts.plan.capacity_mw[index, y],
        capacity_mwh=sizes_mwh[y],
        built_mwh=max(sizes_mwh[y] - (sizes_mwh[y - 1] if y else _in_service_before(accounts, plant, Part.STORE)), 0),
        field_mw=accounts.plan.field_mw[index, y],
        charge_mwh=accounts.energy_mwh(charge_mw),
        discharge_mwh=accounts.energy_mwh(values.withdrawn_mw.get(plant.name, output_mw)),
    )
