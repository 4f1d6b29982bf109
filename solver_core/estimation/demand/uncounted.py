"""Routes that nobody counted, and a guess at what they carry.

Left to itself, an estimate gives such routes about half their riders, since nothing asks for trips on them. So each is
given a total as if it had been counted: its place-hours × the boardings a place-hour of the routes that were counted
(a ratio estimate). A place-hour is one place on a vehicle for an hour, so that a train counts for more than a bus.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse import vstack

from solver_core.arrays import Flags, Floats
from solver_core.estimation.counts import Counts, match_counts
from solver_core.estimation.demand.pairs import Pairs
from solver_core.estimation.matching import AT_DOORS
from solver_core.scenario.scenario import Scenario

ENOUGH_STOPS = 0.5  # the share of a route's calls that counts of whole stops must cover


def uncounted_routes(scenario: Scenario, counts: Counts) -> tuple[str, ...]:
    """The running routes that have no count of their own, and most of whose stops were not counted as a whole."""
    network = scenario.network
    route_of_call = network.routes[network.call_line]
    share_covered = pd.Series(_covered_with_their_stop(counts)).groupby(route_of_call).mean()

    named = set(counts.table.route)
    running = [route for route, frequency in scenario.route_frequencies.items() if frequency]
    return tuple(route for route in running if route not in named and share_covered[route] < ENOUGH_STOPS)


def _covered_with_their_stop(counts: Counts) -> Flags:
    """For each call, whether a count that belongs to no one route includes it."""
    network = counts.network
    of_no_route = (counts.table.route == "").to_numpy(np.float64)
    times_covered = counts.by_kind(counts.matrix.T @ of_no_route)
    on_vehicles = times_covered["boardings"] + times_covered["alightings"] + times_covered["load"] > 0

    # A station's gates count for its platforms, which are the stops that it has walks of no length to.
    gated = times_covered["entries"] + times_covered["exits"] > 0
    for station in np.flatnonzero(gated):
        walks = slice(network.walk_start[station], network.walk_start[station + 1])
        platforms = network.walk_to[walks][network.walk_minutes[walks] == 0]
        gated[platforms] = True
    return np.asarray(on_vehicles | gated[network.call_stop])


def with_guesses(scenario: Scenario, counts: Counts, routes: Sequence[str], pairs: Pairs, trips: Floats) -> Counts:
    """The counts, and after them a guess at the boardings and alightings of each uncounted route.

    If no route was counted there is nothing to go by, and nothing is added.

    Args:
        scenario: The network.
        counts: The real counts.
        routes: The routes that were not counted.
        pairs: The pairs of stops whose demand is being estimated.
        trips: A first guess at that demand.
    """
    network = scenario.network
    place_hours_by_line = scenario.frequency * network.vehicle_capacity * network.run_minutes / 60
    place_hours = pd.Series(place_hours_by_line).groupby(network.routes).sum()
    counted_routes = place_hours.index.difference(routes)
    counted_place_hours = place_hours[counted_routes].sum()
    if not counted_place_hours:
        return counts

    counted_riders = _riders_on(counted_routes, scenario, counts, pairs, trips)
    guessed_riders = place_hours[list(routes)] * counted_riders / counted_place_hours
    guesses = _route_totals(scenario, guessed_riders)
    return replace(
        counts,
        table=pd.concat([counts.table, guesses.table], ignore_index=True),
        matrix=vstack([counts.matrix, guesses.matrix], format="csr"),
    )


def _riders_on(routes: pd.Index, scenario: Scenario, counts: Counts, pairs: Pairs, trips: Floats) -> float:
    """The boardings an hour of some counted routes together.

    Their counts may be of loads, or of some stops only, so the total is read from the first guess at the demand. It is
    then corrected by how far that guess is off at the doors that were counted.
    """
    whole_routes = _route_totals(scenario, pd.Series(1.0, routes))  # only what these cover matters, not their figures
    ons_and_offs = pairs.counted(whole_routes, trips).sum()
    riders = ons_and_offs / 2

    at_doors = counts.at_doors()
    modelled = pairs.counted(at_doors, trips).sum()
    if modelled:
        riders *= at_doors.counted.sum() / modelled
    return float(riders)


def _route_totals(scenario: Scenario, riders: pd.Series) -> Counts:
    """Counts that say that so many `riders`, by route, get on and off."""
    table = pd.DataFrame({"route": riders.index})
    for kind in AT_DOORS:
        table[kind] = riders.to_numpy()
    return match_counts(scenario.with_counts(table))
