"""What a change would do, in words, before it is made."""

from functools import partial

import numpy as np

from explorer.common import numbers
from explorer.common.words import plain, through_notes
from explorer.planning.map.people.words import residents_left
from explorer.state import results
from explorer.state.session import Session
from solver_core import Change, Costs, Notice, Scenario, listing, operations, through_losses

NOTICEABLE_MINUTES = 0.05


def markdown(state: Session, change: Change, route: str) -> str:
    """The change in words, its warnings, and what it does to its route or to the one that it adds.

    Raises:
        InputError: If the change does not fit.
    """
    before = state.scenario
    after = change.applied(before, state.baseline)
    route = route_meant(before, after, route)
    costs = state.project.costs
    effects = [
        _fleet(before, after, route, costs),
        *_money(state, before, after),
        *details(state, before, after, route),
    ]
    left = residents_left(state, *state.tried(change)) if before.has_places else []
    return as_markdown(change.described(before), [*left, *warnings(state, before, after, route)], effects)


def route_meant(before: Scenario, after: Scenario, route: str) -> str:
    """The route that a change adds, or else the one that it is made to."""
    return next((name for name in after.network.route_lines if name not in before.network.route_lines), route)


def warnings(state: Session, before: Scenario, after: Scenario, route: str) -> list[str]:
    """What the planner may not have meant, in one period."""
    return [
        *through_service(state, before, after),
        *_lost_directions(before, after, route),
        *_stops_left_unserved(before, after),
        *_stops_out_of_reach(before, after),
    ]


def details(state: Session, before: Scenario, after: Scenario, route: str) -> list[str]:
    """What becomes of the route's fare, run times and stops, in one period."""
    return [
        *_felt_fare(before, after, route, after.currency or state.project.costs.currency),
        *_run_times(before, after, route),
        *_stops(before, after, route),
    ]


def as_markdown(title: str, cautions: list[str], effects: list[str]) -> str:
    """A preview from its plain texts."""
    rows = [f"**{plain(title)}**"]
    rows += [f":small[:orange[:material/warning:] {plain(words)}]" for words in cautions]
    rows += [f":small[{plain(words)}]" for words in effects]
    return "  \n".join(rows)


# What the planner may not have meant


def through_service(state: Session, before: Scenario, after: Scenario) -> list[str]:
    """The through runs that are broken or thinned, with their riders if `before` has been solved."""
    losses = through_losses(before, after, results.known_equilibrium(before, state.options))
    return list(through_notes(losses))


def _lost_directions(before: Scenario, after: Scenario, route: str) -> list[Notice]:
    kept = _run_minutes(after, route)
    notices = []
    for direction in _run_minutes(before, route):
        if direction not in kept:
            text = f"It would no longer run towards {before.towards(route, direction)}."
            notices.append(Notice(text, "direction_lost", route=route, direction=direction))
    return notices


def _stops_left_unserved(before: Scenario, after: Scenario) -> list[Notice]:
    served = _served(after)
    left = {stop: name for stop, name in _served(before).items() if stop not in served}
    if not left:
        return []
    names = listing(dict.fromkeys(left.values()), 3)
    text = f"No route would call at {numbers.counted(len(left), 'stop')}: {names}."
    return [Notice(text, "stops_unserved", stops=list(left))]


def _stops_out_of_reach(before: Scenario, after: Scenario) -> list[Notice]:
    """The demand names no new stop, so one that no walk leads to has no riders."""
    network = after.network
    if network is before.network:
        return []
    reached = set(network.stop_ids[network.walk_to])
    alone = [stop for stop in network.stop_ids if stop not in before.network.stop_numbers and stop not in reached]
    if not alone:
        return []
    text = f"Nobody would board at {listing(alone, 3)}: no stop or zone with riders is within a walk."
    return [Notice(text, "stops_out_of_reach", stops=alone)]


def one_way_only(before: Scenario, after: Scenario, route: str) -> list[Notice]:
    """New service takes the proportions of the nearest period, in which a commuter route may run only one way."""
    if before.route_frequencies.get(route):
        return []
    ways = {way: frequency for way, frequency in after.direction_frequencies.items() if way[0] == route}
    running = [way for way, frequency in ways.items() if frequency]
    if len(running) != 1 or len(ways) == 1:
        return []
    text = f"It would run only towards {after.towards(*running[0])}. Add the way back with a headway by direction."
    return [Notice(text, "one_way_only", route=route)]


