"""Cures for a line that makes things worse: inform riders, charge for crowding, set a fare on it, or close it.

A cure *works* when total cost is then no higher than with the line closed, to within a millionth. Information cures a
paradox that comes from misjudging, and the crowding charge one that comes from crowding. A well-chosen fare cures both.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from solver_core.analysis.causes import informed
from solver_core.analysis.probe import THRESHOLD, worsening
from solver_core.analysis.sweeps import fine_enough
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.progress import Progress, between, each
from solver_core.scenario.scenario import Scenario

LOWEST_FARE = 0.25  # in minutes
DECISIVE = 20.0  # θ × the minutes by which a path must lose, to be all but empty
WIDE_STEPS = 16
NARROW_STEPS = 9
SAME_COST = 1e-9  # of two fares whose total costs differ by a smaller share, the lower is the better


class Cure(NamedTuple):
    """One cure, tried.

    Attributes:
        result: The equilibrium under it. Its `scenario` shows what was done, and its `revenue` what riders pay.
        works: Whether total cost is no higher than with the line closed. Never so if that cannot be told.
    """

    result: Equilibrium
    works: bool


@dataclass(frozen=True, eq=False)
class Cures:
    """Every cure for one line, tried.

    Attributes:
        line: The line's id.
        as_it_is: The equilibrium with no cure.
        tried: By name: "informed", "charged", "both" (those two together), "fare" (the best on the line) and "closed".
    """

    line: str
    as_it_is: Equilibrium = field(repr=False)
    tried: dict[str, Cure] = field(repr=False)

    @property
    def closed(self) -> Equilibrium:
        """The equilibrium without the line, against which the cures are judged."""
        return self.tried["closed"].result

    @property
    def needed(self) -> bool:
        """Whether the line does harm as it is. It never does if some riders have no other path."""
        return _comparable(self.closed, self.as_it_is) and not cured(self.as_it_is, self.closed)

    @property
    def fare(self) -> float:
        """The best fare on the line."""
        return self.tried["fare"].result.scenario.fares[self.line]


def try_cures(scenario: Scenario, line: str, progress: Progress | None = None) -> Cures:
    """Try each cure on a line at its frequency in the scenario, and say which work.

    Args:
        scenario: The network, with the line running.
        line: The id of the line.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The equilibrium under each cure, and whether it works.

    Raises:
        InputError: For an unknown line.

    Examples:
        >>> import sample_networks
        >>> cures = try_cures(sample_networks.load("braess"), "X")
        >>> [name for name, cure in cures.tried.items() if cure.works]
        ['charged', 'both', 'fare', 'closed']
    """
    charged = scenario.with_parameters(crowding_charge=1)
    cases = {
        "as_it_is": scenario,
        "informed": informed(scenario),
        "charged": charged,
        "both": informed(charged),
        "closed": scenario.with_frequencies({line: 0}),
    }
    results = {}
    for name, report in each(list(cases), between(progress, 0.0, 0.3)):
        results[name] = solve(cases[name], fine_enough(scenario), progress=report)
    results["fare"] = best_fare(scenario, line, between(progress, 0.3, 1.0))

    names = ("informed", "charged", "both", "fare", "closed")
    tried = {name: Cure(results[name], cured(results[name], results["closed"])) for name in names}
    return Cures(line, results["as_it_is"], tried)


def cured(result: Equilibrium, closed: Equilibrium) -> bool:
    """Whether `result` costs no more than the equilibrium with the line `closed`, for the same riders."""
    return _comparable(closed, result) and worsening("total_cost", closed.total_cost, result.total_cost) <= THRESHOLD


def _comparable(one: Equilibrium, other: Equilibrium) -> bool:
    return one.usable and other.usable and one.served == other.served


def best_fare(scenario: Scenario, line: str, progress: Progress | None = None) -> Equilibrium:
    """Find the fare on one line that gives the least total cost. Of fares that do equally well, it takes the lowest.

    Total cost dips at the best fare, and is flat once the line is empty, which would mislead a local search. So a wide
    grid of fares finds the dip, a narrow one closes in, and Brent's method ends the search.

    Args:
        scenario: The network, with the line running.
        line: The id of the line.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The equilibrium at that fare, which is its ``scenario.fares[line]``.

    Raises:
        InputError: For an unknown line.

    Examples:
        >>> import sample_networks
        >>> round(best_fare(sample_networks.load("braess"), "X").scenario.fares["X"], 2)
        11.02
    """
    search = _FareSearch(scenario, line)
    parameters = scenario.parameters
    dearest_trip = search.latest.od.cost.max() if search.latest.served else 0.0
    lowest = LOWEST_FARE * parameters.value_of_time
    highest = 2 * lowest + 2 * dearest_trip + DECISIVE * parameters.value_of_time / parameters.theta

    wide = [0.0, *np.geomspace(lowest, highest, WIDE_STEPS).tolist()]
    low, high = search.around_best(wide, between(progress, 0.0, 0.5))
    narrow = np.linspace(low, high, NARROW_STEPS).tolist()
    low, high = search.around_best(narrow, between(progress, 0.5, 0.8))
    minimize_scalar(search.cost_at, bounds=(low, high), method="bounded", options={"xatol": 1e-3 * lowest})
    return search.solved_at(search.best_of(sorted(search.costs)))


class _FareSearch:
    """Total cost at the fares tried so far. Each solve starts from the one before."""

    def __init__(self, scenario: Scenario, line: str) -> None:
        self.line = line
        self.options = fine_enough(scenario)
        self.latest = solve(scenario.with_fares({line: 0}), self.options)
        self.costs = {0.0: self.latest.total_cost}

    def solved_at(self, fare: float) -> Equilibrium:
        self.latest = solve(self.latest.scenario.with_fares({self.line: fare}), self.options, start=self.latest)
        return self.latest

    def cost_at(self, fare: float) -> float:
        if fare not in self.costs:
            self.costs[float(fare)] = self.solved_at(fare).total_cost
        return self.costs[fare]

    def best_of(self, rising: Sequence[float]) -> float:
        """Of fares that have been tried, the first that is as good as any."""
        least = min(self.costs[fare] for fare in rising)
        return next(fare for fare in rising if self.costs[fare] <= least * (1 + SAME_COST))

    def around_best(self, rising: Sequence[float], progress: Progress | None) -> tuple[float, float]:
        """Try these fares, and give those on either side of the best."""
        for fare, _ in each(rising, progress):
            self.cost_at(fare)
        place = rising.index(self.best_of(rising))
        return rising[max(place - 1, 0)], rising[min(place + 1, len(rising) - 1)]
