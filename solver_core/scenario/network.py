"""Stops, lines and walks: checked against each other, and laid out as flat arrays for the kernels.

A *call* is one line's visit to one stop. Calls are numbered line by line in running order, and the
segment from call c to call c + 1 has the number c.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Flags, Floats, Integers, Texts, frozen, starts
from solver_core.errors import InputError, unknown
from solver_core.scenario.directions import Course, label_directions
from solver_core.scenario.geometry import in_metres
from solver_core.scenario.schema import reject
from solver_core.scenario.shapes.shape import Shape
from solver_core.scenario.through import Run, read_runs
from solver_core.scenario.workings import LineCalls, Workings, lay_out


@dataclass(frozen=True, eq=False)
class Network:
    """Everything in a scenario but its frequencies, demand and parameters. Arrays are read-only."""

    stop_ids: Texts  # (stops,)
    stop_names: Texts  # the id where there is no name
    zone: Flags
    ends_only: Flags  # no path passes through: zones, and stops with `through` 0 at which no line calls
    coordinates: Floats  # (stops, 2), NaN where not given
    geographic: bool  # longitude and latitude rather than x and y
    line_ids: Texts  # (lines,)
    line_names: Texts
    routes: Texts
    given_directions: Texts  # empty where lines.csv has none
    line_colors: Texts  # as "#RRGGBB", or empty
    vehicle_capacity: Floats
    line_start: Integers  # (lines + 1,), the first call of each
    call_line: Integers  # (calls,)
    call_stop: Integers
    call_sequence: Floats
    call_minutes: Floats  # from the previous call
    call_dwell: Floats  # minutes standing, paid by those who stay on; 0 at a line's two ends
    board: Flags
    alight: Flags
    walk_start: Integers  # (stops + 1,), walks sorted by the stop they leave
    walk_to: Integers
    walk_minutes: Floats
    setting_start: Integers  # (stops + 1,), section settings sorted likewise
    setting_to: Integers
    setting_values: Floats  # (settings, 3): minutes, crowding_scale, competing_flow_weight; NaN if unset
    setting_names: Texts
    aliases: Mapping[str, str]  # other ids by which the demand may name a stop
    call_layover: Floats  # (calls,), the part of the dwell that is a stand between two joined trips
    runs: tuple[Run, ...]  # the through runs
    line_route_names: Texts  # (lines,), the long name that each gives its route; empty if none
    given_shapes: Mapping[str, Shape]  # by line id; see `current_shapes`

    @cached_property
    def stop_numbers(self) -> Mapping[str, int]:
        return {stop: index for index, stop in enumerate(self.stop_ids)}

    @cached_property
    def line_numbers(self) -> Mapping[str, int]:
        return {line: index for index, line in enumerate(self.line_ids)}

    @cached_property
    def run_minutes(self) -> Floats:
        """Each line's time from end to end, with its dwell."""
        return frozen(np.add.reduceat(self.call_minutes + self.call_dwell, self.line_start[:-1]))

    @cached_property
    def running_minutes(self) -> Floats:
        """Each line's time as its hours are counted: `run_minutes` less any stands between joined trips."""
        return frozen(self.run_minutes - np.add.reduceat(self.call_layover, self.line_start[:-1]))

    @cached_property
    def workings(self) -> Workings:
        """The lines and through runs as the solver sees them."""
        calls = LineCalls(self.call_line, self.call_stop, self.call_minutes, self.call_dwell, self.board, self.alight)
        return lay_out(calls, self.line_start, self.vehicle_capacity, self.runs, len(self.stop_ids))

    @cached_property
    def segment_calls(self) -> Integers:
        """The calls at which a segment starts: all but each line's last."""
        return frozen(np.flatnonzero(self.call_line[1:] == self.call_line[:-1]))

    @cached_property
    def calls_by_stop(self) -> tuple[Integers, Integers]:
        """Where each stop's calls begin in the second array, and the calls sorted by stop."""
        return starts(self.call_stop, len(self.stop_ids)), np.argsort(self.call_stop, kind="stable")

    @cached_property
    def route_lines(self) -> Mapping[str, Integers]:
        """The line numbers of each route."""
        return dict(pd.Series(self.routes).groupby(self.routes, sort=False).indices)

    @cached_property
    def route_names(self) -> Mapping[str, str]:
        """Each route's long name, such as "SkyConnect" for "SKY": the first that its lines give, or "" if none does."""
        names = dict.fromkeys(self.route_lines, "")
        for route, name in zip(self.routes, self.line_route_names, strict=True):
            names[route] = names[route] or name
        return MappingProxyType(names)

    def route_label(self, route: str) -> str:
        """A route as people know it: "SKY · SkyConnect". One that is unknown or has no long name is as given."""
        return with_long_name(route, self.route_names.get(route, ""))

    @cached_property
    def directions(self) -> Texts:
        """Each line's direction within its route: as given, or worked out from the stops."""
        directions = self.given_directions.copy()
        for lines in self.route_lines.values():
            if not all(directions[lines]):
                directions[lines] = label_directions([self.course(line) for line in lines], directions[lines].tolist())
        return frozen(directions)

    @cached_property
    def direction_lines(self) -> Mapping[tuple[str, str], Integers]:
        """The line numbers of each (route, direction)."""
        return dict(pd.Series(self.routes).groupby([self.routes, self.directions], sort=False).indices)

    @cached_property
    def points(self) -> Floats:
        """Each stop's place in metres; NaN where it has none."""
        return frozen(self.in_metres(self.coordinates))

    def in_metres(self, coordinates: Floats) -> Floats:
        """Points whose distances are metres, from coordinates of this network's kind."""
        return in_metres(coordinates, self.coordinates, self.geographic)

    def course(self, line: int) -> Course:
        """The stops of the line with this number, and their places."""
        stops = self.call_stop[self.line_start[line] : self.line_start[line + 1]]
        return Course(stops, self.points[stops])

    def own_id(self, stop_id: str) -> str:
        """The network's id for a stop that may be given by an alias. An unknown one is returned as it is."""
        return stop_id if stop_id in self.stop_numbers else self.aliases.get(stop_id, stop_id)

    def trip_end_number(self, stop_id: str) -> int:
        """The stop that the demand means by this id: there, an alias outranks a stop."""
        return self.stop_number(self.aliases.get(stop_id, stop_id))

    def stop_number(self, stop_id: str) -> int:
        stop_id = self.own_id(stop_id)
        if stop_id not in self.stop_numbers:
            raise unknown("stop", stop_id, self.stop_ids)
        return self.stop_numbers[stop_id]

    def line_number(self, line_id: str) -> int:
        if line_id not in self.line_numbers:
            raise unknown("line", line_id, self.line_ids)
        return self.line_numbers[line_id]


