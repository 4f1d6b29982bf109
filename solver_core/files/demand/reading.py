"""Reading a demand file of any kind onto a scenario, and saying what it was taken to be."""

from dataclasses import dataclass, replace

from solver_core import limits
from solver_core.errors import Choice, InputError, listing, unknown
from solver_core.files.archive import Source, read_bytes
from solver_core.files.demand.layout import find_layout, read_trips
from solver_core.files.demand.notes import DemandNote, as_demand_notes
from solver_core.files.demand.omx import is_omx, read_omx
from solver_core.files.demand.places import file_name, known_stops
from solver_core.files.demand.trips import ENDS, Trips
from solver_core.files.tables import units
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.ids import KnownIds, match_ids
from solver_core.files.tables.periods import names_periods
from solver_core.files.tables.selection import Selection, Where, one_of
from solver_core.files.tables.table import header_key
from solver_core.files.tables.workbook import read_grids
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario

ROWS = ("origins", "destinations")


@dataclass(frozen=True, eq=False)
class DemandReading:
    """A demand file as it was read.

    Attributes:
        scenario: The scenario with the file's demand.
        source: What messages call the file.
        layout: What the file was taken to be, and which part of it was used, in words.
        scale: What its trips have been multiplied by.
        warnings: What was guessed, skipped or doubted. These are also in the scenario's notes.
        added: Columns such as purpose whose rows were added up, and that `where` could pick from.
    """

    scenario: Scenario
    source: str
    layout: str
    scale: float
    warnings: tuple[Notice, ...]
    added: tuple[Choice, ...]

    @property
    def trips(self) -> float:
        """Trips an hour in all, after scaling."""
        return float(self.scenario.demand.trips.sum())

    @property
    def pairs(self) -> int:
        """How many pairs have trips."""
        return int((self.scenario.demand.trips > 0).sum())

    @property
    def summary(self) -> str:
        """One sentence: what the file was taken to be, and its total."""
        total = f"{self.trips:,.2f}".rstrip("0").rstrip(".")
        scaled = f", after multiplying by {self.scale:g}" if self.scale != 1 else ""
        pairs = "1 pair" if self.pairs == 1 else f"{self.pairs:,} pairs"
        return f"Read {self.source} as {self.layout}: {total} trips an hour in {pairs}{scaled}."

    def scaled(self, factor: float) -> "DemandReading":
        """The reading with its trips multiplied, which answers any warning that they are not for one hour.

        Args:
            factor: Such as 0.1, to turn a day's trips into a peak hour's.

        Raises:
            InputError: If `factor` is not a number from 0 up.
        """
        if factor == 1:
            return self
        notes = tuple(note for note in self.scenario.notes if not _asks_to_scale_demand(note))
        return replace(
            self,
            scenario=replace(self.scenario.with_demand_scale(factor), notes=notes),
            scale=self.scale * factor,
            warnings=tuple(note for note in self.warnings if note.kind != units.NOT_HOURLY),
        )


def read_demand(
    scenario: Scenario,
    source: Source,
    *,
    encoding: str | None = None,
    matrix: str | None = None,
    lookup: str | None = None,
    rows: str | None = None,
    where: Where | None = None,
    name: str | None = None,
) -> DemandReading:
    """Read a long table or a matrix of trips, from CSV, a workbook or OMX, for the stops of `scenario`.

    Args:
        scenario: The network whose stops or zones the file names.
        source: A path, or a file's bytes.
        encoding: The code page of a file that is not Unicode.
        matrix: The sheet of a workbook, or the matrix of an OMX file, where there are several.
        lookup: The OMX lookup that labels the zones, or the rows' and the columns' with a comma between.
        rows: What a matrix's rows are: "origins" or "destinations". By default its labels decide, or else origins.
        where: Picks a period or other rows, as in ``{"period": "AM"}``.
        name: What messages call the file. By default, the name in its path.

    Returns:
        The scenario with that demand, and what the file was taken to be.

    Raises:
        ChoiceNeeded: If the file holds several demands and none was picked.
        InputError: With the row, cause and remedy.
    """
    if rows not in (None, *ROWS):
        raise unknown("meaning of rows", rows, ROWS)
    data = read_bytes(source)
    name = file_name(source, name, "demand")
    stops = known_stops(scenario)
    selection = Selection(where)
    notes: list[Notice] = []

    if is_omx(data):
        trips = read_omx(data, name, matrix, lookup, rows, notes)
    else:
        grids = read_grids(data, name, notes, encoding, most_rows=limits.PAIRS)
        sheet, grid = _chosen_sheet(grids, matrix, stops, name)
        trips = read_trips(grid, stops, rows, selection, notes)
        if trips.captions is not None:  # a sheet's name may tell the period too
            trips = trips._replace(captions=(*trips.captions, sheet))
    source_name = trips.table.attrs.get("source", name)
    selection.check_used(source_name)
    if trips.table.empty:
        raise InputError(f"{name} holds no trips.")

    loaded = scenario.with_demand(match_ids(trips.table, ENDS, stops, notes))
    _check_stops(loaded, name, notes)
    _query_hours(trips, selection, source_name, notes)
    warnings = tuple(dict.fromkeys(notes))
    kept = [note for note in scenario.notes if not isinstance(note, DemandNote)]
    loaded = replace(loaded, notes=(*kept, *as_demand_notes(warnings)))
    layout = f"{trips.layout} ({selection.describe()})" if selection.taken else trips.layout
    return DemandReading(loaded, source_name, layout, 1.0, warnings, tuple(selection.added))


