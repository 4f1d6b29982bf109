"""Queues: sections that leave one stop on the same attractive lines.

Their riders wait for the same vehicles, so they meet the same crowding (eq. 8). A city has about a tenth as many
queues as sections, and crowding is worked out once for each.
"""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Flags, Integers, kernel
from solver_core.assignment.costs.listing import Options
from solver_core.assignment.costs.sections import Sections

BITS = 64  # a stop's first so many boarding calls get a bit each; sections on later ones stand alone
RECENT = 32  # how many of a stop's queues a section is compared with


class Queues(NamedTuple):
    of_section: Integers  # (sections,)
    first: Integers  # (queues,), the first section in each
    member_queue: Integers  # (members,), one for each attractive line of each queue
    member_board: Integers  # the call where its riders get on


def find_queues(sections: Sections, calls: int, alone: Flags) -> Queues:
    """Sections marked `alone` get a queue each."""
    return _find(sections.start, sections.options, calls, alone)


@kernel
def _find(start: Integers, options: Options, calls: int, alone: Flags) -> Queues:
    option_start = options.start
    board = options.board
    of_section = np.empty(len(alone), np.uint32)
    first = np.empty(len(alone), np.uint32)
    member_queue = np.empty_like(board)
    member_board = np.empty_like(board)
    bit = np.zeros(calls, np.uint64)
    shared = np.empty(RECENT, np.uint32)
    lines_of = np.empty(RECENT, np.uint64)
    queues = members = 0
    for stop in range(len(start) - 1):
        bits = known = 0
        for section in range(np.uint64(start[stop]), np.uint64(start[stop + 1])):
            lines = np.uint64(0)
            apart = alone[section]
            for option in range(option_start[section], option_start[section + 1]):
                call = board[option]
                if not bit[call]:
                    if bits < BITS:
                        bit[call] = np.uint64(1) << np.uint64(bits)
                    apart = apart or bits >= BITS
                    bits = bits + 1
                lines |= bit[call]
            place = 0 if apart else min(known, RECENT)
            while place and lines_of[place - 1] != lines:
                place -= 1
            if place:
                of_section[section] = shared[place - 1]
                continue
            if not apart:
                shared[known % RECENT] = queues
                lines_of[known % RECENT] = lines
                known += 1
            of_section[section] = queues
            first[queues] = section
            for option in range(option_start[section], option_start[section + 1]):
                member_queue[members] = queues
                member_board[members] = board[option]
                members += 1
            queues += 1
    return Queues(of_section, first[:queues].copy(), member_queue[:members].copy(), member_board[:members].copy())
