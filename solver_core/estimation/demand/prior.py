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
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario

DECAY = 0.03  # per generalised minute
MOST_CANDIDATES = 20_000_000  # pairs
LEAST_MASS = 0.01  # of the mean, so that other counts can still put trips at a stop that was counted as empty


def every_pair(scenario: Scenario) -> Pairs:
    """All pairs of zones if there are any zones, and else all pairs of stops with service.

    Raises:
        InputError: If there is no pair.
        LimitError: If there are too many.
    """
    network = scenario.network
    if network.zone.any():
        ends: Integers = np.flatnonzero(network.zone)
    else:
        running_calls = scenario.frequency[network.call_line] > 0
        ends = np.unique(network.call_stop[running_calls])

    if len(ends) < 2:
        raise InputError("Demand needs two zones or more, or two stops with service if there are no zones.")
    pair_count = len(ends) * (len(ends) - 1)
    limits.check("pairs to estimate", pair_count, MOST_CANDIDATES, "Add zones, or take a smaller area.")

    ends = ends.astype(np.uint16)  # which holds any stop, and there may be millions of pairs
    origin = np.tile(ends, len(ends))
    destination = np.repeat(ends, len(ends))
    different = origin != destination
    origin = origin[different]
    destination = destination[different]
    return Pairs(scenario, origin, destination)


def gravity_prior(scenario: Scenario, pairs: Pairs, counts: Counts) -> Floats:
    """Trips an hour by pair. Those that would be made on foot get none, since no count could tell of them.

    Raises:
        InputError: If the counts are all 0, or no trip passes any of them.
    """
    sections = pairs.loading.sections
    origin_mass = _masses(scenario, counts, at_doors=("boardings", "alightings"), at_gates="entries")
    destination_mass = _masses(scenario, counts, at_doors=("alightings", "boardings"), at_gates="exits")

    prior = np.minimum(pairs.along(sections.ride.astype(np.float64)), 1.0)  # boardings a trip, which is 0 on foot
    prior *= _exp_in_place(pairs.along(-DECAY * sections.free_minutes))
    prior *= origin_mass[pairs.origin]
    prior *= destination_mass[pairs.destination]

    caused = pairs.counted(counts, prior, pairs.shares.flows(prior)).sum()
    if not caused or not counts.counted.any():
        raise InputError("The counts are all 0, or no trip could cause them. Check them, and that the lines run.")
    prior *= counts.counted.sum() / caused
    return prior


def _exp_in_place(values: Floats) -> Floats:
    return np.exp(values, out=values)


def _masses(scenario: Scenario, counts: Counts, at_doors: tuple[str, str], at_gates: str) -> Floats:
    """By stop, roughly how many trips start there, or how many end there.

    Args:
        scenario: The network.
        counts: Its counts.
        at_doors: The kind of count on vehicles to go by, and the kind that stands in if there is none of that.
        at_gates: The kind of count at a station's gates, which outranks those at the stops that have it.
    """
    network = scenario.network
    vehicles = scenario.frequency[network.call_line]
    weights, weighted_rates = _rates_by_figure(counts, vehicles)

    # A call that no count covers is taken to be as busy, for each vehicle, as the median of the others.
    riders_a_vehicle = np.ones(len(vehicles))
    for kind in at_doors:
        covered = weights[kind] > 0
        if covered.any():
            riders_a_vehicle[covered] = weighted_rates[kind][covered] / weights[kind][covered]
            riders_a_vehicle[~covered] = np.median(riders_a_vehicle[covered])
            break
    masses = np.bincount(network.call_stop, vehicles * riders_a_vehicle, len(network.stop_ids)).astype(np.float64)

    # Stops with gates take what those counted, and the other stops are scaled to be in keeping with them.
    gated = weights[at_gates] > 0
    through_gates = weighted_rates[at_gates]
    if masses[gated].sum() > 0:
        masses *= through_gates.sum() / masses[gated].sum()
    masses[gated] = through_gates[gated]

    masses[~gated] += _masses_of_zones(network, masses)[~gated]
    return np.asarray(masses + LEAST_MASS * masses.mean())


def _rates_by_figure(counts: Counts, vehicles: Floats) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """What the counts say of the riders a vehicle at each call, and of the riders at each stop's gates.

    A count's *rate* is what it counted, over the `vehicles` at the calls that it covers, or over the gates that it
    covers. Several counts may cover one figure. Each then weighs 1 / (the figures that it covers)², since the count of
    one stop says more of that stop than its route's total does.

    Returns:
        By kind, for each figure: the sum of its counts' weights, and the sum of their weights × their rates.
    """
    matrix = counts.matrix
    one_a_gate = np.ones(len(counts.network.stop_ids))
    offered = matrix @ np.concatenate([vehicles, vehicles, vehicles, one_a_gate, one_a_gate])

    figures_covered = np.diff(matrix.indptr)
    weight = figures_covered**-2.0
    weighted_rate = weight * counts.counted / np.maximum(offered, 1e-9)
    return counts.by_kind(matrix.T @ weight), counts.by_kind(matrix.T @ weighted_rate)


def _masses_of_zones(network: Network, masses: Floats) -> Floats:
    """What each zone gets if every stop shares its mass equally among its walks to and from zones; 0 for a stop."""
    stop_count = len(masses)
    walk_from = np.repeat(np.arange(stop_count), np.diff(network.walk_start))
    walk_to = network.walk_to
    leaves_a_zone = network.zone[walk_from]
    enters_a_zone = network.zone[walk_to]

    # The two ends of each such walk.
    zone = np.concatenate([walk_from[leaves_a_zone], walk_to[enters_a_zone]])
    stop = np.concatenate([walk_to[leaves_a_zone], walk_from[enters_a_zone]])

    walks_at_stop = np.bincount(stop, minlength=stop_count)
    share = masses[stop] / walks_at_stop[stop]
    return np.bincount(zone, share, stop_count).astype(np.float64)
