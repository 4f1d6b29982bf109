"""What the headers of a file of counts say, and which of its rows they are in."""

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
    key: str  # of COUNT_KEYS
    form: str  # of KEY_FORMS


class Description(NamedTuple):
    """What a header says of the figures under it."""

    kind: str  # of COUNT_KINDS, or "" if it names none
    sure: bool  # every other word in it only says when or how they were counted
    part: str  # those other words, such as "AM"
    mean: bool
    per_departure: bool
    arriving: bool
    door: bool


class Heading(NamedTuple):
    """A column's header. In a header of several rows, a `group` such as "FY 2025" stands over several columns."""

    label: str  # all of it, which no other column has
    name: str  # the part that says what the column holds
    group: str = ""
    remark: str = ""  # what stands in brackets under the group


@dataclass(frozen=True)
class Header:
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
    spaced = re.sub(r"(?i)off[ _-]peak", "offpeak", header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", spaced)
    text = " ".join(re.findall(r"[^\W_]+|[%/]", spaced.lower()))
    kind, sure, part = _figure_named(spaced)
    if re.search(_NO_COUNT_OF_RIDERS, text):
        kind = ""

    mean = bool(re.search(rf"\b(?:{_MEAN})\b", text))
    of_each_vehicle = re.search(rf"(?:\b(?:per|an?|each)|/) (?:{_VEHICLE})\b", text)
    of_mean_vehicle = mean and re.search(r"\b(?:trip|journey|veh|vehicle|bus|train)\b", text)
    is_tides_door = re.fullmatch(r"(?:boarding|alighting) [12]", text)
    door = bool(is_tides_door or re.search(rf"\b(?:{_DOOR})\b", text)) and "all" not in text.split()
    if door:
        part = " ".join(re.sub(rf"(?i)\b(?:(?:{_DOOR})(?: ?[0-9]\b)?|^[12]$)", "", part).split())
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
    return bool(key_in(header) or describe(header).sure)


def find_count_header(grid: Grid) -> Header:
    """The row that names most keys and figures, joined to the rows next to it if the header runs over several."""
    top = grid.cells.head(HEADER_SEARCH_ROWS)
    filled = (top != "").sum(axis=1)
    candidates = top.index[filled >= min(2, filled.max())]
    singles = [Header(row, row, [Heading(text, text) for text in top.loc[row]]) for row in candidates]
    best = max(singles, key=lambda header: header.understood)
    if not best.understood:
        return next(header for header in singles if 2 * filled[header.last_row] > filled.max())

    row = best.last_row
    above = _group_rows(top.loc[: row - 1])
    if len(above):
        joined = _joined(above, top.loc[row])
        stands_over_figures = not above.iloc[-1, 0] and joined.understood == best.understood
        if joined.understood > best.understood or stands_over_figures:
            best = joined
    below = top.loc[row + 1 :].head(1)
    if len(below) and not below.iloc[0].str.fullmatch(r"(?!(19|20)[0-9]{2}$)[-0-9.,]+").any():
        joined = _joined(top.loc[[row]], below.iloc[0])
        if joined.understood > best.understood:
            best = joined
    return best


def _figure_named(header: str) -> tuple[str, bool, str]:
    """The kind of figure that some words of a header name, whether the others are all harmless, and those others."""
    unbracketed = re.sub(r"[(\[].*[)\]]", lambda match: " " * len(match[0]), header)
    words = list(re.finditer(r"[^\W\d_]+|[0-9][0-9:.]*", unbracketed))
    found = []
    for length in (2, 1):
        for first in range(len(words) - length + 1):
            named = words[first : first + length]
            kind = _KIND_OF.get(header_key("".join(word[0] for word in named)))
            if kind:
                others = words[:first] + words[first + length :]
                part = f"{header[: named[0].start()]} {header[named[-1].end() :]}".strip(" ()[]-")
                found.append((kind, all(_qualifies(word[0].lower()) for word in others), " ".join(part.split())))
    return max(found, key=lambda reading: reading[1], default=("", False, header))


def _qualifies(word: str) -> bool:
    return bool(re.fullmatch(_QUALIFIER, word) or is_period(word) or usual_hours(word) or units.find_unit(word))


def _group_rows(above: pd.DataFrame) -> pd.DataFrame:
    """The rows just above the header that could group its columns. A title, in the first column alone, could not."""
    near = above.tail(_MOST_GROUP_ROWS)
    could_group = (near.iloc[:, 1:] != "").any(axis=1) & (near.nunique(axis=1) > 1)
    return near[could_group[::-1].cummin()[::-1].astype(bool)]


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
        if not name:
            own = " ".join(filter(None, upper[column]))
            headings.append(Heading(own, own))
        elif key_in(label):
            headings.append(Heading(label, label))
        elif key_in(name):
            headings.append(Heading(name, name))
        elif describe(name).kind:
            headings.append(Heading(label, name, group, remark))
        elif describe(group).kind:
            headings.append(Heading(label, group, name, remark))
        else:
            headings.append(Heading(label if repeats[name] > 1 else name, name))
    return Header(int(upper.index[0]), int(lower.name), headings)
