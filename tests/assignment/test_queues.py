"""Crowding worked out by queue equals crowding worked out by section."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver_core import SolverOptions, solve
from tests.builders import network
from tests.by_listing import Listing, by_section


def test_sections_on_the_same_lines_share_a_queue():
    result = solve(network({"long": (6, "A 1 B 1 C 1 D"), "short": (6, "A 1 B")}, [("A", "D", 100)]))
    queue = dict(zip(by_section(result, "flow"), result.crowding.queues.of_section, strict=True))
    assert queue["A", "C", "ride"] == queue["A", "D", "ride"] and queue["B", "C", "ride"] == queue["B", "D", "ride"]
    assert len(set(queue.values())) == 4


@pytest.mark.parametrize("lines", [20, 50, 90])
@pytest.mark.one_case_in(2)
def test_crowding_is_right_at_a_stop_with_many_lines(lines):
    random, stops = np.random.default_rng(lines), [f"s{stop}" for stop in range(4 * lines)]
    routes = {
        f"L{line}": (random.integers(2, 9), " 1 ".join(["hub", *random.choice(stops, 5, replace=False)]))
        for line in range(lines)
    }
    scenario = network(routes, [("hub", stop, random.uniform(5, 50)) for stop in stops], crowding_exponent=2.5)
    result = solve(scenario, SolverOptions(max_iterations=1))
    assert by_section(result, "cost") == approx(Listing(scenario).minutes(by_section(result, "flow")))


def test_a_sections_own_setting_stays_out_of_its_neighbours_queue():
    plain = network({"L": (6, "A 1 B 1 C 1 D")}, [("A", "D", 150)], crowding_scale=10)
    setting = pd.DataFrame({"from_stop": ["A"], "to_stop": ["C"], "crowding_scale": [30]})
    delay = by_section(solve(plain.with_tables(sections=setting)), "crowding_minutes")
    assert [delay["A", stop, "ride"] for stop in "BCD"] == approx([5, 15, 5])
