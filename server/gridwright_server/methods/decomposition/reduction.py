"""Makes a year's operation much smaller, given that its capacities will be numbers."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import BALANCE
from gridwright_server.methods.decomposition.minimums import above_minimums
from gridwright_server.methods.decomposition.parametric import ROUNDING, Operation, any_in_row, picker, pruned
from gridwright_server.model.system import Floats
from gridwright_server.solvers.program import Program

# Giving way on a demand first costs this many times the dearest thing in the year, which is unserved energy.
_PENALTY_FACTOR = 10


@dataclass(frozen=True)
class Recovery:
    """Gives back a block's own columns. `z` has its values at `Operation.block_column`."""

    from_columns: Any
    from_investment: Any
    offers: np.ndarray  # The columns of reserve that is paid for,
    purchase: np.ndarray  # and for each, the column that says how much of it and its like is bought.
    minimums: Any  # Of each own column, as a function of the investments.
    minimums_usd: Floats  # What they cost, likewise. The pieces leave that out.

    def own_columns(self, z: Floats, x: Floats) -> Floats:
        values: Floats = self.from_columns @ z + self.from_investment @ np.append(x, 1)
        offered = np.bincount(self.purchase, values[self.offers])[self.purchase]
        values[self.offers] *= np.minimum(values[self.purchase] / np.maximum(offered, ROUNDING), 1)
        own: Floats = values[: self.minimums.shape[0]] + self.minimums @ np.append(x, 1)
        return own


def reduce_year(block: Block, slices: np.ndarray, investment: Program) -> tuple[Operation, Recovery]:
    """`slices` has the slice of each own column. Demands can give way, at a penalty."""
    written = _from_block(block, slices)
    operation, minimums = above_minimums(written, block.demand_rows)
    operation, offers, purchase = _buy_reserve_together(_limits_as_bounds(operation))
    operation, from_columns, from_investment = _fold_free_reserve(operation)
    recovery = Recovery(from_columns, from_investment, offers, purchase, minimums, written.cost @ minimums)
    # Capacities that are already settled become constants.
    lower, settled = investment.lower, investment.lower == investment.upper
    projection = sparse.block_array(
        [[sparse.diags_array(1.0 * ~settled), (lower * settled)[:, None]], [None, np.ones((1, 1))]]
    )
    right_side, most = (pruned(matrix @ projection) for matrix in (operation.right_side, operation.upper))
    operation = replace(operation, right_side=right_side, upper=most)
    columns = np.flatnonzero(~operation.bounded | (np.diff(most.indptr) > 0))
    is_filled = np.diff(operation.matrix[:, columns].indptr) > 0
    can_fail = any_in_row(right_side, right_side.data > 0) | (operation.equality & (np.diff(right_side.indptr) > 0))
    rows = np.flatnonzero((is_filled | can_fail) & ~_always_holds(operation))
    return _join_opposite_rows(operation.keep(rows, columns)), recovery


def _always_holds(operation: Operation) -> np.ndarray:
    """The rows that no columns within their bounds can break, such as a ramp that spans all above the minimum."""
    against = operation.matrix.minimum(0)
    room = pruned(against @ operation.upper - operation.right_side)
    is_bounded = against @ ~operation.bounded == 0
    return np.asarray(is_bounded & ~any_in_row(room, room.data < 0) & ~operation.equality & ~operation.priced)


def _from_block(block: Block, slices: np.ndarray) -> Operation:
    program, shared = block.program, block.first_own
    height, width = len(program.row_lower), len(program.cost) - shared
    if program.lower[shared:].any():
        raise ValueError("A year's variables must start from 0. Write other lower bounds as constraints")
    most, rows = program.upper[shared:], np.arange(height)
    bounded = np.isfinite(most)
    constants = sparse.csr_array(program.row_lower[:, None])
    return Operation(
        matrix=program.matrix[:, shared:],
        right_side=sparse.hstack([-program.matrix[:, :shared], constants], format="csr"),
        equality=np.isfinite(program.row_upper),
        span=sparse.csr_array((height, shared + 1)),
        cost=program.cost[shared:],
        upper=picker(np.flatnonzero(bounded), np.full(bounded.sum(), shared), (width, shared + 1), most[bounded]),
        bounded=bounded,
        integer=program.integer[shared:],
        penalised=np.zeros(width, bool),
        priced=np.isin(rows, block.priced_rows, kind="table"),
        absorbs=(block.rows[BALANCE].start <= rows) & (rows < block.rows[BALANCE].stop),
        block_row=rows,
        block_column=np.arange(width),
        slice=slices,
        penalty=_PENALTY_FACTOR * float(np.abs(program.cost[shared:]).max() or 1),
    )


