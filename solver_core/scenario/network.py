"""Stops, lines and walks, laid out as flat arrays for the kernels. `building` makes them from a scenario's tables.

Stops and lines are known here by their *numbers*, which are their places in those arrays. A *call* is one line's visit
to one stop. Calls are numbered line by line in running order, and the segment from call c to call c + 1 has the number
c.

An array whose name ends in `_start` says where each group begins in some other arrays, and has one more entry for where
the last ends. So the calls of line i are those from ``line_start[i]`` up to ``line_start[i + 1]``.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

import numpy as np
import pandas as pd

from solver_core.arrays import Flags, Floats, Integers, Texts, frozen, starts
from solver_core.errors import unknown
from solver_core.scenario.directions import Course, label_directions
from solver_core.scenario.geometry import in_metres
from solver_core.scenario.shapes.shape import Shape
from solver_core.scenario.through import Run
from solver_core.scenario.workings import LineCalls, Workings, lay_out


@dataclass(frozen=True, eq=False)
class Network:
    """Everything in a scenario but its frequencies, demand and parameters, as read-only arrays.

    It is reached as `Scenario.network`. For the same things as tables, use `Scenario.table`.

    Attributes:
        stop_ids: Each stop's id.
        stop_names: Each stop's name, or its id if it has none.
        zone: Whether each stop is a zone.
        ends_only: Whether trips may only start or end at each stop. That holds for zones, and for stops with `through`
            0 at which no line calls.
        coordinates: Two for each stop; NaN where they are not given.
        geographic: Whether those are longitude and latitude, and not x and y.
        line_ids: Each line's id.
        line_names: Each line's name, or its id if it has none.
        routes: The route that each line belongs to.
        given_directions: Each line's direction as lines.csv gives it, which may be empty. See `directions`.
        line_colors: Each line's colour as "#RRGGBB", or empty.
        vehicle_capacity: The places in one vehicle of each line.
        line_start: Where each line's calls begin.
        call_line: The number of the line that makes each call.
        call_stop: The number of the stop at which it is made.
        call_sequence: Each call's `sequence` in line_stops.csv.
        call_minutes: The minutes to each call from the one before.
        call_dwell: The minutes standing at each call, which those who stay on sit out. It is 0 at a line's two ends.
        board: Whether riders may get on at each call.
        alight: Whether they may get off.
        walk_start: Where the walks from each stop begin.
        walk_to: The number of the stop that each walk leads to.
        walk_minutes: The clock minutes of each walk.
        setting_start: Where the settings (the rows of sections.csv) of the sections from each stop begin.
        setting_to: The number of the stop that each such section leads to.
        setting_values: Each one's minutes, crowding_scale and competing_flow_weight; NaN where it is not set.
        setting_names: Each one's name.
        aliases: Other ids by which the demand may name a stop, each with the stop's own id.
        call_layover: The part of each call's dwell that is a stand between two joined trips.
        runs: The through runs.
        line_route_names: The long name that each line gives its route, or empty. See `route_names`.
        given_shapes: The streets that lines follow, by line id, including those that a change has outdated.
    """

    stop_ids: Texts
    stop_names: Texts
    zone: Flags
    ends_only: Flags
    coordinates: Floats
    geographic: bool
    line_ids: Texts
    line_names: Texts
    routes: Texts
    given_directions: Texts
    line_colors: Texts
    vehicle_capacity: Floats
    line_start: Integers
    call_line: Integers
    call_stop: Integers
    call_sequence: Floats
    call_minutes: Floats
    call_dwell: Floats
    board: Flags
    alight: Flags
    walk_start: Integers
    walk_to: Integers
    walk_minutes: Floats
    setting_start: Integers
    setting_to: Integers
    setting_values: Floats
    setting_names: Texts
    aliases: Mapping[str, str]
    call_layover: Floats
    runs: tuple[Run, ...]
    line_route_names: Texts
    given_shapes: Mapping[str, Shape]

    @cached_property
    def stop_numbers(self) -> Mapping[str, int]:
        """Each stop's number, by its id."""
        return {stop: index for index, stop in enumerate(self.stop_ids)}

    @cached_property
    def line_numbers(self) -> Mapping[str, int]:
        """Each line's number, by its id."""
        return {line: index for index, line in enumerate(self.line_ids)}

    @cached_property
    def run_minutes(self) -> Floats:
        """Each line's time from end to end, with its dwell."""
        return frozen(np.add.reduceat(self.call_minutes + self.call_dwell, self.line_start[:-1]))

    @cached_property
    def running_minutes(self) -> Floats:
        """Each line's time as its hours are counted: `run_minutes` less any stands between joined trips."""
        return frozen(self.run_minutes - np.add.reduceat(self.call_layover, self.line_start[:-1]))

    @cached_property
    def workings(self) -> Workings:
        """The lines and through runs as the solver sees them."""
        calls = LineCalls(self.call_line, self.call_stop, self.call_minutes, self.call_dwell, self.board, self.alight)
        return lay_out(calls, self.line_start, self.vehicle_capacity, self.runs, len(self.stop_ids))

    @cached_property
    def segment_calls(self) -> Integers:
        """The calls at which a segment starts: all but each line's last."""
        next_is_on_the_same_line = self.call_line[1:] == self.call_line[:-1]
        return frozen(np.flatnonzero(next_is_on_the_same_line))

    @cached_property
    def calls_by_stop(self) -> tuple[Integers, Integers]:
        """Two arrays: where each stop's calls begin in the second, and the numbers of all calls sorted by stop."""
        return starts(self.call_stop, len(self.stop_ids)), np.argsort(self.call_stop, kind="stable")

    @cached_property
    def route_lines(self) -> Mapping[str, Integers]:
        """The line numbers of each route."""
        return _numbers_by(self.routes)

    @cached_property
    def route_names(self) -> Mapping[str, str]:
        """Each route's long name, such as "SkyConnect" for "SKY": the first that its lines give, or "" if none does."""
        names = dict.fromkeys(self.route_lines, "")
        for route, name in zip(self.routes, self.line_route_names, strict=True):
            names[route] = names[route] or name
        return MappingProxyType(names)

    def route_label(self, route: str) -> str:
        """A route as people know it: "SKY · SkyConnect". One that is unknown or has no long name is as given."""
        return with_long_name(route, self.route_names.get(route, ""))

    @cached_property
    def directions(self) -> Texts:
        """Each line's direction within its route: as given, or worked out from the stops."""
        directions = self.given_directions.copy()
        for lines in self.route_lines.values():
            given = directions[lines].tolist()
            if not all(given):
                courses = [self.course(line) for line in lines]
                directions[lines] = label_directions(courses, given)
        return frozen(directions)

    @cached_property
    def direction_lines(self) -> Mapping[tuple[str, str], Integers]:
        """The line numbers of each (route, direction)."""
        return dict(pd.Series(self.routes).groupby([self.routes, self.directions], sort=False).indices)

    @cached_property
    def points(self) -> Floats:
        """Each stop's place in metres; NaN where it has none."""
        return frozen(self.in_metres(self.coordinates))

    def in_metres(self, coordinates: Floats) -> Floats:
        """Points whose distances are metres, from coordinates of this network's kind."""
        return in_metres(coordinates, self.coordinates, self.geographic)

    def course(self, line: int) -> Course:
        """The stops of the line with this number, and their places."""
        stops = self.call_stop[self.line_start[line] : self.line_start[line + 1]]
        return Course(stops, self.points[stops])

    def own_id(self, stop_id: str) -> str:
        """The network's id for a stop that may be given by an alias. An unknown one is returned as it is."""
        if stop_id in self.stop_numbers:
            return stop_id
        return self.aliases.get(stop_id, stop_id)

    def trip_end_number(self, stop_id: str) -> int:
        """The number of the stop that the demand means by this id. There, an alias outranks a stop's own id."""
        return self.stop_number(self.aliases.get(stop_id, stop_id))

    def stop_number(self, stop_id: str) -> int:
        """The number of the stop with this id or alias.

        Raises:
            InputError: If there is none.
        """
        stop_id = self.own_id(stop_id)
        if stop_id not in self.stop_numbers:
            raise unknown("stop", stop_id, self.stop_ids)
        return self.stop_numbers[stop_id]

    def line_number(self, line_id: str) -> int:
        """The number of the line with this id.

        Raises:
            InputError: If there is none.
        """
        if line_id not in self.line_numbers:
            raise unknown("line", line_id, self.line_ids)
        return self.line_numbers[line_id]


def _numbers_by(keys: Iterable[str]) -> dict[str, Integers]:
    """The places at which each key stands, with the keys in the order in which they first do."""
    places: dict[str, list[int]] = {}
    for place, key in enumerate(keys):
        places.setdefault(key, []).append(place)
    return {key: np.array(own) for key, own in places.items()}


def with_long_name(route: str, long_name: str) -> str:
    """A route and its long name as one label. The long name is left out where the route's own name says it."""
    is_said = route == long_name or route.startswith(f"{long_name} (") or f"({long_name})" in route
    if not long_name or is_said:
        return route
    return f"{route} · {long_name}"
