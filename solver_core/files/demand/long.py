"""A long table of trips: a row for each pair, perhaps for several periods, in rows, columns or blocks."""

import re
from dataclasses import replace

import pandas as pd

from solver_core.errors import InputError
from solver_core.files.demand.blocks import choose_blocks, titles
from solver_core.files.demand.shape import Shape, trip_ends
from solver_core.files.demand.trips import ENDS, Trips
from solver_core.files.tables import units
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.numbers import are_numbers, parse_numbers
from solver_core.files.tables.outline import filled_down
from solver_core.files.tables.periods import is_period, names_periods
from solver_core.files.tables.selection import Selection
from solver_core.files.tables.table import Header, header_key, read_texts, without_footers
from solver_core.notices import Notice
from solver_core.scenario.schema import DEMAND, missing_column

TRIPS = DEMAND.columns[2]
_ENDS_ALONE = replace(DEMAND, columns=DEMAND.columns[:2])
_NOT_TRIPS = (  # headers of other figures that a table of pairs may have
    r"(?i).*(dist|\bkm\b|length|cost|fare|price|duration|time\b|^min(ute)?s\b"
    r"|\blat|\blon|share|%|index|\bid\b|\brow\b).*"
)


def with_header(grid: Grid, shape: Shape, stops: KnownIds, notes: list[Notice]) -> tuple[Grid, Header]:
    """The header of a table that is known by its shape. One that has none gets one, of its columns' numbers."""
    origin, destination = trip_ends(grid, shape, stops, notes)
    names = {origin: "origin", destination: "destination"}
    if shape.headed:
        return grid, Header(int(grid.cells.index[shape.first - 1]), names)

    # The data keep their row numbers, for messages. Any titles move up by one to make room.
    row = int(grid.cells.index[shape.first]) - 1
    made_up = pd.DataFrame([[f"column {grid.column_number(place)}" for place in grid.cells]], [row], dtype="str")
    above = grid.cells.iloc[: shape.first]
    body = grid.cells.iloc[shape.first :]
    cells = pd.concat([above.set_axis(above.index - 1), made_up, body]).rename_axis("row")
    cells.attrs["source"] = grid.source
    return replace(grid, cells=cells, widths=()), Header(row, names)


def read_long(grid: Grid, header: Header, stops: KnownIds, selection: Selection, notes: list[Notice]) -> Trips:
    """The trips under a header that places at least the origins and the destinations.

    Raises:
        ChoiceNeeded: If there are several periods or columns of trips, and `selection` picks none.
        InputError: With the row at fault.
    """
    headings = grid.cells.loc[header.row]
    ends = {place: name for place, name in header.names.items() if name in ENDS}
    named_as_trips = [headings[place] for place in header.names if place not in ends]

    # The rows of data, as text.
    table = read_texts(grid, _ENDS_ALONE, header=Header(header.row, ends))
    table, captions = _chosen_blocks(grid, header.row, table, list(ends), selection)
    table = without_footers(table, DEMAND, notes, stops.ids)
    table = _subtitles_as_periods(table, stops)
    blank_columns = [name for name in table if name not in (*ENDS, *named_as_trips) and _is_blank(table[name])]
    table = table.drop(columns=blank_columns)

    # The rows and the columns of trips that were asked for.
    options = _trip_columns(table, named_as_trips, selection)
    if not options:
        raise missing_column(f"{grid.source}, row {header.row}", "trips", [text for text in headings if text])
    labels = [name for name in table if name in ENDS or (name not in options and names_periods(name))]
    table = filled_down(table, [[name] for name in labels], notes)
    table = selection.filtered(table, [name for name in table if name not in options], notes)
    chosen = _chosen_columns(options, selection, grid.source)

    trips = _trips_an_hour(table[chosen], grid, notes, blank_is_zero=len(options) > 1)
    all_columns = list(table)
    table = selection.rows(table.drop(columns=options).assign(trips=trips), ENDS, ["trips"], notes)
    selection.check_used(grid.source, all_columns)

    layout = _in_words(table, {name: headings[place] for place, name in ends.items()}, chosen)
    if any(_states_its_time(name) for name in chosen):
        return Trips(table, layout, captions=None)
    return Trips(table, layout, captions)


def _chosen_columns(options: list[str], selection: Selection, source: str) -> list[str]:
    """Those of the possible columns of trips that were asked for, or the only one."""
    if len(options) == 1 and not selection.asks_for(options):
        return options
    kind = "period" if any(is_period(name) for name in options) else "column"
    return selection.parts(kind, options, source)


