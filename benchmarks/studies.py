"""The analyses that pages and commands run."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Row, medians
from sample_networks import load
from solver_core import find_paradoxes, paradox_map


def paradoxes() -> Iterator[Row]:
    scenario, grid = load("paradox-2"), (np.linspace(0.1, 4, 40), np.geomspace(0.01, 2, 25))
    sweep, mapped = medians(
        lambda: find_paradoxes(scenario, "L5", 0, 4), lambda: paradox_map(scenario, "L5", *grid), rounds=5
    )
    yield Row("`paradox-2`: a sweep with its regions", "41 points, both measures", sweep, 0.5, "s")
    yield Row("`paradox-2`: the paradox map", "40 × 25, both measures", mapped, 3, "s")
