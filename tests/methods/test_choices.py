"""The master's search for whole numbers, in running totals and under a cutoff."""

import numpy as np
import pytest
from scipy import sparse

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods.decomposition import benders
from gridwright_server.methods.decomposition.choices import find_choices
from gridwright_server.solvers.control import Control
from gridwright_server.solvers.program import Ending, Program
from tests.support.random_systems import random_system


def builds(needed):
    """Two projects of two years each, at most 2 units a year. Their units give 2 and 3."""
    matrix, cost = sparse.csr_array([[2.0, 2, 3, 3]]), np.array([5.0, 4, 9, 7])
    return Program(matrix, np.array([needed]), np.array([np.inf]), cost, np.zeros(4), np.full(4, 2.0), np.ones(4, bool))


def choices(program, cutoff=np.inf):
    return find_choices(program, np.array([0, 0, 2, 2]), cutoff, Control(gap=0))


def test_the_cheapest_choice_comes_first_and_keeps_each_years_limit():
    found = choices(builds(6.5))
    assert (*found.found[0], found.bound) == pytest.approx([0, 2, 0, 1, 15])


def test_a_cutoff_that_nothing_beats_is_the_bound():
    found = choices(builds(6.5), cutoff=14.5)
    assert found.bound == 14.5


def test_with_no_choice_at_all_it_is_infeasible():
    assert choices(builds(21)) is Ending.INFEASIBLE


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 20))])
def test_a_rough_search_under_a_cutoff_brackets_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(benders, "_FEW_INTEGERS", 0)
    dataset = random_system(seed, integer=True)
    best_usd = solve(dataset, gw.SolveOptions(method="whole", gap=1e-9)).npv_usd
    result = solve(dataset, gw.SolveOptions(method="by_year", gap=1e-5))
    assert (result.status, result.method) == (gw.Status.OPTIMAL, gw.Method.BY_YEAR)
    assert result.bound_usd - 1e-8 * best_usd <= best_usd <= result.npv_usd + 1e-8 * best_usd
