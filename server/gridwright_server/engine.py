"""One solve from start to end, in this process: check, build, solve, split, audit."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from gridwright._for_server import available_cores, check_dataset, warning
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.events import Building, Event, Iteration
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.result import Result, Status
from gridwright_server.matrix.building import build_problem
from gridwright_server.matrix.compiled import CompiledModel, Solution
from gridwright_server.methods.choice import Answer, default_gap, solve_problem
from gridwright_server.model.build import keeps_integers
from gridwright_server.model.system import System
from gridwright_server.results.audit import audit
from gridwright_server.results.economics import with_economics
from gridwright_server.results.physical import physical_warnings, untangle
from gridwright_server.results.split import split_solution
from gridwright_server.results.tables import result_fields
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, relative_gap

_ROUNDING = 1e-9
_MOST_ITERATIONS = 500
_EXACT_PRICES_GAP = 1e-5


class AuditError(RuntimeError):
    """The solver's plan breaks the dataset's rules, or does not cost what the solver says."""


def solve(
    dataset: Dataset,
    options: SolveOptions | None = None,
    emit: Callable[[Event], None] = lambda event: None,
    cancel: threading.Event | None = None,
    saved: bytes | None = None,
    save: Callable[[bytes], None] | None = None,
) -> Result:
    """Setting `cancel` ends the solve early, with the best plan so far. `emit` may be called from any thread.

    A long solve gives `save` its progress now and then. Given the last of that as `saved`, it goes on from there.
    """
    options = options or SolveOptions()
    run = _Run(emit)
    control = Control(
        gap=0,
        threads=options.threads or available_cores(),
        time_limit_seconds=options.time_limit_seconds or np.inf,
        cancel=cancel or threading.Event(),
        on_iteration=run.report,
        saved=saved,
        save=save,
    )
    with run.phase("check"):
        check = check_dataset(dataset, options)
        if check.errors:
            raise InputError(check.errors)
        run.warn(*check.warnings)
    with run.phase("build"):
        emit(Event(building=Building()))
        problem = build_problem(System(dataset), options, control)
    if problem is None:
        return run.result(dataset, status=Status.NO_PLAN, solver=options.solver, method=options.method)
    emit(Event(model_size=problem.size))
    control = replace(control, gap=default_gap(problem) if options.gap is None else options.gap)
    with run.phase("solve"):
        answer = solve_problem(problem, options, control)
    if answer.solver is not options.solver:
        run.warn(warning("no_integers", "this problem has none"))
    if problem.stocks.overruled:
        run.warn(warning("plan_breaks_rules", *dict.fromkeys(problem.stocks.overruled)))
    if answer.solution.years is None:
        status = Status.INFEASIBLE if answer.conflicts else Status.NO_PLAN
        bound_usd = answer.solution.bound_usd if np.isfinite(answer.solution.bound_usd) else None
        return run.result(
            dataset,
            status=status,
            bound_usd=bound_usd,
            conflicts=answer.conflicts,
            solver=answer.solver,
            method=answer.method,
        )
    return _result_with_plan(run, problem, answer, options, control)


class _Run:
    """Keeps the warnings, the solver's reports and the time of each phase."""

    def __init__(self, emit: Callable[[Event], None]) -> None:
        self._emit = emit
        self._warnings: list[Problem] = []
        self._seconds: dict[str, float] = {}
        self._convergence: list[Iteration] = []

    def report(self, iteration: Iteration) -> None:
        self._emit(Event(iteration=iteration))
        if iteration.npv_usd is not None or iteration.bound_usd is not None:
            self._convergence.append(iteration)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        start = time.monotonic()
        yield
        self._seconds[name] = time.monotonic() - start

    def warn(self, *warnings: Problem) -> None:
        self._warnings += warnings
        for each in warnings:
            self._emit(Event(warning=each))

    def result(self, dataset: Dataset, **fields: Any) -> Result:
        stride = len(self._convergence) // _MOST_ITERATIONS + 1
        return Result(
            name=dataset.name,
            timeline=dataset.timeline,
            warnings=tuple(self._warnings),
            seconds=self._seconds,
            convergence=tuple(self._convergence[::-stride][::-1]),
            **fields,
        )


