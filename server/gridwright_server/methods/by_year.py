"""Solves investment and each year's operation apart, and commitment in windows."""

from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gridwright.options import Plan
from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.methods.commitment.commit import Commitment
from gridwright_server.methods.decomposition.benders import PRICING_GAP, Benders
from gridwright_server.methods.decomposition.pieces import NoOperationError
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending


def solve_by_year(problem: CompiledModel, control: Control, start_plan: Plan | None) -> Solution:
    # HiGHS lets go of Python's lock while it runs, so threads are enough to use every core.
    with ThreadPoolExecutor(control.threads) as pool:
        if not problem.has_commitment:
            benders = Benders(problem, control, pool, start_plan)
            return benders.solution(benders.solve(control.gap))
        committed = Commitment(problem, control, pool).solve()
        return committed if committed.years is None else _dispatch(problem, committed, control, pool)


def _dispatch(problem: CompiledModel, committed: Solution, control: Control, pool: Executor) -> Solution:
    """With every integer fixed, solve what is left in one piece of time again. That lowers the cost, and prices it."""
    assert committed.investment is not None and committed.years is not None
    x, investment = committed.investment, problem.investment
    states = [
        own * block.program.integer[block.first_own :]
        for block, own in zip(problem.years, committed.years, strict=True)
    ]
    years = [_without_integers(block, own) for block, own in zip(problem.years, states, strict=True)]
    if risk := problem.risk:
        moved_usd = [new.program.offset - old.program.offset for new, old in zip(years, problem.years, strict=True)]
        problem = replace(problem, risk=replace(risk, offset_usd=risk.offset_usd + risk.year_factor @ moved_usd))
    # Other capacities may not suit this commitment at all. Then they stay as they are, at the expense of exact prices.
    for program in (investment.program.with_integers_at(x), replace(investment.program.relaxed(), lower=x, upper=x)):
        benders = Benders(
            replace(problem, investment=replace(investment, program=program), years=years),
            replace(control.finishing(), save=None),
            pool,
        )
        with suppress(NoOperationError):
            found = benders.solution(benders.solve(PRICING_GAP))
            if found.years is not None:
                whole = [own + state for own, state in zip(found.years, states, strict=True)]
                dual_gap = np.inf if program.lower is x else found.dual_gap
                ending = committed.ending if found.ending is Ending.FINISHED else found.ending
                return replace(found, ending=ending, bound_usd=committed.bound_usd, years=whole, dual_gap=dual_gap)
    return Solution(Ending.STOPPED if control.stopped() else Ending.INFEASIBLE, committed.bound_usd)


def _without_integers(block: Block, states: Floats) -> Block:
    """With the integer columns held at 0, and their values moved into the rows' bounds."""
    values, program = np.concatenate([np.zeros(block.first_own), states]), block.program
    upper = np.where(program.integer & (np.arange(len(values)) >= block.first_own), 0, program.upper)
    shifted = program.shifted(program.matrix @ values).relaxed()
    return replace(block, program=replace(shifted, upper=upper, offset=program.value(values)))
