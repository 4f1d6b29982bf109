"""The part of a route between two stops.

Two stops may bound several pieces of a route: a ring has two sides. One piece is taken to be the one that is named,
and each line is then searched for where it runs that same piece, in either direction.
"""

import threading
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

from cachetools import LRUCache, cached

from solver_core.errors import InputError
from solver_core.scenario.changes.base import between_stops
from solver_core.scenario.changes.locating.tracks import Track, calls_at, located, stand_ins, tracks_of
from solver_core.scenario.directions import Course
from solver_core.scenario.roads import (
    ACROSS_THE_ROAD,
    ANOTHER_STREET,
    metres_between,
    part_of,
    passes,
    separation,
    turning_places,
    turns_back,
)
from solver_core.scenario.scenario import Scenario

PARTS_KEPT = 32
SIDE_OF_THE_ROAD = 100.0  # metres that a stretch's ends may be off the stops named before it counts against it


@dataclass(frozen=True)
class Stretch:
    """A piece of one line, from the call at the place `first` to that at `last`."""

    track: Track
    first: int
    last: int  # below `first` if it runs through the terminus of a closed line
    onward: bool  # whether it runs from the first stop that was named to the second, and not back
    metres_off: float = 0.0  # from its two ends to those two stops, together

    @property
    def wraps(self) -> bool:
        """Whether it runs through its line's terminus."""
        return self.last < self.first

    @property
    def places(self) -> list[int]:
        """Those of its calls, in running order."""
        if self.wraps:
            return [*range(self.first, self.track.last + 1), *range(self.last + 1)]
        return list(range(self.first, self.last + 1))

    @property
    def hops(self) -> set[int]:
        """Its hops, each as the place at which it ends."""
        return set(self.places[1:]) - {0}

    @property
    def course(self) -> Course:
        return part_of(self.track.course, self.places)


@dataclass(frozen=True)
class Part:
    """The part of a route between two stops."""

    tracks: Sequence[Track]  # all the route's lines
    stretches: Sequence[Stretch]  # where they run all of it; each line's are in running order
    others: Sequence[Stretch]  # the other pieces that the two stops bound, such as the far side of a ring
    _hops: dict[Track, set[int]] = field(default_factory=dict, init=False, repr=False, compare=False)  # found so far

    def on(self, track: Track) -> list[Stretch]:
        """The stretches of one line: two if it runs there and back."""
        return [stretch for stretch in self.stretches if stretch.track is track]

    def main(self, onward: bool) -> Stretch | None:
        """Of the stretches that run one way, that of the most frequent line."""
        one_way = [stretch for stretch in self.stretches if stretch.onward == onward]
        return max(one_way, key=lambda stretch: stretch.track.frequency, default=None)

    def hops(self, track: Track) -> set[int]:
        """The hops of one line that lie on this part, even if the line joins or leaves it part of the way."""
        if track not in self._hops:
            own = self.on(track)
            hops = {hop for stretch in own for hop in stretch.hops}
            for stretch in self.stretches:
                hops |= _shared_hops(track, stretch, with_detours=not own)
            self._hops[track] = hops
        return set(self._hops[track])

    def with_way_back(self) -> "Part":
        """With the way by which vehicles return, if they run the part one way and come back over some of it.

        That is so from the stem of a lollipop to a stop on its head: the rest of the head is the only way back.
        """
        if len({stretch.onward for stretch in self.stretches}) > 1:
            return self
        stretches = []
        for track in self.tracks:
            own = self.on(track)
            returns = [other for other in self.others if other.track is track and _returns(other, own)]
            shortest = sorted(returns, key=lambda other: len(other.hops))[:1]
            stretches += sorted([*own, *shortest], key=lambda stretch: stretch.first)
        return replace(self, stretches=stretches)


def part_between(scenario: Scenario, route: str, one: str, other: str, across_terminus: bool = True) -> Part:
    """The part of a route between two stops. Raises InputError if no line runs between them.

    It is the piece with the fewest stops that vehicles run from `one` to `other`, or failing that the other way. So
    it is the shorter side of a ring that is run both ways, and follows the running order of a one-way loop.
    """
    tracks = tracks_of(scenario, route)
    ends = located(scenario, one), located(scenario, other)
    part = _part_of(tracks, ends, across_terminus)
    if part is None:
        where = between_stops(scenario, one, other)
        raise InputError(f"Route {route} does not run {where}. Choose two different stops on one branch of it.")
    return part


def _ground(tracks: Sequence[Track], ends: tuple[Course, Course], across_terminus: bool) -> Hashable:
    """All that `_part_of` depends on. It is the same in every period of a week, so the search is made once."""
    courses = [*ends, *(track.course for track in tracks)]
    on_the_ground = tuple((course.stops.tobytes(), course.points.tobytes()) for course in courses)
    return on_the_ground, tuple((track.line, track.direction, track.frequency) for track in tracks), across_terminus


@cached(LRUCache(PARTS_KEPT), key=_ground, lock=threading.Lock())
def _part_of(tracks: Sequence[Track], ends: tuple[Course, Course], across_terminus: bool) -> Part | None:
    """The search of `part_between`. None if no line runs between the two `ends`."""
    near = list(_candidates(tracks, *ends, ACROSS_THE_ROAD, across_terminus))
    if not near or ends[0].stops[0] == ends[1].stops[0]:
        return None
    own_stops = all(calls_at(tracks, end) for end in ends)
    far = list(_candidates(tracks, *ends, ANOTHER_STREET, across_terminus)) if own_stops else []

    nearest = min(stretch.metres_off for stretch in near)
    readings = [stretch for stretch in near if stretch.metres_off == nearest]
    readings.sort(key=lambda stretch: (len(stretch.hops), not stretch.onward, stretch.wraps))
    parts = (_part_like(named, tracks, near, far) for named in readings)
    in_running_order = next((part for part in parts if part.main(onward=True)), None)
    return in_running_order or _part_like(readings[0], tracks, near, far)


