"""The roles that a column of a file of counts can play, and which column plays which."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver_core.files.counting.columns.headers import KEY_FORMS, Heading, describe, key_in
from solver_core.files.tables.form import UNUSED, Role
from solver_core.files.tables.periods import is_period
from solver_core.scenario.schema import COUNT_KEYS


class Measure(NamedTuple):
    """What a column of figures measures."""

    kind: str  # of COUNT_KINDS
    per_departure: bool = False  # a mean for one vehicle, and not the sum over them all
    arriving: bool = False  # a load on reaching the stop, and not on leaving it


_FIGURE_ROLES = {
    Measure("boardings"): Role("boardings_total", "Boardings", "boardings"),
    Measure("alightings"): Role("alightings_total", "Alightings", "alightings"),
    Measure("load"): Role("load_total", "Load", "load"),
    Measure("boardings", per_departure=True): Role("boardings_per_departure", "Boardings a departure", "boardings"),
    Measure("alightings", per_departure=True): Role("alightings_per_departure", "Alightings a departure", "alightings"),
    Measure("load", per_departure=True): Role("load_per_departure", "Load a departure", "load"),
    Measure("load", arriving=True): Role("arriving_load", "Arriving load", "load"),
    Measure("load", per_departure=True, arriving=True): Role(
        "arriving_load_per_departure", "Arriving load a departure", "load"
    ),
    Measure("entries"): Role("entries", "Gate entries"),
    Measure("exits"): Role("exits", "Gate exits"),
}
MEASURES = {role.name: measure for measure, role in _FIGURE_ROLES.items()}
ROLES = (
    Role("route", "Route"),
    Role("line_id", "Line"),
    Role("direction", "Direction"),
    Role("stop_id", "Stop"),
    Role("to_stop", "Next stop"),
    Role("period", "Period"),
    Role("date", "Date"),
    Role("time", "Time of day"),
    *_FIGURE_ROLES.values(),
    Role("departures", "Departures"),
    Role("trip", "Trip"),
    Role("sequence", "Order of stops"),
    Role("start_time", "From time"),
    Role("end_time", "To time"),
    Role("start_date", "From date"),
    Role("end_date", "To date"),
    Role("hours", "Hours covered"),
    Role("days", "Days added up"),
    Role("day_flag", "Day included"),
    Role("load_type", "1 if the load is leaving"),
    UNUSED,
)


def role_of(measure: Measure) -> str:
    """The name of the role for a measure. Gates have no departures, and only a load arrives."""
    if measure.kind in ("entries", "exits"):
        return measure.kind
    if measure.kind != "load":
        measure = measure._replace(arriving=False)
    return _FIGURE_ROLES[measure].name


class KeyColumn(NamedTuple):
    """A column that says what was counted, such as a stop by its name."""

    key: str  # of COUNT_KEYS
    form: str  # of KEY_FORMS
    label: str


class FigureColumn(NamedTuple):
    """A column of riders."""

    heading: Heading
    measure: Measure
    part: str  # what tells it from other columns of its kind, such as "AM"
    adds: bool  # it is a share of its kind, as one door is, and no rival of the others
    mean: bool  # it is already a mean over days

    @property
    def label(self) -> str:
        return self.heading.label


@dataclass(frozen=True)
class Layout:
    """Which column is which. Columns go by their headings' labels."""

    headings: Mapping[str, Heading]
    roles: Mapping[str, str]
    corrected: Collection[str] = ()  # the columns whose role the user gave

    def columns(self, *roles: str) -> list[str]:
        """The columns that play any of these roles, from left to right."""
        return [label for label, role in self.roles.items() if role in roles]

    def column(self, role: str) -> str:
        """The first column that plays a role, or "" if none does."""
        return next(iter(self.columns(role)), "")

    @cached_property
    def keys(self) -> list[KeyColumn]:
        """The columns that say what was counted. Of several for one key, the one to prefer comes first."""
        keys = []
        for label in self.columns(*COUNT_KEYS):
            meaning = key_in(self.headings[label].name)
            keys.append(KeyColumn(self.roles[label], meaning.form if meaning else "any", label))
        return sorted(keys, key=lambda column: KEY_FORMS.index(column.form))

    @cached_property
    def figures(self) -> list[FigureColumn]:
        """The columns of riders, from left to right.

        One that the user gave its role, and whose header names no period, is added to the others of its kind.
        """
        figures = []
        for label in self.columns(*MEASURES):
            heading = self.headings[label]
            says = describe(heading.name)
            named_as_share = label in self.corrected and not is_period(says.part)
            part = "" if named_as_share else says.part
            measure = MEASURES[self.roles[label]]
            figures.append(FigureColumn(heading, measure, part, adds=says.door or named_as_share, mean=says.mean))
        return figures

    @property
    def has_events(self) -> bool:
        """Whether a row is one vehicle's, so that rows with the same keys are meant to be added."""
        return bool(self.columns("trip", "time"))
