"""HiGHS, with every status that it returns checked."""

import logging
import re
import struct
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, Outcome, Program, SolverError
from gridwright_server.solvers.turns import out_of_turn

_ENDINGS = {
    Status.kOptimal: Ending.FINISHED,
    Status.kModelEmpty: Ending.FINISHED,
    Status.kSolutionLimit: Ending.FINISHED,  # Only where a caller set a limit on nodes.
    Status.kInfeasible: Ending.INFEASIBLE,
    Status.kUnboundedOrInfeasible: Ending.INFEASIBLE,  # Whatever earns money has a limit.
    Status.kObjectiveBound: Ending.INFEASIBLE,  # Only where a caller set a cost to stay below.
    Status.kTimeLimit: Ending.STOPPED,
    Status.kInterrupt: Ending.STOPPED,
}
_LOG_ITERATION = re.compile(r"\s*(\d+)\*?\s+-?\d\.\d+e[+-]\d+ ")
_REPORT_EVERY_SECONDS = 0.5

_LOG = logging.getLogger(__name__)
_scheduler = threading.local()  # HiGHS keeps one pool of its own threads for each thread that calls it.

# The default edge weights take fewer pivots, but are worked out afresh whenever rows, columns or the basis change.
DEVEX = {"simplex_dual_edge_weight_strategy": 1}


class Highs:
    """A program that stays loaded, so that it can be changed and solved again from where it was."""

    def __init__(self, program: Program, **options: Any) -> None:
        self.native: Any = highspy.Highs()
        self._is_mip = bool(program.integer.any())
        self.set_options(output_flag=False, threads=1)
        self.set_options(**options)
        matrix = program.matrix
        sizes = (matrix.shape[1], matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kRowwise), 1, program.offset)
        bounds = (program.lower, program.upper, program.row_lower, program.row_upper)
        arrays = (matrix.indptr, matrix.indices, matrix.data, program.integer.astype(np.int32))
        self.call("passModel", *sizes, program.cost, *bounds, *arrays)

    def call(self, method: str, *arguments: Any) -> None:
        if getattr(self.native, method)(*arguments) == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS refused {method}" + (f" {arguments}" if method == "setOptionValue" else ""))

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            self.call("setOptionValue", name, value)

    def set_bounds(self, columns: np.ndarray, lower: Floats, upper: Floats) -> None:
        self.call("changeColsBounds", len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, columns: np.ndarray, cost: Floats) -> None:
        self.call("changeColsCost", len(columns), columns.astype(np.int32), cost)

    def set_row_bounds(self, rows: np.ndarray, lower: Floats, upper: Floats) -> None:
        self.call("changeRowsBounds", len(rows), rows.astype(np.int32), lower, upper)

    def start_from(self, x: Floats) -> None:
        self.call("setSolution", len(x), np.arange(len(x), dtype=np.int32), x)

    def guess_basis(self, is_slack: np.ndarray, is_basic: np.ndarray, is_full: np.ndarray) -> None:
        kinds = highspy.HighsBasisStatus
        statuses = np.array([kinds.kLower, kinds.kBasic, kinds.kUpper], object)
        basis: Any = highspy.HighsBasis()
        basis.row_status = statuses[1 * is_slack].tolist()
        basis.col_status, basis.alien = statuses[np.where(is_basic, 1, 2 * is_full)].tolist(), True
        self.call("setBasis", basis)

    def obey(self, control: Control) -> None:
        """Stop inside a run when cancelled. This costs a call into Python at each iteration."""

        def interrupt(event: Any) -> None:
            if control.cancel.is_set():
                event.interrupt()

        for callback in (self.native.cbSimplexInterrupt, self.native.cbIpmInterrupt, self.native.cbMipInterrupt):
            callback.subscribe(interrupt)

    def run(self, control: Control) -> Ending:
        """Solve. After numerical trouble, factorise afresh, then start from nothing, and then try another algorithm."""
        for attempt, retry in enumerate(({}, {}, {"presolve": "on"}, {"presolve": "off", "solver": "ipx"})):
            if control.stopped():
                return Ending.STOPPED
            usual = {name: self.native.getOptionValue(name)[1] for name in retry}
            # A linear solve counts the time of all runs so far, and an integer one only its own.
            spent = 0.0 if self._is_mip else self.native.getRunTime()
            self.set_options(time_limit=spent + control.seconds_left, **retry)
            self._start()
            status = self.native.getModelStatus()
            self.set_options(**usual)
            if status in _ENDINGS:
                return _ENDINGS[status]
            self._forget(keeps_basis=attempt == 0)
        raise SolverError(f"HiGHS ended with the status {self.native.modelStatusToString(status)!r}")

    def run_warm(self, control: Control, most_pivots: int) -> Ending:
        """Go on from the last basis. If that takes more pivots than starting afresh would, start afresh."""
        if not control.stopped():
            self.set_options(
                simplex_iteration_limit=most_pivots, time_limit=self.native.getRunTime() + control.seconds_left
            )
            self._start()
            self.set_options(simplex_iteration_limit=highspy.kHighsIInf)
            if (status := self.native.getModelStatus()) in _ENDINGS:
                return _ENDINGS[status]
            self.call("clearSolver")
        return self.run(control)

    def _start(self) -> None:
        threads = self.native.getOptionValue("threads")[1]
        if getattr(_scheduler, "threads", None) != threads:
            self.native.resetGlobalScheduler(True)
            _scheduler.threads = threads
        with out_of_turn():
            self.native.run()

    def distrust(self, times: int) -> None:
        """After many warm solves, HiGHS can call a wrong point optimal. Factorise afresh, and if need be start over."""
        if times > 3:
            raise SolverError("HiGHS keeps returning solutions that do not check out")
        self._forget(keeps_basis=times == 1)

    def _forget(self, keeps_basis: bool) -> None:
        if keeps_basis and (basis := self.native.getBasis()).valid:
            self.call("setBasis", basis)
        else:
            self.call("clearSolver")

    @property
    def value(self) -> float:
        return float(self.native.getObjectiveValue())

    @property
    def has_solution(self) -> bool:
        return bool(self.native.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)

    @property
    def pivots(self) -> int:
        """In the last run."""
        return int(self.native.getInfoValue("simplex_iteration_count")[1])

    def basic_rows(self) -> np.ndarray:
        """The rows whose slack is in the basis."""
        basic: np.ndarray = self.native.getBasicVariables()[1]
        return np.asarray(-1 - basic[basic < 0])

    def basic_columns(self) -> np.ndarray:
        basic: np.ndarray = self.native.getBasicVariables()[1]
        return np.asarray(basic[basic >= 0])

    def primal(self) -> Floats:
        return _as_array(self.native.getSolution().col_value)

    def row_duals(self) -> Floats:
        return _as_array(self.native.getSolution().row_dual)


