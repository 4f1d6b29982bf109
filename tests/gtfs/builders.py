"""Small feeds, written briefly."""

from solver_core import import_gtfs
from solver_core.files.writing import zip_bytes

STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,shape_dist_traveled\n"
TRIPS = "route_id,service_id,trip_id,trip_headsign\n"
ROUTES = "route_id,agency_id,route_short_name,route_long_name,route_type\n"


def times(trip, calls):
    """From "A@7:00:00 B@ C@7:12:00,1,0": each stop, its time and any further columns."""
    rows = []
    for sequence, call in enumerate(calls.split(), 1):
        stop, (time, *rest) = call.split("@")[0], call.split("@")[1].split(",")
        rows.append(",".join([trip, time, time, stop, str(5 * sequence), *rest]) + "\n")
    return "".join(rows)


def north(**metres):
    return STOPS + "".join(f"{stop},{stop},{50 + distance / 111_195:.7f},8,\n" for stop, distance in metres.items())


FEED = {
    "agency": "agency_id,agency_name\na,Véloce\n",
    "stops": north(A=0, NA=1000, C=4000),
    "routes": ROUTES + "r,a,22,Harbour,3\n",
    "trips": TRIPS + "r,week,t,Quay\n",
    "stop_times": TIMES + times("t", "A@7:00:00 NA@7:04:00 C@7:12:00"),
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20260601,20260630\n",
}


def feed(save=str.encode, folder="", **files):
    return zip_bytes(
        {f"{folder}{name}.txt": save(text) for name, text in {**FEED, **files}.items() if text is not None}
    )


def one_trip(calls, **options):
    return import_gtfs(feed(stop_times=TIMES + times("t", calls)), **options)


def walks(imported):
    return imported.scenario.table("walks").set_index(["from_stop", "to_stop"]).minutes.to_dict()


def timetable(trips, **files):
    """A feed from rows of (route, first departures in minutes from 07:00, "A 4 B 6 C"). Trips are t0, t1 and so on.

    A row may end with its direction_id, and a letter for the block of each departure.
    """
    listed, calls = [], []
    for route, departures, stops, *more in trips:
        words = ["0", *stops.split()]
        direction, blocks = more or ("", [""] * len(departures))
        for minute, block in zip(departures, blocks, strict=True):
            texts = []
            for hop, stop in zip(words[::2], words[1::2], strict=True):
                minute += int(hop)
                texts.append(f"{stop}@{7 + minute // 60}:{minute % 60:02}:00")
            calls.append(times(f"t{len(listed)}", " ".join(texts)))
            listed.append(f"{route},week,t{len(listed)},,{direction},{block}\n")
    header = TRIPS.replace("\n", ",direction_id,block_id\n")
    routes = "".join(f"{route},a,{route},,3\n" for route in dict.fromkeys(row[0] for row in trips))
    return feed(
        **{"routes": ROUTES + routes, "trips": header + "".join(listed), "stop_times": TIMES + "".join(calls), **files}
    )


def said(imported):
    return " ".join((*imported.warnings, *imported.tidying))
