"""Alternatives against their baseline.

`two_results` says who gains and loses between two equilibria, and `caveats` why they may not be comparable. `figures`
lists what is compared, and `table` sets those figures side by side for any number of alternatives.
"""

from solver_core.analysis.comparison.table import Cell, ComparisonTable
from solver_core.analysis.comparison.two_results import NOTICEABLE_MINUTES, Comparison, Group, cost_parts

__all__ = ["NOTICEABLE_MINUTES", "Cell", "Comparison", "ComparisonTable", "Group", "cost_parts"]
