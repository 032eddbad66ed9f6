"""Which columns and rows of the compiled model belong to which plant or line."""

from functools import cached_property

import numpy as np

from gridwright.dataset import LineProject
from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.capacity import NAMES
from gridwright_server.model.stocks import Part
from gridwright_server.results.economics.limits import OWN_EQUATIONS, SUMS, WHOLE_UNITS, shared_equations
from gridwright_server.results.economics.sheet import entries_of, rows_of

# The equations for which `running.py` has a closed form, and the plain limits on trade.
_PLAIN_EQUATIONS = {
    *("eJointResCap", "eVREProfile", "eSpinningReserveLim", "eSpinningReserveLimVRE", "eMaxCF", "eMinGen"),
    *("eTransferCapacityLimit", "eExternalImportLimit", "eExternalExportLimit"),
}
_TRADE_VARIABLES = ("vFlow", "vYearlyImportExternal", "vYearlyExportExternal")


def _spread(owner: np.ndarray, row: np.ndarray, column: np.ndarray) -> np.ndarray:
    """Give each column that has no owner that of a column with which it shares a row. Return each row's."""
    by_row = np.full(row.max(initial=-1) + 1, -1)
    while True:
        np.maximum.at(by_row, row, owner[column])
        is_new = (owner[column] < 0) & (by_row[row] >= 0)
        if not is_new.any():
            return by_row
        owner[column[is_new]] = by_row[row[is_new]]


class SizeLayout:
    """The investment block. Plants are numbered in the dataset's order, and line projects follow them."""

    def __init__(self, problem: CompiledModel) -> None:
        block, system = problem.investment, problem.system
        self._block, self._count = block, len(system.years)
        self.number = {name: index for index, name in enumerate(system.plants)}
        self._position = {
            part: {name: i for i, name in enumerate(stocks)} for part, stocks in problem.stocks.parts.items()
        }
        slot = np.full(len(block.program.cost), -1)  # The owner's number x the count of years + the year.
        owners = {
            name: [self.number[plant] for plant in self._position[part]] for part in Part for name in NAMES[part][:3]
        }
        lines = list(len(self.number) + np.arange(len(system.dataset.line_projects)))
        for name, numbers in (owners | {"vNewTransmissionLine": lines, "vBuildTransmissionLine": lines}).items():
            if name in block.columns:
                slot[block.columns[name]] = (
                    np.array(numbers, int)[:, None] * self._count + np.arange(self._count)
                ).ravel()
        self._own_rows = rows_of(block, sorted(OWN_EQUATIONS - {*SUMS, *WHOLE_UNITS}))
        row, column, _ = entries_of(block.program.matrix, self._own_rows)
        self._row_owner = _spread(slot, row, column) // self._count
        self.slot, self.owner = slot, slot // self._count
        summing = rows_of(block, SUMS)
        row, column, _ = entries_of(block.program.matrix, summing)
        is_term = slot[column] >= 0
        # For each term of each sum: its column, and the sum's column and row.
        self._terms, self._sums, self._sum_rows = column[is_term], column[~is_term][row[is_term]], summing[row[is_term]]
        self.is_sum = np.isin(np.arange(len(slot)), self._sums)
        self.is_size = (slot >= 0) | self.is_sum
        self.has_whole_lines = bool(block.program.integer[block.columns.get("vBuildTransmissionLine", slice(0))].any())
        # The plants that are built or retired in whole units.
        keys = [key for name in WHOLE_UNITS for key in block.priced_keys.get(name, ())]
        self.whole_owners = sorted({self.number[key[0]] for key in keys})

    def _columns(self, variable: str, position: int) -> np.ndarray:
        return np.arange(self._count) + int(self._block.columns[variable].start + position * self._count)

    def in_service(self, plant: str, part: Part = Part.POWER) -> np.ndarray:
        """The columns by year."""
        return self._columns(NAMES[part][0], self._position[part][plant])

    def built(self, plant: str, part: Part = Part.POWER) -> np.ndarray:
        return self._columns(NAMES[part][1], self._position[part][plant])

    def lines_in_service(self, project: int) -> np.ndarray:
        return self._columns("vNewTransmissionLine", project)

    def lines_built(self, project: int) -> np.ndarray:
        return self._columns("vBuildTransmissionLine", project)

    def rows_within(self, columns: np.ndarray) -> np.ndarray:
        """The rows that tie some columns' parts, years and sums together, but for whole units. It takes a mask."""
        own = self._own_rows[np.flatnonzero(np.isin(self._row_owner, self.owner[columns & (self.owner >= 0)]))]
        return np.concatenate([own, np.unique(self._sum_rows[columns[self._sums]])])

    def with_all_of_their_owners(self, columns: np.ndarray) -> np.ndarray:
        """A mask, widened to the plants of its sums and to all columns of its plants and lines."""
        owners = np.concatenate([self.owner[columns], self.owner[self._terms[columns[self._sums]]]])
        return np.asarray(columns | np.isin(self.owner, owners[owners >= 0]))

    def standing_for(self, column: int) -> list[int]:
        """A plant's column, and those of the sums that it is in, such as its pool's."""
        return [column, *self._sums[self._terms == column].tolist()]

    def passed_to_terms(self, by_column: np.ndarray) -> np.ndarray:
        """With what each sum has added to each of its terms."""
        shared = by_column[: len(self.slot)].copy()
        np.add.at(shared, self._terms, shared[self._sums])
        return shared


