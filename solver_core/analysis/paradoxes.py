"""Where running a line, or running it more often, makes things worse.

A paradox is *added* where a measure is worse than without the line, and *improved* where it worsens as the
frequency rises. Both are tested on an even grid, and every interval whose ends disagree is halved until it is narrow.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.causes import Cause, diagnose, size_of
from solver_core.analysis.probe import KINDS, NUDGE, THRESHOLD, Kind, Probe, worsening
from solver_core.analysis.sweeps import USUAL_MEASURES, effort
from solver_core.errors import InputError, unknown
from solver_core.progress import Progress, between, each
from solver_core.scenario.parameters import number, whole_number
from solver_core.scenario.scenario import Scenario

PRECISION = 0.002  # vehicles an hour; with half of NUDGE, ends are good to 0.005
GRID_SHARE = 0.85  # of the time: most sweeps have few ends to narrow
MOST_POINTS = 10_000
MOST_JUMPS_LOCATED = 12


class Paradox(NamedTuple):
    """A range of frequencies, in vehicles an hour."""

    measure: str
    kind: Kind
    low: float
    high: float


class Jump(NamedTuple):
    """Between two frequencies, riders' choices change, and that alone moves the measure by `size`."""

    measure: str
    low: float
    high: float
    size: float


@dataclass(frozen=True, eq=False)
class ParadoxStudy:
    line: str
    points: pd.DataFrame  # the grid: frequency, each measure, served, converged
    curves: dict[str, pd.DataFrame]  # by measure, with the points added in refining: frequency, value, converged
    without: dict[str, float]  # each measure with the line closed
    comparable: bool  # whether the same trips are served without the line
    paradoxes: tuple[Paradox, ...]
    jumps: tuple[Jump, ...]
    converged: bool
    causes: dict[Paradox, Cause] = field(default_factory=dict)  # of each paradox in total cost, where it is largest

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = [] if self.converged else ["Not converged at some frequencies, which are left out of every paradox."]
        if not self.comparable:
            notes.append(
                f"Some trips have no path without line {self.line}, so totals with and without it are not comparable."
            )
        return tuple(notes)


def spaced(low: float, high: float, points: int) -> list[float]:
    """An even grid. Raises InputError unless 0 ≤ low < high and there are two points or more."""
    low = number("The start of the range", low)
    high = number("The end of the range", high)
    if high <= low:
        raise InputError(f"The range must rise, and {low:g} to {high:g} does not.")
    if whole_number("points", points, most=MOST_POINTS) < 2:
        raise InputError("A sweep needs 2 points or more.")
    return [float(f"{value:.12g}") for value in np.linspace(low, high, int(points))]


def find_paradoxes(
    scenario: Scenario,
    line: str,
    low: float,
    high: float,
    *,
    points: int | None = None,
    measures: Sequence[str] = USUAL_MEASURES,
    progress: Progress | None = None,
) -> ParadoxStudy:
    """Sweep a line's frequency and find its paradoxes. One narrower than the grid's spacing can be missed.

    `points` defaults to 41, or 11 on a large network.

    Args:
        scenario: The network as it stands.
        line: The id of the line whose frequency varies.
        low: The first frequency, in vehicles an hour.
        high: The last.
        points: The size of the even grid.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The curves, with the paradoxes and the jumps on them.

    Raises:
        InputError: For an unknown line or measure, or a range that does not rise.

    >>> import sample_networks
    >>> study = find_paradoxes(sample_networks.load("paradox-2"), "L5", 0, 4, measures=["total_cost"])
    >>> [(paradox.kind, round(paradox.high, 2)) for paradox in study.paradoxes]
    [('added', 1.26), ('improved', 0.67)]
    """
    probe = Probe(scenario, line)
    grid = spaced(low, high, (11 if scenario.large else 41) if points is None else points)
    curves = {}
    paradoxes = list[Paradox]()
    jumps = list[Jump]()
    for name, report in each(measures, between(progress, 0, 0.95), effort):
        frequencies = _refined(probe, name, grid, report)
        readings = [probe.read(name, frequency)[:2] for frequency in frequencies]
        curves[name] = pd.DataFrame(
            readings, pd.Index(frequencies, name="frequency"), ["value", "converged"]
        ).reset_index()
        paradoxes += [paradox for kind in KINDS for paradox in _regions(probe, name, kind, frequencies)]
        jumps += [Jump(name, *ends, size) for ends in pairwise(frequencies) if (size := probe.jump(name, *ends))]
    table = pd.DataFrame(
        {
            "frequency": grid,
            **{name: [probe.read(name, frequency).value for frequency in grid] for name in measures},
            "served": [probe.read("total_cost", frequency).served for frequency in grid],
            "converged": [all(probe.read(name, frequency).converged for name in measures) for frequency in grid],
        }
    )
    without = {name: probe.read(name, 0.0) for name in measures}
    converged = all(without[name].converged and curves[name].converged.all() for name in measures)
    levels = {name: reading.value for name, reading in without.items()}
    causes = {}
    for paradox, report in each(
        [found for found in paradoxes if found.measure == "total_cost"], between(progress, 0.95, 1)
    ):
        tried = curves["total_cost"].frequency
        inside = tried[tried.between(paradox.low - PRECISION, paradox.high + PRECISION)]
        showing = [frequency for frequency in inside if probe.shows("total_cost", paradox.kind, frequency)]
        causes[paradox] = diagnose(probe, paradox.kind, max(showing, key=size_of(probe, paradox.kind)), report)
    return ParadoxStudy(
        line,
        table,
        curves,
        levels,
        probe.comparable("total_cost", grid[-1]),
        tuple(paradoxes),
        tuple(jumps),
        converged,
        causes,
    )


