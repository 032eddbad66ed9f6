"""Spinning reserve in each slice, and firm capacity against each year's peak."""

from typing import Any

import pyomo.core as pyo

from gridwright.dataset import Corridor, Plant, PlantKind
from gridwright_server.model.blocks import (
    ROOM,
    Expression,
    Investment,
    Year,
    constraint,
    in_each_slice,
    total,
)
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Rows
from gridwright_server.model.system import Area, System
from gridwright_server.model.topic import Topic


def add_spinning_reserve(year: Year) -> None:
    for name, reserve in year.reserve.items():
        fleet = year.fleets[name]
        equation = "eSpinningReserveLim" if fleet.plant.kind is PlantKind.DISPATCHABLE else "eSpinningReserveLimVRE"
        year.limit(equation, name, [reserve], [(g.reserve_limit, year.capacity_mw(g)) for g in fleet.groups])
        # A variable fleet may mix plants that hold reserve with plants that do not, only if holding it is free.
        if usd_per_mwh := fleet.plant.reserve_cost_usd_per_mwh if fleet.plant.reserve_share else 0:
            year.add_cost(usd_per_mwh, year.energy_mwh(reserve))
    _add_spinning_requirement(year, "Country", year.system.countries)
    _add_spinning_requirement(year, "System", [year.system.whole])


def _add_spinning_requirement(year: Year, scope: str, candidates: list[Area]) -> None:
    """reserve + shortfall >= the requirement + the forecast error x wind and solar output."""
    system = year.system
    areas = {area.name or "system": area for area in candidates if area.spinning_reserve_mw}
    shortfall = year.hourly(f"vUnmetSpinningReserve{scope}", areas)
    error_share = system.dataset.reserves.forecast_error_share
    for name in areas:
        year.add_cost(system.economics.unmet_spinning_reserve_usd_per_mwh, year.energy_mwh(shortfall[name]))

    @in_each_slice(year, areas, f"eSpinningReserveReq{scope}")
    def requirement(name: str) -> Rows:
        fleets = year.fleets_in(areas[name])
        held_mw = sum(year.reserve[fleet.name] for fleet in fleets if fleet.holds_reserve)
        uncertain_mw = sum(year.output[fleet.name] for fleet in fleets if fleet.plant.kind is PlantKind.VARIABLE)
        return shortfall[name] + held_mw - error_share * uncertain_mw >= areas[name].spinning_reserve_mw[year.y]


def add_planning_reserve(investment: Investment) -> None:
    _add_credit_by_duration(investment)
    _add_planning_requirement(investment, "Country", investment.system.countries)
    _add_planning_requirement(investment, "System", [investment.system.whole])


def _add_credit_by_duration(investment: Investment) -> None:
    """A store's firm capacity <= its credit x its power, and <= its energy / the hours of full credit."""
    system, block = investment.system, investment.block
    hours = {
        p.name: p.storage.full_credit_hours for p in system.dataset.plants if p.storage and p.storage.full_credit_hours
    }
    credit = {
        (name, year): system.capacity_credit(system.plants[name], y)
        for name in hours
        for y, year in enumerate(system.years)
    }
    bounds = {key: (0, ROOM * share * block.vCap[key].ub) for key, share in credit.items()}
    block.vStorageFirm = pyo.Var(list(credit), bounds=bounds)

    @constraint(block, list(credit))
    def eFirmWithinPower(_: Any, plant: str, year: int) -> Expression:
        return block.vStorageFirm[plant, year] <= credit[plant, year] * block.vCap[plant, year]

    @constraint(block, list(credit))
    def eFirmWithinEnergy(_: Any, plant: str, year: int) -> Expression:
        return hours[plant] * block.vStorageFirm[plant, year] <= block.vCapStor[plant, year]


def _firm_mw(investment: Investment, plant: Plant, y: int) -> Expression:
    system, key = investment.system, (plant.name, investment.system.years[y])
    if plant.storage and plant.storage.full_credit_hours:
        return investment.block.vStorageFirm[key]
    return system.capacity_credit(plant, y) * investment.block.vCap[key]


def counted_corridors(system: System, area: Area) -> list[Corridor]:
    """The corridors that count as an area's firm capacity."""
    entering = [c for c in system.dataset.corridors if c.to_zone in area.zones and c.from_zone not in area.zones]
    return entering if system.dataset.reserves.count_interconnections else []


def _add_planning_requirement(investment: Investment, scope: str, candidates: list[Area]) -> None:
    """credited capacity + interconnection + shortfall >= (1 + margin) x peak demand."""
    system, block = investment.system, investment.block
    areas = {
        area.name or "system": area
        for area in candidates
        if area.planning_margin is not None and not any(c.unlimited for c in counted_corridors(system, area))
    }
    shortfall = pyo.Var(list(areas), system.years, within=pyo.NonNegativeReals)
    block.add_component(f"vUnmetPlanningReserve{scope}", shortfall)
    plants = {name: [p for p in system.dataset.plants if p.zone in area.zones] for name, area in areas.items()}

    def requirement(_: Any, name: str, year: int) -> Expression:
        area, y = areas[name], system.years.index(year)
        firm_mw = [_firm_mw(investment, plant, y) for plant in plants[name]]
        for corridor in counted_corridors(system, area):
            firm_mw.append(float(system.by_season(corridor.limit_mw, y).mean()))
            if project := system.project_on(corridor):
                lines = block.vNewTransmissionLine[project.from_zone, project.to_zone, year]
                firm_mw.append(system.ceilings.line_mw(project) * lines)
        required_mw = (1 + (area.planning_margin or 0)) * float(system.area_demand_mw(area, y).max())
        shortfall[name, year].ub = ROOM * max(required_mw, 0)
        return total(firm_mw) + shortfall[name, year] >= required_mw

    block.add_component(f"ePlanningReserveReq{scope}", pyo.Constraint(list(areas), system.years, rule=requirement))
    for name in areas:
        for y, year in enumerate(system.years):
            investment.add_cost(y, system.economics.unmet_planning_reserve_usd_per_mw, shortfall[name, year])


def _holding_cost(system: System, plant: Plant, y: int) -> float:
    return plant.reserve_cost_usd_per_mwh if plant.reserve_share and plant.zone in system.reserving_zones else 0.0


TOPIC = Topic(
    investment=(add_planning_reserve,),
    year=(add_spinning_reserve,),
    pooling=Pooling(agree_on=_holding_cost),
    priced_by_slice=("eSpinningReserveReqCountry", "eSpinningReserveReqSystem"),
)
