"""Routes of awkward shapes, drawn from a seed.

A *site* is a point on a street, named by a capital. Where stops face each other across the street, the way back calls
at the site's small letter.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from tests.builders import network

SHAPES = ("one-way ring", "two-way ring", "lollipop", "branches", "there and back")
STREET_WIDTH = 0.03  # kilometres, as are all coordinates here


@dataclass
class Drawing:
    """Route 1, with the stretch that a planner names on it: the sites from the first named to the second."""

    scenario: object
    stretch: str


def drawing(shape, facing, random):
    """The stops are 400 to 900 m apart. On even odds, the directions are left to be worked out."""
    count = int(random.integers(7, 11))
    sites = "ABCDEFGHIJ"[:count]
    spacing = random.uniform(0.4, 0.9)
    points = {site: (spacing * place, 0.0) for place, site in enumerate(sites)}
    first, last = sorted(random.choice(count, 2, replace=False))
    stretch = sites[first : last + 1]

    def back(stops):
        return stops[::-1].lower() if facing else stops[::-1]

    if shape.endswith("ring"):
        points = _circle(sites, spacing)
        longest = count - 1 if shape == "one-way ring" else (count - 1) // 2
        stretch = (sites * 2)[first : first + int(random.integers(1, longest + 1)) + 1]
        lines = {"out": sites + "A"}
        if shape == "two-way ring":
            start = int(random.integers(count))  # the other way round may have a terminus of its own
            lines["back"] = back((sites * 2)[start : start + count + 1])
    elif shape == "lollipop":
        head = sites[-1] + "PQRST"
        root = np.array(points[sites[-1]])
        points |= {site: tuple(root + point) for site, point in _circle(head, spacing).items()}
        lines = {"out": sites + "PQRST" + back(sites)}
        stretch = str(random.choice([stretch, "PQR", "QRST"]))
    elif shape == "branches":
        fork = int(random.integers(2, count - 2))
        points |= {site: (spacing * fork, spacing * place) for place, site in enumerate("PQR", 1)}
        branch = sites[: fork + 1] + "PQR"
        lines = {"out": sites, "back": back(sites), "branch": branch, "branch back": back(branch)}
    else:
        lines = {"out": sites + back(sites)[int(random.integers(2)) if facing else 1 :]}

    if shape != "one-way ring" and stretch[0] not in "PQ" and random.random() < 0.5:
        stretch = stretch[::-1]
    return Drawing(_route(lines, points, random), stretch)


def _circle(sites, spacing):
    """Sites round a circle, the first at the origin."""
    radius = spacing / 2 / np.sin(np.pi / len(sites))
    angles = np.linspace(0, 2 * np.pi, len(sites), endpoint=False)
    return {
        site: (radius * (1 - np.cos(angle)), radius * np.sin(angle)) for site, angle in zip(sites, angles, strict=True)
    }


def _route(lines, points, random):
    timed = {
        line: (4, stops[0] + "".join(f" {random.integers(2, 9)} {stop}" for stop in stops[1:]))
        for line, stops in lines.items()
    }
    directions = ["1" if "back" in line else "0" for line in lines] if random.random() < 0.5 else ""
    points |= {site.lower(): (x + 0.01, y - STREET_WIDTH) for site, (x, y) in points.items()}
    points["X"] = (-3, -3)
    town = network(timed, [("A", "B", 10)])
    return town.with_tables(
        lines=town.table("lines").assign(route="1", direction=directions),
        stops=pd.DataFrame([(stop, *point) for stop, point in points.items()], columns=["stop_id", "x", "y"]),
    )


def hops(scenario):
    """By line, its hops as (from stop, to stop, minutes)."""
    network = scenario.network
    calls = list(zip(network.call_line, network.stop_ids[network.call_stop], network.call_minutes, strict=True))
    found = {line: [] for line in network.line_ids}
    for (line, one, _), (next_line, other, minutes) in pairwise(calls):
        if line == next_line:
            found[network.line_ids[line]].append((one, other, float(minutes)))
    return found
