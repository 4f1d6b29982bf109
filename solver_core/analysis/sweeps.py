"""Solving a scenario along one axis, each point starting from the one before."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import pandas as pd

from solver_core.analysis.capacity import reserve_capacity, throughput
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import unknown
from solver_core.progress import Progress, between, each
from solver_core.scenario.scenario import Scenario

MEASURES = ("total_cost", "throughput", "reserve_capacity")
USUAL_MEASURES = MEASURES[:2]
EFFORT = {"total_cost": 1, "throughput": 15, "reserve_capacity": 10}  # about, in solves of a city
FINE = SolverOptions(tolerance=1e-8, max_iterations=500)


def fine_enough(scenario: Scenario) -> SolverOptions:
    """Options under which total cost is good to far less than a millionth. On a city the residual has many terms."""
    return SolverOptions(max_iterations=500) if scenario.large else FINE


def effort(name: str) -> float:
    """How long a measure takes against the others. Raises InputError if it is not one of MEASURES."""
    if name not in MEASURES:
        raise unknown("measure", name, MEASURES)
    return EFFORT[name]


def measure(result: Equilibrium, name: str, progress: Progress | None = None) -> tuple[float, bool]:
    """One of MEASURES, and whether every solve behind it converged."""
    effort(name)
    if name == "total_cost":
        return result.total_cost, result.usable
    capacity = (throughput if name == "throughput" else reserve_capacity)(result, progress)
    return capacity.riders, capacity.converged


def equilibria(
    scenarios: Sequence[Scenario], progress: Progress | None = None, solving: float = 0.5
) -> Iterator[tuple[Equilibrium, Progress | None]]:
    """Each scenario's equilibrium, with a reporter for any further work on it. `solving` is the solve's share."""
    result = None
    for scenario, report in each(scenarios, progress):
        result = solve(scenario, fine_enough(scenario), start=result, progress=between(report, 0, solving))
        yield result, between(report, solving, 1)


def sweep_frequency(
    scenario: Scenario,
    line: str,
    frequencies: Iterable[float],
    measures: Sequence[str] = USUAL_MEASURES,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row for each frequency of `line`, with the measures, `served` and `converged`.

    Args:
        scenario: The network as it stands.
        line: The id of the line whose frequency varies.
        frequencies: Vehicles an hour.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: For an unknown line or measure, or a bad frequency.
    """
    return _sweep("frequency", frequencies, lambda value: scenario.with_frequencies({line: value}), measures, progress)


def sweep_theta(
    scenario: Scenario,
    thetas: Iterable[float],
    measures: Sequence[str] = USUAL_MEASURES,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row for each θ, with the measures, `served` and `converged`.

    Args:
        scenario: The network as it stands.
        thetas: Values of θ, per minute.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: For an unknown measure, or a θ that is not above 0.
    """
    return _sweep("theta", thetas, lambda value: scenario.with_parameters(theta=value), measures, progress)


def sweep_demand(
    scenario: Scenario,
    scales: Iterable[float],
    measures: Sequence[str] = USUAL_MEASURES,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row for each multiple of the demand, with the measures, `served` and `converged`.

    Args:
        scenario: The network as it stands.
        scales: Multiples of all trips.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: For an unknown measure, or a negative scale.
    """
    return _sweep("demand_scale", scales, scenario.with_demand_scale, measures, progress)


def _sweep(
    axis: str,
    values: Iterable[float],
    vary: Callable[[float], Scenario],
    measures: Sequence[str],
    progress: Progress | None,
) -> pd.DataFrame:
    values = list(values)
    rows = []
    solving = 1 / max(1, sum(map(effort, measures)))
    for value, (result, report) in zip(
        values, equilibria([vary(value) for value in values], progress, solving), strict=True
    ):
        measured = [measure(result, name, part) for name, part in each(measures, report, effort)]
        converged = result.usable and all(fine for _, fine in measured)
        rows.append([value, *(amount for amount, _ in measured), result.served, converged])
    return pd.DataFrame(rows, columns=[axis, *measures, "served", "converged"])