def load_demand(
    scenario: Scenario,
    source: Source,
    *,
    encoding: str | None = None,
    matrix: str | None = None,
    lookup: str | None = None,
    rows: str | None = None,
    where: Where | None = None,
    name: str | None = None,
) -> Scenario:
    """Replace a scenario's demand from a file. The arguments and errors are those of `read_demand`.

    Returns:
        The scenario alone, with any warnings among its notes.
    """
    return read_demand(
        scenario, source, encoding=encoding, matrix=matrix, lookup=lookup, rows=rows, where=where, name=name
    ).scenario


def _asks_to_scale_demand(note: str) -> bool:
    return isinstance(note, DemandNote) and note.kind == units.NOT_HOURLY


def _chosen_sheet(grids: dict[str, Grid], wanted: str | None, stops: KnownIds, name: str) -> tuple[str, Grid]:
    """The sheet that was asked for, or the only one that holds demand."""
    if wanted is not None and "" in grids:
        raise InputError(f"{name} has no sheets for --matrix to choose from. Pick a period with --where period=NAME.")
    sheets = list(grids)
    if wanted is None and len(sheets) > 1:
        with_demand = [sheet for sheet in sheets if find_layout(grids[sheet], stops) is not None]
        sheets = with_demand or sheets[:1]  # reading the first will say what is wrong with it
    sheet = one_of("sheet", sheets, wanted, name, "matrix")
    return sheet, grids[sheet].compact()


def _check_stops(loaded: Scenario, name: str, notes: list[Notice]) -> None:
    """Refuse a demand that is for another network, and warn of one that misses this one's zones."""
    demand = loaded.demand
    network = loaded.network
    named = listing(loaded.table("demand").origin.unique(), 4)
    if not ((demand.origin >= 0) & (demand.destination >= 0)).any():
        raise InputError(
            f"{name}: no trip joins two stops of this network. The file names {named}, and the network has "
            f"{listing(network.stop_ids, 4)}. Use those ids, or add a file of zones or of stop codes."
        )
    at_zones = any(network.zone[ends[ends >= 0]].any() for ends in (demand.origin, demand.destination))
    if network.zone.any() and not at_zones:
        text = (
            f"{name}: no trip starts or ends in a zone. The file's {named} were read as stops, and the zones are "
            f"{listing(network.stop_ids[network.zone], 4)}. If it is by zone, label it with those ids: "
            "in an OMX file, with a lookup."
        )
        notes.append(Notice(text, "zones_unused", file=name))


def _query_hours(trips: Trips, selection: Selection, source: str, notes: list[Notice]) -> None:
    """Warn if a title, a period or a column of units suggests that the trips are not those of one hour."""
    already_asked = any(note.kind == units.NOT_HOURLY for note in notes)
    if trips.captions is None or already_asked:
        return
    periods = [values[0] for values in selection.taken.values() if len(values) == 1]
    for text in (*trips.captions, *periods, *_times_stated_in_columns(trips)):
        length = units.doubt_about_hours(text)
        if length:
            notes.append(units.not_hourly(source, text, length))
            return


def _times_stated_in_columns(trips: Trips) -> list[str]:
    """What a table's other columns say of the time covered: its hours, or one unit or period for all its rows."""
    stated = []
    for column in trips.table.columns.drop([*ENDS, "trips"]):
        cells = trips.table[column]
        tells_unit_or_period = header_key(column) in ("unit", "units") or names_periods(column)
        if header_key(column) in ("hours", "hourscovered"):
            stated.append(f"{cells.iloc[0]} hours")
        elif tells_unit_or_period and cells.nunique() == 1:
            stated.append(cells.iloc[0])
    return stated
