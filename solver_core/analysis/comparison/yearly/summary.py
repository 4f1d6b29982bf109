"""One period of one alternative in a few numbers, so that a week can be compared without keeping its equilibria.

An equilibrium carries a fixed demand. Its own boardings are therefore no measure of ridership: a cut that makes people
change vehicles raises them. So the riders won and lost are estimated apart, for each pair of stops:

    riders    = trips × (felt minutes after / before)^elasticity × the share who ride and do not walk all the way
    boardings = riders × the boardings of one of that pair's riders *in the baseline*

A pair that loses its path loses all its riders, and one that gains a path brings all its trips.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.comparison.caveats import caveats
from solver_core.analysis.comparison.two_results import NOTICEABLE_MINUTES, ROUNDING
from solver_core.analysis.comparison.yearly.service import stop_departures
from solver_core.analysis.through_service import through_losses
from solver_core.arrays import Flags, Floats, dot
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.results.tables import section_parts
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario

RESPONSES = (0.5, 1.0, 1.5)
"""The multiples of the elasticity at which riders are estimated: a weak response, the expected one and a strong one."""

EXPECTED = RESPONSES.index(1.0)


class Ridership(NamedTuple):
    """The riders of one hour, at one elasticity."""

    riders: float  # one-way journeys, each with at least one boarding
    boardings: float
    paid: float  # the lines' own fares, and crowding charges
    unpriced_boardings: float  # those of lines that have no fare of their own
    moved: float = 0.0  # the riders won on some pairs, plus those lost on others


@dataclass(frozen=True)
class Summary:
    """What a comparison of years needs to know of one period, for the baseline or one alternative.

    Attributes:
        estimates: Its riders an hour, at each of RESPONSES. A baseline's three are the same.
        stranded: The riders an hour who have a path in the baseline and none here.
        converged: Whether its solve met the tolerance.
        warnings: Its equilibrium's, and those about the change itself.
        caveats: Why it may not be comparable with the baseline.
        better_off: The trips an hour that gain a felt minute or more.
        worse_off: By the `stop_id` at which they start, the `trips` an hour that lose as much, and their mean `change`
            in felt minutes and `clock_change`. None for a baseline.
    """

    estimates: tuple[Ridership, ...]
    stranded: float
    converged: bool
    warnings: tuple[Notice, ...]
    caveats: tuple[Notice, ...] = ()
    better_off: float = 0.0
    worse_off: pd.DataFrame | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of_baseline(cls, result: Equilibrium) -> "Summary":
        """That of a baseline, which also stands for every alternative that leaves this period as it is."""
        journeys = _journeys(result)
        today = _ridership(journeys, journeys, result.scenario.demand.trips, 0.0)
        return cls((today,) * len(RESPONSES), 0.0, result.converged, result.warnings)

    @classmethod
    def of_change(cls, before: Equilibrium, after: Equilibrium, elasticity: float) -> "Summary":
        """That of an alternative, from the baseline's equilibrium and its own in the same period."""
        old = _journeys(before)
        new = _for_pairs_of(before.scenario, _journeys(after), after.scenario)
        trips = before.scenario.demand.trips
        estimates = tuple(_ridership(old, new, trips, multiple * elasticity) for multiple in RESPONSES)
        stranded = dot(trips * old.riding, (~new.served).astype(float))

        losses = through_losses(before.scenario, after.scenario, before)
        warnings = (*after.warnings, *(loss.notice for loss in losses), *_without_demand(before, after))
        change = np.where(old.served & new.served, new.felt_minutes - old.felt_minutes, 0.0)
        better_off = float(trips[change <= ROUNDING - NOTICEABLE_MINUTES].sum())
        worse_off = _worse_off(before.scenario, change, new.clock_minutes - old.clock_minutes)
        return cls(estimates, stranded, after.converged, warnings, caveats(before, after), better_off, worse_off)


def unpriced_lines(scenario: Scenario) -> Flags:
    """For each line, whether it has no fare of its own. A fare of 0 is one: that line is free."""
    return np.asarray(scenario.table("lines").fare.isna())


class _Journeys(NamedTuple):
    """What one trip meets on average, for each pair. All is 0 for a pair with no path."""

    felt_minutes: Floats
    boardings: Floats
    unpriced_boardings: Floats
    paid: Floats
    clock_minutes: Floats
    has_path: Floats  # 1 or 0

    @property
    def served(self) -> Flags:
        return self.has_path > 0

    @property
    def riding(self) -> Floats:
        """The share of trips that board at all. Where the mean is under one boarding, the rest are taken to walk."""
        return np.minimum(self.boardings, 1.0)


