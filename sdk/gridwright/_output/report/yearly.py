"""The sections on one plan, year by year."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gridwright._output.amounts import Unit, unit_for
from gridwright._output.explain import plan
from gridwright._output.labels import COST_LABELS, SYSTEM_COSTS
from gridwright._output.report.parts import (
    COST_COLOURS,
    PALETTE,
    Chart,
    Notes,
    Part,
    Section,
    Table,
    Trace,
    axis,
    bars,
    heatmap,
    heatmap_layout,
    label,
    palette,
    rounded,
    source_bars,
    stacked,
)
from gridwright._output.sources import plain_name, source_of
from gridwright._output.text_tables import column, money_unit, penalties_text, system_costs_usd
from gridwright._output.totals import PENALTIES, Size, penalties_apart_usd
from gridwright._tables.sums import sum_by
from gridwright.result import Result

_LARGEST_BUILDS = 12
_MOST_SHORTAGES = 12


class AllZones:
    """No zone's name can be taken for this choice."""

    def __str__(self) -> str:
        return "All zones"


ALL = AllZones()

Totals = Mapping[object, Mapping[str, list[float]]]  # By zone or ALL, then by name, a value for each year.


class Yearly:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.size = Size.of(result)
        self.years = [row.year for row in result.years]
        self.zones = list(dict.fromkeys(row.zone for row in result.zones))
        self.areas: list[object] = [ALL, *self.zones] if len(self.zones) > 1 else [ALL]

    def _totals(self, rows: Sequence[Any], names: Iterable[str], field: str) -> Totals:
        """`names` has the name under which each row is summed."""
        found: dict[object, dict[str, list[float]]] = {
            area: defaultdict(lambda: [0.0] * len(self.years)) for area in (ALL, *self.zones)
        }
        position = {year: index for index, year in enumerate(self.years)}
        for row, name in zip(rows, names, strict=True):
            for area in (ALL, row.zone):
                found[area][name][position[row.year]] += getattr(row, field)
        return found

    def _by_source(self, rows: Sequence[Any], field: str) -> Totals:
        return self._totals(rows, (source_of(row.technology, row.fuel) for row in rows), field)

    def _unit(self, base: str, *stacks: Mapping[str, Sequence[float]]) -> Unit:
        heights = (sum(map(abs, values)) for stack in stacks for values in zip(*stack.values(), strict=True))
        return unit_for(base, heights, beside=100 * self.size.whole(base))

    def _mix(self, title: str, rows: Sequence[Any], field: str, base: str) -> list[Chart]:
        totals = self._by_source(rows, field)
        unit = unit_for(base, map(sum, zip(*totals[ALL].values(), strict=True)))
        by_year = {(area,): source_bars(totals[area], self.years, unit) for area in self.areas}
        charts = [Chart(f"{title} by year", by_year, stacked(unit.name), ("Zone",))]
        if len(self.zones) > 1:
            by_zone = {
                (year,): source_bars({s: [totals[z][s][at] for z in self.zones] for s in totals[ALL]}, self.zones, unit)
                for at, year in enumerate(self.years)
            }
            charts.append(Chart(f"{title} by zone", by_zone, stacked(unit.name), ("Year",), False, (self.years[-1],)))
        return charts

    def mix(self) -> Section:
        capacity = self._mix("Capacity", self.result.plants, "capacity_mw", "MW")
        energy = self._mix("Energy", self.result.fuels, "energy_mwh", "MWh")
        note = "Energy from storage is what it gives back, not new supply." * bool(self.result.storage)
        return Section("Capacity and energy", note, capacity + energy)

    def costs(self) -> Section:
        totals = self._totals(self.result.costs, (row.component for row in self.result.costs), "cost_usd")
        is_apart = bool(penalties_apart_usd(self.result))

        def by_year(title: str, names: Iterable[str]) -> Chart:
            stacks = {
                area: {COST_LABELS[n]: totals[area][n] for n in names if area is not ALL or n in SYSTEM_COSTS}
                for area in self.areas
            }
            unit = unit_for("USD", map(sum, zip(*stacks[ALL].values(), strict=True)))
            views = {(area,): bars(stack, self.years, unit, COST_COLOURS) for area, stack in stacks.items()}
            return Chart(title, views, stacked(f"{unit.name} a year"), ("Zone",), wide=True)

        before = ", before penalties" * is_apart
        charts = [
            self._present_costs(f"Net present cost{before}"),
            by_year(f"Cost in each year{before}", [name for name in COST_LABELS if not is_apart or name != PENALTIES]),
        ]
        if is_apart:
            charts.append(by_year("Penalties for missed rules", [PENALTIES]))
        note = f"Investment is counted as a yearly annuity. Revenue is negative. {penalties_text(self.result)}"
        return Section("Costs", note.rstrip(), charts)

    def _present_costs(self, title: str) -> Chart:
        costs_usd = dict(sorted(system_costs_usd(self.result).items(), key=lambda each: each[1]))
        unit = money_unit(costs_usd.values())
        trace = {
            "type": "bar",
            "orientation": "h",
            "x": rounded(costs_usd.values(), unit),
            "y": list(map(label, costs_usd)),
            "text": list(map(unit.number, costs_usd.values())),
            "textposition": "auto",
            "cliponaxis": False,
            "marker": {"color": [COST_COLOURS[name] for name in costs_usd]},
            "hovertemplate": f"%{{y}}: %{{text}} {unit.name}<extra></extra>",
        }
        layout = {"xaxis": axis(unit.name), "yaxis": {"showgrid": False, "ticksuffix": " "}, "hovermode": "closest"}
        return Chart(title, {(): [trace] * bool(costs_usd)}, layout | {"height": 110 + 30 * len(costs_usd)}, wide=True)

    def building(self) -> Section:
        built, retired = (self._by_source(self.result.plants, field) for field in ("built_mw", "retired_mw"))
        unit, views = self._unit("MW", built[ALL], retired[ALL]), {}
        for area in self.areas:
            up = source_bars(built[area], self.years, unit)
            down = source_bars({name: [-mw for mw in row] for name, row in retired[area].items()}, self.years, unit)
            down = [trace | {"showlegend": all(trace["name"] != each["name"] for each in up)} for trace in down]
            views[area,] = [trace | {"legendgroup": trace["name"]} for trace in up + down]
        parts: list[Part] = [Chart("Built (up) and retired (down)", views, stacked(unit.name), ("Zone",), wide=True)]
        plants = [row for row in self.result.plants if self.size.is_built(row.built_mw)]
        if plants := sorted(plants, key=lambda row: -row.built_mw)[:_LARGEST_BUILDS]:
            columns = [
                ["Plant", *(row.plant for row in plants)],
                ["Zone", *(row.zone for row in plants)],
                ["Source", *(plain_name(source_of(row.technology, row.fuel)) for row in plants)],
                ["By", *(str(row.year) for row in plants)],
                column("", "MW", [row.built_mw for row in plants]),
            ]
            parts.append(Table("The largest additions", list(zip(*columns, strict=True)), 3))
        if lines := [row for row in self.result.lines if self.size.is_built(row.built_mw)]:
            columns = [
                ["Between", *(f"{row.from_zone} - {row.to_zone}" for row in lines)],
                ["By", *(str(row.year) for row in lines)],
                column("", "MW", [row.built_mw for row in lines]),
                column("", "USD", [row.capex_usd for row in lines]),
            ]
            parts.append(Table("New lines", list(zip(*columns, strict=True))))
        if not views[ALL,] and not lines:
            return Section("Builds and retirements", "Nothing is built or retired.")
        return Section("Builds and retirements", "Each year shows the change since the previous model year.", parts)

    def trade(self) -> Section | None:
        sent_mwh = sum_by(self.result.flows, lambda row: (row.from_zone, row.to_zone, row.year), "energy_mwh")
        for row in self.result.external_trade:
            market = f"{row.external_zone} (outside)"
            sent_mwh[market, row.zone, row.year], sent_mwh[row.zone, market, row.year] = row.import_mwh, row.export_mwh
        flows = {key: mwh for key, mwh in sent_mwh.items() if self.size.counts(mwh, "MWh")}
        if not flows:
            return Section("Trade", "No energy is traded.") if sent_mwh or len(self.zones) > 1 else None
        names, unit = sorted({name for key in flows for name in key[:2]}), unit_for("MWh", flows.values())
        views = {
            (y,): [heatmap(names, names, [[flows.get((a, b, y)) for b in names] for a in names], unit)]
            for y in self.years
        }
        layout = heatmap_layout(len(names), len(names), heading_height=90)
        chart = Chart(f"Energy sent, {unit.name}", views, layout, ("Year",), True, (self.years[-1],))
        return Section("Trade", "From the zone of each row to the zone of each column.", [chart])

    def _by_zone(self, field: str) -> dict[str, list[float]]:
        return dict(self._totals(self.result.zones, (row.zone for row in self.result.zones), field)[ALL])

    def emissions(self) -> Section:
        by_zone_t = self._by_zone("emissions_t")
        unit = self._unit("t", by_zone_t)
        by_zone: list[Trace] = bars(by_zone_t, self.years, unit, palette(self.zones))
        if not by_zone:
            return Section("Emissions", "The plan emits no CO2.")
        most_t = max(map(sum, zip(*by_zone_t.values(), strict=True)))
        # A cap far above the bars stands for no cap, and would flatten them.
        if caps := [r for r in self.result.emissions if not r.country and r.cap_t is not None and r.cap_t < 5 * most_t]:
            marker = {"color": "#111", "symbol": "line-ew-open", "size": 40, "line": {"width": 3}}
            x, y = [str(row.year) for row in caps], rounded((row.cap_t for row in caps), unit)
            by_zone.append(
                {"type": "scatter", "mode": "markers", "name": "System cap", "x": x, "y": y, "marker": marker}
            )
        by_source = source_bars(self._by_source(self.result.fuels, "emissions_t")[ALL], self.years, unit)
        layout = stacked(f"{unit.name} a year")
        return Section(
            "Emissions",
            parts=[Chart("CO2 by zone", {(): by_zone}, layout), Chart("CO2 by source", {(): by_source}, layout)],
        )

    def shortfalls(self) -> Section:
        unserved_mwh = self._by_zone("unserved_mwh")
        unit = self._unit("MWh", unserved_mwh)
        traces = bars(unserved_mwh, self.years, unit, palette(self.zones))
        charts = [Chart("Unserved energy", {(): traces}, stacked(f"{unit.name} a year"))]
        areas = list(dict.fromkeys(row.country or "Whole system" for row in self.result.reserves))
        colours = dict(zip(areas, PALETTE[::-1] * len(areas), strict=False)) | palette(self.zones)
        for title, field, base, per in (
            ("Missing firm capacity", "planning_shortfall_mw", "MW", ""),
            ("Missing spinning reserve", "spinning_shortfall_mwh", "MWh", " a year"),
        ):
            totals = sum_by(self.result.reserves, lambda row: (row.country or "Whole system", row.year), field)
            missing = {area: [totals[area, year] for year in self.years] for area in areas}
            unit = self._unit(base, missing)
            # The system's shortfall is not on top of the countries'.
            traces = [
                t | {"offsetgroup": t["name"] == "Whole system"} for t in bars(missing, self.years, unit, colours)
            ]
            charts.append(Chart(title, {(): traces}, stacked(unit.name + per)))
        parts: list[Part] = [chart for chart in charts if chart.views[()]]
        if causes := plan.shortages(self.result):
            left = len(causes) - _MOST_SHORTAGES
            parts.insert(0, Notes([("", causes[:_MOST_SHORTAGES] + [f"And {left} cheaper ones."] * (left > 0))]))
        note = "Where paying the penalty costs less than supply, or no supply can be built."
        return Section("Shortfalls", note if parts else "All demand and all reserves are met.", parts)
