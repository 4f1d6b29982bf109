import pytest
from pytest import approx

from solver_core import InputError, import_gtfs, load_demand, load_stop_codes, read_scenario, scenario_zip, solve
from tests.builders import assert_same
from tests.gtfs.builders import FEED, ROUTES, STOPS, TIMES, TRIPS, feed, north, one_trip, said, times, walks


@pytest.mark.slow
def test_a_pattern_becomes_a_line_named_as_riders_know_it():
    imported = import_gtfs(feed(), trips=90)
    assert imported.scenario.table("lines").iloc[0].dropna().to_dict() == {
        "line_id": "r:1",
        "route": "22",
        "name": "22 to Quay",
        "frequency": 0.5,
        "vehicle_capacity": 70,
        "direction": "0",
        "color": "",
        "gtfs_route_id": "r",
        "mode": "bus",
        "route_name": "Harbour",
    }
    assert (imported.trips, imported.patterns, imported.date.weekday() < 5, imported.warnings) == (1, 1, True, ())
    result = solve(read_scenario(scenario_zip(imported.scenario)))
    assert (result.served, result.unserved) == approx((90, 0)) and "synthetic" in result.warnings[-1]


@pytest.mark.parametrize(
    ("calls", "minutes", "words"),
    [
        ("A@7:00:00 NA@ C@7:12:00", [0, 3, 9], "Blank times interpolated or extended: 1"),
        ("A@7:00:00,,,0 NA@,,,5 C@7:12:00,,,6", [0, 10, 2], "Blank times"),
        ("A@7:00:00 NA@7:02:00 C@", [0, 2, 6], "Blank times"),
        ("A@7:00:00 NA@soon C@7:12:00", [0, 3, 9], "unreadable times, read as blank: 1"),
        ("A@7:00:00 NA@7:00:00 C@7:12:00", [0, 0, 12], "Hops of zero minutes, kept: 1"),
        ("A@7:00:00 NA@6:50:00 C@7:12:00", [0, 3, 9], "run backwards: 1"),
        ("A@7:00:00 NA@9:03:00 C@7:12:00 NA@7:20:00", [0, 3, 9, 8], "run backwards: 1"),
        ("A@00:00:00 NA@7:33:00 C@7:42:00", [0, 3, 9], "stand for a blank: 1"),
        ("A@7:00:00 NA@7:03:00 C@00:00:00", [0, 3, 9], "stand for a blank: 1"),
        ("A@7:00:00 NA@19:04:00 C@19:12:00", [0, 4, 8], "impossible for its distance: 1"),
        ("A@7:00:00 NA@7:04:00 C@17:12:00", [0, 4, 11.25], "impossible for its distance: 1"),
        ("A@7:00:00 NA@7:04:00 C@7:04:00", [0, 4, 0], "impossible speed for their mode: 1 (NA to C)"),
    ],
)
@pytest.mark.one_case_in(4)
def test_times_are_repaired_and_counted(calls, minutes, words):
    imported = one_trip(calls)
    assert list(imported.scenario.network.call_minutes) == approx(minutes, abs=0.01)
    assert words in said(imported)


@pytest.mark.parametrize("end", ["01:00", "25:00"])
@pytest.mark.parametrize("calls", ["A@23:58:00 C@24:08:00", "A@23:58:00 C@00:08:00", "A@24:30:00 C@24:40:00"])
@pytest.mark.one_case_in(3)
def test_a_window_past_midnight(calls, end):
    scenario = one_trip(calls, start="23:00", end=end).scenario
    assert (scenario.frequency[0], scenario.network.run_minutes[0]) == (0.5, 10)


def test_loops_and_boarding_rules():
    network = one_trip("A@7:00:00 NA@7:04:00,1,0 C@7:12:00,2,1 A@7:30:00").scenario.network
    assert list(network.stop_ids[network.call_stop]) == ["A", "NA", "C", "A"]
    assert (list(network.board), list(network.alight)) == ([1, 0, 1, 1], [1, 1, 0, 1])


@pytest.mark.slow
def test_frequencies_are_expanded_and_the_window_is_half_open():
    rows = "trip_id,start_time,end_time,headway_secs\nt,6:30:00,8:00:00,600\n" + "t,8:00:00,12:00:00,1800\n" * 2
    imported = import_gtfs(feed(frequencies=rows))
    assert (imported.trips, imported.scenario.frequency[0]) == (8, 4)
    assert (imported.warnings, imported.tidying) == ((), ("Repeated rows skipped in frequencies.txt: 1.",))


