"""Fits the points on a canvas, so that no disc or label hides another and no corridor runs through a stranger."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations

from gridwright._output.report.map.places import Link

_LABEL_HEIGHT = 28
_LETTER_WIDTH = 8
_LEAST_LABEL_WIDTH = 74
_MOST_NUDGES = 120


@dataclass(frozen=True)
class Box:
    centre: complex
    half: complex  # Of its width and height.

    def overlaps(self, other: "Box") -> bool:
        way, reach = other.centre - self.centre, self.half + other.half
        return abs(way.real) < reach.real and abs(way.imag) < reach.imag

    def is_within(self, size: complex) -> bool:
        low, high = self.centre - self.half, self.centre + self.half
        return low.real >= 0 and low.imag >= 0 and high.real <= size.real and high.imag <= size.imag


@dataclass(frozen=True)
class Label:
    side: complex  # From the disc: 1 is to its right, and 1j below it.
    half: complex

    def beside(self, point: complex, radius: float) -> Box:
        edge = self.side / abs(self.side) * (radius + 3)
        return Box(point + edge + complex(self.side.real * self.half.real, self.side.imag * self.half.imag), self.half)


@dataclass(frozen=True)
class Canvas:
    """In pixels. A link is a curve whose middle lies at `middles`, and which passes through its `tracks`."""

    size: complex
    points: Mapping[str, complex]
    middles: Mapping[Link, complex]
    tracks: Mapping[Link, list[Box]]
    labels: Mapping[str, Label]


def fitted(
    points: Mapping[str, complex],
    links: Collection[Link],
    radii: Mapping[str, float],
    labels: Mapping[str, str],
    width: float,
    is_true_shape: bool,
) -> Canvas:
    """`radii` are those of each disc's largest year. Only a shape that is not true to the land is stretched."""
    texts = {
        name: complex(max(_LETTER_WIDTH * len(labels[name]), _LEAST_LABEL_WIDTH), _LABEL_HEIGHT) / 2 for name in points
    }
    halves = {
        name: complex(max(radii[name], each.real) + 3, radii[name] + each.imag + 7) for name, each in texts.items()
    }
    margin = complex(max(each.real for each in halves.values()), max(each.imag for each in halves.values()) + 22)
    corner = complex(min(p.real for p in points.values()), min(p.imag for p in points.values()))
    span = complex(max(p.real for p in points.values()), max(p.imag for p in points.values())) - corner
    # The discs and labels may cover a third of the canvas, and leave the rest to the corridors.
    needed = 3 * sum(4 * each.real * each.imag for each in halves.values()) / width
    most = max(needed, min(280 + 55 * len(points), 720))
    room = complex(min(width - 2 * margin.real, 230 * (len(points) - 1)), most - 2 * margin.imag)
    scale = min(room.real / (span.real or 1e-9), room.imag / (span.imag or 1e-9))
    size = span * scale
    if not is_true_shape:
        size = complex(min(room.real, 1.8 * size.real), min(room.imag, 1.8 * size.imag))
    if size.imag + 2 * margin.imag < 0.75 * needed:
        size = complex(size.real, min(0.75 * needed - 2 * margin.imag, 3 * size.imag))
    height = max(size.imag + 2 * margin.imag, 0.75 * needed)
    start = (complex(width, height) - size) / 2
    placed = {
        name: start
        + complex((p - corner).real * size.real / (span.real or 1), (p - corner).imag * size.imag / (span.imag or 1))
        for name, p in points.items()
    }
    above = _labels_above(placed, links)
    offsets = {name: (-1j if name in above else 1j) * _LABEL_HEIGHT / 2 for name in placed}
    boxes = {name: point + offsets[name] for name, point in placed.items()}
    while not _spread(boxes, halves, complex(width, height)) and height < 4 * needed:
        boxes = {name: complex(point.real, point.imag * 1.15) for name, point in boxes.items()}
        height *= 1.15
    placed = {name: point - offsets[name] for name, point in boxes.items()}
    size = complex(width, math.ceil(height))
    middles = {link: _middle(link, placed, radii, size) for link in links}
    tracks = {(a, b): _track(placed[a], middles[a, b], placed[b]) for a, b in links}
    sides = {name: Label(-1j if name in above else 1j, texts[name]) for name in placed}
    canvas = Canvas(size, placed, middles, tracks, sides)
    for name in placed:
        sides[name] = _clearest_label(name, canvas, radii)
    return canvas


