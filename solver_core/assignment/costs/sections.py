"""Sections: the links that riders choose among, and their minutes with no crowding.

A ride section joins two stops that some running line serves in that order (§2.2). Its *attractive* lines, the paper's
A_s, are Chriqui and Robillard's: they are taken by rising ride time t, and each is kept while

    t ≤ (W + Σ f·t) / Σ f

over those kept so far, with W = 60 × wait_factor × wait_weight. Riders split over them by frequency (eq. 3). The right
side, over all that are kept, is the mean ride (eq. 2) plus the wait (eq. 4). With the boarding penalty it makes the
section's *free minutes*: eq. 1 without its third term.

One attractive line of one section is called an *option*. A through run counts as one long line here, so options name
the calls of `network.workings`. A line whose vehicles all belong to runs keeps its options, with a share of 0: they
carry nobody, and they are where one more vehicle on that line alone would go.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver_core import limits
from solver_core.arrays import Flags, Floats, Integers
from solver_core.assignment.costs.listing import LEAST_MINUTES, Lines, Options, Settings, Walks, Weights, list_all
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.workings import Workings


@dataclass(frozen=True, eq=False)
class Sections:
    """Ride and walk sections, sorted by the stop they leave. `Links` describes the arrays."""

    start: Integers
    tail: Integers
    head: Integers
    setting: Integers
    moving_minutes: Floats
    frequency: Floats
    capacity: Floats
    free_minutes: Floats
    options: Options
    workings: Workings

    def __len__(self) -> int:
        return len(self.head)

    @cached_property
    def ride(self) -> Flags:
        return self.frequency > 0

    @cached_property
    def keys(self) -> Integers:
        """A number for each section that is the same at any frequencies."""
        return (self.tail.astype(np.int64) * len(self.start) + self.head) * 2 + self.ride

    @cached_property
    def option_on(self) -> Integers:
        """For each option, the network's call at which its riders board."""
        return self.workings.reported_on[self.options.board]

    @cached_property
    def option_off(self) -> Integers:
        """For each option, the network's call at which its riders alight: on a later line, if they stay seated."""
        return self.workings.reported_off[self.options.alight]

    def option_riders(self, flow: Floats) -> Floats:
        """Riders by option, given those by section (eq. 7)."""
        return flow[self.options.section] * self.options.share

    def boardings(self, flow: Floats) -> Floats:
        """Riders who get on at each of the network's calls. Those who stay seated are not among them."""
        return np.bincount(self.option_on, self.option_riders(flow), self.workings.network_calls).astype(np.float64)

    def alightings(self, flow: Floats) -> Floats:
        """Riders who get off at each of the network's calls."""
        return np.bincount(self.option_off, self.option_riders(flow), self.workings.network_calls).astype(np.float64)


def build_sections(scenario: Scenario) -> Sections:
    """All sections at the scenario's frequencies. Raises LimitError before allocating too many."""
    network = scenario.network
    workings = network.workings
    running = scenario.working_frequency > 0
    running[: len(scenario.frequency)] = scenario.frequency > 0
    calls = np.diff(workings.start)[running]
    most = int((calls * (calls - 1) // 2).sum()) + len(network.walk_to)
    limits.check(
        "sections (pairs of stops along each line, and walks)",
        most,
        limits.SECTIONS,
        "Merge nearby stops, drop rare patterns or take a smaller area.",
    )

    stop_start, stop_calls = workings.calls_by_stop
    lines = Lines(
        start=workings.start,
        frequency=scenario.working_frequency,
        running=running,
        places=workings.places,
        call_line=workings.calls.line,
        call_stop=workings.calls.stop,
        call_minutes=workings.calls.minutes,
        call_dwell=workings.calls.dwell,
        board=workings.calls.board,
        alight=workings.calls.alight,
        stop_start=stop_start,
        stop_calls=stop_calls,
    )
    walks = Walks(network.walk_start, network.walk_to, network.walk_minutes)
    settings = Settings(network.setting_start, network.setting_to, network.setting_values[:, 0].copy())
    links, options = list_all(lines, walks, settings, _weights(scenario), most)

    limits.check(
        "sections from one stop", np.diff(links.start).max(), limits.SECTIONS_FROM_A_STOP, "Remove some walks."
    )
    return Sections(**links._asdict(), options=options, workings=workings)


def retimed(sections: Sections, scenario: Scenario) -> Sections:
    """The same sections with the same attractive lines, at the scenario's frequencies."""
    workings = scenario.network.workings
    options = sections.options
    ride = sections.ride
    working = workings.calls.line[options.board]
    vehicles = scenario.working_frequency[working]

    def total(values: Floats) -> Floats:
        return np.bincount(options.section, values, len(sections)).astype(np.float64)

    frequency = total(vehicles)
    share = vehicles / frequency[options.section]
    moving = np.where(ride, total(share * options.minutes), sections.moving_minutes)
    weights = _weights(scenario)
    free = weights.wait / np.where(ride, frequency, 1.0) + moving + weights.penalty
    return replace(
        sections,
        frequency=frequency,
        capacity=total(vehicles * workings.places[working]),
        moving_minutes=moving,
        free_minutes=np.where(ride, np.maximum(free, LEAST_MINUTES), sections.free_minutes),
        options=options._replace(share=share),
    )


def _weights(scenario: Scenario) -> Weights:
    parameters = scenario.parameters
    wait = 60 * parameters.wait_factor * parameters.wait_weight
    return Weights(wait, parameters.boarding_penalty, parameters.walk_weight)
