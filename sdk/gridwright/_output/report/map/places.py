"""Gives each zone a point: its given place, or else one that keeps it near the zones that it is linked to.

A point is a complex number, with east as the real part and south as the imaginary part, as on a screen.
"""

import cmath
import math
import random
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations, pairwise
from statistics import fmean, median

Link = tuple[str, str]

_STEPS = 40
_MOST_TRIES = 8
_PAIRS_TO_WEIGH = 3000  # A large network gets fewer tries.


def projected(degrees: Mapping[str, tuple[float, float]]) -> dict[str, complex]:
    """From latitude and longitude. The map is cut at the widest empty stretch, so it may span the date line."""
    valid = {zone: (north, east % 360) for zone, (north, east) in degrees.items() if abs(north) <= 90 >= abs(east) / 4}
    if not valid:
        return {}
    easts = sorted(east for _, east in valid.values())
    _, west = max((b - a, b) for a, b in pairwise([easts[-1] - 360, *easts]))
    squeeze = max(math.cos(math.radians(fmean(north for north, _ in valid.values()))), 0.2)
    return {zone: complex((east - west) % 360 * squeeze, -north) for zone, (north, east) in valid.items()}


def arranged(names: Sequence[str], links: Collection[Link], given: Mapping[str, complex]) -> dict[str, complex]:
    """Points for all `names`. Those `given` stay, and the rest lie about as far apart as the links between them."""
    free = [name for name in names if name not in given]
    if not free:
        return dict(given)
    if not given and not links:
        across = math.ceil(math.sqrt(1.5 * len(names)))
        return {name: complex(*divmod(index, across)[::-1]) for index, name in enumerate(names)}
    hops = _hops(names, links)
    # A link is a little shorter than among the given places, so that the rest stay close to them.
    lengths = [abs(given[a] - given[b]) / hops[a][b] ** 0.85 for a, b in combinations(given, 2) if given[a] != given[b]]
    step = 0.6 * median(lengths or [1])
    apart = {name: {other: step * count**0.85 for other, count in row.items()} for name, row in hops.items()}
    centre = sum(given.values()) / max(len(given), 1)
    chance, tries = random.Random(0), []
    for _ in range(max(1, min(_MOST_TRIES, _PAIRS_TO_WEIGH // (len(free) * len(names))))):
        points = {**given, **{name: centre + cmath.rect(step, chance.uniform(0, math.tau)) for name in free}}
        _settle(points, free, apart, chance)
        strain = sum((abs(points[a] - points[b]) / far - 1) ** 2 for a in free for b, far in apart[a].items())
        tries.append((_crossings(points, links), round(strain, 3), points))
    points = min(tries, key=lambda each: each[:2])[2]
    return points if given else _laid_flat(points)


def _hops(names: Sequence[str], links: Collection[Link]) -> dict[str, dict[str, float]]:
    """The fewest links between each two. Those that nothing joins are a little further apart than most that are."""
    neighbours: dict[str, list[str]] = {name: [] for name in names}
    for a, b in links:
        neighbours[a].append(b)
        neighbours[b].append(a)
    found = {}
    for name in names:
        hops, queue = {name: 0}, [name]
        for reached in queue:
            for other in neighbours[reached]:
                if other not in hops:
                    hops[other] = hops[reached] + 1
                    queue.append(other)
        found[name] = hops
    reach = {name: max(hops.values()) for name, hops in found.items()}
    return {a: {b: found[a].get(b) or 1 + (reach[a] + reach[b]) / 2 for b in names if b != a} for a in names}


def _settle(
    points: dict[str, complex], free: Sequence[str], apart: Mapping[str, Mapping[str, float]], chance: random.Random
) -> None:
    """Pulls or pushes each pair towards its distance, in random order and ever more gently, near pairs the most."""
    pulls = [(name, other, far) for name in free for other, far in apart[name].items()]
    if not pulls:
        return
    nearest, furthest = min(far for *_, far in pulls), max(far for *_, far in pulls)
    for step in range(_STEPS):
        reach = furthest**2 * (0.05 * nearest**2 / furthest**2) ** (step / (_STEPS - 1))
        chance.shuffle(pulls)
        for name, other, far in pulls:
            way = points[name] - points[other] or complex(far, far)
            points[name] += way * (far / abs(way) - 1) * min(reach / far**2, 1) / 2


def _crossings(points: Mapping[str, complex], links: Collection[Link]) -> int:
    def parts(link: Link, other: Link) -> bool:
        start, way = points[link[0]], points[link[1]] - points[link[0]]
        return math.prod(((points[end] - start) * way.conjugate()).imag for end in other) < 0

    return sum(len({*a, *b}) == 4 and parts(a, b) and parts(b, a) for a, b in combinations(links, 2))


def _laid_flat(points: Mapping[str, complex]) -> dict[str, complex]:
    """Turned so that its longest way runs from left to right."""
    centre = sum(points.values()) / len(points)
    turn = cmath.rect(1, -cmath.phase(sum((point - centre) ** 2 for point in points.values())) / 2)
    return {name: (point - centre) * turn for name, point in points.items()}
