"""Processes are killed here, and no job may be lost."""

import signal
import sqlite3
from contextlib import closing

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from tests.support.random_systems import random_system
from tests.support.servers import endless, free_port, is_gone, until_solving, wait_until
from tests.support.systems import tiny

pytestmark = pytest.mark.slow


def freeze_mid_solve(server, job):
    """So that the job is certainly unfinished at what comes next."""
    next(event for event in job.events() if event.building)
    server.solvers()[0].suspend()


def long_job():
    return random_system(5, hours=24, days=4), gw.SolveOptions(method="by_year")


def test_with_sqlite_a_restart_finishes_the_job(start):
    listen = f"127.0.0.1:{free_port()}"
    server = start(listen=listen)
    job = server.client().submit(*long_job())
    events = job.events()
    seen = [next(events)]
    freeze_mid_solve(server, job)
    left = server.kill()
    wait_until(lambda: all(map(is_gone, left)))
    start(listen=listen)
    seen += events
    assert [event.sequence for event in seen] == list(range(1, len(seen) + 1))
    assert [event.attempt for event in seen if event.building] == [1, 2]
    assert job.result().npv_usd == pytest.approx(solve(*long_job()).npv_usd)


def test_sigterm_hands_back_a_long_job_and_lets_a_short_one_finish(start):
    client = start(workers=0, max_lost_attempts=1).client()
    worker = start("worker", drain_seconds=0.5, max_lost_attempts=1)
    job = client.submit(*endless())
    until_solving(job)
    solvers = worker.solvers()
    worker.popen.terminate()
    assert (worker.popen.wait(), job.info().state, all(map(is_gone, solvers))) == (0, gw.JobState.QUEUED, True)
    patient = start("worker", drain_seconds=200, stop_grace_seconds=120, max_lost_attempts=1)
    next(event for event in job.events() if event.attempt == 2 and event.iteration and event.iteration.npv_usd)
    waiting = client.submit(tiny())
    patient.popen.terminate()
    wait_until(lambda: patient.get("/readyz")[0] == 503)
    job.cancel()
    assert (patient.popen.wait(), job.result().status, waiting.info().attempts) == (0, gw.Status.CANCELLED, 0)


def test_a_solver_that_crashes_or_hangs_fails_only_its_own_job(start):
    server = start(stop_grace_seconds=0.5)
    client = server.client()
    crashed = client.submit(*endless())
    until_solving(crashed)
    server.solvers()[0].send_signal(signal.SIGSEGV)
    with pytest.raises(gw.JobFailedError, match="SIGSEGV"):
        crashed.result()
    assert client.solve(tiny()).npv_usd == 30
    (solver,) = server.solvers()
    solver.suspend()
    with pytest.raises(gw.JobFailedError, match="overran its time limit of 1 s"):
        client.solve(tiny(), gw.SolveOptions(time_limit_seconds=1))
    deaf = client.submit(*endless())
    freeze_mid_solve(server, deaf)
    deaf.cancel()
    with pytest.raises(gw.JobCancelledError, match="killed"):
        deaf.result()
    assert (is_gone(solver), client.solve(tiny()).npv_usd) == (True, 30)


def test_a_job_that_takes_too_much_memory_fails_alone(start):
    client = start(max_job_memory_mb=300).client()
    with pytest.raises(gw.JobFailedError, match="above the limit of 300 MB"):
        client.solve(random_system(5, hours=24, days=730))
    assert client.solve(tiny()).npv_usd == 30


def test_a_job_that_keeps_killing_workers_is_stopped(start):
    client = start(workers=0).client()
    job, other = client.submit(*endless(), priority=1), client.submit(tiny())
    for attempt in (1, 2):
        worker = start("worker", max_lost_attempts=2)
        next(event for event in job.events() if event.attempt == attempt and event.building)
        worker.kill()
    start("worker", max_lost_attempts=2)
    with pytest.raises(gw.JobFailedError, match="2 workers died"):
        job.result()
    assert other.result().npv_usd == 30


def test_a_worker_that_was_given_up_cannot_end_the_job_again(start, tmp_path):
    client = start(workers=0).client()
    frozen = start("worker", worker_timeout_seconds=2)
    job = client.submit(*long_job())
    freeze_mid_solve(frozen, job)
    with closing(sqlite3.connect(tmp_path / "data/gridwright.sqlite", timeout=60)) as database:
        database.execute("begin immediate")  # So that it does not freeze while it holds the lock.
        frozen.process.suspend()
        wait_until(lambda: frozen.process.status() == "stopped")
    start("worker", worker_timeout_seconds=2)
    events = list(job.events())
    for process in (frozen.process, *frozen.solvers()):
        process.resume()
    wait_until(lambda: any("no longer this worker's" in entry["message"] for entry in frozen.log()))
    assert (list(job.events()), job.info().attempts) == (events, 2)


def test_one_command_runs_several_workers_and_takes_them_all_with_it(start):
    server = start(workers=2)
    client = server.client()
    for job in [client.submit(*endless()) for _ in range(2)]:
        until_solving(job)
    left = server.kill()
    assert len(left) == 3
    wait_until(lambda: all(map(is_gone, left)))


def test_old_jobs_expire(start):
    client = start(retention_days=4 / 86_400).client()
    assert client.solve(tiny()).npv_usd == 30
    running = client.submit(*endless())
    wait_until(lambda: [info.id for info in client.list_jobs()] == [running.id])


def test_jobs_of_one_priority_start_in_the_order_of_submission(start):
    client = start(workers=0).client()
    jobs = [*client.submit_batch([gw.JobRequest(tiny(mw)) for mw in range(8)]).jobs, client.submit(tiny())]
    start("worker")
    assert all(job.result() for job in jobs)
    assert sorted(jobs, key=lambda job: job.info().started_unix_seconds) == jobs