def _as_array(values: list[float]) -> Floats:
    """In half the time that NumPy takes over a list."""
    array = np.empty(len(values))
    struct.Struct(f"{len(values)}d").pack_into(array.data, 0, *values)
    return array


def solve_with_highs(
    program: Program,
    control: Control,
    options: Mapping[str, Any],
    start: Floats | None = None,
    on_solution: Callable[[Floats], None] | None = None,
) -> Outcome:
    """Solve once, with progress. `on_solution` is given each better solution of an integer search."""
    is_mip = bool(program.integer.any())
    highs = Highs(program, **{"mip_rel_gap": control.gap, "threads": control.threads, **options})
    highs.obey(control)
    _report_progress(highs, control, is_mip)
    if on_solution:
        highs.native.cbMipImprovingSolution.subscribe(lambda event: on_solution(np.array(event.data_out.mip_solution)))
    if start is not None:
        highs.start_from(start)
    ending = highs.run(control)
    if ending is Ending.INFEASIBLE:
        return Outcome(ending)
    if not is_mip and ending is Ending.FINISHED:
        return Outcome(ending, highs.primal(), highs.row_duals(), highs.value)
    info = highs.native.getInfo()
    bound = info.mip_dual_bound if is_mip and info.valid and info.mip_node_count >= 0 else -np.inf
    return Outcome(ending, highs.primal() if info.valid and highs.has_solution else None, None, bound)


def _report_progress(highs: Highs, control: Control, is_mip: bool) -> None:
    last = -np.inf

    def on_log(event: Any) -> None:
        # The objective of an unfinished linear solve is neither a plan's cost nor a proven bound.
        nonlocal last
        if (match := _LOG_ITERATION.match(event.message)) and time.monotonic() > last + _REPORT_EVERY_SECONDS:
            last = time.monotonic()
            control.report("iteration", int(match[1]))

    def on_search(event: Any) -> None:
        data = event.data_out
        control.report("node", data.mip_node_count, data.mip_primal_bound, data.mip_dual_bound)

    highs.set_options(log_to_console=False, output_flag=True)
    highs.native.cbLogging.subscribe(lambda event: _LOG.info("%s", event.message.rstrip()))
    if is_mip:
        highs.native.cbMipLogging.subscribe(on_search)
    else:
        highs.native.cbLogging.subscribe(on_log)
