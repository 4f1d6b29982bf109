"""AequilibraE's optimal-strategies assignment, on the lines and demand of a scenario."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from solver_core import Scenario


def one_pass(scenario: Scenario, threads: int) -> Callable[[], float]:
    """Build the graph now, and return a function that runs one `assign` and gives the boardings that it made."""
    from aequilibrae.paths import HyperpathGenerating  # an optional extra

    network = scenario.network
    stop_count = len(network.stop_ids)
    boardings, *other_edges = _edges(scenario)
    edges = pd.concat([boardings, *other_edges], ignore_index=True)

    vertices = np.arange(stop_count + len(network.call_stop))
    stops = vertices[:stop_count]
    graph = HyperpathGenerating(edges, o_vert_ids=stops, d_vert_ids=stops, nodes_to_indices=vertices)

    origins = scenario.demand.origin.astype(np.uint32)
    destinations = scenario.demand.destination.astype(np.uint32)
    trips = np.array(scenario.demand.trips)

    def assign() -> float:
        graph.assign(origins, destinations, trips, threads=threads)
        volumes = graph._edges["volume"].to_numpy()
        return float(volumes[: len(boardings)].sum())

    return assign


def _edges(scenario: Scenario) -> list[pd.DataFrame]:
    """The edges of Spiess and Florian's graph: boarding, riding, alighting and walking, in that order.

    It has a vertex for each stop, and after those one for each call. Only boarding has a wait, so the other edges have
    an infinite frequency.
    """
    network = scenario.network
    parameters = scenario.parameters
    stop_count = len(network.stop_ids)
    vertex_of_call = stop_count + np.arange(len(network.call_stop))

    def edges(tail: ArrayLike, head: ArrayLike, minutes: ArrayLike, frequency: ArrayLike = np.inf) -> pd.DataFrame:
        return pd.DataFrame({"tail": tail, "head": head, "trav_time": minutes, "freq": frequency})

    leaving = network.segment_calls
    arriving = leaving + 1
    on = leaving[network.board[leaving]]
    off = arriving[network.alight[arriving]]
    one_over_wait = scenario.frequency[network.call_line[on]] / 60 / parameters.wait_factor
    ride_minutes = network.call_minutes[arriving] + network.call_dwell[leaving]
    walk_from = np.repeat(np.arange(stop_count), np.diff(network.walk_start))
    return [
        edges(network.call_stop[on], vertex_of_call[on], parameters.boarding_penalty, one_over_wait),
        edges(vertex_of_call[leaving], vertex_of_call[arriving], ride_minutes),
        edges(vertex_of_call[off], network.call_stop[off], 0.0),
        edges(walk_from, network.walk_to, parameters.walk_weight * network.walk_minutes),
    ]
