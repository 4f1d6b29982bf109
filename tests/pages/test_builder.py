"""Build your own on the page."""

from pathlib import Path

import pytest
from pytest import approx

from sample_networks import load
from solver_core import SetFrequency, solve

MANUAL = Path(__file__).parents[2] / "docs/how-to/build-your-own.md"


def tables_in_the_manual():
    """Braess's network as the manual has a reader type it: its lines, and its trips."""
    tables = []
    for block in MANUAL.read_text("utf-8").split("\n\n"):
        if block.startswith("| from |"):
            header, _, *rows = [line.strip("| ").split(" | ") for line in block.splitlines()]
            values = [[int(cell) if cell.isdigit() else cell for cell in row] for row in rows]
            tables.append([dict(zip(header, row, strict=True)) for row in values])
    return tables


@pytest.mark.slow
def test_braess_typed_in_28_cells_outlasts_a_reload_and_shows_its_paradox(open_app):
    lines, trips = tables_in_the_manual()
    assert sum(map(len, lines + trips)) == 28
    app = open_app(local=False).follow("Build your own")
    app.edit("build-rides", added=lines)
    assert app.find("Use this network").disabled and "Now add a row to Trips" in app.text
    app.go("data?network=example-1").go("build")
    app = app.reload().edit("build-trips", added=trips)

    app.press("Look for a paradox")
    assert app.path == "paradoxes"
    assert solve(app.state.scenario).total_cost == approx(solve(load("braess")).total_cost)
    assert app.value("Line") == "BC" and "Braess's paradox" in app.text


@pytest.mark.slow
def test_braess_filled_in_shows_its_paradox(open_app):
    app = open_app("build").choose("Fill in from", "Braess's network").press("Look for a paradox")
    assert app.value("Line") == "X" and "Braess's paradox" in app.text


@pytest.mark.slow
def test_using_it_again_updates_the_project_and_a_new_name_makes_another(open_app):
    app = open_app("build").choose("Fill in from", "Braess's network").press("Use this network")
    first = app.state.key
    app.state.keep_options({"No X": [SetFrequency("X", 0)], "More AB": [SetFrequency("AB", 20)]})
    app.go("build").edit("build-rides", deleted=[4]).set("(θ)", 1.0).press("Use this network")
    assert (app.state.key, app.state.project.names, app.state.baseline.parameters.theta) == (first, ["More AB"], 1)
    assert "not fitting the new tables: No X" in app.text
    app.go("build").set("Name", "Second").press("Use this network")
    assert list(app.state.projects().values()) == ["Second", "Braess's network (mine)"]


def test_filling_in_loses_nothing_and_a_stale_tab_overwrites_nothing(open_app):
    app = open_app("build")
    stale = app.reload()
    app.edit("build-rides", cells={0: {"from": "*A*", "to": "B"}})
    assert "Lines, row 1: 'minutes' is empty" in app.text
    app.choose("Fill in from", "Example I").choose("Fill in from", "Empty tables").press("Put back")
    stale.redraw()
    assert [list(tab.redraw().tables[0]["from"]) for tab in (app, stale)] == [["*A*"], ["*A*"]]
    assert "theta must be greater than 0" in app.set("(θ)", 0.0).text and app.value("(θ)") == 2


@pytest.mark.slow
def test_the_address_of_the_fold_on_data_leads_here(open_app):
    assert open_app("data?data.typed=true").follow("Build your own").path == "build"
