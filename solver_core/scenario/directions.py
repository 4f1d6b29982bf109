"""Which lines of a route run the same way.

Two lines agree when they pass the places that they share in the same order. The measure is the covariance of those
places' positions along each line, so two distant termini outweigh a short one-way loop that both directions drive
alike. Stops that face each other across a street count as one place.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from solver_core.arrays import Floats, Integers

SAME_PLACE_METRES = 150.0
MOST_COMPARED = 12  # a line is compared with this many of its route's longest lines


class Course(NamedTuple):
    """Where a line goes."""

    stops: Integers  # (calls,)
    points: Floats  # (calls, axes), in metres; NaN where a stop has no coordinates


def label_directions(courses: Sequence[Course], given: Sequence[str]) -> list[str]:
    """A direction for each line of one route: the `given` one, or where that is empty one worked out from the stops.

    New labels are "0" and "1".
    """
    labels = list(given)
    longest_first = sorted(range(len(labels)), key=lambda line: -len(courses[line].stops))
    if not any(labels):
        labels[longest_first[0]] = "0"
    for line in longest_first:
        if labels[line]:
            continue
        labelled = [other for other in longest_first if labels[other]]
        scores = {other: agreement(courses[line], courses[other]) for other in labelled[:MOST_COMPARED]}
        nearest = max(scores, key=lambda other: abs(scores[other]))
        choices = (*(labels[other] for other in labelled), "0", "1")
        opposite = next(label for label in choices if label != labels[nearest])
        labels[line] = labels[nearest] if scores[nearest] >= 0 else opposite
    return labels


def agreement(one: Course, other: Course) -> float:
    """Above 0 if two lines run the same way, and below 0 if they run against each other. Larger is surer."""
    distance = np.nan_to_num(cdist(one.points, other.points), nan=np.inf)
    distance[one.stops[:, None] == other.stops] = -1.0
    mine = np.flatnonzero(distance.min(axis=1) <= SAME_PLACE_METRES)
    theirs = distance[mine].argmin(axis=1)

    if len(set(theirs)) < 2:
        return _agreement_of_ends(one, other)
    if one.stops[0] == one.stops[-1] or other.stops[0] == other.stops[-1]:
        return _agreement_on_a_loop(other.stops[theirs], other.stops[np.isin(other.stops, other.stops[theirs])])
    return float(np.sum((mine - mine.mean()) * (theirs - theirs.mean())))


def _agreement_on_a_loop(one: Integers, other: Integers) -> float:
    """A loop has no first place, so count the steps between shared stops that the two take alike and in reverse."""
    steps = set(pairwise(one.tolist()))
    others = set(pairwise(other.tolist()))
    alike = len(steps & others)
    reverse = len(steps & {(end, start) for start, end in others})
    there_and_back = abs(alike - reverse) <= 0.2 * (alike + reverse)  # such a line runs with either direction
    return 0.0 if there_and_back else float(alike - reverse)


def _agreement_of_ends(one: Course, other: Course) -> float:
    """A weak hint for lines that share one place at most: their headings, or that one starts at the other's end."""
    heading = float(np.dot(one.points[-1] - one.points[0], other.points[-1] - other.points[0]))
    if heading and np.isfinite(heading):
        return 0.1 * float(np.sign(heading))
    return -0.1 if one.stops[0] == other.stops[-1] or one.stops[-1] == other.stops[0] else 0.0
