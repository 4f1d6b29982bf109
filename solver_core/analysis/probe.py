"""The measures of a scenario at any frequency of one line, and whether they show a paradox there."""

from typing import Literal, NamedTuple

from cachetools import LRUCache

from solver_core.analysis.marginal import marginal_costs
from solver_core.analysis.sweeps import fine_enough, measure
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve, solve_with_same_choices
from solver_core.progress import Progress
from solver_core.scenario.scenario import Scenario

Kind = Literal["added", "improved"]
KINDS: tuple[Kind, ...] = ("added", "improved")
THRESHOLD = 1e-6  # a difference under this share of the measure is no paradox
NUDGE = 0.002  # vehicles an hour over which a slope is taken
KEPT_SECTIONS = 2_000_000  # bounds the memory of the equilibria kept for reuse


class Reading(NamedTuple):
    value: float
    converged: bool
    served: float


def worsening(name: str, before: float, after: float) -> float:
    """How much worse a measure got, as a share of it. Cost is better low, and capacity high."""
    share = (after - before) / (max(abs(before), abs(after)) or 1.0)
    return share if name == "total_cost" else -share


class Probe:
    """Solves on demand, starting from the nearest equilibrium in hand, and remembers what it read."""

    def __init__(self, scenario: Scenario, line: str, neighbour: "Probe | None" = None) -> None:
        scenario.network.line_number(line)
        self.scenario = scenario
        self.line = line
        self._options = fine_enough(scenario)
        self.progress: Progress | None = None
        self._starts = neighbour._solved if neighbour else {}
        self._readings: dict[tuple[str, float, float], Reading] = {}
        self._jumps: dict[tuple[str, float, float], float] = {}
        self._solved: LRUCache[tuple[float, float], Equilibrium] = LRUCache(
            KEPT_SECTIONS, getsizeof=lambda result: min(KEPT_SECTIONS // 4, 1000 + len(result.loading.sections))
        )

    def read(self, name: str, frequency: float, choices_at: float | None = None) -> Reading:
        """With `choices_at`, riders keep the attractive lines and choice sets of that frequency."""
        key = name, frequency, choices_at or frequency
        if key not in self._readings:
            result = self._equilibrium(*key[1:])
            self._readings[key] = Reading(*measure(result, name, self.progress), result.served)
        return self._readings[key]

    def comparable(self, name: str, frequency: float) -> bool:
        """Whether the same trips are served as without the line."""
        return self.read(name, frequency).served == self.read(name, 0.0).served

    def shows(self, name: str, kind: Kind, frequency: float) -> bool:
        """Whether the paradox holds here. The slope is taken with the choices held, so it is blind to jumps."""
        if frequency == 0:
            return False
        if kind == "added":
            before = self.read(name, 0.0)
            after = self.read(name, frequency)
            least = THRESHOLD
        else:
            before = self.read(name, frequency)
            after = self.nudged(name, frequency)
            least = THRESHOLD * NUDGE
        sound = before.converged and after.converged and before.served == after.served
        return sound and worsening(name, before.value, after.value) > least

    def jump(self, name: str, low: float, high: float) -> float:
        """How much of the change from `low` to `high` comes from a change of choices; 0 if next to none."""
        if (name, low, high) not in self._jumps:
            self._jumps[name, low, high] = self._jump(name, low, high)
        return self._jumps[name, low, high]

    def _jump(self, name: str, low: float, high: float) -> float:
        if low == 0 or self._equilibrium(low, low).loading.has_choices_of(self._equilibrium(high, high).loading):
            return 0.0
        held = self.read(name, high, low)
        free = self.read(name, high)
        matters = held.converged and free.converged and abs(worsening(name, held.value, free.value)) > THRESHOLD
        return free.value - held.value if matters else 0.0

    def nudged(self, name: str, frequency: float) -> Reading:
        """The measure at NUDGE more, with the choices held.

        A city's cost moves so little that two solves would have to be very exact, and its derivative is quicker.
        """
        key = name, frequency + NUDGE, frequency
        if name == "total_cost" and self.scenario.large and key not in self._readings:
            slopes, converged = marginal_costs(self._equilibrium(frequency, frequency), 1e-3, self.progress)
            here = self.read(name, frequency)
            slope = slopes[self.scenario.network.line_number(self.line)]
            self._readings[key] = Reading(here.value + NUDGE * slope, here.converged and converged, here.served)
        return self.read(*key)

    def _equilibrium(self, frequency: float, choices_at: float) -> Equilibrium:
        key = frequency, choices_at
        if key not in self._solved:
            scenario = self.scenario.with_frequencies({self.line: frequency})
            if choices_at != frequency:
                held = self._equilibrium(choices_at, choices_at)
                near = self._solved.get((frequency, frequency))
                result = solve_with_same_choices(held, scenario, self._options, self.progress, near)
            else:
                start = self._starts.get(key) or self._nearest(frequency)
                result = solve(scenario, self._options, start=start, progress=self.progress)
            self._solved[key] = result
        found: Equilibrium = self._solved[key]
        return found

    def _nearest(self, frequency: float) -> Equilibrium | None:
        known = [at for at, choices_at in self._solved if at == choices_at]
        return self._solved[(min(known, key=lambda at: abs(at - frequency)),) * 2] if known else None
