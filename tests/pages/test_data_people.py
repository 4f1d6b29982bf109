"""The People tab of Data."""

import pytest

from explorer import launch
from tests.places.test_reading import CENSUS
from tests.projects.weekly import weekly

pytestmark = pytest.mark.slow

POINTS = b"GEOID,lon,lat,V2\n60014001001,8,50,10\n60014001002,8,50.054,90\nfar,9,50,0\n"


def test_places_are_joined_corrected_and_used(open_app):
    app = open_app("data?project=given&data.tab=People", opening=launch.Opening(project=weekly()))
    app.upload("Places with", "points.csv", POINTS)
    assert "Say which column holds the residents" in app.text and app.find("Use these places").disabled

    files = [("acs.csv", CENSUS.encode(), "text/csv"), ("points.csv", POINTS, "text/csv")]
    app.find("Places with", "file_uploader").set_value(files)
    app.redraw().choose("Correct a column", "V2", nth=1).choose("It holds", "Jobs")
    assert "Read 3 places, with 1,280 residents and 100 jobs. Groups: In poverty (300)." in app.text
    assert "-666666666" in app.text and "5 km from any stop" in app.text

    app.set("Leave out places", True).set("Name for", "Low income").press("Use these places")
    assert app.state.project.policy.groups == ("Low income",)
    assert "2 places, on today's network, in Midday" in app.text
    assert app.metric("Near service") == "100%"
    assert app.tables[0].Who.tolist() == ["All residents", "Low income"]
