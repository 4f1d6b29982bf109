"""Reach for a real city's places, and for very many."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.harness import Row, against, data, medians, mexico_city, peak_megabytes, timed
from solver_core import Scenario, access, import_gtfs, solve

MANY_PLACES = 10_000
SCATTER = 0.005  # degrees, or about 500 m


def people() -> Iterator[Row]:
    folder = data("porto-alegre")
    feeds = [folder / "bus.zip", folder / "rail.zip"]
    city = import_gtfs(feeds, date="2019-05-13", start="14:00", end="15:00").scenario
    city = city.with_places(pd.read_csv(folder / "places.csv").rename(columns={"id": "place_id"}))
    reach, one_solve = medians(lambda: access(city), lambda: solve(city), rounds=3)
    yield Row(
        "Porto Alegre: reach of 1,227 places, against one solve", against(reach, one_solve), reach / one_solve, 10
    )

    large = _with_scattered_places(mexico_city())
    case = f"Mexico City: reach of {MANY_PLACES:,} places"
    yield Row(case, "within 30, 45 and 60 minutes", timed(lambda: access(large)), 30, "s")
    peak, _ = peak_megabytes("access", large)
    yield Row(f"{case}, peak memory", "", peak / 1000, 2, "GB")


def _with_scattered_places(scenario: Scenario) -> Scenario:
    """With places strewn around the stops, each of which has as many residents as jobs."""
    random = np.random.default_rng(1)
    near = random.choice(scenario.network.coordinates, MANY_PLACES)
    places = pd.DataFrame(near + random.normal(0, SCATTER, near.shape), columns=["lon", "lat"])
    return scenario.with_places(places.assign(place_id=range(MANY_PLACES), population=100, jobs=100))
