"""What passes between a worker and its solver process: the log, saved progress, memory and cancellation."""

import hashlib
import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import gridwright as gw
from gridwright_server.engine import solve
from gridwright_server.jobs.solver_process import family_bytes
from tests.service.scripted_engine import PROGRESS
from tests.support.random_systems import random_system
from tests.support.servers import endless, wait_until
from tests.support.systems import tiny


@pytest.fixture
def scripted(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    shutil.copy(Path(__file__).with_name("scripted_engine.py"), tmp_path / "site/sitecustomize.py")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    return lambda name: tiny().replace(name=name)


def stored_progress(folder):
    with closing(sqlite3.connect(folder / "data/gridwright.sqlite", timeout=60)) as database:
        query = "select coalesce(sum(length(data)), 0) from gridwright_chunks where owner like '%/progress'"
        return database.execute(query).fetchone()[0]


def test_each_job_has_its_own_log_and_a_long_one_keeps_its_ends(start, scripted):
    client = start(max_log_mb=0.05).client()
    talker, quiet, chatterer = jobs = [client.submit(scripted(name)) for name in ("talks", "quiet", "chatters")]
    assert [job.result().npv_usd for job in jobs] == [30] * 3
    assert talker.log().startswith("--- attempt 1 ---\nfrom the logger: é\nfrom Python\n")
    assert ("from C, with no end" in talker.log(), "too fine" in talker.log()) == (True, False)
    assert "from C" not in quiet.log()
    long = chatterer.log()
    assert all(words in long for words in ("\nline 0\n", " bytes are left out ---\n", "\nline 19999\n"))
    assert 40_000 < len(long) < 60_000


@pytest.mark.slow
def test_progress_reaches_the_next_attempt_and_goes_when_the_job_ends(start, scripted, tmp_path):
    client, killed = start(workers=0).client(), start("worker")
    recovered = client.submit(scripted("saves"))
    wait_until(lambda: stored_progress(tmp_path) > len(PROGRESS))
    killed.kill()
    drained = start("worker", save_seconds=3600)  # It saves once at the most, until it hands its job back.
    assert recovered.result().npv_usd == 30
    assert f"given {hashlib.sha256(PROGRESS).hexdigest()}" in recovered.log()
    assert stored_progress(tmp_path) == 0

    handed_back = client.submit(scripted("saves what it cannot read"))
    wait_until(lambda: "saved\n" in handed_back.log())
    drained.popen.terminate()
    assert (drained.popen.wait(), stored_progress(tmp_path) > len(PROGRESS)) == (0, True)
    start("worker")
    assert (handed_back.result().npv_usd, handed_back.info().attempts) == (30, 2)
    assert "not this release's progress" in handed_back.log()

    deleted = client.submit(scripted("saves in vain"))
    wait_until(lambda: stored_progress(tmp_path))
    deleted.delete()
    assert stored_progress(tmp_path) == 0


@pytest.mark.slow
def test_a_recovered_search_starts_with_the_plan_that_it_had(start, tmp_path):
    client, killed = start(workers=0).client(), start("worker")
    job = client.submit(*endless())
    first_usd = next(event.iteration.npv_usd for event in job.events() if event.iteration and event.iteration.npv_usd)
    wait_until(lambda: stored_progress(tmp_path))
    killed.kill()
    start("worker")
    steps = (event.iteration for event in job.events() if event.attempt == 2 and event.iteration)
    resumed = next(step for step in steps if step.npv_usd)
    assert resumed.npv_usd <= first_usd * (1 + 1e-6)
    assert ("bytes of saved progress" in job.log(), "that failed" in job.log()) == (True, False)


@pytest.mark.skipif(not psutil.LINUX, reason="it looks at /proc")
def test_no_process_of_a_local_solve_blocks_on_its_standard_input(client):
    """On Windows a library that loads meanwhile would wait for it for ever."""
    client.solve(tiny())
    server = psutil.Process(client._server._process.pid)
    assert [Path(f"/proc/{each.pid}/fd/0").readlink() for each in (server, *server.children())] == [
        Path(os.devnull)
    ] * 2


@pytest.mark.skipif(not psutil.LINUX, reason="only there are children forked")
def test_memory_that_forked_children_share_counts_once():
    code = "import os; data = b'x' * 100_000_000; os.fork() and os.fork() and print(flush=True); os.read(0, 1)"
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as family:
        family.stdout.readline()
        assert 100e6 < family_bytes(family.pid) < 150e6


@pytest.mark.slow
def test_cancelling_scip_keeps_its_plan(start):
    options = gw.SolveOptions(solver="scip", method="whole", gap=0)
    job = start(stop_grace_seconds=15).client().submit(random_system(5, commitment=True, hours=24, days=4), options)
    first_usd = next(event.iteration.npv_usd for event in job.events() if event.iteration and event.iteration.npv_usd)
    job.cancel()
    result = job.result()
    assert (result.status, result.npv_usd <= first_usd * (1 + 1e-6)) == (gw.Status.CANCELLED, True)
    assert "primalbound" in job.log()


@pytest.mark.slow
def test_the_bound_of_a_cancelled_scip_is_below_the_optimum():
    dataset, cancel = random_system(5, commitment=True, hours=6, days=2), threading.Event()
    options = gw.SolveOptions(solver="scip", method="whole", gap=0, threads=1)

    def on_event(event):
        if event.iteration and event.iteration.gap is not None and event.iteration.gap < 0.2:
            cancel.set()

    stopped, best = solve(dataset, options, on_event, cancel), solve(dataset, gw.SolveOptions(gap=1e-3, threads=1))
    assert best.bound_usd <= stopped.npv_usd * (1 + 1e-6)
    assert 0 < stopped.bound_usd <= best.npv_usd * (1 + 1e-6)
