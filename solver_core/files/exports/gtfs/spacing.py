"""When each working first leaves, so that those which share a road take turns on it.

The model adds up the frequencies of the lines on a trunk, which is true to riders only if their vehicles are spread
out. Each working keeps its own even headway, so all that can be chosen is its *phase*: the seconds from the window's
start to its first departure.

Two workings meet in a pattern that repeats with the greatest common divisor of their headways. Their bunching is the
square of how far they are from half that period apart. Summed over all pairs, this is Watson's U² measure of how
unevenly points lie on a circle, which is least when they are evenly spaced. It is lowered by coordinate descent: each
working in turn takes the best phase, given the others'.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.files.exports.gtfs.workings import Working
from solver_core.scenario.network import Network

OWN_ROUTE_WEIGHT = 100.0  # of a stop shared within a route's direction, against a hop shared with any line
LONGEST_CYCLE = 12  # departures; two workings that take longer to repeat drift past each other whatever their phases
PHASES_TRIED = 720
MOST_ROUNDS = 20


class Neighbour(NamedTuple):
    """Another working that shares a road with the one in hand."""

    working: int
    lag: float  # seconds by which the one in hand passes later, if their phases are equal
    period: float  # seconds after which the two meet in the same way again
    weight: float


def spaced_phases(workings: Sequence[Working], network: Network, window_seconds: int) -> Floats:
    """Each working's phase, in whole seconds. It is 0 for one that has its road to itself."""
    neighbours = _neighbours(workings, network)
    phases = np.full(len(workings), np.nan)  # until each is placed
    most_frequent_first = np.argsort([working.headway for working in workings], kind="stable").tolist()

    unsettled = set(most_frequent_first)
    for _ in range(MOST_ROUNDS):
        for number in most_frequent_first:
            if number not in unsettled:
                continue
            unsettled.remove(number)
            latest = min(workings[number].headway, window_seconds)
            best = _best_phase(phases[number], latest, neighbours[number], phases)
            if best != phases[number]:
                phases[number] = best
                unsettled.update(neighbour.working for neighbour in neighbours[number])
    return phases


def _best_phase(present: float, latest: float, neighbours: Sequence[Neighbour], phases: Floats) -> float:
    """The phase before `latest` with the least bunching. On a tie, the `present` one stays."""
    tried = np.floor(np.linspace(0, latest, PHASES_TRIED, endpoint=False))
    if not np.isnan(present):
        tried = np.append(present, tried)

    bunching = np.zeros(len(tried))
    for neighbour in neighbours:
        if not np.isnan(phases[neighbour.working]):
            seconds_behind = tried + neighbour.lag - phases[neighbour.working]
            apart = (seconds_behind / neighbour.period) % 1  # as a share of their period, of which a half is best
            bunching += neighbour.weight * (apart - 0.5) ** 2
    best = bunching.round(9).argmin()  # rounded, so that a tie is not broken by rounding error
    return float(tried[best])


def _neighbours(workings: Sequence[Working], network: Network) -> list[list[Neighbour]]:
    """For each working, those that it should take turns with.

    Those are the ones that share its road, and whose headways are to its own as small whole numbers are. Headways of 10
    and 15 minutes are as 2 to 3, and so have a period of 5 minutes. The larger those numbers, the less that phases can
    do for the pair, and the less it weighs.
    """
    found: list[list[Neighbour]] = [[] for _ in workings]
    for (one, other), lag, weight in _shared_roads(workings, network).itertuples():
        shorter, longer = sorted([workings[one].headway, workings[other].headway])
        ratio = Fraction(longer / shorter).limit_denominator(LONGEST_CYCLE)
        keep_in_step = abs(ratio * shorter / longer - 1) < 1e-3
        if keep_in_step:
            period = shorter / ratio.denominator
            strength = weight / (ratio.numerator * ratio.denominator)
            found[one].append(Neighbour(other, lag, period, strength))
            found[other].append(Neighbour(one, -lag, period, strength))
    return found


def _shared_roads(workings: Sequence[Working], network: Network) -> pd.DataFrame:
    """A row for each two workings that share a hop, or a stop of one route's direction, indexed by their numbers.

    `lag` is the median, over those places, of the seconds by which the first leaves later if their phases are equal.
    `weight` is the sum of the places' weights.
    """
    leaving = _departures(workings, network)
    on_a_hop = _meetings(leaving, ["stop", "next_stop"]).assign(weight=1.0)
    on_a_route = _meetings(leaving, ["stop", "route", "direction"]).assign(weight=OWN_ROUTE_WEIGHT)

    by_pair = pd.concat([on_a_hop, on_a_route]).groupby(["working", "working_other"])
    lag = by_pair.lag.quantile(0.5, interpolation="lower")
    return pd.DataFrame({"lag": lag, "weight": by_pair.weight.sum()})


def _departures(workings: Sequence[Working], network: Network) -> pd.DataFrame:
    """A row for each time that a working leaves a stop, with its `time` in seconds from setting out."""
    legs = [(number, leg) for number, working in enumerate(workings) for leg in working.legs]
    calls = np.concatenate([leg.calls[:-1] for _, leg in legs])
    return pd.DataFrame(
        {
            "working": np.concatenate([np.full(len(leg.calls) - 1, number) for number, leg in legs]),
            "time": np.concatenate([leg.departures[:-1] for _, leg in legs]),
            "stop": network.call_stop[calls],
            "next_stop": network.call_stop[calls + 1],
            "route": network.routes[network.call_line[calls]],
            "direction": network.directions[network.call_line[calls]],
        }
    )


def _meetings(leaving: pd.DataFrame, place: list[str]) -> pd.DataFrame:
    """A row for each two workings at each place that they share, with their `lag`. `place` names its columns."""
    first_passes = leaving.drop_duplicates(["working", *place])
    passing = first_passes[["working", "time", *place]]
    both_ways_round = passing.merge(passing, on=place, suffixes=("", "_other"))
    pairs = both_ways_round.query("working < working_other")
    return pairs.assign(lag=pairs.time - pairs.time_other)
