"""Limits on how fast output changes."""

import numpy as np

from gridwright.dataset import Plant, Ramp
from gridwright_server.model.blocks import Year, in_each_slice
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Hourly, Rows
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
    system, hours = year.system, np.array(year.system.ramp_hours)
    ramps = {n: r for n, f in year.fleets.items() if (r := _output_ramp(system, f.plant))}
    # No jump is larger than the most that the plant can give, which may be far below its `capacity_mw`.
    stocks = {name: year.investment.stocks.parts[Part.POWER][name] for name in ramps}
    jump_mw = {
        name: min(stock.plant.capacity_mw, max(1 + stock.plant.overload_share, 1) * float(stock.highest[year.y]))
        for name, stock in stocks.items()
    }
    # Online capacity says the same as installed capacity once a unit is on or off, and more in between.
    running_mw = {name: year.each_slice(year.capacity_mw(year.fleets[name])) for name in ramps} | year.online_mw
    up, down = (
        ("eDispatchRampUpLimit", "eDispatchRampDownLimit") if system.chronological else ("eRampUpLimit", "eRampDnLimit")
    )

    @in_each_slice(year, ramps, up)
    def rise(name: str) -> Rows:
        output = year.output[name]
        most_mw: Hourly = running_mw[name] * (ramps[name].up_share_per_hour * hours)
        start_mw = jump_mw[name] * year.starts[name] if name in year.starts else 0
        return (output - output.previous <= most_mw + start_mw).where(system.follows_previous)

    @in_each_slice(year, ramps, down)
    def fall(name: str) -> Rows:
        output = year.output[name]
        most_mw: Hourly = running_mw[name].previous * (ramps[name].down_share_per_hour * hours)
        stop_mw = jump_mw[name] * year.stops[name] if name in year.stops else 0
        return (output.previous - output <= most_mw + stop_mw).where(system.follows_previous)


TOPIC = Topic(
    year=(add_ramps,),
    pooling=Pooling(
        agree_on=lambda system, plant, _: _output_ramp(system, plant),
        same_limits=lambda system, plant: _output_ramp(system, plant) is not None,
    ),
)
