"""Riders on a network: the arrays from which a result's figures and tables are worked out."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Flags, Floats, frozen
from solver_core.assignment.choice.loading import Loading
from solver_core.assignment.costs.crowding import Crowding
from solver_core.assignment.costs.prices import Prices, build_prices
from solver_core.assignment.methods.run import Point
from solver_core.scenario.scenario import Scenario


class Segment(NamedTuple):
    """One line between two consecutive stops.

    Attributes:
        line_id: The line's id.
        from_stop: The id of the stop that it leaves.
        to_stop: The id of its next stop.
    """

    line_id: str
    from_stop: str
    to_stop: str

    def __str__(self) -> str:
        return f"{self.line_id} {self.from_stop}→{self.to_stop}"


@dataclass(frozen=True, eq=False)
class Flows:
    """One loading of a scenario. `loading`, `crowding` and `point` are the solver's working parts, for the analyses."""

    scenario: Scenario
    loading: Loading = field(repr=False)
    crowding: Crowding = field(repr=False)
    point: Point = field(repr=False)

    @cached_property
    def prices(self) -> Prices:
        """The fares and the crowding charge, in minutes."""
        return build_prices(self.scenario, self.crowding)

    @cached_property
    def section_fares(self) -> Floats:
        """The fare on each section, in money."""
        return frozen(self.scenario.parameters.value_of_time * self.prices.fares)

    @cached_property
    def section_charges(self) -> Floats:
        """The crowding charge on each section, in money."""
        return frozen(self.scenario.parameters.value_of_time * self.prices.charges(self.point.loads, self.point.flow))

    @cached_property
    def pair_served(self) -> Flags:
        """For each pair of the scenario's demand, whether it has a path."""
        served = np.zeros(len(self.scenario.demand.origin), dtype=np.bool_)
        served[self.loading.pairs] = self.loading.served
        return frozen(served)

    @cached_property
    def working_loads(self) -> Floats:
        """Riders on board as each call of `network.workings` is left, where a through run has calls of its own."""
        return frozen(np.maximum(self.point.loads, 0.0))

    @cached_property
    def working_capacities(self) -> Floats:
        """Places an hour as each call of `network.workings` is left."""
        workings = self.scenario.network.workings
        return frozen((self.scenario.working_frequency * workings.places)[workings.calls.line])

    @cached_property
    def call_loads(self) -> Floats:
        """Riders on board as each of the network's calls is left."""
        return frozen(self.scenario.network.workings.on_segments(self.working_loads))

    @cached_property
    def call_capacities(self) -> Floats:
        """Places an hour as each of the network's calls is left."""
        return frozen(self.scenario.network.workings.on_segments(self.working_capacities))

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
