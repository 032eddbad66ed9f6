"""A private server for one client: the same service as any other, on loopback, with a token of its own."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from gridwright._transport.processes import DETACHED

_NO_LIMIT = str(10**15)


class LocalServer:
    """It ends when its standard input closes, so it cannot outlive this process."""

    retry_seconds = 2  # It does not come back.

    def __init__(self, workers: int = 1) -> None:
        if importlib.util.find_spec("gridwright_server") is None:
            raise _unavailable(
                "only the client is installed. Connect to a server with --server, or install all of Gridwright"
            )
        self.token = os.urandom(16).hex()
        self._folder = Path(tempfile.gettempdir()) / f"gridwright-{os.urandom(8).hex()}"  # The server makes it.
        settings = {
            "LISTEN": "127.0.0.1:0",
            "TOKENS": f"local:{self.token}",
            "WORKERS": str(workers),
            "DATA_DIR": str(self._folder),
            "DRAIN_SECONDS": "0",
            "SAVE_SECONDS": "0",
            "TRANSACTION_SECONDS": "3600",
        }
        settings |= {
            f"MAX_{name}": _NO_LIMIT for name in ("UPLOAD_MB", "FIELDS", "MODEL_SIZE", "QUEUED_JOBS", "JOB_SECONDS")
        }
        environment = {name: value for name, value in os.environ.items() if not name.startswith("GRIDWRIGHT_")}
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - closed by stop()
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "gridwright_server.main", "private-server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment | {f"GRIDWRIGHT_{name}": value for name, value in settings.items()},
            **DETACHED,
        )
        self._address = ""

    def address(self) -> str:
        """Wait until it listens."""
        if not self._address:
            line = self._process.stdout.readline().decode(errors="replace")
            if not line.startswith("Listening on "):
                self._process.wait()
                self._log.seek(0)
                raise _unavailable(
                    f"the local server did not start:\n{self._log.read().decode(errors='replace')[-2000:]}"
                )
            self._address = line.split()[-1]
        return self._address

    def stop(self) -> None:
        if self._log.closed:
            return
        try:
            self._process.communicate(timeout=20)  # It closes the server's standard input.
        except subprocess.TimeoutExpired:
            self._process.kill()  # Its solver exits with it.
            self._process.wait()
        self._process.stdout.close()
        self._log.close()
        shutil.rmtree(self._folder, ignore_errors=True)  # On Windows the server cannot, as it has the database open.


def _unavailable(message: str) -> Exception:
    from gridwright.errors import UnavailableError  # It loads pydantic, which must not hold up the server's start.

    return UnavailableError(message)
