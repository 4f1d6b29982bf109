import re
from dataclasses import replace

import pytest

from explorer import launch, navigation
from sample_networks import TITLES, load
from solver_core import TABLES, read_scenario, solve
from tests.builders import TIGHT, network
from tests.pages.harness import text_of

PLANNERS_WORDS = ("alternative", "project", "route card", "vehicle-hours", "gtfs", "headway", "layover")


def total(scenario):
    return f"{solve(scenario, TIGHT).total_cost:,.2f}"


def sliders(app):
    return [node.value for node in app.test.sidebar if node.type in ("slider", "select_slider")]


def test_the_menu_has_two_journeys():
    assert navigation.GROUPS == {
        "Learn": ["explore", "paradoxes", "convergence", "lessons", "game"],
        "Your city": ["data", "map", "plan", "compare"],
    }


@pytest.mark.parametrize(
    ("name", "title", "cost", "theta", "line"),
    [
        ("example-1", "Example I", "12,576.93", 0.7, "L2"),
        ("paradox-2", "Paradox network II", "17,599.06", 0.15, "L5"),
        ("sioux-falls", "Sioux Falls", "252,096.77", 0.7, "3"),
    ],
)
@pytest.mark.one_case_in(4)
def test_sliders_solve_again_and_the_link_brings_it_back(open_app, name, title, cost, theta, line):
    app = open_app().choose("Network", title)
    assert TITLES[name] == title
    assert app.metric("Total cost") == cost

    changed = load(name).with_parameters(theta=theta)
    assert app.set("(θ)", theta).metric("Total cost") == total(changed)
    changed = changed.with_frequencies({line: 0})
    assert app.set(f"Line {line}", 0.0).metric("Total cost") == total(changed)
    assert app.reload().metric("Total cost") == total(changed)

    assert app.press("Reset").metric("Total cost") == cost
    assert app.query == {"network": name}


@pytest.mark.parametrize("page", ["", "paradoxes", "convergence", "lessons"])
@pytest.mark.slow
def test_a_learner_meets_none_of_a_planners_words(open_app, page):
    text = open_app(f"{page}?network=paradox-2&f.L5=2").text.lower()
    assert [word for word in PLANNERS_WORDS if word in text.replace("half a headway", "")] == []


@pytest.mark.slow
def test_every_tab_and_the_downloads(open_app):
    app = open_app("?network=paradox-2&f.L5=2")
    assert app.labels("tab") == ["Network", "Paths", "Tables"]
    assert "The largest change is on line" in app.choose("Show", "Change from the baseline").text
    assert "auto converged" in app.open("How the solver found it").text
    assert "1 → 2 → 3 → 4 gains" in app.open("Paths").text

    assert "Approach probabilities" in app.open("Tables").text
    assert {f"{name}.csv" for name in TABLES} <= set(app.labels("download_button"))
    assert app.download("segments.csv").startswith(b"line_id,sequence")
    assert total(read_scenario(app.go("compare").download("Scenario (zip)"))) == "17,158.84"


@pytest.mark.parametrize(
    ("tab", "words"),
    [
        ("Lines", "of its riders start"),
        ("Transfers", "Riders change"),
        ("Sections", "Approach probabilities"),
        ("Solver", "auto converged"),
        ("Downloads", "segments.csv"),
    ],
)
def test_a_link_to_a_released_tab_opens_its_content(open_app, tab, words):
    app = open_app(f"?network=paradox-2&explore.tab={tab}")
    assert words in app.text
    assert words in app.redraw().text


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("f.L9=1", "Unknown line 'L9'"),
        ("f.L5=-1", "0 or more"),
        ("theta=0", "greater than 0"),
        ("theta=nan", "finite"),
        ("method=c-msa&max_iterations=2", "Not converged"),
    ],
)
def test_trouble_is_named(open_app, query, words):
    [error] = open_app(f"?network=paradox-2&{query}").texts("error")
    assert words in error


def test_the_last_cent_is_right(open_app):
    assert open_app("?network=paradox-2&theta=0.5&f.L5=4").metric("Total cost") == "16,797.34"


@pytest.mark.slow
def test_the_controls_keep_their_values_from_page_to_page_and_network_to_network(open_app):
    app = open_app("?network=paradox-2&theta=0.5&f.L5=2")
    for page in ("paradoxes", "edit", "plan", "convergence", ""):
        app.go(page)
        assert app.query == {"network": "paradox-2", "theta": "0.5", "f.L5": "2"}
        assert sliders(app)[:8] == ([] if page in ("edit", "plan") else [0.5, 1, 2, 3, 3, 4, 2, 2])
    app.choose("Network", "Example I").choose("Network", "Paradox network II")
    assert app.metric("Total cost") == "17,223.40"


@pytest.mark.parametrize("page", ["paradoxes", "plan"])
@pytest.mark.slow
def test_an_empty_network_draws_no_conclusions(open_app, page):
    assert "No trip has a path" in open_app(f"{page}?network=example-1&f.L1=0&f.L2=0").text


