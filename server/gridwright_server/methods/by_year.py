"""Solves investment and each year's operation apart, and commitment in windows."""

import itertools
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gridwright_server.matrix.compile import Block
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.methods.commitment.windows import commit_in_windows
from gridwright_server.methods.decomposition.benders import PRICING_GAP, Benders
from gridwright_server.methods.decomposition.pieces import NoOperationError, Piece
from gridwright_server.model.system import Floats
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, relative_gap


def solve_by_year(problem: CompiledModel, control: Control) -> Solution:
    # HiGHS lets go of Python's lock while it runs, so threads are enough to use every core.
    with ThreadPoolExecutor(control.threads) as pool:
        if not problem.has_commitment:
            benders = Benders(problem, control, pool)
            return benders.solution(benders.solve(control.gap))
        committed = _commit(problem, control, pool)
        return committed if committed.years is None else _dispatch(problem, committed, control, pool)


def _commit(problem: CompiledModel, control: Control, pool: Executor) -> Solution:
    """Solve with commitment relaxed, which gives the bound and the capacities. Then make the commitment whole."""
    relaxed = Benders(problem, control.bounds_only(), pool)
    ending = relaxed.solve(max(control.gap / 10, PRICING_GAP))
    best = relaxed.best
    if ending is not Ending.FINISHED or best is None:
        return Solution(ending, relaxed.bound_usd)
    counter = itertools.count(1)
    integers = sum(int(piece.part.integer.sum()) for piece in relaxed.pieces)

    def commit(piece: Piece, guide: Floats, keep_clear_states: bool) -> Floats | Ending:
        piece.unload()
        if not piece.part.integer.any():
            return guide
        allowed_loss_usd = control.gap / 4 * abs(best.cost_usd) * piece.part.integer.sum() / integers
        return commit_in_windows(
            piece.program_at(best.x),
            relaxed.hour_of_columns(piece),
            guide,
            allowed_loss_usd / piece.usd,
            control,
            lambda: control.report("window", next(counter), bound_usd=relaxed.bound_usd),
            keep_clear_states,
        )

    def look_harder(piece: Piece, guide: Floats, z: Floats) -> Floats:
        is_close = piece.usd * (piece.part.cost @ (z - guide)) <= control.gap / 2 * abs(best.cost_usd) / len(guides)
        other = z if is_close else commit(piece, guide, keep_clear_states=False)
        return z if isinstance(other, Ending) or piece.part.cost @ z <= piece.part.cost @ other else other

    guides = [each.z for each in best.evaluations]
    tried = list(pool.map(commit, relaxed.pieces, guides, itertools.repeat(True)))
    if endings := [each for each in tried if isinstance(each, Ending)]:
        return Solution(Ending.STOPPED if Ending.STOPPED in endings else Ending.INFEASIBLE, relaxed.bound_usd)
    found = [each for each in tried if not isinstance(each, Ending)]
    if relative_gap(problem.cost_usd(best.x, relaxed.own_columns(best.x, found)), relaxed.bound_usd) > control.gap:
        found = list(pool.map(look_harder, relaxed.pieces, guides, found))
    ending = Ending.STOPPED if control.stopped() else Ending.FINISHED
    return Solution(ending, relaxed.bound_usd, best.x, relaxed.own_columns(best.x, found))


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
            replace(problem, investment=replace(investment, program=program), years=years), control.finishing(), pool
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
