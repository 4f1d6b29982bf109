"""Projects on the page: the pickers, the offer to go on, the part of Data, and what is said when a save fails."""

import pytest

from explorer import launch
from explorer.state import cookie
from explorer.state.store import NotSaved, Store
from sample_networks import load
from solver_core import Close, Project, SetFrequency, project_zip, read_project, scenario_zip

PAPER = ["Example I", "Paradox network II", "Sioux Falls"]


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "home")


@pytest.fixture
def town(store):
    """The id of the later of two projects at this machine."""
    store.create(Project("Older", load("example-1")), shared=False)
    project = Project("*Town*", load("paradox-2")).with_alternative("More", [SetFrequency("L5", 4)])
    return store.create(project, shared=False, place={"alternative": "More"}).id


def offers(app):
    return [label for label in app.labels("button") if label.startswith("Continue")]


def test_someone_who_returns_is_offered_their_last_project(open_app, town):
    app = open_app()
    assert offers(app) == ["Continue *Town*"]
    app.redraw()
    app.press("Continue")
    assert (app.path, app.state.key, app.state.alternative, offers(app)) == ("map", town, "More", [])
    assert app.query["project"] == town


def test_the_offer_is_only_for_this_machine_and_for_no_link(open_app, town):
    assert not offers(open_app("projects?network=braess"))
    assert not offers(open_app("projects", local=False))
    assert not offers(open_app("projects", opening=launch.Opening(launch.OPENED, load("braess"))))
    app = open_app("projects")
    assert offers(app)
    assert not offers(app.choose("Project", "Example I"))


def test_a_learner_sees_projects_only_while_one_is_in_hand(open_app, town):
    app = open_app("?network=paradox-2")
    assert app.options("Network")[:3] == PAPER and "Older" not in app.options("Network")
    assert not {"Alternative", "New alternative"} & set(app.labels())
    app.go(f"?project={town}")
    assert app.options("Network")[:2] == ["*Town*", "Older"] and app.value("Alternative") == "More"


def test_data_lists_opens_copies_and_deletes_projects(open_app, town, store):
    app = open_app("projects?network=braess")
    assert app.options("Project")[:5] == ["*Town*", "Older", *PAPER]
    app.press("Open")
    assert app.value("Project in hand") == "*Town*" and app.state.changes == ["line L5: 1 → 4 an hour"]
    app.press("Copy")
    app.choose("Project", "*Town*")
    other_tab = app.reload()
    app.press("Yes, delete it")
    assert [entry.name for entry in store.listing()] == ["*Town* (copy)", "Older"]
    assert "There is no project at this link" in other_tab.reload().text


@pytest.mark.slow
def test_a_project_file_or_a_scenario_zip_opens_and_a_bad_one_is_named(open_app):
    app = open_app("projects")
    project = Project("From a file", load("paradox-2")).with_alternative("Cut", [Close("L1")])
    for contents in (scenario_zip(load("braess")), project_zip(project), b"not a zip"):
        app.upload("A project file", "file.zip", contents)
        app.press("Open the file")
    assert app.options("Project")[:2] == ["From a file", load("braess").name]
    assert app.state.project.alternatives == project.alternatives and "zip" in app.texts("error")[0]


def test_a_visitor_to_a_shared_server_finds_nobody_elses_project(open_app, town):
    owner = open_app("projects?network=paradox-2&f.L5=2", local=False)
    owner.set("Project in hand", "Secret plan")
    assert "project" in owner.query and "Secret plan" in owner.options("Project")

    stranger = open_app("projects?project=not-the-link", local=False)
    assert "There is no project at this link" in stranger.text and "30 days" in stranger.text
    assert stranger.options("Project")[:3] == PAPER
    assert "Secret" not in stranger.text and "Town" not in stranger.text
    assert open_app(owner.address, local=False).state.changes == ["line L5: 1 → 2 an hour"]


def test_a_browser_finds_its_drafts_by_its_cookie(open_app):
    app = open_app("projects", local=False, cookies={cookie.NAME: "not one of ours"})
    app.state.keep_draft("table", [1])
    assert app.reload().state.draft("table") == [1]
    assert open_app(app.address, local=False).state.draft("table") is None
    assert not open_app("projects").reload().cookies


@pytest.mark.slow
def test_two_tabs_and_undo(open_app, town):
    first = open_app(f"?project={town}")
    second = first.reload()
    first.set("Line L1", 0.0)
    second.set("Line L2", 0.0)
    assert "(line L2 closed) was not made" in second.text
    assert second.state.changes == ["line L5: 1 → 4 an hour", "line L1 closed"]

    second.state.remove_change(1)
    first.go("projects")
    assert "This tab has caught up" in first.text
    first.press("Undo")
    assert first.state.changes == ["line L5: 1 → 4 an hour", "line L1 closed"]


def test_work_that_is_not_saved_can_be_downloaded_on_the_spot(open_app, town, store, monkeypatch):
    def refuse(*arguments):
        raise NotSaved("The disk is full.")

    app = open_app(f"projects?project={town}")
    with monkeypatch.context() as patch:
        patch.setattr(app.state.store, "save", refuse)
        app.set("Project in hand", "City")
    assert "Not saved. The disk is full." in app.text
    project = read_project(app.download("Download the project"))
    assert (project.name, project.described("More")) == ("City", ["line L5: 1 → 4 an hour"])
    app.press("Try to save it again")
    assert "Not saved" not in app.text and store.open(town).project.name == "City"


@pytest.mark.slow
def test_a_student_finds_their_project_again_and_a_lessons_address_gives_only_a_view(open_app):
    owner = open_app("projects?network=braess", local=False).set("Project in hand", "Homework")
    owner.set("Project in hand", "Essay")
    returned = open_app(local=False, cookies=owner.reload().cookies)
    assert returned.options("Network")[-1] == "Essay" and offers(returned) == ["Continue Essay"]
    assert (returned.press("Continue").path, returned.state.key) == ("", owner.state.key)

    friend = open_app(owner.go("lessons").address, local=False)
    assert "viewing somebody else's project, Essay" in friend.text
    friend.go("projects")
    assert friend.find("Undo").disabled and "Yes, delete it" not in friend.labels("button")
    friend.set("Project in hand", "Mine")
    assert "your own copy" in friend.text and friend.query["project"] != owner.query["project"]
    assert owner.reload().state.project.name == "Essay"
