"""What the headers of a file of counts say, and which of its rows they are in.

A header is matched against lists of the words that agencies use. It may name a *key*, which says what was counted (a
route, a direction or a stop), or a *figure*, which is a number of riders.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from solver_core.files.tables import units
from solver_core.files.tables.grid import HEADER_SEARCH_ROWS, Grid
from solver_core.files.tables.periods import is_period, usual_hours
from solver_core.files.tables.table import header_key

KEY_FORMS = ("id", "code", "any", "name")  # the ways of naming a stop or a route, from the surest down

_KEYS = {
    "route": "route|rte|rt|line|ligne|linie|línea|linea|linha|lijn|ruta",
    "direction": "direction|dir|bound|inbdoutbd|inboundoutbound|inout|ibob|richtung|sens|sentido|direzione|richting",
    "stop_id": "(?:from)?(?:stop|stp|station|stn)|from|arrêt|arret|haltestelle|parada|estación|fermata|halte",
    "to_stop": "(?:to|next)(?:stop|station)?",
}
_KEY_PREFIXES = "service|svc|gtfs|bus|transit|master|public|unique|apc|avl"
_KEY_ENDINGS = {
    "id": "id|number|no|num|nbr|nr|key",
    "code": "code|cd|abbr",
    "name": "shortname|name|longname|nm|desc|description",
    "any": "",
}

_FIGURES = {
    "boardings": "boardings|boarding|boards|board|boarders|boarded|brd|brdgs|ons|on|ridership|upt|montées|montees|"
    "einsteiger|subidas|ascensos|abordajes|embarques|saliti|instappers",
    "alightings": "alightings|alighting|alights|alight|alighters|alighted|offs|off|deboardings|descentes|aussteiger|"
    "bajadas|descensos|desembarques|discesi|uitstappers",
    "load": "load|loads|load out|on board|onboard|link load|segment load|charge|besetzung|belegung|carga|carico|"
    "bezetting",
    "entries": "entries|entry|taps in|tap in|tap ins|gate entries|station entries|entry taps|entrées|entrees|entradas",
    "exits": "exits|exit|taps out|tap out|tap outs|gate exits|station exits|exit taps|sorties|salidas|saídas",
}
_KIND_OF = {header_key(name): kind for kind, names in _FIGURES.items() for name in names.split("|")}
_MEAN = "avg|ave|average|mean|typical"
_VEHICLE = "trip|journey|departure|veh|vehicle|bus|train|run"
_DOOR = "front|rear|back|middle|centre|center|doors?"
_QUALIFIER = (
    rf"{_MEAN}|{_VEHICLE}|{_DOOR}|total|tot|sum|of|number|num|no|count|cnt|qty|counts|counted|observed|apc|all|trips"
    r"|passengers?|pax|psgrs?|psngrs?|riders?|unlinked|cumulative|departing|leaving|leave|arriving|arrival|each|by"
    r"|per|pro|por|par|an?|to|time|period|hours?|hrs?|h|mins?|minutes?|day|week|month|year|fy|fiscal"
    r"|hourly|daily|weekly|monthly|annual|[0-9:.h]+"
)
_NO_COUNT_OF_RIDERS = (
    r"%|\b(?:pct|percent\w*|share|ratio|rate|factor|rank|index|change|diff\w*|growth|max\w*|minimum|median|std\w*|sd"
    r"|var\w*|error|bikes?|bicycles?|wheelchairs?|wc|ramp|lift|dwell|capacity|type|id|name|code|date|street|sequence"
    r"|lat\w*|lon|longitude|km|miles?|revenue|cost|current|flag)\b|^min\b"
    r"|\b(?:on|off|board\w*|alight\w*|entry|exit) (?:time|stop|station|route)\b(?! period)"
)
_MOST_GROUP_ROWS = 2  # of headers above the one that names the columns


class Key(NamedTuple):
    """What a column of keys names, and in which way."""

    key: str  # of COUNT_KEYS
    form: str  # of KEY_FORMS


class Description(NamedTuple):
    """What a header says of the figures under it."""

    kind: str  # of COUNT_KINDS, or "" if it names none
    sure: bool  # every other word in it only says when or how they were counted
    part: str  # those other words, such as "AM"
    mean: bool  # it says "average", though perhaps not over what
    per_departure: bool  # the figures are for one vehicle
    arriving: bool  # they are as the vehicle reaches the stop
    door: bool  # they are for one door alone


class Heading(NamedTuple):
    """A column's header. In a header of several rows, a `group` such as "FY 2025" stands over several columns."""

    label: str  # all of it, which no other column has
    name: str  # the part that says what the column holds
    group: str = ""
    remark: str = ""  # what stands in brackets under the group