def _capacity_rows(operation: Operation, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows that read `the sum of some columns <= some capacity`, and the columns of each."""
    matrix, right_side = operation.matrix, operation.right_side
    fits = (np.diff(matrix.indptr) == width) & ~operation.equality & ~any_in_row(right_side, right_side.data > 0)
    rows = np.flatnonzero(fits & ~operation.priced & ~any_in_row(matrix, matrix.data != -1))
    return rows, matrix.indices[matrix.indptr[rows, None] + np.arange(width)]


def _join_opposite_rows(operation: Operation) -> Operation:
    """A limit on a rise and one on the fall make one row with two sides, which the simplex method takes far better."""
    matrix, height = operation.matrix, len(operation.equality)
    # Opposite rows have opposite sums under any weights, so sorting by one such sum makes them neighbours.
    sums = np.abs(matrix @ np.random.default_rng(0).random(matrix.shape[1]))
    may_join = ~operation.equality & ~operation.priced
    order = np.flatnonzero(may_join)[np.argsort(sums[may_join])]
    is_alike = np.diff(sums[order]) <= ROUNDING
    is_alike[1:] &= ~is_alike[:-1]  # No row is in two pairs.
    rows, opposites = np.sort([order[:-1][is_alike], order[1:][is_alike]], axis=0)
    span = pruned(-operation.right_side[rows] - operation.right_side[opposites])
    fits = np.diff(pruned(matrix[rows] + matrix[opposites]).indptr) == 0
    chosen = np.flatnonzero(fits & (np.diff(span.indptr) > 0) & ~any_in_row(span, span.data < 0))
    span = sparse.csr_array(picker(rows[chosen], chosen, (height, len(rows))) @ span)
    return replace(operation, span=span).without_rows(opposites[chosen])


def _limits_as_bounds(operation: Operation) -> Operation:
    """A limit on one column needs no row."""
    rows, columns = _capacity_rows(operation, 1)
    columns, first = np.unique(columns[:, 0], return_index=True)
    is_free = ~operation.bounded[columns]
    rows, columns = rows[first][is_free], columns[is_free]
    upper = operation.upper - picker(columns, rows, operation.matrix.shape[::-1]) @ operation.right_side
    bounded = operation.bounded.copy()
    bounded[columns] = True
    return replace(operation, upper=upper, bounded=bounded).without_rows(rows)


def _hindrances(operation: Operation) -> np.ndarray:
    """For each column, the number of rows that more of it could break."""
    matrix = operation.matrix
    hinders = (matrix.data < 0) | np.repeat(operation.equality, np.diff(matrix.indptr))
    return np.bincount(matrix.indices[hinders], minlength=matrix.shape[1])


def _buy_reserve_together(operation: Operation) -> tuple[Operation, np.ndarray, np.ndarray]:
    """Plants whose reserve has one price and one use offer it free, and one new column buys what is needed of it all.

    Their offers can then be folded. Also return the offers' columns, and the new column of each.
    """
    matrix, (height, width) = operation.matrix, operation.matrix.shape
    reserve = np.flatnonzero(np.bincount(_capacity_rows(operation, 2)[1][:, 1]))
    offers = reserve[(operation.bounded & (operation.cost > 0) & (_hindrances(operation) == 1))[reserve]]
    uses = sparse.csc_array(matrix[:, offers].maximum(0))
    marks = np.column_stack([operation.cost[offers], uses.T @ np.random.default_rng(0).random((height, 2))])
    _, kind, sizes = np.unique(marks, axis=0, return_inverse=True, return_counts=True)
    shared = np.flatnonzero(sizes[kind] > 1)
    _, first, group = np.unique(kind[shared], return_index=True, return_inverse=True)
    offers, uses, count = offers[shared], uses[:, shared], len(first)
    if not count:
        return operation, offers, offers
    without_uses = pruned(matrix - uses @ picker(np.arange(len(offers)), offers, (len(offers), width)))
    cost = operation.cost.copy()
    cost[offers] = 0
    wider = replace(operation, matrix=without_uses, cost=cost).with_columns(
        uses[:, first], operation.cost[offers[first]], operation.slice[offers[first]], width + np.arange(count)
    )
    rows = sparse.hstack([picker(group, offers, (count, width)), -sparse.eye_array(count)])
    nothing = sparse.csr_array((count, operation.upper.shape[1]))
    return wider.with_rows(rows, nothing, np.zeros(count, bool)), offers, width + group


def _fold_free_reserve(operation: Operation) -> tuple[Operation, Any, Any]:
    """Remove the rows `output + reserve <= J`, which are most of what is left.

    Reserve that costs nothing and only helps may as well be all that the plant can spare. With output <= A and
    reserve <= R, split output into a part up to J - R that leaves all the reserve, and a part up to A + R - J that
    displaces it one for one. The second part takes over the reserve's column.
    """
    count = len(operation.cost)
    rows, pairs = _capacity_rows(operation, 2)
    hindrances = _hindrances(operation)
    is_free = operation.bounded & (operation.cost == 0) & ~operation.integer
    output, reserve = pairs.T  # Output variables are declared first.
    once = np.bincount(pairs.ravel(), minlength=count) == 1
    fits = is_free[reserve] & (hindrances[reserve] == 1) & once[output] & ~operation.integer[output]
    joint, most_reserve = -operation.right_side[rows], operation.upper[reserve]
    most_output = operation.upper[output] + sparse.diags_array(1.0 * ~operation.bounded[output]) @ joint
    base, shared, spare = (
        pruned(m) for m in (joint - most_reserve, most_output + most_reserve - joint, joint - most_output)
    )
    for part in (base, shared, spare):
        fits &= ~any_in_row(part, part.data < 0)
    chosen = np.flatnonzero(fits)
    output, reserve = output[chosen], reserve[chosen]

    held = np.zeros(count, bool)  # Reserve with no joint row is simply held in full.
    held[reserve] = True
    held |= is_free & (hindrances == 0)
    held_in_full = sparse.csr_array(sparse.diags_array(1.0 * held) @ operation.upper)
    substitution = sparse.csr_array(sparse.diags_array(1.0 - 2 * held) + picker(output, reserve, (count, count)))
    changed = held.copy()
    changed[output] = True
    upper = sparse.diags_array(1.0 * ~changed) @ operation.upper
    upper += picker(output, chosen, (count, len(rows))) @ base + picker(reserve, chosen, (count, len(rows))) @ shared
    operation = operation.without_rows(rows[chosen])
    folded = replace(
        operation,
        matrix=pruned(operation.matrix @ substitution),
        right_side=sparse.csr_array(operation.right_side - operation.matrix @ held_in_full),
        cost=operation.cost @ substitution,
        upper=sparse.csr_array(upper),
        bounded=operation.bounded | changed,
    )
    return folded, substitution, held_in_full
