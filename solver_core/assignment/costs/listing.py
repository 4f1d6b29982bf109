"""The kernels that list a network's sections, stop by stop. `sections.py` has the model."""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Flags, Floats, Integers, kernel

TIE_MINUTES = 1e-9
LEAST_MINUTES = 0.01


class Lines(NamedTuple):
    """The workings and their calls, as `Workings` describes them. To the kernels each is a line."""

    start: Integers
    frequency: Floats
    running: Flags  # true at a frequency of 0 for a line whose vehicles all belong to through runs
    places: Floats
    call_line: Integers
    call_stop: Integers
    call_minutes: Floats
    call_dwell: Floats
    board: Flags
    alight: Flags
    stop_start: Integers  # (stops + 1,), into `stop_calls`
    stop_calls: Integers  # the calls, sorted by stop


class Walks(NamedTuple):
    start: Integers  # (stops + 1,)
    to: Integers
    minutes: Floats


class Settings(NamedTuple):
    """The rows of sections.csv."""

    start: Integers  # (stops + 1,)
    to: Integers
    minutes: Floats  # NaN where the ride time is not set


class Weights(NamedTuple):
    wait: float  # W: the weighted minutes of waiting at one vehicle an hour
    penalty: float
    walk: float


class Links(NamedTuple):
    """The sections themselves."""

    start: Integers  # (stops + 1,), each stop's first section
    tail: Integers  # (sections,)
    head: Integers
    setting: Integers  # the row of `Settings`, or -1
    moving_minutes: Floats  # riding (eq. 2) or walking, unweighted
    frequency: Floats  # Σ f over the attractive lines; 0 for a walk
    capacity: Floats  # Σ f·κ, the denominator of eq. 8
    free_minutes: Floats


class Options(NamedTuple):
    """The attractive lines of every section."""

    start: Integers  # (sections + 1,)
    section: Integers  # (options,)
    board: Integers  # the workings' call where riders get on
    alight: Integers
    share: Floats  # of the section's riders (eq. 3)
    minutes: Floats


class _Rides(NamedTuple):
    """Every line's ride from the stop in hand, as one linked list for each stop that they reach."""

    reached: Integers  # those stops
    latest: Integers  # (stops,), the head of each list, or -1
    earlier: Integers  # (rides,), the next in the list
    board: Integers
    alight: Integers
    minutes: Floats


@kernel
def list_all(lines: Lines, walks: Walks, settings: Settings, weights: Weights, most: int) -> tuple[Links, Options]:
    """The sections and their options, of which there are at `most` so many."""
    stops = len(lines.stop_start) - 1
    links = Links(
        start=np.zeros(stops + 1, np.int64),
        tail=np.empty(most, np.uint16),
        head=np.empty(most, np.uint16),
        setting=np.empty(most, np.int32),
        moving_minutes=np.empty(most),
        frequency=np.empty(most),
        capacity=np.empty(most),
        free_minutes=np.empty(most),
    )
    options = Options(
        start=np.empty(most + 1, np.uint32),
        section=np.empty(most, np.uint32),
        board=np.empty(most, np.uint32),
        alight=np.empty(most, np.uint32),
        share=np.empty(most),
        minutes=np.empty(most),
    )
    rides = _Rides(
        reached=np.empty(stops, np.int64),
        latest=np.full(stops, -1, np.int64),
        earlier=np.empty(most, np.int32),
        board=np.empty(most, np.int32),
        alight=np.empty(most, np.int32),
        minutes=np.empty(most),
    )
    setting_of = np.full(stops, -1, np.int32)
    options.start[0] = 0
    for stop in range(stops):
        heads = _find_rides(lines, stop, rides)
        rows = range(settings.start[stop], settings.start[stop + 1])
        for row in rows:
            setting_of[settings.to[row]] = row
            ride = rides.latest[settings.to[row]]
            while ride >= 0 and not np.isnan(settings.minutes[row]):
                rides.minutes[ride] = settings.minutes[row]
                ride = rides.earlier[ride]
        first = links.start[stop]
        _add_rides(lines, rides, heads, weights, first, links, options)
        for section in range(first, first + heads):
            links.setting[section] = setting_of[links.head[section]]
        for row in rows:
            setting_of[settings.to[row]] = -1
        links.start[stop + 1] = _add_walks(walks, stop, weights, first + heads, links, options)
        links.tail[first : links.start[stop + 1]] = stop
    return _trimmed(links, options)


