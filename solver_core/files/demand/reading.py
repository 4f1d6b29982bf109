"""Reading a demand file of any kind onto a scenario, and saying what it was taken to be."""

from dataclasses import dataclass, replace

from solver_core import limits
from solver_core.errors import Choice, InputError, listing, unknown
from solver_core.files.archive import Source, read_bytes
from solver_core.files.demand.layout import find_layout, read_trips
from solver_core.files.demand.notes import DemandNote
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
from solver_core.scenario.scenario import Scenario

ROWS = ("origins", "destinations")


@dataclass(frozen=True, eq=False)
class DemandReading:
    """A demand file as it was read."""

    scenario: Scenario  # with the file's demand
    source: str
    layout: str  # what the file was taken to be, and which part of it was used
    scale: float
    warnings: tuple[str, ...]  # also in the scenario's notes
    added: tuple[Choice, ...]  # columns such as purpose whose rows were added up, and that `where` could pick from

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
        pairs = f"{self.pairs:,} pair{'s' * (self.pairs != 1)}"
        return f"Read {self.source} as {self.layout}: {total} trips an hour in {pairs}{scaled}."

    def scaled(self, factor: float) -> "DemandReading":
        """The reading with its trips multiplied, which answers any warning that they are not for one hour.

        Raises InputError if `factor` is not a number from 0 up.
        """
        if factor == 1:
            return self
        answered = {note for note in self.warnings if isinstance(note, units.Query)}
        notes = tuple(note for note in self.scenario.notes if note not in answered)
        return replace(
            self,
            scenario=replace(self.scenario.with_demand_scale(factor), notes=notes),
            scale=self.scale * factor,
            warnings=tuple(note for note in self.warnings if note not in answered),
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

    `matrix` picks a sheet or an OMX matrix, `lookup` an OMX lookup, and `where` a period or other rows, as in
    ``{"period": "AM"}``. A matrix's `rows` are "origins" or "destinations": by default its labels decide, and else
    they are origins. `encoding` is the code page of a file that is not Unicode, and `name` its name in messages.

    Returns the scenario with that demand, and what the file was taken to be. Raises ChoiceNeeded if the file holds
    several demands and none was picked, and otherwise InputError with the row, cause and remedy.
    """
    if rows not in (None, *ROWS):
        raise unknown("meaning of rows", rows, ROWS)
    data = read_bytes(source)
    name = file_name(source, name, "demand")
    stops = known_stops(scenario)
    selection = Selection(where)
    notes: list[str] = []

    if is_omx(data):
        trips = read_omx(data, name, matrix, lookup, rows, notes)
    else:
        grids = read_grids(data, name, notes, encoding, most_rows=limits.PAIRS)
        sheet, grid = _chosen_sheet(grids, matrix, stops, name)
        trips = read_trips(grid, stops, rows, selection, notes)
        trips = trips._replace(captions=None if trips.captions is None else (*trips.captions, sheet))
    source_name = trips.table.attrs.get("source", name)
    selection.check_used(source_name)
    if trips.table.empty:
        raise InputError(f"{name} holds no trips.")

    loaded = scenario.with_demand(match_ids(trips.table, ENDS, stops, notes))
    _check_stops(loaded, name, notes)
    _query_hours(trips, selection, source_name, notes)
    warnings = tuple(dict.fromkeys(notes))
    kept = [note for note in scenario.notes if not isinstance(note, DemandNote)]
    loaded = replace(loaded, notes=(*kept, *map(DemandNote, warnings)))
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
    """The scenario with its demand replaced from a file. The arguments and errors are those of `read_demand`."""
    return read_demand(
        scenario, source, encoding=encoding, matrix=matrix, lookup=lookup, rows=rows, where=where, name=name
    ).scenario


def _chosen_sheet(grids: dict[str, Grid], wanted: str | None, stops: KnownIds, name: str) -> tuple[str, Grid]:
    """The sheet that was asked for, or the only one that holds demand."""
    if wanted is not None and "" in grids:
        raise InputError(f"{name} has no sheets for --matrix to choose from. Pick a period with --where period=NAME.")
    sheets = list(grids)
    if wanted is None and len(sheets) > 1:
        sheets = [sheet for sheet in sheets if find_layout(grids[sheet], stops) is not None] or sheets[:1]
    sheet = one_of("sheet", sheets, wanted, name, "matrix")
    return sheet, grids[sheet].compact()


def _check_stops(loaded: Scenario, name: str, notes: list[str]) -> None:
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
        notes.append(
            f"{name}: no trip starts or ends in a zone. The file's {named} were read as stops, and the zones are "
            f"{listing(network.stop_ids[network.zone], 4)}. If it is by zone, label it with those ids: "
            "in an OMX file, with a lookup."
        )


def _query_hours(trips: Trips, selection: Selection, source: str, notes: list[str]) -> None:
    """Warn if a title, a period or a column of units suggests that the trips are not those of one hour."""
    if trips.captions is None or any(isinstance(note, units.Query) for note in notes):
        return
    periods = [values[0] for values in selection.taken.values() if len(values) == 1]
    stated = []
    for column in trips.table.columns.drop([*ENDS, "trips"]):
        first = trips.table[column].iloc[0]
        if header_key(column) in ("hours", "hourscovered"):
            stated.append(f"{first} hours")
        elif header_key(column) in ("unit", "units") or names_periods(column):
            stated += [first] if trips.table[column].nunique() == 1 else []
    for text in (*trips.captions, *periods, *stated):
        if length := units.doubt_about_hours(text):
            notes.append(units.not_hourly(source, text, length))
            return
