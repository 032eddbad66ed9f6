"""Means over the futures: of their costs, of the worst of those, and of their tables."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from gridwright._for_server import Model
from gridwright.dataset import Dataset
from gridwright_server.solvers.program import Floats

_AMOUNTS, _SERIES = (float, float | None), tuple[float, ...]
# A future with no row for a limit pays nothing for it, and has no say in these columns.
_OF_A_LIMIT = ("value", "limit")
_WORDING = "label"  # It may hold a future's own numbers, and tells no rows apart.


def probabilities(dataset: Dataset) -> Floats:
    given = np.array([future.probability for future in dataset.futures])
    shares: Floats = given / given.sum()
    return shares


def worst_mean_usd(dataset: Dataset, costs_usd: Sequence[float]) -> float:
    """The conditional value at risk. The model has its own account of this, which the audit holds against it."""
    assert dataset.risk_aversion is not None
    share, chances = dataset.risk_aversion.worst_share, probabilities(dataset)
    return min(float(edge + chances @ np.maximum(np.subtract(costs_usd, edge), 0) / share) for edge in costs_usd)


def objective_usd(dataset: Dataset, costs_usd: Sequence[float]) -> float:
    """What is minimised, given each future's cost."""
    expected_usd = _mean(costs_usd, probabilities(dataset))
    if dataset.risk_aversion is None:
        return expected_usd
    return expected_usd + dataset.risk_aversion.weight * (worst_mean_usd(dataset, costs_usd) - expected_usd)


def mean_fields(by_future: Sequence[dict[str, Any]], chances: Floats) -> dict[str, Any]:
    """The fields of a result, with each amount as its mean. What is no amount is the first future's."""
    mean = dict(by_future[0])
    for name, first in by_future[0].items():
        values = [fields.get(name, ()) for fields in by_future]
        if isinstance(first, float):
            mean[name] = _mean(values, chances)
        elif isinstance(first, dict):
            keys = dict.fromkeys(key for each in values for key in each)
            mean[name] = {key: _mean([each.get(key, 0.0) for each in values], chances) for key in keys}
        elif isinstance(first, list | tuple):
            mean[name] = _mean_table(values, chances)
    return mean


def _mean(values: Sequence[float], chances: Floats) -> float:
    """Exact where all are equal, as capacities are."""
    return float(values[0] + chances @ np.subtract(values, values[0]))


def _columns(kind: type[Model]) -> tuple[list[str], list[str], list[str]]:
    """The names of a row's keys, its amounts and its series."""
    types = {name: field.annotation for name, field in kind.model_fields.items()}
    amounts, series = [n for n in types if types[n] in _AMOUNTS], [n for n in types if types[n] == _SERIES]
    return [name for name in types if name not in (*amounts, *series, _WORDING)], amounts, series


def _mean_table(tables: Sequence[Sequence[Any]], chances: Floats) -> list[Any]:
    """A row that a future leaves out is all zeros there. An amount that one of them lacks has no mean."""
    first = next((table[0] for table in tables if table), None)
    if first is None:
        return []
    keys, amounts, series = _columns(type(first))
    key_of = attrgetter(*keys)
    matched: dict[Hashable, dict[int, Any]] = {}
    for future, table in enumerate(tables):
        seen = Counter[Hashable]()
        for row in table:
            key = key_of(row)
            seen[key] += 1
            matched.setdefault((key, seen[key]), {})[future] = row
    groups = list(matched.values())
    values = np.zeros((len(groups), len(tables), len(amounts)))
    if amounts:
        amounts_of = attrgetter(*amounts)
        for by_future, rows in zip(values, groups, strict=True):
            by_future[list(rows)] = np.array([amounts_of(row) for row in rows.values()], float).reshape(len(rows), -1)
    means = values[:, 0] + chances @ (values - values[:, :1])
    found = []
    for rows, mean in zip(groups, means.tolist(), strict=True):
        update: dict[str, Any] = {
            name: None if math.isnan(each) else each for name, each in zip(amounts, mean, strict=True)
        }
        for name in _OF_A_LIMIT if len(rows) < len(tables) else ():
            if update.get(name):
                update[name] /= float(chances[list(rows)].sum())
        for name in series:
            filled = {future: each for future, row in rows.items() if (each := getattr(row, name))}
            update[name] = tuple((chances[list(filled)] @ np.array(list(filled.values()))).tolist()) if filled else ()
        found.append(next(iter(rows.values())).model_copy(update=update))
    return found
