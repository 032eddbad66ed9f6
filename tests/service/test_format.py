"""What an earlier release stored opens, whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

import gridwright as gw
from gridwright_server.jobs import migrations
from gridwright_server.jobs.database import Database
from gridwright_server.jobs.queues import migrate_queues
from gridwright_server.settings import Settings
from tests.support.servers import gridwright
from tests.support.systems import tiny


def restore(folder, version, *statements):
    (folder / "data").mkdir()
    with closing(sqlite3.connect(folder / "data/gridwright.sqlite")) as database:
        database.executescript(Path(__file__).with_name(f"format-{version}.sql").read_text() + ";".join(statements))
    return folder / "data"


def layout(database):
    inspector = sa.inspect(database.engine)
    return {
        table: (
            [(c["name"], str(c["type"]), c["nullable"], c["default"]) for c in inspector.get_columns(table)],
            inspector.get_pk_constraint(table)["constrained_columns"],
            sorted(index["name"] for index in inspector.get_indexes(table)),
        )
        for table in inspector.get_table_names()
        if table.startswith("gridwright")
    }


def migrated(**settings):
    database = Database(Settings(**{name: str(value) for name, value in settings.items()}))
    database.migrate()
    return database


@pytest.mark.parametrize("version", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_the_jobs_of_a_format_open_and_finish(tmp_path, start, version):
    restore(tmp_path, version)
    client = start(retention_days=0, worker_timeout_seconds=1).client()
    queued, running, done = (client.job(info.id) for info in client.list_jobs(labels={"format": str(version)}))
    assert [job.result().npv_usd for job in (done, running, queued)] == [30, 60, 90]
    assert (done.dataset(), done.result().plants[0].energy_mwh, running.info().attempts) == (tiny(10), 10, 2)
    assert list(done.events())[-1].finished.status is gw.Status.OPTIMAL
    if version == 2:
        assert (done.info().webhook.state, done.log()[:17]) == ("delivered", "--- attempt 1 ---")
        assert "attempt 2, from 8 bytes of saved progress" in running.log()
        assert client.tenants()[0].solver_seconds > done.info().solver_seconds > 0


@pytest.mark.parametrize("version", [1, 2])
def test_a_migrated_database_has_the_tables_of_a_new_one(tmp_path, version):
    assert layout(migrated(data_dir=restore(tmp_path, version))) == layout(migrated(data_dir=tmp_path / "new"))


@pytest.mark.slow
def test_the_migration_runs_on_postgresql(postgres):
    url = postgres.new_database()
    new = layout(migrated(database=url))
    added = {
        "datasets": ["awaited_jobs"],
        "workers": ["seen_at"],
        "jobs": ["solver_seconds", "log_bytes", "webhook_state", "webhook_tries", "webhook_error"],
    }
    undoing = [f"alter table gridwright_{table} drop {column}" for table in added for column in added[table]]
    migrate_queues(migrated(database=url))
    postgres.sql(";".join([*undoing, "drop table gridwright_logs", "update gridwright_format set version = 1"]), url)
    assert layout(migrated(database=url)) == new


def test_the_migration_finds_out_which_webhooks_were_sent(tmp_path):
    sent = "insert into operation_outputs (workflow_uuid, function_id, function_name, error) select 'webhook-' || id, 1"
    folder = restore(
        tmp_path,
        1,
        "update gridwright_jobs set webhook_url = 'http://127.0.0.1:1/'",
        f"{sent}, 'deliver', case number when 2 then 'it gave up' end from gridwright_jobs where number < 3",
    )
    states = migrated(data_dir=folder).read(sa.text("select webhook_state from gridwright_jobs order by number"))
    assert states == [("delivered",), ("failed",), ("pending",)]


def test_a_migration_runs_once_and_a_newer_format_is_refused(tmp_path, monkeypatch):
    stored = restore(tmp_path, 1)
    step = sa.text("alter table gridwright_jobs add column note text")
    monkeypatch.setitem(migrations.MIGRATIONS, migrations.latest_version(), lambda connection: connection.execute(step))
    database = Database(Settings(data_dir=str(stored)))
    for _ in range(2):
        database.migrate()
    assert database.read(sa.text("select note from gridwright_jobs")) == [(None,)] * 3
    refused = gridwright("serve", "--data-dir", stored, "--listen", "127.0.0.1:0")
    assert (refused.returncode, "Upgrade Gridwright" in refused.stderr) == (2, True)
