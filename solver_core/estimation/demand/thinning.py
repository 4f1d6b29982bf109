"""Making an estimated demand small enough to solve quickly.

An estimate puts a few trips on every pair of stops, and a city has millions of pairs. Two steps cut that down, and each
is taken only if it is needed:

1. *Gathering.* A solve's time grows with the number of destinations. If there are too many, some are picked as centres,
   and every trip is moved to end at the centre nearest to its destination.
2. *Sampling.* If there are still too many pairs, the large ones are kept as they are, and a systematic sample is drawn
   from the rest, with probability proportional to size.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from solver_core.arrays import Floats, Integers
from solver_core.estimation.demand.pairs import Pairs

LIVE_WORK = 100_000_000  # sections × destinations, which a solve's time follows: about a second on two cores
FEWEST_DESTINATIONS = 50  # however many sections there are
_FAR_MINUTES = 1e6  # from a stop to its centre, until it has one


class Thinned(NamedTuple):
    """Pairs that have trips, sorted by destination. Stops are given by their numbers in the network."""

    origin: Integers
    destination: Integers
    trips: Floats
    gathered: bool  # whether trips were moved to a destination nearby


def thinned(pairs: Pairs, trips: Floats, most_pairs: int) -> Thinned:
    """Nearly the same demand, with few enough destinations and at most `most_pairs` pairs.

    Args:
        pairs: The pairs of stops.
        trips: The trips an hour of each.
        most_pairs: How many pairs may be kept.
    """
    origin = pairs.origin
    destination = pairs.destination
    most_destinations = max(FEWEST_DESTINATIONS, LIVE_WORK // len(pairs.loading.sections))
    arrivals = np.bincount(destination, trips).astype(np.float64)

    gathered = bool(np.count_nonzero(arrivals) > most_destinations)
    if gathered:
        centre_of = _nearest_centres(pairs, arrivals, most_destinations)
        origin, destination, trips = _merged(origin, centre_of[destination], trips, pairs.stop_count)

    trips = _systematic_sample(trips, most_pairs)
    kept = trips > 0
    return Thinned(origin[kept], destination[kept], trips[kept], gathered)


def _nearest_centres(pairs: Pairs, arrivals: Floats, centre_count: int) -> Integers:
    """Pick some destinations as centres, and return the nearest centre to each stop.

    The method is a weighted farthest-first traversal. Each next centre is the stop whose riders would otherwise be
    moved farthest in all: its `arrivals` × its minutes from the nearest centre so far. A stop with no path to any
    centre stays its own.
    """
    stop_count = len(arrivals)  # up to the last stop that is a destination
    minutes = pairs.along(pairs.loading.sections.free_minutes)
    first_pair_to = np.searchsorted(pairs.destination, np.arange(stop_count + 1))

    centre_of = np.arange(stop_count)
    minutes_to_centre = np.full(stop_count, _FAR_MINUTES)
    for _ in range(centre_count):
        centre = int(np.argmax(arrivals * minutes_to_centre))
        centre_of[centre] = centre
        minutes_to_centre[centre] = 0.0

        # The pairs that end at the new centre say how far it is from every other stop. With no path, that is 0.
        inbound = slice(first_pair_to[centre], first_pair_to[centre + 1])
        reaches_it = (minutes[inbound] > 0) & (pairs.origin[inbound] < stop_count)
        stops = pairs.origin[inbound][reaches_it]
        minutes_to_it = minutes[inbound][reaches_it]

        nearer = minutes_to_it < minutes_to_centre[stops]
        centre_of[stops[nearer]] = centre
        minutes_to_centre[stops[nearer]] = minutes_to_it[nearer]
    return centre_of


def _merged(
    origin: Integers, destination: Integers, trips: Floats, stop_count: int
) -> tuple[Integers, Integers, Floats]:
    """Origins, destinations and trips, with repeated pairs added up and sorted by destination."""
    pair_key = destination * stop_count + origin
    trips_by_key = np.bincount(pair_key, trips).astype(np.float64)
    keys = np.flatnonzero(trips_by_key)

    destination, origin = np.divmod(keys, stop_count)
    trips = trips_by_key[keys]
    trips[origin == destination] = 0.0  # moved to end where they start, these are trips no more
    return origin, destination, trips


def _systematic_sample(trips: Floats, most: int) -> Floats:
    """The same total of trips on at most `most` pairs, by systematic sampling with probability proportional to size.

    A pair with at least one *interval* of trips is certain to be picked, and keeps its own. The smaller pairs are laid
    end to end, with a mark at every interval along them. A pair in which a mark falls gets a whole interval of trips,
    and the others get none. So any stretch of the list, such as the pairs to one destination, keeps its total to
    within one interval.
    """
    if np.count_nonzero(trips) <= most:
        return trips

    interval = _sampling_interval(trips, most)
    small = trips < interval
    running_total = np.cumsum(trips * small)
    marks_passed = np.floor(running_total / interval + 0.5)  # the first mark is half an interval in
    holds_a_mark = np.diff(marks_passed, prepend=0) > 0
    sample = np.where(small, interval * holds_a_mark, trips)

    # Rounding may have picked one pair too many, and leaves the total a little off.
    surplus = np.flatnonzero(sample)[most:]
    sample[surplus] = 0.0
    return np.asarray(sample * (trips.sum() / sample.sum()))


def _sampling_interval(trips: Floats, most: int) -> float:
    """The interval at which the pairs' chances of being picked add up to just under `most`."""

    def picks_too_many(log_interval: float) -> float:
        chances = np.minimum(trips / np.exp(log_interval), 1)
        return float(chances.sum() - most + 0.5)

    log_interval = brentq(picks_too_many, -200, 50, xtol=1e-6)  # a bracket wide enough for any demand
    return float(np.exp(log_interval))
