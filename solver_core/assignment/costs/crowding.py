"""Crowding: from section flows to section minutes, the paper's map Y (eq. 27).

    crowding = scale × ((own × v + competing × v̄) / capacity) ^ exponent        (eq. 8)
    minutes  = free minutes + wait_weight × crowding                             (eq. 1)

v is the section's flow (eq. 5). v̄ is everyone else on board its attractive lines as they leave its first stop (eq. 6,
with riders split over lines by eq. 7). That takes one running sum along each line, and never a section-by-section
matrix. The bracket of eq. 8 is called *fullness* here.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats, Integers, kernel
from solver_core.assignment.costs.listing import Options
from solver_core.assignment.costs.queues import Queues, find_queues
from solver_core.assignment.costs.sections import Sections
from solver_core.scenario.scenario import Scenario

ALL_BUT_EMPTY = 1e-12  # a fullness below this is rounding in the running sums


class Terms(NamedTuple):
    """The constants of eq. 8 for each queue. Walks have a scale of 0."""

    scale: Floats  # ϖ, minutes at a full vehicle
    own: Floats  # (δ′ − ε) / capacity: v is part of the load on board too
    competing: Floats  # ε / capacity
    exponent: float  # n


class Burden(NamedTuple):
    """What one more rider costs everyone, at given prices on fullness."""

    by_section: Floats  # a rider on the section
    by_option: Floats  # a rider on board for the length of the option


@dataclass(frozen=True, eq=False)
class Crowding:
    """The cost function of one scenario. `flow` is riders by section, and `loads` those aboard by working's call."""

    sections: Sections
    queues: Queues
    line_start: Integers
    terms: Terms
    wait_weight: float

    def segment_loads(self, flow: Floats) -> Floats:
        """Riders on board as each call is left. Linear in `flow`."""
        return _segment_loads(self.line_start, self.sections.options, flow)

    def fullness(self, flow: Floats) -> Floats:
        """(own × v + competing × v̄) / capacity, by section. Linear in `flow`."""
        return _fullness(self.queues, self.terms, self.segment_loads(flow), flow).take(self.queues.of_section)

    def transposed(self, price: Floats) -> Burden:
        """The transpose of `fullness`, applied to a price on each section's fullness."""
        return _transposed(self.line_start[-1], self.sections.options, self.queues, self.terms, price)

    def delay(self, loads: Floats, flow: Floats) -> Floats:
        """Crowding minutes by section, before the wait weight."""
        return self._delays(loads, flow, 1.0, np.zeros(len(flow)))

    def minutes(self, flow: Floats) -> Floats:
        """Generalised minutes of every section."""
        return self.minutes_at(self.segment_loads(flow), flow)

    def minutes_at(self, loads: Floats, flow: Floats | None = None) -> Floats:
        """`minutes`, given the segment loads. `flow` is not needed where `terms.own` is 0 throughout."""
        return self._delays(loads, np.empty(0) if flow is None else flow, self.wait_weight, self.sections.free_minutes)

    def importance(self) -> Floats:
        """How far one more rider on each segment moves the minutes, squared, at an exponent of 1; shape (calls,)."""
        queues = self.queues
        squares = np.bincount(queues.of_section) * (self.terms.scale * self.terms.competing) ** 2
        return np.bincount(queues.member_board, squares[queues.member_queue], self.line_start[-1]).astype(np.float64)

    def slope(self, loads: Floats, flow: Floats) -> Floats:
        """d minutes / d fullness, by section."""
        fullness = _fullness(self.queues, self.terms, loads, flow)
        exponent = self.terms.exponent
        at_zero = np.full(len(fullness), float(exponent == 1))
        power = np.power(fullness, exponent - 1, where=fullness > 0, out=at_zero)
        return np.take(self.wait_weight * exponent * self.terms.scale * power, self.queues.of_section)

    def curvature(self, loads: Floats, flow: Floats) -> Floats:
        """d² minutes / d fullness², by section. It is taken as 0 where nobody is aboard."""
        fullness = _fullness(self.queues, self.terms, loads, flow)
        exponent = self.terms.exponent
        power = np.power(fullness, exponent - 2, where=fullness > ALL_BUT_EMPTY, out=np.zeros(len(fullness)))
        by_queue = self.wait_weight * exponent * (exponent - 1) * self.terms.scale * power
        return np.take(by_queue, self.queues.of_section)

    def _delays(self, loads: Floats, flow: Floats, weight: float, free: Floats) -> Floats:
        return _delays(self.queues, self.terms, _fullness(self.queues, self.terms, loads, flow), weight, free)


