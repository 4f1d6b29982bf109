"""The steps of estimating demand: fit, bound the pairs, and test on counts that were held out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Floats
from solver_core.assignment.solve import solve
from solver_core.errors import InputError
from solver_core.estimation.counts import Counts, match_counts
from solver_core.estimation.demand.entropy import EntropyFit
from solver_core.estimation.demand.estimate import Estimate
from solver_core.estimation.demand.pairs import Pairs
from solver_core.estimation.demand.prior import every_pair, gravity_prior
from solver_core.estimation.demand.targets import TripTargets
from solver_core.estimation.demand.thinning import Thinned, thinned
from solver_core.estimation.demand.uncounted import uncounted_routes, with_guesses
from solver_core.estimation.fit import Fit, checked, fit_by_kind
from solver_core.progress import Progress, between
from solver_core.scenario.parameters import whole_number
from solver_core.scenario.scenario import Scenario

MOST_PAIRS = 100_000
ROUNDS = 3
LATER_ROUNDS = 2
HELD_OUT = 0.2
FEWEST_TO_HOLD_OUT = 10
OTHER_UNITS = 2.0  # a matrix that is off by more than this factor is scaled as a whole first
DISTANCE_ASSUMED = (
    "The counts add both directions together, so how far people ride is mostly assumed, and loads in the middle of a "
    "long route can be far off. Count by direction, or add some loads on the main routes."
)


class DemandEstimator:
    """A search that can be interrupted: `estimate` gives the best found so far at any time.

    The scenario's own matrix is adjusted as little as the counts need, unless it is synthetic or empty or
    `from_scratch` is set. Then trips are estimated between all zones, or all stops if there are no zones, and routes
    that were not counted are guessed from those that were.

    Args:
        scenario: A network with counts.
        targets: Figures of the trips as a whole that the estimate should meet.
        from_scratch: Whether to set the scenario's own matrix aside.
        most_pairs: How many pairs an estimate from scratch may keep.

    Raises:
        InputError: If no count matches the network.
    """

    def __init__(
        self,
        scenario: Scenario,
        targets: TripTargets | None = None,
        *,
        from_scratch: bool = False,
        most_pairs: int = MOST_PAIRS,
    ) -> None:
        self.scenario = scenario
        self.targets = targets or TripTargets()
        self.most_pairs = whole_number("most_pairs", most_pairs, most=limits.PAIRS)
        self.counts = match_counts(scenario)
        self.finished = False

        demand = scenario.demand
        known = (demand.origin >= 0) & (demand.destination >= 0)
        self._own = np.flatnonzero(known & (demand.origin != demand.destination) & (demand.trips > 0))
        self.adjusting = not (from_scratch or scenario.synthetic_demand) and len(self._own) > 0
        self._guessed = uncounted_routes(scenario, self.counts)
        if self.adjusting:  # the matrix speaks for them, unless it was a guess itself
            self._guessed = tuple(route for route in self._guessed if route in scenario.guessed_routes)
        self._fit: EntropyFit | None = None
        self._kept: Thinned | None = None
        self._unbounded: dict[str, Fit] = {}
        self._held_out: dict[str, Fit] = {}
        self._notes: list[str] = []

    def search(self, progress: Progress | None = None) -> None:
        """Do the work. `progress` is given the share done now and then, and may raise to stop it.

        Raises:
            InputError: If no trip could cause the counts. LimitError, if there are too many stops.
        """
        fit = self._started()
        fit.search(ROUNDS, between(progress, 0.05, 0.55))
        self._bound(fit)
        if self._unbounded and self._kept and not self._kept.gathered:
            origin, destination, trips, _ = self._kept
            refit = EntropyFit(Pairs(self.scenario, origin, destination), trips, fit.counts, self.targets)
            refit.pairs.settle(trips, between(progress, 0.55, 0.58))
            refit.search(1, between(progress, 0.58, 0.68))
            self._kept = self._kept._replace(trips=refit.trips)

        if len(self.counts.table) >= FEWEST_TO_HOLD_OUT:
            held = np.random.default_rng(0).permutation(len(self.counts.table)) < HELD_OUT * len(self.counts.table)
            seen = self.counts.only(~held)
            unseen = self.counts.only(held)
            if seen.counted.any():
                test = self._new_fit(fit.pairs, seen, [])
                test.search(LATER_ROUNDS, between(progress, 0.68, 1))
                self._held_out = _fit_of(test, unseen)
        self.finished = True

    def estimate(self) -> Estimate:
        """The best so far, with its equilibrium solved."""
        fit = self._started()
        notes = list(self._notes)
        if self._kept is None:
            self._bound(fit)
        assert self._kept is not None
        scenario = self.scenario
        changes = None
        ids = self.scenario.network.stop_ids
        if self.adjusting:
            demand = scenario.demand
            trips = np.array(scenario.demand.trips)
            served = fit.pairs.loading.served
            trips[self._own[served]] = fit.trips[served]
            table = pd.DataFrame({"origin": demand.origin_ids, "destination": demand.destination_ids, "trips": trips})
            changes = table.drop(columns="trips").assign(before=demand.trips, after=trips, change=trips - demand.trips)
        else:
            kept = self._kept
            table = pd.DataFrame(
                {"origin": ids[kept.origin], "destination": ids[kept.destination], "trips": kept.trips}
            )

        if not self.finished:
            notes.insert(0, "The search was stopped: this is the best estimate so far.")
        if self._kept.gathered:
            notes.append(
                f"To stay quick, trips end at the nearest of {len(np.unique(self._kept.destination)):,} stops. Loads "
                "are little changed, but alightings at single stops no longer fit. Zones would serve better."
            )
        by_stop = (self.counts.table.stop_id != "").any()  # route totals have a warning of their own
        if by_stop and not (self.adjusting or self.counts.tell_distance):
            notes.append(DISTANCE_ASSUMED)
        if self.adjusting and scenario.estimated_demand:
            notes.append("The matrix before was itself estimated from counts, so the held-out fit flatters it.")
        result = solve(replace(scenario.with_demand(table), estimated_demand=True, guessed_routes=self._guessed))
        return Estimate(
            validation=checked(result, self.counts),
            held_out=self._held_out,
            unbounded=self._unbounded,
            candidates=int(np.count_nonzero(fit.prior)),
            changes=changes,
            targets=self.targets,
            notes=tuple(notes),
        )

    def _started(self) -> EntropyFit:
        if self._fit is None:
            demand = self.scenario.demand
            if self.adjusting:
                pairs = Pairs(self.scenario, demand.origin[self._own], demand.destination[self._own])
            else:
                pairs = every_pair(self.scenario)
            self._fit = self._new_fit(pairs, self.counts, self._notes)
            pairs.settle(self._fit.prior)
        return self._fit

    def _new_fit(self, pairs: Pairs, counts: Counts, notes: list[str]) -> EntropyFit:
        """A fit to these counts, and to guesses for the routes that have none, which has not yet begun."""
        prior = self._prior(pairs, counts, notes)
        if self._guessed:
            counts = with_guesses(self.scenario, counts, self._guessed, pairs, prior)
            if not self.adjusting:
                prior = gravity_prior(self.scenario, pairs, counts)
        return EntropyFit(pairs, prior, counts, self.targets)

    def _prior(self, pairs: Pairs, counts: Counts, notes: list[str]) -> Floats:
        if not self.adjusting:
            return gravity_prior(self.scenario, pairs, counts)
        prior: Floats = self.scenario.demand.trips[self._own] * pairs.loading.served
        if not (caused := pairs.counted(counts, prior).sum()):
            raise InputError("No trip of the matrix passes a count. Estimate from scratch instead (--from-scratch).")
        ratio = counts.counted.sum() / caused
        if not ratio or 1 / OTHER_UNITS <= ratio <= OTHER_UNITS:
            return prior
        notes.append(
            f"The whole matrix was first multiplied by {ratio:.3g}. Check that both it and the counts are hourly."
        )
        return prior * float(ratio)

    def _bound(self, fit: EntropyFit) -> None:
        if self.adjusting:
            self._kept = Thinned(fit.pairs.origin, fit.pairs.destination, fit.trips, gathered=False)
            return
        self._kept = thinned(fit.pairs, fit.trips, self.most_pairs)
        if len(self._kept.trips) < np.count_nonzero(fit.trips):
            self._unbounded = _fit_of(fit, self.counts)


def _fit_of(fit: EntropyFit, counts: Counts) -> dict[str, Fit]:
    return fit_by_kind(counts.table.assign(modelled=fit.pairs.counted(counts, fit.trips)))


def estimate_demand(
    scenario: Scenario,
    targets: TripTargets | None = None,
    *,
    from_scratch: bool = False,
    most_pairs: int = MOST_PAIRS,
    progress: Progress | None = None,
) -> Estimate:
    """Demand that fits the scenario's counts. The arguments and errors are those of `DemandEstimator`."""
    estimator = DemandEstimator(scenario, targets, from_scratch=from_scratch, most_pairs=most_pairs)
    estimator.search(progress)
    return estimator.estimate()
