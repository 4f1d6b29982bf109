"""Trips grouped into patterns: those with the same route, stops and boarding rules."""

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.places.platforms import points
from solver_core.scenario.directions import Course, agreement, label_directions


def stop_sequences(calls: pd.DataFrame) -> pd.Series:
    """For each trip, a number that is the same for the same stops in the same order."""
    return _number_alike_trips(calls, ["stop_id"])


def pattern_keys(trips: pd.DataFrame, calls: pd.DataFrame) -> pd.Series:
    """For each trip, a number that is the same for the same route id, stops and boarding rules."""
    stops_and_rules = _number_alike_trips(calls, ["stop_id", "board", "alight"])
    return trips.groupby([trips.route_id, stops_and_rules], sort=False).ngroup()


def without_duplicates(
    runs: pd.DataFrame, trips: pd.DataFrame, calls: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """The runs less those that repeat one of another service, route id or feed, to the second at every stop.

    Copies within one service may be real, such as two school buses together, so they stay, with a warning.

    Args:
        runs: The runs of departures, each with its `service` and `day`.
        trips: By trip, its `trip_id`, its `route_id` and its route's `names`.
        calls: Each trip's merged `stop`s, with the seconds `after` its departure and the boarding rules.
        findings: Is told of both kinds of copy.
    """
    timings = _number_alike_trips(calls, ["stop", "after", "board", "alight"])
    runs = runs.assign(
        names=runs.trip.map(trips.names), route_id=runs.trip.map(trips.route_id), timing=runs.trip.map(timings)
    )
    same_departures = ["names", "timing", "first", "end", "headway", "day"]

    # Copies are numbered within each service and route id. So the second of one service repeats only another's second.
    runs["copy"] = runs.groupby([*same_departures, "service", "route_id"]).cumcount()
    repeats_another_service = runs.duplicated([*same_departures, "copy"])
    repeats_own_service = ~repeats_another_service & (runs["copy"] > 0)

    findings.warn(
        "duplicate_trips",
        "Duplicate trips left out, which repeat another service's or route's stops and times",
        runs.trip[repeats_another_service].map(trips.trip_id),
        "If both do run, raise the frequency.",
    )
    findings.warn(
        "possible_duplicate_trips",
        "Possible duplicate trips, with the same service, stops and times as another",
        runs.trip[repeats_own_service].map(trips.trip_id),
        "All were counted. If only one runs, lower the frequency.",
    )
    return runs[~repeats_another_service]


def patterns_of(trips: pd.DataFrame, calls: pd.DataFrame, stops: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    """Number the patterns from 0, and give each a direction.

    Args:
        trips: By trip, its `pattern_key`, its route's `label` and the feed's `direction_id`.
        calls: Each trip's merged `stop`s in order.
        stops: By merged stop, its `lon` and `lat`.

    Returns:
        Each trip's pattern; and by pattern, the columns of its first trip, with that `trip` and a `direction`.
    """
    pattern_of_trip = trips.groupby("pattern_key", sort=False).ngroup()
    patterns = trips.rename_axis("trip").reset_index().groupby(pattern_of_trip.to_numpy()).first()
    return pattern_of_trip, patterns.assign(direction=_directions(patterns, calls, stops))


def _number_alike_trips(calls: pd.DataFrame, columns: list[str]) -> pd.Series:
    """For each trip, a number that is the same for trips whose calls agree, one by one, in `columns`."""
    call_codes = calls.groupby(columns, sort=False).ngroup().to_numpy()
    rows_of_trip = calls.groupby("trip").indices
    fingerprints = [call_codes[rows].tobytes() for rows in rows_of_trip.values()]  # bytes can be hashed
    numbers, _ = pd.factorize(pd.Series(fingerprints, dtype=object))
    return pd.Series(numbers, list(rows_of_trip))


def _directions(patterns: pd.DataFrame, calls: pd.DataFrame, stops: pd.DataFrame) -> pd.Series:
    """Each pattern's direction: the feed's own, or one found from the stops where that is missing or cannot be true."""
    stop_of_call = stops.index.get_indexer(calls.stop)
    stop_points = points(stops).to_numpy()
    rows_of_trip = calls.groupby("trip").indices

    def course_of(trip: int) -> Course:
        stops_of_trip = stop_of_call[rows_of_trip[trip]]
        return Course(stops_of_trip, stop_points[stops_of_trip])

    directions = pd.Series("", patterns.index, dtype="str")
    for _, route in patterns.groupby("label"):
        courses = [course_of(trip) for trip in route.trip]
        given = route.direction_id.str.removesuffix(".0").tolist()
        if _has_one_id_for_both_ways(courses, given):
            given = [""] * len(given)
        directions[route.index] = label_directions(courses, given)
    return directions


def _has_one_id_for_both_ways(courses: list[Course], direction_ids: list[str]) -> bool:
    """Whether the feed gives the same direction_id to one of a route's patterns and to its way back."""
    by_ends = {}
    for course, direction in zip(courses, direction_ids, strict=True):
        by_ends[direction, course.stops[0], course.stops[-1]] = course

    # The suspects are two patterns with one id, of which each ends where the other starts.
    suspects = []
    for (direction, first, last), course in by_ends.items():
        if (direction, last, first) in by_ends:
            suspects.append((course, by_ends[direction, last, first]))
    if len(set(direction_ids)) == 1:  # then any pattern may be the way back of the longest
        longest = max(courses, key=lambda course: len(course.stops))
        suspects += [(longest, course) for course in courses]
    return any(agreement(one, other) < 0 for one, other in suspects)