def test_inflated_transfers_are_mended_in_one_click_and_the_link_keeps_it(open_app):
    app = open_app("?network=sioux-falls").press("Use sensible paths")
    assert app.metric("Total cost") == "245,829.46"
    assert app.reload().metric("Boardings a trip") == "1.63"


def test_demand_that_does_not_fit_gets_words_and_no_total(open_app):
    app = open_app("?network=sioux-falls&demand=3&f.7=0.5")
    assert app.metric("Total cost") == "Does not fit"
    assert "The service cannot carry this demand: line 7" in app.text


def test_the_papers_caption_goes_by_the_sample_and_not_by_a_name(open_app):
    assert "the paper's Table 2" in open_app("?network=example-1&explore.tab=Tables").text

    namesake = replace(network({"L": (6, "A 5 B")}, [("A", "B", 9)]), name="example-1")
    app = open_app("?explore.tab=Tables", opening=launch.Opening(launch.OPENED, namesake))
    assert "Approach probabilities" in app.text
    assert "Table 2" not in app.text


def test_a_citys_pages_say_that_a_sample_is_in_hand_and_fold_the_model_away(open_app):
    app = open_app("plan?network=braess")
    assert "A sample: Braess's network" in app.text
    assert "(θ)" not in text_of(app.test.sidebar)
    assert {"Method", "Value of a minute"} <= set(app.open("Advanced").labels())
    assert app.set("(θ)", 0.3).query["theta"] == "0.3"
    assert app.follow("Bring your own city").path == "data"


def test_the_sample_city_keeps_a_learners_sliders_and_ones_own_city_does_not(open_app):
    app = open_app("?network=city")
    assert sliders(app) == [load("city").parameters.theta, 1, 3, 0.3]  # θ, demand, η and γ
    assert "alternative" not in text_of(app.test.sidebar).lower()

    own = open_app(opening=launch.Opening(launch.OPENED, load("city")))
    assert sliders(own) == []
    assert own.press("Explore the paper's network").metric("Total cost") == "17,599.06"


def labels_on_the_diagram(app):
    """By line, the rows of its label."""
    texts = [text for trace in app.chart("network")["data"] for text in trace.get("text", []) if "<span" in text]
    labels = [label for text in texts for label in text.split('<span style="font-size')[1:]]
    rows = [re.sub("^[^>]*>|<[^>]*>", "", label.replace("<br>", "|")).strip("|").split("|") for label in labels]
    return {each[0].split()[0]: each for each in rows}


def test_the_diagram_gives_each_lines_service_and_empty_places_once_some_are_short(open_app):
    assert labels_on_the_diagram(open_app("?network=braess&f.X=0"))["AB"] == ["AB 300", "5 min · 12/h", "600 places"]
    labels = labels_on_the_diagram(open_app("?network=example-1"))
    assert labels["L3"] == ["L3 86", "12.5 min · 6/h", "60 places"]
    assert labels["L4"] == ["L4 52", "12.5 min · 6/h", "60 places", "8 empty"]


def test_a_diagram_too_dense_for_labels_has_a_table_of_its_lines(open_app):
    pages = "".join(node.proto.body for node in open_app("?network=sioux-falls&f.4=6&fare.4=2").all("html"))
    assert " 4</th><td>21</td><td>6</td><td>900</td><td>2</td>" in pages


def test_fares_and_the_crowding_charge_are_set_in_the_sidebar(open_app):
    app = open_app("?network=braess").choose("For each line, set", "Fares")
    assert app.set("Fare on X", 5.0).metric("Total cost") == "31,658.62"
    assert labels_on_the_diagram(app)["X"][-1] == "fare 5"
    assert app.query == {"network": "braess", "fare.X": "5"}
    assert app.set("Fare on X", 0.0).set("Charge for crowding", True).metric("Total cost") == "30,532.69"


@pytest.mark.slow
def test_a_value_between_a_sliders_steps_can_be_typed_and_a_bad_one_changes_nothing(open_app):
    app = open_app("?network=paradox-2").set("Type exact values", True).set("Line L5", 0.67)
    cost = total(load("paradox-2").with_frequencies({"L5": 0.67}))
    assert app.metric("Total cost") == cost
    for label in ("Line L5", "(θ)", "Demand", "η"):
        assert app.set(label, -1.0).texts("error")
        assert app.metric("Total cost") == cost
    assert app.set("Type exact values", False).value("Line L5") == 0.67


def test_moving_a_step_parameter_chooses_the_method_that_it_steers(open_app):
    assert open_app().set("γ", 0.2).query == {"network": "paradox-2", "method": "c-sram", "gamma": "0.2"}
    assert open_app("?method=f-msa").set("η", 2.0).state.options.steps == (2, 1)


def test_a_phone_has_a_slider_under_the_diagram(open_app):
    app = open_app("?network=paradox-2", headers={"User-Agent": "Mobile"}).choose("Slider to show", "Line L5")
    assert app.set("Line L5", 0.0).metric("Total cost") == "17,500.00"
    assert [node.value for node in app.all("slider") if node.label == "Line L5"] == [0, 0]
