"""The steps of estimating demand from counts.

1. Take a *prior*: the scenario's own matrix, which is then *adjusted*, or else a gravity model of the counts (`prior`).
2. Give the routes that nobody counted a guessed total (`uncounted`).
3. Find the trips nearest the prior that reproduce the counts (`entropy`).
4. From scratch, cut the pairs down to a number that solves quickly (`thinning`), and fit those that are left again.
5. Test the method: estimate once more without a fifth of the counts, and see how well those come back.
"""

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
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.progress import Progress, between
from solver_core.scenario.parameters import whole_number
from solver_core.scenario.scenario import Scenario

MOST_PAIRS = 100_000
ROUNDS = 3  # of fitting and solving, for the estimate itself
TEST_ROUNDS = 2  # for the estimate that tests the method
REFIT_EVALUATIONS = 80  # the pairs that are kept get one round only, and loads are slow to fit
HELD_OUT = 0.2  # the share of the counts that it does not see
FEWEST_TO_HOLD_OUT = 10  # with fewer counts there is no such test
OTHER_UNITS = 2.0  # a matrix that is off by more than this factor is scaled as a whole first

STOPPED = Notice("The search was stopped: this is the best estimate so far.", "search_stopped")
DISTANCE_ASSUMED = Notice(
    "The counts add both directions together, so how far people ride is mostly assumed, and loads in the middle of a "
    "long route can be far off. Count by direction, or add some loads on the main routes.",
    "distance_assumed",
)
PRIOR_ESTIMATED = Notice(
    "The matrix before was itself estimated from counts, so the held-out fit flatters it.", "prior_estimated"
)


