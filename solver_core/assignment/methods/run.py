"""One run towards the fixed point g = minutes(load(g)) of eq. 28: its loadings, history and stopping rule."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats, dot, norm, vector_kernel
from solver_core.assignment.choice.loading import Loading
from solver_core.assignment.costs.crowding import Crowding
from solver_core.assignment.costs.prices import build_prices
from solver_core.errors import InputError
from solver_core.progress import Progress
from solver_core.scenario.scenario import Scenario

MANY_SECTIONS = 5_000
LAST_BITS = 16
NOISE_TRIALS = 6
LARGEST_NOISE = 1e-3  # as a share of the minutes: beyond it the figures mean nothing, whatever the cause


class Point(NamedTuple):
    """One loading. Arrays have shape (sections,), but for `loads`."""

    guess: Floats  # g, the minutes that riders chose by, with any fares and charges
    flow: Floats
    minutes: Floats  # the minutes that this flow causes
    gap: Floats  # h = minutes + what riders pay − g (eq. 29)
    residual: float
    loads: Floats  # (calls,), riders on board


class Start(NamedTuple):
    """Where a method begins. From cold, these are the free minutes and an empty network."""

    guess: Floats
    loads: Floats


class Rules(NamedTuple):
    """How a run steps, and when it ends."""

    tolerance: float
    max_iterations: int
    stop_on_step: bool  # on ‖g − the previous g‖ (eq. 32), and not on the residual
    keep_best: bool  # report the point with the least residual, and not the last
    steps: tuple[float, float]  # η and γ


class Record(NamedTuple):
    """One row of the convergence history."""

    residual: float
    step: float  # ‖g − the previous g‖
    step_size: float  # the share of the direction taken to get here
    total_cost: float
    theta: float


class Finished(Exception):
    """Ends a method, from the loading that converged or used up the iterations."""


class Run:
    """Methods call `evaluate` until it raises Finished; `outcome` is then the point to report."""

    def __init__(
        self, scenario: Scenario, loading: Loading, crowding: Crowding, rules: Rules, progress: Progress | None
    ) -> None:
        self.parameters = scenario.parameters
        self.trips = scenario.demand.trips[loading.pairs]
        self.loading = loading
        self.crowding = crowding
        self.prices = build_prices(scenario, crowding)
        self.rules = rules
        self.progress = progress
        self.history: list[Record] = []
        self.converged = False
        self.outcome: Point
        self.large = len(loading.sections) >= MANY_SECTIONS
        self._previous: Floats

    def evaluate(self, guess: Floats, step_size: float = math.nan, theta: float | None = None) -> Point:
        """Load at `guess`. A `theta` below the scenario's is a stage on the way, and cannot end the run."""
        rules = self.rules
        first = not self.history
        theta = theta or self.parameters.theta
        point, record = self._load(guess, step_size, theta)
        self._previous = guess
        self.history.append(record)
        if theta == self.parameters.theta:
            measure = record.step if rules.stop_on_step and point.residual > 0 else point.residual
            self.converged = measure <= rules.tolerance
            if first or not rules.keep_best or point.residual < self.outcome.residual:
                self.outcome = point
        if self.converged or len(self.history) >= rules.max_iterations:
            raise Finished
        self.report()
        return point

    def finish_if_exact(self) -> None:
        """End the run as converged if its best point is as exact as floats allow.

        That is found by trial: the guess is moved by its last bits, and what that does to each section's minutes is
        the noise that no method can get under. The tolerance applies to the gaps that stand above the noise.
        """
        point = self.outcome
        noise = np.zeros(len(self.outcome.guess))
        if point.residual > LARGEST_NOISE * norm(point.minutes):
            return
        for signs in np.random.default_rng(0).choice([-1.0, 1.0], (NOISE_TRIALS, len(noise))):
            moved = self._load(
                point.guess + signs * LAST_BITS * np.spacing(point.guess), math.nan, self.parameters.theta
            )
            noise = np.maximum(noise, np.abs(moved[0].gap - point.gap))
        if norm(np.maximum(np.abs(point.gap) - noise, 0.0)) <= self.rules.tolerance:
            self.converged = True
            raise Finished

    def _load(self, guess: Floats, step_size: float, theta: float) -> tuple[Point, Record]:
        flow = self.loading.flows(guess, theta, self.trips)
        loads = self.crowding.segment_loads(flow)
        minutes = self.crowding.minutes_at(loads, flow)
        compared = self.prices.added_to(minutes, loads, flow)
        gap, residual, step, rider_minutes = _measure(guess, self._previous if self.history else guess, flow, compared)
        if not self.prices.free:  # what riders pay is no cost
            rider_minutes = dot(flow, minutes)
        if not math.isfinite(residual):
            raise InputError("Crowding delays are too large to compute. Check demand and vehicle capacities.")
        cost = self.parameters.value_of_time * rider_minutes
        record = Record(residual, step if self.history else math.nan, step_size, cost, theta)
        return Point(guess, flow, minutes, gap, residual, loads), record

    def report(self) -> None:
        """Pass on the larger of the iterations used and the orders of magnitude gained."""
        if self.progress:
            first = self.history[0].residual
            best = self.outcome.residual
            needed = math.log(first / self.rules.tolerance)
            gained = math.log(first / best) / needed if needed > 0 else 0.0
            self.progress(min(1.0, max(gained, len(self.history) / self.rules.max_iterations)))


@vector_kernel
def _measure(guess: Floats, previous: Floats, flow: Floats, minutes: Floats) -> tuple[Floats, float, float, float]:
    """The gap, its norm, the norm of the step to `guess`, and all riders' minutes."""
    gap = np.empty(len(guess))
    gaps = 0.0
    steps = 0.0
    rider_minutes = 0.0
    for index in range(len(guess)):
        gap[index] = minutes[index] - guess[index]
        gaps += gap[index] ** 2
        steps += (guess[index] - previous[index]) ** 2
        rider_minutes += flow[index] * minutes[index]
    return gap, math.sqrt(gaps), math.sqrt(steps), rider_minutes
