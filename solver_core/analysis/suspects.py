"""Which line has a paradox, when the user has named none.

A network with few lines has each line tested along its frequency. On a larger one that would take too long, so
marginal costs point to the lines on which more vehicles raise total cost, and real solves test the likeliest of them.
"""

from collections.abc import Mapping
from itertools import product

import numpy as np

from solver_core.analysis.marginal import marginal_costs
from solver_core.analysis.optimum import FEW_SECTIONS
from solver_core.analysis.paradoxes import POINTS, spaced
from solver_core.analysis.probe import KINDS, Probe
from solver_core.analysis.sweeps import USUAL_MEASURES
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.progress import Progress, each

FEW_LINES = 16
COARSE = 5  # every so many points of a sweep's grid are tested, unless the network has few sections
MOST_SUSPECTS = 3


def line_with_paradox(result: Equilibrium, tops: Mapping[str, float], progress: Progress | None = None) -> str | None:
    """Find a line whose sweep shows a paradox.

    One in total cost comes before one in throughput, and then a line that does harm before one that only worsens with
    more vehicles. Among equals the least frequent line is taken.

    Args:
        result: The network's equilibrium.
        tops: By line id, the highest frequency of its sweep.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The line's id, or None if no paradox was found.
    """
    scenario = result.scenario
    if scenario.large or len(tops) > FEW_LINES:
        return _by_marginal_cost(result, progress)

    step = 1 if len(result.loading.sections) <= FEW_SECTIONS else COARSE
    probes = [Probe(scenario, line) for line in sorted(tops, key=scenario.frequencies.__getitem__)]
    for (measure, kind, probe), _ in each(list(product(USUAL_MEASURES, KINDS, probes)), progress):
        frequencies = spaced(0, tops[probe.line], POINTS)[step::step]
        if any(probe.shows(measure, kind, frequency) for frequency in frequencies):
            return probe.line
    return None


def _by_marginal_cost(result: Equilibrium, progress: Progress | None) -> str | None:
    """The first of the likeliest lines that has a cost paradox at its present frequency."""
    scenario = result.scenario
    slopes, _ = marginal_costs(result, 1e-3, progress)
    rise = slopes * scenario.frequency
    likeliest = [line for line in np.argsort(-rise)[:MOST_SUSPECTS] if rise[line] > 0]
    for number, _ in each(likeliest, progress):
        probe = Probe(scenario, scenario.network.line_ids[number])
        if any(probe.shows("total_cost", kind, float(scenario.frequency[number])) for kind in KINDS):
            return probe.line
    return None
