"""Real server processes on loopback, for tests and benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import gridwright as gw
from tests.support.random_systems import random_system
from tests.support.systems import tiny

PATIENCE_SECONDS = 120  # Only to end a test that would otherwise hang.


def gridwright(*arguments, **keywords):
    command = [sys.executable, "-m", "gridwright", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=900, **keywords)


def output(*command, **keywords):
    done = subprocess.run(command, capture_output=True, text=True, **keywords)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def tool(name):
    """In CI no test may skip for want of one."""
    off_the_path = ["/usr/sbin", *Path("/usr/lib/postgresql").glob("*/bin")]  # Where Debian keeps its servers.
    folders = [Path(sys.executable).parent, os.environ["PATH"], *off_the_path]
    found = shutil.which(name, path=os.pathsep.join(map(str, folders)))
    if found is None and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    assert found, f"{name} is not installed"
    return found


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def get(address, path):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(f"http://{address}{path}") as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, ""


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def endless():
    """A dataset and options that find a plan soon, and never prove it optimal."""
    return random_system(5, commitment=True, hours=24, days=14), gw.SolveOptions(method="whole", gap=0)


def until_solving(job):
    return next(event for event in job.events() if event.iteration)


def held_job(client, worker, number=10):
    """A job that is running, and stays so until the returned solver is resumed."""
    client.solve(tiny())
    (solver,) = worker.solvers()
    solver.suspend()
    job = client.submit(tiny(number))
    wait_until(lambda: job.info().state is gw.JobState.RUNNING)
    return job, solver


class Server:
    def __init__(self, folder, command="serve", **settings):
        folder.mkdir(exist_ok=True)
        self.log_path = folder / f"{command}-{time.monotonic_ns()}.log"
        usual = {"listen": "127.0.0.1:0", "http_listen": "127.0.0.1:0", "data_dir": folder / "data", "drain_seconds": 0}
        environment = os.environ | {
            f"GRIDWRIGHT_{name.upper()}": str(value) for name, value in (usual | settings).items()
        }
        with self.log_path.open("wb") as log:
            arguments = [sys.executable, "-m", "gridwright", command]
            self.popen = subprocess.Popen(arguments, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        self.process = psutil.Process(self.popen.pid)
        self._started = "serving gRPC" if command == "serve" else "worker started"

    def log(self):
        lines = self.log_path.read_text().split("\n")[:-1]
        return [json.loads(line) for line in lines if line.startswith("{")]

    def _entry(self, message):
        def find():
            assert self.popen.poll() is None, self.log_path.read_text()
            return next((entry for entry in self.log() if entry["message"] == message), None)

        return wait_until(find)

    def has_logged(self, words):
        return any(words in entry["message"] for entry in self.log())

    def ready(self):
        self.address = self._entry(self._started).get("address")
        return self

    def client(self, **arguments):
        return gw.Client(self.ready().address, **arguments)

    @property
    def http_address(self):
        return self._entry("serving HTTP")["address"]

    def get(self, path):
        return get(self.http_address, path)

    def metrics(self):
        lines = (line.rsplit(" ", 1) for line in self.get("/metrics")[1].splitlines() if not line.startswith("#"))
        return {name: float(value) for name, value in lines}

    def solvers(self):
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                found += [child] if "solver_main" in " ".join(child.cmdline()) else []
        return found

    def kill(self):
        """Return the processes that it had started."""
        children = []
        with suppress(psutil.NoSuchProcess):
            children = self.process.children(recursive=True)
        self.popen.kill()
        self.popen.wait()
        for child in children:
            with suppress(psutil.Error):
                child.resume()  # One that is frozen would never notice.
        return children
