"""Patterns as the lines of a scenario."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings


def line_calls(calls: pd.DataFrame, patterns: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The calls of each pattern from its `first`, with times that are the mean over its departures.

    Consecutive calls at one merged stop become one, and the run time is kept.
    """
    calls = calls[calls.place >= calls.pattern.map(patterns["first"])]
    share = calls.departures / calls.groupby(["pattern", "place"]).departures.transform("sum")
    calls = calls.assign(minutes=calls.minutes * share, dwell=calls.dwell * share, layover=calls.layover * share)
    totals = {"minutes": "sum", "dwell": "sum", "layover": "sum", "board": "any", "alight": "any"}
    calls = calls.groupby(["pattern", "place"]).agg({"stop": "first", **totals}).reset_index()
    starts = ~calls.pattern.duplicated()
    visit = ((calls.stop != calls.stop.shift()) | starts).cumsum().to_numpy()
    calls = calls.assign(minutes=calls.minutes.mask(starts, 0.0))
    calls = calls.groupby(visit).agg({"pattern": "first", "stop": "first", **totals})

    sequence = calls.groupby("pattern").cumcount() + 1
    inside_first = calls.minutes.where(sequence == 1, 0.0)
    minutes = calls.minutes - inside_first + inside_first.shift(fill_value=0.0) * (sequence == 2)
    between_ends = (sequence > 1) & calls.pattern.duplicated(keep="last")
    standing = calls[["dwell", "layover"]].where(between_ends).round(3).replace(0.0, np.nan)
    lasting = calls.pattern.duplicated(keep=False)
    findings.tidy("Patterns skipped because all their stops merged into one", (~lasting).sum())
    calls = calls.assign(sequence=sequence, minutes=minutes.round(3), **standing).rename(columns={"stop": "stop_id"})
    return calls.astype({"board": int, "alight": int})[lasting]


def line_table(
    patterns: pd.DataFrame, last_stops: pd.Series, hours: float, places: Mapping[str, float]
) -> pd.DataFrame:
    """The table of lines, indexed by pattern. `last_stops` names where each pattern that is kept ends."""
    patterns = patterns.loc[last_stops.index]
    patterns = patterns.assign(number=_numbers(patterns)).sort_values(["route_order", "number"])
    headsign = patterns.trip_headsign
    towards = headsign.str.replace("(?i)^to ", "", regex=True).mask(headsign == "", last_stops)
    return pd.DataFrame(
        {
            "line_id": patterns.route_id + ":" + patterns.number.astype("str"),
            "route": patterns.label,
            "name": patterns.label + " to " + towards,
            "frequency": patterns.departures / hours,
            "vehicle_capacity": patterns["mode"].map(places),
            "direction": patterns.direction,
            "color": patterns.color,
            "gtfs_route_id": patterns.route_id,
            "gtfs_route_type": patterns.special_type,
            "mode": patterns["mode"],
            "route_name": patterns.route_name,
        }
    )


def _numbers(patterns: pd.DataFrame) -> pd.Series:
    """Each line's number within its route_id. Scripts rely on these.

    First come the sequences of stops that the service day's own departures in the window follow, the commonest first
    and then in the order of trips.txt. Other boarding rules on those, and other sequences, follow them.
    """
    patterns = patterns.sort_values("departures", ascending=False, kind="stable")
    patterns = patterns.assign(further=patterns.duplicated(["route_id", "sequence"]) | patterns.stated.isna())
    ranked = patterns.sort_values(["further", "stated", "first_stated"], ascending=[True, False, True])
    return ranked.groupby("route_id").cumcount() + 1