def _trips_an_hour(texts: pd.DataFrame, grid: Grid, notes: list[Notice], *, blank_is_zero: bool) -> pd.Series:
    """The sum of some columns of trips, each converted by its header. Among several periods, a blank is no trips."""
    headers = list(texts)
    if len(headers) == 1:
        texts = texts.set_axis(["trips"], axis=1)  # as messages then call it
    numbers = parse_numbers(texts, grid.delimiter).set_axis(headers, axis=1)
    if blank_is_zero:
        numbers = numbers.fillna(0.0)
    return sum(units.convert(numbers[name], name, TRIPS, grid.source, notes) for name in headers)


def _states_its_time(header: str) -> bool:
    unit = units.find_unit(header)
    return unit is not None and (unit.per or unit.counted)


def _in_words(table: pd.DataFrame, ends_as_written: dict[str, str], trip_columns: list[str]) -> str:
    """What the file was taken to be, for `Trips.layout`."""
    origin = ends_as_written["origin"]
    destination = ends_as_written["destination"]
    layout = f"a long table, from '{origin}' to '{destination}' with trips in '{' + '.join(trip_columns)}'"
    repeats = int(table.duplicated(ENDS).sum())
    if repeats:
        rows = "1 row" if repeats == 1 else f"{repeats:,} rows"
        layout += f", adding up {rows} for pairs already listed"
    return layout


def _subtitles_as_periods(table: pd.DataFrame, stops: KnownIds) -> pd.DataFrame:
    """Where the rows come in groups, each under a title in the first column, make the titles a column."""
    if table.empty or "period" in table:
        return table
    first_column = table.iloc[:, 0]
    starts_with_title = first_column.iloc[0] not in stops and not any(table.iloc[0, 1:])
    if not starts_with_title:
        return table
    is_title = (table.iloc[:, 1:] == "").all(axis=1)
    return table.assign(period=first_column.where(is_title).ffill())[~is_title]


def _is_blank(texts: pd.Series) -> bool:
    return bool((texts == "").all())


def _trip_columns(table: pd.DataFrame, named: list[str], selection: Selection) -> list[str]:
    """The columns that could be the trips: those `named` so and those of single periods, or else any of numbers."""
    numeric = [name for name in table if name not in ENDS and _mostly_numbers(table[name])]
    if selection.asks_for([name for name in numeric if name not in named]):
        return numeric  # the user knows better than the headers

    figures = [name for name in numeric if _may_be_trips(name)]
    if named:
        rivals = [name for name in figures if is_period(name) or re.fullmatch(r"[0-9: -]+|.*trips.*", name.lower())]
        return [name for name in table if name in (*named, *rivals)]
    not_for_choosing_rows = [name for name in figures if name not in selection.unused]
    return not_for_choosing_rows or figures


def _mostly_numbers(texts: pd.Series) -> bool:
    return bool(are_numbers(texts[texts != ""]).mean() > 0.5)


def _may_be_trips(header: str) -> bool:
    """Whether a column of numbers could be trips. A distance could not, nor one that tells the hour or the year."""
    if re.match(_NOT_TRIPS, header.replace("_", " ")):
        return False
    says_trips = any(header_key(word) in header_key(header) for word in (TRIPS.name, *TRIPS.aliases))
    return is_period(header) or says_trips or not names_periods(header)


def _chosen_blocks(
    grid: Grid, row: int, table: pd.DataFrame, ends: list[int], selection: Selection
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The rows of the chosen table, where several stand one above another; and the titles above it.

    `row` is the number of the first header, and `ends` are the positions of the origins and the destinations.
    """
    cells = grid.cells
    repeats_the_ends = (cells[ends] == cells.loc[row, ends]).all(axis=1)
    headers = cells.index[repeats_the_ends & (cells.index >= row)].tolist()
    for other in headers[1:]:
        if (cells.loc[other] != cells.loc[row]).any():
            raise InputError(
                f"{grid.source}, row {other}: another table starts here, with other columns. Give each its own file."
            )
    if len(headers) > 1 and _are_pages_of_one_table(grid, table, headers):
        headers = headers[:1]

    blocks = choose_blocks(grid, headers, selection)
    kept = pd.concat([table.loc[block.header : block.end] for block in blocks])
    return kept, tuple(title for block in blocks for title in block.titles)


def _are_pages_of_one_table(grid: Grid, table: pd.DataFrame, headers: list[int]) -> bool:
    """Whether a header is merely repeated: the later ones have no titles, and no row comes again under another."""
    if any(titles(grid, header) for header in headers[1:]):
        return False
    page = pd.Index(headers).searchsorted(table.index)
    page_column = " page"  # no header of a file starts with a space
    once_a_page = table.assign(**{page_column: page}).drop_duplicates([*ENDS, page_column])
    labels = [name for name in table if name in ENDS or not are_numbers(table[name]).all() or names_periods(name)]
    return not once_a_page.duplicated(labels).any()
