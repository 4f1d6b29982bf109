"""What a change would do, in words, before it is made."""

from functools import partial

from explorer.common import numbers
from explorer.common.words import plain, through_notes
from explorer.planning.cautions import of_change, run_minutes
from explorer.planning.map.people.words import residents_left
from explorer.state import results
from explorer.state.session import Session
from solver_core import Change, Costs, Scenario, operations, through_losses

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
    return [*through_service(state, before, after), *of_change(before, after, [route])]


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
    old = run_minutes(before, route)
    sentences = []
    for direction, minutes in run_minutes(after, route).items():
        if direction not in old:
            time = numbers.tenths(minutes)
        elif abs(old[direction] - minutes) >= NOTICEABLE_MINUTES:
            time = numbers.arrow(old[direction], minutes, numbers.tenths)
        else:
            continue
        sentences.append(f"Run time towards {after.towards(route, direction)}: {time} minutes")
    return sentences


def _stops(before: Scenario, after: Scenario, route: str) -> list[str]:
    old = _stop_count(before, route)
    new = _stop_count(after, route)
    if not old or old == new:
        return []
    return [f"Stops, both directions together: {numbers.arrow(old, new)}"]


def _stop_count(scenario: Scenario, route: str) -> int:
    network = scenario.network
    return len({stop for line in network.route_lines.get(route, ()) for stop in network.course(line).stops})
