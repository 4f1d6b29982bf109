"""Changes that add a route. Each has a new `name`, and a `headway` in minutes."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from solver_core.errors import InputError
from solver_core.scenario.changes.base import Change, figure, lines_of, stop_name
from solver_core.scenario.changes.courses import courses_of, new_calls, with_courses
from solver_core.scenario.changes.stretches import main_stretch, stretches, way_back
from solver_core.scenario.editing import add_line, check_new_name, checked_minutes
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.timing import hop_times


@dataclass(frozen=True)
class AddRoute(Change):
    """A route through `stops`, which may be new. `minutes` has each hop's; by default, `hop_times`."""

    name: str
    stops: Sequence[str]
    headway: float
    places: float
    minutes: Sequence[float] | None = None
    both_ways: bool = True
    kind = "add_route"

    def __post_init__(self) -> None:
        self._set(
            stops=tuple(self.stops),
            headway=number("The headway", self.headway, positive=True),
            places=number("The places in a vehicle", self.places, positive=True),
            minutes=checked_minutes(self.minutes, len(self.stops)),
        )

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        frequency = 60 / self.headway
        return add_line(
            scenario, self.name, self.stops, frequency, self.places, minutes=self.minutes, both_ways=self.both_ways
        )

    def described(self, before: Scenario) -> str:
        first, last = (stop_name(before, self.stops[end]) for end in (0, -1))
        return f"{self.name}: a new route from {first} to {last}, every {figure(self.headway)} minutes"


@dataclass(frozen=True)
class CopyAsExpress(Change):
    """A route with the vehicles of `route`, which calls only at `stops`. `minutes` is as for AddRoute.

    It runs back too if `route` does, by that direction's own stops and times. Given `minutes` scale those too.
    """

    route: str
    name: str
    stops: Sequence[str]
    headway: float
    minutes: Sequence[float] | None = None
    kind = "express"

    def __post_init__(self) -> None:
        self._set(
            stops=tuple(self.stops),
            headway=number("The headway", self.headway, positive=True),
            minutes=checked_minutes(self.minutes, len(self.stops)),
        )

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        network, name = scenario.network, self.name.strip()
        places = network.vehicle_capacity[lines_of(scenario, self.route)].max()
        stops = [network.own_id(stop) for stop in self.stops]
        minutes = self.minutes or [hop.minutes for hop in hop_times(scenario, stops, self.route)]
        courses = {name: new_calls(stops, [0, *minutes])}
        if back := way_back(scenario, self.route, stops):
            times = [
                self._minutes_back(scenario, stops[hop : hop + 2], back[::-1][hop : hop + 2][::-1], given)
                for hop, given in enumerate(minutes)
            ]
            courses[f"{name} back"] = new_calls(back, [0, *times[::-1]])
        check_new_name(scenario, name, courses)
        service = {"route": name, "frequency": 60 / self.headway, "vehicle_capacity": places}
        largest = scenario.table("lines").iloc[lines_of(scenario, self.route)].nlargest(1, "vehicle_capacity")
        service |= largest.filter(["mode", "gtfs_route_type"]).iloc[0].to_dict()
        return with_courses(scenario, courses, pd.DataFrame({"line_id": list(courses), **service}))

    def _minutes_back(self, scenario: Scenario, out: list[str], back: list[str], given: float) -> float:
        try:
            usual, returning = (hop_times(scenario, ends, self.route)[0].minutes for ends in (out, back))
        except InputError:  # only the planner knows this hop
            return given
        return round(returning * given / usual, 2) if usual else given

    def described(self, before: Scenario) -> str:
        what = f"an express of {self.route} with {len(self.stops)} stops"
        return f"{self.name}: {what}, every {figure(self.headway)} minutes"


@dataclass(frozen=True)
class CopyAsShortTurn(Change):
    """A route that runs like `route`, but only between two of its stops."""

    route: str
    name: str
    from_stop: str
    to_stop: str
    headway: float
    kind = "short_turn"

    def __post_init__(self) -> None:
        self._set(headway=number("The headway", self.headway, positive=True))

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        name, courses = self.name.strip(), courses_of(scenario, self.route)
        found = stretches(scenario, self.route, self.from_stop, self.to_stop)
        check_new_name(scenario, name, [name, f"{name} back"])
        copies, models = dict[str, pd.DataFrame](), []
        for way in (1, -1):
            line, stretch = main_stretch(scenario, found, way)
            if stretch is not None:
                copies[f"{name} back" if copies else name] = courses[line].loc[stretch.first : stretch.last]
                models.append(scenario.network.line_number(line))
        rows = scenario.table("lines").iloc[models]
        rows = rows.assign(line_id=list(copies), route=name, name="", color="", frequency=60 / self.headway)
        return with_courses(scenario, copies, rows.assign(gtfs_route_id=""))

    def described(self, before: Scenario) -> str:
        what = f"a short turn of {self.route} between {self._ends(before)}"
        return f"{self.name}: {what}, every {figure(self.headway)} minutes"

    def _ends(self, scenario: Scenario) -> str:
        return f"{stop_name(scenario, self.from_stop)} and {stop_name(scenario, self.to_stop)}"
