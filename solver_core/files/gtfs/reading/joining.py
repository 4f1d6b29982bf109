"""Several feeds as one, such as a city's buses and its trains."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.files.archive import Archive, Source, find_archives
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed, read_one
from solver_core.notices import Notice

Sources = Source | Sequence[Source | tuple[str, Source]]
"""One zip or folder, or several, each with a file name if it has none. Each may hold more than one feed."""

_MARKS_OF_A_FEED = ("stop_times.txt", "trips.txt")
_ID_COLUMNS = {  # for each thing that has ids, the columns that hold them in any table
    "stop": ("stop_id", "parent_station", "from_stop_id", "to_stop_id"),
    "route": ("route_id", "from_route_id", "to_route_id"),
    "trip": ("trip_id", "from_trip_id", "to_trip_id"),
    "service": ("service_id",),
}


def read_feed(sources: Sources, *, encoding: str | None = None) -> Feed:
    """Read every feed in `sources` once, to import it for several dates or windows.

    Args:
        sources: As for `import_gtfs`.
        encoding: The code page of files that are not Unicode.

    Returns:
        The feeds as one. An id that an earlier feed has too gets its own feed's name in front, as in "rail:A".

    Raises:
        InputError: If there is no feed, or one cannot be read.
    """
    archives = []
    for name, source in _named(sources):
        archives += find_archives(source, name, _MARKS_OF_A_FEED)
    if not archives:
        raise InputError("No feed was given. Name a GTFS zip or folder.")
    if len(archives) == 1:
        name, archive = archives[0]
        return read_one(archive, name, encoding)

    findings = Findings()
    feeds = _read_with_own_ids(archives, encoding, findings)
    tables = _stacked_tables(feeds)
    _check_time_zones(tables["agency"], findings)
    findings.tidy("feeds_joined", f"Feeds joined into one network ({listing(feeds)})", len(feeds), feeds=list(feeds))
    return Feed(tables, findings)


def _named(sources: Sources) -> list[tuple[str, Source]]:
    """Each source with what to call it: its file's name without the ending, or "feed" for bare bytes."""
    if isinstance(sources, str | bytes | PathLike):
        sources = [sources]
    named: list[tuple[str, Source]] = []
    for source in sources:
        if isinstance(source, tuple):
            file_name, contents = source
            named.append((Path(file_name).stem, contents))
        elif isinstance(source, bytes):
            named.append(("feed", source))
        else:
            named.append((Path(source).resolve().stem, source))
    return named


def _read_with_own_ids(
    archives: list[tuple[str, Archive]], encoding: str | None, findings: Findings
) -> dict[str, Feed]:
    """Each archive's feed, under a name and with ids that no other has."""
    feeds: dict[str, Feed] = {}
    taken: dict[str, set[str]] = {thing: set() for thing in _ID_COLUMNS}
    for name, archive in archives:
        if name in feeds:
            name = f"{name} {len(feeds) + 1}"
        try:
            feed = read_one(archive, name, encoding)
        except InputError as error:
            raise type(error)(f"{name}: {error}") from error
        feeds[name] = feed
        findings.add(feed.findings, name)

        renamed = {}
        for thing, columns in _ID_COLUMNS.items():
            renamed[thing] = _rename_clashes(feed, name, columns, taken[thing])
        findings.warn(
            "stop_ids_clash",
            f"Stop ids of {name} that an earlier feed has too",
            renamed["stop"],
            f"In demand and counts, write them with '{name}:' in front.",
            feed=name,
        )
    return feeds


def _rename_clashes(feed: Feed, name: str, columns: Sequence[str], taken: set[str]) -> list[str]:
    """Put the feed's `name` before those of its ids in `columns` that are `taken`, and return them as they were.

    The feed's tables are changed in place, and all its ids are added to `taken`.
    """
    holders = [(table, column) for table in feed.tables.values() for column in columns if column in table]
    ids: set[str] = set()
    for table, column in holders:
        ids.update(table[column].unique())
    ids.discard("")

    clashing = sorted(ids & taken)
    for table, column in holders:
        table[column] = table[column].mask(table[column].isin(clashing), f"{name}:" + table[column])
    taken.update(ids)
    taken.update(f"{name}:{old_id}" for old_id in clashing)
    return clashing


def _stacked_tables(feeds: dict[str, Feed]) -> dict[str, pd.DataFrame]:
    """Each table with the rows of all the feeds, indexed by the feed's name and the row's number in its file."""
    first_feed = next(iter(feeds.values()))
    tables = {}
    for table in first_feed.tables:
        tables[table] = pd.concat([feed[table] for feed in feeds.values()], keys=list(feeds))
        tables[table].attrs = {"source": f"{table}.txt"}
    return tables


def _check_time_zones(agencies: pd.DataFrame, findings: Findings) -> None:
    zones = sorted(set(agencies.agency_timezone) - {""})
    if len(zones) > 1:
        text = f"The feeds name different time zones ({listing(zones)}). Each is read on its own clock."
        findings.warnings.append(Notice(text, "time_zones_differ", zones=zones))
