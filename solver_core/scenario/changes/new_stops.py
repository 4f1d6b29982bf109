"""Stops that a change brings with it, each at a point of its own."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from solver_core.errors import InputError
from solver_core.scenario.editing import joined
from solver_core.scenario.geometry import walking_minutes
from solver_core.scenario.scenario import Scenario

WALKING_METRES = 400.0  # as far as an import joins stops

NewStops = Mapping[str, Sequence[float]]
"""Each new stop's coordinates by its id, of the network's own kind: longitude and latitude, or x and y."""


def checked_new_stops(new_stops: NewStops | None, called_at: Collection[str]) -> NewStops | None:
    """The new stops as a change keeps them. Raises InputError for a bad point, or a stop that it does not call at."""
    checked = {}
    for stop, point in (new_stops or {}).items():
        if stop not in called_at:
            raise InputError(f"The new stop '{stop}' is not among the stops of the change. Add it to them.")
        are_numbers = all(isinstance(value, int | float) and math.isfinite(value) for value in point)
        if len(point) != 2 or not are_numbers:
            raise InputError(f"The new stop '{stop}' needs two numbers: longitude and latitude, or x and y.")
        checked[stop] = (float(point[0]), float(point[1]))
    return checked or None


def with_new_stops(scenario: Scenario, new_stops: NewStops | None) -> Scenario:
    """The scenario with these stops, each joined by walks to the stops and zones within WALKING_METRES.

    The demand names no new stop, so those walks are how riders reach it. Raises InputError for an id that is in use.
    """
    if not new_stops:
        return scenario
    network = scenario.network
    for stop in new_stops:
        if network.own_id(stop) in network.stop_numbers:
            raise InputError(f"There is already a stop '{stop}'. Give the new stop another name.")

    ids = np.array(list(new_stops), dtype=object)
    coordinates = np.array(list(new_stops.values()), dtype=float)
    axes = ["lon", "lat"] if network.geographic else ["x", "y"]
    stops = pd.DataFrame(coordinates, columns=axes).assign(stop_id=ids)

    metres = cdist(network.in_metres(coordinates), network.points)
    new, old = np.nonzero(metres <= WALKING_METRES)
    minutes = walking_minutes(metres[new, old])
    walks_out = pd.DataFrame({"from_stop": ids[new], "to_stop": network.stop_ids[old], "minutes": minutes})
    walks_back = walks_out.assign(from_stop=walks_out.to_stop, to_stop=walks_out.from_stop)

    return scenario.with_tables(
        stops=joined(scenario.table("stops"), stops), walks=joined(scenario.table("walks"), walks_out, walks_back)
    )
