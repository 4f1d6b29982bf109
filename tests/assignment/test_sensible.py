"""Sensible choices against their reference values."""

import pytest
from pytest import approx

from sample_networks import load
from solver_core import InputError, SolverOptions, find_paradoxes, read_scenario, scenario_zip, solve, throughput
from solver_core.analysis import probe
from tests.builders import TIGHT, random_network
from tests.by_listing import Listing, by_section

EXACT = SolverOptions(tolerance=1e-7)


@pytest.mark.parametrize("name", ["example-1", "paradox-2"])
def test_the_papers_small_networks_are_left_as_they_are(name):
    efficient, sensible = solve(load(name)), solve(load(name).with_parameters(choice_set="sensible"))
    assert sensible.sections.equals(efficient.sections) and throughput(sensible) == throughput(efficient)


@pytest.mark.parametrize(
    ("name", "theta", "choice_set", "cost", "boardings"),
    [
        ("sioux-falls", 0.5, "efficient", 252_096.77, 2.471),
        ("sioux-falls", 0.5, "sensible", 245_829.46, 1.629),
        pytest.param("mandl", 0.5, "sensible", 311_348.18, 1.028, marks=pytest.mark.data),
        pytest.param("winnipeg", 0.5, "sensible", 3_605_000.65, 1.537, marks=pytest.mark.data),
        pytest.param("winnipeg", 0.2, "sensible", 3_925_337.27, 1.805, marks=pytest.mark.data),
        pytest.param("winnipeg", 0.1, "sensible", 4_296_647.84, 2.058, marks=pytest.mark.data),
        pytest.param("london", 0.5, "efficient", 14_267_621.47, 1.433, marks=pytest.mark.data),
        pytest.param("london", 0.5, "sensible", 14_072_327.52, 1.383, marks=pytest.mark.data),
        pytest.param("london", 0.2, "efficient", 18_770_185.41, 2.289, marks=pytest.mark.data),
        pytest.param("london", 0.2, "sensible", 14_487_905.72, 1.439, marks=pytest.mark.data),
    ],
)
def test_reference_values(name, theta, choice_set, cost, boardings, request):
    scenario = load(name) if name == "sioux-falls" else read_scenario(request.getfixturevalue("data") / name)
    result = solve(scenario.with_parameters(theta=theta, choice_set=choice_set), EXACT)
    # London's file gives trips to three decimals, which alone moves its total by 1.5 or so, as a standard deviation.
    within = 2 if name == "london" else 0.005
    assert (result.total_cost, round(result.boardings_per_trip, 3)) == (approx(cost, abs=within), boardings)


@pytest.mark.parametrize(("theta", "boardings"), [(0.2, 4.09), (0.1, 8.02)])
def test_efficient_choices_inflate_winnipegs_boardings(data, theta, boardings):
    assert (
        round(solve(read_scenario(data / "winnipeg").with_parameters(theta=theta)).boardings_per_trip, 2) == boardings
    )


@pytest.mark.parametrize(("name", "counts"), [("winnipeg", [1_348_410, 142_749]), ("london", [1_071_125, 124_963])])
def test_the_number_of_choices(data, name, counts):
    scenarios = (read_scenario(data / name).with_parameters(choice_set=rule) for rule in ("efficient", "sensible"))
    loadings = [solve(scenario, SolverOptions(max_iterations=1)).loading for scenario in scenarios]
    assert [sum(len(batch.choice) for batch in loading.batches) for loading in loadings] == counts


def test_more_lines_than_fit_in_one_word_of_bits():
    scenario = random_network(2, stops=12, lines=80)
    scenario = scenario.with_frequencies({f"L{line}": 0 for line in range(6, 70)})
    flow, listing = by_section(solve(scenario, TIGHT), "flow"), Listing(scenario)
    assert flow == approx(listing.flows(listing.minutes(flow)), abs=1e-4)


def test_the_parameter_is_saved_set_and_checked(command):
    assert read_scenario(scenario_zip(load("city"))).parameters.choice_set == "sensible"
    run = command("solve", "sioux-falls", "--set", "choice_set=sensible", "--json")
    assert (round(run.json["total_cost"]), run.json["warnings"]) == (245_829, [])
    with pytest.raises(InputError, match="Did you mean 'sensible'"):
        load("city").with_parameters(choice_set="sensibel")


def test_a_large_networks_sweep_finds_the_same_regions_by_derivatives(monkeypatch):
    expected = find_paradoxes(load("paradox-2"), "L5", 0, 4, points=11, measures=["total_cost"]).paradoxes
    monkeypatch.setattr("solver_core.scenario.scenario.LARGE_NETWORK", 0)
    monkeypatch.delattr(probe, "solve_with_same_choices")
    found = find_paradoxes(load("paradox-2"), "L5", 0, 4, measures=["total_cost"]).paradoxes
    assert [each.kind for each in found] == ["added", "improved"]
    assert [each.high for each in found] == approx([each.high for each in expected], abs=0.005)


def test_a_sweep_of_one_measure(command):
    sweep = ("sweep", "paradox-2", "--line", "L5", "--from", 0, "--to", 4, "--measure")
    run = command(*sweep, "total_cost", "--json").json
    assert "throughput" not in run["points"][0] and {each["measure"] for each in run["paradoxes"]} == {"total_cost"}
    assert "Unknown measure 'cost'" in command(*sweep, "cost").err
