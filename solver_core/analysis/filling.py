"""The kernels behind throughput: the rates at which riders pour in while sections close.

A closure concerns only the destinations that have a choice on a closed section. For those, let s(i) be the chance that
a rider at stop i would meet no closed section. Logit among the paths that are left then turns the approach probability
of i→j into p × s(j) / s(i), which takes no exponential. Choices that nobody can use any more are dropped as it goes.

A section that only loses some of its lines keeps its minutes, so nobody chooses anew: its riders move to its other
lines.
"""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Flags, Floats, Integers, kernel
from solver_core.assignment.choice.sets import Batch
from solver_core.assignment.costs.listing import Options

SMALLEST_CHANCE = 1e-100  # below it, probabilities that had rounded to 0 may matter, and are worked out afresh


class Ground(NamedTuple):
    """What all destinations share."""

    tail: Integers  # (sections,)
    head: Integers
    minutes: Floats
    closed: Flags
    options: Options  # with shares of their own, which move as lines drop out
    theta: float
    stops: int
    origin: Integers  # (pairs,)
    trips: Floats


class Dropout(NamedTuple):
    """What follows when segments fill, and their lines drop out of the sections that ride them."""

    closed: Integers  # the sections that are left with no line
    option: Integers  # the options of the sections that lose a line and stay open
    share_change: Floats  # of each of those


class Stream(NamedTuple):
    """The open choices of one batch of destinations, each one's by falling π."""

    destination: Integers  # (destinations,)
    pair_start: Integers  # (destinations + 1,)
    first: Integers  # (destinations,), into the next three
    last: Integers  # one past its last open choice
    section: Integers  # (choices,)
    probability: Floats
    riders: Floats  # an hour
    uses: Integers  # (destinations, sections / 8), a bit for each section with an open choice
    boarding: Floats  # (destinations,), trips an hour that board at least once
    on_section: Floats  # (sections,), riders an hour to all of these destinations
    change: Floats  # (calls,), boardings less alightings an hour


