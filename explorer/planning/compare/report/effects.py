"""One alternative against the baseline, in words: what changes by route, and who gains and loses."""

import pandas as pd

from explorer.common import figures, numbers
from explorer.common.words import felt_and_clock, route_label, route_label_in, shortened
from solver_core import Comparison, ComparisonTable, Costs, Equilibrium, YearTable, listing, route_table
from solver_core.notices import without_kinds

ROUTE_LABELS = {
    "route": "Route",
    "change": "What changes",
    "vehicles": "Vehicles",
    "vehicle_hours": "Vehicle-hours",
    "boardings": "Boardings an hour",
    "fullest": "Fullest point",
}
ROUTE_FORMS: dict[str, numbers.Form] = {  # of the columns of `route_table` behind the last four labels
    "vehicles": numbers.whole,
    "vehicle_hours": numbers.tenths,
    "boardings": numbers.rounded,
    "peak_load_ratio": numbers.percent,
}
STRANDED = "Stranded"
NOBODY = "No rider is better or worse off by a felt minute or more."
LONGEST_NAME = 60  # letters: room for a stop that is named after two streets
SAME_HOURS = 0.0005  # a smaller share of the vehicle-hours would show as 0.0%


def route_changes(both: Comparison, costs: Costs) -> pd.DataFrame:
    """The routes whose service differs, as text under ROUTE_LABELS' keys; the largest change in vehicle-hours first."""
    before = _routes(both.before, costs)
    after = _routes(both.after, costs)
    routes = before.index.union(after.index, sort=False)
    nothing = dict.fromkeys(ROUTE_FORMS, 0)
    before = before.reindex(routes).fillna(nothing)
    after = after.reindex(routes).fillna(nothing)
    size_of_change = (after.vehicle_hours - before.vehicle_hours).abs()

    rows = []
    for route in size_of_change.sort_values(ascending=False, kind="stable").index:
        old = before.loc[route]
        new = after.loc[route]
        words = _service_change(old, new)
        if not words:
            continue
        if route in both.after.scenario.guessed_routes:
            words += " (its riders are a guess)"
        amounts = [numbers.arrow(old[column], new[column], form) for column, form in ROUTE_FORMS.items()]
        rows.append((route_label_in(both, route), words, *amounts))
    return pd.DataFrame(rows, columns=list(ROUTE_LABELS))


def _routes(result: Equilibrium, costs: Costs) -> pd.DataFrame:
    """`route_table`, with what else tells that a route has changed."""
    scenario = result.scenario
    network = scenario.network

    def stop_patterns(route: str) -> set[tuple[str, ...]]:
        return {tuple(network.stop_ids[network.course(line).stops]) for line in network.route_lines[route]}

    table = route_table(result, costs).set_index("route")
    lines_by_route = [network.route_lines[route] for route in table.index]
    return table.assign(
        stops=[stop_patterns(route) for route in table.index],
        times=[set(network.run_minutes[lines].round(2)) for lines in lines_by_route],
        sizes=[set(network.vehicle_capacity[lines]) for lines in lines_by_route],
        fares=[set(scenario.fare[lines]) for lines in lines_by_route],
        frequencies=[scenario.frequency[lines].round(6).tolist() for lines in lines_by_route],
    )


def _service_change(old: pd.Series, new: pd.Series) -> str:
    """What differs between two rows of `_routes`, or nothing. A route that does not run has no headway."""
    if pd.isna(new.headway):
        return "" if pd.isna(old.headway) else "closed"
    if pd.isna(old.headway):
        return f"new, every {numbers.headway(new.headway)} min"

    parts = []
    if numbers.headway(old.headway) != numbers.headway(new.headway):
        parts.append(f"every {numbers.arrow(old.headway, new.headway, numbers.headway)} min")
    if old.stops != new.stops:
        parts.append("other stops")
    elif old.frequencies != new.frequencies and not parts:
        parts.append("more departures" if sum(new.frequencies) > sum(old.frequencies) else "fewer departures")
    if old.times != new.times:
        parts.append(f"runs {numbers.arrow(old.run_minutes, new.run_minutes)} min")
    if old.sizes != new.sizes:
        parts.append(f"{numbers.arrow(max(old.sizes), max(new.sizes))} places a vehicle")
    if old.fares != new.fares:
        highest_moves = max(old.fares) != max(new.fares)
        fares = numbers.arrow(max(old.fares), max(new.fares), numbers.hundredths)
        parts.append(f"fare {fares}" if highest_moves else "other fares on some lines")
    return ", ".join(parts)


