"""SCIP and CP-SAT, through OR-Tools' MathOpt. Neither returns duals."""

import datetime
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Outcome, Program, SolverError

_Reason = mathopt.TerminationReason
_NUMBER = r"-?\d\.\d+e[+-]\d+"
_SCIP_PROGRESS = re.compile(rf".*?s\|\s*(\d+).*\|\s*({_NUMBER}|--)\*?\s*\|\s*({_NUMBER}|--)\*?\s*\|")
_CP_SAT_WORK = 2.0  # In its own unit, which is about a second.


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
        if match := _SCIP_PROGRESS.match(line):
            # Its log rounds both to seven digits.
            bound, cost = (
                float(text) if text != "--" else sign * np.inf for text, sign in ((match[2], -1), (match[3], 1))
            )
            control.report("node", int(match[1]), cost, bound)

    # SCIP's parallel mode only races copies of itself, and reports nothing until they end. So it gets one thread.
    return _solve(program, mathopt.SolverType.GSCIP, parameters, control, on_line)


def solve_integers_with_cp_sat(program: Program, control: Control, options: Mapping[str, str]) -> Outcome:
    """Every column must be an integer. It returns a good solution after a little work, and need not prove it best."""
    parameters = mathopt.SolveParameters(threads=control.threads)
    parameters.cp_sat.mip_max_bound = max(float(program.upper.max()), 1.0)
    for name, text in options.items():
        setattr(parameters.cp_sat, name, int(text))
    parameters.cp_sat.max_deterministic_time = _CP_SAT_WORK
    return _solve(program, mathopt.SolverType.CP_SAT, parameters, control, lambda line: None)


def _solve(program: Program, solver: Any, parameters: Any, control: Control, on_line: Callable[[str], None]) -> Outcome:
    if control.stopped():
        return Outcome(Ending.STOPPED)
    model = mathopt.Model.from_model_proto(_model_proto(program))
    parameters.relative_gap_tolerance = control.gap
    if np.isfinite(control.seconds_left):
        parameters.time_limit = datetime.timedelta(seconds=min(control.seconds_left, 1e9))
    interrupter, done = SolveInterrupter(), threading.Event()

    def pass_on_cancellation() -> None:
        while not done.wait(0.1):
            if control.cancel.is_set():
                interrupter.interrupt()

    def on_lines(lines: Sequence[str]) -> None:
        for line in lines:
            on_line(line)

    threading.Thread(target=pass_on_cancellation, daemon=True).start()
    try:
        result = mathopt.solve(model, solver, params=parameters, msg_cb=on_lines, interrupter=interrupter)
    except Exception as error:  # MathOpt fails while it reports a failure, and leaves the cause in the context.
        raise SolverError(f"{solver.name} failed: {error.__context__ or error}") from error
    finally:
        done.set()
    reason, bound = result.termination.reason, result.termination.objective_bounds.dual_bound
    if reason in (_Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED):
        return Outcome(Ending.INFEASIBLE)
    if reason is _Reason.NO_SOLUTION_FOUND and (control.stopped() or solver is mathopt.SolverType.CP_SAT):
        return Outcome(Ending.STOPPED, bound=bound)
    if reason not in (_Reason.OPTIMAL, _Reason.FEASIBLE):
        raise SolverError(f"{solver.name} ended with {reason.name}: {result.termination.detail}")
    x = np.array(result.variable_values(list(model.variables())))
    return Outcome(
        Ending.STOPPED if reason is _Reason.FEASIBLE and control.stopped() else Ending.FINISHED, x, bound=bound
    )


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
