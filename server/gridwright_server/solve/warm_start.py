"""A starting basis for a long chronology, from solving its stretches apart."""

from concurrent.futures import Executor
from typing import Any

import highspy
import numpy as np

from gridwright_server.solve.control import Control
from gridwright_server.solve.highs import DEVEX, Highs
from gridwright_server.solve.program import Ending, Program, row_extremes


def start_by_parts(highs: Highs, program: Program, part_of_column: np.ndarray, control: Control, pool: Executor) -> None:
    """Leave out the few rows that link parts, and solve each part alone. Columns of no part are numbered -1.

    The bases together are dual feasible for the whole, so only the linking rows are left to mend.
    """
    first, last = row_extremes(program.matrix, part_of_column)
    part_of_row = np.where(first == last, last, -1)
    # A column of no part, such as a demand's slack, goes with its row.
    part_of_column = np.where(part_of_column < 0, row_extremes(program.matrix.T.tocsr(), part_of_row)[1], part_of_column)
    column_status = np.full(len(program.cost), highspy.HighsBasisStatus.kLower, object)
    row_status = np.full(len(program.row_lower), highspy.HighsBasisStatus.kBasic, object)

    def solve(part: int) -> bool:
        rows, columns = np.flatnonzero(part_of_row == part), np.flatnonzero(part_of_column == part)
        alone = Highs(program.part(rows, columns))
        alone.obey(control)
        if alone.run(control) is not Ending.FINISHED:
            return False
        basis = alone.native.getBasis()
        column_status[columns], row_status[rows] = basis.col_status, basis.row_status
        return bool(basis.valid)

    parts = np.unique(part_of_column[part_of_column >= 0]).tolist()
    solved = []
    for is_solved in pool.map(solve, parts):
        solved.append(is_solved)
        control.report("season", len(solved))
    if all(solved):
        basis: Any = highspy.HighsBasis()
        basis.col_status, basis.row_status, basis.alien = column_status.tolist(), row_status.tolist(), False
        highs.set_options(**DEVEX)
        highs.call("setBasis", basis)
