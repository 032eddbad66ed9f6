"""Processes are killed here, and no job may be lost."""

import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import gridwright as gw
from gridwright_server.engine import solve
from tests.support.postgres import Postgres
from tests.support.random_systems import random_system
from tests.support.servers import endless, free_port, is_gone, until_solving, wait_until
from tests.support.systems import tiny


@pytest.fixture
def postgres():
    with Postgres() as database:
        yield database


def freeze_mid_solve(server, job):
    """So that the job is certainly unfinished at what comes next."""
    next(event for event in job.events() if event.building)
    server.solvers()[0].suspend()


def long_job():
    return random_system(5, hours=24, days=14), gw.SolveOptions(method="by_year")


@pytest.mark.slow
def test_fifty_jobs_survive_a_dead_worker_a_dead_replica_and_a_database_restart(start, postgres):
    shared = {"database": postgres.url, "worker_timeout_seconds": 4}
    replicas = [start(workers=0, **shared) for _ in range(2)]
    workers = [start("worker", threads=1, **shared) for _ in range(2)]
    client = gw.Client("ipv4:" + ",".join(each.ready().address for each in replicas))  # It fails over to the second.
    datasets = [random_system(seed, hours=12) for seed in range(50)]
    doomed = client.submit(*long_job())
    until_solving(doomed)
    victim = next(w for w in workers if any(entry.get("job_id") == doomed.id for entry in w.log()))
    victim.solvers()[0].suspend()
    jobs = [doomed, *(client.submit(dataset) for dataset in datasets[1:])]

    def done():
        return len(list(client.list_jobs(states=["done"])))

    with ThreadPoolExecutor(len(jobs)) as pool:
        watches = [pool.submit(lambda job=job: list(job.events())) for job in jobs]
        wait_until(lambda: done() >= 3)
        left = victim.kill()
        left[0].resume()
        wait_until(lambda: done() >= 10)
        assert 'method="WatchJob"' in replicas[0].get("/metrics")[1]
        replicas[0].kill()
        wait_until(lambda: done() >= 20)
        postgres.crash()
        wait_until(lambda: replicas[1].get("/readyz")[0] == 503)
        postgres.start()
        seen = [watch.result(timeout=600) for watch in watches]
    for job, events, (dataset, options) in zip(
        jobs, seen, [long_job(), *((each, None) for each in datasets[1:])], strict=True
    ):
        assert job.result().npv_usd == pytest.approx(solve(dataset, options).npv_usd, rel=2e-6)
        assert events == list(job.events())
        assert [event.sequence for event in events] == list(range(1, len(events) + 1))
        assert [bool(event.finished) for event in events] == [False] * (len(events) - 1) + [True]
    assert [job.info().attempts for job in jobs[:1]] == [2]
    assert sum(job.info().attempts for job in jobs) <= len(jobs) + 2  # The outage condemned no live worker's jobs.
    survivor = next(worker for worker in workers if worker is not victim)
    left += survivor.solvers()
    survivor.popen.terminate()
    assert survivor.popen.wait() == 0
    wait_until(lambda: all(map(is_gone, left)))


def test_with_sqlite_a_restart_finishes_the_job(start):
    listen = f"127.0.0.1:{free_port()}"
    server = start(listen=listen)
    job = server.client().submit(*long_job())
    events = job.events()
    seen = [next(events)]
    freeze_mid_solve(server, job)
    left = server.kill()
    left[0].resume()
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
    patient = start("worker", drain_seconds=100, max_lost_attempts=1)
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


@pytest.mark.parametrize("on_postgres", [False, True])
def test_jobs_of_one_priority_start_in_the_order_of_submission(start, request, on_postgres):
    shared = {"database": request.getfixturevalue("postgres").url} if on_postgres else {}
    client = start(workers=0, **shared).client()
    jobs = [*client.submit_batch([gw.JobRequest(tiny(mw)) for mw in range(8)]).jobs, client.submit(tiny())]
    start("worker", **shared)
    assert all(job.result() for job in jobs)
    assert sorted(jobs, key=lambda job: job.info().started_unix_seconds) == jobs
