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
    """Trips an hour. A stop's number is -1 where the network has no such stop."""

    row_trips: Floats  # (rows,)
    row_pair: Integers
    origin_ids: Texts  # (pairs,)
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
        wanted = self.trips > 0
        origins = self.origin_ids[wanted & (self.origin < 0)]
        return tuple(dict.fromkeys([*origins, *self.destination_ids[wanted & (self.destination < 0)]]))


def build_demand(table: pd.DataFrame, network: Network) -> Demand:
    """Index a cleaned demand table against the network's stops."""
    limits.check("demand rows", len(table), limits.PAIRS, "Group stops into zones.")
    ends = pd.concat([table.origin, table.destination])
    if network.aliases:
        ends = ends.map(dict(network.aliases)).astype("str").where(ends.isin(list(network.aliases)), ends.to_numpy())
    codes, ids = pd.factorize(pd.concat([pd.Series(network.stop_ids, dtype="str"), ends]))
    stop_count = len(network.stop_ids)
    origin, destination = codes[stop_count:].astype(np.int64).reshape(2, -1)
    keys, row_pair = np.unique(destination * len(ids) + origin, return_inverse=True)
    destination, origin = np.divmod(keys, len(ids))
    names = ids.to_numpy(object)
    return Demand(
        row_trips=frozen(np.array(table.trips, dtype=float)),
        row_pair=frozen(row_pair),
        origin_ids=frozen(names[origin]),
        destination_ids=frozen(names[destination]),
        origin=frozen(np.where(origin < stop_count, origin, -1)),
        destination=frozen(np.where(destination < stop_count, destination, -1)),
    )
