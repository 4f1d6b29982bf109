"""Testing counts against the room on the vehicles.

Counts are taken to be an hour's. If more riders were counted than could fit, they are probably a day's or a year's.
"""

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.errors import InputError, listing
from solver_core.estimation.counts import Counts, match_counts
from solver_core.estimation.matching import AT_GATES
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario

OVERFULL = "overfull_counts"  # the kind of the warning
CRUSH = 1.5  # the most riders that a vehicle takes at once, for each of its places
TURNOVER = 2.0  # the most riders that a place serves from one end of a line to the other, over all routes
ROUTE_TURNOVER = 4.0  # the same on any one route, which may be busier than most
_DAYS_WORTH = 20  # a total that is more times too large than this is not even a day's


def overfull(scenario: Scenario) -> str:
    """Test whether more riders were counted than the scenario's vehicles could carry.

    Each kind of count is tested in all, and then route by route. Counts that match nothing are not tested.

    Returns:
        A Notice of the kind "overfull_counts" about the first excess that is found, or "" if the riders fit.
    """
    try:
        counts = match_counts(scenario)
    except InputError:
        return ""
    table = counts.table.assign(places=counts.matrix @ _places_by_figure(scenario, counts))
    table = table[table.places > 0]

    for kind, rows in table.groupby("kind", sort=False):
        room = _room(scenario, counts, rows, TURNOVER)
        if rows.counted.sum() > room:
            return _notice(str(kind), rows.counted.sum(), room, routes=[])

    of_single_routes = table[table.route != ""]
    for kind, rows in of_single_routes.groupby("kind", sort=False):
        by_route = rows.groupby("route")
        counted = by_route.counted.sum()
        rooms = pd.Series({route: _room(scenario, counts, its_rows, ROUTE_TURNOVER) for route, its_rows in by_route})
        routes = list(counted.index[counted > rooms])
        if routes:
            return _notice(str(kind), counted[routes].sum(), rooms[routes].sum(), routes)
    return ""


def _line_places(scenario: Scenario) -> Floats:
    """The places an hour on each line."""
    return np.asarray(scenario.frequency * scenario.network.vehicle_capacity)


def _places_by_figure(scenario: Scenario, counts: Counts) -> Floats:
    """The places an hour at each call, and for gates at each stop, laid out as the figures that counts add up."""
    network = scenario.network
    at_calls = _line_places(scenario)[network.call_line]
    at_stops = np.bincount(network.call_stop, at_calls, len(network.stop_ids))

    places = np.zeros(counts.matrix.shape[1])
    for kind, part in counts.by_kind(places).items():
        part[:] = at_stops if kind in AT_GATES else at_calls
    return places


def _room(scenario: Scenario, counts: Counts, rows: pd.DataFrame, turnover: float) -> float:
    """The most that some counts of one kind could add up to.

    No call has more riders than a crush load. Nor does a line empty and fill again at every stop: over its whole
    length, each place serves `turnover` riders at most. Loads count the same riders again and again, so only the first
    limit holds for them.
    """
    kind = rows.kind.iloc[0]
    crushed_everywhere = CRUSH * float(rows.places.sum())
    if kind == "load":
        return crushed_everywhere

    network = scenario.network
    times_covered = counts.matrix[rows.index.to_numpy()].sum(axis=0)
    covered = counts.by_kind(times_covered)[kind] > 0  # by stop for gates, and else by call
    covered_calls = covered[network.call_stop] if kind in AT_GATES else covered
    lines = np.unique(network.call_line[covered_calls])
    turned_over = turnover * float(_line_places(scenario)[lines].sum())
    return min(crushed_everywhere, turned_over)


def _notice(kind: str, counted: float, room: float, routes: list[str]) -> Notice:
    """The warning for too many riders on some routes, or with no `routes` on the whole network."""
    figures = f"Loads that add up to {counted:,.0f}" if kind == "load" else f"{counted:,.0f} {kind}"
    where = f" on route {listing(routes, 5)}" if routes else ""
    period = "a month's or a year's" if counted > _DAYS_WORTH * room else "a day's"
    text = hinted(
        f"{figures} an hour{where} are more than could fit on the vehicles, which have places for {room:,.0f} at most. "
        f"They are probably {period}. Give the hours and the days that they cover",
        hint("--hours, --days"),
        ", or check the vehicles' capacity.",
    )
    return Notice(text, OVERFULL, count_kind=kind, counted=float(counted), room=float(room), routes=routes)
