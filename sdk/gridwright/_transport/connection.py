"""Opening a channel, waiting between tries, and turning failures into exceptions."""

import ipaddress
import random
import re
import time
from os import PathLike
from pathlib import Path
from typing import Any

import grpc

from gridwright import errors
from gridwright.problem import Problem
from gridwright.v1.service_pb2_grpc import PlanningServiceStub

File = str | PathLike[str]

DEFAULT_ADDRESS = "127.0.0.1:50051"

_FIRST_CONTACT_SECONDS = 2.0
_Code = grpc.StatusCode
_ERRORS = {
    _Code.UNAUTHENTICATED: errors.AuthenticationError,
    _Code.PERMISSION_DENIED: errors.NotAllowedError,
    _Code.NOT_FOUND: errors.NotFoundError,
    _Code.RESOURCE_EXHAUSTED: errors.LimitError,
    _Code.ALREADY_EXISTS: errors.ConflictError,
}
# gRPC reports these as INTERNAL or UNKNOWN, but they come from a proxy or the network, and not from the server.
_BROKEN_STREAM = re.compile(r"RST_STREAM|Stream removed|GOAWAY|Socket closed|http2 header with status: (408|5\d\d)")
_PROXY_STATUS = re.compile(r"http2 header with status: (\d+)")
_PROXY_HINTS = {
    "413": "a proxy in front of the server refused the request as too large (HTTP 413). "
    "Its limit must be raised: in nginx, client_max_body_size",
    "502": "a proxy answered that it cannot reach the server (HTTP 502)",
    "504": "a proxy gave up waiting for the server (HTTP 504). In nginx, its limit is grpc_read_timeout",
}
_CHANNEL_OPTIONS = (
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 3000),
    ("grpc.use_local_subchannel_pool", 1),
)


def is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Connection:
    def __init__(
        self,
        api: Any,
        address: str,
        token: str | None,
        tls: bool | None,
        ca_cert: File | None,
        client_cert: File | None,
        client_key: File | None,
        retry_seconds: float,
    ) -> None:
        """`api` is `grpc` or `grpc.aio`."""
        if bool(client_cert) != bool(client_key):
            raise ValueError("a client certificate and its key go together")
        if tls is False and (ca_cert or client_cert):
            raise ValueError("certificates need TLS")
        if token and not (token.isascii() and token.isprintable()):
            raise ValueError("a token has only printable ASCII characters")
        self.address = address
        self.metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._retry_seconds = retry_seconds
        self.has_answered = False
        options = (*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(not is_loopback(address))))
        # Unless told otherwise, a token never leaves the machine in the clear.
        if tls or (tls is None and (ca_cert or client_cert or (token and not is_loopback(address)))):
            pems = [Path(file).read_bytes() if file else None for file in (ca_cert, client_key, client_cert)]
            self.channel = api.secure_channel(address, grpc.ssl_channel_credentials(*pems), options)
        else:
            self.channel = api.insecure_channel(address, options)
        self.stub: Any = PlanningServiceStub(self.channel)

    def back_off(self) -> "BackOff":
        return BackOff(self, self._retry_seconds)


class BackOff:
    """The waits between the tries of one call."""

    def __init__(self, connection: Connection, retry_seconds: float) -> None:
        self._connection = connection
        self._retry_seconds = retry_seconds
        self._failing_since: float | None = None
        self._wait_seconds = 0.0

    def succeeded(self) -> None:
        self._connection.has_answered = True
        self._failing_since, self._wait_seconds = None, 0.0

    def after(self, error: Any) -> float:
        """How long to wait before the next try. If there is to be none, this raises the error in the SDK's terms."""
        code, details = error.code(), error.details() or ""
        if code is _Code.INVALID_ARGUMENT:
            raise errors.InputError(_problem(line) for line in details.splitlines()) from None
        is_broken = code in (_Code.INTERNAL, _Code.UNKNOWN) and _BROKEN_STREAM.search(details)
        if status := _PROXY_STATUS.search(details):
            details = _PROXY_HINTS.get(status[1], f"a proxy or a web server answered with HTTP {status[1]}")
            if status[1] == "413":
                raise errors.LimitError(details) from None
        # A server that stops cancels its open calls.
        if code not in (_Code.UNAVAILABLE, _Code.CANCELLED) and not is_broken:
            raise _ERRORS.get(code, errors.ServiceError)(details or code.name) from None
        self._failing_since = self._failing_since or time.monotonic()
        # A server that has never answered is more likely mistyped than restarting.
        patience = (
            self._retry_seconds if self._connection.has_answered else min(self._retry_seconds, _FIRST_CONTACT_SECONDS)
        )
        if time.monotonic() - self._failing_since >= patience:
            raise errors.UnavailableError(
                f"the server at {self._connection.address} is unavailable: {details}"
            ) from None
        self._wait_seconds = min(max(2 * self._wait_seconds, 0.1), 5)
        return self._wait_seconds * random.uniform(0.5, 1)


def _problem(line: str) -> Problem:
    field, separator, message = line.partition(": ")
    return (
        Problem(code="invalid_request", message=message, field=field)
        if separator
        else Problem(code="invalid_request", message=line)
    )
