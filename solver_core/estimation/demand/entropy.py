"""Matrix estimation by maximum entropy: the trips nearest a prior that reproduce the counts to within their noise.

Let A hold the counts that one trip of each pair causes, and c those that were counted. The trips nearest the prior in
relative entropy have the form q = prior × exp(Aᵀλ), with one Lagrange *multiplier* in λ for each count. So the search
is over λ, which is far smaller than q. It minimises the convex dual

    Σq − c·λ + ½ Σσ²λ²,        σ² = 0.02 (c + 1),

whose gradient is Aq − c + σ²λ, by L-BFGS-B. The last term lets each count be missed by about its noise σ. Aᵀλ is one
expectation pass over the network and Aq one loading, so A is never stored. Both passes use rounded `shares`, and c is
corrected by what the rounding does to Aq, which one exact loading tells.

A depends on the crowding, so the equilibrium is solved again and the fit repeated until it settles. A planner's
`TripTargets` are treated as further counts, with much less noise.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from solver_core.arrays import Floats, dot, norm
from solver_core.estimation.counts import Counts
from solver_core.estimation.demand.pairs import Pairs
from solver_core.estimation.demand.targets import TripTargets
from solver_core.progress import Progress, between, each

NOISE = 0.02  # a count's variance, over the count plus 1
TARGET_NOISE = 0.0001  # likewise for a target
LARGEST_MULTIPLIER = 6.0  # so that a count which the model cannot reproduce does not run away
LARGEST_GROWTH = 15.0  # the most that Aᵀλ may be for one pair, for the same reason
EVALUATIONS = 40  # of the dual, in one round
SETTLED = 0.005  # the search ends once a new equilibrium moves the counts by less than this share

# A round ends once the root mean square GEH that is still to gain is under one of these.
FITTED = 0.003
ROUGHLY_FITTED = 0.05  # for the first of several, after which the crowding changes most


class EntropyFit:
    """A search for the trips that fit some counts. It may be interrupted.

    Args:
        pairs: The pairs of stops, with their paths. The search changes the minutes by which their riders choose.
        prior: The trips an hour of each pair to stay near. A pair with none never gets any.
        counts: What the trips should reproduce.
        targets: What they should meet as a whole.

    Attributes:
        trips: The best trips so far, by pair.
    """

    def __init__(self, pairs: Pairs, prior: Floats, counts: Counts, targets: TripTargets) -> None:
        self.pairs = pairs
        self.prior = prior
        self.trips = prior
        self.counts = counts
        self.conditions = targets.conditions(counts.network, pairs.loading.sections)

        # Each of these vectors has an entry for every count, and then one for every target.
        target_count = len(self.conditions.total)
        self._wanted = np.concatenate([counts.counted, self.conditions.total])
        self._noise = np.concatenate([np.full(len(counts.table), NOISE), np.full(target_count, TARGET_NOISE)])
        sizes = np.concatenate([counts.counted, np.full(target_count, prior.sum())])

        # The search works on λ × scale, for which the curvature is about 1 in every direction.
        self._scale = np.sqrt(sizes + 1)
        self._best_scaled = np.zeros(len(sizes))
        self._caused = np.zeros(len(sizes))  # Aq, at the best so far
        self._geh_to_gain = np.inf  # about: the root mean square of the gradient there

    def search(self, rounds: int, progress: Progress | None = None) -> None:
        """Fit the trips and solve their equilibrium in turn, until both settle or for at most so many rounds."""
        for number, report in each(range(1, rounds + 1), progress):
            is_first_of_several = number == 1 and rounds > 1
            enough = ROUGHLY_FITTED if is_first_of_several else FITTED
            self.descend(between(report, 0, 0.85), enough)
            self.pairs.settle(self.trips, between(report, 0.85, 1))
            if not is_first_of_several and number < rounds and self._has_settled():
                break

    def _has_settled(self) -> bool:
        """Whether the trips fit, and their new equilibrium leaves the counts as they were."""
        if self._geh_to_gain >= FITTED:
            return False
        before = self._caused[: len(self.counts.table)]
        after = self.pairs.counted(self.counts, self.trips)
        return norm(after - before) <= SETTLED * norm(before)

    def descend(self, progress: Progress | None, enough: float = FITTED, most: int = EVALUATIONS) -> None:
        """Minimise the dual with riders' choices held fixed, and keep the best trips even if it is stopped.

        Args:
            progress: Is given the share done now and then, and may raise to stop the work.
            enough: The root mean square GEH that may be left to gain.
            most: About how many evaluations of the dual it may take.
        """
        shares = self.pairs.shares
        lost_in_rounding = self._caused_by(self.trips, self.pairs.flows(self.trips))
        lost_in_rounding -= self._caused_by(self.trips, shares.flows(self.trips))
        wanted = self._wanted - lost_in_rounding
        least_value = np.inf
        evaluations = 0

        def dual(scaled: Floats) -> tuple[float, Floats]:
            nonlocal least_value, evaluations
            if progress:
                progress(min(evaluations / most, 1.0))
            evaluations += 1

            multipliers = scaled / self._scale
            trips = self._trips(multipliers)
            value = trips.sum() - dot(wanted, multipliers) + dot(self._noise * scaled, scaled) / 2
            caused = self._caused_by(trips, shares.flows(trips))
            gradient = (caused - wanted) / self._scale + self._noise * scaled

            if value < least_value:
                least_value = value
                self._best_scaled = scaled.copy()
                self._caused = caused + lost_in_rounding
                held_at_bound = np.isclose(np.abs(multipliers), LARGEST_MULTIPLIER) & (gradient * multipliers < 0)
                self._geh_to_gain = norm(gradient * ~held_at_bound) / len(gradient) ** 0.5
            return value, gradient

        def stop_if_fitted(_: Floats) -> None:
            if self._geh_to_gain < enough:
                raise StopIteration

        bounds = Bounds(-LARGEST_MULTIPLIER * self._scale, LARGEST_MULTIPLIER * self._scale)
        options = {"maxfun": most, "maxcor": 30, "gtol": 0, "ftol": 0}
        start = self._best_scaled
        self.trips = self.prior  # the multipliers stand for the best trips meanwhile, which spares their memory
        try:
            minimize(dual, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options, callback=stop_if_fitted)
        finally:
            self.trips = self._trips(self._best_scaled / self._scale)

    def _trips(self, multipliers: Floats) -> Floats:
        """q = prior × exp(Aᵀλ)."""
        conditions = self.conditions
        of_counts, of_targets = np.split(multipliers, [len(self.counts.table)])

        # `einsum` is a matrix product that wakes no BLAS threads, which would compete with the loading's.
        weights = self.counts.weights(self.pairs.loading.sections, of_counts)
        by_section = weights.section + np.einsum("i,ij->j", of_targets, conditions.by_section)
        exponent = self.pairs.worth(weights._replace(section=by_section))
        if len(of_targets):
            exponent += (of_targets * conditions.constant).sum()

        # There may be millions of pairs, so one array is used for every step.
        np.minimum(exponent, LARGEST_GROWTH, out=exponent)
        trips = np.exp(exponent, out=exponent)
        trips *= self.prior
        return trips

    def _caused_by(self, trips: Floats, flow: Floats) -> Floats:
        """Aq: the figure that these trips, with this flow, give each count, and then each target."""
        conditions = self.conditions
        of_counts = self.pairs.counted(self.counts, trips, flow)
        if not len(conditions.total):
            return of_counts
        of_targets = np.einsum("ij,j->i", conditions.by_section, flow) + conditions.constant * trips.sum()
        return np.concatenate([of_counts, of_targets])
