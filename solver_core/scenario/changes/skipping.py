"""The change that takes stops off a route, as stop consolidation does."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.scenario.changes.base import Change, route_label, stop_name
from solver_core.scenario.changes.courses import calls_along, courses_of, with_courses
from solver_core.scenario.changes.locating.opposites import calls_either_way
from solver_core.scenario.changes.locating.tracks import Track, tracks_of
from solver_core.scenario.roads import ACROSS_THE_ROAD, metres_apart, turns_back
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.timing import hop_minutes, non_stop_minutes


@dataclass(frozen=True)
class RemoveStops(Change):
    """Let a route pass some stops without calling, in both directions: the stops across the road from them go too.

    It saves the time of stopping there, as an express does. A line whose terminus goes is cut back to its next stop.

    Attributes:
        route: The route to change.
        stops: The ids of the stops to pass.
    """

    route: str
    stops: Sequence[str]
    kind = "remove_stops"

    def __post_init__(self) -> None:
        stops = [self.stops] if isinstance(self.stops, str) else self.stops
        if not len(stops):
            raise InputError("Name at least one stop to remove.")
        self._set(stops=tuple(dict.fromkeys(stops)))

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        removed = [calls_either_way(scenario, self.route, stop) for stop in self.stops]
        courses = courses_of(scenario, self.route)
        changed = {}
        for track in tracks_of(scenario, self.route):
            places = {place for by_line in removed for place in by_line[track.line]}
            if places:
                changed[track.line] = _without(scenario, track, courses[track.line], places)

        if all(len(calls) < 2 for calls in (courses | changed).values()):
            raise InputError(f"Route {self.route} would be left with under two stops. Keep more, or close the route.")
        return with_courses(scenario, changed)

    def described(self, before: Scenario) -> str:
        names = dict.fromkeys(stop_name(before, stop) for stop in self.stops)
        return f"{route_label(before, self.route)}: no longer calls at {listing(names, 3)}"


def _without(scenario: Scenario, track: Track, calls: pd.DataFrame, removed: set[int]) -> pd.DataFrame:
    """A line's calls without those at some places, and with the minutes that it then takes between the others."""
    kept = [place for place in calls.index if place not in removed]
    if len(kept) < 2:
        return calls[:0]
    if track.ring and 0 in removed:  # it still goes all the way round, from the next stop
        calls = calls_along(scenario, calls, [*range(kept[0], track.last + 1), *range(kept[0] + 1)])

    places = calls.index.tolist()
    calls = calls.reset_index(drop=True)
    rows = [row for row, place in enumerate(places) if place not in removed]
    doubled = []
    for previous, row in pairwise(rows):
        if row == previous + 1:
            continue
        ends = calls.stop_id[[previous, row]].tolist()
        if ends[0] == ends[1]:
            calls.loc[previous, "board"] = calls.board[row]
            doubled.append(row)
        elif _is_spur(track, places[previous : row + 1]):
            (calls.loc[row, "minutes"],) = hop_minutes(scenario, ends)
        else:
            calls.loc[row, "minutes"] = _passing(calls.loc[previous + 1 : row])
    return calls.loc[rows].drop(doubled)


def _is_spur(track: Track, places: Sequence[int]) -> bool:
    """Whether a line goes out only to turn back, and returns to the other side of the road."""
    returns = metres_apart(track.course, places[0], places[-1]) <= ACROSS_THE_ROAD
    return returns and any(turns_back(track.course, place) for place in places[1:-1])


def _passing(calls: pd.DataFrame) -> float:
    """The minutes to the last of these calls, without stopping at the others."""
    passed = calls[:-1]
    standing = passed.dwell.sum() - passed.layover.sum()
    return round(non_stop_minutes(calls.minutes.sum(), standing, len(passed)), 2)
