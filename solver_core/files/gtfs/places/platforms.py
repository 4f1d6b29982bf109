"""Every stop id of a feed with its place and its station, and without the placeholders that stand in for either."""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.places.misplaced import misplaced_platforms
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import numbers
from solver_core.scenario.geometry import on_the_globe

WIDEST_STATION = 1_000  # metres
_NO_PARENT = ("0", "-1", "null", "none", "nan", "na", "n/a", "\\n", "-")  # what databases write for an empty cell


def platforms_of(feed: Feed, calls: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Describe every stop id that stops.txt lists, that a call names, or that is given as a parent.

    Args:
        feed: The feed.
        calls: As `calls_of` gives them, with their mode's `top_speed`, by which stops in the wrong place are found.
        findings: Is told of what is missing or cannot be true.

    Returns:
        By stop id, its `name` and `code`; its `lon` and `lat`, which are NaN unless they can be believed; its `parent`;
        and its `station`, which is the parent's parent. A stop with no parent is its own.
    """
    listed = feed["stops"].set_index("stop_id")
    called_at = pd.Index(calls.stop_id.unique())
    unlisted = called_at.difference(listed.index)
    findings.warn(
        "stops_not_listed", "Stops missing from stops.txt, kept without coordinates", unlisted, "Add them there."
    )
    given = listed.reindex([*listed.index, *unlisted], fill_value="")
    table = pd.DataFrame(
        {
            "name": given.stop_name,
            "code": given.stop_code,
            "lon": numbers(given.stop_lon),
            "lat": numbers(given.stop_lat),
        }
    )

    on_earth = (table.lon.abs() <= 180) & (table.lat.abs() <= 90)
    at_zero_zero = (table.lon == 0) & (table.lat == 0)
    unplaced = ~on_earth | at_zero_zero
    table.loc[unplaced, ["lon", "lat"]] = np.nan
    findings.warn(
        "no_coordinates",
        "Served stops with no usable coordinates",
        table.index[unplaced & table.index.isin(called_at)].difference(unlisted),
        "No walks lead to them. Give their stop_lat and stop_lon.",
    )
    misplaced = misplaced_platforms(table, points(table), given.parent_station, calls, findings)
    table.loc[misplaced, ["lon", "lat"]] = np.nan
    return _with_stations(table, _parents(table, given, findings), findings)


def points(table: pd.DataFrame) -> pd.DataFrame:
    """Each row's `lon` and `lat` as a point on three axes, in metres, so that distances are straight lines."""
    return pd.DataFrame(on_the_globe(table[["lon", "lat"]].to_numpy()), table.index)


def _parents(table: pd.DataFrame, given: pd.DataFrame, findings: Findings) -> pd.Series:
    """Each stop's parent, or itself. `given` is stops.txt. A parent whose platforms are far apart is no station."""
    own_id = given.index.to_series()
    parent = given.parent_station
    if (parent == "").all():
        return own_id
    is_placeholder = parent.str.lower().isin(_NO_PARENT) & ~parent.isin(given.index)
    parent = parent.mask(is_placeholder, "")
    findings.tidy("parent_placeholders", "Placeholders for no parent station, such as 0", is_placeholder.sum())

    # A station's width is the diagonal of the box round its platforms, leaving out its entrances and passages.
    is_platform = numbers(given.location_type).fillna(0) == 0
    by_parent = points(table)[(parent != "") & is_platform].groupby(parent)
    box = by_parent.max() - by_parent.min()
    width = (box**2).sum(axis=1) ** 0.5
    scattered = width.index[width > WIDEST_STATION]
    findings.warn(
        "scattered_stations",
        f"Parent stations whose stops are over {WIDEST_STATION:,} m apart",
        scattered,
        "Those stops were kept apart. Check their parent_station and their coordinates.",
    )
    return parent.mask((parent == "") | parent.isin(scattered), own_id)


def _with_stations(table: pd.DataFrame, parent: pd.Series, findings: Findings) -> pd.DataFrame:
    """The table with each row's `parent` and `station`, and with a row for each parent that it lacked."""
    unlisted = pd.Index(parent.unique()).difference(table.index)
    findings.tidy("parents_not_listed", "Parent stations missing from stops.txt, used all the same", len(unlisted))
    table = table.assign(parent=parent).reindex([*table.index, *unlisted])
    table = table.fillna({"name": "", "code": ""})
    table["parent"] = table.parent.fillna(table.index.to_series())

    # There are two levels at most: a boarding area's parent is a platform, and a platform's is a station.
    return table.assign(station=table.parent.map(table.parent))