@pytest.mark.slow
def test_calendar_dates_alone_and_as_exceptions():
    dates = "service_id,date,exception_type\nweek,20260606,1\nweek,20260610,2\n"
    assert str(import_gtfs(feed(calendar=None, calendar_dates=dates)).date) == "2026-06-06"
    assert import_gtfs(feed(calendar_dates=dates), date="2026-06-06").trips == 1
    with pytest.raises(InputError, match=r"on 2026-06-10.*covers 2026-06-01 to 2026-06-30\. On .* leave from 07:00"):
        import_gtfs(feed(calendar_dates=dates), date="2026-06-10")


@pytest.mark.slow
def test_the_default_date_is_not_a_one_off():
    extra = {
        "trips": FEED["trips"] + "r,fair,u,\n",
        "stop_times": FEED["stop_times"] + times("u", "A@8:00:00 C@8:09:00"),
    }
    assert import_gtfs(feed(calendar_dates="service_id,date,exception_type\nfair,20260617,1\n", **extra)).trips == 1


def test_broken_trips_are_counted_and_one_with_no_first_time_is_used():
    broken = times("u", "A@ NA@7:30:00 C@7:40:00") + times("v", "A@7:00:00") + times("ghost", "A@7:00:00 C@7:09:00")
    imported = import_gtfs(feed(trips=FEED["trips"] + "r,week,u,\nr,week,v,\n", stop_times=FEED["stop_times"] + broken))
    assert (imported.trips, imported.other_trips, imported.scenario.frequencies) == (1, 1, {"r:1": 1})
    assert "lacks them: 1 (ghost)" in imported.warnings[0] and "single stop, skipped: 1" in said(imported)


@pytest.mark.slow
def test_platforms_merge_by_station_defined_or_not_and_demand_may_name_them():
    stops = (
        STOPS
        + "S,Central,50,8,\nA,,50,8.003,S\nA2,,50,7.997,S\nNA,N,50.01,8,ghost\nN2,N,50.014,8,ghost\nC,C,50.04,8,\n"
    )
    imported = import_gtfs(feed(stops=stops))
    assert list(imported.scenario.network.stop_names) == ["Central", "N", "C"]
    assert "Parent stations missing from stops.txt, used all the same: 1." in imported.tidying
    assert solve(load_demand(imported.scenario, b"from,to,demand\nA2,N2,5\nA,C,1\nS,NA,2\n")).served == 8


@pytest.mark.slow
def test_merging_does_not_chain_along_a_street():
    street = {f"s{stop}": 70 * stop + stop**2 / 10 for stop in range(8)}
    calls = " ".join(f"{stop}@7:0{minute}:00" for minute, stop in enumerate(street))
    data = feed(stops=north(**street), stop_times=TIMES + times("t", calls))
    network = import_gtfs(data).scenario.network
    assert (list(network.stop_ids), network.run_minutes[0]) == (["s0", "s2", "s4", "s6"], 7)
    assert len(import_gtfs(data, merge_metres=0).scenario.network.stop_ids) == 8


@pytest.mark.slow
def test_walks_come_from_distance_and_from_transfers():
    stops = north(A=0, NA=320, C=4000)
    assert walks(import_gtfs(feed(stops=stops))) == {("A", "NA"): 5, ("NA", "A"): 5}
    assert walks(import_gtfs(feed(stops=stops), walk_metres=300)) == {}
    transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nA,NA,3,\nC,A,2,540\nC,C,2,60\n"
    assert walks(import_gtfs(feed(stops=stops, transfers=transfers))) == {("C", "A"): 9, ("NA", "A"): 5}


def test_two_agencies_with_one_route_number_and_extended_types():
    data = feed(
        agency=FEED["agency"] + "b,Rail\n",
        routes=ROUTES + "r,a,22,,704\ns,b,22,,109\n",
        trips=FEED["trips"] + "s,week,u,\n",
        stop_times=FEED["stop_times"] + times("u", "C@8:00:00 A@8:09:00"),
    )
    lines = import_gtfs(data, vehicle_capacities={"bus": 90}).scenario.table("lines")
    assert lines.set_index("name").vehicle_capacity.to_dict() == {"22 (Rail) to A": 800, "22 (Véloce) to Quay": 90}


@pytest.mark.parametrize(
    "options",
    [
        {"folder": "export/june/"},
        {"calendar": FEED["calendar"].replace("20260601", "2026-06-01").replace("0630", "0630.0")},
        {"save": lambda text: text.encode("utf-16")},
        {"save": lambda text: text.encode("cp1252")},
        {"save": lambda text: text.replace(",", " , ").replace("\n", " \r\n").encode("utf-8-sig")},
        {"save": lambda text: (text + text.split("\n", 1)[1]).encode()},
        {
            "stop_times": "stop_sequence,trip_id,stop_id,departure_time\n10,t,C,7:12\n9,t,NA,7:04\n1,t,A,07:00\n",
            "transfers": "",
        },
    ],
    ids=["nested", "other dates", "UTF-16", "code page", "padded", "repeated rows", "bare and unsorted"],
)
@pytest.mark.slow
def test_a_feed_however_it_was_saved(options):
    assert_same(import_gtfs(feed(**options)).scenario, import_gtfs(feed()).scenario)