class DemandEstimator:
    """The search behind `estimate_demand`, in a form that can be interrupted.

    `estimate` gives the best found so far at any time.

    Args:
        scenario: A network with counts.
        targets: Figures of the trips as a whole that the estimate should meet.
        from_scratch: Whether to set the scenario's own matrix aside.
        most_pairs: How many pairs an estimate from scratch may keep.
        hold_out: Whether to test the method with a second estimate, on counts that are held out.

    Attributes:
        adjusting: Whether the scenario's own matrix is being adjusted. If not, the estimate is from scratch.
        finished: Whether `search` has run to its end.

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
        hold_out: bool = True,
    ) -> None:
        self.scenario = scenario
        self.hold_out = hold_out
        self.targets = targets or TripTargets()
        self.most_pairs = whole_number("most_pairs", most_pairs, most=limits.PAIRS)
        self.counts = match_counts(scenario)
        self.finished = False

        # The pairs of the scenario's own matrix that could be adjusted: those with trips between two known stops.
        demand = scenario.demand
        known = (demand.origin >= 0) & (demand.destination >= 0)
        self._own_pairs = np.flatnonzero(known & (demand.origin != demand.destination) & (demand.trips > 0))
        has_real_matrix = len(self._own_pairs) > 0 and not scenario.synthetic_demand
        self.adjusting = has_real_matrix and not from_scratch

        self._guessed_routes = uncounted_routes(scenario, self.counts)
        if self.adjusting:  # the matrix speaks for uncounted routes, unless it was a guess for them itself
            self._guessed_routes = tuple(route for route in self._guessed_routes if route in scenario.guessed_routes)

        # What the steps work on. Each may be a gigabyte, and is let go once no step needs it.
        self._fit: EntropyFit | None = None
        self._pairs_to_test_on: Pairs | None = None

        # What they have found so far.
        self._fitted = False  # whether steps 1 to 4 are done
        self._kept: Thinned | None = None
        self._candidates = 0
        self._changes: pd.DataFrame | None = None
        self._fit_with_all_pairs: dict[str, Fit] = {}  # empty unless some pairs were left out
        self._held_out: dict[str, Fit] = {}
        self._notes_on_prior: list[Notice] = []

    def search(self, progress: Progress | None = None) -> None:
        """Fit the trips to the counts, and test the fit on counts that are held out.

        Args:
            progress: Is given the share done now and then, and may raise to stop the work.

        Raises:
            InputError: If no trip could cause the counts.
            LimitError: If there are too many stops to estimate every pair of them.
        """
        share_to_fit = 0.68 if self.hold_out else 1.0
        if not self._fitted:
            self._fit_to_all_counts(between(progress, 0, share_to_fit))
        if self._pairs_to_test_on:
            self._held_out = self._fit_on_held_out_counts(self._pairs_to_test_on, between(progress, share_to_fit, 1))
            self._pairs_to_test_on = None
        self.finished = True

    def estimate(self) -> Estimate:
        """The best estimate so far, with its equilibrium solved. Before any search, that is the prior."""
        kept = self._kept or self._keep_pairs(self._main_fit())

        changes = self._changes
        if changes is not None:
            table = changes[["origin", "destination"]].assign(trips=changes.after)
        else:
            stop_ids = self.scenario.network.stop_ids
            ends = {"origin": stop_ids[kept.origin], "destination": stop_ids[kept.destination]}
            table = pd.DataFrame({**ends, "trips": kept.trips})

        scenario = replace(self.scenario.with_demand(table), estimated_demand=True, guessed_routes=self._guessed_routes)
        return Estimate(
            validation=checked(solve(scenario), self.counts),
            held_out=self._held_out,
            unbounded=self._fit_with_all_pairs,
            candidates=self._candidates,
            changes=changes,
            targets=self.targets,
            notes=self._notes(kept),
        )

    def _fit_to_all_counts(self, progress: Progress | None) -> None:
        """Steps 1 to 4."""
        fit = self._main_fit()
        self._kept = None  # of an earlier search that was stopped
        fit.search(ROUNDS, between(progress, 0.07, 0.8))

        kept = self._keep_pairs(fit)
        # Gathered trips end at other stops than were counted, so fitting them again would only distort them.
        if self._fit_with_all_pairs and not kept.gathered:
            self._kept = self._refitted(kept, fit.counts, between(progress, 0.8, 1))

        self._fitted = True
        self._fit = None
        self._pairs_to_test_on = fit.pairs if self.hold_out else None

    def _main_fit(self) -> EntropyFit:
        """The fit to all the counts, which is set up when it is first asked for."""
        if self._fit is None:
            demand = self.scenario.demand
            if self.adjusting:
                pairs = Pairs(self.scenario, demand.origin[self._own_pairs], demand.destination[self._own_pairs])
            else:
                pairs = every_pair(self.scenario)
            self._fit, self._notes_on_prior = self._new_fit(pairs, self.counts)
            pairs.settle(self._fit.prior)
        return self._fit

    def _new_fit(self, pairs: Pairs, counts: Counts) -> tuple[EntropyFit, list[Notice]]:
        """Steps 1 and 2: a fit to these counts that has not yet begun, and any notes on its prior."""
        notes: list[Notice] = []
        if self.adjusting:
            prior, notes = self._own_matrix(pairs, counts)
        else:
            prior = gravity_prior(self.scenario, pairs, counts)

        if self._guessed_routes:
            counts = with_guesses(self.scenario, counts, self._guessed_routes, pairs, prior)
            if not self.adjusting:  # the guesses give mass to the stops of those routes
                prior = gravity_prior(self.scenario, pairs, counts)
        return EntropyFit(pairs, prior, counts, self.targets), notes

    def _own_matrix(self, pairs: Pairs, counts: Counts) -> tuple[Floats, list[Notice]]:
        """The scenario's served trips as a prior. If they seem to be in other units, they are scaled, with a note."""
        prior: Floats = self.scenario.demand.trips[self._own_pairs] * pairs.loading.served
        caused = pairs.counted(counts, prior).sum()
        if not caused:
            text = "No trip of the matrix passes a count. Estimate from scratch instead"
            raise InputError(hinted(text, hint("--from-scratch"), "."))

        factor = float(counts.counted.sum() / caused)
        if factor == 0 or 1 / OTHER_UNITS <= factor <= OTHER_UNITS:
            return prior, []
        text = f"The whole matrix was first multiplied by {factor:.3g}. Check that both it and the counts are hourly."
        return prior * factor, [Notice(text, "matrix_scaled", factor=factor)]

    def _keep_pairs(self, fit: EntropyFit) -> Thinned:
        """Step 4: settle which of the fit's pairs the estimate has. An adjusted matrix keeps all of its own."""
        self._candidates = int(np.count_nonzero(fit.prior))
        if self.adjusting:
            self._changes = self._changes_by(fit)
            self._kept = Thinned(fit.pairs.origin, fit.pairs.destination, fit.trips, gathered=False)
            return self._kept

        self._kept = thinned(fit.pairs, fit.trips, self.most_pairs)
        if len(self._kept.trips) < np.count_nonzero(fit.trips):
            self._fit_with_all_pairs = _fit_to(self.counts, fit)
        return self._kept

    def _refitted(self, kept: Thinned, counts: Counts, progress: Progress | None) -> Thinned:
        """The pairs that were kept after one more round of fitting, which takes out the noise of sampling them."""
        pairs = Pairs(self.scenario, kept.origin, kept.destination)
        refit = EntropyFit(pairs, kept.trips, counts, self.targets)
        pairs.settle(kept.trips, between(progress, 0, 0.25))
        refit.descend(between(progress, 0.25, 1), most=REFIT_EVALUATIONS)
        return kept._replace(trips=refit.trips)

    def _fit_on_held_out_counts(self, pairs: Pairs, progress: Progress | None) -> dict[str, Fit]:
        """Step 5: the fit to a seeded random fifth of the counts, of an estimate made from the rest."""
        how_many = len(self.counts.table)
        if how_many < FEWEST_TO_HOLD_OUT:
            return {}

        held_out = np.random.default_rng(0).permutation(how_many) < HELD_OUT * how_many
        seen = self.counts.only(~held_out)
        if not seen.counted.any():
            return {}

        test, _ = self._new_fit(pairs, seen)
        test.search(TEST_ROUNDS, progress)
        return _fit_to(self.counts.only(held_out), test)

    def _changes_by(self, fit: EntropyFit) -> pd.DataFrame:
        """Every pair of the scenario's matrix, before and after. Pairs with no path keep their trips."""
        demand = self.scenario.demand
        served = fit.pairs.loading.served
        after = np.array(demand.trips)
        after[self._own_pairs[served]] = fit.trips[served]
        return pd.DataFrame(
            {
                "origin": demand.origin_ids,
                "destination": demand.destination_ids,
                "before": demand.trips,
                "after": after,
                "change": after - demand.trips,
            }
        )

    def _notes(self, kept: Thinned) -> tuple[Notice, ...]:
        """What a planner should know of how the estimate came about."""
        notes = []
        if not self.finished:
            notes.append(STOPPED)
        notes += self._notes_on_prior

        if kept.gathered:
            destinations = len(np.unique(kept.destination))
            text = (
                f"To stay quick, trips end at the nearest of {destinations:,} stops. Loads are little changed, but "
                "alightings at single stops no longer fit. Zones would serve better."
            )
            notes.append(Notice(text, "destinations_gathered", destinations=destinations))

        some_count_names_a_stop = (self.counts.table.stop_id != "").any()  # route totals have a warning of their own
        if some_count_names_a_stop and not self.adjusting and not self.counts.tell_distance:
            notes.append(DISTANCE_ASSUMED)
        if self.adjusting and self.scenario.estimated_demand:
            notes.append(PRIOR_ESTIMATED)
        return tuple(notes)


