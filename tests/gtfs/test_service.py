"""A route's service is its timetable's."""

import csv
import datetime
import io
import zipfile
from collections import Counter, defaultdict
from itertools import pairwise

import pytest
from pytest import approx

from solver_core import import_gtfs
from tests.builders import network
from tests.gtfs.builders import FEED, ROUTES, TIMES, TRIPS, feed, north, said, times, timetable

STOPS = north(A=0, B=5000, C=10_000, D=15_000, X=20_000)
PERIODS = "trip_id,start_time,end_time,headway_secs,exact_times\n"
CALENDAR = FEED["calendar"].split("\n")[0] + "\n"


def frequencies(*trips):
    return import_gtfs(timetable(trips, stops=STOPS)).scenario.frequencies


@pytest.mark.slow
def test_steady_service_is_counted_once_even_if_its_pattern_changes_at_the_windows_start():
    early, late = range(-120, 0, 15), range(0, 240, 15)
    assert frequencies(("r", [*early, *late], "A 30 B 30 C")) == {"r:1": 4}
    assert frequencies(("r", early, "A 60 C"), ("r", late, "A 30 B 30 C")) == {"r:1": 4}
    branching = frequencies(("r", early, "A 30 B 30 X"), ("r", late, "A 30 B 30 C"))
    assert branching == approx({"r:1": 8 / 3, "r:2": 4 / 3})  # 8 leave A, and 4 earlier ones reach X


def test_service_that_thins_out_is_counted_where_it_is_busiest():
    assert frequencies(("r", [-75, -60, -45, -30, -15, 0, 60], "A 75 B 5 C")) == {"r:1": 3}


def test_line_ids_follow_the_days_own_departures():
    calls = times("t", "A@7:00:00 C@7:12:00") + times("u", "A@7:10:00 NA@7:14:00 C@7:22:00")
    calls += times("v", "A@7:20:00 NA@7:24:00,1,1 C@7:32:00")
    trips = FEED["trips"] + "r,week,u,\nr,week,v,\n"
    table = import_gtfs(feed(trips=trips, stop_times=TIMES + calls)).scenario.table("line_stops")
    assert table.groupby("line_id").board.agg(list).to_dict() == {"r:1": [1, 1, 1], "r:2": [1, 1], "r:3": [1, 0, 1]}


@pytest.mark.parametrize(
    ("rows", "frequency", "warned"),
    [
        ("t,7:00:00,9:00:00,1500,1\n", 2.5, False),
        ("t,7:00:00,9:00:00,1500,\n", 2.4, False),
        ('t,7:00:00,9:00:00,"1,500",\n', 2.4, False),
        ("t,7:00:00,7:59:00,720,0\nt,8:00:00,9:00:00,720,0\n", 5, False),
        ("t,6:00:00,22:00:00,1200,0\nt,7:30:00,8:30:00,600,0\n", 4.5, True),
        ("t,7:00:00,9:00:00,600,1\nt,7:00:00,8:00:00,1800,1\n", 4, True),
    ],
)
@pytest.mark.one_case_in(3)
def test_periods_of_frequencies(rows, frequency, warned):
    imported = import_gtfs(feed(frequencies=PERIODS + rows))
    assert (imported.scenario.frequency[0], "overlap" in said(imported)) == (approx(frequency), warned)


@pytest.mark.slow
def test_the_next_days_first_trips_serve_a_window_past_midnight():
    data = feed(stop_times=TIMES + times("t", "A@0:30:00 C@0:42:00"))
    imported = import_gtfs(data, date="2026-06-03", start="23:00", end="01:00")
    assert (imported.trips, imported.other_trips, imported.scenario.frequencies) == (0, 1, {"r:1": 0.5})


