"""What a modeller can write on hourly variables, as arrays and in Pyomo."""

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.repn import generate_standard_repn

import gridwright as gw
from gridwright_server.matrix.building import build_problem
from gridwright_server.model import build
from gridwright_server.model._pyomo import OnDemandVar
from gridwright_server.model.blocks import constraint, in_each_slice
from gridwright_server.model.system import System
from gridwright_server.model.topic import Topic
from gridwright_server.solvers.control import Control
from tests.support.random_systems import random_system, with_random_rules, with_random_stores
from tests.support.systems import plant, system

OPTIONS = gw.SolveOptions()
DATASET = random_system(0)
SLICES = np.arange(DATASET.timeline.slice_count)


def compiled(dataset):
    return build_problem(System(dataset), OPTIONS, Control(gap=0)).years[0]


@pytest.fixture
def add(monkeypatch):
    return lambda topic: monkeypatch.setattr(build, "TOPICS", (*build.TOPICS, Topic(year=(topic,))))


def assert_export_has_the_compiled_rows(dataset):
    block, model = compiled(dataset), build.build_whole(dataset, OPTIONS)
    year = model.year[dataset.years[0]]
    variables = [each for part in (model.investment, year) for each in part.component_data_objects(pyo.Var)]
    columns = {id(variable): column for column, variable in enumerate(variables)}
    rows = list(year.component_data_objects(pyo.Constraint))
    assert block.program.matrix.shape == (len(rows), len(variables))
    for row, found, right_side in zip(rows, block.program.matrix.toarray(), block.program.row_lower, strict=True):
        body, expected = generate_standard_repn(row.body), np.zeros(len(variables))
        expected[[columns[id(variable)] for variable in body.linear_vars]] = body.linear_coefs
        sign, bound = (-1, row.ub) if row.lb is None else (1, row.lb)
        assert np.allclose([*found, right_side], sign * np.r_[expected, bound - body.constant]), row.name


@pytest.mark.parametrize("chronological", [False, True])
def test_the_exported_model_has_the_rows_that_are_solved(chronological):
    dataset = random_system(1, chronological=chronological, commitment=chronological, demanding=True)
    assert_export_has_the_compiled_rows(with_random_rules(with_random_stores(dataset, 1), 1))


def test_arrays_and_pyomo_mix_freely(add):
    def topic(year):
        x, size = year.hourly("vOwn", ["a"])["a"], year.capacity_mw(next(iter(year.fleets.values())).groups[0])

        @in_each_slice(year, ["a"])
        def eMixed(_):
            return (2 * size + 1 >= SLICES * x.previous - 0.1 * year.energy_mwh(x + 3)).where(SLICES > 0)

        @constraint(year.block, ["a"])
        def eNested(*_):
            return year.energy_mwh(x - year.energy_mwh(2 * x)) + sum(year.block.vOwn["a", :]) + sum(x[1:3]) <= x[-1]

        @constraint(year.block, ["a"])
        def eWhole(*_):
            return sum(year.block.vOwn.values()) + year.energy_mwh([2 * each for each in x]) <= len(year.block.vOwn)

    add(topic)
    assert_export_has_the_compiled_rows(DATASET)


def test_a_window_and_a_lag_read_the_right_slices(add):
    def topic(year):
        x = year.hourly("vOwn", ["a"])["a"]
        rows = x.summed_since(np.maximum(SLICES - 2, 0)) >= 10 * x.previous + SLICES
        year.add_equation("eOwn", [(("a",), rows.where(np.isin(SLICES, [1, 3])))])

    add(topic)
    block = compiled(DATASET)
    matrix = block.program.matrix[block.rows["eOwn"], block.columns["vOwn"]].toarray()
    assert matrix[:, :5].tolist() == [[-9, 1, 0, 0, 0], [0, 1, -9, 1, 0]]
    assert block.program.row_lower[block.rows["eOwn"]].tolist() == [1, 3]


def test_bounds_given_to_one_slice_reach_the_solver(add):
    def topic(year):
        year.hourly("vOwn", ["a", "b"], pyo.UnitInterval)["b"][1].fix(0.5)
        year.block.vOwn["b", 2].ub = 0.25

    add(topic)
    block = compiled(DATASET)
    lower, upper = (each[block.columns["vOwn"]][len(SLICES) :] for each in (block.program.lower, block.program.upper))
    assert (lower[:4].tolist(), upper[:4].tolist()) == ([0, 0.5, 0, 0], [1, 0.5, 0.25, 1])


def test_no_pyomo_variable_is_made_for_a_slice_that_nobody_asks_for():
    investment = build.build_investment(pyo.ConcreteModel(), System(system([5], plant("gas", 10, 1))), OPTIONS)
    block = build.build_year(pyo.ConcreteModel(), investment, 0).block
    made = [each.made() for each in block.component_objects(pyo.Var) if isinstance(each, OnDemandVar)]
    assert made == [{}] * 3


@pytest.mark.parametrize(
    ("rule", "error", "message"),
    [
        (lambda year, x: 0 <= x <= 1, TypeError, "two equations"),
        (lambda year, x: x * x <= 1, TypeError, "expected numbers"),
        (lambda year, x: x <= [1, 2], ValueError, "one for each"),
        (lambda year, x: (x <= 1).where(SLICES), ValueError, "true or false"),
        (lambda year, x: x.at(SLICES - 1) <= 1, ValueError, "from 0"),
        (lambda year, x: x.summed_since(SLICES + 1) <= 1, ValueError, "window"),
        (lambda year, x: x[0] <= 1, TypeError, "use `constraint`"),
        (lambda year, x: x <= year.block.vOwn["b", 0], KeyError, "no member"),
    ],
)
def test_a_mistake_is_named(add, rule, error, message):
    def topic(year):
        x = year.hourly("vOwn", ["a"])["a"]
        in_each_slice(year, ["a"], "eOwn")(lambda _: rule(year, x))

    add(topic)
    with pytest.raises(error, match=message):
        compiled(DATASET)
