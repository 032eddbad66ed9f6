"""Pairs of values that cannot both hold, so that a plant never runs or is never built, or no plan exists."""

import math
from collections.abc import Iterator
from operator import mul

from gridwright._checks.demand import Demand
from gridwright._checks.findings import Findings
from gridwright._checks.sizes import amount, in_years, may_run, season_hours, weight_years
from gridwright.dataset import Commitment, Corridor, Dataset, Plant, PlantStatus

_ROUNDING = 1 + 1e-9


def find_clashes(dataset: Dataset, plants: list[Plant], demand: Demand, findings: Findings) -> None:
    troughs = {profile.name: min(profile.values) for profile in dataset.profiles}
    hours = season_hours(dataset)
    for plant in plants:
        clashes = [*_of_output(dataset, plant, troughs.get(plant.profile, 1), hours), *_of_building(dataset, plant)]
        for clash in (*clashes, *(_of_state(plant.commitment) if plant.commitment else ())):
            findings.warn("values_at_odds", f"{plant.name} {clash}")
    for corridor in dataset.corridors:
        for clash in _of_corridor(dataset, corridor, hours):
            findings.warn("values_at_odds", f"{corridor.from_zone} to {corridor.to_zone} {clash}")
    for line in dataset.line_projects:
        if line.max_lines % 1 and (line.committed or line.max_lines < 1) and not dataset.relax_integers:
            clash = f"comes in whole lines, and has a MaximumNumOfLines of {line.max_lines:g}"
            findings.warn("values_at_odds", f"{line.from_zone} - {line.to_zone} {clash}")
    for zone in dataset.zones:
        peaks_mw = list(map(mul, demand.peaks_mw[zone.name], zone.efficiency_factor or [1] * len(dataset.years)))
        if gone := [year for y, year in enumerate(dataset.years) if not peaks_mw[y] and any(peaks_mw[:y])]:
            findings.warn("values_at_odds", f"{zone.name} has demand at first, and none in {in_years(gone)}")


def _of_output(dataset: Dataset, plant: Plant, trough: float, hours: list[float]) -> Iterator[str]:
    least, most = plant.min_output_share, 1 + plant.overload_share
    trends = zip(dataset.years, plant.availability_multiplier, strict=False)
    trend = min((multiplier for year, multiplier in trends if may_run(plant, year)), default=1)
    availability = [share * trend for share in plant.availability or [1] * len(hours)]
    driest = math.inf if plant.reservoir else min(availability)
    for limit, label in ((most, "its OverLoadFactor"), (driest, "its availability"), (trough, "its profile")):
        if least > limit * _ROUNDING and not (label == "its profile" and plant.pondage_hours):
            yield f"has a MinGenShareAllHours of {least:g}, and {label} allows {limit:.3g}"
            break
    if plant.commitment and plant.commitment.min_output_share > most * _ROUNDING:
        yield f"has a MinGenCommitment of {plant.commitment.min_output_share:g}, and its OverLoadFactor allows {most:g}"
    elif most == 0:
        yield "has a Capacity, and an OverLoadFactor of -1 that takes all of it"
    if plant.reservoir:
        released, inflow = (sum(map(mul, each, hours)) for each in (plant.reservoir.min_release_share, availability))
        if released > inflow * _ROUNDING:
            yield "has a minimum release above its inflow over the year"


def _of_state(unit: Commitment) -> Iterator[str]:
    if unit.hours_on and unit.hours_off:
        yield "has both HoursOn and HoursOff, so neither counts"
    elif not unit.initially_on and 0 < unit.hours_on < unit.min_up_hours:
        yield "has HoursOn, and an InitialOn of 0"
    elif unit.initially_on and 0 < unit.hours_off < unit.min_down_hours:
        yield "has HoursOff, and an InitialOn of 1"


def _of_building(dataset: Dataset, plant: Plant) -> Iterator[str]:
    if plant.status is PlantStatus.EXISTING or dataset.investment.forbid_expansion:
        return
    capacity = f"a Capacity of {amount(plant.capacity_mw, 'MW')}"
    is_forced = plant.status is PlantStatus.COMMITTED and plant.start_year in dataset.years
    if plant.unit_size_mw and not dataset.relax_integers:
        units, size = plant.capacity_mw / plant.unit_size_mw, f"a UnitSize of {amount(plant.unit_size_mw, 'MW')}"
        most_mw = (plant.build_limit_mw_per_year or math.inf) * max(weight_years(dataset))
        if units * _ROUNDING < 1 or (is_forced and not math.isclose(units, round(units), rel_tol=1e-6)):
            yield f"has {size}, and {capacity}"
        elif plant.unit_size_mw > most_mw * _ROUNDING:
            yield f"has {size}, and its BuildLimitperYear allows {amount(most_mw, 'MW')} at a time"
    if (storage := plant.storage) and storage.capacity_mwh:
        hours = storage.duration_hours or 1
        # For a candidate both are only ceilings, and one may be meant as no limit.
        share = storage.capacity_mwh / (plant.capacity_mw * hours)
        if (is_forced and share * _ROUNDING < 1) or (1e-4 < share < 0.02):
            yield f"has {capacity}, and a CapacityMWh of {storage.capacity_mwh:g}, which is less than {hours:g} h of it"


def _of_corridor(dataset: Dataset, corridor: Corridor, hours: list[float]) -> Iterator[str]:
    if corridor.unlimited or not (corridor.min_flow_mw or corridor.contracts):
        return
    seasons, ends = dataset.timeline.seasons, {corridor.from_zone, corridor.to_zone}
    lines = [line for line in dataset.line_projects if {line.from_zone, line.to_zone} == ends]
    floored, contracted = set(), set()
    for y, year in enumerate(dataset.years):
        built = [] if dataset.investment.forbid_expansion else [p for p in lines if (p.earliest_year or 0) <= year]
        new_mw = sum(line.capacity_mw_per_line * line.max_lines for line in built)
        old_mw = corridor.limit_mw[y * len(seasons) : (y + 1) * len(seasons)] or [0] * len(seasons)
        if corridor.min_flow_mw and corridor.min_flow_mw[y] > (min(old_mw) + new_mw) * _ROUNDING:
            floored.add(year)
        for contract in corridor.contracts:
            q = seasons.index(contract.season)
            if contract.energy_mwh.get(year, 0) > (old_mw[q] + new_mw) * hours[q] * _ROUNDING:
                contracted.add(year)
    for years, table in ((floored, "pMinImport"), (contracted, "pContractedTradeEnergy")):
        if years:
            yield f"has more in {table} than pTransferLimit allows in {in_years(years)}"
