"""Joins the futures' compiled models into one, in which they share their investment decisions and nothing else."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from gridwright.dataset import Dataset
from gridwright_server.futures.means import probabilities
from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.matrix.risk import Risk
from gridwright_server.model.capacity import NAMES
from gridwright_server.solvers.program import Floats, Program

# What is decided before the future is known. Other investment variables, such as a shortfall, stay by future.
_DECISIONS = {
    *(name for names in NAMES.values() for name in names[:3]),
    *("vBuiltCapVar", "vRetireCapVar", "vNewTransmissionLine", "vBuildTransmissionLine"),
}
# Sums of decisions. Futures that pool the same plants share these too, which keeps the master small.
_SUMS, _SUM_ROWS = "vGroupCap", "eGroupCapacity"


@dataclass(frozen=True)
class Joined:
    problem: CompiledModel
    parts: list[CompiledModel]  # Each future's own model.
    weights: Floats  # Of each future's cost in the blocks of `problem`.
    columns: list[np.ndarray]  # By future: where each of its investment columns went.
    rows: list[dict[str, np.ndarray]]  # By future and investment equation: where its rows went within that equation.

    def weights_in(self, solution: Solution) -> Floats:
        """Of each future's cost in the objective, where risk aversion adds to those that turned out worst."""
        if solution.risk_weights is None:
            return self.weights / float(self.weights.sum())
        return self.weights + solution.risk_weights

    def split(self, solution: Solution) -> list[Solution]:
        """Each future's part, with the duals that it would have if it were certain."""
        assert solution.investment is not None and solution.years is not None
        weights = self.weights_in(solution)
        first_duals = solution.investment_duals and {
            name: duals / self._row_weights(name, weights) for name, duals in solution.investment_duals.items()
        }
        found = []
        for index, part in enumerate(self.parts):
            years = slice(index * len(part.years), (index + 1) * len(part.years))
            duals = solution.duals and [
                {name: each / weights[index] for name, each in year.items()} for year in solution.duals[years]
            ]
            own = replace(
                solution,
                bound_usd=-np.inf,
                investment=solution.investment[self.columns[index]],
                years=solution.years[years],
                duals=duals,
                investment_duals=first_duals
                and {name: first_duals[name][self.rows[index][name]] for name in part.investment.priced_keys},
                risk_weights=None,
            )
            found.append(own)
        return found

    def _row_weights(self, name: str, weights: Floats) -> Floats:
        """The summed weight of the futures that have each row."""
        rows = self.problem.investment.rows[name]
        summed = np.zeros(rows.stop - rows.start)
        for weight, places in zip(weights, self.rows, strict=True):
            summed[places.get(name, slice(0))] += weight
        return summed


def join(dataset: Dataset, parts: list[CompiledModel]) -> Joined:
    """The years of the first future come first, and its investment columns keep their places."""
    chances = probabilities(dataset)
    aversion = dataset.risk_aversion if dataset.risk_aversion and dataset.risk_aversion.weight else None
    weights = chances * (1 - (aversion.weight if aversion else 0))
    columns = _place_columns([part.investment for part in parts])
    width = max(int(each.max(initial=-1)) for each in columns) + 1
    investment, rows = _join_investment([part.investment for part in parts], columns, weights, width)
    problem = replace(
        parts[0],
        investment=investment,
        years=[
            _moved_year(block, places, weight, investment.program)
            for part, places, weight in zip(parts, columns, weights, strict=True)
            for block in part.years
        ],
        fleets=[each for part in parts for each in part.fleets],
        hourly_keys=[each for part in parts for each in part.hourly_keys],
        futures=tuple(future.name for future in dataset.futures),
    )
    if aversion:
        costs = np.zeros((len(parts), width))
        for cost, part, places in zip(costs, parts, columns, strict=True):
            cost[places] = sum(block.program.cost[: len(places)] for block in part.blocks)
        offsets_usd = np.array([sum(block.program.offset for block in part.blocks) for part in parts])
        factors = np.repeat(np.diag(1 / weights), len(dataset.years), axis=1)
        risk = Risk(aversion.weight, aversion.worst_share, chances, costs, offsets_usd, factors)
        problem = replace(problem, risk=risk)
    return Joined(problem, parts, weights, columns, rows)


def _place_columns(blocks: Sequence[Block]) -> list[np.ndarray]:
    places: dict[Hashable, int] = {}
    found = []
    for future, block in enumerate(blocks):
        keys: list[Hashable] = []
        for name, columns in block.columns.items():
            owner = None if name in _DECISIONS else future
            keys += [(owner, name, index) for index in range(columns.stop - columns.start)]
        if _SUMS in block.columns:
            members = block.program.matrix[block.rows[_SUM_ROWS]].minimum(0).tolil().rows
            keys[block.columns[_SUMS]] = [tuple(keys[column] for column in each) for each in members]
        found.append(np.array([places.setdefault(key, len(places)) for key in keys], int))
    return found


