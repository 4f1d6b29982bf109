"""Every stop id of a feed with its place and its station, and without the placeholders that stand in for either."""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, numbers
from solver_core.scenario.geometry import on_the_globe

WIDEST_STATION = 1_000  # metres
ROUNDING = 60  # seconds by which a timetable in whole minutes can shorten a hop
FLYING = 1_000  # km/h
MOST_NAMES_AT_A_POINT = 4
_NO_PARENT = ("0", "-1", "null", "none", "nan", "na", "n/a", "\\n", "-")


def platforms_of(feed: Feed, calls: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """By stop id: `name`, `code`, `lon`, `lat`, its `parent`, and the `station` at the top. Each is its own if none.

    `calls` have their mode's `top_speed`, by which stops in the wrong place are found.
    """
    given = feed["stops"].set_index("stop_id")
    undefined = pd.Index(calls.stop_id.unique()).difference(given.index)
    findings.warn("Stops missing from stops.txt, kept without coordinates", undefined, "Add them there.")
    given = given.reindex([*given.index, *undefined], fill_value="")
    table = pd.DataFrame(
        {
            "name": given.stop_name,
            "code": given.stop_code,
            "lon": numbers(given.stop_lon),
            "lat": numbers(given.stop_lat),
        }
    )
    placed = (table.lon.abs() <= 180) & (table.lat.abs() <= 90) & ((table.lon != 0) | (table.lat != 0))
    table.loc[~placed, ["lon", "lat"]] = np.nan
    findings.warn(
        "Served stops with no usable coordinates",
        table.index[~placed & table.index.isin(calls.stop_id.unique())].difference(undefined),
        "No walks lead to them. Give their stop_lat and stop_lon.",
    )
    table.loc[_misplaced(table, given.parent_station, calls, findings), ["lon", "lat"]] = np.nan

    parent = _parents(table, given, findings)
    absent = pd.Index(parent.unique()).difference(table.index)
    findings.tidy("Parent stations missing from stops.txt, used all the same", len(absent))
    table = table.assign(parent=parent).reindex([*table.index, *absent]).fillna({"name": "", "code": ""})
    table["parent"] = table.parent.fillna(table.index.to_series())
    return table.assign(station=table.parent.map(table.parent))  # a boarding area's parent is a platform


def points(table: pd.DataFrame) -> pd.DataFrame:
    """Each row's place in metres."""
    return pd.DataFrame(on_the_globe(table[["lon", "lat"]].to_numpy()), table.index)


def _parents(table: pd.DataFrame, given: pd.DataFrame, findings: Findings) -> pd.Series:
    """Each stop's parent, or itself. A parent whose platforms are far apart is no station."""
    parent = given.parent_station
    parent = parent.mask(parent.str.lower().isin(_NO_PARENT) & ~parent.isin(given.index), "")
    findings.tidy("Placeholders for no parent station, such as 0", (parent != given.parent_station).sum())
    children = points(table)[(parent != "") & (numbers(given.location_type).fillna(0) == 0)].groupby(parent)
    spread = ((children.max() - children.min()) ** 2).sum(axis=1) ** 0.5
    scattered = spread.index[spread > WIDEST_STATION]
    findings.warn(
        f"Parent stations whose stops are over {WIDEST_STATION:,} m apart",
        scattered,
        "Those stops were kept apart. Check their parent_station and their coordinates.",
    )
    return parent.mask((parent == "") | parent.isin(scattered), given.index.to_series())


def _misplaced(table: pd.DataFrame, parent: pd.Series, calls: pd.DataFrame, findings: Findings) -> pd.Series:
    """Which stops cannot be where the feed says. Warns of these, and of impossible hops that they do not explain."""
    calls = calls[calls.time.notna() & calls.stop_id.map(table.lon).notna()]
    place = points(table).loc[calls.stop_id].set_axis(calls.index)
    trip = calls.trip

    def speed(steps: int) -> pd.Series:
        """Km/h in a straight line from the call so many steps before."""
        metres = (place.groupby(trip).diff(steps) ** 2).sum(axis=1) ** 0.5
        return 3.6 * metres / (calls.time.groupby(trip).diff(steps) % DAY + ROUNDING)

    def at_next(flags: pd.Series) -> pd.Series:
        return flags.shift(-1, fill_value=False)

    arriving = speed(1)
    fast_in = arriving > calls.top_speed
    fine_in = arriving <= calls.top_speed
    fast_out = at_next(fast_in)
    flying = arriving > FLYING
    detour = fast_in & fast_out & at_next(speed(2) <= calls.top_speed)
    far_start = ~trip.duplicated() & at_next(flying) & at_next(at_next(fine_in))
    far_end = ~trip.duplicated(keep="last") & flying & fine_in.shift(fill_value=False)

    def mostly(flags: pd.Series) -> pd.Series:
        return flags.groupby(calls.stop_id).mean().reindex(table.index) > 0.5

    point = [table.lon, table.lat]
    names = table.name.mask(parent != "", parent).groupby(point).transform("nunique")
    suspect = (names > 1) & mostly(fast_in | fast_out).groupby(point).transform("any").fillna(False).astype(bool)
    misplaced = mostly(detour | far_start | far_end) | suspect
    findings.warn(
        "Stops whose coordinates are a placeholder or a mistake, since no vehicle could get there in time",
        table.index[misplaced],
        "They were kept without coordinates or walks. Correct stops.txt.",
    )
    findings.warn(
        "Stops with different names at exactly the same coordinates",
        table.index[(names > MOST_NAMES_AT_A_POINT) & ~misplaced],
        "They were taken as one place. If the coordinates are a placeholder, correct stops.txt.",
    )
    sound = ~calls.stop_id.isin(table.index[misplaced])
    left = fast_in & sound & sound.shift(fill_value=False)
    findings.warn(
        "Hops at an impossible speed for their mode",
        calls.stop_id.shift()[left] + " to " + calls.stop_id[left],
        "They were kept. Check their times, and their stops' coordinates.",
    )
    return misplaced
