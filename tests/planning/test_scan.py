from random import Random

import pytest
from pytest import approx

from sample_networks import load
from solver_core import CHOICE_SETS, read_scenario, scan, solve
from solver_core.assignment.solve import solve_with_same_choices
from tests.builders import TIGHT, network, random_network


@pytest.mark.parametrize(
    ("frequency", "slope", "paradox"), [(0.5, 402.84, True), (1, -332.01, False), (2, -459.77, False)]
)
def test_the_slopes_of_paradox_2(frequency, slope, paradox):
    lines = scan(load("paradox-2").with_frequencies({"L5": frequency})).lines.set_index("line_id")
    assert round(lines.marginal_cost["L5"], 2) == slope
    assert list(lines.index[lines.paradox]) == ["L5"] * paradox


@pytest.mark.parametrize(
    "case", ["sioux-falls", pytest.param("mandl", marks=pytest.mark.data), "example-1", *range(12)]
)
@pytest.mark.parametrize("choice_set", CHOICE_SETS)
@pytest.mark.one_case_in(5)
def test_marginal_costs_equal_central_differences(case, choice_set, request):
    if case == "mandl":
        scenario = read_scenario(request.getfixturevalue("data") / case)
    else:
        scenario = load(case) if isinstance(case, str) else random_network(case, whole_minutes=False)
    scenario, random = scenario.with_parameters(choice_set=choice_set), Random(0)
    # Round frequencies sit on ties between paths, where the choices change; these do not.
    scenario = scenario.with_frequencies({line: f * random.uniform(1, 1.2) for line, f in scenario.frequencies.items()})
    for line in scan(scenario, confirm=False).lines.query("frequency > 0").itertuples():
        low, high = (
            solve(scenario.with_frequencies({line.line_id: line.frequency + step}), TIGHT).total_cost
            for step in (-1e-4, 1e-4)
        )
        assert line.marginal_cost == approx((high - low) / 2e-4, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize(("name", "most"), [("winnipeg", 6), ("london", 0)])
def test_sensible_choices_remove_the_false_paradoxes(data, name, most):
    found = scan(read_scenario(data / name).with_parameters(theta=0.2, choice_set="sensible"))
    assert found.converged and found.lines.paradox.sum() <= most


def test_on_a_tie_the_choices_are_held():
    found = scan(load("sioux-falls"))
    low, high = (
        solve_with_same_choices(found.result, load("sioux-falls").with_frequencies({"9": 20 + step}), TIGHT)
        for step in (-1e-4, 1e-4)
    )
    assert found.lines.marginal_cost[8] == approx((high.total_cost - low.total_cost) / 2e-4, rel=1e-4)


def test_a_closed_line_is_tried():
    line = scan(load("paradox-2").with_frequencies({"L5": 0}), trial_frequency=0.5).lines.iloc[4]
    assert (line.marginal_cost, line.paradox) == (approx(2 * 131.23, abs=0.02), True)
    found = scan(network({"L": (0, "A 5 B"), "M": (6, "B 30 C")}, [("A", "B", 9), ("B", "C", 9)]), layover=0.2)
    assert (found.lines.marginal_cost[0] > 0, found.lines.paradox[0], found.lines.comparable[0]) == (True, False, False)
    assert found.routes.saving_per_vehicle.tolist() == approx(
        [-found.lines.marginal_cost[1] / 0.6, float("nan")], nan_ok=True
    )


def test_the_command(command):
    lines = command("scan", "paradox-2", "--frequency", "L5=0.5", "--json").json["lines"]
    assert [lines[4][key] for key in ("line_id", "marginal_cost", "paradox")] == ["L5", approx(402.84, abs=0.005), True]
    assert "+402.84" in command("scan", "paradox-2", "--frequency", "L5=0.5").out
