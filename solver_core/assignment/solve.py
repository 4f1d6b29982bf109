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
    tiny = Scenario.from_tables(
        "tiny",
        lines=pd.DataFrame({"line_id": ["a", "b"], "frequency": 6, "vehicle_capacity": 9}),
        line_stops=pd.DataFrame(
            {"line_id": [*"aabb"], "sequence": range(4), "stop_id": [*"1223"], "minutes": [0, 5] * 2}
        ),
        walks=pd.DataFrame({"from_stop": ["1"], "to_stop": ["3"], "minutes": [20]}),
        demand=pd.DataFrame({"origin": ["1"], "destination": ["3"], "trips": [60]}),
    )
    result = _solve(tiny, SolverOptions(), None, 1, None)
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
    crowding = build_crowding(scenario, loading.sections)
    run = Run(scenario, loading, crowding, options.rules, progress)
    if start is not None and (start.scenario.network is not scenario.network or not len(start.loading.sections)):
        start = None
    empty = np.zeros(len(loading.sections.workings.calls.stop))
    with suppress(Finished), np.errstate(over="ignore", invalid="ignore"):
        first = Start(_first_guess(loading.sections, start), start.working_loads.copy() if start else empty)
        BY_NAME[options.method].iterate(run, first)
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
    if start is not None and start.loading.threads == threads:
        old = start.scenario
        shaping = ("wait_factor", "wait_weight", "walk_weight", "boarding_penalty", "choice_set")
        if (
            old.network is scenario.network
            and old.demand.origin is scenario.demand.origin
            and np.array_equal(old.frequency, scenario.frequency)
            and all(getattr(old.parameters, name) == getattr(scenario.parameters, name) for name in shaping)
        ):
            return start.loading
    return build_loading(scenario, build_sections(scenario), threads)


def _first_guess(sections: Sections, start: Equilibrium | None) -> Floats:
    """The free minutes, plus the crowding that `start` had on the same sections."""
    if start is None:
        return sections.free_minutes
    old = start.loading.sections
    delay = np.maximum(start.point.guess - old.free_minutes, 0.0)
    if not np.array_equal(old.keys, sections.keys):
        order = np.argsort(old.keys)
        nearest = order[np.minimum(np.searchsorted(old.keys, sections.keys, sorter=order), len(old) - 1)]
        delay = np.where(old.keys[nearest] == sections.keys, delay[nearest], 0.0)
    return sections.free_minutes + delay
