"""A small town's week, as a feed and as a project.

Route 1 runs every day, and is slower in the morning peak. Route 2 runs on weekdays from 06:00 to 19:00. Route 3 is a
tram on Saturdays only. Each of route 1's buses stands for 10 minutes at either end.
"""

from functools import cache

from solver_core import import_week
from tests.gtfs.builders import ROUTES, TIMES, feed, north, times

WEDNESDAY = "2026-06-10"
CALENDAR = (
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20260601,20260630\nsat,0,0,0,0,0,1,0,20260601,20260630\nsun,0,0,0,0,0,0,1,20260601,20260630\n"
)


def departures():
    """(route, service, block, direction, minute of departure, stops, minutes a hop) for every trip."""
    for service, first, last in (("week", 5, 24), ("sat", 8, 20), ("sun", 10, 18)):
        for hour in range(first, last + 1):
            hop = 12 if service == "week" and 6 <= hour < 9 else 10
            yield "1", service, service, 0, 60 * hour, "ABC", hop
            yield "1", service, service, 1, 60 * hour + 30, "CBA", hop
    for minute in range(6 * 60, 19 * 60, 30):
        yield "2", "week", "", 0, minute, "BDE", 3
        yield "2", "week", "", 1, minute + 10, "EDB", 3
    for minute in range(10 * 60, 16 * 60, 60):
        yield "3", "sat", "", 0, minute, "AE", 15
        yield "3", "sat", "", 1, minute + 20, "EA", 15


def weekly_feed(services=("week", "sat", "sun"), blocks=True):
    trips = ["route_id,service_id,trip_id,direction_id,block_id\n"]
    calls = [TIMES]
    for number, (route, service, block, direction, minute, stops, hop) in enumerate(departures()):
        if service in services:
            trips.append(f"{route},{service},t{number},{direction},{block if blocks else ''}\n")
            at = [divmod(minute + place * hop, 60) for place in range(len(stops))]
            calls.append(
                times(f"t{number}", " ".join(f"{s}@{h}:{m:02}:00" for s, (h, m) in zip(stops, at, strict=True)))
            )
    return feed(
        stops=north(A=0, B=3000, C=6000, D=4000, E=5000),
        routes=ROUTES + "1,a,1,Main Street,3\n2,a,2,Hill,3\n3,a,3,Market,0\n",
        trips="".join(trips),
        stop_times="".join(calls),
        calendar=CALENDAR,
    )


def timetable_hours(service, route=None):
    """A day's running hours, added up trip by trip."""
    own = [trip for trip in departures() if trip[1] == service and route in (None, trip[0])]
    return sum((len(stops) - 1) * hop for *_, stops, hop in own) / 60


@cache
def weekly():
    """The project, which is imported once."""
    return import_week(weekly_feed(), date=WEDNESDAY).project
