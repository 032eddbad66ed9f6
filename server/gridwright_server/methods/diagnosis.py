"""Explains why there is no plan: lets every demand give way, and finds the least that must."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from gridwright.result import Conflict
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.demands import DEMANDS
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import solve_with_highs
from gridwright_server.solvers.program import Ending, Program, SolverError

_TOLERANCE = 1e-7


@dataclass(frozen=True)
class _Rule:
    """One demand on one subject in one year. Its slices give way together, so that the worst gives way least."""

    name: str
    subject: str
    year: int | None
    rows: list[int]


def find_conflicts(problem: CompiledModel, control: Control) -> list[Conflict] | None:
    """Empty if a plan exists after all, and None if stopped."""
    program, rules = problem.stacked(), list(_rules(problem))
    scaled, scale = program.with_scaled_rows(problem.row_sizes())
    rows = np.array([row for rule in rules for row in rule.rows], int)
    owners = np.repeat(np.arange(len(rules)), [len(rule.rows) for rule in rules])
    slack = sparse.csr_array((np.ones(len(rows)), (rows, owners)), shape=(len(scale), len(rules)))
    excess = -sparse.diags_array(1.0 * np.isfinite(program.row_upper)) @ slack
    # Sizes weigh more than operation, so that a store is not called too small just to let a target be met.
    weights = np.array([1e4 if rule.rows[0] < len(problem.investment.program.row_lower) else 1.0 for rule in rules])
    weights *= [1e-7 if rule.name == "eCapitalConstraint" else 1 for rule in rules]
    elastic = replace(scaled, cost=0 * scaled.cost, offset=0).with_columns(
        sparse.hstack([slack, excess]), np.tile(weights, 2)
    )
    outcome = solve_with_highs(elastic, replace(control.quiet(), gap=1e-4), {})
    if outcome.ending is Ending.INFEASIBLE:
        raise SolverError("there is no plan even with every demand relaxed: one is missing from DEMANDS")
    if outcome.ending is Ending.STOPPED or outcome.x is None:
        return None
    x, given_way = np.split(outcome.x, [len(program.cost)])
    broken = np.flatnonzero(given_way.reshape(2, -1).sum(axis=0) > _TOLERANCE)
    return [_conflict(rules[index], program, x) for index in broken]


def _rules(problem: CompiledModel) -> Iterator[_Rule]:
    first_row = 0
    for y, block in enumerate(problem.blocks, -1):
        members = {fleet.name: [p.name for g in fleet.groups for p in g.plants] for fleet in problem.fleets[max(y, 0)]}
        for name, keys in block.demand_keys.items():
            rules: dict[tuple[str, int | None], list[int]] = {}
            for row, key in enumerate(keys, first_row + block.rows[name].start):
                parts = key if isinstance(key, tuple) else (key,)
                subject = ", ".join(members[parts[0]]) if name == "eMinGen" else DEMANDS[name].subject.format(*parts)
                future, position = divmod(y, len(problem.system.years))
                if problem.futures and y >= 0:
                    subject += f" in the future {problem.futures[future]}"
                rules.setdefault((subject, parts[-1] if y < 0 else problem.system.years[position]), []).append(row)
            yield from (_Rule(name, subject, year, rows) for (subject, year), rows in rules.items())
        first_row += len(block.program.row_lower)


def _conflict(rule: _Rule, program: Program, x: Floats) -> Conflict:
    """Each demand is written as `what is possible >= what is required`, or with `==`."""
    matrix, right_side = program.matrix[rule.rows], program.row_lower[rule.rows]
    possible = matrix.maximum(0) @ x + np.maximum(-right_side, 0)
    required = -matrix.minimum(0) @ x + np.maximum(right_side, 0)
    worst = np.argmax(
        np.where(np.isfinite(program.row_upper[rule.rows]), np.abs(required - possible), required - possible)
    )
    demand = DEMANDS[rule.name]
    amounts = [f"{_amount(values[worst])} {demand.unit}" for values in (required, possible)]
    when = f", {rule.year}" if rule.year else ""
    return Conflict(
        rule=rule.name,
        subject=rule.subject,
        year=rule.year,
        required=required[worst],
        possible=possible[worst],
        unit=demand.unit,
        message=f"{demand.label} {rule.subject}{when}: {amounts[0]} required, {amounts[1]} possible",
    )


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 1e5 else f"{round(value, 6) + 0.0:,.6g}"
