"""A route's lines, and the calls on each that may stand for a stop.

A change names one stop, but the line in the other direction calls across the road, and a branch may call round the
corner. `stand_ins` finds those calls by distance. A call's *place* is its position along its line, from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Floats
from solver_core.scenario.changes.base import lines_of
from solver_core.scenario.directions import Course
from solver_core.scenario.roads import is_closed, is_ring, metres_between, passes
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Track:
    """One line on the ground."""

    line: str
    direction: str
    frequency: float
    course: Course
    closed: bool  # it ends where it starts, or across the road from there
    ring: bool  # it is closed, and comes back by another road than it left by

    @property
    def last(self) -> int:
        """The place of its last call."""
        return len(self.course.stops) - 1

    def metres_to(self, stop: Course) -> Floats:
        """From each of its calls to one stop."""
        return metres_between(self.course, stop)[:, 0]


def tracks_of(scenario: Scenario, route: str) -> list[Track]:
    """A route's lines. Raises InputError if there is no such route."""
    network = scenario.network
    tracks = []
    for line in lines_of(scenario, route):
        course = network.course(line)
        track = Track(
            line=network.line_ids[line],
            direction=network.directions[line],
            frequency=float(scenario.frequency[line]),
            course=course,
            closed=is_closed(course),
            ring=is_ring(course),
        )
        tracks.append(track)
    return tracks


def located(scenario: Scenario, stop_id: str) -> Course:
    """A stop as a course of one call, to measure from. Raises InputError if it is unknown."""
    network = scenario.network
    number = network.stop_number(stop_id)
    return Course(np.array([number]), network.points[[number]])


def calls_at(tracks: Sequence[Track], stop: Course) -> bool:
    """Whether any of these lines calls at the very stop."""
    return any(stop.stops[0] in track.course.stops for track in tracks)


def stand_ins(tracks: Sequence[Track], stop: Course, reach: float) -> dict[Track, dict[int, float]]:
    """By line, the places of the calls that may stand for a stop, each with its metres from it.

    That is the nearest call each time that the line comes within `reach`. A call does not count if another line of
    its direction calls there and comes nearer still: it is then just the stop before, or the stop after.
    """
    nearest_calls = {}
    on_the_way = set()  # each direction and stop that some line only calls at on its way to a nearer one, or from it
    for track in tracks:
        metres = _metres_with_one_terminus(track, stop, reach)
        places = passes(metres, reach, track.ring)
        nearest_calls[track] = {place: float(metres[place]) for place in places}

        nearest_stops = track.course.stops[places]
        is_nearby = (metres > 0) & (metres <= reach)  # the stop itself is never ruled out
        for nearby_stop in track.course.stops[is_nearby]:
            if nearby_stop not in nearest_stops:
                on_the_way.add((track.direction, nearby_stop))

    found = {}
    for track, calls in nearest_calls.items():
        stops = track.course.stops
        found[track] = {place: calls[place] for place in calls if (track.direction, stops[place]) not in on_the_way}
    return found


def _metres_with_one_terminus(track: Track, stop: Course, reach: float) -> Floats:
    """The metres from each call to a stop. Where the line's two ends are one terminus, both get the nearer's.

    They are one on a ring, and on any other closed line that passes the stop at both its ends.
    """
    metres = track.metres_to(stop)
    ends = [0, track.last]
    passes_at_both_ends = track.closed and set(ends) <= set(passes(metres, reach, ring=False))
    if track.ring or passes_at_both_ends:
        metres[ends] = metres[ends].min()
    return metres
