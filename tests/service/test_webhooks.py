import hashlib
import hmac
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

import gridwright as gw
from tests.support.certificates import certificate
from tests.support.receiver import receiver
from tests.support.servers import wait_until
from tests.support.systems import tiny

pytestmark = pytest.mark.slow

SECRET, ANNS_SECRET = "a-secret-for-signing", "a-secret-of-ann-alone"
ANN, BOB = "ann-0123456789abcdef", "bob-0123456789abcdef"


def is_signed(call, secret):
    _, headers, body = call
    signed = f"{headers['gridwright-timestamp']}.".encode() + body
    return headers["gridwright-signature"] == "sha256=" + hmac.new(secret.encode(), signed, hashlib.sha256).hexdigest()


def delivery(job):
    return wait_until(lambda: (found := job.info().webhook).state != "pending" and found)


def test_a_webhook_is_signed_retried_and_never_redirected(start, tmp_path):
    with receiver(answers=[307, 500, 204, 404]) as (host, calls):
        server = start(webhook_hosts=host, webhook_secret=SECRET)
        client = server.client()
        for url in (
            f"http://localhost:{host.split(':')[1]}/",
            f"http://{host}@127.0.0.1:1/",
            f"ftp://{host}/",
            "http://127.0.0.1:1/",
            "::",
        ):
            with pytest.raises(gw.InputError, match="webhook_url"):
                client.submit(tiny(), webhook_url=url)
        job = client.submit(tiny(), webhook_url=f"http://{host}/hook?key=private")
        assert delivery(job).model_dump() == {"state": "delivered", "tries": 3, "error": ""}
        assert [path for path, _, _ in calls] == ["/hook?key=private"] * 3
        assert is_signed(calls[-1], SECRET)
        assert [json.loads(calls[-1][2])[name] for name in ("id", "state", "npv_usd")] == [job.id, "done", 30]

        server.solvers()[0].suspend()
        doomed = client.submit(tiny(), webhook_url=f"http://{host}/")
        with closing(sqlite3.connect(tmp_path / "data/gridwright.sqlite", timeout=60)) as database, database:
            database.execute("update gridwright_jobs set webhook_tries = 11 where id = ?", [doomed.id])  # Half an hour.
        server.solvers()[0].resume()
        assert delivery(doomed).model_dump() == {"state": "failed", "tries": 12, "error": "the answer was 404"}
    assert server.metrics()["gridwright_failed_webhooks_total"] == 1
    assert not any(text in server.log_path.read_text() for text in (SECRET, "private"))


def test_each_tenant_has_its_own_secret_and_a_private_authority_can_be_trusted(start, tmp_path):
    secrets, trusted = tmp_path / "secrets", tmp_path / "trusted.crt"
    secrets.write_text(f"ann:{ANNS_SECRET}\n")
    certificate(tmp_path, "trusted")  # Not yet the receiver's authority.
    with receiver(tls_folder=tmp_path) as (host, calls):
        server = start(
            tokens=f"ann:{ANN},bob:{BOB}", webhook_hosts=host, webhook_secrets_file=secrets, webhook_ca=trusted
        )
        ann, bob = (server.client(token=token) for token in (ANN, BOB))
        with pytest.raises(gw.InputError, match="no webhook secret for bob"):
            bob.submit(tiny(), webhook_url=f"https://{host}/")
        job = ann.submit(tiny(), webhook_url=f"https://{host}/")
        assert "--webhook-ca" in wait_until(lambda: job.info().webhook.error)
        secrets.write_text(f"ann:{ANNS_SECRET}\nbob:{SECRET}\n")
        shutil.copy(tmp_path / "ca.crt", trusted)
        assert delivery(job).state == delivery(bob.submit(tiny(), webhook_url=f"https://{host}/")).state == "delivered"
    assert [[is_signed(call, key) for key in (ANNS_SECRET, SECRET)] for call in calls] == [[True, False], [False, True]]
