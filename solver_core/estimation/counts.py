"""A scenario's counts, matched to its network. Each is a sum of modelled figures, and so linear in flows and trips.

The figures are kept in one vector: boardings, alightings and load by call, and then entries and exits by stop. Entries
at a stop are the trips that start there, or that walk to it from their zone.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from solver_core.arrays import Flags, Floats, Integers
from solver_core.assignment.costs.sections import Sections
from solver_core.errors import InputError, listing
from solver_core.estimation.naming import Names, Unmatched
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import COUNT_KEYS, COUNT_KINDS


class Weights(NamedTuple):
    """What one trip adds to a weighted sum of the counts: by the sections that it takes, and by its two ends."""

    section: Floats
    origin: Floats  # (stops,)
    destination: Floats


@dataclass(frozen=True, eq=False)
class Counts:
    """`table` has a row for each count: `kind`, its keys as the network has them, a `label`, and what was `counted`."""

    network: Network
    table: pd.DataFrame
    matrix: csr_array  # (counts, figures), 1 where a count includes a figure
    unmatched: pd.DataFrame  # rows of the scenario's counts, with the `reason`
    notes: tuple[str, ...]

    @property
    def counted(self) -> Floats:
        return np.asarray(self.table.counted, dtype=np.float64)

    @cached_property
    def at_gates(self) -> bool:
        """Whether any count is of entries or exits."""
        return bool(self.table.kind.isin(["entries", "exits"]).any())

    @property
    def tell_distance(self) -> bool:
        """Whether they say how far people ride: by loads, or by ons and offs that mostly keep directions apart."""
        network = self.network
        at_doors = self.only(self.table.kind.isin(["boardings", "alightings"]).to_numpy())
        count, figure = at_doors.matrix.nonzero()
        line = network.call_line[figure % len(network.call_stop)]
        directions = pd.Series(network.directions[line]).groupby([count, network.routes[line]]).transform("nunique")
        both_ways = at_doors.counted[np.unique(count[directions > 1])]
        return bool((self.table.kind == "load").any() or both_ways.sum() < at_doors.counted.sum() / 2)

    def only(self, kept: Flags) -> "Counts":
        return replace(self, table=self.table[kept].reset_index(drop=True), matrix=self.matrix[np.flatnonzero(kept)])

    def by_kind(self, figures: Floats) -> dict[str, Floats]:
        """A vector of figures split into its five parts."""
        return dict(zip(COUNT_KINDS, np.split(figures, _offsets(self.network)[1:-1]), strict=True))

    def modelled(self, sections: Sections, flow: Floats, starting: Floats, ending: Floats) -> Floats:
        """Every count, given the riders by section and the served trips `starting` and `ending` at each stop."""
        network = self.network
        options = sections.options
        calls = sections.workings.start[-1]
        stops = len(network.stop_ids)
        riders = sections.option_riders(flow)
        on = np.bincount(options.board, riders, calls)
        off = np.bincount(options.alight, riders, calls)
        loads = sections.workings.on_segments(np.cumsum(on - off).astype(np.float64))
        boardings = np.bincount(sections.workings.reported_on, on, len(loads))
        alightings = np.bincount(sections.workings.reported_off, off, len(loads))
        entries = starting + np.bincount(sections.head, flow * network.zone[sections.tail] * ~sections.ride, stops)
        exits = ending + np.bincount(sections.tail, flow * network.zone[sections.head] * ~sections.ride, stops)
        return np.asarray(self.matrix @ np.concatenate([boardings, alightings, loads, entries, exits]))

    def weights(self, sections: Sections, by_count: Floats) -> Weights:
        """The transpose of `modelled`."""
        network = self.network
        options = sections.options
        on, off, load, entry, leaving = self.by_kind(self.matrix.T @ by_count).values()
        passed = np.concatenate([[0.0], np.cumsum(sections.workings.from_segments(load))])
        on = on[sections.workings.reported_on]
        off = off[sections.workings.reported_off]
        by_option = on[options.board] + off[options.alight] + passed[options.alight] - passed[options.board]
        access = (
            network.zone[sections.tail] * entry[sections.head] + network.zone[sections.head] * leaving[sections.tail]
        )
        by_section = np.bincount(options.section, options.share * by_option, len(sections)) + access * ~sections.ride
        return Weights(by_section, entry, leaving)


def match_counts(scenario: Scenario) -> Counts:
    """Match every row of the scenario's counts. Rows that come to the same thing, such as merged platforms, add up.

    Raises InputError if it has no counts, or none that matches.
    """
    given = scenario.table("counts")
    network = scenario.network
    names = Names(scenario)
    if not given[list(COUNT_KINDS)].notna().any(axis=None):
        raise InputError("The scenario has no counts. Add a file of them (--counts).")
    matcher = _Matcher(network, names)
    reasons = dict[int, tuple[str, list[str]]]()
    totals = defaultdict[_Count, dict[str, float]](lambda: defaultdict(float))
    for row in given[[*COUNT_KEYS, *COUNT_KINDS]].itertuples():
        for kind in COUNT_KINDS:
            if not np.isnan(figure := getattr(row, kind)):
                try:
                    count = matcher.count(kind, *(getattr(row, key) for key in COUNT_KEYS))
                except Unmatched as reason:
                    if figure:  # a zero for what does not exist is true
                        reasons.setdefault(row.Index, (str(reason), []))[1].append(kind)
                else:
                    totals[count][row.stop_id] += figure

    unmatched = given.loc[list(reasons), list(COUNT_KEYS)].assign(reason=[reason for reason, _ in reasons.values()])
    for kind in COUNT_KINDS:
        unmatched[kind] = given[kind][[row for row, (_, kinds) in reasons.items() if kind in kinds]]
    if not totals:
        causes = listing(unmatched.reason.unique(), 3) or "they are all zeros for what it lacks"
        raise InputError(f"None of the counts matches the network: {causes}. Use the network's ids or names.")

    # The load that leaves two platforms in a row is the same riders, and not twice as many.
    counted = [
        max(by_platform.values()) if count.one_way_load else sum(by_platform.values())
        for count, by_platform in totals.items()
    ]
    table = pd.DataFrame([matcher.described(count) for count in totals]).assign(counted=counted)
    figures = [count.figures for count in totals]
    ends = np.cumsum([0, *map(len, figures)])
    matrix = csr_array((np.ones(ends[-1]), np.concatenate(figures), ends), (len(figures), _offsets(network)[-1]))
    guessed = listing(sorted(names.guessed_directions))
    notes = [f"Directions were read as GTFS usually numbers them: {guessed}. Check that this holds."] * bool(guessed)
    return Counts(network, table, matrix, unmatched.reset_index(drop=True), tuple(notes))


def _offsets(network: Network) -> Integers:
    return np.cumsum([0, *[len(network.call_stop)] * 3, *[len(network.stop_ids)] * 2])


class _Count(NamedTuple):
    kind: str
    figures: tuple[int, ...]
    lines: frozenset[int] | None  # None for all
    stop: int | None
    to_stop: int | None
    one_way_load: bool


class _Matcher:
    def __init__(self, network: Network, names: Names) -> None:
        self.network = network
        self.names = names
        self._offset = dict(zip(COUNT_KINDS, _offsets(network).tolist(), strict=False))
        self._lines: dict[tuple[str, str, str], frozenset[int]] = {}
        self._last = np.isin(np.arange(len(network.call_stop)), network.line_start - 1)

    def count(self, kind: str, route: str, line_id: str, direction: str, stop_id: str, to_stop: str) -> _Count:
        if kind in ("entries", "exits"):
            if not stop_id:
                raise Unmatched(f"{kind} need a stop")
            gates = self.names.stops(stop_id, None)
            return _Count(kind, tuple(self._offset[kind] + gate for gate in gates), None, gates[0], None, False)

        key = route, line_id, direction
        if any(key) and key not in self._lines:
            self._lines[key] = self.names.lines(*key)
        lines = self._lines.get(key)
        stops = self.names.stops(stop_id, lines) if stop_id else []
        stop = stops[0] if stops else None
        next_stops = self.names.stops(to_stop, lines) if to_stop and kind == "load" else []
        onward = next_stops[0] if next_stops else None
        calls = np.concatenate([self._calls(lines, each) for each in stops]) if stops else self._calls(lines, None)
        if not len(calls):
            raise Unmatched(f"{'it does not call' if any(key) else 'nothing calls'} at '{stop_id}'")
        if kind == "load":
            if stop is None:
                raise Unmatched("a load needs the stop that it leaves")
            calls = calls[~self._last[calls]]
            if onward is not None:
                platforms = [platform for each in next_stops for platform in self.names.platforms(each)]
                calls = calls[np.isin(self.network.call_stop[calls + 1], platforms)]
            if not len(calls):
                raise Unmatched(f"nothing runs from '{stop_id}'" + f" straight to '{to_stop}'" * bool(to_stop))
        one_way = kind == "load" and onward is None and bool(direction or line_id)
        return _Count(kind, tuple((self._offset[kind] + calls).tolist()), lines, stop, onward, one_way)

    def _calls(self, lines: frozenset[int] | None, stop: int | None) -> Integers:
        start, by_stop = self.network.calls_by_stop
        calls = np.arange(len(by_stop))
        if stop is not None:
            calls = np.concatenate([by_stop[start[each] : start[each + 1]] for each in self.names.platforms(stop)])
        return calls if lines is None else calls[[line in lines for line in self.network.call_line[calls].tolist()]]

    def described(self, count: _Count) -> dict[str, str]:
        """The count's keys, each empty unless it has just one value, and a `label` in a rider's words."""
        network = self.network
        lines = sorted(count.lines or ())

        def only(values: np.ndarray) -> str:
            return str(values[0]) if len(set(values)) == 1 else ""

        route = only(network.routes[lines])
        whole = not route or len(lines) == len(network.route_lines[route])
        keys = {
            "kind": count.kind,
            "route": route,
            "line_id": "" if whole else only(network.line_ids[lines]),
            "direction": "" if whole and route else only(network.directions[lines]),
            "stop_id": "" if count.stop is None else network.stop_ids[count.stop],
            "to_stop": "" if count.to_stop is None else network.stop_ids[count.to_stop],
        }
        words = [count.kind]
        if route:
            towards = network.stop_names[network.course(lines[0]).stops[-1]]
            words.append(f"on {route}" if whole else f"on {route} towards {towards}")
        if count.stop is not None:
            words.append(f"{'from' if count.kind == 'load' else 'at'} {network.stop_names[count.stop]}")
        if count.to_stop is not None:
            words.append(f"to {network.stop_names[count.to_stop]}")
        return {**keys, "label": " ".join(words)}