@dataclass(frozen=True)
class Header:
    """The rows of a grid that head its table, and what they say over each column."""

    first_row: int
    last_row: int
    headings: list[Heading]  # one for each column of the grid

    @property
    def understood(self) -> int:
        """How many different columns it names as keys or figures."""
        return len({heading.label for heading in self.headings if is_understood(heading.name)})


@lru_cache(maxsize=4096)
def key_in(header: str) -> Key | None:
    """The key that a header names, in a person's words or a database's.

    >>> key_in("SERVICE_RTE_NUM")
    Key(key='route', form='id')
    """
    plain = header_key(header)
    if plain == "lineid":
        return Key("line_id", "id")
    for key, stems in _KEYS.items():
        for form, endings in _KEY_ENDINGS.items():
            if re.fullmatch(f"(?:{_KEY_PREFIXES})*(?:{stems})(?:{endings})", plain):
                is_bare_name = form == "any" and key in ("route", "direction")
                return Key(key, "code" if is_bare_name else form)
    return None


@lru_cache(maxsize=4096)
def describe(header: str) -> Description:
    """What a header says, taken as that of a column of figures.

    >>> describe("AVG_TRIP_DEPARTING_LOAD")[:2], describe("AVG_TRIP_DEPARTING_LOAD").per_departure
    (('load', True), True)
    """
    spaced = re.sub(r"(?i)off[ _-]peak", "offpeak", header)  # so that its "off" is not read as alightings
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", spaced)  # "AvgLoad" and "avg_load" are two words
    words = re.findall(r"[^\W_]+|[%/]", spaced.lower())
    text = " ".join(words)
    kind, sure, part = _figure_named(spaced)
    if re.search(_NO_COUNT_OF_RIDERS, text):
        kind = ""

    mean = bool(re.search(rf"\b(?:{_MEAN})\b", text))
    of_each_vehicle = re.search(rf"(?:\b(?:per|an?|each)|/) (?:{_VEHICLE})\b", text)
    of_mean_vehicle = mean and re.search(r"\b(?:trip|journey|veh|vehicle|bus|train)\b", text)
    door = _names_one_door(text)
    if door:
        part = _without_door(part)
    return Description(
        kind=kind,
        sure=sure and bool(kind),
        part=part,
        mean=mean,
        per_departure=bool(of_each_vehicle or of_mean_vehicle),
        arriving=bool(re.search(r"\barriv|\bload in\b", text)),
        door=door,
    )


def is_understood(header: str) -> bool:
    """Whether a header names a key, or a figure beyond doubt."""
    return bool(key_in(header) or describe(header).sure)


def find_count_header(grid: Grid) -> Header:
    """The row that names most keys and figures, joined to the rows next to it if the header runs over several.

    If no row names any, it is the first that is more than half as full as the fullest.
    """
    top = grid.cells.head(HEADER_SEARCH_ROWS)
    filled = (top != "").sum(axis=1)
    candidates = top.index[filled >= min(2, filled.max())]  # one cell alone is a title, unless all rows are so
    singles = [_single(row, top.loc[row]) for row in candidates]
    best = max(singles, key=lambda header: header.understood)
    if not best.understood:
        return next(header for header in singles if 2 * filled[header.last_row] > filled.max())

    row = best.last_row
    above = _group_rows(top.loc[: row - 1])
    if len(above):
        joined = _joined(above, top.loc[row])
        starts_further_right = not above.iloc[-1, 0]  # as groups do that stand over the figures alone
        loses_nothing = joined.understood == best.understood
        if joined.understood > best.understood or (starts_further_right and loses_nothing):
            best = joined

    below = top.loc[row + 1 :].head(1)
    if len(below) and not _has_figures(below.iloc[0]):
        joined = _joined(top.loc[[row]], below.iloc[0])
        if joined.understood > best.understood:
            best = joined
    return best


