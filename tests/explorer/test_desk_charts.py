from pathlib import Path

import numpy as np
import pytest

from explorer.common.charts import routes
from explorer.common.charts.citymap import Map
from explorer.common.charts.tiles import ADDRESS_VARIABLE, CREDIT_VARIABLE, tiles
from explorer.planning.map.charts.colours import route_colours
from explorer.planning.map.charts.desk import desk_map
from explorer.planning.map.charts.layers import BOARDINGS, CHANGE, LAYERS, LOADS
from explorer.planning.map.charts.sketch import Sketch, Wanted
from explorer.planning.map.charts.table import side_by_side
from sample_networks import load
from solver_core import Close, Costs, InputError, Shorten, read_scenario, solve
from tests.builders import network
from tests.explorer.test_charts import check
from tests.gtfs.test_shapes import STREET, imported, places

TOWN = network({"Red": (6, "A 5 B 5 C"), "Blue": (4, "C 7 D")}, [("A", "D", 90)])


def clickable(chart, kind):
    return {name for trace in chart.figure["data"] for of, name in trace.get("customdata", []) if of == kind}


@pytest.mark.parametrize("streets", [False, True])
@pytest.mark.parametrize(
    "scenario", [load("city"), read_scenario(Path(__file__).parents[1] / "files/format-1")], ids=lambda s: s.name
)
@pytest.mark.slow
def test_every_route_can_be_clicked_in_every_layer_even_if_closed(scenario, streets):
    route = scenario.network.routes[0]
    before, after = solve(scenario), solve(Close(route).applied(scenario, scenario))
    for layer in LAYERS:
        chart = check(desk_map(after, before, layer, route, streets=streets))
        assert clickable(chart, "route") == set(scenario.network.route_lines)
    assert "largest change" in desk_map(after, before, CHANGE).sentence


def test_stops_can_be_clicked_where_a_change_could_take_them():
    result = solve(TOWN.with_parameters(choice_set="sensible"))

    def waiting_for(wanted, layer="Routes", route="Blue"):
        return desk_map(result, result, layer, route, Sketch(wanted))

    assert clickable(waiting_for(Wanted.STOP_OF_THE_ROUTE), "stop") == {"C", "D"}
    assert clickable(waiting_for(Wanted.ANY_PLACE), "stop") == set("ABCD")
    assert not clickable(waiting_for(Wanted.ANY_PLACE), "route")
    assert clickable(waiting_for(Wanted.STOP_OF_THE_ROUTE, BOARDINGS, None), "stop") == {"A", "C"}
    city = solve(load("city"))
    assert not clickable(desk_map(city, city), "stop")


def test_an_open_route_fills_the_view():
    city = solve(load("city"))
    drawing = Map(city.scenario.network)
    own = drawing.points[drawing.network.course(0).stops]
    layout = desk_map(city, city, route=drawing.network.routes[0]).figure["layout"]
    low, high = np.transpose([layout["xaxis"]["range"], layout["yaxis"]["range"]])
    assert (low < own).all() and (own < high).all()
    assert (high - low).max() < 1.3 * np.ptp(own, axis=0).max()


def test_loads_and_what_no_longer_runs_follow_the_streets():
    town = imported()
    before = solve(town)
    after = solve(Shorten("22", "A", "C").applied(town))

    def corners(chart, name=None):
        lines = [trace for trace in chart.figure["data"] if trace["mode"] == "lines" and name in (None, trace["name"])]
        points = np.concatenate([np.column_stack([trace["lon"], trace["lat"]]) for trace in lines])
        return set(places(points[~np.isnan(points[:, 0])].astype(float)))

    assert corners(desk_map(before, before, LOADS, streets=True)) == set(STREET)
    assert corners(desk_map(after, before, CHANGE, streets=True), "No longer run") == set(STREET[4:])


def test_no_route_of_a_small_network_hides_another():
    drawing = Map(load("example-1").network)
    middles = drawing.middles(drawing.links())
    assert len(np.unique(middles.round(2), axis=0)) == len(middles)


def test_the_tiles_and_their_credit_are_settings(monkeypatch):
    monkeypatch.delenv(ADDRESS_VARIABLE, raising=False)
    monkeypatch.delenv(CREDIT_VARIABLE, raising=False)
    assert "OpenStreetMap" in tiles().credit
    monkeypatch.setenv(ADDRESS_VARIABLE, "https://maps.example.org/{z}/{x}/{y}.png?key=1")
    assert tiles().style["sources"]["streets"]["tiles"] == ["https://maps.example.org/{z}/{x}/{y}.png?key=1"]
    assert tiles().credit == "Tiles from maps.example.org"
    monkeypatch.setenv(CREDIT_VARIABLE, "© Town & <County>")
    assert tiles().credit == "© Town &amp; &lt;County&gt;"
    monkeypatch.setenv(ADDRESS_VARIABLE, "https://maps.example.org/")
    with pytest.raises(InputError, match=ADDRESS_VARIABLE):
        tiles()


def test_a_crowded_map_holds_names_back_and_names_stay_text():
    city, odd = solve(load("city")), solve(network({"<a>": (6, "<i>A 5 B")}, [("<i>A", "B", 9)]))
    shown = [label["opacity"] for label in desk_map(city, city).figure["layout"]["annotations"]]
    assert 5 < sum(shown) < len(shown)
    drawn = desk_map(odd, odd, route="<a>").figure
    words = str([drawn["layout"], [(trace["name"], trace.get("hovertext")) for trace in drawn["data"]]])
    assert "&lt;i&gt;A" in words and "<i>" not in words and "<a>" not in words


def test_on_streets_a_route_is_lifted_clear_of_the_credit():
    result = solve(read_scenario(Path(__file__).parents[1] / "files/format-1"))
    drawing = Map(result.scenario.network, streets=True)
    middle = (drawing.ways.points.min(axis=0) + drawing.ways.points.max(axis=0)) / 2
    _, latitude = drawing.projection.to_coordinates(middle)
    assert desk_map(result, result, streets=True).figure["layout"]["map"]["center"]["lat"] < latitude - 1e-5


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
