import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Ending, Program
from gridwright_server.solvers.turns import in_turn, out_of_turn

# Two sources meet a demand of 7. The cheaper has a limit of 5.
TWO_SOURCES = Program(
    sparse.csr_array([[1.0, 1.0]]),
    *np.array([[7.0], [np.inf]]),
    *np.array([[1.0, 2.0], [0, 0], [5, np.inf]]),
    np.zeros(2, bool),
)


@pytest.mark.parametrize(
    ("x", "reduced_costs", "is_solved"),
    [
        ((5, 2), (-1, 0), True),
        ((5, 2), (-1, -8e-7), True),  # Within the tolerance, as a share of the column's cost.
        ((5, 2), (-1, -2e-6), False),
        ((5, 1.9999), (-1, 0), False),
        ((5, 2), (np.nan, 0), False),
        ((np.nan, 2), (-1, 0), False),
    ],
)
def test_what_a_solver_calls_optimal_is_checked(x, reduced_costs, is_solved):
    assert TWO_SOURCES.is_solved_by(np.array(x, float), np.array(reduced_costs, float)) is is_solved


def test_a_free_column_may_gain_neither_way():
    program = replace(TWO_SOURCES, lower=np.array([0, -np.inf]))
    assert [program.is_solved_by(np.array([5.0, 2]), np.array([-1, usd])) for usd in (-1, 0, 1)] == [False, True, False]


def test_a_run_that_ends_in_trouble_goes_on_from_its_basis(monkeypatch):
    highs, start = Highs(TWO_SOURCES, presolve="off"), Highs._start
    highs.run(Control(gap=0))
    assert highs.pivots > 0
    runs = []

    def troubled_once(self):
        runs.append(self)
        if len(runs) > 1:
            return start(self)
        return self.set_bounds(np.array([0]), np.zeros(1), np.full(1, 4.0))  # This leaves it with no status.

    monkeypatch.setattr(Highs, "_start", troubled_once)
    assert highs.run(Control(gap=0)) is Ending.FINISHED
    assert (len(runs), highs.pivots, highs.primal().tolist(), highs.row_duals().tolist()) == (2, 0, [4, 3], [2])


@pytest.mark.parametrize("array_size", [10, 10**6])
def test_threads_that_take_turns_are_in_the_solver_together(array_size):
    both = threading.Barrier(2, timeout=60)

    def work(_):
        with in_turn(array_size), out_of_turn():
            return both.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(work, range(2))) == [0, 1]


def test_a_thread_that_fails_in_the_solver_gives_up_its_turn():
    with pytest.raises(ZeroDivisionError), in_turn(1), out_of_turn():
        _ = 1 / 0
    had_turn = threading.Event()

    def work():
        with in_turn(1):
            had_turn.set()

    threading.Thread(target=work, daemon=True).start()
    assert had_turn.wait(60)
