"""Who is calling: a tenant, named by a bearer token or a client certificate, or an operator."""

import hashlib
from dataclasses import dataclass
from typing import Any

from gridwright._for_server import is_loopback
from gridwright_server.reloading import Reloading, lines_of, named_secrets
from gridwright_server.settings import Settings, SettingsError


class UnauthenticatedError(Exception):
    """The caller is nobody that this server knows."""


class NotAllowedError(Exception):
    """The call is not for this kind of caller."""


@dataclass(frozen=True)
class Caller:
    name: str
    is_operator: bool = False
    may_see_workers: bool = False

    @property
    def tenant(self) -> str:
        """For a call that reaches datasets or results, or makes or removes jobs."""
        if self.is_operator:
            raise NotAllowedError("an operator's token lists, watches and cancels jobs. This needs the tenant's own")
        return self.name

    @property
    def scope(self) -> str | None:
        """Whose jobs it finds. None is every tenant's."""
        return None if self.is_operator else self.name


class Authenticator:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._needs_token = bool(settings.tokens or settings.tokens_file)
        self.files = Reloading([settings.tokens_file, settings.operator_tokens_file], self._parse)
        # A file may be emptied later, to shut everyone out.
        if self._needs_token and all(caller.is_operator for caller in self.files.value.values()):
            raise SettingsError("the tokens are empty. Give at least one TENANT:TOKEN pair")
        if not (
            self._needs_token
            or settings.tls_client_ca
            or settings.allow_unauthenticated
            or is_loopback(settings.listen)
        ):
            raise SettingsError(
                f"anyone who can reach {settings.listen} could use this server. "
                "Give --tokens-file or --tls-client-ca, or pass --allow-unauthenticated"
            )

    def _parse(self, tenants: bytes, operators: bytes) -> dict[bytes, Caller]:
        """By the hash of each token, as looking that up takes the same time however much of a guess is right."""
        callers: dict[bytes, Caller] = {}
        for kind, is_operator, lines in (
            ("token", False, self._settings.tokens.split(",") + lines_of(tenants)),
            ("operator token", True, lines_of(operators)),
        ):
            for number, (name, token) in enumerate(named_secrets(kind, lines), 1):
                caller = Caller(name, is_operator, may_see_workers=is_operator)
                if callers.setdefault(_digest(token), caller) != caller:
                    raise SettingsError(f"{kind} entry {number} repeats the token of someone else")
        return callers

    def caller(self, context: Any) -> Caller:
        scheme, _, token = dict(context.invocation_metadata() or ()).get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and (known := self.files.value.get(_digest(token))):
            return known
        if self._needs_token:
            raise UnauthenticatedError("this server needs a valid token, as the header `authorization: Bearer TOKEN`")
        if self._settings.tls_client_ca:
            names = context.auth_context().get("x509_common_name")
            if not names:
                raise UnauthenticatedError("the client certificate needs a common name, which names the tenant")
            return Caller(names[0].decode(errors="replace"))
        return Caller("default", may_see_workers=not self._settings.operator_tokens_file)


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()
