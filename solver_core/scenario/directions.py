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
WEAK_HINT = 0.1  # an agreement that any two shared places outweigh


class Course(NamedTuple):
    """Where a line goes."""

    stops: Integers  # (calls,)
    points: Floats  # (calls, axes), in metres; NaN where a stop has no coordinates


def label_directions(courses: Sequence[Course], given: Sequence[str]) -> list[str]:
    """A direction for each line of one route: the `given` one, or where that is empty one worked out from the stops.

    Lines are taken from the longest down. Each is compared with those that have a label already, and takes the label of
    the one that it most clearly runs with, or another than that of the one that it most clearly runs against. New
    labels are "0" and "1".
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
        clearest = max(scores, key=lambda other: abs(scores[other]))

        if scores[clearest] >= 0:
            labels[line] = labels[clearest]
        else:
            in_use = [labels[other] for other in labelled]
            labels[line] = next(label for label in (*in_use, "0", "1") if label != labels[clearest])
    return labels


def agreement(one: Course, other: Course) -> float:
    """Above 0 if two lines run the same way, and below 0 if they run against each other. Larger is surer."""
    metres = np.nan_to_num(cdist(one.points, other.points), nan=np.inf)
    metres[one.stops[:, None] == other.stops] = -1.0  # the very same stop is nearer than any other

    # The places that the two share, as positions along each line.
    along_one = np.flatnonzero(metres.min(axis=1) <= SAME_PLACE_METRES)
    along_other = metres[along_one].argmin(axis=1)
    if len(set(along_other)) < 2:
        return _agreement_of_ends(one, other)

    if _is_loop(one) or _is_loop(other):
        in_ones_order = other.stops[along_other]
        in_others_order = other.stops[np.isin(other.stops, in_ones_order)]
        return _agreement_on_a_loop(in_ones_order, in_others_order)

    return float(np.sum((along_one - along_one.mean()) * (along_other - along_other.mean())))


def _is_loop(course: Course) -> bool:
    return bool(course.stops[0] == course.stops[-1])


def _agreement_on_a_loop(one: Integers, other: Integers) -> float:
    """A loop has no first place, so count the steps between shared stops that the two take alike and in reverse."""
    steps_of_one = set(pairwise(one.tolist()))
    steps_of_other = set(pairwise(other.tolist()))
    reversed_steps_of_other = {(end, start) for start, end in steps_of_other}

    alike = len(steps_of_one & steps_of_other)
    in_reverse = len(steps_of_one & reversed_steps_of_other)
    there_and_back = abs(alike - in_reverse) <= 0.2 * (alike + in_reverse)  # such a line runs with either direction
    return 0.0 if there_and_back else float(alike - in_reverse)


def _agreement_of_ends(one: Course, other: Course) -> float:
    """A weak hint for lines that share one place at most: their headings, or that one starts at the other's end."""
    heading_of_one = one.points[-1] - one.points[0]
    heading_of_other = other.points[-1] - other.points[0]
    alignment = float(np.dot(heading_of_one, heading_of_other))
    if alignment and np.isfinite(alignment):
        return WEAK_HINT * float(np.sign(alignment))

    end_to_end = one.stops[0] == other.stops[-1] or one.stops[-1] == other.stops[0]
    return -WEAK_HINT if end_to_end else 0.0
