import math
import random
import re
from itertools import combinations, pairwise

import pytest

import gridwright as gw
from gridwright._output.report.map import drawing
from gridwright._output.report.map.fitting import Box, fitted
from gridwright._output.report.map.places import arranged, projected
from gridwright.rows import PlaceRow
from gridwright_server.engine import solve
from tests.support.reports import report_html, report_text
from tests.support.systems import link, plant, system

NAMES = [f"Zone number {index}" for index in range(20)]
NETWORKS = {
    "alone": (NAMES[:1], []),
    "pair": (NAMES[:2], [tuple(NAMES[:2])]),
    "chain": (NAMES, list(pairwise(NAMES))),
    "star": (NAMES, [(NAMES[0], name) for name in NAMES[1:]]),
    "islands": (NAMES, []),
    "mesh": (NAMES[:7], list(combinations(NAMES[:7], 2))),
}


@pytest.mark.parametrize("width", [340, 1080])
@pytest.mark.parametrize("placed_share", [0, 0.5, 1])
@pytest.mark.parametrize("network", NETWORKS)
def test_no_disc_or_label_hides_another_or_leaves_the_canvas(network, placed_share, width):
    names, links = NETWORKS[network]
    chance = random.Random(1)  # Some places are the same, and most are huddled far from the first.
    given = {
        name: complex(chance.randrange(3), chance.randrange(3)) for name in names[: int(placed_share * len(names))]
    }
    given |= dict.fromkeys(list(given)[:1], 40 + 5j)
    radii = {name: chance.uniform(7, 24) for name in names}
    points = arranged(names, links, given)
    canvas = fitted(points, links, radii, {name: name for name in names}, width, bool(given))
    assert {name: points[name] for name in given} == given
    boxes = [
        (name, box)
        for name, point in canvas.points.items()
        for box in (Box(point, (1 + 1j) * radii[name]), canvas.labels[name].beside(point, radii[name]))
    ]
    assert all(box.is_within(canvas.size) for _, box in boxes)
    assert not [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if a != b and one.overlaps(other)]


def test_north_is_up_and_the_date_line_is_no_edge():
    points = projected({"Fiji": (-18, 178), "Samoa": (-14, -172), "nowhere": (math.nan, 0), "beyond": (95, 0)})
    assert set(points) == {"Fiji", "Samoa"}
    assert points["Samoa"] - points["Fiji"] == pytest.approx(10 * math.cos(math.radians(16)) - 4j)


def test_a_zone_with_no_place_goes_near_its_neighbour():
    points = arranged(list("abcd"), [("a", "b"), ("b", "c"), ("c", "d")], {"a": 0, "b": 10, "c": 20})
    assert min("abc", key=lambda name: abs(points[name] - points["d"])) == "c"


@pytest.fixture(scope="module")
def trading():
    """B sends 6 MW in the first hour and 3 in the second, on a corridor of 6."""
    dataset = system([10, 3], plant("dear", 10, 9), plant("cheap", 10, 1, zone="B"), corridors=link(6))
    return solve(dataset, gw.SolveOptions(threads=1))


def test_the_map_gives_the_flow_its_use_and_its_direction(trading):
    places = [PlaceRow(zone="A", latitude=0, longitude=0), PlaceRow(zone="B", latitude=0, longitude=9)]
    page = report_html(trading.replace(places=places))
    assert "B to A: 9 MWh on 6 MW\n75% used, and full for 1 h" in page
    assert "Imported: 9 MWh (69%)" in page
    tip, tail = map(int, re.search(r'<path d="M(\d+),\d+L(\d+),', page).groups())
    assert tip < tail  # Westwards.


def test_a_broken_map_costs_only_the_map(trading, monkeypatch):
    monkeypatch.setattr(drawing, "arranged", lambda *_: {})
    text = report_text(trading)
    assert ("The map could not be drawn" in text, "Capacity and energy" in text) == (True, True)
