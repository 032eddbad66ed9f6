"""Pools plants that no equation tells apart, so that they share one set of hourly variables.

Pooling is exact. Plants whose limits per MW are all alike form a *group*, which runs as one plant of their summed
capacity. A *fleet* is one group, or several groups of variable plants that differ only in their hourly limits.
Each topic says in its `Pooling` what its equations tell apart.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridwright.dataset import Plant, PlantKind
from gridwright_server.model.stocks import Part, Stocks
from gridwright_server.model.system import Floats, System


@dataclass(frozen=True)
class Pooling:
    """What one topic needs kept apart."""

    # All that its equations read of a plant in year `y`. The plants of a fleet agree on it.
    agree_on: Callable[[System, Plant, int], Hashable] | None = None
    # True where they read the fleet's capacity, or tie its slices together. The fleet is then one group.
    same_limits: Callable[[System, Plant], bool] | None = None
    # True for a plant that is never pooled.
    alone: Callable[[Plant, Stocks], bool] | None = None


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


def form_fleets(system: System, stocks: Stocks, needs: Sequence[Pooling] | None) -> list[list[Fleet]]:
    """The fleets of each year; with None, one for each plant. A plant that cannot be in service is in none."""
    traits = [need.agree_on for need in needs or () if need.agree_on]
    profile_ids = {name: profile.tobytes() for name, profile in system.profiles.items()}
    pools: list[dict[Hashable, dict[Hashable, list[Plant]]]] = [{} for _ in system.years]
    for plant in system.dataset.plants:
        is_alone = needs is None or any(need.alone(plant, stocks) for need in needs if need.alone)
        is_one_group = any(need.same_limits(system, plant) for need in needs or () if need.same_limits)
        shape = (_reserve_share(system, plant), plant.overload_share, profile_ids.get(plant.profile))
        for y in np.flatnonzero(stocks.parts[Part.POWER][plant.name].highest).tolist():
            limits = (shape, system.availability(plant, y))
            key = plant.name if is_alone else (is_one_group and limits, *[trait(system, plant, y) for trait in traits])
            pools[y].setdefault(key, {}).setdefault(limits, []).append(plant)
    return [
        [Fleet([group_of(system, plants, y) for plants in groups.values()]) for groups in by_key.values()]
        for y, by_key in enumerate(pools)
    ]


def _reserve_share(system: System, plant: Plant) -> float:
    return plant.reserve_share if plant.zone in system.reserving_zones else 0.0


def group_of(system: System, plants: list[Plant], y: int) -> Group:
    plant = plants[0]
    most = np.full(len(system.slices), 1 + plant.overload_share)
    reserve = np.full(len(system.slices), _reserve_share(system, plant))
    resource, output = np.zeros(len(system.slices)), most
    if plant.kind is not PlantKind.DISPATCHABLE:
        profile = system.profiles[plant.profile]
        resource = profile * np.array(system.availability(plant, y))[system.season_of]
        output = most if plant.pondage_hours else np.minimum(resource, most)
        reserve = reserve * np.minimum(profile, 1)
    reserve = np.minimum(reserve, most)
    return Group(plants, resource, output, reserve, np.minimum(output + reserve, most))
