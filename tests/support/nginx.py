"""A real nginx on loopback, before API replicas."""

import subprocess

import gridwright as gw
from tests.support.certificates import certificate
from tests.support.postgres import adapted
from tests.support.servers import free_port, is_listening, tool, wait_until


class Nginx:
    """With two replicas it has the configuration that we ship. With one, nothing but nginx's own defaults."""

    def __init__(self, folder, *replicas, timeouts=None):
        self._folder, self._port = folder / f"nginx-{free_port()}", free_port()
        self._folder.mkdir()
        self._trust = {}
        if len(replicas) == 1:
            listen = f"listen 127.0.0.1:{self._port} http2"
            self._server = f"server {{ {listen}; location / {{ grpc_pass grpc://{replicas[0]}; }} }}"
            return
        certificate(self._folder, "tls", certificate(self._folder, "ca"))
        self._trust = {"ca_cert": self._folder / "ca.crt"}
        changes = {"api-1:50051": replicas[0], "api-2:50051": replicas[1], "/etc/gridwright": self._folder}
        changes["listen 443"] = f"listen 127.0.0.1:{self._port}"
        self._server = adapted("nginx.conf", changes | (timeouts or {}))

    def __enter__(self):
        temporary = "".join(f"{kind}_temp_path tmp;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (self._folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; error_log error.log; events { worker_connections 4096; }\n"
            f"http {{ access_log off; {temporary}\n{self._server}\n}}"
        )
        self._process = subprocess.Popen([tool("nginx"), "-p", self._folder, "-c", "nginx.conf", "-e", "error.log"])
        wait_until(lambda: self._process.poll() is not None or is_listening(self._port))
        assert self._process.poll() is None, (self._folder / "error.log").read_text()
        return self

    def client(self, **arguments):
        return gw.Client(f"127.0.0.1:{self._port}", **self._trust, **arguments)

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()
