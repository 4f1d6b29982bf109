"""Changes to where a route goes. Each holds for both directions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.scenario.changes.base import Change, StretchChange, between_stops, route_label, stop_name
from solver_core.scenario.changes.courses import calls_along, courses_of, new_calls, with_courses
from solver_core.scenario.changes.locating.stretches import Part, Stretch, part_between
from solver_core.scenario.changes.locating.termini import Terminus, termini_at
from solver_core.scenario.changes.locating.tracks import Track
from solver_core.scenario.changes.new_stops import NewStops, checked_new_stops, with_new_stops
from solver_core.scenario.editing import checked_minutes, joined
from solver_core.scenario.roads import ACROSS_THE_ROAD, metres_apart
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.timing import hop_minutes


@dataclass(frozen=True)
class Shorten(StretchChange):
    """Run a route only between two of its stops, in both directions. A line that lies wholly outside them goes.

    Attributes:
        route: The route to shorten.
        from_stop: The id of the stop at one end of the part that is kept.
        to_stop: The id of the stop at its other end.
    """

    route: str
    from_stop: str
    to_stop: str
    kind = "shorten"

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        part = part_between(scenario, self.route, self.from_stop, self.to_stop, self.across_terminus).with_way_back()
        courses = courses_of(scenario, self.route)
        for track in part.tracks:
            courses[track.line] = calls_along(scenario, courses[track.line], _places_kept(part, track))
        return with_courses(scenario, courses)

    def described(self, before: Scenario) -> str:
        return f"{route_label(before, self.route)}: only {between_stops(before, self.from_stop, self.to_stop)}"


def _places_kept(part: Part, track: Track) -> list[int]:
    """What a line keeps of a part: its longest chain of pieces that each start where the one before ends.

    So a line that runs there and back turns at the end of the part, and no line jumps from one piece to another.
    """
    pieces = [stretch.places for stretch in part.on(track)] or _unbroken_pieces(part.hops(track), track)
    reach = 2 * ACROSS_THE_ROAD if part.on(track) else ACROSS_THE_ROAD  # both ends may stand for the stop named
    chains: list[list[int]] = []
    for piece in pieces:
        if chains and _leads_on(track, chains[-1], piece, reach):
            chains[-1] += piece
        else:
            chains.append(piece)
    return max(chains, key=len, default=[])


def _leads_on(track: Track, chain: Sequence[int], piece: Sequence[int], reach: float) -> bool:
    """Whether a piece starts at the end of a chain, and not back at its start."""
    gap = metres_apart(track.course, chain[-1], piece[0])
    return gap <= reach and gap <= metres_apart(track.course, chain[0], piece[0])


def _unbroken_pieces(hops: set[int], track: Track) -> list[list[int]]:
    """The places of each run of hops in a row. One that finishes a ring comes before the one that starts it."""
    pieces: list[list[int]] = []
    for hop in sorted(hops):
        if hop - 1 not in hops:
            pieces.append([hop - 1])
        pieces[-1].append(hop)
    if track.ring and {1, track.last} <= hops:
        pieces.insert(0, pieces.pop())
    return pieces


@dataclass(frozen=True)
class Extend(Change):
    """Carry a route on from a terminus through more stops, in both directions.

    Attributes:
        route: The route to extend.
        from_stop: The id of the terminus.
        stops: The ids of the further stops, in order outwards.
        minutes: The time of each hop, from the terminus on. By default, as `hop_times` estimates them.
        new_stops: The coordinates of any stops that are new, by id, as for `AddRoute`.
    """

    route: str
    from_stop: str
    stops: Sequence[str]
    minutes: Sequence[float] | None = None
    new_stops: NewStops | None = field(default=None, hash=False)
    kind = "extend"
    follows_main_lines = True

    def __post_init__(self) -> None:
        if not len(self.stops):
            raise InputError("An extension needs at least one further stop.")
        self._set(stops=tuple(self.stops))
        self._set(minutes=checked_minutes(self.minutes, stops=len(self.stops) + 1))  # with the terminus
        self._set(new_stops=checked_new_stops(self.new_stops, self.stops))

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        scenario = with_new_stops(scenario, self.new_stops)
        termini = termini_at(scenario, self.route, self.from_stop)
        if not termini:
            name = stop_name(scenario, self.from_stop)
            raise InputError(f"Route {self.route} does not end at {name}. Choose a terminus.")
        stops = [scenario.network.own_id(stop) for stop in (self.from_stop, *self.stops)]
        minutes = list(self.minutes or hop_minutes(scenario, stops, self.route))

        courses = courses_of(scenario, self.route)
        for terminus in reversed(termini):  # a line's later terminus first, so that the earlier keeps its places
            calls = courses[terminus.line]
            if terminus.short:
                end = calls.stop_id[terminus.arrives or 0]
                gap = hop_minutes(scenario, [end, stops[0]], self.route)
                courses[terminus.line] = _extended(calls, terminus, stops, gap + minutes)
            else:
                courses[terminus.line] = _extended(calls, terminus, stops[1:], minutes)
        return with_courses(scenario, {terminus.line: courses[terminus.line] for terminus in termini})

    def described(self, before: Scenario) -> str:
        old_end = stop_name(before, self.from_stop)
        new_end = stop_name(before, self.stops[-1])
        return f"{route_label(before, self.route)}: extended from {old_end} to {new_end}"


def _extended(calls: pd.DataFrame, terminus: Terminus, stops: list[str], minutes: list[float]) -> pd.DataFrame:
    """A line that goes out from a terminus through `stops`, comes in through them, or does one and then the other."""
    calls = calls.copy()
    pieces = []
    if terminus.arrives is not None:
        calls.loc[terminus.arrives, ["board", "alight"]] = 1
        pieces += [calls[: terminus.arrives + 1], new_calls(stops, minutes)]
    else:
        pieces += [calls[:0], new_calls(stops[-1:], [0.0])]

    if terminus.leaves is not None:
        onward = calls[terminus.leaves :].copy()
        onward.loc[terminus.leaves, ["minutes", "board", "alight"]] = [minutes[0], 1, 1]
        if terminus.leaves == terminus.arrives:  # the one call becomes two, and only the first keeps its stand
            onward.loc[terminus.leaves, ["dwell", "layover"]] = float("nan")
        pieces += [new_calls(stops[:-1][::-1], minutes[1:][::-1]), onward]
    return joined(*pieces)


@dataclass(frozen=True)
class Reroute(StretchChange):
    """Send a route another way between two of its stops, in both directions.

    Attributes:
        route: The route to change.
        from_stop: The id of the stop at which it leaves its old way.
        to_stop: The id of the stop at which it rejoins it.
        via: The ids of the stops at which it calls between those. With none, it runs non-stop.
        minutes: The time of each hop of the new way. By default, as `hop_times` estimates them.
        new_stops: The coordinates of any stops that are new, by id, as for `AddRoute`.
    """

    route: str
    from_stop: str
    to_stop: str
    via: Sequence[str] = ()
    minutes: Sequence[float] | None = None
    new_stops: NewStops | None = field(default=None, hash=False)
    kind = "reroute"

    def __post_init__(self) -> None:
        self._set(via=tuple(self.via))
        self._set(minutes=checked_minutes(self.minutes, stops=len(self.via) + 2))  # with the two ends
        self._set(new_stops=checked_new_stops(self.new_stops, self.via))

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        scenario = with_new_stops(scenario, self.new_stops)
        part = part_between(scenario, self.route, self.from_stop, self.to_stop, self.across_terminus)
        stops = [scenario.network.own_id(stop) for stop in (self.from_stop, *self.via, self.to_stop)]
        minutes = list(self.minutes or hop_minutes(scenario, stops, self.route))

        courses = courses_of(scenario, self.route)
        rerouted = {
            track.line: _rerouted(courses[track.line], part.on(track), stops[1:-1], minutes)
            for track in part.tracks
            if part.on(track)
        }
        return with_courses(scenario, rerouted)

    def described(self, before: Scenario) -> str:
        names = [stop_name(before, stop) for stop in self.via]
        way = f"by way of {listing(names, 3)}" if names else "non-stop"
        return f"{route_label(before, self.route)}: {way} {between_stops(before, self.from_stop, self.to_stop)}"


def _rerouted(calls: pd.DataFrame, stretches: list[Stretch], via: list[str], minutes: list[float]) -> pd.DataFrame:
    """A line's calls with those inside each stretch replaced."""
    if stretches[-1].wraps:
        calls, stretches = _started_after(calls, stretches)
    for stretch in reversed(stretches):  # the later first, so that the earlier keeps its places
        stops = via if stretch.onward else via[::-1]
        hops = minutes if stretch.onward else minutes[::-1]
        onward = calls[stretch.last :].copy()
        onward.loc[stretch.last, "minutes"] = hops[-1]
        calls = joined(calls[: stretch.first + 1], new_calls(stops, hops[:-1]), onward)
    return calls


def _started_after(calls: pd.DataFrame, stretches: list[Stretch]) -> tuple[pd.DataFrame, list[Stretch]]:
    """A ring whose terminus is passed by starts and ends where it rejoins its road. The stretches move to match."""
    *others, over_terminus = stretches
    start = over_terminus.last
    calls = calls.loc[[*range(start, over_terminus.first + 1), start]].reset_index(drop=True)
    moved = [replace(each, first=each.first - start, last=each.last - start) for each in others]
    closing = replace(over_terminus, first=len(calls) - 2, last=len(calls) - 1)
    return calls, [*moved, closing]
