"""What a runnable plan may do with each route, and what it may spend."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver_core.errors import InputError, unknown
from solver_core.planning.operations import HAIR, operations, vehicles_needed
from solver_core.planning.space import GUESSES_LOCKED
from solver_core.scenario.parameters import number, whole_number
from solver_core.scenario.project import Costs
from solver_core.scenario.scenario import Scenario

HEADWAYS = (2, 3, 4, 5, 6, 7.5, 10, 12, 15, 20, 30, 60)
SLACK = 1e-6


@dataclass(frozen=True)
class RunnableLimits:
    """Each is optional. With neither of the first two, the plan keeps within today's whole vehicles.

    Attributes:
        fleet: Whole vehicles.
        hours_share: Of today's vehicle-hours: 0.9 cuts a tenth.
        most_changes: How many routes may change.
        max_load: How full any segment may get: 1 is every place taken.
        min_frequency: The least vehicles an hour on a route that is free to change.
        max_frequency: The most.
        locked: Routes that stay as they are, as closed ones do.
        unlocked: Routes that may change though they have a single departure in the window, or guessed riders.
        layover: Standing time, as a share of run time.
        include_guessed: Whether all the scenario's `guessed_routes` may change. Otherwise they keep today's service.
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

    def __post_init__(self) -> None:
        for name in ("fleet", "hours_share", "max_load", "min_frequency", "max_frequency"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, number(f"The {name.replace('_', ' ')}", value, positive=True))
        if self.most_changes:
            object.__setattr__(self, "most_changes", whole_number("The most changes", self.most_changes))
        object.__setattr__(self, "layover", Costs(self.layover).layover)
        object.__setattr__(self, "locked", tuple(self.locked))
        object.__setattr__(self, "unlocked", tuple(self.unlocked))


def single_departures(scenario: Scenario) -> list[str]:
    """The routes that run once in the scenario's window, such as a school bus. A headway means little for them."""
    start, end = scenario.window_minutes
    return [route for route, each in scenario.route_frequencies.items() if 0 < each * (end - start) / 60 <= 1 + SLACK]


def spared_guesses(scenario: Scenario, limits: RunnableLimits) -> list[str]:
    """The routes that keep today's service because their riders are a guess."""
    if limits.include_guessed:
        return []
    return [route for route in scenario.guessed_routes if route not in limits.unlocked]


def one_way_routes(scenario: Scenario) -> list[str]:
    """The routes that run in one direction and are no loop, as school and commuter services do."""
    network = scenario.network
    found = []
    directions = Counter(route for (route, _), frequency in scenario.direction_frequencies.items() if frequency)
    for route, lines in network.route_lines.items():
        running = lines[scenario.frequency[lines] > 0]
        loops = any(stops[0] == stops[-1] for stops in (network.course(line).stops for line in running))
        if directions[route] == 1 and not loops:
            found.append(route)
    return found


def options_of(scenario: Scenario, limits: RunnableLimits) -> pd.DataFrame:
    """A row for each `route` and `headway` allowed: `vehicles`, `vehicle_hours`, and whether it is `changed`."""
    today = operations(scenario, Costs(limits.layover)).set_index("route")
    for route in {*limits.locked, *limits.unlocked} - set(today.index):
        raise unknown("route", route, today.index)
    spared = {*single_departures(scenario), *spared_guesses(scenario, limits)} - {*limits.unlocked}
    fixed = {*limits.locked, *today.index[today.headway.isna()], *spared}
    shortest = 60 / (limits.max_frequency or np.inf) - SLACK
    longest = (60 / limits.min_frequency if limits.min_frequency else np.inf) + SLACK

    rows = []
    for route, now, hours in today[["headway", "vehicle_hours"]].itertuples():
        others = [] if route in fixed else [headway for headway in HEADWAYS if abs(headway - now) > SLACK]
        allowed = [each for each in (now, *others) if route in fixed or shortest <= each <= longest]
        if not allowed:
            raise InputError(f"No clock-face headway for route {route} lies between the least and the most frequency.")
        rows += [(route, float(each), hours * now / each if hours else 0.0, each in others) for each in allowed]
    options = pd.DataFrame(rows, columns=["route", "headway", "vehicle_hours", "changed"])
    more_often = (options.route.map(today.headway) / options.headway).fillna(0.0)  # 0 for a closed route
    needed = options.route.map(vehicles_needed(scenario, limits.layover)) * more_often
    return options.assign(vehicles=np.ceil(needed - HAIR).astype(int))


def budgets(scenario: Scenario, options: pd.DataFrame, limits: RunnableLimits) -> dict[str, float]:
    """The most that a plan's sum may be, by column of `options`. Raises InputError for one that no plan can meet."""
    today = operations(scenario, Costs(limits.layover))
    most = {}
    if limits.fleet or not limits.hours_share:
        most["vehicles"] = float(np.floor((limits.fleet or today.vehicles.sum()) + SLACK))
    if limits.hours_share:
        most["vehicle_hours"] = limits.hours_share * today.vehicle_hours.sum()
    if limits.most_changes is not None:
        most["changed"] = limits.most_changes
    for name, words in (("vehicles", "vehicles"), ("vehicle_hours", "vehicle-hours an hour"), ("changed", "changes")):
        if (least := options.groupby("route")[name].min().sum()) > most.get(name, np.inf) + SLACK:
            hint = f" {GUESSES_LOCKED}" if spared_guesses(scenario, limits) else ""
            raise InputError(
                f"A limit of {most[name]:,.4g} {words} is too small: the bounds and locked routes need {least:,.4g}. "
                f"Raise it, widen the bounds or unlock routes.{hint}"
            )
    return most
