"""The Game page and a player's phone."""

import re

import pytest

from sample_networks import load


def everything_sent(app):
    """All that the browser is given, whether or not it shows."""
    return "".join(str(node.proto) for node in app.test if hasattr(node, "proto")) + app.address


def start(open_app):
    teacher = open_app("game").press("Start a class game")
    return teacher, re.search(r"code=(\w+)", everything_sent(teacher))[1]


def join(open_app, code, nickname):
    return open_app(f"join?code={code}", local=False).set("Nickname", nickname).press("Join")


def test_the_projector_shows_no_key_no_names_and_no_picks_until_it_should(open_app):
    teacher, code = start(open_app)
    first, second = (join(open_app, code, nickname) for nickname in ("Ada", "**Bo**"))
    teacher.press("Start round 1")
    before = everything_sent(second.redraw())
    first.redraw().press("A → B → D")
    assert everything_sent(second.redraw()) == before
    assert "1 of 2 players picked" in teacher.redraw().text and not teacher.tables

    teacher.press("End round 1")
    assert "you took 62.0 min" in first.reload().text
    assert "did not ride in round 1" in second.redraw().text
    key = teacher.download("Teacher's key").decode()
    assert len(key) == 32 and not re.search(f"Ada|{key}", everything_sent(teacher))
    assert list(teacher.set("Show nicknames", True).tables[-1].player) == ["Ada", "**Bo**"]

    assert "Start a class game" in open_app("game", cookies=first.reload().cookies).labels("button")
    assert "Start round 2" in open_app("game").set("Teacher's key", key).press("Take over").labels("button")


@pytest.mark.slow
def test_a_wrong_code_or_a_taken_nickname_can_be_put_right(open_app):
    teacher, code = start(open_app)
    join(open_app, code, "Ada")
    phone = open_app("join?code=AEIOU", local=False)
    assert "No game has that code" in phone.text
    assert "Somebody has that nickname" in phone.set("Code", code.lower()).set("Nickname", "ada").press("Join").text
    assert "You are in" in phone.set("Nickname", "Bo").press("Join").reload().text

    teacher.press("Delete it for good")
    assert "No game has that code" in phone.redraw().text


@pytest.mark.slow
def test_the_page_says_when_phones_cannot_reach_it(open_app):
    teacher, code = start(open_app)
    assert "Phones cannot reach" in teacher.text
    assert "Give the app's address" in teacher.set("Address for phones", "my laptop").text
    teacher.set("Address for phones", "https://uni.example/transit/")
    assert "Phones cannot reach" not in teacher.text
    assert f"https://uni.example/transit/join?code={code}" in everything_sent(teacher.reload())


@pytest.mark.slow
def test_playing_alone_ends_on_explore_at_the_players_theta(open_app):
    app = open_app("game").press("Play alone").press("A → B → D").press("Open X").set("Fare", 2.0)
    assert "19 simulated riders" in app.text and "X opens. Fare of 2 on X" in app.text
    app = app.reload().press("A → B → C → D").press("A → B → D").press("Finish")
    assert app.download("Rounds (CSV)").count(b"Simulated 19") == 2 + 3 + 3

    theta = float(re.search(r"Open Explore at θ = ([\d.]+)", app.text)[1])
    app.press("Open Explore")
    assert (app.path, app.state.scenario.parameters.theta, app.state.scenario.fares["X"]) == ("", theta, 2)


@pytest.mark.slow
def test_a_game_on_a_network_of_ones_own(open_app):
    app = open_app("game?network=example-1&f.L1=5").choose("Network", "as it is on Explore").press("Play alone")
    app.press("A → Y → B").press("A → B").press("Finish").press("Open Explore")
    assert app.path == ""
    assert app.state.scenario.frequencies == load("example-1").frequencies | {"L1": 5}
    assert app.state.scenario.parameters.theta != load("example-1").parameters.theta
