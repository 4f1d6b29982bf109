"""Between levels of service, as sliders, links and plans give them, and the typed changes that reach them."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from solver_core import (
    Alternative,
    Change,
    Close,
    InPeriods,
    Project,
    Reopen,
    ScaleDemand,
    Scenario,
    SetFare,
    SetFrequency,
    SetHeadway,
    SetHeadways,
    SetVehicleSize,
)
from solver_core.arrays import Floats

SERVICE_LEVELS = (SetFrequency, SetHeadway, Close, Reopen, SetVehicleSize, SetFare)
ROUNDING = 1e-10  # frequencies that differ by a smaller share are the same


def moved_frequencies(scenario: Scenario, frequencies: Mapping[str, float]) -> dict[str, float]:
    """Those that differ from the scenario's. Raises InputError for an unknown line."""
    moved = {}
    for line, value in frequencies.items():
        present = scenario.frequency[scenario.network.line_number(line)]
        if not math.isclose(value, present, rel_tol=ROUNDING):
            moved[line] = value
    return moved


def frequency_changes(scenario: Scenario, frequencies: Mapping[str, float], fewest_lines: int = 1) -> list[Change]:
    """The changes that give lines these frequencies. Raises InputError for an unknown line or a bad value.

    A route of at least `fewest_lines` gets one change, if it closes or its lines move in proportion.
    """
    moved = moved_frequencies(scenario, frequencies)
    if not moved:
        return []
    target = scenario.with_frequencies(moved)
    network = scenario.network
    busiest = target.route_frequencies

    changes: list[Change] = []
    for route, lines in network.route_lines.items():
        by_line = [SetFrequency(line, moved[line]) for line in network.line_ids[lines] if line in moved]
        old = scenario.frequency[lines]
        new = target.frequency[lines]
        if not by_line or len(lines) < fewest_lines:
            changes += by_line
        elif not new.any():
            changes.append(Close(route))
        elif old.any() and _in_proportion(new, old):
            changes.append(SetHeadway(route, 60 / busiest[route]))
        else:
            changes += by_line
    return changes


def demand_factor(changes: Iterable[Change]) -> float:
    """By how much the changes multiply the demand."""
    return math.prod((change.factor for change in changes if isinstance(change, ScaleDemand)), start=1.0)


def without_idle_end(alternative: Alternative, baseline: Scenario) -> tuple[Change, ...]:
    """Its changes, less any last ones that come to nothing, as when a slider is put back or a route reopened."""
    changes = alternative.changes
    tail_start = len(changes)  # the tail is the run of changes to levels of service at the end
    while tail_start and isinstance(changes[tail_start - 1], SERVICE_LEVELS):
        tail_start -= 1
    if tail_start == len(changes):
        return changes

    before_tail = Alternative(alternative.name, changes[:tail_start]).applied(baseline)
    stages = [before_tail]
    for change in changes[tail_start:]:
        stages.append(change.applied(stages[-1], baseline))
    needed = next(count for count, stage in enumerate(stages) if _same_service(stage, stages[-1]))
    return changes[: tail_start + needed]


def in_the_period_in_view(change: Change, project: Project) -> Change:
    """In a week, a headway or a frequency that names no period is meant for the one in view."""
    if not project.week:
        return change
    if isinstance(change, SetHeadway) and change.direction is None:
        return SetHeadways(change.route, {project.period: change.minutes})
    if isinstance(change, SetHeadway | SetFrequency):
        return InPeriods(change, [project.period])
    return change


def without_idle_last(alternative: Alternative, project: Project) -> tuple[Change, ...]:
    """Its changes, less the last if that sets headways and comes to nothing in every period of a week."""
    changes = alternative.changes
    if not changes or not isinstance(changes[-1], SetHeadways):
        return changes
    shorter = project.with_alternative(alternative.name, changes[:-1])
    before = shorter.scenarios(alternative.name).values()
    after = shorter.with_alternative(alternative.name, changes).scenarios(alternative.name).values()
    return changes[:-1] if all(map(_same_service, before, after)) else changes


def _in_proportion(one: Floats, other: Floats) -> bool:
    return np.allclose(one / one.sum(), other / other.sum(), rtol=ROUNDING, atol=0)


def _same_service(one: Scenario, other: Scenario) -> bool:
    same_frequencies = np.allclose(one.frequency, other.frequency, rtol=ROUNDING, atol=0)
    same_vehicles = np.array_equal(one.network.vehicle_capacity, other.network.vehicle_capacity)
    return same_frequencies and same_vehicles and np.array_equal(one.fare, other.fare)
