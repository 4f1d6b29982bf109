"""Several feeds as one."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.files.archive import Source, find_archives
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed, read_one

Sources = Source | Sequence[Source | tuple[str, Source]]
"""One zip or folder, or several, each with a file name if it has none. Each may hold more than one feed."""

_ID_COLUMNS = {
    "stop": ("stop_id", "parent_station", "from_stop_id", "to_stop_id"),
    "route": ("route_id", "from_route_id", "to_route_id"),
    "trip": ("trip_id", "from_trip_id", "to_trip_id"),
    "service": ("service_id",),
}


def read_feed(sources: Sources, *, encoding: str | None = None) -> Feed:
    """Read every feed in `sources` once, to import it for several dates or windows.

    An id that an earlier feed has too gets its feed's name in front, as in "rail:A". Raises InputError for a feed that
    cannot be read.
    """
    found = [
        named
        for name, source in _named(sources)
        for named in find_archives(source, name, ("stop_times.txt", "trips.txt"))
    ]
    if not found:
        raise InputError("No feed was given. Name a GTFS zip or folder.")
    if len(found) == 1:
        return read_one(found[0][1], found[0][0], encoding)

    feeds = dict[str, Feed]()
    findings = Findings()
    taken = {kind: set[str]() for kind in _ID_COLUMNS}
    for name, archive in found:
        name = f"{name} {len(feeds) + 1}" if name in feeds else name
        try:
            feeds[name] = read_one(archive, name, encoding)
        except InputError as error:
            raise type(error)(f"{name}: {error}") from error
        findings.add(feeds[name].findings, name)
        _rename_clashes(feeds[name], name, taken, findings)

    tables = {}
    for table in next(iter(feeds.values())).tables:
        tables[table] = pd.concat([feed[table] for feed in feeds.values()], keys=list(feeds))
        tables[table].attrs = {"source": f"{table}.txt"}
    if len(zones := set(tables["agency"].agency_timezone) - {""}) > 1:
        findings.warnings.append(
            f"The feeds name different time zones ({listing(sorted(zones))}). Each is read on its own clock."
        )
    findings.tidy(f"Feeds joined into one network ({listing(feeds)})", len(feeds))
    return Feed(tables, findings)


def _named(sources: Sources) -> list[tuple[str, Source]]:
    named = []
    for source in [sources] if isinstance(sources, str | bytes | PathLike) else sources:
        if isinstance(source, tuple):
            named.append((Path(source[0]).stem, source[1]))
        else:
            named.append(("feed" if isinstance(source, bytes) else Path(source).resolve().stem, source))
    return named


def _rename_clashes(feed: Feed, name: str, taken: dict[str, set[str]], findings: Findings) -> None:
    """Change in place the feed's ids that are `taken`, and take the rest."""
    for kind, columns in _ID_COLUMNS.items():
        places = [(table, column) for table in feed.tables.values() for column in columns if column in table]
        ids = set().union(*(table[column].unique() for table, column in places)) - {""}
        clashing = sorted(ids & taken[kind])
        for table, column in places:
            table[column] = table[column].mask(table[column].isin(clashing), f"{name}:" + table[column])
        taken[kind] |= ids | {f"{name}:{each}" for each in clashing}
        if kind == "stop":
            findings.warn(
                f"Stop ids of {name} that an earlier feed has too",
                clashing,
                f"In demand and counts, write them with '{name}:' in front.",
            )
