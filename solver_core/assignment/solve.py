"""`solve`: from a scenario to its equilibrium."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from time import perf_counter

import numpy as np
import pandas as pd

from solver_core.arrays import Floats, norm
from solver_core.assignment.choice.loading import Loading, build_loading
from solver_core.assignment.costs.crowding import build_crowding
from solver_core.assignment.costs.prices import Prices
from solver_core.assignment.costs.sections import Sections, build_sections, retimed
from solver_core.assignment.methods.linear import eliminate
from solver_core.assignment.methods.options import BY_NAME, SolverOptions
from solver_core.assignment.methods.run import Finished, Run, Start
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.progress import Progress
from solver_core.scenario.parameters import whole_number
from solver_core.scenario.scenario import Scenario
from solver_core.threads import AVAILABLE


def solve(
    scenario: Scenario,
    options: SolverOptions | None = None,
    *,
    start: Equilibrium | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Equilibrium:
    """Find the logit equilibrium with crowding.

    Riders choose among paths by their minutes, and those minutes rise with the crowding that riders cause. The
    equilibrium is where the two agree: a fixed point, which is found by loading the network again and again.

    Args:
        scenario: The network, its frequencies, demand and parameters.
        options: The method and when to stop. By default, `auto` to a residual of 1e-4.
        start: An equilibrium of a similar scenario to begin from. It changes the speed and not the answer.
        threads: By default every core. The result is the same to the last bit for any number.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The equilibrium. A run that misses its tolerance is returned all the same, with `converged` false.

    Raises:
        LimitError: If the network has more sections than can be held.
        InputError: If crowding delays overflow.

    Examples:
        >>> import sample_networks
        >>> round(solve(sample_networks.load("paradox-2").with_frequencies({"L5": 0})).total_cost, 2)
        17500.0
    """
    prepare_kernels()
    threads = AVAILABLE if threads is None else whole_number("threads", threads)
    return _solve(scenario, options or SolverOptions(), start, threads, progress)


@cache
def prepare_kernels() -> None:
    """Load the kernels by solving a tiny network. The first time on a machine, this compiles them."""
    calls = {"line_id": ["a", "a", "b", "b"], "sequence": range(4), "stop_id": ["1", "2", "2", "3"]}
    tiny = Scenario.from_tables(
        "tiny",
        lines=pd.DataFrame({"line_id": ["a", "b"], "frequency": 6, "vehicle_capacity": 9}),
        line_stops=pd.DataFrame({**calls, "minutes": [0, 5, 0, 5]}),
        walks=pd.DataFrame({"from_stop": ["1"], "to_stop": ["3"], "minutes": [20]}),
        demand=pd.DataFrame({"origin": ["1"], "destination": ["3"], "trips": [60]}),
    )
    result = _solve(tiny, SolverOptions(), start=None, threads=1, progress=None)

    # These call the kernels that only a harder solve would reach.
    result.loading.response(result.point.guess, 1.0, np.ones(1))(result.point.gap)
    result.loading.pruned(result.point.guess)
    eliminate(np.eye(1), np.ones(1))
    norm(result.point.gap)


def solve_with_same_choices(
    start: Equilibrium,
    scenario: Scenario,
    options: SolverOptions,
    progress: Progress | None = None,
    near: Equilibrium | None = None,
) -> Equilibrium:
    """The equilibrium at other frequencies if riders kept the attractive lines and choice sets of `start`.

    Unlike `solve`, this changes smoothly with frequency. No line may open or close. The run begins from
    `near`, if that is given.
    """
    loading = replace(start.loading, sections=retimed(start.loading.sections, scenario))
    return _run(scenario, loading, options, near or start, progress, perf_counter())


def _solve(
    scenario: Scenario, options: SolverOptions, start: Equilibrium | None, threads: int, progress: Progress | None
) -> Equilibrium:
    began = perf_counter()
    return _run(scenario, _loading(scenario, start, threads), options, start, progress, began)


def _run(
    scenario: Scenario,
    loading: Loading,
    options: SolverOptions,
    start: Equilibrium | None,
    progress: Progress | None,
    began: float,
) -> Equilibrium:
    """Run the method on some choice sets. `began` is when the work started, by `perf_counter`."""
    crowding = build_crowding(scenario, loading.sections)
    run = Run(scenario, loading, crowding, options.rules, progress)
    with suppress(Finished), np.errstate(over="ignore", invalid="ignore"):  # a method ends by raising Finished
        BY_NAME[options.method].iterate(run, _starting_point(scenario, run.prices, start))
    return Equilibrium(
        scenario=scenario,
        loading=loading,
        crowding=crowding,
        point=run.outcome,
        options=options,
        converged=run.converged,
        seconds=perf_counter() - began,
        records=tuple(run.history),
    )


def _loading(scenario: Scenario, start: Equilibrium | None, threads: int) -> Loading:
    """The choice sets: those of `start` where nothing that shapes them has changed."""
    if start is not None and start.loading.threads == threads and _same_choice_sets(start.scenario, scenario):
        return start.loading
    return build_loading(scenario, build_sections(scenario), threads)


def _same_choice_sets(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios share all that shapes the choice sets. Crowding, θ, prices and trips do not."""
    shaping = ("wait_factor", "wait_weight", "walk_weight", "boarding_penalty", "choice_set")
    return (
        one.network is other.network
        and one.demand.origin is other.demand.origin
        and np.array_equal(one.frequency, other.frequency)
        and all(getattr(one.parameters, name) == getattr(other.parameters, name) for name in shaping)
    )


def _starting_point(scenario: Scenario, prices: Prices, start: Equilibrium | None) -> Start:
    """The crowding of `start` if that is of the same network, and else the empty network."""
    sections = prices.crowding.sections
    uncrowded = prices.with_fares(sections.free_minutes)
    if start is None or start.scenario.network is not scenario.network or not len(start.loading.sections):
        no_loads = np.zeros(len(sections.workings.calls.stop))
        return Start(uncrowded, no_loads)
    return Start(uncrowded + _delays_of(start, sections), start.working_loads.copy())


def _delays_of(start: Equilibrium, sections: Sections) -> Floats:
    """For each of these sections, the minutes of crowding that it had in `start`; 0 if it was not there."""
    old = start.loading.sections
    delays = np.maximum(start.point.guess - start.prices.with_fares(old.free_minutes), 0.0)
    if np.array_equal(old.keys, sections.keys):
        return delays

    # A line has opened or closed, so the sections are matched by their keys.
    order = np.argsort(old.keys)
    place_in_order = np.searchsorted(old.keys, sections.keys, sorter=order)
    candidate = order[np.minimum(place_in_order, len(old) - 1)]
    is_match = old.keys[candidate] == sections.keys
    return np.where(is_match, delays[candidate], 0.0)