def _refined(probe: Probe, name: str, grid: list[float], progress: Progress | None) -> list[float]:
    """The grid, with points added round each end of a paradox, and round each jump where they are few."""

    def verdicts(frequency: float) -> list[bool]:
        return [probe.shows(name, kind, frequency) for kind in KINDS]

    def split(low: float, high: float) -> list[float]:
        if high - low > PRECISION and (verdicts(low) != verdicts(high) or (locate and probe.jump(name, low, high))):
            middle = (low + high) / 2
            return split(low, middle) + split(middle, high)
        return [high]

    intervals = list(pairwise(grid))
    jumps = 0
    for (low, high), probe.progress in each(intervals, between(progress, 0, GRID_SHARE)):
        verdicts(high)
        jumps += bool(probe.jump(name, low, high))
    locate = jumps <= MOST_JUMPS_LOCATED and not probe.scenario.large
    frequencies = grid[:1]
    for (low, high), probe.progress in each(intervals, between(progress, GRID_SHARE, 1)):
        frequencies += split(low, high)
    return frequencies


def _regions(probe: Probe, name: str, kind: Kind, frequencies: list[float]) -> list[Paradox]:
    def worse(first: int, last: int) -> float:
        return worsening(name, probe.read(name, frequencies[first]).value, probe.read(name, frequencies[last]).value)

    def end(inside: int, outside: int) -> float:
        if not 0 <= outside < len(frequencies) or abs(frequencies[outside] - frequencies[inside]) > PRECISION:
            return frequencies[inside]
        low, high = sorted((frequencies[inside], frequencies[outside]))
        if low == 0:
            return 0.0
        if probe.jump(name, low, high):
            return frequencies[inside]
        return min(round((low + high + NUDGE * (kind == "improved")) / 2, 4), frequencies[-1])

    runs: list[list[int]] = []
    for index, frequency in enumerate(frequencies):
        if probe.shows(name, kind, frequency):
            if runs and runs[-1][-1] == index - 1 and (kind == "added" or worse(index - 1, index) >= 0):
                runs[-1].append(index)
            else:
                runs.append([index])
    kept = [run for run in runs if kind == "added" or worse(run[0], run[-1]) > THRESHOLD]
    return [Paradox(name, kind, end(run[0], run[0] - 1), end(run[-1], run[-1] + 1)) for run in kept]


def paradox_map(
    scenario: Scenario,
    line: str,
    frequencies: Iterable[float],
    thetas: Iterable[float],
    *,
    kind: Kind = "added",
    measures: Sequence[str] = USUAL_MEASURES,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row for each frequency and θ: every measure, `<measure>_paradox`, `comparable` and `converged`.

    Args:
        scenario: The network as it stands.
        line: The id of the line whose frequency varies.
        frequencies: Vehicles an hour.
        thetas: Values of θ.
        kind: "added" or "improved".
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: For an unknown line, kind or measure, or a bad number.
    """
    if kind not in KINDS:
        raise unknown("kind of paradox", kind, KINDS)
    frequencies = list(frequencies)
    probe = None
    rows = []
    for theta, report in each(list(thetas), progress):
        probe = Probe(scenario.with_parameters(theta=theta), line, probe)
        for frequency, probe.progress in each(frequencies, report):
            readings = {name: probe.read(name, frequency) for name in measures}
            rows.append(
                {
                    "frequency": frequency,
                    "theta": theta,
                    **{name: reading.value for name, reading in readings.items()},
                    **{f"{name}_paradox": probe.shows(name, kind, frequency) for name in measures},
                    "comparable": kind == "improved" or probe.comparable("total_cost", frequency),
                    "converged": all(reading.converged for reading in readings.values()),
                }
            )
    return pd.DataFrame(rows)
