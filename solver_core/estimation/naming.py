"""What the keys of a count mean in a network: routes, directions and stops by any name that an agency has for them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import CODE_PREFIX

_COMPASS = {"north": (0, 1), "south": (0, -1), "east": (1, 0), "west": (-1, 0)}
_GTFS_DIRECTIONS = {
    **dict.fromkeys(("outbound", "outward", "outbd", "out", "ob", "o"), "0"),
    **dict.fromkeys(("inbound", "inward", "inbd", "in", "ib", "i"), "1"),
}
_TURNS = {
    **dict.fromkeys(("clockwise", "cw", "clkw"), -1),
    **dict.fromkeys(("counterclockwise", "anticlockwise", "ccw", "cclkw", "acw"), 1),
}
_NUMBER_AND_NAME = (
    re.compile(r"(?P<number>.+?) ?[-–—:|] ?(?P<name>.*[^\W\d]{3}.*)"),
    re.compile(r"(?P<name>.+) \((?P<number>.+)\)"),
)
_OTHER_SERVICE = r"(?i)\b(express|rapid|limited|ltd|owl|night|school|shuttle)\b"  # may be a route of its own
_ONE_PLACE = 300  # metres, within which stops that share a name are one place


class Unmatched(Exception):
    """A key names nothing in the network. The message says which, briefly."""


class _Index:
    """Finds what a name stands for. An exact name outranks a loose one, and one added earlier outranks a later one."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._ranks: list[dict[str, set[frozenset[int]]]] = []

    def add(self, meanings: Iterable[tuple[str, Iterable[int]]]) -> None:
        exact = defaultdict[str, set[frozenset[int]]](set)
        loose = defaultdict[str, set[frozenset[int]]](set)
        for name, numbers in meanings:
            if name:
                exact[name].add(members := frozenset(numbers))
                loose[f"~{_loosely(name)}"].add(members)
        self._ranks.append({**exact, **loose})

    def meanings(self, name: str) -> set[frozenset[int]]:
        """Everything that has the name, in the best rank that knows it."""
        for key in (name, f"~{_loosely(name)}"):
            for rank in self._ranks:
                if key in rank:
                    return rank[key]
        return set()

    def find(self, name: str) -> frozenset[int]:
        """The one thing that has the name."""
        found = self.meanings(name)
        if len(found) != 1:
            raise Unmatched(f"several {self.kind}s are called '{name}'" if found else f"no {self.kind} '{name}'")
        return next(iter(found))


def _loosely(name: str) -> str:
    """A name without its case, a word such as "route", or what a spreadsheet does to numbers: 007, 7 and 7.0 agree."""
    plain = unicodedata.normalize("NFKC", name).casefold().replace("&", " and ")
    plain = re.sub(r"^(route|line|rt|bus|ligne|linie|línea)\.? +| +(line|route|station)$", "", plain.strip())
    return " ".join(re.sub(r"(?<![0-9.])0+(?=[0-9])|(?<=[0-9])\.0+$", "", plain).rstrip(".").split())


