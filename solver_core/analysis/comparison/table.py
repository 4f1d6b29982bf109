"""The one table in which alternatives are compared. The app, the command and the report only format it."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from solver_core.analysis.capacity import Capacity
from solver_core.analysis.comparison.caveats import OVERLOADED
from solver_core.analysis.comparison.figures import FIGURES, Column, Figure
from solver_core.analysis.comparison.two_results import Comparison
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.errors import InputError, unknown
from solver_core.notices import Notice
from solver_core.scenario.project import Costs


@dataclass(frozen=True)
class Cell:
    """One figure of one alternative, unrounded.

    Attributes:
        value: None if it is not known, as the cost a year is not without its factors.
        change: From the baseline. None for the baseline itself, for a figure that is already an effect of the change,
            and where there are `caveats`.
        relative_change: `change` as a share of the baseline's value, if that is not zero.
        caveats: Why the figure cannot be compared with the baseline's. Empty if it can.
        meaningless: Whether overload has made `value` mere arithmetic, which is not to be shown.
        low: Of a `YearTable`'s estimate, the lower end of the range of `change`, or of `value` if that is an effect.
        high: The upper end.
        verdict: Of a cost or saving for each rider, how money and riders move, which says why there may be no value:
            "buys_riders", "sheds_riders", "wins_riders_free", "loses_riders_for_nothing" or "same_riders".
    """

    value: float | None
    change: float | None = None
    relative_change: float | None = None
    caveats: tuple[Notice, ...] = ()
    meaningless: bool = False
    low: float | None = None
    high: float | None = None
    verdict: str = ""


class ComparisonTable:
    """Figures of a baseline and its alternatives, which knows of each change whether it can be believed.

    A lower total may only mean less demand, or riders left with no path. Under overload, or without convergence,
    times are no forecast. A change that such a thing spoils is withheld, and its cell says why. Figures are for one
    hour, and each is worked out when it is first asked for.

    Args:
        results: Equilibria by name, the baseline first.
        costs: The layover, the factors of the cost a year, and the elasticity of new trips.
        capacities: The `throughput` of any results for which it has been found, by name.

    Raises:
        InputError: If there are no results.

    >>> import sample_networks, solver_core
    >>> today = sample_networks.load("paradox-2")
    >>> scenarios = {"Today": today, "No L5": today.with_frequencies({"L5": 0}), "Half": today.with_demand_scale(0.5)}
    >>> table = ComparisonTable({name: solver_core.solve(scenario) for name, scenario in scenarios.items()})
    >>> round(table.cell("total_cost", "No L5").change, 1)
    -99.1
    >>> half = table.cell("total_cost", "Half")
    >>> half.change, [caveat.kind for caveat in half.caveats]
    (None, ['different_demand'])
    """

    def __init__(
        self,
        results: Mapping[str, Equilibrium],
        costs: Costs | None = None,
        capacities: Mapping[str, Capacity] | None = None,
    ) -> None:
        if not results:
            raise InputError("A comparison needs at least the baseline's result.")
        self.results = dict(results)
        self.costs = costs or Costs()
        self.names = list(results)
        self.baseline = self.results[self.names[0]]
        capacities = capacities or {}
        self._columns = {
            name: Column(result, Comparison(self.baseline, result), self.costs, capacities.get(name))
            for name, result in results.items()
        }
        self._cells: dict[tuple[str, str], Cell] = {}

    @property
    def alternatives(self) -> list[str]:
        """The names of all but the baseline."""
        return self.names[1:]

    @property
    def figures(self) -> list[Figure]:
        """The table's rows, each with a `key` and a `label`. Those that are known for no result are left out."""
        return [figure for figure in FIGURES.values() if self.knows(figure.key)]

    def knows(self, key: str) -> bool:
        """Whether any result has a value for this figure. Revenue counts only if there is some."""
        values = [self.cell(key, name).value for name in self.names]
        if FIGURES[key].only_if_any:
            return any(values)
        return any(value is not None for value in values)

    def comparison(self, name: str) -> Comparison:
        """One alternative against the baseline in detail: its `caveats`, its routes, and who gains and loses."""
        return self._column(name).against_baseline

    def cell(self, key: str, name: str) -> Cell:
        """The figure `key`, such as "vehicle_hours", of the result `name`. Raises InputError if either is unknown."""
        if key not in FIGURES:
            raise unknown("figure", key, FIGURES)
        if (key, name) not in self._cells:
            self._cells[key, name] = self._measured(FIGURES[key], name)
        return self._cells[key, name]

    def not_comparable(self, name: str) -> dict[str, tuple[Notice, ...]]:
        """The keys of the figures in which `name` cannot be compared with the baseline, each with its reasons."""
        cells = {key: self.cell(key, name) for key in FIGURES}
        return {key: cell.caveats for key, cell in cells.items() if cell.caveats}

    def frame(self) -> pd.DataFrame:
        """A row for each figure and result: `figure`, `label`, `name`, `value`, `change`, and in `not_comparable` the
        kinds of its caveats. A meaningless value and a withheld change are NaN."""
        rows = []
        for figure in self.figures:
            for name in self.names:
                cell = self.cell(figure.key, name)
                value = None if cell.meaningless else cell.value
                kinds = dict.fromkeys(caveat.kind for caveat in cell.caveats)
                rows.append((figure.key, figure.label, name, value, cell.change, " ".join(kinds)))
        table = pd.DataFrame(rows, columns=["figure", "label", "name", "value", "change", "not_comparable"])
        return table.astype({"value": float, "change": float})

    def _column(self, name: str) -> Column:
        if name not in self._columns:
            raise unknown("alternative", name, self.names)
        return self._columns[name]

    def _measured(self, figure: Figure, name: str) -> Cell:
        column = self._column(name)
        is_baseline = name == self.names[0]
        value = None if is_baseline and figure.is_effect else figure.measure(column)
        if value is None:
            return Cell(None)

        rests_on = [self.baseline, column.result] if figure.is_effect else [column.result]
        meaningless = OVERLOADED in figure.spoiled_by and any(result.overloaded for result in rests_on)
        if is_baseline:
            return Cell(value, meaningless=meaningless)

        caveats = tuple(caveat for caveat in column.against_baseline.caveats if caveat.kind in figure.spoiled_by)
        before = self.cell(figure.key, self.names[0]).value
        if caveats or before is None:
            return Cell(value, caveats=caveats, meaningless=meaningless)
        change = 0.0 if value == before else value - before  # a throughput may be infinite in both
        return Cell(value, change, change / before if before else None)
