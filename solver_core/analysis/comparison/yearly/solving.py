"""Solving one period of several alternatives, with only the baseline's equilibrium and one other held at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver_core.analysis.comparison.yearly.summary import Summary, unpriced_lines
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.progress import Progress, between, each
from solver_core.scenario.project import BASELINE, Project
from solver_core.scenario.scenario import Scenario

Solver = Callable[[Scenario, Equilibrium | None, Progress | None], Equilibrium]
"""Gives a scenario's equilibrium. For an alternative it is handed the baseline's, and for the baseline None."""


def solve_near(scenario: Scenario, baseline: Equilibrium | None, progress: Progress | None) -> Equilibrium:
    """The usual `Solver`. On a large network it starts from the baseline's equilibrium."""
    return solve(scenario, start=baseline if scenario.large else None, progress=progress)


def is_untouched(scenario: Scenario, baseline: Scenario) -> bool:
    """Whether an alternative leaves a period as it is, so that the baseline's results are its own."""
    if scenario is baseline:
        return True
    return (
        scenario.network is baseline.network
        and scenario.demand is baseline.demand
        and scenario.parameters == baseline.parameters
        and np.array_equal(scenario.frequency, baseline.frequency)
        and np.array_equal(scenario.fare, baseline.fare)
        and np.array_equal(unpriced_lines(scenario), unpriced_lines(baseline))
    )


def summaries_in(
    project: Project, period: str, names: Sequence[str], solver: Solver = solve_near, progress: Progress | None = None
) -> Iterator[tuple[str, Summary]]:
    """Solve one period, and yield each name with its summary as soon as that is known, the baseline's first.

    Args:
        project: The project.
        period: The name of one of its periods.
        names: The alternatives that are wanted. Those that leave the period as it is are not solved.
        solver: Finds an equilibrium, or looks it up.
        progress: Is told the share done.
    """
    view = project.in_period(period)
    touched = [name for name in names if not is_untouched(view.scenario(name), view.baseline)]
    baselines_share = 1 / (1 + len(touched))

    before = _own(solver(view.baseline, None, between(progress, 0, baselines_share)), view.baseline)
    today = Summary.of_baseline(before)
    for name in dict.fromkeys([BASELINE, *names]):
        if name not in touched:
            yield name, today

    for name, part in each(touched, between(progress, baselines_share, 1)):
        scenario = view.scenario(name)
        yield name, Summary.of_change(before, _own(solver(scenario, before, part), scenario), project.costs.elasticity)


def _own(result: Equilibrium, scenario: Scenario) -> Equilibrium:
    """A result that was looked up may belong to a twin of the scenario, with a fare of 0 where this has none."""
    return result if result.scenario is scenario else replace(result, scenario=scenario)
