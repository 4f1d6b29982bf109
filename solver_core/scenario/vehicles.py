"""The vehicles that a scenario's routes keep busy."""

from collections import Counter

import numpy as np
import pandas as pd

from solver_core.scenario.scenario import Scenario

HAIR = 1e-9  # so that rounding in 3.0000000001 vehicle-hours does not cost a bus


def vehicles_needed(scenario: Scenario, layover: float = 0.0) -> pd.Series:
    """By route, the vehicles that it keeps busy, before rounding up.

    Vehicles that go out must come back, so both directions of a two-way route take as many as the busier one sends.
    """
    network = scenario.network
    direction_frequencies = scenario.direction_frequencies
    route_frequencies = scenario.route_frequencies
    direction_count = Counter(route for route, _ in direction_frequencies)

    needed = dict.fromkeys(network.route_lines, 0.0)
    for (route, direction), lines in network.direction_lines.items():
        minutes = network.running_minutes[lines]
        hours = float((scenario.frequency[lines] * minutes).sum() / 60)
        this_way = direction_frequencies[route, direction]
        busier_way = route_frequencies[route]

        if direction_count[route] != 2:
            needed[route] += hours
        elif this_way:
            needed[route] += hours * (busier_way / this_way)
        else:  # this direction is closed, so the vehicles come back empty in the time of its longest line
            needed[route] += busier_way * float(minutes.max()) / 60
    return pd.Series(needed) * (1 + layover)


def whole_vehicles(needed: pd.Series) -> pd.Series:
    """Vehicles rounded up to whole ones."""
    return np.ceil(needed - HAIR).astype(int)