def stops_without_riders(before: Scenario, after: Scenario) -> list[Notice]:
    """A period's demand seldom names the stops that have no service then, so service added there seems to be unused."""
    network = after.network
    served = _served(before)
    gaining = [stop for stop in _served(after) if stop not in served and stop in before.network.stop_numbers]
    if not gaining:
        return []
    demand = after.demand
    ends = np.union1d(demand.origin[demand.trips > 0], demand.destination[demand.trips > 0])
    with_riders = set(network.stop_ids[ends[ends >= 0]])
    without = [stop for stop in gaining if stop not in with_riders]
    if not without:
        return []
    stops = numbers.counted(len(without), "stop")
    text = f"The demand has nobody at {stops} that would gain service, so riders will be understated."
    return [Notice(text, "stops_without_riders", stops=without)]


def _served(scenario: Scenario) -> dict[str, str]:
    """The names, by id, of the stops at which some vehicle calls."""
    network = scenario.network
    stops = network.call_stop[scenario.frequency[network.call_line] > 0]
    return dict(zip(network.stop_ids[stops], network.stop_names[stops], strict=True))


# What it does to the route


def _fleet(before: Scenario, after: Scenario, route: str, costs: Costs) -> str:
    vehicles, hours = _needs(before, route, costs)
    vehicles_after, hours_after = _needs(after, route, costs)
    more = vehicles_after - vehicles
    if more:
        verb = "Adds" if more > 0 else "Saves"
        fleet = f"{verb} {numbers.counted(abs(more), 'vehicle')}"
        if vehicles:
            fleet += f" ({numbers.arrow(vehicles, vehicles_after)})"
    else:
        fleet = f"As many vehicles as now ({vehicles})"
    return f"{fleet}; {numbers.signed(hours_after - hours, numbers.tenths, zero='+0.0')} vehicle-hours an hour"


def _money(state: Session, before: Scenario, after: Scenario) -> list[str]:
    """The change in the cost a year, if there is one and the costs are given."""
    old, new = (operations(side, state.project.costs).cost_a_year.sum(skipna=False) for side in (before, after))
    change = numbers.signed(new - old, partial(numbers.money, currency=state.currency))
    return [] if change in ("", numbers.MISSING) else [f"A year: {change}"]


def _needs(scenario: Scenario, route: str, costs: Costs) -> tuple[int, float]:
    """A route's vehicles, and its vehicle-hours an hour. Both are 0 if the scenario has no such route."""
    table = operations(scenario, costs)
    own = table[table.route == route]
    return int(own.vehicles.sum()), float(own.vehicle_hours.sum())


def _felt_fare(before: Scenario, after: Scenario, route: str, currency: str) -> list[str]:
    """A change of fare in the minutes that riders feel. It reveals a value of a minute that was never set."""
    if route not in before.network.route_lines or route not in after.network.route_lines:
        return []
    rise = after.fare[after.network.route_lines[route]].max() - before.fare[before.network.route_lines[route]].max()
    if not rise:
        return []
    minute = after.parameters.value_of_time
    felt = numbers.counted(abs(rise) / minute, "minute", numbers.brief)
    way = "more" if rise > 0 else "less"
    worth = numbers.price(minute, currency)
    return [f"Each boarding feels like {felt} {way}, since a minute is worth {worth}. Set that under Advanced"]


def _run_times(before: Scenario, after: Scenario, route: str) -> list[str]:
    """A sentence for each direction that is new, or whose run time changes."""
    old = _run_minutes(before, route)
    sentences = []
    for direction, minutes in _run_minutes(after, route).items():
        if direction not in old:
            time = numbers.tenths(minutes)
        elif abs(old[direction] - minutes) >= NOTICEABLE_MINUTES:
            time = numbers.arrow(old[direction], minutes, numbers.tenths)
        else:
            continue
        sentences.append(f"Run time towards {after.towards(route, direction)}: {time} minutes")
    return sentences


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


def _stops(before: Scenario, after: Scenario, route: str) -> list[str]:
    old = _stop_count(before, route)
    new = _stop_count(after, route)
    if not old or old == new:
        return []
    return [f"Stops, both directions together: {numbers.arrow(old, new)}"]


def _stop_count(scenario: Scenario, route: str) -> int:
    network = scenario.network
    return len({stop for line in network.route_lines.get(route, ()) for stop in network.course(line).stops})
