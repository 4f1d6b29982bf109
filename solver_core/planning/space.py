"""The plans that a planner allows. A plan is one multiplier for each route that may change."""

from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Floats
from solver_core.errors import InputError, unknown
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

USUAL_LEAST, USUAL_MOST = 2.0, 30.0  # vehicles an hour on a route, unless it is already outside them
SLACK = 1e-9
GUESSES_LOCKED = "Routes that were not counted are locked, unless you include them (--include-guessed)."


@dataclass(frozen=True)
class PlanLimits:
    """The fleet defaults to today's. Bounds hold for each line, or with `by_route` for each route's frequency.

    Without a bound, a route stays between 2 and 30 an hour, or its own frequency if that is further out. `locked`
    routes and closed lines do not change, nor do the scenario's `guessed_routes` without `include_guessed`. `layover`
    is a share of the run time.
    """

    fleet: float | None = None
    min_frequency: float | None = None
    max_frequency: float | None = None
    locked: tuple[str, ...] = ()
    layover: float = 0.0
    by_route: bool = False
    include_guessed: bool = False

    def __post_init__(self) -> None:
        for name in ("fleet", "min_frequency", "max_frequency"):
            if getattr(self, name) is not None:
                object.__setattr__(
                    self, name, number(f"The {name.replace('_', ' ')}", getattr(self, name), positive=True)
                )
        object.__setattr__(self, "layover", number("The layover", self.layover))
        object.__setattr__(self, "locked", tuple(self.locked))
        if (self.min_frequency or 0) > (self.max_frequency or np.inf):
            raise InputError("The least frequency allowed is above the most. Swap them.")

    def fleet_of(self, scenario: Scenario) -> float:
        return scenario.fleet * (1 + self.layover)


class Space:
    """Multipliers x with low ≤ x ≤ high and vehicles·x ≤ budget. Raises InputError if there are none."""

    def __init__(self, scenario: Scenario, limits: PlanLimits) -> None:
        network = scenario.network
        today = scenario.route_frequencies
        for route in set(limits.locked) - today.keys():
            raise unknown("route", route, today)
        self.scenario = scenario
        self.limits = limits
        spared = () if limits.include_guessed else scenario.guessed_routes
        locked = {*limits.locked, *spared}
        self.routes = [route for route, frequency in today.items() if frequency and route not in locked]
        self.today = np.array([today[route] for route in self.routes])
        self.member = np.full(len(network.line_ids), len(self.routes))  # one past the routes, for a line that is fixed
        for index, route in enumerate(self.routes):
            self.member[network.route_lines[route]] = index
        self.vehicles = self.by_route(network.running_minutes / 60 * (1 + limits.layover))
        self.low, self.high = self._bounds()
        fleet = limits.fleet or limits.fleet_of(scenario)
        fixed = limits.fleet_of(scenario) - self.vehicles.sum()
        self.budget = fleet - fixed
        if self.vehicles @ self.low > self.budget + SLACK:
            by_line = limits.min_frequency and not limits.by_route and len(today) < len(network.line_ids)
            hint = " It applies to each line; --by-route applies it to each route." if by_line else ""
            if spared:
                hint += f" {GUESSES_LOCKED}"
            raise InputError(
                f"A fleet of {fleet:,.1f} is too small: the minimum frequencies and locked routes need "
                f"{fixed + self.vehicles @ self.low:,.2f}. Raise the fleet or lower the minimum.{hint}"
            )

    def by_route(self, per_frequency: Floats) -> Floats:
        """From a rate for each line's frequency to one for each route's multiplier."""
        return np.bincount(self.member, per_frequency * self.scenario.frequency, len(self.routes) + 1)[:-1].astype(
            np.float64
        )

    def applied(self, plan: Floats) -> Scenario:
        frequency = self.scenario.frequency * np.append(plan, 1.0)[self.member]
        free = (self.member < len(plan)) & (frequency > 0)
        if not self.limits.by_route:  # so that rounding leaves no line a hair outside
            frequency[free] = frequency[free].clip(self.limits.min_frequency, self.limits.max_frequency or np.inf)
        return self.scenario.with_frequencies(dict(zip(self.scenario.network.line_ids, frequency, strict=True)))

    def allows(self, plan: Floats) -> bool:
        inside = (plan >= self.low - SLACK) & (plan <= self.high + SLACK)
        return bool(inside.all() and self.vehicles @ plan <= self.budget + SLACK)

    def fitted(self, plan: Floats, fill: bool = False) -> Floats:
        """`plan` within the bounds, scaled down to the fleet, or with `fill` up to it as well."""
        if not fill and self.vehicles @ (inside := plan.clip(self.low, self.high)) <= self.budget:
            return inside
        small = 1e-12
        large = 1e12 if fill else 1.0
        for _ in range(64):
            middle = (small * large) ** 0.5
            fits = self.vehicles @ (middle * plan).clip(self.low, self.high) <= self.budget
            small, large = (middle, large) if fits else (small, middle)
        return np.asarray((small * plan).clip(self.low, self.high))

    def rounded(self, plan: Floats) -> Floats:
        """Whole-minute headways near the plan's. Waiting goes as the headway, which tells what a rounding costs."""
        exact = 60 / (self.today * plan)
        shortest = np.ceil(60 / (self.today * self.high) - SLACK)
        longest = np.maximum(np.floor(60 / (self.today * self.low) + SLACK), shortest)

        def plan_of(headways: Floats) -> Floats:
            return np.asarray(60 / (headways * self.today))

        for price in 1.01 ** np.arange(700):  # of a vehicle, until the fleet is enough
            whole = np.ceil(np.sqrt(price * exact**2 + 0.25) - 0.5).clip(shortest, longest)
            if self.vehicles @ plan_of(whole) <= self.budget + SLACK:
                break
        for route in np.argsort(-whole * (whole - 1) / exact**2):  # spend what is left
            trial = np.maximum(whole - (np.arange(len(plan)) == route), shortest)
            whole = trial if whole[route] > exact[route] + 1e-6 and self.allows(plan_of(trial)) else whole
        return plan_of(whole)

    def _bounds(self) -> tuple[Floats, Floats]:
        limits = self.limits
        frequency = self.scenario.frequency
        running = [frequency[(self.member == index) & (frequency > 0)] for index in range(len(self.routes))]
        rarest, commonest = (
            self.today if limits.by_route else np.array([pick(each) for each in running]) for pick in (min, max)
        )
        low = limits.min_frequency / rarest if limits.min_frequency else np.minimum(1, USUAL_LEAST / self.today)
        high = limits.max_frequency / commonest if limits.max_frequency else np.maximum(1, USUAL_MOST / self.today)
        low, high = (
            low if limits.min_frequency else np.minimum(low, high),
            high if limits.max_frequency else np.maximum(low, high),
        )
        for index in np.flatnonzero(low > high + SLACK):
            raise InputError(
                f"The lines of route '{self.routes[index]}' move in proportion, and differ too much to fit between the "
                "minimum and the maximum. Widen those, lock the route, or bound routes instead with --by-route."
            )
        return np.minimum(low, high), high
