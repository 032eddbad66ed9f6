"""Builds and compiles the model a block at a time, so that no process holds more than one year in Pyomo."""

from typing import Any

import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from gridwright.options import SolveOptions
from gridwright_server.forking import in_processes
from gridwright_server.matrix.compile import Block, Compiler
from gridwright_server.matrix.compiled import CompiledModel
from gridwright_server.model.build import build_investment, build_year
from gridwright_server.model.system import System
from gridwright_server.solvers.control import Control

CompiledYear = tuple[Block, dict[str, list[Any]]]

_WORTH_A_PROCESS = 100_000  # Fleets x slices, over all years.


def build_problem(system: System, options: SolveOptions, control: Control) -> CompiledModel | None:
    """None if stopped."""
    with PauseGC():
        investment = build_investment(pyo.ConcreteModel(), system, options)
        shared = Compiler(investment.block)
        problem = CompiledModel(
            system, investment.stocks, investment.fleets, shared.compile(investment.costs, {}), [], []
        )

        def compile_year(y: int) -> CompiledYear:
            year = build_year(pyo.ConcreteModel(), investment, y)
            compiled = Compiler(year.block, shared, year.sums).compile(year.costs, year.equations), year.hourly_keys
            # Rules hold the year, which holds the rules. Cutting that loop frees both without a garbage collection.
            year.block.clear()
            vars(year).clear()
            return compiled

        is_large = sum(map(len, investment.fleets)) * len(system.slices) > _WORTH_A_PROCESS
        with in_processes(compile_year, len(system.years), control.threads if is_large else 1) as compiled:
            for _ in system.years:
                if control.stopped():
                    return None
                block, hourly_keys = next(compiled)
                problem.years.append(block)
                problem.hourly_keys.append(hourly_keys)
    return problem
