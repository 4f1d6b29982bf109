"""The command `access`, and --places on other commands."""

import pandas as pd
import pytest
from pytest import approx

from solver_core import read_project, read_scenario, write_project, write_scenario
from tests.analysis.test_people import town
from tests.projects.weekly import WEDNESDAY, weekly, weekly_feed

pytestmark = pytest.mark.slow


@pytest.fixture
def places(tmp_path):
    path = tmp_path / "places.csv"
    path.write_text("ID,LON,LAT,Population,EMP,Renters\n01,8,50,100,5,0.5\n02,8,50.054,300,70,0.1\n")
    return path


def test_access_of_a_scenario(command, tmp_path):
    write_scenario(town(), tmp_path / "town")
    ran = command(
        "access", tmp_path / "town", "--minutes", 34.9, "--group", "No Car", "--out", tmp_path / "o", "--json"
    )
    assert ran.json["reach"] == approx((100 * 30 + 300 * 1020 + 600 * 20) / 1000)
    assert (ran.json["near_service"], ran.json["near_frequent_service"]) == (400, 400)
    assert ran.json["groups"]["No Car"]["reach"] == approx((80 * 30 + 20 * 1020) / 100)
    written = pd.read_csv(tmp_path / "o" / "places.csv", dtype={"place_id": str})
    assert written.set_index("place_id").reach.to_dict() == {"001": 30, "002": 1020, "003": 1000, "004": 20}
    assert "never written over" in command("access", tmp_path / "town", "--out", tmp_path / "town", "--force").err
    assert "no places" in command("access", "braess").err


def test_access_of_a_week_takes_midday_and_says_so(command, tmp_path, places):
    write_project(weekly(), tmp_path / "week.zip")
    options = ("access", tmp_path / "week.zip", "--places", places, "--count", "emp", "--group", "renters", "--json")
    ran = command(*options, "--minutes", 60)
    assert ran.json["period"] == "Midday" and "Took Midday" in ran.err
    assert (ran.json["reach"], ran.json["groups"]["renters"]["residents"]) == (75, 80)
    last = weekly().periods[-1].name
    assert command(*options, "--in", last).json["period"] == last


def test_places_reach_other_commands(command, tmp_path, places):
    (tmp_path / "feed.zip").write_bytes(weekly_feed())
    importing = ("import-gtfs", tmp_path / "feed.zip", "--date", WEDNESDAY)
    command(*importing, "--week", "--places", places, "--place-column", "group=Renters", "--out", tmp_path / "w.zip")
    project = read_project(tmp_path / "w.zip")
    assert project.policy.groups == ("Renters",)
    assert {tuple(sorted(set(each.table("demand").origin))) for each in project.scenarios().values()} == {("A", "C")}

    command(*importing, "--out", tmp_path / "bare")
    command("export", tmp_path / "bare", tmp_path / "peopled", "--places", places)
    assert read_scenario(tmp_path / "peopled").places.ids.tolist() == ["01", "02"]
    compared = command("compare", tmp_path / "bare", tmp_path / "bare", "--places", places, "--json")
    assert compared.status == 0 and compared.err.count("Read 2 places") == 1


def test_porto_alegres_places_as_they_are(command, data, tmp_path):
    feeds = sorted((data / "porto-alegre").glob("*.zip"))
    window = ("--date", "2019-05-13", "--start", "14:00", "--end", "15:00")
    command("import-gtfs", *feeds, *window, "--out", tmp_path / "poa")
    ran = command("access", tmp_path / "poa", "--places", data / "porto-alegre/places.csv", "--json")
    assert (ran.json["places"], ran.json["residents"]) == (1227, 812_935)
    assert (ran.json["reach"], ran.json["near_service"]) == approx((248_786, 766_656), rel=0.03)
