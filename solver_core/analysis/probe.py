"""The measures of a scenario at any frequency of one line, and whether they show a paradox there.

A *measure* is total cost, throughput or reserve capacity. As a frequency moves, riders' *choices* (their attractive
lines and choice sets) now and then change all at once, and the measure *jumps*. A jump is no paradox, so slopes are
taken with the choices held as they are.
"""

from typing import Literal, NamedTuple

from cachetools import LRUCache

from solver_core.analysis.marginal import marginal_costs
from solver_core.analysis.sweeps import fine_enough, measure
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve, solve_with_same_choices
from solver_core.progress import Progress
from solver_core.scenario.scenario import Scenario

Kind = Literal["added", "improved"]
"""A paradox is "added" if a measure is worse than without the line, and "improved" if more vehicles worsen it."""

KINDS: tuple[Kind, ...] = ("added", "improved")

THRESHOLD = 1e-6
"""A difference under this share of a measure is no paradox."""

NUDGE = 0.002  # vehicles an hour over which a slope is taken
KEPT_SECTIONS = 2_000_000  # bounds the memory of the equilibria kept for reuse


class Reading(NamedTuple):
    """One measure at one frequency."""

    value: float
    converged: bool
    served: float  # trips an hour; two readings are comparable only if they serve the same


class _Case(NamedTuple):
    """What is solved: the line at one frequency, with the choices that riders have at another, or at the same."""

    frequency: float
    choices_at: float


def worsening(name: str, before: float, after: float) -> float:
    """How much worse a measure got. Cost is better low, and capacity high.

    Args:
        name: One of MEASURES.
        before: Its value before a change.
        after: Its value after.

    Returns:
        The change for the worse, as a share of the larger value. It is below 0 if the measure got better.
    """
    larger = max(abs(before), abs(after))
    rise = (after - before) / (larger or 1.0)
    return rise if name == "total_cost" else -rise


def _size_in_cache(result: Equilibrium) -> int:
    """About an equilibrium's memory, in sections. It is capped, so that four always fit."""
    return min(KEPT_SECTIONS // 4, 1000 + len(result.loading.sections))


class Probe:
    """Reads measures at any frequency of one line. It solves on demand, and remembers what it has read.

    Args:
        scenario: The network.
        line: The id of the line whose frequency varies.
        neighbour: A probe of a similar scenario, whose equilibria are good starts for this one's.

    Attributes:
        progress: The reporter that solves are given. A caller sets it before each piece of its work.

    Raises:
        InputError: For an unknown line.
    """

    def __init__(self, scenario: Scenario, line: str, neighbour: "Probe | None" = None) -> None:
        self.scenario = scenario
        self.line = line
        self.progress: Progress | None = None
        self._line_number = scenario.network.line_number(line)
        self._options = fine_enough(scenario)

        self._solved: LRUCache[_Case, Equilibrium] = LRUCache(KEPT_SECTIONS, getsizeof=_size_in_cache)
        self._solved_by_neighbour = neighbour._solved if neighbour else {}
        self._readings: dict[tuple[str, _Case], Reading] = {}
        self._jumps: dict[tuple[str, float, float], float] = {}

    def read(self, name: str, frequency: float, choices_at: float | None = None) -> Reading:
        """The measure of this name. With `choices_at`, riders keep the choices that they have at that frequency."""
        case = _Case(frequency, choices_at or frequency)
        if (name, case) not in self._readings:
            result = self._equilibrium(case)
            value, converged = measure(result, name, self.progress)
            self._readings[name, case] = Reading(value, converged, result.served)
        return self._readings[name, case]

    def nudged(self, name: str, frequency: float) -> Reading:
        """The measure at NUDGE more vehicles an hour, with the choices held."""
        case = _Case(frequency + NUDGE, choices_at=frequency)

        # A city's cost moves so little that two solves would have to be very exact. Its derivative is quicker.
        if name == "total_cost" and self.scenario.large and (name, case) not in self._readings:
            result = self._equilibrium(_Case(frequency, frequency))
            slopes, converged = marginal_costs(result, 1e-3, self.progress)
            here = self.read(name, frequency)
            value = here.value + NUDGE * slopes[self._line_number]
            self._readings[name, case] = Reading(value, here.converged and converged, here.served)

        return self.read(name, case.frequency, case.choices_at)

    def comparable(self, name: str, frequency: float) -> bool:
        """Whether the same trips are served as without the line."""
        return self.read(name, frequency).served == self.read(name, 0.0).served

    def shows(self, name: str, kind: Kind, frequency: float) -> bool:
        """Whether a measure shows a paradox of this kind here. It never does where a solve cannot be trusted."""
        if frequency == 0:
            return False
        if kind == "added":
            before = self.read(name, 0.0)
            after = self.read(name, frequency)
            least = THRESHOLD
        else:
            before = self.read(name, frequency)
            after = self.nudged(name, frequency)
            least = THRESHOLD * NUDGE  # so the threshold holds for one whole vehicle an hour
        trustworthy = before.converged and after.converged and before.served == after.served
        return trustworthy and worsening(name, before.value, after.value) > least

    def jump(self, name: str, low: float, high: float) -> float:
        """How much of a measure's change between two frequencies comes from a change of choices; 0 if next to none."""
        if (name, low, high) not in self._jumps:
            self._jumps[name, low, high] = self._jump(name, low, high)
        return self._jumps[name, low, high]

    def _jump(self, name: str, low: float, high: float) -> float:
        if low == 0:  # opening the line always changes the choices, and that is what an added paradox is about
            return 0.0
        at_low = self._equilibrium(_Case(low, low))
        at_high = self._equilibrium(_Case(high, high))
        if at_low.loading.has_choices_of(at_high.loading):
            return 0.0

        held = self.read(name, high, choices_at=low)
        free = self.read(name, high)
        matters = held.converged and free.converged and abs(worsening(name, held.value, free.value)) > THRESHOLD
        return free.value - held.value if matters else 0.0

    def _equilibrium(self, case: _Case) -> Equilibrium:
        if case not in self._solved:
            self._solved[case] = self._solve(case)
        result: Equilibrium = self._solved[case]
        return result

    def _solve(self, case: _Case) -> Equilibrium:
        """Solve a case, starting from the most similar equilibrium in hand."""
        scenario = self.scenario.with_frequencies({self.line: case.frequency})
        if case.choices_at == case.frequency:
            start = self._solved_by_neighbour.get(case) or self._nearest(case.frequency)
            return solve(scenario, self._options, start=start, progress=self.progress)

        with_those_choices = self._equilibrium(_Case(case.choices_at, case.choices_at))
        at_this_frequency = self._solved.get(_Case(case.frequency, case.frequency))
        return solve_with_same_choices(with_those_choices, scenario, self._options, self.progress, at_this_frequency)

    def _nearest(self, frequency: float) -> Equilibrium | None:
        """Of the equilibria in hand whose choices were not held, that at the nearest frequency."""
        cases = [case for case in self._solved if case.choices_at == case.frequency]
        if not cases:
            return None
        nearest = min(cases, key=lambda case: abs(case.frequency - frequency))
        return self._equilibrium(nearest)
