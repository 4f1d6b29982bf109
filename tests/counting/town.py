"""A town for counts to be read against: 07:00 to 09:00 on a Wednesday, with a bus every 15 minutes each way."""

import pandas as pd

from solver_core import Scenario, read_counts
from tests.files.test_counts import figures

COURSES = {"r1:1": "ABC", "r1:2": "CBA", "r2:1": "DBE"}
TOWN = Scenario.from_tables(
    "town",
    lines=pd.DataFrame(
        {
            "line_id": list(COURSES),
            "route": ["1", "1", "2"],
            "route_name": ["Elm Street", "Elm Street", "Oak Street"],
            "direction": ["0", "1", "0"],
            "frequency": 4,
            "vehicle_capacity": 70,
        }
    ),
    line_stops=pd.DataFrame(
        [(line, place, stop, 4) for line, stops in COURSES.items() for place, stop in enumerate(stops)],
        columns=["line_id", "sequence", "stop_id", "minutes"],
    ).assign(minutes=lambda calls: calls.minutes.where(calls.sequence > 0, 0)),
    stops=pd.DataFrame(
        {
            "stop_id": [*"ABCDE"],
            "name": ["Church", "Square", "Hill", "Church", "Marsh"],
            "lon": [0, 0, 0, 0.02, -0.02],
            "lat": [0, 0.01, 0.02, 0.01, 0.01],
        }
    ),
    demand=pd.DataFrame({"origin": ["A"], "destination": ["C"], "trips": [60]}),
).with_service(date="2027-03-03", start="07:00", end="09:00", timezone="America/Los_Angeles")


def read(text, **options):
    return read_counts(TOWN, ("counts.csv", text.encode()), **options)


def hourly(text, **options):
    return figures(read(text, **options))


def warned(text, **options):
    return " ".join(read(text, **options).warnings)
