from pathlib import Path

import pytest

from explorer.common.charts import routes
from explorer.planning.map.charts.colours import route_colours
from explorer.planning.map.charts.layers import BOARDINGS, CHANGE, LAYERS, desk_map
from explorer.planning.map.charts.table import side_by_side
from sample_networks import load
from solver_core import Close, Costs, read_scenario, solve
from tests.builders import network
from tests.explorer.test_charts import check

TOWN = network({"Red": (6, "A 5 B 5 C"), "Blue": (4, "C 7 D")}, [("A", "D", 90)])


def clickable(chart, kind):
    return {name for trace in chart.figure["data"] for of, name in trace.get("customdata", []) if of == kind}


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize(
    "scenario", [load("city"), read_scenario(Path(__file__).parents[1] / "files/format-1")], ids=lambda s: s.name
)
def test_every_route_can_be_clicked_in_every_layer_even_if_closed(scenario, streets):
    route = scenario.network.routes[0]
    before, after = solve(scenario), solve(Close(route).applied(scenario, scenario))
    for layer in LAYERS:
        chart = check(desk_map(after, before, layer, route, streets=streets))
        assert clickable(chart, "route") == set(scenario.network.route_lines)
    assert "largest change" in desk_map(after, before, CHANGE).sentence


def test_stops_can_be_clicked_where_a_change_could_take_them():
    result = solve(TOWN.with_parameters(choice_set="sensible"))
    assert not clickable(desk_map(result, result), "stop")
    assert clickable(desk_map(result, result, route="Blue"), "stop") == {"C", "D"}
    assert clickable(desk_map(result, result, every_stop=True), "stop") == set("ABCD")
    assert clickable(desk_map(result, result, BOARDINGS), "stop") == {"A", "C"}


def test_a_crowded_map_holds_names_back_and_names_stay_text():
    city, odd = solve(load("city")), solve(network({"<a>": (6, "<i>A 5 B")}, [("<i>A", "B", 9)]))
    shown = [label["opacity"] for label in desk_map(city, city).figure["layout"]["annotations"]]
    assert 5 < sum(shown) < len(shown)
    drawn = desk_map(odd, odd, route="<a>").figure
    words = str([drawn["layout"], [(trace["name"], trace.get("hovertext")) for trace in drawn["data"]]])
    assert "&lt;i&gt;A" in words and "<i>" not in words and "<a>" not in words


def test_routes_keep_their_colours_unless_too_pale_or_all_alike():
    def colours(*given):
        return list(route_colours(TOWN.with_tables(lines=TOWN.table("lines").assign(color=given)).network).values())

    assert colours("CC0000", "FFFFFF") == ["#CC0000", "#AFAFAF"]
    assert len(set(colours("CC0000", "CC0000"))) == len(set(colours("", ""))) == 2


def test_a_path_is_told_as_a_rider_would_with_clock_minutes():
    result = solve(TOWN.with_parameters(wait_weight=3, wait_factor=0.5, choice_set="sensible"))
    way = routes.ways(result, "A", "D").iloc[0]
    assert (way.path, way.clock_minutes) == ("Red to C, then Blue", pytest.approx(5 + 10 + 7.5 + 7))
    assert routes.ways(result, "A", "B").path[0] == "Red all the way"
    assert routes.ways(result, "D", "A").empty and routes.ways(result, "A", "Nowhere").empty


def test_the_route_table_has_the_baseline_beside_each_figure_and_money_once_given():
    before, after = solve(TOWN), solve(TOWN.with_frequencies({"Red": 12}))
    assert "cost_a_year" not in side_by_side(after, before, Costs())
    red = side_by_side(after, before, Costs(0.25, 100, 1000)).set_index("route").loc["Red"]
    assert (red.baseline_headway, red.headway, red.baseline_vehicles, red.vehicles) == (10, 5, 2, 3)
    assert (red.baseline_cost_a_year, red.cost_a_year) == pytest.approx((125_000, 250_000))
