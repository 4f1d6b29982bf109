"""The trips to start from when there is no matrix: a gravity model whose masses are the counts themselves.

A pair gets (boardings at its origin) × (alightings at its destination) × exp(−0.03 × minutes), scaled to the counts'
total. With equal masses or the wrong total, the fit would explain every busy stop by riders who change there.
"""

import numpy as np

from solver_core import limits
from solver_core.arrays import Floats, Integers
from solver_core.errors import InputError
from solver_core.estimation.counts import Counts
from solver_core.estimation.demand.pairs import Pairs
from solver_core.scenario.scenario import Scenario

DECAY = 0.03  # per generalised minute
MOST_CANDIDATES = 20_000_000
LEAST_MASS = 0.01  # of the mean, so that other counts can still put trips at a stop that was counted as empty


def every_pair(scenario: Scenario) -> Pairs:
    """All pairs of zones if there are any, and else of stops with service. Raises LimitError for too many."""
    network = scenario.network
    served = np.unique(network.call_stop[scenario.frequency[network.call_line] > 0])
    ends: Integers = np.flatnonzero(network.zone) if network.zone.any() else served
    if len(ends) < 2:
        raise InputError("Demand needs two zones or more, or two stops with service if there are no zones.")
    limits.check(
        "pairs to estimate", len(ends) * (len(ends) - 1), MOST_CANDIDATES, "Add zones, or take a smaller area."
    )
    origin = np.tile(ends, len(ends))
    destination = np.repeat(ends, len(ends))
    return Pairs(scenario, origin[origin != destination], destination[origin != destination])


def gravity_prior(scenario: Scenario, pairs: Pairs, counts: Counts) -> Floats:
    """Trips by pair. Those that would be made on foot get none, since no count could tell of them."""
    sections = pairs.loading.sections
    prior = np.exp(-DECAY * pairs.along(sections.free_minutes))
    prior *= np.minimum(pairs.along(sections.ride.astype(np.float64)), 1.0)
    prior *= _masses(scenario, counts, ("boardings", "alightings"), "entries")[pairs.origin]
    prior *= _masses(scenario, counts, ("alightings", "boardings"), "exits")[pairs.destination]
    caused = pairs.counted(counts, prior).sum()
    if not caused or not counts.counted.any():
        raise InputError("The counts are all 0, or no trip could cause them. Check them, and that the lines run.")
    return np.asarray(prior * (counts.counted.sum() / caused))


def _masses(scenario: Scenario, counts: Counts, kinds: tuple[str, str], gate: str) -> Floats:
    """By stop: the count at its gates, or else the first of `kinds` that was counted, shared out by service."""
    network = scenario.network
    matrix = counts.matrix
    counted = counts.counted
    service = scenario.frequency[network.call_line]
    offered = matrix @ np.concatenate([service, service, service, np.ones(2 * len(network.stop_ids))])
    closeness = np.diff(matrix.indptr) ** -2.0  # a count of one stop says more of it than its route's total
    weight = counts.by_kind(matrix.T @ closeness)
    rate = counts.by_kind(matrix.T @ (closeness * counted / np.maximum(offered, 1e-9)))

    per_vehicle = np.ones(len(service))
    for kind in reversed(kinds):
        if (known := weight[kind] > 0).any():
            per_vehicle[known] = rate[kind][known] / weight[kind][known]
            per_vehicle[~known] = np.median(per_vehicle[known])
    masses = np.bincount(network.call_stop, service * per_vehicle, len(network.stop_ids)).astype(np.float64)

    gated = weight[gate] > 0
    if masses[gated].sum() > 0:
        masses *= rate[gate].sum() / masses[gated].sum()
    masses[gated] = rate[gate][gated]

    # A zone takes an equal share of each stop that it is joined to.
    tail = np.repeat(np.arange(len(masses)), np.diff(network.walk_start))
    zone = np.concatenate([tail[network.zone[tail]], network.walk_to[network.zone[network.walk_to]]])
    stop = np.concatenate([network.walk_to[network.zone[tail]], tail[network.zone[network.walk_to]]])
    masses += np.bincount(zone, masses[stop] / np.bincount(stop, minlength=len(masses))[stop], len(masses)) * ~gated
    return np.asarray(masses + LEAST_MASS * masses.mean())