def with_long_name(route: str, long_name: str) -> str:
    """A route and its long name as one label. The long name is left out where the route's own name says it."""
    is_said = route == long_name or route.startswith(f"{long_name} (") or f"({long_name})" in route
    if not long_name or is_said:
        return route
    return f"{route} · {long_name}"


def line_frequencies(lines: pd.DataFrame) -> Floats:
    """Vehicles an hour, from whichever of frequency and headway each line gives."""
    implied = 60 / lines.headway
    reject(
        lines,
        lines.frequency.isna() & implied.isna(),
        lambda row: (
            f"line '{row.line_id}' has no frequency. Give a 'frequency' (vehicles an hour) or a 'headway' (minutes)."
        ),
    )
    reject(
        lines,
        (lines.frequency - implied).abs() > 0.01 * implied,
        lambda row: f"frequency {row.frequency:g} and headway {row.headway:g} disagree. Clear one of them.",
    )
    return frozen(np.array(lines.frequency.fillna(implied), dtype=float))


def build_network(tables: Mapping[str, pd.DataFrame]) -> Network:
    """Check cleaned tables against each other. Raises InputError with the file and row at fault."""
    lines = tables["lines"]
    stops = tables["stops"]
    settings = tables["sections"]
    if lines.empty:
        raise InputError(f"{lines.attrs['source']} has no lines. Add at least one row.")
    _unique(lines, "line_id")
    _unique(stops, "stop_id")
    calls = _ordered_calls(lines, tables["line_stops"])
    walks = tables["walks"].drop_duplicates(["from_stop", "to_stop", "minutes"])
    reject(walks, walks.from_stop == walks.to_stop, lambda _: "a walk must join two different stops.")
    _unique(walks, "from_stop", "to_stop")
    _check_settings(settings, calls)

    ids = pd.Index(pd.concat([stops.stop_id, calls.stop_id, walks.from_stop, walks.to_stop]).unique())
    limits.check("stops", len(ids), limits.STOPS, "Merge nearby stops or take a smaller area.")
    aliases = tables["stop_aliases"]
    _unique(aliases, "alias")
    reject(
        aliases, ~aliases.stop_id.isin(ids), lambda row: f"there is no stop '{row.stop_id}'. Correct or delete the row."
    )
    coordinates, geographic = _coordinates(stops)
    unlisted = len(ids) - len(stops)
    ends_only = (stops.zone == 1) | ((stops.through == 0) & ~stops.stop_id.isin(calls.stop_id.unique()))
    walk_start, walks = _by_first_stop(walks, ids)
    setting_start, settings = _by_first_stop(settings, ids)
    between_ends = calls.duplicated("line") & calls.duplicated("line", keep="last")
    line_numbers = {line: number for number, line in enumerate(lines.line_id)}
    arrays = {
        "stop_ids": ids.to_numpy(object),
        "stop_names": np.concatenate([_or(stops.name, stops.stop_id), ids[len(stops) :].to_numpy(object)]),
        "zone": np.concatenate([stops.zone == 1, np.zeros(unlisted, dtype=bool)]),
        "ends_only": np.concatenate([ends_only, np.zeros(unlisted, dtype=bool)]),
        "coordinates": np.vstack([coordinates, np.full((unlisted, 2), np.nan)]),
        "line_ids": lines.line_id.to_numpy(object),
        "line_names": _or(lines.name, lines.line_id),
        "routes": _or(lines.route, lines.line_id),
        "line_route_names": _route_names(lines),
        "given_directions": lines.direction.to_numpy(object),
        "line_colors": _colors(lines.color),
        "vehicle_capacity": lines.vehicle_capacity,
        "line_start": starts(calls.line.to_numpy(), len(lines)),
        "call_line": calls.line,
        "call_stop": ids.get_indexer(calls.stop_id),
        "call_sequence": calls.sequence,
        "call_minutes": calls.minutes.fillna(0.0),
        "call_dwell": calls.dwell.fillna(0.0) * between_ends,
        "call_layover": calls.layover.fillna(0.0) * between_ends,
        "board": calls.board != 0,
        "alight": calls.alight != 0,
        "walk_start": walk_start,
        "walk_to": ids.get_indexer(walks.to_stop),
        "walk_minutes": walks.minutes,
        "setting_start": setting_start,
        "setting_to": ids.get_indexer(settings.to_stop),
        "setting_values": settings[["minutes", "crowding_scale", "competing_flow_weight"]],
        "setting_names": settings.name.to_numpy(object),
    }
    return Network(
        geographic=geographic,
        given_shapes={},
        runs=read_runs(tables["through"], line_numbers),
        aliases=MappingProxyType(dict(zip(aliases.alias, aliases.stop_id, strict=True))),
        **{name: frozen(np.array(value, order="C")) for name, value in arrays.items()},
    )


