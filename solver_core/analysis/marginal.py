"""The derivative of total cost by every line's frequency, by the adjoint method.

Finite differences would take one solve for each line. The adjoint method takes one linear system for them all.

Let f be the frequencies, g the sections' minutes, v(g) the flows that riders choose at those minutes, and c(v, f) the
minutes that those flows cause. At equilibrium g = c(v(g), f), and total cost is v·g. With D = ∂v/∂g, which is
symmetric, and C = ∂c/∂v,

    (I − D·Cᵀ) λ = v + D·g        d(total cost)/df = λ · ∂c/∂f.

The *adjoint* λ is what one more minute on each section would cost everybody, once riders have re-routed. A frequency
enters c through the wait and the mean ride, the capacity, and the split of riders among common lines. Attractive lines
and efficient paths are held fixed.

Where riders pay, they choose by c + p, with p the fares and charges in minutes, and total cost is v·c. With Q = ∂p/∂v,

    (I − D·(C + Q)ᵀ) λ = v + D·(c − Qᵀ·v)        d(total cost)/df = λ · ∂c/∂f + (λ − v) · ∂p/∂f.

That gives a slope for each working: a line alone, or a through run. A run has as many vehicles as the least that its
lines offer it, so where two offer the same, as in a timetable they do, total cost has a kink. One more vehicle on
either line runs alone, and one fewer thins the run. `Slopes` gives both sides.
"""

from dataclasses import dataclass
from itertools import count
from typing import Literal

import numpy as np

from solver_core.arrays import Floats
from solver_core.assignment.costs.listing import LEAST_MINUTES
from solver_core.assignment.costs.prices import option_fares
from solver_core.assignment.methods.linear import solve_linear
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.progress import Progress
from solver_core.scenario.scenario import Scenario

TIED = 1e-9  # offers to a run that differ by less than this share are the same

Side = Literal["more", "fewer", "together"]


@dataclass(frozen=True, eq=False)
class Slopes:
    """The change in total cost for one more vehicle an hour on each working, and whether its solve converged."""

    scenario: Scenario
    by_working: Floats
    converged: bool

    def by_line(self, side: Side) -> Floats:
        """d(total cost)/df for each line; 0 if it is closed.

        `side` matters only where a run's lines offer it the same: the slope as one of them gets "more" vehicles, as it
        gets "fewer", or its equal part of the slope as they all move "together".
        """
        frequency = self.scenario.frequency
        of_lines_alone = self.by_working[: len(frequency)]
        of_runs = self.by_working[len(frequency) :]

        slopes = np.array(of_lines_alone)
        for run, of_run in zip(self.scenario.network.runs, of_runs, strict=True):
            offers = run.offers(frequency)
            if not offers.all():  # one of its lines is closed, so it has no vehicles and gains none
                continue

            # Only the lines that offer the least hold the run back. Each vehicle that it gains is one that then no
            # longer runs alone on any of its lines.
            lines = list(run.lines)
            binding = offers <= offers.min() * (1 + TIED)
            of_running_through = of_run - of_lines_alone[lines].sum()
            part = _part_of_run_moved(side, int(binding.sum()))
            slopes[lines] += part * binding * np.array(run.shares) * of_running_through
        return slopes


def _part_of_run_moved(side: Side, binding_lines: int) -> float:
    """How far a run's frequency follows the offer of one of the lines that hold it back."""
    if side == "fewer":
        return 1.0
    if side == "together":
        return 1 / binding_lines
    return 1.0 if binding_lines == 1 else 0.0  # with more on one line, any other still holds the run back


def marginal_costs(
    result: Equilibrium, tolerance: float = 1e-7, progress: Progress | None = None
) -> tuple[Floats, bool]:
    """The change in total cost for one more vehicle an hour, by line (0 if closed), and whether the solve converged."""
    slopes = cost_slopes(result, tolerance, progress)
    return slopes.by_line("more"), slopes.converged


def cost_slopes(result: Equilibrium, tolerance: float = 1e-7, progress: Progress | None = None) -> Slopes:
    """The slopes at an equilibrium, with the adjoint system solved to `tolerance`."""
    scenario = result.scenario
    workings = scenario.network.workings
    sections = result.loading.sections
    if not len(sections.options.board):  # no line runs
        return Slopes(scenario, np.zeros(len(workings)), converged=True)

    minutes_per_fullness = result.crowding.slope(result.point.loads, result.point.flow)
    adjoint, converged = _adjoint(result, minutes_per_fullness, tolerance, progress)

    by_option = _slopes_by_option(result, adjoint, minutes_per_fullness)
    if not result.prices.free:
        by_option += _price_slopes_by_option(result, adjoint - result.point.flow, minutes_per_fullness)
    working_of_option = workings.calls.line[sections.options.board]
    by_working = np.bincount(working_of_option, by_option, len(workings)).astype(np.float64)
    return Slopes(scenario, scenario.parameters.value_of_time * by_working, converged)


