"""One line's way along the streets, with the stops that it was given for."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver_core.arrays import Floats
from solver_core.scenario.shapes.polylines import Placing, cut_at, metres_along, place_stops, simplified

FURTHEST_STOP = 500.0  # metres: a shape that comes no nearer to a stop does not pass it
OVERHANG = 150.0  # metres by which a shape may run on past a terminus, as to a turning circle, and not be cut
DRAWING_METRES = 6.0  # by which a drawn line may stray from its shape

HopEnds = tuple[float, float, float, float]
"""The longitude and latitude of a stop, and those of the next."""


@dataclass(frozen=True, eq=False)
class Shape:
    """A polyline and its line's stops, each as rows of longitude and latitude. A stop's may be NaN.

    A *hop* is the way from one stop to the next. All that is worked out from a shape is kept, and every alternative
    shares its baseline's shapes, so a change to a scenario costs nothing here.
    """

    points: Floats
    stops: Floats

    @cached_property
    def placing(self) -> Placing:
        return place_stops(self.points, self.stops)

    @property
    def stops_missed(self) -> int:
        """How many stops it does not pass in their order. Those with no coordinates do not count."""
        return int((self.placing.off > FURTHEST_STOP).sum())

    @cached_property
    def hop_ends(self) -> list[HopEnds]:
        return ends_of_hops(self.stops)

    @cached_property
    def hops(self) -> dict[int, Floats]:
        """The polyline of each hop between two stops that it passes, by the place of the first, counted from 0."""
        passed = np.flatnonzero(self.placing.off <= FURTHEST_STOP)
        parts = cut_at(self.points, self.placing.along[passed])
        return {
            place: part
            for (place, following), part in zip(pairwise(passed.tolist()), parts, strict=True)
            if following == place + 1
        }

    @cached_property
    def drawn_hops(self) -> dict[int, Floats]:
        """`hops`, with few enough points to draw."""
        return dict(zip(self.hops, simplified(list(self.hops.values()), DRAWING_METRES), strict=True))

    def between(self, first: int, last: int) -> Floats:
        """The polyline from the stop at one place to that at another. It has no points if neither has coordinates."""
        along = self.placing.along[first : last + 1]
        if np.isnan(along).all():
            return self.points[:0]
        start = float(np.nanmin(along))
        end = float(np.nanmax(along))

        length = metres_along(self.points)[-1]
        if first == 0 and (start <= OVERHANG or np.isnan(along[0])):
            start = 0.0
        if last == len(self.stops) - 1 and (length - end <= OVERHANG or np.isnan(along[-1])):
            end = length
        (part,) = cut_at(self.points, np.array([start, end]))
        return part


def ends_of_hops(stops: Floats) -> list[HopEnds]:
    """The ends of each hop of a line whose stops are at these coordinates."""
    return [tuple(ends) for ends in np.hstack([stops[:-1], stops[1:]]).tolist()]
