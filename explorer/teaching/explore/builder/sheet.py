"""What is typed, in a form that a draft can hold, and how a sample fills it in."""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from itertools import combinations, pairwise
from typing import Any

import pandas as pd

import sample_networks
from solver_core import Scenario

Rows = list[list[Any]]
"""A table's cells as plain values, with None for an empty one."""

COLUMNS: dict[str, dict[str, type]] = {
    "rides": {"from": str, "to": str, "minutes": float, "frequency": float, "places": float, "line": str},
    "trips": {"from": str, "to": str, "trips": float},
    "sections": {
        "from": str,
        "to": str,
        "name": str,
        "minutes": float,
        "crowding_scale": float,
        "competing_flow_weight": float,
    },
}
WALK = "walk"  # as the line of a row with no frequency or places
USUAL_NAME = "My network"
# Empty tables start with this sample's parameters. The library's defaults suit cities: their five minutes for each
# boarding would outweigh a short cut on a network of a few stops.
TEACHING_SAMPLE = "braess"


def _teaching_parameters() -> dict[str, Any]:
    return asdict(sample_networks.load(TEACHING_SAMPLE).parameters)


@dataclass
class Sheet:
    """All that Build your own remembers.

    Attributes:
        name: The network's.
        tables: The rows of each table in COLUMNS.
        parameters: The model's, by name.
        sample: The one that filled it in, if any. It lends what has no column, such as where to draw each stop.
        project: The key of the project that was last made from it, if any.
    """

    name: str = USUAL_NAME
    tables: dict[str, Rows] = field(default_factory=lambda: {name: [] for name in COLUMNS})
    parameters: dict[str, Any] = field(default_factory=_teaching_parameters)
    sample: str = ""
    project: str = ""

    @property
    def title(self) -> str:
        """The name, which is never empty."""
        return self.name.strip() or USUAL_NAME


def filled_in(sample: str) -> Sheet:
    """The sheet that gives this sample's results."""
    scenario = sample_networks.load(sample)
    tables = {
        "rides": _rides(scenario),
        "trips": rows_of(scenario.table("demand")[["origin", "destination", "trips"]]),
        "sections": _sections(scenario),
    }
    return Sheet(f"{sample_networks.TITLES[sample]} (mine)", tables, asdict(scenario.parameters), sample)


def rows_of(table: pd.DataFrame) -> Rows:
    """A table's rows, up to the last that has anything in it."""
    values = table.astype(object).where(table.notna() & (table != ""), None)
    rows: Rows = values.to_numpy().tolist()
    while rows and all(cell is None for cell in rows[-1]):
        rows.pop()
    return rows


def frame_of(name: str, rows: Rows) -> pd.DataFrame:
    """The inverse of `rows_of`, for one of the tables in COLUMNS."""
    kinds = {column: "str" if kind is str else "float" for column, kind in COLUMNS[name].items()}
    return pd.DataFrame(rows, columns=list(kinds), dtype=object).astype(kinds)


def _rides(scenario: Scenario) -> Rows:
    """A row for each hop of each line, and then for each walk. Only a line's first row has its frequency and places."""
    network = scenario.network
    rows: Rows = []
    for number, line in enumerate(network.line_ids):
        service: list[float | None] = [float(scenario.frequency[number]), float(network.vehicle_capacity[number])]
        for (start, _), (end, minutes) in pairwise(_calls(scenario, number)):
            rows.append([start, end, minutes, *service, line])
            service = [None, None]
    for start, end, minutes in rows_of(scenario.table("walks")[["from_stop", "to_stop", "minutes"]]):
        rows.append([start, end, minutes, None, None, WALK])
    return rows


def _calls(scenario: Scenario, line: int) -> list[tuple[str, float]]:
    """A line's stops in order, each with the minutes from the one before."""
    network = scenario.network
    calls = slice(network.line_start[line], network.line_start[line + 1])
    return list(zip(network.stop_ids[network.call_stop[calls]], network.call_minutes[calls].tolist(), strict=True))


def _sections(scenario: Scenario) -> Rows:
    """The settings for single sections, less any minutes that only repeat the lines' own.

    Those would change nothing now, and would silently overrule whatever is typed into the table of rides.
    """
    columns = ["from_stop", "to_stop", "name", "minutes", "crowding_scale", "competing_flow_weight"]
    settings = scenario.table("sections")[columns]
    if settings.empty:
        return []

    by_the_lines = defaultdict(set)
    for line in range(len(scenario.frequency)):
        calls = _calls(scenario, line)
        for first, last in combinations(range(len(calls)), 2):
            ride = sum(minutes for _, minutes in calls[first + 1 : last + 1])
            by_the_lines[calls[first][0], calls[last][0]].add(ride)
    repeats = [by_the_lines[row.from_stop, row.to_stop] == {row.minutes} for row in settings.itertuples()]
    return rows_of(settings.assign(minutes=settings.minutes.mask(repeats)))
