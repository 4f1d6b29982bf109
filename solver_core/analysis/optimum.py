"""The best possible: the least total cost of any way to put the demand on the same choice sets (the system optimum).

The method is Frank and Wolfe's (1956). The gradient of total cost is each section's minutes plus the harm that one more
rider there does. Putting everybody on the paths that are least by that gradient gives a *corner* of the set of possible
flows. The flows then move towards the corner for as long as total cost falls. The gradient times the way to the corner
is the *gap*: if total cost is convex, no flows are better by more than that.

Those steps alone zigzag near the end. So the flows are kept as a mix of corners, and weight is also moved straight from
the worst corner in the mix to the best (pairwise steps; Lacoste-Julien and Jaggi, 2015).

Total cost need not be convex, so the outcome is the best *found*. It is never above the equilibrium's.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import brentq

from solver_core.arrays import Floats, dot
from solver_core.assignment.results.equilibrium import CERTAIN_THETA, Equilibrium
from solver_core.notices import Notice
from solver_core.progress import Progress
from solver_core.scenario.parameters import number, whole_number

FEW_SECTIONS = 20  # the paper's three-path networks have under ten
FINE_GAP = 1e-6
USUAL_GAP = 1e-4
MOST_CORNERS = 30  # in the mix; beyond it the two oldest become one
PAIRWISE_STEPS = 3  # for each new corner


@dataclass(frozen=True, eq=False)
class BestPossible:
    """The best way that was found to route the riders of an equilibrium.

    Attributes:
        equilibrium: What riders do when they choose for themselves.
        total_cost: The least total cost found, an hour.
        gap: How far that may be above the least, as a share of it, if total cost is convex.
        converged: Whether the gap is as small as was asked.
        iterations: The number of loadings.
        flow: Riders an hour on each row of `equilibrium.sections`.
    """

    equilibrium: Equilibrium = field(repr=False)
    total_cost: float
    gap: float
    converged: bool
    iterations: int
    flow: Floats = field(repr=False)

    @property
    def price_of_anarchy(self) -> float:
        """The equilibrium's total cost over the best possible: 1 if riders' own choices waste nothing."""
        return self.equilibrium.total_cost / self.total_cost if self.total_cost else 1.0

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """That the search stopped early, if it did."""
        if self.converged:
            return ()
        text = f"Not converged: after {self.iterations:,} iterations, the best possible may be {self.gap:.2%} lower."
        return (Notice(text, "not_converged", measure="best_cost", gap=self.gap, iterations=self.iterations),)


def best_possible(
    result: Equilibrium, *, gap: float | None = None, max_iterations: int = 2_000, progress: Progress | None = None
) -> BestPossible:
    """Find the least total cost that the same riders could have on the same paths, if somebody told each where to go.

    Fares, the crowding charge and θ play no part in it.

    Args:
        result: An equilibrium, which gives the paths and the starting point.
        gap: When to stop, as a share of total cost. By default 1e-6 on the smallest networks, and 1e-4 on others.
        max_iterations: The most loadings to spend.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The best found, with its price of anarchy.

    Examples:
        >>> import sample_networks
        >>> from solver_core import solve
        >>> best = best_possible(solve(sample_networks.load("braess")))
        >>> round(best.total_cost, 2), round(best.price_of_anarchy, 3)
        (30527.88, 1.128)
    """
    usual = FINE_GAP if len(result.loading.sections) <= FEW_SECTIONS else USUAL_GAP
    wanted = usual if gap is None else number("The gap", gap, positive=True)
    most = whole_number("max_iterations", max_iterations)
    trips = result.scenario.demand.trips[result.loading.pairs]
    mix = _Mix(result)

    iterations = 0
    while True:
        minutes, gradient = mix.total_and_gradient()
        corner = result.loading.flows(gradient, CERTAIN_THETA, trips)
        iterations += 1
        reached = max(0.0, dot(gradient, mix.flow - corner) / minutes) if minutes else 0.0
        if reached <= wanted or iterations >= most:
            total_cost = result.scenario.parameters.value_of_time * minutes
            return BestPossible(result, total_cost, reached, reached <= wanted, iterations, mix.flow)
        if progress:
            progress(min(1.0, max(math.log(reached) / math.log(wanted), iterations / most)))

        mix.move_towards(corner)
        for _ in range(PAIRWISE_STEPS):
            mix.move_from_worst_to_best()


class _Mix:
    """Section flows, as a weighted mean of the equilibrium's and of the corners found since."""

    def __init__(self, result: Equilibrium) -> None:
        self.crowding = result.crowding
        self.prices = result.prices
        self.flow = result.point.flow
        self.corners = [result.point.flow]
        self.weights = [1.0]

    def total_and_gradient(self) -> tuple[float, Floats]:
        """All riders' minutes, and what one more rider on each section would add to them."""
        loads = self.crowding.segment_loads(self.flow)
        minutes = self.crowding.minutes_at(loads, self.flow)
        return dot(self.flow, minutes), minutes + self.prices.harm(loads, self.flow)

    def move_towards(self, corner: Floats) -> None:
        """Frank and Wolfe's step, which takes weight from all the others alike."""
        share = self._advance(corner - self.flow)
        self.weights = [weight * (1 - share) for weight in self.weights]
        self.weights[self._place_of(corner)] += share
        self._tidy()

    def _place_of(self, corner: Floats) -> int:
        """Where a corner is in the mix, to which it is added if new. Copies would use up the pairwise steps."""
        for place, known in enumerate(self.corners):
            if np.array_equal(known, corner):
                return place
        self.corners.append(corner)
        self.weights.append(0.0)
        return len(self.corners) - 1

    def move_from_worst_to_best(self) -> None:
        """The pairwise step, between two corners that are in the mix already."""
        _, gradient = self.total_and_gradient()
        costs = [dot(gradient, corner) for corner in self.corners]
        best = int(np.argmin(costs))
        worst = int(np.argmax(costs))
        if best == worst:
            return
        movable = self.weights[worst]
        moved = movable * self._advance(movable * (self.corners[best] - self.corners[worst]))
        self.weights[best] += moved
        self.weights[worst] -= moved
        self._tidy()

    def _advance(self, step: Floats) -> float:
        """Take the share of `step` that lowers total cost most, and give that share."""
        crowding = self.crowding
        loads = crowding.segment_loads(self.flow)
        more_loads = crowding.segment_loads(step)
        fuller = crowding.fullness(step)

        def rate(share: float) -> float:
            """How fast all riders' minutes change along the step."""
            flow = self.flow + share * step
            aboard = loads + share * more_loads
            return dot(step, crowding.minutes_at(aboard, flow)) + dot(flow, crowding.slope(aboard, flow) * fuller)

        if rate(0.0) >= 0:
            return 0.0
        share = 1.0 if rate(1.0) <= 0 else float(brentq(rate, 0.0, 1.0, xtol=1e-12, rtol=1e-4))
        self.flow = np.maximum(self.flow + share * step, 0.0)
        return share

    def _tidy(self) -> None:
        """Drop the corners that have no weight left, and bound the memory that the others take."""
        kept = [place for place, weight in enumerate(self.weights) if weight > 0]
        self.corners = [self.corners[place] for place in kept]
        self.weights = [self.weights[place] for place in kept]
        if len(kept) > MOST_CORNERS:
            first, second = self.weights[:2]
            self.corners[:2] = [(first * self.corners[0] + second * self.corners[1]) / (first + second)]
            self.weights[:2] = [first + second]
