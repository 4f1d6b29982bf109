"""The forms for changes, without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from explorer.planning.map.changes.panel import KINDS
from explorer.planning.map.changes.stops import CLICKED
from explorer.state.results import equilibrium
from solver_core import Project
from tests.projects.test_changed_runs import PAIR, THINNED


def panel():
    from explorer.planning.map.changes import route_changes
    from explorer.state import session

    state = session.current()
    if state.on_sample:
        state.open("city")
    route_changes(state, next(iter(state.scenario.network.route_lines)))


def opened(kind):
    app = AppTest.from_function(panel, default_timeout=120).run()
    app.selectbox[0].select(kind).run()
    scenario = app.session_state.session.scenario
    return app, list(scenario.network.stop_ids[scenario.network.course(0).stops])


def click(app, *stops):
    for stop in stops:
        app.session_state[CLICKED] = stop
        app.run()


@pytest.mark.parametrize("kind", KINDS)
def test_each_form_makes_the_change_that_it_shows(kind):
    app, stops = opened(kind)
    if kind in ("Headway", "One line's frequency", "Vehicle size", "Faster or slower"):
        app.number_input[0].set_value(7.0).run()
    elif kind != "Close or reopen":
        click(app, stops[-1] if kind == "Extend" else stops[1], stops[4])
    shown = app.markdown[-1].value.split("**")[1].replace("\\", "").replace("\u2060", "")
    app.button[0].click().run()
    assert not app.exception and app.session_state.session.changes == [shown]


def test_a_click_that_no_field_waits_for_is_forgotten():
    app, stops = opened("Headway")
    click(app, stops[1])
    app.selectbox[0].select("Shorten").run()
    assert [box.value for box in app.selectbox[1:]] == [None, None]


def test_the_preview_says_that_a_run_is_thinned(tmp_path, monkeypatch):
    monkeypatch.setenv("TRANSIT_EXPLORER_HOME", str(tmp_path))
    app = AppTest.from_function(panel, default_timeout=120).run()
    state = app.session_state.session
    state.bring(Project("Pair", PAIR))
    equilibrium(state.scenario)
    app.run().number_input[0].set_value(30.0).run()
    assert THINNED in app.markdown[-1].value.replace("\\", "").replace("\u2060", "") and not state.changes