def _fit_to(counts: Counts, fit: EntropyFit) -> dict[str, Fit]:
    """How well the trips of a fit reproduce some counts, by kind."""
    modelled = fit.pairs.counted(counts, fit.trips)
    return fit_by_kind(counts.table.assign(modelled=modelled))


def estimate_demand(
    scenario: Scenario,
    targets: TripTargets | None = None,
    *,
    from_scratch: bool = False,
    most_pairs: int = MOST_PAIRS,
    progress: Progress | None = None,
) -> Estimate:
    """Estimate who goes where from a scenario's counts, by maximum entropy.

    The scenario's own matrix is adjusted as little as the counts need, unless it is synthetic or empty or
    `from_scratch` is set. Then trips are estimated between all zones, or all stops if there are no zones, and routes
    that were not counted are guessed from those that were. `DemandEstimator` is this search in a form that survives
    being stopped.

    Args:
        scenario: A network with counts.
        targets: Figures of the trips as a whole that the estimate should meet.
        from_scratch: Whether to set the scenario's own matrix aside.
        most_pairs: How many pairs an estimate from scratch may keep.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The estimate, with its fit. Its `scenario` has the new demand.

    Raises:
        InputError: If no count matches the network, or no trip could cause the counts.
        LimitError: If there are too many stops to estimate every pair of them.

    Examples:
        The sample has 300 trips an hour, all from stop 1, and 360 boardings are counted there:

        >>> import pandas as pd
        >>> import sample_networks
        >>> counts = pd.DataFrame({"stop_id": ["1"], "boardings": [360]})
        >>> estimate = estimate_demand(sample_networks.load("paradox-2").with_counts(counts))
        >>> round(estimate.scenario.demand.trips.sum())
        359
    """
    estimator = DemandEstimator(scenario, targets, from_scratch=from_scratch, most_pairs=most_pairs)
    estimator.search(progress)
    return estimator.estimate()
