"""Building a Network from a scenario's tables, and checking those tables against each other.

Each table has been cleaned by itself already (`schema`). Every fault raises InputError with the file and the row.
"""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Floats, Integers, Texts, frozen, starts
from solver_core.errors import InputError
from solver_core.scenario.network import Network
from solver_core.scenario.schema import reject
from solver_core.scenario.through import read_runs

HEADWAY_ROUNDING = 0.01  # the share by which a line's frequency and its headway may disagree


def line_frequencies(lines: pd.DataFrame) -> Floats:
    """Vehicles an hour, from whichever of frequency and headway each line gives."""
    from_headway = 60 / lines.headway
    reject(
        lines,
        lines.frequency.isna() & from_headway.isna(),
        lambda row: (
            f"line '{row.line_id}' has no frequency. Give a 'frequency' (vehicles an hour) or a 'headway' (minutes)."
        ),
    )
    reject(
        lines,
        (lines.frequency - from_headway).abs() > HEADWAY_ROUNDING * from_headway,
        lambda row: f"frequency {row.frequency:g} and headway {row.headway:g} disagree. Clear one of them.",
    )
    return frozen(np.array(lines.frequency.fillna(from_headway), dtype=float))


def build_network(tables: Mapping[str, pd.DataFrame]) -> Network:
    """The network of some cleaned tables, by their names. It has no shapes yet."""
    lines = tables["lines"]
    stops = tables["stops"]
    settings = tables["sections"]
    if lines.empty:
        raise InputError(f"{lines.attrs['source']} has no lines. Add at least one row.")
    _check_unique(lines, "line_id")
    _check_unique(stops, "stop_id")
    calls = _ordered_calls(lines, tables["line_stops"])
    walks = _distinct_walks(tables["walks"])
    _check_settings(settings, calls)

    # A stop need not be listed in stops.csv. Those that are come first, so a row's place there is its stop's number.
    stop_ids = pd.Index(pd.concat([stops.stop_id, calls.stop_id, walks.from_stop, walks.to_stop]).unique())
    limits.check("stops", len(stop_ids), limits.STOPS, "Merge nearby stops or take a smaller area.")
    aliases = _aliases(tables["stop_aliases"], stop_ids)
    coordinates, geographic = _coordinates(stops)

    arrays = {
        **_stop_arrays(stops, coordinates, calls, stop_ids),
        **_line_arrays(lines),
        **_call_arrays(calls, len(lines), stop_ids),
        **_walk_arrays(walks, stop_ids),
        **_setting_arrays(settings, stop_ids),
    }
    read_only = {name: frozen(np.array(values, order="C")) for name, values in arrays.items()}

    line_numbers = {line_id: number for number, line_id in enumerate(lines.line_id)}
    runs = read_runs(tables["through"], line_numbers)
    return Network(geographic=geographic, aliases=aliases, runs=runs, given_shapes={}, **read_only)


def with_other_calls(network: Network, tables: Mapping[str, pd.DataFrame]) -> Network | None:
    """As `build_network`, but quicker, for tables that differ from those of `network` in line_stops alone.

    Returns:
        The network with its shapes. None unless stops.csv lists every stop, since calls number those that it does not.
    """
    stops = tables["stops"]
    if len(stops) != len(network.stop_ids):
        return None
    calls = _ordered_calls(tables["lines"], tables["line_stops"])
    _check_settings(tables["sections"], calls)
    arrays = _call_arrays(calls, len(network.line_ids), pd.Index(stops.stop_id))
    if (arrays["call_stop"] < 0).any():
        return None

    has_calls = np.bincount(arrays["call_stop"], minlength=len(stops)) > 0
    arrays["ends_only"] = network.zone | ((stops.through.to_numpy() == 0) & ~has_calls)
    read_only: dict[str, Any] = {name: frozen(np.array(values, order="C")) for name, values in arrays.items()}
    return replace(network, **read_only)


# The checks.


def _check_unique(table: pd.DataFrame, *key: str) -> None:
    """No two rows may be the same in all of these columns."""

    def cause(row: pd.Series) -> str:
        values = " with ".join(f"{column} '{row[column]}'" for column in key)
        return f"{values} is repeated. Keep one row for it."

    reject(table, table.duplicated(list(key)), cause)


