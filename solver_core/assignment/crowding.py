"""Crowding: from section flows to section minutes.

    crowding = scale × ((own × v + competing × v̄) / capacity) ^ exponent

v̄ is everyone else on board the section's attractive lines as they leave its first stop. That takes one
running sum along each line, and never a section-by-section matrix.
"""

from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Floats, Integers, kernel
from solver_core.assignment.sections import Sections
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Crowding:
    """The cost function of one scenario. Walks have a scale of 0."""

    sections: Sections
    line_start: Integers
    scale: Floats  # (sections,), minutes at a full vehicle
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
        return self._fullness(self.segment_loads(flow), flow)

    def transposed(self, price: Floats) -> tuple[Floats, Floats]:
        """Given a price on each section's fullness: the cost of one more rider by section, and on board by option."""
        sections = self.sections
        options = sections.option_section, sections.option_board, sections.option_alight, sections.option_share
        return _transposed(self.line_start[-1], *options, price, self.own, self.competing)

    def delay(self, flow: Floats) -> Floats:
        """Crowding minutes, before the wait weight."""
        return _delays(self.fullness(flow), self.exponent, self.scale, 1.0, np.zeros(len(flow)))

    def minutes(self, flow: Floats) -> Floats:
        """Generalised minutes of every section."""
        return self.minutes_at(self.segment_loads(flow), flow)

    def minutes_at(self, loads: Floats, flow: Floats | None = None) -> Floats:
        """`minutes`, given the segment loads. `flow` is not needed where `own` is 0 throughout."""
        fullness = self._fullness(loads, np.empty(0) if flow is None else flow)
        return _delays(fullness, self.exponent, self.scale, self.wait_weight, self.sections.free_minutes)

    def importance(self) -> Floats:
        """How far one more rider on each segment moves the minutes, squared, at an exponent of 1; shape (calls,)."""
        sections, squares = self.sections, (self.scale * self.competing) ** 2
        return _by_boarding(self.line_start[-1], sections.option_section, sections.option_board, squares)

    def slope(self, flow: Floats) -> Floats:
        """d minutes / d fullness."""
        fullness = self.fullness(flow)
        at_zero = np.full(len(flow), float(self.exponent == 1))
        power = np.power(fullness, self.exponent - 1, where=fullness > 0, out=at_zero)
        return np.asarray(self.wait_weight * self.exponent * self.scale * power)

    def _fullness(self, loads: Floats, flow: Floats) -> Floats:
        sections = self.sections
        return _fullness(sections.option_section, sections.option_board, loads, flow, self.own, self.competing)


def build_crowding(scenario: Scenario, sections: Sections) -> Crowding:
    parameters = scenario.parameters
    scale = np.where(sections.ride, parameters.crowding_scale, 0.0)
    competing = np.full(len(sections), parameters.competing_flow_weight)
    if len(scenario.network.setting_to):
        special = np.flatnonzero(sections.setting >= 0)
        settings = scenario.network.setting_values[sections.setting[special]]
        for values, given in ((scale, settings[:, 1]), (competing, settings[:, 2])):
            values[special] = np.where(np.isnan(given), values[special], given)
    per_place = np.divide(1.0, sections.capacity, where=sections.ride, out=np.zeros(len(sections)))
    return Crowding(
        sections,
        scenario.network.line_start,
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
    section: Integers, board: Integers, loads: Floats, flow: Floats, own: Floats, competing: Floats
) -> Floats:
    fullness = np.zeros(len(own))
    for option in range(len(section)):
        fullness[section[option]] += loads[board[option]]
    for index in range(len(own)):
        fullness[index] *= competing[index]
    for index in range(len(flow)):
        fullness[index] += own[index] * flow[index]
    return fullness


@kernel
def _by_boarding(calls: int, section: Integers, board: Integers, values: Floats) -> Floats:
    """The sum of `values` over the sections that board at each call."""
    sums = np.zeros(calls)
    for option in range(len(section)):
        sums[board[option]] += values[section[option]]
    return sums


@kernel
def _delays(fullness: Floats, exponent: float, scale: Floats, weight: float, free: Floats) -> Floats:
    """free + weight × scale × fullness ^ exponent, written over `fullness`."""
    for index in range(len(fullness)):
        fullness[index] = max(fullness[index], 0.0)  # running sums can round to just below 0
    if exponent in (2, 4):  # the usual ones, without the cost of a power
        for index in range(len(fullness)):
            square = fullness[index] * fullness[index]
            fullness[index] = square if exponent == 2 else square * square
    elif exponent != 1:
        for index in range(len(fullness)):
            fullness[index] **= exponent
    for index in range(len(fullness)):
        fullness[index] = free[index] + weight * (scale[index] * fullness[index])
    return fullness


@kernel
def _transposed(
    calls: int,
    section: Integers,
    board: Integers,
    alight: Integers,
    share: Floats,
    price: Floats,
    own: Floats,
    competing: Floats,
) -> tuple[Floats, Floats]:
    passed, by_section, by_option = np.zeros(calls + 1), own * price, np.empty(len(section))
    for option in range(len(section)):
        passed[board[option] + 1] += competing[section[option]] * price[section[option]]
    for call in range(calls):
        passed[call + 1] += passed[call]
    for option in range(len(section)):
        by_option[option] = passed[alight[option]] - passed[board[option]]
        by_section[section[option]] += share[option] * by_option[option]
    return by_section, by_option
