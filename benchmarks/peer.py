"""AequilibraE's optimal-strategies assignment, on the lines and demand of a scenario."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from solver_core import Scenario


def one_pass(scenario: Scenario, threads: int) -> Callable[[], float]:
    """Build the graph now, and return a function that runs one `assign` and gives the boardings that it made."""
    from aequilibrae.paths import HyperpathGenerating  # an optional extra

    network = scenario.network
    demand = scenario.demand
    stops = len(scenario.network.stop_ids)
    calls = network.segment_calls
    stop = network.call_stop
    line = network.call_line
    on = calls[network.board[calls]]
    off = calls[network.alight[calls + 1]] + 1
    walks = np.repeat(np.arange(stops), np.diff(network.walk_start))
    parameters = scenario.parameters
    kinds = [
        (stop[on], stops + on, parameters.boarding_penalty, scenario.frequency[line[on]] / 60 / parameters.wait_factor),
        (stops + calls, stops + calls + 1, network.call_minutes[calls + 1] + network.call_dwell[calls], np.inf),
        (stops + off, stop[off], 0.0, np.inf),
        (walks, network.walk_to, parameters.walk_weight * network.walk_minutes, np.inf),
    ]
    columns = ("tail", "head", "trav_time", "freq")
    edges = pd.concat([pd.DataFrame(dict(zip(columns, kind, strict=True))) for kind in kinds], ignore_index=True)
    vertices = np.arange(stops + len(stop))
    graph = HyperpathGenerating(
        edges, o_vert_ids=vertices[:stops], d_vert_ids=vertices[:stops], nodes_to_indices=vertices
    )
    ends = demand.origin.astype(np.uint32), demand.destination.astype(np.uint32)
    trips = np.array(demand.trips)

    def assign() -> float:
        graph.assign(*ends, trips, threads=threads)
        return float(graph._edges["volume"].to_numpy()[: len(on)].sum())

    return assign