def saving(table: figures.Table, name: str) -> str:
    """The vehicle-hours and the money that an alternative saves or adds, as a sentence."""
    hours = table.cell("vehicle_hours_a_year" if isinstance(table, YearTable) else "vehicle_hours", name)
    share = hours.relative_change
    if not hours.change or (share is not None and abs(share) <= SAME_HOURS):
        return "Takes the same vehicle-hours as the baseline."

    verb = "Saves" if hours.change < 0 else "Adds"
    size = numbers.tenths(hours.change) if share is None else f"{numbers.percent(abs(share), 1)} of"
    yearly = table.cell("cost_a_year", name).change
    if yearly is None:
        return f"{verb} {size} vehicle-hours."
    return f"{verb} {size} vehicle-hours, or {numbers.money(abs(yearly), figures.currency(table))} a year."


def routes_in_a_year(year: YearTable, name: str) -> list[dict[str, str]]:
    """The `route` and `change`, as text, of each route whose hours change in some period, the largest change first."""
    scenario = year.project.scenario(name)
    rows = []
    for route in year.route_hours(name).itertuples():
        if route.periods:
            known_to = scenario if route.route in scenario.network.route_lines else year.project.baseline
            hours = numbers.signed(route.change, numbers.rounded, zero="the same")
            change = f"{hours} hours a year" if route.after else "closed"
            rows.append({"route": route_label(known_to, route.route), "change": change})
    return rows


def lost_service(year: YearTable, name: str) -> list[str]:
    """A sentence each for the stops that lose all their service, and those that lose it in some periods."""
    stops = year.stops_losing_service(name)
    wholly = stops[stops.loses_all]
    partly = stops[~stops.loses_all]
    said = []
    if len(wholly):
        said.append(f"No service is left at {numbers.counted(len(wholly), 'stop')}: {_some(wholly)}.")
    if len(partly):
        periods = [period.name for period in year.project.periods if any(period.name in own for own in partly.periods)]
        count = numbers.counted(len(partly), "stop")
        said.append(f"Service ends for part of the week ({listing(periods, 4)}) at {count}: {_some(partly)}.")
    return said


def _some(stops: pd.DataFrame) -> str:
    names = [shortened(name, LONGEST_NAME) for name in stops.name.head(2)]
    return "; ".join(names) + (" and others" if len(stops) > len(names) else "")


def tally(both: Comparison) -> str:
    """How many routes run less often, and how many more."""
    before = both.before.scenario.route_frequencies
    after = both.after.scenario.route_frequencies
    growth = [round(after.get(route, 0) - before.get(route, 0), 6) for route in {*before, *after}]
    less = sum(change < 0 for change in growth)
    more = sum(change > 0 for change in growth)
    return f"Routes that run less often: {less}. More often: {more}." if less or more else ""


def through_service(both: Comparison) -> str:
    """The routes between which fewer vehicles run on, or none, in a few words."""
    pairs = []
    for loss in both.through_losses:
        routes = sorted({loss.route, loss.next_route})
        pairs.append(" and ".join(route_label(both.before.scenario, route) for route in routes))
    if not pairs:
        return ""
    return f"Fewer vehicles, or none, run on between routes {listing(dict.fromkeys(pairs), 3)}."


def times_are_known(table: ComparisonTable, name: str) -> bool:
    """Whether it can be said who gains and who loses. Overload, or a run that did not converge, prevents it."""
    return not table.cell("slower", name).caveats


def riders(table: ComparisonTable, name: str, most: int = 3) -> dict[str, str]:
    """A sentence each for those who are stranded, who lose and who gain, if any, naming the `most` affected stops."""
    if not times_are_known(table, name):
        return {"Not known": " ".join(table.cell("slower", name).caveats)}

    both = table.comparison(name)
    said = {}
    stranded = both.stranded
    if len(stranded):
        said[STRANDED] = f"{_count(stranded.trips.sum())} an hour left with no path. {_where(stranded, most)}."
    for label, group in (("Worse off", both.losers), ("Better off", both.winners)):
        if group.trips:
            minutes = felt_and_clock(group.minutes, group.clock_change)
            where = _where(group.places, most)
            said[label] = f"{_count(group.trips)} an hour, by an average of {minutes}. {where}."
    return said or {"Nobody": NOBODY}


def warnings(table: ComparisonTable, name: str) -> list[str]:
    """The alternative's warnings. Where `riders` names the stranded by stop, the one that lists ids is left out."""
    notes = table.results[name].warnings
    if STRANDED in riders(table, name):
        return without_kinds(notes, "unserved")
    return list(notes)


def _count(riders_an_hour: float) -> str:
    if riders_an_hour < 0.5:
        return "Under 1 rider"
    return numbers.counted(riders_an_hour, "rider", numbers.rounded)


def _where(places: pd.DataFrame, most: int) -> str:
    """The names of the first few of these stops."""
    names = "; ".join(shortened(name, LONGEST_NAME) for name in places.name.drop_duplicates().head(most))
    return f"Most affected: {names}" if len(places) > most else f"All at: {names}"
