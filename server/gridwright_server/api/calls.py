"""What every call goes through: authentication, parsing, turning errors into status codes, and counting."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import grpc
from google.protobuf import message_factory

from gridwright.errors import InputError
from gridwright.v1 import service_pb2
from gridwright_server.api.auth import Authenticator, NotAllowedError, UnauthenticatedError
from gridwright_server.api.handlers import Handlers, NoResultError
from gridwright_server.api.parsing import parse
from gridwright_server.jobs.blobs import NotFoundError
from gridwright_server.jobs.store import KeyReusedError, LimitError
from gridwright_server.loops import OutageError

if TYPE_CHECKING:
    from gridwright_server.api.metrics import Metrics

SERVICE = service_pb2.DESCRIPTOR.services_by_name["PlanningService"]

_CODES = {
    UnauthenticatedError: grpc.StatusCode.UNAUTHENTICATED,
    NotAllowedError: grpc.StatusCode.PERMISSION_DENIED,
    NotFoundError: grpc.StatusCode.NOT_FOUND,
    LimitError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    KeyReusedError: grpc.StatusCode.ALREADY_EXISTS,
    NoResultError: grpc.StatusCode.FAILED_PRECONDITION,
}
_SMALL_REQUEST_BYTES = 4096
# A status travels in the headers, which must fit nginx's buffer of 4 KB. Its text is sent up to three times.
_STATUS_BYTES = 3000

_log = logging.getLogger(__name__)


class Calls:
    def __init__(
        self, handlers: Handlers, authenticator: Authenticator, metrics: "Metrics | None", max_fields: int
    ) -> None:
        self._handlers = handlers
        self._authenticator = authenticator
        self._metrics = metrics
        self._max_fields = max_fields

    def for_grpc(self) -> Any:
        return grpc.method_handlers_generic_handler(SERVICE.full_name, {m.name: self._wrap(m) for m in SERVICE.methods})

    def _wrap(self, method: Any) -> Any:
        handle, request_class = getattr(self._handlers, method.name), message_factory.GetMessageClass(method.input_type)

        async def parsed(data: bytes) -> Any:
            if len(data) < _SMALL_REQUEST_BYTES or method.client_streaming:
                return parse(request_class, data, self._max_fields)
            return await self._handlers.heavy(lambda: parse(request_class, data, self._max_fields))

        async def one_response(request: Any, context: Any) -> bytes:
            async with self._call(method.name, context):
                caller = self._authenticator.caller(context)
                request = (
                    (await parsed(data) async for data in request) if method.client_streaming else await parsed(request)
                )
                data: bytes = (await handle(caller, request)).SerializeToString()
            return data

        async def many_responses(request: bytes, context: Any) -> None:
            async with self._call(method.name, context):
                async for response in handle(self._authenticator.caller(context), await parsed(request)):
                    self._authenticator.caller(context)  # A token that was withdrawn ends its open streams too.
                    await context.write(response.SerializeToString())

        if method.server_streaming:
            return grpc.unary_stream_rpc_method_handler(many_responses)
        return (
            grpc.stream_unary_rpc_method_handler if method.client_streaming else grpc.unary_unary_rpc_method_handler
        )(one_response)

    @asynccontextmanager
    async def _call(self, name: str, context: Any) -> AsyncIterator[None]:
        started, code = time.monotonic(), grpc.StatusCode.OK
        try:
            yield
        except (asyncio.CancelledError, grpc.aio.BaseError):  # The caller has gone.
            code = grpc.StatusCode.CANCELLED
            raise
        except Exception as error:
            code, details, trailers = _status_of(error)
            await context.abort(code, details, trailers)
        finally:
            if self._metrics:
                self._metrics.count_call(name, code.name, time.monotonic() - started)


def _status_of(error: Exception) -> tuple[Any, str, Any]:
    if isinstance(error, InputError):
        return _bad_request(error)
    if type(error) in _CODES:
        return _CODES[type(error)], _cut(str(error), _STATUS_BYTES // 3), ()
    if isinstance(error, OutageError):
        return grpc.StatusCode.UNAVAILABLE, "the server's database is unavailable", ()
    _log.error("a call failed", exc_info=error)
    return grpc.StatusCode.INTERNAL, "an internal error. The server's log has the details", ()


def _cut(text: str, most_bytes: int) -> str:
    return text.encode(errors="replace")[:most_bytes].decode(errors="ignore")


def _bad_request(error: InputError) -> tuple[Any, str, Any]:
    """As many of the problems as fit."""
    from grpc_status import rpc_status

    status = _status_with(error, 1)
    for count in range(2, len(error.problems) + 1):
        longer = _status_with(error, count)
        if len(quote(longer.message, safe=" :,.[]'()")) + longer.ByteSize() * 4 / 3 > _STATUS_BYTES:
            break
        status = longer
    return tuple(rpc_status.to_status(status))


def _status_with(error: InputError, count: int) -> Any:
    from google.rpc import error_details_pb2, status_pb2

    details, lines = error_details_pb2.BadRequest(), list[str]()
    for problem in error.problems[:count]:
        field, message = _cut(problem.field, 100), _cut(problem.message, 350)
        details.field_violations.add(field=field, description=message, reason=problem.code.upper())
        lines.append(f"{field}: {message}" if field else message)
    if more := len(error.problems) - count:
        lines.append(f"and {more} more, which ValidateJob lists")
    status = status_pb2.Status(code=grpc.StatusCode.INVALID_ARGUMENT.value[0], message="\n".join(lines))
    status.details.add().Pack(details)
    return status