class Names:
    """Each method returns numbers of the network's lines or stops, or raises Unmatched."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        network = scenario.network
        self.guessed_directions: set[str] = set()

        self._routes = _Index("route")
        self._lines = _Index("line")
        self._stops = _Index("stop")
        feed_ids = defaultdict[str, list[int]](list)
        long_names = scenario.table("lines").get("route_name")
        for line, line_id in enumerate(network.line_ids):
            feed_ids[line_id.rpartition(":")[0]].append(line)
        self._routes.add(network.route_lines.items())
        self._routes.add(feed_ids.items())
        self._routes.add((re.sub(r" \(.*\)$", "", route), lines) for route, lines in network.route_lines.items())
        if long_names is not None:
            for form in ("{name}", "{route} {name}", "{route} - {name}", "{route}-{name}"):
                self._routes.add(
                    (form.format(route=route, name=long_names.iloc[lines[0]]), lines)
                    for route, lines in network.route_lines.items()
                )
        self._lines.add((line_id, [line]) for line, line_id in enumerate(network.line_ids))
        self._routes.add((line_id, [line]) for line, line_id in enumerate(network.line_ids))

        aliases = [(alias, [network.stop_numbers[stop]]) for alias, stop in network.aliases.items()]
        self._stops.add((stop, [number]) for stop, number in network.stop_numbers.items())
        self._stops.add(aliases)
        self._stops.add((alias.removeprefix(CODE_PREFIX), stop) for alias, stop in aliases)
        self._stops.add((name, [number]) for number, name in enumerate(network.stop_names))

    def lines(self, route: str, line_id: str, direction: str) -> frozenset[int]:
        """The lines that match all of these that are not empty."""
        lines = frozenset(range(len(self.scenario.frequency)))
        if route:
            lines = self._route(route)
        if line_id:
            try:
                lines &= self._lines.find(line_id)
            except Unmatched:  # to many agencies, a line is a route
                lines &= self._routes.find(line_id)
        if not lines:
            raise Unmatched(f"line '{line_id}' is not on route '{route}'")
        return self._going(lines, direction) if direction else lines

    def stop(self, name: str) -> int:
        return min(self._stops.find(name))

    def stops(self, name: str, lines: frozenset[int] | None) -> list[int]:
        """The stops that a count names. Of several with one name, those are meant at which its lines call.

        If it names no lines, they must be one place, as the two sides of a street are.
        """
        found = sorted(min(members) for members in self._stops.meanings(name))
        if len(found) > 1 and lines is not None:
            return [stop for stop in found if lines & self.lines_at([stop])] or found
        if len(found) > 1 and np.linalg.norm(np.ptp(self.scenario.network.points[found], axis=0)) <= _ONE_PLACE:
            return found
        return [self.stop(name)]

    def lines_at(self, stops: Iterable[int]) -> frozenset[int]:
        """The lines that call at any of some stops."""
        network = self.scenario.network
        start, by_stop = network.calls_by_stop
        platforms = [platform for stop in stops for platform in self.platforms(stop)]
        calls = np.concatenate([by_stop[start[platform] : start[platform + 1]] for platform in platforms])
        return frozenset(network.call_line[calls].tolist())

    def platforms(self, stop: int) -> list[int]:
        """The stops at which a stop's vehicles call: itself, or the parts of a station that a transfer time divides."""
        network = self.scenario.network
        if network.zone[stop] or not network.ends_only[stop]:
            return [stop]
        walks = slice(*network.walk_start[stop : stop + 2])
        return [stop, *network.walk_to[walks][network.walk_minutes[walks] == 0].tolist()]

    def _route(self, text: str) -> frozenset[int]:
        """By any name that the route has, or by the number in "1-Elm Street" or "Elm Street (1)"."""
        if not self._routes.meanings(text):
            for form in _NUMBER_AND_NAME:
                parts = form.fullmatch(text)
                if parts and self._routes.meanings(parts["number"]) and not re.search(_OTHER_SERVICE, parts["name"]):
                    return self._routes.find(parts["number"])
        return self._routes.find(text)

    def _going(self, lines: frozenset[int], direction: str) -> frozenset[int]:
        """By label, or the compass, or where the lines go, or lastly by GTFS's 0 for outbound and 1 for inbound."""
        network = self.scenario.network
        word = _loosely(direction)
        ways = defaultdict[tuple[str, str], list[int]](list)
        for line in lines:
            ways[network.routes[line], network.directions[line]].append(line)

        point = re.fullmatch(r"([nsew])(?:orth|outh|ast|est)?[ /-]?(?:b|bd|bnd|bound)?", word)
        compass = next((vector for name, vector in _COMPASS.items() if point and name[0] == point[1]), None)
        end = " to " + re.sub(r"^(to|towards?) ", "", word)
        found = [way for way in ways if _loosely(way[1]) == word]
        if not found and compass:
            found = [way for way, members in ways.items() if self._heading(members, compass) > 0]
        turn = _TURNS.get(re.sub("[ -]", "", word))
        if not found and turn:
            found = [way for way, members in ways.items() if turn * self._area(members) > 0]
        if not found:
            found = [way for way in ways if any(_loosely(network.line_names[line]).endswith(end) for line in ways[way])]
        if not found and (found := [way for way in ways if way[1] == _GTFS_DIRECTIONS.get(word)]):
            self.guessed_directions.add(f"'{direction}' as {found[0][1]}")
        if not found:
            raise Unmatched(f"no direction '{direction}' there")
        return frozenset(line for way in found for line in ways[way])

    def _heading(self, lines: list[int], compass: tuple[int, int]) -> float:
        """How far the lines go that way from end to end; NaN without coordinates."""
        network = self.scenario.network
        numbers = np.array(lines)
        first, last = (network.call_stop[network.line_start[numbers + end] - end] for end in (0, 1))
        return float(((network.coordinates[last] - network.coordinates[first]) * compass).sum())

    def _area(self, lines: list[int]) -> float:
        """Twice the area that the lines go round, by the shoelace formula: above 0 if they go anticlockwise."""
        network = self.scenario.network
        area = 0.0
        for line in lines:
            x, y = network.coordinates[network.course(line).stops].T
            area += float((x * np.roll(y, -1) - y * np.roll(x, -1)).sum())
        return area
