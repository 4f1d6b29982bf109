"""Crowding: from section flows to section minutes.

    crowding = scale × ((own × v + competing × v̄) / capacity) ^ exponent

v̄ is everyone else on board the section's attractive lines as they leave its first stop. That takes one
running sum along each line, and never a section-by-section matrix.
"""

from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Floats, Integers, kernel
from solver_core.assignment.queues import Queues, find_queues
from solver_core.assignment.sections import Sections
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Crowding:
    """The cost function of one scenario. Walks have a scale of 0."""

    sections: Sections
    queues: Queues
    line_start: Integers
    scale: Floats  # (queues,), minutes at a full vehicle
    own: Floats  # (own − competing) / capacity: v is part of the load on board too
    competing: Floats  # competing / capacity
    exponent: float
    wait_weight: float

    def segment_loads(self, flow: Floats) -> Floats:
        """Riders on board as each call is left; shape (calls,). Linear in `flow`."""
        sections = self.sections
        return _segment_loads(
            self.line_start,
            sections.option_section,
            sections.option_board,
            sections.option_alight,
            sections.option_share,
            flow,
        )

    def fullness(self, flow: Floats) -> Floats:
        """(own × v + competing × v̄) / capacity. Linear in `flow`."""
        return self._fullness(self.segment_loads(flow), flow).take(self.queues.of_section)

    def transposed(self, price: Floats) -> tuple[Floats, Floats]:
        """Given a price on each section's fullness: the cost of one more rider by section, and on board by option."""
        sections = self.sections
        options = sections.option_section, sections.option_board, sections.option_alight, sections.option_share
        return _transposed(self.line_start[-1], *options, price, self.queues.of_section, self.own, self.competing)

    def delay(self, loads: Floats, flow: Floats) -> Floats:
        """Crowding minutes, before the wait weight."""
        return self._delays(loads, flow, 1.0, np.zeros(len(flow)))

    def minutes(self, flow: Floats) -> Floats:
        """Generalised minutes of every section."""
        return self.minutes_at(self.segment_loads(flow), flow)

    def minutes_at(self, loads: Floats, flow: Floats | None = None) -> Floats:
        """`minutes`, given the segment loads. `flow` is not needed where `own` is 0 throughout."""
        return self._delays(loads, np.empty(0) if flow is None else flow, self.wait_weight, self.sections.free_minutes)

    def importance(self) -> Floats:
        """How far one more rider on each segment moves the minutes, squared, at an exponent of 1; shape (calls,)."""
        queues = self.queues
        squares = np.bincount(queues.of_section) * (self.scale * self.competing) ** 2
        return np.bincount(queues.member_board, squares[queues.member_queue], self.line_start[-1]).astype(np.float64)

    def slope(self, loads: Floats, flow: Floats) -> Floats:
        """d minutes / d fullness."""
        fullness = self._fullness(loads, flow)
        at_zero = np.full(len(fullness), float(self.exponent == 1))
        power = np.power(fullness, self.exponent - 1, where=fullness > 0, out=at_zero)
        return np.take(self.wait_weight * self.exponent * self.scale * power, self.queues.of_section)

    def _fullness(self, loads: Floats, flow: Floats) -> Floats:
        """By queue."""
        _, first, queue, board = self.queues
        return _fullness(first, queue, board, loads, flow, self.own, self.competing)

    def _delays(self, loads: Floats, flow: Floats, weight: float, free: Floats) -> Floats:
        return _delays(self._fullness(loads, flow), self.exponent, self.scale, weight, self.queues.of_section, free)


def build_crowding(scenario: Scenario, sections: Sections) -> Crowding:
    network, parameters = scenario.network, scenario.parameters
    alone = (sections.setting >= 0) | (parameters.own_flow_weight != parameters.competing_flow_weight)
    queues = find_queues(sections, network.line_start[-1], alone)
    ride, setting = sections.ride[queues.first], sections.setting[queues.first]
    scale = np.where(ride, parameters.crowding_scale, 0.0)
    competing = np.full(len(ride), parameters.competing_flow_weight)
    if len(network.setting_to):
        special = np.flatnonzero(setting >= 0)
        settings = network.setting_values[setting[special]]
        for values, given in ((scale, settings[:, 1]), (competing, settings[:, 2])):
            values[special] = np.where(np.isnan(given), values[special], given)
    per_place = np.divide(1.0, sections.capacity[queues.first], where=ride, out=np.zeros(len(ride)))
    return Crowding(
        sections,
        queues,
        network.line_start,
        scale,
        (parameters.own_flow_weight - competing) * per_place,
        competing * per_place,
        parameters.crowding_exponent,
        parameters.wait_weight,
    )


@kernel
def _segment_loads(
    line_start: Integers, section: Integers, board: Integers, alight: Integers, share: Floats, flow: Floats
) -> Floats:
    loads, leaving = np.zeros(line_start[-1]), np.zeros(line_start[-1])
    for option in range(len(section)):
        riders = flow[section[option]] * share[option]
        loads[board[option]] += riders
        leaving[alight[option]] += riders
    for line in range(len(line_start) - 1):
        on_board = 0.0
        for call in range(line_start[line], line_start[line + 1]):
            on_board = (on_board - leaving[call]) + loads[call]
            loads[call] = on_board
    return loads


@kernel
def _fullness(
    first: Integers, queue: Integers, board: Integers, loads: Floats, flow: Floats, own: Floats, competing: Floats
) -> Floats:
    fullness = np.zeros(len(first))
    for member in range(len(queue)):
        fullness[queue[member]] += loads[board[member]]
    fullness *= competing
    if len(flow):
        for index in range(len(first)):
            fullness[index] += own[index] * flow[first[index]]
    return fullness


@kernel
def _delays(fullness: Floats, exponent: float, scale: Floats, weight: float, queue: Integers, free: Floats) -> Floats:
    """free + weight × scale × fullness ^ exponent, by section."""
    delay, minutes = np.maximum(fullness, 0.0), np.empty(len(free))  # running sums can round to just below 0
    if exponent != 1:
        for index in range(len(delay)):
            delay[index] **= exponent
    for index in range(len(delay)):
        delay[index] = weight * (scale[index] * delay[index])
    for section in range(len(free)):
        minutes[section] = free[section] + delay[queue[section]]
    return minutes


@kernel
def _transposed(
    calls: int,
    section: Integers,
    board: Integers,
    alight: Integers,
    share: Floats,
    price: Floats,
    queue: Integers,
    own: Floats,
    competing: Floats,
) -> tuple[Floats, Floats]:
    passed, by_section, by_option = np.zeros(calls + 1), own[queue] * price, np.empty(len(section))
    for option in range(len(section)):
        passed[board[option] + 1] += competing[queue[section[option]]] * price[section[option]]
    for call in range(calls):
        passed[call + 1] += passed[call]
    for option in range(len(section)):
        by_option[option] = passed[alight[option]] - passed[board[option]]
        by_section[section[option]] += share[option] * by_option[option]
    return by_section, by_option
