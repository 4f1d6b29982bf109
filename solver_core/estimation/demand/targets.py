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
    """For each target: Σ trips × (`constant` + the sum of `by_section` along the path) = `total`."""

    by_section: Floats  # (targets, sections)
    constant: Floats  # (targets,)
    total: Floats


@dataclass(frozen=True)
class TripTargets:
    """Figures that an estimate should meet, each optional. Raises InputError for one that is not above 0.

    Attributes:
        total_trips: Trips an hour.
        boardings_per_trip: 1 if nobody changes.
        trip_km: The mean distance that a trip rides, in straight lines from stop to stop.
    """

    total_trips: float | None = None
    boardings_per_trip: float | None = None
    trip_km: float | None = None

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, number(name, getattr(self, name), positive=True))
        if (self.boardings_per_trip or 1) < 1:
            raise InputError(f"boardings_per_trip must be 1 or more, not {self.boardings_per_trip:g}.")

    def conditions(self, network: Network, sections: Sections) -> Conditions:
        """Raises InputError for a trip length on a network with no coordinates."""
        rows = []
        if self.total_trips:
            rows.append((np.zeros(len(sections)), 1.0, self.total_trips))
        if self.boardings_per_trip:
            rows.append((sections.ride / self.boardings_per_trip, -1.0, 0.0))
        if self.trip_km:
            if not (kilometres := ridden_kilometres(network, sections)).any():
                raise InputError("A trip length needs the stops' coordinates. Give boardings a trip or total trips.")
            rows.append((kilometres / self.trip_km, -1.0, 0.0))
        return Conditions(
            by_section=np.array([row[0] for row in rows]).reshape(len(rows), len(sections)),
            constant=np.array([row[1] for row in rows]),
            total=np.array([row[2] for row in rows]),
        )


def ridden_kilometres(network: Network, sections: Sections) -> Floats:
    """By section. A hop to or from a stop with no coordinates counts as nothing."""
    hops = np.linalg.norm(np.diff(network.points[sections.workings.calls.stop], axis=0), axis=1) / 1000
    along = np.concatenate([[0.0], np.nancumsum(hops)])
    options = sections.options
    by_option = options.share * (along[options.alight] - along[options.board])
    return np.bincount(options.section, by_option, len(sections)).astype(np.float64)
