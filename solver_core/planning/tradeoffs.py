"""What a plan depends on: the size of the fleet, the weight given to throughput, and θ and demand being right."""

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

QUICK = SolverOptions(max_iterations=40)  # a plan that takes longer is far too crowded to be on the front
TRIALS = 900
MOST_ON_THE_FRONT = 20


def cost_by_fleet(
    scenario: Scenario, limits: PlanLimits, fleets: Iterable[float], progress: Progress | None = None
) -> pd.DataFrame:
    """For each `allowed` fleet that the limits permit: the best plan's `fleet`, `total_cost` and `frequencies`.

    Args:
        scenario: The network as it stands.
        limits: The bounds, whose own fleet is not used.
        fleets: Numbers of vehicles.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: If no plan fits the bounds with any fleet.
    """
    rows: list[tuple[float, float, float, bool, dict[str, float]]] = []
    Space(scenario, replace(limits, fleet=1e9))  # any fault but the fleet's is raised here
    for fleet, report in each(sorted(fleets), progress):
        try:
            Space(scenario, allowed := replace(limits, fleet=fleet))
        except InputError:
            continue
        plan = optimise(scenario, allowed, starts=1 if scenario.large else 3, progress=report)
        row = plan.fleet, plan.total_cost, plan.after.converged, plan.frequencies
        rows.append(
            (fleet, *(rows[-1][1:] if rows and rows[-1][2] < plan.total_cost else row))
        )  # a smaller plan still fits
    return pd.DataFrame(rows, columns=["allowed", "fleet", "total_cost", "converged", "frequencies"])


def robustness(plan: Plan, progress: Progress | None = None) -> pd.DataFrame:
    """Total cost `before` and `after` the plan, and the share saved, with θ halved or doubled and demand ±20%.

    Args:
        plan: As `optimise` gives it.
        progress: Is given the share done now and then, and may raise to stop the work.
    """
    rows = []
    for (sharper, scale), report in each(list(product((0.5, 1, 2), (0.8, 1, 1.2))), progress):
        theta = sharper * plan.before.scenario.parameters.theta
        before, after = (
            solve(result.scenario.with_parameters(theta=theta).with_demand_scale(scale), start=result, progress=part)
            for result, part in each((plan.before, plan.after), report)
        )
        saving = (before.total_cost - after.total_cost) / (before.total_cost or 1)
        rows.append((theta, scale, before.total_cost, after.total_cost, saving, before.converged and after.converged))
    return pd.DataFrame(rows, columns=["theta", "demand_scale", "before", "after", "saving", "converged"])


class _Trial(NamedTuple):
    cost: float
    riders: float
    plan: Floats


def pareto_front(
    scenario: Scenario, limits: PlanLimits | None = None, progress: Progress | None = None
) -> pd.DataFrame:
    """Today's plan, and then those found that no other beats on both `total_cost` and `throughput`.

    The search starts from the cheapest plan, and varies plans on the front at random. `paradox_free` means that no line
    shows a paradox of either kind in either measure.

    Args:
        scenario: The network as it stands.
        limits: The fleet and the bounds. By default today's fleet.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: If no plan fits the limits.
        LimitError: On a large network.
    """
    if scenario.large:
        raise LimitError("The front takes a thousand solves and fills, so it is offered for small networks only.")
    planner = Planner(scenario, limits)
    random = np.random.default_rng(0)
    planner.search(progress=between(progress, 0, 0.2))
    space = planner.space
    today = np.ones(len(planner.best))
    front = list[_Trial]()
    seeds = [planner.best, space.fitted(today)]
    for trial, _ in each(range(TRIALS), between(progress, 0.2, 0.8)):
        if trial < len(seeds):
            plan = seeds[trial]
        else:
            parent = front[random.integers(len(front))].plan if front else planner.best
            step = random.normal(0, random.choice([0.03, 0.15, 0.6]), len(parent)) * (random.random(len(parent)) < 0.5)
            plan = space.fitted(parent * np.exp(step), fill=random.random() < 0.8)
        if (result := solve(space.applied(plan), QUICK)).converged:
            front = _unbeaten([*front, _Trial(result.total_cost, throughput(result).riders, plan)])
    kept = np.unique(np.linspace(0, len(front) - 1, MOST_ON_THE_FRONT).round().astype(int)) if front else ()
    rows: list[tuple[object, ...]] = []
    for candidate, _ in each(
        [scenario, *(space.applied(front[index].plan) for index in kept)], between(progress, 0.8, 1)
    ):
        result = solve(candidate, FINE)
        fleet = space.limits.fleet_of(candidate)
        rows.append(
            (
                not rows,
                result.total_cost,
                throughput(result).riders,
                fleet,
                result.usable and _paradox_free(candidate),
                candidate.frequencies,
            )
        )
    return pd.DataFrame(rows, columns=["today", "total_cost", "throughput", "fleet", "paradox_free", "frequencies"])


def _unbeaten(trials: list[_Trial]) -> list[_Trial]:
    front: list[_Trial] = []
    for trial in sorted(trials, key=lambda trial: (trial.cost, -trial.riders)):
        if not front or trial.riders > (1 + 1e-6) * front[-1].riders:
            front.append(trial)
    return front


def _paradox_free(scenario: Scenario) -> bool:
    probes = ((Probe(scenario, line), frequency) for line, frequency in scenario.frequencies.items())
    return not any(
        probe.shows(name, kind, frequency) for probe, frequency in probes for name in USUAL_MEASURES for kind in KINDS
    )
