"""The small summaries from which a year is compared, kept in the shared cache.

A week's equilibria would fill that cache several times over. So those that it holds already are used, and any other is
dropped as soon as it is summarised.
"""

from collections.abc import Hashable, Iterable, Sequence

from explorer.state import results, years
from solver_core import BASELINE, Equilibrium, Progress, Project, Scenario, SolverOptions, YearTable, solve
from solver_core.analysis.comparison.yearly.solving import is_untouched, summaries_in
from solver_core.analysis.comparison.yearly.summary import Summary, unpriced_lines


class Summaries:
    """Those of a project's baseline and of the alternatives `names`, as far as they are known.

    It takes them from the cache as it is made, so make it before any large solve that could push them out.
    """

    def __init__(self, project: Project, names: Sequence[str], options: SolverOptions) -> None:
        self.project = project
        self.names = [BASELINE, *names]
        self.options = options
        periods = [period.name for period in project.periods]
        self._keys = {(name, period): self._key(name, period) for period in periods for name in self.names}
        self._known: dict[Hashable, Summary | None] = {key: results.recall(key) for key in self._keys.values()}

    @property
    def table(self) -> YearTable:
        """The comparison as it now stands. Its `unsolved` periods are those that are left."""
        by_name: dict[str, dict[str, Summary]] = {name: {} for name in self.names}
        for (name, period), key in self._keys.items():
            summary = self._known[key]
            if summary:
                self._keep(key, summary)  # again, in case a solve has pushed it out
                by_name[name][period] = summary
        return YearTable({name: years.of(self.project, name) for name in self.names}, by_name)

    def solve(self, period: str, progress: Progress | None = None, at_hand: Iterable[Equilibrium] = ()) -> None:
        """Find what is missing of one period. Each summary is kept at once, so work that is stopped loses none."""
        missing = [name for name in self.names if self._known[self._keys[name, period]] is None]
        if not missing:
            return
        given = {results.key_of(result.scenario): result for result in at_hand}

        def solver(scenario: Scenario, baseline: Equilibrium | None, part: Progress | None) -> Equilibrium:
            options = self.options if baseline else SolverOptions()
            start = baseline if scenario.large and options.method == "auto" else None
            known = given.get(results.key_of(scenario)) or results.known_equilibrium(scenario, options)
            return known or solve(scenario, options, start=start, progress=part)

        for name, summary in summaries_in(self.project, period, missing, solver, progress):
            self._keep(self._keys[name, period], summary)

    def _keep(self, key: Hashable, summary: Summary) -> None:
        self._known[key] = results.remember(key, lambda: summary)

    def _key(self, name: str, period: str) -> Hashable:
        """A period that an alternative leaves as it is has the baseline's key."""
        view = self.project.in_period(period)
        scenario = view.scenario(name)
        today = ("summary", _key_of(view.baseline))
        if is_untouched(scenario, view.baseline):
            return today
        return (*today, _key_of(scenario), self.options, self.project.costs.elasticity)


def _key_of(scenario: Scenario) -> Hashable:
    """A free line and one with no fare give the same equilibrium, but not the same revenue."""
    return results.key_of(scenario), unpriced_lines(scenario).tobytes()
