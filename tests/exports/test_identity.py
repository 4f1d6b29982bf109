"""What an exported feed keeps of the imported one: ids, names, modes, bans and the agency."""

from functools import cache

import pandas as pd
import pytest

from solver_core import AddRoute, CopyAsExpress, CopyAsShortTurn, import_gtfs, read_scenario, scenario_zip, solve
from solver_core.files.exports.gtfs.feed import feed_assumptions
from solver_core.files.scenarios import scenario_files
from solver_core.files.writing import zip_bytes
from tests.builders import network
from tests.exports.reading import Exported
from tests.gtfs.builders import ROUTES, STOPS, north, timetable

HALF_HOURLY = range(0, 120, 30)
AGENCY = "agency_id,agency_name,agency_url,agency_timezone\na,Véloce,https://veloce.example,America/Chicago\n"
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"


def saved(feed, **options):
    """Imported, and then saved and opened again."""
    return read_scenario(scenario_zip(import_gtfs(feed, **options).scenario))


@cache
def railway(route_type=2):
    return saved(timetable([("r", HALF_HOURLY, "A 4 NA 8 C")], routes=ROUTES + f"r,a,R,Coast,{route_type}\n"))


def route_types(scenario):
    return {row["route_id"]: row["route_type"] for row in Exported(scenario).tables["routes"]}


@pytest.mark.slow
def test_the_agency_comes_through_and_nothing_is_assumed():
    scenario = saved(timetable([("r", HALF_HOURLY, "A 4 NA")], agency=AGENCY))
    assert import_gtfs(Exported(scenario).zip, date=scenario.service.date).scenario.service == scenario.service
    assert (scenario.service.timezone, scenario.service.agency_name) == ("America/Chicago", "Véloce")
    assert feed_assumptions(scenario) == []


@pytest.mark.parametrize(
    ("given", "written", "said"),
    [("", "Etc/UTC", True), ("Eastern", "Etc/UTC", True), ("america/new york", "America/New_York", False)],
)
def test_the_time_zone_is_always_one_that_exists(given, written, said):
    scenario = network({"a": (4, "A 5 B")}, []).with_service(timezone=given, agency_url="bus.example")
    agency = Exported(scenario).tables["agency"][0]
    assert (agency["agency_timezone"], agency["agency_url"]) == (written, "https://bus.example")
    assert ("time zone" in " ".join(feed_assumptions(scenario))) == said


@pytest.mark.slow
def test_text_is_written_as_it_is_but_on_one_line():
    stops = STOPS + '-Kx1,=Quay,50,8,\n+1a,"Two\nlines, ""quoted""",50.01,8,\n'
    feed = timetable([("@r", HALF_HOURLY, "-Kx1 4 +1a")], stops=stops, routes=ROUTES + "@r,a,+5,-Night-,3\n")
    exported = Exported(saved(feed))
    assert exported.column("stops", "stop_id") == ["-Kx1", "+1a"]
    assert exported.column("stops", "stop_name") == ["=Quay", 'Two lines, "quoted"']
    assert list(exported.tables["routes"][0].values())[:4] == ["@r", "1", "+5", "-Night-"]


@pytest.mark.slow
def test_route_ids_and_so_line_ids_come_back():
    routes = ROUTES + "007,a,7,Quay,3\n7,a,,A long name and no short one,3\n"
    scenario = saved(timetable([("007", HALF_HOURLY, "A 4 NA"), ("7", HALF_HOURLY, "NA 8 C")], routes=routes))
    again = import_gtfs(Exported(scenario).zip).scenario
    pd.testing.assert_frame_equal(again.table("lines"), scenario.table("lines"))


@pytest.mark.slow
def test_a_new_route_does_not_take_an_old_ones_id():
    scenario = AddRoute("r", ["A", "C"], 30, 70, [9]).applied(railway())
    routes = Exported(scenario).tables["routes"]
    assert {row["route_id"]: row["route_short_name"] for row in routes} == {"r": "R", "r-2": "r"}


@pytest.mark.parametrize("route_type", ["0", "2", "5", "7", "11", "12", "109", "1100"])
@pytest.mark.slow
def test_a_route_and_its_copies_keep_their_type(route_type):
    scenario = CopyAsExpress("R", "RX", ["A", "C"], 30).applied(railway(route_type))
    scenario = CopyAsShortTurn("R", "RS", "A", "NA", 30).applied(scenario)
    assert route_types(scenario) == dict.fromkeys(["r", "RX", "RS"], route_type)
    assert "mode" not in " ".join(feed_assumptions(scenario))


@pytest.mark.parametrize(("places", "route_type", "mode"), [(600, "2", "rail"), (70, "3", "bus")])
@pytest.mark.slow
def test_a_new_route_is_a_train_only_with_a_trains_places(places, route_type, mode):
    scenario = AddRoute("New", ["A", "C"], 30, places, [9]).applied(railway())
    assert route_types(scenario)["New"] == route_type
    assert f"Routes with no mode are written as {mode}: New." in feed_assumptions(scenario)


@pytest.mark.slow
def test_two_modes_under_one_name_stay_two():
    routes = ROUTES + "r,a,R,Coast,2\nb,a,R,Coast,3\n"
    scenario = saved(timetable([("r", HALF_HOURLY, "A 4 NA"), ("b", HALF_HOURLY, "NA 9 C")], routes=routes))
    assert route_types(scenario) == {"r": "2", "b": "3"}
    without_ids = scenario.with_tables(lines=scenario.table("lines").drop(columns="gtfs_route_id"))
    assert sorted(route_types(without_ids).values()) == ["2", "3"]


def two_routes(metres, rules):
    trips = [("1", HALF_HOURLY, "A 4 B"), ("2", HALF_HOURLY, "P 4 D")]
    return timetable(trips, stops=north(A=0, B=2000, P=2000 + metres, D=5000), transfers=TRANSFERS + rules)


@pytest.mark.parametrize("metres", [30, 250, 700])
@pytest.mark.slow
def test_a_ban_one_way_and_a_time_the_other_come_back(metres):
    feed = Exported(saved(two_routes(metres, "B,P,3,\nP,B,2,400\n")))
    assert (feed.transfers(3), feed.transfers(2)) == ({("B", "P")}, {("P", "B")})
    again = import_gtfs(feed.zip, walk_metres=800).scenario
    assert list(again.table("walks").minutes * 60) == [400]
    trip = pd.DataFrame({"origin": ["A"], "destination": ["D"], "trips": [10]})
    assert solve(again.with_demand(trip)).unserved == 10


@pytest.mark.slow
def test_no_ban_is_made_up_and_a_new_walk_lifts_one():
    assert not Exported(saved(two_routes(250, ""), walk_metres=0)).tables["transfers"]
    banned = saved(two_routes(250, "B,P,3,\nP,B,3,\n"))
    bridged = banned.with_tables(walks=pd.DataFrame({"from_stop": ["B"], "to_stop": ["P"], "minutes": [3]}))
    assert Exported(bridged).transfers(3) == {("P", "B")}


@pytest.mark.slow
def test_in_format_2_these_facts_have_no_effect():
    files = scenario_files(saved(two_routes(250, "B,P,3,\nP,B,3,\n")))
    files["scenario.toml"] = b'format = 2\nname = "Old"\n'
    files["lines.csv"] = b"line_id,headway,vehicle_capacity,gtfs_route_id,gtfs_route_type\n1:1,9,70,x,4\n2:1,9,70,y,4\n"
    old = read_scenario(zip_bytes(files))
    assert route_types(old) == {"1:1": "3", "2:1": "3"} and not Exported(old).transfers(3)