@kernel
def _find_rides(lines: Lines, stop: int, rides: _Rides) -> int:
    """Fill in `rides`, and return how many stops they reach. Of a loop's rides to one stop, the shortest is kept."""
    call_line = lines.call_line
    call_stop = lines.call_stop
    latest = rides.latest
    count = heads = 0
    for call in lines.stop_calls[lines.stop_start[stop] : lines.stop_start[stop + 1]]:
        line = call_line[call]
        if not lines.running[line] or not lines.board[call]:
            continue
        minutes = 0.0
        for later in range(call + 1, lines.start[line + 1]):
            minutes += lines.call_minutes[later] + lines.call_dwell[later - 1] * (later > call + 1)
            to = call_stop[later]
            if to == stop or not lines.alight[later]:
                continue
            ride = latest[to]
            if ride >= 0 and call_line[rides.board[ride]] == line:
                if minutes >= rides.minutes[ride] - TIE_MINUTES:
                    continue
            else:
                if ride < 0:
                    rides.reached[heads] = to
                    heads += 1
                rides.earlier[count] = ride
                ride = latest[to] = count
                count += 1
            rides.board[ride] = call
            rides.alight[ride] = later
            rides.minutes[ride] = minutes
    return heads


@kernel
def _add_rides(
    lines: Lines, rides: _Rides, heads: int, weights: Weights, first: int, links: Links, options: Options
) -> None:
    """Write a section for each stop reached, from the place `first` on, and empty the lists."""
    ranked = np.empty(len(lines.frequency), np.int64)
    option = np.int64(options.start[first])
    for section in range(first, first + heads):
        to = rides.reached[section - first]
        ride = rides.latest[to]
        offered = 0
        rides.latest[to] = -1
        while ride >= 0:  # insertion sort by ride time
            place = offered
            while place > 0 and rides.minutes[ranked[place - 1]] >= rides.minutes[ride]:
                ranked[place] = ranked[place - 1]
                place -= 1
            ranked[place] = ride
            ride = rides.earlier[ride]
            offered += 1

        vehicles = weighted = places = 0.0
        for rank in range(offered):
            ride = ranked[rank]
            if rank > 0 and rides.minutes[ride] > (weights.wait + weighted) / vehicles + TIE_MINUTES:
                break
            line = lines.call_line[rides.board[ride]]
            vehicles += lines.frequency[line]
            weighted += lines.frequency[line] * rides.minutes[ride]
            places += lines.frequency[line] * lines.places[line]
            options.section[option] = section
            options.board[option] = rides.board[ride]
            options.alight[option] = rides.alight[ride]
            options.share[option] = lines.frequency[line]
            options.minutes[option] = rides.minutes[ride]
            option += 1
        for kept in range(options.start[section], option):
            options.share[kept] /= vehicles
        options.start[section + 1] = option

        links.head[section] = to
        links.moving_minutes[section] = weighted / vehicles
        links.frequency[section] = vehicles
        links.capacity[section] = places
        links.free_minutes[section] = max(LEAST_MINUTES, (weights.wait + weighted) / vehicles + weights.penalty)


@kernel
def _add_walks(walks: Walks, stop: int, weights: Weights, section: int, links: Links, options: Options) -> int:
    """Write the stop's walks from the place `section` on, and return the place after them."""
    for walk in range(walks.start[stop], walks.start[stop + 1]):
        links.head[section] = walks.to[walk]
        links.setting[section] = -1
        links.moving_minutes[section] = walks.minutes[walk]
        links.frequency[section] = links.capacity[section] = 0.0
        links.free_minutes[section] = max(LEAST_MINUTES, weights.walk * walks.minutes[walk])
        options.start[section + 1] = options.start[section]
        section += 1
    return section


@kernel
def _trimmed(links: Links, options: Options) -> tuple[Links, Options]:
    count = links.start[-1]
    kept = options.start[count]
    return (
        Links(
            start=links.start,
            tail=links.tail[:count],
            head=links.head[:count],
            setting=links.setting[:count],
            moving_minutes=links.moving_minutes[:count],
            frequency=links.frequency[:count],
            capacity=links.capacity[:count],
            free_minutes=links.free_minutes[:count],
        ),
        Options(
            start=options.start[: count + 1],
            section=options.section[:kept],
            board=options.board[:kept],
            alight=options.alight[:kept],
            share=options.share[:kept],
            minutes=options.minutes[:kept],
        ),
    )
