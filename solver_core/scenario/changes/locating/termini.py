"""Where the lines of a route start, finish or turn back at a terminus."""

from collections.abc import Sequence
from typing import NamedTuple

from solver_core.scenario.changes.locating.tracks import Track, calls_at, located, stand_ins, tracks_of
from solver_core.scenario.directions import Course
from solver_core.scenario.roads import ACROSS_THE_ROAD, ANOTHER_STREET, metres_between, part_of, turning_places
from solver_core.scenario.scenario import Scenario


class Terminus(NamedTuple):
    """One line at a terminus, by the places of its calls. A line that turns back there both arrives and leaves."""

    line: str
    arrives: int | None
    leaves: int | None
    short: bool = False  # its end is not at the terminus, but some way down the same street


def termini_at(scenario: Scenario, route: str, stop_id: str) -> list[Terminus]:
    """The lines that start, finish or turn back at a stop, each in running order. One that runs on past it does not."""
    tracks = tracks_of(scenario, route)
    stop = located(scenario, stop_id)
    near = stand_ins(tracks, stop, ACROSS_THE_ROAD)
    found = {track: _at_ends(track, near[track], tracks, stop) + _at_turns(track, near[track]) for track in tracks}
    if not any(found.values()):  # no line ends at the stop itself, so it may name a terminus round the corner
        found = {track: _ends(track, _ends_within_sight(track, stop)) for track in tracks}

    directions = {track.direction for track in tracks if found[track]}
    if directions and calls_at(tracks, stop):
        ending = [track for track in tracks if found[track]]
        far = stand_ins(tracks, stop, ANOTHER_STREET)
        for track in tracks:
            if track.direction not in directions:
                found[track] = _in_another_street(track, far[track], ending)
    return [terminus for track in tracks for terminus in sorted(found[track], key=_place)]


def turning_stops(scenario: Scenario, route: str) -> list[str]:
    """The stops at which a line that runs there and back turns."""
    stops = []
    for track in tracks_of(scenario, route):
        turns = _at_turns(track, dict.fromkeys(range(track.last), 0.0))
        stops += [scenario.network.stop_ids[track.course.stops[_place(turn)]] for turn in turns]
    return list(dict.fromkeys(stops))


def _place(terminus: Terminus) -> int:
    return terminus.arrives or terminus.leaves or 0


def _ends(track: Track, places: Sequence[int]) -> list[Terminus]:
    """Those of a line's two ends that are among `places`."""
    start = [Terminus(track.line, None, 0)] if 0 in places else []
    finish = [Terminus(track.line, track.last, None)] if track.last in places else []
    return start + finish


def _ends_within_sight(track: Track, stop: Course) -> list[int]:
    """The ends of a line that are within reach of a stop: the nearer one only, unless the line is closed."""
    metres = track.metres_to(stop)
    ends = [0, track.last]
    nearest = metres[ends].min()
    return [end for end in ends if metres[end] <= ACROSS_THE_ROAD and (track.closed or metres[end] == nearest)]


def _at_ends(track: Track, near: dict[int, float], tracks: Sequence[Track], stop: Course) -> list[Terminus]:
    """An end counts if it is the line's nearest call, or a stand beside the terminus that the stop is."""
    places = [
        end
        for end in _ends_within_sight(track, stop)
        if end in near or (not calls_at([track], stop) and _pairs_with(track, end, tracks, stop))
    ]
    return _ends(track, places)


def _pairs_with(track: Track, end: int, tracks: Sequence[Track], stop: Course) -> bool:
    """Whether the stop is where the vehicles nearest to a line's start finish, or those nearest to its finish start."""
    here = part_of(track.course, [end])
    opposite_ends = [part_of(other.course, [other.last if end == 0 else 0]) for other in tracks]
    nearest = min(opposite_ends, key=lambda each: float(metres_between(each, here)[0, 0]))
    return bool(nearest.stops[0] == stop.stops[0])


def _at_turns(track: Track, near: dict[int, float]) -> list[Terminus]:
    """Where a closed line turns back at one of these calls. On an open line, that is a spur and no terminus."""
    turns = []
    for place in near if track.closed else ():
        turn = turning_places(track.course, place)
        if place in turn:
            turns.append(Terminus(track.line, turn[0], turn[-1]))
    return list(dict.fromkeys(turns))


def _in_another_street(track: Track, far: dict[int, float], ending: Sequence[Track]) -> list[Terminus]:
    """The end of a way back that comes no nearer to the terminus at which the lines `ending` do."""
    ends = [end for end in (0, track.last) if end in far]
    if not ends:
        return []
    end = min(ends, key=lambda each: far[each])
    here = part_of(track.course, [end])
    same_street = any(other.metres_to(here).min() <= ACROSS_THE_ROAD for other in ending)
    return [terminus._replace(short=same_street) for terminus in _ends(track, [end])]
