from pathlib import Path

import plotly.graph_objects as go
import pytest

from explorer.common.charts import citymap, comparison, convergence, diagram, lines, routes
from explorer.internals import packed
from explorer.planning.compare import report
from explorer.teaching.lessons import charts as lesson
from explorer.teaching.lessons.attempt import Attempt
from explorer.teaching.lessons.catalogue import LESSONS
from explorer.teaching.paradoxes import curves as paradoxes
from explorer.teaching.paradoxes import regions, theta
from sample_networks import NAMES, load
from solver_core import (
    METHODS,
    Comparison,
    ComparisonTable,
    SolverOptions,
    find_paradoxes,
    iterations_by_demand,
    iterations_by_steps,
    line_riders,
    paradox_map,
    read_scenario,
    solve,
)
from tests.builders import network, random_network


def settings(spec, path=""):
    """The path of every value that is set."""
    if isinstance(spec, dict):
        return {found for key, value in spec.items() for found in settings(value, f"{path}.{key}")}
    if isinstance(spec, list | tuple) and all(isinstance(each, dict) for each in spec):
        return {found for each in spec for found in settings(each, path)}
    return set() if spec is None else {path}


def check(chart):
    """Figures go to the browser unchecked, for speed, so Plotly must accept them here and find nothing to rewrite."""
    spec = packed(chart.figure)
    assert spec["data"] and settings(spec) <= settings(go.Figure(spec).to_dict())
    assert chart.sentence.endswith(".") and "nan" not in chart.sentence
    assert len(chart.data())
    return chart


@pytest.mark.parametrize("scenario", [*map(load, NAMES[:3]), *map(random_network, range(4))], ids=lambda s: s.name)
def test_the_charts_of_one_equilibrium(scenario):
    baseline = solve(scenario)
    result = solve(scenario.with_frequencies({scenario.network.line_ids[0]: 0}))
    pair = tuple(result.od.query("served").iloc[0][["origin", "destination"]])
    paths = result.paths(*pair)
    check(diagram.network(result, baseline))
    assert (
        "largest change" in check(diagram.network(result, solve(scenario.with_demand_scale(2)), change=True)).sentence
    )
    check(routes.riders(Comparison(baseline, result), pair))
    check(comparison.cost_split(Comparison(baseline, result)))
    parts = check(routes.breakdown(result, paths)).data()
    assert list(parts.filter(routes.PART_COLOURS).sum(axis=1) * scenario.parameters.value_of_time) == pytest.approx(
        list(parts.cost)
    )
    check(convergence.one_run(result))


def test_names_stay_text_in_a_figure():
    result = solve(network({"<a>": (6, "<i>A 5 B")}, [("<i>A", "B", 9)]))
    drawn = str(diagram.network(result, result).figure)
    assert "&lt;a&gt;" in drawn and "<a>" not in drawn and "<i>" not in drawn


@pytest.mark.parametrize(("name", "line", "pair"), [("paradox-2", "L5", ("1", "4")), ("sioux-falls", "7", ("1", "21"))])
def test_the_charts_of_sweeps(name, line, pair):
    scenario = load(name)
    studies = {scenario.parameters.theta: find_paradoxes(scenario, line, 0, 4, points=6)}
    check(paradoxes.curves(studies, "throughput", scenario, 200))
    check(regions.region_map(paradox_map(scenario, line, [1, 3], [0.1, 1]), "throughput", scenario, line))
    table = theta.table(scenario, [0.1, 1], pair)
    check(theta.cost(table, scenario))
    check(theta.flows(table, scenario))


def test_convergence_charts_mark_runs_that_hit_the_cap():
    scenario, methods = load("example-1"), [SolverOptions(method, max_iterations=30) for method in METHODS]
    runs = {options.method: solve(scenario, options) for options in methods}
    race = convergence.Race(
        {k: run.convergence for k, run in runs.items()}, {k: run.converged for k, run in runs.items()}, 1
    )
    assert "c-MSA over 30 (not converged)" in check(convergence.race(race, "error")).sentence
    check(convergence.race(race, "step_size"))
    assert (
        "hit the cap"
        in check(convergence.step_grid(iterations_by_steps(scenario, methods[1], [1], [0.1, 1]), "c-sram")).sentence
    )
    assert check(convergence.by_demand(iterations_by_demand(scenario, methods, [1, 2]))).figure["data"][-1]["x"]


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("lesson-theta", "Fewer"),
        ("lesson-cost", "It rises"),
        ("lesson-capacity", "Fewer"),
        ("lesson-braess", "More time"),
        ("lesson-fare", "One that leaves some riders on X"),
        ("lesson-balance", "Self-regulated steps"),
    ],
)
def test_lessons(name, answer):
    assert LESSONS[name].answer == answer
    check(lesson.opening(LESSONS[name]))
    attempt = Attempt.at_the_start(LESSONS[name])
    attempt.reveal(LESSONS[name])
    drawn = check(lesson.experiment(LESSONS[name], attempt, LESSONS[name].run_names[0]))
    assert set(drawn.data().iloc[:, 0]) >= set(LESSONS[name].settings)


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize(
    "scenario", [load("city"), read_scenario(Path(__file__).parents[1] / "files/format-1")], ids=lambda s: s.name
)
def test_maps_and_comparisons(scenario, streets):
    line, route = scenario.network.line_ids[0], scenario.network.routes[0]
    before, after = solve(scenario), solve(scenario.with_frequencies({line: 20}))
    drawn = check(citymap.network(after, before, route=route, streets=streets)).figure
    assert len(drawn["data"]) <= 8
    assert {trace["type"] for trace in drawn["data"]} == {
        "scattermap" if streets and scenario.network.geographic else "scattergl"
    }
    for chart in report.charts(ComparisonTable({"a": before, "b": after}), "b", streets).values():
        check(chart)
    check(lines.load_profile(after, before, line))
    check(lines.trip_ends(after, line_riders(after, line), "origin"))


def test_a_large_network_without_coordinates_is_laid_out_in_two_dimensions():
    city = load("city")
    placed = citymap.Map(city.with_tables(stops=None).network).points
    assert placed.std(axis=0).min() > 0.7 * placed.std(axis=0).max()
