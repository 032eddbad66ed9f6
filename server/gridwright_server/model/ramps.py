"""Limits on how fast output changes."""

from typing import Any

import pyomo.core as pyo

from gridwright.dataset import Plant, Ramp
from gridwright_server.model.blocks import Expression, Year
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import System
from gridwright_server.model.topic import Topic


def binding_ramp(system: System, ramp: Ramp | None, span: float) -> Ramp | None:
    """The ramp, unless it allows any move within `span` in one step."""
    is_binding = ramp and min(ramp.up_share_per_hour, ramp.down_share_per_hour) * system.shortest_step_hours < span
    return ramp if is_binding else None


def _output_ramp(system: System, plant: Plant) -> Ramp | None:
    return binding_ramp(system, plant.ramp, 1 + plant.overload_share)


def add_ramps(year: Year) -> None:
    """A change in output <= the ramp rate x the time x capacity. A start or a stop may take the whole capacity."""
    system, block = year.system, year.block
    ramps = {n: r for n, f in year.fleets.items() if (r := _output_ramp(system, f.plant))}
    steps = [t for t in system.slices if system.follows_previous(t)]
    # No jump is larger than the most that the plant can give, which may be far below its `capacity_mw`.
    stocks = {name: year.investment.stocks.parts[Part.POWER][name] for name in ramps}
    jump_mw = {
        name: min(stock.plant.capacity_mw, max(1 + stock.plant.overload_share, 1) * float(stock.highest[year.y]))
        for name, stock in stocks.items()
    }

    def rise(_: Any, name: str, t: int) -> Expression:
        fleet, output, rate = year.fleets[name], year.output[name], ramps[name].up_share_per_hour * system.ramp_hours[t]
        if not fleet.plant.commitment:
            return output[t] - output[t - 1] <= rate * year.capacity_mw(fleet)
        # Online capacity says the same as installed capacity once the unit is on or off, and more in between.
        start_mw = jump_mw[name] * block.isStartup[name, t]
        return output[t] - output[t - 1] <= rate * year.online_mw[name][t] + start_mw

    def fall(_: Any, name: str, t: int) -> Expression:
        fleet, output, rate = (
            year.fleets[name],
            year.output[name],
            ramps[name].down_share_per_hour * system.ramp_hours[t],
        )
        if not fleet.plant.commitment:
            return output[t - 1] - output[t] <= rate * year.capacity_mw(fleet)
        stop_mw = jump_mw[name] * block.isShutdown[name, t]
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
