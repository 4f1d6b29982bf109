"""The result of a solve. Figures and tables are worked out when first asked for."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Flags, Floats, dot, frozen
from solver_core.assignment import tables
from solver_core.assignment.crowding import Crowding
from solver_core.assignment.loading import Loading
from solver_core.assignment.options import SolverOptions
from solver_core.assignment.run import Point, Record, Trail
from solver_core.errors import listing
from solver_core.scenario.parameters import whole_number
from solver_core.scenario.scenario import Scenario

INFLATED_TRANSFERS = 1.5
CERTAIN_THETA = 1e8  # everyone takes a least-cost path


class Segment(NamedTuple):
    """One line between two consecutive stops."""

    line_id: str
    from_stop: str
    to_stop: str

    def __str__(self) -> str:
        return f"{self.line_id} {self.from_stop}→{self.to_stop}"


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Flows are riders an hour, and costs are in the scenario's currency. Every table is a fresh copy.

    `loading`, `crowding`, `point`, `records` and `trail` are the solver's working parts, for the analyses.
    """

    scenario: Scenario
    options: SolverOptions
    converged: bool
    seconds: float
    loading: Loading = field(repr=False)
    crowding: Crowding = field(repr=False)
    point: Point = field(repr=False)
    records: tuple[Record, ...] = field(repr=False)
    trail: Trail | None = field(default=None, repr=False)

    @property
    def iterations(self) -> int:
        """The number of loadings."""
        return len(self.records)

    @property
    def residual(self) -> float:
        """‖minutes(load(g)) − g‖, in minutes."""
        return self.point.residual

    @property
    def usable(self) -> bool:
        """Whether the run met its own tolerance or the default one. Analyses aim finer than they need."""
        return self.converged or self.residual <= SolverOptions.tolerance

    @property
    def total_cost(self) -> float:
        """Total system cost an hour, of the served demand."""
        return self.scenario.parameters.value_of_time * dot(self.point.flow, self.point.minutes)

    @property
    def demand(self) -> float:
        """All trips an hour: served, unserved, and from a stop to itself."""
        return float(self.scenario.demand.trips.sum())

    @cached_property
    def pair_served(self) -> Flags:
        """For each pair of the scenario's demand, whether it has a path."""
        served = np.zeros(len(self.scenario.demand.origin), dtype=np.bool_)
        served[self.loading.pairs] = self.loading.served
        return frozen(served)

    @cached_property
    def served(self) -> float:
        """Trips an hour that have a path."""
        return float(self.scenario.demand.trips[self.pair_served].sum())

    @property
    def same_stop(self) -> float:
        """Trips an hour from a stop to itself, which are left out."""
        return float(self.scenario.demand.trips[self._pair_stays].sum())

    @property
    def unserved(self) -> float:
        """Trips an hour with no path, which are left out. `od` lists them by pair."""
        return float(self.scenario.demand.trips[~self.pair_served & ~self._pair_stays].sum())

    @property
    def minutes_per_trip(self) -> float:
        """Mean generalised minutes of a served trip."""
        return self._per_trip(dot(self.point.flow, self.point.minutes))

    @property
    def boardings_per_trip(self) -> float:
        return self._per_trip(float(self.point.flow[self.loading.sections.ride].sum()))

    @cached_property
    def least_cost_boardings_per_trip(self) -> float:
        """Boardings a trip if everyone took a path of least free minutes."""
        trips = self.scenario.demand.trips[self.loading.pairs]
        flow = self.loading.flows(self.loading.sections.free_minutes, CERTAIN_THETA, trips)
        return self._per_trip(float(flow[self.loading.sections.ride].sum()))

    @cached_property
    def call_loads(self) -> Floats:
        """Riders on board as each of the network's calls is left."""
        return frozen(np.maximum(self.point.loads, 0.0))

    @cached_property
    def call_capacities(self) -> Floats:
        """Places an hour as each of the network's calls is left."""
        network = self.scenario.network
        return frozen((self.scenario.frequency * network.vehicle_capacity)[network.call_line])

    @cached_property
    def call_ratios(self) -> Floats:
        """Load over capacity as each call is left; 0 on a closed line."""
        places = self.call_capacities
        return frozen(np.divide(self.call_loads, places, where=places > 0, out=np.zeros(len(places))))

    @property
    def fullest_segment(self) -> tuple[Segment, float]:
        """The segment with the highest load over capacity, and that ratio."""
        calls = self.scenario.network.segment_calls
        call = int(calls[self.call_ratios[calls].argmax()])
        return self.segment(call), float(self.call_ratios[call])

    def segment(self, call: int) -> Segment:
        """The segment that starts at one of the network's calls."""
        network = self.scenario.network
        stops = network.stop_ids[network.call_stop[call : call + 2]]
        return Segment(network.line_ids[network.call_line[call]], stops[0], stops[1])

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of these results has to know. If the run did not converge, that comes first."""
        demand, notes = self.scenario.demand, []
        if not self.converged:
            notes.append(
                f"Not converged: the residual is {self.residual:.3g} after {self.iterations:,} iterations, and "
                f"the tolerance is {self.options.tolerance:g}. These figures are not an equilibrium."
            )
        if demand.unknown_stops:
            notes.append(f"The demand names stops that are not in the network: {listing(demand.unknown_stops)}.")
        if self.unserved:
            lost = np.flatnonzero(~self.pair_served & ~self._pair_stays & (demand.trips > 0))
            pairs = listing((f"{demand.origin_ids[pair]}→{demand.destination_ids[pair]}" for pair in lost), 5)
            notes.append(f"{self.unserved:,.6g} trips an hour have no path and are left out of costs: {pairs}.")
        if self.same_stop:
            notes.append(f"{self.same_stop:,.6g} trips an hour start and end at the same stop and are left out.")
        if self.boardings_per_trip > INFLATED_TRANSFERS * self.least_cost_boardings_per_trip > 0:
            notes.append(
                f"Transfers look inflated: {self.boardings_per_trip:.2f} boardings a trip, against "
                f"{self.least_cost_boardings_per_trip:.2f} on least-cost paths. Raise theta or boarding_penalty."
            )
        return (*notes, *self.scenario.warnings)

    @property
    def sections(self) -> pd.DataFrame:
        """Every section, used or not, with its flow and the parts of its cost."""
        return tables.section_table(self)

    @property
    def segments(self) -> pd.DataFrame:
        """Every segment's load and capacity, with boardings at its first stop and alightings at its second."""
        return tables.segment_table(self)

    @property
    def od(self) -> pd.DataFrame:
        """Every pair's trips, and the expected cost of one trip with its parts (NaN where not served)."""
        return self._od.copy()

    @property
    def convergence(self) -> pd.DataFrame:
        """One row for each loading: residual, step, step_size, total_cost and the theta it used."""
        table = pd.DataFrame(self.records, columns=Record._fields)
        table.insert(0, "iteration", np.arange(1, len(table) + 1))
        return table

    def approach_probabilities(self, destination: str) -> pd.DataFrame:
        """For riders bound for `destination`, the share who take each efficient section out of a stop."""
        return tables.approach_table(self, self.scenario.network.stop_number(destination))

    def paths(self, origin: str, destination: str, most: int = 10) -> pd.DataFrame:
        """The `most` likeliest paths of a pair, with shares, flows and costs. Empty if there is no path."""
        network = self.scenario.network
        ends = network.stop_number(origin), network.stop_number(destination)
        return tables.path_table(self, *ends, whole_number("most", most))

    def summary(self) -> dict[str, Any]:
        """The headline figures, as `solve --json` prints them."""
        return {
            "scenario": self.scenario.name,
            "method": self.options.method,
            "converged": self.converged,
            "iterations": self.iterations,
            "residual": self.residual,
            "total_cost": self.total_cost,
            "demand": self.demand,
            "synthetic_demand": self.scenario.synthetic_demand,
            "served": self.served,
            "unserved": self.unserved,
            "same_stop": self.same_stop,
            "minutes_per_trip": self.minutes_per_trip,
            "boardings_per_trip": self.boardings_per_trip,
            "fleet": self.scenario.fleet,
            "sections": len(self.loading.sections),
            "seconds": self.seconds,
            "warnings": list(self.warnings),
        }

    @cached_property
    def _od(self) -> pd.DataFrame:
        return tables.od_table(self)

    @cached_property
    def _pair_stays(self) -> Flags:
        demand = self.scenario.demand
        return np.asarray((demand.origin == demand.destination) & (demand.origin >= 0))

    def _per_trip(self, total: float) -> float:
        return total / self.served if self.served else 0.0