def _or(texts: pd.Series, fallback: pd.Series) -> Texts:
    return np.array(texts.where(texts != "", fallback), dtype=object)


def _route_names(lines: pd.DataFrame) -> Texts:
    """The column `route_name`, which is for people to read. It changes no result, so any format may have it."""
    if "route_name" not in lines:
        return np.full(len(lines), "", dtype=object)
    return np.array(lines.route_name.astype("str").fillna("").str.strip(), dtype=object)


def _colors(texts: pd.Series) -> Texts:
    """Six hexadecimal digits are a colour. A spreadsheet drops the leading zeros of those that are all decimal."""
    digits = texts.str.removeprefix("#").mask(texts.str.fullmatch("[0-9]{1,5}"), texts.str.zfill(6))
    return np.array(("#" + digits.str.upper()).where(digits.str.fullmatch("[0-9A-Fa-f]{6}"), ""), dtype=object)


def _unique(table: pd.DataFrame, *key: str) -> None:
    def cause(row: pd.Series) -> str:
        return " with ".join(f"{name} '{row[name]}'" for name in key) + " is repeated. Keep one row for it."

    reject(table, table.duplicated(list(key)), cause)


def _by_first_stop(table: pd.DataFrame, ids: pd.Index) -> tuple[Integers, pd.DataFrame]:
    tail = ids.get_indexer(table.from_stop)
    return starts(tail, len(ids)), table.iloc[np.argsort(tail, kind="stable")]


