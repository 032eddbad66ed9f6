"""Who is calling: a tenant, named by a bearer token or a client certificate."""

import hashlib
import re
from pathlib import Path
from typing import Any

import grpc

from gridwright._for_server import is_loopback
from gridwright_server.settings import Settings, SettingsError

_ONLY_TENANT = "default"
_PAIR = re.compile(r"([\w.@-]{1,100}):([!-~]{16,})")


class UnauthenticatedError(Exception):
    """The caller is nobody that this server knows."""


def read_tokens(settings: Settings) -> dict[str, str]:
    """The tenant of each token."""
    lines = settings.tokens.split(",") + (
        _read(settings.tokens_file).decode(errors="replace").splitlines() if settings.tokens_file else []
    )
    tenants: dict[str, str] = {}
    for number, line in enumerate((line.strip() for line in lines if line.strip() and not line.startswith("#")), 1):
        pair = _PAIR.fullmatch(line)
        if pair is None:
            raise SettingsError(f"token entry {number} must be TENANT:TOKEN, with a token of at least 16 characters")
        if tenants.setdefault(pair[2], pair[1]) != pair[1]:
            raise SettingsError(f"token entry {number} repeats the token of another tenant")
    if (settings.tokens or settings.tokens_file) and not tenants:
        raise SettingsError("the tokens are empty. Give at least one TENANT:TOKEN pair")
    return tenants


def server_credentials(settings: Settings) -> Any:
    if not settings.tls_cert:
        return None
    clients = _read(settings.tls_client_ca) if settings.tls_client_ca else None
    return grpc.ssl_server_credentials(
        [(_read(settings.tls_key), _read(settings.tls_cert))], clients, clients is not None
    )


def _read(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise SettingsError(f"{path} cannot be read: {error.strerror}") from None


class Authenticator:
    def __init__(self, settings: Settings) -> None:
        # Looking up a hash takes the same time however much of a guess is right.
        self._tenants = {_digest(token): tenant for token, tenant in read_tokens(settings).items()}
        self._by_certificate = bool(settings.tls_client_ca)
        if not (
            self._tenants or self._by_certificate or settings.allow_unauthenticated or is_loopback(settings.listen)
        ):
            raise SettingsError(
                f"anyone who can reach {settings.listen} could use this server. "
                "Give --tokens-file or --tls-client-ca, or pass --allow-unauthenticated"
            )

    def tenant(self, context: Any) -> str:
        if self._tenants:
            scheme, _, token = dict(context.invocation_metadata() or ()).get("authorization", "").partition(" ")
            if scheme.lower() != "bearer" or _digest(token) not in self._tenants:
                raise UnauthenticatedError(
                    "this server needs a valid token, as the header `authorization: Bearer TOKEN`"
                )
            return self._tenants[_digest(token)]
        if self._by_certificate:
            names = context.auth_context().get("x509_common_name")
            if not names:
                raise UnauthenticatedError("the client certificate needs a common name, which names the tenant")
            return str(names[0].decode(errors="replace"))
        return _ONLY_TENANT


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()
