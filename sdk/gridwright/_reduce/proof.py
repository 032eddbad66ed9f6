"""How a plan fares in a fuller or another study than the one that it was made for."""

from collections import defaultdict
from dataclasses import dataclass

from gridwright.result import Result

_SHORT_SHARE = 1e-6  # Of a zone's peak. Less than this unserved is the solver's rounding.


@dataclass(frozen=True)
class ZoneProof:
    """What the plan leaves unserved in one zone and year. The hours are None for a result with no hourly tables."""

    zone: str
    year: int
    demand_mwh: float
    planned_unserved_mwh: float
    unserved_mwh: float
    shortage_hours: float | None
    peak_shortage_mw: float | None


@dataclass(frozen=True)
class Proof:
    """`cost_error` is (planned - dispatched) / dispatched, and negative if the plan's study was too kind."""

    planned_npv_usd: float
    dispatched_npv_usd: float
    cost_error: float
    zones: tuple[ZoneProof, ...]


def prove_plan(planned: Result, dispatched: Result) -> Proof:
    """Hold the result that made a plan against one that dispatched it, with `SolveOptions.fixed_plan`."""
    if planned.npv_usd is None or dispatched.npv_usd is None:
        raise ValueError("both results need a plan")
    expected_mwh = {(row.zone, row.year): row.unserved_mwh for row in planned.zones}
    hours, peak_mw = _shortages(dispatched)
    zones = tuple(
        ZoneProof(
            row.zone,
            row.year,
            row.demand_mwh,
            expected_mwh.get((row.zone, row.year), 0.0),
            row.unserved_mwh,
            hours[row.zone, row.year] if dispatched.balances else None,
            peak_mw[row.zone, row.year] if dispatched.balances else None,
        )
        for row in dispatched.zones
    )
    error = (planned.npv_usd - dispatched.npv_usd) / (abs(dispatched.npv_usd) or abs(planned.npv_usd) or 1)
    return Proof(planned.npv_usd, dispatched.npv_usd, error, zones)


def _shortages(result: Result) -> tuple[dict[tuple[str, int], float], dict[tuple[str, int], float]]:
    """With futures, the hours are their mean and the peak is their greatest."""
    hours, peak_mw = defaultdict[tuple[str, int], float](float), defaultdict[tuple[str, int], float](float)
    for chance, each in [(future.probability, future.result) for future in result.futures] or [(1.0, result)]:
        weights = each.timeline.weight_hours
        for series in each.balances:
            key, least_mw = (series.zone, series.year), _SHORT_SHARE * max(series.demand_mw, default=0)
            short = [
                (mw, weight)
                for mw, weight in zip(series.unserved_mw, weights, strict=False)
                if mw > max(least_mw, 0) and weight
            ]
            hours[key] += chance * sum(weight for _, weight in short)
            peak_mw[key] = max([peak_mw[key], *(mw for mw, _ in short)])
    return hours, peak_mw
