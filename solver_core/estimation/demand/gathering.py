"""Gathering: moving trips to end at a nearby *centre*, since a solve's time grows with the number of destinations."""

import numpy as np

from solver_core.arrays import Floats, Integers
from solver_core.assignment.costs.sections import Sections

LIVE_WORK = 100_000_000  # sections × destinations, which a solve's time follows: about a second on two cores
FEWEST_DESTINATIONS = 50  # however many sections there are
_FAR_MINUTES = 1e6  # from a stop to its centre, until it has one


def most_destinations(sections: Sections) -> int:
    """How many destinations a demand may have, and still solve quickly on these sections."""
    return max(FEWEST_DESTINATIONS, LIVE_WORK // max(len(sections), 1))


def nearest_centres(origin: Integers, destination: Integers, minutes: Floats, arrivals: Floats, count: int) -> Integers:
    """Pick some destinations as centres, and return the nearest centre to each stop.

    The method is a weighted farthest-first traversal. Each next centre is the stop whose riders would otherwise be
    moved farthest in all: its arrivals × its minutes from the nearest centre so far. A stop with no path to any
    centre stays its own.

    Args:
        origin: Each pair's first stop.
        destination: Its last, by which the pairs are sorted.
        minutes: How long it takes; 0 if it has no path.
        arrivals: By stop, the trips that end there.
        count: How many centres to pick.
    """
    stop_count = len(arrivals)
    first_pair_to = np.searchsorted(destination, np.arange(stop_count + 1, dtype=destination.dtype))

    centre_of = np.arange(stop_count)
    minutes_to_centre = np.full(stop_count, _FAR_MINUTES)
    for _ in range(count):
        centre = int(np.argmax(arrivals * minutes_to_centre))
        centre_of[centre] = centre
        minutes_to_centre[centre] = 0.0

        # The pairs that end at the new centre say how far it is from every other stop.
        inbound = slice(first_pair_to[centre], first_pair_to[centre + 1])
        reaches_it = minutes[inbound] > 0
        stops = origin[inbound][reaches_it]
        minutes_to_it = minutes[inbound][reaches_it]

        nearer = minutes_to_it < minutes_to_centre[stops]
        centre_of[stops[nearer]] = centre
        minutes_to_centre[stops[nearer]] = minutes_to_it[nearer]
    return centre_of


def gathered(
    origin: Integers, destination: Integers, trips: Floats, centre_of: Integers
) -> tuple[Integers, Integers, Floats]:
    """The origins, destinations and trips of the pairs that have any, once each trip ends at its stop's centre.

    Pairs are given and returned sorted by destination.
    """
    stop_count = len(centre_of)
    first_pair_to = np.searchsorted(destination, np.arange(stop_count + 1, dtype=destination.dtype))
    has_pairs = np.flatnonzero(np.diff(first_pair_to))
    centres, rows = np.unique(centre_of[has_pairs], return_inverse=True)

    by_centre_and_origin = np.zeros((len(centres), stop_count))
    for stop, row in zip(has_pairs, rows, strict=True):
        inbound = slice(first_pair_to[stop], first_pair_to[stop + 1])
        by_centre_and_origin[row, origin[inbound]] += trips[inbound]
    by_centre_and_origin[np.arange(len(centres)), centres] = 0.0  # moved to end where they start, they are no trips

    rows, origins = np.nonzero(by_centre_and_origin)
    return origins, centres[rows], by_centre_and_origin[rows, origins]
