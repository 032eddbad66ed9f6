"""A first solve of a long chronology, which the simplex method would take very long over from nothing."""

from typing import Any

import highspy
import numpy as np

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Program, row_extremes

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_MANY_RAMPS = 0.02  # The share of rows with two sides from which an interior-point method is quicker.


def start_by_parts(highs: Highs, program: Program, part_of_column: np.ndarray, control: Control) -> None:
    """Leave `highs` at the optimum. Columns are numbered by their stretch of time, and -1 if they have none."""
    has_two_sides = np.isfinite(program.row_upper) & (program.row_lower < program.row_upper)
    basis = None if has_two_sides.mean() > _MANY_RAMPS else _basis_by_parts(program, part_of_column, control)
    if basis is None:
        # Once commitment is fixed, most rows bound one column. Without presolve they make this ten times slower.
        highs.set_options(solver="hipo", presolve="on")
    else:
        highs.call("setBasis", basis)
        highs.set_options(simplex_strategy=_PRIMAL_SIMPLEX)
    highs.run(control)
    highs.set_options(solver="choose", presolve="off", simplex_strategy=_DUAL_SIMPLEX)


def _basis_by_parts(program: Program, part_of_column: np.ndarray, control: Control) -> Any:
    """Solve each stretch with the earlier ones decided. Their bases make one that is a few primal pivots from optimal.

    None if a stretch has no solution, or if together they break a yearly limit.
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
            return None
        z[columns], column_status[columns], row_status[rows] = alone.primal(), found.col_status, found.row_status
        control.report("season", part + 1)
    if (program.matrix @ z < program.row_lower)[part_of_row < 0].any():
        return None
    basis: Any = highspy.HighsBasis()
    basis.col_status, basis.row_status, basis.alien = column_status.tolist(), row_status.tolist(), False
    return basis
