"""One alternative against the baseline, in words: what changes by route, and who gains and loses."""

import pandas as pd

from explorer.common.charts.comparison import rounded
from explorer.common.words import shortened
from explorer.planning.compare.report.figures import money
from solver_core import Comparison, Costs, Equilibrium, listing, route_table

ROUTE_LABELS = {
    "route": "Route",
    "change": "What changes",
    "vehicles": "Vehicles",
    "vehicle_hours": "Vehicle-hours",
    "boardings": "Boardings an hour",
    "fullest": "Fullest point",
}


def route_changes(both: Comparison, costs: Costs) -> pd.DataFrame:
    """The routes whose service differs, as text under ROUTE_LABELS' keys; the largest change in vehicle-hours first."""
    before = _routes(both.before, costs)
    after = _routes(both.after, costs)
    routes = before.index.union(after.index, sort=False)
    amounts = dict.fromkeys(("vehicles", "vehicle_hours", "boardings", "peak_load_ratio"), 0)
    before, after = (table.reindex(routes).fillna(amounts) for table in (before, after))
    rows = []
    for route in (after.vehicle_hours - before.vehicle_hours).abs().sort_values(ascending=False, kind="stable").index:
        old = before.loc[route]
        new = after.loc[route]
        if words := _service_change(old, new):
            forms = {"vehicles": ",.0f", "vehicle_hours": ",.1f", "boardings": ",.0f", "peak_load_ratio": ".0%"}
            if route in both.after.scenario.guessed_routes:
                words += " (its riders are a guess)"
            rows.append((route, words, *(_arrow(old[name], new[name], form) for name, form in forms.items())))
    return pd.DataFrame(rows, columns=list(ROUTE_LABELS))


def _routes(result: Equilibrium, costs: Costs) -> pd.DataFrame:
    """`route_table`, with what else tells that a route has changed."""
    scenario = result.scenario
    network = result.scenario.network
    table = route_table(result, costs).set_index("route")
    lines = [network.route_lines[route] for route in table.index]
    return table.assign(
        stops=[{tuple(network.stop_ids[network.course(line).stops]) for line in own} for own in lines],
        times=[set(network.run_minutes[own].round(2)) for own in lines],
        sizes=[set(network.vehicle_capacity[own]) for own in lines],
        frequencies=[scenario.frequency[own].round(6).tolist() for own in lines],
    )


def _service_change(old: pd.Series, new: pd.Series) -> str:
    if pd.isna(new.headway):
        return "" if pd.isna(old.headway) else "closed"
    if pd.isna(old.headway):
        return f"new, every {_minutes(new.headway)} min"
    parts = []
    if _minutes(old.headway) != _minutes(new.headway):
        parts.append(f"every {_minutes(old.headway)} → {_minutes(new.headway)} min")
    if old.stops != new.stops:
        parts.append("other stops")
    elif old.frequencies != new.frequencies and not parts:
        parts.append("more departures" if sum(new.frequencies) > sum(old.frequencies) else "fewer departures")
    if old.times != new.times:
        parts.append(f"runs {_arrow(old.run_minutes, new.run_minutes, '.0f')} min")
    if old.sizes != new.sizes:
        parts.append(f"{_arrow(max(old.sizes), max(new.sizes), '.0f')} places a vehicle")
    return ", ".join(parts)


def _minutes(value: float) -> str:
    return f"{round(value, 1 if value < 10 else 0):g}"


def _arrow(before: float, after: float, form: str) -> str:
    return " → ".join(dict.fromkeys((format(before, form), format(after, form))))


def saving(hours_before: float, hours: float, costs: Costs, currency: str) -> str:
    """What an alternative saves or adds, as a sentence."""
    change = hours - hours_before
    if abs(change) <= 0.0005 * hours_before:
        return "Takes the same vehicle-hours as the baseline."
    size = f"{abs(change) / hours_before:.1%} of" if hours_before else rounded(change, decimals=1)
    yearly = costs.a_year(abs(change))
    cost = "" if yearly is None else f", or {f'{costs.currency or currency} {money(yearly)}'.strip()} a year"
    return f"{'Saves' if change < 0 else 'Adds'} {size} vehicle-hours{cost}."


def tally(both: Comparison) -> str:
    """How many routes run less often, and how many more."""
    before = both.before.scenario.route_frequencies
    after = both.after.scenario.route_frequencies
    growth = [round(after.get(route, 0) - before.get(route, 0), 6) for route in {*before, *after}]
    less = sum(each < 0 for each in growth)
    more = sum(each > 0 for each in growth)
    return f"Routes that run less often: {less}. More often: {more}." if less or more else ""


def through_service(both: Comparison) -> str:
    """The routes between which fewer vehicles run on, or none, in a few words."""
    pairs = dict.fromkeys(" and ".join(sorted({loss.route, loss.next_route})) for loss in both.through_losses)
    return f"Fewer vehicles, or none, run on between routes {listing(pairs, 3)}." if pairs else ""


def riders(both: Comparison, most: int = 3) -> dict[str, str]:
    """A sentence each for those who are stranded, who lose and who gain, if any, naming the `most` affected stops."""
    if both.before.overloaded or both.after.overloaded:
        return {"Not known": "The service cannot carry the demand, so the times are no forecast."}

    def where(places: pd.DataFrame) -> str:
        names = [shortened(name, 36) for name in places.name.drop_duplicates().head(most)]
        return f"{'Most affected' if len(places) > most else 'All at'}: {'; '.join(names)}"

    said = {}
    stranded = both.stranded
    if len(stranded):
        said["Stranded"] = f"{_trips(stranded.trips.sum())} an hour left with no path. {where(stranded)}."
    for label, group, way in (("Lose", both.losers, "slower"), ("Gain", both.winners, "quicker")):
        if group.trips:
            said[label] = (
                f"{_trips(group.trips)} an hour, {group.minutes:.1f} min {way} on average. {where(group.places)}."
            )
    return said or {"Nobody": "No trip changes by a minute or more."}


def warnings(both: Comparison) -> list[str]:
    """The alternative's warnings. Where `riders` names the stranded by stop, the one that lists ids is left out."""
    named = "Stranded" in riders(both)
    return [note for note in both.after.warnings if not (named and "have no path" in note)]


def _trips(count: float) -> str:
    return "Under 1 trip" if count < 0.5 else "1 trip" if rounded(count) == "1" else f"{rounded(count)} trips"
