"""Demand rows, added up by pair and sorted by destination."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Floats, Integers, Texts, frozen
from solver_core.scenario.network import Network


@dataclass(frozen=True, eq=False)
class Demand:
    """Trips an hour between pairs of stops.

    The table that they came from may name a pair in several rows. Its rows are kept, so that it can be saved as it was.

    Attributes:
        row_trips: The trips of each row of the table.
        row_pair: The number of the pair that each row belongs to.
        origin_ids: The id of each pair's first stop. Pairs are sorted by destination, as the loading needs them.
        destination_ids: The id of its last.
        origin: The number of each pair's first stop, or -1 if the network has no such stop.
        destination: The number of its last, likewise.
    """

    row_trips: Floats
    row_pair: Integers
    origin_ids: Texts
    destination_ids: Texts
    origin: Integers
    destination: Integers

    @cached_property
    def trips(self) -> Floats:
        """Trips by pair, repeated rows added up."""
        return frozen(np.bincount(self.row_pair, self.row_trips, len(self.origin)).astype(np.float64))

    @cached_property
    def unknown_stops(self) -> tuple[str, ...]:
        """Ids with trips that are not in the network."""
        has_trips = self.trips > 0
        origins = self.origin_ids[has_trips & (self.origin < 0)]
        destinations = self.destination_ids[has_trips & (self.destination < 0)]
        return tuple(dict.fromkeys([*origins, *destinations]))


def build_demand(table: pd.DataFrame, network: Network) -> Demand:
    """Match a cleaned demand table to the network's stops. Raises LimitError for too many rows."""
    limits.check("demand rows", len(table), limits.PAIRS, "Group stops into zones.")
    stop_count = len(network.stop_ids)

    ends = pd.concat([table.origin, table.destination])
    if network.aliases:
        is_alias = ends.isin(list(network.aliases))
        stood_for = ends.map(dict(network.aliases)).astype("str")
        ends = stood_for.where(is_alias, ends.to_numpy())

    # Number every id. The network's come first and so keep their own numbers, and unknown ones get higher numbers.
    own_ids = pd.Series(network.stop_ids, dtype="str")
    numbers, all_ids = pd.factorize(pd.concat([own_ids, ends]))
    row_origin, row_destination = np.split(numbers[stop_count:].astype(np.int64), 2)

    # One key for each pair, which sorts by destination and then by origin.
    row_key = row_destination * len(all_ids) + row_origin
    keys, row_pair = np.unique(row_key, return_inverse=True)
    destination, origin = np.divmod(keys, len(all_ids))

    ids = all_ids.to_numpy(object)
    return Demand(
        row_trips=frozen(np.array(table.trips, dtype=float)),
        row_pair=frozen(row_pair),
        origin_ids=frozen(ids[origin]),
        destination_ids=frozen(ids[destination]),
        origin=frozen(np.where(origin < stop_count, origin, -1)),
        destination=frozen(np.where(destination < stop_count, destination, -1)),
    )
