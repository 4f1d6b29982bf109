"""Alternatives against their baseline.

`two_results` says who gains and loses between two equilibria, and `caveats` why they may not be comparable. `figures`
lists what is compared, and `table` sets those figures side by side for any number of alternatives. `yearly` adds
up all of a project's periods.
"""

from solver_core.analysis.comparison.table import Cell, ComparisonTable
from solver_core.analysis.comparison.two_results import NOTICEABLE_MINUTES, Comparison, Group, cost_parts
from solver_core.analysis.comparison.yearly.table import YearTable

__all__ = ["NOTICEABLE_MINUTES", "Cell", "Comparison", "ComparisonTable", "Group", "YearTable", "cost_parts"]
