"""Changes to how often and how fast routes run, with what vehicles, at what fare, and for how many riders."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Integers
from solver_core.errors import InputError
from solver_core.scenario.changes.base import Change, StretchChange, between_stops, figure, lines_of, route_label
from solver_core.scenario.changes.courses import courses_of, with_courses
from solver_core.scenario.changes.locating.stretches import part_between
from solver_core.scenario.parameters import number
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario


def _with_frequencies(scenario: Scenario, lines: Integers, frequencies: object) -> Scenario:
    """With those lines at these vehicles an hour: one figure for all, or one each."""
    values = np.broadcast_to(np.asarray(frequencies, dtype=float), len(lines))
    return scenario.with_frequencies(dict(zip(scenario.network.line_ids[lines], values, strict=True)))


def _route_or_line(scenario: Scenario, route: str | None, line: str | None) -> Integers:
    """The number of the line, if one is named, and else the numbers of the route's lines."""
    if line is not None:
        return np.array([scenario.network.line_number(line)])
    return lines_of(scenario, str(route))


def _reopened(scenario: Scenario, baseline: Scenario | None, lines: Integers) -> Scenario:
    """With those lines running, if none does: as in the baseline, or else once an hour each."""
    if scenario.frequency[lines].any():
        return scenario
    usual = baseline.frequencies if baseline else {}
    frequencies = [usual.get(line, 0.0) for line in scenario.network.line_ids[lines]]
    return _with_frequencies(scenario, lines, frequencies if any(frequencies) else 1.0)


@dataclass(frozen=True)
class SetHeadway(Change):
    """Run a route every so many minutes at its busiest stop. A closed route is reopened.

    Its lines keep their proportions. Without a `direction` its directions do too, and the busier one gets the headway.

    Attributes:
        route: The route to change.
        minutes: The new headway.
        direction: The label of the one direction to change, if not both.

    Examples:
        >>> import sample_networks
        >>> SetHeadway("L5", 15).applied(sample_networks.load("paradox-2")).frequencies["L5"]
        4.0
    """

    route: str
    minutes: float
    direction: str | None = None
    kind = "headway"

    def __post_init__(self) -> None:
        self._set(minutes=number("The headway", self.minutes, positive=True))

    @property
    def subject(self) -> Hashable:
        return self.kind, self.route, self.direction

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        lines = lines_of(scenario, self.route, self.direction)
        scenario = _reopened(scenario, baseline, lines)
        proportions = scenario.frequency[lines] / self._frequency(scenario)
        return _with_frequencies(scenario, lines, proportions * 60 / self.minutes)

    def applied_in(self, scenario: Scenario, week: Week, period: str) -> Scenario:
        """A route that is idle in this period today takes its lines' proportions from the nearest where it runs."""
        model = week.nearest(period, week.running(self.route)) or period
        return self.applied(scenario, week.baselines[model])

    def described(self, before: Scenario) -> str:
        name = route_label(before, self.route)
        now = self._frequency(before)
        if self.direction is not None:
            name += f" towards {before.towards(self.route, self.direction)}"
        if not now:
            return f"{name}: reopened, every {figure(self.minutes)} minutes"
        return f"{name}: every {figure(60 / now)} → {figure(self.minutes)} minutes"

    def _frequency(self, scenario: Scenario) -> float:
        """Vehicles an hour in the direction that is set, or in the busier one."""
        lines = lines_of(scenario, self.route, self.direction)
        ways = scenario.network.directions[lines]
        return max(scenario.busiest_frequency(lines[ways == way]) for way in set(ways))


@dataclass(frozen=True)
class SetFrequency(Change):
    """Run one line so many times an hour.

    Attributes:
        line: The line's id.
        frequency: Vehicles an hour; 0 closes it.
    """

    line: str
    frequency: float
    kind = "frequency"

    def __post_init__(self) -> None:
        self._set(frequency=number(f"The frequency of line '{self.line}'", self.frequency))

    @property
    def subject(self) -> Hashable:
        return self.kind, self.line

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        return scenario.with_frequencies({self.line: self.frequency})

    def described(self, before: Scenario) -> str:
        line = before.network.line_number(self.line)
        name = before.network.line_names[line]
        if not self.frequency:
            return f"line {name} closed"
        return f"line {name}: {before.frequency[line]:.4g} → {self.frequency:.4g} an hour"


@dataclass(frozen=True)
class SetVehicleSize(Change):
    """Give a route, or one line, vehicles of another size. Name one of the two.

    Attributes:
        places: The places in a vehicle.
        route: The route whose lines all get them.
        line: The id of the one line that gets them.
    """

    places: float
    route: str | None = None
    line: str | None = None
    kind = "vehicle_size"

    def __post_init__(self) -> None:
        self._set(places=number("The places in a vehicle", self.places, positive=True))
        if (self.route is None) == (self.line is None):
            raise InputError("A vehicle size is for a route or for a line. Name one of the two.")

    @property
    def subject(self) -> Hashable:
        return self.kind, self.route, self.line

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        ids = scenario.network.line_ids[_route_or_line(scenario, self.route, self.line)]
        return scenario.with_vehicle_capacities(dict.fromkeys(ids, self.places))

    def described(self, before: Scenario) -> str:
        network = before.network
        lines = _route_or_line(before, self.route, self.line)
        name = route_label(before, self.route) if self.route else f"line {network.line_names[lines[0]]}"
        return f"{name}: {figure(network.vehicle_capacity[lines].max())} → {figure(self.places)} places a vehicle"


