"""Decides whether a job may be queued: within the limits, and with no error."""

from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError

from gridwright._for_server import Model, check_dataset, problems_of
from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.v1 import dataset_pb2
from gridwright_server.jobs import blobs
from gridwright_server.jobs.store import LimitError, NewJob, Store
from gridwright_server.jobs.webhooks import webhook_fault
from gridwright_server.settings import Settings

M = TypeVar("M", bound=Model)

_MOST_LABELS, _LONGEST_TEXT, _MOST_PRIORITY = 32, 256, 100


@dataclass(frozen=True)
class Review:
    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...] = ()
    dataset: Dataset | None = None


def check_upload_size(size_bytes: int, settings: Settings) -> None:
    if size_bytes > settings.max_upload_mb * 1e6:
        raise LimitError(f"the dataset is larger than the limit of {settings.max_upload_mb:g} MB")


def hourly_variables(dataset: Any) -> int:
    """An upper estimate of the model's size, from the lengths of the lists of a protobuf dataset and its futures."""
    each = 2 * len(dataset.zones) + len(dataset.countries) + len(dataset.corridors) + 2 * len(dataset.external_links)
    for plant in dataset.plants:
        each += len(plant.fuels) + 1 + 2 * plant.HasField("storage") + 4 * plant.HasField("csp")
        if plant.HasField("commitment"):  # Each hour of a minimum time is a term in every hour's row.
            each += 4 + max(plant.commitment.min_up_hours + plant.commitment.min_down_hours, 0) // 8
    slices = max(len(dataset.timeline.days), 1) * max(len(dataset.timeline.hours), 1)
    own = each * slices * max(len(dataset.years), 1)
    return max(own, sum(hourly_variables(future.dataset) for future in dataset.futures))


def text_errors(field: str, text: str) -> list[Problem]:
    if len(text) > _LONGEST_TEXT or "\0" in text:
        return [
            Problem(
                code="impossible_value", message=f"must be at most {_LONGEST_TEXT} characters, with no NUL", field=field
            )
        ]
    return []


def review(store: Store, tenant: str, spec: Any) -> Review:
    settings, errors = store.settings, _spec_errors(store, tenant, spec)
    if spec.WhichOneof("source") is None:
        return Review(
            (*errors, Problem(code="missing_value", message="give a dataset or a dataset_id", field="dataset"))
        )
    message = spec.dataset
    if spec.WhichOneof("source") == "dataset_id":
        message = dataset_pb2.Dataset.FromString(blobs.read_dataset(store.database, tenant, spec.dataset_id))
    check_upload_size(message.ByteSize(), settings)
    if (size := hourly_variables(message)) > settings.max_model_size:
        raise LimitError(
            f"the model would have about {size:,} hourly variables, above the limit of {settings.max_model_size:,}"
        )
    if settings.max_job_seconds < spec.options.time_limit_seconds < float("inf"):
        raise LimitError(f"the time limit is above this server's {settings.max_job_seconds:g} s")
    dataset, options = _typed(Dataset, message, "", errors), _typed(SolveOptions, spec.options, "options.", errors)
    if dataset is None:
        return Review(tuple(errors))
    check = check_dataset(dataset, options)
    return Review((*errors, *check.errors), check.warnings, dataset)


def new_job(store: Store, tenant: str, spec: Any, dataset_name: str) -> NewJob:
    dataset_id = spec.dataset_id or blobs.put_dataset(
        store.database, tenant, spec.dataset.SerializeToString(deterministic=True)
    )
    name = spec.name or dataset_name.replace("\0", "")[:_LONGEST_TEXT]
    return NewJob(
        dataset_id,
        spec.options.SerializeToString(deterministic=True),
        name,
        spec.priority,
        dict(spec.labels),
        spec.webhook_url,
    )


def _typed(model: type[M], message: Any, prefix: str, errors: list[Problem]) -> M | None:
    try:
        return model.from_proto(message)
    except ValidationError as error:
        errors += problems_of(error, prefix)
        return None


def _spec_errors(store: Store, tenant: str, spec: Any) -> list[Problem]:
    errors = text_errors("name", spec.name)
    for key, value in spec.labels.items():
        errors += text_errors("labels", key) + text_errors("labels", value)
    for field, fault in (
        ("labels", f"must be at most {_MOST_LABELS}" if len(spec.labels) > _MOST_LABELS else ""),
        (
            "priority",
            f"must be from -{_MOST_PRIORITY} to {_MOST_PRIORITY}" if abs(spec.priority) > _MOST_PRIORITY else "",
        ),
        ("webhook_url", webhook_fault(store, tenant, spec.webhook_url) if spec.webhook_url else ""),
    ):
        if fault:
            errors.append(Problem(code="impossible_value", message=fault, field=field))
    return list(dict.fromkeys(errors))