@pytest.mark.parametrize(
    ("old", "first"),
    [("20260301,20260605", "2026-03-01"), ("20190101,20190630", "2026-06-01")],
    ids=["overlapping", "expired"],
)
@pytest.mark.slow
def test_the_default_date_avoids_an_overlap_and_an_expired_timetable(old, first):
    data = feed(
        calendar=FEED["calendar"] + f"old,1,1,1,1,1,0,0,{old}\n",
        trips=FEED["trips"] + "r,old,u,\n",
        stop_times=FEED["stop_times"] + times("u", "A@8:00:00 C@8:09:00"),
    )
    imported = import_gtfs(data)
    assert imported.trips == 1 and str(imported.date) > first
    assert ("two timetables overlap" in said(import_gtfs(data, date="2026-06-03"))) == old.startswith("2026")


@pytest.mark.slow
def test_several_feeds_take_a_date_that_all_cover(command, tmp_path):
    rail = feed(
        calendar=CALENDAR + "week,1,1,1,1,1,0,0,20260622,20261130\n",
        stops=north(A=4050, NA=5000, C=9000),
        routes=ROUTES.replace("\n", ",route_color\n") + "r,a,22,Harbour,2,00AA7f\n",
    )
    (tmp_path / "bus.zip").write_bytes(feed())
    (tmp_path / "rail.zip").write_bytes(rail)
    run = command("import-gtfs", tmp_path / "bus.zip", tmp_path / "rail.zip", "--out", tmp_path / "out", "--json")
    assert "2026-06-22" <= run.json["date"] <= "2026-06-30" and (run.json["stops"], run.json["routes"]) == (5, 2)
    both = import_gtfs([feed(), ("rail.zip", rail)]).scenario.network
    assert dict(zip(both.routes, both.line_colors, strict=True)) == {"22 (feed)": "", "22 (rail)": "#00AA7F"}
    assert "nothing runs on 2026-06-03: 1 (rail)" in said(import_gtfs([feed(), ("rail", rail)], date="2026-06-03"))


@pytest.mark.slow
def test_a_feed_given_twice_runs_once():
    assert sum(import_gtfs([feed(), feed()]).scenario.frequency) == 0.5


@pytest.mark.slow
def test_a_feed_that_gives_both_ways_one_direction():
    trips = TRIPS.replace("trip_headsign", "direction_id") + "r,week,t,0\nr,week,u,0\n"
    data = feed(trips=trips, stop_times=FEED["stop_times"] + times("u", "C@8:00:00 NA@8:08:00 A@8:12:00"))
    assert import_gtfs(data).scenario.route_frequencies == {"22": 0.5}


@pytest.mark.parametrize(
    ("one", "other", "frequency"),
    [
        ("A B P Q R S C D", "D C P Q R S B A", 6),
        ("A B C D A", "A D C B A", 6),
        ("A B C D A", "C D A B C", 10),
        ("A B C B A", "A B C D C B A", 10),
        ("A B C D", "X B C Y", 10),
        ("A B C", "C X A", 6),
        ("A B C", "C X Y", 6),
    ],
)
def test_directions_from_the_stops_alone(one, other, frequency):
    scenario = network({"1": (6, one.replace(" ", " 1 ")), "2": (4, other.replace(" ", " 1 "))}, [])
    assert scenario.with_tables(lines=scenario.table("lines").assign(route="r")).route_frequencies == {"r": frequency}