@pytest.mark.slow
def test_a_feed_with_the_bare_minimum():
    bare = {
        "agency": None,
        "stops": "stop_id\nA\nNA\n",
        "routes": "route_id\nr\n",
        "trips": "route_id,service_id,trip_id\nr,week,t\n",
    }
    imported = import_gtfs(feed(**bare))
    assert imported.scenario.network.line_names[0] == "r to C" and solve(imported.scenario).served > 0
    assert "Stops missing from stops.txt, kept without coordinates: 1 (C)." in said(imported)


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"stop_times": None}, {}, "has no stop_times.txt"),
        ({"trips": None}, {}, "has no trips.txt"),
        ({"calendar": None}, {}, "neither calendar"),
        ({"trips": "route_id,trip_id\nr,t\n"}, {}, "trips.txt, row 1: the column 'service_id' is missing"),
        ({"trips": TRIPS + "r,other,t,\n"}, {}, "No trip of this feed runs"),
        ({"stop_times": TIMES + times("t", "A@ C@")}, {}, "No trip of this feed"),
        (
            {"calendar": FEED["calendar"].replace("20260630", "June")},
            {},
            "calendar.txt, row 2: end_date must be a date",
        ),
        ({}, {"start": "13:00", "end": "14:00"}, "Nothing runs .* leave from 07:00"),
        ({}, {"start": "noon"}, "'noon' is not a time"),
        ({}, {"end": "07:00"}, "is empty"),
        ({}, {"date": "13/06/2026"}, "is not a date"),
        ({}, {"merge_metres": 9000}, "no line with two stops"),
        ({}, {"vehicle_capacities": {"buss": 1}}, "Unknown mode"),
    ],
)
@pytest.mark.one_case_in(4)
def test_what_cannot_be_imported_says_why(files, options, words):
    with pytest.raises(InputError, match=words):
        import_gtfs(feed(**files), **options)


@pytest.mark.slow
def test_the_command_writes_a_scenario_that_solves_and_stays_labelled(command, tmp_path):
    (tmp_path / "feed.zip").write_bytes(feed())
    run = command("import-gtfs", tmp_path / "feed.zip", "--out", tmp_path / "own", "--date", "2026-06-03", "--json")
    assert [run.json[key] for key in ("date", "trips", "patterns", "stops", "lines")] == ["2026-06-03", 1, 1, 3, 1]
    assert command("solve", tmp_path / "own", "--out", tmp_path / "results", "--json").json["synthetic_demand"]
    assert all("synthetic_demand" in path.read_text("utf-8") for path in (tmp_path / "results").iterdir())
    assert command("import-gtfs", tmp_path / "feed.zip", "--out", tmp_path / "feed.zip", "--force").status == 2


@pytest.mark.parametrize(
    ("name", "date", "trips", "patterns"),
    [
        ("bart", "2018-06-13", 133, 16),
        ("cairns", "2014-05-27", 92, 34),
        ("samtrans", "2017-11-16", 311, 129),
        ("saopaulo", "2019-10-16", 1124, 36),
        ("cdmx", "2018-03-14", 4438, 311),
        ("google_sample", "2007-06-05", 22, 5),
    ],
)
def test_real_feeds(real_feed, name, date, trips, patterns):
    imported = real_feed(f"gtfs/{name}.zip", date=date)
    assert (imported.trips, imported.patterns) == (trips, patterns)
    result = solve(imported.scenario)
    assert result.converged and result.served > 0 == result.unserved
    assert_same(read_scenario(scenario_zip(imported.scenario)), imported.scenario)


def test_barts_demand_as_a_table_and_as_published(data, real_feed):
    bart, folder = real_feed("gtfs/bart.zip", date="2018-06-13").scenario, data / "bart-demand"
    bart = bart.with_parameters(choice_set="efficient")  # under which its 1.1 boardings a trip were measured
    table = solve(load_demand(bart, folder / "weekday_long.csv").with_demand_scale(0.1))
    assert (table.demand, table.same_stop, table.unserved, round(table.boardings_per_trip, 1)) == approx(
        (42_028.9, 187, 0, 1.1)
    )
    published = load_demand(load_stop_codes(bart, folder / "station_codes.csv"), folder / "weekday_as_published.csv")
    assert solve(published.with_demand_scale(0.1)).total_cost == approx(table.total_cost, rel=1e-12)
