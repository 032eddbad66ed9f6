"""A result as the CSV files that EPM writes, with its names, labels and units."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

from gridwright._output.sources import source_of
from gridwright._tables.sums import sum_by
from gridwright._tables.tidy import Record, write_csv
from gridwright.result import Result
from gridwright.rows import PlantRow

COST_LABELS = {
    "investment": "Investment costs",
    "fixed_om": "Fixed O&M",
    "variable_om": "Variable O&M",
    "fuel": "Fuel costs",
    "spinning_reserve": "Spinning reserve costs",
    "startup": "Startup costs",
    "transmission": "Transmission costs",
    "unserved_energy": "Unmet demand costs",
    "surplus": "Excess generation",
    "curtailment": "VRE curtailment",
    "unmet_country_planning_reserve": "Unmet country planning reserve costs",
    "unmet_system_planning_reserve": "Unmet system planning reserve costs",
    "unmet_country_spinning_reserve": "Unmet country spinning reserve costs",
    "unmet_system_spinning_reserve": "Unmet system spinning reserve costs",
    "carbon": "Carbon costs",
    "country_co2_backstop": "Unmet country CO2 backstop cost",
    "system_co2_backstop": "Unmet system CO2 backstop cost",
    "external_imports": "Import costs with external zones",
    "external_exports": "Export revenues with external zones",
    "internal_imports": "Import costs with internal zones",
    "internal_exports": "Export revenues with internal zones",
    "trade_shared_benefits": "Trade shared benefits",
    "rule_penalties": "Rule penalty costs",
}
NPV = "NPV of system cost"


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def plant_costs_usd(row: PlantRow) -> dict[str, float]:
    variable_usd = row.variable_om_usd + row.fuel_usd
    return {
        "Investment costs: $m": row.investment_usd,
        "Fixed O&M: $m": row.fixed_om_usd,
        "Variable Cost: $m": variable_usd,
    }


class EpmTables:
    def __init__(self, result: Result) -> None:
        self.result = result
        # EPM has no rules, so a study without them gets exactly EPM's rows.
        has_rules = bool(result.rules or result.costs_usd.get("rule_penalties"))
        self.cost_labels = {name: text for name, text in COST_LABELS.items() if has_rules or name != "rule_penalties"}
        # EPM lists these two among the costs by zone, always as 0.
        self._all_costs = self.cost_labels | {"generation": "Generation costs", "npv": NPV}
        self.years = [row.year for row in result.years]
        self.year_hours = sum(result.timeline.weight_hours)
        self.country_of = {row.zone: row.country for row in result.zones}
        self.zone_rows = {(row.zone, row.year): row for row in result.zones}
        weight = {row.year: row.weight_years * row.discount_factor for row in result.years}
        self.present_demand_mwh = {
            z: sum(self.zone_rows[z, y].demand_mwh * weight[y] for y in self.years) for z in self.country_of
        }
        self.cost_usd = sum_by(result.costs, lambda row: (row.zone, row.year, row.component), "cost_usd")
        self.present_usd = sum_by(result.costs, lambda row: (row.zone, row.year, row.component), "present_value_usd")
        self._generation_usd: dict[tuple[str, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for plant in result.plants:
            for label, usd in plant_costs_usd(plant).items():
                self._generation_usd[plant.zone, plant.year][label] += usd
        self._capex_usd = sum_by(result.plants, lambda row: (row.zone, row.year, "Generation"), "capex_usd")
        for line in result.lines:
            for zone in (line.from_zone, line.to_zone):
                self._capex_usd[zone, line.year, "Transmission"] += line.capex_usd / 2

    def write(self, folder: Path, settings: Mapping[str, float] | None) -> None:
        place = ("c", "z", "attribute", "y")
        hourly = ("c", "z", "y", "q", "d", "t")
        for name, columns, records in (
            ("pNetPresentCostSystemMerged", ("attribute", "uni", "value"), self._system_costs()),
            ("pCostsMerged", (*place, "uni", "value"), self._zone_costs()),
            ("pCapexInvestmentMerged", (*place, "uni", "value"), self._capex()),
            ("pYearlyZoneMerged", (*place, "value"), self._yearly_zones()),
            ("pPlantMerged", (*place, "tech", "f", "techfuel", "g", "uni", "value"), self._plants()),
            ("pTechFuelMerged", (*place, "tech", "f", "techfuel", "value"), self._technologies()),
            ("pTransmissionMerged", (*place, "uni", "value"), self._transmission()),
            ("pHourlyPrice", (*hourly, "value"), self._prices()),
            ("pDispatchComplete", (*hourly, "uni", "value"), self._dispatch()),
        ):
            write_csv(folder / f"{name}.csv", columns, records)
        if settings:
            write_csv(
                folder / "pSettings.csv",
                ("pSettingsHeader", "value"),
                sorted(each for each in settings.items() if each[1]),
            )

    def _at(self, zone: str, attribute: str, year: int | None, *rest: Any) -> Record:
        return self.country_of[zone], zone, attribute, year, *rest

    def _system_costs(self) -> Iterator[Record]:
        costs_usd = self.result.costs_usd | {"generation": 0.0, "npv": self.result.npv_usd or 0.0}
        for attribute, unit in (
            ("NetPresentCostSystem", 1e6),
            ("NetPresentCostSystemPerMWh", sum(self.present_demand_mwh.values())),
        ):
            yield from sorted(
                (attribute, f"{label}: $m", ratio(costs_usd.get(name, 0.0), unit))
                for name, label in self._all_costs.items()
            )

    def _zone_costs(self) -> Iterator[Record]:
        for zone in self.country_of:
            for name, label in self._all_costs.items():
                present_usd = 0.0
                for year in self.years:
                    present_usd += self.present_usd[zone, year, name]
                    yield self._at(zone, "Costs", year, f"{label}: $m", self.cost_usd[zone, year, name] / 1e6)
                    yield self._at(zone, "DiscountedWeightedCostsCumulated", year, f"{label}: $m", present_usd / 1e6)
                yield self._at(
                    zone,
                    "NetPresentCostPerMWh",
                    None,
                    f"{label}: $m",
                    ratio(present_usd, self.present_demand_mwh[zone]),
                )
            for year in self.years:
                for label, usd in self._generation_usd[zone, year].items():
                    if usd:
                        yield self._at(
                            zone, "GenCostsPerMWh", year, label, ratio(usd, self.zone_rows[zone, year].generation_mwh)
                        )

    def _capex(self) -> Iterator[Record]:
        for zone, kind in product(self.country_of, ("Generation", "Transmission")):
            spent_usd = 0.0
            for year in self.years:
                if usd := self._capex_usd[zone, year, kind]:
                    spent_usd += usd
                    yield self._at(zone, "CapexInvestmentComponent", year, kind, usd)
                    yield self._at(zone, "CapexInvestmentComponentCumulated", year, kind, spent_usd)

    def _yearly_zones(self) -> Iterator[Record]:
        spent_usd: dict[str, float] = defaultdict(float)
        for (zone, year), row in self.zone_rows.items():
            capex_usd = self._capex_usd[zone, year, "Generation"] + self._capex_usd[zone, year, "Transmission"]
            cost_usd = sum(self.cost_usd[zone, year, name] for name in COST_LABELS)
            spent_usd[zone] += capex_usd
            values = {
                "CapexInvestmentComponent": capex_usd,
                "CapexInvestmentComponentCumulated": spent_usd[zone] if capex_usd else 0,
                "Costs": cost_usd / 1e6,
                "CostsPerMWh": ratio(cost_usd, row.demand_mwh),
                "DemandEnergyZone": row.demand_mwh / 1e3,
                "DemandPeakZone": row.peak_demand_mw,
                "EmissionsIntensityZone": ratio(row.emissions_t / 1e6, row.generation_mwh),
                "EmissionsZone": row.emissions_t / 1e6,
                "GenCostsPerMWh": ratio(sum(self._generation_usd[zone, year].values()), row.generation_mwh),
            }
            yield from (self._at(zone, attribute, year, value) for attribute, value in values.items() if value)

    def _plants(self) -> Iterator[Record]:
        for row in self.result.plants:
            costs_usd = plant_costs_usd(row)
            values = [
                ("CapacityPlant", "", row.capacity_mw),
                ("NewCapacityPlant", "", row.built_mw),
                ("EnergyPlant", "", row.energy_mwh / 1e3),
                ("UtilizationPlant", "", ratio(row.energy_mwh, row.capacity_mw * self.year_hours)),
                ("PlantAnnualLCOE", "", ratio(sum(costs_usd.values()), row.energy_mwh)),
                *(("CostsPlant", label, usd / 1e6) for label, usd in costs_usd.items()),
            ]
            kind = (row.technology, row.fuel, source_of(row.technology, row.fuel), row.plant)
            yield from (
                self._at(row.zone, attribute, row.year, *kind, unit, value)
                for attribute, unit, value in values
                if value
            )

    def _technologies(self) -> Iterator[Record]:
        def key(row: Any) -> tuple[str, int, str, str]:
            return row.zone, row.year, row.technology, row.fuel

        capacity_mw, built_mw, reserve_mwh = (
            sum_by(self.result.plants, key, f) for f in ("capacity_mw", "built_mw", "reserve_mwh")
        )
        energy_mwh = sum_by(self.result.fuels, key, "energy_mwh")
        for zone, kind in product(
            self.country_of, dict.fromkeys((row.technology, row.fuel) for row in self.result.fuels)
        ):
            all_built_mw = 0.0
            for year in self.years:
                at = (zone, year, *kind)
                all_built_mw += built_mw[at]
                for attribute, value in (
                    ("CapacityTechFuel", capacity_mw[at]),
                    ("EnergyTechFuelComplete", energy_mwh[at] / 1e3),
                    ("NewCapacityTechFuel", built_mw[at]),
                    ("NewCapacityTechFuelCumulated", all_built_mw),
                    ("ReserveSpinningTechFuel", reserve_mwh[at] / 1e3),
                    ("UtilizationTechFuel", ratio(energy_mwh[at], capacity_mw[at] * self.year_hours)),
                ):
                    yield self._at(zone, attribute, year, *kind, source_of(*kind), value)

    def new_line_mw(self) -> defaultdict[Any, float]:
        """Built in each year, by direction."""
        built_mw = sum_by(self.result.lines, lambda row: (row.from_zone, row.to_zone, row.year), "built_mw")
        built_mw.update({(b, a, year): mw for (a, b, year), mw in list(built_mw.items())})
        return built_mw

    def _transmission(self) -> Iterator[Record]:
        built_mw = self.new_line_mw()
        for row in self.result.flows:
            values = {
                "CongestionShare": row.congested_hours / self.year_hours,
                "Interchange": row.energy_mwh / 1e3,
                "InterconUtilization": ratio(row.energy_mwh, (row.capacity_mw or 0) * self.year_hours),
                "NetImport": -row.energy_mwh / 1e6,  # EPM gives what is sent, in TWh, and external trade in GWh.
                "NewTransmissionCapacity": built_mw[row.from_zone, row.to_zone, row.year],
                "TransmissionCapacity": row.capacity_mw,
            }
            yield from (
                self._at(row.from_zone, name, row.year, row.to_zone, value) for name, value in values.items() if value
            )
        for trade in self.result.external_trade:
            if net_mwh := trade.import_mwh - trade.export_mwh:
                yield self._at(trade.zone, "NetImport", trade.year, trade.external_zone, net_mwh / 1e3)

    def _hourly(self, zone: str, year: int, values: Any, *label: str) -> Iterator[Record]:
        slices = (
            (day.season, day.name, hour) for day in self.result.timeline.days for hour in self.result.timeline.hours
        )
        return (
            (self.country_of[zone], zone, year, *at, *label, value) for at, value in zip(slices, values, strict=True)
        )

    def _prices(self) -> Iterator[Record]:
        for row in self.result.prices:
            yield from self._hourly(row.zone, row.year, row.price_usd_per_mwh)

    def _dispatch(self) -> Iterator[Record]:
        series = [
            (row.zone, row.year, source_of(row.technology, row.fuel), row.output_mw) for row in self.result.dispatch
        ]
        sent_mw = {(row.from_zone, row.to_zone, row.year): row.flow_mw for row in self.result.hourly_flows}
        losses_mw: dict[tuple[str, int], list[list[float]]] = defaultdict(list)
        for flow in self.result.flows:
            share = ratio(flow.loss_mwh, flow.energy_mwh)
            losses_mw[flow.to_zone, flow.year].append(
                [share * mw for mw in sent_mw.get((flow.from_zone, flow.to_zone, flow.year), ())]
            )
        for row in self.result.balances:
            yield from self._hourly(row.zone, row.year, row.demand_mw, "Demand")
            for label, values in (
                (
                    "Imports",
                    tuple(map(sum, zip(row.import_mw, *losses_mw[row.zone, row.year], strict=True))),
                ),  # Before losses.
                ("Exports", tuple(-mw for mw in row.export_mw)),
                ("Storage Charge", tuple(-mw for mw in row.charge_mw)),
                ("Unmet demand", row.unserved_mw),
            ):
                series.append((row.zone, row.year, label, values))
        for zone, year, label, values in series:
            yield from (record for record in self._hourly(zone, year, values, label) if record[-1])
