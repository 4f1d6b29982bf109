"""The app's form for a file of counts."""

import pytest
from streamlit.testing.v1 import AppTest


def page():
    from contextlib import nullcontext
    from types import SimpleNamespace
    from unittest.mock import patch

    import streamlit as st

    from explorer.planning.data.counts import bring
    from solver_core import Project
    from tests.counting.town import TOWN

    data = st.session_state["text"].encode()
    upload = SimpleNamespace(name="counts.csv", file_id="one", getvalue=lambda: data)

    def rebase(scenario, _):
        st.session_state["boardings"] = scenario.table("counts").boardings.sum()

    with patch("streamlit.file_uploader", return_value=[upload]), patch.object(bring, "attempt", nullcontext):
        bring.show(SimpleNamespace(key="town", project=Project("Town", TOWN), baseline=TOWN, rebase=rebase))


def opened(text):
    app = AppTest.from_function(page, default_timeout=60)
    app.session_state["text"] = text
    return app.run()


@pytest.mark.slow
def test_columns_rows_and_time_are_asked_for_together():
    app = opened("Day Type,Period,Stop,People\nWeekday,AM,A,9\nWeekday,PM,A,2\nSunday,AM,A,3")
    assert [(field.label, field.value) for field in app.multiselect] == [("Day Type", ["Weekday"]), ("Period", ["AM"])]
    assert "no column holds counts" in app.info[0].value

    app.selectbox[0].select("People").run()
    app.selectbox[1].select("boardings_total").run()
    assert app.button[0].disabled and "how long" in app.warning[0].value
    app.number_input[0].set_value(3).run()
    assert app.button[0].click().run().session_state["boardings"] == 3


def test_rows_outside_the_window_can_be_taken():
    app = opened("stop,door open,ons\nA,16:01,4\nA,17:20,6")
    assert "no rows in" in app.error[0].value
    app.text_input[0].set_value("16:00-18:00").run()
    assert app.button[0].click().run().session_state["boardings"] == 5


def test_riders_who_could_not_fit_are_an_error_on_the_page():
    assert "could fit" in opened("route,ons\n1,9000").error[0].value
