"""Solving a scenario along one axis, each point starting from the one before."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import pandas as pd

from solver_core.analysis.capacity import reserve_capacity, throughput
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import check_known
from solver_core.progress import Progress, between, each
from solver_core.scenario.scenario import Scenario

MEASURES = ("total_cost", "throughput", "reserve_capacity")
"""The figures of an equilibrium that a sweep can follow, and in which a paradox can show."""

FINE = SolverOptions(tolerance=1e-8, max_iterations=500)
"""Options for a solve that is exact enough to tell the smallest paradox from rounding, on a small network."""

USUAL_MEASURES = ("total_cost", "throughput")
EFFORT = {"total_cost": 1, "throughput": 15, "reserve_capacity": 10}  # about, in solves of a city


def fine_enough(scenario: Scenario) -> SolverOptions:
    """Options under which total cost is good to far less than a millionth.

    A city's residual adds up so many sections that the default tolerance is fine enough already.
    """
    return SolverOptions(max_iterations=500) if scenario.large else FINE


def effort(name: str) -> float:
    """How long a measure takes against the others. Raises InputError if it is not one of MEASURES."""
    check_known("measure", [name], MEASURES)
    return EFFORT[name]


def measure(result: Equilibrium, name: str, progress: Progress | None = None) -> tuple[float, bool]:
    """Work out one measure of an equilibrium.

    Args:
        result: An equilibrium.
        name: One of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        Its value, and whether every solve behind it converged.

    Raises:
        InputError: For an unknown measure.
    """
    check_known("measure", [name], MEASURES)
    if name == "total_cost":
        return result.total_cost, result.usable
    capacity = throughput(result, progress) if name == "throughput" else reserve_capacity(result, progress)
    return capacity.riders, capacity.converged


def equilibria(
    scenarios: Sequence[Scenario], progress: Progress | None = None, solving: float = 0.5
) -> Iterator[tuple[Equilibrium, Progress | None]]:
    """Solve similar scenarios in turn, each starting from the equilibrium of the one before.

    Args:
        scenarios: The scenarios, in order.
        progress: Is given the share done now and then, and may raise to stop the work.
        solving: The share of the work on each scenario that the solve is. The rest is the caller's.

    Yields:
        Each equilibrium, with the reporter for the caller's further work on it.
    """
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
    """Follow some measures as one line's frequency varies. `find_paradoxes` also says where they worsen.

    Args:
        scenario: The network as it stands.
        line: The id of the line whose frequency varies.
        frequencies: Vehicles an hour.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `frequency`: every measure, the trips `served`, and whether all solves `converged`.

    Raises:
        InputError: For an unknown line or measure, or a bad frequency.

    Examples:
        >>> import sample_networks
        >>> sweep = sweep_frequency(sample_networks.load("paradox-2"), "L5", [0, 1, 2])
        >>> sweep.total_cost.round().tolist()
        [17500.0, 17599.0, 17159.0]
    """
    return _sweep("frequency", frequencies, lambda value: scenario.with_frequencies({line: value}), measures, progress)


def sweep_theta(
    scenario: Scenario,
    thetas: Iterable[float],
    measures: Sequence[str] = USUAL_MEASURES,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Follow some measures as θ varies, from riders who choose almost at random to riders who know the network.

    Args:
        scenario: The network as it stands.
        thetas: Values of θ, per minute.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `theta`: every measure, the trips `served`, and whether all solves `converged`.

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
    """Follow some measures as all the demand is scaled.

    Args:
        scenario: The network as it stands.
        scales: Multiples of all trips.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `demand_scale`: every measure, the trips `served`, and whether all solves `converged`.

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
    """A row for each of the `values`, which are in the column `axis`. `vary` makes the scenario of a value."""
    values = list(values)
    total_effort = sum(effort(name) for name in measures)
    scenarios = [vary(value) for value in values]
    solved = equilibria(scenarios, progress, solving=1 / max(1, total_effort))

    rows = []
    for value, (result, report) in zip(values, solved, strict=True):
        amounts = []
        converged = result.usable
        for name, measure_report in each(measures, report, effort):
            amount, measure_converged = measure(result, name, measure_report)
            amounts.append(amount)
            converged = converged and measure_converged
        rows.append([value, *amounts, result.served, converged])
    return pd.DataFrame(rows, columns=[axis, *measures, "served", "converged"])