def _candidates(
    tracks: Sequence[Track], one: Course, other: Course, reach: float, across_terminus: bool
) -> Iterator[Stretch]:
    """Every piece of a line from within `reach` of either stop to within reach of the other."""
    at_one = stand_ins(tracks, one, reach)
    at_other = stand_ins(tracks, other, reach)
    for track in tracks:
        for start, end in product(at_one[track], at_other[track]):
            if start == end:
                continue
            metres_off = at_one[track][start] + at_other[track][end]
            direct = Stretch(track, min(start, end), max(start, end), start < end, metres_off)
            yield direct

            if across_terminus and track.closed and direct.first > 0 and direct.last < track.last:
                around = Stretch(track, direct.last, direct.first, not direct.onward, metres_off)
                # A line that turns back at its terminus is no ring: that way must be both named and shorter.
                if track.ring or (around.onward and len(around.hops) < len(direct.hops)):
                    yield around


def _part_like(named: Stretch, tracks: Sequence[Track], near: Sequence[Stretch], far: Sequence[Stretch]) -> Part:
    """The part that one stretch stands for. A direction with no call `near` its ends may run it in another street."""
    found = {track: _stretches_like(named, track, near) for track in tracks}
    directions = {track.direction for track in tracks if found[track]}
    for track in tracks:
        if track.direction not in directions:
            beside = [stretch for stretch in far if stretch.track is track and not _elsewhere(stretch, named)]
            found[track] = _stretches_like(named, track, beside)

    stretches = [stretch for track in tracks for stretch in _parted_at_turns(found[track])]
    others = [stretch for stretch in near if stretch not in found[stretch.track]]
    return Part(tracks, stretches, others)


def _elsewhere(stretch: Stretch, named: Stretch) -> bool:
    """Whether a stretch runs between two other stops of the named one's line, and so lies in no other street."""
    ends = part_of(stretch.track.course, [stretch.first, stretch.last])
    beside = metres_between(ends, named.track.course) <= ACROSS_THE_ROAD
    return bool(beside.any(axis=1).all() and not beside[:, [named.first, named.last]].any())


def _stretches_like(named: Stretch, track: Track, candidates: Sequence[Stretch]) -> list[Stretch]:
    """Where one line runs the named stretch, in running order."""
    apart = {each: separation(each.course, named.course) for each in candidates if each.track is track}

    def unlikeness(stretch: Stretch) -> tuple[float, float, int]:
        return max(stretch.metres_off, SIDE_OF_THE_ROAD), apart[stretch], len(stretch.hops)

    found = [named] if named.track is track else []
    for stretch in sorted(apart, key=unlikeness):
        if found:
            fits = _same_road(stretch.course, found[0].course) and all(_distinct(stretch, each) for each in found)
        else:
            fits = apart[stretch] <= ACROSS_THE_ROAD or _in_step(track, named, stretch.onward == named.onward)
        if fits:
            found.append(stretch)
    return sorted(found, key=lambda stretch: stretch.first)


def _same_road(one: Course, other: Course) -> bool:
    return separation(one, other) <= ACROSS_THE_ROAD


def _in_step(track: Track, stretch: Stretch, same_order: bool) -> bool:
    """Whether a line passes two stops of a stretch in the order that its direction implies.

    If so, another road between them is a variant of the stretch. If not, it is the other side of a ring.
    """
    return same_order == (track.direction == stretch.track.direction)


def _distinct(one: Stretch, other: Stretch) -> bool:
    """Whether two stretches of one line share no hop, and meet only where it turns back."""
    track = one.track
    meetings = {one.first, one.last} & {other.first, other.last}
    if track.closed and {0, track.last} <= {one.first, one.last, other.first, other.last}:
        meetings.add(0)
    return not one.hops & other.hops and all(turns_back(track.course, place) for place in meetings)


def _parted_at_turns(stretches: Sequence[Stretch]) -> list[Stretch]:
    """Where a line turns by crossing the road, that hop belongs to neither the way there nor the way back."""
    parted = list(stretches)
    for index, (there, back) in enumerate(pairwise(stretches)):
        turn = turning_places(there.track.course, there.last) if there.last == back.first else []
        if there.last in turn and there.first != turn[0] and back.last != turn[-1]:
            parted[index] = replace(parted[index], last=turn[0])
            parted[index + 1] = replace(back, first=turn[-1])
    return parted


def _returns(other: Stretch, own: Sequence[Stretch]) -> bool:
    """Whether another piece of a line leads back from its one stretch, over some of the same road."""
    if len(own) != 1 or other.onward == own[0].onward or other.hops & own[0].hops:
        return False
    return bool(other.hops & _shared_hops(other.track, own[0], with_detours=False))


def _shared_hops(track: Track, stretch: Stretch, with_detours: bool) -> set[int]:
    """The hops of a line that run along a stretch, or `with_detours` also those between two of the stretch's stops."""
    road = stretch.course
    metres = metres_between(track.course, road)
    touching = sorted({place for column in metres.T for place in passes(column, ACROSS_THE_ROAD, track.ring)})
    nearest = metres.argmin(axis=1)

    hops: set[int] = set()
    for start, end in pairwise(touching):
        low, high = sorted(nearest[[start, end]])
        if low == high:
            continue
        ridden = part_of(track.course, list(range(start, end + 1)))
        along = _same_road(ridden, part_of(road, list(range(low, high + 1))))
        if along or (with_detours and _in_step(track, stretch, bool(nearest[start] < nearest[end]))):
            hops.update(range(start + 1, end + 1))
    return hops
