"""Run one tool on one scenario, and print the process's peak megabytes and those that the run added."""

import ctypes
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.peer import one_pass
from solver_core import Scenario, access, estimate_demand, read_scenario, solve
from solver_core.assignment.solve import prepare_kernels


def megabytes(field: str) -> float:
    """One figure of this process's memory, from Linux: "VmRSS" for what it holds, or "VmHWM" for its peak."""
    lines = Path("/proc/self/status").read_text().splitlines()
    line = next(line for line in lines if line.startswith(field))
    _, kibibytes, _ = line.split()
    return int(kibibytes) * 1024 / 1e6


def prepared(tool: str, scenario: Scenario) -> Callable[[], object]:
    """The run to measure, set up: "ours" solves, "peer" is AequilibraE, and the others are the library's."""
    if tool == "peer":
        return one_pass(scenario, threads=2)
    prepare_kernels()
    if tool == "estimate":
        return partial(estimate_demand, scenario)
    if tool == "access":
        return partial(access, scenario)
    return partial(solve, scenario, threads=2)


def main() -> None:
    tool, folder = sys.argv[1:]
    work = prepared(tool, read_scenario(folder))

    peak_in_setting_up = megabytes("VmHWM")
    ctypes.CDLL(None).malloc_trim(0)  # or the run would reuse memory that reading freed, and seem to need none
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    before = megabytes("VmRSS")

    work()
    peak_in_run = megabytes("VmHWM")
    print(max(peak_in_setting_up, peak_in_run), peak_in_run - before)


if __name__ == "__main__":
    main()
