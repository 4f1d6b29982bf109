"""The Data page's counts and demand, in a project with periods."""

import pytest
from pytest import approx

from explorer import launch
from tests.projects.weekly import weekly

pytestmark = pytest.mark.slow


@pytest.fixture
def app(open_app):
    return open_app("data?project=given", opening=launch.Opening(scenario=weekly().baseline, project=weekly()))


def test_counts_are_matched_estimated_stopped_and_taken_up_again(app, stop_once):
    app.go("data?project=given&data.tab=Counts").upload(
        "Counts of boardings", "counts.csv", b"Route,Boardings\n1,2000\n2,1000\n"
    )
    assert app.find("Use these counts").disabled
    app.choose("All rows", "Weekday, all day")
    assert "3,000 on a weekday" in app.text
    assert "is an assumption" in app.text
    app.press("Use these counts")

    assert "of 6 periods done" in app.press("Estimate the demand").text
    scenarios = app.press("Use this demand").state.project.scenarios()
    assert [scenarios[name].estimated_demand for name in ("Early", "AM peak", "Night")] == [True, True, False]

    app = app.press("Go on estimating").reload().press("Use this demand")
    assert "3,000 on a weekday" in app.text
    assert all(scenario.estimated_demand for scenario in app.state.project.scenarios().values())
    app.choose("Period", "Sunday daytime").open("All periods")
    assert "has no counts" in app.text
    assert "the pattern of Midday" in app.text


def test_a_matrix_is_scaled_to_the_periods_or_given_for_each(app):
    def riders(period):
        return app.state.project.scenarios()[period].demand.trips.sum() * weekly().week.period(period).hours

    app.go("data?project=given&data.tab=Demand").upload(
        "Riders between stops", "day.csv", b"origin,destination,trips\nA,B,1000\n"
    )
    app.choose("The file is for", "A whole weekday, spread over the periods").press("Use this demand")
    assert sum(riders(period.name) for period in weekly().periods if period.day == "weekday") == approx(1000)
    assert "the matrix for a whole weekday" in app.text

    app.upload("Riders between stops", "od.csv", b"origin,destination,period,trips\nA,B,AM peak,90\nA,C,Midday,120\n")
    app.choose("The figures are", "Riders in the whole period").press("Use this demand")
    assert (riders("AM peak"), riders("Midday")) == approx((90, 120))
