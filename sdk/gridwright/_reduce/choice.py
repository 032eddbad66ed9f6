"""Chooses real days and their weights, so that they ask of any plan what the whole year asks of it.

Ward's clustering gives each season its number of days and a first choice. Clusters alone smooth away the calm and the
windy spells, so days and weights are then exchanged until the duration curves of net load match the year's.
"""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import cut_tree, ward
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from gridwright._reduce.fuel import fuel_needs
from gridwright._reduce.series import Array, Year

# The shares of the time for which the levels are exceeded at which duration curves are matched.
_EXCEEDED = np.array([0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97])
# How much each likeness counts, beside that of the system's net load.
_OF_FUEL, _OF_ZONES, _OF_MEANS, _OF_SEASONS, _OF_SHAPES = 4.0, 0.2, 1.0, 0.3, 1e-4
_SEASONAL_ERROR = 4.0  # Merged seasons also let water move between them, which their distance does not show.
_RESTARTS = 3000  # Over the number of days.
_DAYS_PER_HARD_DAY = 6


@dataclass(frozen=True)
class Choice:
    """Days and seasons are given by their place in the full year."""

    seasons: list[list[int]]  # Those that each new season holds.
    days: Array  # Ascending.
    stands_for: Array  # For each day of the year, its place in `days`.
    reasons: dict[int, str]  # Of the days that are kept as they are.


def required_days(year: Year) -> dict[int, str]:
    reasons = {int(year.system_mw.max(axis=1).argmax()): "peak demand"}
    if (output_mw := year.wind_and_sun_mw()) is not None:
        day = int(output_mw.mean(axis=1).argmin())
        reasons[day] = ", ".join(filter(None, [reasons.get(day), "least wind and sun"]))
    return reasons


