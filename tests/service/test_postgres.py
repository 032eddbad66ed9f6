"""What stands around the database in production: locks, failovers, a pooler and backups."""

import time
from contextlib import ExitStack

import psycopg
import pytest

import gridwright as gw
from gridwright_server.jobs.database import Database
from gridwright_server.loops import OutageError
from gridwright_server.settings import Settings
from tests.support.chaos import run_chaos
from tests.support.postgres import PgBouncer, Postgres
from tests.support.servers import endless, held_job, output, until_solving, wait_until
from tests.support.systems import tiny

pytestmark = pytest.mark.slow


def test_a_worker_that_is_frozen_in_a_transaction_loses_its_locks_and_its_job(start, postgres):
    url = postgres.new_database()
    shared = {"database": url, "worker_timeout_seconds": 6}
    client, frozen = start(workers=0, **shared).client(), start("worker", **shared).ready()
    job, _ = held_job(client, frozen)
    with psycopg.connect(url) as blocker:  # The worker waits for this lock, is frozen, and then gets it.
        blocker.execute("select 1 from gridwright_jobs where id = %s for update", [job.id])

        def frozen_while_waiting():
            frozen.process.suspend()
            waiting = "select 1 from pg_stat_activity where wait_event_type = 'Lock' and query like '%FOR UPDATE%'"
            return postgres.sql(waiting) or frozen.process.resume()

        wait_until(frozen_while_waiting)
    start("worker", **shared)
    wait_until(lambda: job.info().state is gw.JobState.DONE)
    assert (job.result().npv_usd, job.info().attempts) == (30, 2)


def test_a_transaction_that_no_timeout_of_postgresql_sees_is_ended_too(postgres):
    url = postgres.new_database()
    database = Database(Settings(database=url, transaction_seconds=1))
    with ExitStack() as stack:
        ours, backup = (
            stack.enter_context(psycopg.connect(url, application_name=name, autocommit=True))
            for name in ("gridwright", "pg_dump")
        )
        for connection in (ours, backup):
            connection.execute("begin")
        ours.execute("select pg_advisory_xact_lock(1)")
        time.sleep(1.1)
        database.end_overdue_transactions()
        backup.execute("set local lock_timeout = '60s'; select pg_advisory_xact_lock(1)")
        with pytest.raises(psycopg.OperationalError):
            ours.execute("select 1")


def test_waits_for_a_lock_and_for_a_frozen_pooler_are_bounded(postgres):
    with PgBouncer(postgres) as pooler:
        database = Database(Settings(database=pooler.url, transaction_seconds=2, worker_timeout_seconds=3))
        database.migrate()
        with psycopg.connect(pooler.direct_url) as blocker:
            blocker.execute("lock table gridwright_format")
            with pytest.raises(OutageError, match="lock timeout"):
                database.check_writable()
        pooler.process.suspend()
        with pytest.raises(OutageError):
            database.check_writable()
        pooler.process.resume()
        database.check_writable()


def test_a_solve_outlasts_a_read_only_moment_and_a_failover(start):
    with Postgres() as old, Postgres(standby_of=old) as new:
        server = start(database=f"postgresql://postgres@/postgres?host={old.data}:5432&host={new.data}:5432")
        client = server.client()
        job, solver = held_job(client, server)
        old.set_read_only(True)
        solver.resume()
        wait_until(lambda: server.get("/readyz")[0] == 503)
        assert (server.get("/livez")[0], server.metrics()["gridwright_database_up"]) == (200, 0)
        old.set_read_only(False)
        assert (job.result().npv_usd, job.info().attempts) == (30, 1)

        job, solver = held_job(client, server, 20)
        wait_until(lambda: new.sql(f"select 1 from gridwright_jobs where id = '{job.id}' and state = 'running'"))
        old.set_read_only(True)
        solver.resume()
        wait_until(lambda: server.get("/readyz")[0] == 503)
        new.sql("select pg_promote()")
        assert (job.result().npv_usd, job.info().attempts, client.solve(tiny(1)).npv_usd) == (60, 1, 3)
        state = f"select state from gridwright_jobs where id = '{job.id}'"
        assert (old.sql(state), new.sql(state)) == ([("running",)], [("done",)])
        server.kill()


def test_a_pooler_with_few_connections_serves_processes_that_start_together(start, postgres):
    with PgBouncer(postgres, pool_size=6) as pooler:
        api, worker = start(workers=0, database=pooler.url), start("worker", database=pooler.url)
        batch = api.client().submit_batch([gw.JobRequest(tiny(mw)) for mw in range(1, 21)])
        assert [job.result().npv_usd for job in batch.jobs] == [3 * mw for mw in range(1, 21)]
        for server, budget in ((api, 6), (worker, 3)):
            assert [entry for entry in server.log() if entry["level"] == "error"] == []
            ports = [each.raddr.port for each in server.process.net_connections() if each.raddr]
            assert 0 < ports.count(int(pooler.url.split(":")[-1].split("/")[0])) <= budget


def test_a_backup_taken_during_a_solve_restores_every_job(start, postgres, tmp_path):
    url, restored = postgres.new_database(), postgres.new_database()
    server = start(database=url)
    client = server.client()
    done = client.submit(tiny(1))
    result = done.result()
    running, _ = held_job(client, server, 2)
    queued = client.submit(tiny(3))
    output(postgres.program("pg_dump"), "--format=custom", f"--file={tmp_path / 'backup'}", url)
    server.kill()
    output(postgres.program("pg_restore"), "--no-owner", "--single-transaction", "-d", restored, tmp_path / "backup")
    client = start(database=restored, worker_timeout_seconds=3).client()
    assert (client.job(done.id).result(), client.job(done.id).dataset()) == (result, tiny(1))
    assert [client.job(job.id).result().npv_usd for job in (running, queued)] == [6, 9]


def test_jobs_start_in_order_and_a_tenant_stays_within_its_cap(start, postgres):
    tokens = {name: f"{name}-0123456789abcdef" for name in ("ann", "bob")}
    shared = {"database": postgres.new_database(), "max_running_jobs": 1}
    api = start(workers=0, tokens=",".join(map(":".join, tokens.items())), **shared)
    ann, bob = (api.client(token=token) for token in tokens.values())
    first = ann.submit(*endless())
    waiting = [*ann.submit_batch([gw.JobRequest(tiny(mw)) for mw in range(6)]).jobs, ann.submit(tiny())]
    workers = [start("worker", threads=1, **shared) for _ in range(2)]
    until_solving(first)
    for worker in workers:
        worker.ready()
    assert [bob.solve(tiny()).npv_usd for _ in range(3)] == [30] * 3
    ((usage,), wanted) = ann.tenants(), api.metrics()["gridwright_workers_wanted"]
    assert (usage.running_jobs, usage.queued_jobs, usage.max_running_jobs, wanted) == (1, 7, 1, 1)
    first.delete()
    assert all(job.result() for job in waiting)
    assert sorted(waiting, key=lambda job: job.info().started_unix_seconds) == waiting


def test_no_job_is_lost_while_each_part_fails(tmp_path):
    with Postgres() as postgres:
        tally = run_chaos(tmp_path, postgres, 150, rounds=1)
    assert [tally.stored, tally.endings, tally.right, tally.whole_streams] == [150] * 4
    assert 1 <= tally.restarts <= 4  # The outage condemned no live worker's jobs.
