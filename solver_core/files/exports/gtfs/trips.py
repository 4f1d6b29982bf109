"""The trips that run a scenario's frequencies through its window.

A working takes the first of these forms that fits it, so that the window holds just the departures that the model has:

- A line alone, whose whole departures are whole seconds apart, is one trip that repeats at exact times.
- Any other whole number of departures is written out, vehicle by vehicle.
- The rest, such as every 7 minutes for two hours, is one trip for each line, which repeats at that rate. Its
  departures have no set times at which to join pieces, so a layover on the way is written as plain standing time.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from solver_core.files.exports.gtfs.spacing import spaced_phases
from solver_core.files.exports.gtfs.workings import Leg, Working, workings_of
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.scenario import Scenario

DAY = 86_400  # seconds
WHOLE = 1e-3  # departures this near a whole number are that number
SHORTEST_EXACT_HEADWAY = 30  # seconds; more frequent service is always a rate


class Repeats(NamedTuple):
    """A row of frequencies.txt: departures from `start`, every `headway` seconds, and before `end`."""

    start: int
    end: int
    headway: int
    exact: bool

    def later(self, seconds: int) -> "Repeats":
        """The same departures, so many seconds later."""
        return self._replace(start=self.start + seconds, end=self.end + seconds)


class Block(NamedTuple):
    """The trips of one vehicle, one for each leg, or with `repeats` the pattern for those of many."""

    name: str  # not always unique, since lines and runs have ids of their own
    legs: tuple[Leg, ...]
    start: int  # seconds on its day's clock, from which the legs' times count
    repeats: Repeats | None = None
    day_before: bool = False  # it sets out before midnight, and so belongs to the service day before


def window_blocks(scenario: Scenario) -> list[Block]:
    """Every vehicle that sets out within the scenario's window, or is under way as that opens."""
    start, end = (60 * minutes for minutes in scenario.window_minutes)
    window = range(start, min(end, start + DAY))  # any more would run on top of the next day's
    workings = workings_of(scenario)
    phases = spaced_phases(workings, scenario.network, len(window))

    blocks: list[Block] = []
    for working, phase in zip(workings, phases, strict=True):
        blocks += _blocks(working, int(phase), window)
    return blocks


def period_blocks(scenario: Scenario, period: Period) -> list[Block]:
    """Every vehicle that sets out within one period of a week. Those under way as it opens are the period before's."""
    start, end = period.minutes
    window = range(60 * start, 60 * end)
    workings = workings_of(scenario)
    if not workings:
        return []

    blocks: list[Block] = []
    for working, phase in zip(workings, spaced_phases(workings, scenario.network, len(window)), strict=True):
        named = working._replace(name=f"{working.name}-{period.day[:3]}-{period.start.replace(':', '')}")
        blocks += _blocks_within(named, int(phase), window)
    return blocks


def _blocks_within(working: Working, phase: int, window: range) -> Iterator[Block]:
    """As `_blocks`, with no earlier departures. A line with a layover on the way is rounded to whole departures.

    At a rate its layover would be written as standing time, and so be read back as running hours.
    """
    departures = len(window) / working.headway
    count = round(departures)
    has_layover = len(working.pieces) > len(working.legs)
    is_whole_number = count > 0 and (has_layover or abs(departures - count) <= WHOLE)
    if not is_whole_number or working.headway < SHORTEST_EXACT_HEADWAY:
        rate = Repeats(window.start, window.stop, max(1, round(working.headway)), exact=False)
        return _repeating(working, rate, window)

    times = [time for time in _exact_times(working, phase, count, window) if time in window]
    return _exact_blocks(working, times, count, window)


def _blocks(working: Working, phase: int, window: range) -> Iterator[Block]:
    """The blocks of one working, which first leaves `phase` seconds into the window."""
    departures = len(window) / working.headway
    count = round(departures)
    is_whole_number = count > 0 and abs(departures - count) <= WHOLE
    if not is_whole_number or working.headway < SHORTEST_EXACT_HEADWAY:
        return _repeating(working, _rate(working, phase, window), window)

    return _exact_blocks(working, _exact_times(working, phase, count, window), count, window)


def _exact_blocks(working: Working, times: list[int], count: int, window: range) -> Iterator[Block]:
    """The blocks for departures at these `times`, of which `count` are within the window."""
    whole_seconds_apart = len(window) % count == 0
    if len(working.pieces) == 1 and whole_seconds_apart:
        repeats = Repeats(times[0], times[-1] + 1, len(window) // count, exact=True)
        return _repeating(working, repeats, window)
    return _one_by_one(working, times)


def _earliest(working: Working, window: range) -> int:
    """The earliest departure that is still under way as the window opens, and not in the window of the day before."""
    return max(window.start - working.duration, window.stop - DAY)


def _exact_times(working: Working, phase: int, count: int, window: range) -> list[int]:
    """When a working with `count` departures in the window leaves, the earlier departures included."""
    first = window.start + phase % (len(window) // count)
    earliest = _earliest(working, window)
    earlier = math.ceil((first - earliest) / working.headway)  # departures before the first, or one too many
    times = [first + turn * len(window) // count for turn in range(-earlier, count)]
    return [time for time in times if time >= earliest]


def _rate(working: Working, phase: int, window: range) -> Repeats:
    """Departures at a steady rate, which start early enough for it to hold at every stop throughout the window.

    The exception is a line alone that leaves as the window opens, and not again within it. Its departure before might
    be hours earlier, and is left out.
    """
    headway = max(1, round(working.headway))
    if headway > len(window) and len(working.legs) == 1 and phase == 0:
        return Repeats(window.start, window.stop, headway, exact=False)
    first = window.start + phase
    earlier = math.ceil((first - _earliest(working, window)) / headway)
    start = max(first - earlier * headway, window.stop - DAY)
    return Repeats(start, window.stop, headway, exact=False)


def _one_by_one(working: Working, times: list[int]) -> Iterator[Block]:
    """A block for each departure. One before midnight goes on the clock of the day before."""
    for number, time in enumerate(times, 1):
        day_before = time < 0
        start = time % DAY if day_before else time
        yield Block(f"{working.name}-{number}", working.pieces, start, day_before=day_before)


def _repeating(working: Working, repeats: Repeats, window: range) -> Iterator[Block]:
    """One block, and another for any departures before midnight, since GTFS has no time before 00:00:00."""
    if repeats.start < 0:
        first_today = repeats.start % repeats.headway
        last_of_the_eve = first_today - repeats.headway
        # Exact times end just after their last departure. A rate holds until today's takes over.
        end = last_of_the_eve + 1 if repeats.exact else min(first_today, repeats.end)
        before = repeats._replace(end=end).later(DAY)
        yield Block(f"{working.name}-eve", working.legs, before.start, before, day_before=True)
        repeats = repeats._replace(start=first_today)
    if repeats.start < repeats.end:
        yield Block(working.name, working.legs, window.start, repeats)
