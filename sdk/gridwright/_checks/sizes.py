"""Sizes that follow from a dataset alone, and how a message words them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from gridwright.dataset import Dataset, Plant, PlantStatus

MMBTU_PER_MWH = 3.412

# For each unit, the multiples that a message may use, largest first.
_MULTIPLES = {
    "MW": ((1e6, "TW"), (1e3, "GW"), (1, "MW"), (1e-3, "kW"), (1e-6, "W")),
    "MWh": ((1e6, "TWh"), (1e3, "GWh"), (1, "MWh"), (1e-3, "kWh"), (1e-6, "Wh")),
    "USD": ((1e9, "billion USD"), (1e6, "million USD"), (1, "USD")),
}


def amount(value: float, unit: str) -> str:
    """Three digits, in the multiple of MW, MWh or USD that suits them."""
    rounded = float(f"{value:.3g}")
    multiples = _MULTIPLES[unit]
    size, name = next((each for each in multiples if abs(rounded) >= each[0]), multiples[-1] if value else (1, unit))
    return f"{rounded / size:,.10g} {name}"


def in_years(years: Iterable[int]) -> str:
    first, *later = sorted(years)
    if len(later) > 2:
        return f"{len(later) + 1} years from {first} to {later[-1]}"
    return ", ".join(map(str, (first, *later)))


@dataclass(frozen=True)
class Area:
    """A country or the whole system, with the rules that either may have."""

    name: str
    zones: set[str]
    planning_margin: float | None
    spinning_reserve_mw: tuple[float, ...]
    co2_cap_t: dict[int, float]


def areas(dataset: Dataset) -> list[Area]:
    reserves, everywhere = dataset.reserves, {zone.name for zone in dataset.zones}
    system = (reserves.system_planning_margin, reserves.system_spinning_reserve_mw, dataset.policy.co2_cap_t)
    return [
        *(
            Area(c.name, zones_of(dataset, c.name), c.planning_margin, c.spinning_reserve_mw, c.co2_cap_t)
            for c in dataset.countries
        ),
        Area("the system", everywhere, *system),
    ]


def zones_of(dataset: Dataset, country: str) -> set[str]:
    return {zone.name for zone in dataset.zones if zone.country == country}


def season_hours(dataset: Dataset) -> list[float]:
    timeline = dataset.timeline
    return [sum(sum(day.weight_hours) for day in timeline.days if day.season == season) for season in timeline.seasons]


def may_run(plant: Plant, year: int) -> bool:
    return (plant.start_year or year) <= year <= (plant.retirement_year or year)


def weight_years(dataset: Dataset) -> list[int]:
    return [1, *(later - earlier for earlier, later in pairwise(dataset.years))]


def least_capacity_mw(dataset: Dataset, plant: Plant) -> list[float]:
    """By year: the capacity that no plan can do without."""
    first, end = dataset.years[0], plant.retirement_year
    start = first - 1 if plant.start_year is None else plant.start_year

    def is_fixed(year: int) -> bool:
        if plant.status is not PlantStatus.EXISTING:
            is_built = start in dataset.years and not dataset.investment.forbid_expansion
            return plant.status is PlantStatus.COMMITTED and is_built and year >= start
        if end is not None and start < year <= end and not dataset.investment.economic_retirement:
            return True
        return start <= year and (end is None or year < end) and (start >= first or year == first)

    return [plant.capacity_mw * is_fixed(year) for year in dataset.years]
