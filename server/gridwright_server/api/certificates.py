"""The server's TLS files. A new connection gets them as they are now, and an open one stays."""

import ssl
from typing import Any

import grpc

from gridwright_server.reloading import Reloading
from gridwright_server.settings import Settings, SettingsError


class Certificates(Reloading[Any]):
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__([settings.tls_key, settings.tls_cert, settings.tls_client_ca], self._configuration)
        self._given = self.value
        self.credentials = grpc.dynamic_ssl_server_credentials(
            self.value, self._if_changed, require_client_authentication=bool(settings.tls_client_ca)
        )

    def _if_changed(self) -> Any:
        """gRPC asks at each handshake."""
        before, self._given = self._given, self.value
        return None if self._given is before else self._given

    def _configuration(self, key: bytes, chain: bytes, clients: bytes) -> Any:
        settings, trial = self._settings, ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        try:
            trial.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
        except OSError:
            raise SettingsError(
                f"{settings.tls_cert} and {settings.tls_key} are not a PEM certificate and its unencrypted key"
            ) from None
        try:
            if settings.tls_client_ca:
                trial.load_verify_locations(cadata=clients.decode("ascii", errors="ignore"))
        except (OSError, ValueError):
            raise SettingsError(f"{settings.tls_client_ca} holds no certificate in PEM form") from None
        return grpc.ssl_server_certificate_configuration([(key, chain)], clients or None)
