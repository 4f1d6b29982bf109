import pytest

from explorer import launch
from sample_networks import load
from solver_core import read_scenario


@pytest.mark.slow
def test_the_curves_their_cause_and_the_sweep_over_theta(open_app):
    app = open_app("paradoxes")
    assert "Avoid running L5 below 1.26 vehicles an hour: it worsens total cost." in app.text
    assert "The rise in cost is Sheffi and Dag" in app.text
    assert "The paper's Figures 7 to 13" in app.text
    assert app.labels("download_button") == ["Chart data (CSV)", "Chart data (CSV)"]
    assert app.download("Chart data").startswith(b"frequency,total_cost")
    assert "Reserve capacity is worse than without the line" in app.choose("Capacity as", "Reserve capacity").text

    app.open("Why it happens")
    assert "with informed riders, by −" in app.text
    assert "Works: informing riders, informing and" in app.text
    assert "Fails: charging for crowding." in app.text
    assert "Total cost rises by 99.06" in app.text
    assert "is least at θ" in app.open("Against θ").text


@pytest.mark.slow
def test_braess_opens_on_its_short_cut_with_the_best_possible_and_the_cures(open_app):
    app = open_app("paradoxes?network=braess&paradoxes.thetas=[]")
    assert "Avoid running X" in app.text
    assert "The best possible now is 30,527.88, or 11.3% less" in app.text
    curve, star = (trace for trace in app.chart("total_cost-by-frequency")["data"] if trace["name"] == "Best possible")
    assert (star["x"], star["y"]) == ([12], [pytest.approx(30_527.88, abs=0.01)])
    assert curve["y"][0] == pytest.approx(30_600)

    app.open("Why it happens")
    assert "Works: charging for crowding, informing and charging together, a fare of" in app.text
    assert "closing the line. Fails: informing riders." in app.text


@pytest.mark.slow
def test_demand_that_does_not_fit_gets_the_warning_that_explore_gives(open_app):
    app = open_app("explore?network=sioux-falls&demand=3&line=4&paradoxes.thetas=[]&paradoxes.tab=Against θ")
    warning = app.texts("error")
    assert "cannot carry this demand" in warning[0]
    assert app.go("paradoxes").texts("error") == warning


@pytest.mark.slow
def test_a_link_holds_the_settings(open_app):
    app = open_app("paradoxes?network=braess&line=X&paradoxes.thetas=[]&paradoxes.tab=Why it happens")
    app.set("Up to, an hour", 6.0).choose("Capacity as", "Reserve capacity")
    app.set("Compare two frequencies", (0.05, 6.0))

    other = app.reload()
    assert "Braess's paradox: each rider ignores the delay that they cause. At 6 vehicles an hour" in other.text
    assert other.chart("route-changes")["data"][0]["name"] == "0.05 an hour"
    assert "Reserve capacity is worse" in other.open("Curves").text


@pytest.mark.slow
def test_the_released_link_to_the_map_opens_it_and_a_cell_loads_its_setting(open_app):
    app = open_app("paradoxes?network=paradox-2&paradoxes.tab=Map")
    assert "Of these settings" in app.text
    app.click_chart("paradox-map", x=3.5, y=2)
    assert (app.query["f.L5"], app.query["theta"]) == ("3.5", "2")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["city", "winnipeg"])
def test_with_a_city_in_hand_each_study_waits_to_be_asked_for(open_app, request, name):
    scenario = load(name) if name == "city" else read_scenario(request.getfixturevalue("data") / name)
    app = open_app("convergence", opening=launch.Opening(launch.OPENED, scenario))
    assert "Change its routes on the Map" in app.text
    assert "Iterations: auto" in app.press("Run the five methods").text

    app.go("paradoxes")
    assert "Shading is for" not in app.text
    assert "Shading is for" in app.press("Run the sweep").text
    assert "Avoid running L5" in app.press("Use the paper's network").text
