import hashlib
import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import gridwright as gw
from tests.support.servers import wait_until
from tests.support.systems import tiny

SECRET = "a-secret-for-signing"


@pytest.fixture
def receiver():
    """On loopback. It redirects its first call, fails its second, and accepts the rest."""
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append((self.path, self.headers, self.rfile.read(int(self.headers["content-length"]))))
            self.send_response({1: 307, 2: 500}.get(len(calls), 204))
            self.send_header("location", "/elsewhere")
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}", calls
        server.shutdown()


def test_a_webhook_is_signed_retried_and_never_redirected(start, receiver):
    host, calls = receiver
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
    wait_until(lambda: any(entry["message"] == "webhook delivered" for entry in server.log()))
    assert [path for path, _, _ in calls] == ["/hook?key=private"] * 3
    _, headers, body = calls[-1]
    signed = f"{headers['gridwright-timestamp']}.".encode() + body
    assert headers["gridwright-signature"] == "sha256=" + hmac.new(SECRET.encode(), signed, hashlib.sha256).hexdigest()
    assert [json.loads(body)[name] for name in ("id", "state", "npv_usd")] == [job.id, "done", 30]
    assert not any(text in server.log_path.read_text() for text in (SECRET, "private"))
