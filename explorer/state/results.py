"""Results for the pages, from one cache that all visitors share and that is bounded in bytes.

Keys hold the network object itself, so work on an upload can be found only by the session that has it.
"""

import hashlib
import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from cachetools import LRUCache

from solver_core import (
    NOT_CHECKED,
    Capacity,
    Equilibrium,
    InputError,
    Progress,
    Scenario,
    SolverOptions,
    Validation,
    solve,
    throughput,
    validate,
)
from solver_core.estimation.fit import fit_in_words
from solver_core.estimation.week.estimating import held_out_fit

CACHE_BYTES = 400_000_000
SHOWN_IN_CENTS = 1e6  # larger totals are shown whole
SMALLEST_ENTRY = 400_000  # so that at most a thousand are kept

Value = TypeVar("Value")


class _Entry(NamedTuple):
    value: Any
    size: int  # in bytes


_cache: LRUCache[Hashable, _Entry] = LRUCache(CACHE_BYTES, getsizeof=lambda entry: entry.size)
_lock = threading.Lock()


def key_of(scenario: Scenario) -> Hashable:
    """Equal for scenarios that give the same results."""
    demand = scenario.demand
    digest = hashlib.sha256(scenario.frequency.data)
    for array in (scenario.fare, demand.origin, demand.destination, demand.trips):
        digest.update(array.data)
    return (
        scenario.network,
        scenario.parameters,
        scenario.name,
        scenario.warnings,
        scenario.currency,
        scenario.description,
        scenario.service,
        digest.digest(),
    )


def recall(key: Hashable) -> Any:
    """The stored value, or None."""
    with _lock:
        entry = _cache.get(key)
    return entry.value if entry else None


def forget(key: Hashable) -> None:
    """Drop the stored value, if there is one."""
    with _lock:
        _cache.pop(key, None)


def remember(key: Hashable, compute: Callable[[], Value], size: Callable[[Value], int] = lambda _: 0) -> Value:
    """The stored value, computed first if need be. Nobody waits for another's computation."""
    value: Value = recall(key)
    if value is None:
        value = compute()
        entry = _Entry(value, min(CACHE_BYTES, SMALLEST_ENTRY + size(value)))
        with _lock:
            _cache[key] = entry
    return value


def equilibrium(
    scenario: Scenario,
    options: SolverOptions | None = None,
    progress: Progress | None = None,
    near: Equilibrium | None = None,
) -> Equilibrium:
    """The scenario's equilibrium, solved only if it is not in the cache.

    `near` is a similar one to start from, which speeds up the method `auto` on a large network. Other runs start cold,
    so that their iterations can be compared.
    """
    chosen = options or SolverOptions()
    start = near if scenario.large and chosen.method == "auto" else None

    def compute() -> Equilibrium:
        result = solve(scenario, chosen, start=start, progress=progress)
        if chosen == SolverOptions() and result.total_cost < SHOWN_IN_CENTS:
            return _polished(result)
        return result

    return remember(("solve", key_of(scenario), chosen), compute, size)


def known_equilibrium(scenario: Scenario, options: SolverOptions) -> Equilibrium | None:
    """One that has been found already, with these options or the usual ones."""
    key = key_of(scenario)
    found: Equilibrium | None = recall(("solve", key, options)) or recall(("solve", key, SolverOptions()))
    return found


def validation(scenario: Scenario, progress: Progress | None = None) -> Validation:
    """The scenario's equilibrium set against its counts."""
    result = equilibrium(scenario, progress=progress)

    def compute() -> Validation:
        # Counts change no result, so the cached equilibrium may belong to a scenario with other counts, or none.
        return validate(replace(result, scenario=scenario))

    return remember(("validate", scenario), compute, lambda _: size(result))


def fit_sentence(scenario: Scenario) -> str:
    """How well the scenario matches its counts, or that this is not known. An estimate is judged by its test."""
    held_out = held_out_fit(scenario)
    if held_out:
        return f"Against counts that the estimate had not seen, modelled {fit_in_words(held_out)}."
    try:
        return validation(scenario).sentence if scenario.has_counts else NOT_CHECKED
    except InputError as error:
        return f"{NOT_CHECKED} {error}"


def capacity(result: Equilibrium, progress: Progress | None = None) -> Capacity:
    """The network's throughput at this equilibrium, found only if it is not in the cache."""
    key = ("throughput", key_of(result.scenario), result.options)
    return remember(key, lambda: throughput(result, progress), lambda found: 200 * len(found.call_loads))


def known_throughput(result: Equilibrium) -> Capacity | None:
    """The throughput of a small network at once, and of a large one if it has been asked for."""
    found: Capacity | None = recall(("throughput", key_of(result.scenario), result.options))
    return found if result.scenario.large else capacity(result)


def _polished(result: Equilibrium) -> Equilibrium:
    """A few loadings more, since the default tolerance can leave the last cent on screen wrong."""
    finer = solve(result.scenario, SolverOptions(tolerance=1e-7, max_iterations=20), start=result)
    if not result.converged or finer.residual >= result.residual:
        return result
    return replace(result, point=finer.point, records=result.records + finer.records[1:])


def size(result: Equilibrium) -> int:
    """Roughly how many bytes an equilibrium takes."""
    choices = sum(array.nbytes for batch in result.loading.batches for array in batch)
    return choices + 250 * (len(result.loading.sections) + len(result.pair_served) + result.iterations)
