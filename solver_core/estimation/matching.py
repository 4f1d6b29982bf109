"""Finding what one row of counts covers in a network.

Whatever can be counted is a *figure*, and all of a network's figures are numbered in one vector: boardings, alightings
and load by call, and then entries and exits by stop. A count is the sum of some figures. The boardings of a route at a
stop, for example, are those of all its lines' calls there.
"""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Integers, Texts
from solver_core.estimation.naming import Names, Unmatched
from solver_core.scenario.network import Network
from solver_core.scenario.schema import COUNT_KINDS

AT_DOORS = ("boardings", "alightings")  # the kinds that are counted on vehicles, at each call
AT_GATES = ("entries", "exits")  # and those that are counted in stations, at each stop


def figure_offsets(network: Network) -> Integers:
    """Where each of COUNT_KINDS begins in the vector of figures, and lastly where the vector ends."""
    lengths = [len(network.stop_ids) if kind in AT_GATES else len(network.call_stop) for kind in COUNT_KINDS]
    return np.cumsum([0, *lengths])


class Cover(NamedTuple):
    """What one count covers. Rows of counts with the same cover are parts of one count."""

    kind: str
    figures: tuple[int, ...]  # their numbers in the vector
    lines: frozenset[int] | None = None  # None if the count names no route, line or direction
    stop: int | None = None
    to_stop: int | None = None
    one_way_load: bool = False  # a load in one direction, given by the stop that it leaves and no next stop


class Matcher:
    """Turns the keys of a count, in an agency's own words, into its Cover."""

    def __init__(self, network: Network, names: Names) -> None:
        self.network = network
        self.names = names
        self._first_figure = dict(zip(COUNT_KINDS, figure_offsets(network)[:-1].tolist(), strict=True))
        self._ends_its_line = np.isin(np.arange(len(network.call_stop)), network.line_start - 1)  # by call
        self._known_lines: dict[tuple[str, str, str], frozenset[int]] = {}

    def cover(self, kind: str, route: str, line_id: str, direction: str, stop_id: str, to_stop: str) -> Cover:
        """What a count with these keys covers. An empty key matches everything.

        Raises:
            Unmatched: If the keys match nothing.
        """
        if kind in AT_GATES:
            return self._cover_at_gates(kind, stop_id)

        lines = self._lines(route, line_id, direction)
        stops = self.names.stops(stop_id, lines) if stop_id else []
        next_stops = self.names.stops(to_stop, lines) if to_stop and kind == "load" else []

        calls = self._calls(lines, stops)
        if not len(calls):
            nobody_calls = "nothing calls" if lines is None else "it does not call"
            raise Unmatched(f"{nobody_calls} at '{stop_id}'")

        if kind == "load":
            if not stops:
                raise Unmatched("a load needs the stop that it leaves")
            calls = self._leaving_for(next_stops, calls)
            if not len(calls):
                onward = f" straight to '{to_stop}'" if to_stop else ""
                raise Unmatched(f"nothing runs from '{stop_id}'{onward}")

        return Cover(
            kind=kind,
            figures=tuple((self._first_figure[kind] + calls).tolist()),
            lines=lines,
            stop=stops[0] if stops else None,
            to_stop=next_stops[0] if next_stops else None,
            one_way_load=kind == "load" and not next_stops and bool(direction or line_id),
        )

    def described(self, cover: Cover) -> dict[str, str]:
        """A count's `kind`, its keys as the network has them, and a `label` in a rider's words.

        A key is empty unless it has just one value, and a count of a whole route names no line or direction.
        """
        network = self.network
        lines = sorted(cover.lines or ())
        route = _sole_value(network.routes[lines])
        whole_route = bool(route) and len(lines) == len(network.route_lines[route])
        part_of_route = bool(route) and not whole_route

        words = [cover.kind]
        if route:
            words.append(f"on {route}")
        if part_of_route:
            last_stop = network.course(lines[0]).stops[-1]
            words.append(f"towards {network.stop_names[last_stop]}")
        if cover.stop is not None:
            words.append("from" if cover.kind == "load" else "at")
            words.append(network.stop_names[cover.stop])
        if cover.to_stop is not None:
            words.append(f"to {network.stop_names[cover.to_stop]}")

        return {
            "kind": cover.kind,
            "route": route,
            "line_id": _sole_value(network.line_ids[lines]) if part_of_route else "",
            "direction": "" if whole_route else _sole_value(network.directions[lines]),
            "stop_id": "" if cover.stop is None else network.stop_ids[cover.stop],
            "to_stop": "" if cover.to_stop is None else network.stop_ids[cover.to_stop],
            "label": " ".join(words),
        }

    def _cover_at_gates(self, kind: str, stop_id: str) -> Cover:
        if not stop_id:
            raise Unmatched(f"{kind} need a stop")
        stops = self.names.stops(stop_id, None)
        figures = tuple(self._first_figure[kind] + stop for stop in stops)
        return Cover(kind, figures, stop=stops[0])

    def _lines(self, route: str, line_id: str, direction: str) -> frozenset[int] | None:
        """The lines that these keys name, or None if all are empty. Most rows repeat them, so they are remembered."""
        keys = (route, line_id, direction)
        if not any(keys):
            return None
        if keys not in self._known_lines:
            self._known_lines[keys] = self.names.lines(route, line_id, direction)
        return self._known_lines[keys]

    def _calls(self, lines: frozenset[int] | None, stops: list[int]) -> Integers:
        """The calls of some lines at some stops. None stands for all lines, and an empty list for all stops."""
        calls = self.names.calls_at(stops) if stops else np.arange(len(self.network.call_stop))
        if lines is None:
            return calls
        on_those_lines = [line in lines for line in self.network.call_line[calls].tolist()]
        return calls[on_those_lines]

    def _leaving_for(self, next_stops: list[int], calls: Integers) -> Integers:
        """Those of the calls from which the vehicle goes straight to one of `next_stops`, or anywhere if none is."""
        calls = calls[~self._ends_its_line[calls]]
        if not next_stops:
            return calls
        platforms = [platform for stop in next_stops for platform in self.names.platforms(stop)]
        return calls[np.isin(self.network.call_stop[calls + 1], platforms)]


def _sole_value(values: Texts) -> str:
    """The value that all of these have, or "" if they differ or there are none."""
    return str(values[0]) if len(set(values)) == 1 else ""
