"""Moves a solution to the physical plan among those of its cost.

The tangled slices are solved again, as changes to the model's own rows, so every equation holds without being
named here. Investment and integers stay as they are, and the cost may not rise. What is minimised is the energy
wasted and then the power moved about. Losses count as waste, so burning energy is never better than dumping it.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from enum import Enum, auto

import numpy as np
from scipy import sparse

from gridwright.dataset import PlantKind
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.results.physical.grid import Grid
from gridwright_server.results.physical.tangles import YearColumns, tangled_slices
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Floats, Program, SolverError, money_unit, power_of_two

# The weight of a MW, where one that is sent, traded or charged weighs 1.
_WASTED = 16.0
_UNSERVED_ABOVE_DEMAND = 1024.0

# These may trade cost among themselves. Any other variable is a penalty, and is held to its own cost.
_ENERGY = ("vPwrOut", "vSurplus", "vPondSpill", "vYearlyImportExternal", "vYearlyExportExternal")
_COLUMNS_AT_ONCE = 5000
_ROUNDING = 1e-9


class _Reach(Enum):
    """How much may change. Each is tried only on what the one before has left, as it takes longer."""

    FLOWS = auto()  # Flows may fall, and unserved energy may move.
    SLICES = auto()  # All in the tangled slices, but that dispatchable plants may not rise.
    YEAR = auto()  # All in the year, if that is small.


def untangle(problem: CompiledModel, solution: Solution, grid: Grid, threads: int) -> Solution:
    assert solution.years is not None

    def untangled(y: int, own: Floats) -> Floats:
        year = YearColumns(problem, solution, y)
        mender = None
        for reach in list(_Reach)[: 3 if len(own) <= _COLUMNS_AT_ONCE else 2]:
            tangled = tangled_slices(year, grid)
            if not tangled.any():
                break
            mender = mender or _Mender(year, grid)
            mender.mend(tangled | (reach is _Reach.YEAR), reach)
        return year.x[year.block.first_own :] if mender else own

    with ThreadPoolExecutor(threads) as pool:
        return replace(solution, years=list(pool.map(untangled, range(len(solution.years)), solution.years)))


class _Mender:
    """Changes `year.x` in place."""

    def __init__(self, year: YearColumns, grid: Grid) -> None:
        self.year = year
        self.program = program = year.block.program
        self.activity = program.matrix @ year.x
        self.slice_of = np.concatenate([np.full(year.block.first_own, -2), year.problem.slice_of_columns(year.y)])
        self.unit_mw = float(power_of_two(year.noise_mw * 1e6))
        self.allowed_rise_usd = _ROUNDING * float(np.abs(program.cost) @ np.abs(year.x))
        self.weight = np.zeros(len(year.x))
        self.weight[year.columns("vFlow")] = 1 + _WASTED * grid.loss_share[:, [year.y]]
        self.weight[year.columns("vYearlyImportExternal")] = self.weight[year.columns("vYearlyExportExternal")] = 1
        self.weight[year.columns("vSurplus")] = self.weight[year.columns("vUSE")] = _WASTED
        self.weight[year.columns("vStorInj")] = 1 + _WASTED
        self.is_dispatched = np.zeros(len(year.x), bool)
        for name, columns in year.output_columns.items():
            plant = year.fleets[name].plant
            self.weight[columns] = -_WASTED if plant.storage else 0
            self.is_dispatched[columns] = plant.kind is PlantKind.DISPATCHABLE and not plant.storage
        self.step_hours = np.asarray(year.system.step_hours)[np.maximum(self.slice_of, 0)]
        self.weight *= self.step_hours
        self.demand_mw = np.full(len(year.x), np.nan)  # For each column of unserved energy.
        self.demand_mw[year.columns("vUSE")] = np.maximum([mw[year.y] for mw in year.system.demand_mw.values()], 0)
        self.account = np.zeros(len(year.x), int)
        for number, (name, span) in enumerate(year.block.columns.items(), 1):
            self.account[span] = 0 if name in _ENERGY else number

    def mend(self, slices: np.ndarray, reach: _Reach) -> None:
        """A few days at a time, as many small programs are quicker than one large one."""
        program, x = self.program, self.year.x
        may_fall, may_rise = ~program.integer, ~self.is_dispatched | (reach is _Reach.YEAR)
        if reach is _Reach.FLOWS:
            may_rise = np.zeros(len(x), bool)
            may_rise[self.year.columns("vUSE")] = self.year.mw("vUSE").any(axis=0)
            may_fall = may_rise.copy()
            may_fall[self.year.columns("vFlow")] = True
        else:
            may_fall[self.year.unbuilt_columns()] = False
        upper = np.where(may_rise, program.upper, np.minimum(x, program.upper))
        movable = may_fall & (upper > program.lower)
        yearly = np.flatnonzero(movable & (self.slice_of == -1))
        hourly = np.flatnonzero(movable & (self.slice_of >= 0) & slices[np.maximum(self.slice_of, 0)])
        hourly = hourly[np.argsort(self.slice_of[hourly], kind="stable")]
        columns = np.concatenate([yearly, hourly])
        matrix = sparse.csc_array(program.matrix[:, columns])
        days = self.slice_of[hourly] // self.year.system.hours_per_day
        batches = np.searchsorted(days, days) // _COLUMNS_AT_ONCE
        for batch in np.split(np.arange(len(hourly)), np.flatnonzero(np.diff(batches)) + 1) if len(hourly) else ():
            chosen = np.concatenate([np.arange(len(yearly)), len(yearly) + batch])
            self._mend_columns(columns[chosen], matrix[:, chosen], upper[columns[chosen]])

    def _mend_columns(self, columns: np.ndarray, matrix: sparse.csc_array, upper: Floats) -> None:
        rows = np.unique(matrix.indices)
        change = self._changes(rows, columns, sparse.csr_array(matrix[rows]), upper)
        try:
            highs = Highs(change, primal_feasibility_tolerance=_ROUNDING)
            if highs.run(Control(gap=0)) is not Ending.FINISHED:
                return
        except SolverError:
            return  # The plan stands as solved, and the warnings say what is odd about it.
        found = np.clip(highs.primal(), change.lower, change.upper)
        step = found[: len(columns)] * self.unit_mw
        activity = change.matrix @ found
        holds = (
            np.maximum(change.row_lower - activity, activity - change.row_upper)[: len(rows)].max() <= 10 * _ROUNDING
        )
        if holds and change.value(found) < -_ROUNDING and self.program.cost[columns] @ step <= self.allowed_rise_usd:
            self.year.x[columns] += step
            self.activity += matrix @ step

    def _changes(self, rows: np.ndarray, columns: np.ndarray, matrix: sparse.csr_array, upper: Floats) -> Program:
        """In which no change at all is feasible, even where the solver left a row a little short."""
        program, x, system = self.program, self.year.x[columns], self.year.system
        is_equality = program.row_lower[rows] == program.row_upper[rows]
        row_lower = np.where(is_equality, 0, np.minimum(program.row_lower[rows] - self.activity[rows], 0))
        row_upper = np.where(is_equality, 0, np.maximum(program.row_upper[rows] - self.activity[rows], 0))

        # Unserved energy may not grow even where it is free.
        unserved = np.flatnonzero(~np.isnan(self.demand_mw[columns]))
        cost = program.cost[columns]
        cost[unserved] = system.hours[self.slice_of[columns[unserved]]]
        accounts = [cost * (self.account[columns] == each) for each in np.unique(self.account[columns][cost != 0])]
        budgets = np.reshape([each / (64 * money_unit(each)) for each in accounts], (-1, len(columns)))

        # One more column for each of unserved energy: the change in its part above demand.
        count, above_mw = len(unserved), x[unserved] - self.demand_mw[columns[unserved]]
        picked = sparse.csr_array((np.ones(count), (np.arange(count), unserved)), shape=(count, len(columns)))
        own, _ = Program(matrix, row_lower, row_upper, x, x, x, x).with_scaled_rows()
        blocks = [[own.matrix, None], [sparse.csr_array(budgets), None], [picked, -sparse.eye_array(count)]]
        lower = np.concatenate([np.minimum(program.lower[columns] - x, 0), -np.maximum(above_mw, 0)])
        return Program(
            sparse.block_array(blocks, format="csr"),
            np.concatenate([own.row_lower, np.full(len(budgets) + count, -np.inf)]) / self.unit_mw,
            np.concatenate([own.row_upper, np.zeros(len(budgets)), np.maximum(-above_mw, 0)]) / self.unit_mw,
            np.concatenate([self.weight[columns], _UNSERVED_ABOVE_DEMAND * self.step_hours[columns[unserved]]]),
            lower / self.unit_mw,
            np.concatenate([np.maximum(upper - x, 0), np.full(count, np.inf)]) / self.unit_mw,
            np.zeros(len(lower), bool),
        )
