"""The frequencies that the search for an ideal plan may choose among.

A *plan* here is an array with one multiplier for each route that may change: 1 is today's service, and 2 runs each of
the route's lines twice as often. The vehicles that a plan needs are linear in its multipliers.
"""

from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Floats
from solver_core.errors import InputError, check_known
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

USUAL_LEAST = 2.0  # vehicles an hour on a route, unless it has fewer already
USUAL_MOST = 30.0  # likewise, unless it has more
SLACK = 1e-9  # by which a figure may pass a limit through rounding alone
GUESSES_LOCKED = "Routes that were not counted are locked, unless you include them (--include-guessed)."

_VEHICLE_PRICES = 1.01 ** np.arange(700)  # tried in turn in rounding headways: from 1 to about 1,000


@dataclass(frozen=True)
class PlanLimits:
    """What the search for an ideal plan must keep to. Closed lines always stay closed.

    Attributes:
        fleet: The most vehicles in service, which need not be whole. By default today's.
        min_frequency: The least vehicles an hour on a line. By default a route keeps 2 an hour, or what it has today
            if that is less.
        max_frequency: The most vehicles an hour on a line. By default a route may have 30 an hour, or what it has today
            if that is more.
        locked: Routes that stay as they are.
        layover: Standing time, as a share of run time.
        by_route: Whether the two bounds hold for each route's frequency, and not for each line's.
        include_guessed: Whether the scenario's `guessed_routes` may change. Otherwise they are locked.

    Raises:
        InputError: For a bad number, or a least frequency above the most.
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
            value = getattr(self, name)
            if value is not None:
                words = name.replace("_", " ")
                object.__setattr__(self, name, number(f"The {words}", value, positive=True))
        object.__setattr__(self, "layover", number("The layover", self.layover))
        object.__setattr__(self, "locked", tuple(self.locked))
        if self.min_frequency and self.max_frequency and self.min_frequency > self.max_frequency:
            raise InputError("The least frequency allowed is above the most. Swap them.")

    def fleet_of(self, scenario: Scenario) -> float:
        """The vehicles that a scenario keeps busy with this layover, not rounded."""
        return scenario.fleet * (1 + self.layover)


class Space:
    """The plans that some limits allow: those with `low` ≤ plan ≤ `high` and `vehicles` · plan ≤ `budget`.

    Attributes:
        routes: The routes that may change, in the order of a plan's multipliers.
        today: Their frequencies today.
        vehicles: The vehicles that each keeps busy today.
        low: The least multiplier of each.
        high: The greatest.
        budget: The vehicles that they share, which is the fleet less what the other routes take.

    Raises:
        InputError: If the limits name an unknown route, or allow no plan.
    """

    def __init__(self, scenario: Scenario, limits: PlanLimits) -> None:
        self.scenario = scenario
        self.limits = limits
        network = scenario.network
        frequencies = scenario.route_frequencies
        check_known("route", limits.locked, frequencies)

        locked = set(limits.locked)
        if not limits.include_guessed:
            locked.update(scenario.guessed_routes)
        self.routes = [route for route, frequency in frequencies.items() if frequency and route not in locked]
        self.today = np.array([frequencies[route] for route in self.routes])

        # For each line, the place of its route in a plan. Lines that may not change share the place after the last.
        self._place_of_line = np.full(len(network.line_ids), len(self.routes))
        for place, route in enumerate(self.routes):
            self._place_of_line[network.route_lines[route]] = place

        self.vehicles = self.by_route(network.running_minutes / 60 * (1 + limits.layover))
        self.low, self.high = self._bounds()

        fleet = limits.fleet or limits.fleet_of(scenario)
        on_other_routes = limits.fleet_of(scenario) - self.vehicles.sum()
        self.budget = fleet - on_other_routes
        if not self._affords(self.low):
            raise self._fleet_too_small(fleet, needed=on_other_routes + self.vehicles @ self.low)

    def by_route(self, per_frequency: Floats) -> Floats:
        """Turn a rate for each line's frequency into one for each route's multiplier, by the chain rule."""
        per_multiplier = per_frequency * self.scenario.frequency
        totals = np.bincount(self._place_of_line, per_multiplier, minlength=len(self.routes) + 1)
        return totals[:-1].astype(np.float64)

    def applied(self, plan: Floats) -> Scenario:
        """The scenario with a plan in force."""
        limits = self.limits
        multiplier_of_line = np.append(plan, 1.0)[self._place_of_line]
        frequency = self.scenario.frequency * multiplier_of_line
        if not limits.by_route:  # so that rounding leaves no line a hair outside its bounds
            free = (self._place_of_line < len(plan)) & (frequency > 0)
            frequency[free] = frequency[free].clip(limits.min_frequency, limits.max_frequency or np.inf)
        return self.scenario.with_frequencies(dict(zip(self.scenario.network.line_ids, frequency, strict=True)))

    def allows(self, plan: Floats) -> bool:
        """Whether a plan is within the bounds and the fleet."""
        within_bounds = (plan >= self.low - SLACK) & (plan <= self.high + SLACK)
        return bool(within_bounds.all()) and self._affords(plan)

    def fitted(self, plan: Floats, fill: bool = False) -> Floats:
        """An allowed plan like this one: clipped to the bounds, and scaled down until the fleet is enough.

        With `fill`, a plan that leaves vehicles idle is also scaled up to use them.
        """

        def scaled(factor: float) -> Floats:
            return np.asarray((factor * plan).clip(self.low, self.high))

        def fits(factor: float) -> bool:
            return bool(self.vehicles @ scaled(factor) <= self.budget)

        if not fill and fits(1.0):
            return scaled(1.0)

        # The largest factor that fits, by bisection on its logarithm.
        fitting = 1e-12
        too_large = 1e12 if fill else 1.0
        for _ in range(64):
            middle = (fitting * too_large) ** 0.5
            if fits(middle):
                fitting = middle
            else:
                too_large = middle
        return scaled(fitting)

    def rounded(self, plan: Floats) -> Floats:
        """A plan near this one in which every route has a whole-minute headway.

        Waiting goes as the headway and vehicles as its inverse, so the fair point between h and h + 1 minutes is their
        geometric mean, as in the Huntington–Hill method of apportionment. While the fleet is not enough, the price of
        a vehicle is raised, which lengthens all the headways before they are rounded.
        """
        exact = 60 / (self.today * plan)
        shortest = np.ceil(60 / (self.today * self.high) - SLACK)
        longest = np.floor(60 / (self.today * self.low) + SLACK)
        longest = np.maximum(longest, shortest)

        def plan_of(headways: Floats) -> Floats:
            return np.asarray(60 / (headways * self.today))

        for price in _VEHICLE_PRICES:
            whole = np.ceil(np.sqrt(price * exact**2 + 0.25) - 0.5)  # the least h with h (h + 1) ≥ price × exact²
            whole = whole.clip(shortest, longest)
            if self._affords(plan_of(whole)):
                break

        # Any vehicles that are left take a minute off the headways that were rounded up, the most deserving first.
        claim = whole * (whole - 1) / exact**2
        for place in np.argsort(-claim):
            shorter = whole.copy()
            shorter[place] = max(whole[place] - 1, shortest[place])
            rounded_up = whole[place] > exact[place] + 1e-6
            if rounded_up and self.allows(plan_of(shorter)):
                whole = shorter
        return plan_of(whole)

    def _affords(self, plan: Floats) -> bool:
        return bool(self.vehicles @ plan <= self.budget + SLACK)

    def _bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest multiplier of each route."""
        limits = self.limits
        rarest, commonest = self._bounded_frequencies()
        low = limits.min_frequency / rarest if limits.min_frequency else np.minimum(1, USUAL_LEAST / self.today)
        high = limits.max_frequency / commonest if limits.max_frequency else np.maximum(1, USUAL_MOST / self.today)

        # A bound that is only the usual one gives way to one that was asked for.
        if not limits.min_frequency:
            low = np.minimum(low, high)
        if not limits.max_frequency:
            high = np.maximum(low, high)

        squeezed = np.flatnonzero(low > high + SLACK)
        if len(squeezed):
            raise InputError(
                f"The lines of route '{self.routes[squeezed[0]]}' move in proportion, and differ too much to fit "
                "between the minimum and the maximum. Widen those, lock the route, or bound routes instead with "
                "--by-route."
            )
        return np.minimum(low, high), high

    def _bounded_frequencies(self) -> tuple[Floats, Floats]:
        """For each route, today's frequency that meets the minimum first, and the one that meets the maximum first."""
        if self.limits.by_route:
            return self.today, self.today

        frequency = self.scenario.frequency
        rarest = []
        commonest = []
        for place in range(len(self.routes)):
            running = frequency[(self._place_of_line == place) & (frequency > 0)]
            rarest.append(running.min())
            commonest.append(running.max())
        return np.array(rarest), np.array(commonest)

    def _fleet_too_small(self, fleet: float, needed: float) -> InputError:
        limits = self.limits
        network = self.scenario.network
        message = (
            f"A fleet of {fleet:,.1f} is too small: the minimum frequencies and locked routes need {needed:,.2f}. "
            "Raise the fleet or lower the minimum."
        )
        some_route_has_several_lines = len(network.route_lines) < len(network.line_ids)
        if limits.min_frequency and not limits.by_route and some_route_has_several_lines:
            message += " It applies to each line; --by-route applies it to each route."
        if self.scenario.guessed_routes and not limits.include_guessed:
            message += f" {GUESSES_LOCKED}"
        return InputError(message)
