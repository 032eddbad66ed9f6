"""Limits on how fast output changes."""

from typing import Any

import pyomo.core as pyo

from gridwright.dataset import Plant, Ramp
from gridwright_server.model.blocks import Expression, Year
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.system import System
from gridwright_server.model.topic import Topic


def binding_ramp(system: System, ramp: Ramp | None, span: float) -> Ramp | None:
    """The ramp, unless it allows any move within `span`."""
    return ramp if ramp and min(ramp.up_share_per_hour, ramp.down_share_per_hour) < span else None


def _output_ramp(system: System, plant: Plant) -> Ramp | None:
    return binding_ramp(system, plant.ramp, 1 + plant.overload_share)


def add_ramps(year: Year) -> None:
    """A change in output <= the ramp rate x capacity. A start or a stop may take the plant's whole capacity."""
    system, block = year.system, year.block
    ramps = {n: r for n, f in year.fleets.items() if (r := _output_ramp(system, f.plant))}
    steps = [t for t in system.slices if system.follows_previous(t)]

    def rise(_: Any, name: str, t: int) -> Expression:
        fleet, output, rate = year.fleets[name], year.output[name], ramps[name].up_share_per_hour
        if not fleet.plant.commitment:
            return output[t] - output[t - 1] <= rate * year.capacity_mw(fleet)
        # Online capacity says the same as installed capacity once the unit is on or off, and more in between.
        start_mw = fleet.plant.capacity_mw * block.isStartup[name, t]
        return output[t] - output[t - 1] <= rate * year.online_mw[name][t] + start_mw

    def fall(_: Any, name: str, t: int) -> Expression:
        fleet, output, rate = year.fleets[name], year.output[name], ramps[name].down_share_per_hour
        if not fleet.plant.commitment:
            return output[t - 1] - output[t] <= rate * year.capacity_mw(fleet)
        stop_mw = fleet.plant.capacity_mw * block.isShutdown[name, t]
        return output[t - 1] - output[t] <= rate * year.online_mw[name][t - 1] + stop_mw

    up, down = (
        ("eDispatchRampUpLimit", "eDispatchRampDownLimit") if system.chronological else ("eRampUpLimit", "eRampDnLimit")
    )
    block.add_component(up, pyo.Constraint(list(ramps), steps, rule=rise))
    block.add_component(down, pyo.Constraint(list(ramps), steps, rule=fall))


TOPIC = Topic(
    year=(add_ramps,),
    pooling=Pooling(
        agree_on=lambda system, plant, _: _output_ramp(system, plant),
        same_limits=lambda system, plant: _output_ramp(system, plant) is not None,
    ),
)
