"""Finding a line that has a paradox."""

import pytest

from sample_networks import load
from solver_core import solve
from solver_core.analysis import suspects


def found(scenario):
    tops = {line: max(4, 2 * frequency) for line, frequency in scenario.frequencies.items()}
    return suspects.line_with_paradox(solve(scenario), tops)


@pytest.mark.parametrize(("name", "line"), [("braess", "X"), ("paradox-2", "L5"), ("example-1", None)])
def test_a_paradox_in_cost_comes_first_and_example_1_has_none(name, line):
    assert found(load(name)) == line


def test_among_many_lines_marginal_costs_point_the_way(monkeypatch):
    monkeypatch.setattr(suspects, "FEW_LINES", 0)
    assert found(load("braess")) == "X"
    assert found(load("example-1")) is None
