"""Unit commitment: plants that are on or off, with minimum times and start-up costs.

Minimum times are the turn-on and turn-off inequalities of Rajan and Takriti, which are as tight as can be. They
also keep a unit from starting and stopping at once.
"""

from bisect import bisect_left, bisect_right
from typing import Any

import numpy as np
import pyomo.core as pyo

from gridwright_server.model.blocks import Expression, Hourly, Year, constraint, weighted_sum
from gridwright_server.model.fleets import Pooling
from gridwright_server.model.requirements import Requirement
from gridwright_server.model.stocks import Part
from gridwright_server.model.topic import Topic

_INSTANT = 1e-3  # In hours: steps such as 0.333333 must still add up to whole ones.


def add_commitment(year: Year) -> None:
    block, count = year.block, len(year.system.slices)
    units = {name: fleet.plant.commitment for name, fleet in year.fleets.items() if fleet.plant.commitment}
    state = pyo.Binary if year.investment.integer else pyo.UnitInterval
    on, start, stop = (year.hourly(name, units, state) for name in ("isOn", "isStartup", "isShutdown"))
    _add_online_capacity(year, on)
    for name, unit in units.items():
        year.add_cost(unit.start_cost_usd, weighted_sum(year.system.repeats.tolist(), start[name]))
    begins = np.cumsum([0, *year.system.step_hours[:-1]]).tolist()  # The hour at which each slice begins.

    def recent(variables: Hourly, t: int, hours: int) -> Expression:
        """The sum over this slice, and those that began less than `hours` before it."""
        window = variables[min(bisect_right(begins, begins[t] - hours + _INSTANT), t) : t + 1]
        return weighted_sum([1] * len(window), window)

    def owing(owed_hours: dict[str, int]) -> list[tuple[str, int]]:
        return [(unit, t) for unit, hours in owed_hours.items() for t in range(bisect_left(begins, hours - _INSTANT))]

    @constraint(block, list(units))
    def eCommitmentInitialization(_: Any, unit: str) -> Expression:
        return on[unit][0] - int(units[unit].initially_on) == start[unit][0] - stop[unit][0]

    @constraint(block, list(units), range(1, count))
    def eCommitmentConsistency(_: Any, unit: str, t: int) -> Expression:
        return weighted_sum((1, -1, -1, 1), (on[unit][t], on[unit][t - 1], start[unit][t], stop[unit][t])) == 0

    @constraint(block, list(units), year.slices)
    def eMinUpRolling(_: Any, unit: str, t: int) -> Expression:
        return recent(start[unit], t, units[unit].min_up_hours) <= on[unit][t]

    @constraint(block, list(units), year.slices)
    def eMinDownRolling(_: Any, unit: str, t: int) -> Expression:
        return recent(stop[unit], t, units[unit].min_down_hours) + on[unit][t] <= 1

    running = {n: u.min_up_hours - u.hours_on for n, u in units.items() if u.hours_on and not u.hours_off}
    resting = {n: u.min_down_hours - u.hours_off for n, u in units.items() if u.hours_off and not u.hours_on}

    @constraint(block, owing(running))
    def eMinUpInitial(_: Any, unit: str, t: int) -> Expression:
        return on[unit][t] >= 1

    @constraint(block, owing(resting))
    def eMinDownInitial(_: Any, unit: str, t: int) -> Expression:
        return on[unit][t] <= 0

    @constraint(block, list(units), year.slices)
    def eDispatchMinGenPoint(_: Any, unit: str, t: int) -> Expression:
        return year.output[unit][t] >= units[unit].min_output_share * year.online_mw[unit][t]

    @constraint(block, list(units), year.slices)
    def eDispatchMaxGenPoint(_: Any, unit: str, t: int) -> Expression:
        return year.output[unit][t] <= (1 + year.fleets[unit].plant.overload_share) * year.online_mw[unit][t]


def _add_online_capacity(year: Year, on: dict[str, Hourly]) -> None:
    """Online capacity = capacity x state. Where capacity is a decision, three inequalities give that product."""
    block, stocks = year.block, year.investment.stocks.parts[Part.POWER]
    most_mw = {unit: float(stocks[unit].highest[year.y]) for unit in on}
    sized = year.hourly("vOnlineCap", [unit for unit in on if stocks[unit].lowest[year.y] < most_mw[unit]])
    for unit in on:
        year.online_mw[unit] = sized.get(unit) or [most_mw[unit] * state for state in on[unit]]
    for unit, online_mw in sized.items():
        year.limit("eOnlineWithinCapacity", unit, [online_mw], [(1, year.capacity_mw(year.fleets[unit]))])

    @constraint(block, list(sized), year.slices)
    def eOnlineOnlyWhenOn(_: Any, unit: str, t: int) -> Expression:
        return sized[unit][t] <= most_mw[unit] * on[unit][t]

    @constraint(block, list(sized), year.slices)
    def eOnlineInFullWhenOn(_: Any, unit: str, t: int) -> Expression:
        return sized[unit][t] >= year.capacity_mw(year.fleets[unit]) - most_mw[unit] * (1 - on[unit][t])


TOPIC = Topic(
    year=(add_commitment,),
    pooling=Pooling(alone=lambda plant, _: plant.commitment is not None),
    may_give_way={"eMinUpInitial": Requirement("remaining minimum up time of", "{}", "units on")},
)
