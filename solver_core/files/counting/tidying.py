"""From a grid to rows that each hold counts: without titles, totals and remarks, and with every key filled in."""

import re

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.files.counting.columns.headers import Header, Heading, is_understood
from solver_core.files.counting.columns.roles import MEASURES, Layout
from solver_core.files.tables.clock import from_serials
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.outline import filled_down
from solver_core.files.tables.table import TOTAL, header_key, read_texts, skipped_rows
from solver_core.files.tables.table import Header as TableHeader
from solver_core.notices import Notice
from solver_core.scenario.network import Network
from solver_core.scenario.schema import CODE_PREFIX, COUNT_KEYS, COUNTS

KEYS = list(COUNT_KEYS)
_TOTAL_OF_GROUP = rf"{TOTAL}|.+ (sub)?totals?:?|(grand |sub)?totals?:? .+"
_EVERY = r"(?i)all( (routes|lines|stops|stations|directions))?|both( directions)?"
_SAYS_WHEN = r"(?i)date|time|stamp|door|arriv|depart"
_TIDES_EVENTS = {"boardings": "passenger boarded", "alightings": "passenger alighted"}


def read_rows(grid: Grid, header: Header) -> tuple[pd.DataFrame, dict[str, Heading]]:
    """The rows under the header as text, and their columns' headings by label.

    Raises InputError for a table that cannot hold counts.
    """
    labels = [heading.label for heading in header.headings]
    if {"fromroute", "toroute", "fromline", "toline"} & set(map(header_key, labels)):
        raise InputError(
            f"{grid.source}, row {header.last_row}: these are changes from one route to another, which cannot be "
            "used as counts. Give boardings, alightings, loads, entries or exits."
        )
    names = {
        place: heading.label
        for place, heading in enumerate(header.headings)
        if is_understood(heading.name) or (heading.label and labels.count(heading.label) == 1)
    }
    texts = _with_events_as_columns(read_texts(grid, COUNTS, header=TableHeader(header.last_row, names)))
    for label in texts:
        if re.search(_SAYS_WHEN, label) and not is_understood(label):
            texts[label] = from_serials(texts[label], with_times="date" not in label.lower())
    known = {heading.label: heading for heading in header.headings}
    return texts, {label: known.get(label, Heading(label, label)) for label in texts}


def tidied(texts: pd.DataFrame, layout: Layout, network: Network, notes: list[Notice]) -> pd.DataFrame:
    """The rows that hold counts, each with the labels of its group. What was skipped or filled is added to `notes`."""
    return _with_group_labels(_without_totals(texts, layout, network, notes), layout, notes)


def read_keys(texts: pd.DataFrame, layout: Layout, network: Network) -> pd.DataFrame:
    """Each key from its best column, or where that is empty from the next. An empty key means "all of them"."""
    keys = pd.DataFrame("", texts.index, KEYS, dtype="str")
    for key, form, label in layout.keys:
        values = texts[label].mask(matches(texts[label], _EVERY) & ~texts[label].isin(network.routes), "")
        if form == "code" and key in ("stop_id", "to_stop"):
            values = values.mask((CODE_PREFIX + values).isin(network.aliases), CODE_PREFIX + values)
        if header_key(label) == "routeid":
            values = values.replace(_routes_in_doubt(set(values) - {""}, network))
        keys[key] = keys[key].mask(keys[key] == "", values)
    return keys


def matches(cells: pd.Series, pattern: str) -> pd.Series:
    """Which cells match a pattern whole. Each different text is tried once."""
    compiled = re.compile(pattern)
    return cells.isin([text for text in cells.unique() if compiled.fullmatch(text)])


def _with_events_as_columns(texts: pd.DataFrame) -> pd.DataFrame:
    """TIDES's passenger_events has a row for each event. Its `event_count`, 1 if empty, goes under the event's kind."""
    if "event_type" not in texts:
        return texts
    event = texts.event_type.str.lower()
    counted = event.isin(_TIDES_EVENTS.values())
    if not counted.any():
        return texts
    riders = texts.get("event_count", pd.Series("", texts.index, dtype="str")).replace("", "1")
    columns = {kind: riders.where(event == name, "0") for kind, name in _TIDES_EVENTS.items() if (event == name).any()}
    return texts.drop(columns=["event_type", "event_count"], errors="ignore").assign(**columns)[counted]


def _without_totals(texts: pd.DataFrame, layout: Layout, network: Network, notes: list[Notice]) -> pd.DataFrame:
    """Without rows that say "Total" anywhere, unless the network has that name, and without remarks."""
    in_use = {*network.stop_ids, *network.stop_names, *network.routes}
    dropped = _with_only(texts, "[-–—]*")  # a rule is no count of 0
    for label, role in layout.roles.items():
        if role in MEASURES:
            continue
        is_key = role in KEYS
        says_total = matches(texts[label], _TOTAL_OF_GROUP if is_key else TOTAL)
        if says_total.any() and (is_key or not says_total.all()):
            dropped |= says_total & ~texts[label].isin(in_use)
    if texts.shape[1] > 1:
        first = texts.iloc[:, 0]
        dropped |= _with_only(texts.iloc[:, 1:], "") & matches(first, r"(?s).* .*|[#`].*") & ~first.isin(in_use)
    if dropped.any():
        notes.append(skipped_rows(texts.attrs["source"], texts.index[dropped].tolist()))
    return texts[~dropped]


def _with_only(texts: pd.DataFrame, pattern: str) -> pd.Series:
    """Which rows have nothing but cells that match a pattern."""
    rows = texts.index
    for label in texts:
        rows = rows[matches(texts[label].loc[rows], pattern)]
    return pd.Series(texts.index.isin(rows), texts.index)


def _with_group_labels(texts: pd.DataFrame, layout: Layout, notes: list[Notice]) -> pd.DataFrame:
    """An empty key means "all of them", except in a pivot table. Where it could be either, the user is told."""
    levels = {label: [label] for label in layout.columns("period", "date")}
    for key, _, label in layout.keys:
        levels.setdefault("route" if key == "line_id" else key, []).append(label)
    texts = filled_down(texts, list(levels.values()), notes)

    has_route = (texts[layout.columns("route", "line_id")] != "").any(axis=1)
    has_stop = (texts[layout.columns("stop_id")] != "").any(axis=1)
    follows_full_row = (has_route & has_stop).shift(fill_value=False)
    doubtful = texts.index[has_stop & ~has_route & follows_full_row]
    if len(doubtful):
        source = texts.attrs["source"]
        text = (
            f"{source}: a stop with no route was read as all its routes, from row "
            f"{listing(doubtful, 5)}. If the route above is meant, fill it in."
        )
        notes.append(Notice(text, "stop_without_route", file=source, count=len(doubtful)))
    return texts


def _routes_in_doubt(ids: set[str], network: Network) -> dict[str, str]:
    """The route for each of a feed's ids that is also another route's name, if the file goes by the feed's ids."""
    routes = {line.rpartition(":")[0]: route for line, route in zip(network.line_ids, network.routes, strict=True)}
    if len(ids & routes.keys()) < len(ids & network.route_lines.keys()):
        return {}
    return {each: routes[each] for each in ids & routes.keys() & network.route_lines.keys()}
