"""SCIP and CP-SAT, through OR-Tools' MathOpt. Neither returns duals."""

import datetime
import logging
import re
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, wait
from typing import Any

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Floats, Outcome, Program, SolverError

_Reason, _Event = mathopt.TerminationReason, mathopt.Event
_NUMBER = r"-?\d\.\d+e[+-]\d+"
_SCIP_PROGRESS = re.compile(rf".*?s\|\s*(\d+).*\|\s*({_NUMBER}|--)\*?\s*\|\s*({_NUMBER}|--)\*?\s*\|")
_CP_SAT_WORK = 2.0  # In its own unit, which is about a second.
_FEASIBLE = 1e-6
_LATE_SECONDS = 1.0  # How long a solver may take to heed its time limit.

_log = logging.getLogger(__name__)


def solve_with_scip(program: Program, control: Control, options: Mapping[str, str]) -> Outcome:
    parameters = mathopt.SolveParameters()
    scip = parameters.gscip
    scip.real_params["numerics/feastol"] = 1e-7
    for name, text in options.items():
        if name in scip.real_params:
            scip.real_params[name] = float(text)
        else:
            scip.int_params[name] = int(text)

    def on_line(line: str) -> None:
        _log.info("%s", line)
        if match := _SCIP_PROGRESS.match(line):
            # Its log rounds both to seven digits.
            bound, cost = (
                float(text) if text != "--" else sign * np.inf for text, sign in ((match[2], -1), (match[3], 1))
            )
            control.report("node", int(match[1]), cost, bound)

    # SCIP's parallel mode only races copies of itself, and reports nothing until they end. So it gets one thread.
    return _Search(program, control, on_line).run(mathopt.SolverType.GSCIP, parameters)


def solve_integers_with_cp_sat(program: Program, control: Control, options: Mapping[str, str]) -> Outcome:
    """Every column must be an integer. It returns a good solution after a little work, and need not prove it best."""
    parameters = mathopt.SolveParameters(threads=control.threads)
    parameters.cp_sat.mip_max_bound = max(float(program.upper.max()), 1.0)
    for name, text in options.items():
        setattr(parameters.cp_sat, name, int(text))
    parameters.cp_sat.max_deterministic_time = _CP_SAT_WORK
    return _Search(program, control, lambda line: None).run(mathopt.SolverType.CP_SAT, parameters)


