"""What the keys of a count mean in a network: routes, directions and stops by any name that an agency has for them.

A file of counts seldom uses the feed's own ids. It says "Route 007" or "7-Elm Street" for route 7, "NB" or "Outbound"
for a direction, and a stop's code or name for its id.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from solver_core.arrays import Integers
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import CODE_PREFIX

_COMPASS = {"n": (0, 1), "s": (0, -1), "e": (1, 0), "w": (-1, 0)}  # as steps east and north
_COMPASS_WORD = re.compile(r"(?P<initial>[nsew])(?:orth|outh|ast|est)?[ /-]?(?:b|bd|bnd|bound)?")  # n, nb, northbound
_GTFS_DIRECTIONS = {
    **dict.fromkeys(("outbound", "outward", "outbd", "out", "ob", "o"), "0"),
    **dict.fromkeys(("inbound", "inward", "inbd", "in", "ib", "i"), "1"),
}
_TURNS = {  # the sign of the area that a loop goes round
    **dict.fromkeys(("clockwise", "cw", "clkw"), -1),
    **dict.fromkeys(("counterclockwise", "anticlockwise", "ccw", "cclkw", "acw"), 1),
}

_LONG_NAME_FORMS = ("{name}", "{route} {name}", "{route} - {name}", "{route}-{name}")
_NUMBER_AND_NAME = (
    re.compile(r"(?P<number>.+?) ?[-–—:|] ?(?P<name>.*[^\W\d]{3}.*)"),  # "1-Elm Street": a name has 3 letters in a row
    re.compile(r"(?P<name>.+) \((?P<number>.+)\)"),  # "Elm Street (1)"
)
_OTHER_SERVICE = re.compile(r"(?i)\b(express|rapid|limited|ltd|owl|night|school|shuttle)\b")  # may be its own route
_TRAILING_BRACKETS = re.compile(r" \(.*\)$")
_WORD_FOR_ITS_KIND = re.compile(r"^(route|line|rt|bus|ligne|linie|línea)\.? +| +(line|route|station)$")
_IDLE_ZEROS = re.compile(r"(?<![0-9.])0+(?=[0-9])|(?<=[0-9])\.0+$")  # those of 007 and of 7.0

_ONE_PLACE = 300  # metres, within which stops that share a name are one place

Meaning = frozenset[int]  # what a name stands for: the numbers of some lines, or of one stop
Way = tuple[str, str]  # a route, and one of its directions


class Unmatched(Exception):
    """A key names nothing in the network. The message says which, briefly."""


class _Index:
    """Finds what a name stands for.

    Names are added in *ranks*, such as ids, then codes, then long names. An exact match in any rank comes before a
    loose one, and among matches of one sort the earliest rank wins.
    """

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._exact_ranks: list[dict[str, set[Meaning]]] = []
        self._loose_ranks: list[dict[str, set[Meaning]]] = []

    def add_rank(self, names: Iterable[tuple[str, Iterable[int]]]) -> None:
        """Add names, each with the numbers that it stands for, below all those that were added before."""
        exact = defaultdict[str, set[Meaning]](set)
        loose = defaultdict[str, set[Meaning]](set)
        for name, numbers in names:
            if name:
                meaning = frozenset(numbers)
                exact[name].add(meaning)
                loose[_loosely(name)].add(meaning)
        self._exact_ranks.append(exact)
        self._loose_ranks.append(loose)

    def meanings(self, name: str) -> set[Meaning]:
        """Everything that has the name, in the best rank that knows it."""
        for rank in self._exact_ranks:
            if name in rank:
                return rank[name]
        loose_name = _loosely(name)
        for rank in self._loose_ranks:
            if loose_name in rank:
                return rank[loose_name]
        return set()

    def find(self, name: str) -> Meaning:
        """The one thing that has the name. Raises Unmatched if nothing has it, or several things do."""
        found = self.meanings(name)
        if not found:
            raise Unmatched(f"no {self.kind} '{name}'")
        if len(found) > 1:
            raise Unmatched(f"several {self.kind}s are called '{name}'")
        return next(iter(found))


def _loosely(name: str) -> str:
    """A name without its case, a word such as "route", or what a spreadsheet does to numbers.

    >>> _loosely("Route 007"), _loosely("7.0"), _loosely("ELM  & 1st St.")
    ('7', '7', 'elm and 1st st')
    """
    plain = unicodedata.normalize("NFKC", name).casefold()
    plain = plain.replace("&", " and ").strip()
    plain = _WORD_FOR_ITS_KIND.sub("", plain)
    plain = _IDLE_ZEROS.sub("", plain)
    return " ".join(plain.rstrip(".").split())


def _line_index(network: Network) -> _Index:
    index = _Index("line")
    index.add_rank((line_id, [line]) for line, line_id in enumerate(network.line_ids))
    return index


def _route_index(scenario: Scenario) -> _Index:
    """Routes by their names, the feed's ids, their names without brackets, their long names, and lastly line ids."""
    network = scenario.network
    routes = network.route_lines.items()
    index = _Index("route")
    index.add_rank(routes)

    lines_by_feed_id = defaultdict[str, list[int]](list)
    for line, line_id in enumerate(network.line_ids):
        feed_id, _, _ = line_id.rpartition(":")  # an imported line's id is its route's, a colon and a number
        lines_by_feed_id[feed_id].append(line)
    index.add_rank(lines_by_feed_id.items())

    index.add_rank((_TRAILING_BRACKETS.sub("", route), lines) for route, lines in routes)

    long_names = scenario.table("lines").get("route_name")
    if long_names is not None:
        for form in _LONG_NAME_FORMS:
            index.add_rank((form.format(route=route, name=long_names.iloc[lines[0]]), lines) for route, lines in routes)

    index.add_rank((line_id, [line]) for line, line_id in enumerate(network.line_ids))
    return index


