"""What a runnable plan may do with each route, and what it may spend.

A plan picks one *option* for each route: today's service, or one of the clock-face HEADWAYS. `options_of` lists the
options that the limits leave open, and `budgets` says how much the chosen ones may add up to.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver_core.errors import InputError, check_known
from solver_core.planning.operations import operations
from solver_core.planning.space import GUESSES_LOCKED
from solver_core.scenario.parameters import number, whole_number
from solver_core.scenario.project import Costs
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.vehicles import vehicles_needed, whole_vehicles

HEADWAYS = (2, 3, 4, 5, 6, 7.5, 10, 12, 15, 20, 30, 60)
"""The clock-face headways, in minutes, that a runnable plan may give a route. Each divides the hour evenly."""

KEEP_NEAR = ("service", "frequent")
SLACK = 1e-6  # by which a figure may pass a limit through rounding alone
_BUDGET_UNITS = {"vehicles": "vehicles", "vehicle_hours": "vehicle-hours an hour", "changed": "changes"}


@dataclass(frozen=True)
class RunnableLimits:
    """What a runnable plan must keep to.

    Every limit is optional. With neither `fleet` nor `hours_share`, the plan keeps within today's whole vehicles.

    Attributes:
        fleet: The most whole vehicles.
        hours_share: The most vehicle-hours, as a share of today's: 0.9 cuts a tenth.
        most_changes: How many routes may change.
        max_load: How full any segment may get: 1 is every place taken.
        min_frequency: The least vehicles an hour on a route that is free to change.
        max_frequency: The most vehicles an hour on such a route.
        locked: Routes that stay as they are, as closed ones do.
        unlocked: Routes that may change though they have a single departure in the window, or guessed riders.
        layover: Standing time, as a share of run time.
        include_guessed: Whether all the scenario's `guessed_routes` may change. Otherwise they keep today's service.
        keep_near: "service" keeps near service every resident who is today, and "frequent" near frequent service too.
        fair_to: Columns of the places. Each such group may lose no larger a share of its reach than everyone else.

    Raises:
        InputError: For a bad value.
    """

    fleet: float | None = None
    hours_share: float | None = None
    most_changes: int | None = None
    max_load: float | None = None
    min_frequency: float | None = None
    max_frequency: float | None = None
    locked: tuple[str, ...] = ()
    unlocked: tuple[str, ...] = ()
    layover: float = 0.0
    include_guessed: bool = False
    keep_near: str | None = None
    fair_to: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("fleet", "hours_share", "max_load", "min_frequency", "max_frequency"):
            value = getattr(self, name)
            if value is not None:
                words = name.replace("_", " ")
                object.__setattr__(self, name, number(f"The {words}", value, positive=True))
        if self.most_changes:
            object.__setattr__(self, "most_changes", whole_number("The most changes", self.most_changes))
        object.__setattr__(self, "layover", Costs(self.layover).layover)
        object.__setattr__(self, "locked", tuple(self.locked))
        object.__setattr__(self, "unlocked", tuple(self.unlocked))
        if self.keep_near not in (None, *KEEP_NEAR):
            raise InputError(f"Residents can be kept near 'service' or 'frequent', not '{self.keep_near}'.")
        groups = [self.fair_to] if isinstance(self.fair_to, str) else self.fair_to
        object.__setattr__(self, "fair_to", tuple(dict.fromkeys(groups)))

    @property
    def for_residents(self) -> bool:
        """Whether there is a limit that needs places."""
        return bool(self.keep_near or self.fair_to)


def single_departures(scenario: Scenario) -> list[str]:
    """The routes that run at most once in the scenario's window, such as a school bus.

    A headway means little for them, so a runnable plan leaves them alone unless they are `unlocked`.

    Args:
        scenario: The network as it stands.

    Returns:
        The routes' names. Closed routes are not among them.
    """
    start, end = scenario.window_minutes
    routes = []
    for route, frequency in scenario.route_frequencies.items():
        departures = frequency * (end - start) / 60
        if 0 < departures <= 1 + SLACK:
            routes.append(route)
    return routes


def one_way_routes(scenario: Scenario) -> list[str]:
    """The routes that run in one direction and are no loop, as school and commuter services do.

    Args:
        scenario: The network as it stands.

    Returns:
        The routes' names. Closed routes are not among them.
    """
    network = scenario.network
    running_directions = Counter(route for (route, _), frequency in scenario.direction_frequencies.items() if frequency)

    routes = []
    for route, lines in network.route_lines.items():
        running_lines = lines[scenario.frequency[lines] > 0]
        courses = [network.course(line) for line in running_lines]
        has_loop = any(course.stops[0] == course.stops[-1] for course in courses)
        if running_directions[route] == 1 and not has_loop:
            routes.append(route)
    return routes


def spared_guesses(scenario: Scenario, limits: RunnableLimits) -> list[str]:
    """The routes that keep today's service because their riders are a guess."""
    if limits.include_guessed:
        return []
    return [route for route in scenario.guessed_routes if route not in limits.unlocked]


