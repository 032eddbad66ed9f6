"""Tells Kubernetes whether this worker is busy. When it scales down, it removes the cheapest pods first."""

import logging
import os
import ssl
from pathlib import Path

from gridwright_server.settings import Settings, SettingsError

_ANNOTATION = "controller.kubernetes.io/pod-deletion-cost"

_log = logging.getLogger(__name__)


class BusyPod:
    def __init__(self, settings: Settings) -> None:
        host, port = (os.environ.get(f"KUBERNETES_SERVICE_{name}") for name in ("HOST", "PORT"))
        if not (host and port):
            raise SettingsError("--kubernetes-pod needs KUBERNETES_SERVICE_HOST and _PORT, which every pod is given")
        namespace, name = settings.kubernetes_pod.split("/")
        self._url = f"https://{f'[{host}]' if ':' in host else host}:{port}/api/v1/namespaces/{namespace}/pods/{name}"
        self._account = Path(settings.kubernetes_account_dir)
        self._told: bool | None = None
        self._fault = ""

    def tell(self, is_busy: bool) -> None:
        """Only a change is sent. A failure stops no job, and is logged once."""
        if is_busy == self._told:
            return
        import httpx

        self._told = None
        try:
            httpx.patch(
                self._url,
                json={"metadata": {"annotations": {_ANNOTATION: "100" if is_busy else "0"}}},
                headers={
                    "content-type": "application/merge-patch+json",
                    "authorization": f"Bearer {(self._account / 'token').read_text().strip()}",  # It is rotated.
                },
                verify=ssl.create_default_context(cafile=self._account / "ca.crt"),
                timeout=5,
                trust_env=False,
            ).raise_for_status()
            self._told, self._fault = is_busy, ""
        except (httpx.HTTPError, OSError) as error:
            if str(error) != self._fault:
                _log.warning("the pod cannot be marked as %s: %s", "busy" if is_busy else "idle", error)
            self._fault = str(error)