def choose_days(year: Year, count: int, may_merge: bool) -> Choice:
    reasons = required_days(year)
    fewest_seasons = 1 if may_merge else len(year.dataset.timeline.seasons)
    reasons |= _hard_days(year, reasons, min(count // _DAYS_PER_HARD_DAY, count - len(reasons) - fewest_seasons))
    features = year.features_mw() / year.typical_mw
    points = features.transpose(1, 0, 2).reshape(year.shape[0], -1)
    is_free = ~np.isin(np.arange(len(points)), list(reasons))
    seasons, clusters = _cluster(year, points, is_free, count - len(reasons), may_merge)
    group_of = np.zeros(len(points), int)
    for index, group in enumerate(seasons):
        group_of[np.isin(year.season_of, group)] = index

    distances = cdist(points, points, "sqeuclidean")
    medoids = [members[distances[np.ix_(members, members)].sum(axis=0).argmin()] for members in clusters]
    likeness = _likeness(year, features, distances, group_of)
    by_day, in_year = fuel_needs(year)
    target = likeness.sum(axis=1) + _OF_FUEL * in_year @ by_day / len(by_day)
    search = _Search(likeness + _OF_FUEL * by_day.T @ by_day / len(by_day), target, group_of, len(reasons))
    days, sizes = search.improve(np.array([*reasons, *medoids]), np.array([*[1] * len(reasons), *map(len, clusters)]))
    order = np.argsort(days)
    return Choice(seasons, days[order], _assign(distances, group_of, days[order], sizes[order]), reasons)


def _hard_days(year: Year, kept: dict[int, str], most: int) -> dict[int, str]:
    """The days of the highest net load, on which firm capacity is decided. Each covers the build-outs that it can."""
    net_mw = year.net_loads_mw()
    needs_mw = np.concatenate([net_mw.max(axis=2), _after_storage(net_mw, year).max(axis=2)])
    found: dict[int, str] = {}
    while len(found) < most:
        gains_mw = np.maximum(needs_mw - needs_mw[:, [*kept, *found]].max(axis=1)[:, None], 0).mean(axis=0)
        if gains_mw.max() < 0.002 * year.typical_mw:
            break
        found[int(gains_mw.argmax())] = "peak net load"
    return found


def _after_storage(net_mw: Array, year: Year) -> Array:
    """Roughly what is left if stores level the day, with a power of a quarter of the mean demand."""
    swing_mw = net_mw - net_mw.mean(axis=-1, keepdims=True)
    shift_mw = np.clip(swing_mw, -year.typical_mw / 4, year.typical_mw / 4)
    return net_mw - shift_mw + shift_mw.mean(axis=-1, keepdims=True)


def _cluster(
    year: Year, points: Array, is_free: Array, count: int, may_merge: bool
) -> tuple[list[list[int]], list[Array]]:
    """The seasons, merged if there are too few days for them, and the days of each cluster."""
    seasonal = year.seasonal_mw().T[year.season_of] / year.typical_mw * np.sqrt(_SEASONAL_ERROR * year.shape[1])
    groups, tried = [[season] for season in range(len(year.dataset.timeline.seasons))], []

    def days_of(group: list[int]) -> Array:
        return np.flatnonzero(np.isin(year.season_of, group))

    def merging_error(pair: int) -> float:
        parts = [days_of(groups[pair - 1]), days_of(groups[pair])]
        return sum(
            _spread(each[np.concatenate(parts)]) - sum(_spread(each[p]) for p in parts) for each in (points, seasonal)
        )

    while True:
        members = [free for group in groups if len(free := days_of(group)[is_free[days_of(group)]])]
        if len(members) <= count:
            clusters = _ward_within(points, members, count)
            error = sum(_spread(points[each]) for each in clusters) + sum(_spread(seasonal[days_of(g)]) for g in groups)
            tried.append((error, groups, clusters))
        is_enough = len(groups) == len(year.dataset.timeline.seasons) and (2 * len(groups) <= count or not may_merge)
        if is_enough or len(groups) == 1:
            return min(tried, key=lambda each: each[0])[1:]
        pair = min(range(len(groups)), key=merging_error)  # The year is a circle, so pair 0 joins its two ends.
        merged = groups[pair - 1] + groups[pair]
        groups = [merged, *groups[1:-1]] if pair == 0 else [*groups[: pair - 1], merged, *groups[pair + 1 :]]


def _spread(points: Array) -> float:
    return float(((points - points.mean(axis=0)) ** 2).sum())


def _ward_within(points: Array, members: list[Array], count: int) -> list[Array]:
    """Undo the dearest of all groups' merges, until there are `count` clusters."""
    trees = [ward(points[each]) if len(each) > 1 else np.zeros((0, 4)) for each in members]
    owners = np.repeat(np.arange(len(trees)), [len(tree) for tree in trees])
    dearest = np.argsort(-np.concatenate([tree[:, 2] for tree in trees]), kind="stable")[: count - len(members)]
    clusters = []
    for days, tree, splits in zip(members, trees, np.bincount(owners[dearest], minlength=len(trees)), strict=True):
        labels = cut_tree(tree, splits + 1)[:, 0] if splits + 1 < len(days) else np.arange(len(days))
        clusters += [days[labels == label] for label in range(splits + 1)]
    return clusters


def _likeness(year: Year, features: Array, distances: Array, group_of: Array) -> Array:
    """A matrix by day and day. With e the error in each day's weight, e @ matrix @ e is the error in what matters."""

    def products(by_day: Array) -> Array:
        return by_day.T @ by_day

    def of_curves(net_mw: Array) -> Array:
        """The energy above each level, by the hour, after storage, and by the day."""
        forms = [net_mw, _after_storage(net_mw, year), net_mw.mean(axis=2, keepdims=True)]
        above = [
            np.maximum(form - np.quantile(form, 1 - share, axis=(1, 2), keepdims=True), 0).mean(axis=2) / np.sqrt(share)
            for form in forms
            for share in _EXCEEDED
        ]
        return products(np.concatenate(above) / year.typical_mw) / (len(above) * len(net_mw))

    matrix = of_curves(year.net_loads_mw())
    if len(zones := year.dataset.zones) > 1:
        matrix += _OF_ZONES * sum(of_curves(year.net_loads_mw(zone.name)[::4]) for zone in zones)
    means = products(features.mean(axis=2))
    matrix += means * (_OF_MEANS + _OF_SEASONS * (group_of[:, None] == group_of))
    return matrix + _OF_SHAPES * np.exp(-distances / (distances.mean() or 1))


class _Search:
    """Exchanges days, and moves whole days of weight, within each season. The first `fixed` days stay.

    With w the weight of each day of the year, it minimises w @ likeness @ w - 2 * target @ w.
    """

    def __init__(self, likeness: Array, target: Array, group_of: Array, fixed: int) -> None:
        self._likeness = likeness
        self._group_of = group_of
        self._fixed = fixed
        self._target = target

    def improve(self, days: Array, sizes: Array) -> tuple[Array, Array]:
        random, best = np.random.default_rng(0), self._descend(days, sizes)
        for _ in range(min(_RESTARTS // len(days), len(self._target)) if len(days) < 60 else 0):
            days, sizes = best[1].copy(), best[2].copy()
            for slot in random.integers(self._fixed, len(days), 3):
                if len(others := np.flatnonzero(self._is_open(days, slot))):
                    days[slot] = random.choice(others)
            best = min(best, self._descend(days, sizes), key=lambda each: each[0])
        return best[1:]

    def _is_open(self, days: Array, slot: int) -> Array:
        is_open = self._group_of == self._group_of[days[slot]]
        is_open[days] = False
        return is_open

    def _descend(self, days: Array, sizes: Array) -> tuple[float, Array, Array]:
        likeness, own, error = self._likeness, np.diag(self._likeness), np.inf
        while True:
            self._reweigh(days, sizes)
            slope = sizes @ likeness[days] - self._target
            for slot in range(self._fixed, len(days)):
                day, size = days[slot], sizes[slot]
                change = size * (own + own[day] - 2 * likeness[day]) + 2 * (slope - slope[day])
                other = np.where(self._is_open(days, slot), change, np.inf).argmin()
                if change[other] < 0 and other not in days and self._group_of[other] == self._group_of[day]:
                    days[slot] = other
                    slope += size * (likeness[other] - likeness[day])
            before, error = error, float(sizes @ (slope - self._target)[days])
            if error >= before - 1e-13 * abs(error):
                return error, days, sizes

    def _reweigh(self, days: Array, sizes: Array) -> None:
        among, groups = self._likeness[np.ix_(days, days)], self._group_of[days]
        curvature = np.maximum(np.diag(among)[:, None] + np.diag(among) - 2 * among, 1e-12)
        for _ in range(10 * len(days)):
            slope = among @ sizes - self._target[days]
            lead = (slope[:, None] - slope) * (groups[:, None] == groups)
            moved = np.clip(np.round(lead / curvature), 0, sizes[:, None] - 1)
            giver, taker = np.unravel_index((moved * (2 * lead - moved * curvature)).argmax(), lead.shape)
            if moved[giver, taker] == 0:
                return
            sizes[[giver, taker]] += np.array([-1, 1]) * int(moved[giver, taker])


def _assign(distances: Array, group_of: Array, days: Array, sizes: Array) -> Array:
    """Each chosen day stands for itself, and for as many of the nearest others in its season as its weight."""
    stands_for = np.full(len(group_of), -1)
    stands_for[days] = np.arange(len(days))
    for group in np.unique(group_of):
        others = np.flatnonzero((group_of == group) & (stands_for < 0))
        seats = np.repeat(np.arange(len(days)), (sizes - 1) * (group_of[days] == group))
        stands_for[others] = seats[linear_sum_assignment(distances[np.ix_(others, days[seats])])[1]]
    return stands_for
