"""Where to draw each stop: to scale where coordinates are given, else by travel time."""

from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver_core import Floats, Integers, Network

KILOMETRES_A_DEGREE = 111.195
MOST_STOPS_BY_SPRINGS = 80
PIVOTS = 80

_placed: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


def positions(network: Network) -> Floats:
    """Shape (stops, 2), with y upwards; in kilometres for longitude and latitude."""
    if network not in _placed:
        _placed[network] = _place(network)
    return _placed[network]


def _place(network: Network) -> Floats:
    points = np.array(network.coordinates)
    missing = np.isnan(points[:, 0])
    if network.geographic:
        points[:, 0] = (points[:, 0] - points[~missing, 0][0] + 180) % 360 - 180
        points *= KILOMETRES_A_DEGREE * np.array([np.cos(np.radians(np.nanmean(points[:, 1]))), 1])
    if missing.mean() > 0.5 or not np.ptp(points[~missing], axis=0).any():
        return _by_travel_time(_links(network))
    if missing.any():  # beside the nearest stop that has coordinates
        known = np.flatnonzero(~missing)
        nearest = dijkstra(_links(network), False, known, return_predecessors=True, min_only=True)[2][missing]
        turn = 2.4 * np.arange(missing.sum())
        offset = 0.1 * np.ptp(points[known], axis=0).max() / len(known) ** 0.25 * np.c_[np.cos(turn), np.sin(turn)]
        points[missing] = points[np.where(nearest < 0, known[0], nearest)] + offset
    return np.asarray(points - points.min(axis=0))  # charts send single precision


def _links(network: Network) -> csr_array:
    calls = network.segment_calls
    stops = len(network.stop_ids)
    tail = np.concatenate([network.call_stop[calls], np.repeat(np.arange(stops), np.diff(network.walk_start))])
    head = np.concatenate([network.call_stop[calls + 1], network.walk_to])
    minutes = np.concatenate([network.call_minutes[calls + 1], network.walk_minutes]) + 0.1
    _, first = np.unique(tail * stops + head, return_index=True)
    return csr_array((minutes[first], (tail[first].astype(np.int32), head[first].astype(np.int32))), (stops, stops))


def _by_travel_time(links: csr_array) -> Floats:
    """Pivot scaling (Brandes and Pich), refined so that distances on the page follow those in the network."""
    stops = links.shape[0]
    random = np.random.default_rng(0)
    small = stops <= MOST_STOPS_BY_SPRINGS
    pivots = np.arange(stops) if small else random.choice(stops, PIVOTS, replace=False)
    links = links.sqrt()  # or a few long links would squash all the rest
    distance = dijkstra(links, directed=False, indices=pivots, unweighted=small).T
    distance[np.isinf(distance)] = 1.2 * np.median(distance[np.isfinite(distance)]) + 1
    squares = distance**2
    left, scales, _ = np.linalg.svd(squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean(), False)
    points = left[:, :2] * np.sqrt(scales[:2]) + random.normal(0, 0.05, (stops, 2))
    if not small:
        return _relaxed(points, links, pivots, distance)
    lengths = {stop: dict(enumerate(row)) for stop, row in enumerate(distance)}
    placed = nx.kamada_kawai_layout(nx.empty_graph(stops), dist=lengths, pos=dict(enumerate(points)))
    return np.array([placed[stop] for stop in range(stops)])


def _relaxed(points: Floats, links: csr_array, pivots: Integers, distance: Floats) -> Floats:
    """Stress majorisation, in which a stop heeds only its neighbours and the pivots."""
    near = links.maximum(links.T).tocoo()
    stops = len(points)
    stop = np.concatenate([near.row, np.repeat(np.arange(stops), len(pivots))])
    other = np.concatenate([near.col, np.tile(pivots, stops)])
    wanted = np.concatenate([near.data, distance.ravel()])
    weight = (stop != other) / np.maximum(wanted, 0.1) ** 2 * np.where(np.arange(len(stop)) < near.nnz, 1, 4)
    places = points[:, 0] + 1j * points[:, 1]
    places *= wanted.mean() / np.abs(places[stop] - places[other]).mean()
    pull = csr_array((weight / np.bincount(stop, weight)[stop], (stop, np.arange(len(stop)))))
    for _ in range(int(np.clip(1e7 / len(stop), 5, 80))):
        apart = places[stop] - places[other]
        places = pull @ (places[other] + wanted * apart / (np.abs(apart) + 1e-12))
    return np.column_stack([places.real, places.imag])
