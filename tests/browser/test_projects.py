"""What needs a real server and a real browser: a crash, and the cookie that tells visitors apart."""

import pytest
from playwright.sync_api import expect

from explorer.state.store import Store
from sample_networks import load
from solver_core import Project
from tests.browser.driver import proxy, running_app
from tests.gtfs.builders import feed


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("TRANSIT_EXPLORER_HOME", str(tmp_path))


def comparison(user):
    """The Compare page's table: for each of the baseline and two alternatives, its name and its figures."""
    rows = user.page.get_by_test_id("stMain").locator(".options").first.locator("tr")
    expect(rows.first.locator("th")).to_have_count(4)
    cells = [row.locator("th, td").all_text_contents()[1:] for row in rows.all()]
    return list(zip(*cells, strict=True))


def test_a_comparison_outlives_a_killed_server(visit):
    with running_app() as (address, server):
        user = visit(f"{address}/data")
        user.upload("GTFS", "feed.zip", feed())
        user.tick("One window")
        user.click("Import the feed")
        user.go("Explore")
        user.slide("Line 22", "End")
        user.go("Compare")
        user.click("New alternative")
        user.tick("Advanced")
        user.slide("Demand, against", "End")
        user.click("Rename")
        user.type("Its name", "Growth")
        before = comparison(user)
        place = user.page.url.removeprefix(address)
        assert [column[0] for column in before] == ["Baseline", "Alternative 1", "Growth"]
        assert len({column[1:] for column in before}) == 3
        server.kill()  # SIGKILL

    with running_app() as (address, _):
        by_link = visit(address + place)
        assert comparison(by_link) == before
        by_link.sees("demand × 3")

        returning = visit(address)
        returning.click("Continue")
        assert "/map?project=" in returning.page.url and "alternative=Growth" in returning.page.url
        returning.go("Compare")
        assert comparison(returning) == before


@pytest.mark.parametrize(("flags", "header"), [(["--host", "127.0.0.1"], ""), ([], "X-Forwarded-For: 203.0.113.7")])
def test_a_visitor_to_a_shared_server_finds_only_their_own_work(visit, tmp_path, flags, header):
    Store(tmp_path).create(Project("Secret plan", load("example-1")), shared=False)
    with running_app(*flags) as (inside, _), proxy(inside, header) as address:
        typist = visit(f"{address}/data")
        assert "Secret plan" not in typist.offered("Project")
        assert "Secret" not in typist.page.content()
        typist.tick("No feed? Build a network from nothing")
        typist.click("Build your own", "link")
        typist.paste_rows(["Home\tWork\t10\t6\t50\tL"])
        typist.page.reload()
        typist.sees("Now add a row to Trips")

        stranger = visit(typist.page.url)
        stranger.sees("The diagram appears here")
        assert "Now add a row" not in stranger.page.content()


def test_a_students_own_network_is_found_again_and_is_only_a_view_for_a_friend(visit):
    with running_app("--host", "127.0.0.1") as (address, _):
        student = visit(f"{address}/build")
        student.choose("Fill in from", "Braess's network")
        student.click("Use this network")
        student.go("Lessons")
        passed_on = student.page.url

        friend = visit(passed_on)
        friend.sees("viewing somebody else's project")
        friend.go("Explore")
        friend.slide("Line X", "Home")
        friend.sees("your own copy")

        student.page.goto(address)
        student.click("Continue Braess")
        expect(student.page.get_by_role("slider", name="Line X").first).to_have_value("12")
