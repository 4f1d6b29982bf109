"""What a change would do, in words, before it is made."""

from explorer.common.words import through_notes
from explorer.state import results
from explorer.state.session import Session
from solver_core import Costs, Scenario, listing, operations, through_losses
from solver_core.scenario.changes.base import counted

NOTICEABLE_MINUTES = 0.05


def effects(before: Scenario, after: Scenario, route: str, costs: Costs) -> list[str]:
    """For the route that is changed or added: its run time each way, its stops, and the vehicles that it takes."""
    return [*_run_times(before, after, route), *_stops(before, after, route), _fleet(before, after, route, costs)]


def losses(before: Scenario, after: Scenario, route: str) -> list[str]:
    """What the planner may not have meant: a direction that goes, and stops that are left with no service."""
    kept = _run_minutes(after, route)
    words = [
        f"It would no longer run towards {before.towards(route, direction)}."
        for direction in _run_minutes(before, route)
        if direction not in kept
    ]
    served = _served(after)
    left = [name for stop, name in _served(before).items() if stop not in served]
    if left:
        words.append(f"No route would call at {counted(len(left), 'stop')}: {listing(dict.fromkeys(left), 3)}.")
    return words


def through_service(state: Session, before: Scenario, after: Scenario) -> list[str]:
    """The through runs that are broken or thinned, with their riders if `before` has been solved."""
    return through_notes(through_losses(before, after, results.known_equilibrium(before, state.options)))


def _run_times(before: Scenario, after: Scenario, route: str) -> list[str]:
    old = _run_minutes(before, route)
    words = []
    for direction, minutes in _run_minutes(after, route).items():
        if direction not in old:
            time = f"{minutes:.1f} minutes"
        elif abs(old[direction] - minutes) < NOTICEABLE_MINUTES:
            time = f"{minutes:.1f} minutes, as now"
        else:
            time = f"{old[direction]:.1f} → {minutes:.1f} minutes"
        words.append(f"Run time towards {after.towards(route, direction)}: {time}")
    return words


def _stops(before: Scenario, after: Scenario, route: str) -> list[str]:
    old = _stop_count(before, route)
    new = _stop_count(after, route)
    return [f"Stops, both directions together: {old:,} → {new:,}"] if old and old != new else []


def _fleet(before: Scenario, after: Scenario, route: str, costs: Costs) -> str:
    def needs(scenario: Scenario) -> tuple[int, float]:
        table = operations(scenario, costs)
        own = table[table.route == route]
        return int(own.vehicles.sum()), float(own.vehicle_hours.sum())

    vehicles, hours = needs(before)
    vehicles_after, hours_after = needs(after)
    more = vehicles_after - vehicles
    if more:
        fleet = f"{'Adds' if more > 0 else 'Saves'} {counted(abs(more), 'vehicle')}"
        if vehicles:
            fleet += f" ({vehicles} → {vehicles_after})"
    else:
        fleet = f"As many vehicles as now ({vehicles})"
    return f"{fleet}; {hours_after - hours:+z.1f} vehicle-hours an hour"


def _run_minutes(scenario: Scenario, route: str) -> dict[str, float]:
    """By direction, those of the line with the most vehicle-hours."""
    minutes = scenario.network.run_minutes

    def weight(line: int) -> tuple[float, float]:
        return scenario.frequency[line] * minutes[line], minutes[line]

    return {
        direction: float(minutes[max(lines, key=weight)])
        for (name, direction), lines in scenario.network.direction_lines.items()
        if name == route
    }


def _stop_count(scenario: Scenario, route: str) -> int:
    network = scenario.network
    return len({stop for line in network.route_lines.get(route, ()) for stop in network.course(line).stops})


def _served(scenario: Scenario) -> dict[str, str]:
    """The names, by id, of the stops at which some vehicle calls."""
    network = scenario.network
    stops = network.call_stop[scenario.frequency[network.call_line] > 0]
    return dict(zip(network.stop_ids[stops], network.stop_names[stops], strict=True))
