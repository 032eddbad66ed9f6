"""The corridors and outside links as a graph, and where flows go round in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from gridwright_server.model.system import Floats, System


class Grid:
    """Zones, corridors and links are by position. Flows are by corridor and slice."""

    def __init__(self, system: System) -> None:
        dataset = system.dataset
        self.zones = list(system.country_of)
        self.position = {zone: index for index, zone in enumerate(self.zones)}
        self.senders = self.at(corridor.from_zone for corridor in dataset.corridors)
        self.receivers = self.at(corridor.to_zone for corridor in dataset.corridors)
        self.link_zones = self.at(link.zone for link in dataset.external_links)
        self.loss_share = np.reshape([system.by_year(c.loss_share) for c in dataset.corridors], (-1, len(system.years)))

    def at(self, zones: Iterable[str]) -> np.ndarray:
        return np.array([self.position[zone] for zone in zones], int)

    def by_zone(self, zones: np.ndarray, values: np.ndarray) -> Floats:
        """Sum rows that each belong to a zone."""
        total = np.zeros((len(self.zones), values.shape[1]))
        for zone, row in zip(zones, values, strict=True):
            total[zone] += row
        return total

    def circling(self, flowing: np.ndarray) -> np.ndarray:
        """The corridors that are left in each slice once dead ends are pruned. A slice with any has a circle."""
        left = flowing.copy()
        while True:
            fed, drained = self.by_zone(self.receivers, left) > 0, self.by_zone(self.senders, left) > 0
            kept: np.ndarray = left & fed[self.senders] & drained[self.receivers]
            if np.array_equal(kept, left):
                return kept
            left = kept

    def circles(self, flow_mw: Floats, noise_mw: float) -> Iterator[tuple[list[int], int, float]]:
        """Each circle's corridors, its slice, and the power that goes all the way round."""
        circling = self.circling(flow_mw > noise_mw)
        for t in np.flatnonzero(circling.any(axis=0)).tolist():
            left_mw = {corridor: float(flow_mw[corridor, t]) for corridor in np.flatnonzero(circling[:, t]).tolist()}
            while circle := self._a_circle(left_mw):
                round_mw = min(left_mw[corridor] for corridor in circle)
                yield circle, t, round_mw
                left_mw |= {corridor: left_mw[corridor] - round_mw for corridor in circle}
                left_mw = {corridor: mw for corridor, mw in left_mw.items() if mw > noise_mw}

    def _a_circle(self, corridors: Iterable[int]) -> list[int]:
        leaving = defaultdict(list)
        for corridor in corridors:
            leaving[self.senders[corridor]].append(corridor)
        for start in list(leaving):
            zones, path = [start], list[int]()
            while zones:
                if not leaving[zones[-1]]:
                    zones, path = zones[:-1], path[:-1]
                    continue
                path.append(leaving[zones[-1]].pop())
                if (reached := self.receivers[path[-1]]) in zones:
                    return path[zones.index(reached) :]
                zones.append(reached)
        return []

    def downstream(self, sources: np.ndarray, flowing: np.ndarray) -> np.ndarray:
        """By zone and slice: the sources, and all that their power reaches."""
        reached = sources.copy()
        while True:
            wider: np.ndarray = reached | (self.by_zone(self.receivers, flowing & reached[self.senders]) > 0)
            if np.array_equal(wider, reached):
                return wider
            reached = wider


def noise_mw(system: System, y: int) -> float:
    """Below this, a power is the solver's rounding."""
    return 1e-9 * float(np.abs(system.area_demand_mw(system.whole, y)).max() or 1)
