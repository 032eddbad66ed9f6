"""What was written against the last release, or stored by it, still works."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

import gridwright as gw
from benchmarks.others import RELEASE
from tests.conftest import ROOT
from tests.support.servers import Server, gridwright, output
from tests.test_docs import RUNNABLE, run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    subprocess.run(["git", "archive", "--format=zip", "-o", folder / "tree.zip", RELEASE], cwd=ROOT, check=True)
    zipfile.ZipFile(folder / "tree.zip").extractall(folder)
    return folder


def with_code_of(tree, *arguments, cwd):
    path = os.pathsep.join(str(tree / part) for part in ("sdk", "server"))
    return output(sys.executable, *arguments, cwd=cwd, env=os.environ | {"PYTHONPATH": path})


def test_the_contract_has_no_breaking_change(release, tmp_path):
    run(["buf", "breaking", ROOT / "proto", "--against", release / "proto"], tmp_path)


def test_every_public_name_argument_and_flag_is_still_there(release, tmp_path):
    script = ROOT / "tests/support/public_names.py"
    then, now = (json.loads(with_code_of(tree, script, cwd=tmp_path)) for tree in (release, ROOT))
    assert len(then["offered"]) > 1000
    assert sorted(set(then["offered"]) - set(now["offered"])) == []
    newly_required = set(now["required"]) - set(then["required"])
    assert [each for each in newly_required if each.split(" needs ")[0] in then["offered"]] == []


def test_its_client_solves_on_todays_server(release, tmp_path):
    server = Server(tmp_path)
    try:
        flags = ("--server", server.ready().address, "--json", "--out", "out")
        printed = with_code_of(
            release, "-m", "gridwright", "solve", release / "examples/three-zones", *flags, cwd=tmp_path
        )
    finally:
        server.kill()
    assert json.loads(printed)["npv_usd"] == pytest.approx(7278.570e6, rel=1e-6)


def test_its_folders_datasets_and_results_open(release, tmp_path):
    study = release / "examples/three-zones"
    with_code_of(release, "-m", "gridwright", "check", study, "--save", "saved.pb", cwd=tmp_path)
    with_code_of(release, "-m", "gridwright", "solve", study, "--out", "out", cwd=tmp_path)
    saved, result = gw.load_dataset(tmp_path / "saved.pb"), gw.load_result(tmp_path / "out")
    assert (saved, saved.to_bytes()) == (gw.read_study(study).dataset, (tmp_path / "saved.pb").read_bytes())
    assert result.to_bytes() == (tmp_path / "out/result.pb").read_bytes()
    assert gridwright("report", "out", cwd=tmp_path).returncode == 0
    again = gridwright("solve", "saved.pb", "--fix-plan", "out", "--json", cwd=tmp_path)
    assert json.loads(again.stdout)["npv_usd"] == pytest.approx(result.npv_usd, rel=1e-6)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/batches.md", "docs/command-line.md"])
def test_the_examples_of_its_manual_run(release, page, tmp_path):
    snippets = RUNNABLE.findall((release / page).read_text(encoding="utf-8"))
    assert snippets
    for language, code in snippets:
        run(["bash", "-ec", code] if language == "sh" else [sys.executable, "-c", code], tmp_path)
