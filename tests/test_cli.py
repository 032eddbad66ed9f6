import filecmp
import json
import signal
import subprocess
import sys

import psutil
import pytest

import gridwright as gw
from tests.conftest import ROOT
from tests.support.folders import put, read_rows, set_cell
from tests.support.random_systems import random_system
from tests.support.servers import Server, endless, free_port, gridwright, is_gone, wait_until
from tests.support.systems import tiny


def test_solve_shows_progress_and_writes_tables_that_add_up(example, tmp_path):
    done = gridwright(
        "solve", example, "--json", "--out", tmp_path / "out", "--hourly-by-plant", "--set", "fAnnuityPerLine=0"
    )
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["status"], "building the model" in done.stderr) == (0, "optimal", True)
    assert summary["bound_usd"] <= summary["npv_usd"] == pytest.approx(sum(summary["costs_usd"].values()))
    assert (summary["gap"] <= 1e-4, summary["audit"]["max_violation"] <= 1e-6, "build" in summary["seconds"]) == (
        True,
    ) * 3
    assert [warning["code"] for warning in summary["warnings"]] == ["line_annuity"]
    assert sum(float(row[-1]) for row in read_rows(tmp_path / "out/costs.csv")[1:]) == pytest.approx(summary["npv_usd"])
    assert len(read_rows(tmp_path / "out/prices.csv")) == 1 + 3 * 4 * 96
    assert {"plant_dispatch.csv", "report.html"} <= {path.name for path in (tmp_path / "out").iterdir()}
    again = gridwright("solve", example, "--fix-plan", tmp_path / "out", "--set", "fAnnuityPerLine=0")
    assert f"Optimal plan: {summary['npv_usd'] / 1e6:,.3f} million USD" in again.stdout


def test_bad_input_exits_with_2_and_names_every_problem(example):
    set_cell(example, "supply/pGenDataInput.csv", "Great Dam", "Capacity", "big")
    for command in ("solve", "check"):
        done = gridwright(command, example, "--set", "Nonsense=1", "--json")
        assert (done.returncode, len(json.loads(done.stdout)["errors"]), "Traceback" in done.stderr) == (2, 2, False)
        assert "supply/pGenDataInput.csv, row 2, column Capacity" in done.stderr


@pytest.mark.parametrize(
    "flags",
    [
        ["--gap", "-1"],
        ["--years", "soon"],
        ["--days", "7"],
        ["--format", "epm"],
        ["--out", "/dev/null/x"],
        ["--solver", "scip", "--method", "by-year"],
    ],
    ids=" ".join,
)
def test_a_bad_flag_exits_with_2(example, flags):
    done = gridwright("solve", example, *flags)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)


def test_an_infeasible_study_exits_with_3(example):
    put(example, "trade/pMinImport.csv", "from,to,2026,2030\nCoast,Capital,0,400\n")
    done = gridwright("solve", example, "--years", "2026,2030", "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "infeasible")
    assert "import floor Coast to Capital, 2030: 400 MW required, 350 MW possible" in done.stderr


def test_an_absent_server_exits_with_1(example):
    done = gridwright("solve", example, "--server", f"127.0.0.1:{free_port()}")
    assert (done.returncode, "is unavailable" in done.stderr) == (1, True)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "kill"])
def test_stopping_the_command_leaves_no_process_and_no_file(tmp_path, monkeypatch, how):
    gw.save_dataset(endless()[0], tmp_path / "endless.pb")
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    command = [sys.executable, "-m", "gridwright", "solve", tmp_path / "endless.pb", "--method", "whole", "--gap", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("built"))
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(how)
        assert (process.wait() != 0, "Traceback" in process.stderr.read(), len(children)) == (True, False, 2)
    if how == signal.SIGKILL:
        wait_until(lambda: all(map(is_gone, children)))
    assert (all(map(is_gone, children)), list((tmp_path / "tmp").iterdir())) == (True, [])


def test_check_saves_a_dataset_that_has_the_same_fingerprint(example, tmp_path):
    first = json.loads(gridwright("check", example, "--json", "--filled", "--save", tmp_path / "saved.json").stdout)
    assert (first["errors"], first["warnings"]) == ([], [])
    assert {
        "subject": "Harbour Gas",
        "attribute": "availability",
        "value": [0.88] * 2,
        "source": "resources/pAvailabilityGeneric.csv, row 4",
    } in first["filled"]
    assert first["fingerprint"] in gridwright("check", tmp_path / "saved.json").stdout
    assert gridwright("check", tmp_path / "saved.json", "--set", "WACC=0.1").returncode == 2


def test_strict_turns_warnings_into_errors(example):
    set_cell(example, "supply/pGenDataInput.csv", "Cape Wind", "Life", "")
    assert [gridwright("check", example, *flags).returncode for flags in ([], ["--strict"])] == [0, 2]


def test_init_writes_the_example_and_overwrites_nothing(tmp_path):
    assert [gridwright("init", tmp_path / "new").returncode for _ in range(2)] == [0, 2]
    source = ROOT / "sdk/gridwright/_example"
    names = sorted(path.relative_to(source).as_posix() for path in source.rglob("*.csv"))
    assert names == sorted(path.relative_to(tmp_path / "new").as_posix() for path in (tmp_path / "new").rglob("*.csv"))
    assert filecmp.cmpfiles(source, tmp_path / "new", names, shallow=False)[0] == names


def test_export_writes_readable_names(example, tmp_path):
    assert [gridwright("export", example, tmp_path / name).returncode for name in ("model.lp", "model.txt")] == [0, 2]
    assert "vCap(Gorge_Dam,2030)" in (tmp_path / "model.lp").read_text()


def test_a_cut_chronology_keeps_its_hours_and_stands_for_the_year():
    dataset = random_system(3, chronological=True, hours=24, days=10, demanding=True)
    cut = gw.cut_chronology(dataset, 2, first_day=7)
    assert (cut.timeline.seasons, sum(cut.timeline.weight_hours)) == (("wet",), pytest.approx(8760))
    assert cut.profiles[0].values == dataset.profiles[0].values[6 * 24 : 8 * 24]
    assert not gw.check_dataset(cut).errors
    with pytest.raises(gw.InputError, match="between 1 and 10"):
        gw.cut_chronology(dataset, 5, first_day=7)


def test_the_jobs_commands(tmp_path):
    server = Server(tmp_path)
    try:
        client = server.client()
        done, running = client.submit(tiny(), name="first", labels={"team": "a"}), client.submit(*endless())

        def jobs(*arguments):
            return gridwright("jobs", *arguments, "--server", server.address)

        assert jobs("watch", done.id).stdout.splitlines()[-1] == "finished: optimal"
        assert [job["name"] for job in json.loads(jobs("list", "--label", "team=a", "--json").stdout)] == ["first"]
        assert json.loads(jobs("result", done.id, "--json").stdout)["npv_usd"] == 30
        assert (jobs("cancel", running.id).returncode, list(running.events())[-1].finished is not None) == (0, True)
        assert "cancelled" in jobs("list").stdout
        assert [jobs("delete", done.id).returncode for _ in range(2)] == [0, 2]
    finally:
        server.kill()
