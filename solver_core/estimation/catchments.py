"""The residents and jobs that each stop draws on, from which synthetic demand takes the ends of its trips."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from solver_core.arrays import Floats
from solver_core.scenario.scenario import Scenario

LONGEST_WALK = 800.0  # metres
USUAL_WALK = 300.0  # metres, with each of which a stop's pull falls by a factor of e
MOST_STOPS = 12  # that one place uses
HOMEWARD = {7.5: 0.1, 12: 0.5, 17: 0.8}  # by the hour of the day, the assumed share of trips that end at home


class Catchments(NamedTuple):
    """Each stop's share of all `homes` and of all `jobs`, and the share of trips that are `homeward`."""

    homes: Floats
    jobs: Floats
    homeward: float

    @property
    def attraction(self) -> Floats:
        """Each stop's share of the trips' ends."""
        return (1 - self.homeward) * self.jobs + self.homeward * self.homes

    def production(self, destination: int) -> Floats:
        """Each stop's share of the trips to a destination: from homes to its jobs, and from jobs to its homes."""
        to_work = (1 - self.homeward) * self.jobs[destination] * self.homes
        to_home = self.homeward * self.homes[destination] * self.jobs
        return np.asarray((to_work + to_home) / self.attraction[destination])


def catchments(scenario: Scenario, vehicles: Floats) -> Catchments | None:
    """Share each place out among the stops within a walk, by their `vehicles` and their nearness.

    Without jobs, trips go from homes to homes. Returns None if no resident is within a walk of a served stop.
    """
    points = scenario.network.points
    served = np.flatnonzero((vehicles > 0) & ~np.isnan(points[:, 0]))
    if not scenario.has_places or not len(served):
        return None

    places = scenario.places
    metres, nearest = KDTree(points[served]).query(places.points, MOST_STOPS, distance_upper_bound=LONGEST_WALK)
    stops = served[nearest.clip(max=len(served) - 1)]  # where there are too few, the metres are infinite
    pull = vehicles[stops] * np.exp(-metres / USUAL_WALK)
    shares = pull / np.maximum(pull.sum(axis=1, keepdims=True), 1e-12)

    def by_stop(amounts: Floats) -> Floats:
        return np.bincount(stops.ravel(), (shares * amounts[:, None]).ravel(), len(points)).astype(np.float64)

    homes = by_stop(places.population)
    jobs = by_stop(places.amounts("jobs")) if "jobs" in places.numbers else homes
    jobs = jobs if jobs.any() else homes
    if not homes.any():
        return None
    return Catchments(homes / homes.sum(), jobs / jobs.sum(), _homeward(scenario))


def _homeward(scenario: Scenario) -> float:
    """The share at the middle of the scenario's hours. One that has none is a morning."""
    clocks = [clock.split(":") for clock in (scenario.service.start, scenario.service.end) if clock]
    hours = [int(clock[0]) + int(clock[1]) / 60 for clock in clocks]
    middle = float(np.mean(hours)) if hours else 0.0
    return float(np.interp(middle, list(HOMEWARD), list(HOMEWARD.values())))
