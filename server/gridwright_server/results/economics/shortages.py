"""All that the plan pays a penalty to go without, and what keeps it from doing better."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from gridwright import rows
from gridwright.dataset import Plant, PlantKind, PlantStatus
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import Area, Floats
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.own_limits import REACHED
from gridwright_server.results.split import first_fuel_rows
from gridwright_server.results.values import PlanValues

_NOISE = 1e-6  # Of what is asked for.
_MOST_NAMED = 3


def _some(names: Sequence[str]) -> str:
    named = [*names[:_MOST_NAMED], *[f"{len(names) - _MOST_NAMED} more"] * (len(names) > _MOST_NAMED)]
    return " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))


class Shortages:
    """Without a market, the causes leave out the limits that only prices reveal."""

    def __init__(
        self, problem: CompiledModel, plan: PlanValues, market: Market | None, candidates: Sequence[rows.CandidateRow]
    ) -> None:
        self._problem, self._system, self._plan, self._market = problem, problem.system, plan, market
        self._verdicts = {row.name: row for row in candidates if row.kind == "plant"}
        self._number = {name: index for index, name in enumerate(problem.system.plants)}
        self._first_fuel_row = first_fuel_rows(problem.system)

    def table(self, fields: dict[str, Any]) -> list[rows.ShortageRow]:
        names = rows.ShortageRow.model_fields
        return [rows.ShortageRow(**dict(zip(names, each, strict=True))) for each in self._found(fields)]

    def _found(self, fields: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
        system, prices = self._system, self._system.economics
        areas = {area.name: area for area in (*system.countries, system.whole)}
        for row in fields["zones"]:
            if row.unserved_mwh > _NOISE * abs(row.demand_mwh) and row.unserved_mwh > _NOISE * system.small_mw:
                cost_usd = row.unserved_mwh * prices.unserved_energy_usd_per_mwh
                cause = self._of_energy(row.zone, system.years.index(row.year))
                yield "energy", row.zone, row.year, row.unserved_mwh, "MWh", cost_usd, cause
        for row in fields["reserves"]:
            area, y, place = areas[row.country], system.years.index(row.year), row.country or "system"
            if (short_mw := row.planning_shortfall_mw) > _NOISE * row.planning_required_mw:
                cost_usd = short_mw * prices.unmet_planning_reserve_usd_per_mw
                yield "planning_reserve", place, row.year, short_mw, "MW", cost_usd, self._of_firm_capacity(area, y)
            if (short_mwh := row.spinning_shortfall_mwh) > _NOISE * row.spinning_required_mwh:
                cost_usd = short_mwh * prices.unmet_spinning_reserve_usd_per_mwh
                yield (
                    "spinning_reserve",
                    place,
                    row.year,
                    short_mwh,
                    "MWh",
                    cost_usd,
                    self._of_spinning_reserve(area, y),
                )
        for row in fields["emissions"]:
            if row.above_cap_t > _NOISE * row.emissions_t:
                price = prices.co2_backstop_usd_per_t
                cause = f"Cutting a further tonne would cost more than the backstop price of {price:,.10g} USD/t."
                yield "co2", row.country or "system", row.year, row.above_cap_t, "t", row.above_cap_t * price, cause
        for row in fields.get("rules", ()):
            if row.miss > _NOISE * max(abs(row.limit), abs(row.value)):
                penalty = system.rules[row.rule].rule.penalty_usd_per_unit
                cause = "The given plan breaks it."
                if penalty is not None:
                    cause = f"There is no way to come closer that beats its penalty of {penalty:,.10g} USD a unit."
                is_size = system.rules[row.rule].is_size
                unit = row.unit if is_size else {"MW": "MWh"}.get(row.unit, row.unit.removesuffix("/h"))
                yield "rule", row.rule, row.year, row.miss, unit, row.penalty_usd, cause

    def _of_energy(self, zone: str, y: int) -> str:
        system, values = self._system, self._plan.years[y]
        unserved_mw = values.unserved_mw[list(system.zones).index(zone)] * (system.hours > 0)
        when = unserved_mw > _NOISE * unserved_mw.max()
        penalty = f"the {system.economics.unserved_energy_usd_per_mwh:,.10g} USD/MWh put on unserved energy"
        hours = system.hours[when].sum()
        sentences = (
            f"It is short for {hours:,.{0 if hours >= 10 else 1}f} hours of the year.",
            self._own_plants(zone, y, when),
            self._imports(zone, y, when),
            self._building([zone], y, lambda plant: self._could_run(plant, y, when), penalty),
        )
        return " ".join(sentences)

    def _could_run(self, plant: Plant, y: int, when: np.ndarray) -> bool:
        resource = np.array(self._system.availability(plant, y))[self._system.season_of]
        if plant.kind is not PlantKind.DISPATCHABLE and not plant.pondage_hours:
            resource = resource * self._system.profiles[plant.profile]
        return bool(plant.reservoir or resource[when].any())

    def _own_plants(self, zone: str, y: int, when: np.ndarray) -> str:
        """Why those that have room to spare in those slices do not use it."""
        values, held, has_plants = self._plan.years[y], dict[str, list[str]](), False
        for group in (group for fleet in self._problem.fleets[y] if fleet.zone == zone for group in fleet.groups):
            for plant in group.plants:
                number = self._number[plant.name]
                capacity_mw = self._plan.capacity_mw[number, y]
                output_mw = values.fuel_output_mw[slice(*self._first_fuel_row[number : number + 2])].sum(axis=0)
                spare_mw = (group.output_limit * capacity_mw - output_mw) * when
                has_plants |= capacity_mw > 0
                if spare_mw.max() > 1e-3 * capacity_mw > 1e-6 * self._system.small_mw:
                    held.setdefault(self._what_holds(plant, y, output_mw, spare_mw), []).append(plant.name)
        if not held:
            return "Its plants then give all that they can." if has_plants else "It has no plant in service."
        return (
            "Its plants then give all that they can, but for "
            + "; ".join(f"{_some(names)} ({cause})" for cause, names in held.items())
            + "."
        )

    def _what_holds(self, plant: Plant, y: int, output_mw: Floats, spare_mw: Floats) -> str:
        system, number, t = self._system, self._number[plant.name], int(spare_mw.argmax())
        capacity_mw, season = self._plan.capacity_mw[number, y], system.season_of == system.season_of[t]
        available_mwh = system.availability(plant, y)[system.season_of[t]] * capacity_mw * system.hours[season].sum()
        if plant.reservoir or plant.pondage_hours:
            return "out of water"
        if output_mw[season] @ system.hours[season] >= REACHED * available_mwh:
            return "the season's available energy is used up"
        for limit, charged in self._market.charges.items() if self._market else ():
            if y in charged.get(number, ()) and limit.unit not in ("MW", "USD"):
                return f"held by {limit.label}"
        if self._plan.years[y].reserve_mw[number, t] >= REACHED * spare_mw[t]:
            return "holding spinning reserve"
        if plant.storage or plant.csp:
            return "too little stored"
        running_usd = plant.variable_om_usd_per_mwh + min(
            system.fuel_usd_per_mwh(plant, use, y) + system.co2_t_per_mwh(use) * system.carbon_price_usd_per_t[y]
            for use in plant.fuels
        )
        if running_usd >= system.economics.unserved_energy_usd_per_mwh:
            return "dearer to run than to go short"
        if plant.commitment or plant.ramp:
            return "held by starts and minimum times" if plant.commitment else "held by ramp limits"
        return "held by a limit on output or reserve"

    def _imports(self, zone: str, y: int, when: np.ndarray) -> str:
        system, dataset, values = self._system, self._system.dataset, self._plan.years[y]
        full, spare = list[str](), list[str]()
        for corridor, flow_mw in zip(dataset.corridors, values.flow_mw, strict=True):
            if corridor.to_zone == zone:
                most_mw = system.by_season(corridor.limit_mw, y)[system.season_of] + (
                    np.inf if corridor.unlimited else 0
                )
                if project := system.project_on(corridor):
                    most_mw += project.capacity_mw_per_line * self._plan.lines[dataset.line_projects.index(project), y]
                if most_mw[when].any():
                    (full if (flow_mw >= REACHED * most_mw)[when].all() else spare).append(corridor.from_zone)
        for link, import_mw in zip(dataset.external_links, values.import_mw, strict=True):
            most_mw = system.by_season(link.import_limit_mw, y)[system.season_of]
            if link.zone == zone and most_mw[when].any():
                (full if (import_mw >= REACHED * most_mw)[when].all() else spare).append(link.external_zone)
        parts = [f"the way in from {_some(full)} is full"] if full else []
        parts += [f"no more is to be had from {_some(spare)}"] if spare else []
        return f"As for imports, {', and '.join(parts)}." if parts else "No line brings it power."

    def _of_firm_capacity(self, area: Area, y: int) -> str:
        penalty = f"the penalty of {self._system.economics.unmet_planning_reserve_usd_per_mw:,.10g} USD/MW a year"
        return self._building(area.zones, y, lambda plant: self._system.capacity_credit(plant, y) > 0, penalty)

    def _of_spinning_reserve(self, area: Area, y: int) -> str:
        penalty = f"the penalty of {self._system.economics.unmet_spinning_reserve_usd_per_mwh:,.10g} USD/MWh"
        able = [p.zone in area.zones and p.reserve_share > 0 for p in self._system.dataset.plants]
        first = "No plant in service there can hold it."
        if self._plan.capacity_mw[np.array(able, bool), y].any():
            first = f"Its plants can hold no more, or only at a cost above {penalty}."
            penalty = "that"
        return f"{first} {self._building(area.zones, y, lambda plant: plant.reserve_share > 0, penalty)}"

    def _building(self, zones: Sequence[str], y: int, helps: Callable[[Plant], bool], penalty: str) -> str:
        """Why no more was built there."""
        if self._problem.stocks.is_fixed:
            return "The plan was given, so nothing could be added."
        stocks, year = self._problem.stocks.parts[Part.POWER], self._system.years[y]
        new = [p for p in self._system.dataset.plants if p.zone in zones and p.status is not PlantStatus.EXISTING]
        allowed = [p.name for p in new if stocks[p.name].highest[y] > stocks[p.name].lowest[y] and helps(p)]
        if not allowed:
            return f"No candidate that could help can be built there by {year}."
        reasons: dict[str, list[str]] = {}
        for name in allowed:
            verdict = self._verdicts.get(name)
            if self._plan.capacity_mw[self._number[name], y] >= REACHED * stocks[name].highest[y]:
                reason = "as much as is allowed by then is built"
            elif verdict and (verdict.reason == "system_limit" or verdict.limit.startswith(("storage.", "csp."))):
                reason = f"more is held back by {verdict.limit_label}"
            else:
                reason = (
                    f"{'a whole unit' if verdict and verdict.whole_units else 'more'} would cost more than {penalty}"
                )
            reasons.setdefault(reason, []).append(name)
        return " ".join(f"Of {_some(names)}, {reason}." for reason, names in reasons.items())
