"""Synthetic demand, for a network that comes with none."""

from dataclasses import replace

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import InputError
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

MOST_DESTINATIONS = 200
MOST_ORIGINS_EACH = 200
DETERRENCE = 0.05  # for each weighted minute of waiting, walking and boarding
MEAN_LOAD = 0.2
MOST_LOAD = 0.85
THINNINGS = 4


def gravity_demand(scenario: Scenario, trips: float | None = None) -> Scenario:
    """The scenario with `trips` an hour spread by a gravity model over pairs that have a path, marked as synthetic.

    A stop attracts in proportion to the vehicles that call there. Pairs weigh d × exp(−d), with d their distance over a
    fifth of the mean, and less the longer they wait and the more they change. A large network gets an even sample of
    its pairs. By default a fifth of the places are taken, and trips are then thinned where a segment is nearly full.

    Args:
        scenario: The network as it stands.
        trips: The total an hour, if not the default.

    Raises:
        InputError: If no running line joins two stops.
    """
    network = scenario.network
    service = np.bincount(network.call_stop, scenario.frequency[network.call_line], len(network.stop_ids)).astype(
        np.float64
    )
    places = network.points
    tables = []
    attraction = _thinned(service, MOST_DESTINATIONS, 0.5)
    for destination in np.flatnonzero(attraction):
        distance = np.linalg.norm(places - places[destination], axis=1)
        known = (distance > 0) & (service > 0)
        reach = np.where(known, 5 * distance / distance[known].mean(), 5.0) if known.any() else 5.0
        pull = service * reach * np.exp(-reach) * (np.arange(len(service)) != destination)
        weight = _thinned(pull, MOST_ORIGINS_EACH, destination * 0.618 % 1) * attraction[destination]
        tables.append(
            pd.DataFrame(
                {
                    "origin": network.stop_ids[weight > 0],
                    "destination": network.stop_ids[destination],
                    "trips": weight[weight > 0],
                }
            )
        )
    nothing = InputError("No two stops are joined by a running line, so there is no demand to generate.")
    if not tables:
        raise nothing
    table = pd.concat(tables, ignore_index=True)
    trial = solve(scenario.with_demand(table), SolverOptions(max_iterations=1))
    if not trial.served or not (shares := _ordinary_morning(trial)).any():
        raise nothing
    total = float(f"{shares.sum():.2g}") if trips is None else number("The number of trips", trips, positive=True)
    demand = trial.scenario.demand
    pairs = trial.loading.pairs[shares > 0]
    table = pd.DataFrame({"origin": demand.origin_ids[pairs], "destination": demand.destination_ids[pairs]})
    return replace(
        scenario.with_demand(table.assign(trips=total * shares[shares > 0] / shares.sum())), synthetic_demand=True
    )


def _ordinary_morning(trial: Equilibrium) -> Floats:
    """Trips for each pair of the trial's loading: fewer where the service is poor, and as many as it can carry."""
    loading = trial.loading
    sections = trial.loading.sections
    options = trial.loading.sections.options
    theta = trial.scenario.parameters.theta
    places = trial.working_capacities

    def along(by_section: Floats) -> Floats:
        return np.asarray(np.nan_to_num(loading.expected(sections.free_minutes, theta, by_section[None])[0]))

    def loads(trips: Floats) -> Floats:
        return trial.crowding.segment_loads(loading.flows(sections.free_minutes, theta, trips))

    bother = sections.free_minutes - sections.moving_minutes * sections.ride
    trips = trial.scenario.demand.trips[loading.pairs] * np.exp(-DETERRENCE * along(bother))
    trips *= np.minimum(along(sections.ride.astype(np.float64)), 1.0)  # none for those who would walk
    if not trips.any():
        return np.asarray(trial.scenario.demand.trips[loading.pairs] * loading.served)
    trips *= (
        MEAN_LOAD
        * trial.call_capacities[trial.scenario.network.segment_calls].sum()
        / max(loads(trips).sum(), trips.sum())
    )

    for _ in range(THINNINGS):
        excess = np.log(np.maximum(loads(trips) / np.maximum(places, 1e-9) / MOST_LOAD, 1.0))
        # Each ride answers for its fullest segment. The bounds go in pairs, and every other span lies between rides.
        worst = np.maximum.reduceat(excess, np.column_stack([options.board, options.alight]).ravel())[::2]
        trips /= np.exp(along(np.bincount(options.section, options.share * worst, len(sections)).astype(np.float64)))
    return np.asarray(trips)


def _thinned(weights: Floats, most: int, offset: float) -> Floats:
    """The same total on at most `most` entries, picked at even steps along the running sum."""
    if np.count_nonzero(weights) <= most:
        return weights
    step = weights.sum() / most
    picks = np.searchsorted(np.cumsum(weights), (np.arange(most) + offset) * step, side="right").clip(
        max=len(weights) - 1
    )
    return np.asarray(np.bincount(picks, minlength=len(weights)) * step)
