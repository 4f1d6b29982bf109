"""Generated counts for the generated city, on which to try checking, estimating and calibrating."""

from dataclasses import replace

import numpy as np
import pandas as pd

from solver_core import Scenario, counts_of, solve

TRUE_PARAMETERS = {"theta": 0.35, "boarding_penalty": 7.0, "crowding_scale": 6.0}
PLACE_ERROR = 0.2  # the standard deviation of the logarithm of how much busier a place is than the city's demand says
COUNT_ERROR = 0.05  # likewise, of a counter's mistake


def with_generated_counts(city: Scenario, seed: int = 0) -> Scenario:
    """The city with ons and offs from a world that it does not quite know.

    There, riders have TRUE_PARAMETERS, some places are busier and some quieter, and the counters make small mistakes.
    """
    random = np.random.default_rng(seed)
    demand = city.table("demand")
    for end in ("origin", "destination"):
        place_of_row, places = pd.factorize(demand[end])
        times_as_busy = random.lognormal(0, PLACE_ERROR, len(places))
        demand["trips"] *= times_as_busy[place_of_row]
    true_world = city.with_demand(demand).with_parameters(**TRUE_PARAMETERS)

    counts = counts_of(solve(true_world))
    for kind in ("boardings", "alightings"):
        counts[kind] = (counts[kind] * random.lognormal(0, COUNT_ERROR, len(counts))).round()
    return replace(city.with_counts(counts), synthetic_counts=True)
