"""What a planner knows of the trips as a whole, which counts hardly pin down."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats
from solver_core.assignment.costs.sections import Sections
from solver_core.errors import InputError
from solver_core.scenario.network import Network
from solver_core.scenario.parameters import number


class Conditions(NamedTuple):
    """Targets in a form that is linear in the trips, as counts are.

    For each target: Σ trips × (`constant` + the sum of `by_section` along the trip's path) = `total`.
    """

    by_section: Floats  # (targets, sections)
    constant: Floats  # (targets,)
    total: Floats  # (targets,)


@dataclass(frozen=True)
class TripTargets:
    """Figures of the trips as a whole that an estimate of demand should meet, such as a survey gives. Each is optional.

    Attributes:
        total_trips: Trips an hour.
        boardings_per_trip: 1 if nobody changes.
        trip_km: The mean distance that a trip rides, in straight lines from stop to stop.

    Raises:
        InputError: For a figure that is not above 0, or under one boarding a trip.
    """

    total_trips: float | None = None
    boardings_per_trip: float | None = None
    trip_km: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None:
                object.__setattr__(self, field.name, number(field.name, value, positive=True))
        if self.boardings_per_trip is not None and self.boardings_per_trip < 1:
            raise InputError(f"boardings_per_trip must be 1 or more, not {self.boardings_per_trip:g}.")

    def conditions(self, network: Network, sections: Sections) -> Conditions:
        """The targets that are given, as the linear conditions that the fit works with.

        A mean is not linear in the trips, but "x has the mean m" is the same as Σ trips × (x / m − 1) = 0, which is.

        Args:
            network: The network on which the trips are made.
            sections: Its sections.

        Raises:
            InputError: For a trip length on a network with no coordinates.
        """
        by_section = []
        constant = []
        total = []

        def add(for_each_section: Floats, for_each_trip: float, adds_up_to: float) -> None:
            by_section.append(for_each_section)
            constant.append(for_each_trip)
            total.append(adds_up_to)

        if self.total_trips:
            add(np.zeros(len(sections)), for_each_trip=1.0, adds_up_to=self.total_trips)
        if self.boardings_per_trip:
            add(sections.ride / self.boardings_per_trip, for_each_trip=-1.0, adds_up_to=0.0)
        if self.trip_km:
            kilometres = ridden_kilometres(network, sections)
            if not kilometres.any():
                raise InputError("A trip length needs the stops' coordinates. Give boardings a trip or total trips.")
            add(kilometres / self.trip_km, for_each_trip=-1.0, adds_up_to=0.0)

        shape = (len(total), len(sections))  # stated, since there may be no target
        return Conditions(np.array(by_section).reshape(shape), np.array(constant), np.array(total))


def ridden_kilometres(network: Network, sections: Sections) -> Floats:
    """The distance that a rider of each section rides. Walks, and hops at a stop with no coordinates, count as 0."""
    call_points = network.points[sections.workings.calls.stop]
    hop_kilometres = np.linalg.norm(np.diff(call_points, axis=0), axis=1) / 1000
    odometer = np.concatenate([[0.0], np.nancumsum(hop_kilometres)])  # at each call

    options = sections.options
    by_option = odometer[options.alight] - odometer[options.board]
    return np.bincount(options.section, options.share * by_option, len(sections)).astype(np.float64)
