"""What an operator sees and changes while the service runs."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import gridwright as gw
from gridwright.cli import main
from gridwright.errors import NotAllowedError
from gridwright_server.jobs.sqlite_version import require_recent_sqlite
from gridwright_server.reloading import Reloading, lines_of, named_secrets
from gridwright_server.settings import SettingsError
from tests.support.certificates import certificate
from tests.support.receiver import receiver
from tests.support.servers import held_job, wait_until
from tests.support.systems import tiny

ANN, BOB, OLGA = (f"{name}-0123456789abcdef" for name in ("ann", "bob", "olga"))


def is_refused(call):
    try:
        call()
    except (gw.AuthenticationError, gw.UnavailableError):
        return True
    return False


def test_an_operator_sees_and_cancels_every_job_and_reads_no_data(start, tmp_path, capsys, monkeypatch):
    (tmp_path / "operators").write_text(f"olga:{OLGA}\n")
    server = start(tokens=f"ann:{ANN},bob:{BOB}", operator_tokens_file=tmp_path / "operators", tenant_metrics=True)
    ann, bob, olga = (server.client(token=token) for token in (ANN, BOB, OLGA))
    running, _ = held_job(ann, server)
    waiting = bob.submit(tiny())
    assert [info.tenant for info in olga.list_jobs()] == ["bob", "ann", "ann"]
    assert ([info.id for info in olga.list_jobs(tenant="bob")], list(ann.list_jobs(tenant="bob"))) == ([waiting.id], [])
    assert [(each.job_id, each.process_id) for each in olga.workers()] == [(running.id, server.popen.pid)]
    assert [(each.name, each.queued_jobs, each.running_jobs) for each in olga.tenants()] == [
        ("ann", 0, 1),
        ("bob", 1, 0),
    ]
    assert [each.name for each in bob.tenants()] == ["bob"]
    assert olga.job(waiting.id).cancel().state is gw.JobState.CANCELLED
    theirs = olga.job(waiting.id)
    for call in (theirs.dataset, theirs.delete, lambda: olga.submit(tiny()), ann.workers):
        with pytest.raises(NotAllowedError):
            call()
    done = list(ann.list_jobs())[-1]
    with pytest.raises(NotAllowedError):
        olga.job(done.id).result()
    with pytest.raises(gw.NotFoundError):
        bob.job(done.id).log()

    counted_seconds = wait_until(lambda: running.info().solver_seconds) + done.solver_seconds
    for job in (running, ann.job(done.id)):
        job.delete()
    used_seconds = server.metrics()['gridwright_solver_seconds_total{tenant="ann"}']
    assert 0 < done.solver_seconds < counted_seconds <= used_seconds == ann.tenants()[0].solver_seconds

    monkeypatch.setenv("GRIDWRIGHT_TOKEN", OLGA)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    for action, words in ((["list"], "cancelled"), (["tenants"], "ann"), (["workers"], str(server.popen.pid))):
        assert main(["jobs", *action, "--server", server.address]) == 0
        assert words in capsys.readouterr().out
    assert main(["jobs", "log", waiting.id, "--json", "--server", server.address]) == 0
    assert json.loads(capsys.readouterr().out) == {"id": waiting.id, "log": ""}
    assert server.has_logged("cancelled by the operator olga")


@pytest.mark.slow
def test_tokens_and_certificates_change_without_a_restart(start, tmp_path):
    tokens, trusted = tmp_path / "tokens", {}
    tokens.write_text(f"ann:{ANN}\n")

    def renew(authority):
        certificate(tmp_path, "server", certificate(tmp_path, authority))
        trusted[authority] = {"ca_cert": tmp_path / f"{authority}.crt", "retry_seconds": 0}

    renew("old")
    server = start(
        workers=0,
        heartbeat_seconds=0.2,
        tokens_file=tokens,
        tls_cert=tmp_path / "server.crt",
        tls_key=tmp_path / "server.key",
    )
    ann, bob = (server.client(token=token, **trusted["old"]) for token in (ANN, BOB))
    events = ann.submit(tiny()).events()
    next(events)
    assert is_refused(bob.tenants)
    tokens.write_text(f"bob:{BOB}\r\n", encoding="utf-16")
    with pytest.raises(gw.AuthenticationError):
        next(events)
    assert not is_refused(bob.tenants)

    tokens.write_text("bob:short")
    (tmp_path / "server.key").write_text("not a key")
    wait_until(lambda: server.metrics()["gridwright_bad_files"] == 2)
    assert not is_refused(server.client(token=BOB, **trusted["old"]).tenants)

    renew("new")
    wait_until(lambda: not is_refused(server.client(token=BOB, **trusted["new"]).tenants))
    assert (is_refused(server.client(token=BOB, **trusted["old"]).tenants), is_refused(bob.tenants)) == (True, False)
    tokens.write_text("")
    wait_until(lambda: is_refused(bob.tenants))
    assert is_refused(server.client(**trusted["new"]).tenants)


def test_a_file_that_is_half_written_is_not_applied(tmp_path):
    path = tmp_path / "tokens"
    path.write_text(f"ann:{ANN}")
    file = Reloading([str(path)], lambda data: dict(named_secrets("token", lines_of(data))))
    seen = []
    for text in ("", f"bob:{BOB}", f"bob:{BOB}"):
        path.write_text(text)
        file.refresh()
        seen += file.value
    assert seen == ["ann", "ann", "bob"]


@pytest.mark.slow
def test_liveness_sees_a_stuck_loop(start, tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_text(f"ann:{ANN}")
    server = start(workers=0, tokens_file=tokens, transaction_seconds=1).ready()
    wait_until(lambda: server.get("/livez")[0] == 200)
    tokens.unlink()
    os.mkfifo(tokens)  # Reading it never ends, as on a network disk that has gone.
    wait_until(lambda: server.get("/livez")[0] == 503 and server.has_logged("stuck: the loop of local chores"))


@pytest.mark.slow
def test_a_worker_tells_kubernetes_when_it_is_busy(start, tmp_path, monkeypatch):
    (tmp_path / "token").write_text("the-account")
    with receiver(tls_folder=tmp_path, answers=[500]) as (host, calls):
        for name, value in zip(("HOST", "PORT"), host.split(":"), strict=True):
            monkeypatch.setenv(f"KUBERNETES_SERVICE_{name}", value)
        server = start(kubernetes_pod="planning/worker-1", kubernetes_account_dir=tmp_path)

        def costs():
            annotations = (json.loads(body)["metadata"]["annotations"] for _, _, body in calls)
            return [each["controller.kubernetes.io/pod-deletion-cost"] for each in annotations]

        wait_until(lambda: costs() == ["0", "0"])  # The first was refused.
        _, solver = held_job(server.client(), server)
        wait_until(lambda: costs()[-1] == "100")
        solver.resume()
        wait_until(lambda: costs()[-1] == "0")
    path, headers, _ = calls[-1]
    assert (path, headers["authorization"]) == ("/api/v1/namespaces/planning/pods/worker-1", "Bearer the-account")
    assert headers["content-type"] == "application/merge-patch+json"


@pytest.mark.slow
def test_a_backup_of_sqlite_restores_every_job(start, tmp_path):
    server = start()
    running, _ = held_job(server.client(), server)
    (tmp_path / "restored").mkdir()
    with closing(sqlite3.connect(tmp_path / "data/gridwright.sqlite")) as database:
        database.execute("VACUUM INTO ?", [str(tmp_path / "restored/gridwright.sqlite")])
    server.kill()
    shutil.rmtree(tmp_path / "data")
    client = start(data_dir=tmp_path / "restored").client()
    assert [client.job(info.id).result().npv_usd for info in client.list_jobs()] == [30, 30]
    assert client.job(running.id).info().attempts == 2


def test_an_old_sqlite_is_named_with_the_way_out(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    monkeypatch.setitem(sys.modules, "pysqlite3", None)
    with pytest.raises(SettingsError, match=r"SQLite 3\.34\.1.*3\.35.*pysqlite3-binary"):
        require_recent_sqlite()


@pytest.mark.slow
def test_a_batch_that_is_evicted_takes_up_its_jobs_again(start, example, tmp_path):
    api = start(workers=0)
    client = api.client()
    flags = ("--scenarios", "--years", "2026", "--server", api.address, "--out", tmp_path / "out")
    command = [sys.executable, "-m", "gridwright", "batch", example, *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as evicted:
        queued = wait_until(lambda: evicted.poll() is not None or [info.id for info in client.list_jobs()])
        evicted.terminate()
        assert "The jobs go on" in evicted.communicate()[1]
    start("worker")
    assert subprocess.run(command, capture_output=True).returncode == 0
    assert [(info.id, info.state) for info in client.list_jobs()] == [(each, gw.JobState.DONE) for each in queued]
