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

from solver_core.arrays import Floats
from solver_core.estimation.counts import Counts, match_counts
from solver_core.estimation.demand.pairs import Pairs
from solver_core.scenario.scenario import Scenario

ENOUGH_STOPS = 0.5  # the share of a route's calls that counts of whole stops must cover
AT_DOORS = ("boardings", "alightings")


def uncounted_routes(scenario: Scenario, counts: Counts) -> tuple[str, ...]:
    """The running routes that have no count of their own, and most of whose stops were not counted as a whole."""
    network = scenario.network
    shared = (counts.table.route == "").to_numpy(np.float64)
    covered = counts.by_kind(counts.matrix.T @ shared)
    at_gates = covered["entries"] + covered["exits"]
    for stop in np.flatnonzero(at_gates):  # a station's gates count for its platforms
        walks = slice(network.walk_start[stop], network.walk_start[stop + 1])
        at_gates[network.walk_to[walks][network.walk_minutes[walks] == 0]] = 1.0
    by_call = covered["boardings"] + covered["alightings"] + covered["load"] + at_gates[network.call_stop]
    share_covered = pd.Series(by_call > 0).groupby(network.routes[network.call_line]).mean()

    named = set(counts.table.route)
    running = [route for route, frequency in scenario.route_frequencies.items() if frequency]
    return tuple(route for route in running if route not in named and share_covered[route] < ENOUGH_STOPS)


def with_guesses(scenario: Scenario, counts: Counts, routes: Sequence[str], pairs: Pairs, trips: Floats) -> Counts:
    """The counts, and after them a guess at the boardings and alightings of each of the uncounted `routes`.

    Counts may be of loads, or of some stops only, so what the counted routes carry in all is read from `trips`, a first
    guess at the demand of `pairs`. If no route was counted, nothing is added.
    """
    network = scenario.network
    by_line = scenario.frequency * network.vehicle_capacity * network.run_minutes / 60
    place_hours = pd.Series(by_line).groupby(network.routes).sum()
    counted_routes = place_hours.index.difference(routes)
    if not place_hours[counted_routes].sum():
        return counts

    carried = pairs.counted(_route_totals(scenario, pd.Series(1.0, counted_routes)), trips).sum() / len(AT_DOORS)
    at_doors = counts.only(counts.table.kind.isin(AT_DOORS).to_numpy())
    modelled = pairs.counted(at_doors, trips).sum()
    if modelled:
        carried *= at_doors.counted.sum() / modelled

    guesses = _route_totals(scenario, place_hours[list(routes)] * carried / place_hours[counted_routes].sum())
    return replace(
        counts,
        table=pd.concat([counts.table, guesses.table], ignore_index=True),
        matrix=vstack([counts.matrix, guesses.matrix], format="csr"),
    )


def _route_totals(scenario: Scenario, riders: pd.Series) -> Counts:
    """Counts that say that so many `riders`, by route, get on and off."""
    table = pd.DataFrame({"route": riders.index, **dict.fromkeys(AT_DOORS, riders.to_numpy())})
    return match_counts(scenario.with_counts(table))
