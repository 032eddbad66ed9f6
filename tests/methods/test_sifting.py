from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from gridwright_server.solvers.control import Control
from gridwright_server.solvers.highs import Highs
from gridwright_server.solvers.program import Program
from gridwright_server.solvers.sifting import SiftedProgram

HOURS = 60
CONTROL = Control(gap=0, threads=1)


def merit_order(prices, demand_mw):
    """Plants of 1 MW meet each hour's demand, and the rest goes unserved."""
    matrix = sparse.csr_array(sparse.kron(sparse.eye_array(HOURS), np.ones((1, len(prices) + 1))))
    cost, upper = np.tile([*prices, 1000.0], HOURS), np.tile([*np.ones(len(prices)), np.inf], HOURS)
    return Program(matrix, demand_mw, demand_mw, cost, np.zeros(len(cost)), upper, np.zeros(len(cost), bool))


def settled(program):
    sifted = SiftedProgram(program, CONTROL, np.ones(len(program.cost), bool))
    for _ in range(12):
        sifted.solve(program, CONTROL, 0)
    return sifted


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_is_found_though_most_columns_are_outside(seed):
    random = np.random.default_rng(seed)
    program = merit_order(random.integers(1, 20, 30), random.uniform(5, 25, HOURS))
    sifted = settled(program)
    assert sifted.highs.native.getNumCol() < len(program.cost) / 5
    for _ in range(15):
        demand_mw = random.uniform(0.7, 1.3, HOURS) * program.row_lower
        upper = program.upper * random.uniform(0.9, 1.1, len(program.cost))
        program = replace(program, row_lower=demand_mw, row_upper=demand_mw, upper=upper)
        fresh = Highs(program)
        fresh.run(CONTROL)
        assert program.value(sifted.solve(program, CONTROL, 0).z) == pytest.approx(fresh.value, rel=1e-9)


def test_a_change_in_one_hour_takes_no_pivots_in_the_others():
    program = merit_order([*[1] * 6, 2, 3, *range(10, 40)], np.full(HOURS, 3.5))
    sifted = SiftedProgram(program, CONTROL, np.ones(len(program.cost), bool))
    for demand_mw in [1.5, 5.5] * 6 + [3.5]:  # The plants that tie keep moving, and so stay inside.
        sifted.solve(merit_order(program.cost[:38], np.full(HOURS, demand_mw)), CONTROL, 0)
    demand_mw = np.array([7.5, *program.row_lower[1:]])
    found = sifted.solve(replace(program, row_lower=demand_mw, row_upper=demand_mw), CONTROL, 0)
    assert found.duals[:2] == pytest.approx([3, 1])
    assert sifted.highs.pivots <= 3


def test_a_leap_in_prices_brings_back_only_the_next_in_merit():
    prices = np.random.default_rng(0).permutation(np.linspace(1, 100, 400))
    sifted = settled(merit_order(prices, np.full(HOURS, 10.5)))
    found = sifted.solve(merit_order(prices, np.full(HOURS, 80.5)), CONTROL, 0)
    assert found.duals == pytest.approx(np.sort(prices)[80])
    assert sifted.highs.native.getNumCol() < HOURS * len(prices) / 2