def _ordered_calls(lines: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """The rows of line_stops.csv, line by line in running order, each with the number of its `line`."""
    calls = calls.assign(line=pd.Index(lines.line_id).get_indexer(calls.line_id))
    reject(calls, calls.line < 0, lambda row: f"line '{row.line_id}' is not in lines.csv. Add it there.")
    order = np.lexsort((calls.sequence, calls.line))
    same_line = np.diff(calls.line.to_numpy()[order]) == 0
    if (same_line & (np.diff(calls.sequence.to_numpy()[order]) == 0)).any():
        _check_unique(calls, "line_id", "sequence")

    calls_by_line = np.bincount(calls.line, minlength=len(lines))
    reject(lines, calls_by_line < 2, lambda row: f"line '{row.line_id}' needs two stops or more in line_stops.csv.")
    longest = lines.line_id.iloc[calls_by_line.argmax()]
    limits.check(f"stops on line '{longest}'", calls_by_line.max(), limits.STOPS_ON_A_LINE, "Split the line.")

    calls = calls.iloc[order]
    minutes = calls.minutes.to_numpy()
    is_first = np.append(True, ~same_line)
    reject(
        calls,
        is_first & (minutes > 0),
        lambda row: (
            f"minutes count from the previous stop, so the first stop of line '{row.line_id}' "
            f"takes 0 or nothing, not {row.minutes:g}."
        ),
    )
    reject(calls, ~is_first & np.isnan(minutes), lambda _: "minutes is empty. Give the time from the last stop.")
    reject(
        calls,
        calls.layover.to_numpy() > np.nan_to_num(calls.dwell.to_numpy()) + 1e-9,
        lambda row: f"layover is a part of dwell, so dwell must be at least {row.layover:g}. Raise it.",
    )
    return calls


def _distinct_walks(walks: pd.DataFrame) -> pd.DataFrame:
    """Each walk once. A row may be repeated, but one walk may not have two different times."""
    walks = walks.drop_duplicates(["from_stop", "to_stop", "minutes"])
    reject(walks, walks.from_stop == walks.to_stop, lambda _: "a walk must join two different stops.")
    _check_unique(walks, "from_stop", "to_stop")
    return walks


def _check_settings(settings: pd.DataFrame, calls: pd.DataFrame) -> None:
    """Each row of sections.csv must be about a ride that some line offers."""
    if settings.empty:
        return
    _check_unique(settings, "from_stop", "to_stop")

    # A line offers a ride if its first call at the one stop comes before its last call at the other.
    visits = calls.groupby(["stop_id", "line"]).sequence.agg(earliest="min", latest="max").reset_index()
    boardings = visits[["stop_id", "line", "earliest"]].rename(columns={"stop_id": "from_stop"})
    alightings = visits[["stop_id", "line", "latest"]].rename(columns={"stop_id": "to_stop"})
    rides = settings[["from_stop", "to_stop"]].reset_index()  # the index becomes the column `row`
    rides = rides.merge(boardings).merge(alightings)
    is_offered = (rides.earliest < rides.latest) & (rides.from_stop != rides.to_stop)
    reject(
        settings,
        ~settings.index.isin(rides.row[is_offered]),
        lambda row: f"no line runs from '{row.from_stop}' to '{row.to_stop}'. Correct or delete the row.",
    )


def _aliases(table: pd.DataFrame, stop_ids: pd.Index) -> Mapping[str, str]:
    """The id of the stop that each alias stands for."""
    _check_unique(table, "alias")
    no_such_stop = stop_ids.get_indexer(table.stop_id) < 0
    reject(table, no_such_stop, lambda row: f"there is no stop '{row.stop_id}'. Correct or delete the row.")
    return MappingProxyType(dict(zip(table.alias.tolist(), table.stop_id.tolist(), strict=True)))


def _coordinates(stops: pd.DataFrame) -> tuple[Floats, bool]:
    """The coordinates of the listed stops, and whether they are geographic, as they are if any stop has lon or lat."""
    geographic = bool(stops[["lon", "lat"]].notna().any(axis=None))
    east = "lon" if geographic else "x"
    north = "lat" if geographic else "y"
    reject(stops, stops[east].isna() != stops[north].isna(), lambda _: f"give both {east} and {north}.")
    reject(
        stops,
        (stops.lon.abs() > 180) | (stops.lat.abs() > 90),
        lambda row: f"lon {row.lon:g}, lat {row.lat:g} is not on the globe. Swap them, or use x and y.",
    )
    return stops[[east, north]].to_numpy(float), geographic


# The arrays, each under its name in Network.


def _stop_arrays(stops: pd.DataFrame, coordinates: Floats, calls: pd.DataFrame, stop_ids: pd.Index) -> dict[str, Any]:
    is_zone = stops.zone == 1
    has_calls = pd.Index(calls.stop_id.unique()).get_indexer(stops.stop_id) >= 0
    ends_only = is_zone | ((stops.through == 0) & ~has_calls)

    unlisted_ids = stop_ids[len(stops) :].to_numpy(object)
    false_for_unlisted = np.zeros(len(unlisted_ids), dtype=bool)
    return {
        "stop_ids": stop_ids.to_numpy(object),
        "stop_names": np.concatenate([_or_else(stops.name, stops.stop_id), unlisted_ids]),
        "zone": np.concatenate([is_zone, false_for_unlisted]),
        "ends_only": np.concatenate([ends_only, false_for_unlisted]),
        "coordinates": np.vstack([coordinates, np.full((len(unlisted_ids), 2), np.nan)]),
    }


def _line_arrays(lines: pd.DataFrame) -> dict[str, Any]:
    return {
        "line_ids": lines.line_id.to_numpy(object),
        "line_names": _or_else(lines.name, lines.line_id),
        "routes": _or_else(lines.route, lines.line_id),
        "line_route_names": _route_names(lines),
        "given_directions": lines.direction.to_numpy(object),
        "line_colors": _colors(lines.color),
        "vehicle_capacity": lines.vehicle_capacity,
    }


def _call_arrays(calls: pd.DataFrame, line_count: int, stop_ids: pd.Index) -> dict[str, Any]:
    line = calls.line.to_numpy()
    goes_on = line[1:] == line[:-1]
    between_ends = np.append(False, goes_on) & np.append(goes_on, False)  # nobody sits out a stand at a terminus
    return {
        "line_start": starts(line, line_count),
        "call_line": line,
        "call_stop": stop_ids.get_indexer(calls.stop_id),
        "call_sequence": calls.sequence,
        "call_minutes": np.nan_to_num(calls.minutes.to_numpy()),
        "call_dwell": np.nan_to_num(calls.dwell.to_numpy()) * between_ends,
        "call_layover": np.nan_to_num(calls.layover.to_numpy()) * between_ends,
        "board": calls.board.to_numpy() != 0,  # an empty cell allows it
        "alight": calls.alight.to_numpy() != 0,
    }


def _walk_arrays(walks: pd.DataFrame, stop_ids: pd.Index) -> dict[str, Any]:
    start, walks = _sorted_by_first_stop(walks, stop_ids)
    return {"walk_start": start, "walk_to": stop_ids.get_indexer(walks.to_stop), "walk_minutes": walks.minutes}


def _setting_arrays(settings: pd.DataFrame, stop_ids: pd.Index) -> dict[str, Any]:
    start, settings = _sorted_by_first_stop(settings, stop_ids)
    return {
        "setting_start": start,
        "setting_to": stop_ids.get_indexer(settings.to_stop),
        "setting_values": settings[["minutes", "crowding_scale", "competing_flow_weight"]],
        "setting_names": settings.name.to_numpy(object),
    }


def _sorted_by_first_stop(table: pd.DataFrame, stop_ids: pd.Index) -> tuple[Integers, pd.DataFrame]:
    """Where each stop's rows begin, and the table sorted by the number of its `from_stop`."""
    from_stop = stop_ids.get_indexer(table.from_stop)
    order = np.argsort(from_stop, kind="stable")
    return starts(from_stop, len(stop_ids)), table.iloc[order]


def _or_else(texts: pd.Series, fallback: pd.Series) -> Texts:
    """Each text, or its fallback where it is empty."""
    return np.array(texts.where(texts != "", fallback), dtype=object)


def _route_names(lines: pd.DataFrame) -> Texts:
    """The column `route_name`, which is for people to read. It changes no result, so any format may have it."""
    if "route_name" not in lines:
        return np.full(len(lines), "", dtype=object)
    return np.array(lines.route_name.astype("str").fillna("").str.strip(), dtype=object)


def _colors(texts: pd.Series) -> Texts:
    """Each text of six hexadecimal digits as "#RRGGBB", and any other as ""."""
    lost_its_zeros = texts.str.fullmatch("[0-9]{1,5}")  # a spreadsheet takes 001234 for a number
    digits = texts.str.removeprefix("#").mask(lost_its_zeros, texts.str.zfill(6))
    is_color = digits.str.fullmatch("[0-9A-Fa-f]{6}")
    colors = "#" + digits.str.upper()
    return np.array(colors.where(is_color, ""), dtype=object)
