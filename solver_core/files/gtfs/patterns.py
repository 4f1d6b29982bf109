"""Trips grouped into patterns: the same route, stops and boarding rules."""

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.places.platforms import points
from solver_core.scenario.directions import Course, agreement, label_directions


def stop_sequences(calls: pd.DataFrame) -> pd.Series:
    """For each trip, a number that is the same for the same stops in the same order."""
    return _numbered(calls, ["stop_id"])


def pattern_keys(trips: pd.DataFrame, calls: pd.DataFrame) -> pd.Series:
    """For each trip, a number that is the same for the same route id, stops and boarding rules."""
    return trips.groupby([trips.route_id, _numbered(calls, ["stop_id", "board", "alight"])], sort=False).ngroup()


def _numbered(calls: pd.DataFrame, columns: list[str]) -> pd.Series:
    codes = calls.groupby(columns, sort=False).ngroup().to_numpy()
    keys = {trip: codes[rows].tobytes() for trip, rows in calls.groupby("trip").indices.items()}
    return pd.Series(pd.factorize(pd.Series(list(keys.values()), dtype=object))[0], list(keys))


def without_duplicates(
    runs: pd.DataFrame, trips: pd.DataFrame, calls: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """The runs less those that repeat one of another service, route id or feed, to the second at every stop.

    Copies within one service may be real, such as two school buses together, so they stay.
    """
    runs = runs.assign(
        names=runs.trip.map(trips.names),
        route_id=runs.trip.map(trips.route_id),
        calls=runs.trip.map(_numbered(calls, ["stop", "after", "board", "alight"])),
    )
    same = ["names", "calls", "first", "end", "headway", "day"]
    runs["copy"] = runs.groupby([*same, "service", "route_id"]).cumcount()
    repeated = runs.duplicated([*same, "copy"])
    findings.warn(
        "Duplicate trips left out, which repeat another service's or route's stops and times",
        runs.trip[repeated].map(trips.trip_id),
        "If both do run, raise the frequency.",
    )
    findings.warn(
        "Possible duplicate trips, with the same service, stops and times as another",
        runs.trip[~repeated & (runs["copy"] > 0)].map(trips.trip_id),
        "All were counted. If only one runs, lower the frequency.",
    )
    return runs[~repeated]


def patterns_of(trips: pd.DataFrame, calls: pd.DataFrame, stops: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Each trip's pattern, and a row for each pattern that is its first trip's, with the `trip` and a `direction`."""
    pattern = trips.groupby("pattern_key", sort=False).ngroup()
    patterns = trips.rename_axis("trip").reset_index().groupby(pattern.to_numpy()).first()

    number = stops.index.get_indexer(calls.stop)
    places = points(stops).to_numpy()
    rows = calls.groupby("trip").indices
    directions = pd.Series("", patterns.index, dtype="str")
    for _, route in patterns.groupby("label"):
        courses = [Course(number[rows[trip]], places[number[rows[trip]]]) for trip in route.trip]
        given = route.direction_id.str.removesuffix(".0").tolist()
        directions[route.index] = label_directions(courses, [""] * len(given) if _mixed(courses, given) else given)
    return pattern, patterns.assign(direction=directions)


def _mixed(courses: list[Course], given: list[str]) -> bool:
    """Whether the feed gives one direction_id to a pattern and to its way back."""
    by_ends = {(label, course.stops[0], course.stops[-1]): course for course, label in zip(courses, given, strict=True)}
    pairs = [(course, by_ends.get((label, last, first))) for (label, first, last), course in by_ends.items()]
    if len(set(given)) == 1:
        pairs += [(max(courses, key=lambda course: len(course.stops)), course) for course in courses]
    return any(back is not None and agreement(course, back) < 0 for course, back in pairs)
