import enum
import filecmp
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import ValidationError

import gridwright as gw
from gridwright._model import Model, _enum_prefix, _message_class
from gridwright_server.engine import solve
from tests.conftest import ROOT
from tests.support.random_systems import random_system
from tests.support.systems import candidate, plant, system, tiny

EXPORTS = [getattr(gw, name) for name in gw.__all__]  # This loads every module that defines a model.
MODELS = sorted(Model.__subclasses__(), key=lambda model: model.__name__)


def test_the_committed_stubs_are_those_of_the_contract(tmp_path):
    subprocess.run([sys.executable, ROOT / "tools/generate_stubs.py", tmp_path], check=True)
    fresh, committed = tmp_path / "gridwright/v1", ROOT / "sdk/gridwright/v1"
    names = sorted(path.name for path in fresh.iterdir())
    assert names == sorted(path.name for path in committed.glob("*_pb2*")), "run `make proto`"
    assert filecmp.cmpfiles(fresh, committed, names, shallow=False)[0] == names, "run `make proto`"


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.__name__)
def test_a_model_has_the_fields_of_its_message(model):
    fields = _message_class(model.__name__).DESCRIPTOR.fields_by_name
    assert list(model.model_fields) == list(fields)
    for name, info in model.model_fields.items():
        if fields[name].message_type is None:
            assert (info.default is None) == fields[name].has_presence, name
        if isinstance(info.annotation, enum.EnumType):
            values = fields[name].enum_type.values[1:]
            assert [_enum_prefix(fields[name].enum_type) + each.name for each in info.annotation] == [
                each.name for each in values
            ]


@pytest.mark.parametrize("seed", range(10))
def test_datasets_and_results_survive_protobuf_and_files(seed, tmp_path):
    dataset = random_system(seed, demanding=True, commitment=seed == 0)
    for name in ("dataset.pb", "dataset.json"):
        gw.save_dataset(dataset, tmp_path / name)
        assert gw.load_dataset(tmp_path / name) == dataset
    result = solve(dataset, gw.SolveOptions(hourly_by_plant=True))
    options = gw.SolveOptions(fixed_plan=result.plan, solver="cp_sat", gap=0, solver_options={"a": "b"})
    assert (gw.Result.from_bytes(result.to_bytes()), gw.SolveOptions.from_bytes(options.to_bytes())) == (
        result,
        options,
    )


def test_absence_is_not_zero():
    plants = [candidate("a", 1, 1, build_limit_mw_per_year=limit) for limit in (None, 0)]
    assert [gw.Plant.from_bytes(each.to_bytes()).build_limit_mw_per_year for each in plants] == [None, 0]


def test_models_are_frozen_and_refuse_unknown_fields():
    with pytest.raises(ValidationError):
        tiny().name = "other"
    with pytest.raises(ValidationError):
        tiny().replace(nmae="other")


@pytest.mark.parametrize("content", ['{"yeers": [2030]}', "[1]", "{", '{"plants": [{"name": "no status"}]}'])
def test_a_file_that_is_no_dataset_is_bad_input(content, tmp_path):
    for name in ("dataset.json", "dataset.pb"):
        (tmp_path / name).write_text(content)
        with pytest.raises(gw.InputError):
            gw.load_dataset(tmp_path / name)


CONTRADICTIONS = {
    "years": tiny().replace(years=[2030, 2030], zones=[gw.Zone(name="A", country="a"), gw.Zone(name="B", country="b")]),
    "plants[0].profile": system([1], plant("a", 1, profile="sun"), sun=[1]),
    "plants[0].retirement_year": system([1], candidate("a", 1, 1, retirement_year=2040)),
    "plants[0].commitment": tiny().replace(plants=[plant("a", 1, commitment=gw.Commitment(min_output_share=0.5))]),
    "plants[0].storage.efficiency": system([1], plant("a", 1, storage=gw.Storage(capacity_mwh=2, efficiency=1.1))),
    "plants[0].storage.capacity_mwh": system(
        [1], plant("a", 1, storage=gw.Storage(capacity_mwh=2, efficiency=1, duration_hours=4))
    ),
    "policy.co2_cap_t[2031]": system([1], policy=gw.Policy(co2_cap_t={2031: 1})),
    "corridors[0]": system([1], corridors=[gw.Corridor(from_zone="A", to_zone="A")]),
    "line_projects[0]": system(
        [1],
        line_projects=[
            gw.LineProject(from_zone="A", to_zone="B", capacity_mw_per_line=1, cost_usd_per_line=1, max_lines=1)
        ],
    ),
}


@pytest.mark.parametrize("field", CONTRADICTIONS)
def test_a_contradiction_is_named_by_its_field(field):
    assert {problem.field for problem in gw.check_dataset(CONTRADICTIONS[field]).errors} == {field}


def test_options_are_checked_against_their_dataset():
    options = gw.SolveOptions(solver="scip", method="by_year", gap=2, threads=0, fixed_plan=gw.Plan())
    fields = {problem.field for problem in gw.check_dataset(tiny(), options).errors}
    assert fields == {"options.method", "options.gap", "options.threads", "options.fixed_plan.plants"}


def test_the_sdk_loads_no_solver():
    code = "import sys, gridwright as g, gridwright.batch, gridwright.output; "
    code += "[getattr(g, n) for n in g.__all__]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pyomo", "highspy", "ortools", "pandas", "dbos", "gridwright_server"} & set(loaded)
    assert (Path(gw.__file__).parent / "py.typed").exists()
