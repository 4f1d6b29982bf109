import plotly.graph_objects as go
import pytest

from explorer.charts import convergence, diagram, routes
from sample_networks import NAMES, load
from solver_core import solve
from tests.builders import network, random_network


def check(chart):
    """Figures are built unvalidated, for speed, so Plotly checks them here."""
    assert go.Figure(chart.figure.to_dict()).data
    assert chart.sentence.endswith(".") and "nan" not in chart.sentence
    assert len(chart.data())
    return chart


@pytest.mark.parametrize("scenario", [*map(load, NAMES), *map(random_network, range(4))], ids=lambda s: s.name)
def test_the_charts_of_one_equilibrium(scenario):
    baseline = solve(scenario)
    result = solve(scenario.with_frequencies({scenario.network.line_ids[0]: 0}))
    pair = tuple(result.od.query("served").iloc[0][["origin", "destination"]])
    paths = result.paths(*pair)
    check(diagram.network(result, baseline))
    assert (
        "largest change" in check(diagram.network(result, solve(scenario.with_demand_scale(2)), change=True)).sentence
    )
    check(routes.riders(result, baseline, pair, paths))
    parts = check(routes.breakdown(result, paths)).data()
    assert list(parts[list(routes.PART_COLOURS)].sum(axis=1) * scenario.parameters.value_of_time) == pytest.approx(
        list(parts.cost)
    )
    check(convergence.one_run(result))


def test_names_stay_text_in_a_figure():
    result = solve(network({"<a>": (6, "<i>A 5 B")}, [("<i>A", "B", 9)]))
    drawn = str(diagram.network(result, result).figure.to_dict())
    assert "&lt;a&gt;" in drawn and "<a>" not in drawn and "<i>" not in drawn
