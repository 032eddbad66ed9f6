"""HTTP for operators: /metrics, /livez and /readyz. It names no tenant, unless `tenant-metrics` is on."""

import socket
import threading
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from gridwright_server.api.metrics import Metrics
from gridwright_server.settings import SettingsError


def serve_http(address: str, metrics: Metrics, is_alive: Callable[[], bool], is_ready: Callable[[], bool]) -> str:
    """Return the address, with the port that it got."""
    host, _, port = address.rpartition(":")

    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def do_GET(self) -> None:
            path, kind = self.path.partition("?")[0], "text/plain"
            if path == "/metrics":
                code, body, kind = 200, generate_latest(metrics.registry), CONTENT_TYPE_LATEST
            elif check := {"/livez": is_alive, "/readyz": is_ready}.get(path):
                code, body = (200, b"ok\n") if check() else (503, b"unavailable\n")
            else:
                code, body = 404, b"not found\n"
            self.send_response(code)
            self.send_header("content-type", kind)
            self.send_header("content-length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_: Any) -> None:
            """Probes would flood the log."""

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if host.startswith("[") else socket.AF_INET

    try:
        server = Server((host.strip("[]"), int(port)), Handler)
    except OSError as error:
        raise SettingsError(f"cannot listen on {address}: {error.strerror}") from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"{host}:{server.server_port}"
