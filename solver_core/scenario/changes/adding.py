"""Changes that add a route. Each has a new `name`, and a `headway` in minutes. A new route joins no through run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import pandas as pd

from solver_core.errors import InputError
from solver_core.scenario.changes.base import (
    Change,
    StretchChange,
    between_stops,
    figure,
    lines_of,
    route_label,
    stop_name,
)
from solver_core.scenario.changes.courses import calls_along, courses_of, new_calls, with_courses
from solver_core.scenario.changes.locating.opposites import way_back
from solver_core.scenario.changes.locating.stretches import part_between
from solver_core.scenario.changes.new_stops import NewStops, checked_new_stops, with_new_stops
from solver_core.scenario.editing import add_line, check_new_name, checked_minutes
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.timing import hop_minutes


@dataclass(frozen=True)
class AddRoute(Change):
    """Add a route through any stops, which may be new.

    Attributes:
        name: The new route's name.
        stops: The ids of its stops, in order.
        headway: The minutes between its departures.
        places: The places in one of its vehicles.
        minutes: The time of each hop from one stop to the next. By default, as `hop_times` estimates them.
        both_ways: Whether it also runs back.
        new_stops: The coordinates of stops that are new, as in ``{"Mall": (-82.41, 27.96)}``. Each is joined to its
            neighbours by walks. Any other new stop has no coordinates.
    """

    name: str
    stops: Sequence[str]
    headway: float
    places: float
    minutes: Sequence[float] | None = None
    both_ways: bool = True
    new_stops: NewStops | None = field(default=None, hash=False)
    kind = "add_route"

    def __post_init__(self) -> None:
        self._set(
            stops=tuple(self.stops),
            headway=number("The headway", self.headway, positive=True),
            places=number("The places in a vehicle", self.places, positive=True),
            new_stops=checked_new_stops(self.new_stops, self.stops),
            minutes=checked_minutes(self.minutes, len(self.stops)),
        )

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        scenario = with_new_stops(scenario, self.new_stops)
        frequency = 60 / self.headway
        return add_line(
            scenario, self.name, self.stops, frequency, self.places, minutes=self.minutes, both_ways=self.both_ways
        )

    def described(self, before: Scenario) -> str:
        first = stop_name(before, self.stops[0])
        last = stop_name(before, self.stops[-1])
        return f"{self.name}: a new route from {first} to {last}, every {figure(self.headway)} minutes"


@dataclass(frozen=True)
class CopyAsExpress(Change):
    """Add a route that has the vehicles and the fare of another, and calls only at some stops.

    It runs back too if the other does, by that direction's own stops and times.

    Attributes:
        route: The route to copy, which stays as it is.
        name: The new route's name.
        stops: The ids of the stops at which it calls, in order.
        headway: The minutes between its departures.
        minutes: The time of each hop. By default, as `hop_times` estimates them. The way back is scaled to match.
    """

    route: str
    name: str
    stops: Sequence[str]
    headway: float
    minutes: Sequence[float] | None = None
    kind = "express"
    follows_main_lines = True

    def __post_init__(self) -> None:
        self._set(
            stops=tuple(self.stops),
            headway=number("The headway", self.headway, positive=True),
            minutes=checked_minutes(self.minutes, len(self.stops)),
        )

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        network = scenario.network
        name = self.name.strip()
        largest = scenario.table("lines").iloc[lines_of(scenario, self.route)].nlargest(1, "vehicle_capacity")
        vehicle = largest.filter(["vehicle_capacity", "mode", "gtfs_route_type", "fare"]).iloc[0].to_dict()
        stops = [network.own_id(stop) for stop in self.stops]
        minutes = self.minutes or hop_minutes(scenario, stops, self.route)
        courses = {name: new_calls(stops, [0.0, *minutes])}

        back = way_back(scenario, self.route, stops)
        if back:
            hops_out = list(zip(pairwise(stops), minutes, strict=True))
            minutes_back = [
                self._minutes_back(scenario, hop_back, hop_out, given)
                for hop_back, (hop_out, given) in zip(pairwise(back), reversed(hops_out), strict=True)
            ]
            courses[f"{name} back"] = new_calls(back, [0.0, *minutes_back])

        check_new_name(scenario, name, courses)
        lines = pd.DataFrame({"line_id": list(courses), "direction": ["0", "1"][: len(courses)]})
        lines = lines.assign(route=name, frequency=60 / self.headway, **vehicle)
        return with_courses(scenario, courses, lines)

    def _minutes_back(self, scenario: Scenario, back: Sequence[str], out: Sequence[str], given: float) -> float:
        """The usual time of a hop back, scaled as the planner scaled that of the hop out."""
        try:
            (usual_out,) = hop_minutes(scenario, out, self.route)
            (usual_back,) = hop_minutes(scenario, back, self.route)
        except InputError:  # only the planner knows this hop
            return given
        return round(usual_back * given / usual_out, 2) if usual_out else given

    def described(self, before: Scenario) -> str:
        what = f"an express of {route_label(before, self.route)} with {len(self.stops)} stops"
        return f"{self.name}: {what}, every {figure(self.headway)} minutes"


@dataclass(frozen=True)
class CopyAsShortTurn(StretchChange):
    """Add a route that runs like another, but only between two of its stops.

    Attributes:
        route: The route to copy, which stays as it is.
        name: The new route's name.
        from_stop: The id of the stop at one end of the copy.
        to_stop: The id of the stop at its other end.
        headway: The minutes between its departures.
    """

    route: str
    name: str
    from_stop: str
    to_stop: str
    headway: float
    kind = "short_turn"

    def __post_init__(self) -> None:
        self._set(headway=number("The headway", self.headway, positive=True))

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        name = self.name.strip()
        part = part_between(scenario, self.route, self.from_stop, self.to_stop, self.across_terminus).with_way_back()
        ids = [name, f"{name} back"]
        check_new_name(scenario, name, ids)

        models = [stretch for stretch in (part.main(onward=True), part.main(onward=False)) if stretch is not None]
        courses = courses_of(scenario, self.route)
        copies = {
            line: calls_along(scenario, courses[model.track.line], model.places)
            for line, model in zip(ids, models, strict=False)
        }
        lines = scenario.table("lines").iloc[[scenario.network.line_number(model.track.line) for model in models]]
        lines = lines.assign(line_id=list(copies), route=name, name="", color="", frequency=60 / self.headway)
        directions = _told_apart(lines.direction.tolist(), [len(calls) for calls in copies.values()])
        return with_courses(scenario, copies, lines.assign(direction=directions, gtfs_route_id=""))

    def described(self, before: Scenario) -> str:
        part = between_stops(before, self.from_stop, self.to_stop)
        what = f"a short turn of {route_label(before, self.route)} {part}"
        return f"{self.name}: {what}, every {figure(self.headway)} minutes"


def _told_apart(directions: list[str], calls: list[int]) -> list[str]:
    """Labels for the way out and the way back that differ, even if both are copied from one line.

    Where both lack one, the way with more `calls` is "0", as it would be if they were worked out from the stops.
    """
    if len(directions) < 2:
        return directions
    out, back = directions
    if not out and not back:
        return ["0", "1"] if calls[0] >= calls[1] else ["1", "0"]
    if not out:
        return [_other_than(back), back]
    return [out, back if back not in ("", out) else _other_than(out)]


def _other_than(direction: str) -> str:
    return "1" if direction == "0" else "0"