def _stop_index(network: Network) -> _Index:
    """Stops by their ids, their aliases, the codes among those, and lastly their names."""
    aliases = [(alias, [network.stop_numbers[stop_id]]) for alias, stop_id in network.aliases.items()]
    index = _Index("stop")
    index.add_rank((stop_id, [stop]) for stop_id, stop in network.stop_numbers.items())
    index.add_rank(aliases)
    index.add_rank((alias.removeprefix(CODE_PREFIX), stops) for alias, stops in aliases)
    index.add_rank((name, [stop]) for stop, name in enumerate(network.stop_names))
    return index


class Names:
    """Looks up the names in a file of counts. Lines and stops are returned as their numbers in the network.

    A look-up that finds nothing raises Unmatched.

    Attributes:
        guessed_directions: The directions so far that could only be read by GTFS's convention, in words.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.guessed_directions: set[str] = set()
        self._routes = _route_index(scenario)
        self._lines = _line_index(scenario.network)
        self._stops = _stop_index(scenario.network)

    def lines(self, route: str, line_id: str, direction: str) -> frozenset[int]:
        """The lines that match all of these keys. An empty key matches every line."""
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
        """The one stop that has this name."""
        (stop,) = self._stops.find(name)
        return stop

    def stops(self, name: str, lines: frozenset[int] | None) -> list[int]:
        """The stops that a count names, which may be several with one name.

        Of several, those are meant at which the count's `lines` call. If it names no lines, they must be one place, as
        the two sides of a street are.
        """
        namesakes = sorted(stop for (stop,) in self._stops.meanings(name))
        if len(namesakes) > 1:
            if lines is not None:
                called_at = [stop for stop in namesakes if lines & self.lines_at([stop])]
                return called_at or namesakes

            extent = np.ptp(self.scenario.network.points[namesakes], axis=0)
            if np.linalg.norm(extent) <= _ONE_PLACE:
                return namesakes
        return [self.stop(name)]

    def calls_at(self, stops: Iterable[int]) -> Integers:
        """The calls at some stops, on any of their platforms."""
        first_call, calls = self.scenario.network.calls_by_stop
        platforms = [platform for stop in stops for platform in self.platforms(stop)]
        return np.concatenate([calls[first_call[platform] : first_call[platform + 1]] for platform in platforms])

    def lines_at(self, stops: Iterable[int]) -> frozenset[int]:
        """The lines that call at any of some stops."""
        lines = self.scenario.network.call_line[self.calls_at(stops)]
        return frozenset(lines.tolist())

    def platforms(self, stop: int) -> list[int]:
        """The stops at which a stop's vehicles call: itself, or the parts of a station that a transfer time divides."""
        network = self.scenario.network
        is_divided_station = network.ends_only[stop] and not network.zone[stop]
        if not is_divided_station:
            return [stop]
        walks = slice(network.walk_start[stop], network.walk_start[stop + 1])
        parts = network.walk_to[walks][network.walk_minutes[walks] == 0]
        return [stop, *parts.tolist()]

    def _route(self, text: str) -> frozenset[int]:
        """A route's lines, by any name that it has, or else by the number in "1-Elm Street" or "Elm Street (1)"."""
        if not self._routes.meanings(text):
            for form in _NUMBER_AND_NAME:
                parts = form.fullmatch(text)
                if parts and self._routes.meanings(parts["number"]) and not _OTHER_SERVICE.search(parts["name"]):
                    return self._routes.find(parts["number"])
        return self._routes.find(text)

    def _going(self, lines: frozenset[int], direction: str) -> frozenset[int]:
        """Those of some lines that go in a direction. The ways of reading it are tried from the surest down."""
        network = self.scenario.network
        ways = defaultdict[Way, list[int]](list)
        for line in lines:
            ways[network.routes[line], network.directions[line]].append(line)

        word = _loosely(direction)
        for goes_that_way in (_has_label, _heads, _turns, _ends_at):
            found = [way for way in ways.values() if goes_that_way(network, way, word)]
            if found:
                return frozenset(line for way in found for line in way)

        # GTFS leaves the meaning of 0 and 1 open, but most feeds have 0 for outbound.
        label = _GTFS_DIRECTIONS.get(word)
        guessed = frozenset(line for line in lines if network.directions[line] == label)
        if not guessed:
            raise Unmatched(f"no direction '{direction}' there")
        self.guessed_directions.add(f"'{direction}' as {label}")
        return guessed


