"""Run one tool on one scenario, and print the process's peak megabytes and those that the run added."""

import ctypes
import sys
from functools import partial
from pathlib import Path

from benchmarks.peer import one_pass
from solver_core import estimate_demand, read_scenario, solve
from solver_core.assignment.solve import prepare_kernels


def megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


if __name__ == "__main__":
    tool = sys.argv[1]
    scenario = read_scenario(sys.argv[2])
    if tool != "peer":
        prepare_kernels()
    ours = {"ours": partial(solve, scenario, threads=2), "estimate": partial(estimate_demand, scenario)}
    work = ours.get(tool) or one_pass(scenario, 2)
    earlier_peak = megabytes("VmHWM")
    ctypes.CDLL(None).malloc_trim(0)  # or the run would reuse memory that reading freed, and seem to need none
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    before = megabytes("VmRSS")
    work()
    print(max(earlier_peak, megabytes("VmHWM")), megabytes("VmHWM") - before)
