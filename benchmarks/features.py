"""Two studies with each feature that the published ones hardly use, to show which make a solve slow."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import gridwright as gw
from benchmarks.hourly import expansion_dataset
from benchmarks.measure import STUDIES, describe, measure

YEARS = (2026, 2030, 2035, 2040)
_FOSSIL = ("Gas", "LNG", "Diesel", "HFO", "Coal")
_MOST_SECONDS = 300

Feature = Callable[[gw.Dataset], gw.Dataset]


def _plants(chosen: Callable[[gw.Plant], object], changes: Callable[[gw.Plant], dict[str, object]]) -> Feature:
    return lambda study: study.replace(plants=[p.replace(**changes(p)) if chosen(p) else p for p in study.plants])


def _policy(**fields: object) -> Feature:
    return lambda study: study.replace(policy=study.policy.replace(**fields))


def _burns(*fuels: str) -> Callable[[gw.Plant], bool]:
    return lambda plant: plant.fuels[0].fuel in fuels


def _two_fuels(study: gw.Dataset) -> gw.Dataset:
    """Gas and heavy oil plants may also burn diesel, wherever it has a price."""
    countries = {each.name for each in study.countries if any(price.fuel == "Diesel" for price in each.fuel_prices)}
    zones = {zone.name for zone in study.zones if zone.country in countries}

    def with_diesel(plant: gw.Plant) -> dict[str, object]:
        (first,) = plant.fuels
        return {
            "fuels": [first, gw.FuelUse(fuel="Diesel", heat_rate_mmbtu_per_mwh=1.05 * first.heat_rate_mmbtu_per_mwh)]
        }

    return _plants(lambda plant: plant.zone in zones and _burns("Gas", "HFO")(plant), with_diesel)(study)


FEATURES: dict[str, Feature] = {
    "none": lambda study: study,
    "two fuels": _two_fuels,
    "ramps": _plants(_burns(*_FOSSIL), lambda _: {"ramp": gw.Ramp(up_share_per_hour=0.5, down_share_per_hour=0.5)}),
    "minimum output": _plants(
        lambda plant: plant.technology in ("ST", "ReservoirHydro"),
        lambda plant: {"min_output_share": min(0.3, 0.5 * min(plant.availability or [1]))},
    ),
    "reservoirs": _plants(
        lambda plant: plant.technology == "ReservoirHydro",
        lambda plant: {"reservoir": gw.Reservoir(volume_mwh=1000 * plant.capacity_mw)},
    ),
    "ponds": _plants(lambda plant: plant.kind is gw.PlantKind.RUN_OF_RIVER, lambda _: {"pondage_hours": 4}),
    "CO2 cap": _policy(co2_cap_t=dict(zip(YEARS, (70e6, 60e6, 55e6, 50e6), strict=True))),
    "capital budget": _policy(capital_budget_usd=2e10),
    "retirement": lambda study: study.replace(investment=study.investment.replace(economic_retirement=True)),
    "spinning reserve": lambda study: study.replace(
        reserves=study.reserves.replace(system_spinning_reserve_mw=[1500] * len(YEARS), forecast_error_share=0.15)
    ),
    "whole units": lambda study: _plants(
        lambda plant: plant.status is gw.PlantStatus.CANDIDATE and plant.technology in ("CCGT", "ST", "ReservoirHydro"),
        lambda plant: {"unit_size_mw": min(plant.capacity_mw, 300) or None},
    )(study).replace(relax_integers=False),
}


def _seasonal_stores(study: gw.Dataset) -> gw.Dataset:
    """Beside each new battery, a store with dear power, cheap energy and high losses. A tighter cap calls for them."""
    stores = [
        each.replace(
            name=each.name.replace("Battery", "Hydrogen"),
            technology="Hydrogen",
            capex_usd_per_mw=8e5,
            storage=each.storage.replace(capacity_mwh=2e6, efficiency=0.4, capex_usd_per_mwh=1e3),
        )
        for each in study.plants
        if each.storage and each.status is gw.PlantStatus.CANDIDATE
    ]
    return study.replace(plants=[*study.plants, *stores], policy=gw.Policy(co2_cap_t={study.years[0]: 1e6}))


HOURLY_FEATURES: dict[str, Feature] = {
    "yearly water": _plants(
        lambda plant: plant.technology == "Hydro",
        lambda _: {"kind": "dispatchable", "profile": "", "availability": [0.4]},
    ),
    "ramps": _plants(
        lambda plant: plant.technology in ("Coal", "Gas CC"),
        lambda _: {"ramp": gw.Ramp(up_share_per_hour=0.3, down_share_per_hour=0.3)},
    ),
    "seasonal stores": _seasonal_stores,
}


def on_days() -> None:
    _time_each(FEATURES, gw.read_study(STUDIES / "west-africa", reading="epm", years=YEARS).dataset)


def on_hours() -> None:
    _time_each(HOURLY_FEATURES, expansion_dataset())


def _time_each(features: dict[str, Feature], study: gw.Dataset) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "study.pb"
        for name, feature in features.items():
            gw.save_dataset(feature(study), file)
            run = measure("solve", file, stop_after_seconds=_MOST_SECONDS)
            print(describe(name, run) if run.summary else f"{name}: unfinished after {run.seconds:.0f} s", flush=True)
