"""Changes that bring stops of their own."""

import json
from dataclasses import replace

import pytest

import solver_core as core
from tests.gtfs.test_shapes import degrees, imported, places

MALL = {"Mall": tuple(degrees((5, 3.2)))}  # 222 m from E


@pytest.fixture(scope="module")
def scenario():
    return imported()


@pytest.mark.parametrize(
    "change",
    [
        core.Extend("22", "D", ["Mall"], new_stops=MALL),
        core.Reroute("22", "C", "D", ["Mall"], new_stops=MALL),
        core.AddRoute("New", ["A", "Mall"], 10, 70, new_stops=MALL),
    ],
)
def test_a_change_places_its_new_stops_and_joins_them_by_walks(scenario, change):
    after = change.applied(scenario)
    assert places([after.network.coordinates[after.network.stop_number("Mall")]]) == [(5, 3.2)]
    assert after.table("walks").to_numpy().tolist() == [["Mall", "E", 3.47], ["E", "Mall", 3.47]]
    assert core.Change.restored(json.loads(json.dumps(change.saved()))) == change
    assert "new_stops" not in replace(change, new_stops={}).saved()


def test_a_bad_new_stop_is_named(scenario):
    with pytest.raises(core.InputError, match="already a stop 'E'"):
        core.Extend("22", "D", ["E"], new_stops={"E": (8, 10)}).applied(scenario)
    with pytest.raises(core.InputError, match="'Mall' needs two numbers"):
        core.Extend("22", "D", ["Mall"], new_stops={"Mall": (8, "north")})
    with pytest.raises(core.InputError, match="'Mall' is not among the stops"):
        core.Extend("22", "D", ["E"], new_stops=MALL)