def _single(row: int, cells: pd.Series) -> Header:
    """The header that one row makes alone."""
    return Header(row, row, [Heading(text, text) for text in cells])


def _has_figures(cells: pd.Series) -> bool:
    """Whether a row has any number other than a year, and so is no part of a header."""
    return bool(cells.str.fullmatch(r"(?!(19|20)[0-9]{2}$)[-0-9.,]+").any())


def _names_one_door(text: str) -> bool:
    """Whether a header's words are like "rear door ons", or the "boarding 2" of the TIDES standard."""
    is_tides_door = re.fullmatch(r"(?:boarding|alighting) [12]", text)
    has_door_word = re.search(rf"\b(?:{_DOOR})\b", text)
    return bool(is_tides_door or has_door_word) and "all" not in text.split()


def _without_door(part: str) -> str:
    """The other words of a header, less those that name a door: "Door 2 AM" gives "AM"."""
    rest = re.sub(rf"(?i)\b(?:(?:{_DOOR})(?: ?[0-9]\b)?|^[12]$)", "", part)
    return " ".join(rest.split())


def _figure_named(header: str) -> tuple[str, bool, str]:
    """The `kind`, `sure` and `part` of a header's Description.

    Each two words in a row, and then each single word, is looked up as the name of a figure. Words in brackets are
    passed over. The first reading that is sure is taken, or else the first of all.
    """
    unbracketed = re.sub(r"[(\[].*[)\]]", lambda match: " " * len(match[0]), header)  # blanked, so that places hold
    words = list(re.finditer(r"[^\W\d_]+|[0-9][0-9:.]*", unbracketed))
    readings = []
    for length in (2, 1):
        for first in range(len(words) - length + 1):
            named = words[first : first + length]
            name = "".join(word.group() for word in named)
            kind = _KIND_OF.get(header_key(name))
            if not kind:
                continue

            others = words[:first] + words[first + length :]
            sure = all(_qualifies(word.group().lower()) for word in others)
            before = header[: named[0].start()]
            after = header[named[-1].end() :]
            rest = f"{before} {after}".strip(" ()[]-")
            readings.append((kind, sure, " ".join(rest.split())))

    if not readings:
        return "", False, header
    sure_readings = [(kind, sure, part) for kind, sure, part in readings if sure]
    return (sure_readings or readings)[0]


def _qualifies(word: str) -> bool:
    """Whether a word only says when or how riders were counted."""
    return bool(re.fullmatch(_QUALIFIER, word) or is_period(word) or usual_hours(word) or units.find_unit(word))


def _group_rows(above: pd.DataFrame) -> pd.DataFrame:
    """The rows just above the header that could group its columns. A title, in the first column alone, could not."""
    near = above.tail(_MOST_GROUP_ROWS)
    goes_past_first_column = (near.iloc[:, 1:] != "").any(axis=1)
    varies = near.nunique(axis=1) > 1
    could_group = goes_past_first_column & varies
    unbroken_from_below = could_group[::-1].cummin()[::-1]
    return near[unbroken_from_below.astype(bool)]


def _joined(upper: pd.DataFrame, lower: pd.Series) -> Header:
    """The header that some rows make together. A cell of an upper row reaches to the right, as a merged one does."""
    spread = upper.mask(upper == "").ffill(axis=1).fillna("")
    repeats = Counter(lower)
    headings = []
    for column, name in lower.items():
        over = [text for text in spread[column] if text]
        group = " ".join(text for text in over if not text.startswith("("))
        remark = " ".join(text for text in over if text.startswith("("))
        label = f"{group} {name}".strip()
        if not name:  # only the upper rows name this column
            own = " ".join(filter(None, upper[column]))
            headings.append(Heading(own, own))
        elif key_in(label):  # "Stop" over "ID"
            headings.append(Heading(label, label))
        elif key_in(name):  # "Route", whatever is over it
            headings.append(Heading(name, name))
        elif describe(name).kind:  # "FY 2025" over "Ons"
            headings.append(Heading(label, name, group, remark))
        elif describe(group).kind:  # "Ons" over "AM", so the lower row is the group
            headings.append(Heading(label, group, name, remark))
        else:
            headings.append(Heading(label if repeats[name] > 1 else name, name))
    return Header(int(upper.index[0]), int(lower.name), headings)
