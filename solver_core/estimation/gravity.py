"""Synthetic demand from a gravity model, for a network that comes with none.

It is made to look like an ordinary morning, so that a network can be tried out. It says nothing of real riders. The
steps are:

1. *Gravity.* A pair of stops weighs the vehicles that call at its origin × those at its destination × a deterrence
   function of their distance. A large network gets a systematic sample of its destinations, and of each one's origins.
   Where there are places, the residents and jobs near the two stops take the place of their vehicles (`catchments`).
2. *Poor service deters.* Pairs lose trips for their waiting, walking and changing. Those with no path, and those who
   would walk all the way, get none.
3. *The service must carry it.* The trips are scaled to take a fifth of all places, and then cut back wherever they
   would nearly fill a segment.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import InputError
from solver_core.estimation.catchments import catchments
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

MOST_DESTINATIONS = 200
MOST_ORIGINS_EACH = 200
MEAN_DISTANCE = 5.0  # in the units of the deterrence function, which peaks at 1
GOLDEN_RATIO = 0.618  # its multiples, modulo 1, spread evenly: so each destination samples other origins
DETERRENCE = 0.05  # the rate at which trips fall off with each weighted minute of waiting, walking and boarding
MEAN_LOAD = 0.2  # the share of all places that the trips take at first
MOST_LOAD = 0.85  # load over capacity, above which trips are cut back
CUTBACKS = 4  # rounds of cutting back
REFILLS = 8  # rounds of scaling to the total and cutting back again, where there are places

_NOTHING_JOINED = "No two stops are joined by a running line, so there is no demand to generate."


def gravity_demand(scenario: Scenario, trips: float | None = None) -> Scenario:
    """Make up a plausible demand for a network, by a gravity model.

    Stops with many residents and jobs nearby get more trips, or busy stops if there are no places. Pairs that are far
    apart or badly served get fewer. Only pairs with a path get any.

    Args:
        scenario: The network as it stands. Its own demand is not used.
        trips: The total an hour. By default, enough to take about a fifth of the places without filling any segment.

    Returns:
        The scenario with the new demand, marked as synthetic.

    Raises:
        InputError: If no running line joins two stops.

    Examples:
        >>> import sample_networks
        >>> scenario = gravity_demand(sample_networks.load("sioux-falls"), trips=1000)
        >>> round(scenario.demand.trips.sum()), scenario.synthetic_demand
        (1000, True)
    """
    # One loading is enough to find the pairs' paths, which is all that the later steps need.
    trial = solve(scenario.with_demand(_gravity_weights(scenario)), SolverOptions(max_iterations=1))
    if not trial.served:
        raise InputError(_NOTHING_JOINED)

    morning = _ordinary_morning(trial)
    if not morning.any():
        raise InputError(_NOTHING_JOINED)

    usual_total = float(f"{morning.sum():.2g}")  # two digits, so that nobody takes it for a count
    total = usual_total if trips is None else number("The number of trips", trips, positive=True)
    if scenario.has_places:  # people may crowd where service is thin, so scaling up alone would overfill it
        for _ in range(REFILLS):
            morning *= total / morning.sum()
            morning /= _overfill(trial, morning)

    has_trips = morning > 0
    pairs = trial.loading.pairs[has_trips]
    table = pd.DataFrame(
        {
            "origin": trial.scenario.demand.origin_ids[pairs],
            "destination": trial.scenario.demand.destination_ids[pairs],
            "trips": total * morning[has_trips] / morning.sum(),
        }
    )
    return replace(scenario.with_demand(table), synthetic_demand=True)


def following_places(scenario: Scenario) -> Scenario:
    """The scenario with its synthetic demand made again from its places, at the same total. Any other demand stays."""
    total = float(scenario.demand.trips.sum())
    if not scenario.synthetic_demand or scenario.estimated_demand or not scenario.has_places or not total:
        return scenario
    try:
        return gravity_demand(scenario, total)
    except InputError:  # no line joins any two of the places, which are still worth having
        return scenario


def _gravity_weights(scenario: Scenario) -> pd.DataFrame:
    """Step 1: a table of demand whose trips are only weights, in no unit."""
    network = scenario.network
    vehicles_by_call = scenario.frequency[network.call_line]
    vehicles = np.bincount(network.call_stop, vehicles_by_call, len(network.stop_ids)).astype(np.float64)
    people = catchments(scenario, vehicles)
    attraction = _systematic_sample(people.attraction if people else vehicles, MOST_DESTINATIONS, offset=0.5)

    tables = []
    for destination in np.flatnonzero(attraction).tolist():
        distance = _relative_distances(network.points, destination, vehicles)
        masses = people.production(destination) if people else vehicles
        production = masses * distance * np.exp(-distance)  # a gamma deterrence: few ride very near or very far
        production[destination] = 0.0
        production = _systematic_sample(production, MOST_ORIGINS_EACH, offset=destination * GOLDEN_RATIO % 1)

        weight = production * attraction[destination]
        origins = weight > 0
        columns = {
            "origin": network.stop_ids[origins],
            "destination": network.stop_ids[destination],
            "trips": weight[origins],
        }
        tables.append(pd.DataFrame(columns))

    if not tables:
        raise InputError(_NOTHING_JOINED)
    return pd.concat(tables, ignore_index=True)


def _relative_distances(points: Floats, destination: int, vehicles: Floats) -> Floats:
    """Each stop's distance from a destination, scaled so that the mean over served stops is MEAN_DISTANCE.

    A stop whose distance is not known is taken to be at that mean.
    """
    metres = np.linalg.norm(points - points[destination], axis=1)
    known = (metres > 0) & (vehicles > 0)  # false where a coordinate is NaN
    if not known.any():
        return np.full(len(points), MEAN_DISTANCE)
    return np.where(known, MEAN_DISTANCE * metres / metres[known].mean(), MEAN_DISTANCE)


def _systematic_sample(weights: Floats, most: int, offset: float) -> Floats:
    """The same total weight on at most `most` entries, by systematic sampling with probability proportional to size.

    The weights are laid end to end, and `most` marks are set along them at even intervals, the first of them `offset`
    of an interval in. An entry gets one interval of weight for each mark that falls in it.
    """
    if np.count_nonzero(weights) <= most:
        return weights

    interval = weights.sum() / most
    marks = (np.arange(most) + offset) * interval
    picked = np.searchsorted(np.cumsum(weights), marks, side="right")
    picked = picked.clip(max=len(weights) - 1)  # rounding may put the last mark past the end
    return np.asarray(np.bincount(picked, minlength=len(weights)) * interval)


def _ordinary_morning(trial: Equilibrium) -> Floats:
    """Steps 2 and 3: trips an hour for each pair of the trial's loading."""
    sections = trial.loading.sections
    weights = trial.scenario.demand.trips[trial.loading.pairs]

    minutes_not_riding = sections.free_minutes - sections.moving_minutes * sections.ride
    boardings = _along_paths(trial, sections.ride.astype(np.float64))
    trips = weights * np.exp(-DETERRENCE * _along_paths(trial, minutes_not_riding))
    trips *= np.minimum(boardings, 1.0)  # none for those who would walk
    if not trips.any():  # everybody would walk, and then walkers are all the demand that there is
        return np.asarray(weights * trial.loading.served)

    all_places = trial.call_capacities[trial.scenario.network.segment_calls].sum()
    places_taken = max(_loads(trial, trips).sum(), trips.sum())
    trips *= MEAN_LOAD * all_places / places_taken

    for _ in range(CUTBACKS):
        trips /= _overfill(trial, trips)
    return np.asarray(trips)


