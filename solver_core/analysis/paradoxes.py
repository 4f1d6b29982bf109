"""Where running a line, or running it more often, makes things worse.

A paradox is *added* where a measure is worse than without the line, and *improved* where it worsens as the frequency
rises. `find_paradoxes` finds the ranges of one line's frequency in which each holds, and `paradox_map` tests a grid of
frequencies and values of θ.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.causes import Cause, diagnose, size_of
from solver_core.analysis.probe import KINDS, Kind, Probe
from solver_core.analysis.regions import PRECISION, paradox_ranges, refined
from solver_core.analysis.sweeps import USUAL_MEASURES, effort
from solver_core.errors import InputError, check_known
from solver_core.notices import Notice
from solver_core.progress import Progress, between, each
from solver_core.scenario.parameters import number, whole_number
from solver_core.scenario.scenario import Scenario

POINTS = 41  # of the even grid, by default
POINTS_ON_A_CITY = 11
MOST_POINTS = 10_000


class Paradox(NamedTuple):
    """A range of a line's frequency in which a paradox holds.

    Attributes:
        measure: What gets worse: one of MEASURES.
        kind: "added" if it is worse than without the line, or "improved" if more vehicles worsen it.
        low: Where the range starts, in vehicles an hour.
        high: Where it ends.
    """

    measure: str
    kind: Kind
    low: float
    high: float


class Jump(NamedTuple):
    """A step in a measure where riders' attractive lines or choice sets change all at once. It is no paradox.

    Attributes:
        measure: One of MEASURES.
        low: The last frequency that was tried before the step, in vehicles an hour.
        high: The first after it.
        size: By how much the change of choices alone moves the measure.
    """

    measure: str
    low: float
    high: float
    size: float


@dataclass(frozen=True, eq=False)
class ParadoxStudy:
    """What `find_paradoxes` found along one line's frequency.

    Attributes:
        line: The line's id.
        points: A row for each `frequency` of the even grid: each measure, the trips `served`, and `converged`.
        curves: By measure, a table of `frequency`, `value` and `converged`, which also has the points that were added
            round edges and jumps.
        without: Each measure with the line closed.
        comparable: Whether the same trips are served without the line. If not, no added paradox is reported.
        paradoxes: The ranges in which a paradox holds.
        jumps: The steps in the curves.
        converged: Whether every solve converged.
        causes: The cause of each paradox in total cost, tested where it is largest.
    """

    line: str
    points: pd.DataFrame
    curves: dict[str, pd.DataFrame]
    without: dict[str, float]
    comparable: bool
    paradoxes: tuple[Paradox, ...]
    jumps: tuple[Jump, ...]
    converged: bool
    causes: dict[Paradox, Cause] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What limits the study's worth, each as a `Notice`."""
        notices = []
        if not self.converged:
            text = "Not converged at some frequencies, which are left out of every paradox."
            notices.append(Notice(text, "sweep_not_converged", line=self.line))
        if not self.comparable:
            text = (
                f"Some trips have no path without line {self.line}, so totals with and without it are not comparable."
            )
            notices.append(Notice(text, "unserved_without_line", line=self.line))
        return tuple(notices)


def spaced(low: float, high: float, points: int) -> list[float]:
    """An even grid for a sweep, in round figures.

    Args:
        low: The first value, 0 or more.
        high: The last, which must be higher.
        points: How many values, at least 2.

    Raises:
        InputError: If those do not hold.

    Examples:
        >>> spaced(0, 0.3, 4)
        [0.0, 0.1, 0.2, 0.3]
    """
    low = number("The start of the range", low)
    high = number("The end of the range", high)
    if high <= low:
        raise InputError(f"The range must rise, and {low:g} to {high:g} does not.")
    points = whole_number("points", points, most=MOST_POINTS)
    if points < 2:
        raise InputError("A sweep needs 2 points or more.")
    return [float(f"{value:.12g}") for value in np.linspace(low, high, points)]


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
    """Sweep a line's frequency, and find where it makes things worse and why.

    The sweep is on an even grid, and the edges of each paradox are then narrowed by bisection to 0.005 vehicles an
    hour. A paradox that is narrower than the grid's spacing can be missed.

    Args:
        scenario: The network as it stands.
        line: The id of the line whose frequency varies.
        low: The first frequency, in vehicles an hour.
        high: The last.
        points: The size of the even grid. By default 41, or 11 on a large network.
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The curves, with the paradoxes and the jumps on them.

    Raises:
        InputError: For an unknown line or measure, or a range that does not rise.

    Examples:
        >>> import sample_networks
        >>> study = find_paradoxes(sample_networks.load("paradox-2"), "L5", 0, 4, measures=["total_cost"])
        >>> [(paradox.kind, round(paradox.high, 2)) for paradox in study.paradoxes]
        [('added', 1.26), ('improved', 0.67)]
    """
    probe = Probe(scenario, line)
    if points is None:
        points = POINTS_ON_A_CITY if scenario.large else POINTS
    grid = spaced(low, high, points)

    curves = {}
    paradoxes = []
    jumps = []
    for measure, report in each(measures, between(progress, 0, 0.95), effort):
        frequencies = refined(probe, measure, grid, report)
        curves[measure] = _curve(probe, measure, frequencies)
        for kind in KINDS:
            for start, end in paradox_ranges(probe, measure, kind, frequencies):
                paradoxes.append(Paradox(measure, kind, start, end))
        jumps += _jumps(probe, measure, frequencies)

    table = _grid_table(probe, measures, grid)
    closed = {measure: probe.read(measure, 0.0) for measure in measures}

    causes = {}
    in_total_cost = [paradox for paradox in paradoxes if paradox.measure == "total_cost"]
    for paradox, report in each(in_total_cost, between(progress, 0.95, 1)):
        frequency = _where_largest(probe, paradox, curves["total_cost"].frequency)
        causes[paradox] = diagnose(probe, paradox.kind, frequency, report)

    return ParadoxStudy(
        line=line,
        points=table,
        curves=curves,
        without={measure: reading.value for measure, reading in closed.items()},
        comparable=probe.comparable("total_cost", grid[-1]),
        paradoxes=tuple(paradoxes),
        jumps=tuple(jumps),
        converged=all(closed[measure].converged and curves[measure].converged.all() for measure in measures),
        causes=causes,
    )