def _result_with_plan(
    run: _Run, problem: CompiledModel, answer: Answer, options: SolveOptions, control: Control
) -> Result:
    dataset, solution = problem.system.dataset, answer.solution
    if solution.ending is Ending.STOPPED and solution.dual_gap > _EXACT_PRICES_GAP:
        solution = replace(solution, duals=None)
    with run.phase("results"):
        values = split_solution(problem, solution)
        untangle(problem.system, values)
        fields = with_economics(
            problem, solution, values, result_fields(problem.system, problem.stocks, values, options)
        )
    with run.phase("audit"):
        found = audit(dataset, values, fields["costs_usd"], keeps_integers(dataset, options), options.fixed_plan)
    if found.max_violation > found.tolerance:
        raise AuditError(f"the plan fails its audit by {found.max_violation:.2g} ({found.worst}), so it is withheld")
    npv_usd = fields["npv_usd"]
    _check_cost(problem, solution, npv_usd, found.tolerance * max(sum(map(abs, fields["costs_usd"].values())), 1))
    bound_usd = min(solution.bound_usd, npv_usd) if np.isfinite(solution.bound_usd) else None
    gap = None if bound_usd is None else relative_gap(npv_usd, bound_usd)
    if gap is not None and gap <= control.gap + _ROUNDING:
        status = Status.OPTIMAL
    elif solution.ending is Ending.STOPPED:
        status = Status.CANCELLED if control.cancel.is_set() else Status.TIME_LIMIT
    else:
        status = Status.FEASIBLE
    run.warn(*_plan_warnings(dataset, solution, fields), *physical_warnings(problem.system, values))
    return run.result(
        dataset,
        status=status,
        bound_usd=bound_usd,
        gap=gap,
        audit=found,
        solver=answer.solver,
        method=answer.method,
        **fields,
    )


def _check_cost(problem: CompiledModel, solution: Solution, npv_usd: float, tolerance_usd: float) -> None:
    """The audit vouches for the tables. This ties them to the objective that was minimised."""
    assert solution.investment is not None and solution.years is not None
    objective_usd = problem.cost_usd(solution.investment, solution.years)
    # Short of the optimum a solver may pay for a shortfall that is not there, which the tables do not.
    lowest_usd = objective_usd if solution.duals is not None and solution.dual_gap <= 1e-6 else solution.bound_usd
    if solution.bound_usd > npv_usd + tolerance_usd / 10:
        raise AuditError(f"the solver's bound, {solution.bound_usd:,.2f} USD, is above the cost of its own plan")
    if not lowest_usd - 2 * tolerance_usd <= npv_usd <= objective_usd + tolerance_usd:
        raise AuditError(
            f"the plan costs {npv_usd:,.2f} USD and the model says {objective_usd:,.2f}, so it is withheld"
        )


def _plan_warnings(dataset: Dataset, solution: Solution, fields: dict[str, Any]) -> Iterator[Problem]:
    if solution.duals is None:
        yield warning("no_prices", "the solve stopped before they were known")
    elif solution.dual_gap > _EXACT_PRICES_GAP:
        cause = (
            f"they come from a gap of {solution.dual_gap:.1e}"
            if np.isfinite(solution.dual_gap)
            else "they leave out investment"
        )
        yield warning("approximate_prices", cause)
    built = [f"{row.from_zone} - {row.to_zone}" for row in fields["lines"] if row.capex_usd > 0]
    if built and not dataset.investment.annuity_per_line:
        yield warning("line_annuity", *dict.fromkeys(built))
    short = [row for row in fields["zones"] if row.unserved_mwh > 0.01 * row.demand_mwh > 0]
    if short:
        yield warning(
            "unserved_energy",
            *(f"{row.unserved_mwh / row.demand_mwh:.0%} in {row.zone} in {row.year}" for row in short),
        )
