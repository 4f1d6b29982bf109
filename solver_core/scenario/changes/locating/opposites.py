"""The stops on the other side of the road."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver_core.arrays import Floats
from solver_core.errors import InputError
from solver_core.scenario.changes.base import stop_name
from solver_core.scenario.changes.locating.stretches import Stretch, part_between
from solver_core.scenario.changes.locating.tracks import Track, calls_at, located, stand_ins, tracks_of
from solver_core.scenario.directions import Course
from solver_core.scenario.roads import ACROSS_THE_ROAD, is_closed, metres_between, part_of, turning_places, turns_back
from solver_core.scenario.scenario import Scenario


def calls_either_way(scenario: Scenario, route: str, stop_id: str) -> dict[str, set[int]]:
    """By line, the places of a route's calls at a stop, and at the stop that faces it.

    Raises InputError if the route does not call at the stop.
    """
    tracks = tracks_of(scenario, route)
    stop = located(scenario, stop_id)
    if not calls_at(tracks, stop):
        raise InputError(f"Route {route} does not call at {stop_name(scenario, stop_id)}. Choose one of its stops.")

    own = [(track, place) for track in tracks for place in _places_at(track, {int(stop.stops[0])})]
    near = stand_ins(tracks, stop, ACROSS_THE_ROAD)
    stops = set()
    for track, place in own:
        stops.update(track.course.stops[_same_stop(track, place)].tolist())
        for other in tracks:
            facing = [each for each in near[other] if _faces(other, each, track, place)]
            stops.update(other.course.stops[facing].tolist())
    return {track.line: _places_at(track, stops) for track in tracks}


def way_back(scenario: Scenario, route: str, stops: Sequence[str]) -> list[str]:
    """`stops` in reverse, each on the side of the road by which the route returns. Empty if it does not return.

    Stops that already end where they start have a way back only round a ring that is run both ways.
    """
    tracks = tracks_of(scenario, route)
    stop_ids = scenario.network.stop_ids
    if len({track.direction for track in tracks}) < 2 and not _is_one_leg(scenario, route, stops):
        return []
    if _ends_at_start(scenario, stops) and not _goes_round(scenario, tracks, stops):
        return []

    back = list(stops)
    for hop, (one, other) in enumerate(pairwise(stops)):
        stretch = _stretch_back(scenario, route, one, other)
        if stretch is not None:
            called = stop_ids[stretch.course.stops]
            back[hop] = called[-1]
            back[hop + 1] = called[0]
    return back[::-1]


def _places_at(track: Track, stops: set[int]) -> set[int]:
    return {place for place, stop in enumerate(track.course.stops) if stop in stops}


def _same_stop(track: Track, place: int) -> list[int]:
    """A call, with the one across the road if the line turns back there or is closed there."""
    if track.closed and place in (0, track.last):
        return [0, track.last]
    turn = turning_places(track.course, place)
    return turn if place in turn else [place]


def _faces(track: Track, place: int, named_track: Track, named_place: int) -> bool:
    """Whether a call runs against the named one, and is nearer to it than to the stops before and after it."""
    around = [each for each in (named_place - 1, named_place + 1) if 0 <= each <= named_track.last]
    rivals = part_of(named_track.course, [named_place, *around])
    metres = metres_between(part_of(track.course, [place]), rivals)[0]
    return bool(metres.argmin() == 0 and _heading(track, place) @ _heading(named_track, named_place) < 0)


def _heading(track: Track, place: int) -> Floats:
    """From the call before to the call after."""
    points = track.course.points
    heading: Floats = points[min(place + 1, track.last)] - points[max(place - 1, 0)]
    return heading


def _stretch_back(scenario: Scenario, route: str, one: str, other: str) -> Stretch | None:
    try:
        return part_between(scenario, route, one, other).with_way_back().main(onward=False)
    except InputError:  # the stops lead off the route
        return None


def _known_course(scenario: Scenario, stops: Sequence[str]) -> Course:
    """Those of the stops that are in the network already."""
    network = scenario.network
    numbers = np.array([network.stop_numbers[stop] for stop in stops if stop in network.stop_numbers], dtype=np.int64)
    return Course(numbers, network.points[numbers])


def _is_one_leg(scenario: Scenario, route: str, stops: Sequence[str]) -> bool:
    """Whether the stops follow one leg of a line that runs there and back, and do not come back themselves."""
    course = _known_course(scenario, stops)
    turns = any(turns_back(course, place) for place in range(1, len(course.stops) - 1))
    return not turns and _stretch_back(scenario, route, stops[0], stops[-1]) is not None


def _ends_at_start(scenario: Scenario, stops: Sequence[str]) -> bool:
    return stops[0] == stops[-1] or is_closed(_known_course(scenario, stops))


def _goes_round(scenario: Scenario, tracks: Sequence[Track], stops: Sequence[str]) -> bool:
    """Whether closed lines run both ways, and the stops come back by another road than they went by."""
    if len({track.direction for track in tracks if track.closed}) < 2:
        return False
    course = _known_course(scenario, stops)
    from_their_opposites = metres_between(course, course)[::-1].diagonal()
    return bool((from_their_opposites > ACROSS_THE_ROAD).any())
