"""A change that is being filled in, as the map needs to know it: what to draw of it, and what a click is for."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from explorer.common.charts.citymap import Map

SKETCH = "#C2185B"

Coordinates = tuple[float, float]


class Wanted(Enum):
    """What a click on the map picks."""

    ROUTE = auto()
    STOP_OF_THE_ROUTE = auto()
    ANY_PLACE = auto()  # any stop, or open ground for a new one


@dataclass
class Sketch:
    """The card's fields fill this in as they are drawn, and the map is drawn after them."""

    wanted: Wanted = Wanted.ROUTE
    prompt: str = ""  # what to click next, in words
    hint: str = "Set the fields, and you will see here what the change would do."  # for the card, in Markdown
    stops: list[str] = field(default_factory=list)  # the ids of those picked so far
    joined: bool = False  # whether they are a new way, in running order
    new_stops: dict[str, Coordinates] = field(default_factory=dict)

    def draw(self, drawing: Map) -> None:
        """Mark the stops, and the way through them. A new stop with no coordinates has no place to be marked at."""
        network = drawing.network
        points = []
        names = []
        for stop in self.stops:
            if stop in network.stop_numbers:
                points.append(drawing.points[network.stop_numbers[stop]])
                names.append(network.stop_names[network.stop_numbers[stop]])
            elif stop in self.new_stops and drawing.projection:
                points.append(drawing.projection.to_page(np.array(self.new_stops[stop])))
                names.append(stop)
        if not points:
            return
        if self.joined and len(points) > 1:
            drawing.track(np.array(points), "The new way", SKETCH, 3.5)
        drawing.dots(np.array(points), "Picked", names, size=12, color=SKETCH)
