"""Warnings are strings that also have a kind and data."""

import copy
import json
import pickle

import pytest

from sample_networks import load
from solver_core import DemandNote, Notice, SolverOptions, solve
from tests.builders import network


def test_a_notice_is_still_a_string():
    notice = Notice("Five are lost.", "unserved", trips=5)
    assert notice == "Five are lost."
    assert json.dumps([notice]) == '["Five are lost."]'
    for same in (pickle.loads(pickle.dumps(notice)), copy.deepcopy(notice), notice.prefixed("")):
        assert (same, same.kind, same.data) == (notice, "unserved", {"trips": 5})
    assert DemandNote("As released.") == "As released."


def test_the_kinds_of_an_equilibriums_warnings():
    scenario = network({"1": (1, "A 5 B")}, [("A", "B", 9000), ("B", "A", 3), ("A", "A", 2), ("A", "Z", 1)])
    found = {notice.kind: notice.data for notice in solve(scenario, SolverOptions(max_iterations=1)).warnings}
    assert list(found) == ["not_converged", "overloaded", "unknown_stops", "unserved", "same_stop"]
    assert (found["overloaded"], found["unserved"]) == ({"lines": ["1"]}, {"trips": 4, "pairs": 2})


def test_the_trail_can_still_be_read():
    result = solve(load("paradox-2"))
    with pytest.warns(DeprecationWarning, match="trail"):
        assert list(result.trail.loads) == list(result.call_loads)
