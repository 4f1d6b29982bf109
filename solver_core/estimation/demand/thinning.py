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
from solver_core.estimation.demand.gathering import gathered
from solver_core.estimation.demand.pairs import Pairs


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
    too_many = pairs.has_too_many_destinations(trips)
    if too_many:
        origin, destination, trips = gathered(origin, destination, trips, pairs.centres(trips))

    trips = _systematic_sample(trips, most_pairs)
    kept = trips > 0
    return Thinned(origin[kept], destination[kept], trips[kept], too_many)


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
