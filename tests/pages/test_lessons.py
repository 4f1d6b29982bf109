import pytest

from explorer.teaching.lessons.catalogue import LESSONS


def title(app):
    return app.texts("title")[0]


@pytest.mark.parametrize("name", LESSONS)
def test_each_lessons_own_address_opens_its_step(open_app, name):
    app = open_app(name)
    assert title(app) == LESSONS[name].title
    assert app.value("Lesson") == name


def test_the_step_is_in_the_link(open_app):
    app = open_app("lesson-cost").choose("Lesson", "Braess")
    assert app.query["lesson.step"] == "braess"
    assert title(app.reload()) == "4. Braess's paradox"
    assert title(app.choose("Lesson", "What θ means").reload()) == "1. What θ means"
    assert title(open_app("lessons?lesson.step=nonsense")) == "1. What θ means"


@pytest.mark.slow
def test_the_papers_lessons_from_the_first_screen_to_the_sandbox_and_back(open_app):
    app = open_app().follow("Start the lessons")
    lessons = [("Fewer", "As you predicted"), ("It falls", "Sheffi and Daganzo's paradox"), ("More", "210 to 154")]
    for number, (prediction, words) in enumerate(lessons, start=1):
        assert "sliders" not in app.chart("opening")["layout"]
        app.choose("Your prediction", prediction)
        assert "sliders" in app.chart("scrubber")["layout"]
        assert words in app.press("Show the answer").text
        if number < len(lessons):
            app.press("Next lesson")

    app.follow("Open this in Explore")
    assert app.metric("Throughput") == "154"
    assert app.query == {"network": "paradox-2", "f.L5": "4"}
    assert title(app.follow("Start the lessons")) == "3. A better line"
    assert app.query["lesson.step"] == "capacity"


@pytest.mark.slow
def test_the_lessons_on_braess_and_on_the_balance(open_app):
    app = open_app("lesson-braess").choose("Your prediction", "Less time").press("Show the answer")
    assert "Not what you predicted: more time." in app.text
    assert "X hurts from about 400 to 1,520 trips an hour." in app.text
    assert app.chart("by-demand")["layout"]["yaxis"]["title"]["text"] == "Minutes that X adds to a trip"

    assert title(app.press("Next lesson")) == "5. Finding the balance"
    app.choose("Your prediction", "Self-regulated steps")
    gaps = {"Full steps": ("40.7",), "Shrinking steps": ("0.27", "0.28"), "Self-regulated steps": ("0.003", "0.004")}
    for rule, starts in gaps.items():
        last_frame = app.choose("On the network", rule).chart("scrubber")["frames"][-1]
        [gap] = last_frame["data"][-1]["text"]
        assert gap.removeprefix("<b>").startswith(starts)
    assert app.query["lesson.run"] == "Self-regulated steps"

    assert "As you predicted" in app.press("Show the answer").text
    assert "Next lesson" not in app.labels("button")
    assert app.follow("Open this in Explore").query["method"] == "f-sram"
