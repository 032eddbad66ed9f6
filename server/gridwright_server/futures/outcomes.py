"""The result of a plan for several futures: each one's own, audited apart, and their mean."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gridwright._for_server import warning
from gridwright.dataset import Dataset
from gridwright.options import SolveOptions
from gridwright.problem import Problem
from gridwright.result import FutureResult, Hedge, Result
from gridwright_server.audited import AuditError, audited_fields
from gridwright_server.futures.join import Joined
from gridwright_server.futures.means import mean_fields, objective_usd, probabilities, worst_mean_usd
from gridwright_server.matrix.compiled import Solution
from gridwright_server.results.economics import expected_economics
from gridwright_server.run import Run

Fields = dict[str, Any]


def fields_by_future(
    run: Run,
    dataset: Dataset,
    joined: Joined,
    solution: Solution,
    options: SolveOptions,
    judge: Callable[[float, Fields], Fields],
) -> Fields:
    """`judge` takes the objective and the mean tables, and gives the status, the bound and the gap."""
    cases = zip(
        _names(dataset), joined.weights_in(solution).tolist(), joined.parts, joined.split(solution), strict=True
    )
    by_future, candidates = audited_fields(run, list(cases), options)
    for name, fields in zip(_names(dataset), by_future, strict=True):
        if fields["plan"] != by_future[0]["plan"]:
            raise AuditError(f"the future {name} has investments of its own, so the plan is withheld")
    with run.phase("results"):
        chances = probabilities(dataset)
        mean = expected_economics(list(zip(chances.tolist(), _names(dataset), by_future, strict=True)))
        mean["warnings"] = list(_merged([fields["warnings"] for fields in by_future], _names(dataset)))
        mean |= mean_fields([{name: each[name] for name in each.keys() - mean.keys()} for each in by_future], chances)
    audits = [fields["audit"] for fields in by_future]
    worst, name = max(zip(audits, _names(dataset), strict=True), key=lambda pair: pair[0].max_violation)
    mean["audit"] = worst.replace(worst=_in_futures(worst.worst, [name]), checks=sum(each.checks for each in audits))
    costs_usd = [fields["npv_usd"] for fields in by_future]
    standing = judge(objective_usd(dataset, costs_usd), mean)
    hedge = Hedge(
        objective_usd=objective_usd(dataset, costs_usd),
        bound_usd=standing["bound_usd"],
        risk_aversion=dataset.risk_aversion,
        worst_mean_usd=worst_mean_usd(dataset, costs_usd) if dataset.risk_aversion else None,
    )
    unbounded: Fields = standing | {"bound_usd": None, "gap": None}
    futures = tuple(
        FutureResult(
            name=future.name,
            probability=future.probability,
            result=Result(name=future.name, timeline=future.dataset.timeline, **fields, **unbounded),
        )
        for future, fields in zip(dataset.futures, by_future, strict=True)
    )
    if joined.problem.risk:
        standing["bound_usd"] = None  # It bounds the objective, and may lie above the expected cost.
    return mean | standing | {"futures": futures, "hedge": hedge, "candidates": candidates}


def _names(dataset: Dataset) -> list[str]:
    return [future.name for future in dataset.futures]


def _in_futures(subject: str, names: Sequence[str]) -> str:
    more = f" and {len(names) - 1} more" if len(names) > 2 else "".join(f" and {name}" for name in names[1:])
    return f"{subject} (in the future{'s' * (len(names) > 1)} {names[0]}{more})"


def _merged(by_future: Sequence[Sequence[Problem]], names: Sequence[str]) -> Iterator[Problem]:
    """One warning of each kind. What does not hold in all futures says in which it does."""
    where: dict[str, dict[str, list[str]]] = {}
    for name, warnings in zip(names, by_future, strict=True):
        for each in warnings:
            for subject in each.subjects:
                where.setdefault(each.code, {}).setdefault(subject, []).append(name)
    for code, subjects in where.items():
        yield warning(code, *(each if at == names else _in_futures(each, at) for each, at in subjects.items()))
