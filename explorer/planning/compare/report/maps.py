"""A small map of what one option changes, as shapes for an SVG picture. It prints sharply and needs no script."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from explorer.common.words import shortened
from explorer.planning.compare.report.findings import Option
from solver_core import Scenario
from solver_core.arrays import Floats
from solver_core.files.exports.places import degrees, invented_places

SIZE = 300  # of the picture, each way
MARGIN = 14
KM_A_DEGREE = 111.2
NOTICEABLE = 0.02  # of a street's departures
MOST_LABELS = 8
KINDS = {  # in the order in which they are drawn: the legend's words, the colour and the width
    "same": ("No change", "#C3C9D0", 0.9),
    "more": ("More service", "#0072B2", 2.0),
    "less": ("Less service", "#E69F00", 2.0),
    "part": ("None at some times", "#8E5AA8", 2.0),
    "none": ("No service left", "#B00020", 2.8),
}

Hop = tuple[str, str]  # two stops' ids, in order of the alphabet


class Sketch(NamedTuple):
    """What the template draws."""

    paths: dict[str, str]  # by kind, as an SVG path
    labels: list[tuple[str, float, float]]  # a route, and its place
    scale: tuple[str, float] | None  # a distance, and its length. None if the stops' places are made up


def sketch(option: Option) -> Sketch:
    """Each hop between two stops, by what becomes of its departures over all periods."""
    places: dict[str, Floats] = {}
    networks = {id(side.network): side.network for side in (*option.after.values(), *option.before.values())}
    for network in networks.values():
        places |= zip(network.stop_ids, degrees(network), strict=True)

    kinds = kinds_of_hops(option)
    stops = list(dict.fromkeys(stop for hop in kinds for stop in hop))
    if not stops:
        return Sketch({}, [], None)
    points, km_wide = _on_the_page(np.array([places[stop] for stop in stops]))
    at = dict(zip(stops, points.round(1).tolist(), strict=True))

    paths = dict.fromkeys(KINDS, "")
    for (one, other), kind in kinds.items():
        paths[kind] += "M{} {}L{} {}".format(*at[one], *at[other])

    is_real = km_wide > 0 and not invented_places(option.year.project.baseline.network)
    km = 10.0 ** math.floor(math.log10(km_wide / 2)) if is_real else 0
    scale = (f"{km:g} km", round(km / km_wide * (SIZE - 2 * MARGIN), 1)) if is_real else None
    return Sketch({kind: path for kind, path in paths.items() if path}, _labels(option, at), scale)


def kinds_of_hops(option: Option) -> dict[Hop, str]:
    """A key of KINDS for each hop that a vehicle makes, today or under the option."""
    project = option.year.project
    hours = np.array([project.hours_a_year(period) or 1.0 for period in project.periods])
    departures: dict[Hop, Floats] = defaultdict(lambda: np.zeros((2, len(hours))))
    for side, scenarios in enumerate((option.before, option.after)):
        for place, scenario in enumerate(scenarios.values()):
            for hop, frequency in _hops(scenario).items():
                departures[hop][side, place] = frequency

    kinds = {}
    for hop, (old, new) in departures.items():
        if not new.any():
            kinds[hop] = "none"
        elif ((old > 0) & (new == 0)).any():
            kinds[hop] = "part"
        elif abs((new - old) @ hours) <= NOTICEABLE * (old @ hours):
            kinds[hop] = "same"
        else:
            kinds[hop] = "more" if (new - old) @ hours > 0 else "less"
    return kinds


def _hops(scenario: Scenario) -> dict[Hop, float]:
    network = scenario.network
    calls = network.segment_calls[scenario.frequency[network.call_line[network.segment_calls]] > 0]
    ends = (network.stop_ids[network.call_stop[calls + step]] for step in (0, 1))
    hops: dict[Hop, float] = defaultdict(float)
    for one, other, frequency in zip(*ends, scenario.frequency[network.call_line[calls]].tolist(), strict=True):
        hops[min(one, other), max(one, other)] += frequency
    return hops


def _on_the_page(places: Floats) -> tuple[Floats, float]:
    """Longitudes and latitudes as points of the picture, north up, and the kilometres that its width stands for."""
    east = ((places[:, 0] - places[0, 0] + 180) % 360 - 180) * np.cos(np.radians(places[:, 1].mean()))
    points = np.column_stack([east, -places[:, 1]])
    width = float(np.ptp(points, axis=0).max())
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    return SIZE / 2 + centred * (SIZE - 2 * MARGIN) / (width or 1), width * KM_A_DEGREE


def _labels(option: Option, at: dict[str, list[float]]) -> list[tuple[str, float, float]]:
    """The routes that change most, each at the stop near its middle that is clear of the labels before it."""
    labels: list[tuple[str, float, float]] = []
    sides = [*option.before.values(), *option.after.values()]
    for route in option.routes.route.head(MOST_LABELS):
        network = next(side.network for side in sides if route in side.network.route_lines)
        course = max((network.course(line).stops for line in network.route_lines[route]), key=len)
        stops = [at[stop] for stop in network.stop_ids[course] if stop in at]
        for place in sorted(range(len(stops)), key=lambda place: abs(place - len(stops) / 2)):
            x, y = stops[place]
            if all(abs(x - other_x) > 28 or abs(y - other_y) > 16 for _, other_x, other_y in labels):
                labels.append((shortened(route, 10), min(max(x, 24), SIZE - 24), y))
                break
    return labels
