"""The most that a plant could make from running, at given prices. All of it is in proportion to the plant's sizes."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from gridwright.dataset import LineProject, Plant
from gridwright_server.model.fleets import Group
from gridwright_server.model.stocks import Part
from gridwright_server.model.system import System
from gridwright_server.results.economics.market import Market
from gridwright_server.results.economics.sheet import BARRED_USD, entries_of, is_barred
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import DEVEX, Highs
from gridwright_server.solvers.program import Ending, Floats, Program, SolverError, money_unit

SOLVER_FAILED = "The solver could not work out how it would run."

_CLEAR_MW = 0.1  # Less may be a trace of the search, whose running tells nothing.


class NoFigureError(Exception):
    """A plant cannot be valued. The message is a sentence that says why."""


def solved(highs: Highs) -> Ending:
    """Trouble with one of these small programs costs its figure, and no more."""
    try:
        return highs.run(Control(gap=0))
    except SolverError:
        return Ending.STOPPED


def margins_usd_per_mw(market: Market, plant: Plant) -> Floats:
    """By year, for a plant whose only size is its capacity. 0 in a year in which it cannot be in service."""
    margins, plain = np.zeros(len(market.years)), []
    for y, layout in enumerate(market.layouts):
        if plant.name not in layout.place:
            continue
        if layout.place[plant.name][0] in layout.linked | layout.entangled:
            margins[y] = _linked_margin_usd(market, plant, y)
        else:
            plain.append(y)
    if plain:
        margins[plain] = _fleet_margins_usd(market, plant, plain)
    return margins


def _fleet_margins_usd(market: Market, plant: Plant, years: list[int]) -> Floats:
    system, groups = market.system, []
    output_usd, reserve_usd = np.zeros((2, len(years), len(system.slices)))
    for index, y in enumerate(years):
        layout, values = market.layouts[y], market.years[y].values_usd
        number, group = layout.place[plant.name]
        groups.append(group)
        output_usd[index] = np.max([values[columns] for columns in layout.outputs(number)], axis=0)
        if layout.fleets[number].holds_reserve:
            reserve_usd[index] = values[layout.columns("vSpinningReserve", layout.fleets[number].name)]
    return plain_margins_usd(system, plant, years, groups, output_usd, reserve_usd)


def plain_margins_usd(
    system: System, plant: Plant, years: Sequence[int], groups: Sequence[Group], output_usd: Floats, reserve_usd: Floats
) -> Floats:
    """Output above the minimum first uses the room that reserve cannot, and then displaces reserve one for one.

    The last two are what a MW of each gains, by year and slice.
    """
    most_output, most_reserve, most_joint = (
        np.array([getattr(group, name) for group in groups])
        for name in ("output_limit", "reserve_limit", "joint_limit")
    )
    least, reserve_usd = plant.min_output_share, np.maximum(reserve_usd, 0)
    knee = np.clip(most_joint - most_reserve, least, np.maximum(most_output, least))
    margins = (least * output_usd + reserve_usd * np.minimum(most_reserve, most_joint - least)).sum(axis=1)
    gains = np.stack([output_usd, output_usd - reserve_usd], axis=1)
    steps = np.stack([knee - least, np.maximum(most_output - knee, 0)], axis=1) * (gains > 0)
    spare_mwh = (np.array([system.availability(plant, y) for y in years]) - least) * system.season_hours
    for q in range(len(system.seasons)):
        within = system.season_of == q
        margins += _best_use_usd(gains[..., within], steps[..., within], system.hours[within], spare_mwh[:, q])
    cannot_run = (spare_mwh.min(axis=1) < -1e-9) | (most_output.min(axis=1) < least - 1e-9)
    return np.where(cannot_run, -BARRED_USD, margins)


def _best_use_usd(gains_usd: Floats, steps: Floats, hours: Floats, spare_mwh: Floats) -> Floats:
    """By year: a season's energy goes to the steps that gain the most for each MWh."""
    worth_usd, needs_mwh = ((steps * each).reshape(len(steps), -1) for each in (gains_usd, hours))
    if (needs_mwh.sum(axis=1) <= spare_mwh).all():
        return np.asarray(worth_usd.sum(axis=1))
    order = np.argsort(-worth_usd / np.maximum(needs_mwh, 1e-30), axis=1)
    worth_usd, needs_mwh = np.take_along_axis(worth_usd, order, 1), np.take_along_axis(needs_mwh, order, 1)
    left_mwh = spare_mwh[:, None] - np.cumsum(needs_mwh, axis=1) + needs_mwh
    return np.asarray((worth_usd * np.clip((left_mwh + 1e-30) / (needs_mwh + 1e-30), 0, 1)).sum(axis=1))


