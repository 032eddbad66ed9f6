"""What each plant earns at the plan's prices, and what it costs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gridwright import rows
from gridwright_server.matrix.compiled import BALANCE
from gridwright_server.results.economics.limits import FIRM_CAPACITY, SPINNING_RESERVE
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.sheet import Sheet
from gridwright_server.results.values import PlanValues
from gridwright_server.solvers.program import Floats

INCOMES = ("energy_income_usd", "reserve_income_usd", "capacity_income_usd", "rule_income_usd")
COSTS = (
    *("investment_usd", "fixed_om_usd", "variable_om_usd", "fuel_usd", "carbon_usd"),
    *("spinning_reserve_usd", "startup_usd", "curtailment_usd", "charging_usd"),
)
_NO_OUTPUT_MWH = 1e-6


def earnings_row(key: dict[str, Any], amounts: dict[str, Any]) -> rows.PlantEconomicsRow:
    """`amounts` has the capacity, the energy, the incomes and the costs, from which the rest follows."""
    cost_usd, energy_mwh = sum(amounts[name] for name in COSTS), amounts["energy_mwh"]
    runs = energy_mwh > _NO_OUTPUT_MWH
    return rows.PlantEconomicsRow(
        **key,
        **amounts,
        profit_usd=sum(amounts[name] for name in INCOMES) - cost_usd,
        levelised_cost_usd_per_mwh=cost_usd / energy_mwh if runs else None,
        captured_price_usd_per_mwh=amounts["energy_income_usd"] / energy_mwh if runs else None,
    )


def plant_earnings(market: Market, plan: PlanValues, plants: Sequence[rows.PlantRow]) -> list[rows.PlantEconomicsRow]:
    system, economics = market.system, market.system.economics
    incomes_usd, charging_usd = _incomes_usd(market, plan)
    position = {year: y for y, year in enumerate(system.years)}
    table = []
    for row in plants:
        if not (row.capacity_mw > 0 or row.investment_usd or row.fixed_om_usd):
            continue
        plant, number, y = system.plants[row.plant], market.sizes.number[row.plant], position[row.year]
        amounts = {
            "capacity_mw": row.capacity_mw,
            "energy_mwh": row.energy_mwh,
            **dict(zip(INCOMES, incomes_usd[:, number, y].tolist(), strict=True)),
            "investment_usd": row.investment_usd,
            "fixed_om_usd": row.fixed_om_usd,
            "variable_om_usd": row.variable_om_usd,
            "fuel_usd": row.fuel_usd,
            "carbon_usd": row.emissions_t * float(system.carbon_price_usd_per_t[y]),
            "spinning_reserve_usd": row.reserve_mwh * plant.reserve_cost_usd_per_mwh,
            "startup_usd": row.starts * plant.commitment.start_cost_usd if plant.commitment else 0.0,
            "curtailment_usd": row.curtailed_mwh * economics.curtailment_usd_per_mwh,
            "charging_usd": float(charging_usd[number, y]),
        }
        key = {"plant": row.plant, "zone": row.zone, "technology": row.technology, "year": row.year}
        table.append(earnings_row(key, amounts))
    return table


def _by_income(sheet: Sheet) -> Floats:
    """What a unit of each column earns, for each of `INCOMES`."""
    kinds = [sheet.rows_in(each) for each in ([BALANCE], SPINNING_RESERVE, FIRM_CAPACITY)]
    kinds.append(~np.any(kinds, axis=0))
    return np.array([sheet.income_usd(each) if each.any() else np.zeros(len(sheet.x)) for each in kinds])


def _incomes_usd(market: Market, plan: PlanValues) -> tuple[Floats, Floats]:
    """By kind of income, plant and year; and the cost of charging, by plant and year. Both are in each year's money."""
    system, sizes, x = market.system, market.sizes, market.investment.x
    plants = system.dataset.plants
    incomes = np.zeros((len(INCOMES), len(plants), len(system.years)))
    charging, of_sizes = np.zeros(incomes.shape[1:]), _by_income(market.investment)
    first_fuel_row = np.cumsum([0, *(len(plant.fuels) for plant in plants)])
    for y, (layout, sheet, values) in enumerate(zip(market.layouts, market.years, plan.years, strict=True)):
        rates = _by_income(sheet)
        of_sizes += rates[:, : len(x)]
        for name, (fleet, _) in layout.place.items():
            number, fleet_name = sizes.number[name], layout.fleets[fleet].name
            if not plan.capacity_mw[number, y]:
                continue
            for index, columns in enumerate(layout.outputs(fleet)):
                incomes[:, number, y] += rates[:, columns] @ values.fuel_output_mw[first_fuel_row[number] + index]
            if layout.fleets[fleet].holds_reserve:
                columns = layout.columns("vSpinningReserve", fleet_name)
                incomes[:, number, y] += rates[:, columns] @ values.reserve_mw[number]
            if plants[number].storage:
                for_charge = rates[:, layout.columns("vStorInj", fleet_name)] @ values.charge_mw[name]
                charging[number, y] = -for_charge[0]
                incomes[1:, number, y] += for_charge[1:]
    of_plants = (sizes.slot >= 0) & (sizes.owner < len(plants))
    for income, rates in zip(incomes, of_sizes, strict=True):
        earned = (sizes.passed_to_terms(rates) * x)[of_plants]
        income += np.bincount(sizes.slot[of_plants], earned, income.size).reshape(income.shape)
    return incomes / system.present_value + 0.0, charging / system.present_value + 0.0
