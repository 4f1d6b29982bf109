"""Finding the ranges of a line's frequency in which a paradox holds.

Paradoxes are tested on an even grid. Wherever two neighbouring points disagree, the edge of a range lies between them,
and bisection narrows it down. The points that show a paradox are then joined into ranges.
"""

from itertools import pairwise

from solver_core.analysis.probe import KINDS, NUDGE, THRESHOLD, Kind, Probe, worsening
from solver_core.progress import Progress, between, each

PRECISION = 0.002  # vehicles an hour at which bisection stops; with half of NUDGE, edges are good to 0.005
GRID_SHARE = 0.85  # of the time, which goes on the grid itself: most sweeps have few edges to narrow
MOST_JUMPS_LOCATED = 12


def refined(probe: Probe, measure: str, grid: list[float], progress: Progress | None) -> list[float]:
    """The grid, with points added round each edge of a paradox, and round each jump if they are few."""
    intervals = list(pairwise(grid))

    def verdicts(frequency: float) -> list[bool]:
        return [probe.shows(measure, kind, frequency) for kind in KINDS]

    jump_count = 0
    for (low, high), report in each(intervals, between(progress, 0, GRID_SHARE)):
        probe.progress = report
        verdicts(high)  # the probe remembers them; asking here, in order, gives each solve a near start
        if probe.jump(measure, low, high):
            jump_count += 1
    locate_jumps = jump_count <= MOST_JUMPS_LOCATED and not probe.scenario.large

    def needs_halving(low: float, high: float) -> bool:
        if high - low <= PRECISION:
            return False
        if verdicts(low) != verdicts(high):
            return True
        return locate_jumps and probe.jump(measure, low, high) != 0

    def points_after(low: float, high: float) -> list[float]:
        """Those above `low`, up to and including `high`."""
        if not needs_halving(low, high):
            return [high]
        middle = (low + high) / 2
        return points_after(low, middle) + points_after(middle, high)

    frequencies = [grid[0]]
    for (low, high), report in each(intervals, between(progress, GRID_SHARE, 1)):
        probe.progress = report
        frequencies += points_after(low, high)
    return frequencies


def paradox_ranges(probe: Probe, measure: str, kind: Kind, frequencies: list[float]) -> list[tuple[float, float]]:
    """The lowest and highest frequency of each range in which a paradox holds, given the `refined` frequencies."""

    def worsened(first: int, last: int) -> float:
        before = probe.read(measure, frequencies[first])
        after = probe.read(measure, frequencies[last])
        return worsening(measure, before.value, after.value)

    # Runs of neighbouring points that show the paradox, as their places among the frequencies. A jump for the better
    # ends a run of an improved paradox, even if the slope is for the worse on both sides of it.
    runs: list[list[int]] = []
    for place, frequency in enumerate(frequencies):
        if not probe.shows(measure, kind, frequency):
            continue
        follows_a_run = bool(runs) and runs[-1][-1] == place - 1
        if follows_a_run and (kind == "added" or worsened(place - 1, place) >= 0):
            runs[-1].append(place)
        else:
            runs.append([place])

    ranges = []
    for run in runs:
        first = run[0]
        last = run[-1]
        if kind == "added" or worsened(first, last) > THRESHOLD:  # a slope must add up to something
            low = _edge(probe, measure, kind, frequencies, inside=first, outside=first - 1)
            high = _edge(probe, measure, kind, frequencies, inside=last, outside=last + 1)
            ranges.append((low, high))
    return ranges


def _edge(probe: Probe, measure: str, kind: Kind, frequencies: list[float], inside: int, outside: int) -> float:
    """The frequency at which a range ends, given the places of its outermost point and of the point beyond that.

    It is halfway between the two if bisection has brought them together, and else the point that is known to be inside.
    """
    if not 0 <= outside < len(frequencies):
        return frequencies[inside]

    low, high = sorted((frequencies[inside], frequencies[outside]))
    if high - low > PRECISION:
        return frequencies[inside]
    if low == 0:
        return 0.0
    if probe.jump(measure, low, high):
        return frequencies[inside]

    nudge = NUDGE if kind == "improved" else 0.0  # a slope over the next NUDGE belongs to the middle of that
    halfway = (low + high + nudge) / 2
    return min(round(halfway, 4), frequencies[-1])
