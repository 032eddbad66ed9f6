"""What an earlier release stored opens, whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa

import gridwright as gw
from gridwright_server.jobs import migrations
from gridwright_server.jobs.database import Database
from gridwright_server.settings import Settings
from tests.support.servers import gridwright
from tests.support.systems import tiny


@pytest.fixture
def stored(tmp_path):
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data/gridwright.sqlite")) as database:
        database.executescript(Path(__file__).with_name("format-1.sql").read_text())
    return tmp_path / "data"


def test_the_jobs_of_format_1_open_and_finish(stored, start):
    client = start(retention_days=0, worker_timeout_seconds=1).client()
    queued, running, done = (client.job(info.id) for info in client.list_jobs(labels={"format": "1"}))
    assert [job.result().npv_usd for job in (done, running, queued)] == [30, 60, 90]
    assert (done.dataset(), done.result().plants[0].energy_mwh, running.info().attempts) == (tiny(10), 10, 2)
    assert list(done.events())[-1].finished.status is gw.Status.OPTIMAL


def test_a_migration_runs_once_and_a_newer_format_is_refused(stored, monkeypatch):
    step = sa.text("alter table gridwright_jobs add column note text")
    monkeypatch.setitem(migrations.MIGRATIONS, migrations.latest_version(), lambda connection: connection.execute(step))
    database = Database(Settings(data_dir=str(stored)))
    for _ in range(2):
        database.migrate()
    assert database.read(sa.text("select note from gridwright_jobs")) == [(None,)] * 3
    refused = gridwright("serve", "--data-dir", stored, "--listen", "127.0.0.1:0")
    assert (refused.returncode, "Upgrade Gridwright" in refused.stderr) == (2, True)