def _ordered_calls(lines: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    calls = calls.assign(line=pd.Index(lines.line_id).get_indexer(calls.line_id))
    reject(calls, calls.line < 0, lambda row: f"line '{row.line_id}' is not in lines.csv. Add it there.")
    _unique(calls, "line_id", "sequence")
    counts = np.bincount(calls.line, minlength=len(lines))
    reject(lines, counts < 2, lambda row: f"line '{row.line_id}' needs two stops or more in line_stops.csv.")
    longest = lines.line_id.iloc[counts.argmax()]
    limits.check(f"stops on line '{longest}'", counts.max(), limits.STOPS_ON_A_LINE, "Split the line.")
    calls = calls.sort_values(["line", "sequence"])
    first = ~calls.duplicated("line")
    reject(
        calls,
        first & (calls.minutes > 0),
        lambda row: (
            f"minutes count from the previous stop, so the first stop of line '{row.line_id}' "
            f"takes 0 or nothing, not {row.minutes:g}."
        ),
    )
    reject(calls, ~first & calls.minutes.isna(), lambda _: "minutes is empty. Give the time from the last stop.")
    reject(
        calls,
        calls.layover > calls.dwell.fillna(0.0) + 1e-9,
        lambda row: f"layover is a part of dwell, so dwell must be at least {row.layover:g}. Raise it.",
    )
    return calls


def _check_settings(settings: pd.DataFrame, calls: pd.DataFrame) -> None:
    if settings.empty:
        return
    _unique(settings, "from_stop", "to_stop")
    visits = calls.groupby(["stop_id", "line"]).sequence.agg(["min", "max"]).reset_index()
    rides = (
        settings[["from_stop", "to_stop"]]
        .reset_index()
        .merge(visits[["stop_id", "line", "min"]].rename(columns={"stop_id": "from_stop"}))
        .merge(visits[["stop_id", "line", "max"]].rename(columns={"stop_id": "to_stop"}))
    )
    served = rides.row[(rides["min"] < rides["max"]) & (rides.from_stop != rides.to_stop)]
    reject(
        settings,
        ~settings.index.isin(served),
        lambda row: f"no line runs from '{row.from_stop}' to '{row.to_stop}'. Correct or delete the row.",
    )


def _coordinates(stops: pd.DataFrame) -> tuple[Floats, bool]:
    geographic = bool(stops[["lon", "lat"]].notna().any(axis=None))
    east, north = ("lon", "lat") if geographic else ("x", "y")
    reject(stops, stops[east].isna() != stops[north].isna(), lambda _: f"give both {east} and {north}.")
    reject(
        stops,
        (stops.lon.abs() > 180) | (stops.lat.abs() > 90),
        lambda row: f"lon {row.lon:g}, lat {row.lat:g} is not on the globe. Swap them, or use x and y.",
    )
    return stops[[east, north]].to_numpy(float), geographic