class _Search:
    """One solve, in a thread that can be left behind.

    OR-Tools 9.15 fails to pass an interrupt on to SCIP, which would not heed one inside a linear program anyway. So
    each solution is kept as SCIP finds it, and a stop returns the best of them without waiting.
    """

    def __init__(self, program: Program, control: Control, on_line: Callable[[str], None]) -> None:
        self._program = program
        self._control = control
        self._on_line = on_line
        self._best: Floats | None = None
        self._bound = -np.inf
        self._is_left = False

    def run(self, solver: Any, parameters: Any) -> Outcome:
        control = self._control
        if control.stopped():
            return Outcome(Ending.STOPPED)
        model = mathopt.Model.from_model_proto(_model_proto(self._program))
        self._variables = list(model.variables())
        parameters.relative_gap_tolerance = control.gap
        if np.isfinite(control.seconds_left):
            parameters.time_limit = datetime.timedelta(seconds=min(control.seconds_left, 1e9))
        interrupter, answer = SolveInterrupter(), Future[Any]()
        hooks: dict[str, Any] = {"interrupter": interrupter}
        if solver is mathopt.SolverType.GSCIP:
            events, no_values = {_Event.MIP_SOLUTION, _Event.MIP_NODE}, mathopt.VariableFilter(filtered_items=())
            hooks = {"callback_reg": mathopt.CallbackRegistration(events, mip_node_filter=no_values), "cb": self._see}

        def solve() -> None:
            try:
                answer.set_result(mathopt.solve(model, solver, params=parameters, msg_cb=self._on_lines, **hooks))
            except Exception as error:  # MathOpt fails while it reports a failure, and leaves the cause in the context.
                answer.set_exception(SolverError(f"{solver.name} failed: {error.__context__ or error}"))

        threading.Thread(target=solve, daemon=True).start()
        deadline = time.monotonic() + control.seconds_left + _LATE_SECONDS
        while not wait([answer], 0.1).done:
            if control.cancel.is_set() or time.monotonic() > deadline:
                self._is_left = True
                interrupter.interrupt()
                return Outcome(Ending.STOPPED, self._best, bound=self._bound)
        return self._outcome(solver, answer.result())

    def _on_lines(self, lines: Sequence[str]) -> None:
        for line in () if self._is_left else lines:
            self._on_line(line)

    def _see(self, data: Any) -> Any:
        if self._is_left:  # SCIP takes no suggestions, and ends with an error. Nothing else would end it.
            return mathopt.CallbackResult(suggested_solutions=[{}])
        program, stats = self._program, data.mip_stats
        if stats.HasField("dual_bound") and abs(stats.dual_bound) < 1e19:
            self._bound = max(self._bound, stats.dual_bound)
        if data.event is _Event.MIP_SOLUTION:
            x = np.array([data.solution[variable] for variable in self._variables])
            if (self._best is None or program.value(x) < program.value(self._best)) and _is_feasible(program, x):
                self._best = x
                self._control.report("node", stats.explored_nodes, program.value(x), self._bound)
        return mathopt.CallbackResult()

    def _outcome(self, solver: Any, result: Any) -> Outcome:
        reason, bound = result.termination.reason, result.termination.objective_bounds.dual_bound
        is_stopped = self._control.stopped()
        if reason in (_Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED):
            return Outcome(Ending.INFEASIBLE)
        if reason is _Reason.NO_SOLUTION_FOUND and (is_stopped or solver is mathopt.SolverType.CP_SAT):
            return Outcome(Ending.STOPPED, bound=bound)
        if reason not in (_Reason.OPTIMAL, _Reason.FEASIBLE):
            raise SolverError(f"{solver.name} ended with {reason.name}: {result.termination.detail}")
        x = np.array(result.variable_values(self._variables))
        return Outcome(Ending.STOPPED if reason is _Reason.FEASIBLE and is_stopped else Ending.FINISHED, x, bound=bound)


def _is_feasible(program: Program, x: Floats) -> bool:
    """SCIP also shows candidates that it has not yet checked."""
    activity = program.matrix @ x
    excesses = (
        np.maximum(program.row_lower - activity, activity - program.row_upper) / np.maximum(np.abs(activity), 1),
        np.maximum(program.lower - x, x - program.upper) / np.maximum(np.abs(x), 1),
        np.abs(x - np.round(x))[program.integer],
    )
    return all(each.max(initial=0) <= _FEASIBLE for each in excesses)


def _model_proto(program: Program) -> Any:
    proto = model_pb2.ModelProto()
    proto.variables.ids.extend(range(len(program.cost)))
    proto.variables.lower_bounds.extend(program.lower.tolist())
    proto.variables.upper_bounds.extend(program.upper.tolist())
    proto.variables.integers.extend(program.integer.tolist())
    proto.objective.offset = program.offset
    costed = np.flatnonzero(program.cost)
    proto.objective.linear_coefficients.ids.extend(costed.tolist())
    proto.objective.linear_coefficients.values.extend(program.cost[costed].tolist())
    proto.linear_constraints.ids.extend(range(len(program.row_lower)))
    proto.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    proto.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    entries = program.matrix.sorted_indices().tocoo()
    proto.linear_constraint_matrix.row_ids.extend(entries.row.tolist())
    proto.linear_constraint_matrix.column_ids.extend(entries.col.tolist())
    proto.linear_constraint_matrix.coefficients.extend(entries.data.tolist())
    return proto
