"""Places: points with numbers, such as residents, jobs and the residents of some group (places.csv)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Floats, Texts, frozen
from solver_core.errors import InputError, check_known
from solver_core.scenario.network import Network
from solver_core.scenario.schema import PLACES, reject

POPULATION = "population"


@dataclass(frozen=True, eq=False)
class Places:
    """A scenario's places as arrays. It is reached as `Scenario.places`.

    Attributes:
        ids: Each place's id.
        coordinates: Two for each place, of the same kind as the stops'.
        points: The same in metres, as `Network.points` has the stops.
        numbers: A row for each place, with `population` and every other column of numbers. A blank is NaN.
    """

    ids: Texts
    coordinates: Floats
    points: Floats
    numbers: pd.DataFrame

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def population(self) -> Floats:
        """Each place's residents."""
        return self.amounts(POPULATION)

    def amounts(self, column: str) -> Floats:
        """One column of numbers, with 0 for a blank. Raises InputError if there is no such column."""
        check_known("column of the places", [column], list(self.numbers))
        amounts: Floats = self.numbers[column].fillna(0.0).to_numpy(float)
        return amounts


def build_places(table: pd.DataFrame, network: Network) -> Places:
    """The places of a cleaned table. Raises InputError with the row at fault, and LimitError for too many."""
    limits.check("places", len(table), limits.PLACES, "Use larger areas, or only those near the network.")
    axes = ["lon", "lat"] if network.geographic else ["x", "y"]
    if len(table) and np.isnan(network.coordinates[:, 0]).all():
        raise InputError("Places need a network whose stops have coordinates. Add them to stops.csv.")
    reject(table, table[axes].isna().any(axis=1), lambda _: f"give {' and '.join(axes)}, as the network's stops do.")
    off_the_globe = (table.lon.abs() > 180) | (table.lat.abs() > 90)
    reject(table, off_the_globe, lambda _: "this is not on the globe. Swap lon and lat.")
    reject(table, table.place_id.duplicated(), lambda row: f"place '{row.place_id}' is repeated. Keep one row for it.")

    numbers = {POPULATION: table[POPULATION]}
    for name in other_columns(table):
        if pd.api.types.is_numeric_dtype(table[name]):
            numbers[name] = _checked_amounts(table, name)

    coordinates = frozen(np.array(table[axes], dtype=float))
    points = frozen(np.ascontiguousarray(network.in_metres(coordinates)))
    return Places(table.place_id.to_numpy(object), coordinates, points, pd.DataFrame(numbers).reset_index(drop=True))


def other_columns(table: pd.DataFrame) -> list[str]:
    """The names of the columns that the user has added to those of the format."""
    known = {column.name for column in PLACES.columns}
    return [name for name in table if name not in known]


def _checked_amounts(table: pd.DataFrame, name: str) -> pd.Series:
    amounts = table[name].astype(float)
    is_bad = (amounts < 0) | (amounts > limits.NUMBER)
    reject(table, is_bad, lambda row: f"{name} must be from 0 to {limits.NUMBER:,.0f}, not {row[name]:g}. Clear it.")
    return amounts
