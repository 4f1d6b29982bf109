"""One thread pool for the whole process, for kernels that release the GIL; and long jobs side by side."""

import os
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from solver_core.progress import Progress

REPORT_SECONDS = 0.2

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


class _Abandoned(Exception):
    """Ends a job whose outcome nobody waits for any more."""


def side_by_side(
    jobs: Sequence[Callable[[Progress], Outcome]], at_once: int, progress: Callable[[int, float], None] | None = None
) -> Generator[Outcome, None, None]:
    """The outcomes of some long jobs, in their order, with up to `at_once` of them under way.

    Args:
        jobs: Each takes a reporter of its own progress.
        at_once: How many may run together. They get threads of their own, and leave the pool to their kernels.
        progress: Is given the number of the job that is waited for, and the share done of all. It is called on the
            caller's thread, and may raise. The jobs then end at their next report.
    """
    shares = [0.0] * len(jobs)
    abandoned = threading.Event()

    def note(number: int, share: float) -> None:
        if abandoned.is_set():
            raise _Abandoned
        shares[number] = max(shares[number], share)

    with ThreadPoolExecutor(at_once, thread_name_prefix="job") as pool:
        futures = [pool.submit(job, partial(note, number)) for number, job in enumerate(jobs)]
        try:
            for number, future in enumerate(futures):
                while True:
                    if progress:
                        progress(number, sum(shares) / len(jobs))
                    if wait([future], REPORT_SECONDS).done:
                        break
                shares[number] = 1.0
                yield future.result()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
