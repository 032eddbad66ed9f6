"""Builds and compiles the model a block at a time, so that no process holds more than one year in Pyomo."""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from gridwright.options import SolveOptions
from gridwright_server.matrix.compile import Block, Compiler
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.build import build_investment, build_year
from gridwright_server.model.system import System
from gridwright_server.solvers.control import Control

CompiledYear = tuple[Block, dict[str, list[Any]]]

_WORTH_A_PROCESS = 100_000  # Fleets x slices, over all years.


def build_problem(system: System, options: SolveOptions, control: Control) -> CompiledModel | None:
    """None if stopped."""
    with PauseGC(), ExitStack() as helpers:
        investment = build_investment(pyo.ConcreteModel(), system, options)
        shared = Compiler(investment.block)
        problem = CompiledModel(
            system, investment.stocks, investment.fleets, shared.compile(investment.costs, {}), [], []
        )

        def compile_year(y: int) -> CompiledYear:
            year = build_year(pyo.ConcreteModel(), investment, y)
            compiled = Compiler(year.block, shared).compile(year.costs, year.limits), year.hourly_keys
            # Rules hold the year, which holds the rules. Cutting that loop frees both without a garbage collection.
            year.block.clear()
            vars(year).clear()
            return compiled

        # Python builds on one core a process. Only where forking is safe is another one cheap enough to help.
        years = range(len(system.years))
        is_large = sum(map(len, investment.fleets)) * len(system.slices) > _WORTH_A_PROCESS
        count = min(control.threads, len(years)) if is_large and sys.platform == "linux" else 1
        sources: list[Iterator[CompiledYear]] = [map(compile_year, years[::count])]
        sources += [helpers.enter_context(_forked(compile_year, years[turn::count])) for turn in range(1, count)]
        for y in years:
            if control.stopped():
                return None
            block, hourly_keys = next(sources[y % count])
            problem.years.append(block)
            problem.hourly_keys.append(hourly_keys)
    return problem


@contextmanager
def _forked(compile_year: Callable[[int], CompiledYear], years: range) -> Iterator[Any]:
    """Compile some years in a copy of this process. If this one dies, the copy's next send ends it."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work() -> None:
        receiver.close()
        for y in years:
            sender.send(compile_year(y))

    process = context.Process(target=work, daemon=True)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # It uses no lock of other threads.
        process.start()
    sender.close()
    try:
        yield (receiver.recv() for _ in years)
    finally:
        process.kill()
        process.join()
        receiver.close()