class YearLayout:
    """One year's block. Fleets are numbered in their order, and all trade follows them as one."""

    def __init__(self, problem: CompiledModel, y: int) -> None:
        self.block: Block = problem.years[y]
        self.fleets, self.width = problem.fleets[y], len(problem.system.slices)
        self._starts = {
            name: {key: self.block.columns[name].start + index * self.width for index, key in enumerate(keys)}
            for name, keys in problem.hourly_keys[y].items()
        }
        self.place = {
            plant.name: (number, group)
            for number, fleet in enumerate(self.fleets)
            for group in fleet.groups
            for plant in group.plants
        }
        self.owner = np.full(len(self.block.program.cost), -1)
        for number, fleet in enumerate(self.fleets):
            for columns in (*self.outputs(number), self.columns("vSpinningReserve", fleet.name)):
                self.owner[columns] = number
        for name in _TRADE_VARIABLES:
            self.owner[self.block.columns.get(name, slice(0))] = len(self.fleets)
        self._shared = shared_equations(self.block)
        linking = rows_of(
            self.block, [name for name in self.block.rows if name not in {*_PLAIN_EQUATIONS, *self._shared}]
        )
        row, column, _ = entries_of(self.block.program.matrix, linking)
        row, column = row[column >= self.block.first_own], column[column >= self.block.first_own]
        by_row = _spread(self.owner, row, column)[row]
        self.linked = set(np.unique(by_row).tolist())  # These have more than the plain equations.
        # A row with no dual that joins two of them leaves both without a value.
        is_joint = by_row != self.owner[column]
        self.entangled = {*by_row[is_joint].tolist(), *self.owner[column[is_joint]].tolist()}

    @property
    def trade_is_plain(self) -> bool:
        return len(self.fleets) not in self.linked | self.entangled

    def columns(self, variable: str, key: object) -> slice:
        """Empty if there is no such variable."""
        start = self._starts.get(variable, {}).get(key)
        return slice(0, 0) if start is None else slice(start, start + self.width)

    def flows_on(self, project: LineProject) -> list[slice]:
        ends = (project.from_zone, project.to_zone)
        return [self.columns("vFlow", way) for way in (ends, ends[::-1])]

    def outputs(self, number: int) -> list[slice]:
        """By fuel."""
        fleet = self.fleets[number]
        return [self.columns("vPwrOut", (fleet.name, use.fuel)) for use in fleet.plant.fuels]

    def rows_within(self, columns: np.ndarray) -> np.ndarray:
        """The rows of some columns that are not shared. It takes a mask."""
        rows, last_columns = self._own_rows
        return rows[columns[last_columns]] if columns.any() else rows[:0]

    @cached_property
    def _own_rows(self) -> tuple[np.ndarray, np.ndarray]:
        """Also the last column of each, which is one of the year's own."""
        matrix = self.block.program.matrix
        rows = np.delete(np.arange(matrix.shape[0]), rows_of(self.block, self._shared))
        rows = rows[np.diff(matrix.indptr)[rows] > 0]
        return rows, matrix.indices[matrix.indptr[rows + 1] - 1]
