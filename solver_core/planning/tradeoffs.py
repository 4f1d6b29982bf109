"""Three studies of what an ideal plan depends on.

`cost_by_fleet` varies the size of the fleet, `robustness` asks whether a plan still helps if θ or the demand is wrong,
and `pareto_front` sets total cost against throughput.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.capacity import throughput
from solver_core.analysis.probe import KINDS, Probe
from solver_core.analysis.sweeps import FINE, USUAL_MEASURES
from solver_core.arrays import Floats
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.solve import solve
from solver_core.errors import InputError, LimitError
from solver_core.planning.optimiser import Plan, Planner, optimise
from solver_core.planning.space import PlanLimits, Space
from solver_core.progress import Progress, between, each
from solver_core.scenario.scenario import Scenario

THETA_FACTORS = (0.5, 1, 2)
DEMAND_SCALES = (0.8, 1, 1.2)

TRIALS = 900  # plans tried in the search for the front
MOST_ON_THE_FRONT = 20
MUTATION_SIZES = (0.03, 0.15, 0.6)  # standard deviations of the change in a multiplier's logarithm
QUICK = SolverOptions(max_iterations=40)  # a plan that takes longer is far too crowded to be on the front


def cost_by_fleet(
    scenario: Scenario, limits: PlanLimits, fleets: Iterable[float], progress: Progress | None = None
) -> pd.DataFrame:
    """Find the best plan for each of several sizes of fleet.

    Args:
        scenario: The network as it stands.
        limits: The bounds, whose own fleet is not used.
        fleets: Numbers of vehicles. Those too small for the bounds are left out.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `allowed` fleet, the smallest first: the `fleet` that the best plan uses, its `total_cost`,
        whether it `converged`, and its `frequencies` by line id. Total cost never rises from one row to the next.

    Raises:
        InputError: If no plan fits the bounds with any fleet.
    """
    Space(scenario, replace(limits, fleet=1e9))  # raises for any fault in the limits other than the fleet
    starts = 1 if scenario.large else 3

    rows = []
    best: Plan | None = None
    for fleet, report in each(sorted(fleets), progress):
        try:
            with_this_fleet = replace(limits, fleet=fleet)
            Space(scenario, with_this_fleet)
        except InputError:  # too few vehicles
            continue

        plan = optimise(scenario, with_this_fleet, starts=starts, progress=report)
        if best is None or plan.total_cost <= best.total_cost:  # if not, a smaller fleet's plan fits this one too
            best = plan
        rows.append((fleet, best.fleet, best.total_cost, best.after.converged, best.frequencies))
    return pd.DataFrame(rows, columns=["allowed", "fleet", "total_cost", "converged", "frequencies"])


def robustness(plan: Plan, progress: Progress | None = None) -> pd.DataFrame:
    """Test whether a plan still saves if θ is half or twice what was assumed, or the demand is 20% off.

    Args:
        plan: As `optimise` gives it.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `theta` and `demand_scale`: the total cost `before` and `after` the plan, the `saving` as a share
        of the former, and whether both solves `converged`.
    """
    cases = list(product(THETA_FACTORS, DEMAND_SCALES))
    rows = []
    for (theta_factor, demand_scale), case_report in each(cases, progress):
        theta = theta_factor * plan.before.scenario.parameters.theta

        results = []
        for assumed, report in each((plan.before, plan.after), case_report):
            scenario = assumed.scenario.with_parameters(theta=theta).with_demand_scale(demand_scale)
            results.append(solve(scenario, start=assumed, progress=report))
        before, after = results

        saving = (before.total_cost - after.total_cost) / (before.total_cost or 1)
        converged = before.converged and after.converged
        rows.append((theta, demand_scale, before.total_cost, after.total_cost, saving, converged))
    return pd.DataFrame(rows, columns=["theta", "demand_scale", "before", "after", "saving", "converged"])


class _Trial(NamedTuple):
    """A plan, with the two measures on which it competes."""

    total_cost: float
    throughput: float
    plan: Floats


def pareto_front(
    scenario: Scenario, limits: PlanLimits | None = None, progress: Progress | None = None
) -> pd.DataFrame:
    """Find plans that no other beats on both total cost and throughput.

    The search is a simple evolutionary one, and is seeded. It starts from the cheapest plan and today's, then mutates
    plans on the front at random and keeps those that nothing beats.

    Args:
        scenario: The network as it stands.
        limits: The fleet and the bounds. By default today's fleet.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for `today`, and then for up to 20 plans along the front, the cheapest first: `total_cost`, `throughput`,
        `fleet`, and `frequencies` by line id. `paradox_free` means that no line shows a paradox of either kind in
        either measure.

    Raises:
        InputError: If no plan fits the limits.
        LimitError: On a large network.
    """
    if scenario.large:
        raise LimitError("The front takes a thousand solves and fills, so it is offered for small networks only.")

    planner = Planner(scenario, limits)
    planner.search(progress=between(progress, 0, 0.2))
    space = planner.space
    front = _evolved_front(space, planner.best, between(progress, 0.2, 0.8))
    candidates = [scenario, *(space.applied(trial.plan) for trial in _evenly_picked(front))]

    rows = []
    for candidate, _ in each(candidates, between(progress, 0.8, 1)):
        result = solve(candidate, FINE)
        row = {
            "today": candidate is scenario,
            "total_cost": result.total_cost,
            "throughput": throughput(result).riders,
            "fleet": space.limits.fleet_of(candidate),
            "paradox_free": result.usable and _paradox_free(candidate),
            "frequencies": candidate.frequencies,
        }
        rows.append(row)
    return pd.DataFrame(rows)


def _evolved_front(space: Space, cheapest: Floats, progress: Progress | None) -> list[_Trial]:
    """The unbeaten plans among TRIALS, of which all but the first two are mutations of those unbeaten so far."""
    random = np.random.default_rng(0)
    today = np.ones(len(cheapest))
    seeds = [cheapest, space.fitted(today)]

    front: list[_Trial] = []
    for count, _ in each(range(TRIALS), progress):
        if count < len(seeds):
            plan = seeds[count]
        else:
            parent = front[random.integers(len(front))].plan if front else cheapest
            plan = _mutated(space, parent, random)

        result = solve(space.applied(plan), QUICK)
        if result.converged:
            trial = _Trial(result.total_cost, throughput(result).riders, plan)
            front = _unbeaten([*front, trial])
    return front


def _mutated(space: Space, parent: Floats, random: np.random.Generator) -> Floats:
    """An allowed plan in which about half of the routes differ from the parent's. Most use the whole fleet."""
    size = random.choice(MUTATION_SIZES)
    steps = random.normal(0, size, len(parent))
    moves = random.random(len(parent)) < 0.5
    uses_whole_fleet = random.random() < 0.8
    return space.fitted(parent * np.exp(steps * moves), fill=uses_whole_fleet)


def _unbeaten(trials: list[_Trial]) -> list[_Trial]:
    """The trials that carry more than every cheaper one, the cheapest first."""
    front: list[_Trial] = []
    for trial in sorted(trials, key=lambda trial: (trial.total_cost, -trial.throughput)):
        if not front or trial.throughput > (1 + 1e-6) * front[-1].throughput:
            front.append(trial)
    return front


def _evenly_picked(front: list[_Trial]) -> list[_Trial]:
    """At most MOST_ON_THE_FRONT of the trials, with both ends among them."""
    if not front:
        return []
    places = np.linspace(0, len(front) - 1, MOST_ON_THE_FRONT).round().astype(int)
    return [front[place] for place in np.unique(places)]


def _paradox_free(scenario: Scenario) -> bool:
    """Whether no line, at its own frequency, shows a paradox of any kind in total cost or throughput."""
    for line, frequency in scenario.frequencies.items():
        probe = Probe(scenario, line)
        for measure, kind in product(USUAL_MEASURES, KINDS):
            if probe.shows(measure, kind, frequency):
                return False
    return True
