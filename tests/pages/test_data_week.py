"""The Data page on a week: its import, its costs and its agency."""

import pytest
from pytest import approx

from explorer import launch
from explorer.common import numbers
from tests.projects.weekly import timetable_hours, weekly, weekly_feed

pytestmark = pytest.mark.slow
IMPORT = "Import the feed"
OWN = "Periods, one to a line"


def test_an_import_takes_the_week_at_the_cuts_given_and_says_what_the_feed_lacks(open_app):
    app = open_app("data").upload("A GTFS zip", "feed.zip", weekly_feed(("week", "sat"), blocks=False))
    app.set("Weekday cuts", "noon").press(IMPORT)
    assert "'noon'" in app.texts("error")[0]

    app.set("Weekday cuts", "12:00").set("Saturday cuts", "").press(IMPORT)
    spans = [period.span for period in app.state.project.periods]
    assert spans == ["Weekday 05:00–12:00", "Weekday 12:00–24:31", "Saturday 08:00–20:31"]
    assert any("the week has no Sunday" in warning for warning in app.texts("warning"))
    assert "How long do vehicles stand" in app.text
    assert "How long do vehicles stand" not in app.press("Use 15%").text
    assert app.state.project.costs.layover == 0.15


def test_periods_of_ones_own_keep_their_names_and_bad_ones_are_refused(open_app):
    app = open_app("data").upload("A GTFS zip", "feed.zip", weekly_feed(("week", "sat")))
    app.choose("What to import", "Periods of my own")
    refused = {
        "": "at least one period",
        "AM 5 to 9": "is not a period",
        "AM=weekday 05:00-09:00\nMID=weekday 08:00-15:00": "overlap",
        "Rest=sunday 09:00-19:00": "Nothing runs on Sunday",
        "\n".join(f"P{hour}=weekday {hour}:00-{hour + 1}:00" for hour in range(25)): "24",
    }
    for typed, cause in refused.items():
        assert cause in app.set(OWN, typed).press(IMPORT).texts("error")[0]
    app.set(OWN, " AM=weekday 05:00-09:00\n\nXNT=weekday 22:00-25:00\n").press(IMPORT)
    assert app.state.project.week.names == ["AM", "XNT"]


def test_a_year_is_priced_by_its_days_and_by_mode_and_the_agency_reaches_every_period(open_app):
    project = weekly().with_costs(layover=0.2)
    app = open_app(
        "data?project=given&data.tab=Costs", opening=launch.Opening(scenario=project.baseline, project=project)
    )
    assert "Hours a year" not in app.labels()
    assert "Measured from the feed's blocks" in app.text
    app.set("An hour by tram", 300)
    assert "No costs" in app.text
    app.set("Cost of a vehicle-hour", 100).set("Weekdays a year", 250).set("Average fare", 1.5)
    hours = 250 * timetable_hours("week") + 52 * timetable_hours("sat") + 58 * timetable_hours("sun")
    money = 1.2 * (100 * hours + 200 * 52 * timetable_hours("sat", "3"))
    assert f"That costs {numbers.money(money)} a year" in app.text
    assert "No costs" not in app.text
    assert app.state.project.costs.average_fare == approx(1.5)

    app.open("Feed")
    assert "Service day" not in app.labels()
    app.set("Agency", "Town Buses").press("Set them")
    assert {each.service.agency_name for each in app.state.project.scenarios().values()} == {"Town Buses"}