# Each of these four says whether `word` describes some lines, which are one direction of one route.


def _has_label(network: Network, lines: list[int], word: str) -> bool:
    """Whether it is the direction's own label."""
    return _loosely(network.directions[lines[0]]) == word


def _heads(network: Network, lines: list[int], word: str) -> bool:
    """Whether it is a point of the compass, and the lines end farther that way than they start."""
    compass = _COMPASS_WORD.fullmatch(word)
    if not compass:
        return False
    numbers = np.array(lines)
    first_stops = network.call_stop[network.line_start[numbers]]
    last_stops = network.call_stop[network.line_start[numbers + 1] - 1]
    journeys = network.coordinates[last_stops] - network.coordinates[first_stops]
    progress = (journeys * _COMPASS[compass["initial"]]).sum()  # NaN without coordinates
    return bool(progress > 0)


def _turns(network: Network, lines: list[int], word: str) -> bool:
    """Whether it is clockwise or anticlockwise, and the lines go round that way.

    The shoelace formula gives the area inside a loop, with a sign that is above 0 if it goes anticlockwise.
    """
    sign = _TURNS.get(re.sub("[ -]", "", word))
    if sign is None:
        return False
    twice_the_area = 0.0
    for line in lines:
        x, y = network.coordinates[network.course(line).stops].T
        twice_the_area += float((x * np.roll(y, -1) - y * np.roll(x, -1)).sum())
    return sign * twice_the_area > 0


def _ends_at(network: Network, lines: list[int], word: str) -> bool:
    """Whether it is the place in a line's name, as "To Harbour" is in "7 to Harbour"."""
    place = re.sub(r"^(to|towards?) ", "", word)
    return any(_loosely(network.line_names[line]).endswith(f" to {place}") for line in lines)
