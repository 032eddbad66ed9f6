"""Changes to a dataset. Each returns a new one."""

from collections.abc import Callable, Collection
from typing import Any

from gridwright._model import Series
from gridwright._output.sources import source_of
from gridwright._study.labels import Speller, fold
from gridwright.dataset import Dataset, Plant, PlantKind, Profile, PvCoupling
from gridwright.errors import InputError
from gridwright.problem import Problem

Zones = Collection[str] | None  # None is all of them.


def in_each_future(dataset: Dataset, change: Callable[[Dataset], Dataset]) -> Dataset:
    """The dataset with its baseline and each of its futures changed."""
    futures = tuple(future.model_copy(update={"dataset": change(future.dataset)}) for future in dataset.futures)
    return change(dataset).model_copy(update={"futures": futures})


def _times(values: Series, factor: float) -> Series:
    return tuple(value * factor for value in values)


def with_plants(dataset: Dataset, change: Callable[[Plant], dict[str, Any]]) -> Dataset:
    return dataset.replace(plants=[plant.model_copy(update=change(plant)) for plant in dataset.plants])


def scale_demand(dataset: Dataset, factor: float, zones: Zones = None) -> Dataset:
    scaled = []
    for zone in dataset.zones:
        by, forecast = factor if zones is None or zone.name in zones else 1, zone.forecast
        if forecast:
            forecast = forecast.replace(
                peak_mw=_times(forecast.peak_mw, by), energy_mwh=_times(forecast.energy_mwh, by)
            )
        scaled.append(zone.replace(forecast=forecast, demand_mw=_times(zone.demand_mw, by)))
    return dataset.replace(zones=scaled)


def scale_fuel_prices(
    dataset: Dataset, factor: float, zones: Zones = None, fuels: Collection[str] | None = None
) -> Dataset:
    """In the countries of the zones."""
    chosen = {zone.country for zone in dataset.zones if zones is None or zone.name in zones}
    countries = []
    for country in dataset.countries:
        prices = [
            price.replace(usd_per_mmbtu=_times(price.usd_per_mmbtu, factor))
            if fuels is None or price.fuel in fuels
            else price
            for price in country.fuel_prices
        ]
        countries.append(country.replace(fuel_prices=prices) if country.name in chosen else country)
    return dataset.replace(countries=countries)


def scale_fossil_prices(dataset: Dataset, factor: float, zones: Zones = None) -> Dataset:
    fossil = {
        f.name
        for f in dataset.fuels
        if f.co2_t_per_mmbtu > 0 or source_of("", f.name) in ("Gas", "Coal", "Diesel", "Peat")
    }
    return scale_fuel_prices(
        dataset, factor, zones, {name for name in fossil if source_of("", name) not in ("Biomass", "Waste")}
    )


def scale_trade_prices(dataset: Dataset, factor: float) -> Dataset:
    markets = [
        each.replace(price_usd_per_mwh=_times(each.price_usd_per_mwh, factor)) for each in dataset.external_zones
    ]
    return dataset.replace(external_zones=markets)


def scale_wind_and_sun(dataset: Dataset, factor: float) -> Dataset:
    rivers = {plant.profile for plant in dataset.plants if plant.kind is PlantKind.RUN_OF_RIVER}
    return dataset.replace(
        profiles=[p if p.name in rivers else p.replace(values=_times(p.values, factor)) for p in dataset.profiles]
    )


def scale_hydro(dataset: Dataset, factor: float, zones: Zones = None) -> Dataset:
    """A river's profile changes rather than its availability, which would also change its capacity credit."""
    profiles = {profile.name: profile for profile in dataset.profiles}

    def change(plant: Plant) -> dict[str, Any]:
        if zones is not None and plant.zone not in zones:
            return {}
        if plant.kind is PlantKind.RUN_OF_RIVER:
            name = f"{plant.profile} x {factor!r}"
            profiles[name] = Profile(name=name, values=_times(profiles[plant.profile].values, factor))
            return {"profile": name}
        if source_of(plant.technology, plant.fuels[0].fuel) in ("Reservoir", "ROR", "Water") and not plant.storage:
            return {
                "availability_multiplier": _times(plant.availability_multiplier or (1.0,) * len(dataset.years), factor)
            }
        return {}

    changed = with_plants(dataset, change)
    return changed.replace(profiles=list(profiles.values()))


def _no_match(kind: str, name: str, names: Collection[str]) -> InputError:
    return InputError(
        [Problem(code="unknown_name", message=f"the study has no {kind} {name!r}{Speller(names).hint(name)}")]
    )


def without_plant(dataset: Dataset, name: str) -> Dataset:
    """The dataset with one plant left out. The name may be in any case."""
    names = [plant.name for plant in dataset.plants]
    gone = name if name in names else next((each for each in names if fold(each) == fold(name)), None)
    if gone is None:
        raise _no_match("plant", name, names)

    return in_each_future(dataset, lambda each: _without_plant(each, gone))


def _without_plant(dataset: Dataset, gone: str) -> Dataset:
    def unlink(plant: Plant) -> dict[str, Any]:
        storage = plant.storage
        if storage is None or storage.pv_coupling is None:
            return {}
        first, *more = [pv for pv in (storage.pv_coupling, *storage.more_pv_couplings) if pv.plant != gone] or [
            PvCoupling()
        ]
        return {"storage": storage.replace(pv_coupling=first, more_pv_couplings=more)}

    plants = [plant for plant in dataset.plants if plant.name != gone]
    # A rule may name the plant, or a technology of which it was the last. Either then selects nothing.
    lost = {gone} | {plant.technology for plant in dataset.plants} - {plant.technology for plant in plants}
    rules = [
        rule.replace(
            absent_names=list(
                dict.fromkeys([*rule.absent_names, *filter(lost.__contains__, (*rule.plants, *rule.technologies))])
            )
        )
        for rule in dataset.rules
    ]
    return with_plants(dataset.replace(plants=plants, rules=rules), unlink)


def without_line(dataset: Dataset, ends: str) -> Dataset:
    """The dataset with no new lines between the zones `A-B`, or if they have no project, no existing line.

    The corridor stays, with no capacity: removing it would change the term over which other lines are paid off.
    """
    splits = [{fold(ends[:at]), fold(ends[at + 1 :])} for at, character in enumerate(ends) if character == "-"]

    def matches(path: Any) -> bool:
        return {fold(path.from_zone), fold(path.to_zone)} in splits

    if not any(map(matches, dataset.corridors)):
        raise _no_match("line", ends, [f"{corridor.from_zone}-{corridor.to_zone}" for corridor in dataset.corridors])
    return in_each_future(dataset, lambda each: _without_line(each, matches))


def _without_line(dataset: Dataset, matches: Callable[[Any], bool]) -> Dataset:
    is_project = any(map(matches, dataset.line_projects))
    corridors = [
        each.replace(limit_mw=(), unlimited=False)
        if matches(each) and not (is_project and any(each.limit_mw))
        else each
        for each in dataset.corridors
    ]
    projects = [each.replace(max_lines=0) if matches(each) else each for each in dataset.line_projects]
    return dataset.replace(corridors=corridors, line_projects=projects)
