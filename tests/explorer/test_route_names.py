"""Routes' long names, in the network and wherever a change or a warning names a route."""

import pandas as pd
import pytest

import solver_core as core


def airport(names=("", "SkyConnect", "Florida Avenue", None)):
    ids = ["SKY:1", "SKY:2", "1", "2"]
    lines = pd.DataFrame({"line_id": ids, "route": ["SKY", "SKY", "1", "2"], "frequency": 6, "vehicle_capacity": 70})
    calls = pd.DataFrame(
        {"line_id": sorted(ids * 2, key=ids.index), "sequence": [1, 2] * 4, "stop_id": list("ABBABCCD")}
    )
    return core.Scenario.from_tables(
        "Airport",
        lines=lines.assign(route_name=names) if names else lines,
        line_stops=calls.assign(minutes=[0, 5] * 4),
        through=pd.DataFrame({"run_id": "r", "sequence": [1, 2], "line_id": ["SKY:1", "1"], "share": 1}),
        demand=pd.DataFrame({"origin": ["A"], "destination": ["C"], "trips": [10]}),
    )


def test_a_route_takes_the_first_long_name_that_its_lines_give():
    assert airport().network.route_names == {"SKY": "SkyConnect", "1": "Florida Avenue", "2": ""}
    assert airport(None).network.route_names == {"SKY": "", "1": "", "2": ""}


def test_a_label_does_not_repeat_the_route():
    network = airport(("SkyConnect", "", "1", "")).network
    assert [network.route_label(route) for route in ("SKY", "1", "2", "new")] == ["SKY · SkyConnect", "1", "2", "new"]


@pytest.mark.parametrize(
    "change",
    [
        core.Close("SKY"),
        core.Reopen("SKY"),
        core.SetHeadway("SKY", 20),
        core.SetVehicleSize(50, route="SKY"),
        core.ChangeSpeed("SKY", 10),
        core.Shorten("SKY", "A", "B"),
        core.Extend("SKY", "B", ["C"]),
        core.Reroute("SKY", "A", "B", ["C"]),
        core.RemoveStops("SKY", ["A"]),
        core.CopyAsExpress("SKY", "X", ["A", "B"], 10),
        core.CopyAsShortTurn("SKY", "X", "A", "B", 10),
    ],
)
def test_a_change_names_its_route_in_full(change):
    assert "SKY · SkyConnect" in change.described(airport())


def test_a_broken_through_run_names_both_routes_in_full():
    (loss,) = core.through_losses(airport(), core.Close("1").applied(airport()))
    assert str(loss).startswith("Route SKY · SkyConnect no longer runs on as 1 · Florida Avenue at B")


def test_the_command_lists_long_names(command, tmp_path):
    core.write_scenario(airport(), tmp_path / "airport")
    listed = command("routes", tmp_path / "airport", "--json").json
    assert [route["route_name"] for route in listed["routes"]] == ["SkyConnect", "Florida Avenue", ""]
    assert "SkyConnect" in command("routes", tmp_path / "airport").out