def options_of(scenario: Scenario, limits: RunnableLimits, offered: Sequence[float] = HEADWAYS) -> pd.DataFrame:
    """Everything that a plan may do with each route: keep today's service, or take one of the headways `offered`.

    Returns:
        A row for each `route` and `headway` allowed, with the `vehicles` and `vehicle_hours` that it would take, and
        whether it is `changed` from today's. A closed route has one row, with a headway of NaN.

    Raises:
        InputError: If the limits name an unknown route, or leave a route no headway.
    """
    today = operations(scenario, Costs(limits.layover)).set_index("route")
    check_known("route", [*limits.locked, *limits.unlocked], today.index)

    closed = today.index[today.headway.isna()]
    spared = {*single_departures(scenario), *spared_guesses(scenario, limits)} - set(limits.unlocked)
    fixed = {*limits.locked, *closed, *spared}

    rows = []
    for route, headway_today, hours_today in today[["headway", "vehicle_hours"]].itertuples():
        headways = [headway_today] if route in fixed else _allowed_headways(route, headway_today, limits, offered)
        for headway in headways:
            hours = hours_today * headway_today / headway if hours_today else 0.0
            changed = abs(headway - headway_today) > SLACK
            rows.append((route, float(headway), hours, changed))
    options = pd.DataFrame(rows, columns=["route", "headway", "vehicle_hours", "changed"])

    times_as_often = (options.route.map(today.headway) / options.headway).fillna(0.0)  # 0 for a closed route
    vehicles_today = options.route.map(vehicles_needed(scenario, limits.layover))
    return options.assign(vehicles=whole_vehicles(vehicles_today * times_as_often))


def _allowed_headways(
    route: str, headway_today: float, limits: RunnableLimits, offered: Sequence[float]
) -> list[float]:
    """Today's headway and then the clock-face ones, as far as they lie between the least and the most frequency."""
    shortest = 60 / limits.max_frequency if limits.max_frequency else 0.0
    longest = 60 / limits.min_frequency if limits.min_frequency else np.inf

    others = [headway for headway in offered if abs(headway - headway_today) > SLACK]
    allowed = [headway for headway in (headway_today, *others) if shortest - SLACK <= headway <= longest + SLACK]
    if not allowed:
        raise InputError(f"No clock-face headway for route {route} lies between the least and the most frequency.")
    return allowed


def budgets(scenario: Scenario, options: pd.DataFrame, limits: RunnableLimits) -> dict[str, float]:
    """The most that a plan's options may add up to, for each column of `options` that has a limit.

    Raises:
        InputError: If even the cheapest option of every route would break a budget.
    """
    today = operations(scenario, Costs(limits.layover))
    most = {}
    if limits.fleet or not limits.hours_share:
        fleet = limits.fleet or today.vehicles.sum()
        most["vehicles"] = float(np.floor(fleet + SLACK))
    if limits.hours_share:
        most["vehicle_hours"] = limits.hours_share * today.vehicle_hours.sum()
    if limits.most_changes is not None:
        most["changed"] = limits.most_changes

    for column, budget in most.items():
        least = options.groupby("route")[column].min().sum()
        if least > budget + SLACK:
            hint = f" {GUESSES_LOCKED}" if spared_guesses(scenario, limits) else ""
            raise InputError(
                f"A limit of {budget:,.4g} {_BUDGET_UNITS[column]} is too small: the bounds and locked routes need "
                f"{least:,.4g}. Raise it, widen the bounds or unlock routes.{hint}"
            )
    return most