def _journeys(result: Equilibrium) -> _Journeys:
    scenario = result.scenario
    sections = result.loading.sections
    options = sections.options
    is_unpriced = unpriced_lines(scenario)[scenario.network.call_line[sections.option_on]]
    unpriced = np.bincount(options.section, options.share * is_unpriced, len(sections))
    paid = result.section_fares + result.section_charges
    felt = result.point.minutes + paid / scenario.parameters.value_of_time

    parts = section_parts(result)
    clock = parts["ride_minutes"] + parts["wait_minutes"] + parts["walk_minutes"]

    by_section = np.array([felt, sections.ride, unpriced, paid, clock], dtype=np.float64)
    by_pair = np.zeros((len(by_section), len(result.pair_served)))
    by_pair[:, result.loading.pairs] = result.loading.expected(
        result.point.guess, scenario.parameters.theta, by_section
    )
    by_pair[:, ~result.pair_served] = 0.0
    return _Journeys._make([*by_pair, result.pair_served.astype(float)])


def _for_pairs_of(wanted: Scenario, journeys: _Journeys, own: Scenario) -> _Journeys:
    """The journeys of the scenario `own`, in the order of another's pairs. A pair that it lacks has no path."""
    ends = [(scenario.demand.origin_ids, scenario.demand.destination_ids) for scenario in (own, wanted)]
    if all(mine is theirs or np.array_equal(mine, theirs) for mine, theirs in zip(*ends, strict=True)):
        return journeys
    places = pd.MultiIndex.from_arrays(ends[0]).get_indexer(pd.MultiIndex.from_arrays(ends[1]))
    return _Journeys._make(np.append(values, 0.0)[places] for values in journeys)  # −1 picks the 0


def _ridership(old: _Journeys, new: _Journeys, trips: Floats, elasticity: float) -> Ridership:
    """The estimate that this module's docstring describes."""
    timed_in_both = (old.felt_minutes > 0) & (new.felt_minutes > 0)
    slowdown = np.divide(new.felt_minutes, old.felt_minutes, where=timed_in_both, out=np.ones(len(trips)))
    travelling = trips * slowdown**elasticity
    riders = travelling * new.riding

    boardings_a_rider = np.maximum(np.where(old.served, old.boardings, new.boardings), 1.0)
    boardings = riders * boardings_a_rider
    unpriced_share = np.divide(new.unpriced_boardings, new.boardings, where=new.boardings > 0, out=np.zeros(len(trips)))
    return Ridership(
        riders=float(riders.sum()),
        boardings=float(boardings.sum()),
        paid=dot(travelling, new.paid),
        unpriced_boardings=dot(boardings, unpriced_share),
        moved=float(np.abs(riders - trips * old.riding).sum()),
    )


def _worse_off(scenario: Scenario, change: Floats, clock_change: Floats) -> pd.DataFrame:
    """See `Summary.worse_off`. The changes are those of each of the scenario's pairs."""
    demand = scenario.demand
    loses = (change >= NOTICEABLE_MINUTES - ROUNDING) & (demand.trips > 0)
    trips = demand.trips[loses]
    minutes = {"trips": trips, "change": trips * change[loses], "clock_change": trips * clock_change[loses]}
    sums = pd.DataFrame(minutes).groupby(demand.origin_ids[loses]).sum()
    means = sums.assign(change=sums.change / sums.trips, clock_change=sums.clock_change / sums.trips)
    return means.rename_axis("stop_id").reset_index()


def _without_demand(before: Equilibrium, after: Equilibrium) -> list[Notice]:
    """A warning if service comes to stops that have none today, and at which the demand has nobody."""
    served_before = stop_departures(before.scenario)
    served_after = stop_departures(after.scenario)
    gained = served_after.index[served_after > 0].difference(served_before.index[served_before > 0])
    if gained.empty:
        return []

    demand = after.scenario.demand
    has_trips = demand.trips > 0
    empty = gained.difference(np.concatenate([demand.origin_ids[has_trips], demand.destination_ids[has_trips]]))
    if empty.empty:
        return []
    text = "Service comes to stops that have none today and no demand of their own, so the riders won may be too few."
    return [Notice(text, "no_demand_at_new_service", stops=list(empty))]
