import re

import pytest

from explorer.teaching.lessons.catalogue import LESSONS
from sample_networks import load
from solver_core import SolverOptions, solve


def title(app):
    return app.texts("title")[0]


def curve(app, name):
    return next(trace for trace in app.chart("experiment")["data"] if trace.get("name") == name)


def dot(app):
    return curve(app, "Now")["text"][0].removeprefix("<b>").removesuffix("</b>")


@pytest.mark.one_case_in(4)
@pytest.mark.parametrize("name", LESSONS)
def test_each_lessons_own_address_opens_its_step(open_app, name):
    app = open_app(name)
    assert title(app) == LESSONS[name].title
    assert app.value("Lesson") == name


def test_the_step_is_in_the_link(open_app):
    app = open_app("lesson-cost").choose("Lesson", "A short cut")
    assert app.query["lesson.step"] == "braess"
    assert title(app.reload()) == "4. A short cut"
    assert title(app.choose("Lesson", "What θ means").reload()) == "1. What θ means"
    assert title(open_app("lessons?lesson.step=nonsense")) == "1. What θ means"


def test_a_prediction_is_kept_once_made(open_app):
    app = open_app("lesson-cost").press("It falls")
    assert "It rises" not in app.labels()
    app.choose("Lesson", "What θ means").choose("Lesson", "A new line").go("").go("lessons")
    assert "You predicted: It falls" in app.text
    assert "You predicted “It falls”, but the answer is “It rises”." in app.press("Show the answer").text


def test_the_curve_its_axis_and_its_data_go_only_as_far_as_the_student_has(open_app):
    app = open_app("lesson-cost").press("It falls")
    name = "Total cost, HK$/h"
    assert curve(app, name)["x"] == [0]

    assert dot(app.set("L5, vehicles an hour", 0.6)) == "17,658"
    app.set("L5, vehicles an hour", 0.25)
    assert curve(app, name)["x"] == [0, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6]
    assert len(app.download("Chart data").splitlines()) == 1 + 8
    assert app.chart("experiment")["layout"]["yaxis2"]["range"][0] > 17_400  # it ends near 16,400

    assert curve(app.press("Show the answer"), name)["x"][-1] == 4
    assert "the harm goes from 158 to 215" in app.text


@pytest.mark.parametrize("address", ["?network=paradox-2", "?network=braess", "lesson-cost", "lesson-braess"])
@pytest.mark.one_case_in(4)
def test_no_title_or_subtitle_gives_an_answer_away(open_app, address):
    words = " ".join(open_app(address).texts("title", "caption")).lower()
    assert not re.search("worse|paradox|hurt", words)


@pytest.mark.parametrize("network", ["example-1", pytest.param("sioux-falls", marks=pytest.mark.slow)])
def test_a_method_takes_the_same_iterations_on_every_page(open_app, network):
    rule = "stops when the residual is under 0.0001 minutes"
    counts = {name: solve(load(network), SolverOptions(name)).iterations for name in ("auto", "c-sram", "f-sram")}
    race = open_app(f"convergence?network={network}").text
    assert rule in race
    for method, count in counts.items():
        explore = open_app(f"?network={network}&method={method}&explore.solver=true").text
        assert f"converged in {count} iterations. It {rule}" in explore
        assert f"{method} {count}," in race.lower()

    if network == "example-1":  # the lesson's
        lesson = open_app("lesson-balance").press("Full steps").press("Show the answer").text
        assert rule in lesson
        assert re.search(rf"f-SRAM, then takes {counts['f-sram']} .* c-SRAM, .* takes {counts['c-sram']}\.", lesson)


@pytest.mark.slow
def test_the_papers_lessons_from_the_first_screen_to_the_sandbox_and_back(open_app):
    app = open_app().follow("Start the lessons")
    lessons = [("Fewer", "As you predicted"), ("It falls", "Sheffi and Daganzo's paradox"), ("More", "210 to 154")]
    for number, (prediction, words) in enumerate(lessons, start=1):
        assert "xaxis2" not in app.chart("opening")["layout"]
        assert words in app.press(prediction).press("Show the answer").text
        if number < len(lessons):
            app.press("Next lesson")

    assert str(app.chart("experiment")).count("56 empty") == 2  # on L2 and L3
    app.follow("Open this in Explore")
    assert app.metric("Throughput") == "154"
    assert app.query == {"network": "paradox-2", "f.L5": "4"}
    assert title(app.follow("Start the lessons")) == "3. A better line"
    assert app.query["lesson.step"] == "capacity"


@pytest.mark.slow
def test_braesss_paradox_and_the_cures(open_app):
    app = open_app("lesson-braess").press("Less time").press("Show the answer")
    assert "the answer is “More time”" in app.text
    assert "X hurts from about 400 to 1,520 trips an hour." in app.text
    assert app.chart("by-demand")["layout"]["yaxis"]["title"]["text"] == "Minutes that X adds to a trip"

    app.press("Next lesson").press("Informing riders").set("Strength", 100.0)
    assert dot(app) == "35,253"
    assert dot(app.choose("On the network", "Charging")) == "30,533"
    assert "the answer is “Charging for crowding”" in app.press("Show the answer").text

    app.press("Next lesson").press("One that empties X")
    assert dot(app.set("Fare on X", 5.0)) == "31,659"
    assert "fare 5" in str(app.chart("experiment"))
    assert "The best fare is 11.02. It leaves 58 riders on X" in app.press("Show the answer").text
    assert app.follow("Open this in Explore").metric("Total cost") == "30,527.88"

    app = open_app("lesson-information").press("Informing riders").press("Show the answer")
    assert "As you predicted" in app.text
    assert "still 17,586" in app.text


@pytest.mark.slow
def test_the_lesson_on_the_balance(open_app):
    app = open_app("lesson-balance").press("Self-regulated steps").set("Iteration", 30)
    gaps = {"Full steps": ("40.7",), "Shrinking steps": ("0.27", "0.28"), "Self-regulated steps": ("0.003", "0.004")}
    for rule, starts in gaps.items():
        assert dot(app.choose("On the network", rule)).startswith(starts)
    assert app.query["lesson.run"] == "Self-regulated steps"

    assert "As you predicted" in app.press("Show the answer").text
    assert "Next lesson" not in app.labels("button")
    assert app.follow("Open this in Explore").query["method"] == "f-sram"