@dataclass(frozen=True)
class SetFare(Change):
    """Charge a fare for each boarding of a route, or of one line. Name one of the two.

    Attributes:
        fare: The money for a boarding; 0 makes it free.
        route: The route whose lines all get it.
        line: The id of the one line that gets it.

    Examples:
        >>> import sample_networks
        >>> SetFare(5, route="X").applied(sample_networks.load("braess")).fares["X"]
        5.0
    """

    fare: float
    route: str | None = None
    line: str | None = None
    kind = "fare"

    def __post_init__(self) -> None:
        self._set(fare=number("The fare", self.fare))
        if (self.route is None) == (self.line is None):
            raise InputError("A fare is for a route or for a line. Name one of the two.")

    @property
    def subject(self) -> Hashable:
        return self.kind, self.route, self.line

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        ids = scenario.network.line_ids[_route_or_line(scenario, self.route, self.line)]
        return scenario.with_fares(dict.fromkeys(ids, self.fare))

    def described(self, before: Scenario) -> str:
        lines = _route_or_line(before, self.route, self.line)
        name = route_label(before, self.route) if self.route else f"line {before.network.line_names[lines[0]]}"
        return f"{name}: fare {before.fare[lines].max():,.2f} → {self.fare:,.2f} {before.currency}".rstrip()


@dataclass(frozen=True)
class Close(Change):
    """Stop running a route. Its lines stay in the network, at a frequency of 0.

    Attributes:
        route: The route to close.
    """

    route: str
    kind = "close"

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        return _with_frequencies(scenario, lines_of(scenario, self.route), 0.0)

    def described(self, before: Scenario) -> str:
        return f"{route_label(before, self.route)}: closed"


@dataclass(frozen=True)
class Reopen(Change):
    """Run a closed route as the baseline does, or hourly if it does not. `SetHeadway` reopens one at any headway.

    Attributes:
        route: The route to reopen. One that is running stays as it is.
    """

    route: str
    kind = "reopen"

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        return _reopened(scenario, baseline, lines_of(scenario, self.route))

    def applied_in(self, scenario: Scenario, week: Week, period: str) -> Scenario:
        """A route that runs in only some periods today comes back in those."""
        running = week.running(self.route)
        if running and period not in running:
            return scenario
        return self.applied(scenario, week.baselines[period])

    def described(self, before: Scenario) -> str:
        return f"{route_label(before, self.route)}: reopened"


@dataclass(frozen=True)
class ChangeSpeed(StretchChange):
    """Make a route faster or slower: all of it, or both ways between two stops. Its dwell at stops stays as it is.

    Attributes:
        route: The route to change.
        percent: The change in speed, below 0 for slower. At 25, a hop of 5 minutes takes 4.
        from_stop: The id of the stop at one end of the part that changes, if not all does.
        to_stop: The id of the stop at its other end.
    """

    route: str
    percent: float
    from_stop: str | None = None
    to_stop: str | None = None
    kind = "speed"

    def __post_init__(self) -> None:
        if not isinstance(self.percent, int | float) or not -100 < self.percent <= 1000:
            raise InputError(f"A change of speed must be above −100 and at most 1,000 percent, not '{self.percent}'.")
        if (self.from_stop is None) != (self.to_stop is None):
            raise InputError("A change of speed on part of a route needs the stops at both ends of that part.")

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        courses = courses_of(scenario, self.route)
        hops = {line: list(calls.index) for line, calls in courses.items()}
        if self.from_stop is not None and self.to_stop is not None:
            part = part_between(scenario, self.route, self.from_stop, self.to_stop, self.across_terminus)
            hops = {track.line: sorted(part.hops(track)) for track in part.tracks}
        for line, calls in courses.items():
            calls.loc[hops[line], "minutes"] /= 1 + self.percent / 100
        return with_courses(scenario, courses)

    def described(self, before: Scenario) -> str:
        way = "faster" if self.percent >= 0 else "slower"
        words = f"{route_label(before, self.route)}: {figure(abs(self.percent))}% {way}"
        if self.from_stop is None or self.to_stop is None:
            return words
        return f"{words} {between_stops(before, self.from_stop, self.to_stop)}"


@dataclass(frozen=True)
class ScaleDemand(Change):
    """Multiply all trips, as a forecast does.

    Attributes:
        factor: 1.1 for a tenth more.
    """

    factor: float
    kind = "demand"

    def __post_init__(self) -> None:
        self._set(factor=number("The demand scale", self.factor))

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        return scenario.with_demand_scale(self.factor)

    def described(self, before: Scenario) -> str:
        return f"demand × {self.factor:.4g}"
