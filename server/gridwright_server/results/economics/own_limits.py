"""The limits of a candidate itself, such as its size and its build limit, and what easing each is worth."""

from typing import Any, NamedTuple

import numpy as np

from gridwright.dataset import Plant
from gridwright_server.model.stocks import Part
from gridwright_server.results.economics.appraisal import Candidate
from gridwright_server.results.economics.exact import Moves
from gridwright_server.results.economics.market import Market
from gridwright_server.solvers.program import Floats

REACHED = 1 - 1e-4  # Of a limit. A solve by year stops this close to one.


class OwnLimit(NamedTuple):
    field: str
    label: str
    amount: float
    unit: str

    def columns(self, worth_usd: float | None = None) -> dict[str, Any]:
        """Of a `CandidateRow`."""
        named = {"limit": self.field, "limit_label": self.label.format(f"{self.amount:,.10g}")}
        return named | ({} if worth_usd is None else {"easing_worth": worth_usd, "easing_unit": f"USD/{self.unit}"})


def size_limit(candidate: Candidate) -> OwnLimit:
    field = "capacity_mw" if isinstance(candidate.subject, Plant) else "max_lines"
    return OwnLimit(field, "its size of {} MW", candidate.most_mw, "MW")


def build_limit(plant: Plant) -> OwnLimit:
    return OwnLimit(
        "build_limit_mw_per_year", "its build limit of {} MW a year", plant.build_limit_mw_per_year or 0, "MW"
    )


def reached_limits(market: Market, plant: Plant) -> list[OwnLimit]:
    """Of all its parts."""
    sizes = {Part.POWER: OwnLimit("capacity_mw", "its size of {} MW", plant.capacity_mw, "MW")}
    yearly = {Part.POWER: build_limit(plant)} if plant.build_limit_mw_per_year is not None else {}
    if storage := plant.storage:
        sizes[Part.STORE] = OwnLimit("storage.capacity_mwh", "its store's size of {} MWh", storage.capacity_mwh, "MWh")
        if (most_mwh := storage.build_limit_mwh_per_year) is not None:
            label = "its store's build limit of {} MWh a year"
            yearly[Part.STORE] = OwnLimit("storage.build_limit_mwh_per_year", label, most_mwh, "MWh")
    if csp := plant.csp:
        sizes[Part.STORE] = OwnLimit(
            "csp.store_capacity_mwh", "its store's size of {} MWh", csp.store_capacity_mwh, "MWh"
        )
        sizes[Part.FIELD] = OwnLimit("csp.field_capacity_mw", "its field's size of {} MW", csp.field_capacity_mw, "MW")
    x, found = market.investment.x, []
    for part, size in sizes.items():
        if x[market.sizes.in_service(plant.name, part)[-1]] >= REACHED * size.amount:
            found.append(size)
        if part in yearly:
            most = yearly[part].amount * market.system.weight_years
            if (x[market.sizes.built(plant.name, part)] >= REACHED * most).any():
                found.append(yearly[part])
    return found


def _yearly_room_mw(candidate: Candidate, market: Market) -> Floats:
    """What its build limit allows in each model year."""
    subject = candidate.subject
    limit_mw = subject.build_limit_mw_per_year if isinstance(subject, Plant) else None
    return market.system.weight_years * (np.inf if limit_mw is None else limit_mw)


def years_at_build_limit(candidate: Candidate, market: Market) -> np.ndarray:
    return np.asarray(candidate.open_years & (candidate.built_mw >= REACHED * _yearly_room_mw(candidate, market)))


def build_limit_worth_usd(candidate: Candidate, market: Market, gains_usd: Floats, moves: Moves | None) -> float:
    """Of one more MW in every calendar year, for a plant that is short of its size."""
    rises = market.system.weight_years * candidate.open_years
    worth_usd = float((np.maximum(gains_usd, 0) * rises)[years_at_build_limit(candidate, market)].sum())
    if moves:
        columns = np.concatenate([market.sizes.built(candidate.name), market.sizes.in_service(candidate.name)])
        exact_usd = moves.saving_from_bounds_usd(columns, np.concatenate([rises, np.cumsum(rises)]))
        return worth_usd if exact_usd is None else exact_usd
    return worth_usd


def size_worth_usd(candidate: Candidate, market: Market, gains_usd: Floats, moves: Moves | None) -> float:
    """Of one more MW of a candidate that is built in full, in the best year that has room for it."""
    has_room = candidate.open_years & ~years_at_build_limit(candidate, market)
    worth_usd = float(gains_usd[has_room].max(initial=0))
    if not (moves and worth_usd):
        return worth_usd
    columns, unit_mw = candidate.columns(market)
    exact_usd = moves.saving_from_bounds_usd(
        columns.ravel(), np.concatenate([has_room, np.cumsum(has_room) > 0]) / unit_mw
    )
    return worth_usd if exact_usd is None else exact_usd
