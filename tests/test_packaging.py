"""Each way to install works outside the checkout."""

import json
import subprocess
import sys
import tomllib

import pytest

from tests.conftest import ROOT
from tests.support.servers import Server, output


def install(source, folder):
    output(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    output(
        sys.executable,
        "-m",
        "uv",
        "pip",
        "install",
        "--quiet",
        "--python",
        folder / "env/bin/python",
        source,
        cwd=folder,
    )
    output(folder / "env/bin/gridwright", "init", "study", cwd=folder)
    return folder / "env/bin/gridwright"


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_whole_product_solves_a_study(route, tmp_path):
    source = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        output(sys.executable, "-m", "build", "--installer", "uv", "--outdir", tmp_path, ROOT, cwd=tmp_path)
        (source,) = tmp_path.glob("*.whl")
    summary = json.loads(output(install(source, tmp_path), "solve", "study", "--json", "--out", "out", cwd=tmp_path))
    assert (summary["status"], (tmp_path / "out/report.html").exists()) == ("optimal", True)


@pytest.mark.slow
def test_the_sdk_installs_alone_and_solves_against_a_server(tmp_path):
    command, server = install(ROOT / "sdk", tmp_path), Server(tmp_path)
    try:
        assert (
            json.loads(
                output(
                    command,
                    "solve",
                    "study",
                    "--json",
                    "--out",
                    "out",
                    "--server",
                    server.ready().address,
                    cwd=tmp_path,
                )
            )["status"]
            == "optimal"
        )
    finally:
        server.kill()
    installed = {path.name for path in tmp_path.glob("env/lib/*/site-packages/*")}
    assert ("gridwright" in installed, {"numpy", "highspy", "pyomo", "ortools", "gridwright_server"} & installed) == (
        True,
        set(),
    )
    alone = subprocess.run([command, "solve", "study"], cwd=tmp_path, capture_output=True, text=True)
    assert (alone.returncode, "--server" in alone.stderr, "Traceback" in alone.stderr) == (1, True, False)


def test_the_two_projects_agree():
    whole, sdk = (tomllib.loads((ROOT / folder / "pyproject.toml").read_text())["project"] for folder in (".", "sdk"))
    assert (sdk["version"], set(sdk["dependencies"]) <= set(whole["dependencies"])) == (whole["version"], True)
