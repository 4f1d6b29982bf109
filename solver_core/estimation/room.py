"""Testing counts against the service. Riders who could not fit on the vehicles are a day's or a year's."""

import numpy as np
import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.estimation.counts import Counts, match_counts
from solver_core.scenario.scenario import Scenario

CRUSH = 1.5  # the most riders that a vehicle takes at once, for each of its places
TURNOVER = 2.0  # the most riders that a place serves from one end of a line to the other, over all routes
ROUTE_TURNOVER = 4.0  # and on any one route
_DAYS_WORTH = 20  # a total that is more times too large than this is not even a day's


def overfull(scenario: Scenario) -> str:
    """A warning if more riders were counted than the scenario's vehicles could carry, and else "".

    Each kind of count is tested in all, and then route by route. Counts that match nothing are not tested.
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
            return _warning(str(kind), rows.counted.sum(), room, "")
    for kind, rows in table[table.route != ""].groupby("kind", sort=False):
        counted = rows.groupby("route").counted.sum()
        rooms = pd.Series({name: _room(scenario, counts, own, ROUTE_TURNOVER) for name, own in rows.groupby("route")})
        routes = counted.index[counted > rooms]
        if len(routes):
            return _warning(str(kind), counted[routes].sum(), rooms[routes].sum(), f" on route {listing(routes, 5)}")
    return ""


def _line_places(scenario: Scenario) -> np.ndarray:
    return np.asarray(scenario.frequency * scenario.network.vehicle_capacity)


def _places_by_figure(scenario: Scenario, counts: Counts) -> np.ndarray:
    """The places an hour at each call, and for gates at each stop, laid out as the figures that counts add up."""
    network = scenario.network
    at_calls = _line_places(scenario)[network.call_line]
    at_stops = np.bincount(network.call_stop, at_calls, len(network.stop_ids))
    places = np.zeros(counts.matrix.shape[1])
    for kind, part in counts.by_kind(places).items():
        part[:] = at_stops if kind in ("entries", "exits") else at_calls
    return places


def _room(scenario: Scenario, counts: Counts, rows: pd.DataFrame, turnover: float) -> float:
    """The most that some counts of one kind could add up to: full vehicles at each stop, and only so many in all."""
    at_each_stop = CRUSH * float(rows.places.sum())
    kind = rows.kind.iloc[0]
    if kind == "load":
        return at_each_stop
    network = scenario.network
    included = counts.by_kind(counts.matrix[rows.index.to_numpy()].sum(axis=0))[kind] > 0
    calls = included[network.call_stop] if kind in ("entries", "exits") else included
    lines = np.unique(network.call_line[calls])
    return min(at_each_stop, turnover * float(_line_places(scenario)[lines].sum()))


def _warning(kind: str, counted: float, room: float, place: str) -> str:
    length = "a month's or a year's" if counted > _DAYS_WORTH * room else "a day's"
    figures = f"Loads that add up to {counted:,.0f}" if kind == "load" else f"{counted:,.0f} {kind}"
    return (
        f"{figures} an hour{place} are more than could fit on the vehicles, which have places for {room:,.0f} at most. "
        f"They are probably {length}. Give the hours and the days that they cover (--hours, --days), or check the "
        "vehicles' capacity."
    )
