"""A first solve of a long chronology, which would be very slow from nothing."""

from typing import Any

import highspy
import numpy as np

from gridwright_server.solve.control import Control
from gridwright_server.solve.highs import Highs
from gridwright_server.solve.program import Ending, Program, row_extremes

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


def start_by_parts(highs: Highs, program: Program, part_of_column: np.ndarray, control: Control) -> None:
    """Solve each stretch of time with the earlier ones decided. Columns of no stretch are numbered -1.

    The bases together make one of the whole, feasible but for rows that span the year, and a few primal pivots
    from optimal. If a stretch has no solution, nothing is lost: the next solve starts from nothing.
    """
    first, last = row_extremes(program.matrix, part_of_column)
    part_of_row = np.where(last - first > 1, -1, last)
    # A column of no stretch, such as a demand's slack, goes with its row.
    part_of_column = np.where(
        part_of_column < 0, row_extremes(program.matrix.T.tocsr(), part_of_row)[1], part_of_column
    )
    column_status = np.full(len(program.cost), highspy.HighsBasisStatus.kLower, object)
    row_status = np.full(len(program.row_lower), highspy.HighsBasisStatus.kBasic, object)
    z = np.zeros(len(program.cost))
    for part in np.unique(part_of_column[part_of_column >= 0]).tolist():
        rows, columns = np.flatnonzero(part_of_row == part), np.flatnonzero(part_of_column == part)
        alone = Highs(program.part(rows, columns).shifted(program.matrix[rows] @ z))
        alone.obey(control)
        if alone.run(control) is not Ending.FINISHED or not (found := alone.native.getBasis()).valid:
            return
        z[columns], column_status[columns], row_status[rows] = alone.primal(), found.col_status, found.row_status
        control.report("season", part + 1)
    basis: Any = highspy.HighsBasis()
    basis.col_status, basis.row_status, basis.alien = column_status.tolist(), row_status.tolist(), False
    highs.call("setBasis", basis)
    highs.set_options(simplex_strategy=_PRIMAL_SIMPLEX)
    highs.run(control)
    highs.set_options(simplex_strategy=_DUAL_SIMPLEX)
