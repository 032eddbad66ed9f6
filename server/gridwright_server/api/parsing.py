"""Parses what callers send, after a look at the bytes: a few megabytes of empty messages would unpack to gigabytes."""

from typing import Any

from google.protobuf.message import DecodeError

from gridwright.errors import InputError
from gridwright.problem import Problem
from gridwright_server.jobs.store import LimitError

_VARINT, _LENGTH_DELIMITED = 0, 2
_FIXED_BYTES = {1: 8, 5: 4}
_DEEPEST = 30  # A future holds a dataset, so messages can nest without end.


def parse(message_class: Any, data: bytes, max_fields: int) -> Any:
    scan = _Scan(data, max_fields)
    try:
        scan.message(message_class.DESCRIPTOR, 0, len(data), "")
        message = message_class.FromString(data)
    except (DecodeError, IndexError, KeyError):
        raise InputError(
            [Problem(code="unreadable_file", message=f"is not a serialised {message_class.__name__}")]
        ) from None
    size = message.ByteSize()
    message.DiscardUnknownFields()
    if message.ByteSize() != size:
        text = "has a field that this server does not know, or one of the wrong type. Is the client newer?"
        raise InputError(
            [Problem(code="unknown_name", message=text, field=path) for path in list(scan.unknown) or [""]]
        )
    return message


class _Scan:
    def __init__(self, data: bytes, max_fields: int) -> None:
        self._data = data
        self._max_fields = max_fields
        self._fields = 0
        self.unknown: dict[str, None] = {}

    def message(self, descriptor: Any, at: int, end: int, path: str) -> None:
        if path.count(".") > _DEEPEST:
            raise LimitError(f"the request nests messages more than {_DEEPEST} deep")
        known = descriptor.fields_by_number
        while at < end:
            tag, at = self._varint(at)
            field, kind = known.get(tag >> 3), tag & 7
            self._fields += 1
            if field is None and len(self.unknown) < 20:
                self.unknown[f"{path}#{tag >> 3}"] = None
            if kind == _VARINT:
                _, at = self._varint(at)
            elif kind == _LENGTH_DELIMITED:
                size, at = self._varint(at)
                if field is not None and field.message_type is not None:
                    self.message(field.message_type, at, at + size, f"{path}{field.name}.")
                elif field is not None and field.type in (field.TYPE_INT32, field.TYPE_ENUM):
                    self._fields += size  # Packed, these may take one byte each.
                at += size
            else:
                at += _FIXED_BYTES[kind]
            if self._fields > self._max_fields:
                raise LimitError(f"the request unpacks to more than the limit of {self._max_fields:,} fields")

    def _varint(self, at: int) -> tuple[int, int]:
        value = 0
        for shift in range(0, 70, 7):
            byte = self._data[at]
            value, at = value | (byte & 127) << shift, at + 1
            if byte < 128:
                return value, at
        raise DecodeError
