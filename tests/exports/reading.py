"""An exported feed as another program would read it, with none of our own import."""

import csv
import datetime
import io
import re
import zipfile
from collections import defaultdict
from itertools import pairwise

from solver_core import gtfs_zip

KEYS = {
    "agency": ["agency_id"],
    "calendar": ["service_id"],
    "stops": ["stop_id"],
    "routes": ["route_id"],
    "trips": ["trip_id"],
    "stop_times": ["trip_id", "stop_sequence"],
    "frequencies": ["trip_id", "start_time"],
    "transfers": ["from_stop_id", "to_stop_id", "from_trip_id", "to_trip_id"],
}
REFERENCES = {
    "routes": {"agency_id": "agency"},
    "trips": {"route_id": "routes", "service_id": "calendar"},
    "stop_times": {"trip_id": "trips", "stop_id": "stops"},
    "frequencies": {"trip_id": "trips"},
    "transfers": {"from_stop_id": "stops", "to_stop_id": "stops", "from_trip_id": "trips", "to_trip_id": "trips"},
}


def seconds(clock):
    assert re.fullmatch("[0-9]{2,}:[0-5][0-9]:[0-5][0-9]", clock)
    hours, minutes, rest = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + rest


class Exported:
    """A scenario's feed, checked against the rules of the GTFS reference."""

    def __init__(self, scenario):
        self.zip = gtfs_zip(scenario)
        self.tables = defaultdict(list)
        archive = zipfile.ZipFile(io.BytesIO(self.zip))
        for name in archive.namelist():
            self.tables[name.removesuffix(".txt")] = list(csv.DictReader(io.StringIO(archive.read(name).decode())))
        self.calls = self._by("stop_times", "trip_id")
        self.bands = self._by("frequencies", "trip_id")
        self._check_ids()
        self._check_times()

    def column(self, table, name):
        return [row[name] for row in self.tables[table]]

    def transfers(self, kind):
        rows = [row for row in self.tables["transfers"] if row["transfer_type"] == str(kind)]
        return {(row["from_stop_id"], row["to_stop_id"]) for row in rows}

    def runs_on(self, day):
        """The service ids of a date."""
        return {
            row["service_id"]
            for row in self.tables["calendar"]
            if row["start_date"] <= f"{day:%Y%m%d}" <= row["end_date"] and row[f"{day:%A}".lower()] == "1"
        }

    def passing(self, stop, start, end, date="2026-06-10"):
        """The minutes from a date's midnight, within [start, end), at which vehicles leave a stop."""
        found = []
        for days_before in (0, 1):
            services = self.runs_on(datetime.date.fromisoformat(date) - datetime.timedelta(days_before))
            for trip in self.tables["trips"]:
                calls = self.calls[trip["trip_id"]]
                times = [seconds(call["departure_time"]) for call in calls]
                after = [time - times[0] for call, time in zip(calls, times, strict=True) if call["stop_id"] == stop]
                if trip["service_id"] in services:
                    firsts = self._departures(trip["trip_id"])
                    found += [(first + more) / 60 - 1440 * days_before for first in firsts for more in after]
        return sorted(time for time in found if start <= time < end)

    def _departures(self, trip):
        repeated = [
            time
            for band in self.bands[trip]
            for time in range(seconds(band["start_time"]), seconds(band["end_time"]), int(band["headway_secs"]))
        ]
        return repeated or [seconds(self.calls[trip][0]["departure_time"])]

    def _by(self, table, column):
        groups = defaultdict(list)
        for row in self.tables[table]:
            groups[row[column]].append(row)
        return groups

    def _check_ids(self):
        for table, key in KEYS.items():
            keys = [tuple(row.get(column) for column in key) for row in self.tables[table]]
            assert len(set(keys)) == len(keys), table
        for table, columns in REFERENCES.items():
            for column, target in columns.items():
                named = {row.get(column) for row in self.tables[table]} - {None, ""}
                assert named <= set(self.column(target, KEYS[target][0])), (table, column)
        assert all(row["route_short_name"] or row["route_long_name"] for row in self.tables["routes"])
        assert all(re.fullmatch("[0-9]*", row["min_transfer_time"]) for row in self.tables["transfers"])
        assert all(abs(float(row["stop_lon"])) <= 180 for row in self.tables["stops"])

    def _check_times(self):
        for calls in self.calls.values():
            times = [seconds(call[column]) for call in calls for column in ("arrival_time", "departure_time")]
            assert len(calls) >= 2 and times == sorted(times)
        for band in self.tables["frequencies"]:
            span = seconds(band["end_time"]) - seconds(band["start_time"])
            assert span > 0 and (band["exact_times"] == "0" or span % int(band["headway_secs"]))
        blocks = self._by("trips", "block_id")
        for block in blocks.keys() - {""}:
            for before, after in pairwise(self.calls[trip["trip_id"]] for trip in blocks[block]):
                assert seconds(before[-1]["arrival_time"]) <= seconds(after[0]["departure_time"])
