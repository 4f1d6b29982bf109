"""Timing that is fair on a noisy machine, and the rows of the report."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from solver_core import Scenario, import_gtfs, write_scenario

REST_SECONDS = 0.15  # lets the threads of the last contender go to sleep


class Row(NamedTuple):
    """One line of the report.

    Attributes:
        case: What was measured.
        detail: The raw measurements, or the size of the input.
        figure: The result, which is better low.
        target: The most that the figure may be, if there is a limit.
        unit: That of both. By default they are a ratio.
    """

    case: str
    detail: str
    figure: float
    target: float | None = None
    unit: str = "×"

    @property
    def met(self) -> bool:
        """Whether the figure is within its target, or has none."""
        return self.target is None or self.figure <= self.target

    def __str__(self) -> str:
        aim = "" if self.target is None else f"≤ {self.target:g}"
        if not self.met:
            aim += ", **missed**"
        return f"| {self.case} | {self.detail} | {self.figure:.3g} {self.unit} | {aim} |"


class Unavailable(Exception):
    """A benchmark cannot run here. The message says what it needs."""


def data(name: str) -> Path:
    """The path of a file in the folder of public data. Raises Unavailable if there is no such folder."""
    if not os.environ.get("TRANSIT_EXPLORER_DATA"):
        raise Unavailable("TRANSIT_EXPLORER_DATA does not name a folder of public data")
    return Path(os.environ["TRANSIT_EXPLORER_DATA"], name)


def mexico_city() -> Scenario:
    """The largest network that is measured: Mexico City's feed, with synthetic demand."""
    return import_gtfs(data("gtfs/cdmx.zip"), date="2018-03-14").scenario


def timed(work: Callable[[], object], rest: float = REST_SECONDS) -> float:
    """The seconds that one call of `work` takes by the clock, after a `rest`."""
    time.sleep(rest)
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def medians(*contenders: Callable[[], object], rounds: int = 15) -> list[float]:
    """The median seconds of each contender.

    They take turns, so that a busy spell on the machine slows them all alike. A first round is not counted.
    """
    seconds = [[] for _ in contenders]
    for _ in range(rounds + 1):
        for times, contender in zip(seconds, contenders, strict=True):
            times.append(timed(contender))
    return [statistics.median(times[1:]) for times in seconds]


def against(ours: float, theirs: float) -> str:
    """Two times, given in seconds, in words."""
    return f"{1000 * ours:,.0f} ms against {1000 * theirs:,.0f} ms"


def peak_megabytes(tool: str, scenario: Scenario) -> tuple[float, float]:
    """Run one of the tools of `benchmarks.memory` on a scenario, in a fresh process. It works on Linux only.

    Returns:
        The process's peak memory, and how much of that the one run added.
    """
    with TemporaryDirectory() as folder:
        write_scenario(scenario, folder)
        printed = subprocess.check_output([sys.executable, "-m", "benchmarks.memory", tool, folder], text=True)
    peak, added = map(float, printed.split())
    return peak, added
