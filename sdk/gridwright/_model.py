"""The base of every typed model, and its conversion to and from protobuf.

A model has the name and the fields of its message, so one pair of functions converts them all.
"""

import functools
import importlib
import re
from enum import Enum
from typing import Any, Self

from google.protobuf import descriptor_pool, message_factory
from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor
from google.protobuf.message import Message
from pydantic import BaseModel, ConfigDict

Series = tuple[float, ...]
ByYear = dict[int, float]


class Model(BaseModel):
    """An immutable value that refuses unknown fields and mirrors one protobuf message."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, ser_json_inf_nan="strings")

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed. Unlike `model_copy`, this checks their names and types."""
        return type(self).model_validate({**dict(self), **changes})

    def to_proto(self) -> Any:
        """Return the protobuf message of the same name."""
        message = _message_class(type(self).__name__)()
        _fill(message, self)
        return message

    @classmethod
    def from_proto(cls, message: Message) -> Self:
        """Build the model from the protobuf message of the same name."""
        return cls.model_validate(_plain(message))

    def to_bytes(self) -> bytes:
        """Serialise as protobuf."""
        data: bytes = self.to_proto().SerializeToString(deterministic=True)
        return data

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Read what `to_bytes` wrote."""
        return cls.from_proto(_message_class(cls.__name__).FromString(data))


@functools.cache
def _message_class(name: str) -> type[Message]:
    importlib.import_module("gridwright.v1.service_pb2")  # It imports the rest of the contract.
    return message_factory.GetMessageClass(descriptor_pool.Default().FindMessageTypeByName(f"gridwright.v1.{name}"))


def _fill(message: Any, model: Model) -> None:
    message.SetInParent()
    fields = message.DESCRIPTOR.fields_by_name
    for name, value in model.__dict__.items():
        if value is None:
            continue
        if type(value) is float or type(value) is str:  # Most are, and Pydantic makes `isinstance` slow.
            setattr(message, name, value)
        elif isinstance(value, Model):
            _fill(getattr(message, name), value)
        elif isinstance(value, dict):
            getattr(message, name).update(value)
        elif isinstance(value, Enum):
            setattr(message, name, _enum_prefix(fields[name].enum_type) + value.name)
        elif not fields[name].is_repeated:
            setattr(message, name, value)
        elif fields[name].message_type is None:
            getattr(message, name).extend(value)
        else:
            items = getattr(message, name)
            for item in value:
                _fill(items.add(), item)


@functools.cache
def _fields_of(kind: Descriptor) -> tuple[list[str], list[FieldDescriptor]]:
    """The names of the fields that can be copied as they are, which are most, and the other fields."""
    others = [field for field in kind.fields if field.has_presence or field.is_repeated or field.enum_type]
    return [field.name for field in kind.fields if field not in others], others


def _plain(message: Any) -> dict[str, Any]:
    scalars, others = _fields_of(message.DESCRIPTOR)
    values: dict[str, Any] = {name: getattr(message, name) for name in scalars}
    for field in others:
        value = getattr(message, field.name)
        if field.has_presence and not message.HasField(field.name):
            continue
        if field.is_repeated:
            values[field.name] = _plain_collection(field, value)
        elif field.message_type is not None:
            values[field.name] = _plain(value)
        elif field.enum_type is None:
            values[field.name] = value
        elif value != 0:  # An unspecified enum takes the model's default.
            values[field.name] = _enum_value(field.enum_type, value)
    return values


def _plain_collection(field: FieldDescriptor, items: Any) -> Any:
    if field.message_type is None:
        return items[:]
    if field.message_type.GetOptions().map_entry:
        return dict(sorted(items.items()))
    return [_plain(item) for item in items]


def _enum_value(enum: EnumDescriptor, number: int) -> str | int:
    known = enum.values_by_number.get(number)
    if known is None:
        return number  # Pydantic refuses it, with the path of the field.
    return known.name.removeprefix(_enum_prefix(enum)).lower()


def _enum_prefix(enum: EnumDescriptor) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", enum.name).upper() + "_"