def counted_from_the_feed(path, day, stop_of):
    """By route_id, at the busiest stop of a direction from 07:00 to 09:00: the vehicles that set out, and that call."""
    archive = zipfile.ZipFile(path)

    def rows(name):
        files = [file for file in archive.namelist() if file.split("/")[-1] == name and "MACOSX" not in file]
        return [row for file in files for row in csv.DictReader(io.TextIOWrapper(archive.open(file), "utf-8-sig"))]

    def seconds(text):
        return sum(int(part) * unit for part, unit in zip(text.split(":"), (3600, 60, 1), strict=True))

    date, weekday = f"{day:%Y%m%d}", f"{day:%A}".lower()
    on = {r["service_id"]: r[weekday] == "1" and r["start_date"] <= date <= r["end_date"] for r in rows("calendar.txt")}
    on |= {row["service_id"]: row["exception_type"] == "1" for row in rows("calendar_dates.txt") if row["date"] == date}
    calls, periods = defaultdict(list), defaultdict(list)
    for row in sorted(rows("stop_times.txt"), key=lambda row: int(row["stop_sequence"])):
        calls[row["trip_id"]].append((stop_of(row["stop_id"]), row["departure_time"].strip()))
    for row in rows("frequencies.txt"):
        periods[row["trip_id"]].append((seconds(row["start_time"]), seconds(row["end_time"]), int(row["headway_secs"])))

    def in_window(trip, time, first):
        if trip not in periods:
            return 25_200 <= time < 32_400
        spans = [(start + time - first, end + time - first, headway) for start, end, headway in periods[trip]]
        return sum(max(0, min(end, 32_400) - max(start, 25_200)) / headway for start, end, headway in spans)

    names = {
        row["route_id"]: (row.get("agency_id"), row["route_short_name"], row["route_long_name"])
        for row in rows("routes.txt")
    }
    place = {
        stop_of(row["stop_id"]): complex(float(row["stop_lon"]), float(row["stop_lat"])) for row in rows("stops.txt")
    }
    set_out, call, usual_heading = defaultdict(Counter), defaultdict(Counter), {}
    for trip in rows("trips.txt"):
        known = [seconds(time) for _, time in calls[trip["trip_id"]] if time]
        if on.get(trip["service_id"]) and known and len(calls[trip["trip_id"]]) > 1:
            stops = calls[trip["trip_id"]]
            route, heading = names[trip["route_id"]], place[stops[-1][0]] - place[stops[0][0]]
            if stops[0][0] == stops[-1][0]:  # a loop runs clockwise or not, as the sign of its area says
                heading = sum((place[a].conjugate() * place[b]).imag for (a, _), (b, _) in pairwise(stops))
            way = trip.get("direction_id") or (heading.conjugate() * usual_heading.setdefault(route, heading)).real > 0
            for stop, time in dict(reversed(stops[:-1])).items():  # once at each stop that it leaves
                set_out[route][way, stop] += in_window(trip["trip_id"], known[0], known[0])
                call[route][way, stop] += in_window(trip["trip_id"], seconds(time), known[0]) if time else 0
    return names, {route: (max(set_out[route].values()), max(call[route].values())) for route in call}


@pytest.mark.parametrize(
    ("name", "date"),
    [
        ("bart", "2018-06-13"),
        ("cairns", "2014-05-27"),
        ("hart", "2018-09-12"),
        ("samtrans", "2017-11-16"),
        ("saopaulo", "2019-10-16"),
        ("cdmx", "2018-03-14"),
        ("google_sample", "2007-06-05"),
    ],
)
def test_every_route_of_a_real_feed_against_a_count_of_its_own(data, real_feed, name, date):
    path = data / "gtfs" / f"{name}.zip"
    scenario = real_feed(f"gtfs/{name}.zip", date=date).scenario
    names, counts = counted_from_the_feed(path, datetime.date.fromisoformat(date), scenario.network.own_id)
    frequency, lines = scenario.route_frequencies, scenario.table("lines")
    modelled = {names[line.line_id.rsplit(":", 1)[0]]: 2 * frequency[line.route] for line in lines.itertuples()}
    assert modelled.keys() == {route for route, count in counts.items() if any(count)}
    for route, departures in modelled.items():
        set_out, call = counts[route]
        if (name, route[1]) == ("hart", "275"):  # one bus passes 131st Ave as one trip into a hub, and as the next out
            set_out, call = set_out / 2, call / 2
        least = max(set_out, call - max(1, set_out / 4))
        assert least - 1e-9 <= departures <= max(set_out, call) * 60 / 59 + 1e-9, route  # periods may end at 07:59
    steady = [route for route in modelled if modelled[route] == approx(counts[route][0], rel=0.017)]
    assert len(steady) > 0.8 * len(modelled)


def test_samtrans_headways_with_or_without_directions(real_feed):
    scenario = real_feed("gtfs/samtrans.zip", date="2017-11-16").scenario
    for each in (scenario, scenario.with_tables(lines=scenario.table("lines").drop(columns="direction"))):
        assert [60 / each.route_frequencies[route] for route in ("ECR", "296", "121")] == approx([120 / 9, 15, 30])
