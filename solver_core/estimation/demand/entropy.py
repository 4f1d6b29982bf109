"""The trips nearest a prior, in entropy, that reproduce the counts to within their noise.

With A the counts that one trip of each pair causes, and c those counted, the trips are q = prior × exp(Aᵀλ), where λ
minimises the convex

    Σq − c·λ + ½ Σσ²λ²,        σ² = 0.02 (c + 1).

Its gradient is Aq − c + σ²λ. Aᵀλ is one expectation pass and Aq one loading, so A is never stored. A depends on the
crowding, so the equilibrium is solved again and the fit repeated until it settles.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from solver_core.arrays import Floats, dot, norm
from solver_core.estimation.counts import Counts
from solver_core.estimation.demand.pairs import Pairs
from solver_core.estimation.demand.targets import TripTargets
from solver_core.progress import Progress, between, each

NOISE = 0.02
TARGET_NOISE = 0.0001
LARGEST_MULTIPLIER = 6.0  # of one count, as a logarithm: one that the model cannot reproduce must not run away
LARGEST_GROWTH = 15.0  # of one pair, likewise
EVALUATIONS = 40  # in a round
SETTLED = 0.005  # the share by which new minutes may still move the counts
FITTED = 0.05


class EntropyFit:
    """`trips` is the best so far at any time, so the search may be interrupted."""

    def __init__(self, pairs: Pairs, prior: Floats, counts: Counts, targets: TripTargets) -> None:
        self.pairs = pairs
        self.prior = self.trips = prior
        self.counts = counts
        self.conditions = targets.conditions(counts.network, pairs.loading.sections)
        self._wanted = np.concatenate([counts.counted, self.conditions.total])

        # On λ × scale the curvature is about 1 in every direction.
        sizes = np.concatenate([counts.counted, np.full(len(self.conditions.total), prior.sum())])
        self._scale = np.sqrt(sizes + 1)
        self._noise = np.where(np.arange(len(sizes)) < len(counts.table), NOISE, TARGET_NOISE)
        self._scaled = np.zeros(len(sizes))
        self._slope = np.inf  # at the best so far: about the root mean square GEH that is still to gain

    def search(self, rounds: int, progress: Progress | None = None) -> None:
        """Fit and solve in turn, for at most so many rounds."""
        for _, report in each(range(rounds), progress):
            self._descend(between(report, 0, 0.85))
            before = self.pairs.counted(self.counts, self.trips)
            self.pairs.settle(self.trips, between(report, 0.85, 1))
            if (
                norm(self.pairs.counted(self.counts, self.trips) - before) <= SETTLED * norm(before)
                and self._slope < FITTED
            ):
                break

    def _descend(self, progress: Progress | None) -> None:
        least = np.inf
        used = 0

        def objective(scaled: Floats) -> tuple[float, Floats]:
            nonlocal least, used
            if progress:
                progress(min(used / EVALUATIONS, 1.0))
            used += 1
            trips = self._trips(scaled / self._scale)
            value = trips.sum() - dot(self._wanted, scaled / self._scale) + dot(self._noise * scaled, scaled) / 2
            gradient = (self._caused(trips) - self._wanted) / self._scale + self._noise * scaled
            if value < least:
                least = value
                self.trips = trips
                self._scaled = scaled.copy()
                self._slope = norm(gradient) / len(gradient) ** 0.5
            return value, gradient

        bounds = Bounds(-LARGEST_MULTIPLIER * self._scale, LARGEST_MULTIPLIER * self._scale)
        options = {"maxfun": EVALUATIONS, "maxcor": 30, "gtol": 0.01, "ftol": 0}
        minimize(objective, self._scaled, jac=True, method="L-BFGS-B", bounds=bounds, options=options)

    def _trips(self, multipliers: Floats) -> Floats:
        of_counts, of_targets = np.split(multipliers, [len(self.counts.table)])
        weights = self.counts.weights(self.pairs.loading.sections, of_counts)
        by_section = weights.section + np.einsum("i,ij->j", of_targets, self.conditions.by_section)
        growth = self.pairs.worth(weights._replace(section=by_section))
        growth += (of_targets * self.conditions.constant).sum()
        np.exp(np.minimum(growth, LARGEST_GROWTH, out=growth), out=growth)
        return np.multiply(growth, self.prior, out=growth)

    def _caused(self, trips: Floats) -> Floats:
        flow = self.pairs.flows(trips)
        conditions = self.conditions
        totals = np.einsum("ij,j->i", conditions.by_section, flow) + conditions.constant * trips.sum()
        return np.concatenate([self.pairs.counted(self.counts, trips, flow), totals])
