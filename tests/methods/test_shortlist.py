import math

import numpy as np
import pytest
from scipy import sparse

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.methods.commitment import dive, shortlist, windows
from gridwright_server.solvers.program import Program
from tests.support.systems import plant, system


@pytest.fixture
def settled_counts(monkeypatch):
    """How many states each dive left out. Only the windows decide the plan."""
    counts = []

    def counted(*arguments):
        is_settled = shortlist.settled_states(*arguments)
        counts.append(int(is_settled.sum()))
        return is_settled

    monkeypatch.setattr("gridwright_server.methods.choice._BRANCHABLE_INTEGERS", 0)
    monkeypatch.setattr(dive, "settled_states", counted)
    return counts


def unit(name, size_mw, cost, min_output_share):
    return plant(name, size_mw, cost, commitment=gw.Commitment(min_output_share=min_output_share, start_cost_usd=5))


def test_idle_units_are_left_out_of_a_dive_at_no_loss(settled_counts):
    units = [unit(f"unit{index}", 10, 10 + 5 * index, 0.5) for index in range(12)]
    dataset = system([22 + 10 * math.sin(hour / 4) for hour in range(48)], *units, days=2)
    whole, windowed = (solve(dataset, gw.SolveOptions(method=method, gap=1e-6)) for method in ("whole", "by_year"))
    assert settled_counts[0] > 0
    assert windowed.npv_usd == pytest.approx(whole.npv_usd)


def test_a_unit_that_was_left_out_runs_in_the_end_if_only_it_fits(settled_counts):
    """Relaxed, the cheapest unit is a fifth on. Whole, only the dearest can run that low."""
    units = [unit(f"stiff{index}", 10, 60 + index, 1) for index in range(5)] + [unit("supple", 10, 70, 0.1)]
    result = solve(system([2] * 24, *units, days=2), gw.SolveOptions(method="by_year", gap=1e-6))
    assert settled_counts[0] > 0
    assert {row.plant: row.energy_mwh for row in result.plants if row.energy_mwh} == {"supple": pytest.approx(48)}


def test_a_dive_that_finds_no_way_on_is_repeated_with_every_unit(settled_counts, monkeypatch):
    make_whole, branches = dive.Dive.make_whole, []

    def only_with_all(self, until_hour, negligible, manners, breadth):
        return (
            make_whole(self, until_hour, negligible, manners, breadth) if breadth == np.inf else dive.Ending.INFEASIBLE
        )

    monkeypatch.setattr(dive.Dive, "make_whole", only_with_all)
    monkeypatch.setattr(windows, "_branch", lambda *arguments: branches.append(arguments))
    units = [unit(f"unit{index}", 10, 10 + index, 0.5) for index in range(8)]
    result = solve(system([17] * 24, *units, days=2), gw.SolveOptions(method="by_year"))
    assert (settled_counts, branches) == ([0], [])
    assert result.npv_usd == pytest.approx(24 * (10 * 10 + 7 * 11) + 2 * 5)


def test_a_fixed_state_takes_with_it_what_follows_from_it():
    # Columns: a unit's state, its output, and two other sources. Rows: output <= 10 x state, and the balance.
    matrix = sparse.csr_array([[10.0, -1, 0, 0], [0, 1, 1, 1]])
    sides, bounds = np.array([[0.0, 7], [np.inf, 7]]), np.array([[0.0, 0, 0, 0], [1, np.inf, 5, np.inf]])
    window = Program(matrix, *sides, np.array([3.0, 1, 2, 4]), *bounds, np.array([True, False, False, False]))

    off, columns, _ = shortlist.narrowed(window, window.integer, np.zeros(4))
    assert (columns.tolist(), off.matrix.toarray().tolist(), off.row_lower.tolist()) == ([2, 3], [[1, 1]], [7])

    on, columns, fixed = shortlist.narrowed(window, window.integer, np.ones(4))
    assert (columns.tolist(), on.upper.tolist(), on.offset, fixed[0]) == ([1, 2, 3], [10, 5, np.inf], 3, 1)
