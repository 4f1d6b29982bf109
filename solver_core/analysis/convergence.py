"""How quickly the methods converge: the studies behind the paper's Table 7 and Figure 16."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import pandas as pd

from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.solve import solve
from solver_core.progress import Progress, each
from solver_core.scenario.scenario import Scenario


class _Case(NamedTuple):
    """One solve of a study."""

    labels: Mapping[str, object]  # the first columns of its row
    scenario: Scenario
    options: SolverOptions


def iterations_by_steps(
    scenario: Scenario,
    options: SolverOptions,
    etas: Iterable[float],
    gammas: Iterable[float],
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Count the iterations that a self-regulated averaging method (SRAM) needs with each pair of step parameters.

    Args:
        scenario: The network as it stands.
        options: The method, its tolerance and its cap.
        etas: Values of η, by which the step's divisor grows after a step that did not help.
        gammas: Values of γ, by which it grows after one that did.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `eta` and `gamma`: `iterations`, `residual` and `converged`.

    Raises:
        InputError: For a step that is not above 0.
    """
    cases = []
    for eta, gamma in product(etas, gammas):
        labels = {"eta": eta, "gamma": gamma}
        cases.append(_Case(labels, scenario, replace(options, eta=eta, gamma=gamma)))
    return _counted(cases, progress)


def iterations_by_demand(
    scenario: Scenario, methods: Sequence[SolverOptions], scales: Iterable[float], progress: Progress | None = None
) -> pd.DataFrame:
    """Count the iterations that each of some methods needs as the demand grows.

    Args:
        scenario: The network as it stands.
        methods: The options of each method to compare.
        scales: Multiples of all trips.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `method` and `demand_scale`: `iterations`, `residual` and `converged`.

    Raises:
        InputError: For a negative scale.
    """
    cases = []
    for options, scale in product(methods, scales):
        labels = {"method": options.method, "demand_scale": scale}
        cases.append(_Case(labels, scenario.with_demand_scale(scale), options))
    return _counted(cases, progress)


def _counted(cases: Sequence[_Case], progress: Progress | None) -> pd.DataFrame:
    """Solve each case from cold, and give it a row."""
    rows = []
    for case, report in each(cases, progress):
        result = solve(case.scenario, case.options, progress=report)
        outcome = {"iterations": result.iterations, "residual": result.residual, "converged": result.converged}
        rows.append({**case.labels, **outcome})
    return pd.DataFrame(rows)