def _curve(probe: Probe, measure: str, frequencies: list[float]) -> pd.DataFrame:
    """One of a study's `curves`."""
    rows = []
    for frequency in frequencies:
        reading = probe.read(measure, frequency)
        rows.append((frequency, reading.value, reading.converged))
    return pd.DataFrame(rows, columns=["frequency", "value", "converged"])


def _jumps(probe: Probe, measure: str, frequencies: list[float]) -> list[Jump]:
    """The jumps between neighbouring frequencies."""
    jumps = []
    for low, high in pairwise(frequencies):
        size = probe.jump(measure, low, high)
        if size:
            jumps.append(Jump(measure, low, high, size))
    return jumps


def _grid_table(probe: Probe, measures: Sequence[str], grid: list[float]) -> pd.DataFrame:
    """A study's `points`."""
    columns: dict[str, list[float] | list[bool]] = {"frequency": grid}
    for measure in measures:
        columns[measure] = [probe.read(measure, frequency).value for frequency in grid]
    columns["served"] = [probe.read("total_cost", frequency).served for frequency in grid]
    columns["converged"] = [_converged(probe, measures, frequency) for frequency in grid]
    return pd.DataFrame(columns)


def _converged(probe: Probe, measures: Sequence[str], frequency: float) -> bool:
    return all(probe.read(measure, frequency).converged for measure in measures)


def _where_largest(probe: Probe, paradox: Paradox, tried: pd.Series) -> float:
    """Of the frequencies that were `tried`, the one at which a paradox in total cost is largest."""
    in_its_range = tried[tried.between(paradox.low - PRECISION, paradox.high + PRECISION)]
    showing = [frequency for frequency in in_its_range if probe.shows("total_cost", paradox.kind, frequency)]
    return float(max(showing, key=size_of(probe, paradox.kind)))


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
    """Test for a paradox at every combination of a line's frequency and θ.

    Args:
        scenario: The network as it stands.
        line: The id of the line whose frequency varies.
        frequencies: Vehicles an hour.
        thetas: Values of θ.
        kind: "added" or "improved".
        measures: Any of MEASURES.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        A row for each `frequency` and `theta`. It has every measure, and for each a flag such as `total_cost_paradox`.
        `comparable` is false where an added line serves new trips, and `converged` where a solve fell short.

    Raises:
        InputError: For an unknown line, kind or measure, or a bad number.
    """
    check_known("kind of paradox", [kind], KINDS)
    frequencies = list(frequencies)

    rows = []
    probe = None
    for theta, theta_report in each(list(thetas), progress):
        probe = Probe(scenario.with_parameters(theta=theta), line, neighbour=probe)
        for frequency, report in each(frequencies, theta_report):
            probe.progress = report
            row = {"frequency": frequency, "theta": theta}
            for measure in measures:
                row[measure] = probe.read(measure, frequency).value
            for measure in measures:
                row[f"{measure}_paradox"] = probe.shows(measure, kind, frequency)
            row["comparable"] = kind == "improved" or probe.comparable("total_cost", frequency)
            row["converged"] = _converged(probe, measures, frequency)
            rows.append(row)
    return pd.DataFrame(rows)