def _moved(matrix: Any, places: np.ndarray, width: int) -> Any:
    """With each column at its new place."""
    indices = places.astype(matrix.indices.dtype)[matrix.indices]
    moved = sparse.csr_array((matrix.data.copy(), indices, matrix.indptr), shape=(matrix.shape[0], width))
    moved.sort_indices()
    return moved


def _join_investment(
    blocks: Sequence[Block], columns: Sequence[np.ndarray], weights: Floats, width: int
) -> tuple[Block, list[dict[str, np.ndarray]]]:
    programs = [
        replace(block.program, matrix=_moved(block.program.matrix, places, width))
        for block, places in zip(blocks, columns, strict=True)
    ]
    starts = np.cumsum([0, *(len(program.row_lower) for program in programs)])
    kept: list[int] = []  # Of all futures' rows, stacked.
    rows: dict[str, slice] = {}
    places_of_rows: list[dict[str, np.ndarray]] = [{} for _ in blocks]
    demand_keys: dict[str, list[Any]] = {}
    priced_keys: dict[str, list[Any]] = {}
    for name in dict.fromkeys(name for block in blocks for name in block.rows):
        first, seen = len(kept), dict[Hashable, int]()
        for block, program, start, found in zip(blocks, programs, starts, places_of_rows, strict=False):
            own = block.rows.get(name, slice(0, 0))
            found[name] = np.zeros(own.stop - own.start, int)
            for index, row in enumerate(range(own.start, own.stop)):
                # A row that an earlier future has at the same place appears once.
                key = (0 if name == _SUM_ROWS else index, _terms(program, row))
                place = found[name][index] = seen.setdefault(key, len(seen))
                if first + place == len(kept):
                    kept.append(start + row)
                    for joint, given in ((demand_keys, block.demand_keys), (priced_keys, block.priced_keys)):
                        if name in given:
                            joint.setdefault(name, []).append(given[name][index])
        rows[name] = slice(first, len(kept))

    cost, lower, upper, integer = (
        np.zeros(width),
        np.full(width, np.inf),
        np.full(width, -np.inf),
        np.zeros(width, bool),
    )
    for program, places, weight in zip(programs, columns, weights, strict=True):
        cost[places] += weight * program.cost
        lower[places] = np.minimum(lower[places], program.lower)
        upper[places] = np.maximum(upper[places], program.upper)
        integer[places] = program.integer
    joint_program = Program(
        sparse.vstack([program.matrix for program in programs], format="csr")[np.array(kept, int)],
        np.concatenate([program.row_lower for program in programs])[kept],
        np.concatenate([program.row_upper for program in programs])[kept],
        cost,
        lower,
        upper,
        integer,
        float(weights @ [program.offset for program in programs]),
    )
    block = Block(joint_program, 0, _named_columns(blocks, columns), rows, demand_keys, priced_keys)
    return block, places_of_rows


def _named_columns(blocks: Sequence[Block], columns: Sequence[np.ndarray]) -> dict[str, slice]:
    """A later future's own variables have its number after their names."""
    named, end = dict(blocks[0].columns), len(columns[0])
    for future, (block, places) in enumerate(zip(blocks, columns, strict=True)):
        for name, own in block.columns.items():
            if count := int((places[own] >= end).sum()):
                named[f"{name} {future}"], end = slice(end, end + count), end + count
    return named


def _terms(program: Program, row: int) -> Hashable:
    matrix = program.matrix
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    sides = program.row_lower[row], program.row_upper[row]
    return matrix.indices[entries].tobytes(), matrix.data[entries].tobytes(), sides


def _moved_year(block: Block, places: np.ndarray, weight: float, investment: Program) -> Block:
    program, before, shared = block.program, block.first_own, len(investment.cost)
    places = np.concatenate([places, shared + np.arange(len(program.cost) - before)])
    width = shared + len(program.cost) - before
    cost = np.zeros(width)
    cost[places] = weight * program.cost
    bounds = {
        name: np.concatenate([getattr(investment, name), getattr(program, name)[before:]])
        for name in ("lower", "upper", "integer")
    }
    moved = replace(
        program, matrix=_moved(program.matrix, places, width), cost=cost, offset=weight * program.offset, **bounds
    )
    columns = {name: slice(at.start + shared - before, at.stop + shared - before) for name, at in block.columns.items()}
    return replace(block, program=moved, first_own=shared, columns=columns)
