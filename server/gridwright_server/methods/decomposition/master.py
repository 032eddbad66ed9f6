"""The investment problem, with each piece's operating cost replaced by the cuts found so far."""

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from gridwright_server.methods.decomposition.choices import Choices, find_choices, projects_of_columns
from gridwright_server.methods.decomposition.pieces import Cut, Evaluation, Piece
from gridwright_server.methods.decomposition.split import Split
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import DEVEX, Highs
from gridwright_server.solvers.program import Ending, Floats, Program

_TOLERANCE = 1e-9
_SMALLEST_COEFFICIENT = 1e-9
_IDLE_ROUNDS = 20


@dataclass
class _Row:
    """A cut as the master holds it."""

    piece: int
    cut: Cut
    idle_rounds: float = 0


@dataclass(frozen=True)
class Proposal:
    x: Floats  # A value for every column of the split's program.
    bound_usd: float
    duals: Floats  # Of the rows of that program.


@dataclass(frozen=True)
class Duals:
    """The whole problem's. A piece's are its own over the rounds, mixed as its cuts are."""

    of_master: Floats
    of_risk: Floats
    by_piece: list[Floats]


class Master:
    """It is loaded twice: as it is, for the bound, and within narrow limits, for the next trial."""

    def __init__(self, split: Split, pieces: list[Piece]) -> None:
        program, usd, risk = split.program, split.usd, split.risk
        self._pieces, self._usd, self._height = pieces, usd, len(program.row_lower)
        self._free = np.flatnonzero(program.lower < program.upper)
        self._fixed = np.where(program.lower < program.upper, 0, program.lower)
        self._positions = [np.searchsorted(self._free, piece.links) for piece in pieces]
        activity = program.matrix @ self._fixed
        slack = _TOLERANCE * (1 + abs(program.matrix) @ np.abs(self._fixed))
        is_met = (program.row_lower - slack <= activity) & (activity <= program.row_upper + slack)
        self._rows = np.flatnonzero((np.diff(program.matrix[:, self._free].indptr) > 0) | ~is_met)
        reduced, self._row_scale = program.shifted(activity).part(self._rows, self._free).with_scaled_rows()
        reduced = replace(reduced, cost=reduced.cost / usd, offset=program.value(self._fixed) / usd)
        self._program = reduced.with_columns(sparse.csr_array((len(self._rows), len(pieces))), np.ones(len(pieces)))
        if risk:
            costs = np.hstack([risk.investment_cost[:, self._free] / usd, risk.year_factor[:, [p.y for p in pieces]]])
            offsets = (risk.offset_usd + risk.investment_cost @ self._fixed) / usd
            self._program = risk.added_to(self._program, costs, offsets)
        # What HiGHS holds now: the program with its cuts, and any integers that are fixed.
        self._loaded = replace(self._program, lower=self._program.lower.copy(), upper=self._program.upper.copy())
        self._whole, self._near = (Highs(self._loaded.relaxed(), **DEVEX) for _ in range(2))
        self._estimates = len(self._free) + np.arange(len(pieces))
        self._integers = np.flatnonzero(reduced.integer)
        self._projects = projects_of_columns(split.problem, len(program.cost))[self._free[self._integers]]
        self._links = np.unique(np.concatenate(self._positions))
        self._cuts: list[_Row] = []  # In the order of their rows.
        self._cuts_of: list[list[_Row]] = [[] for _ in pieces]
        self._last_duals = np.zeros(len(self._program.row_lower)), list(self._cuts)
        self.restore([(index, cut) for index, piece in enumerate(pieces) if (cut := piece.least_cost())])
        for row in self._cuts:
            row.idle_rounds = -np.inf  # They keep the master bounded.

    @property
    def has_integers(self) -> bool:
        return len(self._integers) > 0

    @property
    def has_choices(self) -> bool:
        """Whether any decision bears on a piece."""
        return len(self._links) > 0

    @property
    def cuts(self) -> list[tuple[int, Cut]]:
        """Those that the pieces gave, each with its piece."""
        return [(row.piece, row.cut) for row in self._cuts if row.idle_rounds >= 0]

    def add_cuts(self, found: dict[int, Evaluation]) -> dict[int, float]:
        """By piece. Return, in USD, how far each one's estimate lay below its new cut."""
        errors_usd = {}
        for index, each in found.items():
            cut, point = each.cut, each.point
            error_usd = cut.at(point) - max((old.cut.at(point) for old in self._cuts_of[index]), default=-np.inf)
            errors_usd[index] = error_usd if error_usd > _TOLERANCE * self._usd else 0.0
        self.restore([(index, found[index].cut) for index, error_usd in errors_usd.items() if error_usd])
        return errors_usd

    def restore(self, cuts: list[tuple[int, Cut]]) -> None:
        if not cuts:
            return
        new = [_Row(index, self._without_tiny_slopes(index, cut)) for index, cut in cuts]
        rows, lower = self._matrix_of(new), np.array([row.cut.constant_usd for row in new]) / self._usd
        upper = np.full(len(new), np.inf)
        for highs in (self._whole, self._near):
            highs.call("addRows", len(new), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
        self._loaded = self._loaded.with_rows(rows, lower, upper)
        first = self._estimates[[row.piece for row in new if not self._cuts_of[row.piece]]]
        self._program.lower[first] = -np.inf
        self._restore_bounds(np.unique(first))
        for row in new:
            self._cuts.append(row)
            self._cuts_of[row.piece].append(row)

    def _without_tiny_slopes(self, index: int, cut: Cut) -> Cut:
        """HiGHS would drop a tiny coefficient. Taking its worst case instead keeps the cut true."""
        slope, columns = cut.slope_usd, self._positions[index]
        tiny = (np.abs(slope) <= _SMALLEST_COEFFICIENT * self._usd) & (slope != 0)
        ends = np.where(slope < 0, self._program.upper[columns], self._program.lower[columns])
        worst_usd = float(slope[tiny] @ np.nan_to_num(ends[tiny], posinf=0, neginf=0))
        return Cut(cut.constant_usd + worst_usd, np.where(tiny, 0, slope), cut.duals)

    def _matrix_of(self, rows: list[_Row]) -> Any:
        columns = [part for row in rows for part in (self._positions[row.piece], self._estimates[[row.piece]])]
        values = [part for row in rows for part in (-row.cut.slope_usd / self._usd, np.ones(1))]
        starts = np.cumsum([0, *(len(row.cut.slope_usd) + 1 for row in rows)], dtype=np.int32)
        arrays = (np.concatenate(values), np.concatenate(columns).astype(np.int32), starts)
        matrix = sparse.csr_array(arrays, shape=(len(rows), len(self._program.cost)))
        matrix.eliminate_zeros()
        return matrix

    def propose(self, control: Control) -> Proposal | Ending:
        """Solve with the integers relaxed, or as they have been fixed."""
        found = _checked(self._whole, self._loaded, control)
        if isinstance(found, Ending):
            return found
        x, duals, reduced_costs = found
        self._last_duals = duals, list(self._cuts)
        bound_usd = (
            (self._loaded.proven_by(x, duals, reduced_costs) + self._loaded.offset) * self._usd
            if all(self._cuts_of)
            else -np.inf
        )
        return Proposal(self._expand(x), bound_usd, self._own(duals))

    def propose_near(self, x: Floats, limits: Floats, control: Control, toll_usd: float = 0) -> Proposal | Ending:
        """Solve with each link within its limit of `x`. The bound holds only there.

        A move to its limit must gain more than a link's share of `toll_usd`. Else it is taken back.
        """
        lower, upper, links = self._loaded.lower.copy(), self._loaded.upper.copy(), self._links
        centre, reach = x[self._free[links]], limits[self._free[links]]
        lower[links], upper[links] = (np.clip(centre + way * reach, lower[links], upper[links]) for way in (-1, 1))
        self._near.set_bounds(links, lower[links], upper[links])
        near = replace(self._loaded, lower=lower, upper=upper)
        found = _checked(self._near, near, control)
        if isinstance(found, Ending):
            return found
        best, duals, _ = found
        moved = self._taken_back(near, best, centre, toll_usd / len(links) / reach, control) if toll_usd else best
        return Proposal(self._expand(moved), self._loaded.value(best) * self._usd, self._own(duals))

    def _taken_back(self, near: Program, best: Floats, centre: Floats, tolls_usd: Floats, control: Control) -> Floats:
        """Many moves gain nothing, such as water from one week to another of the same price. Trials would wander."""
        links, cost, lower, upper = self._links, near.cost.copy(), near.lower.copy(), near.upper.copy()
        centre = np.clip(centre, lower[links], upper[links])
        is_up = best[links] >= centre
        lower[links], upper[links] = np.where(is_up, centre, lower[links]), np.where(is_up, upper[links], centre)
        cost[links] += np.where(is_up, 1, -1) * tolls_usd / self._usd
        self._near.set_bounds(links, lower[links], upper[links])
        self._near.set_costs(links, cost[links])
        found = _checked(self._near, replace(near, cost=cost, lower=lower, upper=upper), control)
        self._near.set_costs(links, near.cost[links])
        return best if isinstance(found, Ending) else found[0]

    def propose_whole_numbers(self, cutoff_usd: float, control: Control) -> Choices | Ending:
        """Those that may cost less than the cutoff, and a bound in USD."""
        program = replace(self._loaded, lower=self._program.lower, upper=self._program.upper)
        choices = find_choices(program, self._projects, cutoff_usd / self._usd, control)
        if isinstance(choices, Ending):
            return choices
        return Choices([self._expand(x) for x in choices.found], choices.bound * self._usd)

    def nearest(self, x: Floats, spans: Floats, control: Control) -> Floats | Ending:
        """The point that meets the master's own rows with the least change to `x`, where that is not NaN."""
        links, height = np.flatnonzero(~np.isnan(x[self._free])), len(self._rows)
        own = replace(self._loaded.relaxed(), cost=self._loaded.cost * 1e-3 / np.abs(self._loaded.cost).max(initial=1))
        own = own.part(np.arange(height), np.arange(len(self._free)))
        target, one = x[self._free[links]], sparse.eye_array(height + len(links), len(links), k=-height)
        tied = own.with_rows(sparse.eye_array(len(self._free), format="csr")[links], target, target)
        sizes = np.maximum(spans[self._free[links]], 1e-6)
        weights = np.clip(np.median(sizes) / sizes, 1e-2, 1e2) if len(links) else sizes
        highs = Highs(tied.with_columns(sparse.hstack([one, -one]), np.tile(weights, 2)))
        ending = highs.run(control)
        return self._expand(highs.primal()) if ending is Ending.FINISHED else ending

    def fix_integers(self, x: Floats) -> None:
        whole = np.round(x[self._free[self._integers]])
        self._set_bounds(self._integers, whole, whole)

    def free_integers(self) -> None:
        self._restore_bounds(self._integers)

    def _restore_bounds(self, columns: np.ndarray) -> None:
        self._set_bounds(columns, self._program.lower[columns], self._program.upper[columns])

    def _set_bounds(self, columns: np.ndarray, lower: Floats, upper: Floats) -> None:
        for highs in (self._whole, self._near):
            highs.set_bounds(columns, lower, upper)
        self._loaded.lower[columns], self._loaded.upper[columns] = lower, upper

    def _expand(self, solution: Floats) -> Floats:
        x, count = self._fixed.copy(), len(self._free)
        x[self._free] = np.clip(solution[:count], self._program.lower[:count], self._program.upper[:count])
        return x

    def _own(self, duals: Floats) -> Floats:
        own = np.zeros(self._height)
        own[self._rows] = duals[: len(self._rows)] * self._row_scale * self._usd
        return own

    def drop_idle_cuts(self) -> None:
        """Call this once both copies are solved."""
        first = len(self._program.row_lower)
        rows = first + np.arange(len(self._cuts))
        is_slack = np.isin(rows, self._whole.basic_rows()) & np.isin(rows, self._near.basic_rows())
        for row, slack in zip(self._cuts, is_slack, strict=True):
            row.idle_rounds = row.idle_rounds + 1 if slack else min(row.idle_rounds, 0)
        idle = np.array([row.idle_rounds > _IDLE_ROUNDS for row in self._cuts])
        if idle.sum() > len(idle) // 10:
            for highs in (self._whole, self._near):
                highs.call("deleteRows", int(idle.sum()), rows[idle].astype(np.int32))
            self._cuts = [row for row in self._cuts if row.idle_rounds <= _IDLE_ROUNDS]
            self._cuts_of = [[row for row in each if row.idle_rounds <= _IDLE_ROUNDS] for each in self._cuts_of]
            kept = np.concatenate([np.arange(first), rows[~idle]])
            fields = {name: getattr(self._loaded, name)[kept] for name in ("matrix", "row_lower", "row_upper")}
            self._loaded = replace(self._loaded, **fields)

    def duals(self) -> Duals:
        """Of the last proposal."""
        (duals, cuts), own, first = self._last_duals, len(self._rows), len(self._program.row_lower)
        mixed = [np.zeros(len(piece.priced_rows)) for piece in self._pieces]
        for row, multiplier in zip(cuts, duals[first:], strict=True):
            if multiplier:
                mixed[row.piece] += multiplier * row.cut.duals
        return Duals(self._own(duals), duals[own:first], mixed)


def _checked(highs: Highs, program: Program, control: Control) -> tuple[Floats, Floats, Floats] | Ending:
    """Values, duals and reduced costs."""
    for doubts in itertools.count(1):
        if (ending := highs.run(control)) is not Ending.FINISHED:
            return ending
        x, duals = highs.primal(), highs.row_duals()
        reduced_costs = program.cost - program.matrix.T @ duals
        if program.is_solved_by(x, reduced_costs):
            break
        highs.distrust(doubts)
    return x, duals, reduced_costs
