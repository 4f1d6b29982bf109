"""`solve`: from a scenario to its equilibrium."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from time import perf_counter

import numpy as np
import pandas as pd

from solver_core.arrays import Floats, norm
from solver_core.assignment import anderson, averaging, newton
from solver_core.assignment.crowding import build_crowding
from solver_core.assignment.equilibrium import Equilibrium
from solver_core.assignment.loading import Loading, build_loading
from solver_core.assignment.options import SolverOptions
from solver_core.assignment.run import Finished, Run, Trail
from solver_core.assignment.sections import Sections, build_sections, retimed
from solver_core.assignment.threads import AVAILABLE
from solver_core.progress import Progress
from solver_core.scenario.parameters import whole_number
from solver_core.scenario.scenario import Scenario


def solve(
    scenario: Scenario,
    options: SolverOptions | None = None,
    *,
    start: Equilibrium | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Equilibrium:
    """Find the logit equilibrium with crowding.

    `start` is an equilibrium of a similar scenario to begin from: it changes the speed and not the answer.
    The result is the same to the last bit for any `threads` (default: every core). A run that misses its
    tolerance is returned all the same, with `converged` false.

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
    norm(result.point.gap)


def solve_with_same_choices(
    start: Equilibrium, scenario: Scenario, options: SolverOptions, progress: Progress | None = None
) -> Equilibrium:
    """The equilibrium at other frequencies if riders kept the attractive lines and efficient paths of `start`.

    Unlike `solve`, this changes smoothly with frequency. No line may open or close.
    """
    loading = replace(start.loading, sections=retimed(start.loading.sections, scenario))
    return _run(scenario, loading, options, start, progress, perf_counter())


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
    run = Run(scenario, loading, crowding, options, progress)
    if start is not None and (start.scenario.network is not scenario.network or not len(start.loading.sections)):
        start = None
    with suppress(Finished), np.errstate(over="ignore", invalid="ignore"):
        if options.method == "auto":
            _auto(run, start)
        elif options.method.startswith("c-"):
            averaging.average_costs(run, _first_guess(loading.sections, start))
        else:
            averaging.average_flows(run, _first_guess(loading.sections, start))
    seconds, records = perf_counter() - began, tuple(run.history)
    return Equilibrium(scenario, options, run.converged, seconds, loading, crowding, run.outcome, records, run.trail)


def _auto(run: Run, start: Equilibrium | None) -> None:
    """Each method takes over where the one before it stalls."""
    if anderson.can_mix_loads(run) and (start is None or start.trail):
        anderson.mix_loads(run, _first_trail(run, start))
    else:
        anderson.mix_minutes(run, _first_guess(run.loading.sections, start))
    newton.continue_in_theta(run)
    anderson.mix_minutes(run, run.outcome.guess)  # with delays of years, rounding stops Newton just short


def _loading(scenario: Scenario, start: Equilibrium | None, threads: int) -> Loading:
    """The efficient paths: those of `start` where nothing that shapes them has changed."""
    if start is not None and start.loading.threads == threads:
        old = start.scenario
        shaping = ("wait_factor", "wait_weight", "walk_weight", "boarding_penalty")
        if (
            old.network is scenario.network
            and old.demand.origin is scenario.demand.origin
            and np.array_equal(old.frequency, scenario.frequency)
            and all(getattr(old.parameters, name) == getattr(scenario.parameters, name) for name in shaping)
        ):
            return start.loading
    return build_loading(scenario, build_sections(scenario), threads)


def _first_trail(run: Run, start: Equilibrium | None) -> Trail | None:
    """The trail of `start`, with each section's riders shared among its lines at the new frequencies."""
    if start is None or start.trail is None:
        return None
    if not np.array_equal(start.loading.sections.head, run.loading.sections.head):
        return start.trail
    moved = run.crowding.segment_loads(start.point.flow) - start.point.loads
    return start.trail._replace(loads=start.trail.loads + moved)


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
