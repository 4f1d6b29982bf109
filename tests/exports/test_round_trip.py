"""An exported feed, imported again or read by another library."""

from pathlib import Path

import partridge
import pytest
from pytest import approx

from sample_networks import load
from solver_core import (
    Close,
    CopyAsExpress,
    Project,
    SetHeadway,
    gtfs_zip,
    import_gtfs,
    operations,
    read_scenario,
    write_project,
)

HARBOUR = read_scenario(Path(__file__).parents[1] / "files/format-2")


def assert_same_service(scenario):
    again = import_gtfs(gtfs_zip(scenario)).scenario
    ours, theirs = (
        operations(each).dropna(subset="headway").set_index("route").sort_index() for each in (scenario, again)
    )
    assert list(theirs.index) == list(ours.index)
    for column in ("headway", "vehicle_hours"):
        assert list(theirs[column]) == approx(list(ours[column]), rel=0.003)  # to the second
    return again


@pytest.mark.parametrize("name", ["paradox-2", "sioux-falls", "city"])
def test_a_sample_imports_again_with_its_headways_and_run_times(name):
    assert_same_service(load(name))


def test_dwell_rules_colours_and_walks_come_back():
    again = assert_same_service(HARBOUR).network
    assert sorted(again.call_dwell)[-2:] == [0.5, 2] and (~again.alight).sum() == 1
    assert set(again.line_colors) == {"#007A33"} and 12.5 in again.walk_minutes and "home" not in again.stop_ids


def test_an_alternative_on_samtrans_and_another_library(data, command, tmp_path):
    base = import_gtfs(data / "gtfs/samtrans.zip", date="2017-11-16").scenario
    stops = list(base.network.stop_ids[base.network.course(base.network.route_lines["ECR"][0]).stops[::33]])
    changes = [SetHeadway("ECR", 10), Close("17"), CopyAsExpress("ECR", "Rapid", stops, 20)]
    project = Project("p", base).with_alternative("Rapid", changes)
    assert_same_service(project.scenario("Rapid"))
    write_project(project, tmp_path / "p.zip")
    assert (
        command("export", tmp_path / "p.zip", tmp_path / "feed.zip", "--as", "gtfs", "--alternative", "Rapid").status
        == 0
    )
    feed = partridge.load_feed(str(tmp_path / "feed.zip"))
    assert "Rapid" in set(feed.routes.route_id) and "17" not in set(feed.routes.route_id)


def test_another_library_reads_the_feed(command, tmp_path):
    assert "made up" in command("export", "paradox-2", tmp_path / "feed.zip", "--as", "gtfs").err
    assert partridge.read_busiest_date(str(tmp_path / "feed.zip"))[1] == {"all"}
    feed = partridge.load_feed(str(tmp_path / "feed.zip"))
    assert feed.frequencies.set_index("trip_id").headway_secs["L4"] == 900
    assert list(feed.stop_times.query("trip_id == 'L2'").arrival_time) == [7 * 3600, 8 * 3600]
    assert command("export", "paradox-2", tmp_path / "feed.zip", "--as", "gtfs").status == 2
