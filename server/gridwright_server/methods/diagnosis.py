"""Explains why there is no plan: lets every demand give way, and finds the least that must."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gridwright.result import Conflict
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.matrix.units import Units
from gridwright_server.model.requirements import Subject
from gridwright_server.model.system import Floats
from gridwright_server.model.topics import MAY_GIVE_WAY
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import solve_with_highs
from gridwright_server.solvers.program import Ending, Program, SolverError

_TOLERANCE = 1e-7


@dataclass(frozen=True)
class _Rule:
    """One demand on one subject in one year. Its slices give way together, so that the worst gives way least."""

    subject: Subject
    year: int | None
    rows: list[int]


def find_conflicts(problem: CompiledModel, control: Control) -> list[Conflict] | None:
    """Empty if a plan exists after all, and None if stopped."""
    units, rules = Units(problem), list(_rules(problem))
    program = units.problem.stacked()
    scaled, scale = program.with_scaled_rows(units.problem.row_sizes())
    rows = np.array([row for rule in rules for row in rule.rows], int)
    owners = np.repeat(np.arange(len(rules)), [len(rule.rows) for rule in rules])
    slack = sparse.csr_array((np.ones(len(rows)), (rows, owners)), shape=(len(scale), len(rules)))
    # An equality gives way on each side by a row of its own, as its slices may miss by different amounts.
    exact = rows[np.isfinite(scaled.row_upper[rows])]
    one_sided = np.where(np.isin(np.arange(len(scale)), exact), np.inf, scaled.row_upper)
    elastic = replace(scaled, cost=0 * scaled.cost, offset=0, row_upper=one_sided)
    elastic = elastic.with_rows(-scaled.matrix[exact], -scaled.row_upper[exact], np.full(len(exact), np.inf))
    weights = np.array([rule.subject.weight for rule in rules])
    elastic = elastic.with_columns(sparse.vstack([slack, slack[exact]]), weights)
    outcome = solve_with_highs(elastic, replace(control.quiet(), gap=1e-4), {})
    if outcome.ending is Ending.INFEASIBLE:
        raise SolverError("there is no plan even with every demand relaxed: one is missing from MAY_GIVE_WAY")
    if outcome.ending is Ending.STOPPED or outcome.x is None:
        return None
    x, given_way = np.split(outcome.x, [len(program.cost)])
    broken = np.flatnonzero(given_way > _TOLERANCE)
    as_written, x = problem.stacked(), x * np.concatenate(units.of_columns)
    return [_conflict(rules[index], as_written, x) for index in broken]


def _rules(problem: CompiledModel) -> Iterator[_Rule]:
    first_row, system = 0, problem.system
    for y, block in enumerate(problem.blocks, -1):
        members = {fleet.name: [p.name for g in fleet.groups for p in g.plants] for fleet in problem.fleets[max(y, 0)]}
        future, position = divmod(y, len(system.years))
        for name, keys in block.demand_keys.items():
            rules: dict[tuple[Subject, int | None], list[int]] = {}
            for row, key in enumerate(keys, first_row + block.rows[name].start):
                parts = key if isinstance(key, tuple) else (key,)
                subject = MAY_GIVE_WAY[name].about(name, parts, system, members)
                if problem.futures and y >= 0:
                    subject = replace(subject, name=f"{subject.name} in the future {problem.futures[future]}")
                year = system.years[position] if y >= 0 else parts[-1] if isinstance(parts[-1], int) else None
                rules.setdefault((subject, year), []).append(row)
            yield from (_Rule(subject, year, rows) for (subject, year), rows in rules.items())
        first_row += len(block.program.row_lower)


def _conflict(rule: _Rule, program: Program, x: Floats) -> Conflict:
    """About the row that is furthest from being met."""
    matrix, right_side = program.matrix[rule.rows], program.row_lower[rule.rows]
    gives, takes = matrix.maximum(0) @ x, -matrix.minimum(0) @ x
    short = right_side - gives + takes
    worst = np.argmax(np.where(np.isfinite(program.row_upper[rule.rows]), np.abs(short), short))
    return rule.subject.conflict(rule.year, gives[worst], takes[worst], right_side[worst])
