"""Pools plants that no equation tells apart, so that they share one set of hourly variables.

Pooling is exact. Plants whose limits per MW are all alike form a *group*, which runs as one plant of their summed
capacity. A *fleet* is one group, or several groups of variable plants that differ only in their hourly limits.
If you add an equation that treats plants differently, add what it looks at to `_traits`.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridwright.dataset import Plant, PlantKind, Ramp
from gridwright_server.model.stocks import Part, Stocks
from gridwright_server.model.system import Floats, System


@dataclass(frozen=True)
class Group:
    """Plants with the same limits. Each limit is by slice, for one MW of capacity."""

    plants: list[Plant]
    resource: Floats  # What a variable plant could produce; what is not used is curtailed.
    output_limit: Floats
    reserve_limit: Floats
    joint_limit: Floats  # On output plus reserve.

    @property
    def name(self) -> str:
        return self.plants[0].name


@dataclass(frozen=True)
class Fleet:
    """Named after its first plant, which stands for all of them in whatever they share."""

    groups: list[Group]

    @cached_property
    def plant(self) -> Plant:
        return self.groups[0].plants[0]

    @property
    def name(self) -> str:
        return self.plant.name

    @property
    def zone(self) -> str:
        return self.plant.zone

    @cached_property
    def holds_reserve(self) -> bool:
        return any(group.reserve_limit.any() for group in self.groups)


def form_fleets(system: System, stocks: Stocks, y: int, pooling: bool) -> list[Fleet]:
    """The fleets of one year. A plant that cannot be in service that year is in none."""
    reserving = {zone for area in (*system.countries, system.whole) if area.spinning_reserve_mw for zone in area.zones}
    limited = {(z.name, limit.technology) for z in system.dataset.zones for limit in z.generation_limits}
    profile_ids = {name: profile.tobytes() for name, profile in system.profiles.items()}
    pools: dict[Hashable, dict[Hashable, list[Plant]]] = {}
    for plant in system.dataset.plants:
        if stocks.parts[Part.POWER][plant.name].highest[y] == 0:
            continue
        reserve_share = plant.reserve_share if plant.zone in reserving else 0.0
        limits = (reserve_share, plant.overload_share, system.availability(plant, y), profile_ids.get(plant.profile))
        traits = _traits(system, plant, y, reserve_share > 0, (plant.zone, plant.technology) in limited)
        if not pooling or _stands_alone(plant, stocks):
            pools[plant.name] = {limits: [plant]}
        else:
            key = traits if _has_only_hourly_limits(system, plant) else (traits, limits)
            pools.setdefault(key, {}).setdefault(limits, []).append(plant)
    return [
        Fleet([_group(system, plants, y, plants[0].zone in reserving) for plants in groups.values()])
        for groups in pools.values()
    ]


def _traits(system: System, plant: Plant, y: int, reserves: bool, phased_out: bool) -> Hashable:
    """What the plants of one fleet must agree on."""
    storage = plant.storage
    return (
        plant.zone,
        plant.kind,
        tuple((use.fuel, use.heat_rate_mmbtu_per_mwh) for use in plant.fuels),
        plant.variable_om_usd_per_mwh,
        plant.reserve_cost_usd_per_mwh if reserves else 0.0,
        plant.min_output_share,
        binding_ramp(plant.ramp, 1 + plant.overload_share),
        plant.renewable and system.years[y] in system.dataset.policy.min_renewable_share,
        phased_out and plant.technology,
        storage and (storage.duration_hours, storage.efficiency, storage.initial_charge_share, storage.charge_ramp),
    )


def _stands_alone(plant: Plant, stocks: Stocks) -> bool:
    storage = plant.storage
    # A store's size is a second decision, unless a duration ties it to power; a given plan need not keep to that.
    sized_apart = storage and (storage.duration_hours is None or storage.pv_coupling or stocks.is_fixed)
    return bool(plant.commitment or plant.csp or sized_apart)


def _has_only_hourly_limits(system: System, plant: Plant) -> bool:
    linked = plant.storage or plant.min_output_share or binding_ramp(plant.ramp, 1 + plant.overload_share)
    return plant.kind is not PlantKind.DISPATCHABLE and not linked and system.profiles[plant.profile].max() <= 1


def binding_ramp(ramp: Ramp | None, span: float) -> Ramp | None:
    """The ramp, unless it allows any move within `span`."""
    return ramp if ramp and min(ramp.up_share_per_hour, ramp.down_share_per_hour) < span else None


def _group(system: System, plants: list[Plant], y: int, reserves: bool) -> Group:
    plant = plants[0]
    most = np.full(len(system.slices), 1 + plant.overload_share)
    reserve = np.full(len(system.slices), plant.reserve_share if reserves else 0.0)
    resource, output = np.zeros(len(system.slices)), most
    if plant.kind is not PlantKind.DISPATCHABLE:
        profile = system.profiles[plant.profile]
        resource = profile * np.array(system.availability(plant, y))[system.season_of]
        output, reserve = np.minimum(resource, most), reserve * np.minimum(profile, 1)
    reserve = np.minimum(reserve, most)
    return Group(plants, resource, output, reserve, np.minimum(output + reserve, most))
