"""What the layers of places show: the reach before and after, and what the visitor has asked of it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.common.charts.layout import projection
from explorer.common.charts.places import Shapes, shapes_of
from explorer.common.controls import linked
from explorer.common.display.work import progress
from explorer.planning.map import settings
from explorer.planning.map.charts.sketch import Coordinates
from explorer.state import results
from explorer.state.people import remembered_access
from explorer.state.session import Session
from solver_core import Floats, Scenario, each, limits
from solver_core.analysis.people.access import Access
from solver_core.analysis.people.fairness import Fairness, counted_column
from solver_core.analysis.people.travel import minutes_from
from solver_core.scenario.places import POPULATION
from solver_core.scenario.projects.policy import MOST_MINUTES

PEOPLE = "People"  # the button in the row of layers
RESIDENTS = "Residents"
REACH = "Reach"
CHANGE = "Change in reach"
TRAVEL = "Travel time"
NAMES = (RESIDENTS, REACH, CHANGE, TRAVEL)


class Origin(NamedTuple):
    """Where trips start."""

    name: str
    coordinates: Floats
    stop: str | None = None


@dataclass(frozen=True)
class View:
    """One layer of places, for the period and the alternative in view."""

    layer: str
    sides: Fairness  # the baseline's reach and the alternative's, within the minutes that were chosen
    origin: Origin | None
    compared: bool  # whether an alternative is in view

    @property
    def now(self) -> Access:
        return self.sides.after

    @property
    def noun(self) -> str:
        """What is counted, such as "jobs"."""
        return noun_for(self.now.count)

    @cached_property
    def minutes(self) -> tuple[Floats, Floats]:
        """From the origin to each place, before and after. With no origin, all are infinite."""
        after = self._minutes_in(self.now.scenario)
        return self._minutes_in(self.sides.before.scenario) if self.compared else after, after

    def _minutes_in(self, scenario: Scenario) -> Floats:
        if self.origin is None:
            return np.full(len(scenario.places), np.inf)
        start = scenario.network.in_metres(self.origin.coordinates[np.newaxis])[0]
        return minutes_from(scenario, start, scenario.places.points, MOST_MINUTES)

    @cached_property
    def shapes(self) -> Shapes:
        """Where the places are drawn."""
        scenario = self.now.scenario
        to_scale = projection(scenario.network)
        assert to_scale, "the layers are offered only on a map to scale"
        outlines = hash(tuple(scenario.table("places").outline.fillna("")))
        frame = to_scale.origin.tobytes(), to_scale.scale.tobytes()
        key = ("shapes", scenario.places.coordinates.tobytes(), outlines, frame)
        return results.remember(key, lambda: shapes_of(scenario, to_scale), lambda shapes: shapes.bytes)


def noun_for(column: str) -> str:
    """A column of the places, in a sentence."""
    return "residents" if column == POPULATION else column


def is_offered(scenario: Scenario) -> bool:
    """Whether there are places, and a map to scale to put them on."""
    return scenario.has_places and projection(scenario.network) is not None


def is_chosen(state: Session) -> bool:
    """Whether the map is to show places."""
    return state.settings.get(settings.LAYER) == PEOPLE and is_offered(state.scenario)


def current(state: Session) -> View:
    """What the link asks for. Reach is found here, unless it is in the cache."""
    policy = state.project.policy
    count = counted_column(state.project)
    with progress("Finding what each place can reach…") as report:
        before, after = (
            remembered_access(side, count, policy.minutes, progress=part)
            for side, part in each([state.baseline, state.scenario], report)
        )
    minutes, _ = linked.held(settings.WITHIN, policy.minutes, lambda value: value in list(after.reach_within))
    layer, _ = linked.held(settings.PEOPLE_LAYER, RESIDENTS, lambda value: value in NAMES)
    sides = Fairness(replace(before, minutes=float(minutes)), replace(after, minutes=float(minutes)), policy)
    return View(layer, sides, _origin(state.scenario), compared=state.scenario is not state.baseline)


def start_from(state: Session, start: str | Coordinates | None) -> None:
    """Show the travel times from a stop, given by its id, or from a point."""
    state.set_setting(settings.START, f"[{start[0]},{start[1]}]" if isinstance(start, tuple) else start)
    if start is not None:
        state.set_setting(settings.PEOPLE_LAYER, TRAVEL)


def _origin(scenario: Scenario) -> Origin | None:
    network = scenario.network

    def fits(value: object) -> bool:
        if isinstance(value, list):
            return len(value) == 2 and all(map(linked.between(-limits.NUMBER, limits.NUMBER), value))
        return isinstance(value, str) and value in network.stop_numbers

    start, _ = linked.held(settings.START, None, fits)
    if start is None:
        return None
    if isinstance(start, list):
        return Origin("the marked point", np.array(start, float))
    stop = network.stop_numbers[start]
    coordinates = network.coordinates[stop]
    return None if np.isnan(coordinates).any() else Origin(network.stop_names[stop], coordinates, start)