def _overfill(trial: Equilibrium, trips: Floats) -> Floats:
    """For each pair, the factor by which its rides are fuller than MOST_LOAD. It is 1 if none is.

    Each ride answers for its fullest segment, and a path's rides multiply. Logarithms make that a sum along the path.
    """
    sections = trial.loading.sections
    options = sections.options
    load_ratio = _loads(trial, trips) / np.maximum(trial.working_capacities, 1e-9)
    log_excess = np.log(np.maximum(load_ratio / MOST_LOAD, 1.0))

    # `reduceat` takes the maximum from each bound to the next. With the bounds as board, alight, board, alight and so
    # on, every other span is a ride.
    bounds = np.column_stack([options.board, options.alight]).ravel()
    by_option = np.maximum.reduceat(log_excess, bounds)[::2]
    by_section = np.bincount(options.section, options.share * by_option, len(sections)).astype(np.float64)
    return np.exp(_along_paths(trial, by_section))


def _along_paths(trial: Equilibrium, by_section: Floats) -> Floats:
    """Each pair's expected sum of a value over its path on the empty network; 0 if it has no path."""
    loading = trial.loading
    expected = loading.expected(loading.sections.free_minutes, trial.scenario.parameters.theta, by_section[None])
    return np.asarray(np.nan_to_num(expected[0]))


def _loads(trial: Equilibrium, trips: Floats) -> Floats:
    """Riders on board as each call is left, if these trips chose their paths as on the empty network."""
    loading = trial.loading
    flow = loading.flows(loading.sections.free_minutes, trial.scenario.parameters.theta, trips)
    return trial.crowding.segment_loads(flow)
