"""One thread pool for the whole process, for kernels that release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # on Linux, a process may be allowed fewer cores than there are
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


AVAILABLE = _usable_cores()
_POOL = ThreadPoolExecutor(max(AVAILABLE, 2), thread_name_prefix="loading")


def share_out(work: Callable[[Item], Outcome], items: Sequence[Item], threads: int) -> list[Outcome]:
    """``[work(item) for item in items]`` on up to `threads` threads.

    Every thread takes the next item from one shared iterator until none is left. The caller is one of those threads,
    so a pool that other users keep busy delays nobody.
    """
    if threads == 1 or len(items) <= 1:
        return [work(item) for item in items]

    waiting = enumerate(items)
    outcomes: dict[int, Outcome] = {}

    def work_until_none_is_left() -> None:
        for index, item in waiting:
            outcomes[index] = work(item)

    helper_count = min(threads, len(items)) - 1
    helpers = [_POOL.submit(work_until_none_is_left) for _ in range(helper_count)]
    work_until_none_is_left()
    for helper in helpers:
        never_began = helper.cancel()
        if not never_began:
            helper.result()  # waits for its last item, and raises whatever it raised
    return [outcomes[index] for index in range(len(items))]
