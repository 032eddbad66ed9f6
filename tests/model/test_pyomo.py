"""What the model and the compiler take for granted of Pyomo's insides. If one fails, Pyomo has changed."""

import re
from pathlib import Path

import pyomo.core as pyo

import gridwright_server
from gridwright_server.model._pyomo import OnDemandVar


def variable():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(pyo.SetOf(dict.fromkeys([("b", 1), ("a", 0), ("b", 0)])), within=pyo.NonNegativeReals)
    return model.x


def test_a_variable_keeps_its_members_in_the_order_of_its_index():
    assert list(variable()._data) == [("b", 1), ("a", 0), ("b", 0)], "mend matrix/compile.py"


def test_a_variable_made_on_demand_shows_all_its_members():
    model = pyo.ConcreteModel()
    model.x = OnDemandVar([("b",), ("a",)], 2, pyo.Binary)
    assert model.x["a", 1].is_binary()
    assert list(model.x.made()) == [3], "mend model/_pyomo.py"
    indices = [each.index() for each in model.x.values()]
    assert indices == list(model.x) == [("b", 0), ("b", 1), ("a", 0), ("a", 1)], "mend model/_pyomo.py"


def test_a_member_keeps_its_value_and_bounds_where_the_compiler_looks():
    member = variable()["a", 0]
    assert (member._lb, member._ub, member._fixed) == (None, None, False), "mend matrix/compile.py"
    member.bounds = (1, 5)
    member.fix(3)
    found = (member._lb, member._ub, member._fixed, member._value, member._domain)
    assert found == (1, 5, True, 3, pyo.NonNegativeReals), "mend matrix/compile.py"


def test_no_other_file_touches_them():
    root = Path(gridwright_server.__file__).parent
    private = re.compile(r"(?<!self)\._(data|value|lb|ub|fixed|domain|args_)\b")
    users = {path.relative_to(root) for path in root.rglob("*.py") if private.search(path.read_text(encoding="utf-8"))}
    assert {path.as_posix() for path in users if path.parts[0] != "matrix"} <= {"model/_pyomo.py"}
