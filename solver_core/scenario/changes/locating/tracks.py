"""A route's lines, and the calls on each that may stand for a stop."""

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
    closed: bool  # it ends where it starts
    ring: bool  # and comes back there by another road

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
    found = {}
    on_the_way = set()
    for track in tracks:
        metres = track.metres_to(stop)
        ends = [0, track.last]
        if track.ring or (track.closed and set(ends) <= set(passes(metres, reach, ring=False))):
            metres[ends] = metres[ends].min()  # the two ends are one terminus
        found[track] = {place: float(metres[place]) for place in passes(metres, reach, track.ring)}

        nearest = track.course.stops[list(found[track])]
        within_reach = track.course.stops[(metres > 0) & (metres <= reach)]
        on_the_way |= {(track.direction, other) for other in within_reach if other not in nearest}

    return {
        track: {
            place: metres
            for place, metres in found[track].items()
            if (track.direction, track.course.stops[place]) not in on_the_way
        }
        for track in tracks
    }
