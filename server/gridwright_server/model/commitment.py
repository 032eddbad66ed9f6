"""Unit commitment: plants that are on or off, with minimum times and start-up costs.

Minimum times are the turn-on and turn-off inequalities of Rajan and Takriti, which are as tight as can be. They
also keep a unit from starting and stopping at once.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright_server.model.blocks import Expression, Year, constraint, in_each_slice
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.hourly import Hourly, Rows
from gridwright_server.model.requirements import Requirement
from gridwright_server.model.stocks import Part
from gridwright_server.model.topic import Topic

_INSTANT = 1e-3  # In hours: steps such as 0.333333 must still add up to whole ones.


def add_commitment(year: Year) -> None:
    system = year.system
    units = {name: fleet.plant.commitment for name, fleet in year.fleets.items() if fleet.plant.commitment}
    state = pyo.Binary if year.investment.integer else pyo.UnitInterval
    on, start, stop = (year.hourly(name, units, state) for name in ("isOn", "isStartup", "isShutdown"))
    year.starts, year.stops = start, stop
    _add_online_capacity(year, on)
    for name, unit in units.items():
        year.add_cost(unit.start_cost_usd, year.sum_of(system.repeats, start[name]))
    begins = np.cumsum([0, *system.step_hours[:-1]])  # The hour at which each slice begins.

    def recent(variables: Hourly, hours: int) -> Hourly:
        """The sum over each slice, and those that began less than `hours` before it."""
        first = np.searchsorted(begins, begins - hours + _INSTANT, side="right")
        return variables.summed_since(np.minimum(first, np.arange(len(begins))))

    @constraint(year.block, list(units))
    def eCommitmentInitialization(_: Any, unit: str) -> Expression:
        return on[unit][0] - int(units[unit].initially_on) == start[unit][0] - stop[unit][0]

    @in_each_slice(year, units)
    def eCommitmentConsistency(unit: str) -> Rows:
        return (on[unit] - on[unit].previous - start[unit] + stop[unit] == 0).where(begins > 0)

    @in_each_slice(year, units)
    def eMinUpRolling(unit: str) -> Rows:
        return recent(start[unit], units[unit].min_up_hours) <= on[unit]

    @in_each_slice(year, units)
    def eMinDownRolling(unit: str) -> Rows:
        return recent(stop[unit], units[unit].min_down_hours) + on[unit] <= 1

    running = {n: u.min_up_hours - u.hours_on for n, u in units.items() if u.hours_on and not u.hours_off}
    resting = {n: u.min_down_hours - u.hours_off for n, u in units.items() if u.hours_off and not u.hours_on}

    @in_each_slice(year, running)
    def eMinUpInitial(unit: str) -> Rows:
        return (on[unit] >= 1).where(begins < running[unit] - _INSTANT)

    @in_each_slice(year, resting)
    def eMinDownInitial(unit: str) -> Rows:
        return (on[unit] <= 0).where(begins < resting[unit] - _INSTANT)

    @in_each_slice(year, units)
    def eDispatchMinGenPoint(unit: str) -> Rows:
        return year.output[unit] >= units[unit].min_output_share * year.online_mw[unit]

    @in_each_slice(year, units)
    def eDispatchMaxGenPoint(unit: str) -> Rows:
        return year.output[unit] <= (1 + year.fleets[unit].plant.overload_share) * year.online_mw[unit]


def _add_online_capacity(year: Year, on: dict[str, Hourly]) -> None:
    """Online capacity = capacity x state. Where capacity is a decision, three inequalities give that product."""
    stocks = year.investment.stocks.parts[Part.POWER]
    most_mw = {unit: float(stocks[unit].highest[year.y]) for unit in on}
    sized = year.hourly("vOnlineCap", [unit for unit in on if stocks[unit].lowest[year.y] < most_mw[unit]])
    for unit in on:
        year.online_mw[unit] = sized[unit] if unit in sized else most_mw[unit] * on[unit]
    for unit, online_mw in sized.items():
        year.limit("eOnlineWithinCapacity", unit, [online_mw], [(1, year.capacity_mw(year.fleets[unit]))])

    @in_each_slice(year, sized)
    def eOnlineOnlyWhenOn(unit: str) -> Rows:
        return sized[unit] <= most_mw[unit] * on[unit]

    @in_each_slice(year, sized)
    def eOnlineInFullWhenOn(unit: str) -> Rows:
        capacity_mw = year.each_slice(year.capacity_mw(year.fleets[unit]))
        return sized[unit] >= capacity_mw - most_mw[unit] * (1 - on[unit])


TOPIC = Topic(
    year=(add_commitment,),
    pooling=Pooling(alone=lambda plant, _: plant.commitment is not None),
    may_give_way={"eMinUpInitial": Requirement("remaining minimum up time of", "{}", "units on")},
)
