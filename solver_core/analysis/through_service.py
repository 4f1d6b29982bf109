"""The through service that one scenario has and another lacks."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from itertools import pairwise

from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.notices import Notice
from solver_core.scenario.changes.base import counted, figure
from solver_core.scenario.network import with_long_name
from solver_core.scenario.scenario import Scenario

UNNOTICED = 0.005  # of the vehicles an hour: a smaller loss is rounding in the shares

Handover = tuple[str, str, str]  # a route, the one that it goes on as, and the id of the stop at which it does


@dataclass(frozen=True)
class ThroughLoss:
    """Fewer vehicles, or none, that go on from one route as another. `str` gives it in a planner's words."""

    route: str
    next_route: str
    stop: str  # the name of the stop at which they do
    before: float  # vehicles an hour
    after: float  # 0 if the run is broken
    riders: float | None = None  # an hour who stayed seated there before, if that is known
    route_name: str = ""  # the long names of the two routes, if they have any
    next_route_name: str = ""

    @property
    def notice(self) -> Notice:
        """The loss as a warning of the kind `through_loss`, with these fields as its data."""
        return Notice(str(self), "through_loss", **asdict(self))

    def __str__(self) -> str:
        route = with_long_name(self.route, self.route_name)
        where = f"as {with_long_name(self.next_route, self.next_route_name)} at {self.stop}"
        if self.after:
            words = f"Route {route} runs on {where} less often: {figure(self.before)} → {figure(self.after)}"
        else:
            words = f"Route {route} no longer runs on {where}: {figure(self.before)} → 0"
        words += " an hour."
        if self.riders is not None and round(self.riders):
            words += f" Before, {counted(round(self.riders), 'rider')} an hour stayed seated there."
        return words


def through_losses(before: Scenario, after: Scenario, result: Equilibrium | None = None) -> list[ThroughLoss]:
    """Where vehicles go on as another route less often `after` a change than `before`, or no longer.

    Args:
        before: The scenario as it stands.
        after: The same with any changes. Thinning one route of a run thins the run, as closing it breaks it.
        result: The equilibrium of `before`, to count the riders who stay seated.

    Returns:
        One for each pair of routes and each stop at which they join. The most riders come first, and then the most
        vehicles lost.
    """
    vehicles_before = _vehicles(before)
    vehicles_after = _vehicles(after)
    riders = _riders(result) if result is not None and vehicles_before else {}
    network = before.network

    # Where two routes are made to meet at another stop, their vehicles still go on.
    at_new_stops: dict[tuple[str, str], float] = defaultdict(float)
    for (route, next_route, stop), vehicles in vehicles_after.items():
        if (route, next_route, stop) not in vehicles_before:
            at_new_stops[route, next_route] += vehicles

    losses = []
    for handover, vehicles in vehicles_before.items():
        route, next_route, stop = handover
        left = vehicles_after.get(handover, at_new_stops[route, next_route])
        if left < vehicles * (1 - UNNOTICED):
            name = str(network.stop_names[network.stop_numbers[stop]])
            long_names = (network.route_names[route], network.route_names[next_route])
            losses.append(ThroughLoss(route, next_route, name, vehicles, left, riders.get(handover), *long_names))
    return sorted(losses, key=lambda loss: (-(loss.riders or 0), loss.after - loss.before))


def _handover(scenario: Scenario, line: int, following: int) -> Handover:
    """Where a vehicle of `line` goes on as the line `following`."""
    network = scenario.network
    last_stop = network.course(line).stops[-1]
    return network.routes[line], network.routes[following], network.stop_ids[last_stop]


def _vehicles(scenario: Scenario) -> dict[Handover, float]:
    """The vehicles an hour that go on at each handover."""
    vehicles: dict[Handover, float] = defaultdict(float)
    frequencies = scenario.run_frequencies
    for run in scenario.network.runs:
        for line, following in pairwise(run.lines):
            vehicles[_handover(scenario, line, following)] += frequencies[run.run_id]
    return dict(vehicles)


def _riders(result: Equilibrium) -> dict[Handover, float]:
    """The riders an hour who stay seated at each handover."""
    riders: dict[Handover, float] = defaultdict(float)
    numbers = result.scenario.network.line_numbers
    for row in result.seated.itertuples():
        riders[_handover(result.scenario, numbers[row.from_line], numbers[row.to_line])] += row.riders
    return dict(riders)