def build_crowding(scenario: Scenario, sections: Sections) -> Crowding:
    """The cost function, with the scenario's parameters and its settings for single sections."""
    network = scenario.network
    parameters = scenario.parameters
    alone = (sections.setting >= 0) | (parameters.own_flow_weight != parameters.competing_flow_weight)
    queues = find_queues(sections, sections.workings.start[-1], alone)

    ride = sections.ride[queues.first]
    setting = sections.setting[queues.first]
    scale = np.where(ride, parameters.crowding_scale, 0.0)
    competing = np.full(len(ride), parameters.competing_flow_weight)
    if len(network.setting_to):
        special = np.flatnonzero(setting >= 0)
        settings = network.setting_values[setting[special]]
        for values, given in ((scale, settings[:, 1]), (competing, settings[:, 2])):
            values[special] = np.where(np.isnan(given), values[special], given)

    per_place = np.divide(1.0, sections.capacity[queues.first], where=ride, out=np.zeros(len(ride)))
    terms = Terms(
        scale=scale,
        own=(parameters.own_flow_weight - competing) * per_place,
        competing=competing * per_place,
        exponent=parameters.crowding_exponent,
    )
    return Crowding(sections, queues, sections.workings.start, terms, parameters.wait_weight)


@kernel
def _segment_loads(line_start: Integers, options: Options, flow: Floats) -> Floats:
    loads = np.zeros(line_start[-1])
    leaving = np.zeros(line_start[-1])
    for option in range(len(options.section)):
        riders = flow[options.section[option]] * options.share[option]
        loads[options.board[option]] += riders
        leaving[options.alight[option]] += riders
    for line in range(len(line_start) - 1):
        on_board = 0.0
        for call in range(line_start[line], line_start[line + 1]):
            on_board = (on_board - leaving[call]) + loads[call]
            loads[call] = on_board
    return loads


@kernel
def _fullness(queues: Queues, terms: Terms, loads: Floats, flow: Floats) -> Floats:
    """By queue."""
    fullness = np.zeros(len(queues.first))
    for member in range(len(queues.member_queue)):
        fullness[queues.member_queue[member]] += loads[queues.member_board[member]]
    fullness *= terms.competing
    if len(flow):
        for queue in range(len(fullness)):
            fullness[queue] += terms.own[queue] * flow[queues.first[queue]]
    return fullness


@kernel
def _delays(queues: Queues, terms: Terms, fullness: Floats, weight: float, free: Floats) -> Floats:
    """free + weight × scale × fullness ^ exponent, by section."""
    delay = np.maximum(fullness, 0.0)  # running sums can round to just below 0
    if terms.exponent != 1:
        for queue in range(len(delay)):
            delay[queue] **= terms.exponent
    for queue in range(len(delay)):
        delay[queue] = weight * (terms.scale[queue] * delay[queue])
    minutes = np.empty(len(free))
    for section in range(len(free)):
        minutes[section] = free[section] + delay[queues.of_section[section]]
    return minutes


@kernel
def _transposed(calls: int, options: Options, queues: Queues, terms: Terms, price: Floats) -> Burden:
    section = options.section
    queue = queues.of_section
    passed = np.zeros(calls + 1)  # the running sum of prices at the calls before each
    for option in range(len(section)):
        passed[options.board[option] + 1] += terms.competing[queue[section[option]]] * price[section[option]]
    for call in range(calls):
        passed[call + 1] += passed[call]

    burden = Burden(terms.own[queue] * price, np.empty(len(section)))
    for option in range(len(section)):
        burden.by_option[option] = passed[options.alight[option]] - passed[options.board[option]]
        burden.by_section[section[option]] += options.share[option] * burden.by_option[option]
    return burden
