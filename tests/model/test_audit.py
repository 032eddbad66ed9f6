import subprocess
import sys

import numpy as np
import pytest

import gridwright as gw
from gridwright_server import engine
from gridwright_server.matrix import compile as compiler
from gridwright_server.model import build
from gridwright_server.model.topic import Topic
from tests.support.equations import CASES
from tests.support.systems import tiny

AUDITED = [name for name, case in CASES.items() if not case.maximised]


@pytest.mark.parametrize("equation", AUDITED)
def test_a_model_that_lacks_an_equation_is_caught(equation, monkeypatch):
    compile_block = compiler.Compiler.compile

    def without_equation(self, costs, limits):
        block = compile_block(self, costs, limits)
        rows = block.rows.get(equation, slice(0))
        block.program.row_lower[rows], block.program.row_upper[rows] = -np.inf, np.inf
        return block

    monkeypatch.setattr(compiler.Compiler, "compile", without_equation)
    with pytest.raises(engine.AuditError):
        engine.solve(CASES[equation].dataset, gw.SolveOptions(method="whole", gap=1e-9))


@pytest.mark.parametrize(("usd", "message"), [(1, "bound, 40.00 USD, is above"), (-1, "the model says 20")])
def test_a_wrong_cost_in_the_model_is_caught(monkeypatch, usd, message):
    stray = Topic(year=(lambda year: year.add_cost(usd, year.output["gas"][0]),))
    monkeypatch.setattr(build, "TOPICS", (*build.TOPICS, stray))
    with pytest.raises(engine.AuditError, match=message):
        engine.solve(tiny())


def test_a_wrong_cost_in_the_tables_is_caught(monkeypatch):
    monkeypatch.setattr("gridwright_server.model.system.System.fuel_usd_per_mwh", lambda *_: 1.0)
    with pytest.raises(engine.AuditError, match="cost"):
        engine.solve(tiny())


def test_the_audit_loads_neither_the_model_nor_a_solver():
    code = "import sys, gridwright_server.results.audit; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not [
        name for name in loaded if name.startswith(("gridwright_server.model", "gridwright_server.solve", "pyomo"))
    ]
    assert "gridwright._checks.demand" not in loaded
