"""EPM's two summary files, which have a column for each scenario."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from gridwright._output.epm_format import COST_LABELS, NPV, EpmTables, plant_costs_usd, ratio
from gridwright._output.sources import source_of
from gridwright._output.totals import Size
from gridwright._tables.tidy import write_csv
from gridwright.result import Result

Entries = Iterator[tuple[tuple[Any, ...], float]]


def write_summaries(results: Mapping[str, Result], folder: Path) -> None:
    tables = [EpmTables(result) for result in results.values()]
    more_digits = max(map(_more_digits, results.values()), default=0)
    files: list[tuple[str, tuple[str, ...], Callable[[EpmTables], Entries], int]] = [
        ("summary", ("country", "zone", "attribute", "resolution", "year"), _by_zone, 1),
        ("summary_generators", ("Variable", "country", "zone", "generator", "fuel", "year"), _by_plant, 2),
    ]
    for name, keys, entries, digits in files:
        values: dict[tuple[Any, ...], list[float]] = defaultdict(lambda: [0.0] * len(tables))
        for index, each in enumerate(tables):
            for key, value in entries(each):
                values[key][index] += value
        records = (
            (*key, *(round(value, digits + more_digits) for value in row)) for key, row in values.items() if any(row)
        )
        write_csv(
            folder / f"{name}.csv", (*keys, *results), sorted(records, key=lambda record: tuple(map(str, record)))
        )


def _more_digits(result: Result) -> int:
    """EPM's one or two decimals of MW and million USD suit a country, and would leave a village with zeros."""
    size = Size.of(result)
    least = min(filter(None, (size.power_mw, size.energy_mwh / 1e4, size.cost_usd / 1e6)), default=100)
    return 0 if least >= 10 else 3 - math.floor(math.log10(least))


def _by_zone(tables: EpmTables) -> Entries:
    result = tables.result

    def at(zone: str, attribute: str, year: int | None, detail: str = "") -> tuple[Any, ...]:
        return tables.country_of[zone], zone, attribute, detail, year

    demand_mwh = sum(tables.present_demand_mwh.values())
    for label, usd in [
        (NPV, result.npv_usd or 0.0),
        *((label, result.costs_usd.get(name, 0.0)) for name, label in tables.cost_labels.items()),
    ]:
        yield ("System", "System", f"{label}: $m", "", None), usd / 1e6
        yield ("System", "System", f"{label}: $/MWh", "", None), ratio(usd, demand_mwh)
    for cost in result.costs:
        label = COST_LABELS[cost.component]
        yield at(cost.zone, f"{label}: $m", cost.year), cost.cost_usd / 1e6
        yield (
            at(cost.zone, f"{label}: $/MWh", None),
            ratio(cost.present_value_usd, tables.present_demand_mwh[cost.zone]),
        )
    for plant in result.plants:
        source = source_of(plant.technology, plant.fuel)
        yield at(plant.zone, "Capacity: MW", plant.year, source), plant.capacity_mw
        yield at(plant.zone, "New Capacity: MW", plant.year, source), plant.built_mw
        yield at(plant.zone, "Energy: GWh", plant.year, source), plant.energy_mwh / 1e3
        yield at(plant.zone, "Spinning Reserve: GWh", plant.year), plant.reserve_mwh / 1e3
    built_mw, imported_mwh = tables.new_line_mw(), defaultdict[tuple[str, int], float](float)
    for flow in result.flows:
        imported_mwh[flow.to_zone, flow.year] += flow.energy_mwh
        for attribute, value in (
            ("Annual Energy Exchanges: GWh", flow.energy_mwh / 1e3),
            ("Transmission Capacity: MW", flow.capacity_mw or 0.0),
            ("New Transmission Capacity: MW", built_mw[flow.from_zone, flow.to_zone, flow.year]),
        ):
            yield at(flow.from_zone, attribute, flow.year, flow.to_zone), value
    for trade in result.external_trade:
        yield (
            at(trade.zone, "Annual Energy Imports External: GWh", trade.year, trade.external_zone),
            trade.import_mwh / 1e3,
        )
        yield (
            at(trade.zone, "Annual Energy Exports External: GWh", trade.year, trade.external_zone),
            trade.export_mwh / 1e3,
        )
    for row in result.zones:
        in_mwh, out_mwh = (
            imported_mwh[row.zone, row.year] + row.external_import_mwh,
            row.export_mwh + row.external_export_mwh,
        )
        for attribute, value in (
            ("Demand: GWh", row.demand_mwh / 1e3),
            ("Total Demand: GWh", row.demand_mwh / 1e3),
            ("Generation: GWh", row.generation_mwh / 1e3),
            ("Unmet demand: GWh", row.unserved_mwh / 1e3),
            ("Surplus generation: GWh", row.surplus_mwh / 1e3),
            ("Imports exchange: GWh", in_mwh / 1e3),
            ("Exports exchange: GWh", out_mwh / 1e3),
            ("Net interchange: GWh", (in_mwh - out_mwh) / 1e3),
            ("Net interchange Ratio: GWh", ratio(in_mwh - out_mwh, row.demand_mwh)),
            ("Emissions: MtCO2", row.emissions_t / 1e6),
        ):
            yield at(row.zone, attribute, row.year), value
        if row.price_usd_per_mwh is not None:
            yield at(row.zone, "Price: $/MWh", row.year), row.price_usd_per_mwh


def _by_plant(tables: EpmTables) -> Entries:
    for row in tables.result.plants:
        costs_usd = plant_costs_usd(row)
        for variable, value in (
            ("Capacity: MW", row.capacity_mw),
            ("Utilization: percent", ratio(row.energy_mwh, row.capacity_mw * tables.year_hours)),
            ("Energy: GWh", row.energy_mwh / 1e3),
            ("Spinning Reserve: GWh", row.reserve_mwh / 1e3),
            ("LCOE: $/MWH", ratio(sum(costs_usd.values()), row.energy_mwh)),
            *((label, usd / 1e6) for label, usd in costs_usd.items()),
        ):
            yield (variable, row.country, row.zone, row.plant, source_of(row.technology, row.fuel), row.year), value