def _adjoint(
    result: Equilibrium, minutes_per_fullness: Floats, tolerance: float, progress: Progress | None
) -> tuple[Floats, bool]:
    """λ by section, and whether its system converged. The matrix is never formed: each product is one pass.

    Flows change minutes only through the sections' fullness, which is linear in them. So C is that linear map followed
    by `minutes_per_fullness`, the slope of each section's crowding. Cᵀ is the slope, then the map's transpose.
    """
    scenario = result.scenario
    point = result.point
    trips = scenario.demand.trips[result.loading.pairs]
    times_d = result.loading.response(point.guess, scenario.parameters.theta, trips)
    crowding = result.crowding
    charge = result.prices.charge
    bend = crowding.curvature(point.loads, point.flow) * point.flow
    passes = count()

    def times_q_transposed(vector: Floats) -> Floats:
        """Fares do not depend on the flows, so Q is the derivative of the crowding charge alone."""
        fuller = crowding.fullness(vector)
        more_harm = minutes_per_fullness * fuller + crowding.transposed(bend * fuller).by_section
        return charge * more_harm

    def times_matrix(vector: Floats) -> Floats:
        if progress:  # nobody knows how many passes it will take, so each is a tenth of what is left
            progress(1 - 0.9 ** next(passes))
        minutes = crowding.transposed(minutes_per_fullness * vector).by_section
        if charge:
            minutes += times_q_transposed(vector)
        return vector - times_d(minutes)

    minutes = point.minutes - times_q_transposed(point.flow) if charge else point.minutes
    return solve_linear(times_matrix, point.flow + times_d(minutes), tolerance)


def _slopes_by_option(result: Equilibrium, adjoint: Floats, minutes_per_fullness: Floats) -> Floats:
    """λ · ∂c/∂f for each option (one attractive line of one section), by the frequency of its own line."""
    sections = result.loading.sections
    section = sections.options.section

    # One more vehicle shortens the wait, and moves the mean ride towards this line's own.
    free_minutes = sections.free_minutes[section]
    wait_and_ride = free_minutes - result.scenario.parameters.boarding_penalty
    above_floor = free_minutes > LEAST_MINUTES
    change_in_free_minutes = above_floor * (sections.options.minutes - wait_and_ride) / sections.frequency[section]

    through_crowding = _fullness_slopes(result, minutes_per_fullness * adjoint, result.point.flow)
    return np.asarray(adjoint[section] * change_in_free_minutes + through_crowding)


def _price_slopes_by_option(result: Equilibrium, weight: Floats, minutes_per_fullness: Floats) -> Floats:
    """`weight` · ∂p/∂f for each option."""
    sections = result.loading.sections
    section = sections.options.section
    flow = result.point.flow

    # One more vehicle moves the section's mean fare towards this line's own.
    above_mean = option_fares(result.scenario, sections) - result.prices.fares[section]
    through_fares = weight[section] * above_mean / sections.frequency[section]

    # The charges on `weight` are the harm that so many riders do: Σ flow × slope × their fullness. A frequency moves
    # their fullness, and also the slope, through the fullness of those who are there.
    bend = result.crowding.curvature(result.point.loads, flow) * flow
    through_their_fullness = _fullness_slopes(result, minutes_per_fullness * flow, weight)
    through_the_slope = _fullness_slopes(result, bend * result.crowding.fullness(weight), flow)
    return np.asarray(through_fares + result.prices.charge * (through_their_fullness + through_the_slope))


def _fullness_slopes(result: Equilibrium, price: Floats, flow: Floats) -> Floats:
    """`price` · ∂(the fullness that `flow` causes)/∂f for each option."""
    sections = result.loading.sections
    options = sections.options
    workings = result.scenario.network.workings
    section = options.section

    # One more vehicle adds places, so that the section is less full.
    places = workings.places[workings.calls.line[options.board]]
    priced_fullness = price * result.crowding.fullness(flow)
    relief = priced_fullness[section] * places / sections.capacity[section]

    # And it draws the section's riders onto this line, where they crowd other people than they did on the rest.
    # An option's burden is what one more rider on it costs everybody, by the crowding that they add.
    burden = result.crowding.transposed(price).by_option
    mean_burden = np.bincount(section, options.share * burden, len(sections))[section]
    cost_of_shift = flow[section] * (burden - mean_burden) / sections.frequency[section]

    return np.asarray(cost_of_shift - relief)
