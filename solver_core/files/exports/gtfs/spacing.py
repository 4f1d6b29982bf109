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
            apart = (tried + neighbour.lag - phases[neighbour.working]) / neighbour.period % 1
            bunching += neighbour.weight * (apart - 0.5) ** 2
    return float(tried[bunching.round(9).argmin()])


def _neighbours(workings: Sequence[Working], network: Network) -> list[list[Neighbour]]:
    """For each working, those that it should take turns with."""
    found: list[list[Neighbour]] = [[] for _ in workings]
    for (one, other), lag, weight in _shared_roads(workings, network).itertuples():
        shorter, longer = sorted([workings[one].headway, workings[other].headway])
        ratio = Fraction(longer / shorter).limit_denominator(LONGEST_CYCLE)
        if abs(ratio * shorter / longer - 1) < 1e-3:
            period = shorter / ratio.denominator
            strength = weight / (ratio.numerator * ratio.denominator)
            found[one].append(Neighbour(other, lag, period, strength))
            found[other].append(Neighbour(one, -lag, period, strength))
    return found


def _shared_roads(workings: Sequence[Working], network: Network) -> pd.DataFrame:
    """For each two workings that share something: the `lag` of the first at most such places, and a `weight`."""
    legs = [(number, leg) for number, working in enumerate(workings) for leg in working.legs]
    calls = np.concatenate([leg.calls[:-1] for _, leg in legs])
    leaving = pd.DataFrame(
        {
            "working": np.concatenate([np.full(len(leg.calls) - 1, number) for number, leg in legs]),
            "time": np.concatenate([leg.departures[:-1] for _, leg in legs]),
            "stop": network.call_stop[calls],
            "next_stop": network.call_stop[calls + 1],
            "route": network.routes[network.call_line[calls]],
            "direction": network.directions[network.call_line[calls]],
        }
    )

    meetings = []
    for place, weight in ((["stop", "next_stop"], 1.0), (["stop", "route", "direction"], OWN_ROUTE_WEIGHT)):
        passing = leaving.drop_duplicates(["working", *place])[["working", "time", *place]]
        pairs = passing.merge(passing, on=place, suffixes=("", "_other")).query("working < working_other")
        meetings.append(pairs.assign(lag=pairs.time - pairs.time_other, weight=weight))
    by_pair = pd.concat(meetings).groupby(["working", "working_other"])
    return pd.DataFrame({"lag": by_pair.lag.quantile(0.5, interpolation="lower"), "weight": by_pair.weight.sum()})
