"""The sections on one plan, year by year."""

from collections.abc import Sequence
from typing import Any

from gridwright._output.labels import COST_LABELS, SYSTEM_COSTS
from gridwright._output.report.parts import (
    PALETTE,
    Chart,
    Section,
    Table,
    Trace,
    bars,
    heatmap,
    heatmap_layout,
    label,
    palette,
    rounded,
    source_bars,
    stacked,
)  # fmt: skip
from gridwright._output.sources import plain_name, source_of
from gridwright._output.sums import sum_by
from gridwright.result import Result

_LARGEST_BUILDS = 12
_USUAL_COLOURS = {
    "unserved_energy": "#d62728",
    "fuel": "#8a6a4f",
    "external_imports": "#9aa3ae",
    "internal_imports": "#c3c9d1",
    "internal_exports": "#4c5661",
    "trade_shared_benefits": "#7fd1c7",
    "unmet_country_spinning_reserve": "#f0a8c8",
}
COST_COLOURS = palette(COST_LABELS.values()) | {COST_LABELS[name]: colour for name, colour in _USUAL_COLOURS.items()}


class AllZones:
    """No zone's name can be taken for this choice."""

    def __str__(self) -> str:
        return "All zones"


ALL = AllZones()


class Yearly:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.years = [row.year for row in result.years]
        self.zones = list(dict.fromkeys(row.zone for row in result.zones))

    def _by_source(self, rows: Sequence[Any], field: str, zone: object, unit: float) -> list[Trace]:
        chosen = (row for row in rows if zone is ALL or row.zone == zone)
        totals = sum_by(chosen, lambda row: (source_of(row.technology, row.fuel), row.year), field)
        return source_bars(
            {source: [totals[source, year] for year in self.years] for source, _ in list(totals)}, self.years, unit
        )

    def _mix(self, title: str, rows: Sequence[Any], field: str, unit: float, unit_name: str) -> list[Chart]:
        by_year = {(zone,): self._by_source(rows, field, zone, unit) for zone in (ALL, *self.zones)}
        totals = sum_by(rows, lambda row: (source_of(row.technology, row.fuel), row.zone, row.year), field)
        sources = {source for source, _, _ in totals}
        by_zone = {
            (year,): source_bars({s: [totals[s, zone, year] for zone in self.zones] for s in sources}, self.zones, unit)
            for year in self.years
        }
        return [
            Chart(f"{title} by year", by_year, stacked(unit_name), ("Zone",)),
            Chart(f"{title} by zone", by_zone, stacked(unit_name), ("Year",), starts_at=(self.years[-1],)),
        ]

    def mix(self) -> Section:
        capacity = self._mix("Capacity", self.result.plants, "capacity_mw", 1, "MW")
        energy = self._mix("Energy", self.result.fuels, "energy_mwh", 1e3, "GWh")
        return Section(
            "Capacity and energy", "Energy from storage is what it gives back, not new supply.", capacity + energy
        )

    def costs(self) -> Section:
        present = sorted(
            (usd, COST_LABELS[name]) for name in SYSTEM_COSTS if abs(usd := self.result.costs_usd.get(name, 0.0)) > 500
        )
        total = {
            "type": "bar",
            "orientation": "h",
            "x": rounded((usd for usd, _ in present), 1e6),
            "y": [label(name) for _, name in present],
            "text": [f"{usd / 1e6:,.{0 if abs(usd) >= 1e7 else 1}f}" for usd, _ in present],
            "textposition": "auto",
            "marker": {"color": [COST_COLOURS[name] for _, name in present]},
            "hovertemplate": "%{y}: %{x:,.1f}<extra></extra>",
        }
        views = {}
        for zone in (ALL, *self.zones):
            totals = sum_by(
                (r for r in self.result.costs if zone is ALL or r.zone == zone),
                lambda r: (r.component, r.year),
                "cost_usd",
            )
            names = SYSTEM_COSTS if zone is ALL else COST_LABELS
            views[zone,] = bars(
                {text: [totals[name, y] for y in self.years] for name, text in names.items()},
                self.years,
                1e6,
                COST_COLOURS,
            )
        layout: dict[str, Any] = {
            "xaxis": {"title": {"text": "million USD"}},
            "yaxis": {"showgrid": False, "ticksuffix": " "},
            "hovermode": "closest",
        }
        charts = [
            Chart("Net present cost", {(): [total]}, layout | {"height": 110 + 28 * len(present)}, wide=True),
            Chart("Cost in each year", views, stacked("million USD a year"), ("Zone",), wide=True),
        ]
        return Section("Costs", "Investment is counted as a yearly annuity. Revenue is negative.", charts)

    def building(self) -> Section:
        views = {}
        for zone in (ALL, *self.zones):
            built = self._by_source(self.result.plants, "built_mw", zone, 1)
            retired = self._by_source(self.result.plants, "retired_mw", zone, 1)
            names = {trace["name"] for trace in built}
            retired = [
                each | {"y": [-mw for mw in each["y"]], "showlegend": each["name"] not in names} for each in retired
            ]
            views[zone,] = [trace | {"legendgroup": trace["name"]} for trace in built + retired]
        parts: list[Chart | Table] = [
            Chart("Built (up) and retired (down)", views, stacked("MW"), ("Zone",), wide=True)
        ]
        if largest := sorted((r for r in self.result.plants if r.built_mw >= 0.5), key=lambda r: -r.built_mw)[
            :_LARGEST_BUILDS
        ]:
            rows = [
                (r.plant, r.zone, plain_name(source_of(r.technology, r.fuel)), str(r.year), f"{r.built_mw:,.0f}")
                for r in largest
            ]
            parts.append(Table("The largest additions", [("Plant", "Zone", "Source", "By", "MW"), *rows], 3))
        if lines := [row for row in self.result.lines if row.built_mw >= 0.5]:
            cells = [
                (f"{r.from_zone} - {r.to_zone}", str(r.year), f"{r.built_mw:,.0f}", f"{r.capex_usd / 1e6:,.0f}")
                for r in lines
            ]
            parts.append(Table("New lines", [("Between", "By", "MW", "million USD"), *cells]))
        return Section("Builds and retirements", "Each year shows the change since the previous model year.", parts)

    def trade(self) -> Section:
        sent_mwh = sum_by(self.result.flows, lambda row: (row.from_zone, row.to_zone, row.year), "energy_mwh")
        for row in self.result.external_trade:
            market = f"{row.external_zone} (outside)"
            sent_mwh[market, row.zone, row.year], sent_mwh[row.zone, market, row.year] = row.import_mwh, row.export_mwh
        flows = {key: mwh / 1e3 for key, mwh in sent_mwh.items() if mwh >= 500}
        if not flows:
            return Section("Trade", "No energy is traded.")
        names = sorted({name for key in flows for name in key[:2]})
        views = {
            (y,): [heatmap(names, names, [[flows.get((a, b, y)) for b in names] for a in names], "GWh")]
            for y in self.years
        }
        layout = heatmap_layout(len(names), "To", "From")
        return Section(
            "Trade", parts=[Chart("Energy sent, GWh", views, layout, ("Year",), wide=True, starts_at=(self.years[-1],))]
        )

    def _zone_bars(self, field: str, unit: float) -> list[Trace]:
        totals = sum_by(self.result.zones, lambda row: (row.zone, row.year), field)
        return bars(
            {zone: [totals[zone, year] for year in self.years] for zone in self.zones},
            self.years,
            unit,
            palette(self.zones),
        )

    def emissions(self) -> Section:
        by_zone = self._zone_bars("emissions_t", 1e6)
        if not by_zone:
            return Section("Emissions", "The plan emits no CO2.")
        if caps := [row for row in self.result.emissions if not row.country and row.cap_t is not None]:
            marker = {"color": "#111", "symbol": "line-ew-open", "size": 40, "line": {"width": 3}}
            x, y = [str(row.year) for row in caps], rounded((row.cap_t for row in caps), 1e6)
            by_zone.append(
                {"type": "scatter", "mode": "markers", "name": "System cap", "x": x, "y": y, "marker": marker}
            )
        by_source = self._by_source(self.result.fuels, "emissions_t", ALL, 1e6)
        layout = stacked("million tonnes a year")
        return Section(
            "Emissions",
            parts=[Chart("CO2 by zone", {(): by_zone}, layout), Chart("CO2 by source", {(): by_source}, layout)],
        )

    def shortfalls(self) -> Section:
        charts = [Chart("Unserved energy", {(): self._zone_bars("unserved_mwh", 1e3)}, stacked("GWh a year"))]
        areas = list(dict.fromkeys(row.country or "Whole system" for row in self.result.reserves))
        colours = dict(zip(areas, PALETTE[::-1] * len(areas), strict=False)) | palette(self.zones)
        for title, field, unit, unit_name in (
            ("Missing firm capacity", "planning_shortfall_mw", 1, "MW"),
            ("Missing spinning reserve", "spinning_shortfall_mwh", 1e3, "GWh a year"),
        ):
            totals = sum_by(self.result.reserves, lambda row: (row.country or "Whole system", row.year), field)
            traces = bars(
                {area: [totals[area, year] for year in self.years] for area in areas}, self.years, unit, colours
            )
            # The system's shortfall is not on top of the countries'.
            charts.append(
                Chart(
                    title, {(): [t | {"offsetgroup": t["name"] == "Whole system"} for t in traces]}, stacked(unit_name)
                )
            )
        charts = [chart for chart in charts if chart.views[()]]
        note = (
            "Where paying the penalty costs less than supply, or no supply can be built."
            if charts
            else "All demand and all reserves are met."
        )
        return Section("Shortfalls", note, charts)

    def convergence(self) -> Section:
        result, npv_usd = self.result, self.result.npv_usd or 0.0
        note = f"Solved with {result.solver.name.replace('_', '-')} in {sum(result.seconds.values()):.0f} s. "
        note += "No bound was proven." if result.gap is None else f"No plan is more than {result.gap:.5%} cheaper."
        if audit := result.audit:
            note += f" The audit checked {audit.checks:,} values; the largest violation is {audit.max_violation:.0e}."
        if len(result.convergence) < 2:
            return Section("Convergence", note)
        seconds = rounded(step.seconds for step in result.convergence)
        traces = [
            {"type": "scatter", "mode": "lines", "name": name, "x": seconds, "line": {"color": colour, "shape": "hv"}}
            | {
                "y": [
                    None if (usd := getattr(step, field)) is None else round(usd / 1e6, 3)
                    for step in result.convergence
                ]
            }
            for name, field, colour in (("Best plan", "npv_usd", PALETTE[0]), ("Proven bound", "bound_usd", PALETTE[1]))
        ]
        span = [(npv_usd + share * abs(npv_usd)) / 1e6 for share in (-0.05, 0.1)]
        layout = {"xaxis": {"title": {"text": "seconds"}}, "yaxis": {"title": {"text": "million USD"}, "range": span}}
        return Section("Convergence", note, [Chart("Cost and bound", {(): traces}, layout, wide=True)])
