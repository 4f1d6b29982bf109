"""Fewer pairs and fewer destinations, so that a city stays quick to solve."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from solver_core.arrays import Floats, Integers
from solver_core.estimation.demand.pairs import Pairs

LIVE_WORK = 100_000_000  # sections × destinations, which a solve's time follows: about a second on two cores
FEWEST_DESTINATIONS = 50


class Thinned(NamedTuple):
    """Pairs with trips, sorted by destination."""

    origin: Integers
    destination: Integers
    trips: Floats
    gathered: bool  # whether trips were moved to a destination nearby


def thinned(pairs: Pairs, trips: Floats, most_pairs: int) -> Thinned:
    """The trips on at most `most_pairs` of the pairs, and on few enough destinations."""
    origin = pairs.origin
    destination = pairs.destination
    most = max(FEWEST_DESTINATIONS, LIVE_WORK // len(pairs.loading.sections))
    ending = np.bincount(destination, trips).astype(np.float64)
    if gathered := np.count_nonzero(ending) > most:
        stops = len(pairs.loading.sections.start)
        totals = np.bincount(_centres(pairs, ending, most)[destination] * stops + origin, trips).astype(np.float64)
        destination, origin = np.divmod(np.flatnonzero(totals), stops)
        trips = totals[totals != 0] * (origin != destination)  # too short to be a trip any more
    trips = _sampled(trips, most_pairs)
    return Thinned(origin[trips > 0], destination[trips > 0], trips[trips > 0], bool(gathered))


def _centres(pairs: Pairs, ending: Floats, most: int) -> Integers:
    """For each stop, the nearest of `most` destinations. Each next one is where riders are moved farthest in all."""
    minutes = pairs.along(pairs.loading.sections.free_minutes)
    first = np.searchsorted(pairs.destination, np.arange(len(ending) + 1))
    nearest = np.arange(len(ending))
    away = np.full(len(ending), 1e6)
    for _ in range(most):
        centre = int(np.argmax(ending * away))
        rows = slice(first[centre], first[centre + 1])
        stops = pairs.origin[rows]
        times = minutes[rows]
        closer = (times > 0) & (stops < len(ending))
        closer[closer] = times[closer] < away[stops[closer]]
        nearest[stops[closer]] = centre
        away[stops[closer]] = times[closer]
        nearest[centre] = centre
        away[centre] = 0.0
    return nearest


def _sampled(trips: Floats, most: int) -> Floats:
    """Pairs above a threshold keep their trips. The rest take turns to carry the threshold, which keeps every sum."""
    if np.count_nonzero(trips) <= most:
        return trips
    threshold = np.exp(brentq(lambda log: np.minimum(trips / np.exp(log), 1).sum() - most + 0.5, -200, 50, xtol=1e-6))
    small = trips < threshold
    turns = np.floor(np.cumsum(trips * small) / threshold + 0.5)
    sample = np.where(small, threshold * (np.diff(turns, prepend=0) > 0), trips)
    sample[np.flatnonzero(sample)[most:]] = 0.0
    return np.asarray(sample * (trips.sum() / sample.sum()))
