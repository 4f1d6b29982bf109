"""Every warning about an option, in a board's words: those of its previews, of its plan and of its results."""

from collections.abc import Callable, Mapping, Sequence

from explorer.common import numbers
from explorer.planning.cautions import of_change
from explorer.planning.compare.report.findings import Option, when
from solver_core import Notice, YearTable, listing
from solver_core.notices import as_notice
from solver_core.planning.doubts import doubts_over_week

ALL = 10_000  # as the most to name: a report cuts no warning short
NO_FORECAST = ("overloaded", "not_converged")
SAME_WORDS = {
    "overloaded": "More people want to ride than the vehicles can carry, so the riders' figures are no forecast.",
    "not_converged": "The calculation did not settle, so the riders' figures are no forecast.",
    "unserved": "Some journeys cannot be made at all. They are left out of travel times.",
    "unknown_stops": "Some journeys start or end at stops that are not in the network, and are left out.",
    "same_stop": "Some journeys start and end at the same stop, and are left out.",
    "transfers_inflated": "Riders change vehicles more often here than is likely, so boardings may be too high.",
    "different_demand": "It assumes another number of riders than today's, so riders cannot be compared.",
    "different_mix": "It assumes that riders make other journeys than today's, so riders cannot be compared.",
    "stops_unserved": "Some stops would have no service.",
    "stops_without_riders": "Service comes to stops where no riders are known, so the riders won may be too few.",
    "no_demand_at_new_service": "Service comes to stops where no riders are known, so the riders won may be too few.",
    "budget_not_reached": "The plan that made this option could not meet its budget within the limits that it was set.",
    "over_max_load": "The plan that made this option leaves some vehicles fuller than the limit that it was set.",
    "over_longest_headway": "The plan that made this option leaves some routes with longer waits than it was to allow.",
}
OF_ROUTES = {
    "one_way_routes": "It changes routes that run one way only, as school buses do, whose waits may be misjudged",
    "odd_sized_vehicles": "It changes routes whose vehicles are much larger or smaller than most",
    "other_modes": "It changes routes with another kind of vehicle than most, which another operator may run",
    "deep_cuts": "These routes keep under a third of their service at some time",
    "guessed_routes": "Riders on routes that were not counted are a guess",
}


def found_for(option: Option) -> dict[str, list[Notice]]:
    """By period, its warnings as the app words them. Those that are about no one period are under ""."""
    year = option.year
    today = year.summaries[year.names[0]]
    changed = list(option.routes.route)
    found: dict[str, list[Notice]] = {}
    for period in option.touched:
        before, after = option.before[period], option.after[period]
        summary = year.summaries[option.name][period]
        routes = list(dict.fromkeys([*before.network.route_lines, *after.network.route_lines]))
        found[period] = [
            *of_change(before, after, changed if before.network is after.network else routes),
            *(warning for warning in summary.warnings if warning not in today[period].warnings),
            *(caveat for caveat in summary.caveats if caveat.kind in ("different_demand", "different_mix")),
        ]
        guessed = [route for route in changed if route in before.guessed_routes and _changes_in(option, route, period)]
        if guessed:
            found[period].append(Notice("", "guessed_routes", routes=guessed))

    own = year.years[option.name]
    of_its_plan = own.project.alternative(own.name).warnings if own.name in own.project.names else ()
    found[""] = [*of_its_plan, *doubts_over_week(option.before, option.after, year.project.busiest, changed)]
    return found


def of_option(option: Option) -> list[Notice]:
    """Each of its warnings once, with the periods that it holds in."""
    return _said_once(option.year, found_for(option), option.label)


def of_today(year: YearTable) -> list[Notice]:
    """The warnings of today's results, less those about where the riders come from, which `trust` words."""
    by_period = {}
    for period, scenario in year.project.scenarios().items():
        marks = [warning for warning in scenario.warnings if warning not in scenario.notes]
        by_period[period] = [note for note in year.summaries[year.names[0]][period].warnings if note not in marks]
    return _said_once(year, by_period, str)


def _changes_in(option: Option, route: str, period: str) -> bool:
    return period in option.routes.set_index("route").periods[route]


def _said_once(year: YearTable, found: Mapping[str, Sequence[str]], label: Callable[[str], str]) -> list[Notice]:
    periods_of: dict[tuple[str, str], list[str]] = {}
    for period, own in found.items():
        for warning in map(as_notice, own):
            periods_of.setdefault((in_plain_words(warning, label), warning.kind), []).append(period)

    said = {}
    for (words, kind), periods in periods_of.items():
        times = when(year, [period for period in dict.fromkeys(periods) if period])
        said[words] = Notice(f"{words} ({times})" if times else words, kind)
    return sorted(said.values(), key=lambda notice: notice.kind not in NO_FORECAST)


def in_plain_words(warning: Notice, label: Callable[[str], str] = str) -> str:
    """A warning as a board would say it. One of a kind that is not known here keeps its own words."""
    data = warning.data
    if warning.kind in SAME_WORDS:
        return SAME_WORDS[warning.kind]
    if warning.kind in OF_ROUTES and "routes" in data:
        return f"{OF_ROUTES[warning.kind]}: {listing(map(label, data['routes']), ALL)}."
    if warning.kind == "through_loss" and data:
        how = "Fewer vehicles" if data["after"] else "No vehicles"
        return (
            f"{how} carry on from route {data['route']} as route {data['next_route']} at {data['stop']}, "
            "so riders who stay on board today may have to change."
        )
    if warning.kind == "direction_lost":
        return f"Route {label(data['route'])} would no longer run towards {data['towards']}."
    if warning.kind == "one_way_only":
        return f"Route {label(data['route'])} would run one way only, with no way back."
    if warning.kind == "stops_out_of_reach":
        stops = numbers.counted(len(data["stops"]), "new stop")
        return f"No riders are known within a walk of {stops}: {listing(data['stops'], ALL)}."
    return str(warning)