def _linked_margin_usd(market: Market, plant: Plant, y: int) -> float:
    layout, sheet = market.layouts[y], market.years[y]
    number, group = layout.place[plant.name]
    running = Running(market, plant, y)
    capacity_mw = sum(sheet.x[market.sizes.in_service(each.name)[y]] for each in group.plants)
    if market.is_as_solved and capacity_mw > _CLEAR_MW and len(layout.fleets[number].groups) == 1:
        used = running.columns[sheet.x[running.columns] > 1e-9]  # It already runs as well as it can.
        return float(sheet.values_usd[used] @ sheet.x[used] / capacity_mw)
    slopes_usd = running.slopes_usd(np.array([1.0, 0, 0]))
    return -BARRED_USD if slopes_usd is None else float(slopes_usd[0])


def line_rents_usd(market: Market, project: LineProject, left_out: Sequence[np.ndarray] | None = None) -> Floats:
    """By year: what one more line would make, in both directions. `left_out` has a mask of columns for each year."""
    system, rents_usd = market.system, np.zeros(len(market.years))
    ways = [
        (c.from_zone, c.to_zone)
        for c in system.dataset.corridors
        if system.project_on(c) is project and not c.unlimited
    ]
    for y, (layout, sheet) in enumerate(zip(market.layouts, market.years, strict=True)):
        if not layout.trade_is_plain:
            raise NoFigureError("Flows have an hourly equation for which the solve gives no prices.")
        for columns in (layout.columns("vFlow", way) for way in ways):
            gains_usd = np.maximum(sheet.values_usd[columns], 0)
            rents_usd[y] += gains_usd[~left_out[y][columns]].sum() if left_out else gains_usd.sum()
    return rents_usd * system.ceilings.line_mw(project)


class Running:
    """One plant's year as a linear program, made of the model's own rows for it. Sizes are in the order of `Part`."""

    def __init__(self, market: Market, plant: Plant, y: int) -> None:
        layout, program = market.layouts[y], market.problem.years[y].program
        number = layout.place[plant.name][0]
        self._rows, self.columns = layout.rows_within(layout.owner == number), np.flatnonzero(layout.owner == number)
        if number in layout.entangled:
            raise NoFigureError("It shares an hourly equation with others, and the solve gives no prices for that.")
        if program.row_lower[self._rows].any() or np.isfinite(program.upper[self.columns]).any():
            cause = "It is either on or off" if plant.commitment else "It has an hourly limit of a fixed size"
            raise NoFigureError(f"{cause}, so one more MW of it has no value of its own.")
        self._market, self._plant, self._y = market, plant, y
        self._highs: Highs | None = None

    def _load(self) -> Highs:
        market, name, y = self._market, self._plant.name, self._y
        program, values_usd = market.problem.years[y].program, market.years[y].values_usd[self.columns]
        row, column, share = entries_of(program.matrix, self._rows)
        is_own = column >= len(market.investment.x)
        self._room = np.zeros((len(self._rows), len(Part)))  # What each size adds to the left of each row.
        for index, part in enumerate(Part):
            if name in market.problem.stocks.parts[part]:
                chosen = np.isin(column, market.sizes.standing_for(market.sizes.in_service(name, part)[y]))
                self._room[row[chosen], index] = share[chosen]
        row, column, share = row[is_own], np.searchsorted(self.columns, column[is_own]), share[is_own]
        # A limit on one column is quicker as a bound.
        is_equality = np.isfinite(program.row_upper[self._rows])
        single = np.flatnonzero((np.bincount(row)[row] == 1) & (share < 0) & ~is_equality[row])
        single = single[~is_barred(values_usd[column[single]])]
        single = single[np.unique(column[single], return_index=True)[1]]
        self._bounded, self._most = column[single], self._room[row[single]] / -share[single, None]
        kept = np.delete(np.arange(len(self._rows)), row[single])
        self._matrix = sparse.csr_array((share, (row, column)), shape=(len(self._rows), len(self.columns)))[kept]
        self._room, self._is_equality = self._room[kept], is_equality[kept]
        cost_usd = np.where(is_barred(values_usd), 0, -values_usd)
        self._usd = money_unit(np.abs(cost_usd).mean(keepdims=True))
        self._cost = cost_usd / self._usd
        zeros, upper = np.zeros(len(kept)), np.where(is_barred(values_usd), 0, np.inf)
        loaded = Program(self._matrix, zeros, zeros, self._cost, 0 * self._cost, upper, np.zeros(len(upper), bool))
        return Highs(loaded, presolve="off", **DEVEX)

    def slopes_usd(self, sizes: Floats) -> Floats | None:
        """It makes `slopes @ sizes` at these sizes, and at most that at any others. None if it cannot run."""
        highs = self._highs = self._highs or self._load()
        lower = -self._room @ sizes
        highs.set_row_bounds(np.arange(len(lower)), lower, np.where(self._is_equality, lower, np.inf))
        highs.set_bounds(self._bounded, np.zeros(len(self._bounded)), np.maximum(self._most @ sizes, 0))
        if (ending := solved(highs)) is Ending.STOPPED:
            raise NoFigureError(SOLVER_FAILED)
        if ending is Ending.INFEASIBLE:
            return None
        duals = highs.row_duals()
        reduced = (self._cost - self._matrix.T @ duals)[self._bounded]
        slopes: Floats = self._usd * (duals @ self._room - np.minimum(reduced, 0) @ self._most)
        return slopes
