"""What riders pay, and so the minutes that they compare. None of it is in the paper.

    compared minutes = minutes + fare / value_of_time + crowding_charge × harm

A section's *fare* is the mean of its attractive lines' fares, weighted by frequency. Its *harm* is the delay that one
more rider there causes everybody, Σ_r v_r ∂minutes_r/∂v_s, and to charge all of it is marginal-cost (Pigouvian)
pricing. Both move riders, but both are transfers: they are revenue, and no part of total cost.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver_core.arrays import Floats
from solver_core.assignment.costs.crowding import Crowding
from solver_core.assignment.costs.sections import Sections
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Prices:
    """The fares and the crowding charge of one scenario, in minutes. `flow` and `loads` are as for `Crowding`."""

    crowding: Crowding
    fares: Floats  # by section
    has_fares: bool
    charge: float  # the share of their harm that riders pay

    @property
    def free(self) -> bool:
        """Whether nobody pays anything, so that riders compare plain minutes."""
        return not (self.has_fares or self.charge)

    def harm(self, loads: Floats, flow: Floats) -> Floats:
        """The minutes that one more rider on each section costs everybody."""
        return self.crowding.transposed(self.crowding.slope(loads, flow) * flow).by_section

    def charges(self, loads: Floats, flow: Floats) -> Floats:
        """The crowding charge on each section."""
        return self.charge * self.harm(loads, flow) if self.charge else np.zeros(len(flow))

    def added_to(self, minutes: Floats, loads: Floats, flow: Floats) -> Floats:
        """The minutes that riders compare, given those that `flow` causes."""
        compared = self.with_fares(minutes)
        return compared + self.charges(loads, flow) if self.charge else compared

    def with_fares(self, minutes: Floats) -> Floats:
        return minutes + self.fares if self.has_fares else minutes

    def compared(self, flow: Floats) -> Floats:
        """The minutes that riders compare when `flow` is on the network."""
        loads = self.crowding.segment_loads(flow)
        return self.added_to(self.crowding.minutes_at(loads, flow), loads, flow)

    def response(self, flow: Floats) -> Callable[[Floats], Floats]:
        """The derivative of `compared`, as a function from a change in flows to the change in minutes."""
        crowding = self.crowding
        loads = crowding.segment_loads(flow)
        slope = crowding.slope(loads, flow)
        if not self.charge:
            return lambda change: slope * crowding.fullness(change)

        # The harm grows with the riders who suffer it, and with the slope of their delay.
        bend = crowding.curvature(loads, flow) * flow

        def respond(change: Floats) -> Floats:
            fuller = crowding.fullness(change)
            more_harm = crowding.transposed(slope * change + bend * fuller).by_section
            return slope * fuller + self.charge * more_harm

        return respond


def build_prices(scenario: Scenario, crowding: Crowding) -> Prices:
    """The scenario's fares and crowding charge, on the sections of this cost function."""
    sections = crowding.sections
    has_fares = bool(scenario.fare.any())
    fares = np.zeros(len(sections))
    if has_fares:
        options = sections.options
        fares += np.bincount(options.section, options.share * option_fares(scenario, sections), len(sections))
    return Prices(crowding, fares, has_fares, scenario.parameters.crowding_charge)


def option_fares(scenario: Scenario, sections: Sections) -> Floats:
    """By option, the fare of the line that is boarded, in minutes. A rider who stays seated pays no second one."""
    boarded = scenario.network.call_line[sections.option_on]
    return scenario.fare[boarded] / scenario.parameters.value_of_time
