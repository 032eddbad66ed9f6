"""The gRPC server, with standard health checking and reflection."""

from typing import TYPE_CHECKING, Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from gridwright_server.api.auth import Authenticator
from gridwright_server.api.calls import SERVICE, Calls
from gridwright_server.api.certificates import Certificates
from gridwright_server.api.handlers import Handlers
from gridwright_server.jobs.store import Store
from gridwright_server.settings import SettingsError

if TYPE_CHECKING:
    from gridwright_server.api.metrics import Metrics

_OPTIONS = (
    ("grpc.so_reuseport", 0),  # Or a second server would silently share the port.
    ("grpc.http2.min_ping_interval_without_data_ms", 10_000),
    ("grpc.keepalive_time_ms", 60_000),
)


class ApiServer:
    def __init__(self, store: Store, authenticator: Authenticator, metrics: "Metrics | None") -> None:
        settings = store.settings
        self._server: Any = grpc.aio.server(options=_OPTIONS)
        self._server.add_generic_rpc_handlers(
            [Calls(Handlers(store), authenticator, metrics, settings.max_fields).for_grpc()]
        )
        self._is_ready = False
        self._health = health.aio.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        reflection.enable_server_reflection(
            [SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME], self._server
        )
        self.certificates = Certificates(settings) if settings.tls_cert else None
        try:
            port = (
                self._server.add_secure_port(settings.listen, self.certificates.credentials)
                if self.certificates
                else self._server.add_insecure_port(settings.listen)
            )
        except RuntimeError:
            raise SettingsError(f"cannot listen on {settings.listen}: is the port taken?") from None
        self.address = f"{settings.listen.rpartition(':')[0]}:{port}"

    async def start(self) -> None:
        await self.set_ready(True)
        await self._server.start()

    async def set_ready(self, is_ready: bool) -> None:
        if is_ready == self._is_ready:
            return
        self._is_ready = is_ready
        status = health_pb2.HealthCheckResponse.SERVING if is_ready else health_pb2.HealthCheckResponse.NOT_SERVING
        for service in ("", SERVICE.full_name):
            await self._health.set(service, status)

    async def stop(self, grace_seconds: float) -> None:
        """Open watches are cut, and their clients resume elsewhere."""
        await self._server.stop(grace_seconds)