@kernel
def open_stream(ground: Ground, start: Integers, batch: Batch, calls: int) -> Stream:
    """The batch's riders with nothing closed. `start` is each stop's first section."""
    count = len(batch.destination)
    bounds = batch.choice_start[batch.visit_start]
    stream = Stream(
        destination=batch.destination,
        pair_start=batch.pair_start,
        first=bounds[:-1].astype(np.int64),
        last=bounds[1:].astype(np.int64),
        section=np.empty(len(batch.choice), np.uint32),
        probability=np.empty(len(batch.choice)),
        riders=np.zeros(len(batch.choice)),
        uses=np.zeros((count, len(ground.head) // 8 + 1), np.uint8),
        boarding=np.zeros(count),
        on_section=np.zeros(len(ground.head)),
        change=np.zeros(calls),
    )
    for visit in range(len(batch.visit_stop)):
        for index in range(batch.choice_start[visit], batch.choice_start[visit + 1]):
            stream.section[index] = start[batch.visit_stop[visit]] + batch.choice[index]
    for target in range(count):
        for section in stream.section[stream.first[target] : stream.last[target]]:
            stream.uses[target, section >> 3] |= 1 << (section & 7)
        _weigh_afresh(ground, stream, target)
        _pour(ground, stream, target)
    return stream


@kernel
def drop_full_lines(ground: Ground, full: Flags) -> Dropout:
    """Take each line out of the sections that ride it over a `full` segment, and share its riders among the rest.

    A section that would be left with no line is closed instead. It keeps its last shares, by which `_pour` then takes
    its riders off.
    """
    options = ground.options
    share = options.share
    passed = np.zeros(len(full) + 1, np.int32)  # the full segments before each call
    for call in range(len(full)):
        passed[call + 1] = passed[call] + full[call]

    closed = []
    moved = []
    share_change = []
    for section in range(len(ground.closed)):
        if ground.closed[section]:
            continue
        lost = 0.0
        left = 0.0
        for option in range(options.start[section], options.start[section + 1]):
            if passed[options.alight[option]] > passed[options.board[option]]:
                lost += share[option]
            else:
                left += share[option]

        if lost > 0 and left == 0:
            ground.closed[section] = True
            closed.append(section)
        elif lost > 0:
            for option in range(options.start[section], options.start[section + 1]):
                is_full = passed[options.alight[option]] > passed[options.board[option]]
                new_share = 0.0 if is_full else share[option] / left
                moved.append(option)
                share_change.append(new_share - share[option])
                share[option] = new_share
    return Dropout(np.array(closed), np.array(moved), np.array(share_change))


@kernel
def divert(ground: Ground, stream: Stream, dropout: Dropout) -> None:
    """Bring the stream up to date with the lines that have just dropped out, and the sections that have closed."""
    options = ground.options
    for index, option in enumerate(dropout.option):
        riders = stream.on_section[options.section[option]] * dropout.share_change[index]
        stream.change[options.board[option]] += riders
        stream.change[options.alight[option]] -= riders

    for target in range(len(stream.destination)):
        for section in dropout.closed:
            if stream.uses[target, section >> 3] & (1 << (section & 7)):
                if not _weigh_again(ground, stream, target):
                    _weigh_afresh(ground, stream, target)
                _pour(ground, stream, target)
                break


@kernel
def recount(ground: Ground, stream: Stream) -> None:
    """Add up `on_section` and `change` anew, without the rounding that their updates leave behind."""
    options = ground.options
    change = stream.change
    change[:] = 0.0
    stream.on_section[:] = 0.0
    for target in range(len(stream.destination)):
        for index in range(stream.first[target], stream.last[target]):
            section = stream.section[index]
            stream.on_section[section] += stream.riders[index]
            for option in range(options.start[section], options.start[section + 1]):
                change[options.board[option]] += stream.riders[index] * options.share[option]
                change[options.alight[option]] -= stream.riders[index] * options.share[option]


@kernel
def _weigh_afresh(ground: Ground, stream: Stream, target: int) -> None:
    """Set the probabilities from log-sums, which is exact for any θ. A choice that leads nowhere gets NaN."""
    tail = ground.tail
    head = ground.head
    probability = stream.probability
    logsum = np.full(ground.stops, -np.inf)  # log W, of eq. 20
    logsum[stream.destination[target]] = 0.0
    end = stream.last[target]
    while end > stream.first[target]:
        begin = end
        best = -np.inf
        stop = tail[stream.section[end - 1]]
        while begin > stream.first[target] and tail[stream.section[begin - 1]] == stop:
            begin -= 1
            section = stream.section[begin]
            onward = -np.inf if ground.closed[section] else logsum[head[section]]
            probability[begin] = onward - ground.theta * ground.minutes[section]
            best = max(best, probability[begin])
        total = 0.0
        for index in range(begin, end):
            if probability[index] == -np.inf:
                probability[index] = np.nan
            else:
                probability[index] = np.exp(probability[index] - best)
                total += probability[index]
        for index in range(begin, end):
            probability[index] /= total
        logsum[stop] = best + np.log(total)
        end = begin


@kernel
def _weigh_again(ground: Ground, stream: Stream, target: int) -> bool:
    """Update the probabilities by s, as above. Returns false where that would lose too many digits."""
    tail = ground.tail
    head = ground.head
    sections = stream.section
    probability = stream.probability
    chance = np.ones(ground.stops)  # s; exactly 1 where nothing ahead has closed, and 0 where no path is left
    end = stream.last[target]
    while end > stream.first[target]:
        begin = end
        touched = False
        stop = tail[sections[end - 1]]
        while begin > stream.first[target] and tail[sections[begin - 1]] == stop:
            begin -= 1
            touched |= ground.closed[sections[begin]] | (chance[head[sections[begin]]] != 1)
        if touched:
            total = 0.0
            any_open = False
            for index in range(begin, end):
                ahead = 0.0 if ground.closed[sections[index]] else chance[head[sections[index]]]
                probability[index] = probability[index] * ahead if ahead > 0 else np.nan
                if ahead > 0:
                    total += probability[index]
                    any_open = True
            if any_open and total < SMALLEST_CHANCE:
                return False
            for index in range(begin, end):
                probability[index] /= total
            chance[stop] = total
        end = begin
    return True


@kernel
def _pour(ground: Ground, stream: Stream, target: int) -> None:
    """Push the destination's trips along (eq. 22), and drop the choices that are closed or out of reach."""
    tail = ground.tail
    head = ground.head
    options = ground.options
    sections = stream.section
    probability = stream.probability
    riders = stream.riders
    change = stream.change
    here, afoot = np.zeros(ground.stops), np.zeros(ground.stops)  # all at a stop, and those yet to board
    reached = np.zeros(ground.stops, np.bool_)
    for pair in range(stream.pair_start[target], stream.pair_start[target + 1]):
        here[ground.origin[pair]] = afoot[ground.origin[pair]] = ground.trips[pair]
        reached[ground.origin[pair]] = ground.trips[pair] > 0

    kept = stream.first[target]
    boarding = 0.0
    for index in range(stream.first[target], stream.last[target]):
        section = sections[index]
        share = probability[index]
        before = riders[index]
        stop = tail[section]
        to = head[section]
        now = 0.0
        if reached[stop] and not np.isnan(share):
            now = here[stop] * share
            here[to] += now
            reached[to] = True
            if afoot[stop] > 0 and options.start[section] < options.start[section + 1]:
                boarding += afoot[stop] * share
            elif afoot[stop] > 0:
                afoot[to] += afoot[stop] * share
            sections[kept] = section
            probability[kept] = share
            riders[kept] = now
            kept += 1
        else:
            stream.uses[target, section >> 3] &= 255 - (1 << (section & 7))
        if now != before:
            stream.on_section[section] += now - before
            for option in range(options.start[section], options.start[section + 1]):
                change[options.board[option]] += (now - before) * options.share[option]
                change[options.alight[option]] -= (now - before) * options.share[option]
    stream.last[target] = kept
    stream.boarding[target] = boarding
