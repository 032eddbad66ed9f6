"""Datasets and results as files, and the fingerprint of a dataset."""

import hashlib
import json
from os import PathLike
from pathlib import Path
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from pydantic import ValidationError

from gridwright._tables.folder import RESULT_FILE as RESULT_FILE
from gridwright.dataset import Dataset
from gridwright.errors import InputError
from gridwright.problem import Problem
from gridwright.result import Result
from gridwright.v1 import dataset_pb2

_SUMMARY = {
    "status",
    "npv_usd",
    "bound_usd",
    "gap",
    "costs_usd",
    "warnings",
    "audit",
    "seconds",
    "conflicts",
    "name",
    "solver",
    "method",
}


def fingerprint(dataset: Dataset) -> str:
    """A hash of all that a dataset says, apart from its name and the case of its labels."""
    message = dataset.to_proto()
    message.ClearField("name")
    _fold_labels(message)
    return hashlib.sha256(message.SerializeToString(deterministic=True)).hexdigest()


def _fold_labels(message: Any) -> None:
    for field, value in message.ListFields():
        if field.type == field.TYPE_STRING and field.is_repeated:
            value[:] = [label.casefold() for label in value]
        elif field.type == field.TYPE_STRING:
            setattr(message, field.name, value.casefold())
        elif field.message_type is not None and not field.message_type.GetOptions().map_entry:
            for item in value if field.is_repeated else [value]:
                _fold_labels(item)


def save_dataset(dataset: Dataset, path: str | PathLike[str]) -> None:
    """Write protobuf's JSON form if the name ends in `.json`, and otherwise its binary form."""
    path = Path(path)
    if path.suffix.lower() == ".json":
        text = json_format.MessageToJson(
            dataset.to_proto(), preserving_proto_field_name=True, ensure_ascii=False, indent=1
        )
        path.write_text(text, encoding="utf-8")
    else:
        path.write_bytes(dataset.to_bytes())


def load_dataset(path: str | PathLike[str]) -> Dataset:
    """Read what `save_dataset` or any protobuf library wrote, or raise `InputError`."""
    path, message = Path(path), dataset_pb2.Dataset()
    try:
        if path.suffix.lower() == ".json":
            json_format.ParseDict(json.loads(path.read_bytes()), message)
        else:
            size = message.ParseFromString(path.read_bytes()) and message.ByteSize()
            message.DiscardUnknownFields()
            if message.ByteSize() != size:
                raise DecodeError("it has fields that this release does not know")
        return Dataset.from_proto(message)
    except ValidationError as error:
        raise InputError(problems_of(error)) from None
    except (OSError, ValueError, TypeError, DecodeError, json_format.ParseError) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error).splitlines()[0]
        raise InputError(
            [Problem(code="unreadable_file", message=f"is not a saved dataset: {cause}", file=str(path))]
        ) from None


def load_result(path: str | PathLike[str]) -> Result:
    """Read a saved result, given its file or the folder that it was written to."""
    path = Path(path) / RESULT_FILE if Path(path).is_dir() else Path(path)
    try:
        return Result.from_bytes(path.read_bytes())
    except (OSError, DecodeError, ValidationError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it holds something else"
        raise InputError(
            [Problem(code="unreadable_file", message=f"is not a saved result: {cause}", file=str(path))]
        ) from None


def summary_of(result: Result) -> dict[str, Any]:
    """All of a result but its tables, for JSON."""
    summary = result.model_dump(mode="json", include=_SUMMARY)
    if result.futures:
        pairs = zip(result.table("futures"), result.futures, strict=True)
        summary["futures"] = [row | {"costs_usd": future.result.costs_usd} for row, future in pairs]
    if result.hedge:
        summary["hedge"] = result.hedge.model_dump(mode="json", exclude={"baseline_plan"})
    return summary


def problems_of(error: ValidationError, prefix: str = "") -> list[Problem]:
    """Pydantic's errors, with paths such as `plants[3].status`."""
    return [
        Problem(
            code="missing_value" if each["type"] == "missing" else "impossible_value",
            message="is required" if each["type"] == "missing" else each["msg"],
            field=prefix
            + "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in each["loc"]).lstrip("."),
        )
        for each in error.errors()
    ]


def write_whole(path: Path, data: bytes) -> None:
    """An interruption leaves the old file or the new one, and never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".part")
    draft.write_bytes(data)
    draft.replace(path)