def _track(start: complex, middle: complex, end: complex) -> list[Box]:
    steps = max(2, round(abs(end - start) / 8))
    return [Box(on_curve(start, middle, end, step / steps), 3 + 3j) for step in range(1, steps)]


def _clearest_label(name: str, canvas: Canvas, radii: Mapping[str, float]) -> Label:
    """The label keeps the room that was made for it, unless a free side is crossed by fewer corridors."""
    point, label = canvas.points[name], canvas.labels[name]
    taken = [Box(p, (1 + 1j) * (radii[other] + 8)) for other, p in canvas.points.items() if other != name]
    taken += [canvas.labels[other].beside(p, radii[other]) for other, p in canvas.points.items() if other != name]
    reach = radii[name] + 2 * abs(label.half) + 8
    near = [box for track in canvas.tracks.values() for box in track if abs(box.centre - point) < reach]
    boxes = {label: label.beside(point, radii[name])}
    for side in (1j, -1j, 1, -1, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j):
        box = Label(side, label.half).beside(point, radii[name])
        if box.is_within(canvas.size) and not any(map(box.overlaps, taken)):
            boxes[Label(side, label.half)] = box
    return min(boxes, key=lambda each: sum(map(boxes[each].overlaps, near)))


def _labels_above(points: Mapping[str, complex], links: Collection[Link]) -> set[str]:
    """Where the corridors leave downwards more than upwards."""
    downwards = dict.fromkeys(points, 0.0)
    for a, b in links:
        if way := points[b] - points[a]:
            downwards[a] += (way.imag / abs(way)) ** 3
            downwards[b] -= (way.imag / abs(way)) ** 3
    return {name for name, amount in downwards.items() if amount > 0.05}


def _spread(centres: dict[str, complex], halves: Mapping[str, complex], size: complex) -> bool:
    """Nudges boxes that overlap apart, the short way. Returns whether all are clear."""
    for _ in range(_MOST_NUDGES):
        for name, point in centres.items():
            half = halves[name]
            centres[name] = complex(
                min(max(point.real, half.real), size.real - half.real),
                min(max(point.imag, half.imag), size.imag - half.imag),
            )
        is_clear = True
        for a, b in combinations(centres, 2):
            way, reach = centres[b] - centres[a], halves[a] + halves[b]
            across, down = reach.real - abs(way.real), reach.imag - abs(way.imag)
            if across > 0.5 and down > 0.5:
                is_clear = False
                # A little of the other direction lets boxes slide past each other at an edge.
                push = complex(across + 1, 1) if across < down else complex(1, down + 1)
                push = complex(math.copysign(push.real, way.real), math.copysign(push.imag, way.imag)) / 2
                centres[a] -= push
                centres[b] += push
        if is_clear:
            return True
    return False


def on_curve(start: complex, middle: complex, end: complex, share: float) -> complex:
    """The point that share of the way along the parabola through these three."""
    return start + (end - start) * share + (middle - (start + end) / 2) * 4 * share * (1 - share)


def _middle(link: Link, points: Mapping[str, complex], radii: Mapping[str, float], size: complex) -> complex:
    """Of the straightest curve that passes clear of the other discs, or failing that of the clearest."""
    start, end = points[link[0]], points[link[1]]
    near = [name for name, p in points.items() if name not in link and abs(p - (start + end) / 2) < abs(end - start)]

    def clearance(middle: complex) -> float:
        if not (4 < middle.real < size.real - 4 and 4 < middle.imag < size.imag - 4):
            return -math.inf
        along = [on_curve(start, middle, end, step / 16) for step in range(1, 16)]
        return min([10, *(abs(p - points[name]) - radii[name] for name in near for p in along)])

    bends = (0, 0.07, -0.07, 0.14, -0.14, 0.22, -0.22, 0.3, -0.3)
    return max(((start + end) / 2 + (end - start) * 1j * bend for bend in bends), key=clearance)
