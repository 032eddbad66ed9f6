"""An HTTP server on loopback that keeps what it is sent."""

import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.support.certificates import certificate


@contextmanager
def receiver(answers=(), tls_folder=None):
    """It gives `answers` and then 204. With a folder it speaks TLS, under the authority ca.crt that it puts there."""
    calls, answers = [], list(answers)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append((self.path, self.headers, self.rfile.read(int(self.headers["content-length"]))))
            self.send_response(answers.pop(0) if answers else 204)
            self.send_header("location", "/elsewhere")
            self.end_headers()

        do_PATCH = do_POST

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls_folder:
            certificate(tls_folder, "receiver", certificate(tls_folder, "ca"))
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(tls_folder / "receiver.crt", tls_folder / "receiver.key")
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}", calls
        server.shutdown()
