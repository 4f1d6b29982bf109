"""Where to draw each stop: to scale where coordinates are given, and otherwise by travel time."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver_core import Floats, Integers, Network

KILOMETRES_A_DEGREE = 111.195
MOST_STOPS_BY_SPRINGS = 80
PIVOTS = 80
GOLDEN_ANGLE = 2.4  # radians: stops that are set round one point at this spacing never line up
NEIGHBOUR_WEIGHT = 1
PIVOT_WEIGHT = 4  # a pivot stands in for the many far stops that are left out

_placed: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


class Projection(NamedTuple):
    """Turns a network's coordinates into points on the page, and back.

    The page's unit is the kilometre for longitude and latitude, and otherwise that of x and y. Its origin is at a stop,
    since charts send single precision.
    """

    origin: Floats
    scale: Floats
    geographic: bool

    def to_page(self, coordinates: Floats) -> Floats:
        return self._wrapped(coordinates - self.origin) * self.scale

    def to_coordinates(self, points: Floats) -> Floats:
        return self._wrapped(points / self.scale + self.origin)

    def _wrapped(self, coordinates: Floats) -> Floats:
        """With longitudes from −180 to 180, so that a city on the 180th meridian stays in one piece."""
        if self.geographic:
            coordinates[..., 0] = (coordinates[..., 0] + 180) % 360 - 180
        return coordinates


def projection(network: Network) -> Projection | None:
    """How a network is drawn to scale. None if most of its stops have no coordinates, or all have the same."""
    known = network.coordinates[~np.isnan(network.coordinates[:, 0])]
    if len(known) < len(network.stop_ids) / 2 or not np.ptp(known, axis=0).any():
        return None
    if not network.geographic:
        return Projection(known[0], np.ones(2), geographic=False)
    latitude = round(float(known[:, 1].mean()), 1)  # rounded, so that one more stop does not move all the others
    scale = KILOMETRES_A_DEGREE * np.array([math.cos(math.radians(latitude)), 1])
    return Projection(known[0], scale, geographic=True)


def positions(network: Network) -> Floats:
    """Each stop's point on the page, with y upwards. The shape is (stops, 2)."""
    if network not in _placed:
        _placed[network] = _place(network)
    return _placed[network]


def _place(network: Network) -> Floats:
    to_scale = projection(network)
    if to_scale is None:
        return _by_travel_time(_links(network))
    points = to_scale.to_page(network.coordinates)
    missing = np.isnan(points[:, 0])
    if missing.any():
        points[missing] = _beside_known_stops(points, _links(network))
    return points


def _beside_known_stops(points: Floats, links: csr_array) -> Floats:
    """A point for each stop that has none: a short step from the stop with a point that is quickest to reach."""
    missing = np.isnan(points[:, 0])
    known = np.flatnonzero(~missing)
    _, _, sources = dijkstra(links, directed=False, indices=known, return_predecessors=True, min_only=True)
    nearest = np.where(sources[missing] < 0, known[0], sources[missing])

    step = 0.1 * np.ptp(points[known], axis=0).max() / len(known) ** 0.25
    angles = GOLDEN_ANGLE * np.arange(missing.sum())
    return np.asarray(points[nearest] + step * np.column_stack([np.cos(angles), np.sin(angles)]))


def _links(network: Network) -> csr_array:
    """The minutes from stop to stop, by one segment or one walk, as a sparse matrix. None is 0, which means no link."""
    calls = network.segment_calls
    stops = len(network.stop_ids)
    walk_from = np.repeat(np.arange(stops), np.diff(network.walk_start))
    tail = np.concatenate([network.call_stop[calls], walk_from]).astype(np.int32)
    head = np.concatenate([network.call_stop[calls + 1], network.walk_to]).astype(np.int32)
    minutes = np.concatenate([network.call_minutes[calls + 1], network.walk_minutes]) + 0.1

    _, first = np.unique(tail.astype(np.int64) * stops + head, return_index=True)
    return csr_array((minutes[first], (tail[first], head[first])), shape=(stops, stops))


def _by_travel_time(links: csr_array) -> Floats:
    """Points whose distances on the page follow those in the network.

    Pivot scaling gives a first layout. A small network is then settled by Kamada and Kawai's springs, with every link
    one unit long, and a large one by stress majorisation.
    """
    stops = links.shape[0]
    random = np.random.default_rng(0)
    small = stops <= MOST_STOPS_BY_SPRINGS
    pivots = np.arange(stops) if small else random.choice(stops, PIVOTS, replace=False)

    links = links.sqrt()  # or a few long links would squash all the rest
    distance = dijkstra(links, directed=False, indices=pivots, unweighted=small).T
    unreachable = np.isinf(distance)
    distance[unreachable] = 1.2 * np.median(distance[~unreachable]) + 1

    points = _pivot_scaling(distance) + random.normal(0, 0.05, (stops, 2))  # the noise parts stops that coincide
    if not small:
        return _relaxed(points, links, pivots, distance)
    lengths = {stop: dict(enumerate(row)) for stop, row in enumerate(distance)}
    placed = nx.kamada_kawai_layout(nx.empty_graph(stops), dist=lengths, pos=dict(enumerate(points)))
    return np.array([placed[stop] for stop in range(stops)])


def _pivot_scaling(distance: Floats) -> Floats:
    """Multidimensional scaling from each stop's distances to a few stops, the *pivots* (Brandes and Pich)."""
    squares = distance**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    directions, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    return np.asarray(directions[:, :2] * np.sqrt(strengths[:2]))


def _relaxed(points: Floats, links: csr_array, pivots: Integers, distance: Floats) -> Floats:
    """Stress majorisation, in which a stop heeds only its neighbours and the pivots.

    Each of those would have the stop at the right distance from itself, and in each round the stop moves to a weighted
    mean of those wishes. Points are complex numbers here.
    """
    stops = len(points)
    neighbours = links.maximum(links.T).tocoo()
    stop = np.concatenate([neighbours.row, np.repeat(np.arange(stops), len(pivots))])
    other = np.concatenate([neighbours.col, np.tile(pivots, stops)])
    wanted = np.concatenate([neighbours.data, distance.ravel()])

    wishes = np.arange(len(stop))
    weight = np.where(wishes < neighbours.nnz, NEIGHBOUR_WEIGHT, PIVOT_WEIGHT) / np.maximum(wanted, 0.1) ** 2
    weight[stop == other] = 0
    weighted_mean = csr_array((weight / np.bincount(stop, weight)[stop], (stop, wishes)))

    places = points[:, 0] + 1j * points[:, 1]
    places *= wanted.mean() / np.abs(places[stop] - places[other]).mean()
    rounds = int(np.clip(1e7 / len(wishes), 5, 80))
    for _ in range(rounds):
        apart = places[stop] - places[other]
        direction = apart / (np.abs(apart) + 1e-12)
        places = weighted_mean @ (places[other] + wanted * direction)
    return np.column_stack([places.real, places.imag])
